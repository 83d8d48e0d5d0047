import path from "node:path";
import { getCompiler } from "../../compiler/compiler.ts";
import { canContainCommands } from "../../project/commands/command-files.ts";
import { JsonDocument } from "../../project/json-document.ts";
import type { ToolDeclaration } from "../declaration.ts";
import { TOOLS } from "../declarations.ts";
import type { ToolMigrationContext } from "../migration.ts";
import { ConfigEditor, getAssignedKey } from "../support/config-editor.ts";
import { parseConfigStrings } from "../support/config-values.ts";
import { TEXT_COMMANDS } from "./commands.ts";
import { MESSAGES } from "./messages.ts";
import { isLoadedImplicitly } from "./node-arguments.ts";

const NOT_EXECUTED =
  /\.(md|txt|lock|log|map|snap|svg|png|jpe?g|gif|ico|html|s?css)$|-lock\.|shrinkwrap|ignore$|\/[A-Z]+$/;
const isTsconfig = (file: string): boolean => /^tsconfig.*\.json$/.test(path.basename(file));

/** Returns the strings in `file` by which it could load or start a package. Scripts are parsed as commands instead. */
function findReferences(file: string, text: string): string[] {
  if (path.basename(file) === "package.json") {
    const { strings } = parseConfigStrings(file, text);
    return strings
      .filter(({ keys }) => !/^(description|keywords|name|scripts)$/.test(keys[0] ?? ""))
      .map(({ value }) => value);
  }
  if (!/\.([cm]?[jt]sx?|jsonc?)$/.test(file)) return [text];
  const literals = new ConfigEditor(file, text).nodes.filter(
    (node) => getCompiler().isStringLiteralLike(node) || getCompiler().isTemplateLiteralToken(node),
  );
  const values = literals.filter(
    ({ parent, text: value }) =>
      getAssignedKey(parent) !== value && getAssignedKey(parent.parent) !== "moduleFileExtensions",
  );
  return [/^#!.*/.exec(text)?.[0] ?? "", ...values.map((node) => node.text)];
}

function isStillUsed(context: ToolMigrationContext, tool: ToolDeclaration): boolean {
  if (isLoadedImplicitly(context, tool)) return true;
  const names = [...tool.packages, ...tool.binaries];
  // Not a file extension, as in `*.{ts,tsx}`. `typeorm-ts-node-esm` is a use.
  const pattern = new RegExp(`(?<![\\w.,{(|])(${names.map((name) => RegExp.escape(name)).join("|")})(?!\\w)`);
  const commands = context.findInvocations().filter(({ binary }) => !TEXT_COMMANDS.includes(binary));
  const words = commands.flatMap(({ executable, args, environment }) => [executable, ...args, ...environment]);
  if (words.some(({ value }) => pattern.test(value))) return true;
  return context.files.some((file) => {
    const text = NOT_EXECUTED.test(file) ? "" : (context.readText(file) ?? "");
    if (!pattern.test(text)) return false;
    return (
      (canContainCommands(file) && !file.endsWith(".json")) ||
      findReferences(file, text).some((value) => pattern.test(value))
    );
  });
}

/** Removes the loaders that nothing names any more from the dependencies, and their options from the tsconfigs. */
export function removeUnusedLoaders(context: ToolMigrationContext, changedFiles: ReadonlySet<string>): void {
  const manifestFile = `${context.directory}/package.json`;
  const manifest = new JsonDocument(manifestFile, context.readText(manifestFile) ?? "");
  // The packages of a workspace may use what its root installs.
  if (manifest.get(["workspaces"]) ?? context.readText(`${context.directory}/pnpm-workspace.yaml`)) return;
  if (context.wasModule && changedFiles.size === 0) return;
  const isListed = (name: string): boolean =>
    ["dependencies", "devDependencies"].some((list) => manifest.get([list, name]) !== undefined) &&
    manifest.get(["peerDependencies", name]) === undefined;
  const loaders = TOOLS.filter(({ loader, packages }) => loader && packages.some(isListed));
  const removedNames: string[] = [];
  // The options in a tsconfig can name another loader.
  for (const tool of loaders.toSorted((a, b) => Number(!a.loader?.tsconfigKey) - Number(!b.loader?.tsconfigKey))) {
    if (isStillUsed(context, tool)) continue;
    for (const name of tool.packages) context.removeDependency(name);
    removedNames.push(...tool.packages.filter(isListed));
    context.reportRepair(manifestFile, MESSAGES.dependencyRemoved());
    const key = tool.loader?.tsconfigKey;
    if (key === undefined) continue;
    for (const file of context.files.filter(isTsconfig)) {
      context.editJson(file, (document) => {
        document.remove([], key);
      });
    }
  }
  if (removedNames.length > 0) context.reportNote(MESSAGES.lockfile({ names: removedNames }));
}
