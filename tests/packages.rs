//! Packages, on an index, archives and git repositories that each test makes for itself.

mod harness;
#[path = "packages/locking.rs"]
mod locking;
#[path = "packages/sources.rs"]
mod sources;
#[cfg(unix)]
#[path = "packages/tools.rs"]
mod tools;

use harness::{Ending, Scratch, finish};
use serde_json::{Value, json};
use std::fs;
use std::process::Command;

/// An index, the sources that it names, and the package `app`.
struct World(Scratch);

fn module(name: &str, version: &str) -> (String, String) {
    let module = name.to_uppercase();
    (format!("src/{module}.curry"), format!("module {module} where\n{name} :: String\n{name} = \"{name} {version}\"\n"))
}

/// Stores the bytes as they are, so that a test can change one of them.
fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::none());
    std::io::Write::write_all(&mut encoder, bytes).unwrap();
    encoder.finish().unwrap()
}

impl World {
    fn new() -> World {
        let world = World(Scratch::new());
        world.0.write("index/README.md", "").tadka(&["new", "app"]).success();
        world
    }

    fn list(&self, name: &str, version: &str, mut manifest: Value) -> String {
        manifest["name"] = name.into();
        manifest["version"] = version.into();
        self.0.write(&format!("index/{name}/{version}/package.json"), manifest.to_string());
        manifest.to_string()
    }

    fn publish_archive(
        &self,
        name: &str,
        version: &str,
        mut manifest: Value,
        finish: impl Fn(&mut tar::Builder<Vec<u8>>),
    ) {
        let file = format!("archives/{name}-{version}.tar.gz");
        manifest["source"] = json!({ "http": format!("file://{}", self.0.path(&file).display()) });
        let mut archive = tar::Builder::new(Vec::new());
        for (path, text) in [("package.json".into(), self.list(name, version, manifest)), module(name, version)] {
            append(&mut archive, tar::EntryType::Regular, &path, &text);
        }
        finish(&mut archive);
        self.0.write(&file, gzip(&archive.into_inner().unwrap()));
    }

    fn publish(&self, name: &str, version: &str, dependencies: Value) {
        self.publish_archive(name, version, json!({ "dependencies": dependencies }), |_| {});
    }

    fn publish_in_git(&self, name: &str, version: &str) {
        let folder = self.0.path(&format!("git/{name}"));
        let manifest = self.list(name, version, json!({ "source": { "git": folder, "tag": "$version" } }));
        let (path, text) = module(name, version);
        self.0.write(&format!("git/{name}/package.json"), manifest).write(&format!("git/{name}/{path}"), text);
        for arguments in [&["init"][..], &["add", "."], &["commit", "-m", version], &["tag", &format!("v{version}")]] {
            let mut git = Command::new("git");
            git.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).current_dir(&folder);
            git.args(["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]).args(arguments);
            finish(git, &[]).success();
        }
    }

    /// A command for the package, with a home folder of its own.
    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = self.0.command(arguments);
        command.current_dir(self.0.path("app")).env("HOME", self.0.path("")).env("USERPROFILE", self.0.path(""));
        command
    }

    /// Runs a command that needs the index, inside the package.
    fn manage(&self, arguments: &[&str]) -> Ending {
        let mut command = self.command(arguments);
        command.current_dir(self.0.path("app/src")).arg("--index").arg(self.0.path("index"));
        finish(command, &[])
    }

    fn state(&self) -> (String, Vec<u8>) {
        let entries = fs::read_dir(self.0.path("app/.cpm/packages")).into_iter().flatten();
        let mut names: Vec<String> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        (names.join(" "), self.0.read("app/package.json"))
    }
}

/// Adds an entry whose name is not checked. The text of a link is its target.
fn append(archive: &mut tar::Builder<Vec<u8>>, kind: tar::EntryType, path: &str, text: &str) {
    let mut header = tar::Header::new_old();
    header.as_old_mut().name[..path.len()].copy_from_slice(path.as_bytes());
    header.set_entry_type(kind);
    header.set_mode(0o644);
    let contents = if kind.is_file() { text } else { header.set_link_name(text).map(|()| "").unwrap() };
    header.set_size(contents.len() as u64);
    header.set_cksum();
    archive.append(&header, contents.as_bytes()).unwrap();
}

