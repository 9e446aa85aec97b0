//! The steps in the check of one module. Each goes on after the errors of those before it; see Note [Gaps].

use super::{Imported, Scope};
use crate::entities::ModuleId;
use crate::fixes::ImportPlaces;
use crate::recording::Referent;
use crate::session::Session;
use crate::syntax::Symbol;
use crate::syntax::ast::{self, Export, Gaps};
use crate::{Code, Diagnostic};

impl Session {
    /// Checks a module whose imports have been loaded. One that could not be is `None`.
    pub(super) fn check_module(
        &mut self,
        name: Symbol,
        mut ast: ast::Module,
        is_library: bool,
        imported: &[Option<ModuleId>],
    ) -> ModuleId {
        let (earlier, has_syntax_errors) = (self.errors.len(), !ast.errors.is_empty());
        self.errors.append(&mut ast.errors);
        self.recording.begin(is_library);
        let (after_syntax, mut gaps) = (self.errors.len(), ast.gaps.take());
        let imports = ast.imports.iter().zip(imported);
        let imports =
            imports.filter_map(|(import, &module)| self.checked_import(import, module, is_library, &mut gaps));
        let scope = Scope::indexed(imports.collect());
        let id = self.add_module(name, is_library, ast.pragmas.clone(), scope);
        (self[id].gaps, self[id].import_places) = (gaps, ImportPlaces::of(&ast));
        if let Some(kept) = &mut self.kept_syntax {
            kept.insert(id, ast.clone());
        }
        let after_imports = self.errors.len();
        if self.declare(id, ast.declarations).is_err() && id == ModuleId::PRELUDE {
            // Nothing can be checked without the types that the language itself refers to.
            self[id].is_faulty = true;
            return id;
        }
        self[id].exports = self.exports(id, ast.exports.as_deref());
        self[id].is_faulty = self.errors.len() > earlier || self[id].gaps.is_some();
        self.check_definitions(id);
        self.recording.finish(id);
        self[id].is_faulty |= self.errors.len() > earlier;
        if self[id].is_faulty {
            let exports_modules = ast.exports.iter().flatten().any(|export| matches!(export, Export::Module(_)));
            let is_about_names = |error: &Diagnostic| !error.code().is_some_and(Code::is_about_types);
            self[id].may_lack_exports =
                self.errors[earlier..].iter().any(is_about_names) || (exports_modules && self[id].gaps.is_some());
            self.excuse_skipped_text(id, after_syntax);
            self.blame_lookalikes(ast.lookalikes, after_imports, has_syntax_errors);
        }
        id
    }

    fn checked_import(
        &mut self,
        import: &ast::Import,
        module: Option<ModuleId>,
        by_library: bool,
        gaps: &mut Option<Box<Gaps>>,
    ) -> Option<Imported> {
        if module.is_some_and(|module| self[module].flat.is_some()) {
            let message = format!("only FlatCurry can import `{}`, which has no source", import.module.symbol);
            self.report(Diagnostic::new(Code::Import, import.module.span, message));
        }
        let Some(module) = module.filter(|&module| self[module].flat.is_none()) else {
            gaps.get_or_insert_default().add_import(import);
            return None;
        };
        let earlier = self.errors.len();
        self.record_use(import.module.span, Referent::Module(module));
        let imported = self.import(import, module, by_library);
        let source = &self[module];
        if source.is_faulty || self.errors.len() > earlier {
            let gaps = gaps.get_or_insert_default();
            gaps.instances.extend(source.gaps.iter().flat_map(|theirs| &theirs.instances));
            if source.may_lack_exports || self.errors.len() > earlier {
                gaps.add_import(import);
            }
            if self.errors.len() > earlier {
                gaps.names.extend(source.exports.values.keys().chain(source.exports.types.keys()));
            }
            let may_follow = source.may_lack_exports;
            self.excuse_since(earlier, |_| may_follow);
        }
        Some(imported)
    }

    fn excuse_since(&mut self, earlier: usize, may_follow: impl Fn(&Diagnostic) -> bool) {
        for error in self.errors.split_off(earlier) {
            let may_follow = may_follow(&error);
            self.report(error.follow_on_if(may_follow));
        }
    }

    fn excuse_skipped_text(&mut self, module: ModuleId, earlier: usize) {
        if let Some(gaps) = self[module].gaps.take() {
            self.excuse_since(earlier, |error| error.spans().any(|span| gaps.covers(span)));
            self[module].gaps = Some(gaps);
        }
    }

    /// See Note [Lookalikes].
    fn blame_lookalikes(&mut self, lookalikes: Vec<Diagnostic>, earlier: usize, has_syntax_errors: bool) {
        if !lookalikes.is_empty() && !self.errors[earlier..].iter().all(Diagnostic::is_follow_on) {
            self.excuse_since(earlier, |_| true);
            self.errors.extend(lookalikes.into_iter().filter(|_| !has_syntax_errors));
        }
    }
}
