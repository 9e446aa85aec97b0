//! Text that is Curry, but was most likely meant as it reads in Haskell.
//!
//! # Note [Lookalikes]
//! `total !acc [] = acc` defines the operator `!`, and `first x _rest = x` has three parameters. The errors that follow
//! from such a reading are far from the cause. So a module that has errors reports its lookalikes in their place, and one
//! that has none gets them as warnings.

use super::Parser;
use crate::syntax::Span;
use crate::syntax::ast::{InfixItem, Name, Pattern, PatternKind};
use crate::syntax::token::Kind;
use crate::{Code, Diagnostic};

pub struct Lookalike {
    message: &'static str,
    help: &'static str,
}

pub const BANG_PATTERN: Lookalike = Lookalike {
    message: "Curry has no bang patterns",
    help: "leave out the `!`; to evaluate `x` first, write ``x `seq` result``, or call with `f $! x`",
};

pub const STRICT_FIELD: Lookalike = Lookalike {
    message: "Curry has no strict fields",
    help: "leave out the `!`; to evaluate a field first, use `seq` or `$!` where the value is built",
};

impl Lookalike {
    pub fn at(&self, span: Span) -> Diagnostic {
        Diagnostic::new(Code::Lookalikes, span, self.message).help(self.help).caused_by(self.message)
    }
}

impl Parser<'_> {
    /// Whether the text has a signature for an operator.
    pub(super) fn defines(&self, operator: &str) -> bool {
        let signed = self.signed_operators.get_or_init(|| {
            let signatures = self.tokens.windows(3).filter(|next| next[2].kind == Kind::DoubleColon);
            signatures.filter(|next| next[0].kind.is_symbolic()).map(|next| self.source(next[0].span)).collect()
        });
        signed.contains(operator)
    }

    /// Whether the next token is this operator, with a space before it and none after.
    fn at_prefix(&self, operator: &str) -> bool {
        let Some([before, token, after]) = self.tokens.get(self.position.saturating_sub(1)..self.position + 2) else {
            return false;
        };
        before.span.end < token.span.start
            && token.span.end == after.span.start
            && self.source(token.span) == operator
            && !self.defines(operator)
    }

    /// To be called before an operator in a pattern or between the fields of a constructor.
    pub(super) fn note_bang(&mut self, lookalike: &Lookalike) {
        if self.at_prefix("!") {
            self.lookalikes.push(lookalike.at(self.token().span));
        }
    }

    /// To be called before a `_`.
    pub(super) fn note_underscore(&mut self) {
        let (span, before, after) = (self.token().span, self.position.saturating_sub(1), self.position + 1);
        let (before, after) = (self.tokens[before], self.tokens[after]);
        if span.end != after.span.start {
            return;
        }
        let error = match (before.kind, after.kind) {
            (Kind::Literal, Kind::Literal) if before.span.end == span.start => {
                Diagnostic::new(Code::Lookalikes, span, "`_` cannot group the digits of a number")
                    .help("leave it out")
                    .caused_by("0_0")
            }
            (_, Kind::Identifier) => {
                let name = self.source(after.span);
                Diagnostic::new(Code::Lookalikes, span.to(after.span), "a name cannot start with `_`")
                    .label(format!("this is read as `_ {name}`"))
                    .help(format!("write `_` or `{name}`"))
                    .caused_by("_name")
            }
            _ => return,
        };
        self.lookalikes.push(error);
    }

    /// Looks for an argument that lacks its parentheses, on a left side that has operators.
    pub(super) fn note_bare_argument(&mut self, chain: &[InfixItem<Pattern>]) {
        let [InfixItem::Operand(first), InfixItem::Operator(operator), InfixItem::Operand(second), ..] = chain else {
            return;
        };
        let PatternKind::Apply(function, arguments) = &first.kind else { return };
        if !function.symbol.as_str().starts_with(char::is_lowercase) {
            return;
        }
        let is_cons = |item: &InfixItem<_>| !matches!(item, InfixItem::Operator(name) if name.symbol != ":");
        let (span, reading) = match arguments.last() {
            Some(head) if chain.iter().all(is_cons) => {
                (head.span.to(end_of_list(&chain[2..])), format!("({}) : ...", self.source(first.span)))
            }
            _ if self.is_negative_number(first.span, *operator, second) => {
                (operator.span.to(second.span), format!("({}) - ...", self.source(first.span)))
            }
            _ => return,
        };
        let error = Diagnostic::new(Code::Lookalikes, span, format!("this argument of `{function}` needs parentheses"))
            .label(format!("without them, the left side is read as `{reading}`"))
            .help(format!("write `({})`", self.source(span)));
        self.lookalikes.push(error.caused_by(format!("bare argument of {function}")));
    }

    fn is_negative_number(&self, before: Span, operator: Name, operand: &Pattern) -> bool {
        operator.symbol == "-"
            && matches!(operand.kind, PatternKind::Literal(_))
            && before.end < operator.span.start
            && operator.span.end == operand.span.start
            && !self.defines("-")
    }
}

/// The last pattern of `x:xs` in `f x:xs y:ys`, given the chain from `xs` on.
fn end_of_list(chain: &[InfixItem<Pattern>]) -> Span {
    let mut end = Span::NONE;
    for item in chain {
        match item {
            InfixItem::Operand(Pattern { kind: PatternKind::Apply(name, later), .. }) if !later.is_empty() => {
                return name.span;
            }
            InfixItem::Operand(operand) => end = operand.span,
            _ => {}
        }
    }
    end
}