#[test]
fn a_new_package_runs_builds_and_checks() {
    let World(scratch) = World::new();
    assert_eq!(scratch.tadka(&["run", "app"]).success(), "Hello, world!\n");
    // CPM insists on an author, and on a synopsis that is not empty.
    let manifest: Value = serde_json::from_slice(&scratch.read("app/package.json")).unwrap();
    assert!(manifest["author"].is_string() && manifest["synopsis"] == "Prints a greeting");
    scratch.tadka(&["build", "app", "-o", "app.tdk"]).success();
    assert_eq!(scratch.tadka(&["run", "app.tdk"]).success(), "Hello, world!\n");
    assert_eq!(scratch.tadka(&["check", "app"]).errors, "");
    scratch.write("app/src/Deep/Bad.curry", "x = y").tadka(&["check", "app"]).assert_fails(3, "Bad.curry:1");
    scratch.tadka(&["new", "app"]).assert_fails(1, "cannot write");
    scratch.tadka(&["new", "a\"b"]).assert_fails(2, "letters");
}

#[test]
fn in_a_package_no_program_need_be_named() {
    let scratch = Scratch::new();
    scratch.write(
        "package.json",
        r#"{"name": "app", "version": "1.0.0", "executable": {"name": "echo", "main": "Echo"}}"#,
    );
    scratch.write("src/Echo.curry", "import System.Environment\nmain = getArgs >>= print\n");
    scratch.write("src/Other.curry", "main = 7\nf unused = 1\n");
    for folder in ["", "src"] {
        let tadka = |arguments: &[&str]| {
            let mut command = scratch.command(arguments);
            command.current_dir(scratch.path(folder));
            finish(command, &[])
        };
        assert_eq!(tadka(&["run"]).success(), "[]\n");
        assert_eq!(tadka(&["run", "-O0", "--", "-x", "package.json"]).success(), "[\"-x\",\"package.json\"]\n");
        assert!(tadka(&["profile", "--", "a"]).success().starts_with("[\"a\"]\n"));
        let checked = tadka(&["check"]);
        assert!(checked.success().is_empty() && checked.errors.contains("Other.curry:2"), "{checked:#?}");

        let built = tadka(&["build"]);
        assert!(built.success().is_empty() && built.errors.contains("echo.tdk"), "{built:#?}");
        assert_eq!(scratch.tadka(&["run", "echo.tdk", "a", "--", "-b"]).success(), "[\"a\",\"-b\"]\n");
        fs::remove_file(scratch.path("echo.tdk")).unwrap();
    }
    scratch.tadka(&["build", "--exe"]).success();
    assert_eq!(finish(Command::new(scratch.path("echo")), &[]).success(), "[]\n");

    // A program may come after `--` too.
    assert_eq!(scratch.tadka(&["run", "--", "src/Other.curry"]).success(), "7\n");
    assert_eq!(scratch.tadka(&["run", "--", ".", "src/Other.curry"]).success(), "[\"src/Other.curry\"]\n");
    assert_eq!(scratch.write("script", "main = 9").tadka(&["run", "--", "script"]).success(), "9\n");
    let outside = Scratch::new();
    assert_eq!(outside.write("script", "main = 8").tadka(&["run", "--", "script"]).success(), "8\n");
    outside.tadka(&["build"]).assert_fails(2, "package.json");
}

#[test]
fn dependencies_come_from_archives_and_git() {
    let world = World::new();
    world.publish("upper", "1.0.0", json!({ "lower": "~1.0.0", "base": ">= 3.0.0" }));
    world.publish("upper", "1.1.0", json!({ "lower": ">= 9.0.0" }));
    world.publish("upper", "1.2.0-rc", json!({}));
    world.publish_archive("upper", "1.3.0", json!({ "compilerCompatibility": { "kics2": ">= 3.0.0" } }), |_| {});
    ["1.0.0", "1.0.1", "1.1.0"].into_iter().for_each(|version| world.publish_in_git("lower", version));
    world.0.write("app/src/Main.curry", "import UPPER\nimport LOWER\nmain = putStrLn (upper ++ \", \" ++ lower)");
    world.manage(&["add", "upper", "^1.0.0"]).success();
    assert_eq!(world.state().0, "lower-1.0.1 upper-1.0.0");
    for program in ["app", "app/src/Main.curry"] {
        assert_eq!(world.0.tadka(&["run", program]).success(), "upper 1.0.0, lower 1.0.1\n");
    }

    world.publish_in_git("lower", "1.0.2");
    world.manage(&["install"]).success();
    assert_eq!(world.state().0, "lower-1.0.1 upper-1.0.0");
    world.manage(&["install", "--upgrade"]).success();
    assert_eq!(world.state().0, "lower-1.0.2 upper-1.0.0");

    fs::remove_dir_all(world.0.path("app/.cpm")).unwrap();
    world.0.tadka(&["run", "app"]).assert_fails(3, "tadka install");
    world.manage(&["install"]).success();
    world.0.tadka(&["run", "app"]).success();
}

