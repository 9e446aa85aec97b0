//! Lowers an expression that is to be run.

use super::{Goal, Lowering, first_place};
use crate::ir::{Constant, Exit, OnUnbound, Operand, Operation};
use tadka_core::{Atom, Builtin, Expr, FunId, Join, Primitive, Rep, Returns};

impl Lowering<'_> {
    /// Lowers an expression into the current block, which it ends or hands to the goal.
    pub(super) fn expression(&mut self, mut expr: &Expr, goal: &Goal) {
        while let Some(rest) = self.step(expr, goal) {
            expr = rest;
        }
    }

    /// Lowers the first part of an expression, and gives what follows in the same goal, so that chains need no stack.
    fn step<'expr>(&mut self, expr: &'expr Expr, goal: &Goal) -> Option<&'expr Expr> {
        match expr {
            Expr::Let(var, value, body) => {
                self.note_place(first_place(body));
                let operand = self.delay(value);
                self.bind(*var, operand);
                return Some(body);
            }
            Expr::LetRec(bindings, body) => {
                self.recursive_bindings(bindings);
                return Some(body);
            }
            Expr::Free(var, body) => {
                let variable = self.assign(Operation::Free, Vec::new(), Rep::Any);
                self.bind(*var, variable);
                return Some(body);
            }
            Expr::Receive(vars, value, body) => {
                let fields = self.results(value, OnUnbound::Lax)?;
                vars.iter().zip(fields).for_each(|(&var, field)| self.bind(var, field));
                return Some(body);
            }
            Expr::Case(case) => return self.case(case, goal),
            Expr::Join(join) => return self.join(join, goal),
            Expr::Choice(first, second, place) => {
                self.note_place(*place);
                let [left, right] = [(); 2].map(|()| self.new_block(Vec::new()));
                self.exit(Exit::Choice { left, right }, Vec::new());
                self.go_on_in(left);
                self.expression(first, goal);
                self.go_on_in(right);
                self.note_place(*place);
                return Some(second);
            }
            Expr::Jump(label, atoms) => {
                let draft = self.draft();
                let (target, reached) = draft.labels.get_mut(label).expect("Core's checker finds unbound labels");
                *reached = true;
                let (target, function) = (*target, &draft.function);
                let reps: Vec<Rep> = function.block(target).params.iter().map(|it| function.reps[it.index()]).collect();
                let operands = self.atoms_as(atoms, reps);
                self.exit(Exit::Goto(target), operands);
            }
            Expr::Fail(place) => {
                self.note_place(*place);
                self.exit(Exit::Fail, Vec::new());
            }
            Expr::Atom(_) | Expr::Lambda(..) => {
                let operand = self.delay(expr);
                self.give(operand, goal);
            }
            Expr::Con(constructor, atoms) => {
                let fields = self.atoms_as(atoms, self.program[*constructor].fields.iter().copied());
                let value = self.assign(Operation::Construct(*constructor), fields, Rep::Evaluated);
                self.give(value, goal);
            }
            Expr::Partial(function, atoms, _) => {
                let operands = self.atoms_as(atoms, self.param_reps(*function));
                let closure = self.partial(*function, operands);
                self.give(closure, goal);
            }
            Expr::Call(function, atoms, place) => {
                self.note_place(*place);
                self.call(*function, atoms, goal);
            }
            Expr::Apply(function, atoms, place) => {
                self.note_place(*place);
                let operands = std::iter::once(function).chain(atoms).map(|atom| self.atom(atom)).collect();
                match goal {
                    Goal::Return => self.exit(Exit::TailApply, operands),
                    Goal::Continue(demand) => {
                        let result = self.assign(Operation::Apply(demand.clone()), operands, demand.result());
                        self.arrive(vec![result]);
                    }
                }
            }
            Expr::Primitive(primitive, atoms, place) => {
                self.note_place(*place);
                self.primitive(*primitive, atoms, goal);
            }
            Expr::Fields(atoms) => match (goal, self.draft().function.returns.clone()) {
                (Goal::Return, Returns::Fields(reps)) => {
                    let fields = self.atoms_as(atoms, reps);
                    self.exit(Exit::ReturnFields, fields);
                }
                _ => {
                    let fields = self.atoms(atoms);
                    self.arrive(fields);
                }
            },
        }
        None
    }

    fn join<'expr>(&mut self, join: &'expr Join, goal: &Goal) -> Option<&'expr Expr> {
        let params = self.declare(&join.params);
        let target = self.new_block(params);
        self.draft().labels.insert(join.label, (target, false));
        let place = self.place;
        self.expression(&join.body, goal);
        self.go_on_in(target);
        self.place = place;
        self.draft().labels[&join.label].1.then_some(&join.target)
    }

    fn call(&mut self, function: FunId, atoms: &[Atom], goal: &Goal) {
        if self.program[function].cached {
            let thunk = self.assign(Operation::Cached(function), Vec::new(), Rep::Any);
            return self.give(thunk, goal);
        }
        let operands = self.atoms_as(atoms, self.param_reps(function));
        let Goal::Continue(demand) = goal else { return self.exit(Exit::TailCall(function), operands) };
        let (demand, reps) = match &self.program[function].returns {
            Returns::One(Rep::Any) => (demand.clone(), vec![demand.result()]),
            Returns::One(rep) => (OnUnbound::Rigid, vec![*rep]),
            Returns::Fields(reps) => (OnUnbound::Rigid, reps.clone()),
        };
        let results = self.statement(Operation::Call(function, demand), operands, &reps);
        self.arrive(results);
    }

    fn primitive(&mut self, primitive: Primitive, atoms: &[Atom], goal: &Goal) {
        if let Some(blocks) = self.test(primitive, atoms) {
            for (block, truth) in blocks.into_iter().zip([Builtin::True, Builtin::False]) {
                self.go_on_in(block);
                self.give(Operand::Constant(Constant::Con(truth.into())), goal);
            }
            return;
        }
        let operands = self.atoms_as(atoms, primitive.params().iter().copied());
        let mut result = self.assign(Operation::Primitive(primitive), operands, primitive.result());
        if matches!(primitive, Primitive::ItemValue | Primitive::GetValue) {
            result = self.assign(Operation::Construct(Builtin::Done.into()), vec![result], Rep::Evaluated);
        }
        if primitive == Primitive::Raise { self.exit(Exit::Fail, Vec::new()) } else { self.give(result, goal) }
    }

    /// Hands one result to the goal, and evaluates it if need be.
    fn give(&mut self, operand: Operand, goal: &Goal) {
        match goal {
            // A cached constant or a hole is a cell here, although Core knows that it stands for a value.
            Goal::Return if self.draft().function.returns == Returns::One(Rep::Evaluated) => {
                let value = self.evaluated(operand, &OnUnbound::Rigid);
                self.exit(Exit::Return, vec![value])
            }
            Goal::Return => self.exit(Exit::Return, vec![operand]),
            Goal::Continue(demand) => {
                let result = self.evaluated(operand, demand);
                self.arrive(vec![result]);
            }
        }
    }

    fn arrive(&mut self, results: Vec<Operand>) {
        let draft = self.draft();
        draft.arrivals.last_mut().expect("a goal that continues has its arrivals").push((draft.current, results));
    }

    /// Runs an expression, and goes on in a block that has its results. `None` if it never gives any.
    pub(super) fn results(&mut self, expr: &Expr, demand: OnUnbound) -> Option<Vec<Operand>> {
        self.draft().arrivals.push(Vec::new());
        self.expression(expr, &Goal::Continue(demand));
        let mut arrivals = self.draft().arrivals.pop()?;
        if arrivals.len() <= 1 {
            let (block, results) = arrivals.pop()?;
            self.go_on_in(block);
            return Some(results);
        }
        let function = &mut self.draft().function;
        let params: Vec<_> = (0..arrivals[0].1.len())
            .map(|index| {
                let weakest = arrivals.iter().map(|(_, results)| function.rep(&results[index])).min();
                function.fresh(weakest.unwrap_or(Rep::Any))
            })
            .collect();
        let meeting = self.new_block(params.clone());
        for (block, results) in arrivals {
            self.go_on_in(block);
            self.exit(Exit::Goto(meeting), results);
        }
        self.go_on_in(meeting);
        Some(params.into_iter().map(Operand::Temp).collect())
    }
}
