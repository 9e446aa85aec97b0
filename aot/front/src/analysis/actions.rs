//! The fixes that are too costly to come with an error, or that mend none.

use super::View;
use crate::entities::{Entity, ValueEntity};
use crate::modules::{exported_names, library_exporters};
use crate::recording::Referent;
use crate::syntax::ast::Qualifier;
use crate::syntax::{SourceMap, parse_with_errors};
use crate::{Fix, Position, Source};
use std::sync::Arc;

impl View<'_> {
    /// Adds the signature of the top-level function that has a rule at a position, if it has none.
    pub fn signature_fix(&mut self, position: Position) -> Option<Fix> {
        let (index, tokenized) = (self.index(), self.tokenized());
        let token = tokenized.token_at(self.file.offset(position) + 1).saturating_sub(1);
        let mut named = tokenized.tokens[tokenized.item_around(token)].iter().filter_map(|token| index.at(token.span));
        let function = named.find_map(|occurrence| match occurrence.referent {
            Referent::Global(Entity::Value(ValueEntity::Value(id))) if occurrence.is_declaration => Some(id),
            _ => None,
        })?;
        Some(self.session().add_signature(function)?.in_file(&self.file))
    }

    /// An import of each module that exports the name at a position: of the library, or of those given with their names.
    pub fn import_fixes(&self, position: Position, modules: &[(String, Arc<Source>)]) -> Vec<Fix> {
        let token = self.name_token_at(self.file.offset(position));
        let Some(name) = token.and_then(|token| self.name_of(&self.tokenized().tokens[token])) else {
            return Vec::new();
        };
        let exports_it = |source: &Source| {
            let parse = || parse_with_errors(&mut SourceMap::default(), source.clone());
            String::from_utf8_lossy(&source.bytes).contains(name.symbol.as_str())
                && parse().is_ok_and(|module| exported_names(&module).contains(&name.symbol))
        };
        let own = modules.iter().filter(|(_, source)| source.path != self.file.path() && exports_it(source));
        let (session, imports) = (self.session(), &self.session()[self.module].scope.imports);
        let is_new = |module: &&str| {
            !imports.iter().any(|import| session[import.module].name == *module && import.answers_to(name.qualifier))
        };
        let import = |module: &str| match name.qualifier {
            Qualifier::Module(qualifier) if qualifier == module => format!("import qualified {module}"),
            Qualifier::Module(qualifier) => format!("import qualified {module} as {qualifier}"),
            _ => format!("import {module}"),
        };
        let exporters = own
            .map(|(module, _)| module.as_str())
            .chain(library_exporters(name.symbol).map(|module| -> &str { module }));
        let repairs = exporters.filter(is_new).filter_map(|module| session.add_import(self.module, &import(module)));
        repairs.map(|repair| repair.in_file(&self.file)).collect()
    }
}
