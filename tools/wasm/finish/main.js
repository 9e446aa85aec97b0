// usage: node main.js LINKED OUT
// Makes the module that the linker has written ready for use: it joins the handlers, and leaves out the functions' names.

import { readFileSync, writeFileSync } from "node:fs";
import { joinHandlers } from "./dispatch.js";
import { Module } from "./module.js";

const [linked = "", out = ""] = process.argv.slice(2);
const module = new Module(new Uint8Array(readFileSync(linked)));
joinHandlers(module);
const bytes = module.toBytes();
await WebAssembly.compile(bytes);
writeFileSync(out, bytes);
