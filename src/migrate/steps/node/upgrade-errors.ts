/*
 * The type check compares the result with the old code under one compiler. If the migration also upgrades the project's
 * compiler, an error that both have may still be new to the project's build.
 */
import type ts from "typescript";
import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import { findInstalledPackage, type Installed } from "../../../file-system/installed-packages.ts";
import { getDirectory } from "../../../file-system/paths.ts";
import { defineMessages } from "../../../text/messages.ts";
import type { Migration } from "../../engine/migration.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";

const MESSAGES = defineMessages("node", {
  upgradeErrors:
    "Node's options need TypeScript 5.8, and a newer compiler reports errors in {{tsconfig}} that {{version}} does not, such as TS{{code}} at {{location}}. Correct them. --verify --verify-script {{script}} clears this blocker if the script still passes",
});

/** Whether `compiler` reports no error for `tsconfig` as it is on disk. */
function isAcceptedByCompiler(compiler: Installed, tsconfig: string): boolean {
  const api = compiler.require(compiler.directory) as typeof ts;
  const host = { ...api.sys, onUnRecoverableConfigFileDiagnostic: (): undefined => undefined };
  const config = api.getParsedCommandLineOfConfigFile(tsconfig, {}, host);
  if (!config) return false;
  const { fileNames: rootNames, options, projectReferences } = config;
  return api.getPreEmitDiagnostics(api.createProgram({ rootNames, options, projectReferences })).length === 0;
}

/** Blocks on each script whose `tsc` call passes with the installed compiler, and has errors under a newer one. */
export function reportUpgradeErrors({ snapshot, log, input }: Migration): void {
  if (!isBuiltBefore(5, 8)) return;
  const { workspace } = snapshot;
  const manifest = new PackageEditor(snapshot);
  for (const { tsconfig, scripts, errors } of log.getTypeErrors(input.original)) {
    const [script] = scripts;
    const error = errors.find(({ status }) => status === "old");
    const compiler = findInstalledPackage(getDirectory(tsconfig), "typescript");
    if (script === undefined || !error || !compiler?.version.match(/^[345]\./)) continue;
    if (!isAcceptedByCompiler(compiler, tsconfig)) continue;
    const reason = MESSAGES.upgradeErrors({
      tsconfig: workspace.getDisplayPath(tsconfig),
      version: compiler.version,
      code: error.code,
      location: `${workspace.getDisplayPath(error.file)}:${String(error.line)}`,
      script,
    });
    const location = { file: manifest.file, line: manifest.getLine(["devDependencies", "typescript"]) };
    log.addBlockers(snapshot, { rule: "node", ...location, name: "typescript", reason, verifiableScript: script });
  }
}
