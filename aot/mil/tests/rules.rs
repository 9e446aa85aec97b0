//! The rules on MIL, each on its file in `rules/`.

#[path = "../../core/tests/rule_files/mod.rs"]
mod rule_files;

use tadka_core::{Engine, Pass};

const TYPES: &str = "data U = A | B | C | S any | P any any;\n";

/// What every file may use.
const FUNCTIONS: &str = "
function coin
  start (): choose left right
  left (): return A
  right (): return B
function walk
  start (list): cell! <- eval (list)  case cell of P -> more, _ -> end
  more (first, rest): call walk (rest)
  end (): return list
";

#[test]
fn rules_make_the_expected_code() {
    let parse = |text: &str| tadka_mil::parse("rule.mil", text).unwrap_or_else(|error| panic!("{error}, in\n{text}"));
    let common = parse(&format!("{TYPES}entry coin{FUNCTIONS}")).to_string();
    rule_files::check_expected_code(|source, roots, options| {
        // The roots go where no analysis can follow, so nothing is known of their arguments.
        let uses: String = roots.iter().map(|root| format!("{root}_kept! <- prim newRef ({root})\n")).collect();
        let mut module = parse(&format!("{TYPES}{source}{FUNCTIONS}function main start ():\n{uses}return A"));
        let mut engine = Engine::new(options);
        tadka_mil::optimize(&mut module, &mut engine);
        if engine.is_enabled(Pass::Superinstructions) {
            let artifact = tadka_format::Artifact::from_bytes(tadka_mil::emit(&module, false).unwrap()).unwrap();
            let listing = format!("entry main\n\n{}", tadka_format::disassemble(&artifact).trim_end());
            return (rule_files::own_part(&listing, &common), engine.counts());
        }
        (rule_files::own_part(&module.to_string(), &common), engine.counts())
    });
}
