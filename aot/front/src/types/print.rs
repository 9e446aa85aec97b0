//! Types as the user would write them.

use super::{Node, Predicate, Scheme, Type};
use crate::entities::{ModuleId, TypeEntity, TypeId};
use crate::session::Session;
use crate::syntax::Symbol;
use rustc_hash::FxHashMap;

/// A type is cut short after about this many bytes.
const LONGEST_TEXT: usize = 600;
const LONGEST_DOCUMENTED_TEXT: usize = 20_000;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Position {
    Top,
    LeftOfArrow,
    Argument,
}

/// Prints the types of one message, so that each unknown type has one name in all of them.
pub struct TypePrinter<'s> {
    session: &'s Session,
    generics: &'s [Symbol],
    names: FxHashMap<Type, String>,
    /// The types that each printed name has stood for. A second type of one name is printed with its module.
    constructors: FxHashMap<Symbol, TypeId>,
    /// For documentation, the names of types and classes that have been printed.
    mentions: Option<Vec<(String, TypeEntity)>>,
    /// For source text, the module that it is to stand in.
    scope: Option<ModuleId>,
    /// Whether that module has no name for something that has been printed.
    lacks_name: bool,
}

impl<'s> TypePrinter<'s> {
    /// The unknown types will avoid the names of the rigid variables in `subjects`.
    pub fn new(session: &'s Session, subjects: &[Type]) -> TypePrinter<'s> {
        let mut printer = TypePrinter {
            session,
            generics: &[],
            names: FxHashMap::default(),
            constructors: FxHashMap::default(),
            mentions: None,
            scope: None,
            lacks_name: false,
        };
        for &subject in subjects {
            printer.name_rigid_variables(subject, &mut 400);
        }
        printer
    }

    pub fn with_generics(session: &'s Session, generics: &'s [Symbol]) -> TypePrinter<'s> {
        TypePrinter { generics, ..TypePrinter::new(session, &[]) }
    }

