//! Passes and returns the parts of floats and of single-constructor values, and drops unused parameters.

use super::convention::{Boxing, Convention, Passing, called_functions, install};
use crate::engine::{Engine, Pass, Rule};
use crate::graph::{CallGraph, reachable};
use crate::workspace::Workspace;
use crate::{Atom, Expr, FunId, Label, Literal, Pattern, Place, Primitive, Program, Rep, Returns, Var};
use rustc_hash::FxHashMap;

/// Before: `f(p!) = case p of { Pair(a, b) -> body }`, where `body` does not need the box
/// After:  `f(a, b) = body`, with the case at each call
const ARGUMENTS: Rule = Rule(Pass::Unbox, "arguments");

/// The same for a join point.
const JOIN_ARGUMENTS: Rule = Rule(Pass::Unbox, "join-arguments");

/// Before: `f(x) = Pair(a, b)` at each of its ends, where some caller takes the result apart
/// After:  `f(x) = fields(a, b)`
const RESULT: Rule = Rule(Pass::Unbox, "result");

const MOST_FIELDS: usize = 6;
const MOST_PARAMETERS: usize = 16;

#[derive(Clone, Copy, Default)]
struct Usage {
    /// How the variable is built or taken apart.
    boxing: Option<Boxing>,
    is_built: bool,
    openings: u32,
    /// The uses as a result, and as the same argument of a recursive call.
    returns: u32,
    passes: u32,
    all: u32,
}

fn boxing_of(expr: &Expr, program: &Program) -> Option<Boxing> {
    match expr {
        Expr::Con(con, fields) if program.family_size(*con) == 1 && fields.len() <= MOST_FIELDS => {
            Some(Boxing::Con(*con))
        }
        Expr::Primitive(Primitive::BoxFloat, ..) | Expr::Atom(Atom::Literal(Literal::Float(_))) => Some(Boxing::Float),
        _ => None,
    }
}

fn usages(program: &Program, function: FunId) -> FxHashMap<Var, Usage> {
    let row = &program[function];
    let mut table: FxHashMap<Var, Usage> = FxHashMap::default();
    row.body.for_each_tail(&mut |tail| {
        if let Expr::Atom(Atom::Var(var)) = tail {
            table.entry(*var).or_default().returns += 1;
        }
    });
    row.body.walk(&mut |expr| {
        expr.for_each_atom(|atom| {
            if let Some(var) = atom.var() {
                table.entry(var).or_default().all += 1;
            }
        });
        let mut open = |var: Var, boxing| {
            let usage = table.entry(var).or_default();
            usage.boxing = Some(boxing);
            usage.openings += 1;
        };
        let (var, value) = match expr {
            Expr::Primitive(Primitive::UnboxFloat, operands, _) => {
                if let Some(var) = operands[0].var() {
                    open(var, Boxing::Float);
                }
                return;
            }
            Expr::Call(callee, arguments, _) if *callee == function => {
                for (&param, argument) in row.params.iter().zip(arguments) {
                    let given = argument.var().and_then(|var| table.get(&var).copied()).filter(|given| given.is_built);
                    let usage = table.entry(param).or_default();
                    usage.passes += u32::from(argument.var() == Some(param));
                    if let Some(given) = given {
                        usage.boxing = given.boxing;
                        usage.is_built = true;
                    }
                }
                return;
            }
            Expr::Let(var, value, _) => (*var, &**value),
            Expr::Case(case) => {
                if let (Expr::Atom(Atom::Var(var)), [alt]) = (&case.scrutinee, &case.alts[..])
                    && let Pattern::Con(con, fields) = &alt.pattern
                    && program.family_size(*con) == 1
                    && (1..=MOST_FIELDS).contains(&fields.len())
                {
                    open(*var, Boxing::Con(*con));
                }
                (case.binder, &case.scrutinee)
            }
            _ => return,
        };
        if let Some(boxing) = boxing_of(value, program) {
            table.insert(var, Usage { boxing: Some(boxing), is_built: true, ..Usage::default() });
        }
    });
    table
}

struct Planner<'p> {
    program: &'p mut Program,
    engine: &'p mut Engine,
    /// Whether a value that is taken apart in one branch is sure to have that type in all. The library coerces a value
    /// only in the function that has asked for its kind, so this holds in all others.
    trusts_types: bool,
}

pub fn unbox(work: &mut Workspace) {
    let results = results(work.program, &work.outlines.graph());
    let takes_results = results.iter().any(Option::is_some) && work.engine.fire(RESULT);
    let is_called = called_functions(&work.outlines);
    let mut conventions = Vec::new();
    for function in work.program.function_ids() {
        let (trusts_types, has_join) =
            (!work.outlines[function].has(Primitive::ShapeKind), work.outlines[function].has_join);
        work.rewrite(function, |program, engine, _| {
            let (table, mut planner) = (usages(program, function), Planner { program, engine, trusts_types });
            if has_join {
                planner.unbox_joins(function, &table);
            }
            let result = results[function.index()].filter(|_| takes_results);
            conventions.push(planner.convention(function, &table, is_called[function.index()], result));
        });
    }
    install(work, conventions);
}

