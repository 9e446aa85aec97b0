//! Hover, definitions, references, symbols and signature help.

use crate::client::Client;
use crate::harness::Scratch;
use crate::{MAIN, ask_at, offset, open_at, package, start, strings};
use serde_json::{Value, json};

fn hover(client: &mut Client, marked: &str) -> String {
    ask_at(client, "hover", marked)["contents"]["value"].as_str().unwrap_or_default().into()
}

#[test]
fn hover_gives_the_type_and_the_comment() {
    let scratch = Scratch::new();
    let mut client = start(&scratch);
    let whole = hover(&mut client, "--- Says no.\nf :: a -> Bool\nf _ = False\ng = ‸f 'c'");
    assert_eq!(
        whole,
        "```curry\nf :: a -> Bool\n-- here: Char -> Bool\n```\n\nIt cannot choose or fail by itself.\n\nSays no."
    );
    for (text, part) in [
        ("f xs = map not x‸s", "xs :: [Bool]"),
        ("f :: a -> a\nf x = y where ‸y = x", "y :: a"),
        ("f = ‸go 'c' where go x = [x]", "go :: a -> [a]"),
        ("f = [1] +‸+ [2]", "(++) :: [a] -> [a] -> [a]\ninfixr 5 ++"),
        ("import qualified Data.List as L\nf = [1] `L.uni‸on` [2]", "From `Data.List`."),
        ("import Data.Li‸st", "module Data.List"),
        ("--- A tree.\ndata T = L | N T T\nf :: ‸T\nf = L", "data T = L | N T T\n```\n\nA tree."),
        ("data P = P { age :: Int }\nf p = p { a‸ge = 1 }", "age :: P -> Int"),
        ("data T = T\ninstance Show T where sh‸ow _ = []", "show :: Show a => a -> String"),
        ("f = (\ng = len‸gth", "length :: [a] -> Int"),
        ("f = len‸gth (", "length :: [a] -> Int"),
        ("f ‸x = not x && absent", "x :: Bool"),
    ] {
        assert!(hover(&mut client, text).contains(part), "{text}: {}", hover(&mut client, text));
    }
    assert_eq!(hover(&mut client, "f = 1 -- no‸t"), "");
}

#[test]
fn a_comment_stays_text() {
    let scratch = Scratch::new();
    let text =
        "--- # See [this](https://example.org) <img src=x> `a * b` ``<b>\n---\n---     x ``` y\n‸f :: ()\nf = ()";
    let expected =
        "\\# See \\[this\\](https\\://example.org) \\<img src=x\\> `a * b` \\`\\`\\<b\\>\n\n````\n    x ``` y\n````";
    let shown = hover(&mut start(&scratch), text);
    assert!(shown.ends_with(expected), "{shown}");
}

