#!/usr/bin/env node
// The command `tadka-wasm`.

import { isMainThread, Worker } from "node:worker_threads";
import { perform } from "./commands.js";
import { load } from "./index.js";

/** Only a worker's stack can be chosen. */
const COMPILER_STACK_MIB = 256;

const argv = process.argv.slice(2);
if (argv[0] === "build" && isMainThread) {
  const worker = new Worker(new URL(import.meta.url), { argv, resourceLimits: { stackSizeMb: COMPILER_STACK_MIB } });
  worker.on("exit", (code) => (process.exitCode = code));
} else {
  process.exitCode = perform(await load(), argv, { input: 0, output: 1, errors: 2 });
}
