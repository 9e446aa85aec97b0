// The verifier's sums have 32 bits here, so the tests in Rust do not speak for it.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import { crc32 } from "node:zlib";
import { load, TadkaError } from "tadka";

const KEPT = new URL("../../../tests/artifacts/", import.meta.url);
const [CHECKSUM_AT, CHECKED_FROM] = [12, 16];
const EDGES = [0xffffffff, 0xfffffffe, 0x80000000, 0x7fffffff, 0x40000000, 0x20000000, 0, 1];

const tadka = await load();

test("a changed artifact is refused, or runs to an end", () => {
  let seed = 1;
  const draw = (bound) => (seed = (seed * 48271) % 0x7fffffff) % bound;
  const counts = { refused: 0, ran: 0 };
  const names = readdirSync(KEPT, { recursive: true }).filter((name) => name.endsWith(".tdk"));
  for (const name of names.sort()) {
    const whole = readFileSync(new URL(name, KEPT));
    tadka.open(whole);
    for (let round = 0; round < 100; round++) {
      const bytes = Buffer.from(whole);
      bytes.writeUInt32LE(EDGES[draw(EDGES.length)], CHECKED_FROM + draw(bytes.length - CHECKED_FROM - 4));
      bytes.writeUInt32LE(crc32(bytes.subarray(CHECKED_FROM)), CHECKSUM_AT);
      try {
        tadka.open(bytes).run({ maxSteps: 2000, maxHeap: 1 << 24, timeout: 1000 });
        counts.ran++;
      } catch (error) {
        assert.ok(error instanceof TadkaError && error.status === "refused", `${name}, round ${round}: ${error}`);
        counts.refused++;
      }
    }
  }
  assert.ok(counts.refused > 0 && counts.ran > 0);
});
