//! What Windows does in its own way, seen from Linux. `TADKA_WINDOWS` is a command such as `wine tadka.exe`.

#![cfg(unix)]

#[path = "../harness/mod.rs"]
mod harness;
#[path = "../harness/terminal.rs"]
mod terminal;

use harness::{Ending, Scratch, finish, repository};
use rustix::process::{Pid, Signal, kill_process};
use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};
use terminal::Terminal;

const IMPORTS: &str = "
import Data.Time
import System.Directory
import System.Environment
import System.IO
import System.IOExts
import System.Process

spin :: Int -> Int
spin n = if n < 0 then 0 else spin ((n + 1) `mod` 100)
";

fn windows(scratch: &Scratch, arguments: &[&str]) -> Command {
    scratch.other_command(&harness::command_in("TADKA_WINDOWS"), arguments)
}

fn run(scratch: &Scratch, arguments: &[&str]) -> Ending {
    finish(windows(scratch, arguments), &[])
}

/// A folder with `main.tdk`, which was built on this computer.
fn with_program(main: &str) -> Scratch {
    let (scratch, modules) = (Scratch::new(), repository("tests/externals"));
    scratch.write("Main.curry", format!("{IMPORTS}{main}"));
    scratch.tadka(&["build", "-Wnone", "-I", modules.to_str().unwrap(), "Main.curry", "-o", "main.tdk"]).success();
    scratch
}

fn output_of(main: &str) -> String {
    run(&with_program(main), &["run", "main.tdk"]).success().into()
}

#[test]
#[ignore = "needs TADKA_WINDOWS"]
fn commands_run_in_the_shell_with_the_changed_environment() {
    let main = r#"main = do
  print isWindows
  setEnv "Greeting" "hello there"
  getEnv "GREETING" >>= putStrLn
  prim_system "echo %greeting%& exit 7" >>= print
  -- As `System.Process.system` passes it.
  prim_system "\"echo \"a b\" c\"" >>= print
  (input, output, errors) <- prim_execCmd "echo out& echo err>&2"
  mapM_ (\handle -> hGetContents handle >>= print) [output, errors]
"#;
    let expected = "True\nhello there\nhello there\r\n7\n\"a b\" c\r\n0\n\"out\\r\\n\"\n\"err\\r\\n\"\n";
    assert_eq!(output_of(main), expected);
}

#[test]
#[ignore = "needs TADKA_WINDOWS"]
fn a_pipe_can_be_waited_for() {
    let main = r#"main = do
  child <- prim_connectToCmd "set /p LINE=& echo seen"
  hWaitForInput child 50 >>= print
  hPutStrLn child "go" >> hFlush child
  hWaitForInputs [child] (-1) >>= print
  hGetLine child >>= print
  hWaitForInput child (-1) >>= print
  hIsEOF child >>= print
"#;
    assert_eq!(output_of(main), "False\n0\n\"seen\\r\"\nTrue\nTrue\n");
}

#[test]
#[ignore = "needs TADKA_WINDOWS"]
fn files_keep_their_bytes_and_their_names() {
    let scratch = with_program(
        r#"main = do
  prim_createDirectory "für"
  writeFile "für\\λ.txt" (concat (replicate 30000 "a\nb\r\n"))
  readFile "für/λ.txt" >>= writeFile "FÜR\\λ.txt" . filter (/= 'a')
  prim_renameFile "für/λ.txt" "für/𝔵.txt"
  prim_getDirectoryContents "für" >>= mapM_ putStrLn
  getArgs >>= mapM_ putStrLn
"#,
    );
    let mut command = windows(&scratch, &["run", "main.tdk", "--", "é \"q\" \\"]);
    command.env("LC_ALL", "C.UTF-8");
    assert_eq!(finish(command, &[]).success(), ".\n..\n𝔵.txt\né \"q\" \\\n");
    assert!(scratch.read("für/𝔵.txt") == "\nb\r\n".repeat(30000).as_bytes());
}

#[test]
#[ignore = "needs TADKA_WINDOWS"]
fn local_time_follows_the_system_or_the_variable() {
    let scratch = with_program(
        r#"main = showTime >> mapM_ (\zone -> setEnv "TZ" zone >> showTime) ["Europe/Berlin", "EST5EDT,M3.2.0,M11.1.0"]
  where showTime = prim_toCalendarTime (CTime 1720000000) >>= \(CalendarTime _ _ _ hour _ _ east) -> print (hour, east)
"#,
    );
    let ending = run(&scratch, &["run", "main.tdk"]);
    let [system, named, spelled_out] = Vec::from_iter(ending.success().lines())[..] else { panic!("{ending:#?}") };
    // Wine takes its zone from this computer, when its server starts.
    assert_eq!(Some(system), scratch.tadka(&["run", "main.tdk"]).success().lines().next());
    assert_eq!([named, spelled_out], ["(11,7200)", "(5,-14400)"]);
}

