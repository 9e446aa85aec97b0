//! What the prompt and the test runner need of the front end. Both define further modules on top of a loaded file.

mod claims;
mod describe;
mod inputs;
mod kept;
mod printed;
mod prompt;
mod properties;
mod samplers;
mod statement;
mod survey;

pub use claims::{companion, contract_stem, set_deterministic};
pub use describe::{Query, answer, declaration, declared_type, fixity_declaration, names, prefix};
pub use kept::{Kept, check_action, keep};
pub use prompt::{Entries, Input, classify};
pub use properties::{ForTests, Plan, Property, define_runner};
pub use survey::{Branch, Marks, Survey, branches, marks, survey};

use crate::entities::ModuleId;
use crate::modules::{Imported, Reported, Scope};
use crate::session::Session;
use crate::syntax::Symbol;
use crate::syntax::ast::{Declaration, Pragmas};

/// The name of each such module.
const NAME: &str = "Prompt";

fn add_module(session: &mut Session, pragmas: Pragmas, imports: Vec<Imported>) -> ModuleId {
    session.add_module(Symbol::new(NAME), false, pragmas, Scope { imports, ..Scope::default() })
}

fn define(session: &mut Session, module: ModuleId, declarations: Vec<Declaration>) -> Result<(), Reported> {
    session.declare(module, declarations)?;
    session.check_definitions(module);
    session.no_errors_since(0)
}
