//! Writes one module as FlatCurry, with the names, dictionaries and case trees that the official front end gives it.
//!
//! Each function is first built with its lambdas and local functions in place. Then its types are found, and then those are lifted.

mod cases;
mod declarations;
mod expressions;
mod globals;
mod lifting;
mod print;
mod print_types;
mod rules;
mod term;
mod types;
mod typing;

use crate::entities::ModuleId;
use crate::session::Session;
use crate::tree::{LocalId, OverloadingId};
use globals::{Dictionaries, Entity};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use term::{Global, Label, Program, Var};
use types::{Type, Types};

/// The data type that a file of FlatCurry is a term of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FlatForm {
    /// That of the package `flatcurry` 4.
    Version4,
    /// That of `flatcurry` 5, in which local variables have types.
    Version5,
    /// That of `flatcurry-typed`.
    Typed,
    /// That of `flatcurry-annotated`, with a type at each node.
    Annotated,
}

struct Writer<'s> {
    session: &'s mut Session,
    module: ModuleId,
    program: Program,
    types: Types,
    globals: FxHashMap<Entity, Rc<Global>>,
    variable_count: u32,
    locals: FxHashMap<LocalId, Var>,
    local_functions: FxHashSet<Var>,
    dictionaries: FxHashMap<OverloadingId, Dictionaries>,
    variable_types: FxHashMap<Var, Type>,
    lifted: lifting::Lifted,
    /// The function that each lambda has become.
    labels: FxHashMap<Label, Rc<Global>>,
    /// How many the definition at hand has been given.
    right_sides: usize,
}

impl Writer<'_> {
    fn fresh(&mut self) -> Var {
        self.variable_count += 1;
        Var(self.variable_count)
    }

    fn fresh_variables(&mut self, count: usize) -> Vec<Var> {
        (0..count).map(|_| self.fresh()).collect()
    }
}

/// The text of a module that has been checked from its source, in each of these forms. It may add to the session's errors.
pub fn write(session: &mut Session, module: ModuleId, forms: &[FlatForm]) -> Vec<String> {
    let imports = session[module].scope.imports.iter().map(|import| session[import.module].name.as_str()).collect();
    let mut writer = Writer {
        session,
        module,
        program: Program { imports, ..Program::default() },
        types: Types::default(),
        globals: FxHashMap::default(),
        variable_count: 0,
        locals: FxHashMap::default(),
        local_functions: FxHashSet::default(),
        dictionaries: FxHashMap::default(),
        variable_types: FxHashMap::default(),
        lifted: FxHashMap::default(),
        labels: FxHashMap::default(),
        right_sides: 0,
    };
    writer.declare_module();
    let program = std::mem::take(&mut writer.program);
    forms.iter().map(|&form| print::print(&mut writer, &program, form)).collect()
}
