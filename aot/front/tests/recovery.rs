//! A mistake gives one error and hides no other; each error has a documented code; and a fix mends its error.

use std::path::Path;
use tadka_front::{Code, Diagnostic, Fix, Loader, Options, Position, Source};

/// Modules, each but the first after a line `=== NAME`.
struct Files(Vec<Source>);

impl Loader for Files {
    fn load(&mut self, module: &str) -> Result<Option<Source>, String> {
        Ok(self.0.iter().find(|file| file.path == format!("{module}.curry")).cloned())
    }
}

fn check(path: &str, program: &str) -> Vec<Diagnostic> {
    let mut parts = program.split("=== ");
    let main = Source { path: path.into(), bytes: parts.next().unwrap().into() };
    let import = |part: &str| {
        let (name, text) = part.split_once('\n').unwrap();
        Source { path: format!("{name}.curry"), bytes: text.into() }
    };
    let options = Options { warnings: vec!["none".into()], ..Options::default() };
    tadka_front::check(main, &mut Files(parts.map(import).collect()), &options)
}

fn codes(program: &str) -> Vec<&'static str> {
    let mut codes = Vec::from_iter(check("Main.curry", program).iter().map(|error| error.code().unwrap().name()));
    codes.sort_unstable();
    codes
}

/// Programs with one mistake, on which much else depends.
const MISTAKES: &[(&str, &str)] = &[
    ("syntax", "f :: Int -> Int\nf x = (x +\ng = f 1"),
    ("syntax", "f x = [x\ng = f 1 ++ f 2"),
    ("syntax", "f :: Int -> (String\nf _ = show (read \"1\")"),
    ("syntax", "f :: Int\n-> Int\nf x = x\ng = f 1"),
    ("syntax", "f x = 1\n g y = 2\nh = g 1"),
    ("syntax", "lookup x = x )\ng :: Bool\ng = lookup True"),
    ("syntax", "data T = A | | B Int\nf :: T -> Int\nf A = 0\nf (B n) = n\ninstance Show T where show _ = []"),
    ("syntax", "data T = A\n| B\nf A = 1\nf B = 2"),
    ("syntax", "data T = A\nderiving Show\nf = show A"),
    ("syntax", "data T = A\ninstance Show T where\n  show _ = (\nf = show A"),
    ("syntax", "class C a where\n  m :: a -> (\ninstance C Int where m = id\nf :: C a => a -> a\nf = m"),
    ("syntax", "infixr 55 +++\n(+++) :: Int -> [Int] -> [Int]\n(+++) = (:)\nf = 1 +++ 2 +++ []"),
    ("syntax", "import Data.List (sort\nf = sort (nub [1])"),
    ("syntax", "imprt Data.List\nf = sort [1]"),
    ("syntax", "module Main (f, , g where\nf = 1"),
    ("syntax", "module Main\nclass C a where\n  m :: a"),
    ("unknown-module", "import Absent\nf :: Thing -> Int\nf (Thing n) = size n\ndata T = T Thing deriving Show"),
    ("unknown-module", "module Main (module A, f) where\nimport Absent as A\ng = A.f"),
    ("unknown-module", "import Absent\nf a b = a == b ==> b == a"),
    ("import", "import Data.List (sortt)\nf = sort [1]"),
    ("unknown-type", "data T = A Intt | B deriving Show\ndata U = U T deriving Show\nf (A n) = n + 1\ng = show (U B)"),
    ("kind", "data T = A Maybe\nf (A (Just x)) = x"),
    ("cycle", "class D a => C a\nclass C a => D a\nf :: C a => a -> a\nf x = x"),
    ("duplicate", "data T = A\ndata U = A\nf :: U\nf = A"),
    ("deriving", "data T = A Int deriving Enum\nf = succ (A 1)"),
    ("unknown-type", "data T = A\ninstance Shw T\nf = show A"),
    ("signature", "count :: Int -> Int\ncuont n = count (n - 1)\nf = count 1"),
    ("syntax", "import A\ng :: T\ng = f B\n=== A\ndata T = B |\nf x = x"),
    ("export", "import A\ng = size 1\n=== A\nmodule A (sise) where\nsize x = x"),
    ("type-mismatch", "import A\ng :: Bool\ng = f 1\n=== A\nf :: Int -> Char\nf _ = True"),
    ("syntax", "import B\ng = f\n=== A\nf = (\n=== B\nmodule B (module A) where\nimport A"),
];

#[test]
fn one_mistake_gives_one_error() {
    for (code, program) in MISTAKES {
        assert_eq!(codes(program), [*code], "{program}");
    }
}

