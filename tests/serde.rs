//! Rust values cross into Curry and back through serde.

#![cfg(feature = "serde")]

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::fmt::Debug;
use tadka::{Error, Program, Term, from_term, to_term};

const SOURCE: &str = "
data Shape = Circle { radius :: Float } | Group [Shape] | Line Int Int | Nowhere
data Drawing = MkDrawing String (Maybe Age) [(String, Shape)] (Char, Bool, ()) Blank Sizes
data Blank = Blank
data Sizes = Sizes Int Int Int
newtype Age = Age Int

drawing :: Drawing -> Drawing
drawing = id
";

#[derive(Debug, PartialEq, Serialize, Deserialize)]
enum Shape {
    Circle {
        radius: f64,
    },
    Group(Vec<Shape>),
    Line(u8, i16),
    #[serde(rename = "Drawings.Nowhere")]
    Empty,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename = "MkDrawing")]
struct Drawing {
    #[serde(alias = "name")]
    title: String,
    age: Option<Age>,
    shapes: BTreeMap<String, Shape>,
    marks: (char, bool, ()),
    blank: Blank,
    sizes: Sizes,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Blank;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Sizes(u64, i128, u128);

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Age(u32);

fn con(name: &str, fields: Vec<Term>) -> Term {
    Term::Constructor(name.into(), fields)
}

#[test]
fn values_cross_both_ways() {
    let mut program = Program::compile("Drawings.curry", SOURCE, &["drawing"]).unwrap();
    let group = Shape::Group(vec![Shape::Circle { radius: 1.5 }, Shape::Line(1, -2), Shape::Empty]);
    for (title, age, shapes) in [("", None, vec![]), ("λ", Some(Age(7)), vec![(String::new(), group)])] {
        let (shapes, sizes) = (shapes.into_iter().collect(), Sizes(u64::MAX, i128::MIN, u128::MAX));
        let drawing = Drawing { title: title.into(), age, shapes, marks: ('x', true, ()), blank: Blank, sizes };
        let answer = program.call("drawing", &[to_term(&drawing).unwrap()]).next().unwrap().unwrap();
        assert_eq!(from_term(&answer), Ok(drawing));
    }
}

#[test]
fn a_string_is_also_a_list_and_any_term_is_json() {
    assert_eq!(from_term(&"ab".into()), Ok(vec!['a', 'b']));
    assert_eq!(from_term(&Term::from("ab")), Ok("ab"));
    let term = vec![con("Line", vec![1.into(), 2.into()]), con("Just", vec![con("Blank", vec![])])].into();
    assert_eq!(from_term(&term), Ok(serde_json::json!([{"Line": [1, 2]}, "Blank"])));
}

#[track_caller]
fn assert_misfit<T: DeserializeOwned + Debug>(term: Term, wanted: &str) {
    let wanted = format!("the term does not fit the Rust type{wanted}");
    assert_eq!(from_term::<T>(&term).unwrap_err(), Error::Conversion(wanted));
}

#[test]
fn a_misfit_is_named_with_its_place() {
    let group = con("Group", vec![vec![con("Circle", vec![Term::Variable(0)])].into()]);
    let place = " in field `radius` of `Circle` in item 1 in field 1 of `Group`";
    assert_misfit::<Shape>(group, &format!("{place}: expected f64, found a free variable"));
    assert_misfit::<Shape>(con("Line", vec![1.into()]), ": `Line` has 2 fields in Rust, and 1 in the term");
    assert_misfit::<Shape>(1.into(), ": expected a constructor of `Shape`, found the integer 1");
    assert_misfit::<Blank>(con("Line", vec![]), ": expected the constructor `Blank`, found the constructor `Line`");
    assert_misfit::<Vec<u8>>(vec![1, 256].into(), " in item 2: expected u8, found integer `256`");
    assert_misfit::<u128>(Term::BigInt("9".repeat(50)), ": expected u128, found a long integer");
    assert_misfit::<Option<u8>>(1.into(), ": expected `Nothing` or `Just`, found the integer 1");
    assert_misfit::<BTreeMap<u8, u8>>(vec![1].into(), " in item 1: expected a pair, found the integer 1");
}

#[test]
fn a_value_with_no_term_is_refused() {
    #[derive(Serialize)]
    struct Sparse {
        #[serde(skip_serializing_if = "Option::is_none")]
        first: Option<u8>,
    }
    assert!(
        to_term(&[Sparse { first: None }][..])
            .unwrap_err()
            .to_string()
            .contains("in item 1: the field `first` is skipped")
    );
    let deep = (0..600).fold(Shape::Empty, |inner, _| Shape::Group(vec![inner]));
    assert!(to_term(&deep).unwrap_err().to_string().ends_with("nested more than 1000 deep"));
}
