//! Syntax errors that come from the habits of other languages, told from the tokens of the declaration that was refused.

use super::Parser;
use super::lookalikes::{BANG_PATTERN, STRICT_FIELD};
use crate::syntax::Span;
use crate::syntax::token::{Kind, Token};
use crate::{Code, Diagnostic};
use std::ops::Range;

const DIRECTIVES: [&str; 8] = ["if", "ifdef", "ifndef", "elif", "else", "endif", "define", "undef"];

/// A declaration or an expression that has a syntax error.
struct Refused<'p, 'a> {
    parser: &'p Parser<'a>,
    tokens: &'p [Token],
    /// The token at which the parser stopped. It may be one past the last.
    stop: usize,
}

impl<'a> Parser<'a> {
    /// A better error for these tokens than the parser's own, if they show a habit.
    #[cold]
    pub(super) fn habit(&self, tokens: Range<usize>, stop: usize) -> Option<Diagnostic> {
        let refused = self.refused(tokens, stop);
        refused.misplaced_bang().or_else(|| refused.haskell()).or_else(|| refused.prolog()).or_else(|| refused.others())
    }

    /// The error for a declaration that is in another language altogether. What follows it is not worth reading.
    #[cold]
    pub(super) fn foreign_text(&self, tokens: Range<usize>, stop: usize) -> Option<Diagnostic> {
        let refused = self.refused(tokens, stop);
        refused.comment().or_else(|| refused.clause()).or_else(|| refused.procedure())
    }

    /// The same as [`Parser::habit`], for what can be wrong only with a whole declaration.
    #[cold]
    pub(super) fn top_level_habit(&self, tokens: Range<usize>, stop: usize) -> Option<Diagnostic> {
        self.refused(tokens, stop).declaration()
    }

    fn refused(&self, tokens: Range<usize>, stop: usize) -> Refused<'_, 'a> {
        Refused {
            parser: self,
            stop: stop.clamp(tokens.start, tokens.end) - tokens.start,
            tokens: &self.tokens[tokens],
        }
    }
}

impl Refused<'_, '_> {
    fn kind(&self, index: usize) -> Kind {
        self.tokens.get(index).map_or(Kind::EndOfItem, |token| token.kind)
    }

    fn text(&self, index: usize) -> &str {
        self.tokens.get(index).map_or("", |token| self.parser.source(token.span))
    }

    fn span(&self, index: usize) -> Span {
        self.tokens[index.min(self.tokens.len() - 1)].span
    }

    /// The kind of the token that is this far before the stop.
    fn before(&self, distance: usize) -> Kind {
        self.stop.checked_sub(distance).map_or(Kind::EndOfItem, |index| self.kind(index))
    }

    fn has(&self, kind: Kind) -> bool {
        self.tokens.iter().any(|token| token.kind == kind)
    }

    /// The last token of a kind before the stop.
    fn last(&self, kind: Kind) -> Option<usize> {
        self.tokens[..self.stop].iter().rposition(|token| token.kind == kind)
    }

    fn last_word(&self, word: &str) -> Option<usize> {
        (0..self.stop).rev().find(|&index| self.text(index) == word)
    }

    /// The innermost bracket that is open at the stop.
    fn opener(&self) -> Option<usize> {
        let mut depth = 0;
        (0..self.stop).rev().find(|&index| {
            depth += i32::from(self.kind(index).is_closer()) - i32::from(self.kind(index).is_opener());
            depth < 0
        })
    }

    fn is_inside(&self, bracket: Kind) -> bool {
        self.opener().is_some_and(|opener| self.kind(opener) == bracket)
    }

    fn is_on_left_side(&self) -> bool {
        self.kind(0).starts_atom() && self.last(Kind::Equals).is_none() && self.last(Kind::DoubleColon).is_none()
    }