/// Each program defines `f`, and has goals that show what is said of it to be true.
#[test]
fn hover_tells_whether_a_function_may_choose_or_fail() {
    let scratch = Scratch::new();
    let mut client = start(&scratch);
    let class = "class C a where\n  m :: a -> Int\n  m _ = 0 ? 1\n  n :: a -> Int\n  n _ = 2\ninstance C Bool\ninstance C Char where m _ = failed\n";
    let cases = [
        (
            "f xs = (length xs + 1, show xs, reverse xs == xs, [x | Just x <- [Nothing], x < 'c'])",
            "f [1]",
            false,
            false,
        ),
        ("f = (show (\"a\\n\", [1 :: Int]), scanr max 0 [1 :: Int])", "f", false, false),
        ("f x | x = 1\n    | otherwise = 2", "f False", false, false),
        ("f n = case n of\n  Just k | k > 0 -> k\n  _ -> 0", "f (Just 0)", false, false),
        ("data T = A Int | B deriving (Eq, Ord, Show)\nf = (A 1 < B, show B)", "f", false, false),
        ("f :: IO ()\nf = mapM_ print [1 :: Int, 2]", "f `seq` ()", false, false),
        ("f True = 1\nf'default _ = 2", "f False", false, false),
        ("f = 0 ? 1", "f", true, false),
        ("f _ = 0\nf _ = 1", "f ()", true, false),
        ("f x = fcase x of { True -> 0; _ -> 1 }", "f True", true, false),
        ("f = map g [1] where\n  g x = x\n  g _ = 0", "f", true, false),
        ("f xs = head xs", "f [] :: ()", false, true),
        ("f x | x = 1", "f False", false, true),
        ("f x = y where Just y = x", "f Nothing :: ()", false, true),
        ("f ~(Just y) = y", "f Nothing :: ()", false, true),
        ("f = \\[x] -> x", "f [] :: ()", false, true),
        ("f x x = x", "f True False", false, true),
        ("data T = A { g :: Int } | B\nf t = g t", "f B", false, true),
        ("data T = A { g :: Int } | B\nf t = t { g = 1 }", "g (f B)", false, true),
        ("f x = x =:= True", "f False", false, true),
        ("f b | b = not x where x free", "f True; f False", true, true),
        ("f (_ ++ [x] ++ _) = x", "f [1, 2]; f [] :: ()", true, true),
        (&format!("{class}f = n True"), "f", false, false),
        (&format!("{class}f = m True"), "f", true, false),
        (&format!("{class}g :: C a => a -> Int\ng = m\nf = g 'c'"), "f", false, true),
        (
            &format!("{class}class C a => D a\ninstance D Bool\ng :: D a => a -> Int\ng = m\nf = g True"),
            "f",
            true,
            false,
        ),
        ("data N = N\ninstance Num N where fromInt _ = N ? N\nf = 1 :: N", "f `seq` ()", true, false),
        (
            "data M a = M\ninstance Functor M\ninstance Applicative M\ninstance Monad M where _ >> _ = failed\nf = do { M; M }",
            "f `seq` ()",
            false,
            true,
        ),
    ];
    for (program, goals, may_choose, may_fail) in cases {
        let program = format!("import Data.List\n{program}");
        let said = hover(&mut client, &format!("{program}\nuse = ‸f"));
        let (choice, failure) = (said.contains("It may choose"), said.contains("It may fail"));
        assert_eq!(
            (choice, failure, said.contains("It cannot")),
            (may_choose, may_fail, !(may_choose && may_fail)),
            "{program}\n{said}"
        );
        scratch.write("Run.curry", &program);
        let counts = Vec::from_iter(goals.split("; ").map(|goal| {
            let ending = scratch.tadka(&["eval", "-O0", "--load", "Run.curry", goal]);
            assert_ne!(ending.code, Some(3), "{program}\n{}", ending.errors);
            ending.output.lines().count()
        }));
        assert_eq!((counts.iter().any(|&count| count > 1), counts.contains(&0)), (may_choose, may_fail), "{program}");
    }
    assert!(
        hover(&mut client, "coin = 0 ? 1\n‸f xs = coin + head xs")
            .contains("It may choose, through `coin`. It may fail, through `head`.")
    );
    for unsure in [
        "‸f = g\ng = absent",
        "‸f 1 = 1\nf _ = 2 +",
        "g :: Int\ng external\n‸f = g",
        "import Absent\n‸f = 1",
        "‸f :: Float -> Int\nf 1 = 1\nf 1.0 = 2",
    ] {
        let said = hover(&mut client, unsure);
        assert!(said.contains("f ::") && !said.contains("cannot"), "{unsure}\n{said}");
    }
}

/// Each location as its file and its line, with its text in brackets.
fn shown(scratch: &Scratch, client: &Client, locations: &[Value]) -> Vec<String> {
    let show = |location: &Value| {
        let (name, range) = (client.name(location["uri"].as_str().unwrap()), &location["range"]);
        let text = String::from_utf8(scratch.read(&name)).unwrap();
        let lines = text.split_inclusive('\n').skip(range["start"]["line"].as_u64().unwrap() as usize);
        let line = String::from_iter(lines.take(1));
        let [start, end] =
            ["start", "end"].map(|end| offset(&line, &json!({ "line": 0, "character": range[end]["character"] })));
        format!("{name}: {}[{}]{}", &line[..start], &line[start..end], line[end..].trim_end())
    };
    locations.iter().map(show).collect()
}

