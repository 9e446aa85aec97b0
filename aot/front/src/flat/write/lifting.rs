//! Makes a top-level function of each lambda and local function, which takes what it captures before its own parameters.

use super::Writer;
use super::term::{Expr, ExprKind, Function, Global, Label, Name, Var};
use crate::syntax::Symbol;
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;

/// A lifted function, and the variables that it captures.
pub(super) type Lifted = FxHashMap<Var, (Rc<Global>, Rc<[Var]>)>;

impl Writer<'_> {
    /// Lifts all that is inside an expression of the function `owner`, and adds it to the program.
    pub(super) fn lift(&mut self, expr: &mut Expr, owner: Name) {
        match &mut expr.kind {
            ExprKind::Variable(var) => {
                if let Some((global, captured)) = self.lifted.get(var).cloned() {
                    expr.kind = self.closure(global, &captured);
                }
            }
            ExprKind::Lambda(..) => {
                let captured = self.captures([&mut *expr], &[]);
                let (global, is_new) = self.declare_lifted(expr, owner, &captured);
                let closure = Expr { kind: self.closure(global.clone(), &captured), ty: expr.ty };
                let lambda = std::mem::replace(expr, closure);
                if is_new {
                    self.define_lifted(&global, &captured, lambda);
                }
            }
            ExprKind::Let(bindings, body) => {
                let mut functions = Vec::from_iter(bindings.extract_if(.., |(_, value)| value.is_local_function()));
                let names = Vec::from_iter(functions.iter().map(|(var, _)| *var));
                let captured: Rc<[Var]> = self.captures(functions.iter_mut().map(|(_, value)| value), &names).into();
                functions.retain(|(var, lambda)| {
                    let (global, is_new) = self.declare_lifted(lambda, owner, &captured);
                    self.lifted.insert(*var, (global, captured.clone()));
                    is_new
                });
                for (var, lambda) in functions {
                    self.define_lifted(&self.lifted[&var].0.clone(), &captured, lambda);
                }
                bindings.iter_mut().for_each(|(_, value)| self.lift(value, owner));
                self.lift(body, owner);
                if bindings.is_empty() {
                    expr.kind = std::mem::replace(&mut body.kind, ExprKind::Variable(Var(0)));
                }
            }
            _ => {
                expr.parts_mut().into_iter().for_each(|part| self.lift(part, owner));
                if let ExprKind::Apply(..) = expr.kind
                    && let ExprKind::Apply(function, argument) =
                        std::mem::replace(&mut expr.kind, ExprKind::Variable(Var(0)))
                {
                    expr.kind = function.applied([*argument]).kind;
                }
            }
        }
    }

    fn closure(&self, global: Rc<Global>, captured: &[Var]) -> ExprKind {
        let variable = |var: &Var| Expr { kind: ExprKind::Variable(*var), ty: Some(self.variable_types[var]) };
        ExprKind::Call(global, captured.iter().map(variable).collect())
    }

    /// The variables that some lambdas use and do not bind, with those of the lifted functions that they call. Their order
    /// depends on the source alone, so the copies of a lambda agree in it.
    fn captures<'e>(&self, lambdas: impl IntoIterator<Item = &'e mut Expr>, own_names: &[Var]) -> Vec<Var> {
        let (mut captured, mut known) = (Vec::new(), FxHashSet::from_iter(own_names.iter().copied()));
        let mut pending = Vec::from_iter(lambdas);
        while let Some(expr) = pending.pop() {
            if let ExprKind::Variable(var) = expr.kind {
                let used = self.lifted.get(&var).map_or(std::slice::from_ref(&var), |(_, captured)| captured);
                captured.extend(used.iter().copied().filter(|&var| known.insert(var)));
            }
            known.extend(expr.binders());
            pending.extend(expr.parts_mut().into_iter().rev());
        }
        captured
    }

    /// Also tells whether the function is new, and not that of an earlier copy of the lambda.
    fn declare_lifted(&mut self, lambda: &Expr, owner: Name, captured: &[Var]) -> (Rc<Global>, bool) {
        let (&ExprKind::Lambda(label, ref parameters, _), Some(ty)) = (&lambda.kind, lambda.ty) else {
            unreachable!("only lambdas are lifted, and after typing")
        };
        if let Some(known) = self.labels.get(&label) {
            return (known.clone(), false);
        }
        let (owner_name, number) = (owner.name, self.labels.len() + 1);
        let name = match label {
            Label::Anonymous(_) => format!("{owner_name}._#lambda{number}"),
            Label::Local(local) => format!("{owner_name}.{}.{number}", self.session[local].name),
            Label::Selector(local) => format!("{owner_name}._#selFP{number}#{}", self.session[local].name),
            Label::Field(..) => format!("{owner_name}._#lambda"),
        };
        let ty = self.types.functions(captured.iter().map(|var| self.variable_types[var]), ty);
        let (name, arity) = (Name { name: Symbol::new(&name), ..owner }, captured.len() + parameters.len());
        let global = Rc::new(Global { name, arity, is_constructor: false, ty });
        self.labels.insert(label, global.clone());
        (global, true)
    }

    fn define_lifted(&mut self, &Global { name, arity, ty, .. }: &Global, captured: &[Var], lambda: Expr) {
        let ExprKind::Lambda(label, parameters, body) = lambda.kind else { unreachable!("only lambdas are lifted") };
        self.add_function(Function {
            name,
            arity,
            is_public: false,
            is_selector: matches!(label, Label::Field(..)),
            ty,
            rule: Some(([captured, &parameters].concat(), *body)),
        });
    }

    /// Adds a function whose body has its types, and after it those that are lifted from that.
    pub(super) fn add_function(&mut self, mut function: Function) {
        let (position, name, mut rule) = (self.program.functions.len(), function.name, function.rule.take());
        self.program.functions.push(function);
        if let Some((_, body)) = &mut rule {
            self.lift(body, name);
        }
        self.program.functions[position].rule = rule;
    }
}
