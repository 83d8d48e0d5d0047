import { defineConfig } from "eslint/config";
import tseslint from "typescript-eslint";
import { describe, expect, it, onTestFinished } from "vitest";
import tsModules from "../../src/index.ts";
import { lintProject } from "../support/lint.js";
import { compileAndRun, createProject, readFiles, removeProject } from "../support/project.js";
import { dedentTemplate, generateLines } from "../support/rule-tester.js";

function createTemporaryProject(files, settings) {
  const root = createProject(files, settings);
  onTestFinished(() => removeProject(root));
  return root;
}

const createErrorEntries = (...names) => Object.fromEntries(names.map((name) => [`ts-modules/${name}`, "error"]));
const createOptionsEntry = (name, options) => ({ [`ts-modules/${name}`]: ["error", options, "preset"] });
const LOADING = createErrorEntries(
  ...["valid-import-path", "valid-commonjs-import", "no-commonjs-in-module", "no-unsafe-cycle"],
  "valid-import-name",
);
const COMMON = {
  ...LOADING,
  ...createErrorEntries(
    ...["no-namespace-in-module", "max-namespace-depth", "no-reference-to-module", "imports-first"],
    ...["literal-import-path", "valid-triple-slash", "no-import-of-script", "prefer-namespace-keyword"],
    ...["no-mutable-alias", "no-unerasable-syntax", "no-undeclared-dependency"],
  ),
};
const RECOMMENDED = {
  ...COMMON,
  ...createOptionsEntry("literal-import-path", {
    allowBundledGlobs: true,
    allowFileSystemPaths: true,
    allowUncheckedJavaScript: true,
  }),
};
const STRICTER = createErrorEntries("no-global-namespace", "no-static-only-class", "consistent-default-import");
const EQUALS = createErrorEntries("no-import-require", "no-import-alias", "no-export-assignment");
const ERASABLE = {
  ...createOptionsEntry("no-unerasable-syntax", { everywhere: true }),
  ...EQUALS,
  ...createErrorEntries("prefer-namespace-keyword"),
  ...createOptionsEntry("no-namespace-in-module", { erasable: true }),
  ...createOptionsEntry("no-global-namespace", { erasable: true }),
};
const PRESETS = {
  recommended: RECOMMENDED,
  strict: {
    ...COMMON,
    ...STRICTER,
    ...createOptionsEntry("no-namespace-in-module", { allowMerged: false }),
    ...createOptionsEntry("no-reference-to-module", { allowAugmentations: false }),
  },
  scripts: { ...RECOMMENDED, ...createErrorEntries("no-missing-reference") },
  erasable: ERASABLE,
  node: { ...ERASABLE, ...LOADING },
  all: {
    ...COMMON,
    ...STRICTER,
    ...EQUALS,
    ...createErrorEntries("no-missing-reference", "no-default-export", "max-named-imports"),
  },
};

describe("presets", () => {
  it("have the expected names, and `all` enables every rule", () => {
    expect(Object.keys(tsModules.configs)).toEqual([...Object.keys(PRESETS), "disable-overlapping"]);
    expect(createErrorEntries(...Object.keys(tsModules.rules))).toEqual(PRESETS.all);
  });

  it.each(Object.entries(PRESETS))(
    "%s enables exactly its rules, and registers the shared plugin object",
    (name, rules) => {
      expect(Object.assign({}, ...tsModules.configs[name].map((config) => config.rules))).toEqual(rules);
      const [registered, ...others] = tsModules.configs[name].flatMap(({ plugins = {} }) => Object.values(plugins));
      expect(registered).toBe(tsModules);
      expect(others).toEqual([]);
    },
  );

  it("throw an upgrade error if a later config sets a parser older than version 8", async () => {
    // Version 8 added the `TSEnumBody` node.
    function parseForESLint(text, options) {
      const result = tseslint.parser.parseForESLint(text, options);
      return { ...result, visitorKeys: { ...result.visitorKeys, TSEnumBody: undefined } };
    }
    const config = [...tsModules.configs.recommended, { languageOptions: { parser: { parseForESLint } } }];
    await expect(lintProject(createTemporaryProject({ "a.ts": "export const a = 1;\n" }), config)).rejects.toThrow(
      "need @typescript-eslint/parser 8 or later. Upgrade it",
    );
  });

  it("are a complete config for every TypeScript file extension", async () => {
    const names = ["a.cts", "b.mts", "c.ts", "d.tsx"];
    const root = createTemporaryProject(
      Object.fromEntries(names.map((name) => [name, "export namespace A { const a: 1 = 1; }"])),
    );
    const reports = await lintProject(root, tsModules.configs.recommended);
    expect(reports).toEqual(names.map((name) => `${name}:1 no-namespace-in-module`));
  });

  it("work on JavaScript with ESLint's default parser", async () => {
    const root = createTemporaryProject({
      "a.js": 'class A { static x = 1; }\nimport other from "./b.js";\nimport(other + A.x);\nexport default class {}',
      "b.js": "export default function be() {}",
    });
    expect(await lintProject(root, tsModules.configs.all, { fix: true })).toEqual([
      "a.js:4 literal-import-path",
      "a.js:5 no-default-export",
      "b.js:1 no-default-export",
    ]);
    expect(readFiles(root)["a.js"]).toMatch(/^import be from ".\/b.js";\n\nconst x = 1;/);
  });

  it("accept rule options with globs relative to the working directory", async () => {
    const root = createTemporaryProject({
      "src/routes/a.ts": "export default 1;",
      "lib/src/routes/b.ts": "export default 1;",
    });
    const rules = { "ts-modules/no-default-export": ["error", { allowFiles: ["./src/routes/**"] }] };
    expect(await lintProject(root, [...tsModules.configs.all, { rules }])).toEqual([
      "lib/src/routes/b.ts:1 no-default-export",
    ]);
  });

  it("tolerate referenced files that make the compiler's parser throw", async () => {
    const root = createTemporaryProject({
      "bad.ts": "/// <reference path='' />",
      "b.ts": "export const count = 1;",
      "main.ts": '/// <reference path="b.ts" />\n/// <reference path="bad.ts" />\nexport const a = count;',
    });
    expect(await lintProject(root, tsModules.configs.all, { patterns: ["main.ts"] })).toEqual([
      "main.ts:1 no-reference-to-module",
    ]);
  });

  it("do not resolve references in a Markdown code block", async () => {
    const root = createTemporaryProject({ "guide.md": '/// <reference path="example.ts" />\nmodule A {}' });
    const processor = { preprocess: (text) => [{ text, filename: "0.ts" }], postprocess: (lists) => lists.flat() };
    const config = [{ files: ["*.md"], processor }, ...tsModules.configs.recommended];
    expect(await lintProject(root, config)).toEqual(["guide.md:2 prefer-namespace-keyword"]);
  });
});

