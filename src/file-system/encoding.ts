import { isUtf8 } from "node:buffer";

/** `latin1` represents any single-byte code page, since it round-trips every byte. */
export type Encoding = "utf8" | "utf8-bom" | "utf16le" | "utf16be" | "latin1";

const BOM = "\uFEFF";

function swapBytes(bytes: Buffer): Buffer {
  return Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16();
}

/** The text, without its byte-order mark. */
export function decodeText(bytes: Buffer): { text: string; encoding: Encoding } {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return { text: bytes.toString("utf16le", 2), encoding: "utf16le" };
  if (bytes[0] === 0xfe && bytes[1] === 0xff)
    return { text: swapBytes(bytes).toString("utf16le", 2), encoding: "utf16be" };
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) {
    return { text: bytes.toString("utf8", 3), encoding: "utf8-bom" };
  }
  const encoding = isUtf8(bytes) ? "utf8" : "latin1";
  return { text: bytes.toString(encoding), encoding };
}

export function encodeText(text: string, encoding: Encoding): Buffer {
  if (encoding === "utf8" || encoding === "latin1") return Buffer.from(text, encoding);
  if (encoding === "utf8-bom") return Buffer.from(BOM + text);
  const bytes = Buffer.from(BOM + text, "utf16le");
  return encoding === "utf16le" ? bytes : swapBytes(bytes);
}
