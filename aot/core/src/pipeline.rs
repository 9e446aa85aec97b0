//! The order of the passes.

use crate::engine::{Engine, Options, Pass};
use crate::passes::{
    arity, base_cases, constant_data, constants, demand, invariants, lift, loops, patterns, representations, shake,
    sharing, unbox,
};
use crate::simplify::{Budget, Round, Stage};
use crate::{Program, Role};

/// A group of passes is repeated while it finds something to do, but no more often than this.
const MOST_ROUNDS: usize = 3;
/// Each walk leaves its old variables behind. The table may grow by this factor before they are cleared out.
const MOST_GARBAGE: usize = 3;

struct Pipeline<'p> {
    program: &'p mut Program,
    engine: Engine,
    budget: Budget,
    /// How many variables the last renumbering left.
    live_variables: usize,
}

/// Makes the program faster, and keeps its answers, their order and its output. Gives the engine for the next stage.
pub fn optimize(program: &mut Program, options: &Options) -> Engine {
    let engine = Engine::new(options);
    if engine.is_enabled(Pass::Shake) {
        shake::shake(program);
    }
    if options.level == 0 {
        return engine;
    }
    let mut pipeline = Pipeline { budget: Budget::new(program), program, engine, live_variables: 0 };
    pipeline.renumber();
    pipeline.run(options.level);
    pipeline.engine
}

impl Pipeline<'_> {
    fn run(&mut self, level: u8) {
        self.pass("lift", lift::lift);
        if level > 1 {
            self.pass("patterns", patterns::compile_patterns);
            self.simplify(Stage::Dictionaries);
            self.simplify(Stage::Functions);
            self.pass("arity", arity::raise_arities);
            self.pass("lift", lift::lift);
            if self.simplify(Stage::Fusion) {
                self.simplify(Stage::Fusion);
            }
        }
        self.program.functions.iter_mut().for_each(|function| function.role = Role::Plain { dictionaries: 0 });
        if level == 1 {
            self.simplify(Stage::Cleanup);
            self.pass("sharing", sharing::share_calls);
            self.simplify(Stage::Last);
            return;
        }
        if self.pass("constants", constants::propagate_constants) {
            self.simplify(Stage::Cleanup);
        }
        for _ in 0..MOST_ROUNDS {
            let is_stricter = self.pass("strictness", demand::evaluate_early);
            if self.tighten() || is_stricter {
                self.simplify(Stage::Cleanup);
            }
            if self.pass("unbox", unbox::unbox) {
                self.simplify(Stage::Cleanup);
            } else if !is_stricter {
                break;
            }
        }
        self.pass("sharing", sharing::share_calls);
        self.tighten();
        self.pass("base cases", base_cases::test_base_cases);
        self.pass("loops", loops::make_loops);
        self.simplify(Stage::Last);
        // Inlining an inner loop may have left the outer one with only tail calls of its own.
        if self.pass("loops", loops::make_loops) {
            self.simplify(Stage::Last);
        }
        self.pass("cache", sharing::cache_constants);
        self.pass("constant data", constant_data::keep_constant_data);
        self.pass("invariants", invariants::hoist_invariants);
    }

    /// Runs a pass, and tells whether any rule fired.
    fn pass(&mut self, name: &str, pass: impl FnOnce(&mut Program, &mut Engine)) -> bool {
        let fired = self.engine.fired();
        pass(self.program, &mut self.engine);
        if self.engine.checks
            && let Err(error) = crate::check(self.program)
        {
            panic!("after {name}: {error}");
        }
        let has_fired = self.engine.fired() != fired;
        if has_fired && self.engine.is_enabled(Pass::Shake) {
            shake::shake(self.program);
        }
        if self.program.variables.count() > MOST_GARBAGE * self.live_variables {
            self.renumber();
        }
        has_fired
    }

    fn renumber(&mut self) {
        shake::renumber(self.program);
        self.live_variables = self.program.variables.count();
    }

    fn tighten(&mut self) -> bool {
        self.renumber();
        self.pass("representations", representations::tighten_representations)
    }

    fn simplify(&mut self, stage: Stage) -> bool {
        let mut budget = std::mem::take(&mut self.budget);
        let has_fired = self.pass("simplify", |program, engine| Round::run(program, engine, stage, &mut budget));
        self.budget = budget;
        has_fired
    }
}
