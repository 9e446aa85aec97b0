//! Finds what a function does of its own accord in an inner search, where its arguments are evaluated outside.
//!
//! # Note [Searches that need no search]
//! An inner search that is asked for its first value can be ordinary code. Its cases wait for a variable, since that is
//! from outside. Its choice is a join point for the second alternative, and its failure a jump there. Where a failure may
//! have to go back into a call, or all values are asked for, the code makes a lazy list. Neither can express a thunk that
//! chooses, or a thunk that fails where there is a choice to go back to. Free variables are left out too, and so are
//! function values, whose code is unknown.

use super::sites::{Goal, Library, Site};
use super::source::Source;
use crate::effects::{Effects, Flags};
use crate::ir::bit_set;
use crate::{Case, Effect, Expr, FunId, Label, Primitive, Program, Rep, Returns, Var};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Traits(u8);

bit_set!(Traits);

impl Traits {
    pub const NONE: Traits = Traits(0);
    /// It may have no head normal form.
    pub const FAILS: Traits = Traits(1);
    /// It makes a thunk that may fail.
    pub const FAILS_LATE: Traits = Traits(2);
    pub const CHOOSES: Traits = Traits(4);
    /// Its code for use in a search is not the code that it has.
    pub const DIFFERS: Traits = Traits(8);
    /// A failure may go back to a choice that no jump can reach.
    pub const BACKTRACKS: Traits = Traits(16);
    /// Only its first value can be found with no search.
    pub const HAS_NO_LIST: Traits = Traits(32);
    pub const NEEDS_SEARCH: Traits = Traits(64);

    fn only_if(self, condition: bool) -> Traits {
        if condition { self } else { Traits::NONE }
    }

    /// Whether ordinary code can find the first value, or else fail.
    pub fn has_direct_value(self) -> bool {
        !(self.has(Traits::NEEDS_SEARCH) || (self.has(Traits::FAILS_LATE) && self.has(Traits::CHOOSES)))
    }

    /// Whether ordinary code can tell if there is a value.
    pub fn is_decidable(self) -> bool {
        !self.has(Traits::NEEDS_SEARCH | Traits::FAILS_LATE)
    }

    /// Whether it can make the list of all values.
    fn is_listable(self) -> bool {
        self.is_decidable() && !self.has(Traits::HAS_NO_LIST)
    }

    fn delayed(self) -> Traits {
        let late = Traits::FAILS_LATE.only_if(self.has(Traits::FAILS));
        self.without(Traits::FAILS) | late | Traits::NEEDS_SEARCH.only_if(self.has(Traits::CHOOSES))
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Summary {
    pub whole: Traits,
    /// For the rules of a function with a default rule: finding one that applies, and running its right side.
    pub matching: Traits,
    pub right_sides: Traits,
}

/// What is known of all the functions that a goal can reach.
pub(super) struct Survey<'s> {
    pub library: &'s Library,
    pub effects: &'s Effects,
    pub sources: FxHashMap<FunId, Source>,
    summaries: FxHashMap<FunId, Summary>,
}

impl<'s> Survey<'s> {
    pub fn new(program: &mut Program, library: &'s Library, effects: &'s Effects, mut pending: Vec<FunId>) -> Self {
        let mut sources = FxHashMap::default();
        while let Some(id) = pending.pop() {
            sources.entry(id).or_insert_with(|| {
                program[id].body.for_each_function(|callee| pending.push(callee));
                Source::new(id, program, library)
            });
        }
        let mut survey = Survey { library, effects, sources, summaries: FxHashMap::default() };
        for group in &effects.graph().groups {
            effects.graph().solve_group(group, |id| survey.update(id, program));
        }
        survey
    }

    pub fn summary(&self, function: FunId) -> Summary {
        self.summaries.get(&function).copied().unwrap_or_default()
    }

