//! The built-in library is documented.

mod harness;

use harness::{repository, sources_below};
use std::fs;

/// The names that a line of a module declares.
fn declared_names(line: &str) -> Vec<&str> {
    let words = Vec::from_iter(line.split([' ', ',']).filter(|word| !word.is_empty()));
    match words[..] {
        _ if line.starts_with([' ', '-']) => Vec::new(),
        ["external", "data", name, ..] | ["data" | "newtype" | "type" | "class", name, ..] => vec![name],
        _ => words
            .iter()
            .take_while(|&&word| word != "=")
            .position(|&word| word == "::")
            .map_or(Vec::new(), |end| words[..end].to_vec()),
    }
}

/// From `module` to `where`.
fn header(text: &str) -> Option<&str> {
    let start = text.find("\nmodule ")?;
    Some(&text[start..start + text[start..].find(" where")?])
}

#[test]
fn every_exported_name_has_a_comment() {
    let prelude = fs::read_to_string(repository("aot/front/base/Prelude.curry")).unwrap();
    let (mut count, mut missing) = (0, Vec::new());
    for path in sources_below(&repository("aot/front/base")) {
        let text = fs::read_to_string(&path).unwrap();
        if text.contains("module Internal.") || path.starts_with(repository("aot/front/base/externals")) {
            continue;
        }
        // The parts of the Prelude have no header of their own.
        let exports = Vec::from_iter(header(&text).or(header(&prelude)).unwrap().split([' ', ',', '\n']));
        let is_exported =
            |name: &str| exports.iter().any(|it| it.trim_matches(['(', ')']) == name.trim_matches(['(', ')']));
        for (above, line) in text.lines().zip(text.lines().skip(1)) {
            for name in declared_names(line).into_iter().filter(|name| is_exported(name)) {
                count += 1;
                missing.extend((!above.starts_with("---")).then(|| format!("{name} in {}", path.display())));
            }
        }
    }
    assert!(count > 1000 && missing.is_empty(), "{count} names; no comment on {missing:#?}");
}
