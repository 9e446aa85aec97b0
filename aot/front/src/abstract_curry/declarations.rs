//! The top level of a module.

use super::functions::signatures;
use super::{AbstractForm, Surroundings, Writer};
use crate::declare::{only_rules, ordinary_name};
use crate::entities::{ModuleId, ValueEntity, ValueRole};
use crate::shown::Printer;
use crate::syntax::ast::{self, Associativity, DataKind, Declaration, Ident, Rule};
use crate::syntax::{Span, Symbol, parse_deferred};

/// Each function with its rules.
type Functions = Vec<(Ident, Vec<Rule>)>;

impl Writer<'_> {
    pub(super) fn program(&mut self, syntax: &ast::Module) {
        let (mut default, mut classes, mut instances) = (None, Vec::new(), Vec::new());
        let (mut types, mut fixities) = (Vec::new(), Vec::new());
        for declaration in &syntax.declarations {
            match declaration {
                Declaration::Default { types, .. } => default = Some(types),
                Declaration::Class(class) => classes.push(&**class),
                Declaration::Instance(instance) => instances.push(&**instance),
                Declaration::Data(data) if self.is_helper_of_prelude(data.name) => {}
                Declaration::Synonym(synonym) if self.is_helper_of_prelude(synonym.name) => {}
                Declaration::Data(_) | Declaration::Synonym(_) => types.push(declaration),
                Declaration::Fixity { fixity, operators } => {
                    fixities.extend(operators.iter().rev().map(|operator| (operator.symbol, *fixity)));
                }
                _ => {}
            }
        }
        self.term("CurryProg", |this| {
            this.shown.string(this.session[this.module].name.as_str());
            let imports = syntax.imports.iter().filter(|import| import.span != Span::NONE);
            this.list(imports, |this, import| this.shown.string(import.module.symbol.as_str()));
            match default {
                None => this.shown.constant("Nothing"),
                Some(types) => {
                    this.term("Just", |this| this.term("CDefaultDecl", |this| this.list(types, Self::written_type)));
                }
            }
            this.each(classes, Self::class);
            this.each(instances, Self::instance);
            this.each(types, |this, declaration| match declaration {
                Declaration::Data(data) => this.data(data),
                Declaration::Synonym(synonym) => this.synonym(synonym),
                _ => unreachable!("only types were collected"),
            });
            this.top_level_functions(&syntax.declarations);
            this.list(fixities, |this, (operator, fixity)| this.fixity(operator, fixity));
        });
    }

    /// A list of top-level declarations, each with its own numbers.
    fn each<T>(&mut self, declarations: Vec<T>, mut write: impl FnMut(&mut Self, T)) {
        self.list(declarations, |this, declaration| {
            this.inside = Surroundings::default();
            write(this, declaration);
        });
    }

    /// Tools generate code for each type of the Prelude, and expect only the official ones.
    fn is_helper_of_prelude(&self, name: Ident) -> bool {
        let module = &self.session[self.module];
        self.module == ModuleId::PRELUDE && module.is_library && !module.exports.types.contains_key(&name.symbol)
    }

    fn is_public(&self, name: Symbol) -> bool {
        let module = &self.session[self.module];
        module.exports.values.get(&name).is_some_and(|entity| module.scope.own.values.get(&name) == Some(entity))
    }

    fn declared_value(&mut self, name: Ident) {
        self.name_in(self.module, name.symbol);
        self.visibility(self.is_public(name.symbol));
    }

    fn declared_type(&mut self, name: Ident) {
        self.name_in(self.module, name.symbol);
        let module = &self.session[self.module];
        self.visibility(module.exports.types.get(&name.symbol) == module.scope.own.types.get(&name.symbol));
    }

    fn functions(&mut self, declarations: &[Declaration]) -> Functions {
        let mut rules = Vec::new();
        for declaration in declarations {
            match declaration {
                Declaration::Rule(rule) => rules.push(rule.clone()),
                Declaration::Deferred { rules: place, .. } => match parse_deferred(&self.session.sources, *place) {
                    Ok(declarations) => rules.extend(only_rules(declarations)),
                    Err(errors) => self.session.errors.extend(errors),
                },
                _ => {}
            }
        }
        self.session.group_rules(self.module, rules)
    }

    fn top_level_functions(&mut self, declarations: &[Declaration]) {
        let (mut functions, signatures) = (self.functions(declarations), signatures(declarations));
        for declaration in declarations {
            if let Declaration::External(names) = declaration {
                functions.extend(names.iter().map(|&name| (name, Vec::new())));
            }
        }
        functions.sort_by_key(|(name, _)| name.span.start);
        self.each(functions, |this, (name, rules)| {
            let owner = this.owner_of_default_rule(name.symbol);
            let typed_as = Ident { span: owner.map_or(name.span, |owner| owner.span), ..name };
            let arity = this.scheme_at(name.span).map_or(0, |scheme| this.session.types.uncurry(scheme.body).0.len());
            let is_public = this.is_public(owner.unwrap_or(name).symbol);
            this.term("CFunc", |this| {
                this.name_in(this.module, name.symbol);
                this.function_fields(
                    name.symbol,
                    arity,
                    is_public,
                    |this| this.function_type(typed_as, &signatures),
                    &rules,
                );
            });
        });
    }

    /// The checker has made `f'default` a rule of `f`, so it has the type and the visibility of `f`.
    fn owner_of_default_rule(&self, name: Symbol) -> Option<Ident> {
        let own = &self.session[self.module].scope.own.values;
        match own.get(&ordinary_name(name).filter(|_| !own.contains_key(&name))?)? {
            &ValueEntity::Value(id) => Some(Ident { symbol: self.session[id].name, span: self.session[id].span }),
            ValueEntity::Constructor(_) => None,
        }
    }

    fn class(&mut self, class: &ast::Class) {
        let (mut methods, signatures) = (self.functions(&class.declarations), signatures(&class.declarations));
        for declaration in &class.declarations {
            let Declaration::Signature { names, .. } = declaration else { continue };
            for &name in names {
                if methods.iter().all(|(other, _)| other.symbol != name.symbol) {
                    methods.push((name, Vec::new()));
                }
            }
        }
        methods.sort_by_key(|(name, _)| name.span.start);
        self.term("CClass", |this| {
            this.declared_type(class.name);
            this.written_context(&class.context);
            this.type_parameters(&class.parameters);
            this.list(&class.dependencies, |this, one| {
                this.pair(|this| this.type_parameters(&one.from), |this| this.type_parameters(&one.to));
            });
            this.list(methods, |this, (Ident { symbol: name, .. }, rules)| {
                this.term("CFunc", |this| {
                    this.name_in(this.module, name);
                    let write_type = |this: &mut Self| this.signature(signatures.get(&name).copied());
                    this.function_fields(name, 0, this.is_public(name), write_type, &rules);
                });
            });
        });
    }

    fn instance(&mut self, instance: &ast::Instance) {
        let methods = self.functions(&instance.declarations);
        self.term("CInstance", |this| {
            this.class_name(instance.head.class);
            this.written_context(&instance.context);
            this.list(&instance.head.arguments, Self::written_type);
            this.list(methods, |this, (name, rules)| {
                this.term("CFunc", |this| {
                    this.qualified_name("", name.symbol.as_str());
                    this.function_fields(name.symbol, 0, true, |this| this.type_in_instance(name), &rules);
                });
            });
        });
    }

    /// It has the variables of the instance, and not its context.
    fn type_in_instance(&mut self, method: Ident) {
        if self.form == AbstractForm::Typed
            && let Some(&id) = self.values.get(&method.span.start)
            && let ValueRole::InstanceMethod(instance, _) = self.session[id].role
            && let Some(scheme) = self.session.scheme_of(id)
        {
            let instance = &self.session[instance];
            let (given, variables) = (instance.context.len(), instance.variables.clone());
            self.inferred(&scheme.context[given..], scheme.body, &variables);
        } else {
            self.signature(None);
        }
    }

    fn data(&mut self, data: &ast::Data) {
        let is_newtype = data.kind == DataKind::Newtype;
        self.term(if is_newtype { "CNewType" } else { "CType" }, |this| {
            this.declared_type(data.name);
            this.type_parameters(&data.parameters);
            if is_newtype {
                this.constructor(&data.constructors[0]);
            } else {
                this.list(&data.constructors, Self::constructor);
            }
            this.list(data.deriving.iter().copied(), Self::class_name);
        });
    }

    fn constructor(&mut self, constructor: &ast::Constructor) {
        self.term(if constructor.labels.is_some() { "CRecord" } else { "CCons" }, |this| {
            this.declared_value(constructor.name);
            let Some(labels) = &constructor.labels else { return this.list(&constructor.fields, Self::written_type) };
            this.list(labels.iter().zip(&constructor.fields), |this, (&label, ty)| {
                this.term("CField", |this| {
                    this.declared_value(label);
                    this.written_type(ty);
                });
            });
        });
    }

    fn synonym(&mut self, synonym: &ast::Synonym) {
        self.term("CTypeSyn", |this| {
            this.declared_type(synonym.name);
            this.type_parameters(&synonym.parameters);
            this.written_type(&synonym.ty);
        });
    }

    fn fixity(&mut self, operator: Symbol, fixity: ast::Fixity) {
        self.term("COp", |this| {
            this.name_in(this.module, operator);
            this.shown.constant(match fixity.associativity {
                Associativity::Left => "CInfixlOp",
                Associativity::Right => "CInfixrOp",
                Associativity::None => "CInfixOp",
            });
            this.shown.count(fixity.precedence.into());
        });
    }
}
