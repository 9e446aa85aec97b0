//! What there is to say about a name.

use super::View;
use crate::entities::{Entity, Typing, ValueEntity};
use crate::recording::Referent;
use crate::session::Session;
use crate::syntax::Span;
use crate::tooling::{declaration, declared_type, fixity_declaration, prefix};
use crate::types::{Scheme, TypePrinter};
use crate::{Place, Position};
use std::rc::Rc;

/// A longer declaration is cut short.
const MOST_LINES: usize = 30;

#[derive(Debug)]
pub struct Description {
    /// The signature or the declaration.
    pub code: String,
    /// Paragraphs in the form of a documentation comment.
    pub text: String,
}

impl View<'_> {
    /// The place of the name at a position, and its description.
    pub fn hover(&mut self, position: Position) -> Option<(Place, Description)> {
        let (name, referent) = self.referent_at(position)?;
        let (used_at, mut description) = (self.index().type_at(name), self.describe(referent));
        let scheme = self.analysis.session.scheme_of_referent(referent).filter(|scheme| !scheme.variables.is_empty());
        if let Some((ty, scheme)) = used_at.zip(scheme) {
            let here = TypePrinter::new(self.session(), &[ty]).show(ty);
            if here != TypePrinter::with_generics(self.session(), &scheme.variables).show(scheme.body) {
                description.code += &format!("\n-- here: {here}");
            }
        }
        Some((self.file.place(name), description))
    }

    pub(super) fn describe(&mut self, referent: Referent) -> Description {
        let (comment, behaviour) = (self.comment_on(referent), self.determinism_of(referent));
        let session = &mut self.analysis.session;
        let name = session.name_of_referent(referent);
        let (mut lines, home) = match referent {
            Referent::Global(Entity::Value(entity)) => {
                let signature = format!("{} :: {}", prefix(name), declared_type(session, entity));
                let lines = [signature].into_iter().chain(fixity_declaration(name, session.fixity(entity)));
                (lines.collect(), session.origin_of_value(entity).0)
            }
            Referent::Global(Entity::Type(entity)) => {
                let text = declaration(session, entity).join("\n");
                let lines = text.lines().map(|line| line.strip_prefix("> ").unwrap_or(line).to_owned());
                (lines.collect(), session.origin_of_type(entity).0)
            }
            Referent::Local(_) => {
                let ty = session.type_of_referent(referent).unwrap_or_else(|| "_".into());
                (vec![format!("{} :: {ty}", prefix(name))], self.module)
            }
            Referent::Module(_) => (vec![format!("module {name}")], self.module),
        };
        if lines.len() > MOST_LINES {
            lines.splice(MOST_LINES.., ["  …".into()]);
        }
        let origin = (home != self.module).then(|| format!("From `{}`.", session[home].name));
        let paragraphs = [behaviour, Some(comment), origin].into_iter().flatten().filter(|text| !text.is_empty());
        Description { code: lines.join("\n"), text: Vec::from_iter(paragraphs).join("\n\n") }
    }

    pub(super) fn comment_on(&mut self, referent: Referent) -> String {
        let (session, comments) = (&mut self.analysis.session, &mut self.analysis.comments);
        match referent {
            Referent::Global(Entity::Value(entity)) => comments.of_value(session, entity),
            Referent::Global(Entity::Type(entity)) => comments.of_type(session, entity),
            Referent::Module(module) => comments.of_module(session, session[module].import_places.inside()),
            Referent::Local(_) => String::new(),
        }
    }
}

impl Session {
    /// The type of a value, unless an error has left it unknown.
    pub(super) fn scheme_of_referent(&mut self, referent: Referent) -> Option<Rc<Scheme>> {
        let (variables, body) = match referent {
            Referent::Global(Entity::Value(ValueEntity::Value(id))) => return self.scheme_of(id),
            Referent::Global(Entity::Value(ValueEntity::Constructor(id))) => (
                self[self[id].owner].parameters.clone(),
                self.types.functions(&self[id].fields.clone(), self[id].result),
            ),
            Referent::Local(local) => match &self[local].typing {
                Typing::Polymorphic(scheme) => return Some(scheme.clone()),
                &Typing::Monomorphic(ty) => (Vec::new(), ty),
                _ => return None,
            },
            Referent::Global(Entity::Type(_)) | Referent::Module(_) => return None,
        };
        Some(Rc::new(Scheme { variables, context: Vec::new(), body, span: Span::NONE }))
    }

    pub(super) fn type_of_referent(&mut self, referent: Referent) -> Option<String> {
        let scheme = self.scheme_of_referent(referent)?;
        Some(match scheme.variables.is_empty() && scheme.context.is_empty() {
            true => TypePrinter::new(self, &[scheme.body]).show(scheme.body),
            false => TypePrinter::scheme(self, &scheme),
        })
    }
}
