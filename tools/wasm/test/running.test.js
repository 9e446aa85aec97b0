import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { load } from "tadka";

const tadka = await load();
/** It belongs to a package, and not to the base library. */
const files = {
  "System/Process.curry": readFileSync(new URL("../../../tests/externals/System/Process.curry", import.meta.url)),
};

function program(source, options) {
  const { artifact, diagnostics } = tadka.compile(source, { files, level: 0, warnings: ["none"], ...options });
  assert.deepEqual(diagnostics, []);
  return tadka.open(artifact);
}

test("a program has its input, its arguments and its environment", () => {
  const echo = program(`import System.Environment
import System.IO
main = getArgs >>= print >> getEnv "A" >>= hPutStr stderr >> getLine >>= putStrLn >> getContents >>= putStr . reverse`);
  const ending = echo.run({ args: ["a b", "é"], env: { A: "set" }, input: "\ufeff😀\nab" });
  assert.deepEqual(
    [ending.status, ending.output, ending.errorOutput],
    ["finished", '["a b","\\233"]\n\ufeff😀\nba', "set"],
  );
  assert.match(echo.run().message, /past the end of the input/);
  assert.match(echo.run({ sandbox: true }).message, /the sandbox allows no access to environment/);
});

test("input is read when it is needed, in pieces that may divide a character", () => {
  const pieces = [[0x61, 0xc3], [], [0xa9, 0xff, 0xe2, 0x0a]].map((bytes) => Uint8Array.from(bytes));
  const events = [];
  const input = () => (events.push("read"), pieces.shift());
  program('main = putStr "? " >> getLine >>= putStr').run({ input, onOutput: (text) => events.push(text) });
  assert.deepEqual(events, ["? ", "read", "read", "read", "aéÿâ"]);
});

test("answers come as they are found, until the caller has had enough", () => {
  const numbers = program("main = from 0\nfrom :: Int -> Int\nfrom n = n ? from (n + 1)");
  const seen = [];
  assert.equal(numbers.run({ onAnswer: (answer) => seen.push(answer) < 3 }).status, "finished");
  assert.deepEqual(seen, ["0", "1", "2"]);
  assert.deepEqual(numbers.run({ first: 2 }).answers, ["0", "1"]);
});

test("output comes while the program goes on computing, and an exception stops it", () => {
  const silent = program('main = putStr "begun" >> print (length [1 :: Int ..])');
  let output = "";
  const onPoll = () => {
    if (output) throw new RangeError(output);
  };
  assert.throws(() => silent.run({ onOutput: (text) => (output += text), onPoll }), { message: "begun" });
  assert.equal(silent.run({ maxSteps: 1000 }).output, "begun");
});

test("each search order can be chosen", () => {
  const lopsided = program("main = (1 ? 2) ? 3");
  assert.deepEqual(lopsided.run({ search: "dfs" }).answers, ["1", "2", "3"]);
  assert.deepEqual(lopsided.run({ search: "bfs" }).answers, ["3", "1", "2"]);
  assert.deepEqual(program("main = go ()\ngo u = go u ? 7").run({ search: "ids", first: 1 }).answers, ["7"]);
  assert.deepEqual(program("main = length [1 :: Int ..] ? 7").run({ search: "fair", first: 1 }).answers, ["7"]);
});

test("each ending has the command's exit code", () => {
  for (const [source, status, exitCode, message] of [
    ["main = failed :: Int", "no-answer", 1, /no answer/],
    ['main = error "<oops>" :: Int', "error", 1, /<oops>/],
    ['main = readFile "x" >>= putStr', "error", 1, /WebAssembly has no access to files/],
    ["import System.Process\nmain = prim_exitWith 7 :: IO ()", "exit", 7, /^null$/],
  ]) {
    const ending = program(source).run();
    assert.deepEqual([ending.status, ending.exitCode], [status, exitCode]);
    assert.match(String(ending.message), message);
  }
});

test("each limit ends a run, and the next one starts afresh", () => {
  const greedy = program("main = let xs = [1 :: Int ..] in length xs + head xs");
  const deep = program("main = foldr (+) 0 [1 :: Int ..]");
  const long = "A".repeat(50_000);
  for (const [runaway, options, message] of [
    [greedy, { maxHeap: 16 << 20 }, /the heap/],
    [greedy, { maxSteps: 10_000 }, /steps/],
    [greedy, { timeout: 1 }, /running time/],
    [deep, { maxStack: 1 << 20 }, /the stack/],
    [program("import System.Process\nmain = prim_sleep 1000"), { timeout: 1 }, /running time/],
    [program(`data Long = ${long}\nmain = anyOf (repeat ${long})`), {}, /gathered/],
  ]) {
    const ending = runaway.run(options);
    assert.equal(ending.status, "limit");
    assert.match(ending.message, message);
  }
  assert.deepEqual(program("main = 1").run().answers, ["1"]);
});

test("a program that takes all the memory reaches a limit", () => {
  const hoarder = program(
    "main = go (2 ^ 8000000) []\ngo :: Int -> [Int] -> Int\ngo n ns = n `seq` (if n < 0 then length ns else go (n + 1) (n : ns))",
  );
  for (const maxHeap of [undefined, 2 ** 40]) assert.match(hoarder.run({ maxHeap }).message, /heap|memory/);
  assert.deepEqual(program("main = 1").run().answers, ["1"]);
});

test("products are exact at the edge of the small integers", () => {
  const times = program("times :: Int -> Int -> Int\ntimes = (*)", { exports: ["times"], level: 2 });
  const factors = [1n, 3n, 2n ** 31n - 1n, 2n ** 31n, 2n ** 32n, 2n ** 61n, 2n ** 62n - 1n, 3n ** 9000n].flatMap(
    (n) => [n, -n],
  );
  for (const lhs of factors) {
    for (const rhs of factors) assert.equal(BigInt(...times.call("times", [lhs, rhs])), lhs * rhs);
  }
});

test("a callback may use the interface", () => {
  const [outer, inner] = [program("main = 1 ? 2"), program("main = 'x'")];
  const seen = [];
  outer.run({ onAnswer: (answer) => seen.push(answer, ...inner.run().answers) });
  assert.deepEqual(seen, ["1", "'x'", "2", "'x'"]);
});

test("a wrong option is refused by name", () => {
  const one = program("main = 1");
  const wrong = { first: 0, search: "deep", maxHeap: "1G", maxSteps: NaN, timeout: -1, args: [1], onanswer() {} };
  for (const [name, value] of Object.entries(wrong)) {
    assert.throws(() => one.run({ [name]: value }), { name: "TypeError", message: new RegExp(name) });
  }
});

test("a damaged artifact is refused, and one that is open is a copy", () => {
  const { artifact } = tadka.compile("main = 1", { level: 0 });
  const one = tadka.open(artifact);
  artifact[artifact.length - 1] ^= 1;
  for (const bytes of [artifact, artifact.subarray(0, 40), new ArrayBuffer(0), readFileSync(import.meta.filename)]) {
    assert.throws(() => tadka.open(bytes), { name: "TadkaError", status: "refused", message: /artifact/ });
  }
  program("main = 2");
  assert.deepEqual(one.run().answers, ["1"]);
});
