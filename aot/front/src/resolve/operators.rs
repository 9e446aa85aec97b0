//! Grouping chains of operators by their fixities.

use super::Resolver;
use crate::syntax::Span;
use crate::syntax::ast::{Associativity, Fixity, InfixItem, Name};
use crate::{Code, Diagnostic};

const MINUS: Fixity = Fixity { associativity: Associativity::Left, precedence: 6 };

pub enum Grouped<'a, T> {
    Operand(&'a T),
    Binary(Box<Grouped<'a, T>>, Operator, Box<Grouped<'a, T>>),
    Minus(Span, Box<Grouped<'a, T>>),
}

#[derive(Clone, Copy)]
pub struct Operator {
    pub name: Name,
    pub fixity: Fixity,
    /// If it is not in scope, its fixity is a guess, and is not worth an error.
    is_known: bool,
}

/// An operator that waits for its right operand.
enum Waiting<'a, T> {
    Binary(Grouped<'a, T>, Operator),
    Minus(Span),
}

impl<'a, T> Waiting<'a, T> {
    fn fixity(&self) -> Fixity {
        match self {
            Waiting::Binary(_, operator) => operator.fixity,
            Waiting::Minus(_) => MINUS,
        }
    }

    fn is_known(&self) -> bool {
        !matches!(self, Waiting::Binary(_, operator) if !operator.is_known)
    }

    fn description(&self) -> (Span, String) {
        match self {
            Waiting::Binary(_, operator) => (operator.name.span, format!("`{}`", operator.name)),
            Waiting::Minus(span) => (*span, "prefix `-`".into()),
        }
    }

    fn complete(self, right: Grouped<'a, T>) -> Grouped<'a, T> {
        match self {
            Waiting::Binary(left, operator) => Grouped::Binary(Box::new(left), operator, Box::new(right)),
            Waiting::Minus(span) => Grouped::Minus(span, Box::new(right)),
        }
    }
}

/// Which of two neighbouring operators takes the operand between them, if either may.
fn winner(left: Fixity, right: Fixity) -> Associativity {
    match left.precedence.cmp(&right.precedence) {
        std::cmp::Ordering::Greater => Associativity::Left,
        std::cmp::Ordering::Less => Associativity::Right,
        _ if left.associativity == right.associativity => left.associativity,
        _ => Associativity::None,
    }
}

fn declaration(fixity: Fixity) -> String {
    let keyword = fixity.associativity.keyword();
    format!("`{keyword} {}`", fixity.precedence)
}

/// A scope, which knows the fixities of its names.
pub trait Grouping {
    /// A name that is not in scope has none.
    fn fixity_of(&mut self, name: Name) -> Option<Fixity>;

    fn refuse(&mut self, error: Diagnostic);

    fn operator(&mut self, name: Name) -> Operator {
        let fixity = self.fixity_of(name);
        Operator { name, fixity: fixity.unwrap_or(Fixity::DEFAULT), is_known: fixity.is_some() }
    }

    fn group<'a, T>(&mut self, chain: &'a [InfixItem<T>]) -> Grouped<'a, T> {
        let mut waiting: Vec<Waiting<'a, T>> = Vec::new();
        let (mut operand, mut is_sure) = (None, true);
        for item in chain {
            let next = match item {
                InfixItem::Operand(value) => {
                    operand = Some(Grouped::Operand(value));
                    continue;
                }
                InfixItem::Minus(span) => {
                    if let Some(before) = waiting.last().filter(|before| before.fixity().precedence >= MINUS.precedence)
                        && before.is_known()
                    {
                        let error = Diagnostic::new(
                            Code::Fixity,
                            *span,
                            format!("a minus cannot follow {}", before.description().1),
                        );
                        self.refuse(error.help("put the negative operand in parentheses, as in `(-1)`"));
                    }
                    Waiting::Minus(*span)
                }
                InfixItem::Operator(name) => {
                    let operator = self.operator(*name);
                    is_sure &= operator.is_known;
                    let mut left = operand.take().expect("an operand stands before each operator");
                    while let Some(before) = waiting.pop_if(|before| takes_operand(self, before, operator, is_sure)) {
                        left = before.complete(left);
                    }
                    Waiting::Binary(left, operator)
                }
            };
            waiting.push(next);
        }
        let last = operand.expect("a chain ends in an operand");
        waiting.into_iter().rev().fold(last, |right, before| before.complete(right))
    }
}

/// `is_sure` tells whether the fixities of all operators so far are known.
fn takes_operand<T>(
    scope: &mut (impl Grouping + ?Sized),
    before: &Waiting<'_, T>,
    next: Operator,
    is_sure: bool,
) -> bool {
    let side = winner(before.fixity(), next.fixity);
    if side == Associativity::None && is_sure {
        let (span, first) = before.description();
        let message = format!("{first} and `{}` cannot be chained without parentheses", next.name);
        let error = Diagnostic::new(Code::Fixity, next.name.span, message).label(declaration(next.fixity));
        let is_comparison = before.fixity() == next.fixity && next.fixity.precedence == 4;
        let advice = is_comparison.then(|| "to make two comparisons, join them with `&&`".to_string());
        scope.refuse(error.also(span, declaration(before.fixity())).advise(advice));
    }
    side != Associativity::Right
}

impl Grouping for Resolver<'_> {
    fn fixity_of(&mut self, name: Name) -> Option<Fixity> {
        self.fixity(name)
    }

    fn refuse(&mut self, error: Diagnostic) {
        self.report(error);
    }
}

impl Resolver<'_> {
    /// Checks that the operand of a section, on this side of the operator, is all of the chain.
    pub(super) fn check_section<T>(&mut self, operand: &Grouped<'_, T>, side: Associativity, operator: Operator) {
        let inner = match operand {
            Grouped::Operand(_) => return,
            Grouped::Binary(_, inner, _) => inner.fixity,
            Grouped::Minus(..) => MINUS,
        };
        let (left, right) =
            if side == Associativity::Left { (inner, operator.fixity) } else { (operator.fixity, inner) };
        if winner(left, right) != side && operator.is_known {
            let message = format!("the operand of this section of `{}` needs parentheses", operator.name);
            let label = format!(
                "this is {}, and the operand's operator is {}",
                declaration(operator.fixity),
                declaration(inner)
            );
            self.report(Diagnostic::new(Code::Fixity, operator.name.span, message).label(label));
        }
    }
}
