// Opening and saving files.

const MOST_SOURCE_MEGABYTES = 4;
const MOST_ARTIFACT_MEGABYTES = 64;

export async function readFile(file: File): Promise<{ source: string } | { artifact: Uint8Array<ArrayBuffer> }> {
  const isArtifact = /\.tdk$/i.test(file.name);
  const most = isArtifact ? MOST_ARTIFACT_MEGABYTES : MOST_SOURCE_MEGABYTES;
  if (file.size > most << 20) throw new Error(`it has more than ${most} MB`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (isArtifact) return { artifact: bytes };
  try {
    return { source: new TextDecoder("utf-8", { fatal: true }).decode(bytes) };
  } catch (cause) {
    throw new Error("it is neither a .tdk nor text in UTF-8", { cause });
  }
}

export function saveFile(name: string, content: BlobPart): void {
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  // Some browsers read it only once the user has chosen a place.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
