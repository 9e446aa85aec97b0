//! `==`, `===` and `<=`.
//!
//! Each behaves as if it had one rule for each pair of constructors: it narrows the left operand and then the right, in
//! the order of the declaration. A small type gets those rules. A large one compares the constructors' positions.

use super::build::Builder;
use crate::syntax::ast::{Constructor, Declaration, Expr};

const MOST_CONSTRUCTORS_IN_PAIRS: usize = 4;

struct Relation<'a> {
    method: &'a str,
    /// The library function that decides from the two positions and the result for the fields.
    by_position: &'a str,
    holds_for_earlier_constructor: bool,
    /// The result for two values of one constructor, given its number of fields.
    fields: &'a dyn Fn(usize) -> Expr,
}

pub fn equality(build: Builder, constructors: &[Constructor], method: &str) -> Vec<Declaration> {
    let fields = &|count| {
        let tests = (0..count).rev().map(|index| compare_field(build, method, index));
        tests.reduce(|rest, test| build.call("&&", [test, rest])).unwrap_or_else(|| build.truth(true))
    };
    rules(
        build,
        constructors,
        &Relation { method, by_position: "derivedEqual", holds_for_earlier_constructor: false, fields },
    )
}

pub fn order(build: Builder, constructors: &[Constructor]) -> Vec<Declaration> {
    let fields = &|count: usize| {
        let Some(last) = count.checked_sub(1) else { return build.truth(true) };
        (0..last).rev().fold(compare_field(build, "<=", last), |rest, index| {
            let tied = build.call("&&", [compare_field(build, "==", index), rest]);
            build.call("||", [compare_field(build, "<", index), tied])
        })
    };
    let relation = Relation { method: "<=", by_position: "derivedAtMost", holds_for_earlier_constructor: true, fields };
    rules(build, constructors, &relation)
}

fn compare_field(build: Builder, operator: &str, index: usize) -> Expr {
    build.call(operator, [build.field("left", index), build.field("right", index)])
}

fn rules(build: Builder, constructors: &[Constructor], relation: &Relation) -> Vec<Declaration> {
    if constructors.is_empty() {
        return vec![build.rule(relation.method, [build.wildcard(), build.wildcard()], build.truth(false))];
    }
    if constructors.len() > MOST_CONSTRUCTORS_IN_PAIRS {
        let operands = [build.binder("left"), build.binder("right")];
        return vec![build.rule(relation.method, operands, by_position(build, constructors, relation))];
    }
    let mut rules = Vec::new();
    for (left_position, left) in constructors.iter().enumerate() {
        for (right_position, right) in constructors.iter().enumerate() {
            rules.push(if left_position == right_position {
                let operands = [build.unpack(left, "left"), build.unpack(right, "right")];
                build.rule(relation.method, operands, (relation.fields)(left.fields.len()))
            } else {
                let holds = relation.holds_for_earlier_constructor && left_position < right_position;
                build.rule(relation.method, [build.recognize(left), build.recognize(right)], build.truth(holds))
            });
        }
    }
    rules
}

fn by_position(build: Builder, constructors: &[Constructor], relation: &Relation) -> Expr {
    let position = |operand| {
        let branch = |(position, constructor)| (build.recognize(constructor), build.int(position));
        build.case(true, build.variable(operand), constructors.iter().enumerate().map(branch))
    };
    let mut branches = Vec::new();
    for constructor in constructors.iter().filter(|constructor| !constructor.fields.is_empty()) {
        let right = (build.unpack(constructor, "right"), (relation.fields)(constructor.fields.len()));
        branches.push((build.unpack(constructor, "left"), build.case(false, build.variable("right"), [right])));
    }
    if branches.len() < constructors.len() {
        branches.push((build.wildcard(), build.truth(true)));
    }
    let fields = build.case(false, build.variable("left"), branches);
    build.call(relation.by_position, [position("left"), position("right"), fields])
}
