import { expect, test } from "vitest";
import { createTestProject, runCli } from "../../../support/migrate.js";
import { createCommonJsPackage, TO_NODE } from "./support.js";

// The version of the project's compiler is cached per process, so each case starts the command.
test.each([
  [{ main: "main.js", dependencies: { typescript: "^5.4.5" } }, []],
  [{ main: "main.js", peerDependencies: { typescript: ">=3.8" }, devDependencies: { typescript: "^5.4.5" } }, []],
  [{ main: "main.js", dependencies: { typescript: "~5.4.5" } }, ["manifest/compilerApi"]],
  [{ private: true, dependencies: { typescript: "^5.4.5" } }, ["manifest/compilerApi"]],
])("a program that imports the compiler, with %j, has the blockers %j", (manifest, expectedIds) => {
  const root = createTestProject({
    ...createCommonJsPackage("typescript", 'exports.version = "5.4.5";', "export const version: string;"),
    "node_modules/typescript/package.json": JSON.stringify({ name: "typescript", version: "5.4.5" }),
    "package.json": JSON.stringify(manifest),
    "main.ts": 'import { version } from "typescript";\nconsole.log(version);\n',
  });
  const { declined, diff } = JSON.parse(runCli(root, ["migrate", ...TO_NODE, "--force", "--format", "json"]).stdout);
  expect(declined.map(({ id }) => id)).toEqual(expectedIds);
  expect(diff).toContain("npm:typescript@5.4.5");
});
