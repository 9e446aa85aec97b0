//! The embedded base library.

use crate::Diagnostic;
use crate::syntax::{SourceMap, Symbol, ast, parse_built_in, parse_outline};

/// Each file of `base/`, by its path there.
static FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/base_files.rs"));

type Parsed = Result<ast::Module, Vec<Diagnostic>>;

/// The folder of the modules that other Curry systems do not have built in.
const EXTRAS: &str = "extras/";

/// Rules of the Prelude, in the form that other tools get.
const FOR_TOOLS: &str = "for_tools/Prelude.curry";

/// The folders whose files are parts of modules.
const PARTS: [&str; 3] = ["Prelude/", "externals/", "for_tools/"];

fn module_files() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().copied().filter(|(path, _)| !PARTS.iter().any(|folder| path.starts_with(folder)))
}

fn prelude_parts() -> impl Iterator<Item = (&'static str, &'static str)> {
    FILES.iter().copied().filter(|(path, _)| path.starts_with("Prelude/"))
}

/// The paths of the standard modules, without their endings.
fn standard_paths() -> impl Iterator<Item = &'static str> {
    module_files().map(|(path, _)| path.trim_end_matches(".curry")).filter(|path| !path.starts_with(EXTRAS))
}

fn extra_paths() -> impl Iterator<Item = &'static str> {
    FILES.iter().filter_map(|(path, _)| path.strip_prefix(EXTRAS)?.strip_suffix(".curry"))
}

fn is_path_of(path: &str, name: Symbol) -> bool {
    path.split('/').eq(name.as_str().split('.'))
}

/// The names of all modules that a program may import, with the standard ones first.
pub fn module_names() -> impl Iterator<Item = String> {
    standard_paths().chain(extra_paths()).map(|path| path.replace('/', ".")).filter(|name| !is_internal(name))
}

/// Only the library may import such a module.
pub fn is_internal(name: &str) -> bool {
    name.starts_with("Internal.")
}

pub fn is_standard(name: Symbol) -> bool {
    standard_paths().any(|path| is_path_of(path, name))
}

pub fn has_module(name: Symbol) -> bool {
    is_standard(name) || extra_paths().any(|path| is_path_of(path, name))
}

/// The last line of each of the [`copies`].
const MARK_OF_COPY: &str = "-- Tadka has this module built in, and passes over a file that ends with this line.";

/// The source of each module for other tools to read, with its path. The Prelude is one text.
pub fn copies() -> impl Iterator<Item = (&'static str, String)> {
    module_files().map(|(path, text)| {
        let parts = prelude_parts().filter(|_| path == "Prelude.curry");
        let parts: String = parts.flat_map(|(_, text)| ["\n", text]).collect();
        (path.trim_start_matches(EXTRAS), format!("{text}{parts}\n{MARK_OF_COPY}\n"))
    })
}

/// Which of the [`copies`] holds a file of the library, and how many lines come before it there.
pub fn place_in_copies(path: &str) -> (&str, u32) {
    if !path.starts_with("Prelude/") {
        return (path.trim_start_matches(EXTRAS), 0);
    }
    let before = module_files()
        .filter(|(path, _)| *path == "Prelude.curry")
        .chain(prelude_parts().take_while(|(part, _)| *part != path));
    ("Prelude.curry", before.map(|(_, text)| text.matches('\n').count() as u32 + 1).sum())
}

pub fn is_copy(bytes: &[u8]) -> bool {
    bytes.trim_ascii_end().ends_with(MARK_OF_COPY.as_bytes())
}

fn parse_file(sources: &mut SourceMap, wanted: &str) -> Option<Parsed> {
    FILES.iter().find(|(path, _)| *path == wanted).map(|(path, text)| parse_built_in(sources, path, text))
}

pub fn parse_module(sources: &mut SourceMap, name: &str) -> Option<Parsed> {
    let path = format!("{}.curry", name.replace('.', "/"));
    if is_standard(Symbol::new(name)) {
        parse_file(sources, &path)
    } else {
        parse_file(sources, &format!("{EXTRAS}{path}"))
    }
}

/// The Prelude with all its parts.
pub fn parse_prelude(sources: &mut SourceMap) -> Parsed {
    let mut prelude = parse_module(sources, "Prelude").expect("the base library has a Prelude")?;
    for (path, text) in prelude_parts() {
        prelude.declarations.append(&mut parse_outline(sources, path, text)?);
    }
    Ok(prelude)
}

/// The Prelude as other tools get it.
pub fn parse_prelude_for_tools(sources: &mut SourceMap) -> Parsed {
    let mut prelude = parse_prelude(sources)?;
    let others = parse_file(sources, FOR_TOOLS).expect("the base library has this file")?.declarations;
    replace_rules(&mut prelude.declarations, &others, sources);
    Ok(prelude)
}

/// Puts other rules in place of those of the same function, or of the same method of an instance with the same head.
fn replace_rules(declarations: &mut Vec<ast::Declaration>, others: &[ast::Declaration], sources: &SourceMap) {
    use ast::Declaration::{Deferred, Instance, Rule};
    let defined = |declaration: &ast::Declaration| match declaration {
        Deferred { name, .. } | Rule(ast::Rule { left: ast::LeftSide::Prefix { name, .. }, .. }) => Some(name.symbol),
        _ => None,
    };
    declarations.retain(|own| defined(own).is_none() || others.iter().all(|other| defined(other) != defined(own)));
    for other in others {
        let Instance(other) = other else {
            declarations.push(other.clone());
            continue;
        };
        for own in declarations.iter_mut() {
            if let Instance(own) = own
                && sources.text(own.head.span) == sources.text(other.head.span)
            {
                replace_rules(&mut own.declarations, &other.declarations, sources);
            }
        }
    }
}

/// The module of the library that the definitions of a package's `external` functions call, if the Prelude will not do.
pub fn support_of_externals(module: &str) -> Option<&'static str> {
    match module {
        "CLPFD" => Some("Internal.Model"),
        "CLP.R" | "CLPR" => Some("Internal.Reals"),
        _ => None,
    }
}

/// The definitions of the `external` functions of a package's module.
pub fn parse_externals(sources: &mut SourceMap, module: &str) -> Option<Parsed> {
    let module = match module {
        // The package `allvalues` took these operations over from `searchtree`.
        "Control.Findall" => "Control.AllValues",
        "CLP.R" => "CLPR",
        _ => module,
    };
    parse_file(sources, &format!("externals/{module}.curry"))
}
