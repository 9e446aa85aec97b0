//! The life of a server, bad messages, and the diagnostics of texts that change.

use crate::client::{Client, framed};
use crate::harness::Scratch;
use crate::{MAIN, ask_at, package, start};
use serde_json::{Value, json};
use std::os::unix::fs::PermissionsExt;

fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect()
}

#[test]
fn each_bad_message_gets_its_error_and_the_server_goes_on() {
    let scratch = Scratch::new();
    let mut client = Client::spawn(scratch.command(&["lsp", "--stdio"]), &scratch.path(""));
    let code = |reply: Result<Value, Value>| reply.unwrap_err()["code"].as_i64().unwrap();
    assert_eq!(code(client.request("shutdown", Value::Null)), -32002);
    client.request("initialize", json!({ "capabilities": {} })).unwrap();
    assert_eq!(code(client.request("initialize", json!({ "capabilities": {} }))), -32600);
    assert_eq!(code(client.request("textDocument/absent", json!({}))), -32601);
    assert_eq!(code(client.request("textDocument/hover", json!({ "position": "here" }))), -32602);
    for text in [framed("{ not JSON"), framed("[1]"), "no header\r\n".into()] {
        client.write(&text);
        assert_eq!(code(client.reply_to(&Value::Null)), -32700);
    }
    client.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": client.uri(MAIN), "version": 1 }, "contentChanges": [] }),
    );
    let far = json!({ "line": u32::MAX, "character": u32::MAX });
    assert_eq!(client.ask("hover", "Absent.curry", &far), Ok(Value::Null));
    assert_eq!(ask_at(&mut client, "hover", "x = no‸t")["contents"]["kind"], "plaintext");
    assert!(client.ask("completion", MAIN, &far).is_ok());
    assert_eq!(client.request("shutdown", Value::Null), Ok(Value::Null));
    assert_eq!(code(client.ask("hover", MAIN, &far)), -32600);
    assert_eq!(client.exit(), Some(0));
    assert_eq!(start(&scratch).exit(), Some(1));
}

#[test]
fn a_message_that_is_too_long_is_refused() {
    let scratch = Scratch::new();
    let mut client = Client::spawn(scratch.command(&["lsp"]), &scratch.path(""));
    client.write("Content-Length: 99999999999999\r\n\r\n");
    assert_eq!(client.reply_to(&Value::Null).unwrap_err()["code"], -32700);
}

#[test]
fn a_cancellation_overtakes_the_requests_that_wait() {
    let scratch = Scratch::new();
    let mut client = start(&scratch);
    // The server reads this pipe as a module, and so is busy until the test has written to it.
    assert!(std::process::Command::new("mkfifo").arg(scratch.path("Slow.curry")).status().unwrap().success());
    let document =
        json!({ "uri": client.uri(MAIN), "languageId": "curry", "version": 1, "text": "import Slow\nx = y" });
    client.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let params = json!({ "textDocument": { "uri": client.uri(MAIN) }, "position": { "line": 1, "character": 4 } });
    for id in ["dropped", "kept"] {
        client.write(&framed(
            &json!({ "jsonrpc": "2.0", "id": id, "method": "textDocument/hover", "params": params }).to_string(),
        ));
    }
    client.notify("$/cancelRequest", json!({ "id": "dropped" }));
    client.write(&framed("the reply to this shows that all before it has been read"));
    client.reply_to(&Value::Null).unwrap_err();
    scratch.write("Slow.curry", "y = True");
    assert_eq!(client.reply_to(&json!("dropped")).unwrap_err()["code"], -32800);
    assert!(client.reply_to(&json!("kept")).unwrap().to_string().contains("y :: Bool"));
}

