//! The recorded facts of one module, by their places.

use crate::entities::Entity;
use crate::recording::{Fact, Referent};
use crate::session::Session;
use crate::syntax::{SourceFile, Span};
use crate::tree::LocalId;
use crate::types::Type;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub struct Occurrence {
    /// Without a qualifier, and without the ending of a default rule.
    pub name: Span,
    /// With those, and with parentheses or backquotes.
    pub whole: Span,
    pub referent: Referent,
    pub is_declaration: bool,
}

#[derive(Default)]
pub struct Index {
    /// In the order of the text. A name in an import's `hiding` list may have two.
    pub occurrences: Vec<Occurrence>,
    types: FxHashMap<Span, Type>,
    scopes: FxHashMap<u32, Option<LocalId>>,
    outer: FxHashMap<LocalId, LocalId>,
}

impl Index {
    pub fn new(session: &Session, file: &SourceFile, facts: Vec<Fact>) -> Index {
        let (mut index, mut repeated) = (Index::default(), FxHashMap::default());
        for fact in facts {
            match fact {
                // A signature of the library is read when it is first needed, in the middle of another module.
                Fact::Use(whole, _) | Fact::Declaration(whole, _) if !file.span().touches(whole.start) => {}
                Fact::Use(whole, referent) | Fact::Declaration(whole, referent) => {
                    let is_declaration = matches!(fact, Fact::Declaration(..));
                    let name = written_name(session, whole, referent);
                    index.occurrences.extend(name.map(|name| Occurrence { name, whole, referent, is_declaration }));
                }
                Fact::Type(span, ty) => _ = index.types.insert(span, ty),
                Fact::Scope(span, newest) => _ = index.scopes.insert(span.start, newest),
                Fact::Outer(local, outer) => index.outer.extend(outer.map(|outer| (local, outer))),
                Fact::Repeats(local, first) => _ = repeated.insert(local, first),
            }
        }
        for occurrence in &mut index.occurrences {
            if let Referent::Local(local) = &mut occurrence.referent {
                *local = *repeated.get(local).unwrap_or(local);
            }
        }
        // A definition that is resolved again gets new locals, and the last ones have the types.
        index.occurrences.reverse();
        index.occurrences.sort_by_key(|occurrence| occurrence.name);
        index.occurrences.dedup_by_key(|one| (one.name, matches!(one.referent, Referent::Global(Entity::Type(_)))));
        index
    }

    /// The one in a token.
    pub fn at(&self, token: Span) -> Option<Occurrence> {
        let first = self.occurrences.partition_point(|occurrence| occurrence.name.start < token.start);
        self.occurrences.get(first).copied().filter(|occurrence| occurrence.name.end <= token.end)
    }

    /// The type of one use of a name.
    pub fn type_at(&self, name: Span) -> Option<Type> {
        self.types.get(&self.at(name)?.whole).copied()
    }

    /// The locals that are in scope at a name in an expression, the newest first.
    pub fn locals_at(&self, start: u32) -> Option<impl Iterator<Item = LocalId>> {
        Some(std::iter::successors(*self.scopes.get(&start)?, |local| self.outer.get(local).copied()))
    }
}

/// Where the name of a referent lies in a span. Generated code has the spans of text that does not hold its names.
fn written_name(session: &Session, whole: Span, referent: Referent) -> Option<Span> {
    let (text, name) = (session.sources.text(whole), session.name_of_referent(referent).as_str());
    let is_around = |character: char| character.is_whitespace() || matches!(character, '(' | ')' | '`');
    let inside = text.trim_end_matches(is_around);
    let inside = if inside.ends_with(name) { inside } else { inside.strip_suffix("'default")? };
    let qualifier = inside.strip_suffix(name)?.trim_start_matches(is_around);
    let end = whole.start + inside.len() as u32;
    let is_name = qualifier.is_empty() || (qualifier.ends_with('.') && !qualifier.contains(is_around));
    is_name.then_some(Span { start: end - name.len() as u32, end })
}
