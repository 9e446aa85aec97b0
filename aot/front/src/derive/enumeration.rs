//! `Enum`, `Bounded` and `aValue`.

use super::build::Builder;
use crate::syntax::ast::{Constructor, Declaration, Expr};

/// The body of `enumFromThen`, from the least and the greatest value and from what makes its two arguments.
type Stepping<'f> = &'f dyn Fn(Expr, Expr, &dyn Fn() -> Expr, &dyn Fn() -> Expr) -> Expr;

/// The methods of `Enum`. A step past either end has no value.
pub fn steps(build: Builder, constructors: &[Constructor], stepping: Stepping<'_>) -> Vec<Declaration> {
    let value = |constructor| build.construct(constructor, Vec::new());
    let (least, greatest) = (&constructors[0], &constructors[constructors.len() - 1]);
    let mut rules = Vec::new();
    for (method, from, to) in [("succ", 0, 1), ("pred", 1, 0)] {
        let step = |pair: &[Constructor]| {
            build.rule(method, [build.recognize(&pair[from])], build.construct(&pair[to], Vec::new()))
        };
        rules.extend(constructors.windows(2).map(step));
        if constructors.len() == 1 {
            rules.push(build.rule(method, [build.wildcard()], build.call("failed", [])));
        }
    }
    for (position, constructor) in constructors.iter().enumerate() {
        rules.push(build.rule("toEnum", [build.int_pattern(position)], value(constructor)));
    }
    for (position, constructor) in constructors.iter().enumerate() {
        rules.push(build.rule("fromEnum", [build.recognize(constructor)], build.int(position)));
    }
    let (first, second) = (|| build.variable("first"), || build.variable("second"));
    rules.push(build.rule("enumFrom", [build.binder("first")], build.call("enumFromTo", [first(), value(greatest)])));
    let stepped = stepping(value(least), value(greatest), &first, &second);
    rules.push(build.rule("enumFromThen", [build.binder("first"), build.binder("second")], stepped));
    rules
}

pub fn bounds(build: Builder, constructors: &[Constructor]) -> Vec<Declaration> {
    let bound = |method, constructor| build.rule(method, [], filled(build, constructor, method));
    vec![bound("minBound", &constructors[0]), bound("maxBound", &constructors[constructors.len() - 1])]
}

/// `aValue`, with one rule for each constructor.
pub fn values(build: Builder, constructors: &[Constructor]) -> Vec<Declaration> {
    if constructors.is_empty() {
        return vec![build.rule("aValue", [], build.call("failed", []))];
    }
    constructors.iter().map(|constructor| build.rule("aValue", [], filled(build, constructor, "aValue"))).collect()
}

/// The constructor with the same method in each field.
fn filled(build: Builder, constructor: &Constructor, method: &str) -> Expr {
    build.construct(constructor, constructor.fields.iter().map(|_| build.call(method, [])).collect())
}
