// The playground: it joins the editor, the panels and the workers.

import type { Diagnostic, Stage } from "tadka";
import { BLANK, type Draft, fromFragment, parseDraft, toFragment } from "./draft.js";
import { Editor, offsetOfColumn, Viewer } from "./editor.js";
import { element, notify, setText, shortened } from "./elements.js";
import { readFile, saveFile } from "./files.js";
import { compiledModule, Lane, STOPPED } from "./lane.js";
import { listProblems, MOST_PROBLEMS } from "./problems.js";
import { Runner } from "./runner.js";
import { Tabs } from "./tabs.js";
import type { Subject } from "./worker.js";

/** The sources in examples/, by their files' names. */
declare const EXAMPLES: Record<string, string>;

const FIRST_EXAMPLE = "Queens.curry";
const FIELDS = ["expression", "input", "args", "search", "level"] as const;
const STORAGE_KEY = "tadka-playground";
/** How many milliseconds after the last edit the source is checked. */
const PAUSE = 400;

const STAGES: Record<Stage, string> = {
  core: "Core, as the front end leaves it.",
  "core-opt": "Core, after the optimizer.",
  mil: "MIL: strict blocks, in which evaluation and allocation are explicit.",
  bytecode: "The bytecode of the .tdk.",
};

const lanes = { checking: new Lane(), dumping: new Lane(), files: new Lane() };
const editor = new Editor(element("editor"), edited);
const viewer = new Viewer(element("stage"));
const runner = new Runner();
const tabs = new Tabs(() => attempt(showStage));
const field = (id: (typeof FIELDS)[number]) => element<HTMLInputElement>(id);

let name = BLANK.name;
let opened: { name: string; artifact: Uint8Array<ArrayBuffer> } | undefined;
let pause: number | undefined;

function currentDraft(): Draft {
  return { ...BLANK, ...Object.fromEntries(FIELDS.map((id) => [id, field(id).value])), name, source: editor.text };
}

function subject(): Subject {
  return { draft: currentDraft(), artifact: opened?.artifact };
}

/** Does what the user has asked for, and says so if that fails. */
function attempt(action: () => unknown): void {
  (async () => action())().catch((error) => error === STOPPED || notify((error as Error).message, "error"));
}

function showProblems(diagnostics: Diagnostic[]): void {
  editor.mark(diagnostics.slice(0, MOST_PROBLEMS).filter(({ file }) => file === name));
  listProblems(diagnostics, (place) => {
    if (place.file === name) return editor.select(place);
    const expression = field("expression");
    const offset = (column: number | null) => offsetOfColumn(expression.value, column ?? 1);
    expression.focus();
    expression.setSelectionRange(offset(place.column), offset(place.end_column));
  });
}

function edited(): void {
  // The link in the address no longer holds this program, and a reload would bring the old one back.
  if (location.hash) history.replaceState(null, "", location.href.split("#")[0]);
  // An example that has been changed can be chosen again.
  element<HTMLSelectElement>("examples").value = !opened && EXAMPLES[name] === editor.text ? name : "";
  lanes.checking.stop();
  clearTimeout(pause);
  pause = window.setTimeout(() => {
    attempt(showStage);
    attempt(async () => showProblems(opened ? [] : await lanes.checking.start("check", subject())));
  }, PAUSE);
}

async function showStage(): Promise<void> {
  const { stage } = tabs;
  if (!stage) return lanes.dumping.stop();
  viewer.text = "";
  if (opened && stage !== "bytecode") {
    lanes.dumping.stop();
    return setText("stage-note", "A .tdk holds only its bytecode.");
  }
  setText("stage-note", "Compiling…");
  const { text, diagnostics } = await lanes.dumping.start("dump", subject(), { stage });
  if (text === undefined) showProblems(diagnostics);
  setText("stage-note", text === undefined ? "The program has errors. They are under Problems." : STAGES[stage]);
  viewer.text = text ?? "";
}

async function run(): Promise<void> {
  // A check that came later would hide the errors in the expression.
  clearTimeout(pause);
  lanes.checking.stop();
  notify("");
  tabs.select("output");
  element("results").scrollIntoView({ block: "nearest" });
  const source = editor.text;
  const isCompiled = await runner.run(subject(), (diagnostics) => source === editor.text && showProblems(diagnostics));
  if (!isCompiled) tabs.select("problems");
}

