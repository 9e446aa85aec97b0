//! Each text on the way to a program gets replies.

use crate::client::{Client, end_of};
use crate::harness::{Scratch, repository, sources_below};
use serde_json::json;
use std::hash::{DefaultHasher, Hash, Hasher};

/// One prefix in so many is tried, unless `TADKA_PREFIXES` has another number. With 1, all are.
const SAMPLING: u64 = 500;

const QUESTIONS: [&str; 8] = [
    "hover",
    "completion",
    "signatureHelp",
    "definition",
    "documentHighlight",
    "documentSymbol",
    "codeAction",
    "formatting",
];

#[test]
fn each_prefix_of_the_corpus_gets_replies() {
    let sampling = std::env::var("TADKA_PREFIXES").map_or(SAMPLING, |number| number.parse().unwrap());
    let corpus = std::env::var_os("TADKA_CORPUS").map_or(repository("tests/corpus"), Into::into);
    let scratch = Scratch::new();
    let mut command = scratch.command(&["lsp"]);
    command.stderr(std::fs::File::create(scratch.path("errors")).unwrap());
    let (mut client, mut tried) = (Client::start(command, &corpus), 0);
    for path in sources_below(&corpus) {
        let (name, bytes) = (path.strip_prefix(&corpus).unwrap().to_str().unwrap(), std::fs::read(&path).unwrap());
        let text = String::from_utf8_lossy(&bytes);
        let is_drawn = |end: &usize| {
            let mut hasher = DefaultHasher::new();
            (name, end).hash(&mut hasher);
            hasher.finish().is_multiple_of(sampling)
        };
        for end in (0..=text.len()).filter(|&end| text.is_char_boundary(end)).filter(is_drawn) {
            let (prefix, position) = (&text[..end], end_of(&text[..end]));
            client.open(name, prefix);
            for question in QUESTIONS {
                let reply = client.ask(question, name, &position);
                assert!(
                    reply.is_ok(),
                    "{question} at byte {end} of {name}: {reply:?}\n{}",
                    String::from_utf8_lossy(&scratch.read("errors"))
                );
            }
            tried += 1;
        }
        client.close(name);
    }
    assert_eq!(client.request("shutdown", json!(null)), Ok(json!(null)));
    assert_eq!(String::from_utf8_lossy(&scratch.read("errors")), "");
    assert!(tried > 0);
    println!("{tried} prefixes");
}
