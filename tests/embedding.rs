//! The Rust interface.

use tadka::{Error, Limits, Program, Term};

const SOURCE: &str = r#"
data Shape = Circle Float | Group [Shape] | Nowhere

same :: Shape -> (Int, Char, Bool, String, Maybe Int) -> (Shape, (Int, Char, Bool, String, Maybe Int))
same shape rest = (shape, rest)

area :: Shape -> Float
area (Circle radius) = radius * radius
area (Group shapes)  = foldr (+) 0 (map area shapes)

naturals :: Int -> Int
naturals n = n ? naturals (n + 1)

negated :: Bool -> (Bool, Bool)
negated x = (x, not x)

open :: Int -> (Bool, Bool)
open _ = (x, x) where x free

spin :: Int -> Int
spin n = if n < 0 then n else spin (n + 1)

tower :: Int -> Shape
tower n = if n == 0 then Nowhere else Group [tower (n - 1)]

tick :: Int -> IO Int
tick external

ticks :: Int -> IO [Int]
ticks n = mapM tick [1 .. n] `catch` \_ -> return []

peek :: String -> IO String
peek = readFile

straight :: Int -> Bool
straight n = let b = \k -> (k ? k + 1) :: Int; c = b . b . b . b . b in (c . c . c . c . c . c . c . c) n < 0 &> True

late :: Int -> Int
late n = n ? error "too late"
"#;

fn program() -> Program {
    let exports =
        ["same", "area", "naturals", "negated", "open", "spin", "tower", "tick", "ticks", "peek", "late", "straight"];
    Program::compile("Embedded.curry", SOURCE, &exports).unwrap_or_else(|error| panic!("{error}"))
}

fn answers(program: &mut Program, name: &str, arguments: &[Term]) -> Vec<Term> {
    program.call(name, arguments).collect::<Result<_, _>>().unwrap()
}

#[track_caller]
fn assert_raises(program: &mut Program, name: &str, arguments: &[Term], wanted: &str) {
    match program.call(name, arguments).last() {
        Some(Err(Error::Raised(message))) => assert!(message.contains(wanted), "{message}"),
        other => panic!("{other:?}"),
    }
}

fn constructor(name: &str, fields: Vec<Term>) -> Term {
    Term::Constructor(name.into(), fields)
}

#[test]
fn values_cross_both_ways() {
    let shape = constructor("Group", vec![Term::List(vec![constructor("Circle", vec![1.5.into()])])]);
    let big = Term::BigInt(format!("-1{}", "0".repeat(30)));
    let rest =
        Term::Tuple(vec![big, 'λ'.into(), true.into(), "text".into(), constructor("Just", vec![i64::MAX.into()])]);
    let (arguments, mut program) = (vec![shape.clone(), rest], program());
    assert_eq!(answers(&mut program, "same", &arguments), [Term::Tuple(arguments)]);
    assert_eq!(answers(&mut program, "area", &[shape]), [2.25.into()]);
    assert_eq!(answers(&mut program, "area", &[constructor("Embedded.Nowhere", vec![])]), []);
}

#[test]
fn variables_cross_both_ways() {
    let mut program = program();
    let pairs = [[true, false], [false, true]].map(|pair| Term::Tuple(pair.map(Term::from).into()));
    assert_eq!(answers(&mut program, "negated", &[Term::Variable(7)]), pairs);
    assert_eq!(answers(&mut program, "open", &[0.into()]), [Term::Tuple(vec![Term::Variable(0); 2])]);
}

const RECORDS: &str = r#"
data Point = Point Float Float
data Segment = Segment Point Point
data Tally = Tally Int Float

extent :: Segment -> Bool -> Float
extent (Segment (Point x _) (Point y _)) wide = total (foldr add (Tally 0 0.0) [x, y])
  where
    add step (Tally count sum) = (Tally $! count + 1) $! sum + step
    total (Tally count sum) = choose wide sum (fromInt count)
    choose True  yes _ = yes
    choose False _  no = no

swap :: (a, b) -> (b, a)
swap (x, y) = (y, x)

origin :: Int -> Point
origin external

left :: Float
left = case origin 0 of Point x _ -> x
"#;

/// Only the types of arguments and of the host's results have room for a variable in each field.
#[test]
fn variables_enter_the_fields_of_the_types_that_cross() {
    let mut program = Program::compile("Records.curry", RECORDS, &["extent", "swap", "left"]).unwrap();
    let point = |x: f64, y: Term| constructor("Point", vec![x.into(), y]);
    let ground = constructor("Segment", vec![point(1.0, 0.0.into()), point(2.5, 0.0.into())]);
    let open = constructor("Segment", vec![point(1.0, Term::Variable(0)), point(2.5, Term::Variable(1))]);
    assert_eq!(answers(&mut program, "extent", &[ground, true.into()]), [3.5.into()]);
    assert_eq!(answers(&mut program, "extent", &[open, Term::Variable(2)]), [3.5.into(), 2.0.into()]);

    let tally = constructor("Tally", vec![Term::Variable(0), Term::Variable(1)]);
    let swapped = Term::Tuple(vec![1.into(), tally.clone()]);
    assert_eq!(answers(&mut program, "swap", &[Term::Tuple(vec![tally, 1.into()])]), [swapped]);

    program.define("origin", move |_| Ok(point(4.0, Term::Variable(0))));
    assert_eq!(answers(&mut program, "left", &[]), [4.0.into()]);
}

