//! The cache of compiled programs. A miss writes a new file, so a hit shows in that all entries keep their inodes.

mod harness;

use harness::{Ending, Scratch, finish};
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::{Duration, SystemTime};

const RUN: &[&str] = &["run", "Main.curry"];

struct User(Scratch);

impl User {
    fn new() -> User {
        let user = User(Scratch::new());
        user.0.write("Main.curry", "import Part\nmain = part + 1\n").write("Part.curry", "part = 1\n");
        user
    }

    fn caching(&self, mut command: Command) -> Command {
        command.env("TADKA_CACHE", self.0.path("cache"));
        command
    }

    fn tadka(&self, arguments: &[&str]) -> Ending {
        finish(self.caching(self.0.command(arguments)), &[])
    }

    /// With their inodes.
    fn entries(&self) -> BTreeMap<PathBuf, u64> {
        let paths = fs::read_dir(self.0.path("cache")).into_iter().flatten().map(|entry| entry.unwrap().path());
        let entries = paths.filter(|path| path.extension().is_some_and(|ending| ending == "tadka-entry"));
        entries.map(|path| (path.clone(), path.symlink_metadata().unwrap().ino())).collect()
    }

    /// Runs a command that must miss, and then again, when it must hit and end in the same way.
    #[track_caller]
    fn miss_then_hit(&self, arguments: &[&str]) -> Ending {
        let before = self.entries();
        let missed = self.tadka(arguments);
        let after = self.entries();
        assert_ne!(before, after, "{arguments:?} wrote no entry: {missed:#?}");
        let hit = self.tadka(arguments);
        assert_eq!(after, self.entries(), "{arguments:?} was compiled again");
        assert_eq!((&missed.code, &missed.output, &missed.errors), (&hit.code, &hit.output, &hit.errors));
        hit
    }

    /// Runs a command that must add one entry, and gives its path.
    fn add(&self, arguments: &[&str]) -> PathBuf {
        let before = self.entries();
        self.tadka(arguments).success();
        self.entries().into_keys().find(|path| !before.contains_key(path)).unwrap()
    }
}

#[test]
fn each_goal_and_each_flag_has_its_own_entry() {
    let user = User::new();
    for flags in [&[][..], &["-O0"], &["--opt-fuel", "3"], &["--disable", "fold"], &["-I", "x"], &["--trace", "calls"]]
    {
        assert_eq!(user.miss_then_hit(&[RUN, flags].concat()).success(), "2\n");
    }
    assert_eq!(user.miss_then_hit(&["eval", "1 + 2"]).success(), "3\n");
    assert_eq!(user.miss_then_hit(&["eval", "1 + 3", "--sandbox"]).success(), "4\n");
    assert_eq!(user.miss_then_hit(&["eval", "part", "--load", "Main.curry"]).success(), "1\n");
    assert!(user.miss_then_hit(&["profile", "-O1", "Main.curry"]).success().contains("instructions"));
    user.miss_then_hit(&["eval", "head []"]).assert_fails(1, "no answer");
}

#[test]
fn tests_keep_their_properties() {
    let user = User::new();
    let source =
        "import Test.Prop\nimport Part\ngood = part -=- (1 :: Int)\nio = return True `returns` True\nlost'spec = 1\n";
    user.0.write("Tests.curry", source);
    let ending = user.miss_then_hit(&["test", "--noiotest", "Tests.curry"]);
    assert!(ending.output.ends_with("1 passed, 1 failed\n") && ending.errors.contains("leaves out io"), "{ending:#?}");
    user.0.write("Part.curry", "part = 2\n");
    assert!(user.miss_then_hit(&["test", "Tests.curry"]).output.ends_with("1 passed, 2 failed\n"));
}

