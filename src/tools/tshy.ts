import { JsonDocument } from "../project/json-document.ts";
import type { ToolDeclaration } from "./declaration.ts";
import type { ToolContext, ToolMigration } from "./migration.ts";

export const tshy: ToolDeclaration = {
  name: "tshy",
  role: "task-runner",
  packages: ["tshy"],
  binaries: ["tshy"],
  compilesToCommonJs: true,
};

/** It compiles the same sources once for each of its `dialects`, which are both module formats by default. */
function hasCommonJsBuild(context: ToolContext): boolean {
  if (!context.usesTool(tshy)) return false;
  const file = `${context.directory}/package.json`;
  const dialects = new JsonDocument(file, context.readText(file) ?? "").get(["tshy", "dialects"]);
  return !Array.isArray(dialects) || dialects.includes("commonjs");
}

export const tshyMigration: ToolMigration = { tool: tshy, hasCommonJsBuild };
