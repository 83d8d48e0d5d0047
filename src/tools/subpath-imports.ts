import { isAtLeast } from "../file-system/installed-packages.ts";
import type { ToolDeclaration } from "./declaration.ts";
import { TOOLS } from "./declarations.ts";
import type { ToolContext } from "./migration.ts";
import { hasRole, isStaticSourceTool } from "./queries.ts";
import { parseCompilerCall } from "./tsc.ts";

/** The flags with which a command can make the compiler write output, despite `noEmit` in the tsconfig. */
const EMIT_FLAGS = ["noEmit", "outDir"];

function resolvesSubpathImports(context: ToolContext, tool: ToolDeclaration): boolean {
  if (isStaticSourceTool(tool) || hasRole(tool, "compiler", "coverage", "watcher")) return true;
  const minimumVersion = tool.subpathImportsVersion;
  if (minimumVersion === undefined) return false;
  return tool.packages.every((name) => isAtLeast(context.getVersion(name) ?? "0", minimumVersion));
}

/** Whether every tool of the package loads the sources in place, and resolves `imports` of package.json. */
export function supportsSubpathImports(context: ToolContext): boolean {
  const hasEmitFlag = context
    .findInvocations()
    .flatMap((invocation) => parseCompilerCall(invocation)?.flags ?? [])
    .some(([key, value]) => EMIT_FLAGS.includes(key) && value !== true);
  return !hasEmitFlag && TOOLS.every((tool) => resolvesSubpathImports(context, tool) || !context.usesTool(tool));
}
