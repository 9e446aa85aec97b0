// The end of a program's output. The worker and the page each keep one, so neither grows while a program prints.

export interface Piece {
  kind: "answer" | "output" | "error";
  text: string;
}

export interface Kept {
  pieces: Piece[];
  /** Whether something came before the pieces. */
  isCut: boolean;
}

const MOST_CHARACTERS = 100_000;
/** A change of kind counts as a line too, since it needs an element. */
const MOST_LINES = 5_000;

export class Tail {
  #pieces: Piece[] = [];
  #isCut = false;
  #added = 0;

  get isEmpty(): boolean {
    return this.#pieces.length === 0;
  }

  add({ kind, text }: Piece): void {
    const last = this.#pieces.at(-1);
    if (last?.kind === kind) last.text += text;
    else this.#pieces.push({ kind, text });
    this.#added += text.length;
    if (this.#added > 10 * MOST_CHARACTERS) this.trimmed();
  }

  append({ pieces, isCut }: Kept): void {
    if (isCut) [this.#pieces, this.#isCut] = [[], true];
    pieces.forEach((piece) => this.add(piece));
  }

  trimmed(): Kept {
    const kept: Piece[] = [];
    let [characters, lines] = [MOST_CHARACTERS, MOST_LINES];
    for (const { kind, text } of this.#pieces.toReversed()) {
      const lastLines = lines > 0 && characters > 0 ? text.slice(-characters).split("\n").slice(-lines) : [];
      const end = lastLines.join("\n");
      if (end) kept.push({ kind, text: end });
      characters -= end.length;
      lines -= lastLines.length;
      if (end.length < text.length) {
        this.#isCut = true;
        break;
      }
    }
    [this.#pieces, this.#added] = [kept.reverse(), 0];
    return { pieces: this.#pieces, isCut: this.#isCut };
  }
}
