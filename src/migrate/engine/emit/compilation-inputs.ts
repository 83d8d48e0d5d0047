import ts from "../../../compiler/typescript.cjs";
import { resolvePath } from "../../../file-system/paths.ts";
import { findReachable } from "../../../project/traverse.ts";
import { parseScripts } from "../../../tools/commands.ts";
import { type CompilerCall, findTsconfigArgument, parseCompilerCall } from "../../../tools/tsc.ts";
import { getRepository } from "../repository/repository.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { CompilationInput } from "./compilation.ts";

/** Returns the existing tsconfigs that `call` compiles, with their references in build mode. */
export function findCompiledTsconfigs(snapshot: Snapshot, { tsconfigs, isBuildMode }: CompilerCall): string[] {
  const { fileExists } = snapshot.host;
  const findReferences = (tsconfig: string): string[] =>
    (snapshot.readConfig(tsconfig, { isTolerant: true }).projectReferences ?? [])
      .map((reference) => ts.resolveProjectReferencePath(reference))
      .filter(fileExists);
  const existing = tsconfigs.filter(fileExists);
  return isBuildMode ? [...findReachable(existing, findReferences).keys()] : existing;
}

/**
 * Returns every tsconfig of the repository, and then every call of the compiler in a script. The key of an input is the
 * same in all snapshots.
 */
export function findCompilationInputs(snapshot: Snapshot): Map<string, CompilationInput> {
  const repository = getRepository(snapshot.workspace);
  const tsconfigs = new Set([snapshot.workspace.tsconfig, ...repository.tsconfigs.keys()]);
  const calls = new Map<string, CompilationInput>();
  for (const directory of repository.packages.keys()) {
    const file = resolvePath(directory, "package.json");
    for (const { name, invocations } of parseScripts({ file, text: snapshot.getText(file) ?? "{}" })) {
      for (const tsconfig of invocations.flatMap((invocation) => findTsconfigArgument(invocation) ?? []))
        tsconfigs.add(tsconfig);
      for (const [index, call] of invocations.flatMap((invocation) => parseCompilerCall(invocation) ?? []).entries()) {
        for (const tsconfig of call.sourceFiles.length > 0 ? [undefined] : findCompiledTsconfigs(snapshot, call))
          calls.set(JSON.stringify([file, name, index, tsconfig]), { tsconfig, call });
      }
    }
  }
  const existing = [...tsconfigs].filter((file) => !file.endsWith("jsconfig.json") && snapshot.host.fileExists(file));
  return new Map([...existing.map((tsconfig) => [tsconfig, { tsconfig }] as const), ...calls]);
}