#[test]
fn add_keeps_the_rest_of_the_manifest() {
    let start =
        "{ \"name\": \"app\", \"version\": \"1.0.0\", \"description\": \"two\n\tlines, \\\"dependencies\\\": {}\"";
    let entry = "\"one\": \">= 2.1.0, < 3.0.0\"";
    for (before, after) in [
        (" }", format!(",\n\t\"dependencies\": {{ {entry} }} }}")),
        (", \"dependencies\": {}, \"x\": {} }", format!(", \"dependencies\": {{ {entry} }}, \"x\": {{}} }}")),
        (
            ", \"dependencies\": {\r\n  \"base\": \"^3.0.0\"\r\n}}",
            format!(", \"dependencies\": {{\r\n  \"base\": \"^3.0.0\",\r\n  {entry}\r\n}}}}"),
        ),
    ] {
        let world = World::new();
        world.publish("one", "2.1.0", json!({}));
        world.0.write("app/package.json", [start, before].concat());
        world.manage(&["add", "one"]).success();
        assert_eq!(String::from_utf8(world.state().1).unwrap(), [start, &after].concat());
    }
}

#[test]
fn a_failed_install_changes_nothing() {
    let world = World::new();
    world.publish("shared", "1.0.0", json!({}));
    world.publish("shared", "2.0.0", json!({}));
    world.publish("old", "1.0.0", json!({ "shared": "< 2.0.0" }));
    world.publish("new", "1.0.0", json!({ "shared": ">= 2.0.0" }));
    world.list("lost", "1.0.0", json!({ "source": { "git": world.0.path("absent") } }));
    world.list("other", "1.0.0", json!({ "source": { "http": world.0.path("archives/old-1.0.0.tar.gz") } }));
    world.publish_archive("escaping", "1.0.0", json!({}), |archive| {
        append(archive, tar::EntryType::Regular, "../../../../out", "")
    });
    world.manage(&["add", "old"]).success();
    let before = world.state();
    for (name, reason) in [
        ("new", "new 1.0.0 depends on shared >=2.0.0"),
        ("lost", "cannot get `HEAD`"),
        ("other", "holds old-1.0.0"),
        ("escaping", "outside the package"),
        ("unknown", "no release"),
    ] {
        world.manage(&["add", name]).assert_fails(1, reason);
        assert!(world.state() == before, "{name}");
    }
    assert_eq!(fs::read_dir(world.0.path("app/.cpm")).unwrap().count(), 1);
    assert!(!world.0.path("app/out").exists());
}

#[test]
fn a_link_in_an_archive_leads_nowhere() {
    let world = World::new();
    world.publish_archive("linked", "1.0.0", json!({}), |archive| {
        append(archive, tar::EntryType::Symlink, "link", "../../../..");
        append(archive, tar::EntryType::Regular, "link/out", "text");
    });
    world.manage(&["add", "linked"]).success();
    assert!(!world.0.path("app/out").exists() && !world.0.path("app/.cpm/packages/linked-1.0.0/link").is_symlink());
}

#[test]
fn a_manifest_names_the_sources_the_main_module_and_the_config_module() {
    let scratch = Scratch::new();
    let manifest = json!({ "name": "p", "version": "1.2.3", "sourceDirs": ["one", "two"], "configModule": "P.Config",
        "executables": [{ "name": "p", "main": "P.Start" }] });
    scratch.write("p \"é\"/package.json", manifest.to_string()).write("p \"é\"/data", "!\n");
    scratch.write(
        "p \"é\"/one/Text.curry",
        "import P.Config\ntext = fmap (packageVersion ++) (readFile (packagePath ++ \"/data\"))",
    );
    scratch.write("p \"é\"/two/P/Start.curry", "module P.Start where\nimport Text\nmain = text >>= putStr");
    assert_eq!(scratch.tadka(&["run", "p \"é\""]).success(), "1.2.3!\n");
    scratch
        .write("bad/package.json", "{ \"name\": \"bad\", \"version\": \"1\" }")
        .tadka(&["run", "bad"])
        .assert_fails(3, "`version`");
}

