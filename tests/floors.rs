//! The top-level modules of a crate lie on floors, and each uses only those on lower floors.
//!
//! The checker reads tokens, so it sees a path in a `use`, in an expression and in a macro alike.

mod harness;

use harness::{Scratch, repository};
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// From the lowest to the highest. Modules on one floor may not use each other.
type Floors = &'static [&'static [&'static str]];

/// Each source folder with its floors.
const CRATES: &[(&str, Floors)] = &[
    (
        "aot/core/src",
        &[
            &["ir"],
            &["check", "engine", "graph", "rename", "text"],
            &["outline"],
            &["effects"],
            &["selectors", "workspace"],
            &["fuse", "lets"],
            &["passes", "simplify"],
            &["pipeline"],
        ],
    ),
    ("aot/mil/src", &[&["ir"], &["check"], &["emit", "lower", "passes", "text"]]),
    (
        "vm/src",
        &[
            &["constraints", "host"],
            &["memory"],
            &["logic"],
            &["collector"],
            &["primitives"],
            &["machine"],
            &["interpreter", "native", "observe"],
            &["run"],
        ],
    ),
    (
        "tools/cli",
        &[
            &[
                "artifact_file",
                "cache",
                "carried",
                "escaping",
                "machine_flags",
                "messages",
                "preprocessors",
                "primitives",
                "progress",
                "source_files",
            ],
            &["diagnostics", "execute", "replace"],
            &["executable", "installation", "observing", "package", "startup"],
            &["program_file"],
            &["compiler"],
            &["invocation"],
            &["commands"],
        ],
    ),
];

/// The files that stand above all floors.
const ROOTS: [&str; 3] = ["lib.rs", "main.rs", "runner.rs"];

#[test]
fn each_module_uses_only_lower_floors() {
    for (folder, floors) in CRATES {
        let faults = faults(&repository(folder), floors);
        assert!(faults.is_empty(), "in {folder}:\n{}", faults.join("\n"));
    }
}

#[test]
fn no_command_uses_another() {
    let folder = repository("tools/cli/commands");
    for file in source_files(&folder, Path::new("")).iter().filter(|&file| file != Path::new("mod.rs")) {
        // With this folder taken for the root, a sibling shows as its own name, or by way of `crate` as `commands`.
        for name in names_from_root(&tokens(&folder.join(file)), module_path(file).len()) {
            let is_command = folder.join(&name).is_dir() || folder.join(&name).with_extension("rs").exists();
            assert!(!is_command && name != "commands", "{} uses `{name}`", file.display());
        }
    }
}

#[test]
fn the_checker_finds_each_kind_of_fault() {
    let scratch = Scratch::new();
    scratch.write("lib.rs", "pub use self::high::{Top, Other as Renamed}; pub use std::fmt::Debug; pub struct Own;");
    scratch.write("high.rs", "use crate::{Debug, low::inner, left}; mod tests { use super::*; }");
    scratch.write("low/mod.rs", "use super::{low::inner, high::{self, Top}}; // crate::left\npub(crate) mod inner;");
    scratch.write("low/inner.rs", "use super::Own; fn f() { dbg!(super::super::left::f(), crate::Renamed::new()); }");
    scratch.write("left.rs", "use crate::right::f; use crate::*;");
    scratch.write("right.rs", "pub(super) fn f() {} mod tests { use super::super::Own; }");
    scratch.write("stray.rs", "");
    let expected = [
        "`gone` is on a floor, but does not exist",
        "`stray` is on no floor",
        "left.rs uses `*` of the crate's root, which is above all floors",
        "left.rs uses `right`, which is not below `left`",
        "low/inner.rs uses `high`, which is not below `low`",
        "low/inner.rs uses `left`, which is not below `low`",
        "low/mod.rs uses `high`, which is not below `low`",
        "right.rs uses `Own` of the crate's root, which is above all floors",
    ];
    assert_eq!(faults(&scratch.path(""), &[&["low"], &["left", "right"], &["high", "gone"]]), expected);
}

/// All that breaks the floors in a source folder, sorted.
fn faults(folder: &Path, floors: Floors) -> Vec<String> {
    let floor_of = |module: &str| floors.iter().position(|floor| floor.contains(&module));
    let mut files = source_files(folder, Path::new(""));
    files.retain(|file| !ROOTS.iter().any(|root| file == Path::new(root)));
    let modules: BTreeSet<String> = files.iter().map(|file| module_path(file).remove(0)).collect();
    let imports = root_imports(folder);

    let mut faults = BTreeSet::new();
    for listed in floors.concat().into_iter().filter(|&listed| !modules.contains(listed)) {
        faults.insert(format!("`{listed}` is on a floor, but does not exist"));
    }
    for file in &files {
        let (path, shown) = (module_path(file), file.to_string_lossy().replace('\\', "/"));
        let own = &path[0];
        let Some(own_floor) = floor_of(own) else {
            faults.insert(format!("`{own}` is on no floor"));
            continue;
        };
        for name in names_from_root(&tokens(&folder.join(file)), path.len()) {
            let Some(used) = modules.get(&name).or(imports.get(&name)) else {
                faults.insert(format!("{shown} uses `{name}` of the crate's root, which is above all floors"));
                continue;
            };
            // What is on no floor is another crate, or has been reported.
            if used != own && floor_of(used).is_some_and(|floor| floor >= own_floor) {
                faults.insert(format!("{shown} uses `{used}`, which is not below `{own}`"));
            }
        }
    }
    faults.into_iter().collect()
}

/// The Rust files under `inner`, relative to `folder`.
fn source_files(folder: &Path, inner: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder.join(inner)).unwrap() {
        let path = inner.join(entry.unwrap().file_name());
        if folder.join(&path).is_dir() {
            files.extend(source_files(folder, &path));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    files
}

fn module_path(file: &Path) -> Vec<String> {
    let parts = file.with_extension("");
    parts.iter().filter(|&part| part != "mod").map(|part| part.to_string_lossy().into_owned()).collect()
}

fn tokens(file: &Path) -> Vec<TokenTree> {
    fs::read_to_string(file).unwrap().parse::<TokenStream>().unwrap().into_iter().collect()
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

fn is_mark(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

/// The paths that the tokens begin with: `a::{b, c as d}` gives `[a, b]` and `[a, c, d]`.
fn paths(tokens: &[TokenTree]) -> Vec<Vec<String>> {
    match tokens {
        [TokenTree::Group(group), ..] if group.delimiter() == Delimiter::Brace => {
            let inside = Vec::from_iter(group.stream());
            inside.split(|token| is_mark(token, ',')).flat_map(paths).collect()
        }
        [TokenTree::Ident(name), first, second, rest @ ..] if is_mark(first, ':') && is_mark(second, ':') => {
            paths(rest).into_iter().map(|tail| [vec![name.to_string()], tail].concat()).collect()
        }
        [name, word, alias, ..] if is_word(word, "as") => vec![vec![name.to_string(), alias.to_string()]],
        [last, ..] => vec![vec![last.to_string()]],
        [] => Vec::new(),
    }
}

/// For each name that the root imports, the module or crate that it comes from.
fn root_imports(folder: &Path) -> BTreeMap<String, String> {
    let mut imports = BTreeMap::new();
    for root in ROOTS.map(|root| folder.join(root)).iter().filter(|root| root.exists()) {
        let tokens = tokens(root);
        for start in (0..tokens.len()).filter(|&at| is_word(&tokens[at], "use")) {
            for mut path in paths(&tokens[start + 1..]) {
                path.retain(|part| !["crate", "self", "*"].contains(&part.as_str()));
                if let [source, .., name] = &path[..] {
                    imports.insert(name.clone(), source.clone());
                }
            }
        }
    }
    imports
}

/// The names that code takes from the crate's root, if it lies this many modules deep.
fn names_from_root(tokens: &[TokenTree], depth: usize) -> Vec<String> {
    let mut names = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        if let TokenTree::Group(group) = token {
            let is_module = at >= 2 && is_word(&tokens[at - 2], "mod");
            names.extend(names_from_root(&Vec::from_iter(group.stream()), depth + usize::from(is_module)));
        } else if is_word(token, "crate") || is_word(token, "super") {
            for path in paths(&tokens[at..]) {
                let steps = path.iter().take_while(|&part| part == "crate" || part == "super").count();
                if path[0] == "crate" || steps == depth {
                    names.extend(path.get(steps).cloned());
                }
            }
        }
    }
    names
}
