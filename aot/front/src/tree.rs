//! Definitions with their names and operators resolved.
//!
//! Type inference fills in each [`Site`] and [`OverloadingId`], which is all that lowering needs to know of types.

use crate::entities::{ClassId, ConstructorId, InstanceId, Typing, ValueId};
use crate::syntax::ast::{Fixity, Literal};
use crate::syntax::{Span, Symbol};
use crate::types::{Scheme, Type};
use std::rc::Rc;

/// A variable or a local function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct LocalId(pub u32);

pub struct Local {
    pub name: Symbol,
    pub span: Span,
    pub fixity: Fixity,
    pub typing: Typing,
    /// The dictionary parameters of a local function.
    pub overloading: OverloadingId,
}

/// A list of dictionary arguments. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Site(pub u32);

/// A list of dictionary parameters. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct OverloadingId(pub u32);

#[derive(Default)]
pub struct Overloading {
    pub classes: Vec<ClassId>,
    /// When inference entered and left the definitions that have these parameters. Nested ones have nested ranges.
    pub extent: std::ops::Range<u32>,
    /// All uses, if those definitions are local.
    pub uses: Vec<Site>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EvidenceId(pub u32);

/// Where a dictionary comes from.
#[derive(Clone, Debug)]
pub enum Evidence {
    /// Not found yet. It stays so only in a program with errors.
    Missing,
    Same(EvidenceId),
    Parameter(OverloadingId, usize),
    /// A variable of FlatCurry.
    Local(LocalId),
    Instance(InstanceId, Vec<EvidenceId>),
    /// A superclass, by its position, from a dictionary of the class.
    Superclass(ClassId, usize, EvidenceId),
}

pub struct Function {
    pub overloading: OverloadingId,
    /// At least one, all with as many patterns.
    pub rules: Vec<Rule>,
    /// The rule for arguments to which no other applies.
    pub default: Option<Box<Rule>>,
    /// Whether only the first value for each value of the arguments is kept.
    pub is_deterministic: bool,
    pub span: Span,
}

impl Function {
    pub fn arity(&self) -> usize {
        self.rules[0].patterns.len()
    }
}

/// A rule, an alternative, a lambda, or the right side of a variable.
pub struct Rule {
    pub patterns: Vec<Pattern>,
    pub conditions: Option<Box<Conditions>>,
    pub locals: Vec<Group>,
    pub body: Body,
    pub span: Span,
}

impl Rule {
    pub fn plain(patterns: Vec<Pattern>, body: Expr) -> Rule {
        Rule { patterns, conditions: None, locals: Vec::new(), span: body.span, body: Body::Plain(body) }
    }
}

/// What the functional patterns and repeated variables of a rule have left to be checked after matching.
#[derive(Default)]
pub struct Conditions {
    /// The variables of the functional patterns.
    pub unknowns: Vec<LocalId>,
    /// Each functional pattern, and the variable that took its place.
    pub matches: Vec<(Expr, LocalId)>,
    /// Each `variable@pattern` inside a functional pattern.
    pub aliases: Vec<(Expr, LocalId)>,
    /// The first occurrence of a variable, and a later one.
    pub equalities: Vec<(LocalId, LocalId)>,
}

pub enum Body {
    Plain(Expr),
    Guarded(Vec<(Expr, Expr)>),
}

/// Local bindings that need each other. In a list of groups, each needs only earlier ones.
pub struct Group {
    pub is_recursive: bool,
    pub bindings: Vec<Binding>,
    /// For each binding, those in the group that it mentions.
    pub mentions: Vec<Vec<usize>>,
}

pub enum Binding {
    Function(LocalId, Function),
    Pattern(Pattern, Rule),
    Free(LocalId),
}

pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

pub enum PatternKind {
    Wildcard,
    Variable(LocalId),
    /// An integer comes with its type once that is inferred, since it may stand for a `Float`.
    Literal(Literal, Option<Type>),
    Constructor(ConstructorId, Vec<Pattern>),
    List(Vec<Pattern>),
    As(LocalId, Box<Pattern>),
    Lazy(Box<Pattern>),
    /// Stands where an error has been reported, and holds the patterns inside.
    Error(Vec<Pattern>),
}

impl Pattern {
    /// Adds the variables that the pattern binds, from left to right.
    pub fn variables(&self, found: &mut Vec<LocalId>) {
        match &self.kind {
            PatternKind::Wildcard | PatternKind::Literal(..) => {}
            PatternKind::Variable(local) => found.push(*local),
            PatternKind::Constructor(_, parts) | PatternKind::List(parts) | PatternKind::Error(parts) => {
                parts.iter().for_each(|part| part.variables(found));
            }
            PatternKind::As(local, inner) => {
                found.push(*local);
                inner.variables(found);
            }
            PatternKind::Lazy(inner) => inner.variables(found),
        }
    }
}

pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

pub enum ExprKind {
    Local(LocalId, Site),
    Global(ValueId, Site),
    Constructor(ConstructorId),
    /// The site of a number holds its `Num` or `Fractional` dictionary, unless the number has its plain type.
    Literal(Literal, Site),
    /// `_`, or the field that a record construction omits.
    Unknown(Option<ValueId>),
    /// It ends with the type of its result, which is [`Type::STAR`] until that has been inferred.
    Apply(Box<Expr>, Vec<Expr>, Notation, Type),
    /// An operator and its right operand.
    RightSection(Box<Expr>, Box<Expr>),
    List(Vec<Expr>),
    Typed(Box<Typed>),
    Lambda(Box<Rule>),
    Let(Vec<Group>, Box<Expr>),
    If(Box<[Expr; 3]>),
    Case {
        flexible: bool,
        scrutinee: Box<Expr>,
        alternatives: Vec<Rule>,
    },
    Do(Box<Do>),
    /// It ends with its type, as an application does.
    Comprehension(Box<Expr>, Vec<Statement>, Type),
    /// In FlatCurry, the one dictionary of the site as a value.
    Dictionary(Site),
    /// In FlatCurry, whether all the site's dictionaries of `Eq` compare by structure.
    AreStructural(Site),
    /// Stands where an error has been reported.
    Error,
}

/// How an application was written, for messages.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    Prefix,
    Infix,
    Tuple,
    Record,
    /// The result of a record update, which has the type of the record that is updated.
    Update,
    Range,
    Minus,
}

