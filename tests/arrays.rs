//! Vectors, texts, byte strings and sockets at their limits, in the collector, and at the border to a host.

mod harness;

use harness::{Ending, Scratch, finish, repository};
use std::fs;
use tadka::{Program, Term};

const IMPORTS: &str = "import qualified Data.ByteString as B
import qualified Data.HashTable as H
import qualified Data.Text as T
import qualified Data.Text.IO as T
import qualified Data.Vector as V
import qualified Data.Vector.Mutable as M
import qualified Data.Vector.Unboxed as U
import qualified Data.Vector.Unboxed.Mutable as UM
import Network.Socket
import System.IO
";

fn with_program(definitions: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("Main.curry", format!("{IMPORTS}{definitions}\n"));
    scratch
}

fn run(flags: &[&str], definitions: &str) -> Ending {
    with_program(definitions).tadka(&[&["run"], flags, &["Main.curry"]].concat())
}

#[test]
fn a_huge_size_is_refused() {
    let makers = [
        "UM.replicate (2 ^ 40) True >> return ()",
        "M.replicate (2 ^ 70) () >> return ()",
        "print (T.null (T.replicate (2 ^ 62) (T.pack \"ab\")))",
        "H.newSized (2 ^ 50) >>= H.size >>= print",
    ];
    for maker in makers {
        let ending = run(&[], &format!("main = {maker}"));
        assert!(ending.code == Some(4) && ending.errors.contains("size of an array"), "{ending:#?}");
    }
}

#[test]
fn the_limit_of_the_heap_holds_for_large_objects() {
    let limit = ["--max-heap", "32M"];
    run(&limit, "main = UM.replicate 5000000 (0 :: Int) >> return ()").assert_fails(4, "heap");
    let many = "mapM (\\n -> UM.replicate 100000 n) [1 .. 100 :: Int] >>= mapM (`UM.read` 0) >>= print";
    run(&limit, &format!("main = {many}")).assert_fails(4, "heap");
    let passing = "mapM_ (\\n -> UM.replicate 1000000 n >>= (`UM.read` 0) >>= print) [1 .. 100 :: Int]";
    assert_eq!(run(&limit, &format!("main = {passing}")).success().lines().count(), 100);
}

#[test]
fn a_file_past_the_limit_is_refused_and_can_be_folded() {
    let scratch = with_program(
        "whole = T.readFile \"long\" >>= print . T.length
folded = T.foldLines (\\total line -> return (total + T.length line)) 0 \"long\" >>= print",
    );
    scratch.write("long", "größer als der Speicher\r\n".repeat(1_000_000));
    let eval = |goal| scratch.tadka(&["eval", "--max-heap", "8M", "--load", "Main.curry", goal]);
    eval("whole").assert_fails(4, "heap");
    assert_eq!(eval("folded").success(), "23000000\n");
}

#[test]
fn a_long_vector_is_not_copied_and_keeps_the_young_items_that_are_written_to_it() {
    let promoted = |length: u32| {
        let ending = run(
            &["--stats"],
            &format!(
                "main = do
  v <- M.replicate {length} []
  mapM_ (\\n -> M.write v (n * 7919 `mod` {length}) $!! [n .. n + 20]) [1 .. 1000 :: Int]
  mapM_ (\\n -> M.write v 5 $!! [n .. n + 200]) [1 .. 20000 :: Int]
  M.read v (7919 `mod` {length}) >>= print . length"
            ),
        );
        assert_eq!(ending.success(), "21\n");
        assert!(ending.figure("minor_collections") > 10);
        ending.figure("promoted_bytes")
    };
    let (short, long) = (promoted(10_000), promoted(10_000_000));
    assert!(long < 2 * short, "{short} and {long}");
}

#[test]
fn the_network_is_an_access_of_its_own() {
    let scratch = with_program("main = listenAt \"127.0.0.1\" 0 >>= close . snd");
    scratch.tadka(&["build", "-Wnone", "Main.curry", "-o", "server.tdk"]).success();
    assert!(scratch.tadka(&["info", "server.tdk"]).success().contains("outside access: network\n"));
    scratch.tadka(&["run", "server.tdk"]).success();
    scratch.tadka(&["run", "--sandbox", "server.tdk"]).assert_fails(1, "no access to network");
}

#[test]
fn all_bytes_pass_through_the_standard_streams() {
    let bytes = Vec::from_iter((0..=255).cycle().take(200_000));
    let scratch = with_program("main = B.getContents >>= B.writeFile \"copy\"");
    finish(scratch.command(&["run", "Main.curry"]), &bytes).success();
    assert!(scratch.read("copy") == bytes);
}

#[test]
fn lines_are_the_same_however_the_file_was_saved() {
    let scratch = with_program(
        "texts = T.foldLines (\\earlier line -> return (T.length line : earlier)) [] \"saved\" >>= print . reverse",
    );
    // Some lines pass the size of a short one, and some that of the reader's buffer.
    let lengths = [3, 0, 1023, 1024, 1025, 7, 70_000, 0, 300_000, 1];
    let lines = lengths.map(|length| "é".repeat(length));
    for (mark, ending, last) in
        [("", "\n", "\n"), ("\u{feff}", "\n", ""), ("", "\r\n", "\r\n"), ("\u{feff}", "\r\n", "")]
    {
        scratch.write("saved", format!("{mark}{}{last}", lines.join(ending)));
        let ending = scratch.tadka(&["eval", "--load", "Main.curry", "texts"]);
        assert_eq!(ending.success(), format!("{lengths:?}\n").replace(' ', ""));
    }
    scratch.write("saved", b"one\ntw\xf6\n");
    scratch
        .tadka(&["eval", "--load", "Main.curry", "texts"])
        .assert_fails(1, "is not UTF-8: line 2 has 246 as its byte 3");
}

