//! Types, as they are written and as they have been inferred.

use super::Writer;
use crate::entities::{TypeEntity, TypeId};
use crate::modules::Lookup;
use crate::shown::Printer;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Ident, Name, TypeKind};
use crate::types::{Node, Predicate, Scheme, Type};
use rustc_hash::FxHashMap;

type Names = FxHashMap<Type, Symbol>;

impl Writer<'_> {
    /// A variable gets its number where it is first met. Each `_` is a new one.
    fn type_variable(&mut self, name: Symbol) {
        let inside = &mut self.inside;
        if name == "_" || !inside.type_variables.contains_key(&name) {
            inside.type_variables.insert(name, inside.type_variable_count);
            inside.type_variable_count += 1;
        }
        self.numbered(self.inside.type_variables[&name], name.as_str());
    }

    pub(super) fn type_parameters(&mut self, parameters: &[Ident]) {
        self.list(parameters, |this, parameter| this.type_variable(parameter.symbol));
    }

    fn entity_name(&mut self, entity: TypeEntity) {
        match entity {
            TypeEntity::Type(TypeId::ARROW) => self.qualified_name("Prelude", "(->)"),
            TypeEntity::Type(id) => self.name_in(self.session[id].module, self.session[id].name),
            TypeEntity::Class(id) => self.name_in(self.session[id].module, self.session[id].name),
        }
    }

    pub(super) fn class_name(&mut self, name: Name) {
        match self.session.lookup_type(self.module, name) {
            Lookup::Found(class) | Lookup::Ambiguous(class, _) => self.entity_name(class),
            Lookup::Missing => self.qualified_name("Prelude", name.symbol.as_str()),
        }
    }

    fn type_constructor(&mut self, id: TypeId) {
        self.term("CTCons", |this| this.entity_name(TypeEntity::Type(id)));
    }

    fn applied_type(&mut self, head: impl FnOnce(&mut Self), arguments: &[ast::Type]) {
        self.applications("CTApply", head, arguments, Self::written_type);
    }

    pub(super) fn written_type(&mut self, ty: &ast::Type) {
        match &ty.kind {
            TypeKind::Name(name) => {
                let is_bound = name.unqualified().is_some() && self.inside.type_variables.contains_key(&name.symbol);
                match self.session.lookup_type(self.module, *name) {
                    Lookup::Found(TypeEntity::Type(id)) if !is_bound => self.type_constructor(id),
                    _ => self.term("CTVar", |this| this.type_variable(name.symbol)),
                }
            }
            TypeKind::Anonymous => self.term("CTVar", |this| this.type_variable(Symbol::new("_"))),
            TypeKind::Apply(head, arguments) => self.applied_type(|this| this.written_type(head), arguments),
            TypeKind::Function(parameter, result) => self.term("CFuncType", |this| {
                this.written_type(parameter);
                this.written_type(result);
            }),
            TypeKind::List(element) => {
                self.applied_type(|this| this.type_constructor(TypeId::LIST), std::slice::from_ref(element));
            }
            TypeKind::Tuple(components) => {
                let tuple = self.session.tuple(components.len());
                self.applied_type(|this| this.type_constructor(tuple), components);
            }
        }
    }

    pub(super) fn written_context(&mut self, context: &[ast::Constraint]) {
        self.term("CContext", |this| {
            this.list(context, |this, constraint| {
                this.pair(
                    |this| this.class_name(constraint.class),
                    |this| this.list(&constraint.arguments, Self::written_type),
                );
            });
        });
    }

    /// With no signature, it is the type `untyped`.
    pub(super) fn signature(&mut self, signature: Option<&ast::QualifiedType>) {
        self.term("CQualType", |this| {
            this.written_context(signature.map_or(&[], |signature| &signature.context));
            match signature {
                Some(signature) => this.written_type(&signature.ty),
                None => this.term("CTCons", |this| this.qualified_name("Prelude", "untyped")),
            }
        });
    }

    /// The first generic variables keep the names that are `fixed`. The others are called `a`, `b` and so on, from left to right.
    pub(super) fn inferred(&mut self, context: &[Predicate], body: Type, fixed: &[Symbol]) {
        let mut context = Vec::from_iter(context);
        let session = &mut *self.session;
        context.sort_by_key(|one| (session[session[one.class].module].name.as_str(), session[one.class].name.as_str()));
        let roots = Vec::from_iter([body].into_iter().chain(context.iter().flat_map(|one| one.arguments.clone())));
        let mut unused = (0..).map(|position| Symbol::new(&Scheme::variable_name(position)));
        let mut fresh = || unused.find(|name| !fixed.contains(name)).expect("the names have no end");
        let mut generics: FxHashMap<u32, Symbol> = (0..).zip(fixed.iter().copied()).collect();
        let mut names = Names::default();
        for leaf in session.types.leaves(&roots) {
            let name = match session.types.node(leaf) {
                Node::Generic(position) => *generics.entry(position).or_insert_with(&mut fresh),
                _ => fresh(),
            };
            names.insert(leaf, name);
        }
        self.term("CQualType", |this| {
            this.term("CContext", |this| {
                this.list(context, |this, predicate| {
                    this.pair(
                        |this| this.entity_name(TypeEntity::Class(predicate.class)),
                        |this| this.list(&predicate.arguments, |this, &ty| this.inferred_type(ty, &names)),
                    );
                });
            });
            this.inferred_type(body, &names);
        });
    }

    fn inferred_type(&mut self, ty: Type, names: &Names) {
        let types = &self.session.types;
        let (constructor, parts) = match (types.as_function(ty), types.node(ty)) {
            (Some((parameter, result)), _) => ("CFuncType", [parameter, result]),
            (None, Node::Apply(function, argument)) => ("CTApply", [function, argument]),
            (None, Node::Constructor(id)) => return self.type_constructor(id),
            (None, _) => {
                let name = names[&types.resolve(ty)];
                return self.term("CTVar", |this| this.type_variable(name));
            }
        };
        self.term(constructor, |this| parts.into_iter().for_each(|part| this.inferred_type(part, names)));
    }
}
