//! What the prompt and the test runner need of the front end. Both define further modules on top of a loaded file.

mod claims;
mod describe;
mod inputs;
mod prompt;
mod properties;

pub use describe::{Query, answer};
pub use prompt::{Input, Prompt, classify, enter};
pub use properties::{ForTests, Plan, Property, define_runner};

use crate::entities::{Module, ModuleId};
use crate::modules::{Imported, Reported, Scope};
use crate::session::Session;
use crate::syntax::Symbol;
use crate::syntax::ast::{Declaration, Pragmas};
use std::rc::Rc;

/// Declares and checks a module whose imports are given.
fn define(
    session: &mut Session,
    pragmas: Pragmas,
    imports: Vec<Imported>,
    declarations: Vec<Declaration>,
) -> Result<ModuleId, Reported> {
    let (name, scope) = (Symbol::new("Prompt"), Scope { imports, ..Scope::default() });
    let id = session.add(Module {
        name,
        is_library: false,
        pragmas,
        scope,
        exports: Rc::default(),
        default_types: None,
        flat: None,
    });
    let declared = session.declare(id, declarations)?;
    session.check_definitions(id, declared);
    session.no_errors_since(0).map(|()| id)
}
