import fs from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";
import vm from "node:vm";
import ts from "typescript";
import { beforeAll, expect, test } from "vitest";
import { isRejectedByTypeScript7 } from "../../src/migrate/engine/compiler-upgrade/rejected-options.ts";
import { readFiles } from "../support/project.js";
import { createEmptyProject, installPackages, installCommand } from "./support/install.js";
import { BUNDLERS, HIGHEST, TYPESCRIPT_7 } from "./support/versions.js";

const FILES = readFiles(fileURLToPath(new URL("../fixtures/script-project", import.meta.url)));
const BUNDLE = "build/sketch.js";
const OUTPUT = `[Info] log ready
[Info] registered circle
[Info] registered group
[Error] kinds: circle, group
drawing 1 covers 9.4
`;

let createProject;
beforeAll(async () => {
  const versions = { ...HIGHEST, typescript7: `npm:typescript@${TYPESCRIPT_7}`, rollup: BUNDLERS.rollup };
  createProject = await installPackages("migrate-scripts", versions);
});

async function getCommandOutput(project, command, ...args) {
  const { status, stdout, output } = await project.run(command, args);
  expect(status, output).toBe(0);
  return stdout;
}

// Both compilers name their binary `tsc`, so it is run by path.
const compileWith = (project, compiler) => getCommandOutput(project, "node", `node_modules/${compiler}/bin/tsc`);

/** Migrates, then runs the `build` command of the JSON output in a shell, unmodified. */
async function migrateAndBundle(project, ...flags) {
  fs.rmSync(project.path("build"), { recursive: true });
  const json = await getCommandOutput(project, "ts-modules", "migrate", "--write", "--format", "json", ...flags);
  await getCommandOutput(project, "sh", "-c", JSON.parse(json).build);
}

test("the migrated project compiles with TypeScript 7, and runs in Node and as a bundle as it did", async () => {
  const project = createProject({ ...FILES, "package.json": JSON.stringify({ type: "module" }) });
  await compileWith(project, "typescript");
  expect(await getCommandOutput(project, "node", BUNDLE)).toBe(OUTPUT);

  await migrateAndBundle(project, "--entry", "src/index.ts");
  expect(await getCommandOutput(project, "node", BUNDLE)).toBe(OUTPUT);

  await compileWith(project, "typescript7");
  expect(await getCommandOutput(project, "node", ".tsc/index.js")).toBe(OUTPUT);
  expect(project.read("tsconfig.json")).toContain("// One file for the page.");
  expect(await project.lint(["src"])).toEqual([]);
});

test("with --global, the bundle defines the same globals as before", async () => {
  const project = createProject(FILES);
  function visitPage() {
    let output = "";
    const page = vm.createContext({ console: { log: (line) => (output += `${line}\n`) } });
    vm.runInContext(project.read(BUNDLE), page);
    vm.runInContext("drawings = 10; console.log(Sketch.draw(new Sketch.Shapes.Circle(3)))", page);
    vm.runInContext("console.log([drawings, round(1 / 3), Sketch.Log.threshold, Sketch.Log.Level[2]].join())", page);
    return output;
  }
  const expected = `${OUTPUT}drawing 11 covers 28.3\n11,0.3,1,Error\n`;
  await compileWith(project, "typescript");
  expect(visitPage()).toBe(expected);

  await migrateAndBundle(project, "--global");
  expect(visitPage()).toBe(expected);
});

/** A TypeScript 4 project: ES5, the `module` keyword, and a page that extends a class with ES5 inheritance. */
const COUNTER = {
  "package.json": JSON.stringify({ scripts: { build: "tsc" }, devDependencies: { typescript: "4.9.5" } }),
  "tsconfig.json": JSON.stringify({ compilerOptions: { target: "es5", baseUrl: ".", outDir: "build" } }),
  "src/view.ts": `module Counter {
  export var count = 0;
  export class View {
    constructor(public label) {}
    show() { document.querySelector("output").textContent = this.label + " " + count; }
  }
}
`,
  "src/actions.ts": `module Counter {
  new View("ready").show();
  export function add(step, view) { count += step; view.show(); }
}
`,
  "index.html": `<!doctype html>
<output></output>
<button onclick="Counter.count++; Counter.add(10, new Loud())">Add</button>
<script src="build/view.js"></script>
<script src="build/actions.js"></script>
<script>
  function Loud() { Counter.View.call(this, "clicked"); }
  Loud.prototype = Object.create(Counter.View.prototype);
  addEventListener("load", () => document.querySelector("button").click());
</script>
`,
};

test("after --to typescript7, npm install and npm run build, the page behaves the same in Chromium", async () => {
  await installCommand("chromium");
  const project = createEmptyProject(COUNTER);
  async function buildAndClick() {
    await getCommandOutput(project, "npm", "install");
    await getCommandOutput(project, "npm", "run", "build");
    const flags = [
      ...["headless", "disable-gpu", "disable-quic", "no-first-run", "disable-background-networking"],
      ...["disable-component-update", "disable-sync", "dump-dom"],
      `user-data-dir=${fs.mkdtempSync(`${project.root}-profile-`)}`,
      // Chromium does not start as root without this.
      ...(process.getuid?.() === 0 ? ["no-sandbox"] : []),
    ].map((flag) => `--${flag}`);
    const page = await getCommandOutput(project, "chromium", ...flags, pathToFileURL(project.path("index.html")).href);
    return /<output>(.*)<\/output>/.exec(page)?.[1];
  }
  expect(await buildAndClick()).toBe("clicked 11");

  fs.rmSync(project.path("build"), { recursive: true });
  const command = createProject().path("node_modules/.bin/ts-modules");
  await getCommandOutput(project, command, "migrate", "--to", "typescript7", "--write");
  expect(await buildAndClick()).toBe("clicked 11");
  expect(project.read("index.html")).toContain('<script src="build/bundle.js"></script>\n<script>');
  expect(await getCommandOutput(project, "tsc", "--version")).toMatch(/^Version 7/);
});

test("the options that are replaced are those that TypeScript 7 rejects", async () => {
  const project = createProject({ "a.ts": "export {};\n" });
  const declared = ts.optionDeclarations.filter(({ isCommandLineOnly }) => !isCommandLineOnly);
  const getOptionValues = ({ type }) =>
    type instanceof Map
      ? [...type.keys()]
      : { boolean: [false, true], string: ["."], number: [1], list: [[]], object: [{}] }[type];
  const rounds = Math.max(...declared.map((option) => getOptionValues(option).length));
  for (let round = 0; round < rounds; round++) {
    const compilerOptions = Object.fromEntries(declared.map((option) => [option.name, getOptionValues(option)[round]]));
    project.write({ "tsconfig.json": JSON.stringify({ compilerOptions, files: ["a.ts"] }, null, 1) });
    const lines = project.read("tsconfig.json").split("\n");
    const { output } = await project.run("node", ["node_modules/typescript7/bin/tsc", "-p", ".", "--pretty", "false"]);
    // The diagnostics for an unknown option, an unknown value, a removed option and a removed value.
    const rejected = [...output.matchAll(/tsconfig.json\((\d+),\d+\): error TS(?:502[35]|6046|5102|5108)/g)];
    const extractOptionName = (text) => /"(\w+)"/.exec(text)[1];
    const replaced = Object.keys(compilerOptions).filter((key) => isRejectedByTypeScript7(key, compilerOptions[key]));
    expect(replaced.sort(), output).toEqual(rejected.map(([, line]) => extractOptionName(lines[line - 1])).sort());
  }
});
