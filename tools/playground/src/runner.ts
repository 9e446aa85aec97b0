// A run as the page shows it: its output, the line of status, and the Stop button.

import type { Diagnostic, Status } from "tadka";
import { element } from "./elements.js";
import { compiledModule, Lane } from "./lane.js";
import { Output } from "./output.js";
import type { Jobs, Subject } from "./worker.js";

const ENDINGS: Record<Status, string> = {
  finished: "Finished",
  "no-answer": "No answer",
  error: "Ended with an error",
  refused: "Refused",
  limit: "Reached a limit",
  exit: "Exited",
};

function describe(ending: ReturnType<Jobs["run"]>): string {
  if (!ending) return "The program has errors";
  const code = ending.status === "exit" ? ` with code ${ending.exitCode}` : "";
  return `${ENDINGS[ending.status]}${code} · ${(ending.milliseconds / 1000).toFixed(2)} s`;
}

function setStatus(text: string, isRunning = false): void {
  element("status").textContent = text;
  element("stop").ariaDisabled = String(!isRunning);
}

export class Runner {
  readonly #lane = new Lane();
  readonly #output = new Output();
  /** The run that the page shows. One that has been replaced says no more. */
  #shown?: Subject;
  #idleStatus = "Loading the compiler…";

  constructor() {
    const idle = (status: string) => {
      this.#idleStatus = status;
      if (!this.#shown) setStatus(status);
    };
    compiledModule.then(
      () => idle("Ready"),
      () => idle("The compiler could not start"),
    );
  }

  /** Gives whether the program could be compiled. */
  async run(subject: Subject, onDiagnostics: (diagnostics: Diagnostic[]) => void): Promise<boolean> {
    this.#shown = subject;
    this.#output.clear();
    setStatus("Compiling…", true);
    let [summary, answers] = ["Stopped", 0];
    try {
      const ending = await this.#lane.start("run", subject, {
        onProgress: (progress) => {
          if ("diagnostics" in progress) {
            onDiagnostics(progress.diagnostics);
            setStatus("Running…", true);
          } else {
            answers = progress.answers;
            this.#output.append(progress.output);
          }
        },
      });
      summary = describe(ending);
      return ending !== undefined;
    } finally {
      if (this.#shown === subject) {
        const count = `${answers.toLocaleString("en")} answer${answers === 1 ? "" : "s"}`;
        setStatus(answers > 0 ? `${summary} · ${count}` : summary);
        this.#output.finish();
      }
    }
  }

  stop(): void {
    this.#lane.stop();
  }

  /** Forgets the last run, since the page now has another program. */
  reset(): void {
    this.#shown = undefined;
    this.stop();
    this.#output.clear("Run the program to see its answers here.");
    setStatus(this.#idleStatus);
  }
}
