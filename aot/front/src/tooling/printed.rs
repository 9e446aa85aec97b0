//! Reads the text of an answer back as an expression. Its type says which constructors are meant, so they need not be in scope.

use super::statement::is_variable;
use crate::entities::{ConstructorId, Shape, TypeId, ValueEntity};
use crate::modules::Lookup;
use crate::session::Session;
use crate::syntax::ast::{self, Ident, InfixItem, Literal, Name};
use crate::syntax::{SourceMap, Span, Symbol, parse_goal};
use crate::tree::{Expr, ExprKind, Notation, Site};
use crate::types::Type;

/// The most constructors, numbers and strings of a value, and the most bytes of its text. Each use compiles all of it.
const MOST_PARTS: usize = 100_000;
const MOST_BYTES: usize = 16 << 20;
/// The most newtypes around one value. A recursive one has no end.
const MOST_NEWTYPES: usize = 1000;

/// Why a value cannot be kept, to follow "since".
pub(super) type Obstacle = String;

const UNBOUND: &str = "it holds an unbound variable";
const CHANGED: &str = "its type has changed";

/// What no value of a type can outlast its evaluation with, if there is such a thing.
pub(super) fn obstacle(session: &Session, id: TypeId) -> Option<Obstacle> {
    let (info, name) = (&session[id], session[id].name.as_str());
    let is_library = session[info.module].is_library;
    match &info.shape {
        _ if id == TypeId::ARROW => Some("it holds a function".into()),
        _ if id == session.known().io => Some("it holds an action".into()),
        _ if is_library && matches!(name, "Handle" | "Socket") => {
            Some(format!("it holds a value of type `{name}`, which is closed when its evaluation ends"))
        }
        _ if is_packed(session, id) => None,
        _ if [session.known().int, session.known().float, session.known().char].contains(&id) => None,
        Shape::Data(data) if data.kind == ast::DataKind::External || (is_library && name == "Vector") => {
            Some(format!("it holds a value of type `{name}`, which exists only within one evaluation"))
        }
        _ => None,
    }
}

/// Whether a type is `Text` or `ByteString`, which are printed as strings.
fn is_packed(session: &Session, id: TypeId) -> bool {
    let module = &session[session[id].module];
    module.is_library && module.name == "Internal.Bytes"
}

/// The syntax of an answer, without the bindings of the goal's variables.
pub(super) fn parse(answer: &str) -> Result<ast::Expr, Obstacle> {
    if answer.len() > MOST_BYTES {
        return Err(format!("its text has more than {} MiB", MOST_BYTES >> 20));
    }
    let mut text = String::new();
    let (mut characters, mut quote) = (answer.chars(), None);
    while let Some(character) = characters.next() {
        match (character, quote) {
            ('\\', Some(_)) => text.extend(['\\'].into_iter().chain(characters.next())),
            ('}', None) => text.clear(),
            ('<', None) if let Some(rest) = skip_opaque(characters.as_str()) => {
                text.push_str("opaque");
                characters = rest.chars();
            }
            _ => {
                let is_in_name = text.ends_with(|last: char| last.is_alphanumeric() || "_'".contains(last));
                quote = match (character, quote) {
                    ('"', None) => Some(character),
                    ('\'', None) if !is_in_name => Some(character),
                    _ => quote.filter(|&open| open != character),
                };
                text.push(character);
            }
        }
    }
    parse_goal(&mut SourceMap::default(), &text).map(|goal| goal.body).map_err(|_| "it is nested too deeply".into())
}

/// A function and a reference have no syntax. Their types tell what they are.
fn skip_opaque(text: &str) -> Option<&str> {
    text.strip_prefix("function>").or(text.strip_prefix("reference>"))
}

pub(super) struct Reader<'s> {
    session: &'s mut Session,
    parts: usize,
}

fn expression(kind: ExprKind) -> Expr {
    Expr { kind, span: Span::NONE }
}

pub(super) fn application(function: Expr, arguments: Vec<Expr>) -> Expr {
    Expr::apply(function, arguments, Notation::Prefix, Span::NONE)
}

pub(super) fn literal(literal: Literal) -> Expr {
    expression(ExprKind::Literal(literal, Site::default()))
}

