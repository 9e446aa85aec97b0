//! What becomes of output when a program is stopped, computes for long, or has streams that do not block.

#![cfg(unix)]

mod harness;

use harness::{Scratch, repository};
use rustix::process::{Pid, Signal, kill_process};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const SOURCE: &str = r#"
import System.Directory
import System.IO

spin :: Int -> Int
spin n = if n < 0 then 0 else spin ((n + 1) `mod` 100)

-- Making a folder flushes nothing.
announce :: IO ()
announce = do
  log <- openFile "log" WriteMode
  hPutStrLn log "logged"
  putStrLn "started"
  prim_createDirectory "ready"

spinning, multiplying, flooding, rewriting :: IO ()
spinning = announce >> print (spin 0)
multiplying = announce >> print (length (show (3 ^ 100000000)))
flooding = announce >> putStr (repeat 'x')
rewriting = readFile "notes" >>= \text -> withFile "notes" WriteMode (\new -> hPutStr new (tail text) >> spinning)
"#;

/// Kills the program if the test ends first.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

fn command(scratch: &Scratch, script: &str, arguments: &[&str]) -> Command {
    let modules = repository("tests/externals");
    let start = ["eval", "-I", modules.to_str().unwrap(), "--load", "Main.curry"];
    scratch.write("Main.curry", SOURCE).after_script(script, &[&start, arguments].concat())
}

#[track_caller]
fn wait_until(mut holds: impl FnMut() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(180), "it never happened");
        std::thread::sleep(Duration::from_millis(1));
    }
}

impl Running {
    fn start(scratch: &Scratch, script: &str, goal: &str) -> Running {
        let running = Running(command(scratch, script, &[goal]).stdout(Stdio::piped()).spawn().unwrap());
        wait_until(|| scratch.path("ready").exists());
        running
    }

    fn send(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.0), signal).unwrap();
    }

    #[track_caller]
    fn assert_dies_of(&mut self, signal: Signal) {
        self.send(signal);
        wait_until(|| self.0.try_wait().unwrap().is_some());
        assert_eq!(self.0.wait().unwrap().signal(), Some(signal.as_raw()));
    }

    fn output(&mut self) -> String {
        io::read_to_string(self.0.stdout.take().unwrap()).unwrap()
    }
}

#[test]
fn output_is_sent_before_a_signal_kills() {
    for (goal, signal) in [
        ("spinning", Signal::TERM),
        ("multiplying", Signal::TERM),
        ("spinning", Signal::HUP),
        ("spinning", Signal::INT),
    ] {
        let scratch = Scratch::new();
        // A test that runs in the background or under `nohup` would pass on that it ignores the signal.
        signal_hook::flag::register_conditional_default(signal.as_raw(), std::sync::Arc::new(true.into())).unwrap();
        let mut running = Running::start(&scratch, ":", goal);
        running.assert_dies_of(signal);
        assert_eq!(running.output(), "started\n");
        assert_eq!(scratch.read("log"), b"logged\n");
    }
}

#[test]
fn a_signal_kills_even_if_nothing_takes_the_output() {
    Running::start(&Scratch::new(), ":", "flooding").assert_dies_of(Signal::TERM);
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let scratch = Scratch::new();
    let mut running = Running::start(&scratch, "trap '' HUP", "flooding");
    running.send(Signal::HUP);
    let output = running.0.stdout.as_mut().unwrap();
    assert_eq!(io::copy(&mut output.take(4 << 20), &mut io::sink()).unwrap(), 4 << 20);
    running.assert_dies_of(Signal::TERM);
}

#[test]
fn a_signal_leaves_a_file_that_was_being_rewritten_as_it_was() {
    let scratch = Scratch::new();
    Running::start(scratch.write("notes", "text"), ":", "rewriting").assert_dies_of(Signal::TERM);
    assert_eq!(scratch.read("notes"), b"text");
}

#[test]
fn output_is_sent_while_the_program_computes() {
    let scratch = Scratch::new();
    let running = Running::start(&scratch, "exec >output", "spinning");
    wait_until(|| scratch.read("output") == b"started\n" && scratch.read("log") == b"logged\n");
    drop(running);
    for tier in ["auto", "off", "always"] {
        let goal = "putStr \"started\" >> print (spin 0)";
        let _running = Running(command(&scratch, &format!("exec >{tier}"), &["--native", tier, goal]).spawn().unwrap());
        wait_until(|| std::fs::read(scratch.path(tier)).is_ok_and(|text| text == b"started"));
    }
}

#[test]
fn output_is_sent_at_a_time_limit() {
    for goal in ["spinning", "multiplying"] {
        let scratch = Scratch::new();
        let ending = harness::finish(command(&scratch, ":", &["--timeout", "1", goal]), &[]);
        assert!(ending.code == Some(4) && ending.errors.contains("running time"), "{ending:#?}");
        assert_eq!((&*ending.output, &*scratch.read("log")), ("started\n", &b"logged\n"[..]));
    }
}

#[test]
fn a_full_pipe_that_does_not_block_is_waited_for() {
    let wanted = String::from_iter((1..=100_000).map(|number| format!("{number}\n")));
    for goal in ["mapM_ print [1 .. 100000]", "anyOf [1 .. 100000]"] {
        let (scratch, (source, sink)) = (Scratch::new(), io::pipe().unwrap());
        rustix::io::ioctl_fionbio(&sink, true).unwrap();
        let mut running = Running(scratch.command(&["eval", goal]).stdout(sink).spawn().unwrap());
        // One byte at a time is slower than the program, so the pipe fills again and again.
        let bytes = BufReader::with_capacity(1, source).bytes().map(Result::unwrap);
        assert!(bytes.eq(wanted.bytes()), "{goal}");
        assert!(running.0.wait().unwrap().success());
    }
}

#[test]
fn an_empty_pipe_that_does_not_block_is_waited_for() {
    let scratch = Scratch::new();
    let echo = "mapM_ (\\n -> print n >> getLine >>= putStrLn . reverse) [1 .. 200]";
    let (source, mut sink) = io::pipe().unwrap();
    rustix::io::ioctl_fionbio(&source, true).unwrap();
    let mut running = Running(scratch.command(&["repl"]).stdin(source).stdout(Stdio::piped()).spawn().unwrap());
    let mut lines = BufReader::new(running.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    for number in 1..=3 {
        writeln!(sink, "{number}").unwrap();
        assert_eq!(lines.next(), Some(number.to_string()));
    }
    writeln!(sink, "{echo}").unwrap();
    for number in 1..=200 {
        assert_eq!(lines.next(), Some(number.to_string()));
        writeln!(sink, "abc").unwrap();
        assert_eq!(lines.next().as_deref(), Some("cba"));
    }
}
