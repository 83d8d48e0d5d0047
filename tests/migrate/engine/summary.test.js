// Tests the content of the summary, and the choices that keep a diff small.
import { describe, expect, test } from "vitest";
import { formatTextReport } from "../../../src/migrate/engine/report/report.ts";
import { expectErased } from "../../estree/edits/erase/support.js";
import { expectMigrated, migrateProject, createTestProject } from "../../support/migrate.js";

const SMALL = { compilerOptions: { lib: ["es5"] } };
const createLibrarySource = (members) => `export const version = 1;\nexport namespace Span {\n${members}\n}\n`;
const createMainSource = (use) => `import { Span } from "./lib";\nconsole.log(${use});\n`;

async function getSummary(files) {
  const root = createTestProject(files, SMALL);
  const { outcome } = await migrateProject(root);
  return formatTextReport({ cwd: root, isWritten: true, isVerbose: false, changes: [], outcome }).toString();
}

describe("names", () => {
  test("are generated consistently, for types too, and are listed", async () => {
    const members = "export type Unit = 1;\nexport const type = 1, widthOfAll = 2;";
    const summary = await getSummary({
      "lib.ts": createLibrarySource(members),
      "main.ts": createMainSource("Span.type, Span.widthOfAll"),
    });
    expect(summary.match(/(?<=is now )\w+/g).sort()).toEqual(["SpanUnit", "spanType", "spanWidthOfAll"]);
  });

  test.each([
    ["one would repeat the prefix", "export const from = 1, toSpanQuery = 2;", "Span.from, Span.toSpanQuery"],
    ["many uses would change", "export const from = 1;", Array(21).fill("Span.from").join(", ")],
  ])("stay on an object where %s, and the summary gives the reason", async (_, members, use) => {
    expect(await getSummary({ "lib.ts": createLibrarySource(members), "main.ts": createMainSource(use) })).toContain(
      "Converted 1 namespace to a constant object\n      lib.ts: Span, because its members would need new names\n",
    );
  });
});

test("`prettier-ignore` still covers each member", async () => {
  const grid =
    "// prettier-ignore\nexport namespace Span {\n  export const a = [1,\n    0];\n  export const b = 2;\n}\n";
  const files = await expectMigrated({ "lib.ts": grid, "main.ts": createMainSource("Span.a, Span.b") }, SMALL);
  expect(files["lib.ts"]).toMatch(/^\/\/ prettier-ignore\s+export const a[^]*\n\/\/ prettier-ignore\nexport const b/);
});

test("`prettier-ignore` covers the members that share a line", async () => {
  const main = "// prettier-ignore\nnamespace Span { export const a = [1,   0]; export const b = [0,   1]; }\n";
  const files = await expectMigrated({ "main.ts": `${main}console.log(Span.a, Span.b);\nexport {};\n` });
  expect(files["main.ts"]).toContain("const spanA = [1,   0];\n// prettier-ignore\nconst spanB = [0,   1];\n");
});

test("`prettier-ignore` moves with the members of an inner namespace, and into a class", async () => {
  const members = "export const a = 1;\nexport const b = 2;\n";
  const main = `export class Span {}\n// prettier-ignore\nexport namespace Span {\n${members}}
// prettier-ignore\nnamespace Out {\nexport namespace In {\n${members}}\n}\nconsole.log(Span.a, Out.In.a);\n`;
  const files = await expectErased({ "main.ts": main }, SMALL);
  expect(files["main.ts"].match(/(?<=prettier-ignore\s+)\S+/g)).toEqual(["static", "static", "const", "const"]);
});

describe("a default export", () => {
  const options = { ...SMALL, args: ["--rule", "no-default-export"] };

  test("is added on its own line to a list with one name per line", async () => {
    const files = await expectMigrated(
      {
        "lib.ts": "const store = 1;\nexport default store;\nexport const open = 2;\n",
        "main.ts": 'import store, {\n  open,\n} from "./lib";\nconsole.log(store, open);\n',
      },
      options,
    );
    expect(files["main.ts"]).toContain("import {\n  store,\n  open,\n}");
  });

  test.each(["const Tab = () => 1;\nexport default Tab;\n", "export default function Tab() { return 1; }\n"])(
    "takes the name that it shares with an interface: %s",
    async (value) => {
      const files = await expectMigrated(
        {
          "lib.ts": `export interface Tab { id: 1 }\n${value}`,
          "main.ts": 'import make from "./lib";\nconsole.log(make());\n',
        },
        options,
      );
      expect(files["lib.ts"]).toMatch(/\nexport (const|function) Tab\b/);
    },
  );

  test.each([
    "interface Tab { id: 1 }\nconst Tab = 1;\nexport type { Tab };\nexport default Tab;\n",
    "export const Tab = 1;\nexport default interface Tab { id: 1 }\n",
  ])("exports both the value and the type of its name: %s", async (lib) => {
    const use = lib.includes("default Tab") ? "console.log(Id);\n" : "";
    const main = `import Id from "./lib";\nconst id: Id = { id: 1 };\nconsole.log(id);\n${use}`;
    const files = await expectMigrated({ "lib.ts": lib, "main.ts": main }, options);
    expect(files["lib.ts"]).toMatch(/\n(export { Tab };|export interface Tab .*)\n$/);
  });
});
