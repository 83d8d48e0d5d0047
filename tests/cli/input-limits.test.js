import { expect, test } from "vitest";
import { runCli, createTestProject } from "../support/migrate.js";
import { readFiles } from "../support/project.js";

const OPTIONS = { compilerOptions: { lib: ["es5"] } };
const NAMESPACE = "namespace Money { export const rate = 2; }\nconsole.log(Money.rate);\nexport {};\n";

test("code just within the nesting limit is migrated", () => {
  const value = `${"(".repeat(990)}1${")".repeat(990)}`;
  const root = createTestProject({ "main.ts": `${NAMESPACE}export const deep = ${value};\n` }, OPTIONS);
  expect(runCli(root, ["migrate", "--to", "node", "--write"]).status).toBe(0);
  expect(readFiles(root)["main.ts"]).not.toContain("namespace");
});

test("code past the nesting limit is refused", () => {
  const root = createTestProject(
    { "main.ts": `export const deep = ${"(".repeat(1001)}1${")".repeat(1001)};\n` },
    OPTIONS,
  );
  const { status, stderr } = runCli(root, ["migrate"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("main.ts is nested more than 1000 levels deep")]);
});

test("a chain of re-exports that overflows the stack is refused", () => {
  const links = Array.from({ length: 1500 }, (_, index) => [`m${index}.ts`, `export * from "./m${index + 1}";\n`]);
  const root = createTestProject({ ...Object.fromEntries(links), "m1500.ts": NAMESPACE }, OPTIONS);
  const { status, stderr } = runCli(root, ["migrate"], { nodeArgs: ["--stack-size=500"] });
  expect([status, stderr]).toEqual([2, expect.stringContaining("has a chain of more than 1000")]);
});

test.each([
  ["a file that stays as it is", "text.d.ts", "", 0],
  ["a file that has to change", "other.ts", NAMESPACE, 2],
])("TypeScript 7.1 syntax in %s", (_, file, code, expectedStatus) => {
  const files = {
    "package.json": JSON.stringify({ devDependencies: { typescript: "^7.1.0" } }),
    [file]: `${code}declare module "*" with { type: "text" } {\n  const text: string;\n  export default text;\n}\n`,
    "main.ts": NAMESPACE,
  };
  const root = createTestProject(files, OPTIONS);
  expect(runCli(root, ["migrate", "--write"]).status).toBe(expectedStatus);
  expect(readFiles(root)["main.ts"].includes("namespace")).toBe(expectedStatus !== 0);
});
