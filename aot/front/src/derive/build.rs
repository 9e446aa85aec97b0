//! Short ways to make syntax.

use crate::syntax::ast::{
    Alternative, Body, Constructor, Declaration, Expr, ExprKind, Ident, LeftSide, Literal, Name, Pattern, PatternKind,
    Qualifier, RightSide, Rule, Statement,
};
use crate::syntax::{Span, Symbol};

/// Makes syntax that all has one span.
#[derive(Clone, Copy)]
pub struct Builder {
    pub span: Span,
}

impl Builder {
    fn expr(self, kind: ExprKind) -> Expr {
        Expr { kind, span: self.span }
    }

    fn pattern(self, kind: PatternKind) -> Pattern {
        Pattern { kind, span: self.span }
    }

    pub fn apply(self, name: Name, arguments: Vec<Expr>) -> Expr {
        let function = self.expr(ExprKind::Name(name));
        if arguments.is_empty() { function } else { self.expr(ExprKind::Apply(Box::new(function), arguments)) }
    }

    /// Applies a function or a constructor of the Prelude.
    pub fn call<const N: usize>(self, function: &str, arguments: [Expr; N]) -> Expr {
        let name = Name { qualifier: Qualifier::Prelude, symbol: Symbol::new(function), span: self.span };
        self.apply(name, arguments.into())
    }

    pub fn truth(self, value: bool) -> Expr {
        self.call(if value { "True" } else { "False" }, [])
    }

    pub fn int(self, value: usize) -> Expr {
        self.expr(ExprKind::Literal(Literal::Int(value.into())))
    }

    pub fn int_pattern(self, value: usize) -> Pattern {
        self.pattern(PatternKind::Literal(Literal::Int(value.into())))
    }

    /// Matches a constructor of the Prelude that has no fields.
    pub fn constant_pattern(self, constructor: &str) -> Pattern {
        let name = Name { qualifier: Qualifier::Prelude, symbol: Symbol::new(constructor), span: self.span };
        self.pattern(PatternKind::Apply(name, Vec::new()))
    }

    pub fn string(self, text: &str) -> Expr {
        self.expr(ExprKind::Literal(Literal::String(text.chars().map(u32::from).collect())))
    }

    pub fn list(self, elements: impl Iterator<Item = Expr>) -> Expr {
        self.expr(ExprKind::List(elements.collect()))
    }

    pub fn pair(self, first: Expr, second: Expr) -> Expr {
        self.expr(ExprKind::Tuple(vec![first, second]))
    }

    pub fn string_pattern(self, text: &str) -> Pattern {
        self.pattern(PatternKind::Literal(Literal::String(text.chars().map(u32::from).collect())))
    }

    pub fn pair_pattern(self, first: Pattern, second: Pattern) -> Pattern {
        self.pattern(PatternKind::Tuple(vec![first, second]))
    }

    pub fn lambda(self, parameter: Pattern, body: Expr) -> Expr {
        self.expr(ExprKind::Lambda(vec![parameter], Box::new(body)))
    }

    pub fn comprehension(self, element: Expr, statements: Vec<Statement>) -> Expr {
        self.expr(ExprKind::Comprehension(Box::new(element), statements))
    }

    fn variable_name(self, role: &str, index: Option<usize>) -> Name {
        let text = index.map_or_else(|| format!("{role}#"), |index| format!("{role}#{index}"));
        Ident { symbol: Symbol::new(&text), span: self.span }.into()
    }

    pub fn variable(self, role: &str) -> Expr {
        self.apply(self.variable_name(role, None), Vec::new())
    }

    pub fn binder(self, role: &str) -> Pattern {
        self.pattern(PatternKind::Apply(self.variable_name(role, None), Vec::new()))
    }

    pub fn wildcard(self) -> Pattern {
        self.pattern(PatternKind::Wildcard)
    }

    fn constructor_name(self, constructor: &Constructor) -> Name {
        let symbol = constructor.name.symbol;
        let built_in = symbol == ":" || symbol.as_str().starts_with(['(', '[']);
        Name { qualifier: if built_in { Qualifier::Prelude } else { Qualifier::None }, symbol, span: self.span }
    }

    pub fn construct(self, constructor: &Constructor, fields: Vec<Expr>) -> Expr {
        self.apply(self.constructor_name(constructor), fields)
    }

    /// Matches a constructor, and names its fields for [`Builder::field`].
    pub fn unpack(self, constructor: &Constructor, role: &str) -> Pattern {
        let fields = (0..constructor.fields.len()).map(|index| self.field_binder(role, index)).collect();
        self.pattern(PatternKind::Apply(self.constructor_name(constructor), fields))
    }

    pub fn field_binder(self, role: &str, index: usize) -> Pattern {
        self.pattern(PatternKind::Apply(self.variable_name(role, Some(index)), Vec::new()))
    }

    pub fn field(self, role: &str, index: usize) -> Expr {
        self.apply(self.variable_name(role, Some(index)), Vec::new())
    }

    /// Matches a constructor, whatever its fields.
    pub fn recognize(self, constructor: &Constructor) -> Pattern {
        let fields = constructor.fields.iter().map(|_| self.wildcard()).collect();
        self.pattern(PatternKind::Apply(self.constructor_name(constructor), fields))
    }

    pub fn conditional(self, condition: Expr, yes: Expr, no: Expr) -> Expr {
        self.expr(ExprKind::If(Box::new(condition), Box::new(yes), Box::new(no)))
    }

    pub fn case(self, flexible: bool, scrutinee: Expr, branches: impl IntoIterator<Item = (Pattern, Expr)>) -> Expr {
        let alternatives = branches.into_iter().map(|(pattern, body)| Alternative { pattern, right: plain(body) });
        self.expr(ExprKind::Case { flexible, scrutinee: Box::new(scrutinee), alternatives: alternatives.collect() })
    }

    pub fn rule<const N: usize>(self, method: &str, arguments: [Pattern; N], body: Expr) -> Declaration {
        let name = Ident { symbol: Symbol::new(method), span: self.span };
        let left = LeftSide::Prefix { name, arguments: arguments.into() };
        Declaration::Rule(Rule { left, right: plain(body), span: self.span })
    }
}

fn plain(body: Expr) -> RightSide {
    RightSide { body: Body::Plain(body), locals: Vec::new() }
}
