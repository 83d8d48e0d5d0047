import path from "node:path";
import { getCompiler } from "../../compiler/compiler.ts";
import { isJavaScriptFile, isTypeScriptFile } from "../../file-system/paths.ts";
import { canContainCommands } from "../../project/commands/command-files.ts";
import { getLineNumber } from "../../project/commands/embedded-text.ts";
import { TOOLS } from "../declarations.ts";
import type { ToolMigration, ToolMigrationContext } from "../migration.ts";
import { node } from "../node.ts";
import { convertInvocations } from "./commands.ts";
import { convertCommandText, convertConfig, convertYamlEnvironment } from "./configs.ts";
import { removeUnusedLoaders } from "./dependencies.ts";
import { removeHookStatements } from "./hook-statements.ts";
import { MESSAGES } from "./messages.ts";
import { hasJsxSources } from "./node-arguments.ts";

function convertShebang(context: ToolMigrationContext, file: string, text: string): string {
  return text.replace(/^#! *(?:\S*\/env +(?:-S +)?)?(.*)/, (shebang, command: string) => {
    // The interpreter is given the file.
    const entry = ` ${JSON.stringify(file)}`;
    const converted = convertCommandText(context, file, command + entry).slice(0, -entry.length);
    if (converted === command) return shebang;
    return `#!/usr/bin/env ${converted.includes(" ") ? "-S " : ""}${converted}`;
  });
}

function convertCode(context: ToolMigrationContext, file: string): string {
  const text = context.readText(file) ?? "";
  const namesLoader = TOOLS.some(({ loader, packages }) => loader && packages.some((name) => text.includes(name)));
  const isCode = path.extname(file) !== "" || /^#!.*\b(node|tsx)\b/.test(text);
  const withoutHooks = namesLoader && isCode ? removeHookStatements(file, text) : text;
  return convertShebang(context, file, withoutHooks);
}

/** Blocks if a source still registers a loader for TypeScript files that are not migrated, such as test inputs. */
function reportRegisteredLoaders(context: ToolMigrationContext): void {
  const isUnmigrated = (file: string): boolean => /(?<!\.d)\.ts$/.test(file) && !context.sources.has(file);
  const unmigratedFile = context.wasModule ? undefined : context.files.find(isUnmigrated);
  if (unmigratedFile === undefined) return;
  const hooks = TOOLS.filter(({ loader, usesCompiler }) => loader && usesCompiler).flatMap(({ packages }) => packages);
  for (const file of context.sources) {
    const text = context.readText(file) ?? "";
    if (!hooks.some((name) => text.includes(name))) continue;
    for (const { fileName, pos } of getCompiler().preProcessFile(text, true, true).importedFiles) {
      if (!hooks.some((name) => fileName.startsWith(`${name}/register`))) continue;
      const message = MESSAGES.registeredLoader({ file: path.posix.relative(context.directory, unmigratedFile) });
      context.reportBlocker({ file, line: getLineNumber({ file, text }, pos) }, fileName, message);
    }
  }
}

/** Removes the loaders that Node's type stripping makes needless from commands, configs, code and dependencies. */
function removeLoaders(context: ToolMigrationContext): void {
  if (hasJsxSources(context)) return;
  const changedFiles = new Set(context.editCommands(convertInvocations(context, context.findInvocations())));
  function updateFile(file: string, text: string): void {
    if (text === (context.readText(file) ?? "")) return;
    context.writeText(file, text);
    changedFiles.add(file);
  }
  for (const tool of TOOLS.filter(({ preloadsModules }) => preloadsModules)) {
    for (const file of context.findConfigFiles(tool)) updateFile(file, convertConfig(context, tool, file));
  }
  for (const file of context.files) {
    const isMigratedCode = isTypeScriptFile(file) ? context.sources.has(file) : isJavaScriptFile(file);
    if (isMigratedCode || !path.basename(file).includes(".")) updateFile(file, convertCode(context, file));
    else if (/\.ya?ml$/.test(file) && canContainCommands(file)) updateFile(file, convertYamlEnvironment(context, file));
  }
  for (const file of changedFiles) context.reportRepair(file, MESSAGES.replaced());
  if (changedFiles.size > 0) context.reportNote(MESSAGES.nodeVersion());
  reportRegisteredLoaders(context);
  removeUnusedLoaders(context, changedFiles);
}

export const loaderMigration: ToolMigration = { tool: node, migrateToNode: removeLoaders };