impl Planner<'_> {
    fn convention(
        &mut self,
        function: FunId,
        table: &FxHashMap<Var, Usage>,
        is_called: bool,
        result: Option<Boxing>,
    ) -> Option<Convention> {
        let unchanged = vec![Passing::Unchanged; self.program[function].params.len()];
        let mut params = self.passings(&self.program[function].params, table);
        // A function of no parameters may be cached, and then keeps its result alive.
        if !params.is_empty() && params.iter().all(|&passing| passing == Passing::Dropped) {
            params[0] = Passing::Unchanged;
        }
        if !(is_called && params != unchanged && self.engine.fire(ARGUMENTS)) {
            params = unchanged.clone();
        }
        (result.is_some() || params != unchanged).then_some(Convention { evaluated: Vec::new(), params, result })
    }

    fn passings(&self, params: &[Var], table: &FxHashMap<Var, Usage>) -> Vec<Passing> {
        let mut count = params.len();
        let passings = params.iter().map(|param| {
            let usage = table.get(param).copied().unwrap_or_default();
            // A loop that builds the value at each turn does better to build it once, on its way out.
            let harmless = usage.openings + usage.passes + if usage.is_built { usage.returns } else { 0 };
            let is_value = self.program.variables.rep(*param) == Rep::Evaluated;
            match usage.boxing {
                _ if usage.all == usage.passes => Passing::Dropped,
                Some(boxing) if usage.all == harmless && is_value && self.trusts_types && count < MOST_PARAMETERS => {
                    if let Boxing::Con(con) = boxing {
                        count += self.program[con].fields.len() - 1;
                    }
                    Passing::Unboxed(boxing)
                }
                _ => Passing::Unchanged,
            }
        });
        passings.collect()
    }

    fn unbox_joins(&mut self, function: FunId, table: &FxHashMap<Var, Usage>) {
        let mut body = self.program[function].body.take();
        self.visit_joins(&mut body, table, &mut FxHashMap::default());
        self.program[function].body = body;
    }

    fn visit_joins(
        &mut self,
        expr: &mut Expr,
        table: &FxHashMap<Var, Usage>,
        changed: &mut FxHashMap<Label, Convention>,
    ) {
        match expr {
            Expr::Join(join) => {
                let params = self.passings(&join.params, table);
                if params.iter().any(|&passing| passing != Passing::Unchanged) && self.engine.fire(JOIN_ARGUMENTS) {
                    let convention = Convention { evaluated: Vec::new(), params, result: None };
                    convention.adapt(&mut join.params, &mut join.target, self.program);
                    changed.insert(join.label, convention);
                }
            }
            Expr::Jump(label, arguments) if changed.contains_key(label) => {
                let (label, arguments) = (*label, std::mem::take(arguments));
                return *expr =
                    changed[&label].wrap(arguments, Place::NONE, self.program, |passed| Expr::Jump(label, passed));
            }
            _ => {}
        }
        expr.for_each_child_mut(|child| self.visit_joins(child, table, changed));
    }
}

/// What a function's ends build.
#[derive(Clone, Copy, PartialEq)]
enum Ending {
    Nothing,
    /// Values that exist already, which are worth opening only if they are floats.
    Existing,
    Built(Boxing),
    Mixed,
}

impl Ending {
    fn or(self, other: Ending) -> Ending {
        match (self, other) {
            (Ending::Nothing, only) | (only, Ending::Nothing) => only,
            (Ending::Existing, float @ Ending::Built(Boxing::Float))
            | (float @ Ending::Built(Boxing::Float), Ending::Existing) => float,
            _ if self == other => self,
            _ => Ending::Mixed,
        }
    }
}

/// The functions that return parts. Those that they call last do too, so that each tail call stays one.
fn results(program: &Program, graph: &CallGraph) -> Vec<Option<Boxing>> {
    let mut endings = vec![Ending::Nothing; program.functions.len()];
    graph.solve(|function| {
        let (row, before) = (&program[function], endings[function.index()]);
        let is_plain = !row.params.is_empty() && row.returns.fits(&Returns::One(Rep::Any));
        let mut ending = if is_plain { before } else { Ending::Mixed };
        row.body.for_each_tail(&mut |tail| {
            ending = ending.or(match (tail, boxing_of(tail, program)) {
                (_, Some(boxing)) => Ending::Built(boxing),
                (Expr::Jump(..) | Expr::Fail(_) | Expr::Primitive(Primitive::Raise, ..), _) => Ending::Nothing,
                (Expr::Call(callee, ..), _) if endings[callee.index()] != Ending::Existing || *callee == function => {
                    endings[callee.index()]
                }
                (Expr::Atom(Atom::Var(var)), _) if program.variables.rep(*var) == Rep::Evaluated => Ending::Existing,
                _ => Ending::Mixed,
            });
        });
        endings[function.index()] = ending;
        ending != before
    });
    let built = |function: usize| match endings[function] {
        Ending::Built(boxing) => Some(boxing),
        _ => None,
    };
    let (mut opened, mut tail_calls) = (Vec::new(), Vec::new());
    for (caller, row) in program.functions.iter().enumerate() {
        row.body.for_each_tail(&mut |tail| {
            if let Expr::Call(callee, ..) = tail {
                tail_calls.push((caller, callee.index()));
            }
        });
        row.body.walk(&mut |expr| {
            if let Expr::Case(case) = expr
                && let Expr::Call(callee, ..) = case.scrutinee
                && built(callee.index()).is_some_and(|boxing| boxing == Boxing::Float || !case.alts.is_empty())
            {
                opened.push(callee.index());
            }
        });
    }
    reachable(endings.len(), tail_calls, opened)
        .into_iter()
        .enumerate()
        .map(|(function, gains)| built(function).filter(|_| gains))
        .collect()
}
