//! `setup`, and the commands and sources in an installation.

#![cfg(unix)]

mod harness;

use harness::{Ending, Scratch, binary, finish};
use std::fs::File;
use std::time::{Duration, SystemTime};

const GREETER: &str = "module Say.Hello (main) where
import System.Environment (getArgs)
hidden = 42
main = getArgs >>= putStrLn . unwords . (\"hello\" :)";

struct Installed(Scratch);

impl Installed {
    fn new() -> Installed {
        let scratch = Scratch::new();
        scratch.write("src/Say/Hello.curry", GREETER).tadka(&["setup", "it's here"]).success();
        Installed(scratch)
    }

    fn run(&self, command: &str, words: &str, input: &str) -> Ending {
        let words: Vec<&str> = words.split_whitespace().collect();
        finish(self.0.other_command(&[self.0.path(&format!("it's here/bin/{command}"))], &words), input.as_bytes())
    }
}

#[test]
fn curry_takes_the_command_line_of_pakcs() {
    let installed = Installed::new();
    let start = "--nocypm --noreadline -q -Dbindingoptimization=no :set v0 -time :set parser -Wnone :set path src";
    let line = format!(
        "{start} :load Say.Hello :set args a -b :eval main :add Data.Char :eval intToDigit (hidden - 40) :quit"
    );
    assert_eq!(installed.run("curry", &line, ":eval 0").success(), "hello a -b\n'2'\n");
    assert_eq!(installed.run("tadka", ":set path src :l Say.Hello", "hidden\n").success(), "42\n");
    assert_eq!(installed.run("tadka", "eval 1+1", "").success(), "2\n");
    let questions = "--compiler-name --numeric-version --base-version";
    assert_eq!(installed.run("pakcs", questions, "").success(), "pakcs\n3.10.0\n3.4.0\n");
    assert!(installed.run("curry", questions, "").success().starts_with("tadka\n"));
    let ending = installed.run("pakcs", ":add Curry.Compiler.Distribution :eval (curryCompiler,installDir) :q", "");
    assert!(ending.success().starts_with("(\"pakcs\",") && ending.output.ends_with("here\")\n"), "{ending:#?}");
}

#[test]
fn curry_gives_the_exit_codes_of_pakcs() {
    let installed = Installed::new();
    installed.run("curry", ":load Absent :eval 1 :quit", "").assert_fails(1, "Absent");
    installed.run("curry", ":eval not 'x' :quit", "").assert_fails(1, "error");
    installed.run("curry", "", "error \"stop\" :: Int\n").assert_fails(1, "stop");
    installed.run("curry", ":set safe :quit", "").assert_fails(1, "no setting `safe`");
    installed.run("curry", "--unknown", "").assert_fails(1, "no flag");
    installed.0.write("System/Process.curry", include_str!("externals/System/Process.curry"));
    let ending = installed.run("curry", "", ":add System.Process\nprim_exitWith 3 :: IO ()\n1\n");
    assert_eq!((ending.code, ending.output.as_str()), (Some(3), ""), "{ending:#?}");
}

#[test]
fn save_writes_an_executable() {
    let installed = Installed::new();
    let saved = || finish(installed.0.other_command(&[installed.0.path("Say.Hello")], &["you"]), &[]);
    installed.run("curry", ":save :quit", "").assert_fails(1, "needs a loaded module");
    assert_eq!(installed.run("curry", ":set path src :load Say.Hello :save :quit", "").success(), "");
    assert_eq!(saved().success(), "hello you\n");
    installed.run("curry", ":load src/Say/Hello.curry :save print hidden :quit", "").success();
    assert_eq!(saved().success(), "42\n");
}

#[test]
fn save_and_eval_use_flat_curry_that_a_tool_has_rewritten() {
    let installed = Installed::new();
    let scratch = &installed.0;
    scratch.write("src/Deep/Mark.curry", "module Deep.Mark where\nmark :: Int\nmark = 1234");
    scratch.write("Top.curry", "import Deep.Mark\nstart :: IO ()\nstart = print (mark + 1)");
    let save = || installed.run("pakcs", ":set path src :load Top :save start :quit", "");
    let saved = || finish(scratch.other_command(&[scratch.path("Top")], &[]), &[]).success().to_owned();
    installed.run("pakcs-frontend", "--flat -isrc -o .curry/pakcs-3.10.0 Top", "").success();
    assert_eq!((save().errors.as_str(), saved().as_str()), ("", "1235\n"));

    let flat = "src/.curry/pakcs-3.10.0/Deep/Mark.fcy";
    let make_newer = |file: &str, hours: u64| {
        let time = SystemTime::now() + Duration::from_secs(hours * 3600);
        File::options().write(true).open(scratch.path(file)).unwrap().set_modified(time).unwrap();
    };
    scratch.write(flat, scratch.text(flat).replace("1234", "41"));
    make_newer(flat, 1);
    std::fs::remove_file(scratch.path(".curry/pakcs-3.10.0/Top.fcy")).unwrap();
    assert!(save().errors.contains("Mark.fcy` has been rewritten"));
    assert_eq!(saved(), "42\n");
    installed.run("pakcs", ":set path src :load Top :save print mark :quit", "").assert_fails(1, "print mark");
    let evaluated = installed.run("pakcs", ":set path src :load Top :eval start :eval mark :eval mark + 2 :quit", "");
    assert_eq!((evaluated.code, evaluated.output.as_str()), (Some(0), "42\n1234\n1236\n"));
    assert_eq!(installed.run("pakcs", ":set path src :load Top", "start\n").output, "42\n");

    make_newer("src/Deep/Mark.curry", 2);
    assert_eq!((save().errors.as_str(), saved().as_str()), ("", "1235\n"));
}

#[test]
fn loading_a_module_and_leaving_writes_interfaces() {
    let installed = Installed::new();
    installed.0.write("Top.curry", "import Say.Hello\nagain :: IO ()\nagain = main");
    installed.run("pakcs", ":set path src :l Top :eval again :q", "").success();
    assert!(!installed.0.path(".curry").exists());
    installed.run("pakcs", ":set path src :l Top :q", "").success();
    installed.run("pakcs-frontend", "--flat -isrc -o other Top", "").success();
    for (root, module) in [(".", "Top"), ("src", "Say/Hello")] {
        let interface = |folder| installed.0.read(&format!("{root}/{folder}/{module}.icurry"));
        assert_eq!(interface(".curry/pakcs-3.10.0"), interface("other"));
    }
}

#[test]
fn the_sources_in_lib_stand_for_the_library() {
    let installed = Installed::new();
    let prelude = installed.0.text("it's here/lib/Prelude.curry");
    assert!(prelude.contains("module Prelude") && prelude.contains("\nfoldr ::"));
    let tadka = |words: &[&str]| installed.0.tadka(words).success().to_owned();
    assert_eq!(tadka(&["run", "-I", "it's here/lib", "src/Say/Hello.curry"]), "hello\n");
    tadka(&["frontend", "--flat", "-i", "it's here/lib", "-o", ".curry/any", "System.IO"]);
    let has_flat = |module: &str| installed.0.path(&format!("it's here/lib/.curry/any/{module}.fcy")).exists();
    assert!(has_flat("System/IO") && has_flat("Prelude"));
    let flat = |module| installed.0.text(&format!("it's here/lib/.curry/any/{module}.fcy"));
    assert!(flat("System/IO").contains(r#"("Prelude","finish")"#));
    assert!(flat("Prelude").contains(r#"Func ("Prelude","finish") 1 Public"#));
    let length = r#"(Rule [1] (Case Flex (Var 1) [Branch (Pattern ("Prelude","[]") []) (Lit (Intc 0)),Branch (Pattern ("Prelude",":") [2,3]) (Comb FuncCall ("Prelude","_impl#+#Prelude.Num#Prelude.Int#") [Lit (Intc 1),Comb FuncCall ("Prelude","length") [Var 3]])]))"#;
    assert!(flat("Prelude").contains(length));
    assert!(flat("Prelude").contains(r#"Func ("Prelude","_impl#div#Prelude.Integral#Prelude.Int#") 0 Public"#));
    tadka(&["frontend", "--acy", "-i", "it's here/lib", "-o", ".curry/other", "Prelude"]);
    let types = installed.0.text("it's here/lib/.curry/other/Prelude.acy");
    assert!(types.contains(r#"CType ("Prelude","Maybe")"#) && !types.contains(r#"CType ("Prelude","Done")"#));
    assert!(installed.0.path("it's here/lib/.curry/other/Prelude.icurry").exists());

    let mut clean = installed.0.other_command(&[installed.0.path("it's here/bin/cleancurry")], &["System.IO"]);
    clean.current_dir(installed.0.path("it's here/lib"));
    finish(clean, &[]).success();
    assert!(!has_flat("System/IO") && has_flat("Prelude"));
    installed.run("cleancurry", "-r", "").success();
    assert!(!has_flat("Prelude") && installed.0.path("it's here/lib/Prelude.curry").exists());
}

#[test]
fn setup_replaces_only_its_own_files() {
    let installed = Installed::new();
    installed.0.tadka(&["setup", "--as-pakcs", "it's here"]).success();
    assert_eq!(installed.run("curry", "--compiler-name", "").success(), "pakcs\n");
    installed.0.write("other/lib/Prelude.curry", "").tadka(&["setup", "other"]).assert_fails(1, "is not from Tadka");
    assert!(!installed.0.path("other/bin").exists());
}

#[test]
fn an_installation_appears_for_a_program_that_asks_for_it() {
    let scratch = Scratch::new();
    scratch.write("Plain.curry", "import Curry.Compiler.Distribution\nmain = putStrLn curryCompiler");
    scratch.write("Asks.curry", "import Curry.Compiler.Distribution\nmain = putStrLn installDir");
    // A copy that this process wrote could still be open in another thread's child, and then would not start.
    finish(scratch.other_command(&["cp"], &[binary().to_str().unwrap(), "tadka"]), &[]).success();
    let run = |file| finish(scratch.other_command(&[scratch.path("tadka")], &["run", file]), &[]);
    assert_eq!((run("Plain.curry").success(), scratch.path("bin").exists()), ("tadka\n", false));
    let curry = format!("{}/bin/curry", run("Asks.curry").success().trim_end());
    assert_eq!(finish(scratch.other_command(&[curry], &[":eval", "6*7", ":quit"]), &[]).success(), "42\n");
}
