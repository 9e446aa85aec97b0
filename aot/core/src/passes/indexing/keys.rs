//! Finds the first test of a branch, and the heads that pass it.

use crate::passes::builder::{FALSE, TRUE, branch_for, head_of, is_constant};
use crate::{Atom, Case, Expr, Label, Primitive, Rep, Var, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

/// How many expressions are looked at, on the way to the test.
const FARTHEST: usize = 64;

/// A branch fails at once if `subject` is a value with none of these heads.
pub struct Key {
    pub subject: Var,
    pub heads: Vec<Atom>,
}

/// What follows a case that only binds its unbound subject to a constant. If an earlier such step has bound the same
/// variable, the same follows, or a failure.
pub fn after_binding(case: &Case) -> Option<&Expr> {
    let ([only], None) = (&case.alts[..], &case.default) else { return None };
    (case.flexible && only.pattern.vars().is_empty()).then_some(&only.body)
}

/// The first test on a variable from outside, given some that are unbound and that no thread waits for.
pub fn first_key(mut expr: &Expr, unbound: &[Var], variables: &Variables) -> Option<Key> {
    let (mut locals, mut aliases) = (FxHashSet::default(), FxHashMap::default());
    let (mut targets, mut subject) = (FxHashMap::<Label, &Expr>::default(), None);
    for _ in 0..FARTHEST {
        expr.for_each_binder(|var| locals.extend([var]));
        let case = match expr {
            Expr::Case(case) => case,
            _ => {
                expr = match expr {
                    Expr::Let(.., body) | Expr::Free(_, body) => body,
                    Expr::Jump(label, _) => targets.remove(label)?,
                    Expr::Join(join) => {
                        targets.insert(join.label, &join.target);
                        &join.body
                    }
                    _ => return None,
                };
                continue;
            }
        };
        let (test, operand) = match &case.scrutinee {
            Expr::Atom(atom) => (None, atom.var()?),
            Expr::Primitive(test @ (Primitive::IsReady | Primitive::IsUnbound), operands, _) => {
                (Some(*test), operands[0].var()?)
            }
            _ => return None,
        };
        let var = aliases.get(&operand).copied().or((!locals.contains(&operand)).then_some(operand))?;
        let is_unbound = unbound.contains(&var);
        if !is_unbound && *subject.get_or_insert(var) != var {
            return None;
        }
        expr = match test {
            Some(Primitive::IsReady) => branch_for(case, &TRUE)?,
            None if case.alts.is_empty() && (!is_unbound || variables.rep(case.binder) == Rep::Any) => {
                aliases.insert(case.binder, var);
                case.default.as_ref()?
            }
            _ if is_unbound => after_binding(case)?,
            Some(_) => branch_for(case, &FALSE)?,
            None => return key_of(case, var),
        };
    }
    None
}

fn key_of(case: &Case, subject: Var) -> Option<Key> {
    let may_succeed = |branch: &Expr| !matches!(branch, Expr::Fail(_));
    let heads: Vec<Atom> =
        case.alts.iter().filter(|alt| may_succeed(&alt.body)).map(|alt| head_of(&alt.pattern)).collect();
    (heads.iter().all(is_constant) && !case.default.iter().any(may_succeed)).then_some(Key { subject, heads })
}

/// For each head, in the order of first appearance, the positions of the rows that admit it. `None` admits every head.
pub fn by_head(rows: &[Option<Vec<Atom>>]) -> Vec<(Atom, Vec<usize>)> {
    let (mut table, mut places) = (Vec::<(Atom, Vec<usize>)>::new(), FxHashMap::default());
    let mut open_rows = Vec::new();
    for (position, heads) in rows.iter().enumerate() {
        let Some(heads) = heads else {
            open_rows.push(position);
            table.iter_mut().for_each(|(_, positions)| positions.push(position));
            continue;
        };
        for head in heads {
            let place = *places.entry(head).or_insert_with(|| {
                table.push((head.clone(), open_rows.clone()));
                table.len() - 1
            });
            table[place].1.push(position);
        }
    }
    table
}
