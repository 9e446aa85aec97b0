//! All that the front end knows. One session can serve several programs, which then share their modules.

use crate::entities::{
    Class, ClassId, Constructor, ConstructorId, Entity, Instance, InstanceId, Module, ModuleId, Shape, TypeEntity,
    TypeId, TypeInfo, Value, ValueEntity, ValueId,
};
use crate::infer::Undecided;
use crate::modules::{Consulted, Files, Loaded};
use crate::recording::Recording;
use crate::syntax::ast::{self, Associativity, Fixity};
use crate::syntax::{SourceMap, Span, Symbol};
use crate::tooling::Marks;
use crate::tree::{Evidence, EvidenceId, Local, LocalId, Overloading, OverloadingId, Site};
use crate::types::{Node, Scheme, Type, Types};
use crate::{Diagnostic, Preprocessing, Room};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::RefCell;
use std::ops::{Index, IndexMut};

#[derive(Default)]
pub struct Session {
    pub room: Room,
    /// Whether derived methods are to be written as FlatCurry, for which they may use nothing of Tadka's own.
    pub derives_portably: bool,
    /// If it is present, each module that is checked leaves its syntax tree here.
    pub kept_syntax: Option<FxHashMap<ModuleId, ast::Module>>,
    pub recording: Recording,
    pub preprocessing: Option<Preprocessing>,
    pub sources: SourceMap,
    pub files: Files,
    pub loaded: Loaded,
    pub consulted: RefCell<Consulted>,
    pub types: Types,
    pub errors: Vec<Diagnostic>,
    /// The entities whose declarations have errors. See Note [Gaps].
    pub doubtful: FxHashSet<Entity>,
    /// The definitions that have errors, or that may lack a part.
    pub faulty_definitions: FxHashSet<ValueId>,
    pub modules: Vec<Module>,
    pub type_infos: Vec<TypeInfo>,
    pub constructors: Vec<Constructor>,
    pub classes: Vec<Class>,
    pub instances: Vec<Instance>,
    pub values: Vec<Value>,
    pub locals: Vec<Local>,
    pub sites: Vec<Vec<EvidenceId>>,
    pub overloadings: Vec<Overloading>,
    pub evidence: Vec<Evidence>,
    /// Counts the entries to and exits from definitions. See [`Overloading::extent`].
    pub clock: u32,
    pub undecided: Undecided,
    /// How many synonyms wait for the one that is being expanded.
    pub expanding_synonyms: usize,
    /// Present while a runner of tests is lowered that records the rules it takes.
    pub marks: Option<Marks>,
    tuples: FxHashMap<usize, TypeId>,
    known: Option<Known>,
}

/// The types and classes of the Prelude that the language itself refers to.
#[derive(Clone, Copy)]
pub struct Known {
    pub bool: TypeId,
    pub char: TypeId,
    pub int: TypeId,
    pub float: TypeId,
    pub io: TypeId,
    pub string: TypeId,
    pub data: ClassId,
    pub eq: ClassId,
    pub ord: ClassId,
    pub read: ClassId,
    pub num: ClassId,
    pub fractional: ClassId,
    pub monad: ClassId,
    pub monad_fail: ClassId,
}

/// A table's row, which knows the type of its number.
pub trait Row {
    type Id;
    fn add_to(self, session: &mut Session) -> Self::Id;
}

