import path from "node:path";
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { resolvePath } from "../../file-system/paths.ts";
import { findFlag, parseArguments } from "../../project/commands/arguments.ts";
import { jest } from "../jest.ts";
import type { ToolContext } from "../migration.ts";
import { ConfigEditor, getAssignedKey } from "../support/config-editor.ts";

const VM_MODULES_FLAG = "--experimental-vm-modules";

export interface JestConfig {
  readonly editor: ConfigEditor;
  /** All nodes of a config file, or those under the `jest` key of package.json. */
  readonly nodes: readonly ts.Node[];
}

/** Returns the config files, or package.json if Jest runs with its defaults. */
export function findJestConfigFiles(context: ToolContext): string[] {
  const passedFiles = context.findInvocations(jest).flatMap(({ args, cwd }) => {
    const flag = findFlag(parseArguments(args, { valueFlags: ["--config", "-c"] }), "--config", "-c");
    return flag?.value ? resolvePath(cwd, flag.value.value) : [];
  });
  const files = new Set([
    ...context.findConfigFiles(jest),
    ...passedFiles.filter((file) => context.files.includes(file)),
  ]);
  if (files.size > 0) return [...files];
  return context.usesTool(jest) ? [resolvePath(context.directory, "package.json")] : [];
}

export function parseJestConfig(context: ToolContext, file: string): JestConfig {
  const editor = new ConfigEditor(file, context.readText(file) ?? "");
  if (path.basename(file) !== "package.json") return { editor, nodes: editor.nodes };
  const isConfigKey = (node: ts.Node): boolean =>
    getAssignedKey(node) === jest.manifestKey && getCompiler().isExpressionStatement(node.parent.parent);
  return { editor, nodes: editor.nodes.filter((node) => getCompiler().findAncestor(node, isConfigKey)) };
}

/** Returns the values of all properties named `key`, at any depth. */
export function findOptionValues({ nodes }: JestConfig, key: string): ts.Expression[] {
  const properties = nodes.filter(getCompiler().isPropertyAssignment);
  return properties.filter((property) => getAssignedKey(property) === key).map(({ initializer }) => initializer);
}

/** Whether a string of the config names `packageName` or a file in it. */
export function hasPackageReference({ nodes }: JestConfig, packageName: string): boolean {
  return nodes.filter(getCompiler().isStringLiteralLike).some(({ text }) => `/${text}/`.includes(`/${packageName}/`));
}

function hasEsModulesEnabled(config: JestConfig): boolean {
  const { isArrayLiteralExpression, isIdentifier, isStringLiteralLike, SyntaxKind } = getCompiler();
  return (
    findOptionValues(config, "useESM").some(({ kind }) => kind !== SyntaxKind.FalseKeyword) ||
    findOptionValues(config, "extensionsToTreatAsEsm").some(
      (value) => !isArrayLiteralExpression(value) || value.elements.length > 0,
    ) ||
    findOptionValues(config, "preset").some((value) => isStringLiteralLike(value) && /-esm\b/.test(value.text)) ||
    config.nodes.some(
      (node) => isIdentifier(node) && /Esm(Legacy)?Preset$|ESM$/.test(node.text) && !getAssignedKey(node.parent),
    )
  );
}

/** Whether Node gets `--experimental-vm-modules`. Undefined if no command of the package starts Jest. */
function hasVmModulesFlag(context: ToolContext): boolean | undefined {
  // A command that calls the test script, or an `export`, passes its NODE_OPTIONS on to Jest.
  const words = context.findInvocations().flatMap(({ args, environment }) => [...args, ...environment]);
  const nodeOptions = words
    .filter(({ value }) => value === VM_MODULES_FLAG || value.startsWith("NODE_OPTIONS="))
    .map(({ value }) => value);
  const npmConfig = context.readText(resolvePath(context.directory, ".npmrc")) ?? "";
  if ([...nodeOptions, npmConfig].some((options) => options.includes(VM_MODULES_FLAG))) return true;
  return context.findInvocations(jest).length > 0 ? false : undefined;
}

/** Jest runs ES modules only if the config enables them and Node has `--experimental-vm-modules`. */
export function canRunEsModules(context: ToolContext, config: JestConfig): boolean {
  return hasEsModulesEnabled(config) && hasVmModulesFlag(context) !== false;
}
