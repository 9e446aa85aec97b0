// The options and results of the interface. docs/web.md explains them.

/** Bytes are decoded as `tadka` decodes a file or standard input. */
export type Text = string | Uint8Array;

export interface CheckOptions {
  /** The name of the source in messages. One that ends in `.lcurry` or `.fcy` says its kind. Default: `Main.curry`. */
  path?: string;
  /** Other modules by their paths, such as `Data/Tree.curry`; or a function that looks a path up. */
  files?: Record<string, Text> | ((path: string) => Text | undefined);
  /** Where to look for imports after the source's own folder. */
  importFolders?: string[];
  /** Switches without their `-W`, such as `none` or `no-overlapping`. */
  warnings?: string[];
}

/** At most one of `main`, `expression` and `exports` may be given. */
export interface CompileOptions extends CheckOptions {
  /** The function to start from. Default: `main`. */
  main?: string;
  /** An expression with the source in scope, perhaps followed by `where x, y free`. */
  expression?: string;
  /** The functions for {@link Program.call}. */
  exports?: string[];
  /** Default: 2. */
  level?: 0 | 1 | 2;
  /** Passes of the optimizer to leave out. */
  disable?: string[];
  /** Leaves out function names and source places. */
  strip?: boolean;
}

export type Stage = "core" | "core-opt" | "mil" | "bytecode";

/** Lines and columns count Unicode characters from 1, and the end is excluded. */
export interface Place {
  file: string | null;
  line: number | null;
  column: number | null;
  end_line: number | null;
  end_column: number | null;
  /** The words under the place. */
  label: string | null;
}

/** Changes that may mend a fault. */
export interface Fix {
  title: string;
  edits: (Omit<Place, "label"> & { text: string })[];
}

/** As `tadka check --message-format json` gives it. */
export interface Diagnostic extends Place {
  severity: "error" | "warning";
  code: string | null;
  message: string;
  related: Place[];
  fixes: Fix[];
  notes: string[];
  helps: string[];
  /** The whole text for a reader. */
  rendered: string;
}

/** It has an artifact unless a diagnostic is an error. */
export interface Compiled {
  artifact?: Uint8Array<ArrayBuffer>;
  diagnostics: Diagnostic[];
}

/** It has a text unless there are diagnostics, which are all errors. */
export interface Dumped {
  text?: string;
  diagnostics: Diagnostic[];
}

export type Search = "dfs" | "bfs" | "ids" | "fair";

/** What any of these functions throws ends the run, and goes on to the caller. */
export interface RunOptions {
  /** Standard input; or a function that gives more of it whenever the program needs that, and `undefined` at its end. */
  input?: Text | (() => Text | undefined);
  args?: string[];
  /** The variables that the program starts with. It never sees those of the process. */
  env?: Record<string, string>;
  /** Makes any use of the environment an `IOError`, as that of files and processes always is. */
  sandbox?: boolean;
  search?: Search;
  /** Stops after so many answers. */
  first?: number;
  /** In bytes. */
  maxHeap?: number;
  /** In bytes. */
  maxStack?: number;
  maxSteps?: number;
  /** In milliseconds. */
  timeout?: number;
  /** Takes each answer as it is found. To return `false` ends the search. */
  onAnswer?: (answer: string) => unknown;
  /** Takes standard output as it is written. */
  onOutput?: (text: string) => void;
  /** Takes standard error as it is written. */
  onErrorOutput?: (text: string) => void;
  /** Called every few thousand steps of a run that is not short, and while the program sleeps. */
  onPoll?: () => void;
}

/** A Curry value in normal form. `null` stands for a function or an `IORef`, and cannot be given to a program. */
export type Term =
  number | bigint | boolean | string | Term[] | { name: string; fields: Term[] } | { variable: number } | null;

export interface CallOptions extends Omit<RunOptions, "first" | "onAnswer"> {
  /** The program's `external` operations. What one throws becomes an `IOError`, and no result stands for `()`. */
  functions?: Record<string, (...args: never[]) => Term | undefined | void>;
}

export type Status = "finished" | "no-answer" | "error" | "refused" | "limit" | "exit";

export interface Ending {
  status: Status;
  /** The code that `tadka run` would exit with. */
  exitCode: number;
  /** Why the run ended, unless it `finished` or chose to `exit`. */
  message: string | null;
  warnings: string[];
  /** Each of these holds what no function was given for. */
  answers: string[];
  output: string;
  errorOutput: string;
}