const FEATURES: &str = r#"{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}
import Control.Search.SetFunctions

data Inner = Inner Int | Empty

final :: [Inner] -> Int
final (_ ++ [Inner n]) = n

describe :: Inner -> Int
describe (Inner 0) = 100
describe'default _ = 200

features :: Int -> a -> ((Int, Int), ([Int], a))
features n other = ((final [Empty, Inner n], describe (Inner n)), (sortValues (set1 (\m -> m ? m + 1) n), other))
"#;

#[test]
fn both_copies_of_an_export_have_patterns_default_rules_and_sets() {
    let mut program = Program::compile("Features.curry", FEATURES, &["features"]).unwrap();
    for other in [Term::Int(7), Term::Variable(0)] {
        for (number, description) in [(0, 100), (5, 200)] {
            let first = Term::Tuple(vec![number.into(), description.into()]);
            let second = Term::Tuple(vec![vec![number, number + 1].into(), other.clone()]);
            assert_eq!(
                answers(&mut program, "features", &[number.into(), other.clone()]),
                [Term::Tuple(vec![first, second])]
            );
        }
    }
}

#[test]
fn answers_come_when_they_are_asked_for() {
    let mut program = program();
    assert_eq!(program.call("naturals", &[5.into()]).nth(100_000), Some(Ok(100_005.into())));
    assert_eq!(program.call("late", &[1.into()]).next(), Some(Ok(1.into())));
    assert_raises(&mut program, "late", &[1.into()], "too late");
}

#[test]
fn externals_run_in_order_and_their_errors_can_be_caught() {
    let (mut program, mut total) = (program(), 0);
    assert_raises(&mut program, "tick", &[1.into()], "has not defined it");
    program.define("tick", move |arguments| match arguments {
        [Term::Int(step @ ..4)] => {
            total += step;
            Ok(total.into())
        }
        _ => Err("too far".into()),
    });
    assert_eq!(answers(&mut program, "ticks", &[3.into()]), [vec![1, 3, 6].into()]);
    assert_eq!(answers(&mut program, "ticks", &[4.into()]), [Term::List(vec![])]);
}

const CALLER: &str = r#"
step :: Int -> IO Int
step external

count :: Int -> IO Int
count n = if n < 0 then return n else step n >>= count

guarded :: Int -> IO Int
guarded n = count n `catch` \_ -> return 0

text :: Int -> String
text external

measure :: Int -> Int
measure = length . text
"#;

/// The tenth call is interpreted, and the other comes from machine code.
#[test]
fn a_panic_in_an_external_reaches_the_caller() {
    let mut program = Program::compile("Caller.curry", CALLER, &["guarded"]).unwrap();
    for last in [10, 1_500_000] {
        program.define("step", move |arguments| match arguments {
            &[Term::Int(count)] if count < last => Ok((count + 1).into()),
            _ => std::panic::panic_any(last),
        });
        let mut call = program.call("guarded", &[0.into()]);
        let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| call.next())).unwrap_err();
        assert_eq!((panic.downcast_ref(), call.next()), (Some(&last), None));
        drop(call);
        assert_eq!(answers(&mut program, "guarded", &[(-1).into()]), [(-1).into()]);
    }
}

#[test]
fn the_result_of_an_external_counts_against_the_heap() {
    let mut program = Program::compile("Caller.curry", CALLER, &["measure"]).unwrap();
    program.set_limits(Limits { max_heap: Some(16 << 20), ..Limits::default() });
    program.define("text", |arguments| match arguments {
        &[Term::Int(length)] => Ok("x".repeat(length as usize).into()),
        _ => Err("no length".into()),
    });
    assert_eq!(answers(&mut program, "measure", &[100_000.into()]), [100_000.into()]);
    let refusal = Error::Limit("the heap has reached its limit".into());
    assert_eq!(program.call("measure", &[10_000_000.into()]).next(), Some(Err(refusal)));
}

#[test]
fn limits_hold() {
    let mut program = program();
    program.set_limits(Limits { max_steps: Some(500_000), sandbox: true, ..Limits::default() });
    assert!(matches!(program.call("spin", &[0.into()]).next(), Some(Err(Error::Limit(_)))));
    assert!(matches!(program.call("straight", &[0.into()]).next(), Some(Err(Error::Limit(_)))));
    assert_raises(&mut program, "peek", &["Cargo.toml".into()], "sandbox");
}

#[test]
fn mistakes_are_errors() {
    let mut program = program();
    assert_raises(&mut program, "missing", &[], "missing");
    assert_raises(&mut program, "area", &[], "area");
    assert_raises(&mut program, "area", &[constructor("Square", vec![])], "no constructor `Square`");
    assert_raises(&mut program, "area", &[constructor("Circle", vec![])], "has 1 fields, but 0 were given");
    assert_raises(&mut program, "spin", &["text".into()], "wrong type");
    assert_raises(&mut program, "tower", &[100_000.into()], "nested more than");
    assert!(matches!(Program::from_bytes(b"not an artifact".into()), Err(Error::Refused(_))));
    assert!(
        matches!(Program::compile("Bad.curry", "f = g", &["f"]), Err(Error::Refused(text)) if text.contains("`g`"))
    );
}
