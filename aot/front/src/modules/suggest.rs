//! Advice about names that are not in scope.

use super::{Imported, Interface, Namespace, base};
use crate::Diagnostic;
use crate::entities::ModuleId;
use crate::session::Session;
use crate::syntax::ast::{self, Declaration, Export, Ident, Members, Name, Qualifier};
use crate::syntax::{SourceMap, Symbol};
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

/// Modules of the base library, each with the names that its operations had in older libraries and packages.
const RENAMED_MODULES: &[(&str, &[&str])] = &[
    ("`Control.Search.SetFunctions`", &["Control.SetFunctions"]),
    (
        "`Control.Search.AllValues` and `Control.Search.Unsafe`",
        &["Control.AllValues", "Control.AllSolutions", "Control.Findall", "AllSolutions", "Findall"],
    ),
    ("`Control.Search.SearchTree`", &["Control.SearchTree", "Control.ValueSequence", "ValueSequence"]),
    ("`Control.Search.SearchTree.Generators`", &["Control.SearchTree.Generators", "SearchTreeGenerators"]),
    ("`Curry.Compiler.Distribution`", &["Language.Curry.Distribution"]),
    ("`Debug.Trace`", &["Debug"]),
    ("`Numeric`", &["ReadNumeric", "Read"]),
    ("`System.Environment` and `System.CPUTime`", &["System"]),
    ("`System.IO.Unsafe`", &["Unsafe"]),
    ("`Text.Show`", &["ShowS"]),
];

pub(super) fn missing_module(name: Ident) -> Diagnostic {
    let file = name.symbol.as_str().replace('.', "/");
    let suffix = format!(".{}", name.symbol);
    let library = || base::module_names().map(|name| Symbol::new(&name));
    let similar = library().find(|module| module.as_str().ends_with(&suffix));
    let error = Diagnostic::error(name.span, format!("there is no module `{}`", name.symbol))
        .note(format!("it is not in the base library, and no folder for imports holds `{file}.curry`"));
    match RENAMED_MODULES.iter().find(|(_, former)| former.contains(&name.symbol.as_str())) {
        Some((present, _)) => error.help(format!("this is an older name; the base library now has {present}")),
        None => error.did_you_mean(similar.or_else(|| closest(name.symbol, library()))),
    }
}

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

/// The names of a declaration, with that of its type or class first.
fn declared_names(declaration: &Declaration) -> Vec<Symbol> {
    match declaration {
        Declaration::Signature { names, .. } => names.iter().map(|name| name.symbol).collect(),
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

fn exported_names(module: &ast::Module) -> Vec<Symbol> {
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
    ) -> Option<String> {
        self.advice(module, name, locals, Namespace::Values)
    }

    /// Advice for a type or class that is not in scope.
    pub fn advice_on_type(&self, module: ModuleId, name: Name) -> Option<String> {
        match (name.qualifier, name.symbol.as_str()) {
            (Qualifier::None, "Integer") => Some("write `Int`, which has no bounds".into()),
            (Qualifier::None, "Double") => Some("write `Float`, which has double precision".into()),
            _ => self.advice(module, name, [].into_iter(), Namespace::Types),
        }
    }

    fn advice(
        &self,
        module: ModuleId,
        name: Name,
        locals: impl Iterator<Item = Symbol>,
        namespace: Namespace,
    ) -> Option<String> {
        if self.errors.len() > MOST_ADVISED_ERRORS {
            self.consulted.borrow_mut().has_withheld = true;
            return None;
        }
        let (scope, symbol) = (&self[module].scope, name.symbol);
        let has = |interface: &Interface| interface.has(namespace, symbol);
        let is_known =
            |qualifier| qualifier == self[module].name || scope.imports.iter().any(|one| one.qualifier == qualifier);
        let unknown_qualifier = match name.qualifier {
            Qualifier::Module(qualifier) if !is_known(qualifier) => Some(qualifier),
            _ => None,
        };
        if let Some(qualifier) = unknown_qualifier.filter(|name| name.as_str().starts_with(char::is_lowercase)) {
            return Some(format!(
                "`{qualifier}` is taken for a module; to compose functions, write `{qualifier} . {symbol}`"
            ));
        }
        // The newest entry at a prompt finds its own names among those of all entries.
        let is_own = |import: &Imported| import.qualifier == self[module].name && has(&scope.own);
        if let Some(import) = scope.imports.iter().find(|import| has(&import.names) && !is_own(import)) {
            return Some(format!("it is imported as `{}.{symbol}`", import.qualifier));
        }
        for import in &scope.imports {
            let source = &self[import.module];
            if has(&source.exports) {
                return Some(format!("`{}` exports it, but the import leaves it out", source.name));
            } else if has(&source.scope.own) && !source.is_library {
                return Some(format!("`{}` defines `{symbol}`, but does not export it", source.name));
            }
        }
        if let Some(qualifier) = unknown_qualifier {
            return Some(format!("no module is imported as `{qualifier}`"));
        }
        let own = self.exporter_of(namespace, symbol);
        self.consulted.borrow_mut().exporters.push((namespace, symbol, own));
        let library = || Some(LIBRARY_NAMES.iter().find(|(_, names)| names.contains(&symbol))?.0.as_str());
        let exporter = own.map(Symbol::as_str).or_else(library);
        let add_import = |source: &str| format!("`{source}` exports it: add `import {source}`");
        if let Some(source) = exporter.filter(|&source| own.is_some() || base::is_standard(Symbol::new(source))) {
            return Some(add_import(source));
        }
        let imports = scope.imports.iter().filter(|import| import.answers_to(name.qualifier));
        let imported = imports.flat_map(|import| import.names.names(namespace));
        match closest(symbol, locals.chain(scope.own.names(namespace)).chain(imported)) {
            Some(similar) => Some(format!("did you mean `{}`?", Name { symbol: similar, ..name })),
            None => exporter.map(add_import),
        }
    }

    /// The first of the program's modules that exports a name.
    pub(super) fn exporter_of(&self, namespace: Namespace, name: Symbol) -> Option<Symbol> {
        let mut modules = self.loaded.modules().iter().map(|&id| &self[id]);
        modules.find(|module| !module.is_library && module.exports.has(namespace, name)).map(|module| module.name)
    }

    /// A note for a type variable that looks as if it was meant to be a type.
    pub fn unknown_type(&self, module: ModuleId, variable: Symbol) -> Option<String> {
        if !variable.as_str().starts_with(char::is_uppercase) {
            return None;
        }
        let name = Name::from(Ident { symbol: variable, span: crate::syntax::Span::NONE });
        let advice = self.advice_on_type(module, name).map(|advice| format!("; {advice}")).unwrap_or_default();
        Some(format!("no type `{variable}` is in scope, so it is a type variable{advice}"))
    }
}
