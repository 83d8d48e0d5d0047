import { isInputPath } from "../../../analysis/runtime/detached-files.ts";
import {
  getAncestorDirectories,
  isDeclarationFile,
  isTypeScriptFile,
  resolvePath,
} from "../../../file-system/paths.ts";
import { isTestFile, isTestSuite } from "../../../tools/test-files.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import { iterateWithProgram, type Project } from "../../engine/workspace/project.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";

const TEST_DEFINITION = /\b(describe|suite|it|test)[.(]/;

/**
 * Returns the TypeScript tests that none of `projects` compiles, by the nearest tsconfig.json. A test runner compiles
 * them with the options of that tsconfig, whatever its `include`.
 */
export function findUnlistedTests(snapshot: Snapshot, projects: readonly Project[]): Map<string, string[]> {
  const repository = getRepository(snapshot.workspace);
  const compiledFiles = new Set(
    iterateWithProgram(projects, (each) => each).flatMap(({ fileNames }) => fileNames.keys()),
  );
  const isUnlistedTest = (file: string): boolean => {
    if (!isTypeScriptFile(file) || isDeclarationFile(file)) return false;
    const pathInPackage = file.slice(repository.getPackage(file).directory.length);
    if (!isTestFile(pathInPackage) || compiledFiles.has(file) || isInputPath(file)) return false;
    return isTestSuite(pathInPackage) || TEST_DEFINITION.test(repository.readText(file) ?? "");
  };
  const findNearestTsconfig = (file: string): string =>
    getAncestorDirectories(file)
      .map((directory) => resolvePath(directory, "tsconfig.json"))
      .find(snapshot.host.fileExists) ?? "";
  return Map.groupBy(repository.files.values().filter(isUnlistedTest), findNearestTsconfig);
}
