//! Makes ordinary code of the code of an inner search. See Note [Searches that need no search].

use super::checks::{Mark, Tree};
use super::lists::{Lister, NO_MORE};
use super::sites::{Goal, Site};
use super::source::Source;
use super::traits::{Survey, Traits};
use crate::Var;
use crate::rename::Renamer;
use crate::{Alt, Atom, Builtin, Case, Expr, FunId, Function, Join, Label, Pattern, Place, Primitive, Program, Rep};
use rustc_hash::FxHashMap;

/// How a function tells of its first value.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Report {
    /// It gives the value, or fails.
    Value,
    /// It gives a list of the value, or `[]`.
    List,
}

/// A function that is made from those of a search.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Version {
    First(FunId, Report),
    /// The list of all values, in front of the list that is its last argument.
    All(FunId),
    /// Tells whether one of the rules applies.
    Applies(FunId),
    /// The first value of the rules, or of the default rule. It takes the arguments of both.
    FirstWithDefault(FunId, FunId, Report),
    /// All values of the same, outside any search of its own.
    Tree(FunId, FunId),
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Failure {
    Real,
    EmptyList,
    Jump(Label),
}

/// What becomes of a result.
#[derive(Clone, Copy)]
enum Results {
    Values,
    /// This and the next two take right sides.
    Applies,
    /// Runs one, with this failure or else with that of its rule.
    FirstValue(Option<Failure>),
    /// Runs one as it is, and then tries the other rules. Each jump passes on whether a rule has applied so far.
    AllValues {
        has_applied: Var,
    },
}

#[derive(Clone, Copy)]
struct Context {
    results: Results,
    report: Report,
    failure: Failure,
    has_alternatives: bool,
}

impl Context {
    fn of(report: Report) -> Context {
        let failure = if report == Report::Value { Failure::Real } else { Failure::EmptyList };
        Context { results: Results::Values, report, failure, has_alternatives: false }
    }

    fn fail(self, place: Place) -> Expr {
        match self.failure {
            Failure::Real => Expr::Fail(place),
            Failure::EmptyList => constant(Builtin::Nil),
            Failure::Jump(label) => Expr::Jump(label, self.passed_on()),
        }
    }

    fn passed_on(self) -> Vec<Atom> {
        match self.results {
            Results::AllValues { has_applied } => vec![Atom::Var(has_applied)],
            _ => Vec::new(),
        }
    }
}

pub(super) fn constant(constructor: Builtin) -> Expr {
    Expr::Atom(Atom::Con(constructor.into()))
}

pub(super) fn join(label: Label, target: Expr, body: Expr) -> Expr {
    Expr::Join(Box::new(Join { label, params: Vec::new(), target, body }))
}

pub(super) struct Converter<'c> {
    pub program: &'c mut Program,
    pub survey: &'c Survey<'c>,
    versions: FxHashMap<Version, FunId>,
    unwritten: Vec<(Version, FunId)>,
    /// Those of the tree that is being written.
    marks: Vec<(Var, Mark)>,
    pub trees: Vec<Tree>,
}

impl<'c> Converter<'c> {
    pub fn new(program: &'c mut Program, survey: &'c Survey<'c>) -> Self {
        let (unwritten, marks, trees) = (Vec::new(), Vec::new(), Vec::new());
        Converter { program, survey, versions: FxHashMap::default(), unwritten, marks, trees }
    }

    pub fn variable(&mut self, name: &str, rep: Rep) -> Var {
        self.program.variables.fresh(name.into(), rep)
    }

    pub fn switch(&mut self, scrutinee: Expr, alts: [(Builtin, Vec<Var>, Expr); 2], place: Place) -> Expr {
        let alts = alts.map(|(constructor, vars, body)| Alt { pattern: Pattern::Con(constructor.into(), vars), body });
        let binder = self.variable("t", Rep::Evaluated);
        Expr::Case(Box::new(Case { scrutinee, binder, flexible: false, alts: alts.into(), default: None, place }))
    }

