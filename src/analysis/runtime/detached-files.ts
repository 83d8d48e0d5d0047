/* Files that Node does not load from their location: test input, templates, and assets that a web server sends. */
import { readText } from "../../file-system/disk.ts";
import { findManifest } from "../../file-system/package-json.ts";
import { isJavaScriptFile, isTypeScriptFile } from "../../file-system/paths.ts";
import { getRepositoryListing } from "../../project/file-listing.ts";
import { isTestFile, isTestSuite } from "../../tools/test-files.ts";
import { findLoadingEntry } from "../graph/import-chains.ts";
import type { ProjectFile } from "../project-file.ts";
import { findProductionEntry } from "./production-entries.ts";
import { findSourceEntry, SOURCE_POLICY } from "./source-entries.ts";

/** Matches the path of a file that is test input, or is copied elsewhere before it runs. */
const INPUT_PATH =
  /[/_.-](fixtures?|testdata|templates?|blueprints?|snapshots?)([_.-][^/]*)?\/|\.(fixture|template|snapshot)\.|\/(tests?|__tests__)\/(.*\/)?(cases|samples|inputs?)\//i;
/** Matches the path of a browser script. Its specifiers are URLs, which the server's routes or an import map resolve. */
const ASSET_PATH = /\/(public|static|www|wwwroot)\/.*\.m?js$/;
const NESTED_TEST_PATH = /\/(tests?|specs?)\/.+\//;
const TEST_API = /\b(describe|suite|it|test|expect|assert|before\w*|after\w*)[.(]/;

/** Tests the absolute path first, to avoid listing the repository. */
function matchesRepositoryPath(pattern: RegExp, file: string): boolean {
  return pattern.test(file) && pattern.test(file.slice(getRepositoryListing(file).root.length));
}

export const isInputPath = (file: string): boolean => matchesRepositoryPath(INPUT_PATH, file);

/** Whether `file` is in a subdirectory of a test directory, and defines no test. */
function isTestResource(file: string): boolean {
  return matchesRepositoryPath(NESTED_TEST_PATH, file) && !isTestSuite(file) && !TEST_API.test(readText(file) ?? "");
}

function isLoadedByTest(file: string): boolean {
  const { root, files } = getRepositoryListing(file);
  const manifest = findManifest(file);
  const testFiles = files.filter(
    (each) =>
      (isJavaScriptFile(each) || isTypeScriptFile(each)) &&
      isTestFile(each.slice(root.length)) &&
      findManifest(each) === manifest &&
      !isTestResource(each),
  );
  return findLoadingEntry(testFiles, file, SOURCE_POLICY) !== undefined;
}

/** Whether the location of the file marks it as data, and no compiler or entry point loads it. */
export function isDetachedFile({ path, isJavaScript, includedBy }: ProjectFile): boolean {
  if (!isJavaScript && includedBy) return false;
  const isData =
    isInputPath(path) || matchesRepositoryPath(ASSET_PATH, path) || (isTestResource(path) && !isLoadedByTest(path));
  return isData && !findSourceEntry(path) && !findProductionEntry(path);
}
