//! `tadka frontend` on a load path that has a Prelude of its own.

mod harness;

use harness::{Ending, Scratch, repository};
use std::fs;

fn with_prelude() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("lib/Prelude.curry", fs::read(repository("tests/other_prelude/Prelude.curry")).unwrap());
    scratch
}

fn translate(scratch: &Scratch, module: &str, flags: &[&str]) -> Ending {
    scratch.tadka(&[&["frontend", "--flat", "--force", "--no-warn", "-ilib", module], flags].concat())
}

/// The rule of a function in a file of FlatCurry.
fn rule(scratch: &Scratch, file: &str, name: &str) -> String {
    let text = scratch.text(file);
    let is_wanted = |function: &&str| function.split('"').nth(3) == Some(name);
    let function = text.split("Func (").skip(1).find(is_wanted).unwrap_or_else(|| panic!("no `{name}` in {text}"));
    let start = function.find("(Rule ").or(function.find("(External ")).unwrap();
    function[start..].trim_end_matches(',').into()
}

#[test]
fn its_functions_classes_and_library_are_the_ones_that_count() {
    let scratch = with_prelude();
    scratch.write("lib/System/Process.curry", "module System.Process where\ngetPID :: IO Int\ngetPID external\n");
    scratch.write(
        "M.curry",
        "import System.Process\ndata Box = Box Int deriving Eq\nempty = Box 0 == Box 1\n\
         isYes answer = case answer of { \"y\" -> True; _ -> False }\nlast = ()\n",
    );
    translate(&scratch, "M", &["--acy", "--type-annotated-flat"]).success();
    let (prelude, program) = ("lib/.curry/Prelude.fcy", ".curry/M.fcy");
    assert_eq!(rule(&scratch, prelude, "length"), r#"(External "Prelude.length")"#);
    assert!(rule(&scratch, prelude, "_impl#===#Prelude.Data#Prelude.Int#").contains("sameNumber"));
    assert!(rule(&scratch, "lib/.curry/System/Process.fcy", "getPID").starts_with("(External "));
    let dictionary =
        r#"Comb ConsCall ("Prelude","_Dict#Eq") [Comb (FuncPartCall 2) ("M","_impl#==#Prelude.Eq#M.Box#") []]"#;
    assert!(rule(&scratch, program, "_inst#Prelude.Eq#M.Box#").contains(dictionary));
    assert!(rule(&scratch, program, "isYes").contains("_impl#==#Prelude.Eq#Prelude.Char#"));
    assert!(scratch.text("lib/.curry/Prelude.acy").contains("sameLetter"));
}

#[test]
fn it_sees_only_the_macros_that_are_given() {
    let scratch = with_prelude();
    let system = |root, flags: &[&str]| {
        translate(&scratch, root, flags).success();
        rule(&scratch, "lib/.curry/Prelude.fcy", "system")
    };
    assert_eq!(system("Prelude", &["-D__PAKCS__=310"]), "(Rule [] (Lit (Intc 1)))");
    assert_eq!(system("lib/Prelude.curry", &["-D__OTHER__=200"]), "(Rule [] (Lit (Intc 2)))");
    assert_eq!(system("Prelude", &["-D__OTHER__=199"]), "(Rule [] (Lit (Intc 3)))");
}

#[test]
fn the_first_prelude_of_the_path_is_taken_even_if_it_is_tadkas() {
    let scratch = with_prelude();
    scratch.tadka(&["setup", "own"]).success();
    scratch.write("M.curry", "import Data.List\nmain = length (nub \"aba\")\n");
    scratch.tadka(&["frontend", "--flat", "-iown/lib", "-ilib", "M"]).success();
    assert_eq!(scratch.tadka(&["run", ".curry/M.fcy"]).success(), "2\n");
    let length = rule(&scratch, "own/lib/.curry/Prelude.fcy", "length");
    assert!(length.contains(r#"[Lit (Intc 1),Comb FuncCall ("Prelude","length") [Var 3]]"#), "{length}");
    translate(&scratch, "M", &["-iown/lib"]).assert_fails(3, "no source of the module `Data.List`");
}

#[test]
fn what_it_cannot_serve_is_refused() {
    let scratch = with_prelude();
    let refused =
        |source: &str, message| translate(scratch.write("M.curry", source), "M", &[]).assert_fails(3, message);
    refused("data T = T deriving Show", "`showString`");
    refused("f True = True\nf'default _ = False", "default rules and `DET` need Tadka's Prelude");
    refused(
        "{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=contracts #-}\nf x = x\nf'pre _ = True",
        "contracts need Tadka's Prelude",
    );
    refused("instance Data (a -> b)", "a program cannot declare an instance of `Data`");
    refused("f x = case x of { 1.5 -> True; _ -> False }", "Float");
    translate(&scratch, "Data.List", &[]).assert_fails(3, "no source of the module `Data.List`");
    let prelude = scratch.text("lib/Prelude.curry");
    scratch.write("lib/Prelude.curry", prelude.replace("flip", "turn").replace("IO _", "IO"));
    refused("", "lacks the type `IO a`, the function `flip`");
    scratch.write("lib/Prelude.curry", "import M");
    refused("", "the Prelude can import nothing");
}
