import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import ts from "../../../compiler/typescript.cjs";
import { resolvePath } from "../../../file-system/paths.ts";
import { findReachable } from "../../../project/traverse.ts";
import { parseScripts } from "../../../tools/commands.ts";
import { parseAnyCompilerCall } from "../../../tools/tsc.ts";
import type { Migration } from "../migration.ts";
import { getRepository } from "../repository/repository.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import type { CompilerError } from "./errors.ts";
import type { TypeCheck } from "./type-check.ts";

/** Returns `tsconfigs` and the projects that they reference, transitively. */
function includeReferences(snapshot: Snapshot, tsconfigs: readonly string[]): string[] {
  const getReferences = (tsconfig: string): string[] =>
    snapshot.getText(tsconfig) === undefined
      ? []
      : (snapshot.readConfig(tsconfig, { isTolerant: true }).projectReferences ?? []).map(
          ts.resolveProjectReferencePath,
        );
  return [...findReachable(tsconfigs, getReferences).keys()];
}

/**
 * Maps each tsconfig that a script passes to `tsc` to the names of those scripts. If no script passes one of
 * `candidates`, the project is built in another way, so the result has the migrated tsconfig and its references.
 */
export function findBuiltTsconfigs(snapshot: Snapshot, candidates: readonly string[]): Map<string, Set<string>> {
  const { workspace } = snapshot;
  const scriptNames = new Map<string, Set<string>>();
  const repository = getRepository(workspace);
  for (const directory of new Set([
    repository.getPackage(workspace.tsconfig).directory,
    ...repository.packages.keys(),
  ])) {
    const file = resolvePath(directory, "package.json");
    for (const { name, invocations } of parseScripts({ file, text: snapshot.getText(file) ?? "{}" })) {
      const tsconfigs = invocations
        .flatMap((invocation) => parseAnyCompilerCall(invocation) ?? [])
        .flatMap((call) => (call.isBuildMode ? includeReferences(snapshot, call.tsconfigs) : call.tsconfigs));
      for (const tsconfig of tsconfigs) scriptNames.getOrInsert(tsconfig, new Set()).add(name);
    }
  }
  if (candidates.some((tsconfig) => scriptNames.has(tsconfig))) return scriptNames;
  return new Map(includeReferences(snapshot, [workspace.tsconfig]).map((tsconfig) => [tsconfig, new Set()]));
}

/** "`rootDir` must be set" and "file is not under `rootDir`". */
const ROOT_DIRECTORY_CODES = [5011, 6059];

/** Before TypeScript 6, `rootDir` defaults to the common directory of the sources, except in a composite project. */
function isReportedByProjectCompiler(snapshot: Snapshot, tsconfig: string, { code }: CompilerError): boolean {
  if (!ROOT_DIRECTORY_CODES.includes(code) || !isBuiltBefore(6)) return true;
  const { rootDir, composite } = snapshot.readConfig(tsconfig, { isTolerant: true }).options;
  return rootDir !== undefined || composite === true;
}

/** Logs the errors that `typeCheck` found in the current snapshot under each built tsconfig, except the expected ones. */
export function logRemainingErrors(
  { snapshot, log, newErrors }: Migration,
  typeCheck: TypeCheck,
  isExpectedError: (error: CompilerError) => boolean = () => false,
): void {
  const errorsByTsconfig = typeCheck.getErrorsByTsconfig(snapshot);
  if (errorsByTsconfig.values().every((errors) => errors.length === 0)) return;
  for (const [tsconfig, scriptNames] of findBuiltTsconfigs(snapshot, [...errorsByTsconfig.keys()])) {
    const errors = errorsByTsconfig
      .get(tsconfig)
      ?.filter((error) => isReportedByProjectCompiler(snapshot, tsconfig, error) && !isExpectedError(error));
    if (errors) log.setTypeErrors(snapshot, tsconfig, scriptNames, errors, newErrors);
  }
}
