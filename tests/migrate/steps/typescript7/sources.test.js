// Tests which source files `migrate --to typescript7` edits.
import { expect, test } from "vitest";
import { createTestProject, migrateProject, runCli } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";

const TO_TYPESCRIPT_7 = ["--to", "typescript7"];
const NAMESPACE = "namespace Shapes {\n  export const sides = 4;\n}\nexport const sides = Shapes.sides;\n";

test.each([
  { args: [], compilerOptions: {}, isPreserved: true },
  { args: ["--rule", "no-namespace-in-module"], compilerOptions: {}, isPreserved: false },
  { args: [], compilerOptions: { erasableSyntaxOnly: true }, isPreserved: false },
])("a namespace in a module is repaired only on request: %j", async ({ args, compilerOptions, isPreserved }) => {
  const root = createTestProject({ "main.ts": NAMESPACE }, { compilerOptions });
  const { declined } = await migrateProject(root, [...TO_TYPESCRIPT_7, ...args]);
  expect(declined).toEqual([]);
  expect(readFiles(root)["main.ts"].includes("namespace Shapes")).toBe(isPreserved);
});

test("a test outside `include` gets a default import, and a fixture is unchanged", async () => {
  const source = 'import * as assert from "assert";\ntest("one", () => assert(true));\n';
  const root = createTestProject({
    "tsconfig.json": JSON.stringify({ compilerOptions: { lib: ["es5"], esModuleInterop: false }, include: ["src"] }),
    "src/main.ts": "export const one = 1;\n",
    "test/main.test.ts": source,
    "test/fixtures/input.test.ts": source,
  });
  await migrateProject(root, TO_TYPESCRIPT_7);
  expect(readFiles(root)).toMatchObject({
    "test/main.test.ts": source.replace("* as ", ""),
    "test/fixtures/input.test.ts": source,
  });
});

test.each([
  ["5.4.5", ' preserve="true"'],
  ["5.5.2", ""],
])("the declarations keep the reference directives that TypeScript %s emitted", (version, attribute) => {
  const createSource = (preserve) => `/// <reference path="ticket.d.ts"${preserve} />
/// <reference types="used"${preserve} />
/// <reference types="unused" />
export const createTicket = (id: Used): Ticket => ({ id: id + offset });
`;
  const root = createTestProject({
    "package.json": JSON.stringify({ devDependencies: { typescript: version } }),
    "tsconfig.json": JSON.stringify({ compilerOptions: { lib: ["es5"], types: [], declaration: true } }),
    "node_modules/@types/used/index.d.ts": "type Used = number;\n",
    "node_modules/@types/unused/index.d.ts": "declare const offset: number;\n",
    "ticket.d.ts": "interface Ticket { id: number }\n",
    "main.ts": createSource(""),
  });
  expect(runCli(root, ["migrate", "--write", ...TO_TYPESCRIPT_7]).status).toBe(0);
  expect(readFiles(root)["main.ts"]).toBe(createSource(attribute));
});
