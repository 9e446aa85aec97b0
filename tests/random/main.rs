//! Random programs must give the same answers, in the same order, in the reference evaluator and in the machine, before
//! and after optimization.
//!
//! `TADKA_SEEDS=FROM..TO cargo test --release --test random` runs other seeds, or more.

mod buffer_programs;
mod core_programs;
mod curry_forms;
mod curry_programs;
mod draws;
mod machine;
mod pattern_programs;
mod reference;
mod relation_programs;
mod rule_programs;
mod trees;
mod values;

use draws::Draws;
use reference::{Ending, Run};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use tadka_core::{Engine, Options, PASSES, Program};
use tadka_front::{Goal, Loader, Source};
use tadka_mil::Module;
use tadka_vm::{Native, Outcome, Strategy};

const MOST_ANSWERS: usize = 40;
const FUEL: usize = 30_000;
const DEFAULT_RULES: &str = "{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}";

/// What the reference says of the program as it was written.
struct Expected {
    /// Its output and its answers.
    lines: Vec<String>,
    answers: usize,
    ending: Ending,
    /// The instructions that the machine takes for the program as it was written, once that is known.
    work: Option<u64>,
    /// Picks the tier, the search order and the partial optimization that this program is also run under.
    variation: u64,
}

impl Expected {
    /// How many answers to ask for. A search that may not end is stopped at its last known answer.
    fn limit(&self) -> usize {
        if self.ending == Ending::OutOfFuel { self.answers } else { MOST_ANSWERS }
    }

    /// With no answer before it, an error ends a run as a failure does.
    fn compare(&self, who: &str, lines: &[String], is_error: bool) -> Result<(), String> {
        if lines == self.lines && (self.answers == 0 || is_error == (self.ending == Ending::Error)) {
            return Ok(());
        }
        Err(format!(
            "{who} gives {lines:?}, error: {is_error}\nbut the reference gives {:?}, {:?}",
            self.lines, self.ending
        ))
    }

    /// Gives the number of instructions.
    fn check_machine(&self, who: &str, module: &Module) -> Result<u64, String> {
        let mut instructions = 0;
        let runs = [(Native::Always, false), (Native::Always, true), (Native::Mixed, true), (Native::Off, true)];
        // The run that counts comes last.
        for (native, stress) in [runs[self.variation as usize / 11 % runs.len()], (Native::Off, false)] {
            let (first, count) = (Some(self.limit() as u64), native == Native::Off && !stress);
            let (answers, report) =
                machine::run(module, &tadka_vm::Options { first, native, stress, count, ..Default::default() });
            let is_error = matches!(report.outcome, Outcome::Error(_));
            self.compare(&format!("the machine on {who} (native: {native:?}, stress: {stress})"), &answers, is_error)?;
            instructions = report.stats.instructions.unwrap_or_default();
        }
        Ok(instructions)
    }

    /// On a finite search, every other order gives the same answers as often.
    fn check_orders(&self, module: &Module) -> Result<(), String> {
        if self.ending != Ending::Finished || self.answers == MOST_ANSWERS {
            return Ok(());
        }
        let variation = self.variation / 7;
        let (plain, parts) = (tadka_vm::Options::default, 2 + (variation / 5 % 2) as u32);
        let runs = match variation % 5 {
            0 => vec![tadka_vm::Options { strategy: Strategy::BreadthFirst, ..plain() }],
            1 => vec![tadka_vm::Options { strategy: Strategy::IterativeDeepening, ..plain() }],
            2 => vec![tadka_vm::Options { strategy: Strategy::Fair, ..plain() }],
            3 => vec![tadka_vm::Options { jobs: parts as usize, ..plain() }],
            _ => (0..parts).map(|part| tadka_vm::Options { shard: Some((part, parts)), ..plain() }).collect(),
        };
        let mut answers: Vec<String> = runs.iter().flat_map(|options| machine::run(module, options).0).collect();
        let mut expected = self.lines.clone();
        answers.sort();
        expected.sort();
        if answers == expected {
            Ok(())
        } else {
            Err(format!("{runs:?} give {answers:?}\nbut the reference gives {expected:?}"))
        }
    }

    /// An error may be raised late or early, so only a run that ends with answers is held to its work.
    /// Indexing is a bet, whose tests may all find their branches alive.
    fn check_work(&self, instructions: u64, optimized: &Program) -> Result<(), String> {
        let is_indexed = optimized.to_string().contains("%mayPrune");
        match self.work.filter(|_| self.ending == Ending::Finished && self.answers > 0) {
            Some(work) if instructions > work + if is_indexed { work / 8 } else { 0 } => {
                Err(format!("-O2 takes {instructions} instructions, and -O0 only {work}"))
            }
            _ => Ok(()),
        }
    }