#[test]
fn many_threads_give_the_answers_of_one() {
    let scratch = with_program(
        "import Control.Search.SetFunctions
digits = U.fromList [0 .. 9 :: Int]
pick = digits U.! anyOf [0 .. 9]
found = let v = U.fromList [pick, pick, pick, pick, pick] in solve (U.sum v == 40) &> (v, T.pack (show v), V.fromList [Just v])
searching = do
  seen <- M.replicate 1 (0 :: Int)
  mapM_ (\\answer -> M.modify seen (+ 1) 0 >> print answer) (sortValues (set0 found))
  M.read seen 0 >>= print",
    );
    for goal in ["found", "searching"] {
        let [one, many] = ["1", "3"].map(|jobs| {
            let ending = scratch.tadka(&["eval", "--jobs", jobs, "--load", "Main.curry", goal]);
            let mut lines = Vec::from_iter(ending.success().lines().map(String::from));
            lines.sort();
            lines
        });
        assert_eq!(one.iter().filter(|line| line.starts_with('(')).count(), 126);
        assert_eq!(one, many);
    }
}

#[test]
fn a_module_of_the_program_comes_before_a_built_in_one() {
    let scratch = Scratch::new();
    fs::create_dir(scratch.path("Data")).unwrap();
    scratch.write("Data/Map.curry", "module Data.Map where\nwhose :: String\nwhose = \"own\"\n");
    let main =
        "import Data.Map\nimport qualified Data.Set as Set\nmain = print (whose, Set.size (Set.fromList \"aba\"))";
    assert_eq!(scratch.write("Main.curry", main).tadka(&["run", "Main.curry"]).success(), "(\"own\",2)\n");
    let inside = scratch.write("Inside.curry", "import Internal.Slices\n").tadka(&["check", "Inside.curry"]);
    inside.assert_fails(3, "there is no module `Internal.Slices`");
}

#[test]
fn they_pass_to_a_host_and_back() {
    let scratch = with_program(
        "change :: T.Text -> B.ByteString -> U.Vector Float -> V.Vector (Maybe T.Text) -> (T.Text, B.ByteString, U.Vector Float, V.Vector (Maybe T.Text))
change text bytes floats lazy = (T.toUpper text, B.reverse bytes, U.map (* 2) floats, V.cons Nothing lazy)",
    );
    scratch.tadka(&["build", "-Wnone", "--export", "change", "Main.curry", "-o", "change.tdk"]).success();
    let mut program = Program::load(scratch.path("change.tdk")).unwrap();
    let bytes = |first: i64, second: i64| Term::List(vec![first.into(), second.into()]);
    let floats = |only: f64| Term::List(vec![Term::Float(only)]);
    let (just, nothing) =
        (Term::Constructor("Just".into(), vec!["".into()]), Term::Constructor("Nothing".into(), vec![]));
    let mut arguments = ["é".into(), bytes(0, 255), floats(1.5), Term::List(vec![just.clone()])];
    let answers: Vec<Term> = program.call("change", &arguments).collect::<Result<_, _>>().unwrap();
    assert_eq!(answers, [Term::Tuple(vec!["É".into(), bytes(255, 0), floats(3.0), Term::List(vec![nothing, just])])]);
    arguments[1] = bytes(0, 256);
    let refusal = program.call("change", &arguments).next().unwrap().unwrap_err().to_string();
    assert!(refusal.contains("argument 2 of `change`") && refusal.contains("ByteString"), "{refusal}");
}

#[test]
fn a_call_leaves_no_large_object_to_the_next() {
    let scratch = with_program(
        "fill :: Int -> IO Int
fill n = M.replicate 20000 [] >>= \\v -> M.write v n [n, n] >> M.read v n >>= return . length",
    );
    scratch.tadka(&["build", "--export", "fill", "Main.curry", "-o", "fill.tdk"]).success();
    let mut program = Program::load(scratch.path("fill.tdk")).unwrap();
    program.set_limits(tadka::Limits { max_heap: Some(8 << 20), ..Default::default() });
    for index in 0..200_i64 {
        assert_eq!(program.call("fill", &[index.into()]).next().unwrap().unwrap(), Term::Int(2));
    }
}

#[test]
fn the_jobs_of_the_benchmarks_give_the_answers_of_their_twins() {
    let scratch = Scratch::new();
    scratch.write("log", "a 1 GET /x 200 5\nb 2 PUT /x 404 6\nc 3 GET /y 200 7\n");
    scratch.write("json", r#"{"größe": [1, -20, true, null], "a\"b": {}}"#);
    let jobs = [
        ("Log", "log", "2\nGET 2\nPUT 1\n2\n/x 2\n/y 1\n2\n200 2\n404 1\n"),
        ("UnionFind", "1000 600", "407\n1\n"),
        ("Sieve", "1000", "(168,76127)\n"),
        ("EditDistance", "200", "110\n"),
        ("Paths", "1000", "125173\n"),
        ("Json", "json", "-6\n"),
        ("Table", "1000", "(1000,500500)\n(1000,500500)\n"),
    ];
    for (name, arguments, expected) in jobs {
        let source = repository(&format!("benches/jobs/{name}.curry"));
        for native in ["off", "always"] {
            let start = ["run", "--gc-stress", "--native", native, source.to_str().unwrap(), "--"];
            let ending = scratch.tadka(&Vec::from_iter(start.into_iter().chain(arguments.split(' '))));
            assert_eq!(ending.success(), expected, "{name}");
        }
    }
}
