//! The functions that a program gives to another one that embeds it.

use crate::entities::{ModuleId, ValueId};
use crate::session::Session;
use crate::tree::{Expr, Goal, Rule};
use crate::types::Type;

pub struct Export {
    pub name: String,
    /// The function at the type with which it is exported. It has been checked.
    pub goal: Goal,
    pub parameters: Vec<Type>,
    pub is_action: bool,
}

impl Session {
    pub fn export(&mut self, module: ModuleId, name: &str, id: ValueId) -> Export {
        let mut rule = Rule::plain(Vec::new(), Expr::global(id, self[id].span));
        let ty = self.check_export(module, &mut rule);
        let (parameters, result) = self.types.uncurry(ty);
        let is_action = self.types.head_constructor(result) == Some(self.known().io);
        Export { name: name.into(), goal: Goal { rule, variables: Vec::new() }, parameters, is_action }
    }
}
