//! Advice about names that are not in scope.

use super::{Imported, Interface, Namespace, base, foreign};
use crate::declare::defined_name;
use crate::entities::ModuleId;
use crate::session::Session;
use crate::syntax::ast::{self, Declaration, Export, Ident, Members, Name, Qualifier};
use crate::syntax::{SourceMap, Span, Symbol};
use crate::wording::Advice;
use crate::{Code, Diagnostic};
use std::sync::LazyLock;

/// Searching all names for advice is slow, so errors after this many get none.
const MOST_ADVISED_ERRORS: usize = 50;

/// The candidate that is spelt most like the name, if one is close.
pub fn closest(name: Symbol, candidates: impl IntoIterator<Item = Symbol>) -> Option<Symbol> {
    let lowered = name.as_str().to_lowercase();
    let length = lowered.chars().count();
    let tolerance = if length > 100 { 0 } else { (length / 3).min(3) };
    let distance = |candidate: Symbol| {
        let is_comparable = candidate != name && candidate.as_str().len().abs_diff(name.as_str().len()) <= tolerance;
        let distance = is_comparable.then(|| strsim::osa_distance(&lowered, &candidate.as_str().to_lowercase()))?;
        (distance <= tolerance).then_some((distance, candidate))
    };
    candidates.into_iter().filter_map(distance).min().map(|(_, candidate)| candidate)
}

/// The same for plain text.
pub fn closest_name<'n>(name: &str, candidates: impl IntoIterator<Item = &'n str>) -> Option<String> {
    closest(Symbol::new(name), candidates.into_iter().map(Symbol::new)).map(|found| found.as_str().into())
}

impl Diagnostic {
    pub(crate) fn did_you_mean(self, name: Option<Symbol>) -> Diagnostic {
        match name {
            Some(name) => self.help(format!("did you mean `{name}`?")),
            None => self,
        }
    }
}

/// The modules outside the standard library that hold what a Haskell programmer expects to find.
const FAMILIAR_MODULES: [&str; 5] = ["Data.Bits", "Data.Foldable", "Data.List.Extra", "Data.Ord", "Text.Read"];

/// Each module of the base library but the Prelude, with the names that it exports.
static LIBRARY_NAMES: LazyLock<Vec<(String, Vec<Symbol>)>> = LazyLock::new(|| {
    let mut sources = SourceMap::default();
    let modules = base::module_names().filter(|name| name != "Prelude");
    let names = |name: String| {
        let module = base::parse_module(&mut sources, &name)?.ok()?;
        Some((name, exported_names(&module)))
    };
    modules.filter_map(names).collect()
});

fn is_familiar(module: &str) -> bool {
    base::is_standard(Symbol::new(module)) || FAMILIAR_MODULES.contains(&module)
}

/// The modules of the base library that export a name.
pub fn library_exporters(name: Symbol) -> impl Iterator<Item = &'static str> {
    LIBRARY_NAMES.iter().filter(move |(_, names)| names.contains(&name)).map(|(module, _)| module.as_str())
}

/// The best known of them.
pub(super) fn library_exporter(name: Symbol) -> Option<&'static str> {
    library_exporters(name).min_by_key(|module| !is_familiar(module))
}

/// The names of a declaration, with that of its type or class first.
fn declared_names(declaration: &Declaration) -> Vec<Symbol> {
    match declaration {
        Declaration::Signature { names, .. } => names.iter().map(|name| name.symbol).collect(),
        Declaration::Rule(rule) => {
            Vec::from_iter(defined_name(rule, |name| name.symbol == ":").map(|name| name.symbol))
        }
        Declaration::Synonym(synonym) => vec![synonym.name.symbol],
        Declaration::Data(data) => {
            let members = data.constructors.iter().flat_map(|one| one.labels.iter().flatten().chain([&one.name]));
            [&data.name].into_iter().chain(members).map(|name| name.symbol).collect()
        }
        Declaration::Class(class) => {
            [class.name.symbol].into_iter().chain(class.declarations.iter().flat_map(declared_names)).collect()
        }
        _ => Vec::new(),
    }
}

