// All that the user has entered, and its form in a link.

import type { Search } from "tadka";

export interface Draft {
  name: string;
  source: string;
  expression: string;
  input: string;
  args: string;
  search: Search;
  level: "0" | "1" | "2";
}

export const BLANK: Draft = {
  name: "Main.curry",
  source: "",
  expression: "",
  input: "",
  args: "",
  search: "dfs",
  level: "2",
};

const CHOICES: Partial<Record<keyof Draft, string[]>> = {
  search: ["dfs", "bfs", "ids", "fair"],
  level: ["0", "1", "2"],
};
/** A short link can unpack to any size. */
const MOST_LINK_BYTES = 1 << 20;
const LINK_START = "#program=";

/** Throws unless the JSON is a draft. Fields that it lacks are blank, and those of a later playground are ignored. */
export function parseDraft(json: string): Draft {
  const given = JSON.parse(json) as Record<string, unknown>;
  const fields = Object.entries(BLANK).map(([key, blank]) => {
    const value = given[key] ?? (key === "source" ? undefined : blank);
    if (typeof value !== "string" || CHOICES[key as keyof Draft]?.includes(value) === false) throw new TypeError(key);
    return [key, value];
  });
  return Object.fromEntries(fields) as Draft;
}

export function unpack(base64: string): ReadableStream<Uint8Array<ArrayBuffer>> {
  const binary = atob(base64);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < bytes.length; index++) bytes[index] = binary.charCodeAt(index);
  return new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
}

/** The fragment of a link: JSON, packed by gzip, whose checksum shows damage, in the base 64 of URLs. */
export async function toFragment(draft: Draft): Promise<string> {
  const json = new Blob([JSON.stringify(draft)]);
  if (json.size > MOST_LINK_BYTES) throw new Error("A link can hold at most 1 MB. Save the source instead.");
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("gzip"))).arrayBuffer();
  const base64 = btoa(Array.from(new Uint8Array(packed), (byte) => String.fromCharCode(byte)).join(""));
  return LINK_START + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function fromFragment(fragment: string): Promise<Draft> {
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, stream) {
      size += chunk.length;
      if (size > MOST_LINK_BYTES) throw new RangeError();
      stream.enqueue(chunk);
    },
  });
  try {
    if (!fragment.startsWith(LINK_START)) throw new SyntaxError();
    const base64 = fragment.slice(LINK_START.length).replaceAll("-", "+").replaceAll("_", "/");
    return parseDraft(await new Response(unpack(base64).pipeThrough(bounded)).text());
  } catch (cause) {
    const fault = size > MOST_LINK_BYTES ? "holds more than 1 MB" : "is damaged or cut short";
    throw new Error(`The link ${fault}, so its program was not opened.`, { cause });
  }
}
