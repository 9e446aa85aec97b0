//! Derived comparisons take one walk, so ten times the depth costs ten times as much.

mod harness;

use harness::Scratch;

const TERMS: &str = "
data Term = Leaf Int | Node Term Int | Many [Term] Int | Both (Term, Int)
  deriving (Eq, Ord)

data Wide = W0 Int | W1 Wide Int | W2 | W3 | W4
  deriving (Eq, Ord)

deep :: (a -> a) -> Int -> a -> a
deep wrap depth bottom = iterate wrap bottom !! depth

tests :: Ord a => (a -> a) -> (Int -> a) -> Int -> (Ordering, [Bool])
tests wrap leaf depth = (compare x y, [x < y, x <= y, x > y, x >= y])
  where (x, y) = (deep wrap depth (leaf 1), deep wrap depth (leaf 2))
";

#[test]
fn terms_that_differ_at_the_bottom_are_compared_in_linear_time() {
    let scratch = Scratch::new();
    scratch.write("Terms.curry", TERMS);
    for shape in ["(`Node` 0) Leaf", "(\\t -> Many [t, t] 0) Leaf", "(\\t -> Both (t, 0)) Leaf", "(`W1` 0) W0"] {
        for level in ["-O0", "-O2"] {
            let instructions = |depth| {
                let goal = format!("tests {shape} {depth}");
                let ending = scratch.tadka(&["eval", level, "--count", "--load", "Terms.curry", &goal]);
                assert_eq!(ending.success(), "(LT,[True,True,False,False])\n");
                ending.figure("instructions")
            };
            let (small, large) = (instructions(100), instructions(1000));
            assert!(large < 11 * small, "{shape} at {level}: {small}, and then {large}");
        }
    }
}
