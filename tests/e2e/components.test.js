import { beforeAll, describe, expect, test } from "vitest";
import { mapValues } from "../support/samples.js";
import { installWithTools } from "./support/install.js";

const BASE = {
  "eslint.config.mjs": `import parser from "@typescript-eslint/parser";
    import { defineConfig } from "eslint/config";
    import astro from "eslint-plugin-astro";
    import svelte from "eslint-plugin-svelte";
    import tsModules from "eslint-plugin-ts-modules";
    import vue from "eslint-plugin-vue";
    export default defineConfig(
      vue.configs["flat/base"],
      svelte.configs.base,
      astro.configs.base,
      { files: ["**/*.{vue,svelte,astro}", "**/*.svelte.ts"], languageOptions: { parserOptions: { parser } } },
      tsModules.configs.all,
      { rules: { "ts-modules/max-named-imports": ["error", { max: 2 }] } },
      { ignores: ["card.ts", "widget.ts", "compile.mjs"] },
    );`,
  // Throws where a framework's own compiler rejects a component.
  "compile.mjs": `import fs from "node:fs";
    import { compileScript, parse } from "@vue/compiler-sfc";
    import { compile } from "svelte/compiler";
    for (const file of process.argv.slice(2)) {
      const text = fs.readFileSync(file, "utf8");
      if (file.endsWith(".vue")) compileScript(parse(text).descriptor, { id: file });
      if (file.endsWith(".svelte")) compile(text, {});
    }`,
  "lib.ts": "export const a = 1, b = 2, c = 3;\n",
  "widget.ts": "export default class FancyCardWidget {}\n",
  "card.ts": "export default class Card {}\n",
};

let createProject;
beforeAll(async () => {
  createProject = await installWithTools();
});

/** Fixes components given as `name: [before, after]`, and returns the reports that remain. No `after` means no change. */
async function expectFixes(cases) {
  const before = mapValues(cases, ([text]) => text);
  const project = createProject({ ...BASE, ...before });
  const remaining = await project.lint(["--fix", "."]);
  expect(project.readAll(cases)).toEqual(mapValues(cases, (texts) => texts.at(-1)));
  const changed = Object.keys(cases).filter((file) => cases[file].length > 1);
  expect(await project.run("node", ["compile.mjs", ...changed])).toMatchObject({ status: 0 });
  return remaining;
}

const FRAMEWORKS = {
  vue: {
    one: (code, markup = "") => `<script setup lang="ts">\n${code}</script>\n<template><p>${markup}</p></template>\n`,
    two: (first, second) => `<script lang="ts">\n${first}</script>\n<script setup lang="ts">\n${second}</script>\n`,
    show: (expression) => `{{ ${expression} }}`,
  },
  svelte: {
    one: (code, markup = "") => `<script lang="ts">\n${code}</script>\n<p>${markup}</p>\n`,
    two: (first, second) => `<script module lang="ts">\n${first}</script>\n<script lang="ts">\n${second}</script>\n`,
    show: (expression) => `{${expression}}`,
  },
  astro: {
    one: (code, markup = "") => `---\n${code}---\n<p>${markup}</p>\n`,
    show: (expression) => `{${expression}}`,
  },
};

const createLateImport = (name) => `console.log("${name}");\nimport { ${name} } from "./lib";\n`;
const createLeadingImport = (name) => `import { ${name} } from "./lib";\n\nconsole.log("${name}");\n`;
const createNamespaceSource = (name, member) =>
  `namespace ${name} {\n  export const ${member} = 1;\n}\nconsole.log(${name}.${member});\n`;
