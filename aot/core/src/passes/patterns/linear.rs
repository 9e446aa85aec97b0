//! Finds the functions that cannot repeat a variable of a pattern.
//!
//! Such a function uses each of its variables at most once in any one run, applies no unknown function, and calls only
//! others of its kind. Dictionaries do not count: with nothing applied, they are only passed around.

use crate::graph::reachable;
use crate::{Atom, Expr, FunId, Label, Program, Role, Var};
use rustc_hash::FxHashSet;

/// By function, whether it may repeat a variable.
pub(super) fn may_repeat(program: &Program) -> Vec<bool> {
    let (mut repeating, mut callers) = (Vec::new(), Vec::new());
    for id in program.function_ids() {
        let function = &program[id];
        let mut uses = Uses { program, used: FxHashSet::default(), trail: Vec::new(), targets: Vec::new() };
        if function.role == Role::Selector || !uses.are_single(&function.body) {
            repeating.push(id.index());
        } else {
            for_each_callee(&function.body, |callee| callers.push((callee.index(), id.index())));
        }
    }
    reachable(program.functions.len(), callers, repeating)
}

pub(super) fn for_each_callee(expr: &Expr, mut visit: impl FnMut(FunId)) {
    expr.walk(&mut |expr| {
        if let Expr::Call(callee, ..) = expr {
            visit(*callee);
        }
    });
}

struct Uses<'p> {
    program: &'p Program,
    /// The variables that may have been used on the way here, and the same in order.
    used: FxHashSet<Var>,
    trail: Vec<Var>,
    /// The join points whose targets enclose this place.
    targets: Vec<Label>,
}

impl Uses<'_> {
    /// Tells whether this is the first use.
    fn add(&mut self, var: Var) -> bool {
        self.trail.push(var);
        self.used.insert(var)
    }

    fn add_all(&mut self, atoms: &[Atom]) -> bool {
        atoms.iter().filter_map(Atom::var).all(|var| self.add(var))
    }

    fn are_single(&mut self, expr: &Expr) -> bool {
        match expr {
            Expr::Atom(atom) => self.add_all(std::slice::from_ref(atom)),
            Expr::Call(callee, operands, _) | Expr::Partial(callee, operands) => match self.program[*callee].role {
                Role::Plain { dictionaries } => self.add_all(operands.get(dictionaries..).unwrap_or_default()),
                Role::Instance | Role::Selector => true,
            },
            Expr::Con(_, operands) | Expr::Primitive(_, operands, _) | Expr::Fields(operands) => self.add_all(operands),
            Expr::Jump(label, operands) => !self.targets.contains(label) && self.add_all(operands),
            Expr::Fail(_) => true,
            Expr::Apply(..) | Expr::Lambda(..) | Expr::LetRec(..) => false,
            Expr::Free(_, body) => self.are_single(body),
            Expr::Let(_, first, second) | Expr::Receive(_, first, second) => {
                self.are_single(first) && self.are_single(second)
            }
            Expr::Choice(first, second) => self.in_branches([&**first, &**second].into_iter()),
            Expr::Case(case) => {
                // The binder holds the fields too.
                let has_fields = case.alts.iter().any(|alt| !alt.pattern.vars().is_empty());
                self.are_single(&case.scrutinee)
                    && (!has_fields || self.add(case.binder))
                    && self.in_branches(case.branches())
            }
            Expr::Join(join) => {
                let in_body = self.are_single(&join.body);
                self.targets.push(join.label);
                let in_target = self.are_single(&join.target);
                self.targets.pop();
                in_body && in_target
            }
        }
    }

    /// Only one of the branches runs, so each may use what the others do.
    fn in_branches<'e>(&mut self, branches: impl Iterator<Item = &'e Expr>) -> bool {
        let (start, mut in_any) = (self.trail.len(), Vec::new());
        for branch in branches {
            if !self.are_single(branch) {
                return false;
            }
            for var in self.trail.drain(start..) {
                self.used.remove(&var);
                in_any.push(var);
            }
        }
        self.trail.extend(in_any.into_iter().filter(|&var| self.used.insert(var)));
        true
    }
}
