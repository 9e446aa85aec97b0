//! The order of the passes.

use crate::engine::{Engine, Options, Pass};
use crate::outline::Outline;
use crate::passes::{
    arity, base_cases, bundle, constant_data, constants, decide, demand, duplicates, indexing, invariants, lift, loops,
    patterns, relations, representations, separate, shared_lists, sharing, streams, sums, trees, unbox, unroll,
};
use crate::simplify::{Memory, Round, Stage};
use crate::workspace::Workspace;
use crate::{Program, Role};

/// A group of passes is repeated while it finds something to do, but no more often than this.
const MOST_ROUNDS: usize = 2;

struct Pipeline<'p> {
    work: Workspace<'p>,
    memory: Memory,
    /// No pass runs after the one that makes or refuses the rewrite with this number.
    last_rewrite: Option<u64>,
}

/// Makes the program faster, and keeps its answers, their order and its output. Gives the engine for the next stage.
pub fn optimize(program: &mut Program, options: &Options) -> Engine {
    optimize_until(program, Engine::new(options), None)
}

/// The same, but it may stop after the pass that makes or refuses one rewrite. The program is then only fit to be read.
pub fn optimize_until(program: &mut Program, engine: Engine, last_rewrite: Option<u64>) -> Engine {
    let level = engine.level;
    let mut pipeline = Pipeline { memory: Memory::default(), work: Workspace::new(program, engine), last_rewrite };
    if level > 0 {
        trees::keep_shape(&mut pipeline.work);
        decide::hold_back(&mut pipeline.work);
        pipeline.work.compact();
        pipeline.memory = Memory::new(&pipeline.work.outlines);
        pipeline.pass("bundle", bundle::bundle);
        pipeline.pass("lift", lift::lift);
        if level == 1 { pipeline.optimize_locally() } else { pipeline.optimize_fully() }
    }
    pipeline.pass("bundle", bundle::bundle);
    if !pipeline.has_stopped() {
        pipeline.work.drop_functions();
    }
    pipeline.work.engine
}

impl Pipeline<'_> {
    fn optimize_locally(&mut self) {
        self.forget_roles();
        self.simplify(Stage::Cleanup);
        self.start_afresh();
        self.pass("sharing", sharing::share_calls);
        self.simplify(Stage::Last);
    }

    fn optimize_fully(&mut self) {
        self.pass("patterns", patterns::compile_patterns);
        relations::keep_calls(&mut self.work);
        self.simplify(Stage::Dictionaries);
        self.start_afresh();
        self.pass("lists", shared_lists::share_lists);
        self.simplify(Stage::Functions);
        if decide::has_held_back(self.work.program) {
            self.start_afresh();
            self.pass("decide", decide::decide);
            self.pass("lift", lift::lift);
            relations::keep_calls(&mut self.work);
            self.start_afresh();
            self.simplify(Stage::Functions);
        }
        if self.pass("goals", relations::move_goals) | self.pass("truth", relations::require_truth) {
            self.simplify(Stage::Functions);
        }
        self.pass("unification", relations::compile_unifications);
        self.pass("arity", arity::raise_arities);
        self.pass("lift", lift::lift);
        self.start_afresh();
        // The code that has turned out to be quiet catches up, so that fusion meets it as in a program with no choice.
        if self.pass("separate", separate::separate) {
            self.simplify(Stage::Functions);
        }
        // A comprehension shows that it ends with `[]` only now.
        self.pass("constants", constants::propagate_constants);
        self.simplify(Stage::Fusion);
        self.forget_roles();
        if self.pass("known lists", unroll::unroll_known_lists) {
            self.simplify(Stage::Cleanup);
        }
        self.pass("streams", streams::find_endless_lists);
        self.pass("constants", constants::propagate_constants);
        self.pass("duplicates", duplicates::merge_duplicates);
        for _ in 0..MOST_ROUNDS {
            let is_stricter = self.pass("strictness", demand::evaluate_early);
            self.pass("representations", representations::tighten_representations);
            self.simplify(Stage::Cleanup);
            if self.pass("unbox", unbox::unbox) {
                self.simplify(Stage::Cleanup);
            } else if !is_stricter {
                break;
            }
        }
        self.pass("sharing", sharing::share_calls);
        self.pass("base cases", base_cases::test_base_cases);
        self.pass("sums", sums::accumulate_sums);
        self.pass("loops", loops::make_loops);
        self.simplify(Stage::Last);
        // Inlining an inner loop may have left the outer one with only tail calls of its own.
        if self.pass("loops", loops::make_loops) {
            self.simplify(Stage::Last);
        }
        if self.pass("indexing", indexing::index_choices) {
            self.simplify(Stage::Last);
        }
        self.pass("cache", sharing::cache_constants);
        self.pass("constant data", constant_data::keep_constant_data);
        self.pass("invariants", invariants::hoist_invariants);
    }

    fn has_stopped(&self) -> bool {
        let engine = &self.work.engine;
        self.last_rewrite.is_some_and(|last| engine.fired() >= last || engine.has_refused())
    }

    /// Runs a pass, and tells whether any rule fired.
    fn pass(&mut self, name: &str, pass: impl FnOnce(&mut Workspace)) -> bool {
        if self.has_stopped() {
            return false;
        }
        let work = &mut self.work;
        let fired = work.engine.fired();
        pass(work);
        work.outlines.extend(work.program);
        if work.engine.checks {
            check(work).unwrap_or_else(|error| panic!("after {name}: {error}"));
        }
        let has_fired = work.engine.fired() != fired;
        if has_fired && work.engine.is_enabled(Pass::Shake) && !self.has_stopped() {
            self.work.shake();
        }
        has_fired
    }

    fn simplify(&mut self, stage: Stage) {
        let mut memory = std::mem::take(&mut self.memory);
        self.pass("simplify", |work| Round::run(work, stage, &mut memory));
        self.memory = memory;
    }

    /// Clears out what earlier rounds have left behind, and with it the effects that only the old code had.
    fn start_afresh(&mut self) {
        if !self.has_stopped() {
            self.work.compact();
            self.memory.forget_variables();
        }
    }

    /// From here on, instances and selectors are functions like any other.
    fn forget_roles(&mut self) {
        let functions = self.work.program.functions.iter_mut();
        functions
            .filter(|function| !matches!(function.role, Role::Opaque | Role::Input))
            .for_each(|function| function.role = Role::Plain { dictionaries: 0 });
    }
}

/// Checks the program, and that the pass has told of its changes.
fn check(work: &Workspace) -> Result<(), String> {
    crate::check(work.program).map_err(|error| error.to_string())?;
    match work.outlines.iter().find(|&(id, outline)| *outline != Outline::new(id, &work.program[id])) {
        Some((id, _)) => Err(format!("the outline of `{}` is out of date", work.program[id].name)),
        None => Ok(()),
    }
}