impl Reader<'_> {
    pub fn new(session: &mut Session) -> Reader<'_> {
        Reader { session, parts: 0 }
    }

    pub fn value(&mut self, mut printed: &ast::Expr, ty: Type) -> Result<Expr, Obstacle> {
        self.parts += 1;
        if self.parts > MOST_PARTS {
            return Err(format!("it has more than {MOST_PARTS} parts"));
        }
        while let ast::ExprKind::Parenthesized(inner) = &printed.kind {
            printed = inner;
        }
        let (id, ty) = self.representation(ty)?;
        let (name, fields): (Symbol, Vec<&ast::Expr>) = match &printed.kind {
            _ if id == self.session.known().float => return float(printed).map(|it| literal(Literal::Float(it))),
            ast::ExprKind::Literal(text @ Literal::String(_)) if is_packed(self.session, id) => {
                return self.packed(id, literal(text.clone())).ok_or(CHANGED.into());
            }
            ast::ExprKind::Literal(value) if self.fits(value, id, ty) => return Ok(literal(value.clone())),
            ast::ExprKind::List(items) if id == TypeId::LIST => {
                let item_type = self.session.types.arguments(ty)[0];
                let items = items.iter().map(|item| self.value(item, item_type)).collect::<Result<_, _>>()?;
                return Ok(expression(ExprKind::List(items)));
            }
            ast::ExprKind::Tuple(parts) => {
                let tuple = self.session[id].constructors.first().ok_or(CHANGED)?;
                (self.session[*tuple].name, parts.iter().collect())
            }
            ast::ExprKind::Name(name) => (name.symbol, Vec::new()),
            ast::ExprKind::Apply(head, fields) if let ast::ExprKind::Name(Name { symbol, .. }) = head.kind => {
                (symbol, fields.iter().collect())
            }
            ast::ExprKind::Infix(items) => match &items[..] {
                [InfixItem::Minus(_), InfixItem::Operand(ast::Expr { kind, .. })]
                    if let ast::ExprKind::Literal(Literal::Int(number)) = kind
                        && id == self.session.known().int =>
                {
                    return Ok(literal(Literal::Int(-number)));
                }
                [InfixItem::Operand(left), InfixItem::Operator(name), InfixItem::Operand(right)] => {
                    (name.symbol, vec![left, right])
                }
                _ => return Err(UNBOUND.into()),
            },
            _ => return Err(CHANGED.into()),
        };
        let is_meant = |&one: &ConstructorId| self.session[one].name == name && self.session[one].arity == fields.len();
        let constructor = self.session[id].constructors.iter().copied().find(is_meant);
        let constructor = constructor.ok_or(if is_variable(name) { UNBOUND } else { CHANGED })?;
        let types = self.field_types(constructor, ty);
        if types.len() != fields.len() {
            return Err("it holds a constructor from FlatCurry, whose fields have no types".into());
        }
        let fields =
            fields.into_iter().zip(types).map(|(field, ty)| self.value(field, ty)).collect::<Result<_, _>>()?;
        Ok(application(expression(ExprKind::Constructor(constructor)), fields))
    }

    fn packed(&mut self, id: TypeId, string: Expr) -> Option<Expr> {
        let (module, is_text) = (self.session[id].module, self.session[id].name == "Text");
        let mut call = |name, arguments| match self
            .session
            .lookup_value(module, Ident { symbol: Symbol::new(name), span: Span::NONE }.into())
        {
            Lookup::Found(ValueEntity::Value(id)) => Some(application(Expr::global(id, Span::NONE), arguments)),
            _ => None,
        };
        let (sort, ord) = (call(if is_text { "textSort" } else { "byteSort" }, Vec::new())?, call("ord", Vec::new())?);
        let items = if is_text { string } else { call("map", vec![ord, string])? };
        call("packed", vec![sort, items])
    }

    fn fits(&mut self, literal: &Literal, id: TypeId, ty: Type) -> bool {
        let (int, char) = (self.session.known().int, self.session.known().char);
        match (literal, self.session.types.as_list(ty)) {
            (Literal::Int(_), _) => id == int,
            (Literal::Char(_), _) => id == char,
            (Literal::String(_), Some(item)) => self.representation(item).is_ok_and(|(item, _)| item == char),
            _ => false,
        }
    }

    /// A type without the newtypes around it, which an answer does not show, and its constructor.
    fn representation(&mut self, mut ty: Type) -> Result<(TypeId, Type), Obstacle> {
        for _ in 0..MOST_NEWTYPES {
            let id = self.session.types.head_constructor(ty).ok_or(UNBOUND)?;
            if let Some(obstacle) = obstacle(self.session, id) {
                return Err(obstacle);
            }
            if !self.session[id].is_newtype() {
                return Ok((id, ty));
            }
            ty = *self.field_types(self.session[id].constructors[0], ty).first().ok_or(CHANGED)?;
        }
        Err(UNBOUND.into())
    }

    fn field_types(&mut self, constructor: ConstructorId, ty: Type) -> Vec<Type> {
        let (fields, arguments) = (self.session[constructor].fields.clone(), self.session.types.arguments(ty));
        fields.iter().map(|&field| self.session.types.instantiate(field, &arguments)).collect()
    }
}

fn float(printed: &ast::Expr) -> Result<f64, Obstacle> {
    match &printed.kind {
        ast::ExprKind::Literal(Literal::Float(float)) => Ok(*float),
        ast::ExprKind::Name(name) if name.symbol == "Infinity" => Ok(f64::INFINITY),
        ast::ExprKind::Name(name) if name.symbol == "NaN" => Ok(f64::NAN),
        ast::ExprKind::Name(_) => Err(UNBOUND.into()),
        ast::ExprKind::Infix(items) if let [InfixItem::Minus(_), InfixItem::Operand(size)] = &items[..] => {
            float(size).map(|size| -size)
        }
        _ => Err(CHANGED.into()),
    }
}
