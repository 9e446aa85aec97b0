//! Data types and synonyms.

use super::signatures::TypeReader;
use crate::entities::{
    Constructor, Definition, ModuleId, Shape, Synonym, TypeEntity, TypeId, TypeInfo, Typing, Value, ValueEntity,
    ValueId, ValueRole,
};
use crate::session::Session;
use crate::syntax::ast::{self, Fixity, Ident};
use crate::types::{Matching, Node, Scheme, Type, TypePrinter};
use crate::{Code, Diagnostic};
use rustc_hash::FxHashSet;
use std::rc::Rc;
use tadka_core::graph;

impl Session {
    fn add_type(&mut self, module: ModuleId, name: Ident, parameters: &[Ident], shape: Shape) -> TypeId {
        let kinds: Vec<Type> = parameters.iter().map(|_| self.types.variable(0)).collect();
        let result = if matches!(shape, Shape::Synonym(_)) { self.types.variable(0) } else { Type::STAR };
        let info = TypeInfo {
            name: name.symbol,
            module,
            span: name.span,
            ty: self.next_type_constructor(),
            kind: self.types.functions(&kinds, result),
            parameters: self.distinct_parameters(parameters),
            constructors: Vec::new(),
            fields: Vec::new(),
            is_enumeration: false,
            shape,
        };
        let id = self.add(info);
        self.name_type(module, name, TypeEntity::Type(id));
        id
    }

    pub(super) fn name_synonym(&mut self, module: ModuleId, synonym: Rc<ast::Synonym>) -> TypeId {
        self.add_type(module, synonym.name, &synonym.parameters, Shape::Synonym(Synonym::Written(synonym.clone())))
    }

    pub(super) fn name_data(&mut self, module: ModuleId, data: Rc<ast::Data>) -> TypeId {
        let earlier = self.errors.len();
        let owner = self.add_type(module, data.name, &data.parameters, Shape::Data(data.clone()));
        self[owner].is_enumeration =
            !data.constructors.is_empty() && data.constructors.iter().all(|one| one.fields.is_empty());
        let parameters = self.types.generics(0..data.parameters.len());
        let result = self.types.apply(self[owner].ty, &parameters);
        for (index, constructor) in data.constructors.iter().enumerate() {
            let mut seen = FxHashSet::default();
            let mut labels = Vec::new();
            for &label in constructor.labels.iter().flatten() {
                if !seen.insert(label.symbol) {
                    let message = format!("`{}` has the field `{}` twice", constructor.name.symbol, label.symbol);
                    self.report(Diagnostic::new(Code::Duplicate, label.span, message));
                }
                labels.push(self.name_field(module, owner, label));
            }
            let id = self.add(Constructor {
                name: constructor.name.symbol,
                span: constructor.name.span,
                owner,
                index,
                fixity: Fixity::DEFAULT,
                arity: constructor.fields.len(),
                fields: Rc::new([]),
                result,
                labels,
            });
            self[owner].constructors.push(id);
            self.name_value(module, constructor.name, ValueEntity::Constructor(id));
        }
        if self.errors.len() > earlier {
            self.doubt_type(module, TypeEntity::Type(owner));
        }
        owner
    }

    fn name_field(&mut self, module: ModuleId, owner: TypeId, label: Ident) -> ValueId {
        if let Some(&ValueEntity::Value(id)) = self[module].scope.own.values.get(&label.symbol)
            && self[id].role == ValueRole::Field(owner)
        {
            self.record_declaration(label.span, id);
            return id;
        }
        let id = self.add(Value::new(label, module, ValueRole::Field(owner), Definition::None));
        self[owner].fields.push(id);
        self.name_value(module, label, ValueEntity::Value(id));
        id
    }

    /// A reader with the type's parameters in scope, and the kind of its right side.
    fn reader_for(&mut self, id: TypeId) -> (TypeReader<'_>, Type) {
        let (module, parameters, mut kind) = (self[id].module, self[id].parameters.clone(), self[id].kind);
        let mut kinds = Vec::new();
        while let Some((parameter, rest)) = self.types.as_function(kind).filter(|_| kinds.len() < parameters.len()) {
            kinds.push(parameter);
            kind = rest;
        }
        (TypeReader::with_parameters(self, module, &parameters, &kinds), kind)
    }

