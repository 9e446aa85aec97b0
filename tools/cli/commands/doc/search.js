// Narrows the list of all names to those that hold what is typed. Whole names come first, and then those that start so.

const field = /** @type {HTMLInputElement} */ (document.querySelector("input"));
const list = /** @type {HTMLElement} */ (document.getElementById("names"));
const count = /** @type {HTMLElement} */ (document.getElementById("count"));
const rows = Array.from(list.children, (row) => ({
  row,
  text: row.firstElementChild?.textContent?.toLowerCase() ?? "",
}));

function narrow() {
  const wanted = field.value
    .trim()
    .toLowerCase()
    .replace(/^\((.+)\)$/, "$1");
  const rank = (/** @type {string} */ text) => (text === wanted ? 0 : text.startsWith(wanted) ? 1 : 2);
  const found = rows
    .filter(({ text }) => text.includes(wanted))
    .sort((one, other) => rank(one.text) - rank(other.text));
  const shown = document.createDocumentFragment();
  for (const { row } of found) shown.append(row);
  list.replaceChildren(shown);
  count.textContent = `${found.length} of ${rows.length} names`;
}

field.value = new URLSearchParams(location.search).get("name") ?? "";
field.addEventListener("input", narrow);
field.focus();
narrow();
