//! Reading types as they are written, and checking their kinds.

use crate::entities::{ClassId, Entity, ModuleId, Shape, Synonym, TypeEntity, TypeId};
use crate::gaps::unusable;
use crate::modules::{Lookup, Reported};
use crate::session::Session;
use crate::syntax::ast::{self, Ident, Name, Qualifier, TypeKind};
use crate::syntax::{Span, Symbol};
use crate::types::{Node, Predicate, Scheme, Type, TypePrinter};
use crate::wording::count;
use crate::{Code, Diagnostic};
use rustc_hash::{FxHashMap, FxHashSet};

const LONGEST_CHAIN_OF_SYNONYMS: usize = 50_000;

/// Reads types over one set of variables, which become generic variables in the order of their first mention.
pub(super) struct TypeReader<'s> {
    pub session: &'s mut Session,
    module: ModuleId,
    pub variables: Vec<Symbol>,
    /// Each variable as a type, and its kind.
    meanings: FxHashMap<Symbol, (Type, Type)>,
    /// Whether an unknown name is a new variable.
    pub is_open: bool,
}

impl<'s> TypeReader<'s> {
    pub fn new(session: &'s mut Session, module: ModuleId) -> TypeReader<'s> {
        TypeReader { session, module, variables: Vec::new(), meanings: FxHashMap::default(), is_open: true }
    }

    /// A reader for the right side of a declaration.
    pub fn with_parameters(session: &'s mut Session, module: ModuleId, names: &[Symbol], kinds: &[Type]) -> Self {
        let mut reader = TypeReader { is_open: false, ..TypeReader::new(session, module) };
        for (&name, &kind) in names.iter().zip(kinds) {
            reader.add_variable(name, kind);
        }
        reader
    }

    fn add_variable(&mut self, name: Symbol, kind: Type) -> Type {
        let ty = self.session.types.add(Node::Generic(self.variables.len() as u32));
        self.variables.push(name);
        self.meanings.insert(name, (ty, kind));
        ty
    }

    /// The variables so far, as types.
    pub fn parameters(&self) -> Vec<Type> {
        self.variables.iter().map(|name| self.meanings[name].0).collect()
    }

    /// Reports an error, and gives a type to go on with.
    fn refuse(&mut self, error: Diagnostic) -> Type {
        self.session.report(error);
        self.session.types.variable(0)
    }

    pub fn read(&mut self, ty: &ast::Type, kind: Type) -> Type {
        let result = match &ty.kind {
            TypeKind::Apply(head, arguments) => return self.read_application(head, arguments, kind, ty.span),
            TypeKind::Name(_) | TypeKind::Anonymous => return self.read_application(ty, &[], kind, ty.span),
            TypeKind::Function(parameter, result) => {
                let (parameter, result) = (self.read(parameter, Type::STAR), self.read(result, Type::STAR));
                self.session.types.function(parameter, result)
            }
            TypeKind::List(element) => {
                let element = self.read(element, Type::STAR);
                self.session.types.list(element)
            }
            TypeKind::Tuple(components) => {
                let components: Vec<Type> = components.iter().map(|part| self.read(part, Type::STAR)).collect();
                let tuple = self.session.tuple(components.len());
                self.session.types.apply(self.session[tuple].ty, &components)
            }
        };
        self.expect_kind(ty.span, Type::STAR, kind);
        result
    }

    fn read_application(&mut self, head: &ast::Type, arguments: &[ast::Type], expected: Type, span: Span) -> Type {
        let (head_type, mut kind, synonym) = match self.read_head(head) {
            Ok(meaning) => meaning,
            Err(error) => return self.refuse(error),
        };
        let mut types = Vec::new();
        for argument in arguments {
            let (parameter, result) = self.session.types.as_function(kind).unwrap_or_else(|| {
                let types = &mut self.session.types;
                (types.variable(0), types.variable(0))
            });
            let function = self.session.types.function(parameter, result);
            if self.session.types.unify(kind, function).is_err() {
                let name = self.session.sources.text(head.span);
                let (takes, has) = (count(types.len(), "type argument"), arguments.len());
                return self.refuse(Diagnostic::new(
                    Code::Kind,
                    span,
                    format!("`{name}` takes {takes}, but has {has}"),
                ));
            }
            types.push(self.read(argument, parameter));
            kind = result;
        }
        match synonym {
            Some(id) if self.session[id].parameters.len() > types.len() => {
                let info = &self.session[id];
                let (name, takes) = (info.name, count(info.parameters.len(), "type argument"));
                let message = format!("the type synonym `{name}` takes {takes}, but has {}", types.len());
                self.refuse(
                    Diagnostic::new(Code::Kind, span, message).note("a synonym always needs all of its arguments"),
                )
            }
            _ => {
                self.expect_kind(span, kind, expected);
                match synonym {
                    Some(id) => self.session.apply_synonym(id, &types),
                    None => self.session.types.apply(head_type, &types),
                }
            }
        }
    }

    /// The head as a type, its kind, and the synonym that it is.
    fn read_head(&mut self, head: &ast::Type) -> Result<(Type, Type, Option<TypeId>), Diagnostic> {
        let name = match head.kind {
            TypeKind::Name(name) => name,
            TypeKind::Anonymous if self.is_open => {
                let kind = self.session.types.variable(0);
                return Ok((self.add_variable(Symbol::new("_"), kind), kind, None));
            }
            TypeKind::Anonymous => {
                return Err(Diagnostic::new(Code::Signature, head.span, "`_` cannot stand for a type here"));
            }
            _ => return Ok((self.read(head, Type::STAR), Type::STAR, None)),
        };
        if let Some(&(ty, kind)) = name.unqualified().and_then(|name| self.meanings.get(&name.symbol)) {
            return Ok((ty, kind, None));
        }
        match self.session.lookup_type(self.module, name) {
            Lookup::Found(TypeEntity::Type(id)) => {
                self.session.record_use(name.span, TypeEntity::Type(id));
                if matches!(self.session[id].shape, Shape::Synonym(Synonym::Expanding)) {
                    let error = Diagnostic::new(
                        Code::Cycle,
                        name.span,
                        format!("the type synonym `{name}` is defined by itself"),
                    );
                    return Err(error.help("a type that contains itself needs `data`"));
                }
                let limit = self.session.room.limit(LONGEST_CHAIN_OF_SYNONYMS);
                if self.session.expanding_synonyms == limit {
                    let message = format!("type synonyms are nested more than {limit} deep here");
                    return Err(self.session.room.explain(Diagnostic::new(Code::Limit, name.span, message)));
                }
                self.session.expanding_synonyms += 1;
                self.session.expand_synonym(id);
                self.session.expanding_synonyms -= 1;
                if self.session.is_unusable(self.module, name, Entity::Type(TypeEntity::Type(id))) {
                    return Err(unusable(name));
                }
                let info = &self.session[id];
                Ok((info.ty, info.kind, matches!(info.shape, Shape::Synonym(_)).then_some(id)))
            }
            Lookup::Found(TypeEntity::Class(_)) => {
                let error = Diagnostic::new(Code::Kind, name.span, format!("`{name}` is a class, not a type"));
                Err(error.help(format!("a class stands in a context, as in `{name} a => a`")))
            }
            Lookup::Ambiguous(first, second) => Err(self.session.ambiguous_type(self.module, name, [first, second])),
            Lookup::Missing
                if self.session.may_be_lost(self.module, name)
                    && !name.symbol.as_str().starts_with(char::is_lowercase) =>
            {
                Err(unusable(name))
            }
            Lookup::Missing if self.is_open && name.qualifier == Qualifier::None => {
                let kind = self.session.types.variable(0);
                Ok((self.add_variable(name.symbol, kind), kind, None))
            }
            Lookup::Missing if name.unqualified().is_some() && name.symbol.as_str().starts_with(char::is_lowercase) => {
                let error = Diagnostic::new(
                    Code::UnknownType,
                    name.span,
                    format!("the type variable `{name}` is not in scope"),
                );
                Err(error.help("declare it as a parameter, after the name that is being defined"))
            }
            Lookup::Missing => {
                let error = Diagnostic::new(Code::UnknownType, name.span, format!("the type `{name}` is not in scope"));
                let cause = self.session.cause_of_missing(self.module, name);
                Err(error.advise(self.session.advice_on_type(self.module, name)).caused_by(cause))
            }
        }
    }

    fn expect_kind(&mut self, span: Span, found: Type, expected: Type) {
        if self.session.types.unify(found, expected).is_ok() {
            return;
        }
        let text = self.session.sources.text(span);
        let [has, wants] = [found, expected].map(|kind| self.session.types.uncurry(kind).0.len());
        let message = match has.checked_sub(wants) {
            Some(lacking @ 1..) => format!("`{text}` lacks {}", count(lacking, "type argument")),
            None => format!("a type that takes {} is needed here, but `{text}` is none", count(wants, "argument")),
            Some(_) => format!("`{text}` has the wrong kind"),
        };
        let mut printer = TypePrinter::new(self.session, &[]);
        let label = format!("expected the kind `{}`, found `{}`", printer.show(expected), printer.show(found));
        self.session.report(Diagnostic::new(Code::Kind, span, message).label(label));
    }

    pub fn read_predicate(&mut self, constraint: &ast::Constraint) -> Option<Predicate> {
        let class = self.session.find_class(self.module, constraint.class).ok()?;
        let kinds = self.session[class].kinds.clone();
        if kinds.len() != constraint.arguments.len() {
            let (name, takes, has) = (constraint.class, count(kinds.len(), "type"), constraint.arguments.len());
            self.session.report(Diagnostic::new(
                Code::Kind,
                constraint.span,
                format!("`{name}` takes {takes}, but has {has}"),
            ));
            return None;
        }
        let arguments = constraint.arguments.iter().zip(kinds).map(|(ty, kind)| self.read(ty, kind)).collect();
        Some(Predicate { class, arguments })
    }

    pub fn read_context(&mut self, context: &[ast::Constraint]) -> Vec<Predicate> {
        let is_flexible = self.session[self.module].pragmas.extensions.flexible_contexts;
        let mut predicates = Vec::new();
        for constraint in context {
            let Some(predicate) = self.read_predicate(constraint) else { continue };
            if !is_flexible && predicate.arguments.iter().any(|&ty| self.session.types.head_constructor(ty).is_some()) {
                let error =
                    Diagnostic::new(Code::Extension, constraint.span, "a context can constrain only type variables");
                self.session.report(error.needs_extension("FlexibleContexts"));
            }
            predicates.push(predicate);
        }
        predicates
    }

    /// Reads a signature, whose context begins with the predicates that are given.
    pub fn read_scheme(mut self, signature: &ast::QualifiedType, mut context: Vec<Predicate>) -> Scheme {
        let earlier = self.session.errors.len();
        self.is_open = true;
        let body = self.read(&signature.ty, Type::STAR);
        context.extend(self.read_context(&signature.context));
        let span = signature.context.first().map_or(signature.ty.span, |first| first.span.to(signature.ty.span));
        let scheme = Scheme { variables: self.variables, context, body, span };
        if self.session.errors.len() == earlier && !scheme.context.is_empty() {
            self.session.check_unambiguous(&scheme);
        }
        scheme
    }
}

impl Session {
    pub fn read_signature(&mut self, module: ModuleId, signature: &ast::QualifiedType) -> Result<Scheme, Reported> {
        let earlier = self.errors.len();
        let scheme = TypeReader::new(self, module).read_scheme(signature, Vec::new());
        self.no_errors_since(earlier).map(|()| scheme)
    }