    fn check_optimized(&self, program: &Program, options: &Options, subject: Subject) -> Result<(), String> {
        let mut optimized = program.clone();
        let module = machine::compile(&mut optimized, options);
        let who = format!("{options:?}");
        let size = |program: &Program| program.functions.iter().map(|function| function.body.size()).sum::<usize>();
        tadka_core::optimize(&mut optimized, &Options { level: 0, ..Options::default() });
        if size(&optimized) > 2000 + 8 * size(program) {
            return Err(format!("{who} grows {} expressions to {}", size(program), size(&optimized)));
        }
        let Run { lines, ending, .. } = reference::run(&optimized, self.limit(), 50 * FUEL);
        // A program that would raise an error may loop instead, and so may one whose failure nothing can see.
        let may_loop = self.ending == Ending::Error || self.answers == 0;
        let verdict = match ending {
            Ending::OutOfFuel if may_loop => self.compare(&who, &lines, true),
            Ending::OutOfFuel => Err(format!("{who} does not end")),
            _ => self.compare(&who, &lines, ending == Ending::Error).and_then(|()| match subject {
                Subject::Both => self.check_machine(&who, &module).and_then(|instructions| {
                    let is_whole = options.level == 2 && options.fuel.is_none() && options.disabled.is_empty();
                    if is_whole { self.check_work(instructions, &optimized) } else { Ok(()) }
                }),
                _ => Ok(()),
            }),
        };
        verdict.map_err(|fault| format!("{fault}\noptimized:\n{optimized}"))
    }
}

/// What is compared with the reference.
#[derive(Clone, Copy, PartialEq)]
enum Subject {
    /// The machine, on the program as it was written.
    Machine,
    /// The optimized program, in the reference.
    Optimizer,
    /// The optimized program, in the reference and in the machine.
    Both,
}

/// Tells whether the program has an answer.
fn check(mut program: Program, variation: u64, subject: Subject) -> Result<bool, String> {
    tadka_core::optimize(&mut program, &Options { level: 0, ..Options::default() });
    let Run { lines, answers, ending } = reference::run(&program, MOST_ANSWERS, FUEL);
    let mut expected = Expected { lines, answers, ending, work: None, variation };
    if expected.limit() == 0 || (program.entry.is_action && ending == Ending::OutOfFuel) {
        return Ok(false);
    }
    if subject != Subject::Optimizer {
        let module = tadka_mil::lower(&program);
        expected.work = Some(expected.check_machine("the unoptimized program", &module)?);
        if !program.entry.is_action {
            expected.check_orders(&module)?;
        }
    }
    if subject == Subject::Both && (variation / 13).is_multiple_of(3) {
        // The passes on MIL have most to do where those on Core have not run.
        let mut module = tadka_mil::lower(&program);
        let fuel = variation.is_multiple_of(4).then_some(variation / 4 % 200);
        tadka_mil::optimize(&mut module, &mut Engine::new(&Options { check: true, fuel, ..Options::default() }));
        expected.check_machine("optimized MIL", &module).map_err(|fault| format!("{fault}\n{module}"))?;
    }
    if subject != Subject::Machine {
        let full = Options { check: true, ..Options::default() };
        expected.check_optimized(&program, &full, subject)?;
        let number = variation / 3;
        let partial = match variation % 3 {
            0 => Options { level: 1, ..full },
            1 => Options { fuel: Some(number % 600), ..full },
            _ => Options { disabled: vec![PASSES[number as usize % PASSES.len()].into()], ..full },
        };
        expected.check_optimized(&program, &partial, subject)?;
    }
    Ok(expected.answers > 0)
}

fn seeds(by_default: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("TADKA_SEEDS") else { return by_default };
    let bounds = text.split_once("..").and_then(|(from, to)| Some(from.parse().ok()?..to.parse().ok()?));
    bounds.expect("TADKA_SEEDS is like 0..1000")
}