/** Shows an artifact in place of the source, or with none the source. */
function show(artifact: typeof opened): void {
  opened = artifact;
  runner.reset();
  element("name").textContent = shortened(opened?.name ?? name, 200);
  element("editor").hidden = opened !== undefined;
  element("artifact").hidden = opened === undefined;
  for (const id of ["expression", "level", "save-source", "share"]) element(id).toggleAttribute("disabled", !!opened);
  showProblems([]);
  notify("");
  edited();
}

function setDraft(draft: Draft): void {
  name = draft.name || BLANK.name;
  editor.text = draft.source;
  for (const id of FIELDS) field(id).value = draft[id];
  if (draft.input || draft.args || draft.search !== BLANK.search) element<HTMLDetailsElement>("options").open = true;
  show(undefined);
}

function openExample(example: string): void {
  setDraft({ ...BLANK, name: example, source: EXAMPLES[example] ?? "" });
}

async function openFile(file: File): Promise<void> {
  try {
    const content = await readFile(file);
    if ("source" in content) return setDraft({ ...BLANK, name: file.name, ...content });
    await lanes.files.start("verify", { draft: BLANK, ...content });
    show({ name: file.name, ...content });
  } catch (cause) {
    throw cause === STOPPED ? cause : new Error(`Cannot open ${file.name}: ${(cause as Error).message}.`, { cause });
  }
}

async function openLink(): Promise<void> {
  const fragment = location.hash;
  if (!fragment) return;
  setDraft(await fromFragment(fragment));
  history.replaceState(null, "", fragment);
}

async function saveArtifact(): Promise<void> {
  if (opened) return saveFile(opened.name, opened.artifact);
  const artifactName = `${name.replace(/\.\w+$/, "")}.tdk`;
  const { artifact, diagnostics } = await lanes.files.start("compile", subject());
  if (artifact) return saveFile(artifactName, artifact);
  clearTimeout(pause);
  showProblems(diagnostics);
  tabs.select("problems");
  notify("The program has errors, so no .tdk was saved.", "error");
}

async function share(): Promise<void> {
  history.replaceState(null, "", await toFragment(currentDraft()));
  try {
    await navigator.clipboard.writeText(location.href);
    notify("Copied a link that holds the program, its input and its options.");
  } catch {
    notify("The address of this page now holds the program. Copy it from the address bar.");
  }
}

/** Keeps the draft over a reload, where the browser allows that. */
function keepDraft(): void {
  addEventListener("pagehide", () =>
    attempt(() => sessionStorage.setItem(STORAGE_KEY, JSON.stringify(currentDraft()))),
  );
  try {
    setDraft(parseDraft(sessionStorage.getItem(STORAGE_KEY) ?? ""));
  } catch {
    openExample(FIRST_EXAMPLE);
  }
}

const actions: Record<string, () => unknown> = {
  open: () => element("file").click(),
  "save-source": () => saveFile(/\.(l?curry|fcy|mil)$/.test(name) ? name : `${name}.curry`, editor.text),
  "save-artifact": saveArtifact,
  share,
  stop: () => runner.stop(),
  dismiss: () => notify(""),
  "close-artifact": () => {
    show(undefined);
    element("run").focus();
  },
  "show-licences": () => element<HTMLDialogElement>("licences").showModal(),
};
for (const [id, action] of Object.entries(actions)) element(id).addEventListener("click", () => attempt(action));
for (const id of FIELDS) field(id).addEventListener("input", edited);

const [examples, chooser] = [element<HTMLSelectElement>("examples"), element<HTMLInputElement>("file")];
examples.append(...Object.keys(EXAMPLES).map((file) => new Option(file.replace(".curry", ""), file)));
examples.addEventListener("change", () => openExample(examples.value));
chooser.addEventListener("change", () => {
  const file = chooser.files?.[0];
  chooser.value = "";
  if (file) attempt(() => openFile(file));
});
element("controls").addEventListener("submit", (event) => {
  event.preventDefault();
  attempt(run);
});
addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !(event.ctrlKey || event.metaKey)) return;
  event.preventDefault();
  attempt(run);
});
addEventListener("hashchange", () => attempt(openLink));
compiledModule.catch((error: Error) => {
  notify(`This browser cannot run Tadka, which needs WebAssembly with tail calls: ${error.message}`, "error");
});

const link = location.hash;
keepDraft();
if (link) history.replaceState(null, "", link);
attempt(openLink);
