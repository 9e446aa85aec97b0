//! `tadka repl`, from a pipe and on a pseudo-terminal.

mod harness;
#[path = "harness/terminal.rs"]
mod terminal;

use harness::{Ending, Scratch, finish};
use terminal::Terminal;

const SHAPES: &str = "\
module Shapes (area) where
import Data.List (sort)
infixl 6 <+>
data Shape = Square Int | Dot deriving Eq
area :: Shape -> Int
area (Square side) = side * side
area Dot = 0
a <+> b = area a + area b
";

fn session(input: &str) -> Ending {
    let scratch = Scratch::new();
    scratch.write("Shapes.curry", SHAPES).write("Broken.curry", "x = absent\n");
    finish(scratch.command(&["repl"]), input.as_bytes())
}

#[test]
fn each_input_gets_its_reply() {
    for (input, replies) in [
        ("1 ? 2\n\n-- nothing\nnot x where x free", "1\n2\n{x=True} False\n{x=False} True\n"),
        (":l Shapes\nsort [Square 2 <+> Dot, 1]\r\n", "[1,4]\n"),
        ("double x = x + x\nlet n = double 2\ndouble x = x\n(n, double 2)", "(4,2)\n"),
        (":l Shapes.curry\narea = 5\nmap = 6\n(area, Shapes.area Dot, map, Prelude.map not [])", "(5,0,6,[])\n"),
        (":{\nfac :: Int -> Int\nfac 0 = 1\nfac n | n > 0 = n * fac (n - 1)\n:}\nfac 5", "120\n"),
        ("do\n  print 1\n  print 2\n[3,\n 4]", "1\n2\n[3,4]\n"),
        ("data T = A | B\ninstance Show T where show _ = \"t\"\nshow A", "\"t\"\n"),
        (":a Data.Char\nimport qualified Data.List as L\nL.sort (map toUpper \"ba\")", "\"AB\"\n"),
        (
            ":t map\n:t \\x -> (x + 1, Just)",
            "map :: (a -> b) -> [a] -> [b]\n\\x -> (x + 1, Just) :: Num a => a -> (a, b -> Maybe b)\n",
        ),
        (":l Shapes\n:i <+>", "-- defined at Shapes.curry:8\ninfixl 6 <+>\n(<+>) :: Shape -> Shape -> Int\n"),
        (
            ":l Shapes\n:i Shape",
            "-- defined at Shapes.curry:4\ndata Shape = Square Int | Dot deriving Eq\ninstance Data Shape\ninstance Eq Shape\n",
        ),
        (":b Shapes", "area :: Shape -> Int\n"),
        (":set +first\n1 ? 2\n:set -first\n:set --first 2 -O0\n1 ? 2 ? 3", "1\n1\n2\n"),
        (":set args a 'b c'\n:a System.Environment\ngetArgs", "[\"a\",\"b c\"]\n"),
        (":l Shapes\nx = 1\nwriteFile \"Shapes.curry\" \"y = 2\"\n:r\n(x, y)", "(1,2)\n"),
        ("getLine >>= putStrLn . reverse\nhéllo\n1 + 1", "olléh\n2\n"),
        ("1\n:q\n2", "1\n"),
    ] {
        assert_eq!(session(input).success(), replies, "{input}");
    }
}

#[test]
fn an_entry_hides_older_names_and_an_import_does_not() {
    for (input, replies, message) in [
        (&*format!("{}(map, Prelude.map not [])", "map = 1\n".repeat(100)), "(1,[])\n", ""),
        (
            "data T = A deriving (Eq, Show)\nold = A\ndata T = A | B\nx = 1\n(show old, old == old)",
            "(\"A\",True)\n",
            "",
        ),
        ("import Data.List\nsort = 1\nx = 2\n(sort, Data.List.sort [2, 1], Prompt.x)", "(1,[1,2],2)\n", ""),
        ("import Data.List\nsort = 1\nimport Data.List\nsort", "", "`sort` is ambiguous"),
        ("f = 1\n:t f + 1\nf = absent\nf", "f + 1 :: Num a => a\n1\n", "`absent` is not in scope"),
    ] {
        let ending = session(input);
        assert!(ending.success() == replies && ending.errors.contains(message), "{input}: {ending:#?}");
        assert_eq!(ending.errors.is_empty(), message.is_empty(), "{input}: {ending:#?}");
    }
}

