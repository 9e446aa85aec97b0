//! Curry text that lists the values of types, for `Test.Prop.Inputs`, and that takes them apart, for `Test.Prop.Parts`.
//!
//! The text names each entity of the program by its number, so it reaches hidden constructors and shadows nothing.

use super::claims::function_named;
use crate::entities::{ConstructorId, ModuleId, Shape, TypeEntity, TypeId, ValueEntity, ValueId};
use crate::modules::Interface;
use crate::session::Session;
use crate::syntax::Symbol;
use crate::types::{Node, Type};
use rustc_hash::FxHashSet;

/// Types share their parts, so the text of one could be exponentially long.
const LONGEST_TYPE: usize = 20_000;

/// Why a property cannot be tested.
pub type Obstacle = String;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    Total,
    /// Values that are undefined in places, each with its text.
    Partial,
}

/// A module in the making.
#[derive(Clone)]
pub struct Writer {
    /// The module under test.
    pub module: ModuleId,
    pub names: Interface,
    pub text: String,
    /// The functions that `text` defines.
    written: FxHashSet<String>,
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

    /// Whether a function has yet to be written. From now on it counts as written.
    pub fn is_new(&mut self, name: &str) -> bool {
        self.written.insert(name.into())
    }

    pub fn constructor(&mut self, id: ConstructorId) -> String {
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
        if family == Family::Total
            && let Some(tree) = self.generated_tree(session, ty)?
        {
            return Ok(format!("(fromTree {tree})"));
        }
        let arguments: Result<Vec<String>, _> = arguments.iter().map(|&ty| self.levels(session, ty, family)).collect();
        let arguments = arguments?;
        let primitive =
            [(known.int, "ints"), (known.float, "floats"), (known.char, "chars")].into_iter().find(|row| row.0 == id);
        let function = match (primitive, family) {
            (Some((_, levels)), Family::Total) => levels.into(),
            (Some((_, levels)), Family::Partial) => format!("wholly {levels}"),
            (None, Family::Total) if id == TypeId::ARROW => "functions".into(),
            (None, Family::Partial) if id == TypeId::ARROW => "partialTables".into(),
            (None, _) => self.define_levels(session, id, family)?,
        };
        Ok(format!("({function} {})", arguments.join(" ")))
    }

    /// An expression for the search tree of a type, if the module under test has a generator for it.
    pub fn generated_tree(&mut self, session: &mut Session, ty: Type) -> Result<Option<String>, Obstacle> {
        let generator = session.types.head_constructor(ty).and_then(|id| self.own_generator(session, id));
        let Some(generator) = generator else { return Ok(None) };
        let mut call = self.value(generator);
        for argument in session.types.arguments(ty) {
            call += &format!(" (toTree {})", self.levels(session, argument, Family::Total)?);
        }
        Ok(Some(format!("({call})")))
    }

    /// The function `genT` of the module under test, if it makes a search tree of `T`.
    fn own_generator(&self, session: &mut Session, id: TypeId) -> Option<ValueId> {
        let generator = function_named(session, self.module, &format!("gen{}", session[id].name))?;
        let scheme = session.scheme_of(generator)?;
        let (parameters, result) = session.types.uncurry(scheme.body);
        let made = session.types.arguments(result).first().and_then(|&ty| session.types.head_constructor(ty));
        let is_tree = session.types.head_constructor(result).is_some_and(|tree| session[tree].name == "SearchTree");
        let is_own = !session[session[generator].module].is_library;
        (is_own && is_tree && made == Some(id) && parameters.len() == session[id].parameters.len()).then_some(generator)
    }

    /// Whether a generator of the module under test makes the inputs of a type, or some part of them.
    pub fn needs_generator(&self, session: &mut Session, ty: Type) -> bool {
        let (mut waiting, mut seen) = (vec![ty], FxHashSet::default());
        while let Some(ty) = waiting.pop() {
            waiting.extend(session.types.arguments(ty));
            let Some(id) = session.types.head_constructor(ty).filter(|&id| seen.insert(id)) else { continue };
            if self.own_generator(session, id).is_some() {
                return true;
            }
            waiting.extend(session[id].constructors.iter().flat_map(|&constructor| session[constructor].fields.iter()));
        }
        false
    }