#[test]
fn a_change_to_any_source_is_seen_whatever_its_time() {
    let user = User::new();
    assert_eq!(user.miss_then_hit(RUN).success(), "2\n");
    for (file, text, output) in
        [("Part.curry", "part = 5\n", "6\n"), ("Main.curry", "import Part\nmain = part + 2\n", "7\n")]
    {
        let time = user.0.path(file).metadata().unwrap().modified().unwrap();
        File::open(user.0.write(file, text).path(file)).unwrap().set_modified(time).unwrap();
        assert_eq!(user.miss_then_hit(RUN).success(), output);
    }
    fs::remove_file(user.0.path("Part.curry")).unwrap();
    user.tadka(RUN).assert_fails(3, "no module `Part`");
}

#[test]
fn a_new_file_that_hides_an_import_is_seen() {
    let user = User::new();
    user.0.write("Main.curry", "import Data.Char\nmain = toUpper 'a'\n");
    let run = ["run", "-I", "lib", "Main.curry"];
    assert_eq!(user.miss_then_hit(&run).success(), "'A'\n");
    for (file, text, output) in [
        ("lib/Data/Char.lcurry", "> toUpper _ = 1", "1\n"),
        ("lib/Data/Char.curry", "toUpper _ = 2", "2\n"),
        ("Data/Char.curry", "toUpper _ = 3", "3\n"),
    ] {
        user.0.write(file, text);
        assert_eq!(user.miss_then_hit(&run).success(), output);
    }
}