/// As far as the module's own text tells.
pub fn exported_names(module: &ast::Module) -> Vec<Symbol> {
    let declared = || module.declarations.iter().map(declared_names);
    let Some(exports) = &module.exports else { return declared().flatten().collect() };
    let names = |export: &Export| match export {
        Export::Entity(ast::Entity { name, members: Members::All }) => {
            declared().find(|names| names.first() == Some(&name.symbol)).unwrap_or_default()
        }
        Export::Entity(entity) => vec![entity.name.symbol],
        Export::Module(_) => Vec::new(),
    };
    exports.iter().flat_map(names).collect()
}

impl Session {
    /// Advice for a value or constructor that is not in scope, given the local names that are.
    pub fn advice_on_value(
        &self,
        module: ModuleId,
        name: Name,
        locals: impl Iterator<Item = Symbol>,
    ) -> Option<Advice> {
        self.advice(module, name, locals, Namespace::Values)
    }

    /// Advice for a type or class that is not in scope.
    pub fn advice_on_type(&self, module: ModuleId, name: Name) -> Option<Advice> {
        self.advice(module, name, [].into_iter(), Namespace::Types)
    }

    /// The qualifier of a name, if no import has it.
    fn unknown_qualifier(&self, module: ModuleId, name: Name) -> Option<Symbol> {
        let Qualifier::Module(qualifier) = name.qualifier else { return None };
        let is_imported = self[module].scope.imports.iter().any(|import| import.qualifier == qualifier);
        (qualifier != self[module].name && !is_imported).then_some(qualifier)
    }

    /// What the errors about a name that is not in scope have in common with others that the same change would mend.
    pub fn cause_of_missing(&self, module: ModuleId, name: Name) -> String {
        match self.unknown_qualifier(module, name) {
            Some(qualifier) if qualifier.as_str().starts_with(char::is_uppercase) => format!("missing {qualifier}."),
            _ => format!("missing {name}"),
        }
    }

    fn advice(
        &self,
        module: ModuleId,
        name: Name,
        locals: impl Iterator<Item = Symbol>,
        namespace: Namespace,
    ) -> Option<Advice> {
        if self.errors.iter().filter(|error| !error.is_follow_on()).nth(MOST_ADVISED_ERRORS).is_some() {
            self.consulted.borrow_mut().has_withheld = true;
            return None;
        }
        let (scope, symbol) = (&self[module].scope, name.symbol);
        let has = |interface: &Interface| interface.has(namespace, symbol);
        let unknown_qualifier = self.unknown_qualifier(module, name);
        if let Some(qualifier) = unknown_qualifier.filter(|name| name.as_str().starts_with(char::is_lowercase)) {
            return Some(
                format!("`{qualifier}` is taken for a module; to compose functions, write `{qualifier} . {symbol}`")
                    .into(),
            );
        }
        if let Some(qualifier) = unknown_qualifier
            && let Some(source) =
                base::module_names().find(|source| format!(".{source}").ends_with(&format!(".{qualifier}")))
            && scope.imports.iter().all(|import| self[import.module].name != source.as_str())
        {
            let alias = if qualifier == source.as_str() { String::new() } else { format!(" as {qualifier}") };
            let import = format!("import qualified {source}{alias}");
            let text = format!("no module is imported as `{qualifier}`: add `{import}`");
            return Some(Advice::with(text, self.add_import(module, &import)));
        }
        // The newest entry at a prompt finds its own names among those of all entries.
        let is_own = |import: &Imported| import.qualifier == self[module].name && has(&scope.own);
        if let Some(import) = scope.imports.iter().find(|import| has(&import.names) && !is_own(import)) {
            let repair = self.respell(name, Name { qualifier: Qualifier::Module(import.qualifier), ..name });
            return Some(Advice::with(format!("it is imported as `{}.{symbol}`", import.qualifier), repair));
        }
        for import in &scope.imports {
            let source = &self[import.module];
            if has(&source.exports) {
                let text = format!("`{}` exports it, but the import leaves it out", source.name);
                return Some(Advice::with(text, self.extend_import(module, import, name, namespace)));
            } else if has(&source.scope.own) && !source.is_library {
                return Some(format!("`{}` defines `{symbol}`, but does not export it", source.name).into());
            }
        }
        if let Some(qualifier) = unknown_qualifier {
            return Some(format!("no module is imported as `{qualifier}`").into());
        }
        let own = self.exporter_of(namespace, symbol);
        self.consulted.borrow_mut().exporters.push((namespace, symbol, own));
        if let Some(cure) = foreign::cure(namespace, symbol).filter(|_| own.is_none()) {
            return Some(cure.to_owned().into());
        }
        let exporter = own.map(Symbol::as_str).or_else(|| library_exporter(symbol));
        let add_import = |source: &str| {
            let repair =
                self.add_import(module, &format!("import {source}")).filter(|_| name.qualifier == Qualifier::None);
            Advice::with(format!("`{source}` exports it: add `import {source}`"), repair)
        };
        if let Some(source) = exporter.filter(|&source| own.is_some() || is_familiar(source)) {
            return Some(add_import(source));
        }
        let imports = scope.imports.iter().filter(|import| import.answers_to(name.qualifier));
        let imported = imports.flat_map(|import| import.names.names(namespace));
        match closest(symbol, locals.chain(scope.own.names(namespace)).chain(imported)) {
            Some(similar) => {
                let meant = Name { symbol: similar, ..name };
                Some(Advice::with(format!("did you mean `{meant}`?"), self.respell(name, meant)))
            }
            None if name.qualifier == Qualifier::None => exporter.map(add_import),
            None => {
                let import = scope.imports.iter().find(|import| import.answers_to(name.qualifier))?;
                Some(format!("`{}` has no `{symbol}`", self[import.module].name).into())
            }
        }
    }

