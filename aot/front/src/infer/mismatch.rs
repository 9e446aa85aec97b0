//! Messages about types that do not fit.

use super::{Inference, Subject};
use crate::entities::{ConstructorId, TypeId, Typing};
use crate::syntax::ast::Literal;
use crate::syntax::{Span, Symbol};
use crate::tree::{Expr, ExprKind, Function, Notation};
use crate::types::{Matching, Mismatch, Node, Type, TypePrinter};
use crate::wording::{count, ordinal};
use crate::{Code, Diagnostic};

const PLAIN_STATEMENT: &str = "a statement must be an action; to name a plain value, write `let name = ...`";

/// Why a type is expected.
#[derive(Clone, Copy)]
pub(super) enum Reason {
    Argument(Option<Symbol>, usize, Notation),
    Field(ConstructorId, usize),
    Result(Symbol),
    LambdaResult,
    Value(Symbol),
    /// The right side of a pattern binding.
    Bound,
    Condition,
    /// All that follows the `|` of a comprehension, whose element is here.
    OnlyQualifier(Span),
    Guard,
    Branch,
    Element,
    Annotation,
    Pattern,
    Repeated(Symbol),
    Statement,
    LastStatement,
    Generator,
    Other,
}

impl Inference<'_> {
    pub(super) fn expect(&mut self, span: Span, found: Type, expected: Type, reason: Reason) {
        if let Err(mismatch) = self.session.types.unify(found, expected) {
            self.report_clash(self.mismatch(span, mismatch, found, expected, reason), found, expected, reason);
        }
    }

    fn name_of(&self, function: &Expr) -> Option<Symbol> {
        match function.kind {
            ExprKind::Local(id, _) => Some(self.session[id].name),
            ExprKind::Global(id, _) => Some(self.session[id].name),
            ExprKind::Constructor(id) => Some(self.session[id].name),
            _ => None,
        }
    }

    pub(super) fn argument_reason(&self, function: &Expr, index: usize, notation: Notation) -> Reason {
        match function.kind {
            ExprKind::Constructor(id) if matches!(notation, Notation::Record | Notation::Update) => {
                Reason::Field(id, index)
            }
            _ => Reason::Argument(self.name_of(function), index, notation),
        }
    }

    fn heading(&self, reason: Reason) -> String {
        let subject = match reason {
            Reason::Argument(Some(name), index, Notation::Infix) => {
                format!("the {} operand of `{name}`", if index == 0 { "left" } else { "right" })
            }
            Reason::Argument(_, index, Notation::Tuple) => format!("the {} component of the tuple", ordinal(index)),
            Reason::Argument(_, _, Notation::Range) => "this bound of the range".into(),
            Reason::Argument(_, _, Notation::Minus) => "the operand of the minus".into(),
            Reason::Argument(Some(name), index, _) => format!("the {} argument of `{name}`", ordinal(index)),
            Reason::Argument(None, index, _) => format!("the {} argument", ordinal(index)),
            Reason::Field(id, index) => match self.session[id].labels.get(index) {
                Some(&label) => format!("the field `{}`", self.session[label].name),
                None => "this field".into(),
            },
            Reason::Result(name) => format!("the result of `{name}`"),
            Reason::LambdaResult => "the result of the lambda".into(),
            Reason::Value(name) => format!("the value of `{name}`"),
            Reason::Bound => return "this value does not have the type of its pattern".into(),
            Reason::Condition | Reason::OnlyQualifier(_) => "the condition".into(),
            Reason::Guard => "the guard".into(),
            Reason::Branch => return "this branch does not have the type of the one before".into(),
            Reason::Element => "this element of the list".into(),
            Reason::Annotation => return "this expression does not have the type that is stated for it".into(),
            Reason::Pattern => "this pattern".into(),
            Reason::Repeated(name) => return format!("`{name}` is repeated at places of different types"),
            Reason::Statement => "this statement".into(),
            Reason::LastStatement => "the last statement of the `do` block".into(),
            Reason::Generator => return "a generator needs a list".into(),
            Reason::Other => "this expression".into(),
        };
        format!("{subject} has the wrong type")
    }

    pub(super) fn mismatch(
        &self,
        span: Span,
        mismatch: Mismatch,
        found: Type,
        expected: Type,
        reason: Reason,
    ) -> Diagnostic {
        if let Mismatch::Differ(left, right) = mismatch
            && let Some(error) = self.misspelt_type(left).or_else(|| self.misspelt_type(right))
        {
            return error;
        }
        if let (Reason::OnlyQualifier(head), Some(_)) = (reason, self.session.types.as_list(found)) {
            let [head, tail] = [head, span].map(|span| self.session.sources.text(span));
            return Diagnostic::new(Code::TypeMismatch, span, "`|` does not put an element before a list")
                .label("in a comprehension, this must be a condition")
                .help(format!("write `({head} : {tail})`"))
                .caused_by("[x | xs]");
        }
        let mut printer = TypePrinter::new(self.session, &[expected, found]);
        let (expected_text, found_text) = (printer.show(expected), printer.show(found));
        let mut error = Diagnostic::new(Code::TypeMismatch, span, self.heading(reason))
            .label(format!("expected `{expected_text}`, found `{found_text}`"));
        for (ty, text) in [(expected, &expected_text), (found, &found_text)] {
            if self.session.types.is_synonym(ty) && text != "String" {
                error = error.note(format!("`{text}` is `{}`", printer.show(self.session.types.resolve(ty))));
            }
        }
        match mismatch {
            Mismatch::Differ(left, right) => {
                let (left_text, right_text) = (printer.show(left), printer.show(right));
                if left_text != found_text && found_text.len() + expected_text.len() > 40 {
                    error = error.note(format!("the part that differs is `{left_text}`, where `{right_text}` is expected"));
                }
                let rigid = [right, left].into_iter().map(|ty| self.session.types.head(ty));
                rigid.fold(error, |error, ty| self.explain_rigid(error, ty)).advise(self.advice(found, expected, reason))
            }
            Mismatch::Infinite(variable, ty) => {
                let (variable, ty) = (printer.show(variable), printer.show(ty));
                error.note(format!("`{variable}` would have to be `{ty}`, and no type can contain itself"))
            }
            Mismatch::Escape(rigid) => self.explain_rigid(error, rigid).note(
                "a type from outside the definition is fixed, and a type variable is never the one of an enclosing signature",
            ),
        }
    }

    /// The error for a variable of a signature that was meant to be a type, if `ty` is one or applies one.
    pub(super) fn misspelt_type(&self, ty: Type) -> Option<Diagnostic> {
        let head = self.session.types.head(ty);
        let Node::Rigid(name, _) = self.session.types.node(head) else { return None };
        self.session.misspelt_type(self.module, name, self.signature_of(head)?.scheme.span)
    }

    /// Shows where `ty` comes from, if it is a variable of a signature.
    pub(super) fn explain_rigid(&self, error: Diagnostic, ty: Type) -> Diagnostic {
        let Node::Rigid(name, _) = self.session.types.node(ty) else { return error };
        let error = match self.signature_of(ty) {
            Some(signature) if !matches!(signature.subject, Subject::Method(_)) => {
                error.also(signature.scheme.span, format!("`{name}` stands for every type here"))
            }
            _ => error.note(format!("the method must work for every type `{name}`")),
        };
        self.session.unknown_type(self.module, name).into_iter().fold(error, Diagnostic::note)
    }

    pub(super) fn signature_of(&self, rigid: Type) -> Option<&super::Signature> {
        let rigid = self.session.types.resolve(rigid);
        self.signatures.iter().find(|signature| signature.rigid.contains(&rigid))
    }

    fn advice(&self, found: Type, expected: Type, reason: Reason) -> Option<String> {
        let (types, known) = (&self.session.types, self.session.known());
        let (found_head, expected_head) = (types.head_constructor(found), types.head_constructor(expected));
        let holds = |outer, inner| matches!(types.node(outer), Node::Apply(_, held) if types.compare(held, inner) != Matching::Never);
        let is_statement = matches!(reason, Reason::Statement | Reason::LastStatement);
        if matches!(reason, Reason::Argument(Some(name), 0, _) if name == "sortBy" || name == "insertBy") {
            return Some("this takes a test such as `(<=)`, and no function that gives an `Ordering`".into());
        }
        if matches!(reason, Reason::Statement) && expected_head.is_none() && types.arguments(found).is_empty() {
            return Some(PLAIN_STATEMENT.into());
        }
        let is_string =
            |ty| types.as_list(ty).is_some_and(|element| types.head_constructor(element) == Some(known.char));
        Some(match (found_head?, expected_head?) {
            _ if matches!(reason, Reason::Pattern) => return None,
            (from, to) if from == to || from == TypeId::ARROW => return None,
            (from, _) if from == known.io && holds(found, expected) => {
                "this is an action; to get its result, run it in a `do` block: `result <- ...`".into()
            }
            (_, to) if to == known.io && matches!(reason, Reason::Statement) => PLAIN_STATEMENT.into(),
            (_, to) if (to == known.io || is_statement) && holds(expected, found) => {
                "to make an action of a plain value, write `return`".into()
            }
            (from, to) if from == known.int && to == known.float => "`fromInt` makes a `Float` of an `Int`".into(),
            (from, to) if from == known.float && to == known.int => {
                "`round` and `truncate` make an `Int` of a `Float`".into()
            }
            (from, _) if is_string(expected) && [known.int, known.float, known.bool].contains(&from) => {
                "`show` makes a `String` of a value".into()
            }
            (from, _) if is_string(expected) && from == known.char => {
                "a string has double quotes, and `[c]` makes one of a character".into()
            }
            _ => return None,
        })
    }

    /// Advice for a call whose result is of the wrong type.
    pub(super) fn advice_on_call(
        &self,
        function: &Expr,
        given: usize,
        notation: Notation,
        found: Type,
        expected: Type,
    ) -> Option<String> {
        if self.name_of(function).is_some_and(|name| name == "return") && given == 1 {
            let is_action =
                self.session.types.head_constructor(expected).is_none_or(|id| id == self.session.known().io);
            return (!is_action).then(|| "`return` makes an action; to give a plain result, leave it out".into());
        }
        let [has, wants] = [found, expected].map(|ty| self.session.types.uncurry(ty).0.len());
        let name = self.name_of(function).filter(|_| has > wants && notation == Notation::Prefix)?;
        Some(format!(
            "`{name}` takes {}, but has {}",
            count(given + has, "argument"),
            if given == 0 { "none".into() } else { given.to_string() }
        ))
    }

    pub(super) fn report_too_many_arguments(&mut self, function: &Expr, ty: Type, takes: usize, arguments: &[Expr]) {
        let subject = self.name_of(function).map_or("this".into(), |name| format!("`{name}`"));
        let message = match takes {
            0 => format!("{subject} is applied to an argument, but is not a function"),
            _ => format!("{subject} takes {}, but has {}", count(takes, "argument"), arguments.len()),
        };
        let label = format!("its type is `{}`", TypePrinter::new(self.session, &[ty]).show(ty));
        let extra = arguments[takes].span.to(arguments[arguments.len() - 1].span);
        let error = Diagnostic::new(Code::Arity, function.span, message).label(label).also(extra, "nothing takes this");
        let is_call = takes > 0
            && self.obvious_type(&arguments[takes - 1]).is_none()
            && self.name_of(&arguments[takes - 1]).is_some();
        let advice = is_call.then(|| "an argument that is itself a call needs parentheses".to_string());
        self.report(self.explain_rigid(error, self.session.types.uncurry(ty).1).advise(advice));
    }

    pub(super) fn report_too_many_patterns(&mut self, name: Symbol, function: &Function, ty: Type, takes: usize) {
        let has = count(function.arity(), "argument");
        let message = format!("the rules of `{name}` have {has}, but its type has {}", count(takes, "argument"));
        let note = format!("its type is `{}`", TypePrinter::new(self.session, &[ty]).show(ty));
        self.report(Diagnostic::new(Code::Arity, function.rules[0].patterns[takes].span, message).note(note));
    }

    /// The type of an expression or its outermost part, if it can be told with no work.
    fn obvious_type(&self, expr: &Expr) -> Option<Type> {
        match &expr.kind {
            ExprKind::Local(local, _) => match self.session[*local].typing {
                Typing::Monomorphic(ty) => Some(ty),
                _ => None,
            },
            ExprKind::Literal(Literal::Char(_), _) => Some(self.session[self.session.known().char].ty),
            ExprKind::Literal(Literal::String(_), _) | ExprKind::List(_) | ExprKind::Comprehension(..) => {
                Some(Type::LIST)
            }
            ExprKind::Lambda(_) | ExprKind::RightSection(..) => Some(Type::ARROW),
            ExprKind::Constructor(id) if self.session[*id].arity == 0 => Some(self.session[self.session[*id].owner].ty),
            _ => None,
        }
    }

    /// Advice if two arguments do not fit, but would the other way round. Also gives their positions.
    pub(super) fn swapped_arguments(
        &self,
        function: &Expr,
        arguments: &[Expr],
        parameters: &[Type],
    ) -> Option<([usize; 2], String)> {
        let types = &self.session.types;
        let fits = |argument: usize, parameter: usize| {
            let (found, expected) = (self.obvious_type(&arguments[argument])?, parameters[parameter]);
            let is_whole = matches!(arguments[argument].kind, ExprKind::Local(..));
            Some(types.compare(found, if is_whole { expected } else { types.head(expected) }) != Matching::Never)
        };
        let first = (0..arguments.len()).find(|&index| fits(index, index) == Some(false))?;
        let swaps = |&other: &usize| {
            fits(other, other) == Some(false) && fits(first, other) == Some(true) && fits(other, first) == Some(true)
        };
        let second = (first + 1..arguments.len()).find(swaps)?;
        let mut spans: Vec<Span> = [function].into_iter().chain(arguments).map(|expr| expr.span).collect();
        spans.swap(first + 1, second + 1);
        let call: Vec<&str> = spans.into_iter().map(|span| self.session.sources.text(span)).collect();
        Some(([first, second], format!("the arguments fit the other way round: `{}`", call.join(" "))))
    }
}
