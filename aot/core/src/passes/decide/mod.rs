//! Decides default rules, `DET` and small set functions with no inner search.
//!
//! The front end writes each as a call of the library on local functions. Those calls are held back from the simplifier
//! until it has specialized the local functions and inlined their guards. Then this pass replaces the calls that it can.

mod checks;
mod convert;
mod earlier;
mod lists;
mod sites;
mod source;
mod traits;

use crate::effects::Effects;
use crate::engine::{Engine, Options, Pass, Rule};
use crate::workspace::Workspace;
use crate::{Expr, FunId, Program, Role, Var};
use convert::Converter;
use rustc_hash::{FxHashMap, FxHashSet};
use sites::{Goals, Library, Site, drop_unused_goals};
use traits::{Survey, Traits};

/// Before: `withDefault(\(_) -> fcase x of { A -> \(_) -> e }, \(_) -> d)`
/// After:  `case x of { A -> e; _ -> d }`
///
/// See Note [Calm arguments] for when the choice must stay, and Note [Searches that need no search] for the search.
const DEFAULT_RULE: Rule = Rule(Pass::Decide, "default-rule");

/// Before: `onlyFirstValue(\(_) -> choice (fcase x of { A -> e }) or d)`
/// After:  `force v = (case x of { A -> e; _ -> d }) in force _ = settle(v) in v`
///
/// Not if `e` is `let y = coin() in S(y)`, whose choice would be left for the caller to make.
const FIRST_VALUE: Rule = Rule(Pass::Decide, "first-value");

/// Before: `case searchAll(0, \(_) -> fcase x of { A -> B }) of { [] -> a; _ -> b }`
/// After:  `case x of { A -> b; _ -> a }`
///
/// Not for `let y = fail in S(y)`, which has a head but no value.
const NO_VALUE: Rule = Rule(Pass::Decide, "no-value");

/// Before: `searchAll(0, \(_) -> choice A or B)`
/// After:  `let later = B : [] in normalizeEach(A : later)`
///
/// Not for `let y = coin() in S(y)`, which has one head and two values.
const ALL_VALUES: Rule = Rule(Pass::Decide, "all-values");

/// After so many analyses, every tree gets the general form too, so that the time stays linear.
const MOST_ANALYSES: usize = 4;

/// Keeps the simplifier from the calls that [`decide`] looks for.
pub fn hold_back(work: &mut Workspace) {
    if work.engine.is_enabled(Pass::Decide) {
        Library::hold_back(work.program);
    }
}

pub fn has_held_back(program: &Program) -> bool {
    program.functions.iter().any(|function| function.role == Role::HeldBack)
}

pub fn decide(work: &mut Workspace) {
    if let Some(library) = Library::find(work.program) {
        work.analyze();
        let goals = goals_of_searches(work, &library);
        let survey = Survey::new(work.program, &library, &work.effects, goals);
        let mut converter = Converter::new(work.program, &survey);
        let changed =
            Decider { converter: &mut converter, engine: &mut work.engine, reached: FxHashSet::default() }.run();
        changed.into_iter().for_each(|function| work.changed(function));
    }
    for function in work.program.functions.iter_mut().filter(|function| function.role == Role::HeldBack) {
        function.role = Role::Plain { dictionaries: 0 };
    }
}

fn goals_of_searches(work: &Workspace, library: &Library) -> Vec<FunId> {
    let mut found = Vec::new();
    for (id, outline) in work.outlines.iter() {
        if outline.calls.iter().any(|&callee| library.starts_search(callee)) {
            let goals = Goals::of(&work.program[id].body, work.program);
            work.program[id].body.walk(&mut |expr| {
                if let Expr::Call(callee, operands, _) = expr
                    && library.starts_search(*callee)
                {
                    found.extend(operands.iter().filter_map(|atom| Some(goals.goal(atom, work.program)?.function)));
                }
            });
        }
    }
    found
}

struct Decider<'d, 'c> {
    converter: &'d mut Converter<'c>,
    engine: &'d mut Engine,
    reached: FxHashSet<FunId>,
}

