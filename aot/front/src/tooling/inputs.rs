//! Curry text that lists the values of types, with the combinators of `Test.Prop.Inputs`.
//!
//! The text names each entity of the program by its number, so it reaches hidden constructors and shadows nothing.

use crate::entities::{ConstructorId, ModuleId, Shape, TypeEntity, TypeId, ValueEntity, ValueId};
use crate::modules::{Interface, Lookup};
use crate::session::Session;
use crate::syntax::ast::Ident;
use crate::syntax::{Span, Symbol};
use crate::types::{Node, Type};
use rustc_hash::FxHashSet;

/// Types share their parts, so the text of one could be exponentially long.
const LONGEST_TYPE: usize = 20_000;

/// Why a property cannot be tested.
pub type Obstacle = String;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Total,
    /// Values that are undefined in places.
    Partial,
}

/// A module in the making.
#[derive(Clone)]
pub struct Writer {
    /// The module under test.
    pub module: ModuleId,
    pub names: Interface,
    pub text: String,
    written: FxHashSet<(TypeId, Family)>,
}

impl Writer {
    pub fn new(module: ModuleId) -> Writer {
        Writer { module, names: Interface::default(), text: String::new(), written: FxHashSet::default() }
    }

    fn name(&mut self, name: String, entity: ValueEntity) -> String {
        self.names.values.insert(Symbol::new(&name), entity);
        name
    }

    pub fn value(&mut self, id: ValueId) -> String {
        self.name(format!("value'{}", id.0), ValueEntity::Value(id))
    }

    fn constructor(&mut self, id: ConstructorId) -> String {
        self.name(format!("Constructor'{}", id.0), ValueEntity::Constructor(id))
    }

    pub fn ty(&mut self, session: &Session, ty: Type) -> Result<String, Obstacle> {
        let text = match session.types.node(ty) {
            Node::Generic(position) => format!("a{position}"),
            Node::Constructor(id) => {
                let name = format!("Type'{}", id.0);
                self.names.types.insert(Symbol::new(&name), TypeEntity::Type(id));
                name
            }
            Node::Apply(function, argument) => {
                format!("({} {})", self.ty(session, function)?, self.ty(session, argument)?)
            }
            _ => "_".into(),
        };
        if text.len() > LONGEST_TYPE { Err("its type is too large".into()) } else { Ok(text) }
    }

    /// An expression for the levels of a type, in which `aN` are those of its generic variables.
    pub fn levels(&mut self, session: &mut Session, ty: Type, family: Family) -> Result<String, Obstacle> {
        self.ty(session, ty)?;
        let (known, arguments) = (session.known(), session.types.arguments(ty));
        let id = match session.types.node(session.types.head(ty)) {
            Node::Generic(position) if arguments.is_empty() => return Ok(format!("a{position}")),
            Node::Constructor(id) if arguments.len() == session[id].parameters.len() => id,
            _ => return Err("there are no inputs for a type of higher kind".into()),
        };
        let arguments: Result<Vec<String>, _> = arguments.iter().map(|&ty| self.levels(session, ty, family)).collect();
        let arguments = arguments?;
        if let (Some(generator), Family::Total) = (self.own_generator(session, id), family) {
            let trees: String = arguments.iter().map(|levels| format!(" (toTree {levels})")).collect();
            return Ok(format!("(fromTree ({}{trees}))", self.value(generator)));
        }
        let primitive =
            [(known.int, "ints"), (known.float, "floats"), (known.char, "chars")].into_iter().find(|row| row.0 == id);
        let function = match (primitive, family) {
            (Some((_, levels)), Family::Total) => levels.into(),
            (Some((_, levels)), Family::Partial) => format!("wholly {levels}"),
            (None, Family::Total) if id == TypeId::ARROW => "functions".into(),
            (None, _) => self.define_levels(session, id, family)?,
        };
        Ok(format!("({function} {})", arguments.join(" ")))
    }

    /// The function `genT` of the module under test, if it makes a search tree of `T`.
    fn own_generator(&self, session: &mut Session, id: TypeId) -> Option<ValueId> {
        let name = Ident { symbol: Symbol::new(&format!("gen{}", session[id].name)), span: Span::NONE };
        let Lookup::Found(ValueEntity::Value(generator)) = session.lookup_value(self.module, name.into()) else {
            return None;
        };
        let scheme = super::properties::scheme_of(session, generator)?;
        let (parameters, result) = session.types.uncurry(scheme.body);
        let made = session.types.arguments(result).first().and_then(|&ty| session.types.head_constructor(ty));
        let is_tree = session.types.head_constructor(result).is_some_and(|tree| session[tree].name == "SearchTree");
        let is_own = !session[session[generator].module].is_library;
        (is_own && is_tree && made == Some(id) && parameters.len() == session[id].parameters.len()).then_some(generator)
    }

    fn define_levels(&mut self, session: &mut Session, id: TypeId, family: Family) -> Result<String, Obstacle> {
        let name = format!("levels{family:?}'{}", id.0);
        let is_opaque = matches!(&session[id].shape, Shape::Primitive) || id == session.known().io;
        if is_opaque || session[id].constructors.is_empty() {
            return Err(format!("there are no inputs of the type `{}`", session[id].name));
        }
        if !self.written.insert((id, family)) {
            return Ok(name);
        }
        let mut alternatives = Vec::new();
        for constructor in session[id].constructors.clone() {
            let mut levels = format!("constant {}", self.maker(session, constructor, family));
            for &field in session[constructor].fields.clone().iter() {
                levels += &format!(" `with` {}", self.levels(session, field, family)?);
            }
            let is_free = session[constructor].arity == 0 || session[id].tuple_size().is_some();
            alternatives.push(if is_free { levels } else { format!("deeper ({levels})") });
        }
        let levels_of = |ty: &str| {
            if family == Family::Total { format!("Levels ({ty})") } else { format!("Levels (Partial ({ty}))") }
        };
        let parameters: Vec<String> =
            (0..session[id].parameters.len()).map(|position| format!("a{position}")).collect();
        let inputs: String = parameters.iter().map(|parameter| levels_of(parameter) + " -> ").collect();
        let (parameters, ty) = (parameters.join(" "), self.ty(session, session[id].ty)?);
        let start = if family == Family::Total { "" } else { "undefinedOr $ " };
        self.text += &format!("{name} :: {inputs}{}\n", levels_of(&format!("{ty} {parameters}")));
        self.text += &format!("{name} {parameters} = {start}foldr1 orElse [{}]\n", alternatives.join(", "));
        Ok(name)
    }

    /// A function from inputs for the fields to an input with this constructor.
    fn maker(&mut self, session: &Session, id: ConstructorId, family: Family) -> String {
        let (constructor, name) = (self.constructor(id), session[id].name);
        if family == Family::Total {
            return constructor;
        }
        let each = |pattern: &str, separator| {
            (0..session[id].arity)
                .map(|field| pattern.replace('#', &field.to_string()))
                .collect::<Vec<_>>()
                .join(separator)
        };
        let shown = if name.is_operator() { format!("({name})") } else { name.to_string() };
        let shown: String = shown.chars().map(|character| format!("\\{}", u32::from(character))).collect();
        let test = format!(
            "\\whole -> case whole of {constructor} {} -> and [{}]",
            each("part#", " "),
            each("test# part#", ", ")
        );
        let partial = format!(
            "Partial (applied \"{shown}\" [{}]) ({constructor} {}) ({test})",
            each("text#", ", "),
            each("x#", " ")
        );
        format!("({}{partial})", each("\\(Partial text# x# test#) -> ", ""))
    }
}
