//! FlatCurry as it is built. Until lifting, its expressions may have lambdas.

use super::types::{Kind, Type};
use crate::entities::ClassId;
use crate::syntax::Symbol;
use crate::syntax::ast::Fixity;
use crate::tree::LocalId;
use std::collections::BTreeSet;
use std::rc::Rc;
use tadka_core::Literal;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Name {
    pub module: Symbol,
    pub name: Symbol,
}

impl Name {
    pub fn prelude(name: &str) -> Name {
        Name { module: Symbol::new("Prelude"), name: Symbol::new(name) }
    }
}

/// It is bound once in its module, but for the parameters of the functions that capture it.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var(pub u32);

/// A top-level function or a constructor.
pub struct Global {
    pub name: Name,
    pub arity: usize,
    pub is_constructor: bool,
    pub ty: Type,
}

pub struct Expr {
    pub kind: ExprKind,
    /// Known after typing.
    pub ty: Option<Type>,
}

pub enum ExprKind {
    Variable(Var),
    Literal(Literal),
    /// With at most as many arguments as its arity.
    Call(Rc<Global>, Vec<Expr>),
    Apply(Box<Expr>, Box<Expr>),
    Lambda(Label, Vec<Var>, Box<Expr>),
    Let(Vec<(Var, Expr)>, Box<Expr>),
    Free(Vec<Var>, Box<Expr>),
    Or(Box<Expr>, Box<Expr>),
    Case {
        flexible: bool,
        scrutinee: Box<Expr>,
        branches: Vec<(Pattern, Expr)>,
    },
    Typed(Box<Expr>, Type),
    /// The dictionary of `Data` for the type of a variable, which is found once that is known.
    DataOf(Var),
}

/// What a lambda is named after when it is lifted. The copies of one that a case tree has repeated have the same.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Label {
    /// With the address of the part of the source that it is made from.
    Anonymous(usize),
    /// A local function, which a `let` binds.
    Local(LocalId),
    /// It selects this variable of a pattern.
    Selector(LocalId),
    /// It selects a field of a class's dictionary, by its position.
    Field(ClassId, usize),
}

impl Label {
    pub fn of<Part>(source: &Part) -> Label {
        Label::Anonymous(std::ptr::from_ref(source).addr())
    }
}

pub enum Pattern {
    Constructor(Rc<Global>, Vec<Var>),
    Literal(Literal),
}

impl From<ExprKind> for Expr {
    fn from(kind: ExprKind) -> Expr {
        Expr { kind, ty: None }
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Expr {
        ExprKind::Variable(var).into()
    }
}

impl Expr {
    pub fn call(global: Rc<Global>, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        Expr::from(ExprKind::Call(global, Vec::new())).applied(arguments)
    }

    /// A call takes the arguments that it lacks, and `apply` the others.
    pub fn applied(self, arguments: impl IntoIterator<Item = Expr>) -> Expr {
        arguments.into_iter().fold(self, |function, argument| match function.kind {
            ExprKind::Call(global, mut given) if given.len() < global.arity => {
                given.push(argument);
                ExprKind::Call(global, given).into()
            }
            _ => ExprKind::Apply(function.into(), argument.into()).into(),
        })
    }

    pub fn lambda(label: Label, parameters: Vec<Var>, body: Expr) -> Expr {
        ExprKind::Lambda(label, parameters, body.into()).into()
    }

    pub fn case(flexible: bool, scrutinee: Expr, branches: Vec<(Pattern, Expr)>) -> Expr {
        ExprKind::Case { flexible, scrutinee: scrutinee.into(), branches }.into()
    }

    pub fn or(first: Expr, second: Expr) -> Expr {
        ExprKind::Or(first.into(), second.into()).into()
    }

    pub fn with_bindings(self, bindings: Vec<(Var, Expr)>) -> Expr {
        if bindings.is_empty() { self } else { ExprKind::Let(bindings, self.into()).into() }
    }

    pub fn with_free(self, variables: Vec<Var>) -> Expr {
        if variables.is_empty() { self } else { ExprKind::Free(variables, self.into()).into() }
    }

    pub fn is_local_function(&self) -> bool {
        matches!(self.kind, ExprKind::Lambda(Label::Local(_), ..))
    }

    /// The expressions directly inside this one, in the order of the text.
    pub fn parts_mut(&mut self) -> Vec<&mut Expr> {
        match &mut self.kind {
            ExprKind::Variable(_) | ExprKind::Literal(_) | ExprKind::DataOf(_) => Vec::new(),
            ExprKind::Call(_, arguments) => arguments.iter_mut().collect(),
            ExprKind::Apply(first, second) | ExprKind::Or(first, second) => vec![first, second],
            ExprKind::Lambda(.., body) | ExprKind::Free(_, body) | ExprKind::Typed(body, _) => vec![body],
            ExprKind::Let(bindings, body) => bindings.iter_mut().map(|(_, value)| value).chain([&mut **body]).collect(),
            ExprKind::Case { scrutinee, branches, .. } => {
                [&mut **scrutinee].into_iter().chain(branches.iter_mut().map(|(_, body)| body)).collect()
            }
        }
    }

    /// The variables that this expression binds, but not those of the expressions inside it.
    pub fn binders(&self) -> Vec<Var> {
        match &self.kind {
            ExprKind::Lambda(_, variables, _) | ExprKind::Free(variables, _) => variables.clone(),
            ExprKind::Let(bindings, _) => bindings.iter().map(|(var, _)| *var).collect(),
            ExprKind::Case { branches, .. } => branches.iter().flat_map(|(it, _)| it.variables()).copied().collect(),
            _ => Vec::new(),
        }
    }
}

impl Pattern {
    pub fn variables(&self) -> &[Var] {
        match self {
            Pattern::Constructor(_, fields) => fields,
            Pattern::Literal(_) => &[],
        }
    }
}

pub struct Function {
    pub name: Name,
    pub arity: usize,
    pub is_public: bool,
    pub ty: Type,
    /// Whether it selects a method, whose own type variables are bound after the dictionary.
    pub is_selector: bool,
    /// The parameters and the body, unless it is external.
    pub rule: Option<(Vec<Var>, Expr)>,
}

pub struct Constructor {
    pub name: Name,
    pub is_public: bool,
    pub fields: Vec<Type>,
}

pub enum TypeBody {
    Data(Vec<Constructor>),
    Newtype(Constructor),
}

pub struct TypeDeclaration {
    pub name: Name,
    pub is_public: bool,
    pub parameters: Vec<(Type, Kind)>,
    pub body: TypeBody,
}

#[derive(Default)]
pub struct Program {
    pub imports: BTreeSet<&'static str>,
    pub types: Vec<TypeDeclaration>,
    pub functions: Vec<Function>,
    pub operators: Vec<(Name, Fixity)>,
}
