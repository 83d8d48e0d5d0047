import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";
import type { FileChange } from "../workspace/snapshot.ts";
import { alignLines, splitLinesWithTerminators } from "./lines.ts";

/* Patches are built as latin1 strings, one character per byte, so that `git apply` matches files in any encoding. */

const CONTEXT = 3;

function createDiffLines(before: readonly string[], after: readonly string[]): string[] {
  const lines: string[] = [];
  const added: string[] = [];
  for (const pair of [...alignLines(before, after), undefined]) {
    const old = before[pair?.before ?? -1];
    const now = after[pair?.after ?? -1];
    if (old === now) {
      for (const line of added.splice(0)) lines.push(line);
      if (old !== undefined) lines.push(` ${old}`);
      continue;
    }
    if (old !== undefined) lines.push(`-${old}`);
    if (now !== undefined) added.push(`+${now}`);
  }
  return lines;
}

function createHunks(before: string, after: string): string[] {
  const lines = createDiffLines(splitLinesWithTerminators(before), splitLinesWithTerminators(after));
  const isShown = (index: number): boolean =>
    index < lines.length &&
    lines.slice(Math.max(0, index - CONTEXT), index + CONTEXT + 1).some((line) => !line.startsWith(" "));
  const formatRange = (start: number, count: number): string =>
    `${String(count === 0 ? start : start + 1)},${String(count)}`;
  const output: string[] = [];
  let oldStart = 0;
  let newStart = 0;
  for (let start = 0, end = 1; start < lines.length; start = end++) {
    while (isShown(start) && isShown(end)) end++;
    const part = lines.slice(start, end);
    const [removes, adds] = ["+", "-"].map((other) => part.filter((line) => !line.startsWith(other)).length) as [
      number,
      number,
    ];
    if (isShown(start)) {
      output.push(`@@ -${formatRange(oldStart, removes)} +${formatRange(newStart, adds)} @@\n`);
      for (const line of part) output.push(line.endsWith("\n") ? line : `${line}\n\\ No newline at end of file\n`);
    }
    oldStart += removes;
    newStart += adds;
  }
  return output;
}

const BASE85 = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";

function createBinaryHunk(bytes: Buffer): string[] {
  const compressed = deflateSync(bytes);
  const lines = [`literal ${String(bytes.length)}\n`];
  for (let start = 0; start < compressed.length; start += 52) {
    const chunk = compressed.subarray(start, start + 52);
    const padded = Buffer.concat([chunk], Math.ceil(chunk.length / 4) * 4);
    // The first character encodes the chunk length: A to Z, then a to z.
    let line = BASE85.charAt(9 + chunk.length);
    for (let word = 0; word < padded.length; word += 4) {
      for (let power = 4; power >= 0; power--)
        line += BASE85.charAt(Math.floor(padded.readUInt32BE(word) / 85 ** power) % 85);
    }
    lines.push(`${line}\n`);
  }
  return [...lines, "\n"];
}

function computeBlobId(bytes: Buffer | undefined): string {
  return bytes
    ? createHash("sha1")
        .update(`blob ${String(bytes.length)}\0`)
        .update(bytes)
        .digest("hex")
    : "0".repeat(40);
}

function quotePatchPath(name: string): string {
  const raw = Buffer.from(name).toString("latin1");
  const escaped = raw.replace(
    /["\\]|[^ -~\x80-\xff]/g,
    (character) => `\\${character.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  return escaped === raw ? raw : `"${escaped}"`;
}

/** Returns the patch lines for one file. UTF-16 files get a binary patch, and with `onlyUtf8` so do latin1 files. */
export function createPatchLines({ before, after, isRemoved }: FileChange, name: string, onlyUtf8: boolean): string[] {
  const from = quotePatchPath(`a/${name}`);
  const to = quotePatchPath(`b/${name}`);
  const header = [
    `diff --git ${from} ${to}\n`,
    ...(before && !isRemoved
      ? []
      : [`${before ? "deleted" : "new"} file mode ${after.mode & 0o100 ? "100755" : "100644"}\n`]),
  ];
  const isUtf16 = [before, after].some((version) => version?.encoding.startsWith("utf16"));
  if (isUtf16 || (onlyUtf8 && after.encoding === "latin1")) {
    return [
      ...header,
      `index ${computeBlobId(before?.bytes)}..${computeBlobId(isRemoved ? undefined : after.bytes)}\n`,
      "GIT binary patch\n",
      ...createBinaryHunk(after.bytes),
    ];
  }
  const end = name.includes(" ") ? "\t\n" : "\n";
  const body = createHunks(before?.bytes.toString("latin1") ?? "", after.bytes.toString("latin1"));
  return [
    ...header,
    before ? `--- ${from}${end}` : "--- /dev/null\n",
    isRemoved ? "+++ /dev/null\n" : `+++ ${to}${end}`,
    ...body,
  ];
}