describe.each(["commonjs", "esm"])("`all` combined with typescript-eslint, in a project of kind %s", (kind) => {
  const generateBlock = (n) =>
    dedentTemplate(`
      // keep namespace ${n}
      module Space${n} {
        export const value = ${n};
        export class Box${n} { item: Item${n} = { size: value }; }
        export let never = value;
      }
      class Holder${n} {
        /** keep member ${n} */
        static readonly value = Space${n}.value + 1;
        static twice${n}(shape?: Shape) { return this.value * 2 + (shape?.sides ?? v${n}); }
      }
      // keep import ${n}
      import made${n}, { Item${n} } from "./part${n}.js";`);
  const files = {
    ...Object.fromEntries(
      Array.from({ length: 12 }, (_, n) => [
        `part${n}.ts`,
        `export interface Item${n} { size: number }\nexport default function make${n}() { return ${n}; }`,
      ]),
    ),
    "kit.ts": `console.log("kit");\nexport interface Shape { sides: number }\n${generateLines(12, (n) => `export const v${n} = ${n};`)}`,
    "noisy.ts": 'console.log("noisy");\nexport {};',
    "main.ts": [
      "// Copyright: keep header",
      generateLines(12, (n) => `/// <reference path="./part${n % 6}.ts" />`),
      '/// <reference path="./noisy.ts" />',
      `import { Shape, ${generateLines(12, (n) => `v${n},`)} } from "./kit.js";`,
      generateLines(12, (n) => `type Early${n} = Item${n};\nimport { Item${n} as Also${n} } from "./part${n}.js";`),
      generateLines(12, generateBlock),
      generateLines(12, (n) => `console.log(new Space${n}.Box${n}().item as Early${n} as Also${n}, Space${n}.never);`),
      generateLines(12, (n) => `console.log(Holder${n}.twice${n}(), made${n}());`),
      'void import("./kit" + ".js").then((loaded) => console.log(loaded.v3));',
    ].join("\n"),
  };
  const config = defineConfig(tseslint.configs.recommended, tsModules.configs.all, {
    rules: { "@typescript-eslint/consistent-type-imports": "error" },
  });

  it("converges in one run, compiles, and preserves the output", async () => {
    const root = createTemporaryProject(files, { kind });
    const lintMain = (fix) => lintProject(root, config, { fix, patterns: ["main.ts"] });
    const before = compileAndRun(root);
    expect(before.output).toMatch(/^kit\n[^]*\n3$/);
    expect((await lintMain(false)).length).toBeGreaterThan(100);

    const remainingReports = await lintMain(true);
    const fixed = readFiles(root)["main.ts"];
    // CommonJS output does not hoist imports, so an import cannot move across code with side effects.
    expect(remainingReports.filter((report) => kind === "esm" || !report.endsWith("imports-first"))).toEqual([]);
    expect(compileAndRun(root)).toEqual({ errors: [], output: before.output });
    expect(fixed.match(/keep (?!compiled)[\w ]+/g).sort()).toEqual(files["main.ts"].match(/keep [\w ]+/g).sort());

    await lintMain(true);
    expect(readFiles(root)["main.ts"]).toBe(fixed);
  });
});