    pub fn branch(&mut self, condition: Expr, yes: Expr, no: Expr, place: Place) -> Expr {
        self.switch(condition, [(Builtin::True, Vec::new(), yes), (Builtin::False, Vec::new(), no)], place)
    }

    /// Takes apart what [`Report::List`] gives.
    pub fn unpack(&mut self, list: Expr, value: Var, found: Expr, none: Expr, place: Place) -> Expr {
        let fields = vec![value, self.variable("t", Rep::Any)];
        self.switch(list, [(Builtin::Cons, fields, found), (Builtin::Nil, Vec::new(), none)], place)
    }

    pub fn call(&mut self, version: Version, arguments: Vec<Atom>, place: Place) -> Expr {
        let (original, suffix) = match version {
            Version::First(function, Report::Value) if !self.survey.summary(function).whole.has(Traits::DIFFERS) => {
                return Expr::Call(function, arguments, place);
            }
            Version::First(function, _) | Version::FirstWithDefault(function, ..) => (function, "first"),
            Version::All(function) => (function, "all"),
            Version::Applies(rules) => (rules, "applies"),
            Version::Tree(rules, _) => (rules, "tree"),
        };
        let function = *self.versions.entry(version).or_insert_with(|| {
            let Function { name, surroundings, place, .. } = &self.program[original];
            let (name, body) = (format!("{name}${suffix}"), Expr::Fail(*place));
            let id = self.program.add_function(Function::plain(&name, Vec::new(), body, *surroundings, *place));
            self.unwritten.push((version, id));
            id
        });
        Expr::Call(function, arguments, place)
    }

    /// Writes the versions that have been called.
    pub fn write_versions(&mut self) {
        while let Some((version, id)) = self.unwritten.pop() {
            self.write(version, id);
        }
    }

    fn write(&mut self, version: Version, id: FunId) {
        let (Version::First(original, _)
        | Version::All(original)
        | Version::Applies(original)
        | Version::FirstWithDefault(original, ..)
        | Version::Tree(original, _)) = version;
        let source = &self.survey.sources[&original];
        let (mut params, body) = (source.function.params.clone(), source.function.body.clone());
        let (own_count, place) = (params.len(), source.function.place);
        if let Version::FirstWithDefault(_, default, _) | Version::Tree(_, default) = version {
            let Program { functions, variables, .. } = &mut *self.program;
            params.extend(functions[default.index()].params.iter().map(|&it| variables.like(it, variables.rep(it))));
            functions[id.index()].surroundings =
                functions[id.index()].surroundings | functions[default.index()].surroundings;
        }
        let [own, for_default] = [&params[..own_count], &params[own_count..]]
            .map(|vars| Vec::from_iter(vars.iter().copied().map(Atom::Var)));
        let none = self.program.variables.fresh_label();
        let matching = |results, report| Context { results, failure: Failure::Jump(none), ..Context::of(report) };
        let mut body = match version {
            Version::First(_, report) if self.survey.summary(original).whole.has(Traits::BACKTRACKS) => {
                let (context, value) = (Context::of(report), self.variable("value", Rep::Any));
                let all = self.call(Version::All(original), [own, vec![NO_MORE]].concat(), place);
                let found = self.give(Expr::var(value), context, place);
                self.unpack(all, value, found, context.fail(place), place)
            }
            Version::First(_, report) => self.first(body, source, report),
            Version::All(_) => {
                let later = self.variable("later", Rep::Any);
                params.push(later);
                Lister::new(self, source).expr(body, &Atom::Var(later))
            }
            Version::Applies(_) => {
                let rules = self.expr(body, source, matching(Results::Applies, Report::Value));
                join(none, constant(Builtin::False), rules)
            }
            Version::FirstWithDefault(_, default, report) => {
                let (summary, context) = (self.survey.summary(original), Context::of(report));
                let mut otherwise = self.first_value(default, for_default, context, place);
                let tries_next_rule = summary.matching.has(Traits::CHOOSES) && summary.right_sides.has(Traits::FAILS);
                if tries_next_rule {
                    let applies = self.call(Version::Applies(original), own, place);
                    otherwise = self.branch(applies, context.fail(place), otherwise, place);
                }
                let results = Results::FirstValue(Some(context.failure).filter(|_| !tries_next_rule));
                join(none, otherwise, self.expr(body, source, matching(results, report)))
            }
            Version::Tree(_, default) if self.survey.only_refutes(original, self.program) => {
                let applies = self.call(Version::Applies(original), own, place);
                let tree = self.branch(applies, Expr::Fail(place), Expr::Call(default, for_default, place), place);
                params[..own_count].iter().fold(tree, |tree, &param| self.marked(Mark::skipped(), param, tree))
            }
            Version::Tree(_, default) => {
                let [at_first, at_last] = [(); 2].map(|()| self.variable("applied", Rep::Evaluated));
                let rules =
                    self.expr(body, source, matching(Results::AllValues { has_applied: at_first }, Report::Value));
                let mut target = Expr::Call(default, for_default, place);
                if self.marks.iter().any(|(_, mark)| matches!(mark, Mark::Overlap)) {
                    target = self.branch(Expr::var(at_last), Expr::Fail(place), target, place);
                }
                let body = Expr::Let(at_first, Box::new(constant(Builtin::False)), Box::new(rules));
                Expr::Join(Box::new(Join { label: none, params: vec![at_last], target, body }))
            }
        };
        let mut renamer = Renamer::new(None, &mut self.program.variables);
        params.iter_mut().for_each(|param| renamer.bind(param));
        renamer.expr(&mut body);
        let marks = self.marks.drain(..).map(|(alias, mark)| (renamer.renamed(alias), mark)).collect();
        if let Version::Tree(rules, default) = version {
            self.trees.push(Tree { function: id, rules, default, marks, general: None });
        }
        (self.program[id].params, self.program[id].body) = (params, body);
    }