/// Checks one program for each seed. A failure is shrunk before it is shown.
fn agree(subject: Subject, seeds: Range<u64>, generate: fn(&mut Draws) -> String, compile: fn(&str) -> Program) {
    let work = move || {
        let mut answered = 0;
        for seed in seeds.clone() {
            let mut hasher = DefaultHasher::new();
            seed.hash(&mut hasher);
            let verdict = |text: &str| {
                let program = compile(text);
                catch_unwind(AssertUnwindSafe(|| check(program, hasher.finish(), subject)))
                    .unwrap_or(Err("a panic, shown above".into()))
            };
            let mut draws = Draws::seeded(seed);
            match verdict(&generate(&mut draws)) {
                Ok(has_answers) => answered += u64::from(has_answers),
                Err(_) => {
                    let hook = std::panic::take_hook();
                    std::panic::set_hook(Box::new(|_| {}));
                    let smallest = draws.shrink(generate, |text| verdict(text).is_err());
                    std::panic::set_hook(hook);
                    panic!("seed {seed}:\n{smallest}\n{}", verdict(&smallest).err().unwrap_or_default());
                }
            }
        }
        let count = seeds.end - seeds.start;
        println!("{count} programs agree, and {answered} of them have answers");
        assert!(count < 100 || answered > count / 3, "too few programs have answers to prove much");
    };
    let thread = std::thread::Builder::new().stack_size(256 << 20).spawn(work).expect("a thread starts");
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}

fn from_curry(text: &str) -> Program {
    from_module(&format!("{DEFAULT_RULES}\nimport Data.IORef\n{text}\n{}", include_str!("library.curry")))
}

fn from_module(text: &str) -> Program {
    struct NoImports;
    impl Loader for NoImports {
        fn load(&mut self, _: &str) -> Result<Option<Source>, String> {
            Ok(None)
        }
    }
    let bytes = text.as_bytes().to_vec();
    let goal = Goal::Function { file: Source { path: "Random.curry".into(), bytes }, name: "main".into() };
    let options = tadka_front::Options { warnings: vec!["none".into()], ..Default::default() };
    let compiled = tadka_front::compile(goal, &mut NoImports, &options);
    compiled.unwrap_or_else(|errors| panic!("{}, in\n{text}", errors[0].to_json())).program
}

#[test]
fn the_machine_agrees_on_core() {
    agree(Subject::Machine, seeds(0..1000), core_programs::generate, machine::with_library);
}

#[test]
fn the_optimizer_agrees_on_core() {
    agree(Subject::Optimizer, seeds(1000..2000), core_programs::generate, machine::with_library);
}

#[test]
fn the_machine_agrees_on_optimized_core() {
    agree(Subject::Both, seeds(2000..2500), core_programs::generate, machine::with_library);
}

#[test]
fn all_agree_on_curry() {
    agree(Subject::Both, seeds(0..300), curry_programs::generate, from_curry);
}

#[test]
fn all_agree_on_actions() {
    agree(Subject::Both, seeds(0..200), curry_programs::generate_action, from_curry);
}

#[test]
fn all_agree_across_the_border_of_choice() {
    agree(Subject::Both, seeds(0..300), curry_programs::generate_border, from_curry);
}

#[test]
fn all_agree_on_functional_patterns() {
    agree(Subject::Both, seeds(0..200), pattern_programs::generate, from_curry);
}

#[test]
fn all_agree_on_default_rules() {
    agree(Subject::Both, seeds(0..300), rule_programs::generate, from_curry);
}

#[test]
fn all_agree_on_relations() {
    agree(Subject::Both, seeds(0..200), relation_programs::generate, from_curry);
}

/// The reference has no buffers, so the generator works out what each program prints.
#[test]
fn writes_to_vectors_and_tables_are_undone_as_those_to_references_are() {
    let work = || {
        for seed in seeds(0..60) {
            let (text, expected) = buffer_programs::program(&mut Draws::seeded(seed));
            let options = Options { level: if seed % 3 == 0 { 0 } else { 2 }, check: true, ..Options::default() };
            let module = machine::compile(&mut from_module(&text), &options);
            for (native, stress) in [(Native::Off, seed % 2 == 0), (Native::Always, seed % 2 == 1)] {
                let (lines, _) = machine::run(&module, &tadka_vm::Options { native, stress, ..Default::default() });
                assert_eq!(lines, expected, "seed {seed}, native: {native:?}\n{text}");
            }
        }
    };
    std::thread::Builder::new().stack_size(256 << 20).spawn(work).unwrap().join().unwrap();
}

#[test]
fn printed_code_parses_back() {
    for seed in 0..100 {
        let mut program = machine::with_library(&core_programs::generate(&mut Draws::seeded(seed)));
        let module = machine::compile(&mut program, &Options { level: (seed % 3) as u8, ..Options::default() });
        let text = program.to_string();
        let parsed: Program = text.parse().unwrap_or_else(|error| panic!("{error}, in\n{text}"));
        assert_eq!(tadka_core::check(&parsed), Ok(()));
        assert_eq!(parsed.to_string(), text);
        let text = module.to_string();
        let parsed = tadka_mil::parse("random.mil", &text).unwrap_or_else(|error| panic!("{error}, in\n{text}"));
        assert_eq!(parsed.to_string(), text);
    }
}
