//! The text of types and of their declarations, which is the same in every form of FlatCurry.

use super::print::FlatPrinter;
use super::term::{Constructor, Name, TypeBody, TypeDeclaration};
use super::types::{Kind, Node, Type};
use crate::shown::Printer;
use rustc_hash::FxHashMap;

impl FlatPrinter<'_, '_> {
    pub(super) fn name(&mut self, Name { module, name }: Name) {
        self.qualified_name(module.as_str(), name.as_str());
    }

    pub(super) fn visibility(&mut self, is_public: bool) {
        self.shown.constant(if is_public { "Public" } else { "Private" });
    }

    /// Variables are numbered as they are met.
    fn type_variable(&mut self, variable: Type) {
        let next = self.type_variables.len();
        let number = *self.type_variables.entry(self.writer.types.resolve(variable)).or_insert(next);
        self.shown.count(number);
    }

    fn kind(&mut self, kind: &Kind) {
        match kind {
            Kind::Star => self.shown.constant("KStar"),
            Kind::Arrow(parameter, result) => {
                self.term("KArrow", |this| [parameter, result].into_iter().for_each(|it| this.kind(it)))
            }
        }
    }

    fn type_binders(&mut self, binders: &[(Type, Kind)]) {
        self.list(binders, |this, (variable, kind)| {
            this.pair(|this| this.type_variable(*variable), |this| this.kind(kind))
        });
    }

    pub(super) fn ty(&mut self, ty: Type) {
        let types = &self.writer.types;
        if let Some((parameter, result)) = types.as_function(ty) {
            return self.term("FuncType", |this| [parameter, result].into_iter().for_each(|part| this.ty(part)));
        }
        let (head, arguments) = types.spine(ty);
        let (name, arguments) = match (types.node(head), types.node(ty)) {
            (&Node::Constructor(name, _), _) => (name, arguments),
            (_, &Node::Apply(function, argument)) => (Name::prelude("Apply"), vec![function, argument]),
            _ => return self.term("TVar", |this| this.type_variable(head)),
        };
        self.term("TCons", |this| {
            this.name(name);
            this.list(arguments, Self::ty);
        });
    }

    /// Binds those variables of a type that have no number yet, around what `body` writes.
    fn for_all(&mut self, ty: Type, body: impl FnOnce(&mut Self)) {
        let (types, mut kinds) = (&self.writer.types, FxHashMap::default());
        types.find_kinds(ty, &Kind::Star, &mut kinds);
        let own = types.variables(ty).into_iter().filter(|variable| !self.type_variables.contains_key(variable));
        let binders = Vec::from_iter(own.map(|variable| (variable, kinds.remove(&variable).unwrap_or(Kind::Star))));
        if binders.is_empty() {
            return body(self);
        }
        self.term("ForallType", |this| {
            this.type_binders(&binders);
            body(this);
        });
    }

    pub(super) fn scheme(&mut self, ty: Type) {
        self.for_all(ty, |this| this.ty(ty));
    }

    pub(super) fn selector_scheme(&mut self, ty: Type) {
        let (dictionary, method) = self.writer.types.as_function(ty).expect("a selector takes a dictionary");
        self.for_all(dictionary, |this| {
            this.term("FuncType", |this| {
                this.ty(dictionary);
                this.scheme(method);
            });
        });
    }

    /// A method's field binds the variables that are not its class's.
    fn field(&mut self, ty: Type) {
        let parameters = self.type_variables.clone();
        self.scheme(ty);
        self.type_variables = parameters;
    }

    fn constructor(&mut self, Constructor { name, is_public, fields }: &Constructor) {
        self.term("Cons", |this| {
            this.name(*name);
            this.shown.count(fields.len());
            this.visibility(*is_public);
            this.list(fields.iter().copied(), Self::field);
        });
    }

    pub(super) fn type_declaration(&mut self, TypeDeclaration { name, is_public, parameters, body }: &TypeDeclaration) {
        self.type_variables.clear();
        let form = match body {
            TypeBody::Data(_) => "Type",
            TypeBody::Newtype(_) => "TypeNew",
        };
        self.term(form, |this| {
            this.name(*name);
            this.visibility(*is_public);
            this.type_binders(parameters);
            match body {
                TypeBody::Data(constructors) => this.list(constructors, Self::constructor),
                TypeBody::Newtype(constructor) => this.term("NewCons", |this| {
                    this.name(constructor.name);
                    this.visibility(constructor.is_public);
                    this.ty(constructor.fields[0]);
                }),
            }
        });
    }
}