#[test]
fn a_mistake_hides_no_other() {
    for (code, program) in MISTAKES {
        let (main, imports) = program.split_at(program.find("=== A").unwrap_or(program.len()));
        let program = format!("{main}\n\nother :: Char\nother = ()\n{imports}");
        let mut expected = [*code, "type-mismatch"];
        expected.sort_unstable();
        assert_eq!(codes(&program), expected, "{program}");
    }
    assert_eq!(
        codes("f = (\n\ng = absent\n\ndata T = T Absent\n\nh = [)"),
        ["syntax", "syntax", "unknown-name", "unknown-type"]
    );
    assert_eq!(codes("import qualified Absent\nf = Absent.g absent"), ["unknown-module", "unknown-name"]);
    assert_eq!(codes("f :: Int -> Int\nf x = (\n\ng = f True"), ["syntax", "type-mismatch"]);
}

/// The first way to check this contract has a type error, which the user never sees.
#[test]
fn a_function_with_a_contract_keeps_its_type_for_importers() {
    let pragma = "{-# OPTIONS_FRONTEND -F --pgmF=currypp --optF=contracts #-}";
    let module = format!("{pragma}\ndata T = T\nf, f'spec :: T -> T\nf x = x\nf'spec x = x");
    assert_eq!(codes(&format!("import A\ng = f True\n=== A\n{module}")), ["type-mismatch"]);
}

fn applied(text: &str, fix: &Fix) -> String {
    let offset = |Position { line, column }| {
        text.split_inclusive('\n').take(line as usize).map(str::len).sum::<usize>() + column as usize
    };
    let [edit] = &fix.edits[..] else { panic!("{fix:?}") };
    format!("{}{}{}", &text[..offset(edit.place.start)], edit.text, &text[offset(edit.place.end)..])
}

#[test]
fn a_fix_mends_its_error() {
    let cases = [
        ("--- Sorted.\nf = sort [1]", "import Data.List\n\n--- Sorted.\nf = sort [1]"),
        (
            "module M where -- here\n\nf = ord (toUpper 'a')",
            "module M where -- here\n\nimport Data.Char\n\nf = ord (toUpper 'a')",
        ),
        (
            "import Data.Char\nf = List.sort [1]",
            "import Data.Char\nimport qualified Data.List as List\nf = List.sort [1]",
        ),
        ("import Data.List (nub)\nf = sort [1]", "import Data.List (nub, sort)\nf = sort [1]"),
        ("import Data.List ()\nf = [1] \\\\ []", "import Data.List ((\\\\))\nf = [1] \\\\ []"),
        ("import System.IO (Handle)\nf = ReadMode", "import System.IO (Handle, IOMode (ReadMode))\nf = ReadMode"),
        (
            "import qualified Data.List as L\nf = [1] `union` []",
            "import qualified Data.List as L\nf = [1] `L.union` []",
        ),
        ("f = lenght []", "f = length []"),
        ("f | x =:= True = x -- why", "f | x =:= True = x -- why\n  where x free"),
        (
            "f b = case b of\n  True -> x\n  False -> not x",
            "f b = case b of\n  True -> x\n  False -> not x\n where x free",
        ),
        ("f = x && y && z\n  where z = True", "f = x && y && z\n  where x, y free\n        z = True"),
        ("f = x && y where x free", "f = x && y where x, y free"),
        ("f :: (a -> b) -> a -> Bool\nf _ x = x == x", "f :: Eq a => (a -> b) -> a -> Bool\nf _ x = x == x"),
        (
            "f :: (Eq a, Show b) => a -> b -> Bool\nf x _ = x < x",
            "f :: (Show b, Ord a) => a -> b -> Bool\nf x _ = x < x",
        ),
    ];
    for (faulty, mended) in cases {
        let literate =
            |text: &str| Vec::from_iter(text.lines().map(|line| format!("> {line}").trim_end().to_owned())).join("\n");
        for (path, faulty, mended) in
            [("M.curry", faulty.into(), mended.into()), ("M.lcurry", literate(faulty), literate(mended))]
        {
            let fixes = check(path, &faulty)[0].fixes();
            assert_eq!(Vec::from_iter(fixes.iter().map(|fix| applied(&faulty, fix))), [&*mended]);
            assert!(check(path, &mended).is_empty(), "{mended}");
        }
    }
}

#[test]
fn each_code_is_documented_and_stays() {
    let page = std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/errors.md")).unwrap();
    let rows = page.split_once("## Codes").unwrap().1.lines().filter_map(|line| line.strip_prefix("| `"));
    let documented = rows.flat_map(|row| row.split_once("` |").unwrap().0.split("`, `"));
    assert_eq!(Vec::from_iter(documented), Vec::from_iter(Code::ALL.iter().map(|code| code.name())));
}
