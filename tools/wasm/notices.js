// Gathers licence notices. As a command, it prints those of the module.

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

/** @typedef {{ name: string, version: string, license: string, folder: string }} Package */

/**
 * Each licence file of the packages, under the names of all that have the same words.
 * @param {Package[]} packages
 * @returns {string}
 */
export function notices(packages) {
  /** @type {Map<string, { text: string, owners: string[] }>} */
  const byWords = new Map();
  for (const { name, version, license, folder } of packages) {
    const all = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|copyright|notice)/i.test(file));
    // Where there is a choice, Tadka takes the MIT licence.
    const mit = all.filter((file) => /mit/i.test(file) && !license.includes(" AND "));
    const texts = (mit.length > 0 ? mit : all).sort().map((file) => readFileSync(join(folder, file), "utf8").trim());
    for (const text of texts.length > 0 ? texts : ["The package has no licence file of its own."]) {
      const words = text.replace(/\s+/g, " ");
      const entry = byWords.get(words) ?? { text, owners: [] };
      entry.owners.push(`${name} ${version} (${license})`);
      byWords.set(words, entry);
    }
  }
  const rule = "-".repeat(40);
  return [...byWords.values()]
    .map(({ text, owners }) => `${rule}\n${owners.join("\n")}\n${rule}\n\n${text}\n`)
    .join("\n");
}

/** @returns {Package[]} Tadka, and the crates that are compiled into the module. */
function crates() {
  /** @param {string} words */
  const cargo = (words) =>
    execFileSync("cargo", words.split(" "), { cwd: import.meta.dirname, encoding: "utf8", maxBuffer: Infinity });
  const target = "wasm32-unknown-unknown";
  const tree = cargo(
    `tree --locked --package tadka-wasm --target ${target} --edges normal,no-proc-macro --prefix none`,
  );
  const used = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  /** @type {{ packages: (Package & { manifest_path: string, source: ?string })[] }} */
  const { packages } = JSON.parse(cargo(`metadata --locked --format-version 1 --filter-platform ${target}`));
  return packages
    .filter(({ name, version, source }) => name === "tadka" || (source && used.has(`${name} v${version}`)))
    .sort((one, other) => Number(other.name === "tadka") - Number(one.name === "tadka"))
    .map((crate) => ({ ...crate, folder: dirname(crate.manifest_path) }));
}

if (process.argv[1] === import.meta.filename) {
  console.log(`This holds Tadka and code from the packages below, unmodified. It also holds parts of Rust's standard library,
copyright The Rust Project Contributors, under the MIT licence: https://github.com/rust-lang/rust/blob/master/COPYRIGHT
\n${notices(crates())}`);
}
