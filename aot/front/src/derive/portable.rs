//! Derived methods in the official front end's forms, which use only what every Prelude exports. They are for FlatCurry.

use super::build::Builder;
use super::comparison::{compare_field, in_pairs};
use super::text::{APPLICATION_PRECEDENCE, Form, form, prefix_tokens};
use super::{Class, enumeration};
use crate::syntax::Symbol;
use crate::syntax::ast::{Constructor, Declaration, Expr, Fixity, Statement};

pub fn methods(
    class: Class,
    build: Builder,
    constructors: &[Constructor],
    fixity: &dyn Fn(Symbol) -> Fixity,
) -> Vec<Declaration> {
    match class {
        Class::Eq => equality(build, constructors, "=="),
        Class::Ord => in_pairs(build, constructors, "<=", true, &|count| at_most(build, 0, count)),
        Class::Show => constructors.iter().map(|one| show(build, one, form(one, fixity))).collect(),
        Class::Read => vec![read(build, constructors, fixity)],
        Class::Enum => enumeration::steps(build, constructors, &|least, greatest, first, second| {
            let [from, to] = [first(), second()].map(|value| build.call("fromEnum", [value]));
            let last = build.conditional(build.call("<=", [from, to]), greatest, least);
            build.call("enumFromThenTo", [first(), second(), last])
        }),
        Class::Bounded => enumeration::bounds(build, constructors),
        Class::Data => [equality(build, constructors, "==="), enumeration::values(build, constructors)].concat(),
    }
}

fn equality(build: Builder, constructors: &[Constructor], method: &str) -> Vec<Declaration> {
    in_pairs(build, constructors, method, false, &|count| {
        let tests = (0..count).map(|index| compare_field(build, method, index));
        tests.reduce(|earlier, test| build.call("&&", [earlier, test])).unwrap_or_else(|| build.truth(true))
    })
}

/// Compares the fields from this one on.
fn at_most(build: Builder, index: usize, count: usize) -> Expr {
    match count - index {
        0 => build.truth(true),
        1 => compare_field(build, "<=", index),
        _ => {
            let tied = build.call("&&", [compare_field(build, "==", index), at_most(build, index + 1, count)]);
            build.call("||", [compare_field(build, "<", index), tied])
        }
    }
}

fn is_above(build: Builder, precedence: usize) -> Expr {
    build.call("<", [build.int(precedence), build.variable("context")])
}

fn show(build: Builder, constructor: &Constructor, form: Form) -> Declaration {
    let text = |text: &str| build.call("showString", [build.string(text)]);
    let field = |precedence, index| build.call("showsPrec", [build.int(precedence), build.field("field", index)]);
    let name = prefix_tokens(constructor.name.symbol).concat();
    let (precedence, parts) = match form {
        Form::Constant => (None, vec![text(&name)]),
        Form::Record(labels) => {
            let fields = labels.iter().enumerate().flat_map(|(index, label)| {
                let before = if index == 0 { format!("{name} {{") } else { ", ".into() };
                [text(&format!("{before}{} = ", prefix_tokens(label.symbol).concat())), field(0, index)]
            });
            (Some(APPLICATION_PRECEDENCE), fields.chain([text("}")]).collect())
        }
        Form::Infix { precedence } => {
            let operator = text(&format!(" {} ", constructor.name.symbol));
            (Some(precedence), vec![field(precedence + 1, 0), operator, field(precedence + 1, 1)])
        }
        Form::Prefix => {
            let before = |index| if index == 0 { text(&format!("{name} ")) } else { text(" ") };
            let fields = (0..constructor.fields.len())
                .flat_map(|index| [before(index), field(APPLICATION_PRECEDENCE + 1, index)]);
            (Some(APPLICATION_PRECEDENCE), fields.collect())
        }
    };
    let whole = parts.into_iter().rev().reduce(|rest, part| build.call(".", [part, rest])).expect("there is a name");
    let body = match precedence {
        Some(precedence) => build.call("showParen", [is_above(build, precedence), whole]),
        None => whole,
    };
    build.rule("showsPrec", [build.binder("context"), build.unpack(constructor, "field")], body)
}

/// A part of the text of a constructor.
enum Piece {
    Token(&'static str),
    /// At this precedence.
    Field(usize),
}

fn read(build: Builder, constructors: &[Constructor], fixity: &dyn Fn(Symbol) -> Fixity) -> Declaration {
    let readers = constructors.iter().rev().map(|constructor| {
        let name = |name: Symbol| prefix_tokens(name).into_iter().map(Piece::Token);
        let own = name(constructor.name.symbol);
        let (needs_parentheses, pieces): (_, Vec<Piece>) = match form(constructor, fixity) {
            Form::Constant => (build.truth(false), own.collect()),
            Form::Record(labels) => {
                let fields = labels.iter().enumerate().flat_map(|(index, label)| {
                    let before = Piece::Token(if index == 0 { "{" } else { "," });
                    [before].into_iter().chain(name(label.symbol)).chain([Piece::Token("="), Piece::Field(0)])
                });
                (is_above(build, APPLICATION_PRECEDENCE), own.chain(fields).chain([Piece::Token("}")]).collect())
            }
            Form::Infix { precedence } => {
                let operator = Piece::Token(constructor.name.symbol.as_str());
                (
                    is_above(build, precedence),
                    vec![Piece::Field(precedence + 1), operator, Piece::Field(precedence + 1)],
                )
            }
            Form::Prefix => {
                let fields = constructor.fields.iter().map(|_| Piece::Field(APPLICATION_PRECEDENCE + 1));
                (is_above(build, APPLICATION_PRECEDENCE), own.chain(fields).collect())
            }
        };
        build.call("readParen", [needs_parentheses, reader(build, constructor, &pieces), build.variable("text")])
    });
    let body = readers.reduce(|rest, first| build.call("++", [first, rest])).expect("the type has a constructor");
    build.rule("readsPrec", [build.binder("context"), build.binder("text")], body)
}

/// `\rest0 -> [(C field1, rest2) | ("C", rest1) <- lex rest0, (field1, rest2) <- readsPrec 11 rest1]`
fn reader(build: Builder, constructor: &Constructor, pieces: &[Piece]) -> Expr {
    let mut fields = Vec::new();
    let step = |(index, piece): (usize, &Piece)| {
        let (found, source) = match *piece {
            Piece::Token(token) => (build.string_pattern(token), build.call("lex", [build.field("rest", index)])),
            Piece::Field(precedence) => {
                fields.push(build.field("field", index));
                (
                    build.field_binder("field", index),
                    build.call("readsPrec", [build.int(precedence), build.field("rest", index)]),
                )
            }
        };
        Statement::Bind(build.pair_pattern(found, build.field_binder("rest", index + 1)), source)
    };
    let steps = pieces.iter().enumerate().map(step).collect();
    let result = build.pair(build.construct(constructor, fields), build.field("rest", pieces.len()));
    build.lambda(build.field_binder("rest", 0), build.comprehension(result, steps))
}
