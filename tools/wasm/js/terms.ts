// Terms as they cross to the module and back. src/terms.rs has the other side.

import type { Term } from "./types.js";

/** A node with a count has so many of the terms before it as its parts. */
export type Node =
  | ["int" | "float" | "string", string]
  | ["bool", boolean]
  | ["list" | "variable", number]
  | ["constructor", [string, number]]
  | ["opaque", null];

/** The machine refuses any deeper term, and here a cyclic one would have no end. */
const DEEPEST = 1000;

function nodeOf(term: Term): [Node, Term[]] {
  if (typeof term === "bigint" || Number.isSafeInteger(term)) return [["int", String(term)], []];
  if (typeof term === "number") return [["float", String(term)], []];
  if (typeof term === "boolean") return [["bool", term], []];
  if (typeof term === "string") return [["string", term.toWellFormed()], []];
  if (Array.isArray(term)) return [["list", term.length], term];
  if (typeof term === "object" && term !== null) {
    if ("variable" in term && term.variable >>> 0 === term.variable) return [["variable", term.variable], []];
    if ("name" in term && typeof term.name === "string" && Array.isArray(term.fields)) {
      return [["constructor", [term.name.toWellFormed(), term.fields.length]], term.fields];
    }
  }
  const kind = term === null ? "null" : typeof term === "object" ? "this object" : typeof term;
  throw new TypeError(`${kind} is not a term; a constructor is { name, fields }, and a free variable { variable }`);
}

export function flatten(terms: Term[]): Node[] {
  if (!Array.isArray(terms)) throw new TypeError("the arguments of a call are an array");
  const nodes: Node[] = [];
  const visit = (term: Term, depth: number) => {
    if (depth > DEEPEST) throw new TypeError(`a term may be nested at most ${DEEPEST} deep`);
    const [node, parts] = nodeOf(term);
    for (const part of parts) visit(part, depth + 1);
    nodes.push(node);
  };
  for (const term of terms) visit(term, 1);
  return nodes;
}

export function unflatten(nodes: Node[]): Term[] {
  const terms: Term[] = [];
  const parts = (count: number) => terms.splice(terms.length - count);
  const termOf = ([kind, content]: Node): Term => {
    switch (kind) {
      case "int":
        return Number.isSafeInteger(Number(content)) ? Number(content) : BigInt(content);
      case "float":
        return Number(content);
      case "list":
        return parts(content);
      case "constructor":
        return { name: content[0], fields: parts(content[1]) };
      case "variable":
        return { variable: content };
      default:
        return content;
    }
  };
  for (const node of nodes) terms.push(termOf(node));
  return terms;
}
