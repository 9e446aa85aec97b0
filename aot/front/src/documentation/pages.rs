//! Which modules and sources have pages, and where a link to a type leads.

use super::{Group, Listing, Target};
use crate::entities::{ModuleId, TypeEntity};
use crate::modules::base;
use crate::session::Session;
use crate::syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

/// Gives out names that differ even where a file system ignores case.
#[derive(Default)]
struct Names {
    taken: FxHashSet<String>,
    /// A file that was reached by two paths is checked twice, and still has one page.
    by_name_and_text: FxHashMap<(String, String), String>,
}

impl Names {
    /// The page, and whether it is new.
    fn page(&mut self, name: &str, text: &str) -> (String, bool) {
        let key = (name.to_owned(), text.to_owned());
        if let Some(page) = self.by_name_and_text.get(&key) {
            return (page.clone(), false);
        }
        let stem = name.replace(|character: char| !character.is_ascii_alphanumeric() && character != '.', "_");
        let (mut page, mut number) = (stem.clone(), 1);
        while !self.taken.insert(page.to_ascii_lowercase()) {
            number += 1;
            page = format!("{stem}-{number}");
        }
        self.by_name_and_text.insert(key, page.clone());
        (page, true)
    }
}

pub struct Page {
    pub module: ModuleId,
    pub name: String,
    pub group: Group,
    /// Some place in the module's file.
    pub inside: Span,
}

#[derive(Default)]
pub struct Pages {
    pub of_modules: Vec<Page>,
    pub by_module: BTreeMap<ModuleId, String>,
    pub listings: Vec<Listing>,
    homes: FxHashMap<TypeEntity, Target>,
    listing_names: Names,
    by_start_of_file: FxHashMap<u32, String>,
}

fn place_inside(session: &Session, module: ModuleId) -> Span {
    let header = session.kept_syntax.as_ref().and_then(|kept| kept.get(&module)?.name).map(|name| name.span);
    let own = &session[module].scope.own;
    let types = own.types.values().map(|&entity| session.origin_of_type(entity).1);
    let places = types.chain(own.values.values().map(|&entity| session.origin_of_value(entity).1));
    header.or_else(|| places.filter(|&span| span != Span::NONE).min()).unwrap_or_default()
}

impl Pages {
    pub fn new(session: &Session, requested: &[ModuleId], hidden: &[String]) -> Pages {
        let group = |module: ModuleId| match session[module].name.as_str() {
            _ if requested.contains(&module) => Some((Group::Requested, module)),
            name if session[module].is_library => (!base::is_internal(name)).then_some((Group::Library, module)),
            name => (!hidden.iter().any(|other| other == name)).then_some((Group::Imported, module)),
        };
        let mut shown = Vec::from_iter((0..session.modules.len() as u32).map(ModuleId).filter_map(group));
        shown.sort_by_key(|&(group, module)| (group, session[module].name.as_str()));
        let mut pages = Pages::default();
        let mut names =
            Names { taken: ["index", "search"].map(String::from).into_iter().collect(), ..Names::default() };
        for &(group, module) in &shown {
            let inside = place_inside(session, module);
            let text = session.sources.file(inside).map_or("", |file| file.text());
            let (name, is_new) = names.page(session[module].name.as_str(), text);
            for (type_name, &entity) in &session[module].exports.types {
                if session.origin_of_type(entity).0 == module || !pages.homes.contains_key(&entity) {
                    pages.homes.insert(entity, Target::Type { page: name.clone(), name: type_name.to_string() });
                }
            }
            pages.by_module.insert(module, name.clone());
            pages.of_modules.extend(is_new.then_some(Page { module, name, group, inside }));
        }
        pages
    }

    /// The entry of a type or a class: in its own module, or else in the first that exports it.
    pub fn home(&self, entity: TypeEntity) -> Option<&Target> {
        self.homes.get(&entity)
    }

    /// The line of a place, whose file has a listing from now on.
    pub fn line(&mut self, session: &Session, (module, span): (ModuleId, Span)) -> Option<Target> {
        let file = session.sources.file(span)?;
        let page = self.by_start_of_file.entry(file.start()).or_insert_with(|| {
            let is_part = module == ModuleId::PRELUDE;
            let name = if is_part {
                file.path().trim_end_matches(".curry").replace('/', ".")
            } else {
                session[module].name.to_string()
            };
            let (page, is_new) = self.listing_names.page(&name, file.text());
            self.listings.extend(is_new.then(|| Listing { name, page: page.clone(), text: file.text().into() }));
            page
        });
        Some(Target::Line { page: page.clone(), line: file.line(span.start) })
    }
}