#[test]
fn a_refused_entry_and_a_browsed_module_leave_no_instance() {
    let scratch = Scratch::new();
    scratch.write("Orphan.curry", "instance Show (a -> b) where show _ = \"orphan\"\n");
    for before in
        [":browse Orphan", ":{\nimport Orphan\nx = absent\n:}", "instance Show (a -> b) where show _ = absent"]
    {
        for (entry, reply) in
            [("import Orphan", "\"orphan\"\n"), ("instance Show (a -> b) where show _ = \"own\"", "\"own\"\n")]
        {
            let input = format!("{before}\nshow not\n{entry}\nshow not");
            assert_eq!(finish(scratch.command(&["repl"]), input.as_bytes()).success(), reply, "{input}");
        }
    }
}

#[test]
fn each_input_sees_the_imports_as_they_are_on_disk() {
    let scratch = Scratch::new();
    scratch.write("Part.curry", "part = 1\n").write("other/Part.curry", "part = 3\n");
    let input = "import Part\nx = part\nx\nwriteFile \"Part.curry\" \"part = 2\"\nx\n:cd other\nx";
    assert_eq!(finish(scratch.command(&["repl"]), input.as_bytes()).success(), "1\n2\n3\n");
}

#[test]
fn a_mistake_keeps_the_prompt_and_its_scope() {
    for (input, message) in [
        ("1 +", "expected an expression"),
        ("f x = (x", "expected `)`"),
        ("area = not 1.5", "<prompt>:1"),
        ("aera Dot", "did you mean `area`?"),
        ("head []", "no answer"),
        ("error \"boom\"", "boom"),
        (":l Broken", "Broken.curry:1"),
        (":l absent", "cannot read"),
        (":add Absent", "no module `Absent`"),
        (":x", "no command"),
        (":type", ":type EXPR"),
        (":set --frobnicate", "--frobnicate"),
    ] {
        let ending = session(&format!(":l Shapes\n{input}\narea (Square 3)"));
        assert!(ending.success() == "9\n" && ending.errors.contains(message), "{input}: {ending:#?}");
    }
}

#[test]
fn the_time_limit_stops_work_on_huge_integers() {
    for goal in ["length (show (3 ^ 100000000))", "3 ^ 60000000"] {
        let ending =
            session(&format!(":set --timeout 1\n{goal}\n:set default\n6 * 7\n(3 ^ 2000000) `div` (3 ^ 1999998)"));
        assert!(ending.success() == "42\n9\n" && ending.errors.contains("running time"), "{}", ending.errors);
    }
}

#[test]
fn a_terminal_has_completion_history_questions_progress_and_ctrl_c() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::start(scratch.write("Shapes.curry", SHAPES));
    terminal.enter(":l Sha\t\r").enter("are\t (Squ\t 12)\r").expect("144");
    terminal.enter("\x1b[A + 1\r").expect("145");
    terminal
        .enter("abandoned\x03")
        .enter("anyOf [101 ..]\r")
        .expect("110\r\n")
        .enter("\r")
        .expect("120\r\n")
        .enter("n\r");
    terminal.enter("spin n = if n < 0 then n else spin (n + 1)\r");
    terminal.enter(":t spi\t\r").expect("spin :: ");
    terminal.enter("putStrLn (reverse \"og\") >> print (spin 0)\r").expect("go\r\n").interrupt().expect("interrupted");
    terminal.enter("solve (anyOf [0 ..] < 0)\r").expect(" branches, 0 answers").interrupt().expect("interrupted");
    terminal.enter(":add CLP.FD\r").enter("creep [x, y] = solveFD [] [x, y] (x <# y /\\ y <# x)\r");
    terminal.enter("putStrLn (reverse \"og\") >> print (creep (take 2 (domain 0 (10 ^ 17))))\r");
    terminal.expect("go\r\n").interrupt().expect("interrupted");
    terminal.enter("case 7 of\r").enter("7 -> 6 * 7\r").enter("\r").expect("42");
    terminal.enter("\x04");
    assert!(terminal.child.wait().unwrap().success());
    assert!(scratch.text(".tadka_history").contains("area (Square 12)"));
}

