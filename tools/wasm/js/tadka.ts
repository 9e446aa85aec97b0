import { TadkaError } from "./errors.js";
import { decode, type Export, Pool } from "./instance.js";
import { Program } from "./program.js";
import type { CheckOptions, Compiled, CompileOptions, Diagnostic, Dumped, Stage, Text } from "./types.js";

function placeless(message: string, help: string): Diagnostic {
  const place = { file: null, line: null, column: null, end_line: null, end_column: null, label: null };
  const rendered = `error: ${message}\n  = help: ${help}`;
  return {
    ...place,
    severity: "error",
    code: null,
    message,
    related: [],
    fixes: [],
    notes: [],
    helps: [help],
    rendered,
  };
}

/** The engine's own stack or the one in the module's memory. Firefox has an error of its own for the first. */
function isStackOverflow(error: unknown): boolean {
  if (error instanceof WebAssembly.RuntimeError) return /out of bounds/i.test(error.message);
  return (
    error instanceof Error && /^(Range|Internal)Error$/.test(error.name) && /call stack|recursion/i.test(error.message)
  );
}

/** Node 20 keeps all variables of a function as large as the interpreter's loop in memory, unless it is told not to. */
function keepRegisters(): void {
  if (!globalThis.process?.versions?.v8?.startsWith("11.")) return;
  process.getBuiltinModule?.("node:v8").setFlagsFromString("--no-turbo-use-mid-tier-regalloc-for-huge-functions");
}

/** The compiler, and the way to the interpreter. All work is done on the calling thread. */
export class Tadka {
  readonly #pool: Pool;

  /** `module` is `tadka.wasm`, compiled. It can be sent to a worker. */
  constructor(readonly module: WebAssembly.Module) {
    keepRegisters();
    this.#pool = new Pool(module);
  }

  /** The errors in a source and its imports, and the warnings about the source. */
  check(source: Text, options: CheckOptions = {}): Diagnostic[] {
    return this.#ask("check", source, options).diagnostics;
  }

  /** The artifact has the bytes that `tadka build` writes. */
  compile(source: Text, options: CompileOptions = {}): Compiled {
    return this.#ask("compile", source, options);
  }

  /** One stage of the compiler, as `tadka dump` prints it. */
  dump(source: Text, stage: Stage, options: CompileOptions = {}): Dumped {
    const { artifact, diagnostics } = this.#ask("dump", source, options, stage);
    return { text: artifact && decode(artifact), diagnostics };
  }

  /** Copies and verifies an artifact. If it does not pass, that is a {@link TadkaError}. */
  open(artifact: Uint8Array | ArrayBuffer): Program {
    if (!(artifact instanceof Uint8Array || artifact instanceof ArrayBuffer)) {
      throw new TypeError("an artifact is a Uint8Array or an ArrayBuffer");
    }
    return new Program(this.#pool, new Uint8Array(artifact instanceof ArrayBuffer ? artifact.slice(0) : artifact));
  }

  #ask(name: Export, source: Text, { files = {}, ...options }: CompileOptions, stage?: Stage): Compiled {
    if (source === undefined) throw new TypeError("a source is a string or a Uint8Array");
    const lookUp = typeof files === "function" ? files : (path: string) => files[path];
    let artifact: Uint8Array<ArrayBuffer> | undefined;
    try {
      const lines = this.#pool.lend((instance) =>
        instance.serve<string[]>(name, name === "dump" ? [stage, options] : options, {
          take_bytes: () => source,
          read_file: (path) => lookUp(decode(path)) ?? undefined,
          give_bytes: (bytes) => void (artifact = bytes.slice()),
        }),
      );
      return { artifact, diagnostics: lines.map((line) => JSON.parse(line) as Diagnostic) };
    } catch (error) {
      const isTooDeep = isStackOverflow(error);
      if (!isTooDeep && !(error instanceof TadkaError && error.status === "limit")) throw error;
      const message = isTooDeep
        ? "the program is too deep for the stack of this JavaScript engine"
        : "the program is too large for the compiler's memory";
      return {
        diagnostics: [placeless(message, "divide its longest definitions, optimize less, or use the `tadka` command")],
      };
    }
  }
}
