//! Terms as they cross to JavaScript and back. `js/terms.ts` has the other side.
//!
//! They are a flat list of nodes, each after its parts, since JSON may not be nested as deeply as a term. A node is a
//! pair of its kind and its content. Numbers are text, since those of JSON lack long integers and infinities.

use serde_json::{Value, from_value, json};
use tadka_vm::Term;

pub type Node = (String, Value);

pub fn flatten(terms: &[Term]) -> Value {
    let mut nodes = Vec::new();
    terms.iter().for_each(|term| push(term, &mut nodes));
    nodes.into()
}

fn push(term: &Term, nodes: &mut Vec<Value>) {
    if let Term::List(parts) | Term::Tuple(parts) | Term::Constructor(_, parts) = term {
        parts.iter().for_each(|part| push(part, nodes));
    }
    nodes.push(match term {
        Term::Int(number) => json!(["int", number.to_string()]),
        Term::BigInt(digits) => json!(["int", digits]),
        Term::Float(float) => json!(["float", format!("{float:e}").replace("inf", "Infinity")]),
        Term::Char(character) => json!(["string", character]),
        Term::String(text) => json!(["string", text]),
        Term::Bool(truth) => json!(["bool", truth]),
        Term::List(parts) | Term::Tuple(parts) => json!(["list", parts.len()]),
        Term::Constructor(name, fields) => json!(["constructor", [name, fields.len()]]),
        Term::Variable(number) => json!(["variable", number]),
        _ => json!(["opaque", null]),
    });
}

/// JavaScript has checked the terms that it made these from.
pub fn unflatten(nodes: Vec<Node>) -> Vec<Term> {
    let mut terms = Vec::new();
    for (kind, content) in nodes {
        let term = term_of(&kind, content, &mut terms).expect("JavaScript writes only nodes that are terms");
        terms.push(term);
    }
    terms
}

fn term_of(kind: &str, content: Value, earlier: &mut Vec<Term>) -> Option<Term> {
    let mut parts = |count: usize| Some(earlier.split_off(earlier.len().checked_sub(count)?));
    Some(match (kind, content) {
        ("int", Value::String(digits)) => digits.parse().map_or(Term::BigInt(digits), Term::Int),
        ("float", Value::String(numeral)) => Term::Float(numeral.parse().ok()?),
        ("string", Value::String(text)) => Term::String(text),
        ("bool", Value::Bool(truth)) => Term::Bool(truth),
        ("list", count) => Term::List(parts(from_value(count).ok()?)?),
        ("constructor", content) => {
            let (name, count) = from_value(content).ok()?;
            Term::Constructor(name, parts(count)?)
        }
        ("variable", number) => Term::Variable(from_value(number).ok()?),
        _ => return None,
    })
}
