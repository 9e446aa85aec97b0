// The panel with a run's answers and output.

import { create, element, setText } from "./elements.js";
import { type Kept, Tail } from "./tail.js";

/** After drawing, the page is left alone for so many times as long, whatever the device. */
const REST = 5;

export class Output {
  #tail = new Tail();
  #timer?: number;
  #restsUntil = 0;

  /** The note stands until there is something to show. */
  clear(note = ""): void {
    this.#tail = new Tail();
    this.#draw();
    setText("output-note", note);
  }

  /** No more will come. */
  finish(): void {
    if (this.#tail.isEmpty) this.clear("There was no output.");
    else this.#draw();
  }

  append(output: Kept): void {
    this.#tail.append(output);
    this.#timer ??= window.setTimeout(() => this.#draw(), this.#restsUntil - performance.now());
  }

  #draw(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const [start, panel] = [performance.now(), element("output-panel")];
    const follows = panel.scrollTop + panel.clientHeight >= panel.scrollHeight - 20;
    const { pieces, isCut } = this.#tail.trimmed();
    setText("output-note", isCut ? "The output is long, so only its end is kept." : "");
    element("output").replaceChildren(...pieces.map(({ kind, text }) => create("span", kind, text)));
    // Reading this lays the text out, which is most of the work.
    const height = panel.scrollHeight;
    if (follows) panel.scrollTop = height;
    this.#restsUntil = performance.now() + REST * (performance.now() - start);
  }
}
