//! The documentation comment of an entity.

use crate::entities::{Shape, TypeEntity, ValueEntity, ValueId, ValueRole};
use crate::session::Session;
use crate::syntax::{Comments, Span};
use rustc_hash::FxHashMap;

/// Reads each file once, when it is first asked about.
#[derive(Default)]
pub struct CommentReader {
    by_start_of_file: FxHashMap<u32, Comments>,
}

impl CommentReader {
    fn ask<T: Default>(&mut self, session: &Session, span: Span, question: impl FnOnce(&Comments, Span) -> T) -> T {
        let Some(file) = session.sources.file(span) else { return T::default() };
        question(self.by_start_of_file.entry(file.start()).or_insert_with(|| Comments::of(file)), span)
    }

    /// For the module whose file holds this place.
    pub fn of_module(&mut self, session: &Session, inside: Span) -> String {
        self.ask(session, inside, |comments, _| comments.of_module())
    }

    pub fn of_type(&mut self, session: &Session, entity: TypeEntity) -> String {
        self.ask(session, session.origin_of_type(entity).1, Comments::of_type)
    }

    pub fn of_value(&mut self, session: &mut Session, entity: ValueEntity) -> String {
        match entity {
            ValueEntity::Constructor(id) => {
                let (constructor, owner) = (&session[id], &session[session[id].owner]);
                let Shape::Data(data) = &owner.shape else { return String::new() };
                let own = self.ask(session, data.constructors[constructor.index].span, Comments::of_constructor);
                if !own.is_empty() {
                    return own;
                }
                tagged(&self.ask(session, owner.span, Comments::of_type), "@cons", constructor.name.as_str())
            }
            ValueEntity::Value(id) => {
                let signature = self.signature(session, id);
                let own = self.ask(session, signature, Comments::of_signature);
                match session[id].role {
                    _ if !own.is_empty() => own,
                    ValueRole::Field(owner) => {
                        tagged(&self.of_type(session, TypeEntity::Type(owner)), "@field", session[id].name.as_str())
                    }
                    ValueRole::Method(..) => own,
                    _ => self.ask(session, session[id].span, Comments::of_rule),
                }
            }
        }
    }

    /// Where a reader of a value's source starts: at its signature, if it has one.
    pub fn start_of(&mut self, session: &mut Session, entity: ValueEntity) -> Span {
        let signature = if let ValueEntity::Value(id) = entity { self.signature(session, id) } else { Span::NONE };
        match self.ask(session, signature, Comments::start_of_signature) {
            Span::NONE => session.origin_of_value(entity).1,
            start => start,
        }
    }

    /// A place at or after the `::` of a value's signature, or [`Span::NONE`].
    fn signature(&mut self, session: &mut Session, id: ValueId) -> Span {
        match session[id].role {
            ValueRole::Field(_) | ValueRole::Method(..) => self.ask(session, session[id].span, Comments::colons_after),
            _ => session
                .scheme_of(id)
                .map(|scheme| scheme.span)
                .filter(|&span| span != session[id].span)
                .unwrap_or_default(),
        }
    }
}

/// What the comment of a type says of a member, as in `@cons Leaf - an empty tree`.
fn tagged(comment: &str, tag: &str, name: &str) -> String {
    let mut lines = comment.lines().map(str::trim);
    let Some(first) = lines.find_map(|line| line.strip_prefix(tag)?.trim_start().strip_prefix(name)?.strip_prefix(' '))
    else {
        return String::new();
    };
    let rest = lines.take_while(|line| !line.is_empty() && !line.starts_with('@'));
    Vec::from_iter([first.trim_start_matches([' ', '-'])].into_iter().chain(rest)).join("\n")
}
