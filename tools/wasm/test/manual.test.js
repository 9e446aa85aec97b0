import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";

test("the example of docs/web.md prints what it says", () => {
  const [, input] = readFileSync(new URL("../../../docs/web.md", import.meta.url), "utf8").match(/```js\n(.*?)```/s);
  const printed = execFileSync(process.execPath, ["--input-type=module"], { cwd: import.meta.dirname, input });
  assert.equal(String(printed), "10\n11\n21\n42\n");
});
