//! Selector thunks, which keep lazy pairs from leaking.
//!
//! # Note [Lazy pairs]
//! In `let (front, back) = span p xs in front ++ back`, the thunk `back` holds the pair, and the pair holds all of `front`
//! that has been computed. The collector frees that by selecting the field itself, but only for a thunk that does nothing
//! else. So such a thunk is not merged into another, nor put off until after other work. Nor is `back` evaluated before
//! its turn, since that would compute all of `front` at once.

use crate::effects::{Effects, Flags};
use crate::ir::loops_and_lets;
use crate::outline::Outlines;
use crate::{Atom, Expr, FunId, Label, Program, Rep, Selection, Var, Variables};
use rustc_hash::{FxHashMap, FxHashSet};

/// How far a selector thunk of a shared record may move.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Anchor {
    /// The record comes from elsewhere, and is mostly evaluated. The selector only stays out of other thunks.
    OutsideThunks,
    /// The record is a costly thunk of the same function. The selector also stays before any other evaluation.
    InPlace,
}

/// What keeps the `let`s of a function's body from moving.
pub struct Obstacles {
    pub loops: FxHashSet<Label>,
    /// The selector thunks that must stay what they are.
    pub anchors: FxHashMap<Var, Anchor>,
}

pub fn obstacles(body: &Expr, variables: &Variables, effects: &Effects) -> Obstacles {
    let mut selectors = Vec::new();
    let loops = loops_and_lets(body, |var, value| {
        let lazy = Selection::of(value).filter(|selection| variables.rep(selection.record) == Rep::Any);
        selectors.extend(lazy.map(|selection| (var, selection.record)));
    });
    Obstacles { loops, anchors: anchors(body, selectors, effects) }
}

#[derive(Clone, Copy, Default)]
struct Record {
    uses: usize,
    is_local: bool,
}

/// The anchors of those selector thunks, each given with its record, whose record is shared.
fn anchors(body: &Expr, selectors: Vec<(Var, Var)>, effects: &Effects) -> FxHashMap<Var, Anchor> {
    if selectors.is_empty() {
        return FxHashMap::default();
    }
    let mut records: FxHashMap<Var, Record> =
        selectors.iter().map(|&(_, record)| (record, Record::default())).collect();
    body.walk(&mut |expr| {
        if let Expr::Let(var, ..) = expr
            && let Some(record) = records.get_mut(var)
        {
            record.is_local = true;
        }
        expr.for_each_atom(|atom| {
            if let Some(record) = atom.var().and_then(|var| records.get_mut(&var)) {
                record.uses += 1;
            }
        });
    });
    let anchor = |record: Var| match records[&record] {
        Record { uses: ..=1, .. } => None,
        Record { is_local: true, .. } => effects.source(record).is_costly.then_some(Anchor::InPlace),
        Record { is_local: false, .. } => Some(Anchor::OutsideThunks),
    };
    selectors.into_iter().filter_map(|(var, record)| Some((var, anchor(record)?))).collect()
}

/// Whether running the source of a variable may consume a stream.
pub fn may_take_long(source: Var, effects: &Effects) -> bool {
    effects.source(source).effects.head.has(Flags::STOP)
}

/// A variable, or the result of a function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Var(Var),
    Result(FunId),
}

/// How a value gets from one node to another.
#[derive(Clone, Copy)]
enum Step {
    Whole,
    IntoField(usize),
    OutOfField(usize),
}

/// How values flow through calls and records.
struct Flow<'p> {
    program: &'p Program,
    labels: FxHashMap<Label, &'p [Var]>,
    edges: FxHashMap<Node, Vec<(Step, Node)>>,
}

/// The variables that may hold a late field such as `back`: one that a recursion hands on from its own lazy result.
pub fn late_fields(program: &Program, outlines: &Outlines, effects: &Effects) -> FxHashSet<Var> {
    // Each is a node that holds a late field, or else a record with one at this position.
    let mut pending: Vec<(Node, Option<usize>)> = Vec::new();
    for function in program.function_ids().filter(|&function| outlines[function].has_selector) {
        pending.extend(selectors_of_recursion(program, function, effects).map(|var| (Node::Var(var), None)));
    }
    let mut flow = Flow { program, labels: FxHashMap::default(), edges: FxHashMap::default() };
    if !pending.is_empty() {
        program.function_ids().for_each(|function| flow.expr(&program[function].body, Node::Result(function)));
    }
    let (mut reached, mut late) = (FxHashSet::default(), FxHashSet::default());
    while let Some((node, position)) = pending.pop() {
        if !reached.insert((node, position)) {
            continue;
        }
        if let (Node::Var(var), None) = (node, position) {
            late.insert(var);
        }
        for &(step, next) in flow.edges.get(&node).into_iter().flatten() {
            match (step, position) {
                (Step::Whole, _) => pending.push((next, position)),
                (Step::IntoField(field), None) => pending.push((next, Some(field))),
                (Step::OutOfField(field), Some(position)) if field == position => pending.push((next, None)),
                _ => {}
            }
        }
    }
    late
}

