import path from "node:path";
import type ts from "typescript";
import type * as yaml from "yaml";
import { getCompiler, requireLazily } from "../../compiler/compiler.ts";
import { type Json, JsonDocument } from "../../project/json-document.ts";
import { defineMessages } from "../../text/messages.ts";
import { isFlatConfig } from "../eslint.ts";
import type { ToolMigrationContext } from "../migration.ts";
import { ConfigEditor, getPropertyInitializer, resolveTopLevelVariable } from "../support/config-editor.ts";
import { findExportedExpression, parseConfigStrings } from "../support/config-values.ts";
import { isEnabled, type RuleEntries } from "./rule-entries.ts";

const MESSAGES = /* @__PURE__ */ defineMessages("eslint", {
  disabledRules:
    "Turned off the rules that reject the extension .ts, which the compiler now checks, in [[ESLint config]]",
  computedConfig:
    "this rule rejects the extension .ts, which Node needs in import specifiers, and the config is computed, so it cannot be edited. Turn the rule off for TypeScript files",
});

const EXTENSION_RULES = ["import", "import-x", "i"]
  .map((prefix) => `${prefix}/extensions`)
  .concat(["n", "node"].map((prefix) => `${prefix}/file-extension-in-import`));

/** Matches the names of the shared configs in the eslintrc format that set `import/extensions` to "never" for .ts. */
const REJECTING_PRESET = /airbnb-typescript|github\/recommended/;

interface ExtensionOptions {
  readonly ts?: string;
  readonly pattern?: ExtensionOptions;
}

function isRejectingEntry(rule: string, entry: readonly unknown[] | undefined): boolean {
  if (!isEnabled(entry)) return false;
  const [, ...options] = entry ?? [];
  // Even with "always", `file-extension-in-import` expects the extension of the compiler's output.
  if (!rule.endsWith("/extensions")) return true;
  const overrides = options.find((option) => typeof option === "object") as ExtensionOptions | undefined;
  const defaultMode = options.find((option) => typeof option === "string") ?? "never";
  return (overrides?.pattern?.ts ?? overrides?.ts ?? defaultMode) === "never";
}

/** Returns the rules among `entries`, which ESLint has calculated for a file, that reject a `.ts` specifier. */
export function filterRejectingRules(entries: RuleEntries): string[] {
  return EXTENSION_RULES.filter((rule) => isRejectingEntry(rule, entries[rule]));
}

/** Returns the rules that reject a `.ts` specifier according to the text of a config that ESLint cannot load. */
export function parseRejectingRules(file: string, text: string): string[] {
  const { strings } = parseConfigStrings(file, text);
  const hasPreset = strings.some(({ keys, value }) => keys.at(-1) === "extends" && REJECTING_PRESET.test(value));
  return EXTENSION_RULES.filter((rule) => {
    const ruleStrings = strings.filter(({ keys }) => keys.includes(rule));
    const options = ruleStrings.filter(({ keys }) => keys.includes("rules"));
    // A severity that is a number has no string.
    if (ruleStrings.length === 0 && new RegExp(`(?<![\\w-])${rule}["']?\\s*:\\s*\\[?\\s*[0-2]`).test(text)) return true;
    if (options.length === 0) return hasPreset && rule === "import/extensions";
    const values = options.filter(({ keys }) => keys.at(-1) === rule).map(({ value }) => value);
    const modes = values.filter((value) => !["off", "warn", "error"].includes(value));
    const overrides = { ts: options.findLast(({ keys }) => keys.at(-1) === "ts")?.value };
    return isRejectingEntry(rule, [values.at(-1) === "off" ? "off" : "error", ...modes.slice(-1), overrides]);
  });
}

/** Returns the config objects of a flat config: an array literal, or the arguments of a helper that joins them. */
function findConfigList(root: ts.Node): ts.NodeArray<ts.Node> | undefined {
  const { isArrayLiteralExpression, isCallExpression } = getCompiler();
  if (isArrayLiteralExpression(root)) return root.elements;
  if (!isCallExpression(root) || !/(^|\.)(defineConfig|config)$/.test(root.expression.getText())) return undefined;
  const last = root.arguments.at(-1);
  return last && isArrayLiteralExpression(last) ? last.elements : root.arguments;
}

/** Returns `text` with `block` as its last config object or override, or undefined if the config is computed. */
export function appendBlock(
  file: string,
  text: string,
  block: Readonly<Record<string, Json>>,
  manifestKey = "eslintConfig",
): string | undefined {
  if (/\.ya?ml$/.test(file)) {
    const document = (requireLazily("yaml") as typeof yaml).parseDocument(text);
    if (document.has("overrides")) document.addIn(["overrides"], block);
    else document.set("overrides", [block]);
    return document.toString({ lineWidth: 0, flowCollectionPadding: false });
  }
  if (path.basename(file) === "package.json") {
    const manifest = new JsonDocument(file, text);
    manifest.push([manifestKey, "overrides"], block);
    return manifest.text;
  }
  const ts = getCompiler();
  const editor = new ConfigEditor(file, text);
  const exported = /\.[cm]?[jt]s$/.test(file)
    ? editor.nodes.find(ts.isSourceFile)?.statements.map(findExportedExpression).find(Boolean)
    : editor.nodes.find(ts.isObjectLiteralExpression);
  if (!exported) return undefined;
  const root = resolveTopLevelVariable(exported);
  if (isFlatConfig(file)) {
    const list = findConfigList(root);
    if (!list) return undefined;
    editor.mergeIntoElement(list, list.length, block);
    return editor.text;
  }
  if (!ts.isObjectLiteralExpression(root) || !root.properties.every(ts.isPropertyAssignment)) return undefined;
  const overrides = getPropertyInitializer(root, "overrides");
  if (overrides && !ts.isArrayLiteralExpression(overrides)) return undefined;
  editor.merge(root, { overrides: [block] });
  return editor.text;
}

/**
 * Turns `rules` off in the config `file` for the files that have the extension of one of `importers`. In a package.json,
 * the config is the field `manifestKey`.
 */
export function disableRules(
  context: ToolMigrationContext,
  file: string,
  rules: readonly string[],
  importers: readonly string[],
  manifestKey = "eslintConfig",
): void {
  const block = {
    files: [...new Set(importers.map((importer) => `**/*${path.extname(importer)}`))],
    rules: Object.fromEntries(rules.map((rule) => [rule, "off"])),
  };
  const text = appendBlock(file, context.readText(file) ?? "", block, manifestKey);
  if (text === undefined) {
    for (const rule of rules) context.reportBlocker({ file, line: 1 }, rule, MESSAGES.computedConfig());
    return;
  }
  context.writeText(file, text);
  context.reportRepair(file, MESSAGES.disabledRules());
}