    /// Tells whether the summary has grown.
    fn update(&mut self, id: FunId, program: &Program) -> bool {
        let Some(source) = self.sources.get(&id) else { return false };
        let (function, before) = (&source.function, self.summary(id));
        let mut walk = Walk::new(self, source, program);
        let mut whole = walk.expr(&function.body, false);
        if function.params.is_empty() && !whole.has(Traits::CHOOSES) {
            // A copy of a constant would compute it again.
            whole = whole.delayed().without(Traits::DIFFERS);
        }
        whole |= Traits::NEEDS_SEARCH.only_if(!matches!(function.returns, Returns::One(Rep::Any | Rep::Evaluated)));
        whole |= Traits::NEEDS_SEARCH.only_if(whole.has(Traits::BACKTRACKS) && !whole.is_listable());
        let matching = walk.expr(&function.body, true);
        let after = Summary {
            whole: before.whole | whole,
            matching: before.matching | matching | Traits::NEEDS_SEARCH.only_if(matching.has(Traits::BACKTRACKS)),
            right_sides: before.right_sides | walk.right_sides,
        };
        self.summaries.insert(id, after);
        after != before
    }

    /// Whether the value of a `let`, or the scrutinee of a case, does the same inside a search as outside.
    pub fn is_harmless(&self, var: Var) -> bool {
        !self.effects.source(var).effects.all().has(Flags::LOGICAL | Flags::FAIL | Flags::IO)
    }

    /// Whether overlapping rules have only `failed` on their right sides, and nothing of their own to show on the way.
    pub fn only_refutes(&self, rules: FunId, program: &Program) -> bool {
        let mut all_fail = true;
        self.sources[&rules].function.body.for_each_tail(&mut |tail| {
            all_fail &= Goal::of(tail, program)
                .is_none_or(|goal| matches!(self.sources[&goal.function].function.body, Expr::Fail(_)));
        });
        let is_silent = !self.effects.summary(rules).effects.head.own().has(Flags::RAISE | Flags::IO);
        all_fail && is_silent && self.summary(rules).matching.has(Traits::CHOOSES)
    }

    pub fn of_scrutinee(&self, case: &Case, source: &Source, program: &Program) -> Traits {
        Walk::new(self, source, program).scrutinee(case)
    }

    /// For code that jumps nowhere outside itself.
    pub fn of_expr(&self, expr: &Expr, source: &Source, program: &Program) -> Traits {
        Walk::new(self, source, program).expr(expr, false)
    }

    /// A function does its own backtracking.
    fn of_call(&self, function: FunId) -> Traits {
        self.summary(function).whole.without(Traits::BACKTRACKS)
    }

    pub fn of_site(&self, site: &Site) -> Traits {
        let whole = |goal: &Goal| self.of_call(goal.function);
        Traits::DIFFERS
            | match site {
                Site::Default(rules, default) => {
                    let Summary { matching, right_sides, .. } = self.summary(rules.function);
                    let unreached = Traits::FAILS.only_if(!matching.has(Traits::FAILS));
                    let undecidable = Traits::NEEDS_SEARCH.only_if(!matching.is_decidable());
                    let all = matching.without(Traits::FAILS) | right_sides | whole(default).without(unreached);
                    all | undecidable | Traits::HAS_NO_LIST.only_if(all.has(Traits::CHOOSES))
                }
                Site::FirstValue(goal) if whole(goal).has_direct_value() => {
                    whole(goal).without(Traits::CHOOSES | Traits::HAS_NO_LIST)
                }
                Site::NoValue(goal) if whole(goal).is_decidable() => Traits::NONE,
                Site::AllValues(goal) if whole(goal).is_listable() => Traits::NONE,
                Site::FirstValue(_) | Site::NoValue(_) | Site::AllValues(_) => Traits::NEEDS_SEARCH,
            }
    }
}

struct Walk<'w> {
    survey: &'w Survey<'w>,
    source: &'w Source,
    program: &'w Program,
    /// How many choices have alternatives left here.
    open_choices: usize,
    /// The same for each join point, and whether its target may fail.
    labels: FxHashMap<Label, (usize, bool)>,
    right_sides: Traits,
}

impl<'w> Walk<'w> {
    fn new(survey: &'w Survey<'w>, source: &'w Source, program: &'w Program) -> Self {
        Walk { survey, source, program, open_choices: 0, labels: FxHashMap::default(), right_sides: Traits::NONE }
    }

    fn scrutinee(&mut self, case: &Case) -> Traits {
        if self.survey.is_harmless(case.binder) { Traits::NONE } else { self.expr(&case.scrutinee, false) }
    }

