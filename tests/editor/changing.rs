//! Completion, renaming, formatting and fixes.

use crate::client::Client;
use crate::harness::Scratch;
use crate::{MAIN, applied, ask_at, open_at, package, start, strings};
use serde_json::{Value, json};

#[test]
fn completion_offers_what_can_stand_at_the_cursor() {
    let scratch = package();
    let mut client = start(&scratch);
    for (text, expected) in [
        ("zipper = 1\nf zinc = zi‸ where zig = 1\ng zither = 1", "zig zinc zipper zip zip3 zipWith zipWith3"),
        ("f zinc = (zin‸", "zinc"),
        ("f = do\n  zinc <- getLine\n  print zin‸\n  zine <- getLine\n  return ()", "zinc"),
        ("import qualified Shapes.Flat as F\nx = F.‸", "<+> Square area side"),
        ("import qualified Shapes.Flat as F\nx :: F.‸", "Shape"),
        ("import qualified Shapes.Flat\nx = Shapes.‸", "Flat"),
        ("x :: Int -> (Or‸", "Ord Ordering"),
        ("data T = A | B Mayb‸", "Maybe"),
        ("x :: Int\nx = Ju‸", "Just"),
        ("x = 1 >>‸", ">> >>="),
        ("x = 1 whe‸", "where"),
        ("import Sha‸", "Shapes.Flat"),
        ("import Data.Ch‸", "Char"),
        ("import Other (‸", "double"),
        ("x = 1 -- zi‸", ""),
        ("x = \"zi‸\"", ""),
        ("x = not .‸", ""),
    ] {
        assert_eq!(strings(&ask_at(&mut client, "completion", text)["items"], "label").join(" "), expected, "{text}");
    }
    let item = ask_at(&mut client, "completion", "import Other\nx = Other.dou‸")["items"][0].take();
    assert_eq!(item["detail"], "Int -> Int");
    assert_eq!(applied("import Other\nx = Other.dou", &json!([item["textEdit"]])), "import Other\nx = Other.double");
    let resolved = client.request("completionItem/resolve", item).unwrap();
    assert!(resolved["documentation"]["value"].as_str().unwrap().contains("Twice as much."));
}

/// The text after the renaming, or why there is none.
fn renamed(client: &mut Client, marked: &str, new: &str) -> Result<String, String> {
    let position = open_at(client, MAIN, marked);
    let edit = client.rename(MAIN, &position, new).map_err(|error| error["message"].as_str().unwrap().to_owned())?;
    Ok(applied(&marked.replace('‸', ""), &edit["changes"][client.uri(MAIN)]))
}

#[test]
fn renaming_changes_each_mention_and_no_other() {
    let scratch = Scratch::new();
    let mut client = start(&scratch);
    for (text, new, expected) in [
        ("f ‸x = (x, \\x -> x) -- x", "y", "f y = (y, \\x -> x) -- x"),
        ("f x x (x ++ [y, y]) = ‸x", "z", "f z z (z ++ [y, y]) = z"),
        (
            "f = ‸g 1 where\n  g :: Int -> Int\n  g 0 = 0\n  g n = n",
            "h",
            "f = h 1 where\n  h :: Int -> Int\n  h 0 = 0\n  h n = n",
        ),
        ("f = let (n, ‸same) = (0, id) in (same n, same 'c')", "it", "f = let (n, it) = (0, id) in (it n, it 'c')"),
        ("data ‸T = T deriving Eq\nx :: [T]\nx = [T]", "U", "data U = T deriving Eq\nx :: [U]\nx = [T]"),
        (
            "data T = A { ‸n :: Int } | B { n :: Int }\nf A { n = k } = B { n = k }",
            "m",
            "data T = A { m :: Int } | B { m :: Int }\nf A { m = k } = B { m = k }",
        ),
        (
            "class C a where\n  m :: a\n  m = m\ninstance C () where ‸m = ()",
            "k",
            "class C a where\n  k :: a\n  k = k\ninstance C () where k = ()",
        ),
        ("class ‸C a\ninstance C ()\nf :: C a => a\nf = f", "D", "class D a\ninstance D ()\nf :: D a => a\nf = f"),
        ("‸f True = 1\nf'default _ = 2\nf'pre _ = True", "g", "g True = 1\ng'default _ = 2\ng'pre _ = True"),
        ("infixl 6 `add`\nadd a b = a `‸add` b", "(+.)", "infixl 6 +.\n(+.) a b = a +. b"),
        (
            "‸f = do let a = f\n           b = a\n       b\n  where c = 1",
            "go",
            "go = do let a = go\n            b = a\n        b\n  where c = 1",
        ),
        ("‸long = do long\n          long", "f", "f = do f\n       f"),
        ("‸f = 1\ng = f + True\nh = (", "k", "k = 1\ng = k + True\nh = ("),
    ] {
        assert_eq!(renamed(&mut client, text, new).as_deref(), Ok(expected));
    }
}