impl Decider<'_, '_> {
    /// Gives the functions that may have changed.
    fn run(mut self) -> Vec<FunId> {
        let (mut trees, mut effects) = (Vec::new(), Effects::default());
        let mut pending = vec![self.converter.program.entry.function];
        for analyses in 0.. {
            while let Some(function) = pending.pop() {
                if self.reached.insert(function) {
                    self.rewrite_sites(function);
                    self.converter.write_versions();
                    self.converter.program[function].body.for_each_function(|callee| pending.push(callee));
                }
            }
            trees.append(&mut self.converter.trees);
            let is_given_up = analyses >= MOST_ANALYSES && trees.iter().any(|tree| tree.general.is_none());
            if !is_given_up && trees.iter().any(|tree| !tree.marks.is_empty()) {
                effects = effects_of(self.converter.program, self.converter.survey.effects);
            }
            for tree in &mut trees {
                if tree.lacks_general_form(&effects) || (is_given_up && tree.general.is_none()) {
                    tree.add_general_form(self.converter);
                    self.converter.program[tree.function].body.for_each_function(|callee| pending.push(callee));
                }
            }
            self.converter.write_versions();
            if pending.is_empty() {
                break;
            }
        }
        trees.iter().for_each(|tree| tree.resolve_marks(&effects, self.converter));
        self.converter.program.function_ids().filter(|id| self.reached.contains(id)).collect()
    }

    fn may_rewrite(&mut self, site: &Site) -> bool {
        let survey = self.converter.survey;
        let (rule, is_possible) = match site {
            Site::Default(..) if !self.engine.is_enabled(Pass::Prune) => return false,
            Site::Default(rules, _) => (DEFAULT_RULE, survey.summary(rules.function).matching.is_decidable()),
            Site::FirstValue(_) => (FIRST_VALUE, !survey.of_site(site).has(Traits::NEEDS_SEARCH)),
            Site::NoValue(_) => (NO_VALUE, !survey.of_site(site).has(Traits::NEEDS_SEARCH)),
            Site::AllValues(_) => (ALL_VALUES, !survey.of_site(site).has(Traits::NEEDS_SEARCH)),
        };
        is_possible && self.engine.fire(rule)
    }

    fn rewrite_sites(&mut self, function: FunId) {
        let mut body = self.converter.program[function].body.take();
        let (goals, uses) = (Goals::of(&body, self.converter.program), body.count_uses());
        self.engine.subject = self.converter.program[function].name.clone();
        self.sites_in(&mut body, &goals, &uses);
        drop_unused_goals(&mut body);
        self.converter.program[function].body = body;
    }

    fn sites_in(&mut self, expr: &mut Expr, goals: &Goals, uses: &FxHashMap<Var, usize>) {
        let library = self.converter.survey.library;
        if let Expr::Case(case) = expr
            && let Some(atom) = library.goal_of_emptiness_test(case, uses).cloned()
            && let Some(site) = goals.goal(&atom, self.converter.program).map(Site::NoValue)
            && self.may_rewrite(&site)
        {
            let search = self.converter.is_empty(case.scrutinee.take(), case.place);
            library.ask_for_no_value(case, atom);
            let test = self.converter.outer_site(site, case.place);
            case.scrutinee = self.converter.unless_divided(test, search, case.place);
            case.branches_mut().for_each(|branch| self.sites_in(branch, goals, uses));
        } else if let Expr::Call(.., place) = *expr
            && let Some(site) = goals.site(expr, library, self.converter.program)
            && self.may_rewrite(&site)
        {
            let is_set = matches!(site, Site::AllValues(_));
            let code = self.converter.outer_site(site, place);
            *expr = if is_set { self.converter.unless_divided(code, expr.take(), place) } else { code };
        } else {
            expr.for_each_child_mut(|child| self.sites_in(child, goals, uses));
        }
    }
}

/// The effects of what the entry now reaches. The other functions must stay, since a general form may call them.
fn effects_of(program: &Program, before: &Effects) -> Effects {
    let mut copy = program.clone();
    earlier::force_first_choices(&mut copy, before);
    copy.functions.iter_mut().for_each(|function| function.role = Role::Plain { dictionaries: 0 });
    let mut work = Workspace::new(&mut copy, Engine::new(&Options::default()));
    work.shake();
    work.analyze();
    work.effects
}
