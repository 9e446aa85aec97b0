//! The embedded base library.

use crate::Diagnostic;
use crate::syntax::{SourceMap, Symbol, ast, parse_built_in, parse_outline};

/// Each file of `base/`, by its path there.
static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/base_files.rs"));

type Parsed = Result<ast::Module, Vec<Diagnostic>>;

/// The paths of all modules, without their endings.
fn module_paths() -> impl Iterator<Item = &'static str> {
    let modules = FILES.iter().filter(|(path, _)| !path.starts_with("Prelude/") && !path.starts_with("externals/"));
    modules.map(|(path, _)| path.trim_end_matches(".curry"))
}

/// The names of all modules.
pub fn module_names() -> impl Iterator<Item = String> {
    module_paths().map(|path| path.replace('/', "."))
}

pub fn has_module(name: Symbol) -> bool {
    module_paths().any(|path| path.split('/').eq(name.as_str().split('.')))
}

fn parse_file(sources: &mut SourceMap, wanted: &str) -> Option<Parsed> {
    FILES.iter().find(|(path, _)| *path == wanted).map(|(path, text)| parse_built_in(sources, path, text))
}

pub fn parse_module(sources: &mut SourceMap, name: &str) -> Option<Parsed> {
    if name.starts_with("Prelude.") || name.starts_with("externals.") {
        return None;
    }
    parse_file(sources, &format!("{}.curry", name.replace('.', "/")))
}

/// The Prelude with all its parts.
pub fn parse_prelude(sources: &mut SourceMap) -> Parsed {
    let mut prelude = parse_module(sources, "Prelude").expect("the base library has a Prelude")?;
    for (path, text) in FILES.iter().filter(|(path, _)| path.starts_with("Prelude/")) {
        prelude.declarations.append(&mut parse_outline(sources, path, text)?);
    }
    Ok(prelude)
}

/// The definitions of the `external` functions of a package's module.
pub fn parse_externals(sources: &mut SourceMap, module: &str) -> Option<Parsed> {
    // The package `allvalues` took these operations over from `searchtree`.
    let module = if module == "Control.Findall" { "Control.AllValues" } else { module };
    parse_file(sources, &format!("externals/{module}.curry"))
}
