//! Derivations: each rewrite of one function, with the code before and after.
//!
//! # Note [Derivations are replayed]
//! The simplifier makes many rewrites in one walk, so the code between two of them never exists. But optimizing is
//! repeatable, and gives a whole program with any amount of fuel. So the code after rewrite `n` is what a fresh run makes
//! with fuel for `n`. No rule has to know of that, and a build with no derivation pays nothing.

mod excerpt;
mod listing;

use crate::{Diagnostic, Optimization};
use listing::{Family, Listing};
use std::io::{self, Write};
use tadka_core::{Engine, Program, Rewrite};
use tadka_mil::Module;

/// Each step is another run of the optimizer.
const MOST_STEPS: usize = 250;

type Outcome = Result<(), Vec<Diagnostic>>;

/// Shows the rewrites on Core of the function with this name, if there is a name.
pub fn show_core(program: &Program, options: &Optimization, name: Option<&str>) -> Outcome {
    show(name, options, || program.to_string(), |derivation| derivation.core(program).map(drop))
}

/// The same for a module in MIL.
pub fn show_mil(module: &Module, options: &Optimization, name: Option<&str>) -> Outcome {
    show(name, options, || module.to_string(), |derivation| derivation.mil(module, 0))
}

/// The same for both stages.
pub fn show_all(program: &Program, options: &Optimization, name: Option<&str>) -> Outcome {
    let stages = |derivation: &mut Derivation| {
        let (optimized, fired) = derivation.core(program)?;
        derivation.mil(&tadka_mil::lower(&optimized), fired)
    };
    show(name, options, || program.to_string(), stages)
}

fn show(
    name: Option<&str>,
    options: &Optimization,
    text: impl FnOnce() -> String,
    stages: impl FnOnce(&mut Derivation) -> io::Result<()>,
) -> Outcome {
    let Some(name) = name else { return Ok(()) };
    let family = Family::find(name, &text()).map_err(|error| vec![error])?;
    let options = Optimization { trace: false, check: false, ..options.clone() };
    // If nobody reads the derivation any more, the build still goes on.
    _ = stages(&mut Derivation { family, options, steps: 0 });
    Ok(())
}

struct Derivation {
    family: Family,
    options: Optimization,
    /// How many rewrites have been shown.
    steps: usize,
}

/// The code after a rewrite, and whether that is also the code before the next.
struct Snapshot {
    listing: Listing,
    leads_on: bool,
}

impl Derivation {
    fn engine(&self, fuel: Option<u64>) -> Engine {
        Engine::new(&Optimization { fuel, ..self.options.clone() })
    }

    /// Gives the optimized program, and how many rewrites that took.
    fn core(&mut self, program: &Program) -> io::Result<(Program, u64)> {
        let (mut optimized, mut engine) = (program.clone(), self.engine(self.options.fuel));
        engine.log = Some(Vec::new());
        let engine = tadka_core::optimize_until(&mut optimized, engine, None);
        self.whole("Core, as written", &program.to_string())?;
        self.steps(engine.log.as_deref().unwrap_or_default(), 0, |this, number, fuel| {
            let mut program = program.clone();
            let engine = tadka_core::optimize_until(&mut program, this.engine(Some(fuel)), Some(number));
            Snapshot { listing: this.family.listing(&program.to_string()), leads_on: engine.has_refused() }
        })?;
        self.whole("Core, optimized", &optimized.to_string())?;
        Ok((optimized, engine.fired()))
    }

    /// `earlier` rewrites have been made on Core.
    fn mil(&mut self, module: &Module, earlier: u64) -> io::Result<()> {
        let (mut optimized, mut engine) = (module.clone(), self.engine(self.options.fuel.map(|fuel| fuel - earlier)));
        engine.log = Some(Vec::new());
        tadka_mil::optimize(&mut optimized, &mut engine);
        self.steps(engine.log.as_deref().unwrap_or_default(), earlier, |this, _, fuel| {
            let mut module = module.clone();
            tadka_mil::optimize(&mut module, &mut this.engine(Some(fuel)));
            Snapshot { listing: this.family.listing(&module.to_string()), leads_on: true }
        })?;
        self.whole("MIL, optimized", &optimized.to_string())
    }

    fn whole(&self, stage: &str, text: &str) -> io::Result<()> {
        let code = self.family.listing(text).whole();
        let code = if code.is_empty() { "  (no function of its own is left)\n" } else { &code };
        write!(io::stderr(), "== {} in {stage}\n{code}\n", self.family.name)
    }

    /// `replay` takes the number of a rewrite, and the fuel for a run that comes as far as that.
    fn steps(&mut self, log: &[Rewrite], earlier: u64, replay: impl Fn(&Self, u64, u64) -> Snapshot) -> io::Result<()> {
        let is_own = |rewrite: &Rewrite| self.family.has(&rewrite.subject);
        // A rewrite of the whole program is shown if it changes the function.
        let mut wanted = Vec::from_iter(log.iter().filter(|it| is_own(it) || &*it.subject == "the program"));
        let left_out = wanted.split_off(wanted.len().min(MOST_STEPS - self.steps));
        let mut last: Option<(u64, Snapshot)> = None;
        for &Rewrite { number, ref rule, ref subject } in wanted {
            let before = match last {
                Some((previous, snapshot)) if previous + 1 == number && snapshot.leads_on => snapshot,
                _ => replay(self, number, number - 1),
            };
            let after = replay(self, number, number);
            let changes = before.listing.changes(&after.listing);
            if !changes.is_empty() || self.family.has(subject) {
                let changes = if changes.is_empty() { "  (it shows only with a later rewrite)\n" } else { &changes };
                write!(io::stderr(), "{} {rule} in {subject}\n{changes}\n", earlier + number)?;
                self.steps += 1;
            }
            last = Some((number, after));
        }
        match left_out.iter().filter(|rewrite| self.family.has(&rewrite.subject)).count() {
            0 => Ok(()),
            count => write!(io::stderr(), "({count} more rewrites are left out; `--trace-rules` names them)\n\n"),
        }
    }
}