    fn define_levels(&mut self, session: &mut Session, id: TypeId, family: Family) -> Result<String, Obstacle> {
        let name = format!("levels{family:?}'{}", id.0);
        if is_opaque(session, id) {
            return Err(format!("there are no inputs of the type `{}`", session[id].name));
        }
        if !self.is_new(&name) {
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
            if family == Family::Total { format!("Levels ({ty})") } else { format!("Levels (String, {ty})") }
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
        let constructor = self.constructor(id);
        if family == Family::Total {
            return constructor;
        }
        let each = |pattern: &str, separator| {
            (0..session[id].arity)
                .map(|field| pattern.replace('#', &field.to_string()))
                .collect::<Vec<_>>()
                .join(separator)
        };
        let text = format!("applied {} [{}]", quoted_name(session, id), each("text#", ", "));
        format!("({}({text}, {constructor} {}))", each("\\(text#, x#) -> ", ""), each("x#", " "))
    }

    /// A function from the values of a type to their `Shape`, in which `aN` are those for its generic variables.
    pub fn shape(&mut self, session: &mut Session, ty: Type) -> Result<String, Obstacle> {
        self.ty(session, ty)?;
        let (known, arguments) = (session.known(), session.types.arguments(ty));
        let id = match session.types.node(session.types.head(ty)) {
            Node::Generic(position) if arguments.is_empty() => return Ok(format!("a{position}")),
            Node::Constructor(id) if arguments.len() == session[id].parameters.len() => id,
            _ => return Err("results of a type of higher kind cannot be compared".into()),
        };
        let primitives = [(known.int, "intShape"), (known.float, "floatShape"), (known.char, "charShape")];
        if let Some((_, function)) = primitives.into_iter().find(|row| row.0 == id) {
            return Ok(function.into());
        }
        let arguments: Result<Vec<String>, _> = arguments.iter().map(|&ty| self.shape(session, ty)).collect();
        Ok(format!("({} {})", self.define_shape(session, id)?, arguments?.join(" ")))
    }

    fn define_shape(&mut self, session: &mut Session, id: TypeId) -> Result<String, Obstacle> {
        let name = format!("shape'{}", id.0);
        if is_opaque(session, id) {
            return Err(format!("results of the type `{}` cannot be compared", session[id].name));
        }
        if !self.is_new(&name) {
            return Ok(name);
        }
        let parameters: Vec<String> =
            (0..session[id].parameters.len()).map(|position| format!("a{position}")).collect();
        let functions: String = parameters.iter().map(|parameter| format!("({parameter} -> Shape) -> ")).collect();
        let (parameters, ty) = (parameters.join(" "), self.ty(session, session[id].ty)?);
        let mut text = format!("{name} :: {functions}{ty} {parameters} -> Shape\n");
        for constructor in session[id].constructors.clone() {
            let (mut pattern, mut fields) = (self.constructor(constructor), Vec::new());
            for (position, &field) in session[constructor].fields.clone().iter().enumerate() {
                pattern += &format!(" x{position}");
                fields.push(format!("{} x{position}", self.shape(session, field)?));
            }
            let (shown, fields) = (quoted_name(session, constructor), fields.join(", "));
            // A newtype has no constructor of its own to evaluate, so it is undefined where its field is.
            let shape = match session[id].is_newtype() {
                true => format!("(constructorShape {shown} . (: [])) $! {fields}"),
                false => format!("constructorShape {shown} [{fields}]"),
            };
            text += &format!("{name} {parameters} ({pattern}) = {shape}\n");
        }
        self.text += &text;
        Ok(name)
    }
}

fn is_opaque(session: &Session, id: TypeId) -> bool {
    matches!(&session[id].shape, Shape::Primitive) || id == session.known().io || session[id].constructors.is_empty()
}

/// A string literal with the name of a constructor, as it is written before its fields.
fn quoted_name(session: &Session, id: ConstructorId) -> String {
    let name = session[id].name;
    let shown = if name.is_operator() { format!("({name})") } else { name.to_string() };
    format!("\"{}\"", shown.chars().map(|character| format!("\\{}", u32::from(character))).collect::<String>())
}