    /// The values of all the rules that apply, by choice.
    pub fn all_rules(&mut self, rules: FunId, arguments: Vec<Atom>, place: Place) -> Expr {
        let right_side = self.variable("f", Rep::Evaluated);
        let run = Expr::Apply(Atom::Var(right_side), vec![super::sites::UNIT], place);
        Expr::force(right_side, Expr::Call(rules, arguments, place), run, place)
    }

    /// The code for a site that stands outside any converted search.
    pub fn outer_site(&mut self, site: Site, place: Place) -> Expr {
        match site {
            Site::Default(rules, default) => {
                let arguments = [rules.arguments(), default.arguments()].concat();
                self.call(Version::Tree(rules.function, default.function), arguments, place)
            }
            _ => self.site(site, Context::of(Report::Value), place),
        }
    }

    /// Keeps the search of a set function for the runs of an action that divide it among threads or shards.
    pub fn unless_divided(&mut self, code: Expr, search: Expr, place: Place) -> Expr {
        match self.program.entry.is_action {
            true => self.branch(Expr::Primitive(Primitive::IsDivided, Vec::new(), place), search, code, place),
            false => code,
        }
    }

    /// Whether a list is empty.
    pub fn is_empty(&mut self, list: Expr, place: Place) -> Expr {
        let first = self.variable("first", Rep::Any);
        self.unpack(list, first, constant(Builtin::False), constant(Builtin::True), place)
    }

    /// The first value of code that jumps nowhere outside itself.
    pub fn first(&mut self, expr: Expr, source: &Source, report: Report) -> Expr {
        self.expr(expr, source, Context::of(report))
    }

    /// The value of a `let` that runs inside the search.
    pub fn thunk(&mut self, var: Var, value: Expr, source: &Source) -> Expr {
        if value.is_allocation() || self.survey.is_harmless(var) {
            value
        } else {
            self.first(value, source, Report::Value)
        }
    }

