//! `remove`, the lock file, and `--any-compiler`.

use super::{World, append};
use crate::harness::finish;
use serde_json::json;
use std::fs;

fn forget_installed(world: &World) {
    fs::remove_dir_all(world.0.path("app/.cpm")).unwrap();
}

#[test]
fn an_install_is_repeated_from_the_lock_file() {
    let world = World::new();
    world.publish("one", "1.0.0", json!({}));
    world.manage(&["add", "one"]).success();
    let older = world.0.read("app/tadka.lock");
    world.publish("one", "1.1.0", json!({}));
    forget_installed(&world);
    world.manage(&["install", "--locked"]).success();
    assert_eq!((world.state().0.as_str(), world.0.read("app/tadka.lock")), ("one-1.0.0", older.clone()));

    world.manage(&["install", "--upgrade"]).success();
    assert_eq!(world.state().0, "one-1.1.0");
    let resaved = format!("\u{feff}{}", String::from_utf8_lossy(&older).replace('\n', "\r\n"));
    world.0.write("app/tadka.lock", resaved);
    world.manage(&["install"]).success();
    assert_eq!(world.state().0, "one-1.0.0");

    fs::remove_file(world.0.path("app/tadka.lock")).unwrap();
    world.manage(&["install", "--locked"]).assert_fails(1, "would have to change");
    world.manage(&["install"]).success();
    assert_eq!(world.0.read("app/tadka.lock"), older);
    world.0.write("app/tadka.lock", "<<<<<<< HEAD");
    world.manage(&["install"]).assert_fails(3, "tadka.lock");
}

#[test]
fn a_package_that_has_changed_since_it_was_locked_is_refused() {
    let world = World::new();
    world.publish("one", "1.0.0", json!({}));
    world.manage(&["add", "one"]).success();
    forget_installed(&world);
    let more = |archive: &mut _| append(archive, tar::EntryType::Regular, "src/More.curry", "");
    world.publish_archive("one", "1.0.0", json!({ "dependencies": {} }), more);
    world.manage(&["install"]).assert_fails(1, "the files of one-1.0.0 are not those that were locked");
    assert_eq!(world.state().0, "");
}

#[test]
fn remove_undoes_add_and_needs_no_index() {
    let world = World::new();
    world.publish("lower", "1.0.0", json!({}));
    world.publish("upper", "1.0.0", json!({ "lower": "^1.0.0" }));
    let before = world.state();
    world.manage(&["add", "upper"]).success();
    finish(world.command(&["remove", "upper", "--index", "absent"]), &[]).success();
    assert_eq!(world.state(), before);
    assert!(!String::from_utf8_lossy(&world.0.read("app/tadka.lock")).contains("lower"));
    world.manage(&["remove", "upper"]).assert_fails(2, "is not a dependency");

    let manifest =
        |entries| format!(r#"{{"name":"app","x":{{"upper":1}},"dependencies":{{{entries}}},"version":"1.0.0"}}"#);
    for (entries, rest) in [
        (r#" "upper": ">= 1.0.0, < 2.0.0" "#, ""),
        (r#" "upper": "^1.0.0", "lower": "^1.0.0" "#, r#" "lower": "^1.0.0" "#),
        (r#""base":"^3.0.0","upper":"^1.0.0","lower":"^1.0.0""#, r#""base":"^3.0.0","lower":"^1.0.0""#),
    ] {
        world.0.write("app/package.json", manifest(entries));
        world.manage(&["remove", "upper"]).success();
        assert_eq!(String::from_utf8_lossy(&world.state().1), manifest(rest));
    }
}

#[test]
fn a_flag_overrules_the_listed_compilers() {
    let world = World::new();
    world.publish_archive("old", "1.0.0", json!({ "compilerCompatibility": { "pakcs": "<= 3.9.0" } }), |_| {});
    world.manage(&["add", "old"]).assert_fails(1, "--any-compiler");
    world.manage(&["add", "old", "--any-compiler"]).success();
    forget_installed(&world);
    world.manage(&["install"]).success();
    world.0.write("app/src/Main.curry", "import OLD\nmain = putStrLn old");
    assert_eq!(world.0.tadka(&["run", "app"]).success(), "old 1.0.0\n");
}
