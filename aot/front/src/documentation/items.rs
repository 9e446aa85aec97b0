//! The entries for what each module exports.

use super::pages::{Page, Pages};
use super::{Code, CommentReader, Item, Kind, Module, Reference, Target};
use crate::entities::{InstanceId, ModuleId, Shape, Synonym, TypeEntity, Typing, ValueEntity, ValueRole};
use crate::session::Session;
use crate::syntax::{Span, Symbol};
use crate::tooling::{fixity_declaration, prefix};
use crate::types::{Scheme, TypePrinter};
use rustc_hash::{FxHashMap, FxHashSet};

/// A declaration, and the names of types and classes in it, from left to right.
type Printed = (String, Vec<(String, TypeEntity)>);

struct Describer<'s> {
    session: &'s mut Session,
    pages: Pages,
    comments: CommentReader,
    instances: FxHashMap<TypeEntity, Vec<Code>>,
}

pub fn describe(session: &mut Session, mut pages: Pages) -> Reference {
    let of_modules = std::mem::take(&mut pages.of_modules);
    let mut describer =
        Describer { session, pages, comments: CommentReader::default(), instances: FxHashMap::default() };
    describer.gather_instances();
    let mut modules = Vec::from_iter(of_modules.into_iter().map(|page| describer.module(page)));
    modules.sort_by(|one, other| one.name.cmp(&other.name));
    Reference { modules, listings: describer.pages.listings }
}

