//! FlatCurry is not checked for types, so a damaged file must still give a message or well-formed Core.

use tadka_front::{Goal, Loader, Options, Source};

const ORIGINALS: [&str; 2] = [
    include_str!("../../../tests/corpus/flat/OlderForm.fcy"),
    include_str!("../../../tests/corpus/flat/PermutationSort.fcy"),
];

struct OnlyTheBaseLibrary;

impl Loader for OnlyTheBaseLibrary {
    fn load(&mut self, _module: &str) -> Result<Option<Source>, String> {
        Ok(None)
    }
}

/// The ranges of the terms in parentheses or brackets.
fn terms(text: &str) -> Vec<std::ops::Range<usize>> {
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for (position, byte) in text.bytes().enumerate() {
        match byte {
            b'(' | b'[' => open.push(position),
            b')' | b']' => found.extend(open.pop().map(|start| start..position + 1)),
            _ => {}
        }
    }
    found
}

/// Puts terms in the place of others that begin alike, so that most results can still be read.
#[test]
fn exchanged_terms_give_a_message_or_well_formed_core() {
    let rounds = std::env::var("TADKA_ROUNDS").map_or(300, |rounds| rounds.parse().unwrap());
    let (mut state, mut accepted) = (0x9e37_79b9_7f4a_7c15_u64, 0);
    let mut below = |limit: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % limit
    };
    for round in 0..rounds {
        let mut text = ORIGINALS[round % ORIGINALS.len()].to_string();
        for _ in 0..=below(3) {
            let terms = terms(&text);
            let target = terms[below(terms.len())].clone();
            let beginning = &text[target.start..target.start + 2];
            let alike: Vec<_> = terms.iter().filter(|term| text[term.start..].starts_with(beginning)).collect();
            let replacement = text[alike[below(alike.len())].clone()].to_string();
            text.replace_range(target, &replacement);
        }
        let file = Source { path: "Damaged.fcy".into(), bytes: text.clone().into() };
        let goal = Goal::Function { file, name: "main".into() };
        match tadka_front::compile(goal, &mut OnlyTheBaseLibrary, &Options::default()) {
            Ok(compiled) => {
                tadka_core::check(&compiled.program).unwrap_or_else(|fault| panic!("{fault} in\n{text}"));
                accepted += 1;
            }
            Err(errors) => assert!(!errors.is_empty(), "{text}"),
        }
    }
    assert!(accepted > rounds / 10, "only {accepted} of {rounds} got past the reader");
}
