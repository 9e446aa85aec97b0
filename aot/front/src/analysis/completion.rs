//! The names that can go on from a cursor. The text there is seldom complete, so this goes by tokens.

use super::{Description, Kind, View};
use crate::entities::ModuleId;
use crate::modules::{Interface, Modules, base};
use crate::recording::Referent;
use crate::syntax::ast::{Ident, Qualifier};
use crate::syntax::{Kind as TokenKind, Span, Symbol};
use crate::{Place, Position};
use rustc_hash::FxHashSet;

const MOST_COMPLETIONS: usize = 500;

const KEYWORDS: &[&str] = &[
    "case", "class", "data", "deriving", "do", "else", "external", "fcase", "free", "if", "import", "in", "infix",
    "infixl", "infixr", "instance", "let", "module", "newtype", "of", "then", "type", "where",
];

#[derive(Debug)]
pub struct Completions {
    /// The text before the cursor that each replaces.
    pub place: Place,
    /// The nearest come first: local names, then the module's own, then those of imports.
    pub items: Vec<Completion>,
    pub is_cut_short: bool,
}

#[derive(Debug)]
pub struct Completion {
    pub name: String,
    pub kind: Kind,
    pub ty: Option<String>,
}

/// Those that start with what has been typed, in any case. The first of a name hides the others.
struct Candidates {
    typed: String,
    offers_operators: bool,
    seen: FxHashSet<String>,
    found: Vec<(String, Kind, Option<Referent>)>,
}

impl Candidates {
    fn add(&mut self, name: &str, kind: Kind, referent: Option<Referent>) {
        let fits = name.get(..self.typed.len()).is_some_and(|start| start.eq_ignore_ascii_case(&self.typed));
        let is_wanted = self.offers_operators || name.starts_with(char::is_alphabetic);
        if fits && is_wanted && self.seen.insert(name.into()) {
            self.found.push((name.into(), kind, referent));
        }
    }

    /// Adds what follows the `qualifier` that has been typed, in each name that starts with it.
    fn add_modules<'n>(&mut self, qualifier: &str, names: impl Iterator<Item = &'n str>) {
        let mut names = Vec::from_iter(names.filter_map(|name| name.strip_prefix(qualifier)));
        names.sort_unstable();
        names.into_iter().for_each(|name| self.add(name, Kind::Module, None));
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '\'')
}

/// The qualifier with its dot, and the part of a name, that a line ends with.
fn split_typed(line: &str) -> (&str, &str) {
    let before = line.trim_end_matches(is_in_word);
    let before = if before.len() < line.len() {
        before
    } else {
        line.trim_end_matches(|last| "!#$%&*+-/:<=>?@\\^|~".contains(last))
    };
    let mut start = before;
    while let Some(module) = start.strip_suffix('.')
        && let rest = module.trim_end_matches(is_in_word)
        && module[rest.len()..].starts_with(char::is_uppercase)
    {
        start = rest;
    }
    (&before[start.len()..], &line[before.len()..])
}