    pub(super) fn find_class(&mut self, module: ModuleId, name: Name) -> Result<ClassId, Reported> {
        let meaning = self.lookup_type(module, name);
        if let Lookup::Found(entity) = meaning {
            self.record_use(name.span, entity);
        }
        let error = match meaning {
            Lookup::Found(entity) if self.is_unusable(module, name, Entity::Type(entity)) => unusable(name),
            Lookup::Missing if self.may_be_lost(module, name) => unusable(name),
            Lookup::Found(TypeEntity::Class(id)) => return Ok(id),
            Lookup::Found(TypeEntity::Type(_)) => {
                Diagnostic::new(Code::Kind, name.span, format!("`{name}` is a type, not a class"))
            }
            Lookup::Ambiguous(first, second) => self.ambiguous_type(module, name, [first, second]),
            Lookup::Missing => {
                Diagnostic::new(Code::UnknownType, name.span, format!("the class `{name}` is not in scope"))
                    .advise(self.advice_on_type(module, name))
                    .caused_by(self.cause_of_missing(module, name))
            }
        };
        Err(self.report_all(vec![error]))
    }

    /// The symbols of the parameters of a declaration, which must differ.
    pub(super) fn distinct_parameters(&mut self, parameters: &[Ident]) -> Vec<Symbol> {
        let mut seen = FxHashSet::default();
        for &Ident { symbol, span } in parameters {
            if symbol != "_" && !seen.insert(symbol) {
                self.report(Diagnostic::new(
                    Code::Duplicate,
                    span,
                    format!("the type variable `{symbol}` is declared twice"),
                ));
            }
        }
        parameters.iter().map(|parameter| parameter.symbol).collect()
    }

