import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { expectNoChange } from "../../../support/migrate.js";
import { migrateToNode, runNode, TO_NODE } from "./support.js";

const TSC = createRequire(import.meta.url).resolve("typescript/lib/tsc.js");
const SOURCES = {
  "src/shared/index.ts": "export const rate = 2;\n",
  "src/shared/size.ts": "export const size = 3;\n",
  "src/orders/main.ts":
    'import { rate } from "@/shared";\nimport { size } from "@shared/size";\nconsole.log(rate * size);\n',
};
const PATHS = { "@/*": ["./src/*"], "@shared/*": ["./src/shared/*"] };

function migratePackage(manifest, compilerOptions) {
  return migrateToNode(
    { ...SOURCES, "package.json": JSON.stringify(manifest) },
    { compilerOptions: { noEmit: true, outDir: undefined, paths: PATHS, ...compilerOptions } },
  );
}

test.each([
  [">=26", "#/"],
  [">=22.18", "#src/"],
])("with Node %s and no build, the alias @/ becomes %s", async (node, prefix) => {
  const result = await migratePackage({ engines: { node } });
  expect(result.declined).toEqual([]);
  expect(result["src/orders/main.ts"]).toContain(`from "${prefix}shared/index";\nimport { size } from "#shared/size";`);
  expect(JSON.parse(result["package.json"]).imports).toEqual({
    [`${prefix}*`]: "./src/*.ts",
    "#shared/*": "./src/shared/*.ts",
  });
  expect(runNode(result.root, "src/orders/main.ts")).toBe("6");
  expect(runNode(result.root, TSC)).toBe("");
  await expectNoChange(result.root, TO_NODE);
});

test.each([
  ["the tsconfig emits", {}, { noEmit: false }],
  ["a command emits", { scripts: { build: "tsc --noEmit false" } }, {}],
  ["a bundler builds", { scripts: { build: "esbuild src/orders/main.ts --bundle --outdir=dist" } }, {}],
  ["Jest runs the tests", { devDependencies: { jest: "^29.0.0" } }, {}],
  ["the name is taken", { imports: { "#src/*": "./other/*" } }, {}],
])("an alias becomes a relative path if %s", async (_, manifest, compilerOptions) => {
  const result = await migratePackage(manifest, compilerOptions);
  expect(result["src/orders/main.ts"]).toContain('from "../shared/index.ts"');
});

test("a mock, a dynamic import and an import type use the subpath too", async () => {
  const testText = `declare const vi: { mock(specifier: string): void };
vi.mock('@/shared/size');
export const loaded: Promise<typeof import('@/shared/size')> = import('@/shared/size');
`;
  const result = await migrateToNode(
    {
      ...SOURCES,
      "package.json": JSON.stringify({ devDependencies: { vitest: "^3.0.0" } }),
      "src/size.test.ts": testText,
    },
    { compilerOptions: { noEmit: true, outDir: undefined, module: "esnext", paths: PATHS } },
  );
  expect(result["src/size.test.ts"]).toBe(testText.replaceAll("@/", "#src/"));
});