    pub(super) fn read_type_declaration(&mut self, id: TypeId) {
        let Shape::Data(data) = self[id].shape.clone() else { return self.expand_synonym(id) };
        let earlier = self.errors.len();
        let (mut reader, _) = self.reader_for(id);
        let mut read = |one: &ast::Constructor| one.fields.iter().map(|ty| reader.read(ty, Type::STAR)).collect();
        let fields: Vec<Rc<[Type]>> = data.constructors.iter().map(&mut read).collect();
        for ((constructor, written), fields) in
            self[id].constructors.clone().into_iter().zip(&data.constructors).zip(fields)
        {
            if self.errors.len() == earlier {
                for (index, label) in self[constructor].labels.clone().into_iter().enumerate() {
                    self.type_field(label, self[constructor].result, fields[index], &written.fields[index]);
                }
            }
            self[constructor].fields = fields;
        }
    }

    fn type_field(&mut self, label: ValueId, record: Type, field: Type, written: &ast::Type) {
        let body = self.types.function(record, field);
        match (self[label].typing.clone(), self[label].role) {
            (Typing::Polymorphic(first), _) if self.types.compare(first.body, body) != Matching::Surely => {
                let message = format!("the field `{}` has two different types", self[label].name);
                let label = format!("this is `{}`", TypePrinter::with_generics(self, &first.variables).show(field));
                self.report(
                    Diagnostic::new(Code::Record, written.span, message)
                        .label(label)
                        .also(first.span, "its first type"),
                );
            }
            (Typing::Unknown, ValueRole::Field(owner)) => {
                let variables = self[owner].parameters.clone();
                let scheme = Scheme { variables, context: Vec::new(), body, span: written.span };
                self[label].typing = Typing::Polymorphic(Rc::new(scheme));
            }
            _ => {}
        }
    }

    /// Reads the right side of a synonym, unless that is done or the type is no synonym.
    pub fn expand_synonym(&mut self, id: TypeId) {
        let Shape::Synonym(Synonym::Written(synonym)) = &self[id].shape else { return };
        let synonym = synonym.clone();
        self[id].shape = Shape::Synonym(Synonym::Expanding);
        let earlier = self.errors.len();
        let (mut reader, kind) = self.reader_for(id);
        let body = reader.read(&synonym.ty, kind);
        if self.errors.len() > earlier {
            self.doubt_type(self[id].module, TypeEntity::Type(id));
        }
        let uses_all_parameters = self.types.generic_positions(&[body]).len() == synonym.parameters.len();
        self[id].shape = Shape::Synonym(Synonym::Expanded { body, uses_all_parameters });
    }

    /// There must be an argument for each parameter, and there may be more.
    pub fn apply_synonym(&mut self, id: TypeId, arguments: &[Type]) -> Type {
        let Shape::Synonym(Synonym::Expanded { body, uses_all_parameters }) = self[id].shape else {
            unreachable!("a synonym is expanded when its name is read")
        };
        let (own, further) = arguments.split_at(self[id].parameters.len());
        let expansion = self.types.instantiate(body, own);
        let expansion = self.types.apply(expansion, further);
        if !uses_all_parameters {
            return expansion;
        }
        let shown = self.types.apply(self[id].ty, arguments);
        self.types.add(Node::Alias { shown, expansion: self.types.resolve(expansion) })
    }

    /// A newtype is erased, so one that held only itself would have no constructor at all.
    pub(super) fn check_newtypes(&mut self, types: &[TypeId]) {
        let newtypes: Vec<TypeId> = types.iter().copied().filter(|&id| self[id].is_newtype()).collect();
        let inner = |&id: &TypeId| {
            let head = self.types.head_constructor(self[self[id].constructors[0]].fields[0]);
            head.and_then(|head| newtypes.binary_search(&head).ok()).into_iter().collect()
        };
        let edges: Vec<Vec<usize>> = newtypes.iter().map(inner).collect();
        for component in graph::sorted_components(&edges) {
            if graph::is_cyclic(&component, &edges) {
                let info = &self[newtypes[component[0]]];
                let error = Diagnostic::new(
                    Code::Cycle,
                    info.span,
                    format!("the newtype `{}` holds nothing but itself", info.name),
                );
                self.report(error.help("declare it with `data`"));
                for id in component.into_iter().map(|index| newtypes[index]) {
                    self.doubt_type(self[id].module, TypeEntity::Type(id));
                }
            }
        }
    }
}

impl Value {
    pub fn new(name: Ident, module: ModuleId, role: ValueRole, definition: Definition) -> Value {
        let Ident { symbol: name, span } = name;
        Value {
            name,
            module,
            span,
            fixity: Fixity::DEFAULT,
            role,
            is_deterministic: false,
            typing: Typing::Unknown,
            definition,
        }
    }
}
