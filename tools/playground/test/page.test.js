// Uses dist/index.html in headless Chromium: the one that CHROMIUM names, or else the one on the PATH.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { after, test } from "node:test";
import { gzipSync } from "node:zlib";
import { chromium } from "playwright-core";

const ADDRESS = new URL("../dist/index.html", import.meta.url);
const EXAMPLES = new URL("../../../examples/", import.meta.url);
const QUEENS = "[3,6,2,5,1,4]\n[2,4,6,1,3,5]\n[5,3,1,6,4,2]\n[4,1,5,2,6,3]\n";

const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
const browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
after(() => browser.close());

/** Each test also shows that the page loads nothing, and has no fault. */
function inPage(name, work, options = {}) {
  test(name, async () => {
    const page = await browser.newPage(options);
    const faults = [];
    page.setDefaultTimeout(60_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on(
      "request",
      (request) => /^(blob|data):/.test(request.url()) || request.isNavigationRequest() || faults.push(request.url()),
    );
    try {
      await page.goto(ADDRESS.href);
      await shows(page, "#status", "Ready");
      await work(page);
      assert.deepEqual(faults, []);
    } finally {
      await page.close();
    }
  });
}

const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const press = (page, name) => page.getByRole("button", { name, exact: true }).click();
const editor = (page) => page.getByRole("textbox", { name: "Curry source" });
const focused = (page) => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.id);
const linkTo = (json) => `${ADDRESS}#program=${gzipSync(json).toString("base64url")}`;
const open = (page, name, content) =>
  page.setInputFiles("#file", { name, mimeType: "application/octet-stream", buffer: Buffer.from(content) });

async function write(page, source) {
  await editor(page).press("Control+a");
  await page.keyboard.insertText(source);
}

async function outputOnceOver(page) {
  await page.locator("#stop[aria-disabled=true]").waitFor();
  return page.locator("#output").textContent();
}

async function run(page) {
  await press(page, "Run");
  return outputOnceOver(page);
}

async function save(page, button) {
  const [download] = await Promise.all([page.waitForEvent("download"), press(page, button)]);
  return [download.suggestedFilename(), readFileSync(await download.path())];
}

test("the download is at most 2 MB", () => {
  const size = gzipSync(readFileSync(ADDRESS)).length;
  assert.ok(size <= 2_000_000, `${size} bytes`);
});

inPage("each example gives the answers of its transcript", async (page) => {
  for (const file of readdirSync(EXAMPLES).filter((name) => name.endsWith(".curry"))) {
    await page.getByLabel("Example").selectOption(file);
    const transcript = readFileSync(new URL(file.replace(".curry", ".expect"), EXAMPLES), "utf8");
    const withoutVariables = (text) => text.replace(/\b_\w\b/g, "_");
    assert.equal(withoutVariables(await run(page)), withoutVariables(transcript.split("$ run\n")[1]), file);
  }
});

inPage("an expression, input, arguments and the search order are used", async (page) => {
  await write(
    page,
    "import System.Environment\nimport System.IO\nmain = getArgs >>= print >> getContents >>= putStr . reverse",
  );
  await page.getByText("Input and options").click();
  await page.getByLabel("Standard input").fill("ab\né");
  await page.getByLabel("Arguments").fill('one "two words"');
  assert.equal(await run(page), '["one","two words"]\né\nba');
  await page.getByLabel("Evaluate").fill("(1 ? 2) ? 3");
  await page.getByLabel("Search order").selectOption("bfs");
  assert.equal(await run(page), "3\n1\n2\n");
  await shows(page, "#status", /Finished.*3 answers/);
});

inPage("errors and warnings are marked at their places", async (page) => {
  await write(page, 'main :: (String, Int)\nmain = ("😀", missing)');
  await shows(page, ".cm-lintRange-error", /^missing$/);
  await run(page);
  await press(page, "Line 2, column 14");
  assert.equal(await page.evaluate(() => getSelection().toString()), "missing");
  await write(page, "main :: Int\nmain = let unused = 1 in 2");
  await shows(page, ".cm-lintRange-warning", /^unused$/);
  await page.getByLabel("Evaluate").fill("1 + absent");
  await run(page);
  await press(page, "Line 1, column 5");
  assert.deepEqual(
    [await focused(page), await page.evaluate(() => getSelection().toString())],
    ["expression", "absent"],
  );
});

inPage("a runaway program shows what it has, and stops", async (page) => {
  await page.getByText("Input and options").click();
  await page.getByLabel("Optimization").selectOption("0");
  for (const [expression, shown] of [
    ["7 ? length [1 ..]", /^7\n$/],
    ['putStr "begun" >> print (length [1 ..])', /^begun$/],
    ["anyOf [1 ..]", /\d{5}\n/],
    ["putStr (repeat 'x')", /x{1000}/],
  ]) {
    await page.getByLabel("Evaluate").fill(expression);
    await press(page, "Run");
    await shows(page, "#output", shown);
    await press(page, "Stop");
    await shows(page, "#status", "Stopped");
    assert.ok((await outputOnceOver(page)).length <= 100_000);
  }
  await shows(page, "#output-note", "only its end is kept");
  await page.getByLabel("Evaluate").fill("foldr (+) 0 [1 ..]");
  assert.match(await run(page), /the stack has reached its limit/);
  await page.getByLabel("Evaluate").fill("");
  assert.equal(await run(page), QUEENS);
});

