//! A value has no type, so only the recorded types can tell an empty string from another empty list.

use super::constructor_named;
use crate::host::Term;
use tadka_format::interface::{Interface, NodeId, Scoped, Scopes, Sort};

/// Turns each empty list that has the type `String` into the empty string.
pub(crate) fn restore_strings(interface: &Interface, term: &mut Term, ty: NodeId) {
    restore(&mut Scopes::new(interface), term, Scoped::outermost(ty));
}

fn restore(scopes: &mut Scopes<'_>, term: &mut Term, ty: Scoped) {
    if !matches!(term, Term::List(_) | Term::Tuple(_) | Term::Constructor(..)) {
        return;
    }
    let height = scopes.height();
    if let Some(head) = scopes.head(ty, |_| {}) {
        let arguments = scopes.arguments(&head).to_vec();
        match (&mut *term, head.declaration.sort) {
            (Term::List(items), Sort::List) if items.is_empty() && is_character(scopes, arguments[0]) => {
                *term = Term::String(String::new());
            }
            (Term::List(items), Sort::List | Sort::Vector) => {
                items.iter_mut().for_each(|item| restore(scopes, item, arguments[0]))
            }
            (Term::Tuple(parts), Sort::Tuple) => {
                parts.iter_mut().zip(arguments).for_each(|(part, ty)| restore(scopes, part, ty));
            }
            (Term::Constructor(name, fields), _) => {
                let types = constructor_named(head.declaration, name).into_iter().flat_map(|it| &it.fields);
                fields.iter_mut().zip(types).for_each(|(field, &node)| restore(scopes, field, head.field(node)));
            }
            _ => {}
        }
    }
    scopes.return_to(height);
}

fn is_character(scopes: &mut Scopes<'_>, ty: Scoped) -> bool {
    scopes.head(ty, |_| {}).is_some_and(|head| head.declaration.sort == Sort::Char)
}
