//! The syntax tree.
//!
//! It records only what can be told without scope. So operators stay in flat chains, and a name in a pattern or a type
//! may yet be a variable or a constructor. Whatever a program can make long is a `Vec`, and the parser limits the
//! depth, so a pass may recurse over the tree.

pub use super::source_map::Span;
pub use super::symbol::Symbol;
use crate::Diagnostic;
use dashu_int::IBig;
use rustc_hash::FxHashSet;
use std::fmt;
use std::rc::Rc;

/// A name with no qualifier, or the whole dotted name of a module.
#[derive(Clone, Copy, Debug)]
pub struct Ident {
    pub symbol: Symbol,
    pub span: Span,
}

/// A use of a name.
#[derive(Clone, Copy, Debug)]
pub struct Name {
    pub qualifier: Qualifier,
    pub symbol: Symbol,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Qualifier {
    None,
    Module(Symbol),
    /// The Prelude's whole top level, whatever is in scope. Generated code has it, and so do the names that are syntax:
    /// `:`, `[]`, `->`, `()`, `(,)` and the longer tuples.
    Prelude,
}

impl Name {
    pub fn unqualified(&self) -> Option<Ident> {
        (self.qualifier == Qualifier::None).then_some(Ident { symbol: self.symbol, span: self.span })
    }
}

impl From<Ident> for Name {
    fn from(ident: Ident) -> Name {
        Name { qualifier: Qualifier::None, symbol: ident.symbol, span: ident.span }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.qualifier {
            Qualifier::Module(module) => write!(formatter, "{module}.{}", self.symbol),
            Qualifier::None | Qualifier::Prelude => write!(formatter, "{}", self.symbol),
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Module {
    pub pragmas: Pragmas,
    /// `None` if there is no header.
    pub name: Option<Ident>,
    pub exports: Option<Vec<Export>>,
    pub imports: Vec<Import>,
    pub declarations: Vec<Declaration>,
    /// Doubts about the file's text.
    pub warnings: Vec<Diagnostic>,
    /// See Note [Lookalikes].
    pub lookalikes: Vec<Diagnostic>,
    /// If there are any, the tree lacks the declarations that have them.
    pub errors: Vec<Diagnostic>,
    /// What those errors leave unknown.
    pub gaps: Option<Box<Gaps>>,
    /// The `where` of the header.
    pub header_end: Span,
    /// The first token after the header.
    pub body_start: Span,
}

/// What a module's errors leave unknown. See Note [Gaps].
#[derive(Clone, Debug, Default)]
pub struct Gaps {
    /// The text that was not understood.
    pub spans: Vec<Span>,
    /// The names that may have been meant to be in scope, or to be hidden.
    pub names: FxHashSet<Symbol>,
    /// Any name with one of these may have been.
    pub qualifiers: Vec<Qualifier>,
    /// Any name at all may have been.
    pub has_any_name: bool,
    /// The same for the names of types and constructors.
    pub has_any_constructor: bool,
    /// What that text seems to define. It would hide an imported name, and a function may lack a rule or its signature.
    pub defined: FxHashSet<Symbol>,
    /// The operators whose fixity is unknown.
    pub fixities: FxHashSet<Symbol>,
    /// The classes and types that may lack an instance.
    pub instances: FxHashSet<Symbol>,
}

/// What the pragmas before the header ask for.
#[derive(Clone, Debug, Default)]
pub struct Pragmas {
    pub extensions: Extensions,
    /// Warning switches without their `-W`.
    pub warnings: Vec<String>,
    /// Whether `--case-mode=free` turns off the warning about the case of names.
    pub free_case: bool,
    /// Whether the preprocessor for default rules and `DET` is asked for.
    pub default_rules: bool,
    pub contracts: ContractOptions,
    pub preprocessor: Preprocessor,
}

/// What `currypp` would be told about contracts.
#[derive(Clone, Copy, Debug, Default)]
pub struct ContractOptions {
    pub are_checked: bool,
    /// `-e`: a condition is violated if any of its values is `False`.
    pub are_encapsulated: bool,
    /// `-t`: a function's calls of itself are not checked.
    pub are_for_outer_calls: bool,
}

/// The `--pgmF` and each `--optF`.
#[derive(Clone, Debug, Default)]
pub struct Preprocessor {
    /// It is empty if none is named.
    pub program: String,
    pub options: Vec<String>,
    /// Where all of these stand.
    pub words: Vec<Span>,
    /// The first that asks for more than is built in.
    pub demand: Option<Span>,
}

/// The language extensions. All are off unless a pragma names them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Extensions {
    pub no_functional_patterns: bool,
    pub no_anonymous_free_variables: bool,
    pub multi_parameter_classes: bool,
    pub functional_dependencies: bool,
    pub flexible_instances: bool,
    pub flexible_contexts: bool,
    pub negative_literals: bool,
    pub conditional_compilation: bool,
    pub no_data_deriving: bool,
    pub no_implicit_prelude: bool,
}

/// An expression to evaluate. The `where` may declare anything; `x, y free` there names the variables to print.
#[derive(Clone, Debug)]
pub struct Goal {
    pub body: Expr,
    pub locals: Vec<Declaration>,
}

#[derive(Clone, Debug)]
pub enum Export {
    Entity(Entity),
    Module(Ident),
}

/// An item of an export or import list. Only exports may be qualified.
#[derive(Clone, Debug)]
pub struct Entity {
    pub name: Name,
    pub members: Members,
}

#[derive(Clone, Debug)]
pub enum Members {
    /// A bare name: a value, a type or a class.
    None,
    /// `T (..)`
    All,
    /// `T (A, b)`
    Listed(Vec<Ident>),
}

#[derive(Clone, Debug)]
pub struct Import {
    pub module: Ident,
    pub qualified: bool,
    pub alias: Option<Ident>,
    pub list: ImportList,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ImportList {
    All,
    Only(Vec<Entity>),
    Hiding(Vec<Entity>),
}

/// A declaration. The parser allows each kind only where it may stand: `Free` in `let` and `where`, with `Fixity`,
/// `Signature`, `Rule` and `External`; `Signature` and `Rule` in a class; `Rule` in an instance.
#[derive(Clone, Debug)]
pub enum Declaration {
    Fixity {
        fixity: Fixity,
        operators: Vec<Ident>,
    },
    Signature {
        names: Vec<Ident>,
        ty: QualifiedType,
    },
    /// One rule of a function, or a pattern binding.
    Rule(Rule),
    /// All rules of a function of the Prelude, not parsed yet.
    Deferred {
        name: Ident,
        rules: Span,
    },
    External(Vec<Ident>),
    Free(Vec<Ident>),
    Data(Box<Data>),
    Synonym(Box<Synonym>),
    Class(Box<Class>),
    Instance(Box<Instance>),
    Default {
        types: Vec<Type>,
        span: Span,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixity {
    pub associativity: Associativity,
    pub precedence: u8,
}

impl Fixity {
    pub const DEFAULT: Fixity = Fixity { associativity: Associativity::Left, precedence: 9 };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

impl Associativity {
    pub fn keyword(self) -> &'static str {
        match self {
            Associativity::Left => "infixl",
            Associativity::Right => "infixr",
            Associativity::None => "infix",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Data {
    pub kind: DataKind,
    pub name: Ident,
    /// A parameter may be `_`.
    pub parameters: Vec<Ident>,
    pub constructors: Vec<Constructor>,
    pub deriving: Vec<Name>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataKind {
    Data,
    /// Has exactly one constructor, with one field.
    Newtype,
    /// Has no constructors.
    External,
}

#[derive(Clone, Debug)]
pub struct Constructor {
    pub name: Ident,
    pub fields: Vec<Type>,
    /// For a record, the label of each field.
    pub labels: Option<Vec<Ident>>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Synonym {
    pub name: Ident,
    /// A parameter may be `_`.
    pub parameters: Vec<Ident>,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub context: Vec<Constraint>,
    pub name: Ident,
    pub parameters: Vec<Ident>,
    pub dependencies: Vec<FunctionalDependency>,
    pub declarations: Vec<Declaration>,
    /// The head, up to `where`.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct FunctionalDependency {
    pub from: Vec<Ident>,
    pub to: Vec<Ident>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub context: Vec<Constraint>,
    pub head: Constraint,
    pub declarations: Vec<Declaration>,
    /// The head, up to `where`.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Constraint {
    pub class: Name,
    pub arguments: Vec<Type>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct QualifiedType {
    pub context: Vec<Constraint>,
    pub ty: Type,
}

/// A type. Parentheses leave no trace.
#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// A constructor or a variable.
    Name(Name),
    /// `_`
    Anonymous,
    /// The head is never itself an application.
    Apply(Box<Type>, Vec<Type>),
    Function(Box<Type>, Box<Type>),
    List(Box<Type>),
    /// Two or more components, or none for `()`.
    Tuple(Vec<Type>),
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub left: LeftSide,
    pub right: RightSide,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum LeftSide {
    /// `x`, `f p q`, `(+) p q` or `(f p) q`. If the name is a constructor, as in `Just x`, this is a pattern binding.
    Prefix { name: Ident, arguments: Vec<Pattern> },
    /// `p + q`, or `(p + q) r` with further arguments. The rule defines the first operator that is no constructor.
    /// If there is none, as in `x : xs`, this is a pattern binding.
    Infix { chain: Vec<InfixItem<Pattern>>, arguments: Vec<Pattern> },
    /// Any other pattern.
    Pattern(Pattern),
}

impl LeftSide {
    pub fn argument_count(&self) -> usize {
        match self {
            LeftSide::Prefix { arguments, .. } => arguments.len(),
            LeftSide::Infix { arguments, .. } => 2 + arguments.len(),
            LeftSide::Pattern(_) => 0,
        }
    }
}

#[derive(Clone, Debug)]
pub struct RightSide {
    pub body: Body,
    /// The declarations after `where`.
    pub locals: Vec<Declaration>,
}

#[derive(Clone, Debug)]
pub enum Body {
    Plain(Expr),
    /// At least one.
    Guarded(Vec<Guarded>),
}

#[derive(Clone, Debug)]
pub struct Guarded {
    pub guard: Expr,
    pub body: Expr,
}

/// An item of a chain of operators. Operands and operators alternate, with an operand at each end. In an expression
/// only, a `Minus` may stand before an operand.
#[derive(Clone, Debug)]
pub enum InfixItem<T> {
    Operand(T),
    Operator(Name),
    Minus(Span),
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Int(IBig),
    Float(f64),
    /// A code point, which may be a surrogate.
    Char(u32),
    String(Rc<[u32]>),
}

#[derive(Clone, Debug)]
pub struct Pattern {
    pub kind: PatternKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PatternKind {
    Wildcard,
    /// A number may be negative.
    Literal(Literal),
    /// A constructor or a function with its arguments. With none, it may be a variable.
    Apply(Name, Vec<Pattern>),
    Infix(Vec<InfixItem<Pattern>>),
    Parenthesized(Box<Pattern>),
    /// Two or more components, or none for `()`.
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    Record(Name, Vec<Field<Pattern>>),
    As(Ident, Box<Pattern>),
    Lazy(Box<Pattern>),
}

#[derive(Clone, Debug)]
pub struct Field<T> {
    pub label: Name,
    pub value: T,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A variable, a function or a constructor.
    Name(Name),
    /// `_`
    AnonymousFree,
    /// Never negative, but in generated code.
    Literal(Literal),
    Apply(Box<Expr>, Vec<Expr>),
    /// Holds at least one operator or minus.
    Infix(Vec<InfixItem<Expr>>),
    Parenthesized(Box<Expr>),
    /// `(e +)`. If the operand is an `Infix`, its operators must bind tighter.
    LeftSection(Box<Expr>, Name),
    /// `(+ e)`, likewise.
    RightSection(Name, Box<Expr>),
    /// Two or more components, or none for `()`.
    Tuple(Vec<Expr>),
    List(Vec<Expr>),
    /// `[from, then .. to]`
    Range {
        from: Box<Expr>,
        then: Option<Box<Expr>>,
        to: Option<Box<Expr>>,
    },
    Comprehension(Box<Expr>, Vec<Statement>),
    /// `e { a = x }`: a construction if `e` is the name of a constructor, and otherwise an update.
    Record(Box<Expr>, Vec<Field<Expr>>),
    Typed(Box<Expr>, Box<QualifiedType>),
    Lambda(Vec<Pattern>, Box<Expr>),
    Let(Vec<Declaration>, Box<Expr>),
    If(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `case`, or `fcase` if flexible. It has at least one alternative.
    Case {
        flexible: bool,
        scrutinee: Box<Expr>,
        alternatives: Vec<Alternative>,
    },
    /// The statements, and the expression that ends them.
    Do(Vec<Statement>, Box<Expr>),
}

#[derive(Clone, Debug)]
pub struct Alternative {
    pub pattern: Pattern,
    pub right: RightSide,
}

#[derive(Clone, Debug)]
pub enum Statement {
    Bind(Pattern, Expr),
    Let(Vec<Declaration>),
    Expr(Expr),
}
