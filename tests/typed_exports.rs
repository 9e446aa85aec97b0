//! Calls, and the results of host functions, are held against the types that an artifact records.

mod harness;

use harness::Scratch;
use tadka::{Error, Program, Term};

const SOURCE: &str = r#"
import Data.IORef
import qualified Data.Functor.Identity as I

data Shape = Circle { radius :: Float } | Group [Shape] | Nowhere
data Nest a = End | Level a (Nest (a, a))
data Mask f = Identity Int | Mask (f Int)
newtype Age = Age Int
newtype Fix f = In (f (Fix f))
newtype Rose = Rose [Rose]
data Token
type Name = String

shape :: Shape -> (Int, [Shape]) -> Shape
shape first _ = first

nest :: Nest Char -> Nest Char
nest = id

mask :: Mask Maybe -> Mask Maybe
mask = id

older :: Age -> Age
older (Age years) = Age (years + 1)

rose :: Rose -> Fix Maybe -> Rose
rose tree _ = tree

endless :: Fix I.Identity -> Bool
endless _ = True

greet :: Name -> [Int] -> Bool -> (Name, [Int], Bool)
greet name numbers flag = (name, numbers, flag)

append :: [a] -> [a] -> [a]
append = (++)

equal :: (Data a, Data b) => a -> a -> b -> Bool
equal x y _ = x === y

double x = x + x

apply :: (Int -> Int) -> IORef Int -> Int
apply _ _ = 0

token :: Int -> Token
token external

spend :: Token -> IO [Shape]
spend external

spent :: Int -> IO [Shape]
spent = spend . token
"#;

const EXPORTS: [&str; 12] =
    ["shape", "nest", "mask", "older", "rose", "endless", "greet", "append", "equal", "double", "apply", "spent"];

fn program() -> Program {
    Program::compile("Typed.curry", SOURCE, &EXPORTS).unwrap_or_else(|error| panic!("{error}"))
}

fn con<const N: usize>(name: &str, fields: [Term; N]) -> Term {
    Term::Constructor(name.into(), fields.into())
}

fn list<const N: usize>(items: [Term; N]) -> Term {
    Term::List(items.into())
}

fn tuple<const N: usize>(parts: [Term; N]) -> Term {
    Term::Tuple(parts.into())
}

#[test]
fn every_form_of_a_right_argument_is_taken() {
    let pair = tuple(['b'.into(), 'c'.into()]);
    let nest = con("Level", ['a'.into(), con("Level", [pair, con("End", [])])]);
    let greeting = |name: Term, numbers: Term| tuple([name, numbers, true.into()]);
    let mut program = program();
    for (name, arguments, answer) in [
        ("nest", vec![nest.clone()], nest),
        ("mask", vec![con("Typed.Identity", [1.into()])], con("Identity", [1.into()])),
        ("mask", vec![con("Mask", [con("Just", [1.into()])])], con("Mask", [con("Just", [1.into()])])),
        ("older", vec![41.into()], 42.into()),
        ("older", vec![con("Age", [41.into()])], 42.into()),
        ("older", vec![tuple([Term::BigInt("-3".into())])], (-2).into()),
        ("rose", vec![con("Rose", [list([list([])])]), con("Just", [con("Nothing", [])])], list([list([])])),
        ("endless", vec![1.into()], true.into()),
        ("greet", vec!["".into(), "".into(), true.into()], greeting(list([]), list([]))),
        (
            "greet",
            vec![list(['a'.into()]), con(":", [1.into(), con("[]", [])]), con("Prelude.True", [])],
            greeting("a".into(), list([1.into()])),
        ),
        ("append", vec!["a".into(), list([1.into()])], list(['a'.into(), 1.into()])),
        ("equal", vec![con("Nowhere", []), con("Nowhere", []), 1.5.into()], true.into()),
        ("double", vec![21.into()], 42.into()),
        ("apply", vec![Term::Variable(0), Term::Variable(1)], 0.into()),
        ("shape", vec![Term::Variable(4), con("(,)", [1.into(), list([Term::Variable(4)])])], Term::Variable(0)),
    ] {
        assert_eq!(Vec::from_iter(program.call(name, &arguments)), [Ok(answer)], "{name} {arguments:?}");
    }
}