#[test]
fn a_definition_is_found_in_the_package_its_dependencies_and_the_library() {
    let scratch = package();
    let mut client = start(&scratch);
    let library = concat!("tadka-home/library-", env!("CARGO_PKG_VERSION"));
    for (text, start) in [
        ("x = ‸area", "src/Shapes/Flat.curry: [area] (Square n)".to_owned()),
        ("x = ‸double", ".cpm/packages/other-1.0.0/src/Other.curry: [double] n".into()),
        ("x = ‸nub", format!("{library}/Data/List.curry: [nub] ")),
        ("x = ‸zip3", format!("{library}/Prelude.curry: [zip3] ")),
        ("x :: ‸Maybe ()\nx = Nothing", format!("{library}/Prelude.curry: data [Maybe] a")),
        ("f x (x : _) = \\y -> ‸x", "Main.curry: f [x] (x : _)".into()),
    ] {
        let text = format!("import Data.List\nimport Other\nimport Shapes.Flat\n{text}");
        let location = ask_at(&mut client, "definition", &text);
        scratch.write(MAIN, text.replace('‸', ""));
        let found = shown(&scratch, &client, &[location]).remove(0);
        assert!(found.starts_with(&start), "{found}");
    }
    for (name, marked) in [
        (format!("{library}/Data/List.curry"), "‸nubBy (==)"),
        (format!("{library}/Prelude.curry"), "‸showEscaped '\"'"),
    ] {
        let text = String::from_utf8(scratch.read(&name)).unwrap().replacen(&marked.replace('‸', ""), marked, 1);
        let position = open_at(&mut client, &name, &text);
        assert_eq!(client.published[&client.uri(&name)]["diagnostics"], json!([]));
        assert_eq!(client.ask("definition", &name, &position).unwrap()["uri"], client.uri(&name));
    }
}

#[test]
fn references_are_found_in_files_that_are_not_open() {
    let scratch = package();
    let (mut client, text) = (start(&scratch), "import Shapes.Flat\nx = ‸side\ny side = side\n");
    let found = ask_at(&mut client, "references", text);
    scratch.write(MAIN, text.replace('‸', ""));
    let expected = [
        "Main.curry: x = [side]",
        "src/Shapes/Flat.curry: module Shapes.Flat (Shape (Square, [side]), area, (<+>)) where",
        "src/Shapes/Flat.curry: data Shape = Square { [side] :: Int }",
        "test/Areas.curry: big = F.area (F.Square { F.[side] = 9 })",
    ];
    assert_eq!(shown(&scratch, &client, found.as_array().unwrap()), expected);
    assert_eq!(ask_at(&mut client, "documentHighlight", "f ‸x = x + x\ng x = x").as_array().unwrap().len(), 3);
}

#[test]
fn symbols_are_listed_for_a_text_with_errors_and_for_the_workspace() {
    let scratch = package();
    let mut client = start(&scratch);
    let text = "‸data T = A { size :: Int } | B\nbroken = (\nclass C a where\n  m :: a\ninstance C T where\n  m = B\nf :: (T -> T)\nf A {} = B\nf B = B\nx +++ _ = x";
    let symbols = ask_at(&mut client, "documentSymbol", text);
    assert_eq!(strings(&symbols, "name"), ["T", "C", "instance C T", "f", "+++"]);
    assert_eq!(strings(&symbols[0]["children"][0]["children"], "name"), ["size"]);
    assert_eq!(
        json!([symbols[3]["detail"], symbols[3]["range"]["start"]["line"], symbols[3]["range"]["end"]["line"]]),
        json!(["(T -> T)", 6, 8])
    );
    assert_eq!(
        strings(&client.request("workspace/symbol", json!({ "query": "se" })).unwrap(), "name"),
        ["size", "side", "Shape", "Square", "instance C T"]
    );
}

#[test]
fn signature_help_names_the_call_and_its_argument() {
    let scratch = Scratch::new();
    let mut client = start(&scratch);
    for (text, expected) in [
        ("x = foldr ‸", "foldr (a -> b -> b)"),
        ("x = foldr (+) ‸", "foldr b"),
        ("x = foldr (+) 0 [1, ‸", "foldr [a]"),
        ("x = foldr (+) 0‸ []", "foldr b"),
        ("x = take 1 (replicate (1 + 1) ‸)", "replicate a"),
        ("x = take (len‸gth []) []", "take Int"),
        ("x = 1 + (++) [] ‸", "(++) [a]"),
        ("x = take\n  1\n  ‸", "take [a]"),
        ("x = do\n  print 1\n  writeFile [] ‸", "writeFile String"),
        ("x = Just ‸", "Just a"),
        ("x = go ‸() where go () = 'c'", "go ()"),
        ("x = not True ‸", ""),
        ("x :: Maybe ‸", ""),
    ] {
        let help = ask_at(&mut client, "signatureHelp", text);
        let shown = help["activeParameter"].as_u64().map(|active| {
            let signature = &help["signatures"][0];
            let name = signature["label"].as_str().unwrap().split_once(" ::").unwrap().0;
            format!("{name} {}", strings(&signature["parameters"], "label")[active as usize])
        });
        assert_eq!(shown.unwrap_or_default(), expected, "{text}");
    }
}
