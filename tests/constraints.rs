//! What constraints say when they go wrong, the limits on them, and what they cost as they grow.

mod harness;

use harness::{Ending, Scratch};

const IMPORTS: &str = "import CLP.FD.Extra\nimport CLP.R\n";

/// Runs a program whose first line is line 3.
fn run(program: &str, flags: &[&str]) -> Ending {
    let scratch = Scratch::new();
    scratch.write("Model.curry", format!("{IMPORTS}{program}\n"));
    scratch.tadka(&[&["run"], flags, &["Model.curry"]].concat())
}

#[test]
fn a_model_that_cannot_be_solved_says_why_and_where() {
    let cases = [
        ("solveFD [] (take 1 (domain 0 (10 ^ 19))) true", "a finite domain is too large"),
        ("let [x] = take 1 (domain (10 ^ 10) (10 ^ 11)) in solveFD [] [x * x] true", "a finite domain is too large"),
        ("let x free in solveFD [] [fd x] (fd x ># 0)", "has endless values"),
        ("let x free in solveFD [Maximize x] [] (fd x ># 0)", "has endless values"),
        ("solveFD [] [] (table [1, 2] [[1]])", "each row of a table"),
        ("solveFD [] [] (scalarProduct [1] [] Equ 0)", "as many weights as variables"),
        ("let x, y free in x * y =:= (6 :: CFloat)", "is not linear"),
        ("let x free in x + 1 =:= 1.0e308 * (10 :: CFloat)", "cannot be solved in floating point"),
    ];
    for (goal, message) in cases {
        for level in ["-O0", "-O2"] {
            let ending = run(&format!("main = id guilty\nguilty = {goal}"), &[level]);
            ending.assert_fails(1, message);
            assert!(ending.errors.contains("`guilty` at Model.curry:4"), "{goal} at {level}: {}", ending.errors);
        }
    }
}

#[test]
fn a_branch_that_is_lost_to_a_waiting_product_is_a_warning() {
    let ending = run("main = let x, y free in x * y =:= (6 :: CFloat) &> (True ? x =:= 2) &> y", &[]);
    assert_eq!(ending.success(), "CF 3.0\n");
    assert!(
        ending.errors.contains("a branch has no answer: a constraint over reals is not linear"),
        "{}",
        ending.errors
    );
}

/// Each bound rises by one at a time.
const ENDLESS: &str = "main = let [x, y] = take 2 (domain 0 (10 ^ 17)) in post (x <# y /\\ y <# x)";

#[test]
fn limits_reach_into_propagation() {
    for native in ["off", "always"] {
        run(ENDLESS, &["--native", native, "--max-steps", "100000"]).assert_fails(4, "number of steps");
        run(ENDLESS, &["--native", native, "--timeout", "0.1"]).assert_fails(4, "running time");
    }
}

#[test]
fn the_limit_on_the_heap_counts_constraints() {
    let program = "main = let [x, y] = take 2 (domain 0 9) in all (\\n -> post (x + y /=# fd n)) [20 ..]";
    run(program, &["--max-heap", "32M"]).assert_fails(4, "heap");
}

#[test]
fn finished_models_and_tried_values_take_no_memory() {
    let sums = "solution n = let xs = take 3 (domain 0 n) in solveFD [] xs (sum xs Equ (fd n))\n\
                each = mapM_ (\\n -> catch (solution n `seq` return ()) print) [1 .. 30000]\n";
    let programs = [
        format!("{sums}main = each"),
        format!("{sums}main = catch each print"),
        "main = doSolve (solveFD [] (take 1 (domain 1 500000)) true == [500000])".into(),
    ];
    for program in programs {
        assert_eq!(run(&program, &["--max-heap", "8M"]).success(), "");
    }
}

#[test]
fn ten_times_the_model_costs_about_ten_times_as_much() {
    let models = [
        "let xs = take SIZE (domain 0 1) in length (solveFDOne [] xs (andC (zipWith (/=#) xs (tail xs))))",
        "let [x] = take 1 (domain 0 (10 ^ 9)) in post (allC (\\n -> x /=# fd (2 * n)) [1 .. SIZE])",
        "let xs = take SIZE (domain 0 9) in length (solveFDOne [] xs (sum xs Equ (fd SIZE)))",
        "let xs = take SIZE (domain 0 9) in length (solveFDOne [Down] xs (count 9 xs Leq (fd (SIZE `div` 2))))",
        "let x free in foldl (\\owed _ -> owed * 1.001 - 1) x [1 .. SIZE :: Int] =:= (0 :: CFloat)",
        "let xs = map (\\_ -> unknown) [1 .. SIZE :: Int] in and (zipWith (<) xs (tail xs :: [CFloat]))",
    ];
    for model in models {
        let work = |size: &str| {
            let ending = run(&format!("main = {}", model.replace("SIZE", size)), &["--count"]);
            ending.success();
            ending.figure("instructions") + ending.figure("bulk_words")
        };
        let (small, large) = (work("300"), work("3000"));
        assert!(large < 13 * small, "{model}: {small} and then {large}");
    }
}
