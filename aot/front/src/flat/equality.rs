//! Which instances of `Eq` compare by structure. FlatCurry does not say which were derived, so their code is examined.

use super::linking::Linker;
use super::syntax::{Expr, Function, Name, Pattern};
use crate::syntax::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};

pub(super) const EQUALITY: &str = "_impl#==#Prelude.Eq#";
pub(super) const INSTANCE: &str = "_inst#Prelude.Eq#";

/// The instances of a module, each by what follows the prefix in its name.
pub(super) fn structural_instances(linker: &mut Linker<'_, '_>, functions: &[Function]) -> FxHashSet<Symbol> {
    let (mut structural, mut users, mut refuted) =
        (FxHashSet::default(), FxHashMap::<_, Vec<_>>::default(), Vec::new());
    for function in functions {
        let Some(subject) = function.name.name.as_str().strip_prefix(EQUALITY).map(Symbol::new) else { continue };
        let mut examination = Examination { linker, needs: Vec::new() };
        if examination.function(function) {
            structural.insert(subject);
            for needed in examination.needs {
                users.entry(needed).or_default().push(subject);
            }
        }
    }
    refuted.extend(users.keys().filter(|needed| !structural.contains(needed)));
    while let Some(instance) = refuted.pop() {
        structural.remove(&instance);
        refuted.extend(users.remove(&instance).into_iter().flatten());
    }
    structural
}

struct Examination<'e, 'a, 'l> {
    linker: &'e mut Linker<'a, 'l>,
    /// The module's own instances that have been taken to be structural.
    needs: Vec<Symbol>,
}

impl Examination<'_, '_, '_> {
    fn function(&mut self, function: &Function) -> bool {
        let (mut ty, mut context) = (&function.ty, 0);
        while let Some((_, _, result)) = ty.split_dictionary().filter(|(class, ..)| class.is_prelude("Eq")) {
            ty = result;
            context += 1;
        }
        let Some((parameters, body)) = function.rule.as_ref().filter(|_| ty.split_dictionary().is_none()) else {
            return false;
        };
        let Some(&[left, right]) = parameters.get(context..) else { return false };
        let Some(outer) = constructor_branches(body, left) else { return self.compares(body, left, right) };
        outer.into_iter().all(|(name, left_fields, body)| {
            constructor_branches(body, right).is_some_and(|inner| {
                inner.into_iter().all(|(other, right_fields, body)| match name.name == other.name {
                    true => self.compares_fields(body, left_fields, right_fields),
                    false => matches!(body, Expr::Construct(name, _) if name.is_prelude("False")),
                })
            })
        })
    }

    fn compares_fields(&mut self, body: &Expr, left: &[usize], right: &[usize]) -> bool {
        let (mut pending, mut comparisons) = (vec![body], Vec::new());
        while let Some(part) = pending.pop() {
            match part {
                Expr::Call(name, both) if name.is_prelude("&&") => pending.extend(both.iter().rev()),
                Expr::Construct(name, _) if name.is_prelude("True") => {}
                _ => comparisons.push(part),
            }
        }
        comparisons.len() == left.len()
            && comparisons
                .into_iter()
                .zip(left.iter().zip(right))
                .all(|(one, (&left, &right))| self.compares(one, left, right))
    }

    fn compares(&mut self, expr: &Expr, left: usize, right: usize) -> bool {
        let (Expr::Call(name, _), arguments) = expr.spine() else { return false };
        matches!(arguments[..], [.., &Expr::Variable(first), &Expr::Variable(second)] if (first, second) == (left, right))
            && (name.is_prelude("==") || self.instance(*name, EQUALITY))
            && arguments[..arguments.len() - 2].iter().all(|dictionary| self.dictionary(dictionary))
    }

    fn dictionary(&mut self, expr: &Expr) -> bool {
        match expr {
            Expr::Call(name, context) => {
                self.instance(*name, INSTANCE) && context.iter().all(|one| self.dictionary(one))
            }
            other => matches!(other, Expr::Variable(_)),
        }
    }

    fn instance(&mut self, name: Name, prefix: &str) -> bool {
        let (Some(subject), Some(module)) =
            (name.name.as_str().strip_prefix(prefix), self.linker.module_named(name.module))
        else {
            return false;
        };
        if module == self.linker.module {
            self.needs.push(Symbol::new(subject));
            return true;
        } else if let Some(flat) = &self.linker.session[module].flat {
            return flat.structural.contains(&Symbol::new(subject));
        }
        let instance = self.linker.instance("Prelude.Eq", subject.split('#').next().unwrap_or_default());
        instance.is_some_and(|id| self.linker.session.is_structural(id, &mut FxHashMap::default()))
    }
}

/// The branches of a case on a variable, if they all have constructors.
fn constructor_branches(expr: &Expr, variable: usize) -> Option<Vec<(Name, &[usize], &Expr)>> {
    let Expr::Case { scrutinee, branches, .. } = expr else { return None };
    let branch = |(pattern, body)| match pattern {
        &Pattern::Constructor(name, ref fields) => Some((name, &fields[..], body)),
        Pattern::Literal(_) => None,
    };
    let branches = branches.iter().map(|(pattern, body)| (pattern, body)).map(branch).collect();
    if matches!(**scrutinee, Expr::Variable(subject) if subject == variable) { branches } else { None }
}
