//! `tadka repl`, from a pipe and on a pseudo-terminal.

mod harness;

use harness::{Ending, Scratch, finish};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::pty::{self, OpenptFlags};
use std::fs::File;
use std::io::{Read, Write};
use std::process::Child;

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

struct Terminal {
    child: Child,
    screen: File,
    unread: String,
}

impl Terminal {
    fn start(scratch: &Scratch) -> Terminal {
        let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY | OpenptFlags::CLOEXEC).unwrap();
        pty::grantpt(&screen).and_then(|()| pty::unlockpt(&screen)).unwrap();
        let name = pty::ptsname(&screen, Vec::new()).unwrap().into_string().unwrap();
        let side = || File::options().read(true).write(true).open(&name).unwrap();
        let mut command = scratch.command(&[]);
        command.env("HOME", scratch.path("")).env("TERM", "xterm").env("NO_COLOR", "1");
        let child = command.stdin(side()).stdout(side()).stderr(side()).spawn().unwrap();
        Terminal { child, screen: screen.into(), unread: String::new() }
    }

    #[track_caller]
    fn expect(&mut self, text: &str) -> &mut Terminal {
        while !self.unread.contains(text) {
            let ready =
                poll(&mut [PollFd::new(&self.screen, PollFlags::IN)], Some(&Timespec { tv_sec: 60, tv_nsec: 0 }));
            let mut bytes = [0; 4096];
            let length = if ready == Ok(1) { self.screen.read(&mut bytes).unwrap_or(0) } else { 0 };
            assert!(length > 0, "no {text:?} in {:?}", self.unread);
            self.unread += &String::from_utf8_lossy(&bytes[..length]);
        }
        self.unread.drain(..self.unread.find(text).unwrap() + text.len());
        self
    }

    fn press(&mut self, keys: impl AsRef<[u8]>) -> &mut Terminal {
        self.screen.write_all(keys.as_ref()).unwrap();
        self
    }

    /// Types at the next fresh prompt.
    #[track_caller]
    fn enter(&mut self, keys: impl AsRef<[u8]>) -> &mut Terminal {
        self.expect("\x1b[?2004h").press(keys)
    }

    /// What the terminal does on Ctrl-C while a program runs.
    fn interrupt(&mut self) -> &mut Terminal {
        rustix::process::kill_process(rustix::process::Pid::from_child(&self.child), rustix::process::Signal::INT)
            .unwrap();
        self
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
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
    terminal.enter("putStrLn (reverse \"og\") >> print (spin 0)\r").expect("go\r\n").interrupt().expect("interrupted");
    terminal.enter("solve (anyOf [0 ..] < 0)\r").expect(" branches, 0 answers").interrupt().expect("interrupted");
    terminal.enter("case 7 of\r").enter("7 -> 6 * 7\r").enter("\r").expect("42");
    terminal.enter("\x04");
    assert!(terminal.child.wait().unwrap().success());
    assert!(String::from_utf8(scratch.read(".tadka_history")).unwrap().contains("area (Square 12)"));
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
