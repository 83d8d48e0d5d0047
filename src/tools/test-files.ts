import { TOOLS } from "./declarations.ts";

const TEST_SUITE = /[./-](test|spec)(-d)?\.\w+$|\/__tests__\//;
const TEST_SUPPORT = /\.(bench|cy|e2e|stories|story)(-d)?\.\w+$|\/(__\w+__|tests?|specs?|e2e)\//;

const addLeadingSlash = (pathInPackage: string): string => pathInPackage.replace(/^\/?/, "/");

/** Whether test runners collect the file as a suite by default. These are a subset of the test files. */
export function isTestSuite(pathInPackage: string): boolean {
  return TEST_SUITE.test(addLeadingSlash(pathInPackage));
}

/**
 * Whether a file is test code: a suite, benchmark, story, mock, setup file or helper. `pathInPackage` is relative to
 * the package's directory, with or without a leading slash.
 */
export function isTestFile(pathInPackage: string): boolean {
  const path = addLeadingSlash(pathInPackage);
  return TEST_SUITE.test(path) || TEST_SUPPORT.test(path) || TOOLS.some(({ testFiles }) => testFiles?.test(path));
}

/** Whether `file` is in a directory of test inputs below `directory`. */
export const isFixture = (directory: string, file: string): boolean =>
  /\/(_*fixtures?_*|test-?data)\//i.test(file.slice(directory.length));