#[test]
#[ignore = "needs TADKA_WINDOWS"]
fn heaps_and_stacks_grow_up_to_their_limits() {
    let scratch = with_program("main = let xs = [1 .. 3000000] in foldr (-) 0 xs + length xs ? spin (-1)");
    for native in ["off", "always"] {
        let start = |flags: &[&str]| run(&scratch, &[&["run", "--native", native, "main.tdk"], flags].concat());
        assert_eq!(start(&[]).success(), "1500000\n0\n");
        assert_eq!(start(&["--jobs", "2"]).success().len(), "1500000\n0\n".len());
        start(&["--max-heap", "16M"]).assert_fails(4, "heap");
        start(&["--max-stack", "1M"]).assert_fails(4, "stack");
    }
    run(&with_program("main = spin 0"), &["run", "--timeout", "0.2", "main.tdk"]).assert_fails(4, "limit");
}

#[test]
#[ignore = "needs TADKA_WINDOWS"]
fn the_compiler_has_its_large_stack_and_its_cache() {
    let scratch = Scratch::new();
    scratch.write("lib/Data/Deep.curry", format!("module Data.Deep where\r\ndeep = {}\r\n", ["1"; 3000].join(" + ")));
    scratch.write("Main.curry", "import Data.Deep\r\nmain = deep :: Int\r\n");
    for _ in 0..2 {
        let mut command = windows(&scratch, &["run", "-O0", "Main.curry"]);
        command.env("CURRYPATH", "C:\\absent;.\\lib").env("TADKA_CACHE", "cache");
        assert_eq!(finish(command, &[]).success(), "3000\n");
    }
    assert!(std::fs::read_dir(scratch.path("cache")).unwrap().count() > 0);
}

#[test]
#[ignore = "needs TADKA_WINDOWS"]
fn it_builds_an_executable_for_itself() {
    let scratch = with_program("main = getArgs >>= print");
    run(&scratch, &["build", "--exe", "main.tdk", "-o", "main"]).success();
    let mut launcher = harness::command_in("TADKA_WINDOWS");
    *launcher.last_mut().unwrap() = "main.exe".into();
    assert_eq!(finish(scratch.other_command(&launcher, &["run"]), &[]).success(), "[\"run\"]\n");
}

/// Wine turns `SIGINT` into the console's event.
#[test]
#[ignore = "needs TADKA_WINDOWS"]
fn control_c_ends_a_run_after_its_output() {
    const CONTROL_C_EXIT: u32 = 0xc000_013a;
    let scratch = with_program(
        "main = do\n  log <- openFile \"log\" WriteMode\n  putStrLn \"started\" >> hPutStr log \"kept\"\n  print (spin 0)",
    );
    let mut child = windows(&scratch, &["run", "main.tdk"]).stdout(Stdio::piped()).spawn().unwrap();
    let (mut output, mut text) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    output.read_line(&mut text).unwrap();
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    output.read_to_string(&mut text).unwrap();
    assert_eq!((&*text, &scratch.read("log")[..]), ("started\n", &b"kept"[..]));
    assert_eq!(child.wait().unwrap().code(), Some((CONTROL_C_EXIT as u8).into()));
}

#[test]
#[ignore = "needs TADKA_WINDOWS"]
fn the_prompt_reads_a_pipe() {
    let scratch = Scratch::new();
    scratch.write("a/Coin.curry", "coin = 0 ? 1 :: Int").write("b/Two.curry", "two = 2 :: Int");
    let input = ":set path .\\b;C:\\absent\r\n:load a\\Coin\r\nimport Two\r\ncoin + two\r\n:type two\r\n";
    let ending = finish(windows(&scratch, &["repl"]), input.as_bytes());
    assert_eq!((ending.success(), &*ending.errors), ("2\n3\ntwo :: Int\n", ""));
}

/// Wine makes a console of the terminal. It draws a blank by moving the cursor, so no text that is expected has one.
#[test]
#[ignore = "needs TADKA_WINDOWS"]
fn the_prompt_works_on_a_console() {
    let scratch = Scratch::new();
    // Wine would change this setting only after the first prompt has shown.
    let shell = ["sh", "-c", "stty -icrnl; exec \"$@\" repl", "sh"].map(String::from);
    let mut command = scratch.other_command(&[&shell[..], &harness::command_in("TADKA_WINDOWS")].concat(), &[]);
    command.env("LC_ALL", "C.UTF-8");
    let mut console = Terminal::of(command);
    console.expect("Prelude>").press("6 * 7\r").expect("42").expect("Prelude>");
    console.press("putStrLn [chr 955, '?'] >> getLine >>= print\r").expect("λ?").press("é\r").expect("\"\\233\"");
    console.expect("Prelude>").press("print (3 * 37) >> print (length [1 ..])\r").expect("111").interrupt();
    console.expect("interrupted").expect("Prelude>").press(":quit\r");
    assert!(console.child.wait().unwrap().success());
}
