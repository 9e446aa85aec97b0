//! Records the types at the border between a program and its host, with the declarations that they reach.

use crate::entities::{ConstructorId, Shape, TypeId, Typing, ValueId};
use crate::exports::Export;
use crate::session::Session;
use crate::types::{Node, Type};
use rustc_hash::FxHashMap;
use tadka_core::interface::{self, Constructor, Declaration, Interface, NodeId, Signature, Sort};

/// A variable of a signature. Several nodes may stand for one generic variable.
#[derive(PartialEq, Eq, Hash)]
enum Variable {
    Generic(u32),
    Inferred(Type),
}

struct Recorder<'s> {
    session: &'s Session,
    interface: Interface,
    nodes: FxHashMap<interface::Node, NodeId>,
    /// The types of the present signature or declaration that have been recorded.
    recorded: FxHashMap<Type, NodeId>,
    /// The numbers of the present signature's variables. A declaration's are their positions.
    variables: Option<FxHashMap<Variable, u32>>,
    numbers: FxHashMap<TypeId, u32>,
    /// By number.
    reached: Vec<TypeId>,
}

/// The exports are in the order of their names.
pub(super) fn record(session: &Session, exports: &[Export], host_functions: &[ValueId]) -> Interface {
    let mut recorder = Recorder {
        session,
        interface: Interface::default(),
        nodes: FxHashMap::default(),
        recorded: FxHashMap::default(),
        variables: None,
        numbers: FxHashMap::default(),
        reached: Vec::new(),
    };
    let exports = exports.iter().map(|export| recorder.signature(&export.name, export.ty)).collect();
    let signature = |&id: &ValueId| match &session[id].typing {
        Typing::Polymorphic(scheme) => Some(recorder.signature(session[id].name.as_str(), scheme.body)),
        _ => None,
    };
    let mut host_functions = Vec::from_iter(host_functions.iter().filter_map(signature));
    host_functions.sort_by(|one, other| one.name.cmp(&other.name));
    host_functions.dedup();
    (recorder.variables, recorder.recorded) = Default::default();
    while let Some(&id) = recorder.reached.get(recorder.interface.declarations.len()) {
        let declaration = recorder.declaration(id);
        recorder.interface.declarations.push(declaration);
    }
    Interface { exports, host_functions, ..recorder.interface }
}

impl Recorder<'_> {
    fn signature(&mut self, name: &str, ty: Type) -> Signature {
        (self.variables, self.recorded) = (Some(FxHashMap::default()), FxHashMap::default());
        let types = &self.session.types;
        let (parameters, result) = types.uncurry(ty);
        let is_action = types.head_constructor(result) == Some(self.session.known().io);
        let parameters = parameters.into_iter().map(|parameter| self.node(parameter)).collect();
        let result = self.node(if is_action { types.arguments(result)[0] } else { result });
        Signature { name: name.into(), parameters, result, is_action }
    }

    fn add(&mut self, node: interface::Node) -> NodeId {
        *self.nodes.entry(node).or_insert_with(|| {
            self.interface.nodes.push(node);
            self.interface.nodes.len() as NodeId - 1
        })
    }

    fn node(&mut self, ty: Type) -> NodeId {
        let ty = self.session.types.resolve(ty);
        if let Some(&known) = self.recorded.get(&ty) {
            return known;
        }
        let node = match (self.session.types.node(ty), &mut self.variables) {
            (Node::Apply(function, argument), _) => interface::Node::Apply(self.node(function), self.node(argument)),
            (Node::Constructor(id), _) if id == self.session.any_term() => interface::Node::Unknown,
            (Node::Constructor(id), _) => interface::Node::Declared(*self.numbers.entry(id).or_insert_with(|| {
                self.reached.push(id);
                self.reached.len() as u32 - 1
            })),
            (Node::Generic(position), None) => interface::Node::Variable(position),
            (_, None) => interface::Node::Unknown,
            (node, Some(variables)) => {
                let variable =
                    if let Node::Generic(it) = node { Variable::Generic(it) } else { Variable::Inferred(ty) };
                let next = variables.len() as u32;
                interface::Node::Variable(*variables.entry(variable).or_insert(next))
            }
        };
        let node = self.add(node);
        self.recorded.insert(ty, node);
        node
    }

    fn sort(&self, id: TypeId) -> Sort {
        let (info, known) = (&self.session[id], self.session.known());
        let module = &self.session[info.module];
        match (module.name.as_str(), info.name.as_str()) {
            _ if !module.is_library => {}
            ("Internal.Bytes", "Text") => return Sort::Text,
            ("Internal.Bytes", "ByteString") => return Sort::Bytes,
            ("Internal.Lazy", "Vector") => return Sort::Vector,
            ("Internal.Unboxed", "Vector") => return Sort::UnboxedVector,
            _ => {}
        }
        match info.shape {
            Shape::List => Sort::List,
            Shape::Tuple => Sort::Tuple,
            _ if id == TypeId::ARROW => Sort::Function,
            _ if id == known.int => Sort::Int,
            _ if id == known.float => Sort::Float,
            _ if id == known.char => Sort::Char,
            _ if id == known.bool => Sort::Bool,
            _ if id == known.io => Sort::Abstract,
            _ if info.is_newtype() => Sort::Newtype,
            _ if !info.constructors.is_empty() => Sort::Data,
            _ if module.is_library => Sort::Abstract,
            _ => Sort::Foreign,
        }
    }

    fn declaration(&mut self, id: TypeId) -> Declaration {
        let (session, sort) = (self.session, self.sort(id));
        let constructors = if sort == Sort::Abstract { &[] } else { &session[id].constructors[..] };
        Declaration {
            module: session[session[id].module].name.to_string(),
            name: session[id].name.to_string(),
            sort,
            parameters: session[id].parameters.len() as u32,
            constructors: constructors.iter().map(|&constructor| self.constructor(constructor)).collect(),
        }
    }

    fn constructor(&mut self, id: ConstructorId) -> Constructor {
        let (session, constructor) = (self.session, &self.session[id]);
        // FlatCurry gives its fields no types.
        let field = |index| match constructor.fields.get(index) {
            Some(&field) => self.node(field),
            None => self.add(interface::Node::Unknown),
        };
        Constructor {
            name: constructor.name.to_string(),
            fields: (0..constructor.arity).map(field).collect(),
            labels: constructor.labels.iter().map(|&label| session[label].name.to_string()).collect(),
        }
    }
}
