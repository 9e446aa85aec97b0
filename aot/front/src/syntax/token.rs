//! Tokens.

use super::{Span, Symbol};

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub span: Span,
    /// The column, if the token is the first of its line or may open a block. Otherwise 0.
    pub column: u32,
    /// The token continues an item of any block that is indented less than this. See Note [Layout in the parser].
    pub reach: u32,
    pub value: TokenValue,
}

impl Token {
    pub fn starts_line(&self) -> bool {
        self.reach != u32::MAX
    }

    /// A name without its qualifier.
    pub fn symbol(&self) -> Option<Symbol> {
        if let TokenValue::Symbol(symbol) = self.value { Some(symbol) } else { None }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum TokenValue {
    None,
    /// A name without its qualifier, which is the rest of the token's text.
    Symbol(Symbol),
    /// An index into the file's literals.
    Literal(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Identifier,
    QualifiedIdentifier,
    Operator,
    QualifiedOperator,
    Minus,
    Colon,
    Literal,

    OpenParenthesis,
    CloseParenthesis,
    OpenBracket,
    CloseBracket,
    OpenBrace,
    CloseBrace,
    Comma,
    Semicolon,
    Backquote,
    Underscore,

    DotDot,
    DoubleColon,
    Equals,
    Backslash,
    Bar,
    LeftArrow,
    RightArrow,
    DoubleArrow,
    At,
    Tilde,

    Case,
    Class,
    Data,
    Default,
    Deriving,
    Do,
    Else,
    External,
    Fcase,
    Free,
    If,
    Import,
    In,
    Infix,
    Infixl,
    Infixr,
    Instance,
    Let,
    Module,
    Newtype,
    Of,
    Then,
    Type,
    Where,

    /// Text that the lexer has reported.
    Invalid,
    /// What the parser sees in place of a token that is not indented enough to continue the current item.
    EndOfItem,
    EndOfFile,
}

impl Kind {
    pub fn keyword(word: &[u8]) -> Option<Kind> {
        Some(match word {
            b"case" => Kind::Case,
            b"class" => Kind::Class,
            b"data" => Kind::Data,
            b"default" => Kind::Default,
            b"deriving" => Kind::Deriving,
            b"do" => Kind::Do,
            b"else" => Kind::Else,
            b"external" => Kind::External,
            b"fcase" => Kind::Fcase,
            b"free" => Kind::Free,
            b"if" => Kind::If,
            b"import" => Kind::Import,
            b"in" => Kind::In,
            b"infix" => Kind::Infix,
            b"infixl" => Kind::Infixl,
            b"infixr" => Kind::Infixr,
            b"instance" => Kind::Instance,
            b"let" => Kind::Let,
            b"module" => Kind::Module,
            b"newtype" => Kind::Newtype,
            b"of" => Kind::Of,
            b"then" => Kind::Then,
            b"type" => Kind::Type,
            b"where" => Kind::Where,
            _ => return None,
        })
    }

    pub fn reserved_operator(operator: &[u8]) -> Option<Kind> {
        Some(match operator {
            b".." => Kind::DotDot,
            b"::" => Kind::DoubleColon,
            b"=" => Kind::Equals,
            b"\\" => Kind::Backslash,
            b"|" => Kind::Bar,
            b"<-" => Kind::LeftArrow,
            b"->" => Kind::RightArrow,
            b"=>" => Kind::DoubleArrow,
            b"@" => Kind::At,
            b"~" => Kind::Tilde,
            _ => return None,
        })
    }

    pub fn opens_block(self) -> bool {
        matches!(self, Kind::Where | Kind::Let | Kind::Do | Kind::Of)
    }

    pub fn is_opener(self) -> bool {
        matches!(self, Kind::OpenParenthesis | Kind::OpenBracket | Kind::OpenBrace)
    }

    pub fn is_closer(self) -> bool {
        matches!(self, Kind::CloseParenthesis | Kind::CloseBracket | Kind::CloseBrace)
    }

    /// Whether this is an operator made of symbols.
    pub fn is_symbolic(self) -> bool {
        matches!(self, Kind::Operator | Kind::QualifiedOperator | Kind::Minus | Kind::Colon)
    }

    /// Whether an argument can start with this. Only a pattern's can start with `~`.
    pub fn starts_atom(self) -> bool {
        use Kind::*;
        matches!(self, Identifier | QualifiedIdentifier | Literal | OpenParenthesis | OpenBracket | Underscore)
    }
}
