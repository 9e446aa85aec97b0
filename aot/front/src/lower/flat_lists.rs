//! Tells the optimizer which lists have items of a bounded size. Core has no types to find that out from.

use super::Lowering;
use crate::entities::TypeId;
use crate::session::Session;
use crate::tree::{self, ExprKind};
use crate::types::{Node, Type};
use tadka_core::Var;

/// The most types that the type of an item is made of. So a recursive one never counts.
const LARGEST_ITEM: usize = 24;

impl Lowering<'_> {
    /// `var` is bound to `value`.
    pub(super) fn mark_if_flat_list(&mut self, var: Var, value: &tree::Expr) {
        if let ExprKind::Apply(.., ty) | ExprKind::Comprehension(.., ty) = value.kind
            && !self.current.is_library
            && let Node::Apply(list, item) = self.session.types.node(ty)
            && matches!(self.session.types.node(list), Node::Constructor(TypeId::LIST))
            && is_flat(self.session, item)
        {
            self.program.variables.mark_flat_list(var);
        }
    }
}

/// Whether a type is made only of numbers, characters, and data types that are not recursive.
fn is_flat(session: &Session, item: Type) -> bool {
    let known = session.known();
    // Each with whether it is part of a declaration, whose parameters stand for arguments that are pending too.
    let mut pending = vec![(item, false)];
    for _ in 0..=LARGEST_ITEM {
        let Some((ty, is_declared)) = pending.pop() else { return true };
        match session.types.head_constructor(ty) {
            Some(id) if [known.int, known.char, known.float].contains(&id) => {}
            Some(id) if id != TypeId::LIST && !session[id].constructors.is_empty() => {
                pending.extend(session.types.arguments(ty).into_iter().map(|argument| (argument, is_declared)));
                let fields = session[id].constructors.iter().flat_map(|&one| session[one].fields.iter());
                pending.extend(fields.map(|&field| (field, true)));
            }
            None if is_declared && matches!(session.types.node(ty), Node::Generic(_)) => {}
            _ => return false,
        }
    }
    false
}