    /// One habit often shows in many declarations, so its message is its cause.
    fn error(&self, index: usize, message: &str, help: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Code::Syntax, self.span(index), message).help(help).caused_by(message)
    }

    fn at_stop(&self, message: &str, help: impl Into<String>) -> Diagnostic {
        self.error(self.stop, message, help)
    }

    fn comment(&self) -> Option<Diagnostic> {
        let mark = ["//", "/*", "%", "#"].into_iter().find(|mark| self.text(0).starts_with(mark))?;
        match self.text(1) {
            word if mark == "#" && DIRECTIVES.contains(&word) && self.span(0).end == self.span(1).start => None,
            "include" if mark == "#" => Some(self.error(0, "Curry has no `#include`", "write `import Module`")),
            _ => Some(self.error(
                0,
                &format!("`{mark}` does not start a comment"),
                "a comment runs from `--` to the end of the line, or from `{-` to `-}`",
            )),
        }
    }

    fn clause(&self) -> Option<Diagnostic> {
        if self.has(Kind::Equals) && self.text(self.tokens.len() - 1) != "." {
            return None;
        }
        let head = (0..self.tokens.len()).take_while(|&index| self.kind(index) != Kind::Equals);
        match head.into_iter().find(|&index| matches!(self.text(index), ":-" | "?-")) {
            Some(0) => Some(self.error(
                0,
                "Curry has no directives or queries in a file",
                "write `import Module` for a library, and `main = ...` for a goal",
            )),
            _ if self.kind(0) != Kind::Identifier || self.has(Kind::DoubleColon) => None,
            Some(neck) => Some(self.error(
                neck,
                "a rule is not written with `:-`",
                "`p(X) :- q(X, Y), r(Y).` is written `p x | q x y && r y = True where y free`",
            )),
            None if !self.has(Kind::Equals) && self.text(self.tokens.len() - 1) == "." => Some(self.error(
                self.tokens.len() - 1,
                "a fact is written as a rule, with no full stop",
                "`parent(tom, bob).` is written `parent Tom Bob = True`, after `data Person = Tom | Bob`",
            )),
            None => None,
        }
    }

    fn procedure(&self) -> Option<Diagnostic> {
        let is_keyword = matches!(self.text(0), "def" | "function" | "fn" | "func")
            && (self.kind(1), self.kind(2)) == (Kind::Identifier, Kind::OpenParenthesis);
        let has_body = self.kind(self.stop) == Kind::OpenBrace && self.before(1) == Kind::CloseParenthesis;
        (is_keyword || (has_body && self.is_on_left_side())).then(|| {
            let help = "a rule is the name, the parameters, `=` and the result, as in `add x y = x + y`";
            self.error(0, "a function is defined by rules", help)
        })
    }

    fn declaration(&self) -> Option<Diagnostic> {
        let is_rule = self.has(Kind::Equals);
        Some(match (self.kind(0), self.kind(self.stop)) {
            (Kind::Let, _) => self.error(0, "a top-level definition has no `let`", "leave it out: `name = value`"),
            (Kind::Deriving, _) if self.kind(1) == Kind::Instance => self.error(
                0,
                "`deriving` cannot stand alone",
                "put it at the end of the type's declaration: `data T = ... deriving (Eq, Show)`",
            ),
            (Kind::Deriving, _) => self.error(0, "`deriving` cannot stand alone", "indent it under its `data`"),
            (Kind::Identifier, Kind::Import) if self.text(0) == "from" => {
                self.error(0, "an import starts with `import`", format!("write `import {} (name, ...)`", self.text(1)))
            }
            (Kind::Import, _) if self.text(self.stop) == "qualified" => self
                .at_stop("`qualified` comes before the module", format!("write `import qualified {}`", self.text(1))),
            (Kind::Data | Kind::Newtype, Kind::Where) => self.at_stop(
                "Curry has no GADTs",
                "list the constructors with their fields: `data Expr = Number Int | Add Expr Expr`",
            ),
            (Kind::Data | Kind::Newtype, _) if let Some(forall) = self.last_word("forall") => {
                self.error(forall, "Curry has no existential types", "make the variable a parameter of the type")
            }
            (Kind::Data | Kind::Newtype, Kind::Comma) if self.before(2) == Kind::Deriving => {
                self.at_stop("several derived classes need parentheses", "write them as in `deriving (Eq, Show)`")
            }
            (Kind::Identifier, _) if !is_rule && self.kind(1) == Kind::Colon => {
                self.error(1, "a signature is written with `::`", format!("write `{} :: ...`", self.text(0)))
            }
            (Kind::Identifier, Kind::EndOfItem) if !is_rule && matches!(self.text(0), "print" | "putStrLn") => {
                let action = self.parser.source(self.span(0).to(self.span(self.stop)));
                self.error(0, "an action cannot stand at the top level", format!("give it a name: `main = {action}`"))
            }
            _ => return None,
        })
    }

    /// A `!` before an operand: Haskell's strictness, or C's negation.
    fn misplaced_bang(&self) -> Option<Diagnostic> {
        let is_prefix = |&index: &usize| {
            matches!(self.text(index), "!" | "\\!")
                && self.kind(index + 1).starts_atom()
                && self.span(index).end == self.span(index + 1).start
        };
        let bang = (0..=self.stop).rev().find(is_prefix).filter(|_| !self.parser.defines("!"));
        match bang {
            Some(bang) if matches!(self.kind(0), Kind::Data | Kind::Newtype) => Some(STRICT_FIELD.at(self.span(bang))),
            Some(bang) if self.is_in_pattern(bang) => Some(BANG_PATTERN.at(self.span(bang))),
            _ if self.text(self.stop) != "!" => None,
            _ if self.kind(self.stop + 1).starts_atom() => Some(self.at_stop("`!` does not negate", "write `not`")),
            _ => Some(self.at_stop("Curry has no cut", "`case`, `if` and guards take only the first branch that fits")),
        }
    }

    fn is_in_pattern(&self, bang: usize) -> bool {
        let is_part = |index: usize| {
            let kind = self.kind(index);
            kind.starts_atom()
                || kind.is_closer()
                || matches!(kind, Kind::Comma | Kind::Colon | Kind::At)
                || self.text(index) == "!"
        };
        let first = (0..=bang).rev().find(|&index| !is_part(index) || self.tokens[index].starts_line()).unwrap_or(0);
        let end = (bang + 1..).find(|&index| !is_part(index) || self.tokens[index].starts_line()).unwrap_or(0);
        let may_start = is_part(first)
            || self.kind(first).opens_block()
            || self.kind(first) == Kind::Semicolon
            || self.text(first).starts_with('\\');
        may_start && matches!(self.kind(end), Kind::Equals | Kind::Bar | Kind::RightArrow | Kind::LeftArrow)
    }

    fn haskell(&self) -> Option<Diagnostic> {
        let in_tuple = self.is_inside(Kind::OpenParenthesis) && !self.is_on_left_side();
        let in_record = self.is_inside(Kind::OpenBrace);
        Some(match (self.before(2), self.before(1), self.kind(self.stop)) {
            (_, Kind::Backslash, Kind::Case) => self.at_stop("Curry has no `\\case`", "write `\\x -> case x of`"),
            (_, _, Kind::Colon) if self.last(Kind::Backslash) > self.last(Kind::RightArrow) => {
                self.at_stop("this parameter needs parentheses", "write it as in `\\(x:xs) -> ...`")
            }
            (_, Kind::If, Kind::Bar) => {
                self.at_stop("Curry has no `if` with guards", "use the guards of a rule, or `if ... else if ...`")
            }
            (Kind::OpenParenthesis, Kind::Comma, _) | (_, Kind::Comma, Kind::CloseParenthesis) if in_tuple => self
                .at_stop("a component of this tuple is missing", "Curry has no tuple sections; write `\\x -> (x, y)`"),
            (_, _, Kind::At)
                if self.last(Kind::Equals).is_some() && self.span(self.stop - 1).end < self.span(self.stop).start =>
            {
                self.at_stop(
                    "Curry has no type applications",
                    "state the type of the result, as in `(read text :: Int)`",
                )
            }
            (_, _, Kind::RightArrow) if self.is_on_left_side() && self.is_inside(Kind::OpenParenthesis) => {
                self.at_stop("Curry has no view patterns", "apply the function in a `case` or a `where`")
            }
            (_, Kind::OpenBrace | Kind::Comma, Kind::DotDot) if in_record => {
                self.at_stop("Curry has no record wildcards", "name each field that is needed: `{ name = name }`")
            }
            (Kind::OpenBrace | Kind::Comma, Kind::Identifier, Kind::CloseBrace | Kind::Comma)
                if in_record && self.kind(0).starts_atom() =>
            {
                let field = self.text(self.stop - 1);
                self.error(self.stop - 1, "a field needs its value or pattern", format!("write `{field} = {field}`"))
            }
            (_, Kind::Equals, Kind::Bar) if self.kind(0).starts_atom() => self.error(
                self.stop - 1,
                "no `=` comes before the first guard",
                "each guard has its own: `| n < 0 = ...`",
            ),
            _ => return None,
        })
    }

    fn prolog(&self) -> Option<Diagnostic> {
        Some(match self.kind(self.stop) {
            Kind::Bar if self.is_inside(Kind::OpenBracket) && self.last(Kind::Bar) < self.opener() => {
                self.at_stop("`|` does not take a list apart or build one", format!("write `({})`", self.with_cons()?))
            }
            Kind::Operator if self.text(self.stop) == "\\+" => self.at_stop(
                "Curry has no `\\+`",
                "`not` negates a `Bool`; `isEmpty (set1 f x)` of `Control.Search.SetFunctions` says that `f x` fails",
            ),
            Kind::Semicolon if self.is_inside(Kind::OpenParenthesis) => {
                self.at_stop("`;` does not join alternatives", "`?` chooses between values, and `||` joins conditions")
            }
            Kind::Comma if self.opener().is_none() && self.kind(0).starts_atom() && self.is_in_body() => {
                self.at_stop("`,` does not join conditions", "write `&&`; a tuple needs parentheses")
            }
            Kind::EndOfItem if self.text(self.tokens.len() - 1) == "." => {
                self.at_stop("a declaration does not end with a full stop", "leave it out")
            }
            _ => return None,
        })
    }

    fn is_in_body(&self) -> bool {
        self.last(Kind::Equals) > self.last(Kind::Bar) && self.last(Kind::Equals) > self.last(Kind::Where)
    }

    /// The list at whose `|` the parser stopped, written with `:`.
    fn with_cons(&self) -> Option<String> {
        let first = self.opener()? + 1;
        let (mut parts, mut start, mut depth) = (Vec::new(), first, 0);
        for index in first..self.tokens.len() {
            let kind = self.kind(index);
            if depth == 0 && matches!(kind, Kind::Comma | Kind::Bar | Kind::CloseBracket) {
                if index == start {
                    return None;
                }
                parts.push(self.parser.source(self.span(start).to(self.span(index - 1))));
                start = index + 1;
                if kind == Kind::CloseBracket {
                    return Some(parts.join(" : "));
                }
            }
            depth += i32::from(kind.is_opener()) - i32::from(kind.is_closer());
        }
        None
    }

    fn others(&self) -> Option<Diagnostic> {
        const CONDITIONAL: &str = "write `if condition then one else other`";
        let open_if = self.last(Kind::If).filter(|&keyword| Some(keyword) > self.last(Kind::Then));
        let is_in_rule = self.kind(0).starts_atom() && self.last(Kind::Equals) > self.last(Kind::DoubleColon);
        Some(match self.kind(self.stop) {
            _ if let Some(word) = self.last_word("elif").or(self.last_word("elsif")) => {
                self.error(word, &format!("Curry has no `{}`", self.text(word)), "write `else if`")
            }
            Kind::Equals if open_if.is_some() && self.last(Kind::Equals) < open_if => {
                self.at_stop("`=` does not compare", "write `==`")
            }
            _ if open_if.is_some()
                && !self.has(Kind::Then)
                && (self.has(Kind::Else) || self.last(Kind::Colon) > open_if) =>
            {
                self.error(open_if?, "this `if` has no `then`", CONDITIONAL)
            }
            Kind::If if self.before(1).starts_atom() && self.has(Kind::Else) && !self.has(Kind::Then) => {
                self.at_stop("the condition comes first", CONDITIONAL)
            }
            Kind::Else if self.before(1) == Kind::Bar => self.at_stop("`else` is no guard", "write `otherwise`"),
            Kind::In if self.before(2) == Kind::Identifier && self.text(self.stop - 2) == "for" => {
                let help = "a list is built by `[f x | x <- xs]`, and an action is repeated by `mapM_ (\\x -> ...) xs`";
                self.error(self.stop - 2, "Curry has no `for`", help)
            }
            Kind::In if !self.has(Kind::Let) => {
                self.at_stop("this `in` has no `let`", "to look for an element of a list, write ``x `elem` xs``")
            }
            Kind::DoubleColon if self.is_on_left_side() && self.is_inside(Kind::OpenParenthesis) => self.at_stop(
                "`::` cannot stand in a pattern",
                "a list is taken apart by `:`; the types of parameters go into the function's signature",
            ),
            Kind::DoubleArrow if is_in_rule => self.at_stop(
                "`=>` stands only after a context",
                "`>=` compares, and `->` follows the patterns of a lambda or an alternative",
            ),
            Kind::CloseBracket if self.before(1) == Kind::Comma => {
                self.error(self.stop - 1, "a list does not end with a comma", "leave it out")
            }
            _ => return None,
        })
    }
}