#[test]
fn positions_count_utf16_units_in_each_form_of_a_text() {
    let scratch = Scratch::new();
    let mut client = start(&scratch);
    let position = |line: u32, character: u32| json!({ "line": line, "character": character });
    let range = |line, start, end| json!({ "start": position(line, start), "end": position(line, end) });
    let cases = [
        ("Plain.curry", "x = (\"😀é\", oops)", 0, 12),
        ("Marked.curry", "\u{feff}x = (\"😀é\", oops)\r\n", 0, 13),
        ("a café/Dos.curry", "-- 😀\r\n\r\nx = (\"😀é\", oops)\r\n", 2, 12),
        ("Mac.curry", "-- 😀\r\rx = (\"😀é\", oops)\r", 2, 12),
        ("Prose.lcurry", "About 😀.\n\n> x = (\"😀é\", oops)\n", 2, 14),
        ("untitled:Untitled-1", "x = (\"😀é\", oops)", 0, 12),
    ];
    for (name, text, line, start) in cases {
        assert_eq!(client.open(name, text)[0]["range"], range(line, start, start + 4), "{name}");
        let changes = json!([
            { "range": range(line, start, start + 4), "text": "nt" },
            { "range": range(line, start + 1, start + 1), "text": "o" },
        ]);
        assert!(client.change(name, changes).is_empty(), "{name}");
        let hover = client.ask("hover", name, &position(line, start)).unwrap();
        assert_eq!(hover["range"], range(line, start, start + 3), "{name}");
    }
}

#[test]
fn an_open_text_hides_its_file_until_it_is_closed() {
    let scratch = Scratch::new();
    scratch.write("Lib.curry", "value = True");
    let mut client = start(&scratch);
    let main = "import Lib\nimport New\nx = not value";
    assert_eq!(codes(&client.open(MAIN, main)), ["unknown-module"]);
    client.open("New.curry", "new = ()");
    client.open("Lib.curry", "value = 'c'");
    assert_eq!(codes(&client.set_text(MAIN, main)), ["type-mismatch"]);
    client.close("Lib.curry");
    assert!(client.set_text(MAIN, main).is_empty());

    scratch.write("Lib.curry", "value = True\nbroken = (");
    assert!(client.set_text(MAIN, main).is_empty());
    assert_eq!(client.published[&client.uri("Lib.curry")]["diagnostics"][0]["code"], "syntax");
    scratch.write("Lib.curry", "value = False");
    client.set_text(MAIN, main);
    assert_eq!(client.published[&client.uri("Lib.curry")]["diagnostics"], json!([]));
}

#[test]
fn each_use_of_an_unknown_name_is_marked_and_warnings_have_their_switches() {
    let scratch = Scratch::new();
    let mut client = start(&scratch);
    assert_eq!(codes(&client.open(MAIN, "f = lenght\ng = (\nh = lenght")), ["unknown-name", "syntax", "unknown-name"]);
    assert_eq!(codes(&client.set_text(MAIN, "f x = ()")), ["unused-bindings"]);
    assert!(
        Client::start(scratch.command(&["lsp", "-Wno-unused-bindings"]), &scratch.path(""))
            .open(MAIN, "f x = ()")
            .is_empty()
    );
}

#[test]
fn a_package_is_read_again_when_its_manifest_changes() {
    let scratch = package();
    let (mut client, text) = (start(&scratch), "import Other\nimport Shapes.Flat\nx = double (area (Square 1))");
    assert!(client.open("test/New.curry", text).is_empty());
    scratch.write("package.json", r#"{ "name": "own", "version": "1.0.0", "dependencies": { "absent": ">= 1.0.0" } }"#);
    let errors = client.set_text("test/New.curry", &text.replace("Other", "Absent"));
    assert!(errors[0]["message"].as_str().unwrap().contains("`tadka install` brings them"), "{errors:?}");
}

#[test]
fn no_preprocessor_runs() {
    let scratch = Scratch::new();
    scratch.write("marker", "#!/bin/sh\ntouch ran\ncp \"$2\" \"$3\"\n");
    std::fs::set_permissions(scratch.path("marker"), PermissionsExt::from_mode(0o755)).unwrap();
    let text = "{-# OPTIONS_FRONTEND -F --pgmF=./marker #-}\nx = no‸t";
    let mut command = scratch.command(&["lsp"]);
    command.env("TADKA_ALLOW_PREPROCESSORS", "./marker");
    let mut client = Client::start(command, &scratch.path(""));
    assert!(ask_at(&mut client, "hover", text).to_string().contains("Bool -> Bool"));
    assert_eq!(client.published[&client.uri(MAIN)]["diagnostics"][0]["code"], "preprocessor");
    assert!(!scratch.path("ran").exists());

    scratch.write(MAIN, text.replace('‸', "")).tadka(&["check", "--allow-preprocessor", "./marker", MAIN]).success();
    assert!(scratch.path("ran").exists());
}
