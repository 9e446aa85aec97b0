//! The rules on Core, each on its file in `rules/`.

mod rule_files;

use tadka_core::{Program, check, optimize};

/// What every file may use.
const COMMON: &str = "
data U = A | B | C | S any | P any any;
data Pair = Pair any any;
coin() = choice A or B
walk(list) = fcase list of { A -> A; P(_, rest) -> walk(rest) }
";

#[test]
fn rules_make_the_expected_code() {
    let common = format!("{COMMON}main() = A").parse::<Program>().expect("it parses").to_string();
    rule_files::check_expected_code(|source, roots, options| {
        let (fields, roots) = (" any".repeat(roots.len()), roots.join(", "));
        let text = format!("{COMMON}data Roots = Roots{fields};\n{source}\nmain() = Roots({roots})");
        let mut program = text.parse().unwrap_or_else(|error| panic!("{error}, in\n{text}"));
        check(&program).unwrap_or_else(|error| panic!("{error}, in\n{text}"));
        let counts = optimize(&mut program, options).counts();
        (rule_files::own_part(&program.to_string(), &common), counts)
    });
}
