//! What relations cost, by counts: their choice points, notes and allocations.

mod harness;

use harness::{Ending, Scratch};

const RELATIONS: &str = "
data Nat = Zero | Succ Nat

data Colour = Red | Green | Blue | Grey

nat :: Int -> Nat -> Bool
nat n result = n <= 0 && result =:= Zero
nat n result = n > 0 && result =:= Succ rest && nat (n - 1) rest where rest free

isNat :: Nat -> Bool
isNat x = x =:= Zero
isNat x = x =:= Succ y &> isNat y where y free

add :: Nat -> Nat -> Nat -> Bool
add Zero     y z = y =:= z
add (Succ x) y z = z =:= Succ rest & add x y rest where rest free

follows :: Colour -> Colour -> Bool
follows x y = x =:= Red && y =:= Green
follows x y = x =:= Green && y =:= Blue
follows x y = x =:= Blue && y =:= Grey
follows x y = x =:= Grey && y =:= Red

precedes :: Colour -> Colour -> Bool
precedes Green Red  = True
precedes Blue Green = True
precedes Grey Blue  = True
precedes Red Grey   = True

forward, backward, narrowed :: Int -> Colour -> Bool
forward n x = if n == 0 then True else follows x y &> forward (n - 1) y where y free
backward n y = if n == 0 then True else follows x y &> backward (n - 1) x where x free
narrowed n y = if n == 0 then True else precedes x y &> narrowed (n - 1) x where x free

tak :: Int -> Int -> Int -> Int -> Bool
tak x y z a = x <= y && a =:= z
tak x y z a = x > y && tak (x - 1) y z b && tak (y - 1) z x c && tak (z - 1) x y d && tak b c d a where b, c, d free

capitals :: Int -> String -> Bool
capitals n \"Ouagadougou\" = if n == 0 then True else capitals (n - 1) next where next free

walk :: Int -> Int
walk n = if n == 0 then 0 else 1 + walk (n - 1)
";

fn eval(flags: &[&str], goal: &str) -> Ending {
    let scratch = Scratch::new();
    scratch.write("Subject.curry", RELATIONS);
    let ending = scratch.tadka(&[&["eval", "--load", "Subject.curry", goal], flags].concat());
    ending.success();
    ending
}

/// How much a figure grows for each step from the size 1000, which stands for `$N` in the goal, to 2000.
fn per_step(flags: &[&str], goal: &str, figure: &str) -> u64 {
    let [small, large] = ["1000", "2000"].map(|size| eval(flags, &goal.replace("$N", size)).figure(figure));
    (large - small) / 1000
}

#[test]
fn a_bound_argument_or_a_guard_leaves_no_choice_point() {
    let goals = ["let x free in nat $N x &> isNat x", "forward $N Red", "backward $N Red", "narrowed $N Red"];
    for goal in goals {
        for tier in ["off", "always"] {
            assert_eq!(per_step(&["--stats", "--native", tier], goal, "choice_points"), 0, "{goal}");
        }
        assert!(per_step(&["--stats", "--disable", "index"], goal, "choice_points") > 0, "{goal}");
    }
}

#[test]
fn opposite_guards_leave_no_choice_point() {
    let ending = eval(&["--stats"], "let a free in tak 18 12 6 a &> a");
    assert_eq!((ending.output.as_str(), ending.figure("choice_points")), ("7\n", 0));
}

/// Each step makes the list's cell and its thunk, and narrows to a cell of two variables, with a note for `front` and for `x`.
#[test]
fn a_solved_concatenation_is_never_built() {
    let goal = "let front, x free in front ++ [x] =:= [1 .. $N] &> x";
    let [compiled, plain] =
        [&["--count"][..], &["--count", "--disable", "unify"]].map(|it| per_step(it, goal, "allocations"));
    assert!(compiled <= 7 && compiled < plain, "{compiled} and {plain}");
}

/// Writing makes a variable and a constructor. Reading makes nothing, and no conjunct is a thunk.
#[test]
fn unification_allocates_only_what_it_writes() {
    let allocations =
        |goal: &str| per_step(&["--count"], &format!("let x, y free in nat $N x &> {goal}"), "allocations");
    assert_eq!(allocations("True"), 2);
    assert_eq!(allocations("isNat x"), 2);
    assert_eq!(allocations("add x Zero y"), 4);
    assert_eq!(allocations("add x Zero x"), 2);
}

#[test]
fn a_conjunct_that_no_choice_concerns_runs_once() {
    let instructions = |goal: &str| per_step(&["--count"], goal, "instructions");
    assert_eq!(instructions("let x, y free in follows x y && walk $N > 0"), instructions("walk $N > 0"));
}

#[test]
fn a_fact_about_a_string_binds_it_at_once() {
    let goal = "let name free in capitals $N name";
    let [at_once, stepwise] =
        [&["--count"][..], &["--count", "--disable", "index"]].map(|it| per_step(it, goal, "allocations"));
    assert!(at_once <= 2 && stepwise >= 20, "{at_once} against {stepwise}");
}
