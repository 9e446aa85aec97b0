//! The simplifier: one walk over a function that makes all the small rewrites at once.
//!
//! It reads *input* expressions, each with a [`Frame`] that says what their variables stand for, and writes *output*
//! with fresh binders. What waits for the result of the current expression is a [`Continuation`], so a `case` meets the
//! constructor that decides it with no tree being rebuilt in between. Output that wraps whatever comes next, such as a
//! `let`, waits on a stack until its block ends; floating it outwards is just leaving it there. No output is read
//! again in the same walk, so the time is linear in the input and in what is inlined.

mod bindings;
mod calls;
mod cases;
mod continuation;
mod driver;
mod fold;
mod interest;
mod knowledge;
mod lineage;
mod memory;
mod occurrence;
mod specialize;
mod stage;

pub use driver::Round;
pub use memory::Memory;
pub use stage::Stage;

use crate::engine::Engine;
use crate::ir::Selection;
use crate::{Atom, ConId, Expr, FunId, IBig, Label, Place, Places, Primitive, Program, Rep, Returns, Var, Variables};
use continuation::{Continuation, Next};
use knowledge::Knowledge;
use occurrence::Occurrence;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
use std::cell::Cell;
use std::rc::Rc;

/// One instance of a function's body: the function being simplified, or one that is inlined into it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Frame {
    number: u32,
    /// How many inlined bodies it lies in.
    depth: u32,
    /// Whether the body also lives on elsewhere.
    is_copy: bool,
    /// The call that it is inlined at, as a place of the output.
    call_site: Place,
}

/// What an input variable stands for.
#[derive(Clone)]
enum Meaning<'a> {
    Atom(Atom),
    /// Input that moves to the variable's only use.
    Moved(&'a Expr),
}

/// What an input label stands for.
#[derive(Clone, Copy)]
enum Target<'a> {
    Label(Label),
    Inlined(&'a crate::Join),
}

/// What is known of an output variable.
#[derive(Clone)]
enum Fact {
    /// This atom is the same value, and is further evaluated.
    Same(Atom),
    Con(ConId, Rc<[Atom]>),
    Partial(FunId, Rc<[Atom]>, Place),
    /// The sum of a variable and a constant.
    Offset(Var, IBig),
    /// A thunk that only selects a field.
    Selects(Selection),
}

/// An operation whose result may be used again.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Operation {
    Primitive(Primitive, SmallVec<[Atom; 2]>),
    Con(ConId, SmallVec<[Atom; 2]>),
}

impl Operation {
    fn primitive(primitive: Primitive, operands: &[Atom]) -> Operation {
        Operation::Primitive(primitive, operands.into())
    }
}

enum Undo {
    Fact(Var, Option<Fact>),
    Available(Operation, Option<Atom>),
}

/// The state to go back to at the end of a block.
#[derive(Clone, Copy)]
struct Mark {
    pending: usize,
    trail: usize,
    speculable_from: usize,
    allocations_from: usize,
}

/// What a walk has left for the next.
#[derive(Default)]
struct Leftovers {
    /// Whether its output has something that only another walk can simplify.
    has_work: bool,
    has_letrec: bool,
    /// Whether it has put a better name for an operand or declared a variable more closely, which needs no rule.
    has_tidied: Cell<bool>,
    /// The functions whose calls it has not inlined, but would if they had no other.
    shared_callees: Vec<FunId>,
    /// The copies that it has made calls go to. They may turn out small enough to inline.
    called_copies: Vec<FunId>,
}

