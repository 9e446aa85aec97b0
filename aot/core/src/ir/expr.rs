//! Core expressions.
//!
//! Running an expression gives its head normal form, which may be an unbound variable. Operands are atoms, so
//! [`Expr::Let`] and [`Expr::LetRec`] are the only forms that delay work, and the only ones that share a choice.
//! No variable and no label is bound twice in one function.

use crate::{ConId, FunId, IBig, Place, Primitive, Var};
use std::rc::Rc;

/// A constant. All but [`Literal::RawFloat`] are evaluated values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Literal {
    Int(IBig),
    /// A code point, which may be a surrogate.
    Char(u32),
    /// A `Float` value, by its bits.
    Float(u64),
    /// A double with no box, by its bits.
    RawFloat(u64),
    /// A list of at least one character. It is never a pattern.
    String(Rc<[u32]>),
}

/// An operand: something that can be passed without doing any work.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Atom {
    Var(Var),
    Literal(Literal),
    /// A constructor with no fields.
    Con(ConId),
    /// A function with at least one parameter, as a value. The conditions of [`Expr::Partial`] hold.
    Function(FunId),
}

/// The name of a join point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Label(pub u32);

#[derive(Clone, Debug, PartialEq)]
pub enum Expr {
    /// Evaluates the atom.
    Atom(Atom),
    /// A constructor with all its fields, of which there is at least one.
    Con(ConId, Vec<Atom>),
    /// A call with exactly as many arguments as the function has parameters, which may be none.
    Call(FunId, Vec<Atom>, Place),
    /// A function with some of its arguments: at least one is given and at least one is missing. The missing
    /// parameters are all `Any`, and the function returns one result that is not a raw float.
    Partial(FunId, Vec<Atom>, Place),
    /// Evaluates the first atom, waits until it is a function, and applies it to one or more arguments.
    /// None of them is a raw float.
    Apply(Atom, Vec<Atom>, Place),
    /// A function of one or more `Any` parameters. Its body gives one result that is not a raw float.
    Lambda(Vec<Var>, Box<Expr>),
    /// A primitive, with operands of the representations that its row asks for.
    Primitive(Primitive, Vec<Atom>, Place),
    /// `let var = value in body`, lazy and not recursive. `var` may be `Evaluated` only if `value` is a constructor,
    /// a lambda, a partial application or an evaluated atom. It is never a raw float.
    Let(Var, Box<Expr>, Box<Expr>),
    /// The same for bindings that may mention each other.
    LetRec(Vec<(Var, Expr)>, Box<Expr>),
    /// `let var free in body`. `var` is `Any`.
    Free(Var, Box<Expr>),
    Case(Box<Case>),
    /// The values of the first expression, and then those of the second.
    Choice(Box<Expr>, Box<Expr>, Place),
    /// No value.
    Fail(Place),
    Join(Box<Join>),
    /// Goes to a join point. A jump stands in tail position with respect to its [`Join`]: under the bodies of `let`s,
    /// the branches of cases and choices, and other joins, but not in a scrutinee, a `let`'s value or a lambda.
    Jump(Label, Vec<Atom>),
    /// The result of an expression that is declared to give [`crate::Returns::Fields`]. The atoms stay unevaluated.
    Fields(Vec<Atom>),
    /// `let (# vars #) = value in body`: runs `value`, which gives fields, and then `body`.
    Receive(Vec<Var>, Box<Expr>, Box<Expr>),
}

/// Runs `scrutinee`, names its result `binder`, and takes the alternative that matches, or else the default, or else fails.
///
/// With no alternatives this is a strict `let`, and the binder's representation says how strict: `Any` lets an unbound
/// variable pass, as `seq` does; `Evaluated` waits until it is bound; `Float` takes a raw float.
/// With alternatives the binder is `Evaluated`.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub scrutinee: Expr,
    pub binder: Var,
    /// On an unbound variable, a flexible case binds it to the pattern of each alternative in turn, and never takes the
    /// default. A rigid case waits. A case with no alternatives is not flexible.
    pub flexible: bool,
    /// No two have the same pattern.
    pub alts: Vec<Alt>,
    pub default: Option<Expr>,
    pub place: Place,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Alt {
    pub pattern: Pattern,
    pub body: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    /// A constructor and a variable for each field, of the representation that the field is declared with.
    Con(ConId, Vec<Var>),
    /// An `Int`, a `Char` or a `Float`.
    Literal(Literal),
}

/// `join label params = target in body`. Both `target` and `body` may jump to `label`, so a join point can be a loop.
#[derive(Clone, Debug, PartialEq)]
pub struct Join {
    pub label: Label,
    pub params: Vec<Var>,
    pub target: Expr,
    pub body: Expr,
}
