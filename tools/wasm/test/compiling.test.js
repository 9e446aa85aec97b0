import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { fileURLToPath } from "node:url";
import { load } from "tadka";

const tadka = await load();
const answers = (source, options) => tadka.open(tadka.compile(source, options).artifact).run().answers;

test("the goal is main, another function or an expression, at any level", () => {
  const source = "main = 1 ? 2\nother = 'x'";
  for (const level of [0, 1, 2]) assert.deepEqual(answers(source, { level }), ["1", "2"]);
  assert.deepEqual(answers(source, { main: "other", strip: true }), ["'x'"]);
  assert.deepEqual(answers(source, { expression: "[x] =:= [other] where x free" }), ["{x='x'} True"]);
});

test("imports are found among the files, by their paths", () => {
  const files = {
    "src/Data/Tree.curry": "module Data.Tree where\nimport Leaf\nsize = leaf + 1",
    "lib/Leaf.lcurry": new TextEncoder().encode("\ufeffText.\r\n\r\n> leaf = 41\r\n"),
  };
  const source = "module App.Main where\nimport Data.Tree\nmain = size";
  const options = { path: "src/App/Main.curry", importFolders: ["lib"] };
  assert.deepEqual(answers(source, { ...options, files }), ["42"]);
  assert.deepEqual(answers(source, { ...options, files: (path) => files[path] }), ["42"]);
  assert.match(tadka.check(source, { ...options, files: {} })[0].message, /Data\.Tree/);
});

test("an error has its file and its place, in characters", () => {
  const files = { "Other.curry": 'x = ("😀", missing)' };
  const { artifact, diagnostics } = tadka.compile("import Other\nmain = x", { files });
  const [{ severity, file, line, column, end_column, rendered }] = diagnostics;
  assert.deepEqual(
    [artifact, severity, file, line, column, end_column],
    [undefined, "error", "Other.curry", 1, 11, 18],
  );
  assert.match(rendered, /--> Other\.curry:1:11/);
});

test("warnings come with the artifact, and can be switched off", () => {
  const { artifact, diagnostics } = tadka.compile("main :: Int\nmain = let unused = 1 in 2");
  assert.ok(artifact);
  assert.deepEqual(
    diagnostics.map(({ severity, line }) => [severity, line]),
    [["warning", 2]],
  );
  assert.deepEqual(tadka.check("main = let unused = 1 in 2", { warnings: ["none"] }), []);
});

test("each stage has a text of its own", () => {
  const source = "main :: Int\nmain = 6 * 7";
  const texts = ["core", "core-opt", "mil", "bytecode"].map((stage) => tadka.dump(source, stage).text);
  assert.deepEqual(
    texts.map((text) => text.includes("42")),
    [false, true, true, true],
  );
  assert.equal(new Set(texts).size, 4);
  assert.equal(tadka.open(tadka.compile(source).artifact).disassemble(), texts[3]);
  assert.equal(tadka.dump("main = (", "mil").diagnostics[0].severity, "error");
});

test("a wrong option is refused by name", () => {
  for (const [options, message] of [
    [{ levle: 1 }, /levle/],
    [{ level: 3 }, /level/],
    [{ level: "2" }, /level/],
    [{ disable: ["nothing"] }, /no pass `nothing`/],
    [{ main: "f", expression: "1" }, /only one/],
  ]) {
    assert.throws(() => tadka.compile("main = 1", options), { name: "TypeError", message });
  }
  assert.throws(() => tadka.dump("main = 1", "native"), { name: "TypeError", message: /native/ });
  for (const source of [undefined, null, 1]) assert.throws(() => tadka.compile(source), TypeError);
});

test("a source that is too deep gets an error, and the next is compiled", () => {
  const statements = Array.from(
    { length: 20_000 },
    (_, index) => `  x${index + 1} <- getLine >>= return . (x${index} ++)`,
  );
  const { artifact, diagnostics } = tadka.compile(`x0 = ""\nmain = do\n${statements.join("\n")}\n  putStr x20000`);
  assert.equal(artifact, undefined);
  assert.match(diagnostics[0].message, /too deep for the stack/);
  assert.match(tadka.check(`main = ${"(".repeat(100_000)}1${")".repeat(100_000)}`)[0].message, /deep/);
  assert.deepEqual(answers("main = 1"), ["1"]);
});

test("the module can be loaded from its bytes or its path", async () => {
  const address = new URL(import.meta.resolve("tadka/tadka.wasm"));
  for (const wasm of [readFileSync(address), address.href, fileURLToPath(address)]) {
    assert.equal((await load(wasm)).check("main = nothing").length, 1);
  }
});
