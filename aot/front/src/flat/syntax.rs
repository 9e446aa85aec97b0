//! FlatCurry as it is read, without what compiling it does not need.

use crate::syntax::ast::{Ident, Literal};
use crate::syntax::{Span, Symbol};

#[derive(Clone, Copy)]
pub struct Name {
    pub module: Symbol,
    pub name: Symbol,
    pub span: Span,
}

impl Name {
    pub fn is_prelude(&self, name: &str) -> bool {
        self.module == "Prelude" && self.name == name
    }

    pub fn ident(&self) -> Ident {
        Ident { symbol: self.name, span: self.span }
    }
}

pub struct Program {
    pub name: Ident,
    pub imports: Vec<Ident>,
    pub types: Vec<DataType>,
    pub functions: Vec<Function>,
    /// Whether dictionaries are passed in the order of their type variables and classes, not as the context is written.
    pub sorts_dictionaries: bool,
}

pub struct DataType {
    pub name: Name,
    pub is_newtype: bool,
    /// With their numbers of fields.
    pub constructors: Vec<(Name, usize)>,
}

pub enum Type {
    Variable(usize),
    Function(Box<Type>, Box<Type>),
    Constructor(Name, Vec<Type>),
}

impl Type {
    /// If this is the type of a function that takes a dictionary: its class, its type, and the type of the result.
    pub fn split_dictionary(&self) -> Option<(Name, &Type, &Type)> {
        let Type::Function(parameter, result) = self else { return None };
        let Type::Function(_, dictionary) = &**parameter else { return None };
        let Type::Constructor(name, arguments) = &**dictionary else { return None };
        let class = Symbol::new(name.name.as_str().strip_prefix("_Dict#")?);
        Some((Name { name: class, ..*name }, arguments.first()?, result))
    }
}

pub struct Function {
    pub name: Name,
    pub ty: Type,
    /// The parameters and the body, unless it is external.
    pub rule: Option<(Vec<usize>, Expr)>,
}

#[derive(Clone)]
pub enum Expr {
    Variable(usize),
    Literal(Literal),
    Call(Name, Vec<Expr>),
    Construct(Name, Vec<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Case { flexible: bool, scrutinee: Box<Expr>, branches: Vec<(Pattern, Expr)> },
    Let(Vec<(usize, Expr)>, Box<Expr>),
    Free(Vec<usize>, Box<Expr>),
}

impl Expr {
    /// What is applied, and all its arguments, however many of them come through `apply`.
    pub fn spine(&self) -> (&Expr, Vec<&Expr>) {
        let (mut head, mut arguments) = (self, Vec::new());
        while let Expr::Call(name, operands) = head
            && let [function, argument] = &operands[..]
            && name.is_prelude("apply")
        {
            arguments.push(argument);
            head = function;
        }
        if let Expr::Call(_, own) | Expr::Construct(_, own) = head {
            arguments.extend(own.iter().rev());
        }
        arguments.reverse();
        (head, arguments)
    }
}

#[derive(Clone)]
pub enum Pattern {
    Constructor(Name, Vec<usize>),
    Literal(Literal),
}