    fn thunk(&mut self, var: Var, value: &Expr) -> Traits {
        let is_only_goal = matches!(value, Expr::Partial(..)) && !self.source.used.contains(&var);
        if is_only_goal || self.survey.is_harmless(var) { Traits::NONE } else { self.expr(value, false).delayed() }
    }

    fn case(&mut self, case: &Case, is_matching: bool) -> Traits {
        let scrutinee = self.scrutinee(case);
        let mut rest = Traits::FAILS.only_if(!self.program.is_exhaustive(case));
        case.branches().for_each(|branch| rest |= self.expr(branch, is_matching));
        let may_come_back = scrutinee.has(Traits::CHOOSES) && (rest.has(Traits::FAILS) || is_matching);
        let is_raw =
            self.program.variables.rep(case.binder) == Rep::Float && scrutinee.has(Traits::FAILS | Traits::CHOOSES);
        let may_narrow = case.flexible && self.survey.effects.possible().has(Flags::LOGIC);
        scrutinee
            | rest
            | Traits::BACKTRACKS.only_if(may_come_back)
            | Traits::NEEDS_SEARCH.only_if(is_raw)
            | Traits::DIFFERS.only_if(may_narrow)
    }

    /// `is_matching` says that the results are right sides.
    fn expr(&mut self, mut expr: &Expr, is_matching: bool) -> Traits {
        let mut thunks = Traits::NONE;
        while let Expr::Let(var, value, body) = expr {
            let thunk = self.thunk(*var, value);
            *(if is_matching && !self.source.matched.contains(var) { &mut self.right_sides } else { &mut thunks }) |=
                thunk;
            expr = body;
        }
        thunks | self.after_thunks(expr, is_matching)
    }

    fn after_thunks(&mut self, expr: &Expr, is_matching: bool) -> Traits {
        match expr {
            Expr::Case(case) => self.case(case, is_matching),
            Expr::Choice(first, second, _) => {
                self.open_choices += 1;
                let first = self.expr(first, is_matching);
                self.open_choices -= 1;
                let second = self.expr(second, is_matching);
                let both_fail = first.has(Traits::FAILS) && second.has(Traits::FAILS);
                (first | second).without(Traits::FAILS.only_if(!both_fail)) | Traits::CHOOSES | Traits::DIFFERS
            }
            Expr::Join(join) => {
                self.labels.insert(join.label, (self.open_choices, true));
                let target = self.expr(&join.target, is_matching);
                self.labels.insert(join.label, (self.open_choices, target.has(Traits::FAILS)));
                let is_raw = join.params.iter().any(|&param| self.program.variables.rep(param) == Rep::Float);
                target.without(Traits::FAILS) | Traits::HAS_NO_LIST.only_if(is_raw) | self.expr(&join.body, is_matching)
            }
            Expr::Jump(label, _) => {
                let (open_choices, fails) = self.labels[label];
                let loses_alternative = open_choices != self.open_choices && (fails || is_matching);
                Traits::FAILS.only_if(fails) | Traits::BACKTRACKS.only_if(loses_alternative)
            }
            Expr::Fail(_) => Traits::FAILS,
            Expr::Primitive(Primitive::Raise, ..) => Traits::NONE,
            _ if is_matching => {
                let Some(right_side) = Goal::of(expr, self.program) else { return Traits::NEEDS_SEARCH };
                self.right_sides |= self.survey.of_call(right_side.function);
                Traits::NONE
            }
            Expr::Atom(_) | Expr::Con(..) | Expr::Primitive(Primitive::IsUnbound, ..) => Traits::NONE,
            Expr::Primitive(primitive, ..) => Traits::NEEDS_SEARCH.only_if(!matches!(
                primitive.effect(),
                Effect::Cheap | Effect::Pure | Effect::Scans | Effect::Raises | Effect::Selects
            )),
            Expr::Call(callee, ..) => match self.source.goals.site(expr, self.survey.library, self.program) {
                Some(site) => self.survey.of_site(&site),
                None if self.survey.library.test_for(*callee).is_some() => Traits::FAILS | Traits::DIFFERS,
                None => self.survey.of_call(*callee),
            },
            _ => Traits::NEEDS_SEARCH,
        }
    }
}
