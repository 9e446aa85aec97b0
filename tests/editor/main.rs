//! `tadka lsp`, over the protocol. A `‸` in a text marks the cursor.
#![cfg(unix)]

mod changing;
mod client;
#[path = "../harness/mod.rs"]
mod harness;
mod prefixes;
mod protocol;
mod reading;

use client::{Client, end_of};
use harness::Scratch;
use serde_json::Value;

const MAIN: &str = "Main.curry";

fn start(scratch: &Scratch) -> Client {
    Client::start(scratch.command(&["lsp"]), &scratch.path(""))
}

/// Opens a text, and gives the position of its cursor.
fn open_at(client: &mut Client, name: &str, marked: &str) -> Value {
    client.open(name, &marked.replace('‸', ""));
    end_of(marked.split_once('‸').unwrap().0)
}

/// Opens a text as `Main`, and asks about its cursor.
fn ask_at(client: &mut Client, method: &str, marked: &str) -> Value {
    let position = open_at(client, MAIN, marked);
    client.ask(method, MAIN, &position).unwrap()
}

fn strings<'v>(list: &'v Value, field: &str) -> Vec<&'v str> {
    list.as_array().unwrap().iter().map(|item| item[field].as_str().unwrap()).collect()
}

fn offset(text: &str, position: &Value) -> usize {
    (0..=text.len()).find(|&end| text.is_char_boundary(end) && end_of(&text[..end]) == *position).unwrap()
}

fn applied(text: &str, edits: &Value) -> String {
    let mut result = text.to_owned();
    for edit in edits.as_array().into_iter().flatten().rev() {
        let range = offset(text, &edit["range"]["start"])..offset(text, &edit["range"]["end"]);
        result.replace_range(range, edit["newText"].as_str().unwrap());
    }
    result
}

/// A package with a module of its own, a test and a dependency.
fn package() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("package.json", r#"{ "name": "own", "version": "1.0.0", "dependencies": { "other": ">= 1.0.0" } }"#);
    let flat = "\
module Shapes.Flat (Shape (Square, side), area, (<+>)) where
infixl 6 <+>
data Shape = Square { side :: Int }
area :: Shape -> Int
area (Square n) = n * n
a <+> b = area a + area b
";
    scratch.write("src/Shapes/Flat.curry", flat);
    let areas = "\
import qualified Shapes.Flat as F (area, (<+>), Shape (..))
big = F.area (F.Square { F.side = 9 })
both s = (s F.<+> s, (F.<+>) s, (F.<+> s))
";
    scratch.write("test/Areas.curry", areas);
    let other = ".cpm/packages/other-1.0.0";
    scratch.write(&format!("{other}/package.json"), r#"{ "name": "other", "version": "1.0.0", "dependencies": {} }"#);
    scratch.write(
        &format!("{other}/src/Other.curry"),
        "module Other where\n--- Twice as much.\ndouble :: Int -> Int\ndouble n = n + n\n",
    );
    scratch
}
