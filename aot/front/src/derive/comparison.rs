//! `==`, `===`, `<=` and `compare`.
//!
//! Each behaves as if it had one rule for each pair of constructors: it narrows the left operand and then the right, in
//! the order of the declaration. A small type gets those rules. A large one gets code of linear size.
//! See also Note [One walk], in the Prelude.

use super::build::Builder;
use crate::syntax::ast::{Constructor, Declaration, Expr};
use std::cmp::Ordering;

const MOST_CONSTRUCTORS_IN_PAIRS: usize = 4;

struct Relation<'a> {
    method: &'a str,
    /// The body for a type with many constructors.
    in_one_rule: fn(Builder, &[Constructor], &Relation) -> Expr,
    holds_for_earlier_constructor: bool,
    /// The result for two values of one constructor, given its number of fields.
    fields: &'a dyn Fn(usize) -> Expr,
}

pub fn equality(build: Builder, constructors: &[Constructor], method: &str) -> Vec<Declaration> {
    let fields = &|count| {
        let tests = (0..count).rev().map(|index| compare_field(build, method, index));
        tests.reduce(|rest, test| build.call("&&", [test, rest])).unwrap_or_else(|| build.truth(true))
    };
    rules(build, constructors, &Relation { method, in_one_rule: equal, holds_for_earlier_constructor: false, fields })
}

pub fn order(build: Builder, constructors: &[Constructor]) -> Vec<Declaration> {
    let fields = &|count: usize| {
        let Some(last) = count.checked_sub(1) else { return build.truth(true) };
        (0..last).rev().fold(compare_field(build, "<=", last), |rest, index| {
            by_order(build, compare_field(build, "fieldOrder", index), [build.truth(true), rest, build.truth(false)])
        })
    };
    let relation = Relation { method: "<=", in_one_rule: at_most, holds_for_earlier_constructor: true, fields };
    let mut methods = rules(build, constructors, &relation);
    methods.push(three_way(build, constructors));
    methods
}

fn three_way(build: Builder, constructors: &[Constructor]) -> Declaration {
    let unless_tied = |order, rest| by_order(build, order, [build.call("LT", []), rest, build.call("GT", [])]);
    let fields = |count: usize| {
        let tests = (0..count).rev().map(|index| compare_field(build, "compare", index));
        tests.reduce(|rest, test| unless_tied(test, rest)).unwrap_or_else(|| build.call("EQ", []))
    };
    let walk = if constructors.len() > MOST_CONSTRUCTORS_IN_PAIRS {
        let [left, right] = ["left", "right"].map(|operand| position(build, constructors, operand));
        let tied = same_constructor(build, constructors, &fields);
        unless_tied(build.call("derivedCompare", [left, right]), tied)
    } else {
        let row = |(left_position, left): (usize, &Constructor)| {
            let cell = |(right_position, right): (usize, &Constructor)| match left_position.cmp(&right_position) {
                Ordering::Less => (build.recognize(right), build.call("LT", [])),
                Ordering::Equal => (build.unpack(right, "right"), fields(right.fields.len())),
                Ordering::Greater => (build.recognize(right), build.call("GT", [])),
            };
            let cells = constructors.iter().enumerate().map(cell);
            (build.unpack(left, "left"), build.case(true, build.variable("right"), cells))
        };
        build.case(true, build.variable("left"), constructors.iter().enumerate().map(row))
    };
    let by_tests = build.call("compareByTests", [build.variable("left"), build.variable("right")]);
    let body = build.conditional(build.call("hasStructuralOrder", [build.variable("left")]), walk, by_tests);
    build.rule("compare", [build.binder("left"), build.binder("right")], body)
}

/// A case with these branches for `LT`, `EQ` and `GT`.
fn by_order(build: Builder, order: Expr, branches: [Expr; 3]) -> Expr {
    build.case(false, order, ["LT", "EQ", "GT"].map(|name| build.constant_pattern(name)).into_iter().zip(branches))
}

pub fn compare_field(build: Builder, operator: &str, index: usize) -> Expr {
    build.call(operator, [build.field("left", index), build.field("right", index)])
}

fn rules(build: Builder, constructors: &[Constructor], relation: &Relation) -> Vec<Declaration> {
    if constructors.len() <= MOST_CONSTRUCTORS_IN_PAIRS {
        return in_pairs(build, constructors, relation.method, relation.holds_for_earlier_constructor, relation.fields);
    }
    let operands = [build.binder("left"), build.binder("right")];
    vec![build.rule(relation.method, operands, (relation.in_one_rule)(build, constructors, relation))]
}

/// One rule for each pair of constructors. `fields` gives the result for two values of one, from its number of fields.
pub fn in_pairs(
    build: Builder,
    constructors: &[Constructor],
    method: &str,
    holds_for_earlier_constructor: bool,
    fields: &dyn Fn(usize) -> Expr,
) -> Vec<Declaration> {
    if constructors.is_empty() {
        return vec![build.rule(method, [build.wildcard(), build.wildcard()], build.truth(false))];
    }
    let mut rules = Vec::new();
    for (left_position, left) in constructors.iter().enumerate() {
        for (right_position, right) in constructors.iter().enumerate() {
            rules.push(if left_position == right_position {
                build.rule(
                    method,
                    [build.unpack(left, "left"), build.unpack(right, "right")],
                    fields(left.fields.len()),
                )
            } else {
                let holds = holds_for_earlier_constructor && left_position < right_position;
                build.rule(method, [build.recognize(left), build.recognize(right)], build.truth(holds))
            });
        }
    }
    rules
}

/// Narrows an operand, and numbers its constructor.
fn position(build: Builder, constructors: &[Constructor], operand: &str) -> Expr {
    let branch = |(position, constructor)| (build.recognize(constructor), build.int(position));
    build.case(true, build.variable(operand), constructors.iter().enumerate().map(branch))
}

fn equal(build: Builder, constructors: &[Constructor], relation: &Relation) -> Expr {
    let [left, right] = ["left", "right"].map(|operand| position(build, constructors, operand));
    if constructors.iter().all(|constructor| constructor.fields.is_empty()) {
        return build.call("derivedEqual", [left, right]);
    }
    let branch = |constructor: &Constructor| {
        let same = (build.unpack(constructor, "right"), (relation.fields)(constructor.fields.len()));
        let other = (build.wildcard(), build.truth(false));
        (build.unpack(constructor, "left"), build.case(false, build.variable("right"), [same, other]))
    };
    let cases = build.case(false, build.variable("left"), constructors.iter().map(branch));
    let narrowed = |operand, position, rest| build.call("derivedNarrow", [build.variable(operand), position, rest]);
    narrowed("left", left, narrowed("right", right, cases))
}

fn at_most(build: Builder, constructors: &[Constructor], relation: &Relation) -> Expr {
    let [left, right] = ["left", "right"].map(|operand| position(build, constructors, operand));
    build.call("derivedAtMost", [left, right, same_constructor(build, constructors, relation.fields)])
}

/// The result for two values that are known to have one constructor.
fn same_constructor(build: Builder, constructors: &[Constructor], fields: &dyn Fn(usize) -> Expr) -> Expr {
    let mut branches = Vec::new();
    for constructor in constructors.iter().filter(|constructor| !constructor.fields.is_empty()) {
        let right = (build.unpack(constructor, "right"), fields(constructor.fields.len()));
        branches.push((build.unpack(constructor, "left"), build.case(false, build.variable("right"), [right])));
    }
    if branches.len() < constructors.len() {
        branches.push((build.wildcard(), fields(0)));
    }
    build.case(false, build.variable("left"), branches)
}
