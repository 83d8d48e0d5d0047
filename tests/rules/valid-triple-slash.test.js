import { testRule, generateLines, toWindowsText } from "../support/rule-tester.js";

const formatReference = (path) => `/// <reference path="${path}" />`;
const B = formatReference("b.ts");

testRule("valid-triple-slash", {
  defaults: { files: { "b.ts": 'console.log("b");', "Lib/Tools.ts": 'console.log("tools");' }, kind: "scripts" },
  valid: {
    "every syntax that the compiler accepts": `
      #!/usr/bin/env node
      /* licence */ ///<REFERENCE preserve="true" PATH = 'b'/> why
      /// <reference path="Lib\\Tools.ts" />
      /// <reference types="node" />
      /// <reference lib="es2022" />
      1;`,
    "comments that are not directives": `
      1;
      /// <summary>XML documentation</summary>
      /// <reference to the manual
      // <reference path="gone.ts" />
      //// <reference path="gone.ts" />
      /* /// <reference path="gone.ts" /> */
      \`
      /// <reference path="gone.ts" />
      \`;`,
    "generated files": `${formatReference("./.next/types/routes.d.ts")}\n${formatReference("../.astro/types.d.ts")}`,
    "a directory segment cancelled by ..": formatReference("nowhere/../b.ts"),
    "obsolete directives when the option is set": {
      options: { allowObsolete: true },
      code: '/// <amd-module name="a" />\n/// <amd-dependency path="b" />\n/// <reference no-default-lib="true" />',
    },
  },
  invalid: {
    "below a statement": {
      code: `// header\n\n"use strict";\n«${formatReference("Lib/Tools.ts")}»\nconsole.log(1);`,
      errors: {
        messageId: "belowStatement",
        suggestions: {
          moveToTop: {
            output: `// header\n\n${formatReference("Lib/Tools.ts")}\n"use strict";\nconsole.log(1);`,
            prints: "b\ntools\n1",
          },
        },
      },
    },
    "inside a function, and not closed either": {
      code: toWindowsText(`${B}\nfunction f() {\n  «/// <reference lib="es2023">»\n}\n`),
      errors: {
        messageId: "belowStatement",
        suggestions: { moveToTop: toWindowsText(`${B}\n/// <reference lib="es2023" />\nfunction f() {\n}\n`) },
      },
    },
    "below a statement and at the top too": {
      code: `${B}\nconsole.log(1); «${B}»\n`,
      errors: { messageId: "belowStatement", suggestions: { moveToTop: `${B}\nconsole.log(1);\n` } },
    },
    ...Object.fromEntries(
      ["", ">", " / >", " /", "></reference>"].map((end) => [
        `not closed, but terminated by "${end}"`,
        {
          file: "a.ts",
          code: `«/// <reference lib="es2023"${end}»\n[1].findLast(Boolean);`,
          broken: true,
          errors: {
            messageId: "notClosed",
            suggestions: { close: '/// <reference lib="es2023" />\n[1].findLast(Boolean);' },
          },
        },
      ]),
    ),
    "a missing file, a directory and an empty path": {
      code: ["«gone.ts»", "«../gone/b.ts»", "«Lib»", "«»"].map(formatReference).join("\n"),
      errors: "missing",
    },
    "repeated with equivalent paths": {
      code: `${B}\n${formatReference("«./b»")} // needed for b\n${formatReference("«Lib/../b.ts»")}\nconsole.log(1);`,
      errors: ["./b", "Lib/../b.ts"].map((path) => ({ messageId: "repeated", data: { path, line: 1 } })),
      output: `${B}\n// needed for b\nconsole.log(1);`,
    },
    "a duplicate transfers its preserve attribute, and the order is unchanged": {
      file: "A.ts",
      files: { "main.ts": "" },
      code: `${B}\n${formatReference("Lib/Tools.ts")}\n${generateLines(2, () => '/// <reference path="«b.ts»" preserve="true" />')}\n`,
      errors: "repeated",
      output: `/// <reference path="b.ts" preserve="true" />\n${formatReference("Lib/Tools.ts")}\n`,
    },
    "the first reference disables preserve": {
      code: '/// <reference preserve="false" path="b" />\n/// <reference path="«b.ts»" preserve="true" />\n',
      errors: "repeated",
      output: '/// <reference preserve="true" path="b" />\n',
    },
    "many repetitions, one of them suppressed": {
      code: `${B}\n${generateLines(60, () => formatReference("«b.ts»"))}\n// eslint-disable-next-line\n${B}\n`,
      errors: "repeated",
      output: `${B}\n// eslint-disable-next-line\n${B}\n`,
    },
    "the file itself": {
      code: toWindowsText(`${formatReference("«./main»")}\n\nconsole.log(1);\n`),
      errors: "self",
      broken: true,
      output: toWindowsText("console.log(1);\n"),
    },
    "letter case, in a reference that is also repeated": {
      code: `/// <reference path='«./lib/tools»' />\n${formatReference("«LIB/Tools.ts»")}\n`,
      errors: [{ messageId: "letterCase", data: { path: "./lib/tools", actual: "./Lib/Tools" } }, "repeated"],
      broken: true,
      output: "/// <reference path='./Lib/Tools' />\n",
    },
    "obsolete directives that have no replacement": {
      code: `
        «/// <amd-module name="a" />»
        «/// <reference no-default-lib="true" />»
        «/// <amd-dependency path="b" name="b" />»
        export {};`,
      errors: ["amdModule", "noDefaultLib", "amdDependency"],
    },
    "an import would make a module of a script": { code: '«/// <amd-dependency path="b" />»', errors: "amdDependency" },
    "amd-dependency becomes an import below the other directives": {
      kind: "commonjs",
      code: `«/// <amd-dependency path="./b" />»\n/// <reference lib="es2022" />\nexport const a = 'a'\n`,
      errors: {
        messageId: "amdDependency",
        suggestions: {
          useImport: { output: `/// <reference lib="es2022" />\nimport './b'\nexport const a = 'a'\n`, prints: "b" },
        },
      },
    },
  },
});
