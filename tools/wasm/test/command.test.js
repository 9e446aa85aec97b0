import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";

const cwd = mkdtempSync(join(tmpdir(), "tadka-wasm."));
after(() => rmSync(cwd, { recursive: true }));

function command(line, input = "") {
  const cli = join(import.meta.dirname, "../dist/cli.js");
  return spawnSync(process.execPath, [cli, ...line.split(" ")], { cwd, input, encoding: "utf8" });
}

test("a program is built, and runs on the standard streams", () => {
  writeFileSync(
    join(cwd, "Echo.curry"),
    'import System.Environment\nmain = getArgs >>= print >> getLine >>= putStrLn >> error "end"',
  );
  assert.equal(command("build -O0 Echo.curry -o echo.tdk").status, 0);
  const { status, stdout, stderr } = command("--max-heap 1.5G echo.tdk -- -a b", "é\n");
  assert.deepEqual([status, stdout], [1, '["-a","b"]\né\n']);
  assert.match(stderr, /^error: end/);
  assert.equal(command("run --max-steps 1 echo.tdk").status, 4);
});

test("wrong usage and bad files have their exit codes, and leave nothing behind", () => {
  const before = readdirSync(cwd);
  for (const [line, status, message] of [
    ["--max-heap lots echo.tdk", 2, /maxHeap/],
    ["absent.tdk", 3, /cannot read `absent.tdk`/],
    ["Echo.curry", 3, /not a Tadka artifact/],
    ["build Echo.curry -o ./Echo.curry", 2, /its own source/],
  ]) {
    const ending = command(line);
    assert.equal(ending.status, status);
    assert.match(ending.stderr, message);
  }
  assert.deepEqual(readdirSync(cwd), before);
});
