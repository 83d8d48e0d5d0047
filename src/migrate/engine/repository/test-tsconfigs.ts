import path from "node:path";
import { isTestFile } from "../../../tools/test-files.ts";
import { getRepository } from "./repository.ts";
import type { Workspace } from "../workspace/workspace.ts";

/**
 * Whether `tsconfig` is only data of the tests of its package: no tool finds it by its name, it is among
 * the tests, and no file but a test or a document names it.
 */
export function isTestDataTsconfig(workspace: Workspace, tsconfig: string): boolean {
  const repository = getRepository(workspace);
  const { directory } = repository.getPackage(tsconfig);
  const isTest = (file: string): boolean => file.startsWith(directory) && isTestFile(file.slice(directory.length));
  // `tsconfig.spec.json` has the name of a test, so only the directory counts.
  if (path.basename(tsconfig) === "tsconfig.json" || !isTest(`${path.posix.dirname(tsconfig)}/_`)) return false;
  // `extends` may omit the extension.
  const name = path.basename(tsconfig, ".json");
  const mayUseTsconfig = (file: string): boolean =>
    !file.endsWith(".md") && (!isTest(file) || repository.tsconfigs.has(file) || /\.config\.|\/\.\w+rc/.test(file));
  return !repository.files.values().some((file) => mayUseTsconfig(file) && repository.readText(file)?.includes(name));
}
