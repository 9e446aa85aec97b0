//! Patterns, and the left sides of rules.

use super::lookalikes::BANG_PATTERN;
use super::{Parsed, Parser};
use crate::syntax::ast::{Field, InfixItem, LeftSide, Literal, Pattern, PatternKind};
use crate::syntax::token::Kind;
use crate::{Code, Diagnostic};

impl Parser<'_> {
    pub(super) fn left_side(&mut self) -> Parsed<LeftSide> {
        if self.at_parenthesized_left_side() {
            let opener = self.advance();
            let mut left = self.nested(Self::left_side)?;
            self.close(Kind::CloseParenthesis, opener)?;
            let (LeftSide::Prefix { arguments, .. } | LeftSide::Infix { arguments, .. }) = &mut left else {
                return Err(self.report(Diagnostic::new(
                    Code::Syntax,
                    self.since(opener),
                    "this pattern cannot take arguments",
                )));
            };
            arguments.extend(self.atomic_patterns()?);
            return Ok(left);
        }
        let Pattern { kind, span } = self.pattern()?;
        Ok(match kind {
            PatternKind::Apply(name, arguments) if let Some(name) = name.unqualified() => {
                LeftSide::Prefix { name, arguments }
            }
            PatternKind::Infix(chain) => {
                self.note_bare_argument(&chain);
                LeftSide::Infix { chain, arguments: Vec::new() }
            }
            kind => LeftSide::Pattern(Pattern { kind, span }),
        })
    }

    /// Whether something like `(f . g) x` comes next.
    fn at_parenthesized_left_side(&self) -> bool {
        if self.peek() != Kind::OpenParenthesis || self.name_length_at(0).is_some() || self.at_tuple_constructor() {
            return false;
        }
        let (mut distance, mut open) = (1, 1);
        while open > 0 {
            match self.peek_at(distance) {
                Kind::OpenParenthesis => open += 1,
                Kind::CloseParenthesis => open -= 1,
                Kind::EndOfItem => return false,
                _ => {}
            }
            distance += 1;
        }
        starts_atomic_pattern(self.peek_at(distance))
    }

    /// Whether a pattern and `<-` come next.
    pub(super) fn at_generator(&self) -> bool {
        let (mut distance, mut open) = (0, 0);
        loop {
            match self.peek_at(distance) {
                Kind::LeftArrow => return open == 0,
                Kind::OpenParenthesis | Kind::OpenBracket | Kind::OpenBrace => open += 1,
                Kind::CloseParenthesis | Kind::CloseBracket | Kind::CloseBrace if open > 0 => open -= 1,
                Kind::Comma | Kind::Equals if open > 0 => {}
                Kind::At | Kind::Backquote => {}
                kind if starts_atomic_pattern(kind) || kind.is_symbolic() => {}
                _ => return false,
            }
            distance += 1;
        }
    }

    pub(super) fn pattern(&mut self) -> Parsed<Pattern> {
        self.nested(|parser| {
            let first = parser.applied_pattern()?;
            if parser.operator_length().is_none() {
                return Ok(first);
            }
            let (start, mut chain) = (first.span, vec![InfixItem::Operand(first)]);
            while parser.operator_length().is_some() {
                parser.note_bang(&BANG_PATTERN);
                chain.push(InfixItem::Operator(parser.operator()?));
                chain.push(InfixItem::Operand(parser.applied_pattern()?));
            }
            Ok(Pattern { kind: PatternKind::Infix(chain), span: parser.since(start) })
        })
    }

    fn applied_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.token().span;
        if self.eat(Kind::Minus) {
            let negated = match self.next_literal() {
                Some(Literal::Int(value)) => Literal::Int(-value),
                Some(Literal::Float(value)) => Literal::Float(-value),
                _ => return Err(self.expected("a number after the minus in a pattern")),
            };
            return Ok(Pattern { kind: PatternKind::Literal(negated), span: start.to(self.advance()) });
        }
        let mut pattern = self.atomic_pattern()?;
        if let PatternKind::Apply(_, arguments) = &mut pattern.kind {
            *arguments = self.atomic_patterns()?;
            pattern.span = self.since(start);
        }
        Ok(pattern)
    }

    pub(super) fn atomic_patterns(&mut self) -> Parsed<Vec<Pattern>> {
        let mut patterns = Vec::new();
        while starts_atomic_pattern(self.peek()) {
            patterns.push(self.atomic_pattern()?);
        }
        Ok(patterns)
    }

    fn atomic_pattern(&mut self) -> Parsed<Pattern> {
        let start = self.token().span;
        let kind = match self.peek() {
            _ if self.name_length_at(0).is_some() => self.named_pattern()?,
            Kind::Underscore => {
                self.note_underscore();
                self.advance();
                PatternKind::Wildcard
            }
            Kind::Literal => PatternKind::Literal(self.literal()?),
            Kind::Tilde => {
                self.advance();
                PatternKind::Lazy(Box::new(self.nested(Self::atomic_pattern)?))
            }
            Kind::OpenParenthesis if self.at_tuple_constructor() => {
                PatternKind::Apply(self.tuple_constructor()?, Vec::new())
            }
            Kind::OpenParenthesis => {
                match <[Pattern; 1]>::try_from(self.bracketed(Kind::CloseParenthesis, Self::pattern)?) {
                    Ok([only]) => PatternKind::Parenthesized(Box::new(only)),
                    Err(components) => PatternKind::Tuple(components),
                }
            }
            Kind::OpenBracket => PatternKind::List(self.bracketed(Kind::CloseBracket, Self::pattern)?),
            _ => return Err(self.expected("a pattern")),
        };
        Ok(Pattern { kind, span: self.since(start) })
    }

    fn named_pattern(&mut self) -> Parsed<PatternKind> {
        let name = self.name("a pattern")?;
        Ok(match self.peek() {
            Kind::At => {
                let variable = self.unqualified(name)?;
                self.advance();
                PatternKind::As(variable, Box::new(self.nested(Self::atomic_pattern)?))
            }
            Kind::OpenBrace => PatternKind::Record(name, self.fields(Self::pattern)?),
            _ => PatternKind::Apply(name, Vec::new()),
        })
    }

    /// `{ label = value, ... }`
    pub(super) fn fields<T>(&mut self, value: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<Field<T>>> {
        self.bracketed(Kind::CloseBrace, |parser| {
            let label = parser.name("the name of a field")?;
            parser.expect(Kind::Equals, "`=`")?;
            Ok(Field { label, value: value(parser)? })
        })
    }
}

pub fn starts_atomic_pattern(kind: Kind) -> bool {
    kind.starts_atom() || kind == Kind::Tilde
}
