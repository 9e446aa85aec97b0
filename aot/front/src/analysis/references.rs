//! Where a name is defined and used, and the changes that rename it in one file.

use super::index::Occurrence;
use super::realignment::realign;
use super::{Kind, View};
use crate::entities::{Entity, ValueEntity};
use crate::modules::base;
use crate::recording::Referent;
use crate::syntax::{self, Kind as TokenKind, SourceMap, Span, Symbol, Tokenized};
use crate::tooling::{companion, contract_stem};
use crate::{Edit, Place, Position, Source};

/// Something that has a name. It is the same in each check of the same text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subject {
    pub name: String,
    pub kind: Kind,
    /// For the library, a place in one of the [`crate::library_copies`].
    pub definition: Place,
    pub is_library: bool,
}

#[derive(Clone, Debug)]
pub struct Mention {
    pub place: Place,
    pub is_declaration: bool,
}

/// Subjects, each with its new name.
#[derive(Debug)]
pub struct Renaming(pub Vec<(Subject, String)>);

impl View<'_> {
    fn subject(&self, referent: Referent) -> Option<Subject> {
        let session = self.session();
        let (module, span) = match referent {
            Referent::Global(Entity::Value(entity)) => session.origin_of_value(entity),
            Referent::Global(Entity::Type(entity)) => session.origin_of_type(entity),
            Referent::Local(local) => (self.module, session[local].span),
            Referent::Module(module) => {
                (module, Span::at(session.sources.file(session[module].import_places.inside())?.start()))
            }
        };
        let (mut definition, is_library) = (session.sources.file(span)?.place(span), session[module].is_library);
        if is_library {
            let (path, lines) = base::place_in_copies(&definition.path);
            let [start, end] = [definition.start, definition.end].map(|at| Position { line: at.line + lines, ..at });
            definition = Place { path: path.into(), start, end };
        }
        let name = session.name_of_referent(referent).to_string();
        Some(Subject { name, kind: session.kind_of(referent), definition, is_library })
    }

    /// The place of the name at a position, and what it stands for.
    pub fn subject_at(&mut self, position: Position) -> Option<(Place, Subject)> {
        let (name, referent) = self.referent_at(position)?;
        Some((self.file.place(name), self.subject(referent)?))
    }

    fn occurrences_of(&mut self, subject: &Subject) -> Vec<Occurrence> {
        let index = self.index();
        let named =
            index.occurrences.iter().filter(|one| self.session().name_of_referent(one.referent) == &*subject.name);
        named.filter(|one| self.subject(one.referent).as_ref() == Some(subject)).copied().collect()
    }

    pub fn mentions_of(&mut self, subject: &Subject) -> Vec<Mention> {
        let found = self.occurrences_of(subject).into_iter();
        found.map(|one| Mention { place: self.file.place(one.name), is_declaration: one.is_declaration }).collect()
    }

    /// Where each name in the file is defined, and whether it is declared there, in the order of the text.
    pub fn meanings(&mut self) -> Vec<(Option<Place>, bool)> {
        let meaning =
            |one: &Occurrence, view: &Self| (view.subject(one.referent).map(|it| it.definition), one.is_declaration);
        self.index().occurrences.iter().map(|one| meaning(one, self)).collect()
    }

    /// What it takes to give a new name to what stands at a position. A function's contracts are renamed with it.
    pub fn renaming(&mut self, position: Position, new: &str) -> Result<Renaming, String> {
        let found = self.referent_at(position).and_then(|(_, referent)| Some((referent, self.subject(referent)?)));
        let (referent, subject) = found.ok_or("there is no name here that can be renamed")?;
        let new = new_name(&subject, new)?;
        let mut renaming = Renaming(vec![(subject, new.to_string())]);
        if let Referent::Global(Entity::Value(ValueEntity::Value(id))) = referent {
            for suffix in ["pre", "post", "post'observe", "spec"] {
                let contract =
                    companion(self.session(), self.module, id, suffix).and_then(|id| self.subject(id.into()));
                renaming.0.extend(contract.map(|contract| (contract, format!("{}'{suffix}", contract_stem(new)))));
            }
        }
        Ok(renaming)
    }

    /// The edits to this file, and its text after them.
    pub fn renamed(&mut self, renaming: &Renaming) -> Result<(Vec<Edit>, String), String> {
        let mut changes = Vec::new();
        for (subject, new) in &renaming.0 {
            let occurrences = self.occurrences_of(subject);
            if let Some(unread) = self.unread_name(subject, &occurrences) {
                let line = self.file.line(unread.start);
                return Err(format!("an error hides what `{}` means at {}:{line}", subject.name, self.file.path()));
            }
            changes.extend(occurrences.iter().map(|occurrence| self.respelt(occurrence, new)));
        }
        changes.sort();
        changes.extend(realign(self.tokenized(), &changes));
        changes.sort();
        let (mut text, mut copied) = (String::new(), 0);
        for (span, new) in &changes {
            text += &self.file.text()[copied..self.file.position(span.start)];
            text += new;
            copied = self.file.position(span.end);
        }
        text += &self.file.text()[copied..];
        Ok((changes.into_iter().map(|(span, text)| Edit { place: self.file.place(span), text }).collect(), text))
    }

    /// A token that could stand for the subject, and that an error has kept from being resolved.
    fn unread_name(&mut self, subject: &Subject, occurrences: &[Occurrence]) -> Option<Span> {
        let module = &self.session()[self.module];
        let may_lack_import = module.gaps.as_ref().is_some_and(|gaps| gaps.has_any_name);
        if !module.is_faulty || !(may_lack_import || self.session().loaded.has_file(&subject.definition.path)) {
            return None;
        }
        let (index, tokenized) = (self.index(), self.tokenized());
        let mut range = match occurrences.first().filter(|_| subject.kind == Kind::Variable) {
            Some(first) => tokenized.item_around(tokenized.token_at(first.name.start)),
            None => 0..tokenized.tokens.len(),
        };
        let is_type = matches!(subject.kind, Kind::Type | Kind::Class);
        let is_unread = |&at: &usize| {
            let token = &tokenized.tokens[at];
            let names_module = at > 0 && matches!(tokenized.tokens[at - 1].kind, TokenKind::Module | TokenKind::Import);
            token.symbol().is_some_and(|symbol| symbol == &*subject.name)
                && index.at(token.span).is_none()
                && !names_module
                && (is_type || subject.kind == Kind::Constructor || !self.is_in_type(at))
        };
        range.find(is_unread).map(|at| tokenized.tokens[at].span)
    }

    /// An operator that becomes a word, or the other way round, gains or loses parentheses or backquotes.
    fn respelt(&self, occurrence: &Occurrence, new: &str) -> (Span, String) {
        let [name, whole] = [occurrence.name, occurrence.whole].map(|span| self.session().sources.text(span));
        let is_operator = Symbol::new(new).is_operator();
        if Symbol::new(name).is_operator() == is_operator {
            return (occurrence.name, new.into());
        }
        let qualifier = whole[..(occurrence.name.start - occurrence.whole.start) as usize]
            .trim_start_matches(['(', '`'])
            .trim_start();
        let text = match (is_operator, whole.starts_with(['(', '`'])) {
            (_, true) => format!("{qualifier}{new}"),
            (true, false) => format!("({qualifier}{new})"),
            (false, false) => format!("`{qualifier}{new}`"),
        };
        (occurrence.whole, text)
    }
}

