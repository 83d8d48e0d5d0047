import path from "node:path";
import { detectLineBreak } from "../../text/lines.ts";
import { defineMessages } from "../../text/messages.ts";
import { isFlatConfig } from "../eslint.ts";
import type { ToolMigrationContext } from "../migration.ts";
import { ConfigEditor, getAssignedKey } from "../support/config-editor.ts";
import { parseConfigStrings } from "../support/config-values.ts";
import { appendBlock } from "./extension-rules.ts";

const MESSAGES = /* @__PURE__ */ defineMessages("eslint", {
  ignoredUntypedFiles: "Ignored the files that no tsconfig includes in [[ESLint config]]",
  untypedFiles:
    "the typed rules fail on {{files}}, which no tsconfig includes, and the config is computed, so it cannot be edited. Add them to `ignores`, and use --force",
});

/** The options that make the parser load a tsconfig. */
const PROJECT_KEYS = ["project", "projectService", "tsconfigPath"];

function isTypedConfig(file: string, text: string): boolean {
  const keys = /\.ya?ml$/.test(file)
    ? parseConfigStrings(file, text).strings.flatMap((string) => string.keys)
    : new ConfigEditor(file, text).nodes.flatMap((node) => getAssignedKey(node) ?? []);
  return keys.some((key) => PROJECT_KEYS.includes(key));
}

/**
 * Makes `configFile` ignore `files`, which no tsconfig includes, if its parser would fail on them. If they are
 * `isGenerated`, it does so in any case, since they may break the project's rules.
 */
export function ignoreUntypedFiles(
  context: ToolMigrationContext,
  configFile: string,
  files: readonly string[],
  { isGenerated = false } = {},
): void {
  const text = context.readText(configFile) ?? "";
  const isTyped = isTypedConfig(configFile, text);
  if (!isTyped && !isGenerated) return;
  const directory = path.posix.dirname(configFile);
  const ignores = files.map((file) => path.posix.relative(directory, file).replace(/[*?[\]]/g, "[$&]"));
  if (isGenerated && ignores.every((pattern) => text.includes(pattern))) return;
  const editedFile = isFlatConfig(configFile) ? configFile : `${directory}/.eslintignore`;
  const newText =
    editedFile === configFile
      ? appendBlock(configFile, text, { ignores })
      : appendLines(context.readText(editedFile) ?? "", ignores);
  if (newText === undefined) {
    if (!isTyped) return;
    context.reportBlocker(
      { file: configFile, line: 1 },
      "ignores",
      MESSAGES.untypedFiles({ files: ignores.join(", ") }),
    );
    return;
  }
  context.writeText(editedFile, newText);
  context.reportRepair(editedFile, MESSAGES.ignoredUntypedFiles());
}

function appendLines(text: string, lines: readonly string[]): string {
  const lineBreak = detectLineBreak(text);
  const separator = text === "" || text.endsWith("\n") ? "" : lineBreak;
  return text + separator + lines.map((line) => line + lineBreak).join("");
}
