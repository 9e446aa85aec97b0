// Tadka for JavaScript: all that this file exports is the whole interface.

import { Tadka } from "./tadka.js";

export { TadkaError } from "./errors.js";
export type { Program } from "./program.js";
export { Tadka };
export type * from "./types.js";

async function read(address: URL | string): Promise<BufferSource> {
  // Node cannot fetch a file. Asking for its module in this way leaves a bundler nothing to resolve.
  const files = globalThis.process?.getBuiltinModule?.("node:fs/promises");
  const scheme = /^(\w\w+):/.exec(String(address))?.[1];
  if (files && (scheme ?? "file") === "file") return files.readFile(scheme ? new URL(address) : address);
  const response = await fetch(address);
  if (!response.ok) throw new Error(`cannot fetch ${address}: status ${response.status}`);
  return response.arrayBuffer();
}

/** Compiles `tadka.wasm`, from its bytes or its address. By default it lies beside this file. */
export async function load(wasm: BufferSource | URL | string = new URL("tadka.wasm", import.meta.url)): Promise<Tadka> {
  return new Tadka(
    await WebAssembly.compile(typeof wasm === "string" || wasm instanceof URL ? await read(wasm) : wasm),
  );
}