#[test]
fn lines_that_come_in_one_piece_are_all_run() {
    let scratch = Scratch::new();
    Terminal::start(&scratch).enter("11 * 11\r12 * 12\r13 * 13\r").expect("121").expect("144").expect("169");
}

#[test]
fn a_byte_that_is_not_utf_8_gives_a_message_and_the_next_prompt() {
    let scratch = Scratch::new();
    Terminal::start(&scratch).enter(b"\"\xe4\"\r").expect("not UTF-8").enter("12 * 12\r").expect("144");
}

#[test]
fn ctrl_c_stops_work_on_a_huge_integer() {
    let scratch = Scratch::new();
    let mut terminal = Terminal::start(&scratch);
    terminal.enter("let n = 3 ^ 30000000 in n `seq` putStrLn (reverse \"og\") >> print (length (show n))\r");
    terminal.expect("go\r\n").interrupt().expect("interrupted").enter("12 * 12\r").expect("144");
}

#[test]
fn a_term_cannot_be_read_with_a_module_that_was_only_browsed() {
    let scratch = Scratch::new();
    let reader = std::fs::read(harness::repository("tests/externals/ReadShowTerm.curry")).unwrap();
    scratch.write("Shapes.curry", SHAPES).write("ReadShowTerm.curry", reader);
    let count = "length (prim_readsUnqualifiedTerm [\"Shapes\"] \"Dot\")";
    let input = format!("import ReadShowTerm\n:browse Shapes\n{count}\nimport Shapes\n{count}");
    assert_eq!(finish(scratch.command(&["repl"]), input.as_bytes()).success(), "area :: Shape -> Int\n0\n1\n");
}

#[test]
fn a_class_of_the_library_is_shown_without_its_hidden_methods() {
    let ending = session("import Data.Vector.Unboxed\n:info Unbox");
    assert!(ending.success().contains("class Unbox a\ninstance Unbox Int\n"), "{ending:#?}");
}

#[test]
fn it_is_the_last_answer() {
    for (input, replies) in [
        ("1 + 2\nit * 2\n:t it\nold = it\n0\n(old, it)", "3\n6\nit :: Int\n0\n(6,0)\n"),
        ("1 ? 2\n(it, it)", "1\n2\n(2,2)\n"),
        (":set --first 2 --search bfs\nanyOf [1 ..]\nit", "1\n2\n2\n"),
        ("putStrLn \"once\" >> return 'a'\nputStr \"\"\nfailed\n[it, it]", "once\n'a'\n\"aa\"\n"),
        ("xs ++ \"}\" =:= \"'}}\" &> xs where xs free\nreverse it", "{xs=\"'}\"} \"'}\"\n\"}'\"\n"),
        ("[]\n('a' : it, True : it)", "[]\n(\"a\",[True])\n"),
        (
            "data D = Infinity | Int :+ D\n(Infinity, (-1) :+ Infinity, -1 / 0, 1.0e-2)\nit",
            &"(Infinity,(-1) :+ Infinity,(-Infinity),0.01)\n".repeat(2),
        ),
        ("newtype N = N [Int] deriving Show\nN [1]\ndata N = N\nshow it", "[1]\n\"N [1]\"\n"),
        ("it = 5\n1\nit", "1\n5\n"),
        (":l Shapes\nSquare 3\n:r\narea it", "Square 3\n9\n"),
    ] {
        assert_eq!(session(input).success(), replies, "{input}");
    }
}