#[test]
fn renaming_is_refused_where_it_would_change_the_program() {
    let scratch = package();
    let mut client = start(&scratch);
    for (text, new, reason) in [
        ("f ‸x = \\y -> x + y", "y", "would hide another name"),
        ("f ‸x y = x + y", "y", "would hide another name"),
        ("‸f = id\ng = reverse \"ab\"", "reverse", "would hide another name"),
        ("‸f = 1\ng = 2", "g", "would hide another name"),
        ("data T = A | B\ndata U = ‸C", "A", "`A` is defined twice"),
        ("x = ‸not", "no", "built-in library"),
        ("import Other\nx = ‸double", "twice", "dependency"),
        ("‸f = 1\ng = (f", "h", "an error hides what `f` means"),
        ("‸f = 1", "where", "is not a name"),
        ("‸f = 1", "a b", "is not a name"),
        ("‸f = 1", "F", "small letter"),
        ("f = ‸1", "g", "no name here"),
    ] {
        let outcome = renamed(&mut client, text, new);
        assert!(outcome.as_ref().is_err_and(|message| message.contains(reason)), "{text}: {outcome:?}");
    }
}

#[test]
fn renaming_reaches_the_lists_and_the_qualified_names_of_a_package() {
    let scratch = package();
    let mut client = start(&scratch);
    let files = ["src/Shapes/Flat.curry", "test/Areas.curry"];
    let texts = files.map(|name| String::from_utf8(scratch.read(name)).unwrap());
    let position = open_at(&mut client, files[0], &texts[0].replace("a <+> b", "a ‸<+> b"));
    let edit = client.rename(files[0], &position, "plus").unwrap();
    let [flat, areas] = [0, 1].map(|at| applied(&texts[at], &edit["changes"][client.uri(files[at])]));
    assert!(flat.contains("area, plus) where\ninfixl 6 `plus`\n") && flat.contains("a `plus` b ="), "{flat}");
    assert!(
        areas.contains("(area, plus, Shape") && areas.contains("(s `F.plus` s, F.plus s, (`F.plus` s))"),
        "{areas}"
    );

    scratch.write("test/Clash.curry", "import Shapes.Flat\nimport Other\nx = double 1");
    assert!(client.rename(files[0], &position, "double").unwrap_err().to_string().contains("Clash.curry"));
    scratch.write(files[0], flat).write(files[1], areas).tadka(&["check", "-Wnone", files[1]]).success();
}

#[test]
fn formatting_keeps_the_line_breaks_and_leaves_a_syntax_error_alone() {
    let scratch = Scratch::new();
    let mut client = start(&scratch);
    for (text, expected) in [
        ("a = 1\nb  =  2\nc = 3\n", "a = 1\nb = 2\nc = 3\n"),
        ("\u{feff}a  = \"😀\"\r\nb  =  \"😀\"", "\u{feff}a = \"😀\"\r\nb = \"😀\"\r\n"),
        ("a  = (", "a  = ("),
    ] {
        assert_eq!(applied(text, &ask_at(&mut client, "formatting", &format!("{text}‸"))), expected);
    }
    assert_eq!(ask_at(&mut client, "formatting", "‸a = 1\n"), json!([]));
}

#[test]
fn each_fix_leaves_a_text_with_no_error() {
    let scratch = package();
    let mut client = start(&scratch);
    for (text, title, expected) in [
        ("x = ‸nub \"a\"", "Add `import Data.List`", "import Data.List\n\nx = nub \"a\""),
        ("x = ‸double 1\r\n", "Add `import Other`", "import Other\r\n\r\nx = double 1\r\n"),
        ("x = ‸S.area", "Add `import qualified Shapes.Flat as S`", "import qualified Shapes.Flat as S\n\nx = S.area"),
        ("x = (‸<+>)", "Add `import Shapes.Flat`", "import Shapes.Flat\n\nx = (<+>)"),
        ("f | ‸y =:= True = y", "Add `where y free`", "f | y =:= True = y\n  where y free"),
        ("f :: a -> String\nf = ‸show", "Add the constraint `Show a`", "f :: Show a => a -> String\nf = show"),
        (
            "--- Why.\nx +. y = ‸x + y",
            "Add `(+.) :: Num a => a -> a -> a`",
            "--- Why.\n(+.) :: Num a => a -> a -> a\nx +. y = x + y",
        ),
        (
            "import qualified Shapes.Flat as S\n‸f = S.area",
            "Add `f :: S.Shape -> Int`",
            "import qualified Shapes.Flat as S\nf :: S.Shape -> Int\nf = S.area",
        ),
    ] {
        let actions = ask_at(&mut client, "codeAction", text);
        let action = actions.as_array().unwrap().iter().find(|action| action["title"] == title).unwrap_or(&Value::Null);
        assert_eq!(
            applied(&text.replace('‸', ""), &action["edit"]["changes"][client.uri(MAIN)]),
            expected,
            "{actions}"
        );
        assert!(client.set_text(MAIN, expected).is_empty(), "{expected}");
    }
    assert_eq!(ask_at(&mut client, "codeAction", "import Shapes.Flat (area)\n‸f = area"), json!([]));
}
