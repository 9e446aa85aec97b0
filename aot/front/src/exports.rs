//! The functions that a program gives to another one that embeds it.

use crate::entities::{ModuleId, Typing, ValueId};
use crate::session::Session;
use crate::tree::{Expr, Goal, Rule};
use crate::types::{Node, Type};
use rustc_hash::FxHashSet;

pub struct Export {
    pub name: String,
    /// The function at the type with which it is exported. It has been checked.
    pub goal: Goal,
    /// That type, with a variable where it takes terms of any type.
    pub ty: Type,
    pub parameters: Vec<Type>,
    pub is_action: bool,
}

impl Session {
    pub fn export(&mut self, module: ModuleId, name: &str, id: ValueId) -> Export {
        let mut rule = Rule::plain(Vec::new(), Expr::global(id, self[id].span));
        let ty = self.check_export(module, &mut rule);
        let (parameters, result) = self.types.uncurry(ty);
        let is_action = self.types.head_constructor(result) == Some(self.known().io);
        let (goal, ty) = (Goal { rule, variables: Vec::new() }, self.with_variables(id, ty));
        Export { name: name.into(), goal, ty, parameters, is_action }
    }

    /// An instance of a function's type, with the function's own variables back in the place of `AnyTerm`.
    fn with_variables(&mut self, id: ValueId, instance: Type) -> Type {
        let Typing::Polymorphic(scheme) = self.typing_of(id) else { return instance };
        let mut arguments = self.types.generics(0..scheme.variables.len());
        let (mut pending, mut seen) = (vec![(scheme.body, instance)], FxHashSet::default());
        while let Some((general, special)) = pending.pop() {
            match (self.types.node(general), self.types.node(special)) {
                _ if !seen.insert(general) => {}
                (Node::Generic(_), Node::Constructor(id)) if id == self.any_term() => {}
                (Node::Generic(position), _) => arguments[position as usize] = special,
                (Node::Apply(function, argument), Node::Apply(its_function, its_argument)) => {
                    pending.extend([(function, its_function), (argument, its_argument)]);
                }
                _ => {}
            }
        }
        self.types.instantiate(scheme.body, &arguments)
    }
}