    pub fn for_documentation(session: &'s Session, generics: &'s [Symbol]) -> TypePrinter<'s> {
        TypePrinter { mentions: Some(Vec::new()), ..TypePrinter::with_generics(session, generics) }
    }

    /// Text that means the same when it is read in a module, if there is any.
    pub fn as_source(
        session: &'s Session,
        module: ModuleId,
        generics: &'s [Symbol],
        write: impl FnOnce(&mut TypePrinter<'s>) -> String,
    ) -> Option<String> {
        let mut printer = TypePrinter { scope: Some(module), ..TypePrinter::for_documentation(session, generics) };
        let text = write(&mut printer);
        (!printer.lacks_name && !text.contains('…')).then_some(text)
    }

    pub fn into_mentions(self) -> Vec<(String, TypeEntity)> {
        self.mentions.unwrap_or_default()
    }

    fn mention(&mut self, name: String, entity: TypeEntity) -> String {
        if let Some(module) = self.scope.filter(|_| !name.starts_with(['(', '['])) {
            let in_scope = self.session.name_of_type_in(module, entity);
            self.lacks_name |= in_scope.is_none();
            return in_scope.map_or(name, |name| name.to_string());
        }
        if let Some(mentions) = &mut self.mentions {
            mentions.push((name.clone(), entity));
        }
        name
    }

    pub fn scheme(session: &'s Session, scheme: &'s Scheme) -> String {
        let mut printer = TypePrinter::with_generics(session, &scheme.variables);
        format!("{}{}", printer.context(&scheme.context), printer.show(scheme.body))
    }

    /// A context with its arrow, or nothing.
    pub fn context(&mut self, context: &[Predicate]) -> String {
        let predicates: Vec<String> = context.iter().map(|predicate| self.predicate(predicate)).collect();
        match &predicates[..] {
            [] => String::new(),
            [one] => format!("{one} => "),
            several => format!("({}) => ", several.join(", ")),
        }
    }

    pub fn show(&mut self, ty: Type) -> String {
        let mut text = String::new();
        self.write(ty, Position::Top, &mut text);
        text
    }

    pub fn predicate(&mut self, predicate: &Predicate) -> String {
        let mut text = self.mention(self.session[predicate.class].name.to_string(), TypeEntity::Class(predicate.class));
        for &argument in &predicate.arguments {
            text.push(' ');
            self.write(argument, Position::Argument, &mut text);
        }
        text
    }

    fn name_rigid_variables(&mut self, ty: Type, budget: &mut u32) {
        if *budget == 0 {
            return;
        }
        *budget -= 1;
        match self.session.types.node(ty) {
            Node::Rigid(..) => {
                self.variable_name(self.session.types.resolve(ty));
            }
            Node::Apply(function, argument) => {
                self.name_rigid_variables(function, budget);
                self.name_rigid_variables(argument, budget);
            }
            _ => {}
        }
    }

    fn variable_name(&mut self, variable: Type) -> String {
        if let Some(name) = self.names.get(&variable) {
            return name.clone();
        }
        let candidate = |attempt: usize| match self.session.types.node(variable) {
            Node::Rigid(name, _) if attempt == 0 => name.to_string(),
            Node::Rigid(name, _) => format!("{name}{attempt}"),
            _ => Scheme::variable_name(attempt),
        };
        let is_free = |name: &String| !self.names.values().any(|taken| taken == name);
        let name = (0..).map(candidate).find(is_free).unwrap_or_default();
        self.names.insert(variable, name.clone());
        name
    }

    fn strip(&self, ty: Type) -> Type {
        let types = &self.session.types;
        match types.row(types.follow(ty)).node {
            Node::Alias { shown, .. } => shown,
            _ => types.resolve(ty),
        }
    }

    fn write(&mut self, ty: Type, position: Position, text: &mut String) {
        if text.len() > if self.mentions.is_some() { LONGEST_DOCUMENTED_TEXT } else { LONGEST_TEXT } {
            return text.push('…');
        }
        let types = &self.session.types;
        let (mut head, mut arguments) = (self.strip(ty), Vec::new());
        while let Node::Apply(function, argument) = types.node(head) {
            arguments.push(argument);
            head = self.strip(function);
        }
        arguments.reverse();
        let name = match (types.node(head), &arguments[..]) {
            (Node::Constructor(TypeId::ARROW), &[parameter, result]) => {
                return parenthesized(position > Position::Top, text, |text| {
                    self.write(parameter, Position::LeftOfArrow, text);
                    text.push_str(" -> ");
                    self.write(result, Position::Top, text);
                });
            }
            (Node::Constructor(TypeId::LIST), &[element]) => {
                text.push('[');
                self.write(element, Position::Top, text);
                return text.push(']');
            }
            (Node::Constructor(id), components) if self.session[id].tuple_size() == Some(components.len()) => {
                return parenthesized(true, text, |text| {
                    for (index, &component) in components.iter().enumerate() {
                        text.push_str(if index > 0 { ", " } else { "" });
                        self.write(component, Position::Top, text);
                    }
                });
            }
            (Node::Constructor(TypeId::ARROW), _) => "(->)".to_string(),
            (Node::Constructor(id), _) => {
                let info = &self.session[id];
                let name = if *self.constructors.entry(info.name).or_insert(id) == id {
                    info.name.to_string()
                } else {
                    format!("{}.{}", self.session[info.module].name, info.name)
                };
                self.mention(name, TypeEntity::Type(id))
            }
            (Node::Generic(index), _) => match self.generics.get(index as usize) {
                Some(name) => name.to_string(),
                None => Scheme::variable_name(index as usize),
            },
            (Node::Variable(_), _) if types.row(head).is_number => {
                self.mention("Int".into(), TypeEntity::Type(self.session.known().int))
            }
            _ => self.variable_name(head),
        };
        parenthesized(position == Position::Argument && !arguments.is_empty(), text, |text| {
            text.push_str(&name);
            for &argument in &arguments {
                text.push(' ');
                self.write(argument, Position::Argument, text);
            }
        });
    }
}

impl Scheme {
    /// `a` to `z`, then `a1` and so on.
    pub fn variable_name(position: usize) -> String {
        let letter = char::from(b'a' + (position % 26) as u8);
        if position < 26 { letter.to_string() } else { format!("{letter}{}", position / 26) }
    }
}

fn parenthesized(is_needed: bool, text: &mut String, inside: impl FnOnce(&mut String)) {
    text.push_str(if is_needed { "(" } else { "" });
    inside(text);
    text.push_str(if is_needed { ")" } else { "" });
}