struct Simplifier<'a, 'k> {
    /// Its tables of variables and places are in `variables` and `places` for the time being.
    program: &'a Program,
    variables: &'a mut Variables,
    places: &'a mut Places,
    engine: &'a mut Engine,
    knowledge: &'a mut Knowledge<'k>,
    host: FunId,
    /// See Note [Adopted thunks].
    pins_thunks: bool,
    frames: u32,
    meanings: FxHashMap<(u32, Var), Meaning<'a>>,
    targets: FxHashMap<(u32, Label), Target<'a>>,
    facts: FxHashMap<Var, Fact>,
    available: FxHashMap<Operation, Atom>,
    /// The variables of recursive `let`s. Specializing for one would only unroll it.
    recursive_vars: FxHashSet<Var>,
    /// The variable that each case binder is the value of.
    sources: FxHashMap<Var, Var>,
    trail: Vec<Undo>,
    /// Output that still lacks its body, outermost first.
    pending: Vec<Expr>,
    /// The pending output from here on is cheap and total, so it may run although its result is not needed.
    speculable_from: usize,
    /// The pending output from here on only allocates.
    allocations_from: usize,
    /// How much more code may be copied into this function.
    allowance: &'a mut usize,
    /// The recursive functions of which this walk has inlined a step, by the names of their originals.
    unrolled: Vec<Rc<str>>,
    leftovers: Leftovers,
    /// The continuations that hold nothing, which are needed too often to make them each time.
    returning: Next<'a>,
    naming: Next<'a>,
}

impl<'a, 'k> Simplifier<'a, 'k> {
    fn new(
        program: &'a Program,
        variables: &'a mut Variables,
        places: &'a mut Places,
        engine: &'a mut Engine,
        knowledge: &'a mut Knowledge<'k>,
        host: FunId,
        allowance: &'a mut usize,
    ) -> Simplifier<'a, 'k> {
        let size = knowledge.size(host);
        Simplifier {
            program,
            variables,
            places,
            engine,
            pins_thunks: knowledge.effects.pins_thunks(&program[host]),
            knowledge,
            host,
            frames: 0,
            meanings: FxHashMap::with_capacity_and_hasher(2 * size + 16, FxBuildHasher),
            targets: FxHashMap::default(),
            facts: FxHashMap::with_capacity_and_hasher(size.min(24), FxBuildHasher),
            available: FxHashMap::default(),
            recursive_vars: FxHashSet::default(),
            sources: FxHashMap::default(),
            trail: Vec::with_capacity(16),
            pending: Vec::with_capacity(16),
            speculable_from: 0,
            allocations_from: 0,
            allowance,
            unrolled: Vec::new(),
            leftovers: Leftovers::default(),
            returning: Rc::new(Continuation::Return),
            naming: Rc::new(Continuation::Bind),
        }
    }

    /// Gives the new body of the host, which keeps its parameters.
    fn run(mut self) -> (Expr, Leftovers) {
        let host = &self.program[self.host];
        let frame = Frame { number: 0, depth: 0, is_copy: false, call_site: Place::NONE };
        host.params.iter().for_each(|&param| self.define(frame, param, Atom::Var(param)));
        let body = self.block(|this| this.expr(&host.body, frame, this.returning.clone()));
        self.unrolled.iter().for_each(|original| self.knowledge.memory.lineage.count_step(original, host));
        (body, self.leftovers)
    }

    fn define(&mut self, frame: Frame, var: Var, atom: Atom) {
        self.meanings.insert((frame.number, var), Meaning::Atom(atom));
    }

    fn define_all(&mut self, frame: Frame, vars: &[Var], atoms: &[Atom]) {
        vars.iter().zip(atoms).for_each(|(&var, atom)| self.define(frame, var, atom.clone()));
    }

    /// Makes the output variable for an input binder.
    fn rename(&mut self, frame: Frame, var: Var) -> Var {
        let fresh = self.variables.like(var, self.variables.rep(var));
        self.define(frame, var, Atom::Var(fresh));
        fresh
    }

    fn rename_all(&mut self, frame: Frame, vars: &[Var]) -> Vec<Var> {
        vars.iter().map(|&var| self.rename(frame, var)).collect()
    }

    /// Takes note if an input variable is declared otherwise in the output.
    fn redeclare(&self, var: Var, rep: Rep) {
        self.leftovers.has_tidied.update(|has_tidied| has_tidied || self.variables.rep(var) != rep);
    }

    /// The best name for an output atom.
    fn resolve(&self, atom: &Atom) -> Atom {
        match self.fact(atom) {
            Some(Fact::Same(better)) => {
                self.leftovers.has_tidied.set(true);
                self.resolve(better)
            }
            _ => atom.clone(),
        }
    }

