//! Demand analysis: which thunks may be evaluated before they are needed, with the same answers in the same order.
//!
//! There are two grounds. A variable may be *next*: nothing that can be observed comes before its evaluation, so it
//! does not matter what it does. Or it may be *strict*: it is fixed, it is evaluated on every path, and it commutes with
//! all that comes before; see Note [Which effects commute].

use super::convention::{Convention, Passing, called_functions, install};
use crate::effects::{Effects, Flags, may_overtake};
use crate::engine::{Pass, Rule};
use crate::selectors::late_fields;
use crate::workspace::Workspace;
use crate::{Atom, Case, Expr, FunId, Label, Pattern, Place, Primitive, Program, Rep, Surroundings, Var};
use rustc_hash::{FxHashMap, FxHashSet};

/// Before: `let x = e in body`, where `x` is next or strict in `body`
/// After:  `force x = e in body`
///
/// In `let x = A ? B in choice x or x` it is neither: forcing it would give `A, A, B, B` for `A, B, A, B`.
const LET_TO_CASE: Rule = Rule(Pass::Strictness, "let-to-case");

/// Makes callers evaluate the arguments that are next or strict, so that the function takes values.
const EVALUATED_ARGUMENTS: Rule = Rule(Pass::Unbox, "evaluated-arguments");

/// Demands on further variables are forgotten, which keeps the time linear.
const MOST_VARIABLES: usize = 32;

#[derive(Clone, Copy, PartialEq)]
struct Step {
    var: Var,
    /// Whether nothing goes on until the variable is bound. Only the last step can lack this.
    gives_value: bool,
}

#[derive(Clone, Default, PartialEq)]
struct Strictness {
    /// The variables that are evaluated before all else, in order.
    next: Vec<Step>,
    strict: Vec<Var>,
    /// The effects of an expression that never returns. Every variable that commutes with them is strict.
    dead_end: Option<Flags>,
}

impl Strictness {
    fn dead_end(flags: Flags) -> Strictness {
        Strictness { dead_end: Some(flags), ..Strictness::default() }
    }

    fn add(&mut self, var: Var) {
        if self.strict.len() < MOST_VARIABLES && !self.strict.contains(&var) {
            self.strict.push(var);
        }
    }

    fn add_step(&mut self, step: Step) {
        if self.next.len() < MOST_VARIABLES && self.next.iter().all(|earlier| earlier.var != step.var) {
            self.next.push(step);
        }
    }

    fn stop_at(&mut self, is_obstacle: impl Fn(Var) -> bool) {
        self.next.truncate(self.next.iter().take_while(|step| !is_obstacle(step.var)).count());
    }

    fn forget(&mut self, var: Var) {
        self.stop_at(|next| next == var);
        self.strict.retain(|&strict| strict != var);
    }
}

struct Analysis<'a> {
    program: &'a Program,
    effects: &'a Effects,
    host: FunId,
    surroundings: Surroundings,
    /// See Note [Lazy pairs].
    late_fields: FxHashSet<Var>,
    /// For each function, the demand of its body.
    summaries: Vec<Strictness>,
    joins: FxHashMap<Label, (&'a [Var], Strictness)>,
    /// The `let`s that may become cases, with their function and the representation that each then has.
    early: FxHashMap<Var, (FunId, Rep)>,
}

pub fn evaluate_early(work: &mut Workspace) {
    work.analyze();
    let (program, effects) = (&*work.program, &work.effects);
    let mut analysis = Analysis {
        program,
        effects,
        host: program.entry.function,
        surroundings: Surroundings::UNKNOWN,
        late_fields: late_fields(program, &work.outlines, effects),
        summaries: vec![Strictness::dead_end(Flags::LOOP); program.functions.len()],
        joins: FxHashMap::default(),
        early: FxHashMap::default(),
    };
    let mut visits = vec![0; program.functions.len()];
    effects.graph().solve(|function| {
        visits[function.index()] += 1;
        analysis.summarize(function, visits[function.index()])
    });
    let Analysis { summaries, early, .. } = analysis;

    let mut hosts: Vec<FunId> = early.values().map(|&(host, _)| host).collect();
    hosts.sort_unstable();
    hosts.dedup();
    for host in hosts {
        work.rewrite(host, |Program { functions, variables, .. }, engine, _| {
            functions[host.index()].body.walk_mut(&mut |expr| {
                if let Expr::Let(var, value, body) = expr
                    && let Some(&(_, rep)) = early.get(var)
                    && engine.fire(LET_TO_CASE)
                {
                    variables.set_rep(*var, rep);
                    *expr = Expr::force(*var, value.take(), body.take(), Place::NONE);
                }
            });
        });
    }
    let (program, engine) = (&*work.program, &mut work.engine);
    let is_called = called_functions(&work.outlines);
    let conventions = program.function_ids().zip(&summaries).map(|(function, demand)| {
        let has_demand = !(demand.next.is_empty() && demand.strict.is_empty());
        let evaluated =
            (has_demand && is_called[function.index()]).then(|| evaluated_arguments(program, function, demand))?;
        engine.subject = program[function].name.clone();
        (!evaluated.is_empty() && engine.fire(EVALUATED_ARGUMENTS)).then(|| Convention {
            evaluated,
            params: vec![Passing::Unchanged; program[function].params.len()],
            result: None,
        })
    });
    let conventions = conventions.collect();
    install(work, conventions);
}

