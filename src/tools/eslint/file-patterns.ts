import path from "node:path";
import type picomatch from "picomatch";
import { requireLazily } from "../../compiler/compiler.ts";
import { getDirectory, isInside } from "../../file-system/paths.ts";
import { detectLineBreak, getLineStart } from "../../text/lines.ts";
import { defineMessages } from "../../text/messages.ts";
import { applyEdits, type TextEdit } from "../../text/text-edits.ts";
import { isFlatConfig } from "../eslint.ts";
import type { ToolMigrationContext } from "../migration.ts";
import { type ConfigString, parseConfigStrings } from "../support/config-values.ts";

const MESSAGES = /* @__PURE__ */ defineMessages("eslint", {
  addedPatterns: "Added the renamed files to the patterns of [[ESLint config]]",
});

const PATTERN_KEYS = ["files", "ignores", "excludedFiles", "ignorePatterns", "eslintIgnore"];

/** A list outside any property is an argument of `globalIgnores`, or a constant that several blocks share. */
function isFilePattern(file: string, { keys, list }: ConfigString): boolean {
  if (path.basename(file) === "package.json" && !keys[0]?.startsWith("eslint")) return false;
  const key = keys.at(-1);
  return key === undefined ? list !== undefined : PATTERN_KEYS.includes(key) && !keys.includes("rules");
}

/** Returns the patterns that must follow `pattern`, so that its list `siblings` still matches the renamed files. */
function findMissingPatterns(
  context: ToolMigrationContext,
  file: string,
  renamed: ReadonlyMap<string, string>,
  { pattern, siblings }: { pattern: string; siblings: readonly string[] },
): string[] {
  const directory = getDirectory(file);
  const prefix = pattern.startsWith("!") ? "!" : "";
  const isMatch = (candidate: string, target: string): boolean => {
    const glob = candidate.replace(/^!?(\.?\/)?/, "");
    if (glob === "" || candidate.startsWith("!") !== pattern.startsWith("!")) return false;
    // In the eslintrc format, a pattern without a slash matches in every directory.
    const options = { dot: true, basename: !isFlatConfig(file) && !candidate.includes("/") };
    return (requireLazily("picomatch") as typeof picomatch)(glob, options)(path.posix.relative(directory, target));
  };
  const unmatched = [...renamed]
    .filter(([oldPath]) => isInside(directory, oldPath) && isMatch(pattern, oldPath))
    .map(([, newPath]) => newPath)
    .filter((newPath) => !siblings.some((sibling) => isMatch(sibling, newPath)));
  if (unmatched.length === 0) return [];
  // The settings of the .cjs files that already exist must not change.
  const glob = pattern.replace(/\.js$/, ".cjs");
  const isExact = unmatched.every((each) => isMatch(glob, each)) && !context.files.some((each) => isMatch(glob, each));
  return isExact ? [glob] : unmatched.map((newPath) => prefix + path.posix.relative(directory, newPath));
}

function appendPatterns(text: string, { range, list }: ConfigString, patterns: readonly string[]): TextEdit {
  const token = text.slice(...range);
  const formatPattern = (pattern: string): string =>
    token.startsWith("'") && !/['\\]/.test(pattern) ? `'${pattern}'` : JSON.stringify(pattern);
  const linePrefix = text.slice(getLineStart(text, range[0]), range[0]);
  const isYamlBlockItem = /^\s*- +$/.test(linePrefix);
  const separator = isYamlBlockItem ? detectLineBreak(text) + linePrefix : ", ";
  const items = [token, ...patterns.map(formatPattern)].join(separator);
  return { range, text: list ? items : `[${items}]` };
}

/** Makes each pattern of the config or ignore `file` that matched a renamed file match its new path. */
export function updateFilePatterns(
  context: ToolMigrationContext,
  file: string,
  renamed: ReadonlyMap<string, string>,
): void {
  const text = context.readText(file) ?? "";
  let newText: string;
  if (path.basename(file) === ".eslintignore") {
    const lineBreak = detectLineBreak(text);
    const siblings = text.split(lineBreak);
    newText = siblings
      .flatMap((pattern) => [pattern, ...findMissingPatterns(context, file, renamed, { pattern, siblings })])
      .join(lineBreak);
  } else {
    const strings = parseConfigStrings(file, text).strings.filter((string) => isFilePattern(file, string));
    const edits = strings.flatMap((string) => {
      const siblings = strings.filter((other) => (string.list ? other.list === string.list : other === string));
      const patterns = findMissingPatterns(context, file, renamed, {
        pattern: string.value,
        siblings: siblings.map(({ value }) => value),
      });
      return patterns.length > 0 ? [appendPatterns(text, string, patterns)] : [];
    });
    newText = applyEdits(text, edits);
  }
  if (newText === text) return;
  context.writeText(file, newText);
  context.reportRepair(file, MESSAGES.addedPatterns());
}
