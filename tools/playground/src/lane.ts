import type { Stage } from "tadka";
import { unpack } from "./draft.js";
import { element } from "./elements.js";
import type { Jobs, Progress, Reply, Request, Subject } from "./worker.js";

/** The text of worker.ts, bundled. */
declare const WORKER: string;

const script = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));

export const compiledModule: Promise<WebAssembly.Module> = new Promise((resolve) =>
  addEventListener("DOMContentLoaded", resolve),
)
  .then(() => new Response(unpack(element("module").textContent)).arrayBuffer())
  .then((bytes) => WebAssembly.compile(bytes));

/** What the promise of a job is rejected with, if the job is stopped or a newer one takes its place. */
export const STOPPED = Symbol("stopped");

/** A worker that does one job at a time. A new job stops the one before. */
export class Lane {
  #worker?: Worker;
  #reject?: (reason: unknown) => void;

  start<Job extends keyof Jobs>(
    job: Job,
    subject: Subject,
    { stage, onProgress }: { stage?: Stage; onProgress?: (progress: Progress) => void } = {},
  ): Promise<ReturnType<Jobs[Job]>> {
    this.stop();
    const worker = (this.#worker ??= new Worker(script));
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      worker.onerror = () => this.stop(new Error("the worker has failed"));
      worker.onmessage = ({ data }: MessageEvent<Reply>) => {
        if ("progress" in data) return onProgress?.(data.progress);
        this.#reject = undefined;
        if ("failure" in data) reject(new Error(data.failure));
        else resolve(data.result as ReturnType<Jobs[Job]>);
      };
      compiledModule.then(
        (module) => worker.postMessage({ module, job, subject, stage } satisfies Request),
        (error) => this.stop(error),
      );
    });
  }

  stop(reason: unknown = STOPPED): void {
    if (!this.#worker || !this.#reject) return;
    this.#worker.onmessage = null;
    this.#worker.terminate();
    this.#reject(reason);
    this.#worker = this.#reject = undefined;
  }
}
