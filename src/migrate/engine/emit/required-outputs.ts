import path from "node:path";
import { resolvePath } from "../../../file-system/paths.ts";
import { hasJavaScriptOutput } from "../../../project/compiler-options.ts";
import type { ManifestEntryPoint } from "../../../project/entry-points.ts";
import { PackageModel } from "../../../tools/package-model.ts";
import { PackageEditor } from "../workspace/package-editor.ts";
import type { Compilation } from "./compilation.ts";

/** An emitted file that the users of a package load with `require`. */
export interface RequiredOutput {
  readonly source: string;
  readonly file: string;
}

function matchesEntryPath(entryPath: string, file: string): boolean {
  if (entryPath.includes("*")) return path.posix.matchesGlob(file, entryPath.replace("*", "{*,**/*}"));
  return [entryPath, `${entryPath}.js`, resolvePath(entryPath, "index.js")].includes(file);
}

export const isModuleEntry = ({ field, keys }: ManifestEntryPoint): boolean =>
  field === "module" || keys.includes("import") || keys.includes("module");

/** Whether `require` of the package can resolve to `entry`. */
export const isRequirableEntry = (entry: ManifestEntryPoint): boolean =>
  ["main", "exports"].includes(entry.field) && !isModuleEntry(entry);

function readModel({ snapshot }: Compilation): PackageModel {
  const { file, text } = new PackageEditor(snapshot);
  return new PackageModel(file, text);
}

/** Returns a .js output of `compilation` that is no ES module, and that an entry point which passes `isMatch` names. */
export function findEntryOutput(
  compilation: Compilation,
  isMatch: (entry: ManifestEntryPoint, output: RequiredOutput) => boolean,
): RequiredOutput | undefined {
  if (!hasJavaScriptOutput(compilation.options)) return undefined;
  const entryPoints = readModel(compilation).manifestEntryPoints.filter(({ keys }) => !keys.includes("types"));
  if (entryPoints.length === 0) return undefined;
  return compilation.sources
    .values()
    .filter((source) => !source.endsWith(".json") && compilation.getModuleFormat(source) !== "ES")
    .map((source) => ({ source, file: compilation.getEmittedFiles(source).javaScript ?? "" }))
    .filter(({ file }) => file.endsWith(".js"))
    .find((output) => entryPoints.some((entry) => matchesEntryPath(entry.path, output.file) && isMatch(entry, output)));
}

/**
 * Returns an output of `compilation` whose format package.json declares. That is one that a `require` condition names,
 * or an entry point of a published package that is UMD or has an ES module build beside it.
 */
export function findRequiredOutput(compilation: Compilation): RequiredOutput | undefined {
  return findEntryOutput(compilation, (entry, { source, file }) => {
    if (entry.keys.includes("require")) return true;
    const { isPrivate, manifestEntryPoints } = readModel(compilation);
    const hasModuleBuild = manifestEntryPoints.some(
      (other) => isModuleEntry(other) && !other.keys.includes("types") && !matchesEntryPath(other.path, file),
    );
    const isChosenFormat = hasModuleBuild || compilation.getModuleFormat(source) !== "CommonJS";
    return !isPrivate && isChosenFormat && isRequirableEntry(entry);
  });
}
