import type { ToolDeclaration } from "../declaration.ts";

/** Test runners that have no migration. */
export const OTHER_TEST_RUNNERS: readonly ToolDeclaration[] = [
  {
    name: "Cypress",
    role: "test-runner",
    packages: ["cypress"],
    binaries: ["cypress"],
    testFiles: /\/cypress\//,
    resolvesImports: true,
  },
  {
    name: "Karma",
    role: "test-runner",
    packages: ["karma"],
    binaries: ["karma"],
    defaultExportFiles: /\/karma\.conf\.[cm]?[jt]s$/,
  },
  {
    name: "Playwright",
    role: "test-runner",
    packages: ["@playwright/test"],
    binaries: ["playwright"],
    bundledFiles: /\/playwright\.[\w.]*(config|setup|workspace)[\w.]+$/,
    resolvesImports: true,
  },
];
