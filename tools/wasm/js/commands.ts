// `tadka build` and `tadka run` for artifacts, on the module. The corpus and the benchmarks run through this.

import { readFileSync, readSync, renameSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { delimiter, resolve } from "node:path";
import { parseArgs } from "node:util";
import { type CompileOptions, type Search, type Tadka, TadkaError } from "./index.js";

const USAGE = `usage: tadka-wasm build [-O LEVEL] [-I DIR] [-W SWITCH] [--disable PASS] [--main NAME | --export NAME] [--strip] FILE -o OUT
       tadka-wasm [run] [--first N] [--search ORDER] [--max-heap SIZE] [--max-stack SIZE] [--max-steps N]
                  [--timeout SECONDS] [--sandbox] X.tdk [-- ARG...]`;

/** The descriptors of the standard streams. */
export interface Streams {
  input: number;
  output: number;
  errors: number;
}

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

/** A stream that is set not to block is waited for like any other. */
function patiently(attempt: () => number): number {
  for (;;) {
    try {
      return attempt();
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

function write(stream: number, text: string): void {
  const bytes = Buffer.from(text);
  for (let sent = 0; sent < bytes.length;) sent += patiently(() => writeSync(stream, bytes, sent));
}

function readSome(stream: number): Uint8Array | undefined {
  const bytes = new Uint8Array(1 << 16);
  const length = patiently(() => readSync(stream, bytes));
  return length > 0 ? bytes.subarray(0, length) : undefined;
}

function readIfThere(path: string): Uint8Array | undefined {
  try {
    return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return undefined;
    throw new TadkaError("refused", `cannot read \`${path}\`: ${codeOf(error)}`, 3);
  }
}

function readProgram(path: string): Uint8Array {
  const bytes = readIfThere(path);
  if (!bytes) throw new TadkaError("refused", `cannot read \`${path}\`: No such file or directory`, 3);
  return bytes;
}

function number(text: string | undefined, scale = 1): number | undefined {
  return text === undefined ? undefined : Number(text) * scale;
}

function size(text: string | undefined): number | undefined {
  const [, digits, unit = ""] = text?.toUpperCase().match(/^(.*?)([KMGT]?)(?:I?B)?$/) ?? [];
  const bytes = number(digits, 1024 ** ["", "K", "M", "G", "T"].indexOf(unit));
  return bytes && Math.floor(bytes);
}

function build(tadka: Tadka, args: string[], { errors }: Streams): number {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      output: { type: "string", short: "o" },
      level: { type: "string", short: "O" },
      include: { type: "string", short: "I", multiple: true, default: [] },
      warnings: { type: "string", short: "W", multiple: true },
      disable: { type: "string", multiple: true },
      main: { type: "string" },
      export: { type: "string", multiple: true },
      strip: { type: "boolean" },
    },
  });
  const [path, ...others] = positionals;
  if (path === undefined || others.length > 0 || values.output === undefined) {
    throw new TypeError("`build` takes one FILE and `-o OUT`");
  }
  if (resolve(path) === resolve(values.output)) throw new TypeError("the artifact would replace its own source");
  const { artifact, diagnostics } = tadka.compile(readProgram(path), {
    path,
    files: readIfThere,
    importFolders: [...values.include, ...(process.env.CURRYPATH ?? "").split(delimiter).filter(Boolean)],
    warnings: values.warnings,
    main: values.main,
    exports: values.export?.flatMap((names) => names.split(",")),
    level: number(values.level) as CompileOptions["level"],
    disable: values.disable?.flatMap((names) => names.split(",")),
    strip: values.strip,
  });
  write(errors, diagnostics.map(({ rendered }) => `${rendered}\n`).join("\n"));
  if (!artifact) return 3;
  const draft = `${values.output}.${process.pid}.part`;
  try {
    writeFileSync(draft, artifact);
    renameSync(draft, values.output);
  } catch (cause) {
    rmSync(draft, { force: true });
    throw new Error(`cannot write \`${values.output}\`: ${codeOf(cause)}`, { cause });
  }
  return 0;
}

function run(tadka: Tadka, args: string[], { input, output, errors }: Streams): number {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: {
      first: { type: "string" },
      search: { type: "string" },
      "max-heap": { type: "string" },
      "max-stack": { type: "string" },
      "max-steps": { type: "string" },
      timeout: { type: "string" },
      sandbox: { type: "boolean" },
      // As in any build with no native tier, it changes nothing.
      native: { type: "string" },
    },
  });
  const [path, ...programArgs] = positionals;
  if (path === undefined) throw new TypeError("an artifact is needed");
  const program = tadka.open(readProgram(path));
  const { exitCode, message, warnings } = program.run({
    args: programArgs,
    env: process.env as Record<string, string>,
    sandbox: values.sandbox,
    search: values.search as Search | undefined,
    first: number(values.first),
    maxHeap: size(values["max-heap"]),
    maxStack: size(values["max-stack"]),
    maxSteps: number(values["max-steps"]),
    timeout: number(values.timeout, 1000),
    input: () => readSome(input),
    onAnswer: (answer) => write(output, `${answer}\n`),
    onOutput: (text) => write(output, text),
    onErrorOutput: (text) => write(errors, text),
  });
  for (const warning of warnings) write(errors, `warning: ${warning}\n`);
  if (message !== null) write(errors, `error: ${message}\n`);
  return exitCode;
}

/** Gives the exit code. */
export function perform(tadka: Tadka, words: string[], streams: Streams): number {
  const [first, ...rest] = words;
  try {
    if (first === "build") return build(tadka, rest, streams);
    if (first !== "--help") return run(tadka, first === "run" ? rest : words, streams);
    write(streams.output, `${USAGE}\n`);
    return 0;
  } catch (error) {
    if (codeOf(error) === "EPIPE") return 0;
    write(streams.errors, `error: ${(error as Error).message}\n${error instanceof TypeError ? `${USAGE}\n` : ""}`);
    return error instanceof TadkaError ? error.exitCode : error instanceof TypeError ? 2 : 1;
  }
}
