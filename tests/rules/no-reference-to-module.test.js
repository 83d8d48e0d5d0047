import { testRule, generateLines, toWindowsText } from "../support/rule-tester.js";

const formatReference = (path) => `/// <reference path="${path}" />`;
const SHAPES = formatReference("«./shapes.ts»");
const NOTHING = 'import type {} from /* keep compiled */ "./shapes";';
const files = {
  "shapes.ts": `
    console.log("shapes");
    export class Triangle { sides = 3; }
    export interface Shape { sides: number }
    export let count = 0;
    export const Map = 1;`,
  "globals.d.ts": "export {};\ndeclare global { const BETA: boolean; }",
};

/** A case in which the import is a suggestion, not a fix. */
const createSuggestionCase = (body, names, outcome, project) => ({
  ...project,
  code: `${SHAPES}\n${body}`,
  errors: {
    messageId: "toModule",
    suggestions: {
      importNames: { output: `import { ${names} } from "./shapes";\n${body}`, ...outcome },
      importNothing: `${NOTHING}\n${body}`,
    },
  },
});

testRule("no-reference-to-module", {
  defaults: { files, errors: "toModule" },
  valid: {
    "scripts and ambient modules": {
      files: {
        "a.ts": 'namespace A { export const x = import("./shapes"); }\n/*\nexport {};\n*/',
        "b.d.ts": 'declare module "kit" {\nexport const x: 1;\n}',
      },
      code: `${formatReference("a.ts")}\n${formatReference("b.d.ts")}`,
    },
    "a declaration file is never forced": { kind: "esm", code: formatReference("console.d.ts") },
    "a missing file, a directory, or the file itself": {
      files: { "directory.ts/a.ts": "" },
      code: `${["gone.ts", "directory.ts", "main.ts"].map(formatReference).join("\n")}\nexport {};`,
    },
    "directives that the compiler ignores": `/// <reference path="shapes.ts">\nexport {};\n${formatReference("shapes.ts")}`,
    augmentations: {
      files: {
        "a.d.ts": 'export {};\ndeclare module "./shapes" {}',
        "b.d.ts": "export const b: 1;\nexport as namespace B;",
      },
      code: ["globals.d.ts", "a.d.ts", "b.d.ts"].map(formatReference).join("\n"),
    },
  },
  invalid: {
    "imported anyway": {
      code: `// header\n${SHAPES}\nimport { count } from "./shapes.js";\nconsole.log(count);`,
      errors: { messageId: "toModule", data: { path: "./shapes.ts" } },
      output: '// header\nimport { count } from "./shapes.js";\nconsole.log(count);',
    },
    "no new code runs, and the other directives remain effective": {
      code: `${SHAPES} // for the types\n/// <reference lib="es2023" />\n"use strict";\nexport const a = [1].findLast(Boolean);`,
      output: `// for the types\n/// <reference lib="es2023" />\n"use strict";\n${NOTHING}\nexport const a = [1].findLast(Boolean);`,
    },
    "in the file's style, with the extension that Node needs": {
      kind: "esm",
      code: toWindowsText("///<Reference Path='«shapes»'/>\nconsole.log('a')\n"),
      output: toWindowsText("import type {} from /* keep compiled */ './shapes.js'\nconsole.log('a')\n"),
    },
    "a file that is nothing but the directive": {
      kind: "esm",
      code: `${SHAPES}\n`,
      output: 'import type {} from /* keep compiled */ "./shapes.js";\n',
    },
    "a module by its name": {
      files: { "lib/a.cts": "" },
      code: `${formatReference("«lib\\a.cts»")}\nexport {};`,
      output: 'import type {} from /* keep compiled */ "./lib/a.cjs";\nexport {};',
    },
    "augmentations when the option is set": {
      options: { allowAugmentations: false },
      code: `${formatReference("«globals.d.ts»")}\nexport const on = () => BETA;`,
      output: 'import type {} from /* keep compiled */ "./globals";\nexport const on = () => BETA;',
    },
    "many, one of them suppressed": {
      files: Object.fromEntries(Array.from({ length: 12 }, (_, n) => [`m${n}.ts`, "export {};"])),
      code: `// eslint-disable-next-line\n${formatReference("shapes.ts")}\n${generateLines(12, (n) => formatReference(`«m${n}.ts»`))}\nexport {};`,
      output: `// eslint-disable-next-line\n${formatReference("shapes.ts")}\n${generateLines(12, (n) => `import type {} from /* keep compiled */ "./m${n}";`)}\nexport {};`,
    },
    "names that were meant to be imported": {
      code: `${SHAPES}\nexport const shape: Shape = new Triangle();`,
      broken: true,
      prints: "shapes",
      output: 'import { type Shape, Triangle } from "./shapes";\nexport const shape: Shape = new Triangle();',
      errors: {
        messageId: "toModule",
        suggestions: {
          importNothing: {
            output: `${NOTHING}\nexport const shape: Shape = new Triangle();`,
            prints: "threw ReferenceError: Triangle is not defined",
          },
        },
      },
    },
    "types that were meant to be imported, beside an import": {
      code: `${SHAPES}\nimport "./shapes";\nexport let a: Triangle;`,
      broken: true,
      output: 'import type { Triangle } from "./shapes";\nimport "./shapes";\nexport let a: Triangle;',
      errors: { messageId: "toModule", suggestions: { remove: 'import "./shapes";\nexport let a: Triangle;' } },
    },
    "a global may be meant": {
      code: `${SHAPES}\nexport const a = new Map();`,
      output: `${NOTHING}\nexport const a = new Map();`,
      errors: {
        messageId: "toModule",
        suggestions: {
          importNames: { output: 'import { Map } from "./shapes";\nexport const a = new Map();', breaks: "TS2351" },
        },
      },
    },
    "an error that is expected": createSuggestionCase(
      "export const a = () =>\n  // @ts-expect-error\n  count;",
      "count",
      {
        breaks: "TS2578",
      },
    ),
    "a test for a global": createSuggestionCase(
      "export const a = typeof count;",
      "count",
      { prints: "shapes" },
      { broken: true },
    ),
    "two modules export the name": {
      file: "a.ts",
      files: { "b.ts": "export const count = 1;" },
      code: `${SHAPES}\n${formatReference("«b.ts»")}\nexport const a = count;`,
      broken: true,
      errors: [
        ["shapes", "b.ts"],
        ["b", "./shapes.ts"],
      ].map(([target, other]) => {
        const createImportSource = (clause) =>
          `${formatReference(other)}\nimport ${clause} from "./${target}";\nexport const a = count;`;
        return {
          messageId: "toModule",
          suggestions: {
            importNames: createImportSource("{ count }"),
            importNothing: createImportSource("type {}").replace("{} from", "$& /* keep compiled */"),
          },
        };
      }),
    },
    "a target that the compiler options do not allow importing": {
      files: { "a.tsx": "export {};", "b.js": "export {};", "c.mts": "" },
      compilerOptions: { module: "node16", moduleResolution: "node16" },
      code: ["«a.tsx»", "«b.js»", "«c.mts»"].map(formatReference).join("\n"),
    },
    "a name that is assigned": createSuggestionCase(
      "export const a = () => count++;",
      "count",
      { breaks: "TS2632" },
      { broken: true },
    ),
    "CommonJS that may not use import": createSuggestionCase(
      "export = () => count;",
      "count",
      { breaks: "TS1295" },
      {
        broken: true,
        compilerOptions: { verbatimModuleSyntax: true },
      },
    ),
    "a declaration file may have no implementation": {
      files: { "host.d.ts": "export declare const host: 1;" },
      file: "a.ts",
      code: `${formatReference("«host.d.ts»")}\nexport const a = host;`,
      broken: true,
      errors: {
        messageId: "toModule",
        suggestions: {
          importNames: 'import { host } from "./host";\nexport const a = host;',
          importNothing: 'import type {} from /* keep compiled */ "./host";\nexport const a = host;',
        },
      },
    },
    "JavaScript may depend on a global": {
      file: "a.js",
      code: `${SHAPES}\nexport const a = count;`,
      errors: {
        messageId: "toModule",
        suggestions: { importNames: 'import { count } from "./shapes";\nexport const a = count;' },
      },
    },
    "scripts that a setting makes modules": {
      compilerOptions: { moduleDetection: "force" },
      files: { "old.ts": "var total = 1;" },
      code: '/// <reference path="«old.ts»" />\ntotal++;',
      errors: "sharedGlobal",
    },
    "a list of such scripts": {
      compilerOptions: { moduleDetection: "force" },
      files: { "old.ts": "var total = 1;", "user.ts": "total++;" },
      code: '/// <reference path="«old.ts»" />',
      errors: "sharedGlobal",
    },
    "a script would lose its globals": {
      file: "env.d.ts",
      files: { "a.ts": "export const read = () => MODE;" },
      code: `${SHAPES}\ndeclare const MODE: string;`,
      errors: {
        messageId: "fromScript",
        suggestions: { importNothing: { output: `${NOTHING}\ndeclare const MODE: string;`, breaks: "TS2304" } },
      },
    },
  },
});
