//! Finds the variables that a function may use twice in one run, and the functions that cannot repeat a variable of a pattern.
//!
//! Such a function uses each of its variables at most once in any one run, applies no unknown function, and calls only
//! others of its kind. Dictionaries do not count: with nothing applied, they are only passed around.

use crate::graph::reachable;
use crate::{Atom, Expr, FunId, Function, Label, Role, Var};
use rustc_hash::FxHashSet;

/// How some code uses its variables.
#[derive(Default)]
pub(super) struct Usage {
    pub used: FxHashSet<Var>,
    pub repeated: FxHashSet<Var>,
    /// Whether it has a function that is unknown or local.
    pub is_higher_order: bool,
    pub has_loop: bool,
    pub has_join: bool,
}

impl Usage {
    pub fn of(body: &Expr, functions: &[Function]) -> Usage {
        let (on_the_way, usage) = (FxHashSet::default(), Usage::default());
        let mut uses = Uses { functions, on_the_way, trail: Vec::new(), targets: Vec::new(), usage };
        uses.expr(body);
        uses.usage
    }

    pub fn may_repeat(&self) -> bool {
        self.is_higher_order || self.has_loop || !self.repeated.is_empty()
    }
}

/// By function, whether it may repeat a variable.
pub(super) fn may_repeat(functions: &[Function]) -> Vec<bool> {
    let (mut repeating, mut callers) = (Vec::new(), Vec::new());
    for (index, function) in functions.iter().enumerate() {
        if function.role == Role::Selector || Usage::of(&function.body, functions).may_repeat() {
            repeating.push(index);
        } else {
            for_each_callee(&function.body, |callee| callers.push((callee.index(), index)));
        }
    }
    reachable(functions.len(), callers, repeating)
}

pub(super) fn for_each_callee(expr: &Expr, mut visit: impl FnMut(FunId)) {
    expr.walk(&mut |expr| {
        if let Expr::Call(callee, ..) = expr {
            visit(*callee);
        }
    });
}

struct Uses<'p> {
    functions: &'p [Function],
    /// The variables that may have been used on the way here, and the same in order.
    on_the_way: FxHashSet<Var>,
    trail: Vec<Var>,
    /// The join points whose targets enclose this place.
    targets: Vec<Label>,
    usage: Usage,
}

impl Uses<'_> {
    fn pass(&mut self, var: Var) {
        if self.on_the_way.insert(var) {
            self.trail.push(var);
        } else {
            self.usage.repeated.insert(var);
        }
    }

    fn add(&mut self, atom: &Atom) {
        if let Some(var) = atom.var() {
            self.usage.used.insert(var);
            self.pass(var);
        }
    }

    fn expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Call(callee, operands, _) | Expr::Partial(callee, operands, _) => {
                let dictionaries = match self.functions[callee.index()].role {
                    Role::Plain { dictionaries } => dictionaries,
                    Role::HeldBack | Role::Opaque | Role::Input => 0,
                    Role::Instance | Role::Selector => operands.len(),
                };
                operands.iter().skip(dictionaries).for_each(|operand| self.add(operand));
            }
            Expr::Choice(first, second, _) => self.in_branches([&**first, &**second].into_iter()),
            Expr::Case(case) => {
                self.expr(&case.scrutinee);
                // The binder holds the fields too.
                if case.alts.iter().any(|alt| !alt.pattern.vars().is_empty()) {
                    self.pass(case.binder);
                }
                self.in_branches(case.branches());
            }
            Expr::Join(join) => {
                self.usage.has_join = true;
                self.expr(&join.body);
                self.targets.push(join.label);
                self.expr(&join.target);
                self.targets.pop();
            }
            _ => {
                self.usage.is_higher_order |= matches!(expr, Expr::Apply(..) | Expr::Lambda(..) | Expr::LetRec(..));
                self.usage.has_loop |= matches!(expr, Expr::Jump(label, _) if self.targets.contains(label));
                expr.for_each_atom(|atom| self.add(atom));
                expr.for_each_child(|child| self.expr(child));
            }
        }
    }

    /// Only one of the branches runs, so each may use what the others do.
    fn in_branches<'e>(&mut self, branches: impl Iterator<Item = &'e Expr>) {
        let (start, mut in_any) = (self.trail.len(), Vec::new());
        let mut branches = branches.peekable();
        while let Some(branch) = branches.next() {
            self.expr(branch);
            if branches.peek().is_some() {
                for var in self.trail.drain(start..) {
                    self.on_the_way.remove(&var);
                    in_any.push(var);
                }
            }
        }
        self.trail.extend(in_any.into_iter().filter(|&var| self.on_the_way.insert(var)));
    }
}
