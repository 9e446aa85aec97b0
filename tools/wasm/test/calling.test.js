import assert from "node:assert/strict";
import { test } from "node:test";
import { load } from "tadka";

const SOURCE = `
data Shape = Dot | Box Float (Maybe Shape)

same :: (Int, Float, Char, Bool, String, [Shape]) -> (Int, Float, Char, Bool, String, [Shape])
same x = x

from :: Int -> Int
from n = n ? from (n + 1)

solve :: [Int] -> [Int]
solve xs | xs =:= [1, _] = xs

nest :: Int -> Shape
nest n = if n == 0 then Dot else Box 0.0 (Just (nest (n - 1)))

greet :: String -> IO ()
greet name = (putStr (shout name) >> note name) \`catch\` print

shout :: String -> String
shout external

note :: String -> IO ()
note external
`;

const tadka = await load();
const program = tadka.open(tadka.compile(SOURCE, { exports: ["same", "from", "solve", "nest", "greet"] }).artifact);

test("a program lists the types of its exports", () => {
  assert.equal(program.exports.solve, "[Int] -> [Int]");
  assert.deepEqual(Object.keys(program.exports), ["from", "greet", "nest", "same", "solve"]);
});

test("each kind of term goes in and comes out", () => {
  const dot = { name: "Dot", fields: [] };
  const shapes = [dot, { name: "Box", fields: [1.5, { name: "Just", fields: [dot] }] }];
  for (const term of [
    [-3, 2, "😀", true, "", shapes],
    [2n ** 53n, -Infinity, "\0", false, "é", []],
    [-(10n ** 30n), NaN, "x", false, "x", []],
    [Number.MAX_SAFE_INTEGER, 1e300, "x", false, "x", []],
  ]) {
    assert.deepEqual([...program.call("same", [term])], [term]);
  }
  assert.deepEqual([...program.call("solve", [{ variable: 5 }])], [[1, { variable: 0 }]]);
  assert.equal([...program.call("nest", [490])].length, 1);
  assert.throws(() => [...program.call("nest", [5000])], { name: "TadkaError", message: /nested/ });
});

test("calls wait between their answers, side by side", () => {
  const [low, high] = [program.call("from", [0]), program.call("from", [100])];
  assert.deepEqual(
    [low, high, low, high].map((call) => call.next().value),
    [0, 100, 1, 101],
  );
  const [first, second] = program.call("from", [7]);
  assert.deepEqual([first, second, low.next().value], [7, 8, 2]);
  assert.throws(() => [...program.call("from", [0], { maxSteps: 100 })], { name: "TadkaError", status: "limit" });
});

test("host functions are called, and what they throw is an IOError", () => {
  const greet = (functions) => {
    let output = "";
    assert.deepEqual([...program.call("greet", ["you"], { functions, onOutput: (text) => (output += text) })], [[]]);
    return output;
  };
  const noted = [];
  assert.equal(greet({ shout: (text) => text.toUpperCase(), note: (text) => void noted.push(text) }), "YOU");
  assert.deepEqual(noted, ["you"]);
  assert.match(greet({ shout: () => assert.fail("hoarse") }), /hoarse/);
  assert.match(greet({ shout: () => 1 }), /shout/);
  assert.match(greet({}), /`shout` is external/);
});

test("a wrong call is refused by name", () => {
  assert.throws(() => [...program.call("from", ["1"])], { status: "refused", message: /`from`.*Int/ });
  assert.throws(() => [...program.call("from", [1.5])], { status: "refused", message: /`from`.*Int/ });
  assert.throws(() => [...program.call("absent")], { status: "refused", message: /absent/ });
  const cycle = [];
  cycle.push(cycle);
  for (const argument of [null, undefined, {}, { variable: -1 }, () => 1, cycle]) {
    assert.throws(() => [...program.call("from", [argument])], TypeError);
  }
});