    /// The first of the program's modules that exports a name.
    pub(super) fn exporter_of(&self, namespace: Namespace, name: Symbol) -> Option<Symbol> {
        let mut modules = self.loaded.modules().iter().map(|&id| &self[id]);
        modules.find(|module| !module.is_library && module.exports.has(namespace, name)).map(|module| module.name)
    }

    /// A note for a type variable that looks as if it was meant to be a type.
    pub fn unknown_type(&self, module: ModuleId, variable: Symbol) -> Option<String> {
        let advice = self
            .meant_type(module, variable, Span::NONE)?
            .map(|advice| format!("; {}", advice.text))
            .unwrap_or_default();
        Some(format!("no type `{variable}` is in scope, so it is a type variable{advice}"))
    }

    /// The error for such a variable of a signature, if it is known what was meant.
    pub fn misspelt_type(&self, module: ModuleId, variable: Symbol, signature: Span) -> Option<Diagnostic> {
        let (text, name) = (self.sources.text(signature), variable.as_str());
        let is_whole = |&(at, _): &(usize, &str)| {
            !text[..at].ends_with(char::is_alphanumeric) && !text[at + name.len()..].starts_with(char::is_alphanumeric)
        };
        let start = signature.start + text.match_indices(name).find(is_whole)?.0 as u32;
        let span = Span { start, end: start + name.len() as u32 };
        let advice = self.meant_type(module, variable, span)??;
        let error = Diagnostic::new(Code::UnknownType, span, format!("the type `{name}` is not in scope"))
            .label("so this is a type variable, which stands for every type");
        Some(error.advise(Some(advice)).caused_by(format!("missing {name}")))
    }

    /// Gives something if a type variable looks like the name of a type: the advice for that, if there is any.
    fn meant_type(&self, module: ModuleId, variable: Symbol, span: Span) -> Option<Option<Advice>> {
        let text = variable.as_str();
        if text.starts_with(char::is_uppercase) {
            let name = Name::from(Ident { symbol: variable, span });
            return Some(self.advice_on_type(module, name).filter(|_| text.len() > 1));
        }
        let capitalized = Symbol::new(&format!("{}{}", text.get(..1)?.to_uppercase(), &text[1..]));
        if ["Int", "Float", "Bool", "Char", "String"].contains(&capitalized.as_str()) {
            return Some(Some(format!("write `{capitalized}`").into()));
        }
        foreign::cure(Namespace::Types, capitalized).map(|cure| Some(cure.to_owned().into()))
    }
}