    fn resolve_all(&self, atoms: &[Atom]) -> Vec<Atom> {
        atoms.iter().map(|atom| self.resolve(atom)).collect()
    }

    fn fact(&self, atom: &Atom) -> Option<&Fact> {
        self.facts.get(&atom.var()?)
    }

    fn meaning(&self, frame: Frame, atom: &Atom) -> Meaning<'a> {
        match atom.var().map(|var| &self.meanings[&(frame.number, var)]) {
            Some(Meaning::Atom(atom)) => Meaning::Atom(self.resolve(atom)),
            Some(moved) => moved.clone(),
            None => Meaning::Atom(atom.clone()),
        }
    }

    fn operand(&self, frame: Frame, atom: &Atom) -> Atom {
        match self.meaning(frame, atom) {
            Meaning::Atom(atom) => atom,
            Meaning::Moved(_) => unreachable!("a variable that is an operand is never movable"),
        }
    }

    fn operands(&self, frame: Frame, atoms: &[Atom]) -> Vec<Atom> {
        atoms.iter().map(|atom| self.operand(frame, atom)).collect()
    }

    fn learn(&mut self, var: Var, fact: Fact) {
        self.trail.push(Undo::Fact(var, self.facts.insert(var, fact)));
    }

    fn offer(&mut self, operation: Operation, result: Atom) {
        self.trail.push(Undo::Available(operation.clone(), self.available.insert(operation, result)));
    }

    /// The output place for an input one.
    fn place(&mut self, frame: Frame, place: Place) -> Place {
        self.places.inlined(place, frame.call_site)
    }

    fn is_evaluated(&self, atom: &Atom) -> bool {
        self.variables.rep_of(atom) != Rep::Any
    }

    /// Whether an output leaf never gives an unbound variable.
    fn gives_evaluated(&self, leaf: &Expr) -> bool {
        match leaf {
            Expr::Atom(atom) => self.is_evaluated(atom),
            Expr::Primitive(primitive, ..) => primitive.result() != Rep::Any,
            Expr::Call(callee, ..) => {
                self.program.functions.get(callee.index()).is_some_and(|row| row.returns != Returns::One(Rep::Any))
            }
            _ => leaf.is_allocation(),
        }
    }

    /// Adds output whose body comes later.
    fn emit(&mut self, wrapper: Expr, may_run_early: bool) {
        if matches!(wrapper, Expr::Case(_)) {
            self.allocations_from = self.pending.len() + 1;
        }
        self.pending.push(wrapper);
        if !may_run_early {
            self.speculable_from = self.pending.len();
        }
    }

    fn mark(&self) -> Mark {
        Mark {
            pending: self.pending.len(),
            trail: self.trail.len(),
            speculable_from: self.speculable_from,
            allocations_from: self.allocations_from,
        }
    }

    /// Wraps all output since the mark around `body`, and forgets what was learnt there.
    fn close(&mut self, mark: Mark, mut body: Expr) -> Expr {
        while self.pending.len() > mark.pending
            && let Some(wrapper) = self.pending.pop()
        {
            body = self.plug(wrapper, body);
        }
        for undo in self.trail.drain(mark.trail..).rev() {
            match undo {
                Undo::Fact(var, Some(fact)) => {
                    self.facts.insert(var, fact);
                }
                Undo::Fact(var, None) => {
                    self.facts.remove(&var);
                }
                Undo::Available(operation, Some(atom)) => {
                    self.available.insert(operation, atom);
                }
                Undo::Available(operation, None) => {
                    self.available.remove(&operation);
                }
            }
        }
        self.speculable_from = mark.speculable_from;
        self.allocations_from = mark.allocations_from;
        body
    }

    fn block(&mut self, inside: impl FnOnce(&mut Self) -> Expr) -> Expr {
        let mark = self.mark();
        let body = inside(self);
        self.close(mark, body)
    }

    /// Simplifies an expression together with what waits for it. The result goes inside the pending output.
    fn expr(&mut self, mut expr: &'a Expr, frame: Frame, next: Next<'a>) -> Expr {
        loop {
            expr = match expr {
                Expr::Let(var, value, body) => {
                    self.binding(frame, *var, value);
                    body
                }
                Expr::LetRec(bindings, body) => {
                    self.recursive_bindings(frame, bindings);
                    body
                }
                Expr::Free(var, body) => {
                    let var = self.rename(frame, *var);
                    self.emit(Expr::Free(var, hole()), false);
                    body
                }
                // A call that is applied meets its arguments again. If no rule fires, the output is as the input.
                Expr::Case(case)
                    if let Some(body) = &case.default
                        && self.knowledge.memory.occurrences.of(case.binder) == Occurrence::Movable =>
                {
                    self.meanings.insert((frame.number, case.binder), Meaning::Moved(&case.scrutinee));
                    body
                }
                Expr::Case(case)
                    if let Expr::Atom(atom) = &case.scrutinee
                        && let Meaning::Atom(atom) = self.meaning(frame, atom) =>
                {
                    let atom = self.known_selection(&atom).unwrap_or(atom);
                    return self.case(Expr::Atom(atom), case, frame, next);
                }
                Expr::Case(case) => {
                    return self.enter(&case.scrutinee, frame, Rc::new(Continuation::Case { case, frame, next }));
                }
                Expr::Receive(vars, value, body) => {
                    return self.enter(value, frame, Rc::new(Continuation::Receive { vars, body, frame, next }));
                }
                Expr::Choice(left, right, place) => return self.choice([left, right], *place, frame, next),
                Expr::Join(join) => return self.join(join, frame, next),
                _ => return self.leaf(expr, frame, next),
            };
        }
    }

    fn leaf(&mut self, expr: &'a Expr, frame: Frame, next: Next<'a>) -> Expr {
        match expr {
            Expr::Atom(atom) => self.evaluate(atom, frame, next),
            Expr::Con(con, atoms) => self.give(Expr::Con(*con, self.operands(frame, atoms)), next),
            Expr::Fields(atoms) => self.give(Expr::Fields(self.operands(frame, atoms)), next),
            Expr::Partial(function, atoms, place) => {
                let place = self.place(frame, *place);
                self.give(Expr::Partial(*function, self.operands(frame, atoms), place), next)
            }
            Expr::Call(function, atoms, place) => {
                let place = self.place(frame, *place);
                self.call(*function, self.operands(frame, atoms), place, frame, next)
            }
            Expr::Apply(function, atoms, place) => {
                let (arguments, place) = (self.operands(frame, atoms), self.place(frame, *place));
                self.evaluate(function, frame, Rc::new(Continuation::Apply { arguments, place, frame, next }))
            }
            Expr::Lambda(params, body) => self.lambda(params, body, frame, next),
            Expr::Primitive(primitive, atoms, place) if self.is_ground(*primitive, atoms) => {
                let place = self.place(frame, *place);
                self.without_waiting(*primitive, self.operand(frame, &atoms[0]), place, next)
            }
            Expr::Primitive(primitive, atoms, place) => {
                let place = self.place(frame, *place);
                self.primitive(*primitive, self.operands(frame, atoms), place, next)
            }
            Expr::Jump(label, atoms) => self.jump(*label, self.operands(frame, atoms), frame, next),
            Expr::Fail(place) => Expr::Fail(self.place(frame, *place)),
            _ => self.expr(expr, frame, next),
        }
    }

    fn evaluate(&mut self, atom: &Atom, frame: Frame, next: Next<'a>) -> Expr {
        match self.meaning(frame, atom) {
            Meaning::Atom(atom) => {
                let atom = self.known_selection(&atom).unwrap_or(atom);
                self.give(Expr::Atom(atom), next)
            }
            Meaning::Moved(value) => self.enter(value, frame, next),
        }
    }
}

/// The body of pending output, until it is known.
fn hole() -> Box<Expr> {
    Box::new(Expr::Fail(Place::NONE))
}
