//! The wording of syntax errors.

use super::{Parser, Reported};
use crate::syntax::Span;
use crate::syntax::token::Kind;
use crate::{Code, Diagnostic};

/// A token with more characters than this is not quoted in a message.
const LONGEST_QUOTED_TOKEN: usize = 40;

impl Parser<'_> {
    #[cold]
    pub(super) fn report(&mut self, error: Diagnostic) -> Reported {
        // The lexer has said what is wrong with an invalid token, and the parser's error follows from it.
        if self.token().kind != Kind::Invalid {
            self.errors.push(error);
        }
        Reported
    }

    #[cold]
    pub(super) fn expected(&mut self, description: &str) -> Reported {
        self.report(self.expectation(description))
    }

    #[cold]
    pub(super) fn expectation(&self, description: &str) -> Diagnostic {
        let token = self.token();
        if token.kind == Kind::EndOfFile {
            return Diagnostic::new(
                Code::Syntax,
                token.span,
                format!("expected {description}, but the text ends here"),
            );
        }
        if self.peek() == Kind::EndOfItem {
            let end = self.tokens[self.position.saturating_sub(1)].span.end;
            let error =
                Diagnostic::new(Code::Syntax, Span { start: end, end }, format!("expected {description} after this"));
            return error.also(token.span, "this line is not indented enough to go on from there");
        }
        self.with_hints(Diagnostic::new(
            Code::Syntax,
            token.span,
            format!("expected {description}, found {}", self.found()),
        ))
    }

    /// The error for a token that follows a complete declaration.
    #[cold]
    pub(super) fn left_over(&mut self) -> Reported {
        let token = self.token();
        let mut error = Diagnostic::new(Code::Syntax, token.span, format!("{} is not expected here", self.found()));
        match token.kind {
            Kind::CloseParenthesis | Kind::CloseBracket | Kind::CloseBrace => {
                error = error.label("this closes nothing")
            }
            Kind::LeftArrow => error = error.help("`<-` belongs in a `do` block, with the statements lined up"),
            Kind::Equals => {
                let line = self.tokens[..self.position].iter().rev().find(|token| token.starts_line());
                error = match line.filter(|first| first.column > self.indent.max(1) && first.kind.starts_atom()) {
                    Some(first) => error.also(first.span, "this line is indented, so it goes on from the one before"),
                    None => error,
                };
                error = error.help("`==` compares; a definition lines up with its neighbours, and needs `let` in `do`");
            }
            _ => {}
        }
        self.report(self.with_hints(error))
    }

    #[cold]
    pub(super) fn unclosed(&mut self, closer: Kind, opener: Span) -> Reported {
        let closer = match closer {
            Kind::CloseParenthesis => "`)`",
            Kind::CloseBracket => "`]`",
            _ => "`}`",
        };
        self.report(self.expectation(closer).also(opener, "to close this"))
    }

    #[cold]
    pub(super) fn left_of_top_level(&mut self, first: Span) -> Reported {
        let error =
            Diagnostic::new(Code::Syntax, self.token().span, "this line starts left of the module's first declaration");
        self.report(error.also(first, "all top-level declarations must line up with this one"))
    }

    fn found(&self) -> String {
        let text = self.source(self.token().span);
        if Kind::keyword(text.as_bytes()).is_some() {
            format!("the keyword `{text}`")
        } else if text.len() > LONGEST_QUOTED_TOKEN || text.contains('\n') {
            (if self.token().kind == Kind::Literal { "a literal" } else { "a name" }).into()
        } else {
            format!("`{text}`")
        }
    }

    fn with_hints(&self, error: Diagnostic) -> Diagnostic {
        let token = self.token();
        match self.closed {
            Some(block) if block.position == self.position && token.starts_line() && token.column < block.column => {
                error.also(block.first_token, "to be in the same block, it must line up with this")
            }
            _ => match token.kind {
                Kind::Free | Kind::Fcase | Kind::External => error
                    .help(format!("Curry reserves `{}`, so a variable needs another name", self.source(token.span))),
                Kind::Type | Kind::Data | Kind::Class | Kind::Default | Kind::Instance | Kind::Module
                    if !token.starts_line() =>
                {
                    let word = self.source(token.span);
                    error.help(format!("Curry reserves `{word}`, so a variable needs another name")).caused_by(word)
                }
                Kind::Bar | Kind::Equals if self.position == self.item_start => {
                    error.help("indent this line, so that it goes on from the one before")
                }
                Kind::Operator if self.source(token.span) == "#" && token.starts_line() => {
                    error.help("conditional compilation needs `{-# LANGUAGE CPP #-}` at the top of the file")
                }
                Kind::Operator if self.source(token.span) == ">" && token.column == 1 => {
                    error.help("a literate file needs the ending `.lcurry`")
                }
                _ => error,
            },
        }
    }
}
