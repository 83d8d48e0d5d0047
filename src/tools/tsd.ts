import { JsonDocument } from "../project/json-document.ts";
import { defineMessages } from "../text/messages.ts";
import type { ToolDeclaration } from "./declaration.ts";
import type { ToolMigration, ToolMigrationContext } from "./migration.ts";

const MESSAGES = defineMessages("tsd", {
  disabledOption: "Turned off `verbatimModuleSyntax` for tsd, which compiles to CommonJS, in [[package.json file]]",
});

const tsd: ToolDeclaration = { name: "tsd", role: "analyzer", packages: ["tsd"], binaries: ["tsd"] };

const OPTIONS_KEYS = ["tsd", "compilerOptions"];

/** tsd merges its own options over those of the tsconfig. */
function migrateToNode(context: ToolMigrationContext): void {
  const file = `${context.directory}/package.json`;
  const module = new JsonDocument(file, context.readText(file) ?? "{}").get([...OPTIONS_KEYS, "module"]);
  if (typeof module !== "string" || module.toLowerCase() !== "commonjs") return;
  context.editJson(file, (document) => {
    document.set([...OPTIONS_KEYS, "verbatimModuleSyntax"], false);
  });
  context.reportRepair(file, MESSAGES.disabledOption());
}

export const tsdMigration: ToolMigration = { tool: tsd, migrateToNode };
