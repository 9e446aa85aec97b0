//! The effects of one function's expressions.

use super::{Effects, ExprEffects, Flags, Row, ValueEffects, may_speculate};
use crate::{Atom, Builtin, Case, ConId, Effect, Expr, FunId, Label, Literal, Pattern, Primitive, Program, Rep};
use crate::{Role, Surroundings, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// In terms of the parameters.
    Summarize,
    /// For all callers, adding what the function passes on to the tables.
    Collect,
    /// For all callers, leaving the tables alone.
    Annotate,
}

fn gives(head: Flags, deep: Flags) -> ExprEffects {
    ExprEffects { effects: ValueEffects { head, deep }, is_costly: false, may_return: true }
}

fn ends(head: Flags) -> ExprEffects {
    ExprEffects { may_return: false, ..gives(head, Flags::NONE) }
}

pub struct Inference<'e> {
    effects: &'e mut Effects,
    program: &'e Program,
    function: FunId,
    mode: Mode,
    /// The effects that the function's surroundings do not rule out.
    possible: Flags,
    /// What the parameters of join points and the variables of recursive `let`s have been seen to hold.
    carried: FxHashMap<Var, ValueEffects>,
    /// The parameters of each join point, and whether its target is being walked.
    labels: FxHashMap<Label, (&'e [Var], bool)>,
    /// The last partial application that a `let` has bound.
    newest_closure: Option<(Var, FunId, &'e [Atom])>,
    must_repeat: bool,
    pub has_changed_applied: bool,
    pub changed_constructors: Vec<ConId>,
    pub changed_callees: Vec<FunId>,
}

impl<'e> Inference<'e> {
    pub fn new(effects: &'e mut Effects, program: &'e Program, function: FunId, mode: Mode) -> Inference<'e> {
        effects.rows.resize(program.variables.count(), Row::UNKNOWN);
        let is_logical = program[function].surroundings.has(Surroundings::LOGICAL);
        Inference {
            effects,
            program,
            function,
            mode,
            possible: Flags::EVERY_BIT.without(if is_logical { Flags::NONE } else { Flags::LOGICAL }),
            carried: FxHashMap::default(),
            labels: FxHashMap::default(),
            newest_closure: None,
            must_repeat: false,
            has_changed_applied: false,
            changed_constructors: Vec::new(),
            changed_callees: Vec::new(),
        }
    }

    pub fn run(&mut self) -> ExprEffects {
        let function = &self.program[self.function];
        for (index, &param) in function.params.iter().enumerate() {
            let held = match self.mode {
                Mode::Summarize => ValueEffects::symbol(index),
                Mode::Collect | Mode::Annotate => self.effects.param(self.function, index),
            };
            self.hold(param, held);
        }
        loop {
            let outcome = self.expr(&function.body);
            if !std::mem::take(&mut self.must_repeat) {
                return outcome;
            }
        }
    }

    fn hold(&mut self, var: Var, held: ValueEffects) {
        let held = held.within(self.possible);
        self.effects.rows[var.index()].held = match self.program.variables.rep(var) {
            Rep::Any => held,
            Rep::Evaluated => ValueEffects { head: Flags::NONE, deep: held.deep },
            Rep::Float => ValueEffects::default(),
        };
    }

    fn set_source(&mut self, var: Var, source: ExprEffects) {
        self.effects.rows[var.index()].source = ExprEffects { effects: source.effects.within(self.possible), ..source };
    }

    fn hold_carried(&mut self, var: Var) {
        self.hold(var, self.carried.get(&var).copied().unwrap_or_default());
    }

    fn atom(&mut self, atom: &Atom) -> ValueEffects {
        match atom {
            Atom::Var(var) => self.effects.rows[var.index()].held,
            Atom::Function(function) => self.partial(*function, &[]).effects,
            Atom::Literal(Literal::String(_)) => ValueEffects { head: Flags::NONE, deep: Flags::STRUCTURE },
            Atom::Literal(_) | Atom::Con(_) => ValueEffects::default(),
        }
    }

    fn everything_in(&mut self, atoms: &[Atom]) -> Flags {
        atoms.iter().fold(Flags::NONE, |flags, atom| flags | self.atom(atom).all())
    }

    fn pass(&mut self, callee: FunId, index: usize, argument: ValueEffects) {
        if self.mode == Mode::Collect && self.effects.params[callee.index()][index].absorb(argument) {
            self.changed_callees.push(callee);
        }
    }

    fn store(&mut self, con: ConId, index: usize, field: ValueEffects) {
        if self.mode == Mode::Collect && self.effects.fields[con.index()][index].absorb(field) {
            self.changed_constructors.push(con);
        }
    }

    fn call(&mut self, callee: FunId, arguments: &[Atom]) -> ExprEffects {
        let summary = self.effects.summary(callee);
        let mut outcome = summary;
        outcome.effects = ValueEffects { head: summary.effects.head.own(), deep: summary.effects.deep.own() };
        for (index, atom) in arguments.iter().enumerate() {
            let (argument, symbol) = (self.atom(atom), ValueEffects::symbol(index));
            let meaning = |flags: Flags| {
                let part = |symbol, meaning| if flags.has(symbol) { meaning } else { Flags::NONE };
                part(symbol.head, argument.head) | part(symbol.deep, argument.deep)
            };
            outcome
                .effects
                .absorb(ValueEffects { head: meaning(summary.effects.head), deep: meaning(summary.effects.deep) });
            self.pass(callee, index, argument);
        }
        outcome.effects.head |= Flags::HEAVY;
        if self.effects.graph.is_recursive(self.function, callee) {
            let ends = callee == self.function && self.effects.ending.contains(&callee);
            outcome.effects.head |= if ends { Flags::RECUR } else { Flags::LOOP };
            outcome.is_costly = true;
        }
        outcome
    }

    /// The effects of the missing arguments are added where the function is applied.
    fn partial(&mut self, callee: FunId, arguments: &[Atom]) -> ExprEffects {
        for index in arguments.len()..self.program[callee].params.len() {
            self.pass(callee, index, self.effects.applied);
        }
        gives(Flags::NONE, self.call(callee, arguments).effects.all() | Flags::STRUCTURE | Flags::FUNCTION)
    }

    fn primitive(&mut self, primitive: Primitive, atoms: &[Atom]) -> ExprEffects {
        let inside = self.everything_in(atoms);
        match primitive.effect() {
            Effect::Cheap | Effect::Raises if may_speculate(primitive, atoms) => gives(Flags::NONE, Flags::NONE),
            Effect::Cheap => gives(Flags::HEAVY, Flags::NONE),
            Effect::Pure => ExprEffects { is_costly: true, ..gives(Flags::HEAVY, Flags::STRUCTURE) },
            Effect::Scans => ExprEffects { is_costly: true, ..gives(Flags::HEAVY, Flags::NONE) },
            Effect::Holds => {
                let parts = inside | Flags::STRUCTURE | Flags::UNLISTED;
                ExprEffects { is_costly: true, ..gives(Flags::RAISE | Flags::HEAVY, parts) }
            }
            Effect::Raises => gives(Flags::RAISE, Flags::NONE),
            Effect::Mutates => gives(Flags::IO | Flags::RAISE, Flags::NONE),
            Effect::Throws => ends(Flags::RAISE),
            Effect::Io if self.program[self.function].role == Role::Input => {
                gives(Flags::DRAW | Flags::LOOP, Flags::STRUCTURE)
            }
            Effect::Io => gives(Flags::IO | Flags::STOP, Flags::STRUCTURE),
            Effect::Keeps => {
                if self.mode == Mode::Collect {
                    self.effects.kept |= inside & (self.effects.possible | Flags::UNLISTED);
                }
                gives(Flags::IO | Flags::KEEPS | Flags::STOP, Flags::STRUCTURE)
            }
            Effect::ReadsReference => gives(Flags::IO, self.effects.kept),
            Effect::ReadsGlobal => gives(Flags::IO | Flags::STOP, self.effects.kept | Flags::UNLISTED),
            Effect::Evaluates => gives(self.atom(&atoms[0]).head, Flags::NONE),
            Effect::Inspects => gives(inside, Flags::NONE),
            Effect::Selects => gives(inside, inside),
            Effect::Catches => {
                ExprEffects { is_costly: true, ..gives(inside | Flags::IO | Flags::HANDLES | Flags::STOP, inside) }
            }
            // It binds only if an operand holds a variable, and such an operand has every effect.
            Effect::Unifies => {
                let parts = inside | Flags::STRUCTURE | Flags::UNLISTED;
                ExprEffects { is_costly: true, ..gives(inside | Flags::FAIL | Flags::HEAVY, parts) }
            }
            Effect::Logic => ExprEffects { effects: self.effects.unbound, ..ExprEffects::UNKNOWN },
            Effect::Searches if primitive == Primitive::Advance => {
                ExprEffects { is_costly: true, ..gives(inside, inside | Flags::UNLISTED) }
            }
            Effect::Imports | Effect::Builds | Effect::Constrains | Effect::Searches => {
                ExprEffects { effects: ValueEffects::ANYTHING, ..ExprEffects::UNKNOWN }
            }
        }
    }

    /// The effects of a new search for a goal, which are also those of advancing it, if the search is sealed.
    ///
    /// # Note [Sealed searches]
    /// The choices and failures of a goal's own code stay inside its search. Unless an answer can carry them out, in a
    /// variable or a function, only those of the values that the goal holds are felt outside.
    fn sealed_search(&mut self, goal: FunId, held: &[Atom]) -> Option<ExprEffects> {
        let own = self.effects.summary(goal).effects;
        let may_leak = own.all().has(Flags::LOGIC | Flags::ACT) || own.deep.has(Flags::FUNCTION);
        let machine = Flags::DRAW | Flags::LOOP | Flags::HEAVY | Flags::STRUCTURE | Flags::UNLISTED;
        let flags = own.all().own().without(Flags::CHOOSE | Flags::FAIL) | self.everything_in(held) | machine;
        (!may_leak).then_some(ExprEffects { is_costly: true, ..gives(flags, flags) })
    }

    fn expr(&mut self, expr: &'e Expr) -> ExprEffects {
        match expr {
            Expr::Atom(atom) => {
                let ValueEffects { head, deep } = self.atom(atom);
                gives(head, deep)
            }
            Expr::Con(con, atoms) => {
                let mut deep = Flags::STRUCTURE;
                for (index, atom) in atoms.iter().enumerate() {
                    let field = self.atom(atom);
                    self.store(*con, index, field);
                    deep |= field.all();
                }
                gives(Flags::NONE, deep)
            }
            Expr::Fields(atoms) => gives(Flags::NONE, self.everything_in(atoms)),
            Expr::Call(callee, atoms, _) => self.call(*callee, atoms),
            Expr::Partial(callee, atoms, _) => self.partial(*callee, atoms),
            Expr::Apply(function, atoms, _) => {
                let mut flags = self.atom(function).all() | Flags::LOOP;
                for atom in atoms {
                    let argument = self.atom(atom);
                    self.has_changed_applied |= self.mode == Mode::Collect && self.effects.applied.absorb(argument);
                    flags |= argument.all();
                }
                ExprEffects { is_costly: true, ..gives(flags, flags | Flags::FUNCTION) }
            }
            Expr::Lambda(params, body) => {
                let held = if self.mode == Mode::Summarize { ValueEffects::default() } else { self.effects.applied };
                params.iter().for_each(|&param| self.hold(param, held));
                gives(Flags::NONE, self.expr(body).effects.all() | Flags::STRUCTURE | Flags::FUNCTION)
            }
            Expr::Primitive(primitive, atoms, _) => {
                let general = self.primitive(*primitive, atoms);
                let goal = match (primitive, &atoms[..], self.newest_closure) {
                    (Primitive::NewSearch, [_, Atom::Function(goal)], _) => Some((*goal, &[][..])),
                    (Primitive::NewSearch, [_, goal], Some((var, code, held))) if goal.var() == Some(var) => {
                        Some((code, held))
                    }
                    _ => None,
                };
                goal.and_then(|(goal, held)| self.sealed_search(goal, held)).unwrap_or(general)
            }
            Expr::Let(..) => {
                let (mut rest, mut is_costly) = (expr, false);
                while let Expr::Let(var, value, body) = rest {
                    if let Expr::Partial(function, held, _) = &**value {
                        self.newest_closure = Some((*var, *function, held));
                    }
                    let value = self.expr(value);
                    self.hold(*var, value.effects);
                    self.set_source(*var, value);
                    rest = body;
                    is_costly |= value.is_costly;
                }
                self.expr(rest).or(ExprEffects { is_costly, ..ExprEffects::default() })
            }
            Expr::LetRec(bindings, body) => self.recursive(bindings, body),
            Expr::Free(var, body) => {
                self.hold(*var, self.effects.unbound);
                self.expr(body).or(ends(Flags::LOGIC))
            }
            Expr::Case(case) => self.case(case),
            Expr::Choice(left, right, _) => self.expr(left).or(self.expr(right)).or(ends(Flags::CHOOSE)),
            Expr::Fail(_) => ends(Flags::FAIL),
            Expr::Join(join) => {
                self.labels.insert(join.label, (&join.params, false));
                let body = self.expr(&join.body);
                self.labels.insert(join.label, (&join.params, true));
                join.params.iter().for_each(|&param| self.hold_carried(param));
                body.or(self.expr(&join.target))
            }
            Expr::Jump(label, atoms) => {
                let (params, is_backward) = self.labels[label];
                for (&param, atom) in params.iter().zip(atoms) {
                    let argument = self.atom(atom);
                    self.must_repeat |= self.carried.entry(param).or_default().absorb(argument) && is_backward;
                }
                if is_backward { ExprEffects { is_costly: true, ..ends(Flags::LOOP) } } else { ExprEffects::default() }
            }
            Expr::Receive(vars, value, body) => {
                let value = self.expr(value);
                for &var in vars {
                    self.hold(var, ValueEffects { head: value.effects.deep, deep: value.effects.deep });
                    self.set_source(var, value);
                }
                sequence(value, self.expr(body))
            }
        }
    }

    /// A recursive thunk may loop, or need its own value, which ends its branch as a failure does. Bindings of one
    /// group share their effects, so that a long ring takes no more rounds than a short one.
    fn recursive(&mut self, bindings: &'e [(Var, Expr)], body: &'e Expr) -> ExprEffects {
        let Some(&(leader, _)) = bindings.first() else { return self.expr(body) };
        let shared = self.carried.get(&leader).copied().unwrap_or_default();
        for (var, value) in bindings {
            let head = if value.is_allocation() { Flags::NONE } else { shared.head | Flags::LOOP | Flags::FAIL };
            self.hold(*var, ValueEffects { head, deep: shared.deep | Flags::LOOP });
        }
        for (var, value) in bindings {
            let value = self.expr(value);
            self.must_repeat |= self.carried.entry(leader).or_default().absorb(value.effects);
            self.set_source(*var, value);
        }
        ExprEffects { is_costly: true, ..self.expr(body) }
    }

    fn case(&mut self, case: &'e Case) -> ExprEffects {
        let scrutinee = self.expr(&case.scrutinee);
        let ValueEffects { head, deep } = scrutinee.effects;
        let may_be_unbound = (head & self.effects.possible).has(Flags::LOGIC);
        // An unbound variable can be bound to a thunk before it is evaluated again.
        let again = if may_be_unbound || self.mode == Mode::Summarize { head } else { Flags::NONE };
        self.hold(case.binder, ValueEffects { head: again, deep });
        self.set_source(case.binder, scrutinee);
        let mut branches = if self.program.is_exhaustive(case) { ExprEffects::default() } else { ends(Flags::FAIL) };
        for alt in &case.alts {
            if let Pattern::Con(con, vars) = &alt.pattern {
                for (index, &var) in vars.iter().enumerate() {
                    if case.flexible && may_be_unbound {
                        self.store(*con, index, self.effects.unbound);
                    }
                    let field = self.effects.fields[con.index()][index];
                    let held = match self.mode == Mode::Summarize || deep.has(Flags::UNLISTED) {
                        true => ValueEffects { head: deep, deep },
                        false => ValueEffects { head: deep & field.head, deep: deep & field.deep },
                    };
                    self.hold(var, held);
                }
            }
            let mut outcome = self.expr(&alt.body);
            // Only a value that has every effect can be unbound. So this branch adds none to those of the operand.
            if matches!(case.scrutinee, Expr::Primitive(Primitive::IsUnbound, ..))
                && matches!(alt.pattern, Pattern::Con(con, _) if con == Builtin::True.into())
            {
                outcome.effects = ValueEffects { head, deep: head };
            }
            branches = branches.or(outcome);
        }
        if let Some(default) = &case.default {
            branches = branches.or(self.expr(default));
        }
        sequence(scrutinee, branches)
    }
}

fn sequence(first: ExprEffects, then: ExprEffects) -> ExprEffects {
    let first_alone = ExprEffects { is_costly: first.is_costly, ..ends(first.effects.head) };
    if first.may_return { then.or(first_alone) } else { first_alone }
}

/// Whether the primitive always gives its result at once: a cheap one, or a division by a constant that is not 0.
pub fn primitive_is_cheap(primitive: Primitive, operands: &[Atom]) -> bool {
    match (primitive, operands) {
        (
            Primitive::DivInt | Primitive::ModInt | Primitive::QuotInt | Primitive::RemInt,
            [_, Atom::Literal(Literal::Int(divisor))],
        ) => !divisor.is_zero(),
        _ => primitive.effect() == Effect::Cheap,
    }
}
