// The page's elements. Text from a program, a file or a link reaches them only as `textContent` or `value`.

export function element<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no element ${id}`);
  return found as Kind;
}

export function create<Tag extends keyof HTMLElementTagNameMap>(tag: Tag, className: string, textContent = "") {
  return Object.assign(document.createElement(tag), { className, textContent });
}

/** With no text, the element is hidden. */
export function setText(id: string, textContent: string): void {
  Object.assign(element(id), { textContent, hidden: !textContent });
}

/** Enough of a text to recognize it. A file or a link may have any amount. */
export function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most)}…` : text;
}

/** Shows a line above the program, or with no text hides it. */
export function notify(text: string, kind: "news" | "error" = "news"): void {
  Object.assign(element("notice"), { hidden: !text, className: kind });
  element("notice-text").textContent = shortened(text, 500);
}
