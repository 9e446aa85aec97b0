// The panel with errors and warnings.

import type { Diagnostic } from "tadka";
import { create, element, setText, shortened } from "./elements.js";

export const MOST_PROBLEMS = 100;

/** What a diagnostic says besides its message and its place. */
export function detailsOf({ label, related, notes, helps }: Diagnostic): string[] {
  const others = related.filter((place) => place.label !== null && place.line !== null);
  return [
    ...(label === null ? [] : [label]),
    ...others.map((place) => `${place.file}, line ${place.line}: ${place.label}`),
    ...notes.map((note) => `note: ${note}`),
    ...helps.map((help) => `help: ${help}`),
  ];
}

/** Messages have their code between backquotes. */
function paragraph(className: string, text: string): HTMLElement {
  const made = create("p", className);
  const parts = shortened(text, 2000).split(/`([^`]+)`/);
  made.append(...parts.map((part, index) => (index % 2 === 0 ? part : create("code", "", part))));
  return made;
}

function item(diagnostic: Diagnostic, goTo: (diagnostic: Diagnostic) => void): HTMLElement {
  const { severity, message, line, column } = diagnostic;
  const entry = create("li", severity);
  entry.append(
    paragraph("message", `${severity}: ${message}`),
    ...detailsOf(diagnostic).map((text) => paragraph("", text)),
  );
  if (line !== null) {
    const place = entry.appendChild(create("button", "link", `Line ${line}, column ${column}`));
    place.addEventListener("click", () => goTo(diagnostic));
  }
  return entry;
}

export function listProblems(diagnostics: Diagnostic[], goTo: (diagnostic: Diagnostic) => void): void {
  const count = diagnostics.length;
  element("problems").replaceChildren(...diagnostics.slice(0, MOST_PROBLEMS).map((each) => item(each, goTo)));
  setText("problem-count", count > 0 ? String(count) : "");
  element("problem-count").className = diagnostics.some(({ severity }) => severity === "error") ? "error" : "";
  const excess = count > MOST_PROBLEMS ? `These are the first ${MOST_PROBLEMS}.` : "";
  setText("problems-note", count > 0 ? excess : "No errors or warnings.");
}
