//! Lowers an expression that is to be delayed: a value is built at once, and anything else becomes a thunk.

use super::{Lowering, first_place};
use crate::ir::{BlockId, Constant, Exit, Function, Operand, Operation};
use tadka_core::{Atom, Expr, FunId, Primitive, Rep, Returns, Var};

impl Lowering<'_> {
    /// An operand that stands for the expression. Nothing is evaluated.
    pub(super) fn delay(&mut self, expr: &Expr) -> Operand {
        let outside = self.place;
        self.note_place(first_place(expr));
        let operand = self.without_new_code(expr).unwrap_or_else(|| self.with_new_code(expr));
        self.place = outside;
        operand
    }

    fn with_new_code(&mut self, expr: &Expr) -> Operand {
        let (params, body) = match expr {
            Expr::Lambda(params, body) => (&params[..], &**body),
            _ => (&[][..], expr),
        };
        match self.lift(params, body) {
            (function, captures) if params.is_empty() => self.assign(Operation::Thunk(function), captures, Rep::Any),
            (function, captures) if captures.is_empty() => Operand::Constant(Constant::Function(function)),
            (function, captures) => self.assign(Operation::Closure(function), captures, Rep::Evaluated),
        }
    }

    fn without_new_code(&mut self, expr: &Expr) -> Option<Operand> {
        let program = self.program;
        let (operation, operands, rep) = match expr {
            Expr::Atom(atom) => return Some(self.atom(atom)),
            Expr::Con(constructor, atoms) => {
                let fields = self.fitting(atoms, &program[*constructor].fields)?;
                (Operation::Construct(*constructor), fields, Rep::Evaluated)
            }
            Expr::Partial(function, atoms, _) => {
                let operands = self.fitting(atoms, &self.param_reps(*function))?;
                return Some(self.partial(*function, operands));
            }
            Expr::Call(function, _, _) if program[*function].cached => {
                (Operation::Cached(*function), Vec::new(), Rep::Any)
            }
            Expr::Call(function, atoms, _) => {
                let reps = self.param_reps(*function);
                if reps.contains(&Rep::Float) || !program[*function].returns.fits(&Returns::One(Rep::Any)) {
                    return None;
                }
                (Operation::Thunk(*function), self.fitting(atoms, &reps)?, Rep::Any)
            }
            Expr::Primitive(primitive @ (Primitive::Field | Primitive::BoxFloat), atoms, _) => {
                (Operation::Primitive(*primitive), self.fitting(atoms, primitive.params())?, primitive.result())
            }
            _ => return None,
        };
        Some(self.assign(operation, operands, rep))
    }

    /// The atoms as operands, if they have these representations as they are.
    fn fitting(&mut self, atoms: &[Atom], reps: &[Rep]) -> Option<Vec<Operand>> {
        let operands = self.atoms(atoms);
        operands.iter().zip(reps).all(|(operand, &rep)| self.rep(operand).fits(rep)).then_some(operands)
    }

    /// A function with its first arguments. A closure holds no raw float, so one that would gets an adapter.
    pub(super) fn partial(&mut self, mut function: FunId, mut operands: Vec<Operand>) -> Operand {
        if self.param_reps(function).contains(&Rep::Float) {
            function = self.unboxing_adapter(function);
            operands = operands.into_iter().map(|operand| self.boxed(operand)).collect();
        }
        self.assign(Operation::Closure(function), operands, Rep::Evaluated)
    }

    /// A function that takes `Float` values where `target` takes raw floats.
    fn unboxing_adapter(&mut self, target: FunId) -> FunId {
        self.open(Function::new("".into(), Returns::One(Rep::Any), self.place));
        let (mut params, mut operands) = (Vec::new(), Vec::new());
        for rep in self.param_reps(target) {
            params.push(self.draft().function.fresh(if rep == Rep::Float { Rep::Evaluated } else { rep }));
            let param = Operand::Temp(params[params.len() - 1]);
            operands.push(match rep {
                Rep::Float => self.assign(Operation::Primitive(Primitive::UnboxFloat), vec![param], Rep::Float),
                _ => param,
            });
        }
        self.exit(Exit::TailCall(target), operands);
        let mut adapter = self.close().function;
        adapter.block_mut(BlockId::ENTRY).params = params;
        self.add_lifted(adapter)
    }

    /// Each binding is a hole to those that come before it. The collector takes the holes out.
    pub(super) fn recursive_bindings(&mut self, bindings: &[(Var, Expr)]) {
        let holes: Vec<Operand> = bindings.iter().map(|_| self.assign(Operation::Hole, Vec::new(), Rep::Any)).collect();
        bindings.iter().zip(&holes).for_each(|((var, _), hole)| self.bind(*var, hole.clone()));
        for ((var, value), hole) in bindings.iter().zip(holes) {
            // A ring of aliases needs a thunk, so that its failure belongs to the search that made it.
            let is_alias = matches!(value, Expr::Atom(Atom::Var(_)));
            let operand = if is_alias { self.with_new_code(value) } else { self.delay(value) };
            self.statement(Operation::Fill, vec![hole, operand.clone()], &[]);
            self.bind(*var, operand);
        }
    }
}
