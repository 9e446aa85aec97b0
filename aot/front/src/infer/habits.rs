//! Shapes that mean something else in Curry than their author expects, such as `next -1` and `add(1, 2)`.
//!
//! With unusual instances such a shape can be well typed, so it is only a *suspect*. It takes the place of the next
//! type error in its definition, which may be found much later and elsewhere.

use super::Inference;
use crate::entities::{ConstructorId, ModuleId, TypeId, Typing};
use crate::syntax::Span;
use crate::syntax::ast::Literal;
use crate::tree::{Expr, ExprKind, Notation, Pattern, PatternKind};
use crate::types::Type;
use crate::{Code, Diagnostic};

/// How far down a chain of operators its first operand is looked for.
const LONGEST_CHAIN: usize = 16;

/// The operators that are found after the argument of `print`.
const OPERATORS: [&str; 13] = ["+", "-", "*", "/", "^", "++", "!!", "==", "/=", "<", ">", "div", "mod"];

const COMPARISONS: [&str; 6] = ["==", "/=", "<", ">", "<=", ">="];

/// The parts of an application that was written in this way.
fn written_as(expr: &Expr, notation: Notation) -> Option<(&Expr, &[Expr])> {
    match &expr.kind {
        ExprKind::Apply(function, arguments, own, _) if *own == notation => Some((function, arguments)),
        _ => None,
    }
}

/// The leftmost operand of a chain of operators.
fn first_operand(expr: &Expr) -> &Expr {
    let lefts = std::iter::successors(Some(expr), |expr| Some(&written_as(expr, Notation::Infix)?.1[0]));
    lefts.take(LONGEST_CHAIN).last().unwrap_or(expr)
}

fn is_cons(expr: &Expr) -> bool {
    written_as(expr, Notation::Infix)
        .is_some_and(|(operator, _)| matches!(operator.kind, ExprKind::Constructor(ConstructorId::CONS)))
}