macro_rules! tables {
    ($($id:ident => $table:ident: $row:ty;)*) => {$(
        impl Index<$id> for Session {
            type Output = $row;
            fn index(&self, id: $id) -> &$row {
                &self.$table[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Session {
            fn index_mut(&mut self, id: $id) -> &mut $row {
                &mut self.$table[id.0 as usize]
            }
        }

        impl Row for $row {
            type Id = $id;
            fn add_to(self, session: &mut Session) -> $id {
                session.$table.push(self);
                $id(session.$table.len() as u32 - 1)
            }
        }
    )*};
}

tables! {
    ModuleId => modules: Module;
    TypeId => type_infos: TypeInfo;
    ConstructorId => constructors: Constructor;
    ClassId => classes: Class;
    InstanceId => instances: Instance;
    ValueId => values: Value;
    LocalId => locals: Local;
    Site => sites: Vec<EvidenceId>;
    OverloadingId => overloadings: Overloading;
    EvidenceId => evidence: Evidence;
}

/// The rows of a table, moved to where those of another were.
pub fn in_memory_of<T>(rows: Vec<T>, mut other: Vec<T>) -> Vec<T> {
    other.clear();
    other.extend(rows);
    other
}

impl Session {
    /// A session that knows only the types that are syntax.
    pub fn new() -> Session {
        let mut session = Session::default();
        session.add(Vec::new());
        session.add(Overloading::default());
        session.add_built_in_type("->", 2, Shape::Primitive, Some(Type::ARROW));
        session.add_built_in_type("[]", 1, Shape::List, Some(Type::LIST));
        session.add_built_in_type("*", 0, Shape::Primitive, Some(Type::STAR));
        let element = session.types.add(Node::Generic(0));
        let list = session.types.list(element);
        session.add_built_in_constructor("[]", TypeId::LIST, &[], list);
        session.add_built_in_constructor(":", TypeId::LIST, &[element, list], list);
        session[ConstructorId::CONS].fixity = Fixity { associativity: Associativity::Right, precedence: 5 };
        session
    }

    /// The same in the memory of this session's largest tables. Growing those anew each time would leave holes in the heap.
    pub fn renewed(self) -> Session {
        let new = Session::new();
        Session {
            types: new.types.in_memory_of(self.types),
            values: in_memory_of(new.values, self.values),
            locals: in_memory_of(new.locals, self.locals),
            sites: in_memory_of(new.sites, self.sites),
            overloadings: in_memory_of(new.overloadings, self.overloadings),
            evidence: in_memory_of(new.evidence, self.evidence),
            ..new
        }
    }

    pub fn add<R: Row>(&mut self, row: R) -> R::Id {
        row.add_to(self)
    }

    pub fn report(&mut self, error: Diagnostic) {
        self.errors.push(error);
    }

    /// The node for the next type to be added.
    pub fn next_type_constructor(&mut self) -> Type {
        self.types.add(Node::Constructor(TypeId(self.type_infos.len() as u32)))
    }

    fn add_built_in_type(&mut self, name: &str, arity: usize, shape: Shape, ty: Option<Type>) -> TypeId {
        let info = TypeInfo {
            name: Symbol::new(name),
            module: ModuleId::PRELUDE,
            span: Span::NONE,
            ty: ty.unwrap_or_else(|| self.next_type_constructor()),
            kind: self.types.functions(&vec![Type::STAR; arity], Type::STAR),
            parameters: (0..arity).map(|position| Symbol::new(&Scheme::variable_name(position))).collect(),
            constructors: Vec::new(),
            fields: Vec::new(),
            is_enumeration: false,
            shape,
        };
        self.add(info)
    }

    fn add_built_in_constructor(&mut self, name: &str, owner: TypeId, fields: &[Type], result: Type) {
        let constructor = self.add(Constructor {
            name: Symbol::new(name),
            span: Span::NONE,
            owner,
            index: self[owner].constructors.len(),
            fixity: Fixity::DEFAULT,
            arity: fields.len(),
            fields: fields.into(),
            result,
            labels: Vec::new(),
        });
        self[owner].constructors.push(constructor);
    }

    /// The type of tuples with this many components, which is `()` for none.
    pub fn tuple(&mut self, size: usize) -> TypeId {
        if let Some(&id) = self.tuples.get(&size) {
            return id;
        }
        let name = Symbol::tuple(size).as_str();
        let id = self.add_built_in_type(name, size, Shape::Tuple, None);
        let fields = self.types.generics(0..size);
        let result = self.types.apply(self[id].ty, &fields);
        self.add_built_in_constructor(name, id, &fields, result);
        self.tuples.insert(size, id);
        id
    }

    pub fn tuple_constructor(&mut self, size: usize) -> ConstructorId {
        let id = self.tuple(size);
        self[id].constructors[0]
    }

    pub fn known(&self) -> Known {
        self.known.expect("the Prelude's names are declared before any type is read")
    }

    /// To be called once the Prelude's names are declared.
    pub fn find_known(&mut self) {
        let entity = |name| self[ModuleId::PRELUDE].scope.own.types.get(&Symbol::new(name)).copied();
        let ty = |name| match entity(name) {
            Some(TypeEntity::Type(id)) => id,
            _ => panic!("the Prelude lacks the type {name}"),
        };
        let class = |name| match entity(name) {
            Some(TypeEntity::Class(id)) => id,
            _ => panic!("the Prelude lacks the class {name}"),
        };
        self.known = Some(Known {
            bool: ty("Bool"),
            char: ty("Char"),
            int: ty("Int"),
            float: ty("Float"),
            io: ty("IO"),
            string: ty("String"),
            data: class("Data"),
            eq: class("Eq"),
            ord: class("Ord"),
            read: class("Read"),
            num: class("Num"),
            fractional: class("Fractional"),
            monad: class("Monad"),
            monad_fail: class("MonadFail"),
        });
        self.types.numbers = vec![self.known().int, self.known().float];
    }

    /// The type that stands for all others where a host is called. Only Tadka's own Prelude has it.
    pub fn any_term(&self) -> TypeId {
        match self[ModuleId::PRELUDE].scope.own.types.get(&Symbol::new("AnyTerm")) {
            Some(&TypeEntity::Type(id)) => id,
            _ => panic!("the Prelude lacks the type AnyTerm"),
        }
    }

    /// A function or method of the Prelude that generated code calls.
    pub fn prelude_value(&self, name: &str) -> ValueId {
        match self[ModuleId::PRELUDE].scope.own.values.get(&Symbol::new(name)) {
            Some(&ValueEntity::Value(id)) => id,
            _ => panic!("the Prelude lacks {name}"),
        }
    }

    /// The module that declares an entity, and the place there.
    pub fn origin_of_value(&self, entity: ValueEntity) -> (ModuleId, Span) {
        match entity {
            ValueEntity::Value(id) => (self[id].module, self[id].span),
            ValueEntity::Constructor(id) => (self[self[id].owner].module, self[id].span),
        }
    }

    pub fn origin_of_type(&self, entity: TypeEntity) -> (ModuleId, Span) {
        match entity {
            TypeEntity::Type(id) => (self[id].module, self[id].span),
            TypeEntity::Class(id) => (self[id].module, self[id].span),
        }
    }

    pub fn name_of_type(&self, entity: TypeEntity) -> Symbol {
        match entity {
            TypeEntity::Type(id) => self[id].name,
            TypeEntity::Class(id) => self[id].name,
        }
    }

    pub fn fixity(&self, entity: ValueEntity) -> Fixity {
        match entity {
            ValueEntity::Value(id) => self[id].fixity,
            ValueEntity::Constructor(id) => self[id].fixity,
        }
    }

    /// The constructors and fields of a type, or the methods of a class, with their names.
    pub fn members(&self, entity: TypeEntity) -> Vec<(Symbol, ValueEntity)> {
        let value = |&id: &ValueId| (self[id].name, ValueEntity::Value(id));
        let constructor = |&id: &ConstructorId| (self[id].name, ValueEntity::Constructor(id));
        match entity {
            TypeEntity::Type(id) => {
                self[id].constructors.iter().map(constructor).chain(self[id].fields.iter().map(value)).collect()
            }
            TypeEntity::Class(id) => self[id].methods.iter().map(value).collect(),
        }
    }
}