const createUnwrappedSource = (member) => `const ${member} = 1;\nconsole.log(${member});\n`;
const toWindowsText = (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;
const REFERENCE = '/// <reference path="./lib.ts" />\nconsole.log(1);\n';

describe.each(Object.entries(FRAMEWORKS))("%s", (extension, { one, show }) => {
  const addFileExtensions = (cases) =>
    Object.fromEntries(Object.entries(cases).map(([name, texts]) => [`${name}.${extension}`, texts]));

  test("fixes what the template does not use", async () => {
    const remaining = await expectFixes(
      addFileExtensions({
        late: [one(createLateImport("a")), one(createLeadingImport("a"))],
        namespace: [one(createNamespaceSource("Own", "size")), one(createUnwrappedSource("ownSize"))],
        reference: [one(REFERENCE), one('import type {} from /* keep compiled */ "./lib";\nconsole.log(1);\n')],
        renamed: [one('import Tile from "./card";\nnew Tile();\n'), one('import Card from "./card";\nnew Card();\n')],
        windows: [
          toWindowsText(one(createLateImport("a") + createNamespaceSource("Own", "size"))),
          toWindowsText(one(createLeadingImport("a") + createUnwrappedSource("ownSize"))),
        ],
      }),
    );
    expect(remaining).toEqual([]);
  });

  test("never renames, removes or captures a name that the template uses", async () => {
    const remaining = await expectFixes(
      addFileExtensions({
        alias: [one('import Tile from "./card";\n', "<Tile />")],
        captured: [one('import Tile from "./card";\nnew Tile();\n', "<Card />")],
        class: [one("class Maths {\n  static one = 1;\n}\n", show("Maths.one"))],
        many: [
          one('import { a, b, c } from "./lib";\nconsole.log(b, c);\n', show("a")),
          one('import { a } from "./lib";\nimport * as lib from "./lib";\nconsole.log(lib.b, lib.c);\n', show("a")),
        ],
        namespace: [one(createNamespaceSource("Own", "size"), show("Own.size"))],
      }),
    );
    expect(remaining).toEqual([
      `alias.${extension}:2 consistent-default-import`,
      `class.${extension}:2 no-static-only-class`,
      `namespace.${extension}:2 no-namespace-in-module`,
    ]);
  });
});

describe.each(["vue", "svelte"])("two scripts in %s", (extension) => {
  const { two } = FRAMEWORKS[extension];

  test("have an import section each, and no edit crosses a tag", async () => {
    const remaining = await expectFixes({
      [`clean.${extension}`]: [two(createLeadingImport("a"), createLeadingImport("b"))],
      [`late.${extension}`]: [
        two(createLateImport("a"), createLateImport("b")),
        two(createLeadingImport("a"), createLeadingImport("b")),
      ],
      [`own.${extension}`]: [
        two(createNamespaceSource("A", "x"), createNamespaceSource("B", "y")),
        two(createUnwrappedSource("x"), createUnwrappedSource("y")),
      ],
      [`shared.${extension}`]: [two(createNamespaceSource("Own", "size"), "console.log(Own.size);\n")],
    });
    expect(remaining).toEqual([`shared.${extension}:2 no-namespace-in-module`]);
  });

  test("do not get a name that the other one has", async () => {
    const remaining = await expectFixes({
      [`down.${extension}`]: [
        two(createNamespaceSource("Own", "size"), createUnwrappedSource("size")),
        two(createUnwrappedSource("ownSize"), createUnwrappedSource("size")),
      ],
      [`up.${extension}`]: [
        two(createUnwrappedSource("size"), `${createNamespaceSource("Own", "size")}console.log(size);\n`),
        two(createUnwrappedSource("size"), `${createUnwrappedSource("ownSize")}console.log(size);\n`),
      ],
      [`import.${extension}`]: [two('import Tile from "./card";\nnew Tile();\n', createUnwrappedSource("Card"))],
    });
    expect(remaining).toEqual([]);
  });
});

test("a component belongs to the tsconfig that includes it", async () => {
  const { one } = FRAMEWORKS.vue;
  const project = createProject({
    ...BASE,
    "package.json": '{ "type": "module" }',
    "tsconfig.json": '{ "files": [], "references": [{ "path": "./node.json" }, { "path": "./app.json" }] }',
    "node.json": '{ "compilerOptions": { "module": "nodenext" }, "include": ["vite.config.*"] }',
    "app.json": JSON.stringify({
      compilerOptions: { module: "esnext", moduleResolution: "bundler", noEmit: true, paths: { "@/*": ["./*"] } },
      include: ["**/*.vue"],
    }),
    "a.vue": one('/// <reference path="./lib.ts" />\nimport Tile from "@/card";\n'),
  });
  expect(await project.lint(["--fix", "a.vue"])).toEqual([]);
  expect(project.read("a.vue")).toBe(
    one('import type {} from /* keep compiled */ "./lib";\nimport Card from "@/card";\n'),
  );
});

test("a script without lang=ts is given no TypeScript", async () => {
  const script = `<script>\n${REFERENCE}</script>\n`;
  const remaining = await expectFixes({ "a.vue": [script], "b.svelte": [script] });
  expect(remaining).toEqual(["a.vue:2 no-reference-to-module", "b.svelte:2 no-reference-to-module"]);
});

test("implicit references in Vue templates and macros count as uses", async () => {
  const { one } = FRAMEWORKS.vue;
  const createImport = (name) => `import ${name} from "./widget";\n`;
  const macros = 'import { defineEmits, defineProps, ref } from "vue";\ndefineEmits([]);\ndefineProps([]);\nref(1);\n';
  const remaining = await expectFixes({
    "directive.vue": [one(createImport("vAutoFocus"), "<input v-auto-focus />")],
    "external.vue": [`<script setup>\n${createImport("Tile")}</script>\n<template src="./a.html"></template>\n`],
    "kebab.vue": [one(createImport("MyTile"), "<my-tile />")],
    "macros.vue": [
      one(macros),
      one(
        macros
          .replace(', ref } from "vue";', ' } from "vue";\nimport * as vue from "vue";')
          .replace("ref(", "vue.ref("),
      ),
    ],
    "style.vue": [`${one(createImport("theme"))}<style>p { color: v-bind("theme.name") }</style>\n`],
  });
  expect(remaining).toEqual(
    ["directive", "external", "kebab", "style"].map((name) => `${name}.vue:2 consistent-default-import`),
  );
});

test("Astro's browser scripts are fixed only where its processor keeps their lines as they are", async () => {
  const createScriptTag = (code) => `<script>\n${code}</script>\n`;
  const createIndentedScriptTag = (code) => createScriptTag(code.replace(/^(?=.)/gm, "  "));
  const remaining = await expectFixes({
    "flush.astro": [
      createScriptTag(`export {};\n${createNamespaceSource("Own", "size")}`),
      createScriptTag(`export {};\n${createUnwrappedSource("ownSize")}`),
    ],
    "line.astro": [
      createIndentedScriptTag('console.log(1);\nimport("./" + "lib");\n'),
      createIndentedScriptTag('console.log(1);\nimport("./lib");\n'),
    ],
    "lines.astro": [createIndentedScriptTag(`console.log(\`two\nlines\`);\n${createLateImport("a")}`)],
  });
  expect(remaining).toEqual(["lines.astro:5 imports-first"]);
});

test("Svelte's stores and runes keep their meaning", async () => {
  const { one } = FRAMEWORKS.svelte;
  const rune = "let count = $state(0);\n";
  const remaining = await expectFixes({
    "dollar.svelte": [one(createNamespaceSource("Own", "$size")), one(createUnwrappedSource("own$size"))],
    "module.svelte.ts": [
      `export {};\n${createNamespaceSource("Own", "size")}`,
      `export {};\n${createUnwrappedSource("ownSize")}`,
    ],
    "rune.svelte": [one(rune + createNamespaceSource("Own", "state")), one(rune + createUnwrappedSource("ownState"))],
    "store.svelte": [one('import store from "./card";\nconsole.log($store);\n')],
  });
  expect(remaining).toEqual(["store.svelte:2 consistent-default-import"]);
});