#[test]
fn a_change_to_the_manifest_is_seen() {
    let user = User::new();
    user.0.write("src/Main.curry", "import Config\nmain = putStrLn packageVersion\n");
    for version in ["1.0.0", "1.0.1"] {
        user.0.write("package.json", format!(r#"{{"name": "app", "version": "{version}", "configModule": "Config"}}"#));
        assert_eq!(user.miss_then_hit(&["run"]).success().trim(), version);
    }
    user.0.write("package.json", r#"{"name": "app", "version": "?", "dependencies": {}, "sourceDirs": ["src"]}"#);
    assert!(user.miss_then_hit(RUN).errors.contains("the package is left out"));
}

#[test]
fn another_build_of_tadka_has_its_own_entries() {
    let user = User::new();
    let script = "cp \"$0\" next; mv next tadka; ./tadka run Main.curry; exec ./tadka run Main.curry";
    for count in [1, 2] {
        assert_eq!(finish(user.caching(user.0.after_script(script, &[])), &[]).success(), "2\n2\n");
        assert_eq!(user.entries().len(), count);
    }
}

#[test]
fn a_source_from_a_pipe_counts_by_its_text() {
    let user = User::new();
    for number in ["1", "2", "1"] {
        let script = format!("echo 'main = {number}' | \"$0\" run /dev/stdin; exit");
        assert_eq!(finish(user.caching(user.0.after_script(&script, &[])), &[]).success().trim(), number);
    }
    assert_eq!(user.entries().len(), 2);
}

#[test]
fn some_flags_neither_read_nor_write() {
    let user = User::new();
    for flag in ["--no-cache", "--trace-rules", "--check-passes"] {
        assert_eq!(user.tadka(&[RUN, &[flag]].concat()).success(), "2\n");
        assert!(!user.0.path("cache").exists());
    }
    let entry = user.add(RUN);
    File::open(&entry).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    user.tadka(&["run", "--no-cache", "Main.curry"]).success();
    assert_eq!(entry.metadata().unwrap().mtime(), 0);
    assert_ne!(user.tadka(&["run", "--trace-rules", "Main.curry"]).errors, "");
}

#[test]
fn a_damaged_entry_is_replaced() {
    let user = User::new();
    let (entry, other) = (user.add(RUN), user.add(&["eval", "9"]));
    let whole = fs::read(&entry).unwrap();
    let flipped = |at: usize| [&whole[..at], &[!whole[at]], &whole[at + 1..]].concat();
    let cut = |length: usize| whole[..length].to_vec();
    let last = whole.len() - 1;
    for bytes in [cut(0), cut(40), cut(last), flipped(0), flipped(32), flipped(last), fs::read(other).unwrap()] {
        fs::write(&entry, bytes).unwrap();
        assert_eq!(user.miss_then_hit(RUN).success(), "2\n");
        assert_eq!(fs::read(&entry).unwrap(), whole);
    }
    fs::remove_file(&entry).unwrap();
    assert!(Command::new("mkfifo").arg(&entry).status().unwrap().success());
    assert_eq!(user.miss_then_hit(RUN).success(), "2\n");
}

#[test]
fn a_folder_that_takes_nothing_costs_only_time() {
    let user = User::new();
    let assert_runs = |command| {
        let ending = finish(user.caching(command), &[]);
        assert_eq!((ending.success(), &*ending.errors), ("2\n", ""));
    };
    assert_runs(user.0.after_script("ulimit -f 1", RUN));
    assert!(user.entries().is_empty());
    assert_runs(user.0.after_script("rm -rf cache; touch cache", RUN));
    assert_runs(user.0.after_script("rm cache; mkdir -m 500 cache", RUN));
    fs::set_permissions(user.0.path("cache"), fs::Permissions::from_mode(0o700)).unwrap();

    let entry = user.add(&["run", "-O0", "Main.curry"]);
    fs::remove_file(&entry).and_then(|()| fs::create_dir(&entry)).unwrap();
    let before = user.entries();
    assert_runs(user.0.command(&["run", "-O0", "Main.curry"]));
    assert_eq!(user.entries(), before, "a draft was left");
}

#[test]
fn processes_at_the_same_time_all_get_their_answers() {
    let user = User::new();
    let start = |number: usize| {
        let mut command = user.caching(user.0.command(&["eval", &(number % 2).to_string()]));
        command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
    };
    for (number, child) in (0..12).map(start).collect::<Vec<_>>().into_iter().enumerate() {
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.stdout, output.stderr), (format!("{}\n", number % 2).into(), Vec::new()));
    }
    assert_eq!(user.entries().len(), 2);
}

#[test]
fn the_least_recently_used_entries_go_and_other_files_stay() {
    let user = User::new();
    let age = |path: &PathBuf, days: u64, bytes: Option<u64>| {
        let file = File::options().append(true).create(true).open(path).unwrap();
        bytes.inspect(|&bytes| file.set_len(bytes).unwrap());
        file.set_modified(SystemTime::now() - Duration::from_secs(days * 86_400)).unwrap();
    };
    let [used, recent, old, unused] = ["1", "2", "3", "4"].map(|number| user.add(&["eval", number]));
    let foreign = ["notes.txt", "mine.tadka-entry", &"0".repeat(64)].map(|name| user.0.path("cache").join(name));
    age(&used, 9, None);
    age(&recent, 1, Some(150 << 20));
    age(&old, 2, Some(150 << 20));
    age(&unused, 8, None);
    foreign.iter().for_each(|path| age(path, 10, Some(300 << 20)));
    user.tadka(&["eval", "1"]).success();

    // The tally has a byte for each 64 KiB that has been added, and a sweep is due after 32 MiB.
    user.0.write("cache/new.tadka-tally", [b'.'; 511]);
    user.add(&["eval", "5"]);
    assert!(old.exists());
    let newest = user.add(&["eval", "6"]);
    assert_eq!([newest, used, recent, old, unused].map(|path| path.exists()), [true, true, true, false, false]);
    assert!(foreign.iter().all(|path| path.exists()));
}

#[test]
fn the_default_folder_is_the_users_alone() {
    let user = User::new();
    for (setting, folder) in [("".into(), "home/.cache/tadka"), (user.0.path("xdg"), "xdg/tadka")] {
        let mut command = user.0.command(RUN);
        command.env("TADKA_CACHE", "").env("HOME", user.0.path("home")).env("XDG_CACHE_HOME", setting);
        finish(command, &[]).success();
        assert_eq!(user.0.path(folder).metadata().unwrap().mode() & 0o777, 0o700);
        assert_eq!(fs::read_dir(user.0.path(folder)).unwrap().count(), 2);
    }
}
