import { TadkaError } from "./errors.js";
import { decode, type Handlers, type Instance, type Pool } from "./instance.js";
import { flatten, type Node, unflatten } from "./terms.js";
import type { CallOptions, Ending, RunOptions, Term, Text } from "./types.js";

/** The most characters that an {@link Ending} gathers. An answer counts for some more, since it is an object. */
const MOST_GATHERED = 1 << 26;
const ANSWER_OVERHEAD = 16;

type Gathered = Pick<Ending, "answers" | "output" | "errorOutput">;

function once(text: Text | undefined): () => Text | undefined {
  const pieces = [text];
  return () => pieces.pop();
}

/** Divides the options into the handlers of the streams and the module's request. */
function prepare(options: RunOptions): { request: object; handlers: Handlers; gathered: Gathered } {
  const gathered: Gathered = { answers: [], output: "", errorOutput: "" };
  let room = MOST_GATHERED;
  const admit = (text: string) => {
    room -= text.length + ANSWER_OVERHEAD;
    if (room < 0) throw TadkaError.limit("the output that is gathered has reached its limit");
    return text;
  };
  const {
    input,
    onAnswer = (answer) => gathered.answers.push(admit(answer)),
    onOutput = (text) => (gathered.output += admit(text)),
    onErrorOutput = (text) => (gathered.errorOutput += admit(text)),
    onPoll,
    ...request
  } = options;
  const handlers: Handlers = {
    read_input: typeof input === "function" ? () => input() ?? undefined : once(input),
    write_answer: (bytes) => (onAnswer(decode(bytes)) === false ? "enough" : undefined),
    write_output: (bytes) => void onOutput(decode(bytes)),
    write_errors: (bytes) => void onErrorOutput(decode(bytes)),
    poll: onPoll,
  };
  return { request, handlers, gathered };
}

function callFunction(functions: CallOptions["functions"], message: Uint8Array): string {
  const [name, nodes] = JSON.parse(decode(message)) as [string, Node[]];
  try {
    const result = functions?.[name]?.(...(unflatten(nodes) as never[]));
    return JSON.stringify({ Ok: flatten([result === undefined ? [] : result]) });
  } catch (error) {
    return JSON.stringify({ Err: String(error instanceof Error ? error.message : error).toWellFormed() });
  }
}

/** A verified artifact. Each run starts afresh. */
export class Program {
  /** The type of each function that it exports. */
  readonly exports: Readonly<Record<string, string>>;
  readonly #pool: Pool;
  readonly #artifact: Uint8Array;

  /** `Tadka.open` makes one. */
  constructor(pool: Pool, artifact: Uint8Array) {
    this.#pool = pool;
    this.#artifact = artifact;
    this.exports = pool.lend((instance) => instance.load(artifact));
  }

  #loadInto(instance: Instance): Instance {
    if (!instance.holds(this.#artifact)) instance.load(this.#artifact);
    return instance;
  }

  /** Runs the artifact's entry on this thread, and says how that ended. */
  run(options: RunOptions = {}): Ending {
    const { request, handlers, gathered } = prepare(options);
    try {
      const ending = this.#pool.lend((instance) => this.#loadInto(instance).serve<Ending>("run", request, handlers));
      return { ...ending, ...gathered };
    } catch (error) {
      if (!(error instanceof TadkaError && error.status === "limit")) throw error;
      return { status: error.status, exitCode: error.exitCode, message: error.message, warnings: [], ...gathered };
    }
  }

  /** The answers of an export, each computed when it is asked for. Any other end is a {@link TadkaError}. */
  *call(
    name: string,
    args: Term[] = [],
    { functions = {}, ...options }: CallOptions = {},
  ): Generator<Term, void, void> {
    const { onOutput = () => {}, onErrorOutput = () => {} } = options;
    const { request, handlers } = prepare({ ...options, onOutput, onErrorOutput });
    handlers.call_function = (message) => callFunction(functions, message);
    const call = { name, args: flatten(args), functions: Object.keys(functions), options: request };
    const instance = this.#pool.take();
    try {
      this.#loadInto(instance).serve("begin_call", call);
      for (;;) {
        const next = instance.serve<Node[] | Ending | null>("next_answer", null, handlers);
        if (next === null) return;
        if (!Array.isArray(next)) throw TadkaError.of(next);
        yield* unflatten(next);
      }
    } finally {
      if (instance.isWhole) instance.serve("end_call", null);
      this.#pool.giveBack(instance);
    }
  }

  /** The bytecode, as `tadka dump --stage bytecode` prints it. */
  disassemble(): string {
    return this.#pool.lend((instance) => this.#loadInto(instance).serve("disassemble", null));
  }
}
