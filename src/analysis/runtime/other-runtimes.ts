import { isFile } from "../../file-system/disk.ts";
import { getAncestorDirectories, isTypeScriptFile, resolvePath } from "../../file-system/paths.ts";
import { TOOLS } from "../../tools/declarations.ts";
import { matchesToolPattern } from "../../tools/queries.ts";
import { scanSpecifiers } from "../graph/scan-specifiers.ts";

const MARKER_FILES = TOOLS.flatMap(({ markerFiles = [] }) => markerFiles);

/**
 * Whether a runtime other than Node may run `file`: `text` imports a module that only such a runtime has, or the file
 * is TypeScript below one of its marker files.
 */
export function hasOtherRuntime(file: string, text: string): boolean {
  const hasMarkerFile = (directory: string): boolean =>
    MARKER_FILES.some((name) => isFile(resolvePath(directory, name)));
  return (
    (isTypeScriptFile(file) && getAncestorDirectories(file).some(hasMarkerFile)) ||
    scanSpecifiers(text).some((specifier) => matchesToolPattern("exclusiveSpecifiers", specifier))
  );
}
