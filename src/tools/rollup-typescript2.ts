/* rollup-plugin-typescript2 compiles with the project's tsconfig, and rejects its new `"module": "nodenext"`. */
import type ts from "typescript";
import { getCompiler } from "../compiler/compiler.ts";
import { getLineNumber } from "../project/commands/embedded-text.ts";
import { defineMessages } from "../text/messages.ts";
import type { ToolMigration, ToolMigrationContext } from "./migration.ts";
import { rollup } from "./rollup.ts";
import { ConfigEditor, getPropertyInitializer } from "./support/config-editor.ts";

const PACKAGE_NAME = "rollup-plugin-typescript2";
const OVERRIDE = { tsconfigOverride: { compilerOptions: { module: "esnext", moduleResolution: "bundler" } } };

const MESSAGES = /* @__PURE__ */ defineMessages("rollup", {
  overrodeModule: "Set the module options of rollup-plugin-typescript2 in [[Rollup config]]",
  computedOptions:
    'rollup-plugin-typescript2 rejects "module": "nodenext", and these options are computed, so they cannot override it. Write them as an object literal',
});

/** Returns the name that `node` declares for the plugin, if it is an import or a `require` of it. */
function getPluginName(node: ts.Node): string | undefined {
  const ts = getCompiler();
  if (!ts.isStringLiteralLike(node) || node.text !== PACKAGE_NAME) return undefined;
  if (ts.isImportDeclaration(node.parent)) return node.parent.importClause?.name?.text;
  return ts.findAncestor(node, ts.isVariableDeclaration)?.name.getText();
}

/** Whether each object on the path to the overridden options is absent, or a literal without a spread or shorthand. */
function canMergeOverride(node: ts.Node | undefined, [key, ...innerKeys]: readonly string[]): boolean {
  const ts = getCompiler();
  if (!node) return true;
  if (!ts.isObjectLiteralExpression(node)) return false;
  if (key === undefined) return true;
  const canHideKey = (property: ts.ObjectLiteralElementLike): boolean =>
    ts.isSpreadAssignment(property) || (ts.isShorthandPropertyAssignment(property) && property.name.text === key);
  return !node.properties.some(canHideKey) && canMergeOverride(getPropertyInitializer(node, key), innerKeys);
}

function setModuleOptions(context: ToolMigrationContext): void {
  for (const file of context.findConfigFiles(rollup)) {
    const text = context.readText(file) ?? "";
    if (!text.includes(PACKAGE_NAME)) continue;
    const editor = new ConfigEditor(file, text);
    const names = editor.nodes.flatMap((node) => getPluginName(node) ?? []);
    const calls = editor.nodes.filter(getCompiler().isCallExpression);
    for (const call of calls.filter(({ expression }) => names.includes(expression.getText()))) {
      const location = { file, line: getLineNumber({ file, text }, call.getStart()) };
      if (canMergeOverride(call.arguments[0], ["tsconfigOverride", "compilerOptions"]))
        editor.mergeIntoElement(call.arguments, 0, OVERRIDE);
      else context.reportBlocker(location, PACKAGE_NAME, MESSAGES.computedOptions());
    }
    if (editor.text === text) continue;
    context.writeText(file, editor.text);
    context.reportRepair(file, MESSAGES.overrodeModule());
  }
}

export const rollupTypescript2Migration: ToolMigration = { tool: rollup, migrateToNode: setModuleOptions };
