import vm from "node:vm";
import { expect, test } from "vitest";
import { findCompilerTask } from "../../src/tools/grunt/compiler-task.ts";
import { createTestProject } from "../support/migrate.js";

const TARGET = '{ src: ["ts/**/*.ts"], out: "app.js" }';

function findTask(config, statements = 'grunt.loadNpmTasks("grunt-ts");') {
  const root = createTestProject({
    "package.json": JSON.stringify({ config: { name: "shop" } }),
    "Gruntfile.js": `module.exports = function (grunt) {\n  grunt.initConfig({\n${config}\n  });\n  ${statements}\n};\n`,
    "ts/B.ts": "",
    "ts/a/z.ts": "",
    "ts/c.ts": "",
  });
  return findCompilerTask(root);
}

test("the tsconfig has the plugin's defaults, the expanded templates and Grunt's file order", () => {
  const { tsconfig } = findTask(`
    pkg: grunt.file.readJSON("package.json"),
    paths: { output: "build/<%= pkg.config.name %>" },
    ts: {
      options: { comments: true, fast: "never", declaration: false },
      dist: { options: { declaration: true }, src: ["ts/**/*.ts", "!ts/B.ts", "ts/B.ts"], dest: "<%= paths.output %>.js" },
    },`);
  expect(tsconfig).toEqual({
    compilerOptions: {
      target: "es5",
      sourceMap: true,
      removeComments: false,
      declaration: true,
      outFile: "build/shop.js",
    },
    files: ["ts/a/z.ts", "ts/c.ts", "ts/B.ts"],
  });
});

test.each(['grunt.loadNpmTasks("grunt-ts");', ""])(
  "the edited Gruntfile with %j runs tsc, and keeps its comments",
  (load) => {
    const { text } = findTask(`clean: ["build"], // Outputs\n// Compiler\nts: { /* Main */ dist: ${TARGET} },`, load);
    const calls = [];
    const module = {};
    vm.runInNewContext(text, { module, require: () => ({ execSync: (command) => calls.push(command) }) });
    module.exports({
      initConfig: (config) => calls.push(...Object.keys(config)),
      registerTask: (name, run) => calls.push(name) && run(),
    });
    expect(calls).toEqual(["clean", "ts", "npx tsc"]);
    expect(text).toMatch(/\/\/ Outputs\n[^]*\/\/ Compiler\n\s*\/\* Main \*\/\n\s*grunt\.registerTask/);
  },
);

test.each([
  ["different targets", `ts: { dist: ${TARGET}, other: { src: "ts/c.ts", out: "c.js" } }`],
  ["a computed value", 'ts: { dist: { src: listFiles(), out: "app.js" } }'],
  ["a template cycle", 'name: "<%= name %>", ts: { dist: { src: "ts/c.ts", out: "<%= name %>.js" } }'],
  ["an option of the plugin", `ts: { options: { failOnTypeErrors: false }, dist: ${TARGET} }`],
  ["a generated reference file", 'ts: { dist: { src: "ts/c.ts", out: "app.js", reference: "ts/all.ts" } }'],
  ["an output directory", 'ts: { dist: { src: "ts/c.ts", dest: "build" } }'],
  ["a template that reads it", `ts: { dist: ${TARGET} }, clean: ["<%= ts.dist.out %>"]`],
])("a task with %s has no equivalent tsconfig", (_, config) => {
  expect(findTask(config)).toBeUndefined();
});