impl Inference<'_> {
    fn suspect(&mut self, error: Option<Diagnostic>) {
        self.suspect = self.suspect.take().or(error);
    }

    fn text(&self, span: Span) -> &str {
        self.session.sources.text(span)
    }

    /// The name of a function of the Prelude.
    fn prelude_name(&self, expr: &Expr) -> Option<&'static str> {
        let ExprKind::Global(id, _) = expr.kind else { return None };
        (self.session[id].module == ModuleId::PRELUDE).then(|| self.session[id].name.as_str())
    }

    fn is_function(&self, ty: Type) -> bool {
        self.session.types.as_function(ty).is_some()
    }

    /// Looks at a call before its arguments are checked. The function has the type `ty`.
    pub(super) fn look_at_call(&mut self, function: &Expr, ty: Type, arguments: &[Expr], notation: Notation) {
        if self.session[self.module].is_library {
            return;
        }
        self.suspect(match (notation, arguments) {
            (Notation::Prefix, [_, ..]) => self
                .word_as_operator(function, ty, arguments)
                .or_else(|| self.applied_number(function, arguments))
                .or_else(|| self.index(function, ty, arguments))
                .or_else(|| self.tuple_of_arguments(function, ty, arguments)),
            (Notation::Infix, [left, right]) => {
                self.operator_after_action(function, left, right).or_else(|| self.conditional(function, left, right))
            }
            _ => None,
        });
    }

    /// `next -1`, once the left operand is known to have the type `ty`.
    pub(super) fn look_at_subtraction(&mut self, operator: &Expr, left: Span, ty: Type, right: &Expr) {
        if self.prelude_name(operator) != Some("-") || !self.is_function(ty) {
            return;
        }
        let operand = first_operand(right);
        let operand = written_as(operand, Notation::Prefix).map_or(operand, |(head, _)| head).span;
        let (function, argument) = (self.text(left), self.text(operand));
        let error = Diagnostic::new(Code::TypeMismatch, operator.span.to(operand), "this subtracts from a function")
            .also(left, "this lacks an argument")
            .help(format!("a negative argument needs parentheses: `{function} (-{argument})`"));
        self.suspect(Some(error));
    }

    /// `map (-1)`
    pub(super) fn look_at_negation(&mut self, span: Span, operand: Span, expected: Type) {
        self.suspect(self.is_function(expected).then(|| {
            Diagnostic::new(Code::TypeMismatch, span, "this is a negative number, but a function is needed")
                .help(format!("`-` has no right section; write `(\\x -> x - {})`", self.text(operand)))
        }));
    }

    /// `a and b`, `n mod 2`
    fn word_as_operator(&self, function: &Expr, ty: Type, arguments: &[Expr]) -> Option<Diagnostic> {
        let position = arguments[..arguments.len() - 1].iter().position(|argument| {
            matches!(self.prelude_name(argument), Some("and" | "or" | "div" | "mod" | "rem" | "quot" | "elem"))
        })?;
        let (parameters, result) = self.session.types.uncurry(ty);
        let is_open = self.session.types.head_constructor(result).is_none();
        if position < parameters.len() || (is_open && !matches!(function.kind, ExprKind::Literal(..))) {
            return None;
        }
        let word = self.prelude_name(&arguments[position])?;
        let error =
            Diagnostic::new(Code::TypeMismatch, arguments[position].span, format!("`{word}` is not an operator"));
        Some(error.caused_by(format!("infix {word}")).help(match word {
            "and" => "write `&&`".into(),
            "or" => "write `||`".into(),
            _ => format!("between its operands it needs backquotes: `` `{word}` ``"),
        }))
    }

    /// `2 x`, `[1 2 3]`
    fn applied_number(&self, function: &Expr, arguments: &[Expr]) -> Option<Diagnostic> {
        matches!(function.kind, ExprKind::Literal(Literal::Int(_) | Literal::Float(_), _)).then(|| {
            Diagnostic::new(Code::TypeMismatch, function.span, "a number is applied to an argument")
                .also(arguments[0].span, "nothing takes this")
                .help("an operator or a comma may be missing between them")
        })
    }

    /// `xs[0]`
    fn index(&self, list: &Expr, ty: Type, arguments: &[Expr]) -> Option<Diagnostic> {
        self.session.types.as_list(ty)?;
        let ExprKind::List(elements) = &arguments[0].kind else { return None };
        let [index] = &elements[..] else { return None };
        let index = match index.kind {
            ExprKind::Apply(_, _, Notation::Infix | Notation::Minus, _) => format!("({})", self.text(index.span)),
            _ => self.text(index.span).into(),
        };
        let error =
            Diagnostic::new(Code::TypeMismatch, arguments[0].span, "brackets do not select an element of a list");
        Some(error.help(format!("write `{} !! {index}`", self.text(list.span))).caused_by("index"))
    }

    /// Whether a function takes as many arguments as a tuple has components, and cannot take the tuple itself.
    fn is_curried(&self, ty: Type, components: usize, is_written_as_call: bool) -> bool {
        let (parameters, _) = self.session.types.uncurry(ty);
        let first = parameters.first().and_then(|&ty| self.session.types.head_constructor(ty));
        parameters.len() == components && first.map_or(is_written_as_call, |id| self.session[id].tuple_size().is_none())
    }

    fn without_commas(&self, function: &str, tuple: Span, components: &[(Span, bool)]) -> Diagnostic {
        let argument = |&(span, is_atom): &(Span, bool)| match self.text(span) {
            text if is_atom || text.starts_with('(') && text.ends_with(')') => format!(" {text}"),
            text => format!(" ({text})"),
        };
        Diagnostic::new(
            Code::TypeMismatch,
            tuple,
            format!("`{function}` takes {} arguments, and this is one tuple", components.len()),
        )
        .help(format!("spaces separate arguments: `{function}{}`", String::from_iter(components.iter().map(argument))))
        .caused_by(format!("tuple for {function}"))
    }

    /// `add(1, 2)`
    fn tuple_of_arguments(&self, function: &Expr, ty: Type, arguments: &[Expr]) -> Option<Diagnostic> {
        let [tuple] = arguments else { return None };
        let (_, components) = written_as(tuple, Notation::Tuple)?;
        self.is_curried(ty, components.len(), function.span.end == tuple.span.start).then(|| {
            let is_atom = |part: &Expr| {
                matches!(part.kind, ExprKind::Local(..) | ExprKind::Global(..) | ExprKind::Constructor(_))
                    || matches!(part.kind, ExprKind::Literal(..) | ExprKind::List(_))
                    || written_as(part, Notation::Range).is_some()
            };
            let components = Vec::from_iter(components.iter().map(|part| (part.span, is_atom(part))));
            self.without_commas(self.text(function.span), tuple.span, &components)
        })
    }

    /// `add(x, y) = ...`
    pub(super) fn look_at_parameters(&mut self, function: &str, ty: Type, patterns: &[Pattern]) {
        let [Pattern { kind: PatternKind::Constructor(id, components), span }] = patterns else { return };
        let is_tuple = self.session[self.session[*id].owner].tuple_size().is_some_and(|size| size > 1);
        self.suspect((is_tuple && self.is_curried(ty, components.len(), false)).then(|| {
            let is_atom =
                |part: &Pattern| !matches!(&part.kind, PatternKind::Constructor(_, fields) if !fields.is_empty());
            let components = Vec::from_iter(components.iter().map(|part| (part.span, is_atom(part))));
            self.without_commas(function, *span, &components)
        }));
    }

    /// `print 1 + 2`
    fn operator_after_action(&self, operator: &Expr, left: &Expr, right: &Expr) -> Option<Diagnostic> {
        self.prelude_name(operator).filter(|name| OPERATORS.contains(name))?;
        let call = first_operand(left);
        let (Expr { kind: ExprKind::Global(id, _), .. }, [argument]) = written_as(call, Notation::Prefix)? else {
            return None;
        };
        let is_action = |ty| self.session.types.head_constructor(ty) == Some(self.session.known().io);
        let takes_one = match &self.session[*id].typing {
            Typing::Polymorphic(scheme) => {
                self.session.types.as_function(scheme.body).is_some_and(|(_, to)| is_action(to))
            }
            _ => matches!(self.session[*id].name.as_str(), "print" | "putStr" | "putStrLn"),
        };
        takes_one.then(|| {
            let (name, whole) = (self.session[*id].name, argument.span.to(right.span));
            Diagnostic::new(Code::TypeMismatch, whole, format!("the argument of `{name}` needs parentheses"))
                .label(format!("without them, `{name}` takes only the first operand"))
                .help(format!("write `{name} ({})`", self.text(whole)))
        })
    }

    /// `n < 0 ? a : b`
    fn conditional(&self, operator: &Expr, left: &Expr, right: &Expr) -> Option<Diagnostic> {
        let (comparison, _) = written_as(left, Notation::Infix)?;
        let is_test = COMPARISONS.contains(&self.prelude_name(comparison)?);
        (is_test && self.prelude_name(operator) == Some("?") && is_cons(right)).then(|| {
            Diagnostic::new(Code::TypeMismatch, operator.span, "`?` is a choice between two values, and tests nothing")
                .help(format!("write `if {} then ... else ...`", self.text(left.span)))
        })
    }

    /// `[x:xs]`, where `list` is the whole and `cons` its only element, whose type is `element`.
    fn look_at_brackets(&mut self, list: Span, cons: Span, element: Type) {
        let is_bare =
            self.text(Span { end: cons.start, ..list }).trim_end() == "[" && !self.text(cons).starts_with('(');
        self.suspect((is_bare && self.session.types.head_constructor(element) != Some(TypeId::LIST)).then(|| {
            Diagnostic::new(Code::TypeMismatch, list, "this is a list whose only element is a list")
                .help(format!("a first element and the rest stand in parentheses: `({})`", self.text(cons)))
                .caused_by("[x:xs]")
        }));
    }

    pub(super) fn look_at_list_pattern(&mut self, list: Span, elements: &[Pattern], element: Type) {
        if let [Pattern { kind: PatternKind::Constructor(ConstructorId::CONS, _), span }] = elements {
            self.look_at_brackets(list, *span, element);
        }
    }

    pub(super) fn look_at_list(&mut self, list: Span, elements: &[Expr], element: Type) {
        if let [only] = elements
            && is_cons(only)
            && self.session.types.head_constructor(element).is_some()
        {
            self.look_at_brackets(list, only.span, element);
        }
    }
}
