import { defineMessages } from "../../text/messages.ts";
import { addBabelTestPlugin } from "../babel-migration.ts";
import { jest } from "../jest.ts";
import type { ToolContext, ToolMigration, ToolMigrationContext } from "../migration.ts";
import { usesImportMeta } from "../support/source-syntax.ts";
import {
  findJestConfigFiles,
  findOptionValues,
  type JestConfig,
  parseJestConfig,
  hasPackageReference,
  canRunEsModules,
} from "./config.ts";
import { BABEL_PLUGIN, PLUGIN_FILE_NAME } from "./import-meta-plugins.ts";
import { pathMapper } from "./path-mapper.ts";
import { selectSiblingSources } from "./sibling-sources.ts";
import { migrateTsJest } from "./ts-jest.ts";
import { migrateTypeScriptConfig } from "./typescript-config.ts";

const MESSAGES = defineMessages("jest", {
  unknownTransform:
    "the migrated sources use `import.meta`, and this config's transform is not known to compile it to CommonJS. Use ts-jest, Babel or SWC",
});

function usesCommonJsForTests(context: ToolContext): boolean {
  const files = findJestConfigFiles(context);
  return files.length > 0 && !files.some((file) => canRunEsModules(context, parseJestConfig(context, file)));
}

/** For a transform other than ts-jest. SWC compiles `import.meta` to CommonJS itself. */
function migrateTransform(context: ToolMigrationContext, config: JestConfig): void {
  if (canRunEsModules(context, config) || hasPackageReference(config, "@swc/jest") || !usesImportMeta(context)) return;
  if (addBabelTestPlugin(context, PLUGIN_FILE_NAME, BABEL_PLUGIN)) return;
  context.reportBlocker({ file: config.editor.file, line: 1 }, jest.name, MESSAGES.unknownTransform());
}

function migrateToNode(context: ToolMigrationContext): void {
  const otherConfigs: JestConfig[] = [];
  const files = findJestConfigFiles(context);
  for (const file of files) {
    const config = parseJestConfig(context, file);
    if (!migrateTsJest(context, config)) otherConfigs.push(config);
    if (file.endsWith(".ts")) migrateTypeScriptConfig(context, file);
    selectSiblingSources(context, file);
  }
  const usesTsJest = otherConfigs.length < files.length;
  for (const config of otherConfigs) {
    // A config that extends another one inherits its transform.
    const mayInherit = usesTsJest && findOptionValues(config, "transform").length === 0;
    if (!mayInherit) migrateTransform(context, config);
  }
}

/** Tests that ran as CommonJS still do, because `jest.mock` and the global `jest` work only there. */
export const jestMigration: ToolMigration = {
  tool: jest,
  pathsConverter: pathMapper,
  usesCommonJsForTests,
  migrateToNode,
};