impl View<'_> {
    /// `modules` gives the names of those that have files.
    pub fn completions(&mut self, position: Position, modules: &dyn Fn() -> Vec<String>) -> Completions {
        let (place, mut found) = self.candidates(position, modules);
        let is_cut_short = found.len() > MOST_COMPLETIONS;
        found.truncate(MOST_COMPLETIONS);
        let session = &mut self.analysis.session;
        let completion = |(name, kind, referent): (_, _, Option<_>)| Completion {
            name,
            kind,
            ty: referent.and_then(|it| session.type_of_referent(it)),
        };
        Completions { place, items: found.into_iter().map(completion).collect(), is_cut_short }
    }

    /// The description of one of the completions at a position.
    pub fn describe_completion(&mut self, position: Position, name: &str) -> Option<Description> {
        let (_, _, referent) = self.candidates(position, &Vec::new).1.into_iter().find(|(found, ..)| found == name)?;
        Some(self.describe(referent?))
    }

    fn candidates(
        &mut self,
        position: Position,
        modules: &dyn Fn() -> Vec<String>,
    ) -> (Place, Vec<(String, Kind, Option<Referent>)>) {
        let (file, offset) = (self.file.clone(), self.file.offset(position));
        let line = file.line_before(offset);
        let (qualifier, typed) = split_typed(line);
        let word = Span { start: offset - typed.len() as u32, end: offset };
        let whole = Span { start: word.start - qualifier.len() as u32, ..word };
        let offers_operators = whole.start < offset;
        let mut candidates =
            Candidates { typed: typed.into(), offers_operators, seen: FxHashSet::default(), found: Vec::new() };
        let is_after_composition = !offers_operators && line.ends_with('.');
        let is_blank = |text: &str| text.trim_start_matches('>').trim().is_empty();
        let is_prose =
            !is_blank(line) && is_blank(self.tokenized().text(Span { start: offset - line.len() as u32, end: offset }));
        if !self.tokenized().is_in_code(offset) || is_prose || is_after_composition {
            return (file.place(word), Vec::new());
        }
        let token = self.tokenized().token_at(whole.start);
        let starts_item = file.line_before(whole.start).trim_start_matches("> ").is_empty();
        let item = self.tokenized().item_around(token.saturating_sub(1)).start;
        let before = if starts_item { &[][..] } else { &self.tokenized().tokens[item.min(token)..token] };
        if before.first().is_none_or(|first| first.kind != TokenKind::Import) {
            let is_export = before.first().is_some_and(|first| first.kind == TokenKind::Module);
            let is_type = !starts_item && self.is_in_type(token);
            if qualifier.is_empty() && !is_type && !is_export {
                self.add_locals(whole, &mut candidates);
            }
            self.add_scope(qualifier, !is_type, is_type || is_export, &mut candidates);
            for keyword in KEYWORDS.iter().filter(|_| qualifier.is_empty() && !typed.is_empty()) {
                candidates.add(keyword, Kind::Keyword, None);
            }
        } else if before.iter().any(|token| token.kind == TokenKind::OpenParenthesis) {
            let mut words = before[1..].iter().map(|token| self.tokenized().text(token.span));
            let symbol = Symbol::new(words.find(|&word| word != "qualified").unwrap_or_default());
            if let Some(module) = self.imported(symbol) {
                self.add_names([&*self.session()[module].exports], true, true, &mut candidates);
            }
        } else {
            let names = Vec::from_iter(modules().into_iter().chain(base::module_names()));
            candidates.add_modules(qualifier, names.iter().map(String::as_str));
        }
        (file.place(word), candidates.found)
    }

    /// An import that is not complete has loaded nothing.
    fn imported(&mut self, symbol: Symbol) -> Option<ModuleId> {
        let session = &mut self.analysis.session;
        Modules::new(session, self.loader).ok()?.load(session, Ident { symbol, span: Span::NONE }).ok()
    }

    /// Where no name has been resolved, any word of the declaration that is not known may be a local one.
    fn add_locals(&mut self, typed: Span, candidates: &mut Candidates) {
        if let Some(locals) = self.index().locals_at(typed.start) {
            return locals.for_each(|local| {
                candidates.add(self.session()[local].name.as_str(), Kind::Variable, Some(local.into()))
            });
        }
        let (index, tokenized) = (self.index(), self.tokenized());
        let item = tokenized.item_around(tokenized.token_at(typed.end).saturating_sub(1));
        let scope = &self.session()[self.module].scope;
        let is_global = |name| {
            scope.own.values.contains_key(&name)
                || scope.imports.iter().any(|import| !import.only_qualified && import.names.values.contains_key(&name))
        };
        for token in tokenized.tokens[item]
            .iter()
            .filter(|token| token.kind == TokenKind::Identifier && token.span.start != typed.start)
        {
            let Some(name) = token.symbol().filter(|name| !name.looks_like_constructor()) else { continue };
            match index.at(token.span).map(|occurrence| occurrence.referent) {
                Some(local @ Referent::Local(_)) => candidates.add(name.as_str(), Kind::Variable, Some(local)),
                None if !is_global(name) => candidates.add(name.as_str(), Kind::Variable, None),
                _ => {}
            }
        }
    }

    fn add_scope(&self, qualifier: &str, has_values: bool, has_types: bool, candidates: &mut Candidates) {
        let module = &self.session()[self.module];
        let written = qualifier.strip_suffix('.').map_or(Qualifier::None, |name| Qualifier::Module(Symbol::new(name)));
        if written == Qualifier::None || written == Qualifier::Module(module.name) {
            self.add_names([&*module.scope.own], has_values, has_types, candidates);
        }
        let imports = module.scope.imports.iter();
        let names = imports.clone().filter(|import| import.answers_to(written)).map(|import| &*import.names);
        self.add_names(names, has_values, has_types, candidates);
        candidates.add_modules(qualifier, imports.map(|import| import.qualifier.as_str()));
    }

    fn add_names<'i>(
        &self,
        interfaces: impl IntoIterator<Item = &'i Interface>,
        has_values: bool,
        has_types: bool,
        candidates: &mut Candidates,
    ) {
        let first = candidates.found.len();
        for interface in interfaces {
            let types =
                interface.types.iter().filter(|_| has_types).map(|(name, &entity)| (name, Referent::from(entity)));
            let values = interface.values.iter().filter(|_| has_values).map(|(name, &entity)| (name, entity.into()));
            for (name, referent) in types.chain(values) {
                candidates.add(name.as_str(), self.session().kind_of(referent), Some(referent));
            }
        }
        candidates.found[first..].sort_by(|one, other| one.0.cmp(&other.0));
    }
}