    fn site(&mut self, site: Site, context: Context, place: Place) -> Expr {
        let (fails, value) = (self.survey.of_site(&site).has(Traits::FAILS), self.variable("value", Rep::Any));
        let settled = |this: &mut Self, result: Expr| {
            let settle = Expr::Call(this.survey.library.settle, vec![Atom::Var(value)], place);
            Expr::force(this.variable("t", Rep::Any), settle, this.give(result, context, place), place)
        };
        match site {
            Site::Default(rules, default) => {
                let arguments = [rules.arguments(), default.arguments()].concat();
                let version = |report| Version::FirstWithDefault(rules.function, default.function, report);
                self.last_call(version, arguments, fails, context, place)
            }
            Site::FirstValue(goal) if fails && context.failure != Failure::Real => {
                let list = self.call(Version::First(goal.function, Report::List), goal.arguments(), place);
                let found = settled(self, Expr::var(value));
                self.unpack(list, value, found, context.fail(place), place)
            }
            Site::FirstValue(goal) => {
                let first = self.call(Version::First(goal.function, Report::Value), goal.arguments(), place);
                Expr::force(value, first, settled(self, Expr::var(value)), place)
            }
            Site::AllValues(goal) => {
                let all = self.call(Version::All(goal.function), [goal.arguments(), vec![NO_MORE]].concat(), place);
                let normal_forms = Expr::Call(self.survey.library.normalize_each, vec![Atom::Var(value)], place);
                Expr::Let(value, Box::new(all), Box::new(self.give(normal_forms, context, place)))
            }
            Site::NoValue(goal) => {
                let list = self.call(Version::First(goal.function, Report::List), goal.arguments(), place);
                let (found, none) =
                    (settled(self, constant(Builtin::False)), self.give(constant(Builtin::True), context, place));
                self.unpack(list, value, found, none, place)
            }
        }
    }

    fn first_value(&mut self, function: FunId, arguments: Vec<Atom>, context: Context, place: Place) -> Expr {
        let fails = self.survey.summary(function).whole.has(Traits::FAILS);
        self.last_call(|report| Version::First(function, report), arguments, fails, context, place)
    }

    fn last_call(
        &mut self,
        version: impl Fn(Report) -> Version,
        arguments: Vec<Atom>,
        fails: bool,
        context: Context,
        place: Place,
    ) -> Expr {
        if !fails || context.failure == Failure::Real {
            let call = self.call(version(Report::Value), arguments, place);
            return self.give(call, context, place);
        }
        let list = self.call(version(Report::List), arguments, place);
        if context.failure == Failure::EmptyList {
            return list;
        }
        let value = self.variable("value", Rep::Any);
        let found = self.give(Expr::var(value), context, place);
        self.unpack(list, value, found, context.fail(place), place)
    }

    /// Reports a result whose evaluation has no failure of its own.
    fn give(&mut self, result: Expr, context: Context, place: Place) -> Expr {
        if context.report == Report::Value {
            return result;
        }
        let value = self.variable("value", Rep::Any);
        let list = Expr::Con(Builtin::Cons.into(), vec![Atom::Var(value), Atom::Con(Builtin::Nil.into())]);
        Expr::force(value, result, list, place)
    }

    fn right_side(&mut self, goal: Goal, context: Context, place: Place) -> Expr {
        match context.results {
            Results::AllValues { has_applied } => {
                let run = Expr::Call(goal.function, goal.arguments(), place);
                let (Failure::Jump(next), true) = (context.failure, context.has_alternatives) else { return run };
                let others = Expr::Jump(next, vec![Atom::Con(Builtin::True.into())]);
                self.marked(Mark::Overlap, has_applied, Expr::choice(run, others, place))
            }
            Results::FirstValue(failure) => {
                let context = Context { failure: failure.unwrap_or(context.failure), ..context };
                self.first_value(goal.function, goal.arguments(), context, place)
            }
            Results::Applies | Results::Values => constant(Builtin::True),
        }
    }