fn print(session: &Session, generics: &[Symbol], write: impl FnOnce(&mut TypePrinter<'_>) -> String) -> Printed {
    let mut printer = TypePrinter::for_documentation(session, generics);
    (write(&mut printer), printer.into_mentions())
}

fn words(names: impl IntoIterator<Item = Symbol>) -> String {
    Vec::from_iter(names.into_iter().map(Symbol::as_str)).join(" ")
}

impl Describer<'_> {
    fn linked(&mut self, (text, mentions): Printed) -> Code {
        let mut mentions = mentions.into_iter().filter(|(name, _)| !name.starts_with(['(', '['])).peekable();
        let mut code = Code::new();
        let is_separator = |character| " ()[],…".contains(character);
        for piece in text.split_inclusive(is_separator) {
            let word = piece.trim_end_matches(is_separator);
            let mut rest = piece;
            if let Some((name, entity)) = mentions.next_if(|(name, _)| name == word) {
                let home = self.pages.home(entity).cloned();
                code.push((name, home.or_else(|| self.pages.line(self.session, self.session.origin_of_type(entity)))));
                rest = &piece[word.len()..];
            }
            match code.last_mut() {
                Some((plain, None)) => plain.push_str(rest),
                _ => code.push((rest.into(), None)),
            }
        }
        code
    }

    /// Files each instance under its class and its types, unless one of those is private.
    fn gather_instances(&mut self) {
        let all = self.session.classes.iter().flat_map(|class| class.instances.values().flatten().copied());
        let mut all: Vec<InstanceId> = all.collect();
        all.sort_unstable();
        let mut seen = FxHashSet::default();
        for id in all {
            let (session, instance) = (&*self.session, &self.session[id]);
            let types = instance.head.arguments.iter().filter_map(|&ty| session.types.head_constructor(ty));
            let types = types.filter(|&id| session[id].span != Span::NONE).map(TypeEntity::Type);
            let owners = Vec::from_iter(types.chain([TypeEntity::Class(instance.head.class)]));
            if owners.iter().any(|&owner| self.pages.home(owner).is_none()) {
                continue;
            }
            let printed = print(session, &instance.variables, |printer| {
                format!("instance {}{}", printer.context(&instance.context), printer.predicate(&instance.head))
            });
            let code = self.linked(printed);
            for owner in owners.into_iter().filter(|&owner| seen.insert((owner, code.clone()))) {
                self.instances.entry(owner).or_default().push(code.clone());
            }
        }
    }

    /// The module's own items come first, in the order of their declarations.
    fn module(&mut self, Page { module, name: page, group, inside }: Page) -> Module {
        let exports = self.session[module].exports.clone();
        let mut loose: FxHashSet<ValueEntity> = exports.values.values().copied().collect();
        let mut items = Vec::new();
        let mut types = Vec::from_iter(exports.types.iter().map(|(&name, &entity)| (name, entity)));
        types.sort_by_key(|&(_, entity)| self.session.origin_of_type(entity));
        for (name, entity) in types {
            let mut members = self.session.members(entity);
            members.retain(|(_, member)| loose.remove(member));
            let members = members.into_iter().map(|(name, member)| self.value(name, member, None)).collect();
            items.push((self.session.origin_of_type(entity), self.type_or_class(name, entity, module, members)));
        }
        let mut values = Vec::from_iter(exports.values.iter().filter(|(_, entity)| loose.contains(entity)));
        values.sort_by_key(|&(name, &entity)| (self.session.origin_of_value(entity), name.as_str()));
        for (&name, &entity) in values {
            items.push((self.session.origin_of_value(entity), self.value(name, entity, Some(module))));
        }
        items.sort_by_key(|&(origin, _)| (origin.0 != module, origin));
        let source = self.pages.line(self.session, (module, inside));
        Module {
            name: self.session[module].name.to_string(),
            page,
            group,
            comment: self.comments.of_module(self.session, inside),
            source: source.map(|target| match target {
                Target::Line { page, .. } => Target::Line { page, line: 1 },
                other => other,
            }),
            items: items.into_iter().map(|(_, item)| item).collect(),
        }
    }

    fn origin(&self, declaring: ModuleId, exporting: ModuleId) -> Option<(String, String)> {
        let page = self.pages.by_module.get(&declaring).filter(|_| declaring != exporting)?;
        Some((self.session[declaring].name.to_string(), page.clone()))
    }

    fn type_or_class(&mut self, name: Symbol, entity: TypeEntity, module: ModuleId, members: Vec<Item>) -> Item {
        let (kind, printed) = match entity {
            TypeEntity::Type(id) => {
                if matches!(self.session[id].shape, Shape::Synonym(Synonym::Written(_))) {
                    self.session.expand_synonym(id);
                }
                let info = &self.session[id];
                let head = words([name].into_iter().chain(info.parameters.iter().copied()));
                let printed = print(self.session, &info.parameters, |printer| match info.shape {
                    Shape::Synonym(Synonym::Expanded { body, .. }) => format!("type {head} = {}", printer.show(body)),
                    _ if info.is_newtype() && !members.is_empty() => format!("newtype {head}"),
                    _ => format!("data {head}"),
                });
                (Kind::Type, printed)
            }
            TypeEntity::Class(id) => {
                let class = &self.session[id];
                let side = |positions: &[usize]| words(positions.iter().map(|&position| class.parameters[position]));
                let dependencies =
                    class.dependencies.iter().map(|one| format!("{} -> {}", side(&one.from), side(&one.to)));
                let dependencies = Vec::from_iter(dependencies).join(", ");
                let bar = if dependencies.is_empty() { "" } else { " | " };
                let head = words([name].into_iter().chain(class.parameters.iter().copied()));
                let printed = print(self.session, &class.parameters, |printer| {
                    format!("class {}{head}{bar}{dependencies}", printer.context(&class.superclasses))
                });
                (Kind::Class, printed)
            }
        };
        let origin = self.session.origin_of_type(entity);
        Item {
            name: name.to_string(),
            kind,
            declaration: self.linked(printed),
            fixity: None,
            comment: self.comments.of_type(self.session, entity),
            source: self.pages.line(self.session, origin),
            origin: self.origin(origin.0, module),
            members,
            instances: self.instances.get(&entity).cloned().unwrap_or_default(),
        }
    }

    /// With no module, it stands under its type or its class.
    fn value(&mut self, name: Symbol, entity: ValueEntity, module: Option<ModuleId>) -> Item {
        let session = &mut *self.session;
        let (kind, scheme) = match entity {
            ValueEntity::Constructor(id) => {
                let body = session.types.functions(&session[id].fields.clone(), session[id].result);
                let variables = session[session[id].owner].parameters.clone();
                (Kind::Constructor, Some(Scheme { variables, context: Vec::new(), body, span: Span::NONE }.into()))
            }
            ValueEntity::Value(id) => match session[id].role {
                ValueRole::Field(_) => (Kind::Field, session.scheme_of(id)),
                ValueRole::Method(..) => (Kind::Method, session.scheme_of(id)),
                _ => (Kind::Function, session.scheme_of(id)),
            },
        };
        let implied = usize::from(kind == Kind::Method && module.is_none());
        let (ty, mentions) = match (scheme, entity) {
            (Some(scheme), _) => print(session, &scheme.variables, |printer| {
                printer.context(&scheme.context[implied..]) + &printer.show(scheme.body)
            }),
            (None, ValueEntity::Value(id)) if let Typing::Monomorphic(ty) = session.typing_of(id) => {
                print(session, &[], |printer| printer.show(ty))
            }
            (None, _) => ("_".into(), Vec::new()),
        };
        let (declaring, start) = (session.origin_of_value(entity).0, self.comments.start_of(session, entity));
        Item {
            name: name.to_string(),
            kind,
            declaration: [vec![(prefix(name), None), (" :: ".into(), None)], self.linked((ty, mentions))].concat(),
            fixity: fixity_declaration(name, self.session.fixity(entity)),
            comment: self.comments.of_value(self.session, entity),
            source: self.pages.line(self.session, (declaring, start)),
            origin: module.and_then(|module| self.origin(declaring, module)),
            members: Vec::new(),
            instances: Vec::new(),
        }
    }
}
