//! The FlatCurry that `tadka frontend` writes.

mod harness;

use harness::{Scratch, repository};
use regex_lite::Regex;
use std::fs;

/// All up to the functions, and then the name, arity and visibility of each. A function of the source has its type too.
fn outline(program: &str) -> Vec<String> {
    let function = Regex::new(r#"[\[,]Func \("[^"]*","([^"]*)"\) (\d+ \w+) (.*?) \((?:Rule|External)"#).unwrap();
    let number = Regex::new(r"(lambda|selFP|\.)\d+").unwrap();
    let line = |found: regex_lite::Captures| {
        let ty = if found[1].contains(['#', '.']) { "" } else { &found[3] };
        format!("{} {} {ty}", number.replace_all(&found[1], "$1"), &found[2])
    };
    let mut lines = Vec::from_iter(function.captures_iter(program).map(line));
    lines.sort();
    lines.push(program[..program.find("[Func (").unwrap()].into());
    lines
}

#[test]
fn it_has_the_types_functions_and_arities_of_the_official_front_end() {
    let (scratch, mut compared) = (Scratch::new(), 0);
    for official in fs::read_dir(repository("tests/corpus/flat")).unwrap().map(|entry| entry.unwrap().path()) {
        let name = official.file_stem().unwrap().to_str().unwrap();
        let folders = fs::read_dir(repository("tests/corpus")).unwrap();
        let source =
            folders.map(|entry| entry.unwrap().path().join(format!("{name}.curry"))).find(|path| path.exists());
        let Some(source) = source.filter(|_| official.extension().unwrap() == "fcy") else { continue };
        scratch.write(&format!("{name}.curry"), fs::read(source).unwrap());
        scratch.tadka(&["frontend", "--flat", "--no-warn", name]).success();
        let ours = scratch.text(&format!(".curry/{name}.fcy"));
        assert_eq!(outline(&ours), outline(&fs::read_to_string(&official).unwrap()), "{name}");
        compared += 1;
    }
    assert!(compared >= 9, "{compared}");
}

#[test]
fn each_form_is_a_term_of_its_package() {
    let scratch = Scratch::new();
    scratch.write("M.curry", "module M (f) where\nf :: Bool -> Bool\nf x = let y = x in y\n");
    let written = |flags: &[&str], file: &str| {
        scratch.tadka(&[&["frontend", "--force", "M"], flags].concat()).success();
        let whole = scratch.text(file).replace(r#"TCons ("Prelude","Bool") []"#, "B");
        whole.strip_suffix("] []").unwrap().split_once("Public (FuncType (B) (B)) ").unwrap().1.to_owned()
    };
    assert_eq!(written(&["--flat"], ".curry/M.fcy"), "(Rule [1] (Let [(2,B,Var 1)] (Var 2)))");
    assert_eq!(written(&["--flat", "-D__PAKCS__=309"], ".curry/M.fcy"), "(Rule [1] (Let [(2,Var 1)] (Var 2)))");
    assert_eq!(
        written(&["--typed-flat"], ".curry/M.tfcy"),
        "(TRule [(1,B)] (TLet [((2,B),TVarE (B) 1)] (TVarE (B) 2)))"
    );
    assert_eq!(
        written(&["--type-annotated-flat"], ".curry/M.tafcy"),
        "(ARule (FuncType (B) (B)) [(1,B)] (ALet (B) [((2,B),AVar (B) 1)] (AVar (B) 2)))"
    );
    let annotated = scratch.read(".curry/M.tafcy");
    fs::remove_file(scratch.path(".curry/M.afcy")).unwrap();
    scratch.tadka(&["frontend", "--type-annotated-flat", "M"]).success();
    assert_eq!(scratch.read(".curry/M.afcy"), annotated);
}

#[test]
fn a_flag_may_be_repeated() {
    let scratch = Scratch::new();
    scratch.write("one/A.curry", "a = 'a'").write("two/B.curry", "b = 'b'").write("M.curry", "import A\nimport B");
    let line =
        "frontend --flat --acy --flat --no-warn --no-warn -q --no-verb --cpp --cpp -ione -itwo -o first -o last M";
    scratch.tadka(&Vec::from_iter(line.split(' '))).success();
    assert!(["last/M.fcy", "one/last/A.acy", "two/last/B.fcy"].iter().all(|file| scratch.path(file).exists()));
    scratch.tadka(&["frontend", "--ast", "--flat", "--ast", "M"]).assert_fails(2, "`--ast` is not supported");
}

#[test]
fn macros_are_added_to_tadkas_own() {
    let scratch = Scratch::new();
    let source = "#if __PAKCS__ < 310\nmain = 'a'\n#elif defined(MINE)\nmain = 'b'\n#else\nmain = 'c'\n#endif\n";
    let answer = |flags: &[&str]| {
        scratch
            .write("M.curry", source)
            .tadka(&[&["frontend", "--flat", "--cpp", "-f", "M"], flags].concat())
            .success();
        scratch.tadka(&["run", ".curry/M.fcy"]).success().to_owned()
    };
    assert_eq!([answer(&["-D__PAKCS__=309"]), answer(&["-DMINE=0"]), answer(&[])], ["'a'\n", "'b'\n", "'c'\n"]);
    scratch.tadka(&["frontend", "-DMINE", "M"]).assert_fails(2, "write a name, `=` and a whole number");
}

#[test]
fn a_derived_read_takes_each_left_operand_once() {
    let scratch = Scratch::new();
    scratch.write("Sums.curry", "data Sum a = a :+ Int | a :- Int | Zero deriving (Eq, Read, Show)");
    let source = r#"import Sums
data Even = Even :* Int | Even :/ Int | Odd :< Int | Odd :> Int | Even deriving (Eq, Read, Show)
data Odd = Sum Even :% Int | [Even] :& Int | [Even] :# Int | (Even, Int) :@ Int | Odd Even deriving (Eq, Read, Show)
data Own = Own deriving (Eq, Show)
instance Read Own where readsPrec _ text = [(Own, rest) | ("own", rest) <- lex text]
grown step = iterate step Even !! 30
steps = [(:/ 1), \x -> (x :- 1) :% 2 :> 3, \x -> [x] :# 1 :< 2, \x -> (x, 1) :@ 2 :> 3, \x -> Odd x :> 1]
main = ([read (show term) == term | term <- map grown steps], read "((own :- 1) :+ 2)" == (Own :- 1) :+ 2)
"#;
    scratch.write("M.curry", source).tadka(&["frontend", "--flat", "M"]).success();
    let ending = scratch.tadka(&["run", "-O0", "--max-steps", "20000000", ".curry/M.fcy"]);
    assert_eq!(ending.success(), "([True,True,True,True,True],True)\n");
}

#[test]
fn literals_are_read_back_as_they_were() {
    let scratch = Scratch::new();
    let value = r#"("\SO\&H\233\&1\"'\\\DEL\n", '\'', [1.0e-3, 0.1, 1.0e22, 12345678.9], 2 ^ 0 * 123456789012345678901234567890)"#;
    scratch.write("M.curry", format!("main :: (String, Char, [Float], Int)\nmain = {value}\n"));
    scratch.tadka(&["frontend", "--flat", "M"]).success();
    assert_eq!(scratch.tadka(&["run", ".curry/M.fcy"]).success(), scratch.tadka(&["run", "M.curry"]).success());
}

#[test]
fn each_module_gets_its_file_below_its_own_root_when_a_source_has_changed() {
    let scratch = Scratch::new();
    fs::create_dir_all(scratch.path("library/Deep")).unwrap();
    scratch.write("library/Deep/Base.curry", "module Deep.Base where\nanswer :: Int\nanswer = 41\n");
    scratch.write("Main.curry", "import Deep.Base\nmain :: Int\nmain = answer + 1\n");
    let translate =
        || scratch.tadka(&["frontend", "-ilibrary", "--flat", "-o", ".curry/x", "--no-verb", "Main"]).success().len();
    let later = |file: &str| {
        let tomorrow = std::time::SystemTime::now() + std::time::Duration::from_secs(86_400);
        fs::File::options().write(true).open(scratch.path(file)).unwrap().set_modified(tomorrow).unwrap();
    };
    assert_eq!(translate(), 0);
    assert_eq!(scratch.tadka(&["run", "-I", "library/.curry/x", ".curry/x/Main.fcy"]).success(), "42\n");
    scratch.write(".curry/x/Main.fcy", "kept");
    later(".curry/x/Main.fcy");
    translate();
    assert_eq!(scratch.text(".curry/x/Main.fcy"), "kept");
    later("library/Deep/Base.curry");
    translate();
    assert!(scratch.text(".curry/x/Main.fcy").starts_with(r#"Prog "Main" ["Deep.Base","Prelude"]"#));
}

#[test]
fn what_cannot_be_written_is_refused_by_name() {
    let scratch = Scratch::new();
    scratch.write("M.curry", "f :: Int\nf = 'a'\n");
    scratch.tadka(&["frontend", "--ast", "M"]).assert_fails(2, "`--ast` is not supported");
    scratch.tadka(&["frontend", "--flat", "M"]).assert_fails(3, "M.curry:2:5");
    scratch.tadka(&["frontend", "--flat", "Absent"]).assert_fails(3, "there is no module `Absent`");
    assert!(!scratch.path(".curry").exists());
    let row = |row: usize| {
        let parts = (0..60).map(|column| if column / 2 == row { "True" } else { "_" });
        format!("  [{}] -> {row}\n", Vec::from_iter(parts).join(", "))
    };
    scratch.write(
        "Wide.curry",
        format!("f :: [Bool] -> Int\nf x = case x of\n{}  _ -> 0\n", String::from_iter((0..30).map(row))),
    );
    scratch.tadka(&["frontend", "--flat", "--no-warn", "Wide"]).assert_fails(3, "`f` would have more than");
}