impl Expr {
    pub fn apply(function: Expr, arguments: Vec<Expr>, notation: Notation, span: Span) -> Expr {
        if arguments.is_empty() {
            return Expr { kind: function.kind, span };
        }
        Expr { kind: ExprKind::Apply(Box::new(function), arguments, notation, Type::STAR), span }
    }

    pub fn local(local: LocalId, span: Span) -> Expr {
        Expr { kind: ExprKind::Local(local, Site::default()), span }
    }

    pub fn global(value: ValueId, span: Span) -> Expr {
        Expr { kind: ExprKind::Global(value, Site::default()), span }
    }
}

/// `expr :: scheme`. The site gives the dictionaries that `expr` takes as parameters.
pub struct Typed {
    pub expr: Expr,
    pub scheme: Rc<Scheme>,
    pub overloading: OverloadingId,
    pub site: Site,
}

/// A `do` block with at least one statement before its last expression.
pub struct Do {
    pub statements: Vec<Statement>,
    pub last: Expr,
    /// The `Monad` dictionary, and then the `MonadFail` dictionary if a pattern can fail.
    pub site: Site,
}

pub enum Statement {
    Bind(Pattern, Expr),
    Let(Vec<Group>),
    Expr(Expr),
}

/// An expression to run.
pub struct Goal {
    pub rule: Rule,
    /// The free variables whose bindings are printed.
    pub variables: Vec<LocalId>,
}
