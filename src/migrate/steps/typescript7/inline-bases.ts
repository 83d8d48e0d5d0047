import { getDirectory, getRelativePath, resolvePath } from "../../../file-system/paths.ts";
import type { Json } from "../../../project/json-document.ts";
import { isPathOption } from "../../../tools/tsc.ts";
import { findUnparsableOptions } from "../../engine/compiler-upgrade/rejected-options.ts";
import { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";

const FILE_LIST_KEYS = ["files", "include", "exclude"];
const OTHER_PATH_OPTIONS = ["baseUrl", "rootDirs", "typeRoots"];

/** Makes each path in `value`, which the tsconfig `base` declares, relative to the tsconfig of `editor`. */
function rebasePaths(editor: TsconfigEditor, base: string, value: Json): Json {
  if (Array.isArray(value)) return value.map((item: Json) => rebasePaths(editor, base, item));
  if (value !== null && typeof value === "object")
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, rebasePaths(editor, base, item)]));
  if (typeof value !== "string" || value.startsWith("${configDir}")) return value;
  return getRelativePath(editor.file, resolvePath(getDirectory(base), value));
}

/** Returns the tsconfigs that the entry `specifier` of `extends` loads, each before its own bases. */
function loadBases({ snapshot, file }: TsconfigEditor, specifier: string): TsconfigEditor[] {
  const probe = new TsconfigEditor(snapshot, file);
  probe.set(["extends"], specifier);
  return probe.extended.map((base) => new TsconfigEditor(snapshot, base));
}

/** Copies the settings that the tsconfig of `editor` inherits from `bases`, except the unparsable options. */
function copyInheritedSettings(editor: TsconfigEditor, bases: readonly TsconfigEditor[]): void {
  for (const base of bases.toReversed()) {
    const unparsableKeys = findUnparsableOptions(base);
    for (const key of Object.keys(base.get(["compilerOptions"]) ?? {})) {
      const option = editor.getDeclaredOption(key);
      if (option?.file !== base.file || unparsableKeys.includes(key)) continue;
      const isPath =
        isPathOption(key) ||
        OTHER_PATH_OPTIONS.includes(key) ||
        (key === "paths" && !editor.getDeclaredOption("baseUrl"));
      editor.set(["compilerOptions", key], isPath ? rebasePaths(editor, base.file, option.value) : option.value);
    }
  }
  for (const base of bases) {
    for (const [key, value] of Object.entries(base.get([]) ?? {}) as [string, Json][]) {
      // The objects are the sections of other tools, which inherit them too.
      const isSection = typeof value === "object" && !Array.isArray(value) && key !== "compilerOptions";
      if (editor.get([key]) !== undefined) continue;
      if (FILE_LIST_KEYS.includes(key)) editor.set([key], rebasePaths(editor, base.file, value));
      else if (isSection) editor.set([key], value);
    }
  }
}

/**
 * Replaces each entry of `extends` with its settings if it loads a base that TypeScript 7 cannot parse, and that is not
 * editable. An override would not remove the error, which is reported in the base. Returns the replaced entries.
 */
export function inlineUnparsableBases(editor: TsconfigEditor, isEditable: (file: string) => boolean): string[] {
  const specifiers = [editor.get(["extends"])].flat().filter((entry) => typeof entry === "string");
  const inlinedSpecifiers = specifiers.filter((specifier) => {
    const bases = loadBases(editor, specifier);
    // An editable base is corrected in its own file.
    return bases[0] && !isEditable(bases[0].file) && bases.some((base) => findUnparsableOptions(base).length > 0);
  });
  if (inlinedSpecifiers.length === 0) return [];
  copyInheritedSettings(
    editor,
    inlinedSpecifiers.toReversed().flatMap((specifier) => loadBases(editor, specifier)),
  );
  const remainingSpecifiers = specifiers.filter((specifier) => !inlinedSpecifiers.includes(specifier));
  if (remainingSpecifiers.length > 0) editor.set(["extends"], remainingSpecifiers);
  else editor.remove([], "extends");
  return inlinedSpecifiers;
}
