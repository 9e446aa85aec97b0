//! Runs the two passes of the analysis, over only the functions that have changed and those that this bears on.
//!
//! A summary is found afresh. The tables of parameters and fields only grow until they are forgotten, which is sound
//! because no rewrite gives a parameter or a field a value that it did not get before.

use super::infer::{Inference, Mode};
use super::{Bodies, Effects, ExprEffects, Flags, ValueEffects, adoption, descents};
use crate::outline::{Outlines, Revision};
use crate::{Builtin, ConId, Effect, FunId, Primitive, Program};

/// After this many sweeps, fields and unknown calls are taken to hold anything, so that the time stays linear.
const MOST_SWEEPS: usize = 16;

/// What to do about the functions that only the simplifier has changed, whose facts still hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    /// Analyse them again, since they may have lost effects.
    Best,
    Sound,
}

/// The functions whose variables and whose contributions to the tables must be found again.
struct Stale(Vec<bool>);

impl Stale {
    /// Tells whether that is news.
    fn add(&mut self, function: FunId) -> bool {
        !std::mem::replace(&mut self.0[function.index()], true)
    }

    fn has(&self, function: FunId) -> bool {
        self.0[function.index()]
    }

    fn take(&mut self, function: FunId) -> bool {
        std::mem::take(&mut self.0[function.index()])
    }
}

impl Effects {
    /// Finds out only whether thunks are pinned, for a round that runs with no effects.
    pub fn survey_adoption(&mut self, program: &Program, outlines: &Outlines) {
        self.may_adopt_thunk =
            self.may_adopt_thunk && outlines.any_has(Primitive::Adopt) && adoption::may_adopt_thunk(program);
    }

    /// See Note [Two passes over the program]. No variable may be bound in two functions.
    pub fn update(&mut self, program: &Program, outlines: &mut Outlines, precision: Precision) {
        self.graph = outlines.graph();
        self.possible = possible_effects(outlines);
        self.has_inner_searches = outlines.any_has(Primitive::NewSearch);
        if self.summaries.is_empty() {
            self.survey_adoption(program, outlines);
            self.start_tables(program, outlines);
        }
        let mut stale = self.take_in_changes(program, outlines, precision);
        self.update_summaries(program, &mut stale);
        let kept = self.kept;
        self.update_tables(program, outlines, &mut stale);
        // The summaries have relied on what references hold.
        if self.kept != kept {
            self.forget();
            self.update(program, outlines, precision);
        }
    }

    fn start_tables(&mut self, program: &Program, outlines: &Outlines) {
        let plain = ValueEffects { head: Flags::NONE, deep: Flags::STRUCTURE };
        self.fields = program.constructors.iter().map(|con| vec![plain; con.fields.len()]).collect();
        // The machine applies the hook of a constraint to whatever a variable is bound to.
        let has_hook = outlines.any_has(Primitive::ConstrainIntegers)
            || outlines.any_has(Primitive::ConstrainReals)
            || outlines.any_has(Primitive::StartLabelling);
        self.applied = if has_hook { ValueEffects::ANYTHING } else { plain };
        if outlines.any_has(Primitive::ReadRef) || outlines.any_has(Primitive::GetValue) {
            self.fields[ConId::from(Builtin::Done).index()].fill(ValueEffects::ANYTHING);
        }
        let builds = |effect: Effect| matches!(effect, Effect::Builds | Effect::Imports | Effect::ReadsGlobal);
        let mut primitives = outlines.iter().flat_map(|(_, outline)| &outline.primitives);
        let has_unlisted = primitives.any(|primitive| builds(primitive.effect()));
        self.unbound = if has_unlisted { ValueEffects::ANYTHING } else { ValueEffects::UNKNOWN };
    }

    /// Takes note that the facts hold for the present body of each function, as they do after a round of simplification.
    pub fn cover(&mut self, outlines: &Outlines) {
        if !self.summaries.is_empty() {
            self.bodies.resize(outlines.iter().count(), Bodies::default());
            self.bodies.iter_mut().zip(0..).for_each(|(bodies, id)| bodies.covered = outlines.revision(FunId(id)));
        }
    }

