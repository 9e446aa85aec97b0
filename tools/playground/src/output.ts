// The panel with a run's answers and output.

import { create, element, setText } from "./elements.js";
import { type Kept, type Piece, Tail } from "./tail.js";

/** After drawing, the page is left alone for so many times as long, whatever the device. */
const REST = 5;

/** A block ends with the first line that takes it past the one size, or within a line at the other. */
const USUAL_BLOCK = 500;
const LONGEST_BLOCK = 1500;

/** The browser lays out only the blocks that are in sight. One long line of mixed scripts could take it seconds. */
function blocksOf(pieces: Piece[]): HTMLElement[] {
  const blocks: HTMLElement[] = [];
  let [block, size] = [create("span", "block"), 0];
  for (const { kind, text } of pieces) {
    for (const [line] of text.matchAll(/[^\n]{1,100}\n?|\n/gu)) {
      if (size === 0) blocks.push(block);
      const last = block.lastElementChild;
      (last?.className === kind ? last : block.appendChild(create("span", kind))).append(line);
      size += line.length;
      if (size >= (line.endsWith("\n") ? USUAL_BLOCK : LONGEST_BLOCK)) [block, size] = [create("span", "block"), 0];
    }
  }
  blocks.forEach((each) => each.normalize());
  return blocks;
}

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
    element("output").replaceChildren(...blocksOf(pieces));
    // Reading this lays the text out, which is most of the work.
    const height = panel.scrollHeight;
    if (follows) panel.scrollTop = height;
    this.#restsUntil = performance.now() + REST * (performance.now() - start);
  }
}