#[test]
fn the_config_module_names_each_executable() {
    let scratch = Scratch::new();
    let manifest = json!({ "name": "p", "version": "1.0.0", "configModule": "Config",
        "executable": { "name": "first" }, "executables": [{ "name": "second", "main": "Other" }] });
    let main =
        "import Config\nmain = print (map (drop (length packagePath + 1)) (packageExecutable : packageExecutables))";
    scratch.write("p/package.json", manifest.to_string()).write("p/src/Main.curry", main);
    assert_eq!(scratch.tadka(&["run", "p"]).success(), "[\"first\",\"first\",\"second\"]\n");
}

#[test]
fn sources_may_lie_outside_the_package() {
    let scratch = Scratch::new();
    let manifest = json!({ "name": "p", "version": "1.0.0", "sourceDirs": ["src", "../common"] });
    scratch.write("p/package.json", manifest.to_string()).write("common/Shared.curry", "shared = 5");
    scratch.write("p/src/Main.curry", "import Shared\nmain = print shared");
    for program in ["p", "p/src/Main.curry"] {
        assert_eq!(scratch.tadka(&["run", program]).success(), "5\n");
    }
}

#[test]
fn a_file_is_told_why_its_manifest_is_left_out() {
    let scratch = Scratch::new();
    scratch.write("p/Alone.curry", "main = print 1").write("p/Needy.curry", "import Shared\nmain = print shared");
    scratch.write("p/package.json", r#"{ "name": "p", "version": "1.0", "sourceDirs": ["lib"] }"#);
    scratch.tadka(&["run", "p/Needy.curry"]).assert_fails(3, "`version` must be like");
    let ending = scratch.tadka(&["run", "p/Alone.curry"]);
    assert!(ending.success() == "1\n" && ending.errors.contains("`version` must be like"), "{ending:?}");

    scratch.write("p/package.json", r#"{ "name": "@web/site", "scripts": {} }"#);
    assert_eq!(scratch.tadka(&["run", "p/Alone.curry"]).errors, "");
    scratch.tadka(&["run", "p/Needy.curry"]).assert_fails(3, "`name` must be");
}

#[test]
fn versions_are_read_as_cpm_reads_them() {
    let world = World::new();
    let versions = [("a", "1.0.0-b_1"), ("b", "1.0.20240101120000"), ("b", "1.0.9"), ("c", "18446744073709551615.0.0")];
    versions.into_iter().for_each(|(name, version)| world.publish(name, version, json!({})));
    for arguments in [&["add", "a", ">= 1.0.0-a+x"][..], &["add", "b"], &["add", "c"]] {
        world.manage(arguments).success();
    }
    assert_eq!(world.state().0, "a-1.0.0-b_1 b-1.0.20240101120000 c-18446744073709551615.0.0");
}

#[test]
fn additions_at_the_same_time_all_take_effect() {
    let (world, names) = (&World::new(), ["a", "b", "c", "d", "e", "f"]);
    names.into_iter().for_each(|name| world.publish(name, "1.0.0", json!({})));
    std::thread::scope(|scope| {
        for name in names {
            scope.spawn(move || world.manage(&["add", name]).success().len());
        }
    });
    let (installed, manifest) = world.state();
    assert_eq!(installed, names.map(|name| format!("{name}-1.0.0")).join(" "));
    let manifest: Value = serde_json::from_slice(&manifest).unwrap();
    assert!(names.iter().all(|name| manifest["dependencies"][name] == ">= 1.0.0, < 2.0.0"), "{manifest}");
}

#[test]
fn install_clears_up_after_a_run_that_was_stopped() {
    let world = World::new();
    world.publish("one", "1.0.0", json!({}));
    world.manage(&["add", "one"]).success();
    fs::remove_dir_all(world.0.path("archives")).unwrap();
    for was_moving_in in [false, true] {
        world.0.write("app/.cpm/staging-1/packages/half", "").write("app/.cpm/lock", "");
        if was_moving_in {
            fs::rename(world.0.path("app/.cpm/packages"), world.0.path("app/.cpm/staging-1/old")).unwrap();
        }
        world.manage(&["install"]).success();
        assert_eq!(fs::read_dir(world.0.path("app/.cpm")).unwrap().count(), 1);
        assert_eq!(world.state().0, "one-1.0.0");
    }
}