    fn take_in_changes(&mut self, program: &Program, outlines: &Outlines, precision: Precision) -> Stale {
        let count = program.functions.len();
        self.bodies.resize(count, Bodies::default());
        self.summaries.resize(count, None);
        self.params.resize(count, Vec::new());
        let mut stale = Stale(vec![false; count]);
        for function in program.function_ids() {
            let (revision, Bodies { analysed, covered }) = (outlines.revision(function), self.bodies[function.index()]);
            if revision == if precision == Precision::Best { analysed } else { covered } {
                continue;
            }
            self.bodies[function.index()] = Bodies { analysed: revision, covered: revision };
            stale.add(function);
            let arity = program[function].params.len();
            if analysed == Revision::default() || self.params[function.index()].len() != arity {
                self.params[function.index()] = vec![ValueEffects::default(); arity];
                for &caller in self.graph.callers(function) {
                    stale.add(caller);
                }
            }
        }
        stale
    }

    fn update_summaries(&mut self, program: &Program, stale: &mut Stale) {
        let graph = self.graph.clone();
        let mut before = Vec::new();
        for group in &graph.groups {
            if !group.iter().any(|&function| stale.has(function)) {
                continue;
            }
            self.find_ending(program, group);
            let bottom = ExprEffects::default();
            before.extend(group.iter().map(|function| self.summaries[function.index()].replace(bottom)));
            graph.solve_group(group, |function| self.summarize(program, function));
            for (&function, before) in group.iter().zip(before.drain(..)) {
                stale.add(function);
                if before != self.summaries[function.index()] {
                    for &caller in graph.callers(function) {
                        stale.add(caller);
                    }
                }
            }
        }
    }

    /// Only a handler gains from knowing. In a search, long work had better wait for the tests that may fail before it.
    fn find_ending(&mut self, program: &Program, group: &[FunId]) {
        if !self.possible.has(Flags::HANDLES) || self.possible.has(Flags::LOGICAL) {
            return;
        }
        for &function in group.iter().filter(|&&function| self.graph.is_cyclic(function)) {
            match descents(&program[function], function).is_empty() {
                true => self.ending.remove(&function),
                false => self.ending.insert(function),
            };
        }
    }

    /// Tells whether the summary has grown.
    pub(super) fn summarize(&mut self, program: &Program, function: FunId) -> bool {
        let before = self.summary(function);
        let after = before.or(Inference::new(self, program, function, Mode::Summarize).run());
        self.summaries[function.index()] = Some(after);
        after != before
    }

    /// Visits callers first. A function is visited again if a table that it reads has grown since its last visit.
    fn update_tables(&mut self, program: &Program, outlines: &Outlines, stale: &mut Stale) {
        let (mut visits, mut visited_at) = (0_usize, vec![0; program.functions.len()]);
        let (mut field_grew_at, mut applied_grew_at) = (vec![0; self.fields.len()], 0);
        for sweep in 0.. {
            let mut pending: Vec<FunId> = self.graph.groups.iter().flatten().copied().collect();
            while let Some(function) = pending.pop() {
                if !stale.take(function) {
                    continue;
                }
                visited_at[function.index()] = visits;
                visits += 1;
                let mut inference = Inference::new(self, program, function, Mode::Collect);
                inference.run();
                inference.changed_constructors.iter().for_each(|con| field_grew_at[con.index()] = visits);
                if inference.has_changed_applied {
                    applied_grew_at = visits;
                }
                pending.extend(inference.changed_callees.into_iter().filter(|&callee| stale.add(callee)));
            }
            if sweep == MOST_SWEEPS {
                self.fields.iter_mut().flatten().for_each(|field| *field = ValueEffects::ANYTHING);
                self.applied = ValueEffects::ANYTHING;
                stale.0.fill(true);
            }
            for (function, outline) in outlines.iter() {
                let is_news = |grew_at: usize| grew_at > visited_at[function.index()];
                if (outline.has_closure && is_news(applied_grew_at))
                    || outline.matched.iter().any(|con| is_news(field_grew_at[con.index()]))
                {
                    stale.add(function);
                }
            }
            if !stale.0.contains(&true) {
                break;
            }
        }
    }
}

fn possible_effects(outlines: &Outlines) -> Flags {
    let mut possible = Flags::ALL.without(Flags::LOGICAL | Flags::HANDLES | Flags::KEEPS);
    for (_, outline) in outlines.iter() {
        if outline.has_choice {
            possible |= Flags::CHOOSE;
        }
        if outline.has_free {
            possible |= Flags::LOGICAL;
        }
        for primitive in &outline.primitives {
            possible |= match primitive.effect() {
                Effect::Catches => Flags::HANDLES,
                Effect::Keeps => Flags::KEEPS,
                Effect::Searches => Flags::CHOOSE,
                Effect::Imports | Effect::Builds | Effect::Constrains => Flags::LOGICAL,
                _ => Flags::NONE,
            };
        }
    }
    possible
}
