//! Where the tree of choices shows, it is the same at every level.

use crate::draws::Draws;
use crate::{curry_programs, from_curry, machine, pattern_programs, relation_programs, rule_programs, seeds};
use tadka_core::{Options, Program};
use tadka_vm::{Outcome, Strategy};

const GENERATORS: [fn(&mut Draws) -> String; 4] =
    [curry_programs::generate, pattern_programs::generate, rule_programs::generate, relation_programs::generate];

const DRAWS_THE_TREE: &str = "
main :: String
main = draw (9 :: Int) (Tree.someSearchTree goal)
  where
    draw _ (Tree.Value _) = \"v\"
    draw _ (Tree.Fail _)  = \"f\"
    draw n (Tree.Or a b)  = if n == 0 then \"?\" else \"(\" ++ draw (n - 1) a ++ draw (n - 1) b ++ \")\"
";

/// The answers, unless the run ends in an error or takes too long.
fn answers(program: &Program, options: &Options, strategy: Strategy, max_steps: u64) -> Option<Vec<String>> {
    let module = machine::compile(&mut program.clone(), options);
    let run = tadka_vm::Options { strategy, first: Some(30), max_steps: Some(max_steps), ..Default::default() };
    let (lines, report) = machine::run(&module, &run);
    matches!(report.outcome, Outcome::Answered | Outcome::NoAnswer(_)).then_some(lines)
}

fn levels_agree(disabled: &[&str], strategy: Strategy, finish: fn(String) -> String) {
    let options = Options { disabled: disabled.iter().map(|&pass| pass.into()).collect(), ..Options::default() };
    // Gives `None` for a program that proves nothing.
    let compare = |text: &str| {
        let program = from_curry(&finish(text.into()));
        let plain = answers(&program, &Options { level: 0, ..Options::default() }, strategy, 50_000)?;
        let optimized = answers(&program, &options, strategy, 5_000_000);
        Some(if optimized.as_ref() == Some(&plain) { Ok(()) } else { Err(format!("{plain:?}\n{optimized:?}")) })
    };
    let (seeds, mut compared) = (seeds(0..200), 0);
    for seed in seeds.clone() {
        let (generate, mut draws) = (GENERATORS[seed as usize % GENERATORS.len()], Draws::seeded(seed));
        match compare(&generate(&mut draws)) {
            Some(Ok(())) => compared += 1,
            Some(Err(_)) => {
                let smallest = draws.shrink(generate, |text| matches!(compare(text), Some(Err(_))));
                panic!("seed {seed}:\n{smallest}\n{}", compare(&smallest).unwrap().unwrap_err());
            }
            None => {}
        }
    }
    assert!(compared >= seeds.count() / 4, "too few programs end to prove much");
}

fn on_large_stack(work: fn()) {
    let thread = std::thread::Builder::new().stack_size(256 << 20).spawn(work).expect("a thread starts");
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}

#[test]
fn a_search_tree_has_one_shape() {
    on_large_stack(|| {
        levels_agree(&[], Strategy::DepthFirst, |text| {
            let goal = format!("\n{text}").replace("\nmain ", "\ngoal ");
            format!("import qualified Control.Search.SearchTree as Tree\n{goal}{DRAWS_THE_TREE}")
        })
    });
}

#[test]
fn breadth_first_answers_keep_their_order_without_pruning() {
    on_large_stack(|| levels_agree(&["prune"], Strategy::BreadthFirst, |text| text));
}
