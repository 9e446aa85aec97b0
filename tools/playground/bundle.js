// Writes dist/index.html: the page with its style, its scripts, the module and the notices, all in one file.

import { build } from "esbuild";
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { notices } from "../wasm/notices.js";

const here = import.meta.dirname;

/** @param {string[]} parts */
const read = (...parts) => readFileSync(resolve(here, ...parts), "utf8");

/** The folders of the packages that have gone into a bundle. @type {Set<string>} */
const packages = new Set();

/**
 * @param {string} entry
 * @param {Record<string, unknown>} constants
 * @returns {Promise<string>}
 */
async function bundle(entry, constants = {}) {
  const { outputFiles, metafile } = await build({
    absWorkingDir: here,
    entryPoints: [entry],
    bundle: true,
    minify: true,
    metafile: true,
    write: false,
    legalComments: "none",
    define: Object.fromEntries(Object.entries(constants).map(([name, value]) => [name, JSON.stringify(value)])),
    // Only `load` has `import.meta`, and the page does without it.
    logOverride: { "empty-import-meta": "silent" },
  });
  for (const input of Object.keys(metafile.inputs)) {
    const folder = input.match(/.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0];
    if (folder) packages.add(resolve(here, folder));
  }
  return outputFiles.map(({ text }) => text).join("");
}

const exampleNames = readdirSync(join(here, "../../examples")).filter((name) => name.endsWith(".curry"));
const EXAMPLES = Object.fromEntries(exampleNames.sort().map((name) => [name, read("../../examples", name)]));
const script = await bundle("src/main.ts", { EXAMPLES, WORKER: await bundle("src/worker.ts") });
const bundled = [...packages].sort().map((folder) => ({ ...JSON.parse(read(folder, "package.json")), folder }));
const digest = createHash("sha256").update(script).digest("base64");

/** @type {Record<string, string>} */
const parts = {
  policy:
    `default-src 'none'; script-src 'sha256-${digest}' 'wasm-unsafe-eval'; worker-src blob:; ` +
    "style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'",
  style: await bundle("src/style.css"),
  script,
  notices: `${read("../wasm/dist/NOTICES.txt")}\n${notices(bundled)}`.replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
  module: gzipSync(readFileSync(join(here, "../wasm/dist/tadka.wasm")), { level: 9 }).toString("base64"),
};
mkdirSync(join(here, "dist"), { recursive: true });
writeFileSync(
  join(here, "dist/index.html"),
  read("src/index.html").replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name] ?? ""),
);
