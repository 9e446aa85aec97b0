//! Calls with options, on several threads, and one after another.

use std::sync::{Arc, Barrier, mpsc};
use std::thread;
use tadka::{CallOptions, Canceller, Error, Limits, Order, Program, Term};

/// It lies beside `System.Process`.
const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tools/c/tests/Calls.curry");

const SOURCE: &str = r#"
import Control.Search.SetFunctions
import System.Environment
import System.IO
import System.Process (sleep)

echo :: IO ()
echo = do
  text <- getContents
  arguments <- getArgs
  putStr (unwords (text : arguments))
  hPutStr stderr "done" >> hClose stderr

chatter :: IO ()
chatter = putStr "more" >> chatter

remember :: String -> IO String
remember text = do
  former <- getEnv "TADKA_REMEMBERED"
  setEnv "TADKA_REMEMBERED" text
  return former

bits :: Int -> [Bool]
bits n = if n == 0 then [] else (False ? True) : bits (n - 1) ? []

lopsided :: Int -> Int
lopsided n = lopsided (n + 1) ? n

stuck :: Int
stuck = spin 0 ? 1

tick :: Int -> IO Int
tick external

spin :: Int -> Int
spin n = if n < 0 then n else spin (n + 1)

tickAndSpin :: IO Int
tickAndSpin = fmap spin (tick 0)

tickAndSleep :: IO ()
tickAndSleep = tick 0 >> sleep 3600

-- The pattern binds `y` late, to a thunk.
late :: Int -> [Int]
late n = let y free in y : (if y =:<= spin (-n) then [] else [0])

table :: [Int]
table = map (* 2) [1 .. 100]

total :: Int -> (Int, String, [Int])
total n = (foldr (+) 0 (reverse [1 .. n]) + table !! 3, "sum", sortValues (set1 (\m -> m ? m + 1) n))
"#;

const EXPORTS: [&str; 12] = [
    "echo",
    "chatter",
    "remember",
    "bits",
    "lopsided",
    "stuck",
    "tick",
    "spin",
    "tickAndSpin",
    "tickAndSleep",
    "total",
    "late",
];

fn program() -> Program {
    Program::compile(PATH, SOURCE, &EXPORTS).unwrap_or_else(|error| panic!("{error}"))
}

fn first(program: &Program, name: &str, arguments: &[Term], options: &CallOptions) -> Result<Term, Error> {
    program.call_with(name, arguments, options)?.next().unwrap()
}

fn total(count: i64) -> Term {
    Term::Tuple(vec![(count * (count + 1) / 2 + 8).into(), "sum".into(), vec![count, count + 1].into()])
}

#[test]
fn a_call_has_its_own_streams_and_arguments() {
    let program = program();
    let options = CallOptions::new().input("één").arguments(["two", ""]).capture_output();
    let mut calls = [(); 2].map(|()| program.call_with("echo", &[], &options).unwrap());
    for call in &mut calls {
        assert_eq!((call.take_output(), call.next(), call.next()), (vec![], Some(Ok(Term::Tuple(vec![]))), None));
        assert_eq!(
            [call.take_output(), call.take_errors(), call.take_output()],
            ["één two ", "done", ""].map(str::as_bytes)
        );
    }
}

#[test]
fn captured_output_has_a_limit() {
    let options = CallOptions::new().capture_output().limits(Limits { max_heap: Some(1 << 20), ..Limits::default() });
    let mut call = program().call_with("chatter", &[], &options).unwrap();
    assert!(matches!(call.next(), Some(Err(Error::Limit(text))) if text.starts_with("the captured output")));
    assert!((1 << 19..=1 << 20).contains(&call.take_output().len()));
}

#[test]
fn only_plain_calls_share_their_surroundings() {
    let mut program = program();
    assert_eq!(program.call("remember", &["one".into()]).next(), Some(Ok(Term::List(vec![]))));
    assert_eq!(first(&program, "remember", &["two".into()], &CallOptions::new()), Ok("".into()));
    assert_eq!(program.call("remember", &["three".into()]).next(), Some(Ok("one".into())));
}