    /// The variables of some types, and those that they determine by the functional dependencies of a context.
    pub fn determined_variables(&mut self, types: &[Type], context: &[Predicate]) -> FxHashSet<Type> {
        let mut known: FxHashSet<Type> = self.types.leaves(types).into_iter().collect();
        loop {
            let before = known.len();
            for predicate in context {
                for dependency in self[predicate.class].dependencies.clone().iter() {
                    let [from, to] = [&dependency.from, &dependency.to].map(|side| predicate.at(side));
                    if self.types.leaves(&from).iter().all(|leaf| known.contains(leaf)) {
                        known.extend(self.types.leaves(&to));
                    }
                }
            }
            if known.len() == before {
                return known;
            }
        }
    }

    fn check_unambiguous(&mut self, scheme: &Scheme) {
        let determined = self.determined_variables(&[scheme.body], &scheme.context);
        for predicate in &scheme.context {
            if let Some(&leaf) = self.types.leaves(&predicate.arguments).iter().find(|leaf| !determined.contains(leaf))
            {
                let mut printer = TypePrinter::with_generics(self, &scheme.variables);
                let (variable, predicate) = (printer.show(leaf), printer.predicate(predicate));
                let error = Diagnostic::new(
                    Code::AmbiguousType,
                    scheme.span,
                    format!("the constraint `{predicate}` is ambiguous"),
                );
                return self
                    .report(error.label(format!("the type does not mention `{variable}`, so no use can fix it")));
            }
        }
    }
}

impl Predicate {
    /// The arguments at some positions.
    pub fn at(&self, positions: &[usize]) -> Vec<Type> {
        positions.iter().map(|&position| self.arguments[position]).collect()
    }
}
