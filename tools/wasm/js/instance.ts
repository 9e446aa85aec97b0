// One instance of the module, and the JavaScript side of src/imports.rs.

import { TadkaError } from "./errors.js";
import type { Text } from "./types.js";

const MESSAGES = [
  "take_request",
  "take_bytes",
  "give_response",
  "give_bytes",
  "report_panic",
  "read_file",
  "read_input",
  "write_output",
  "write_errors",
  "write_answer",
  "call_function",
] as const;

/** What answers the module during one export. The bytes of a message are lent, and must be copied to be kept. */
export type Handlers = {
  [Message in (typeof MESSAGES)[number]]?: (bytes: Uint8Array) => Text | undefined | void;
} & { poll?: () => void };

export type Export =
  "check" | "compile" | "dump" | "load" | "disassemble" | "run" | "begin_call" | "next_answer" | "end_call";

interface Response<Value> {
  value: Value;
  usage?: string;
  refused?: string;
}

/** The calendar repeats after 400 years. */
const CYCLE_SECONDS = 146_097 * 86_400;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function decode(bytes: Uint8Array): string {
  return decoder.decode(bytes);
}

function encode(text: Text): Uint8Array {
  if (typeof text === "string") return encoder.encode(text);
  if (text instanceof Uint8Array) return text;
  throw new TypeError("expected a string or a Uint8Array");
}

/** JSON would drop a function and make `NaN` into `null`, and a wrong option would pass for an absent one. */
function forModule(key: string, value: unknown): unknown {
  if (Number.isNaN(value) || value === -Infinity) throw new TypeError(`\`${key}\` cannot be ${value}`);
  if (typeof value === "function") return "a function";
  return typeof value === "string" ? value.toWellFormed() : value;
}

function sleep(milliseconds: number): void {
  // A page's own thread may not wait, and most pages have nothing to wait on. There the module keeps looking at the clock.
  if (typeof document === "undefined" && typeof SharedArrayBuffer !== "undefined") {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, milliseconds);
  }
}

function zoneOffset(clock: number): number {
  // A `Date` has fewer years than a clock time. No zone has a history that far away.
  const near =
    Math.abs(clock) < 600 * CYCLE_SECONDS ? clock : (clock % CYCLE_SECONDS) + 10 * CYCLE_SECONDS * Math.sign(clock);
  return Math.round(-60 * new Date(1000 * near).getTimezoneOffset());
}

export class Instance {
  readonly #exports: WebAssembly.Exports;
  readonly #memory: WebAssembly.Memory;
  #handlers: Handlers = {};
  #reply?: Uint8Array;
  #artifact?: Uint8Array;
  /** See Note [After a trap] in src/lib.rs. */
  #isWhole = true;

  constructor(module: WebAssembly.Module) {
    const imports: WebAssembly.ModuleImports = {
      copy_reply: (start: number, length: number) => this.#bytesAt(start, length).set(this.#reply ?? []),
      poll: () => this.#handlers.poll?.(),
      sleep,
      steady_time: () => performance.now(),
      clock_time: () => Date.now(),
      zone_offset: zoneOffset,
    };
    for (const message of MESSAGES) {
      imports[message] = (start: number, length: number) => {
        const reply = this.#handlers[message]?.(this.#bytesAt(start, length));
        this.#reply = reply === undefined ? undefined : encode(reply);
        return this.#reply?.length ?? -1;
      };
    }
    this.#exports = new WebAssembly.Instance(module, { tadka: imports }).exports;
    this.#memory = this.#exports.memory as WebAssembly.Memory;
  }

  get isWhole(): boolean {
    return this.#isWhole;
  }

  holds(artifact: Uint8Array): boolean {
    return this.#artifact === artifact;
  }

  /** Gives the types of the artifact's exports. */
  load(artifact: Uint8Array): Record<string, string> {
    const exports = this.serve<Record<string, string>>("load", null, { take_bytes: () => artifact });
    this.#artifact = artifact;
    return exports;
  }

  #bytesAt(start: number, length: number): Uint8Array {
    return new Uint8Array(this.#memory.buffer, start, length);
  }

  /** Calls an export. Running out of memory is a {@link TadkaError}. */
  serve<Value>(name: Export, request: unknown, handlers: Handlers = {}): Value {
    const requestText = JSON.stringify(request, forModule);
    let responseText = "";
    this.#handlers = {
      ...handlers,
      take_request: () => requestText,
      give_response: (bytes) => void (responseText = decode(bytes)),
      report_panic: (bytes) => {
        throw new Error(`by a fault of its own, Tadka has ${decode(bytes)}`);
      },
    };
    try {
      (this.#exports[`tadka_${name}`] as () => void)();
    } catch (error) {
      this.#isWhole = false;
      // Rust aborts with no panic only when its allocator fails.
      const hasAborted = error instanceof WebAssembly.RuntimeError && /unreachable/i.test(error.message);
      throw hasAborted ? TadkaError.limit("the memory has reached its limit") : error;
    } finally {
      this.#handlers = {};
      this.#reply = undefined;
    }
    const { value, usage, refused } = JSON.parse(responseText) as Response<Value>;
    if (usage !== undefined) throw new TypeError(usage);
    if (refused !== undefined) throw new TadkaError("refused", refused, 3);
    return value;
  }
}

/** Lends an instance to one piece of work at a time, so that a callback may use the interface too. */
export class Pool {
  readonly #module: WebAssembly.Module;
  /** An instance never shrinks, so its memory comes back only if the engine may collect it. */
  #idle?: WeakRef<Instance>;

  constructor(module: WebAssembly.Module) {
    this.#module = module;
  }

  take(): Instance {
    const instance = this.#idle?.deref() ?? new Instance(this.#module);
    this.#idle = undefined;
    return instance;
  }

  giveBack(instance: Instance): void {
    if (instance.isWhole) this.#idle = new WeakRef(instance);
  }

  lend<Result>(work: (instance: Instance) => Result): Result {
    const instance = this.take();
    try {
      return work(instance);
    } finally {
      this.giveBack(instance);
    }
  }
}
