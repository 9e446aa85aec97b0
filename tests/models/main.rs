//! Random constraint models must have exactly the answers that plain enumeration and exact elimination find.
//!
//! `TADKA_SEEDS=FROM..TO cargo test --release --test models` runs other seeds, or more.

#[path = "../random/draws.rs"]
#[allow(dead_code, reason = "these generators do not shrink")]
mod draws;
mod finite;
#[path = "../harness/mod.rs"]
mod harness;
mod reals;

use draws::Draws;
use harness::Scratch;

/// A program holds so many models, since compiling it takes longer than solving them.
const MODELS_PER_PROGRAM: u64 = 50;

/// The seeds, a program's worth at a time.
fn batches(usual: u64) -> Vec<Vec<u64>> {
    let range = std::env::var("TADKA_SEEDS").map_or(0..usual, |seeds| {
        let (from, to) = seeds.split_once("..").expect("TADKA_SEEDS is FROM..TO");
        from.parse().unwrap()..to.parse().unwrap()
    });
    Vec::from_iter(range).chunks(MODELS_PER_PROGRAM as usize).map(<[u64]>::to_vec).collect()
}

/// A scratch folder with the program at both levels. Its `main` chooses among the definitions, each paired with its seed.
fn built(imports: &str, definitions: &[(u64, String)]) -> Scratch {
    let bodies = String::from_iter(definitions.iter().map(|(seed, body)| format!("model{seed} = {body}\n")));
    let choices = Vec::from_iter(definitions.iter().map(|(seed, _)| format!("({seed} :: Int, model{seed})")));
    let scratch = Scratch::new();
    scratch.write("Models.curry", format!("{imports}\n{bodies}main = {}\n", choices.join(" ? ")));
    for level in ["-O0", "-O2"] {
        scratch.tadka(&["build", "-Wnone", level, "Models.curry", "-o", &format!("models{level}.tdk")]).success();
    }
    scratch
}

/// What follows the seed in each of its answers.
fn answers_of(output: &str, seed: u64) -> Vec<&str> {
    let start = format!("({seed},");
    output.lines().filter_map(|line| line.strip_prefix(&start)).collect()
}

#[test]
fn finite_domains_give_what_enumeration_gives() {
    let runs: [(&[&str], bool); 7] = [
        (&["models-O0.tdk", "--native", "off"], true),
        (&["models-O2.tdk", "--native", "always"], true),
        (&["models-O0.tdk", "--native", "always", "--gc-stress"], true),
        (&["models-O2.tdk", "--native", "off", "--gc-stress"], true),
        (&["models-O2.tdk", "--search", "bfs"], false),
        (&["models-O2.tdk", "--search", "fair"], false),
        (&["models-O2.tdk", "--jobs", "2"], false),
    ];
    let mut solvable = 0;
    for seeds in batches(200) {
        let models = Vec::from_iter(seeds.iter().map(|&seed| (seed, finite::Model::draw(&mut Draws::seeded(seed)))));
        let definitions = Vec::from_iter(models.iter().map(|(seed, model)| (*seed, model.text())));
        let scratch = built("import CLP.FD.Extra\nimport Control.Search.Unsafe (allValues)", &definitions);
        let expected = Vec::from_iter(models.iter().map(|(_, model)| model.answers()));
        solvable += expected.iter().filter(|answers| !answers.is_empty()).count();
        let shard = |part: &str| scratch.tadka(&["run", "--shard", part, "models-O2.tdk"]).output;
        let mut outputs = vec![("--shard".to_string(), shard("1/2") + &shard("2/2"), false)];
        for (flags, keeps_order) in runs {
            let ending = scratch.tadka(&[&["run"], &flags[1..], &flags[..1]].concat());
            outputs.push((flags.join(" "), ending.success().to_string(), keeps_order));
        }
        for (way, output, keeps_order) in &outputs {
            for ((seed, model), expected) in models.iter().zip(&expected) {
                let (mut given, mut expected) =
                    (answers_of(output, *seed), Vec::from_iter(expected.iter().map(String::as_str)));
                if !keeps_order || !model.has_fixed_order() {
                    given.sort_unstable();
                    expected.sort_unstable();
                }
                assert_eq!(given, expected, "seed {seed}, {way}: {}", model.text());
            }
        }
    }
    assert!(solvable > 0, "no model has an answer");
}

#[test]
fn reals_give_what_exact_elimination_gives() {
    for seeds in batches(200) {
        let systems = Vec::from_iter(seeds.iter().map(|&seed| (seed, reals::System::draw(&mut Draws::seeded(seed)))));
        let scratch =
            built("import CLP.R", &Vec::from_iter(systems.iter().map(|(seed, system)| (*seed, system.text()))));
        for flags in [["--native", "always", "models-O2.tdk"], ["--gc-stress", "--native=off", "models-O0.tdk"]] {
            let ending = scratch.tadka(&[&["run"], &flags[..]].concat());
            for (seed, system) in &systems {
                let given = answers_of(ending.success(), *seed);
                if let Err(difference) = system.check(&given) {
                    panic!("seed {seed}: {difference}\n{}\ngives {given:?}", system.text());
                }
            }
        }
    }
}
