//! `install --tool`, and tests that need an installation.

use super::{World, append};
use crate::harness::{binary, finish};
use serde_json::json;
use std::fs;
use std::os::unix::fs::PermissionsExt;

const MAIN: &str = "import Config\nimport Curry.Compiler.Distribution
main = putStr (unlines [curryCompiler, show curryCompilerMinorVersion, installDir, packageExecutable])";

fn lines_of(world: &World, program: &str) -> Vec<String> {
    finish(world.0.other_command(&[world.0.path(program)], &[]), &[]).success().lines().map(Into::into).collect()
}

#[test]
fn a_tool_finds_its_installation_and_itself() {
    let world = World::new();
    world.publish("flatcurry", "4.0.0", json!({}));
    let manifest = json!({ "configModule": "Config", "dependencies": { "flatcurry": "^4.0.0" },
        "executable": { "name": "teller", "main": "Teller" } });
    let main = |archive: &mut _| append(archive, tar::EntryType::Regular, "src/Teller.curry", MAIN);
    world.publish_archive("tool", "1.0.0", manifest, main);
    world.publish("tool", "2.0.0", json!({ "absent": "^1.0.0" }));
    world.manage(&["install", "--tool", "--as-pakcs", "tool"]).success();
    let lines = lines_of(&world, ".cpm/bin/teller");
    assert_eq!(lines[..2], ["pakcs", "9"]);
    assert_eq!(lines_of(&world, &lines[3]), lines);

    world.0.write("Local.curry", "twice x = let y = not x in (y, y)");
    let frontend = format!("{}/bin/pakcs-frontend", lines[2]);
    finish(world.0.other_command(&[frontend], &["--flat", "Local"]), &[]).success();
    let written = world.0.read(".curry/Local.fcy");
    world.0.tadka(&["frontend", "--flat", "--force", "--flat-version", "4", "Local"]).success();
    assert_eq!(written, world.0.read(".curry/Local.fcy"));
    assert_eq!(written, world.0.read(".curry/Local.fint"));
}

#[test]
fn the_package_here_is_a_tool_that_runs_on_tadka() {
    let world = World::new();
    let manifest = |name| {
        json!({ "name": "app", "version": "1.0.0", "configModule": "Config", "executable": { "name": name } })
            .to_string()
    };
    world.0.write("app/package.json", manifest("app")).write("app/src/Main.curry", MAIN);
    world.manage(&["install", "--tool", "--bin", "../../out"]).success();
    let lines = lines_of(&world, "out/app");
    assert_eq!((lines[0].as_str(), &lines_of(&world, &lines[3])), ("tadka", &lines));
    world.0.write("app/package.json", manifest("../app"));
    world.manage(&["install", "--tool"]).assert_fails(3, "does not suit a file");
}

#[test]
fn a_script_is_run_and_tests_can_be_told_that_they_run_on_pakcs() {
    let world = World::new();
    let suites = json!([{ "src-dir": "test", "script": "run.sh", "options": "'two words'" },
        { "src-dir": "test", "modules": ["Name"] }]);
    let script = "#!/bin/sh\necho \"$1\"\n\"$CURRYBIN\" :load Main :eval main :quit && \"$CURRYBIN\" --compiler-name | grep pakcs";
    let property = "import Curry.Compiler.Distribution\nimport Test.Prop\nname = curryCompiler -=- \"pakcs\"";
    world.0.write("app/package.json", json!({ "name": "app", "version": "1.0.0", "testsuite": suites }).to_string());
    world.0.write("app/test/run.sh", script).write("app/test/Name.curry", property);
    fs::set_permissions(world.0.path("app/test/run.sh"), fs::Permissions::from_mode(0o755)).unwrap();
    assert!(finish(world.command(&["test", "--as-pakcs"]), &[]).success().ends_with("2 passed, 0 failed\n"));
    let ending = finish(world.command(&["test"]), &[]);
    assert_eq!(ending.code, Some(1));
    for part in ["two words", "Hello, world!", "0 passed, 2 failed"] {
        assert!(ending.output.contains(part), "{ending:#?}");
    }
}

#[test]
fn exec_lets_another_program_read_the_modules_of_a_package() {
    let world = World::new();
    world.publish_archive("one", "1.0.0", json!({ "configModule": "One.Config" }), |_| {});
    world.manage(&["add", "one"]).success();
    world.0.write("app/src/Main.curry", "import ONE\nimport One.Config\nmain = putStrLn (one ++ packageVersion)");
    let translate = r#""$0" frontend --flat -i "$CURRYPATH" Main"#;
    finish(world.command(&["exec", "sh", "-c", translate, binary().to_str().unwrap()]), &[]).success();
    assert!(String::from_utf8_lossy(&world.0.read("app/src/.curry/Main.fcy")).contains("\"One.Config\""));
    assert_eq!(finish(world.command(&["exec", "sh", "-c", "exit 7"]), &[]).code, Some(7));
}