inPage("the stages follow the source", async (page) => {
  await write(page, "main :: Int\nmain = 6 * 7");
  for (const [name, note] of [
    ["Core", "front end"],
    ["Optimized", "after the optimizer"],
    ["MIL", "MIL"],
    ["Bytecode", "bytecode"],
  ]) {
    await page.getByRole("tab", { name }).click();
    await shows(page, "#stage-note", note);
    await shows(page, "#stage", name === "Core" ? "main" : "42");
  }
  await write(page, "main :: Int\nmain = 6 * 8");
  await shows(page, "#stage", "48");
  await write(page, "main = (");
  await shows(page, "#stage-note", "has errors");
});

inPage("a link holds the program, and all of it stays text", async (page) => {
  const markup = "</script><img src=x onerror=alert(1)>é";
  await open(
    page,
    "<img src=x>.curry",
    `module Main where\nmain = getLine >>= putStrLn >> error ${JSON.stringify(markup)} :: IO ()`,
  );
  await shows(page, "#name", "<img src=x>.curry");
  await page.getByText("Input and options").click();
  await page.getByLabel("Standard input").fill(markup);
  await press(page, "Copy link");
  await page.waitForURL(/#program=/);
  const link = page.url();
  await page.getByLabel("Example").selectOption("Lists.curry");
  assert.equal(page.url(), ADDRESS.href);
  await page.goto("about:blank");
  await page.goto(link);
  await shows(page, "#editor", markup);
  assert.ok((await run(page)).startsWith(`${markup}\nerror: ${markup}`));
  await write(page, "data Twice = A\ndata Twice = B");
  await run(page);
  await shows(page, "#problems", "<img src=x>.curry, line 1");
  assert.equal(await page.locator("img[src=x]").count(), 0);
});

inPage("a damaged link gets a message, and leaves the program", async (page) => {
  for (const [link, message] of [
    [linkTo('{"source": "main = 1"}').slice(0, -6), "damaged"],
    [`${ADDRESS}#program=%%%`, "damaged"],
    [linkTo("null"), "damaged"],
    [linkTo('{"source": "", "search": "deep"}'), "damaged"],
    [linkTo(JSON.stringify({ source: " ".repeat(20 << 20) })), "more than 1 MB"],
  ]) {
    await page.goto(link);
    await shows(page, "#notice", message);
    await press(page, "Dismiss");
  }
  await shows(page, "#editor", "queens");
});

inPage("a .tdk and a source are saved and opened", async (page) => {
  const [name, artifact] = await save(page, "Save .tdk");
  assert.equal(name, "Queens.tdk");
  assert.deepEqual(await save(page, "Save source"), ["Queens.curry", readFileSync(new URL("Queens.curry", EXAMPLES))]);
  await open(page, "Windows.lcurry", "\ufeffText.\r\n\r\n> main = 'w'\r\n");
  await shows(page, "#name", "Windows.lcurry");
  await open(page, name, artifact);
  await shows(page, "#name", name);
  assert.equal(await run(page), QUEENS);
  await page.getByRole("tab", { name: "Bytecode" }).click();
  await shows(page, "#stage", "registers");
  await press(page, "Back to the source");
  await open(page, "cut.tdk", artifact.subarray(0, 100));
  await shows(page, "#notice", "Cannot open cut.tdk: the artifact is truncated");
  await open(page, "picture.png", [0x89, 0x50, 0xff]);
  await shows(page, "#notice", "Cannot open picture.png");
  await page.reload();
  assert.equal(await run(page), "'w'\n");
});

inPage("the keyboard reaches everything, and the editor is no trap", async (page) => {
  const stops = [];
  for (let count = 0; count < 13; count++) {
    await page.keyboard.press("Tab");
    stops.push(await focused(page));
  }
  const header = ["examples", "open", "save-source", "save-artifact", "share"];
  assert.deepEqual(stops, [
    ...header,
    "Curry source",
    "expression",
    "run",
    "stop",
    "",
    "tab-output",
    "output-panel",
    "show-licences",
  ]);
  await page.keyboard.press("Enter");
  for (const name of ["@codemirror/view", "dashu-int", "encoding_rs"]) await shows(page, "#licences", name);
  await page.keyboard.press("Escape");
  await page.getByRole("tab", { name: "Output" }).press("ArrowLeft");
  assert.equal(await focused(page), "tab-bytecode");
  await editor(page).press("Control+Enter");
  assert.equal(await outputOnceOver(page), QUEENS);
});

inPage(
  "it fits a phone, and follows a dark setting",
  async (page) => {
    await page.getByText("Input and options").click();
    await page.getByLabel("Evaluate").fill("replicate 300 'x'");
    await run(page);
    const overflowing = await page.$$eval(
      "html, #tabs, #output-panel",
      (all) => all.filter((it) => it.scrollWidth > it.clientWidth).length,
    );
    assert.equal(overflowing, 0);
    assert.equal(await page.evaluate(() => getComputedStyle(document.body).backgroundColor), "rgb(22, 20, 18)");
  },
  { viewport: { width: 360, height: 700 }, colorScheme: "dark" },
);
