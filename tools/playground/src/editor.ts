// The editor of the source, and the viewer of the stages. Neither takes the Tab key, so the keyboard can always leave.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";
import type { Diagnostic, Place } from "tadka";
import { curry } from "./curry.js";
import { detailsOf } from "./problems.js";

const colours = HighlightStyle.define([
  { tag: tags.keyword, color: "var(--keyword)", fontWeight: "600" },
  { tag: tags.typeName, color: "var(--type)" },
  { tag: [tags.string, tags.number], color: "var(--literal)" },
  { tag: tags.operator, color: "var(--operator)" },
  { tag: tags.comment, color: "var(--muted)", fontStyle: "italic" },
]);

const theme = EditorView.theme({
  "&": { height: "100%" },
  "&.cm-focused": { outline: "none" },
  "&.cm-focused::after": {
    content: '""',
    position: "absolute",
    inset: 0,
    zIndex: 200,
    border: "1px solid var(--accent)",
    pointerEvents: "none",
  },
  ".cm-scroller": { font: "var(--code)" },
  ".cm-content": { padding: "0.5rem 0", caretColor: "var(--text)" },
  // Layout has a meaning in Curry, so the rest of a long line must not look like a new one.
  ".cm-line": { paddingLeft: "calc(var(--gap) + 4ch)", textIndent: "-4ch" },
  ".cm-gutter-lint": { width: "1.2em" },
  ".cm-lineNumbers .cm-gutterElement": { padding: 0 },
  ".cm-gutters": { border: "none", background: "var(--card)", color: "var(--muted)" },
  ".cm-activeLine": { background: "none" },
  "&.cm-focused .cm-activeLine": { background: "var(--wash)" },
  ".cm-tooltip, .cm-panels": { border: "1px solid var(--line)", background: "var(--raised)", color: "var(--text)" },
  ".cm-tooltip": { maxWidth: "min(36rem, 90vw)" },
  ".cm-button, .cm-textfield": { width: "auto", minHeight: 0, background: "var(--card)" },
  ".cm-panel input[type=checkbox], .cm-panel [name=close]": { width: "auto", minHeight: 0 },
});

function common(label: string): Extension {
  const attributes = EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" });
  return [curry, syntaxHighlighting(colours), theme, highlightSpecialChars(), attributes, keymap.of(searchKeymap)];
}

/** Tadka counts a column in characters, and JavaScript in units of UTF-16. */
export function offsetOfColumn(line: string, column: number): number {
  return [...line.slice(0, 2 * column)].slice(0, column - 1).join("").length;
}

export class Editor {
  readonly #view: EditorView;

  constructor(parent: HTMLElement, onChange: () => void) {
    const extensions = [
      common("Curry source"),
      lintGutter(),
      lineNumbers(),
      history(),
      bracketMatching(),
      highlightActiveLine(),
      EditorView.lineWrapping,
      // The page runs the program on that key.
      keymap.of([...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"), ...historyKeymap, ...lintKeymap]),
      EditorView.updateListener.of((update) => update.docChanged && onChange()),
    ];
    this.#view = new EditorView({ parent, extensions });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  /** It can be undone, so opening an example loses no work. */
  set text(text: string) {
    const changes = { from: 0, to: this.#view.state.doc.length, insert: text };
    const annotations = isolateHistory.of("full");
    this.#view.dispatch({ changes, selection: { anchor: 0 }, scrollIntoView: true, annotations });
  }

  #offset(line: number | null, column: number | null): number {
    const { doc } = this.#view.state;
    const { from, text } = doc.line(Math.min(line ?? 1, doc.lines));
    return from + offsetOfColumn(text, column ?? 1);
  }

  #range(place: Place): { from: number; to: number } {
    const from = this.#offset(place.line, place.column);
    return { from, to: Math.max(from, this.#offset(place.end_line, place.end_column)) };
  }

  mark(diagnostics: Diagnostic[]): void {
    const marks = diagnostics.map((diagnostic) => {
      const message = [diagnostic.message, ...detailsOf(diagnostic)].join("\n");
      return { ...this.#range(diagnostic), severity: diagnostic.severity, message };
    });
    this.#view.dispatch(setDiagnostics(this.#view.state, marks));
  }

  select(place: Place): void {
    const { from, to } = this.#range(place);
    this.#view.dispatch({ selection: { anchor: from, head: to }, scrollIntoView: true });
    this.#view.focus();
  }
}

/** It draws only what is in sight, so a text may have any length. */
export class Viewer {
  readonly #view: EditorView;

  constructor(parent: HTMLElement) {
    this.#view = new EditorView({ parent });
  }

  set text(doc: string) {
    const readOnly = [EditorState.readOnly.of(true), EditorView.contentAttributes.of({ inputmode: "none" })];
    this.#view.setState(EditorState.create({ doc, extensions: [common("The compiled program"), readOnly] }));
  }
}