#[test]
fn each_order_finds_all_answers() {
    let program = program();
    let answers = |order| {
        let call = program.call_with("bits", &[9.into()], &CallOptions::new().order(order)).unwrap();
        Vec::from_iter(call.map(Result::unwrap))
    };
    let sorted = |answers: Vec<Term>| {
        let mut texts = Vec::from_iter(answers.iter().map(|answer| format!("{answer:?}")));
        texts.sort();
        texts
    };
    let (depth_first, breadth_first) = (answers(Order::DepthFirst), answers(Order::BreadthFirst));
    assert_eq!((depth_first.len(), &depth_first[0]), (1023, &vec![false; 9].into()));
    assert!(breadth_first[..511].is_sorted_by_key(|bits| if let Term::List(bits) = bits { bits.len() } else { 0 }));
    for order in [Order::BreadthFirst, Order::IterativeDeepening, Order::Fair] {
        assert_eq!(sorted(answers(order)), sorted(depth_first.clone()), "{order:?}");
        assert!(first(&program, "lopsided", &[0.into()], &CallOptions::new().order(order)).is_ok());
    }
    assert_eq!(first(&program, "stuck", &[], &CallOptions::new().order(Order::Fair)), Ok(1.into()));
}

#[test]
fn an_answer_is_evaluated_to_its_end() {
    assert_eq!(first(&program(), "late", &[5.into()], &CallOptions::new()), Ok(vec![-5].into()));
}

#[test]
fn a_wrong_call_is_refused_before_it_starts() {
    let program = program();
    let refusal = first(&program, "spin", &['x'.into()], &CallOptions::new());
    assert!(matches!(refusal, Err(Error::Refused(text)) if text.starts_with("argument 1 of `spin`")));
    assert_eq!(program.exports().next(), Some(("bits", "Int -> [Bool]".into())));
    assert_eq!(Vec::from_iter(program.host_functions()), [("tick", "Int -> IO Int".into())]);
}

#[test]
fn another_thread_cancels() {
    let (mut program, (begun, beginning)) = (program(), mpsc::channel());
    program.define("tick", move |_| begun.send(()).map(|()| 0.into()).map_err(|fault| fault.to_string()));
    for name in ["tickAndSpin", "tickAndSleep"] {
        let canceller = Canceller::new();
        let options = CallOptions::new().canceller(&canceller);
        let call = program.call_with(name, &[], &options).unwrap();
        let answers = thread::spawn(move || Vec::from_iter(call));
        beginning.recv().unwrap();
        canceller.cancel();
        assert_eq!(answers.join().unwrap(), [Err(Error::Cancelled)]);
        assert_eq!(first(&program, "total", &[1.into()], &options), Err(Error::Cancelled));
    }
}

#[test]
fn threads_are_in_one_program_at_once() {
    let (mut program, barrier) = (program(), Arc::new(Barrier::new(4)));
    program.define_shared("tick", move |arguments| {
        barrier.wait();
        Ok(arguments[0].clone())
    });
    thread::scope(|scope| {
        for number in 0..4 {
            let (program, options) = (&program, CallOptions::new());
            scope.spawn(move || {
                assert_eq!(first(program, "tick", &[number.into()], &options), Ok(number.into()));
                for count in (0..200).map(|round| round * 7 + number) {
                    assert_eq!(first(program, "total", &[count.into()], &options), Ok(total(count)));
                }
            });
        }
    });
}

/// The long calls collect, and make machine code that counts no steps.
#[test]
fn a_call_keeps_its_limits_and_its_answers_whatever_came_before() {
    let mut program = program();
    for count in [3, 300_000, 5, 40_000, 0, 300_000, 7] {
        program.set_limits(Limits::default());
        assert_eq!(program.call("total", &[count.into()]).next(), Some(Ok(total(count))));
        program.set_limits(Limits { max_steps: Some(280_000), ..Limits::default() });
        assert!(matches!(program.call("total", &[300_000.into()]).next(), Some(Err(Error::Limit(_)))));
        assert_eq!(program.call("total", &[9.into()]).next(), Some(Ok(total(9))));
    }
}

#[test]
#[cfg(all(feature = "native", any(target_arch = "x86_64", target_arch = "aarch64")))]
fn short_calls_warm_up_together_and_keep_their_machine_code() {
    let file = tadka_aot::Source { path: PATH.into(), bytes: SOURCE.into() };
    let goal = tadka_aot::Goal::Exports { file, names: vec!["total".into()] };
    let library = tadka_vm::Library::new(tadka::internal::compile(goal, &Default::default()).unwrap());
    let compiled_at_start = [(); 400].map(|()| {
        let system = tadka_vm::System::standard(Vec::new());
        let mut call = library.call(Default::default(), system, "total", &[1000.into()]);
        let compiled = call.compiled_functions();
        assert_eq!(call.next(), Some(Ok(total(1000))));
        compiled
    });
    assert!(compiled_at_start[1] == 0 && compiled_at_start[399] > 0 && compiled_at_start.is_sorted());
}
