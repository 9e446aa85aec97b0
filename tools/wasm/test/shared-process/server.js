// usage: node server.js QUEUE
// Performs the commands of many clients in one process, since a start of Node costs more than most cases of the corpus.
// Each line in the named pipe QUEUE is the folder of one request.

import { closeSync, createReadStream, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { perform } from "../../dist/commands.js";
import { load } from "../../dist/index.js";

const tadka = await load();
// While it is open for writing here too, the pipe does not end with a client.
for await (const request of createInterface(createReadStream(process.argv[2], { flags: "r+" }))) {
  const [folder, ...words] = readFileSync(join(request, "words"), "utf8").split("\0").slice(0, -1);
  const open = (name, flags) => openSync(join(request, name), flags);
  const streams = { input: open("input", "r"), output: open("output", "w"), errors: open("errors", "w") };
  process.chdir(folder);
  const code = perform(tadka, words, streams);
  Object.values(streams).forEach((stream) => closeSync(stream));
  writeFileSync(join(request, "code"), `${code & 0xff}\n`);
}