    fn case(&mut self, mut case: Box<Case>, source: &Source, context: Context) -> Expr {
        let (traits, place) = (self.survey.of_scrutinee(&case, source, self.program), case.place);
        let is_harmless = self.survey.is_harmless(case.binder);
        let operands = match context.results {
            Results::AllValues { .. } if !is_harmless => Mark::of_scrutinee(&case.scrutinee, context.has_alternatives),
            _ => Vec::new(),
        };
        case.flexible = false;
        case.branches_mut().for_each(|branch| *branch = self.expr(branch.take(), source, context));
        if context.failure != Failure::Real && !self.program.is_exhaustive(&case) {
            case.default = Some(context.fail(place));
        }
        let code = if traits.has(Traits::FAILS) && context.failure != Failure::Real {
            let value = self.variable("value", Rep::Any);
            let scrutinee = std::mem::replace(&mut case.scrutinee, Expr::var(value));
            let list = self.first(scrutinee, source, Report::List);
            self.unpack(list, value, Expr::Case(case), context.fail(place), place)
        } else {
            if !is_harmless {
                case.scrutinee = self.first(case.scrutinee.take(), source, Report::Value);
            }
            Expr::Case(case)
        };
        operands.into_iter().rfold(code, |code, (operand, mark)| self.marked(mark, operand, code))
    }

    fn marked(&mut self, mark: Mark, operand: Var, code: Expr) -> Expr {
        if self.program.variables.rep(operand) == Rep::Float {
            return code;
        }
        let alias = self.variable("t", Rep::Any);
        self.marks.push((alias, mark));
        Expr::Let(alias, Box::new(Expr::var(operand)), Box::new(code))
    }

    /// Converts the target of a join point, which also takes what the jumps pass on.
    fn join(&mut self, mut join: Join, source: &Source, mut context: Context) -> Expr {
        if let Results::AllValues { has_applied } = &mut context.results {
            *has_applied = self.variable("applied", Rep::Evaluated);
            join.params.push(*has_applied);
        }
        join.target = self.expr(join.target, source, context);
        Expr::Join(Box::new(join))
    }

    fn expr(&mut self, expr: Expr, source: &Source, context: Context) -> Expr {
        let place = source.function.place;
        match expr {
            Expr::Let(var, mut value, body) => {
                let runs_inside = match context.results {
                    Results::Values | Results::FirstValue(_) => true,
                    Results::Applies => source.matched.contains(&var),
                    Results::AllValues { .. } => false,
                };
                if runs_inside {
                    *value = self.thunk(var, *value, source);
                }
                Expr::Let(var, value, Box::new(self.expr(*body, source, context)))
            }
            Expr::Case(case) => self.case(case, source, context),
            Expr::Choice(first, second, _) => {
                let next = self.program.variables.fresh_label();
                let before = Context { failure: Failure::Jump(next), has_alternatives: true, ..context };
                let body = self.expr(*first, source, before);
                self.join(Join { label: next, params: Vec::new(), target: *second, body }, source, context)
            }
            Expr::Join(mut join) => {
                join.body = self.expr(join.body.take(), source, context);
                self.join(*join, source, context)
            }
            Expr::Fail(place) => context.fail(place),
            Expr::Jump(label, arguments) => Expr::Jump(label, [arguments, context.passed_on()].concat()),
            Expr::Primitive(Primitive::Raise, ..) => expr,
            _ if !matches!(context.results, Results::Values) => {
                let goal = Goal::of(&expr, self.program).expect("the survey has found only right sides here");
                self.right_side(goal, context, place)
            }
            Expr::Call(.., place) if let Some(site) = source.goals.site(&expr, self.survey.library, self.program) => {
                self.site(site, context, place)
            }
            Expr::Call(callee, operands, place) if let Some(agree) = self.survey.library.test_for(callee) => {
                let holds = self.give(constant(Builtin::True), context, place);
                self.branch(Expr::Call(agree, operands, place), holds, context.fail(place), place)
            }
            Expr::Call(callee, arguments, place) => self.first_value(callee, arguments, context, place),
            _ => self.give(expr, context, place),
        }
    }
}
