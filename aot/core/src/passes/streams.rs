//! Finds the lists that have no end, such as those of `iterate` and all that is mapped or filtered from them.
//!
//! `head` and `tail` of such a list cannot fail. That matters where failure is observed: work that cannot fail may be done
//! early, so a left fold over it needs no chain of thunks.

use crate::engine::{Pass, Rule};
use crate::workspace::Workspace;
use crate::{Atom, Builtin, Case, Expr, FunId, Function, Label, Pattern, Place, Program, Rep, Returns, Role};
use crate::{Primitive, Surroundings, Var};
use rustc_hash::FxHashMap;

/// Before: `case xs of { ':'(x, _) -> x }`, where `xs` has no end
/// After:  `case xs of { ':'(x, _) -> x; _ -> never() }`, where `never` only calls itself
const ENDLESS: Rule = Rule(Pass::Strictness, "endless-list");

/// A variable, or the result of a function.
type Node = usize;

/// Spreads "may be a list with an end" along the flow of values. The branch for `[]` is followed only once it can be taken.
struct Flow<'p> {
    program: &'p Program,
    may_end: Vec<bool>,
    /// The nodes that have been found to, and whose waiters have not heard of it.
    news: Vec<Node>,
    waiters: FxHashMap<Node, Vec<Waiter<'p>>>,
    labels: FxHashMap<Label, &'p [Var]>,
    /// The binder of each case on a list that has been reached, with its function.
    cases: Vec<(FunId, Var)>,
}

enum Waiter<'p> {
    Node(Node),
    /// A branch for `[]`, its function, and the node that takes its result.
    Branch(&'p Expr, FunId, Node),
}

fn is_cons(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Con(con, _) if *con == Builtin::Cons.into())
}

/// Whether a function has a cell of a list at each of its ends that is no call.
fn only_builds_cells(function: &Function) -> bool {
    let (mut cells, mut others) = (0, 0);
    function.body.for_each_tail(&mut |tail| match tail {
        Expr::Con(con, _) if *con == Builtin::Cons.into() => cells += 1,
        Expr::Call(..) | Expr::Jump(..) | Expr::Fail(_) => {}
        _ => others += 1,
    });
    cells > 0 && others == 0
}

pub fn find_endless_lists(work: &mut Workspace) {
    let is_observed = |function: &Function| work.effects.surroundings(function).has(Surroundings::OBSERVED);
    if !work.program.functions.iter().any(is_observed) {
        return;
    }
    let is_source = |id: FunId| work.outlines[id].has_letrec || only_builds_cells(&work.program[id]);
    let has_source = work.program.function_ids().any(is_source);
    let mut endless = if has_source { Flow::endless_cases(work.program) } else { Vec::new() };
    endless.retain(|&(host, _)| is_observed(&work.program[host]));
    endless.sort_unstable();
    let mut never = None;
    for cases in endless.chunk_by(|left, right| left.0 == right.0) {
        let (host, never) = (cases[0].0, *never.get_or_insert_with(|| add_never(work.program)));
        work.rewrite(host, |program, engine, _| {
            program[host].body.walk_mut(&mut |expr| {
                if let Expr::Case(case) = expr
                    && cases.binary_search(&(host, case.binder)).is_ok()
                    && engine.fire(ENDLESS)
                {
                    case.alts.retain(|alt| is_cons(&alt.pattern));
                    case.default = Some(Expr::Call(never, Vec::new(), case.place));
                }
            });
        });
    }
    // The tables of parameters and fields still have these failures, and those of the lists that fusion has removed.
    work.effects.forget();
}

fn add_never(program: &mut Program) -> FunId {
    let never = FunId(program.functions.len() as u32);
    program.add_function(Function {
        name: "Prelude.endless#never".into(),
        params: Vec::new(),
        returns: Returns::One(Rep::Evaluated),
        body: Expr::Call(never, Vec::new(), Place::NONE),
        role: Role::Plain { dictionaries: 0 },
        cached: false,
        surroundings: Surroundings::QUIET,
        place: Place::NONE,
    })
}

impl<'p> Flow<'p> {
    /// The cases that never meet `[]`, each as its function and its binder.
    fn endless_cases(program: &'p Program) -> Vec<(FunId, Var)> {
        let mut flow = Flow {
            program,
            may_end: vec![false; program.variables.count() + program.functions.len()],
            news: Vec::new(),
            waiters: FxHashMap::default(),
            labels: FxHashMap::default(),
            cases: Vec::new(),
        };
        program.function_ids().for_each(|id| flow.expr(&program[id].body, id, flow.result(id)));
        while let Some(node) = flow.news.pop() {
            flow.waiters.remove(&node).into_iter().flatten().for_each(|waiter| flow.tell(waiter));
        }
        flow.cases.into_iter().filter(|(_, binder)| !flow.may_end[binder.index()]).collect()
    }

