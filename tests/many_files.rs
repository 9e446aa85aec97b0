//! `check` and `test` of many files at once.

mod harness;

use harness::{Scratch, finish};

/// `Shared` is a pipe that is written once, so a second reader would wait until it is killed.
#[test]
fn each_file_is_read_once() {
    for (command, report) in [("check", ""), ("test", "2 passed, 0 failed\n")] {
        let scratch = Scratch::new();
        scratch.write("package.json", r#"{"name": "app", "version": "1.0.0"}"#);
        let text = "import Shared\nimport Test.Prop\nholds = always shared\n";
        scratch.write("src/A.curry", text).write("src/Z/Z.curry", text);
        let script = "mkfifo src/Shared.curry; echo 'shared = True' > src/Shared.curry & true";
        let ending = finish(scratch.after_script(script, &[command, "."]), &[]);
        assert!(ending.success().ends_with(report) && ending.errors.is_empty(), "{ending:#?}");
    }
}

#[test]
fn a_module_name_means_another_file_in_another_folder() {
    let scratch = Scratch::new();
    for (folder, part) in [("good", "True"), ("bad", "'x'")] {
        scratch.write(&format!("{folder}/Part.curry"), format!("part = {part}"));
        scratch.write(&format!("{folder}/Main.curry"), "import Middle");
    }
    scratch.write("lib/Middle.curry", "import Part\nmiddle = not part");
    scratch.tadka(&["check", "-I", "lib", "good/Main.curry"]).success();
    scratch.tadka(&["check", "-I", "lib", "good/Main.curry", "bad/Main.curry"]).assert_fails(3, "Middle.curry:2");
}

#[test]
fn testing_a_det_signature_does_not_change_the_function_for_the_next_file() {
    let scratch = Scratch::new();
    let pragma = "{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=defaultrules #-}";
    scratch.write("A.curry", format!("{pragma}\npick :: Bool -> DET Int\npick _ = 1 ? 2\n"));
    scratch.write("B.curry", "import A\nimport Test.Prop\nhasOne = pick True # 1\n");
    let ending = scratch.tadka(&["test", "A.curry", "B.curry"]);
    assert!(ending.output.contains("FAILED pick is") && ending.output.contains("ok     hasOne"), "{ending:#?}");
}
