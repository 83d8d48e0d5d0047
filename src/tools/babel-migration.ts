import path from "node:path";
import type ts from "typescript";
import { getCompiler } from "../compiler/compiler.ts";
import { isAtLeast } from "../file-system/installed-packages.ts";
import { resolvePath, getDirectory } from "../file-system/paths.ts";
import { defineMessages } from "../text/messages.ts";
import { babel } from "./babel.ts";
import type { ToolContext, ToolMigration, ToolMigrationContext } from "./migration.ts";
import { ConfigEditor, getAssignedKey } from "./support/config-editor.ts";
import { hasSourceNode } from "./support/source-syntax.ts";

const MESSAGES = defineMessages("babel", {
  allowDeclareFields: "Enabled `allowDeclareFields` in [[Babel config]]",
  testPlugin: "Added a plugin for the test environment to [[Babel config]]",
});

const PRESET_PACKAGE = "@babel/preset-typescript";

interface TypeScriptPreset {
  readonly editor: ConfigEditor;
  readonly name: ts.StringLiteral;
  /** The `presets` property that contains `name`. */
  readonly property: ts.Node;
}

/** Returns the first use of the TypeScript preset in each config. */
function findTypeScriptPresets(context: ToolContext): TypeScriptPreset[] {
  return context.findConfigFiles(babel).flatMap((file) => {
    const editor = new ConfigEditor(file, context.readText(file) ?? "");
    const presets = editor.nodes.filter(getCompiler().isStringLiteral).flatMap((name) => {
      const isPreset = name.text === PRESET_PACKAGE || name.text === "@babel/typescript";
      const isListed = isPreset && getCompiler().isArrayLiteralExpression(name.parent);
      const property =
        isListed && getCompiler().findAncestor(name, (ancestor) => getAssignedKey(ancestor) === "presets");
      return property ? { editor, name, property } : [];
    });
    return presets.slice(0, 1);
  });
}

function isDeclareField(node: ts.Node): boolean {
  const { isPropertyDeclaration, SyntaxKind } = getCompiler();
  return isPropertyDeclaration(node) && !!node.modifiers?.some(({ kind }) => kind === SyntaxKind.DeclareKeyword);
}

/** Babel 7 rejects `declare` fields without `allowDeclareFields`. Babel 8 accepts the fields and rejects the option. */
function allowDeclareFields(context: ToolMigrationContext): void {
  const version = context.getVersion(PRESET_PACKAGE) ?? context.getVersion("@babel/core");
  if (version !== undefined && isAtLeast(version, 8)) return;
  const presets = findTypeScriptPresets(context);
  if (presets.length === 0 || !hasSourceNode(context, "declare", isDeclareField)) return;
  for (const { editor, name, property } of presets) {
    const { elements, parent } = name.parent as ts.ArrayLiteralExpression;
    const options = { allowDeclareFields: true };
    if (parent === property) editor.replace(name, [name.text, options]);
    else editor.mergeIntoElement(elements, 1, options);
    if (editor.text === context.readText(editor.file)) continue;
    context.writeText(editor.file, editor.text);
    context.reportRepair(editor.file, MESSAGES.allowDeclareFields());
  }
}

/** Writes a plugin beside the config that compiles TypeScript, and enables it for tests. False if there is no such config. */
export function addBabelTestPlugin(context: ToolMigrationContext, fileName: string, code: string): boolean {
  const presets = findTypeScriptPresets(context);
  for (const { editor, property } of presets) {
    const pluginFile = resolvePath(getDirectory(editor.file), fileName);
    const plugins = [`./${path.basename(pluginFile)}`];
    editor.merge(property.parent as ts.ObjectLiteralExpression, { env: { test: { plugins } } });
    if (context.readText(pluginFile) === undefined) context.writeText(pluginFile, code);
    if (editor.text === context.readText(editor.file)) continue;
    context.writeText(editor.file, editor.text);
    context.reportRepair(editor.file, MESSAGES.testPlugin());
  }
  return presets.length > 0;
}

export const babelMigration: ToolMigration = { tool: babel, migrateToNode: allowDeclareFields };