    fn result(&self, function: FunId) -> Node {
        self.program.variables.count() + function.index()
    }

    fn ends(&mut self, node: Node) {
        if !std::mem::replace(&mut self.may_end[node], true) {
            self.news.push(node);
        }
    }

    fn tell(&mut self, waiter: Waiter<'p>) {
        match waiter {
            Waiter::Node(node) => self.ends(node),
            Waiter::Branch(body, host, into) => self.expr(body, host, into),
        }
    }

    fn wait(&mut self, node: Node, waiter: Waiter<'p>) {
        match waiter {
            _ if self.may_end[node] => self.tell(waiter),
            Waiter::Node(other) if self.may_end[other] => {}
            _ => self.waiters.entry(node).or_default().push(waiter),
        }
    }

    fn atom(&mut self, atom: &Atom, into: Node) {
        match atom {
            Atom::Var(var) => self.wait(var.index(), Waiter::Node(into)),
            _ => self.ends(into),
        }
    }

    /// The parameters that are given no argument here may be given anything.
    fn arguments(&mut self, atoms: &[Atom], params: &[Var]) {
        atoms.iter().zip(params).for_each(|(atom, param)| self.atom(atom, param.index()));
        params[atoms.len()..].iter().for_each(|param| self.ends(param.index()));
    }

    fn expr(&mut self, mut expr: &'p Expr, host: FunId, into: Node) {
        while let Expr::Let(var, value, body) = expr {
            self.expr(value, host, var.index());
            expr = body;
        }
        expr.for_each_atom(|atom| {
            if let Atom::Function(function) = atom {
                self.arguments(&[], &self.program[*function].params);
            }
        });
        match expr {
            Expr::Let(..) | Expr::Fail(_) | Expr::Primitive(Primitive::Raise, ..) => {}
            Expr::Atom(atom) => self.atom(atom, into),
            Expr::Con(con, fields) if *con == Builtin::Cons.into() => self.atom(&fields[1], into),
            Expr::Con(..) | Expr::Fields(_) | Expr::Apply(..) | Expr::Primitive(..) => self.ends(into),
            Expr::Call(callee, atoms, _) => {
                self.arguments(atoms, &self.program[*callee].params);
                self.wait(self.result(*callee), Waiter::Node(into));
            }
            Expr::Partial(callee, atoms, _) => {
                self.arguments(atoms, &self.program[*callee].params);
                self.ends(into);
            }
            Expr::Jump(label, atoms) => self.arguments(atoms, self.labels[label]),
            Expr::LetRec(bindings, body) => {
                bindings.iter().for_each(|(var, value)| self.expr(value, host, var.index()));
                self.expr(body, host, into);
            }
            Expr::Case(case) => self.case(case, host, into),
            Expr::Join(join) => {
                self.labels.insert(join.label, &join.params);
                expr.for_each_child(|part| self.expr(part, host, into));
            }
            Expr::Choice(..) => expr.for_each_child(|side| self.expr(side, host, into)),
            Expr::Lambda(..) | Expr::Free(..) | Expr::Receive(..) => {
                expr.for_each_binder(|var| self.ends(var.index()));
                self.ends(into);
                expr.for_each_child(|part| self.expr(part, host, into));
            }
        }
    }

    fn case(&mut self, case: &'p Case, host: FunId, into: Node) {
        let list = case.binder.index();
        self.expr(&case.scrutinee, host, list);
        let Some(cell) = case.alts.iter().find(|alt| is_cons(&alt.pattern)) else {
            case.alts.iter().flat_map(|alt| alt.pattern.vars()).for_each(|field| self.ends(field.index()));
            return case.branches().for_each(|branch| self.expr(branch, host, into));
        };
        self.cases.push((host, case.binder));
        let fields = cell.pattern.vars();
        self.ends(fields[0].index());
        self.wait(list, Waiter::Node(fields[1].index()));
        for branch in case.branches() {
            match std::ptr::eq(branch, &cell.body) {
                true => self.expr(branch, host, into),
                false => self.wait(list, Waiter::Branch(branch, host, into)),
            }
        }
    }
}
