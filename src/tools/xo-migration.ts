import { isAtLeast } from "../file-system/installed-packages.ts";
import { isTypeScriptFile } from "../file-system/paths.ts";
import { disableRules } from "./eslint/extension-rules.ts";
import type { ToolMigration, ToolMigrationContext } from "./migration.ts";
import { parseConfigStrings } from "./support/config-values.ts";
import { xo } from "./xo.ts";

const RULE = "n/file-extension-in-import";

const isDisabled = (file: string, text: string): boolean =>
  parseConfigStrings(file, text).strings.some(({ keys, value }) => keys.at(-1) === RULE && value === "off");

/** Before version 1, XO's own config rejects the extension .ts in a specifier. */
function migrateToNode(context: ToolMigrationContext): void {
  const version = context.getVersion("xo");
  if (version === undefined || isAtLeast(version, 1) || !context.usesTool(xo)) return;
  const [file = `${context.directory}/package.json`] = context.findConfigFiles(xo);
  const sources = [...context.sources].filter(isTypeScriptFile);
  if (sources.length > 0 && !isDisabled(file, context.readText(file) ?? ""))
    disableRules(context, file, [RULE], sources, "xo");
}

export const xoMigration: ToolMigration = { tool: xo, migrateToNode };
