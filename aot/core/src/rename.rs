//! Copies of code with new binders.

use crate::{Atom, Expr, Function, Label, Pattern, Var, Variables};
use rustc_hash::FxHashMap;

/// Gives each binder and label a new name. Its input may bind one name twice, if the two scopes do not overlap.
pub struct Renamer<'v> {
    /// Where the old variables are declared, if that is not where the new ones go.
    source: Option<&'v Variables>,
    target: &'v mut Variables,
    vars: FxHashMap<Var, Atom>,
    labels: FxHashMap<Label, Label>,
}

impl<'v> Renamer<'v> {
    pub fn new(source: Option<&'v Variables>, target: &'v mut Variables) -> Renamer<'v> {
        Renamer { source, target, vars: FxHashMap::default(), labels: FxHashMap::default() }
    }

    /// Replaces a free variable.
    pub fn substitute(&mut self, var: Var, atom: Atom) {
        self.vars.insert(var, atom);
    }

    pub fn bind(&mut self, var: &mut Var) {
        let source = self.source.unwrap_or(self.target);
        let (name, rep, is_flat_list) = (source.name(*var).clone(), source.rep(*var), source.is_flat_list(*var));
        let fresh = self.target.fresh(name, rep);
        if is_flat_list {
            self.target.mark_flat_list(fresh);
        }
        self.vars.insert(*var, Atom::Var(fresh));
        *var = fresh;
    }

    /// The new name of a variable that has been bound.
    pub fn renamed(&self, var: Var) -> Var {
        self.vars.get(&var).and_then(Atom::var).unwrap_or(var)
    }

    fn bind_all(&mut self, vars: &mut [Var]) {
        vars.iter_mut().for_each(|var| self.bind(var));
    }

    pub fn function(&mut self, function: &mut Function) {
        self.vars = FxHashMap::default();
        self.bind_all(&mut function.params);
        self.expr(&mut function.body);
    }

    pub fn expr(&mut self, expr: &mut Expr) {
        match expr {
            Expr::Lambda(vars, _) | Expr::Receive(vars, ..) => self.bind_all(vars),
            Expr::Let(var, ..) | Expr::Free(var, _) => self.bind(var),
            Expr::LetRec(bindings, _) => bindings.iter_mut().for_each(|(var, _)| self.bind(var)),
            Expr::Case(case) => {
                self.bind(&mut case.binder);
                for alt in &mut case.alts {
                    if let Pattern::Con(_, vars) = &mut alt.pattern {
                        self.bind_all(vars);
                    }
                }
            }
            Expr::Join(join) => {
                let fresh = self.target.fresh_label();
                self.labels.insert(join.label, fresh);
                join.label = fresh;
                self.bind_all(&mut join.params);
            }
            Expr::Jump(label, _) => *label = self.labels.get(label).copied().unwrap_or(*label),
            _ => {}
        }
        expr.for_each_atom_mut(|atom| {
            if let Some(replacement) = atom.var().and_then(|var| self.vars.get(&var)) {
                *atom = replacement.clone();
            }
        });
        expr.for_each_child_mut(|child| self.expr(child));
    }
}

/// A copy of a function that shares no variable with it.
pub fn copy_function(function: &Function, variables: &mut Variables) -> Function {
    let mut copy = function.clone();
    Renamer::new(None, variables).function(&mut copy);
    copy
}

/// A copy of a function's body, with these arguments for its parameters.
pub fn instantiate(function: &Function, arguments: &[Atom], variables: &mut Variables) -> Expr {
    let mut renamer = Renamer::new(None, variables);
    function.params.iter().zip(arguments).for_each(|(&param, argument)| renamer.substitute(param, argument.clone()));
    let mut body = function.body.clone();
    renamer.expr(&mut body);
    body
}
