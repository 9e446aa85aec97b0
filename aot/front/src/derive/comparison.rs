//! `==`, `===` and `<=`.
//!
//! Each behaves as if it had one rule for each pair of constructors: it narrows the left operand and then the right, in
//! the order of the declaration. A small type gets those rules. A large one gets code of linear size.

use super::build::Builder;
use crate::syntax::ast::{Constructor, Declaration, Expr};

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
            let tied = build.call("&&", [compare_field(build, "==", index), rest]);
            build.call("||", [compare_field(build, "<", index), tied])
        })
    };
    let relation = Relation { method: "<=", in_one_rule: at_most, holds_for_earlier_constructor: true, fields };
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
        return vec![build.rule(relation.method, operands, (relation.in_one_rule)(build, constructors, relation))];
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
    let mut branches = Vec::new();
    for constructor in constructors.iter().filter(|constructor| !constructor.fields.is_empty()) {
        let right = (build.unpack(constructor, "right"), (relation.fields)(constructor.fields.len()));
        branches.push((build.unpack(constructor, "left"), build.case(false, build.variable("right"), [right])));
    }
    if branches.len() < constructors.len() {
        branches.push((build.wildcard(), build.truth(true)));
    }
    let [left, right] = ["left", "right"].map(|operand| position(build, constructors, operand));
    build.call("derivedAtMost", [left, right, build.case(false, build.variable("left"), branches)])
}