/// The selector thunks whose record is a delayed call back into the function.
fn selectors_of_recursion(program: &Program, function: FunId, effects: &Effects) -> impl Iterator<Item = Var> {
    let mut selectors: FxHashMap<Var, Vec<Var>> = FxHashMap::default();
    program[function].body.walk(&mut |expr| {
        if let Expr::Let(var, value, _) = expr
            && let Some(selection) = Selection::of(value)
        {
            selectors.entry(selection.record).or_default().push(*var);
        }
    });
    let mut found = Vec::new();
    if !selectors.is_empty() {
        program[function].body.walk(&mut |expr| {
            if let Expr::Let(record, value, _) = expr
                && let Some(vars) = selectors.get(record)
            {
                let mut calls_back = false;
                value.for_each_function(|callee| calls_back |= effects.graph().is_recursive(function, callee));
                found.extend(vars.iter().filter(|_| calls_back));
            }
        });
    }
    found.into_iter()
}

impl<'p> Flow<'p> {
    fn atom(&mut self, atom: &Atom, step: Step, into: Node) {
        if let Atom::Var(var) = atom {
            self.edges.entry(Node::Var(*var)).or_default().push((step, into));
        }
    }

    fn arguments(&mut self, atoms: &[Atom], params: &[Var]) {
        atoms.iter().zip(params).for_each(|(atom, &param)| self.atom(atom, Step::Whole, Node::Var(param)));
    }

    fn fields(&mut self, atoms: &[Atom], into: Node) {
        atoms.iter().enumerate().for_each(|(field, atom)| self.atom(atom, Step::IntoField(field), into));
    }

    fn expr(&mut self, expr: &'p Expr, into: Node) {
        match expr {
            Expr::Atom(atom) => self.atom(atom, Step::Whole, into),
            Expr::Con(con, atoms) if self.program.family_size(*con) == 1 => self.fields(atoms, into),
            Expr::Fields(atoms) => self.fields(atoms, into),
            Expr::Call(callee, atoms, _) => {
                self.arguments(atoms, &self.program[*callee].params);
                self.edges.entry(Node::Result(*callee)).or_default().push((Step::Whole, into));
            }
            Expr::Jump(label, atoms) => self.arguments(atoms, self.labels[label]),
            Expr::Let(var, value, body) => {
                self.expr(value, Node::Var(*var));
                self.expr(body, into);
            }
            Expr::LetRec(bindings, body) => {
                bindings.iter().for_each(|(var, value)| self.expr(value, Node::Var(*var)));
                self.expr(body, into);
            }
            Expr::Case(case) => {
                let binder = Node::Var(case.binder);
                self.expr(&case.scrutinee, binder);
                for alt in &case.alts {
                    let fields = alt.pattern.vars().iter().enumerate();
                    let steps = fields.map(|(field, &var)| (Step::OutOfField(field), Node::Var(var)));
                    self.edges.entry(binder).or_default().extend(steps);
                }
                case.branches().for_each(|branch| self.expr(branch, into));
            }
            Expr::Receive(vars, value, body) => {
                value.for_each_tail(&mut |tail| {
                    if let Expr::Call(callee, atoms, _) = tail {
                        self.arguments(atoms, &self.program[*callee].params);
                        let steps =
                            vars.iter().enumerate().map(|(field, &var)| (Step::OutOfField(field), Node::Var(var)));
                        self.edges.entry(Node::Result(*callee)).or_default().extend(steps);
                    }
                });
                self.expr(body, into);
            }
            Expr::Join(join) => {
                self.labels.insert(join.label, &join.params);
                expr.for_each_child(|part| self.expr(part, into));
            }
            Expr::Free(..) | Expr::Choice(..) => expr.for_each_child(|part| self.expr(part, into)),
            Expr::Con(..)
            | Expr::Partial(..)
            | Expr::Apply(..)
            | Expr::Lambda(..)
            | Expr::Primitive(..)
            | Expr::Fail(_) => {}
        }
    }
}