#[test]
fn a_wrong_argument_is_refused_with_its_place() {
    let nowhere = || con("Nowhere", []);
    let group = con("Group", [list([nowhere(), con("Circle", [1.into()])])]);
    let mut program = program();
    for (name, arguments, message) in [
        ("older", vec![], "`older` takes 1 argument, but was given 0; its type is `Age -> Age`"),
        ("equal", vec![], "`equal` takes 3 arguments, but was given 0; its type is `a -> a -> b -> Bool`"),
        (
            "older",
            vec!["old".into()],
            "argument 1 of `older` has the wrong type: expected `Age`, a newtype of `Int`, found the string \"old\"",
        ),
        (
            "shape",
            vec![nowhere(), tuple([1.into(), list([group])])],
            "argument 2 of `shape` has the wrong type in field `radius` of `Circle` in item 2 in field 1 of `Group` \
             in item 1 in component 2: expected `Float`, found the integer 1",
        ),
        (
            "shape",
            vec![con("End", []), tuple([])],
            "argument 1 of `shape` has the wrong type: the type `Shape` has no constructor `End`; \
             it has `Circle`, `Group`, `Nowhere`",
        ),
        (
            "shape",
            vec![nowhere(), list([1.into(), list([])])],
            "argument 2 of `shape` has the wrong type: expected `(Int, [Shape])`, found a list",
        ),
        (
            "shape",
            vec![Term::Variable(0), tuple([Term::Variable(0), list([])])],
            "argument 2 of `shape` has the wrong type in component 1: \
             variable 0 has the type `Int` here, and `Shape` before",
        ),
        (
            "nest",
            vec![con("Level", ['a'.into(), con("Level", ['b'.into(), con("End", [])])])],
            "argument 1 of `nest` has the wrong type in field 1 of `Level` in field 2 of `Level`: \
             expected `(Char, Char)`, found the character 'b'",
        ),
        (
            "mask",
            vec![con("Mask", [1.into()])],
            "argument 1 of `mask` has the wrong type in field 1 of `Mask`: expected `Maybe Int`, found the integer 1",
        ),
        (
            "greet",
            vec!["".into(), "1".into(), true.into()],
            "argument 2 of `greet` has the wrong type: expected `[Int]`, found the string \"1\"",
        ),
        ("double", vec![1.5.into()], "argument 1 of `double` has the wrong type: expected `Int`, found the float 1.5"),
        (
            "double",
            vec![Term::BigInt("1x".into())],
            "argument 1 of `double` has the wrong type: `1x` is not an integer",
        ),
        (
            "apply",
            vec![1.into(), 1.into()],
            "argument 1 of `apply` has the wrong type: expected `Int -> Int`, found the integer 1",
        ),
    ] {
        assert_eq!(Vec::from_iter(program.call(name, &arguments)), [Err(Error::Raised(message.into()))]);
    }
}

#[test]
fn a_term_that_is_nested_too_deep_is_refused() {
    let deep = (0..2000).fold(list([]), |inner, _| list([inner]));
    for (name, arguments) in [("rose", [deep.clone(), con("Nothing", [])]), ("append", [deep, list([])])] {
        let refusal = program().call(name, &arguments).next().unwrap().unwrap_err().to_string();
        assert!(refusal.ends_with("nested more than 1000 deep") && refusal.len() < 200, "{refusal}");
    }
}

#[test]
fn a_host_function_is_held_to_its_result_type() {
    let mut program = program();
    program.define("token", |arguments| Ok(arguments[0].clone()));
    program
        .define("spend", |arguments| Ok(list([if arguments[0] == 1.into() { con("Nowhere", []) } else { 2.into() }])));
    assert_eq!(Vec::from_iter(program.call("spent", &[1.into()])), [Ok(list([con("Nowhere", [])]))]);
    let refusal = program.call("spent", &[2.into()]).next().unwrap().unwrap_err().to_string();
    let wanted =
        "the result of the external `spend` has the wrong type in item 1: expected `Shape`, found the integer 2";
    assert!(refusal.contains(wanted), "{refusal}");
}

#[test]
fn the_type_decides_between_constructors_of_one_name() {
    let source =
        "import qualified Prelude as P\ndata Own = Just P.Int\nf :: P.Maybe P.Int -> P.Int\nf (P.Just n) = n\n";
    let mut program = Program::compile("Own.curry", source, &["f"]).unwrap();
    assert_eq!(Vec::from_iter(program.call("f", &[con("Just", [3.into()])])), [Ok(3.into())]);
}

#[test]
fn info_lists_the_types_even_of_a_stripped_artifact() {
    let scratch = Scratch::new();
    scratch.write("Typed.curry", SOURCE);
    scratch
        .tadka(&["build", "--strip", "--export", "spent,older,mask,older", "Typed.curry", "-o", "typed.tdk"])
        .success();
    let listing = "
exports:
  mask :: Mask Maybe -> Mask Maybe
  older :: Age -> Age
  spent :: Int -> IO [Shape]
host functions:
  spend :: Token -> IO [Shape]
  token :: Int -> Token
data types:
  data Mask a = Identity Int | Mask (a Int)
  data Maybe a = Nothing | Just a
  newtype Age = Age Int
  data Shape = Circle { radius :: Float } | Group [Shape] | Nowhere
  data Token
";
    let info = scratch.tadka(&["info", "typed.tdk"]).success().to_owned();
    assert!(info.ends_with(listing), "{info}");
}

#[test]
fn a_kept_artifact_has_its_types() {
    let mut program = Program::load(harness::repository("tests/artifacts/2/Typed.tdk")).unwrap();
    program.define("sprout", |arguments| Ok(con("Node", [arguments[0].clone(), list([])])));
    let node = |children| con("Node", ["oak".into(), children]);
    assert_eq!(Vec::from_iter(program.call("grown", &[node(list([]))])), [Ok(node(list([node(list([]))])))]);
    let refusal = program.call("grown", &[node(1.into())]).next().unwrap().unwrap_err().to_string();
    assert!(refusal.contains("in field `children` of `Node`: expected `[Tree Label]`"), "{refusal}");
}