/// A parameter that is only switched on gains nothing from arriving evaluated, since the switch evaluates it anyway.
fn evaluated_arguments(program: &Program, function: FunId, demand: &Strictness) -> Vec<usize> {
    let row = &program[function];
    let mut gains = FxHashSet::default();
    row.body.for_each_tail(&mut |tail| {
        if let Expr::Atom(atom) = tail {
            gains.extend(atom.var());
        }
    });
    row.body.walk(&mut |expr| {
        if let Expr::Case(case) = expr
            && let Expr::Atom(atom) = &case.scrutinee
            && !matches!(case.alts.first().map(|alt| &alt.pattern), Some(Pattern::Con(con, _)) if program.family_size(*con) > 1)
        {
            gains.extend(atom.var());
        }
    });
    let needs_its_turn =
        |step: &Step| step.gives_value && gains.contains(&step.var) && !demand.strict.contains(&step.var);
    let in_turn = demand.next.iter().rposition(needs_its_turn).map_or(0, |last| last + 1);
    let mut vars: Vec<Var> = demand.next[..in_turn].iter().map(|step| step.var).collect();
    let others: Vec<Var> =
        demand.strict.iter().copied().filter(|var| gains.contains(var) && !vars.contains(var)).collect();
    vars.extend(others);
    vars.iter().filter_map(|var| row.params.iter().position(|param| param == var)).collect()
}

impl<'a> Analysis<'a> {
    /// Strictness starts from everything and shrinks. The order of evaluation starts from nothing, and is sound at each
    /// visit, so it may stop growing at any time.
    fn summarize(&mut self, function: FunId, visit: usize) -> bool {
        let row = &self.program[function];
        (self.host, self.surroundings) = (function, self.effects.surroundings(row));
        let demand = self.expr(&row.body);
        let before = &self.summaries[function.index()];
        let is_kept =
            |&param: &Var| self.is_lazy(param) && self.is_strict(&demand, param) && self.is_strict(before, param);
        let after = Strictness {
            strict: row.params.iter().copied().filter(is_kept).collect(),
            dead_end: before.dead_end.zip(demand.dead_end).map(|(before, now)| before | now),
            next: if visit <= 4 { demand.next } else { before.next.clone() },
        };
        let changed = after != *before;
        self.summaries[function.index()] = after;
        changed
    }

    fn is_lazy(&self, var: Var) -> bool {
        self.program.variables.rep(var) == Rep::Any
    }

    fn is_strict(&self, demand: &Strictness, var: Var) -> bool {
        demand.strict.contains(&var)
            || demand.dead_end.is_some_and(|flags| may_overtake(self.effects.of_var(var), flags, self.surroundings))
    }

    fn may_overtake(&self, var: Var, crossed: Flags) -> bool {
        may_overtake(self.effects.of_var(var), crossed, self.surroundings)
            && !(crossed.has(Flags::STOP) && self.late_fields.contains(&var))
    }

    fn evaluation(&self, atom: &Atom, waits: bool) -> Strictness {
        let Some(var) = atom.var().filter(|&var| self.is_lazy(var)) else { return Strictness::default() };
        let flags = self.effects.of_var(var);
        Strictness {
            next: vec![Step { var, gives_value: waits || !flags.has(Flags::LOGIC) }],
            strict: if flags.is_timeless() { vec![var] } else { Vec::new() },
            dead_end: None,
        }
    }

    /// The demand of a function or a join point, in terms of its arguments.
    fn transfer(&self, demand: &Strictness, params: &[Var], arguments: &[Atom]) -> Strictness {
        let argument = |var: Var| match params.iter().position(|&param| param == var) {
            Some(index) => arguments[index].var().filter(|&var| self.is_lazy(var)),
            None => Some(var),
        };
        let mut result = Strictness { dead_end: demand.dead_end, ..Strictness::default() };
        demand.strict.iter().filter_map(|&var| argument(var)).for_each(|var| result.add(var));
        demand
            .next
            .iter()
            .filter_map(|step| Some(Step { var: argument(step.var)?, ..*step }))
            .for_each(|step| result.add_step(step));
        result
    }

    /// The demand of taking one of two paths.
    fn either(&self, left: Strictness, right: Strictness) -> Strictness {
        let next = left
            .next
            .iter()
            .zip(&right.next)
            .take_while(|(left, right)| left == right)
            .map(|(step, _)| *step)
            .collect();
        let dead_end = left.dead_end.zip(right.dead_end).map(|(left, right)| left | right);
        let mut both = Strictness { next, strict: Vec::new(), dead_end };
        for &var in left.strict.iter().chain(&right.strict) {
            if self.is_strict(&left, var) && self.is_strict(&right, var) {
                both.add(var);
            }
        }
        both
    }

