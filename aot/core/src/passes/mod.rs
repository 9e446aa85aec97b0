//! The order of the passes.

mod arity;
mod constants;
mod convention;
mod demand;
mod float_in;
mod float_out;
pub mod fuse;
mod lift;
mod loops;
mod representations;
mod shake;
mod sharing;
mod split_groups;
mod unbox;

pub use float_in::float_in;
pub use split_groups::split_groups;

use crate::engine::{Engine, Options, Pass};
use crate::simplify::{Budget, Round, Stage};
use crate::{Program, Role};

/// A group of passes is repeated while it finds something to do, but no more often than this.
const MOST_ROUNDS: usize = 3;

struct Pipeline<'p> {
    program: &'p mut Program,
    engine: Engine,
    budget: Budget,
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
    let mut pipeline = Pipeline { budget: Budget::new(program), program, engine };
    shake::renumber(pipeline.program);
    pipeline.run(options.level);
    pipeline.engine
}

impl Pipeline<'_> {
    fn run(&mut self, level: u8) {
        self.pass("lift", lift::lift);
        if level > 1 {
            self.simplify(Stage::Dictionaries);
            self.simplify(Stage::Functions);
            self.pass("arity", arity::raise_arities);
            for _ in 0..MOST_ROUNDS {
                if !self.simplify(Stage::Fusion) {
                    break;
                }
            }
        }
        self.program.functions.iter_mut().for_each(|function| function.role = Role::Plain { dictionaries: 0 });
        if level == 1 {
            self.simplify(Stage::Cleanup);
        }
        for _ in 0..if level > 1 { MOST_ROUNDS } else { 0 } {
            self.pass_and_cleanup("constants", constants::propagate_constants);
            let is_stricter = self.pass_and_cleanup("strictness", demand::evaluate_early);
            let is_tighter = self.pass_and_cleanup("representations", representations::tighten_representations);
            if !(self.pass_and_cleanup("unbox", unbox::unbox) || is_stricter || is_tighter) {
                break;
            }
        }
        self.pass("sharing", sharing::share_calls);
        if level > 1 {
            self.pass("representations", representations::tighten_representations);
        }
        self.pass("loops", loops::make_loops);
        self.simplify(Stage::Last);
        if level > 1 {
            // Inlining an inner loop may have left the outer one with only tail calls of its own.
            if self.pass("loops", loops::make_loops) {
                self.simplify(Stage::Last);
            }
            self.pass("cache", sharing::cache_constants);
        }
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
        if self.engine.is_enabled(Pass::Shake) {
            shake::shake(self.program);
        }
        shake::renumber(self.program);
        self.engine.fired() != fired
    }

    fn pass_and_cleanup(&mut self, name: &str, pass: fn(&mut Program, &mut Engine)) -> bool {
        let has_fired = self.pass(name, pass);
        if has_fired {
            self.simplify(Stage::Cleanup);
        }
        has_fired
    }

    fn simplify(&mut self, stage: Stage) -> bool {
        let mut budget = self.budget;
        let has_fired = self.pass("simplify", |program, engine| Round::run(program, engine, stage, &mut budget));
        self.budget = budget;
        has_fired
    }
}
