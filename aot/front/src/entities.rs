//! What programs declare: modules, types, constructors, classes, instances and values.

use crate::contracts::Contracts;
use crate::declare::Declared;
use crate::fixes::ImportPlaces;
use crate::flat::Flat;
use crate::modules::{Interface, Scope};
use crate::syntax::ast::{self, Fixity};
use crate::syntax::{Span, Symbol};
use crate::tree::{self, OverloadingId, Site};
use crate::types::{Predicate, Scheme, Type};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The name of the generated module that runs a program's properties.
pub const TEST_RUNNER: &str = "<tests>";

/// A module. Each has a higher number than all that it imports.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ModuleId(pub u32);

/// A type constructor or a synonym.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TypeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ConstructorId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId(pub u32);

/// A top-level function, a method, a field, or the definition of a method in a class or an instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ValueId(pub u32);

impl ModuleId {
    pub const PRELUDE: ModuleId = ModuleId(0);
}

impl TypeId {
    pub const ARROW: TypeId = TypeId(0);
    pub const LIST: TypeId = TypeId(1);
    /// The kind of types that have values.
    pub const STAR: TypeId = TypeId(2);
}

impl ConstructorId {
    pub const NIL: ConstructorId = ConstructorId(0);
    pub const CONS: ConstructorId = ConstructorId(1);
}

/// What a name in an expression or a pattern can mean, if it is not local.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ValueEntity {
    Value(ValueId),
    Constructor(ConstructorId),
}

/// What a name in a type or a context can mean, if it is no variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeEntity {
    Type(TypeId),
    Class(ClassId),
}

/// Whatever a top-level name can mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Entity {
    Value(ValueEntity),
    Type(TypeEntity),
}

pub struct Module {
    pub name: Symbol,
    /// Whether it belongs to the base library, whose definitions are checked only when they are used.
    pub is_library: bool,
    /// Whether it is a part of the program at hand. See [`crate::modules::Loaded`].
    pub is_loaded: bool,
    pub pragmas: ast::Pragmas,
    pub scope: Scope,
    pub declared: Declared,
    pub exports: Rc<Interface>,
    pub contracts: Contracts,
    /// The types that an ambiguous number may become, if the module declares them.
    pub default_types: Option<Vec<Type>>,
    /// Present if the module is FlatCurry, whose names have no types that inference could use.
    pub flat: Option<Flat>,
    /// Whether it or one of its imports has an error.
    pub is_faulty: bool,
    /// Whether an error may have cost it a name that it was meant to export.
    pub may_lack_exports: bool,
    /// See Note [Gaps].
    pub gaps: Option<Box<ast::Gaps>>,
    pub import_places: ImportPlaces,
}

pub struct TypeInfo {
    pub name: Symbol,
    pub module: ModuleId,
    pub span: Span,
    /// The constructor as a type.
    pub ty: Type,
    pub kind: Type,
    pub parameters: Vec<Symbol>,
    pub constructors: Vec<ConstructorId>,
    pub fields: Vec<ValueId>,
    /// Whether it is known to have constructors, none of them with a field.
    pub is_enumeration: bool,
    pub shape: Shape,
}

#[derive(Clone)]
pub enum Shape {
    /// `(->)` and `*`.
    Primitive,
    List,
    Tuple,
    Data(Rc<ast::Data>),
    /// The dictionary of a class, as FlatCurry builds it.
    Dictionary(ClassId),
    Synonym(Synonym),
}

#[derive(Clone)]
pub enum Synonym {
    Written(Rc<ast::Synonym>),
    /// Its right side is being read, so a use of it now is a cycle.
    Expanding,
    Expanded {
        body: Type,
        uses_all_parameters: bool,
    },
}

impl TypeInfo {
    pub fn tuple_size(&self) -> Option<usize> {
        matches!(self.shape, Shape::Tuple).then_some(self.parameters.len())
    }

    pub fn is_newtype(&self) -> bool {
        matches!(&self.shape, Shape::Data(data) if data.kind == ast::DataKind::Newtype)
    }
}

pub struct Constructor {
    pub name: Symbol,
    pub span: Span,
    pub owner: TypeId,
    /// Its position among the constructors of its type.
    pub index: usize,
    pub fixity: Fixity,
    pub arity: usize,
    /// Over the parameters of the owner, as generic variables.
    pub fields: Rc<[Type]>,
    pub result: Type,
    /// Empty unless it is a record.
    pub labels: Vec<ValueId>,
}

pub struct Class {
    pub name: Symbol,
    pub module: ModuleId,
    pub span: Span,
    pub parameters: Vec<Symbol>,
    pub kinds: Vec<Type>,
    /// In the order of the dictionary's fields.
    pub superclasses: Rc<[Predicate]>,
    /// The length of the longest chain of superclasses.
    pub height: usize,
    pub dependencies: Rc<[Dependency]>,
    pub methods: Vec<ValueId>,
    pub defaults: Vec<Option<ValueId>>,
    /// By the constructor at the head of their first type.
    pub instances: FxHashMap<Option<TypeId>, Vec<InstanceId>>,
}

/// A functional dependency, between parameters by their positions.
pub struct Dependency {
    pub from: Vec<usize>,
    pub to: Vec<usize>,
}

pub struct Instance {
    pub module: ModuleId,
    pub span: Span,
    pub variables: Vec<Symbol>,
    pub context: Rc<[Predicate]>,
    pub head: Rc<Predicate>,
    pub derived_for: Option<TypeId>,
    /// The definition of each method of the class, if it has one. A derived instance gets these when first asked.
    pub methods: Option<Rc<[Option<ValueId>]>>,
    /// The dictionaries of the superclasses in terms of those of the context, once they have been found.
    pub superclasses: Option<(OverloadingId, Site)>,
}

pub struct Value {
    pub name: Symbol,
    pub module: ModuleId,
    pub span: Span,
    pub fixity: Fixity,
    pub role: ValueRole,
    /// Whether its signature has the result type `DET`. Only under the pragma for default rules does that change its values.
    pub is_deterministic: bool,
    pub typing: Typing,
    pub definition: Definition,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueRole {
    Function,
    /// A function of a package that Tadka defines, with the Prelude's whole top level in reach.
    Supplied,
    /// A function of FlatCurry that builds a dictionary.
    FlatInstance,
    /// A function that FlatCurry calls and no module has. Its name holds that of its module.
    Unlinked,
    Field(TypeId),
    Method(ClassId, usize),
    DefaultMethod(ClassId, usize),
    InstanceMethod(InstanceId, usize),
}

/// What is known of the type of a value or a local name.
#[derive(Clone, Default)]
pub enum Typing {
    #[default]
    Unknown,
    /// A signature that nothing has needed yet.
    Written(Rc<ast::QualifiedType>),
    Monomorphic(Type),
    /// Its type is being inferred. A use passes on the dictionaries that the site will hold.
    Recursive(Type, Site),
    Polymorphic(Rc<Scheme>),
}

#[derive(Default)]
pub enum Definition {
    /// A method or a field.
    #[default]
    None,
    External,
    /// Rules of the Prelude that have not been parsed.
    Deferred(Span),
    Written(Vec<ast::Rule>),
    /// Its rules wait for inference, or are being inferred.
    Resolved {
        arity: usize,
    },
    Checked(Rc<tree::Function>),
}
