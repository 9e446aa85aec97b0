// All compiling and running happens here, off the page's thread. The page stops it by ending the worker.

import { type CompileOptions, type Diagnostic, type Ending, type Stage, Tadka } from "tadka";
import type { Draft } from "./draft.js";
import { type Kept, type Piece, Tail } from "./tail.js";

/** An artifact that is open takes the place of the draft's source. */
export interface Subject {
  draft: Draft;
  artifact?: Uint8Array<ArrayBuffer>;
}

/** What a run tells the page before it ends. */
export type Progress = { diagnostics: Diagnostic[] } | { output: Kept; answers: number };

export type Jobs = typeof jobs;
export type Request = { module: WebAssembly.Module; job: keyof Jobs; subject: Subject; stage?: Stage };
export type Reply = { progress: Progress } | { result: unknown } | { failure: string };

const MOST_HEAP = 512 << 20;
const MOST_STACK = 256 << 20;
/** So many writes are sent at once. Later ones are gathered, and sent so many milliseconds apart. */
const FREE_MESSAGES = 100;
const MESSAGE_INTERVAL = 50;

let tadka: Tadka;

function reply(message: Reply): void {
  postMessage(message);
}

class Outbox {
  readonly #start = performance.now();
  #tail = new Tail();
  #sent = 0;
  #lastSent = 0;
  #answers = 0;
  #isInLine = false;

  write(kind: Piece["kind"], text: string): void {
    if (kind === "answer") this.#answers++;
    this.#tail.add({ kind, text });
    this.#isInLine = !text.endsWith("\n");
    this.sendIfDue();
  }

  /** A message of Tadka's own starts on a new line. */
  say(message: string): void {
    this.write("error", `${this.#isInLine ? "\n" : ""}${message}\n`);
  }

  get elapsed(): number {
    return performance.now() - this.#start;
  }

  sendIfDue(): void {
    if (this.#tail.isEmpty) return;
    if (this.#sent < FREE_MESSAGES || this.elapsed - this.#lastSent >= MESSAGE_INTERVAL) this.send();
  }

  send(): void {
    reply({ progress: { output: this.#tail.trimmed(), answers: this.#answers } });
    [this.#tail, this.#lastSent] = [new Tail(), this.elapsed];
    this.#sent++;
  }
}

function compileOptions({ name, expression, level, search }: Draft): CompileOptions {
  return {
    path: name,
    expression: expression.trim() ? expression : undefined,
    level: Number(level) as CompileOptions["level"],
    // The other orders go by the depth of each answer, which this pass changes.
    disable: search === "dfs" ? [] : ["prune"],
  };
}

/** Words, or anything between double quotes. */
function splitArguments(line: string): string[] {
  return Array.from(line.matchAll(/"([^"]*)"|\S+/g), ([word, quoted]) => quoted ?? word);
}

const jobs = {
  check: ({ draft }: Subject) => tadka.check(draft.source, { path: draft.name }),

  compile: ({ draft }: Subject) => tadka.compile(draft.source, compileOptions(draft)),

  verify({ artifact }: Subject): void {
    if (artifact) tadka.open(artifact);
  },

  dump({ draft, artifact }: Subject, stage: Stage = "bytecode") {
    if (artifact) return { text: tadka.open(artifact).disassemble(), diagnostics: [] };
    return tadka.dump(draft.source, stage, compileOptions(draft));
  },

  /** It gives nothing if the source has errors. */
  run(subject: Subject): (Pick<Ending, "status" | "exitCode"> & { milliseconds: number }) | undefined {
    const { artifact, diagnostics } = subject.artifact ? { ...subject, diagnostics: [] } : jobs.compile(subject);
    reply({ progress: { diagnostics } });
    if (!artifact) return undefined;
    const outbox = new Outbox();
    const { status, exitCode, message, warnings } = tadka.open(artifact).run({
      input: subject.draft.input,
      args: splitArguments(subject.draft.args),
      search: subject.draft.search,
      maxHeap: MOST_HEAP,
      maxStack: MOST_STACK,
      onAnswer: (answer) => outbox.write("answer", `${answer}\n`),
      onOutput: (text) => outbox.write("output", text),
      onErrorOutput: (text) => outbox.write("error", text),
      onPoll: () => outbox.sendIfDue(),
    });
    for (const warning of warnings) outbox.say(`warning: ${warning}`);
    if (message !== null) outbox.say(`error: ${message}`);
    outbox.send();
    return { status, exitCode, milliseconds: outbox.elapsed };
  },
};

addEventListener("message", ({ data: { module, job, subject, stage } }: MessageEvent<Request>) => {
  try {
    tadka ??= new Tadka(module);
    reply({ result: jobs[job](subject, stage) });
  } catch (error) {
    reply({ failure: (error as Error).message });
  }
});