    /// The demand of work with these effects, and then more.
    fn sequence(&self, mut first: Strictness, crossed: Flags, then: Strictness) -> Strictness {
        for &var in &then.strict {
            if self.may_overtake(var, crossed) {
                first.add(var);
            }
        }
        first.dead_end = first.dead_end.or(then.dead_end.map(|flags| flags | crossed));
        if crossed.is_total() {
            first.next = then.next;
        }
        first
    }

    /// A thunk that is made before a choice serves all its branches, so the choice must not go first.
    fn keep_shared(&self, demand: &mut Strictness) {
        demand.stop_at(|var| self.effects.of_var(var).has(Flags::CHOOSE));
    }

    fn expr(&mut self, expr: &'a Expr) -> Strictness {
        match expr {
            Expr::Atom(atom) => self.evaluation(atom, false),
            Expr::Apply(function, ..) => self.evaluation(function, true),
            Expr::Call(callee, arguments, _) => {
                self.transfer(&self.summaries[callee.index()], &self.program[*callee].params, arguments)
            }
            Expr::Jump(label, arguments) => self
                .joins
                .get(label)
                .map(|(params, demand)| self.transfer(demand, params, arguments))
                .unwrap_or_default(),
            Expr::Primitive(Primitive::Raise, ..) => Strictness::dead_end(Flags::RAISE),
            Expr::Primitive(Primitive::IsUnbound, operands, _) => self.evaluation(&operands[0], false),
            Expr::Con(..) | Expr::Partial(..) | Expr::Primitive(..) | Expr::Fields(_) => Strictness::default(),
            Expr::Fail(_) => Strictness::dead_end(Flags::FAIL),
            Expr::Lambda(_, body) => {
                self.expr(body);
                Strictness::default()
            }
            Expr::Let(var, value, body) => self.binding(*var, value, body),
            Expr::LetRec(bindings, body) => {
                let mut demand = self.expr(body);
                for (var, value) in bindings {
                    self.expr(value);
                    demand.forget(*var);
                }
                self.keep_shared(&mut demand);
                demand
            }
            Expr::Free(var, body) => {
                let mut demand = self.expr(body);
                demand.forget(*var);
                demand
            }
            Expr::Case(case) => self.case(case),
            Expr::Choice(left, right, _) => {
                let (left, right) = (self.expr(left), self.expr(right));
                self.sequence(Strictness::default(), Flags::CHOOSE, self.either(left, right))
            }
            Expr::Join(join) => {
                self.joins.remove(&join.label);
                let target = self.expr(&join.target);
                self.joins.insert(join.label, (&join.params, target));
                self.expr(&join.body)
            }
            Expr::Receive(vars, value, body) => {
                let (first, mut then) = (self.expr(value), self.expr(body));
                vars.iter().for_each(|&var| then.forget(var));
                self.sequence(
                    first,
                    vars.first().map_or(Flags::ALL, |&var| self.effects.source(var).effects.head),
                    then,
                )
            }
        }
    }

    fn binding(&mut self, var: Var, value: &'a Expr, body: &'a Expr) -> Strictness {
        let (first, mut then) = (self.expr(value), self.expr(body));
        let step = then.next.first().copied().filter(|step| step.var == var);
        let is_early = self.is_lazy(var) && !value.is_allocation() && (step.is_some() || self.is_strict(&then, var));
        let source = self.effects.source(var);
        then.forget(var);
        if !is_early {
            self.early.remove(&var);
            if source.is_costly {
                self.keep_shared(&mut then);
            }
            return then;
        }
        let rep = if step.is_none_or(|step| step.gives_value) { Rep::Evaluated } else { Rep::Any };
        self.early.insert(var, (self.host, rep));
        self.sequence(first, source.effects.head, then)
    }

    fn case(&mut self, case: &'a Case) -> Strictness {
        let mut then: Option<Strictness> = None;
        for (index, branch) in case.branches().enumerate() {
            let mut demand = self.expr(branch);
            case.alts.get(index).iter().flat_map(|alt| alt.pattern.vars()).for_each(|&var| demand.forget(var));
            demand.forget(case.binder);
            then = Some(match then {
                Some(earlier) => self.either(earlier, demand),
                None => demand,
            });
        }
        let mut then = then.unwrap_or(Strictness::dead_end(Flags::FAIL));
        if !self.program.is_exhaustive(case) {
            then = self.sequence(Strictness::default(), Flags::FAIL, then);
        }
        let crossed = self.effects.source(case.binder).effects.head;
        let first = match &case.scrutinee {
            Expr::Atom(atom) => {
                let mut first = self.evaluation(atom, !self.is_lazy(case.binder) && !case.flexible);
                if first.next.last().is_some_and(|step| step.gives_value) {
                    then.next.iter().for_each(|&step| first.add_step(step));
                }
                first
            }
            other => self.expr(other),
        };
        self.sequence(first, crossed, then)
    }
}
