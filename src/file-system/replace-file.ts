import fs from "node:fs";
import { getDirectory } from "./paths.ts";

export const getTemporaryPath = (file: string): string => `${file}.ts-modules-draft`;

/**
 * Also checks the mode bits, since root passes the access check and a rename needs only the directory's permissions.
 */
export function isReadOnly(file: string): boolean {
  const stats = fs.statSync(file, { throwIfNoEntry: false });
  try {
    if (stats) fs.accessSync(file, fs.constants.W_OK);
    return stats !== undefined && (stats.mode & 0o222) === 0;
  } catch {
    return true;
  }
}

function writeInPlace(file: string, bytes: Buffer): void {
  fs.writeFileSync(file, bytes, { flag: "r+", flush: true });
  fs.truncateSync(file, bytes.length);
}

/** Replaces the contents of `file`, a real path, with `bytes`. On failure the old contents are preserved. */
export function replaceFile(file: string, bytes: Buffer, mode: number): void {
  const temporaryPath = getTemporaryPath(file);
  const old = fs.statSync(file, { throwIfNoEntry: false });
  if (isReadOnly(file)) throw new Error("it is read-only");
  fs.mkdirSync(getDirectory(file), { recursive: true });
  fs.rmSync(temporaryPath, { force: true });
  let overwritten: Buffer | undefined;
  try {
    fs.writeFileSync(temporaryPath, bytes, { flag: "wx", flush: true });
    if (old && old.nlink > 1) {
      // A rename would break hard links. Writing the temporary file has verified that there is enough space.
      overwritten = fs.readFileSync(file);
      writeInPlace(file, bytes);
    } else {
      // Preserve the owner when running as root.
      if (old && process.getuid?.() === 0) fs.chownSync(temporaryPath, old.uid, old.gid);
      fs.chmodSync(temporaryPath, mode);
      fs.renameSync(temporaryPath, file);
    }
  } catch (error) {
    if (overwritten) writeInPlace(file, overwritten);
    fs.rmSync(temporaryPath, { force: true });
    throw error;
  }
  fs.rmSync(temporaryPath, { force: true });
}