/// The name that a text holds, if it suits the subject. An operator may be in parentheses.
fn new_name(subject: &Subject, text: &str) -> Result<Symbol, String> {
    let text = text.trim();
    let text = text.strip_prefix('(').and_then(|inside| inside.strip_suffix(')')).unwrap_or(text);
    let file = syntax::add_text(&mut SourceMap::default(), Source { path: String::new(), bytes: text.into() }).ok();
    let first = file.map(|file| Tokenized::of(&file).tokens[0]);
    let first = first.filter(|token| matches!(token.kind, TokenKind::Identifier | TokenKind::Operator));
    let name = first
        .and_then(|token| token.symbol())
        .filter(|&name| name == text)
        .ok_or_else(|| format!("`{text}` is not a name"))?;
    let is_capitalized = name.looks_like_constructor() && !name.is_operator();
    match subject.kind {
        Kind::Type | Kind::Class if !is_capitalized => Err("a type or a class starts with a capital letter".into()),
        Kind::Constructor if !is_capitalized && !name.is_operator() => {
            Err("a constructor starts with a capital letter".into())
        }
        Kind::Type | Kind::Class | Kind::Constructor => Ok(name),
        _ if is_capitalized => Err("a function or a variable starts with a small letter".into()),
        _ => Ok(name),
    }
}