#[test]
fn a_bound_action_runs_once() {
    for (input, replies) in [
        ("x <- putStrLn \"once\" >> return 2\ny = x + x\nx <- return 0\n(x, y)", "once\n(0,4)\n"),
        ("line <- getLine\nhéllo \"\\1\nputStrLn (line ++ line)", "héllo \"\\1héllo \"\\1\n"),
        ("(a, all@(Just b)) <- return (1.5, Just [()])\n(b, all, a)", "([()],Just [()],1.5)\n"),
        ("_ <- print 1\nx <- do\n  print 2\n  return 3\nx", "1\n2\n3\n"),
        (":{\nx <- do print 1\n        return 3\n:}\nx", "1\n3\n"),
        ("7\nx <- return it\n(x, it)", "7\n(7,7)\n"),
        ("x <- return 1\nx <- ioError (userError \"no\")\nx <- return 2 ? return 3\nx", "1\n"),
        ("import qualified Data.Text as T\nt <- return (T.pack \"añ\")\nT.length t", "2\n"),
        ("[x | x <- [1]]\nx <-> y = y\n1 <-> 2", "[1]\n2\n"),
    ] {
        assert_eq!(session(input).success(), replies, "{input}");
    }
}

#[test]
fn a_value_that_cannot_be_kept_says_why() {
    for (input, replies, message) in [
        ("1\nnot\nit True", "1\n<function>\n", "`it` was not kept, since it holds a function"),
        ("[x] where x free\nit", "{x=x} [x]\n", "`it` was not kept, since it holds an unbound variable"),
        (
            "import Data.IORef\nr <- print 1 >> newIORef 0",
            "",
            "`r` cannot be kept, since it holds a value of type `IORef`",
        ),
        ("import System.IO\nh <- openFile \"Shapes.curry\" ReadMode", "", "`Handle`, which is closed"),
        ("data F = F (Int -> Int) Int\n(f, n) <- return (F id 1, 2)\nn", "2\n", "warning: `f` was not kept"),
        ("xs <- return [0 .. 100000]", "", "more than 100000 parts"),
        ("Just x <- return Nothing", "", "Pattern match failed"),
        ("x <- [1]", "", "expected `IO"),
    ] {
        let ending = session(input);
        assert!(ending.success() == replies && ending.errors.contains(message), "{input}: {ending:#?}");
    }
}

#[test]
fn main_takes_arguments_and_the_shell_a_command() {
    let input = "import System.Environment\nmain = getArgs >>= print\n:set args z\n:main a 'b c' \"\"\n:m\nmain";
    assert_eq!(session(input).success(), "[\"a\",\"b c\",\"\"]\n[]\n[\"z\"]\n");
    let ending = session("1\n:! echo 2 | cat\n:!exit 3\n:e 4\n:main 'a");
    assert_eq!(ending.success(), "1\n2\n4\n");
    assert!(ending.errors.contains("status: 3") && ending.errors.contains("quote is not closed"), "{ending:#?}");
}

#[test]
fn an_edited_file_is_loaded_again() {
    let edit = |editors: [&str; 2], input: &str| {
        let scratch = Scratch::new();
        scratch.write("My file.curry", "n = 1\n").write("Broken.curry", "m = n\n");
        let mut command = scratch.write("add.sh", "echo \"$1\" >> \"$2\"").command(&["repl"]);
        command.env("VISUAL", editors[0]).env("EDITOR", editors[1]);
        finish(command, input.as_bytes())
    };
    assert_eq!(edit(["sh add.sh 'm = 2'", "false"], ":l My file\nk = 3\n:edit\n(n, m, k)").success(), "(1,2,3)\n");
    assert_eq!(edit(["", "sh add.sh 'n = 2'"], ":l Broken\n:ed\nm").success(), "2\n");
    assert_eq!(edit(["", "sh add.sh 'n = 4'"], ":edit New.curry\nn").success(), "4\n");
    for (editor, input, message) in
        [("true", ":edit", "no file is loaded"), ("absent-editor", ":edit A.curry", "cannot start `absent-editor`")]
    {
        assert!(edit([editor, ""], input).errors.contains(message), "{input}");
    }
}
