import { expect, test } from "vitest";
import { migrateProject, createTestProject } from "../../../support/migrate.js";
import { runNode, TO_NODE, migrateToNode } from "./support.js";

const SCRIPTS = { kind: "scripts", compilerOptions: { strict: false, alwaysStrict: false, allowUnusedLabels: true } };
const KINDS = { "kinds.ts": "namespace App {\n  export enum Kind { First, Last }\n}\n" };

test("scripts are type-checked once, with the result, and keep their old errors", async () => {
  const root = createTestProject(
    { ...KINDS, "main.ts": "namespace App {\n  const text: string = 1;\n  console.log(Kind.Last, text);\n}\n" },
    SCRIPTS,
  );
  const steps = [];
  const { declined } = await migrateProject(root, TO_NODE, (step) => steps.push(step));
  expect([declined, runNode(root, "index.ts")]).toEqual([[], "1 1"]);
  expect(steps.filter((step) => step === "Type-checking the result")).toHaveLength(1);
});

test("an error that a script gains as a module stops the migration, as it does without --to", async () => {
  const files = {
    ...KINDS,
    "main.ts": "namespace App {\n  export function f() { start: var size = 1; return size; }\n}\n",
  };
  const { declined } = await migrateProject(createTestProject(files, SCRIPTS));
  expect(declined).toEqual([expect.stringMatching(/^main\.ts:2 as a module this would be an error/)]);
  expect(await migrateToNode(files, SCRIPTS)).toMatchObject({ written: 0, declined });
});

test("a command that ran the outFile runs the built entry point", async () => {
  const result = await migrateToNode(
    {
      ...KINDS,
      "package.json": JSON.stringify({ main: "out/bundle.js", scripts: { start: "node out/bundle.js" } }),
      Dockerfile: 'CMD ["node", "./out/bundle.js"]\n',
      "bin/run.js": 'require("../out/bundle");\n',
    },
    SCRIPTS,
  );
  expect(JSON.parse(result["package.json"])).toMatchObject({
    main: "out/index.js",
    scripts: { start: "node out/index.js" },
  });
  expect([result.Dockerfile, result["bin/run.js"]]).toEqual([
    'CMD ["node", "./out/index.js"]\n',
    'require("../out/index.js");\n',
  ]);
});

test.each([
  ["Dockerfile", "FROM node\nCOPY out/bundle.js /app.js\n"],
  ["package.json", JSON.stringify({ scripts: { deploy: "cp out/bundle.js server/" } })],
])("a copy of the outFile in %s is a blocker", async (file, text) => {
  const { written, declined } = await migrateToNode({ ...KINDS, [file]: text }, SCRIPTS);
  expect(written).toBe(0);
  expect(declined).toEqual([expect.stringContaining("out/bundle.js, which held the whole program")]);
});

test("a bundle with declarations keeps its global types", async () => {
  const files = {
    "main.ts": "namespace App {\n  export class Item { size = 1; }\n  console.log(new Item().size);\n}\n",
  };
  const result = await migrateToNode(files, { kind: "scripts", compilerOptions: { declaration: true } });
  expect([result.declined, runNode(result.root, "index.ts")]).toEqual([[], "1"]);
  expect(result["global-types.ts"]).toContain("export import Item");
});
