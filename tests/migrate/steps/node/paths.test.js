import { spawnSync } from "node:child_process";
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { expectNoChange, migrateProject, createTestProject } from "../../../support/migrate.js";
import { readFiles } from "../../../support/project.js";
import { runNode, NODE_TYPES, createCommonJsPackage, TO_NODE, migrateToNode } from "./support.js";

const TSC = createRequire(import.meta.url).resolve("typescript/lib/tsc.js");
const createOptions = (rootDir) => ({ compilerOptions: { ...NODE_TYPES, rootDir, outDir: "dist" } });

/**
 * Asserts that the source and the new build print the old build's output. Builds are written inside the project,
 * because paths depend on their location.
 */
async function expectSamePaths(files, rootDir, printed) {
  const root = createTestProject({ "console.d.ts": "", ".gitignore": "dist\n", ...files }, createOptions(rootDir));
  function runCompiler() {
    expect(spawnSync(process.execPath, [TSC], { cwd: root, encoding: "utf8" }).stdout).toBe("");
    return runNode(root, rootDir === "src" ? "dist/main.js" : "dist/src/main.js");
  }
  expect(runCompiler()).toBe(printed);
  expect((await migrateProject(root, TO_NODE)).declined).toEqual([]);
  expect([runNode(root, "src/main.ts"), runCompiler()]).toEqual([printed, printed]);
  await expectNoChange(root, TO_NODE);
  return readFiles(root);
}

test("a path relative to a file's own location resolves to the same target, however it is constructed", async () => {
  const result = await expectSamePaths(
    {
      "assets/logo.txt": "logo",
      "assets/app.js": "app",
      "src/worker.ts": "export {};\n",
      "src/main.ts": `import fs from "fs";
import path from "path";
const [name, root] = ["logo", path.resolve(__dirname, "../..")];
const here = __dirname;
const [WORKER, ASSETS] = ["worker.js", "../../assets"] as const;
const workers = [path.join(__dirname, "worker.js"), \`\${__dirname}/worker.js\`, __dirname + "/worker.js", path.join(here, WORKER)];
const logos = [path.join(__dirname, "..", "..", "assets", name + ".txt"), \`\${__dirname}/../../assets/\${name}.txt\`, root + "/assets/logo.txt", path.join(path.dirname(here), "../assets/logo.txt"), path.join(__dirname, ASSETS, "app.js")];
console.log(path.relative(root, path.join(__dirname, "../../.env")), path.basename(path.join(__dirname, "worker")));
console.log(workers.every(fs.existsSync), logos.map((file) => fs.readFileSync(file, "utf8")).join());
`,
    },
    ".",
    ".env worker\ntrue logo,logo,logo,logo,app",
  );
  expect(result["src/main.ts"]).toContain('import.meta.url.endsWith(".ts") ? "worker.ts" : "worker.js"');
  expect(result["src/main.ts"]).toContain('import.meta.url.endsWith(".ts") ? "../assets" : "../../assets"');
});

test("sources are found in a listing, and by a computed name", async () => {
  await expectSamePaths(
    {
      "public/page.js": "",
      "words/de.json": '{ "hi": "hallo" }',
      "src/commands/go.ts": 'export const name = "go";\n',
      "src/by-name.ts": `import path from "path";
export const load = (name: string) => import(path.join(__dirname, "commands", name));
const extension = path.extname(__filename);
export const again = (name: string) => require(\`./commands/\${name}\${extension}\`);
export const words = (name: string) => import(\`../words/\${name}.json\`);
export const read = (name: string) => require(\`\${__dirname}/commands/\${name}.js\`);
`,
      "src/main.ts": `import fs from "fs";
import path from "path";
import { again, load, read, words } from "./by-name";
const directory = path.join(__dirname, "commands");
for (const file of fs.readdirSync(directory).filter((each) => each.endsWith(".js"))) {
  const place = path.join(directory, file);
  console.log(require(place).name);
}
console.log(fs.readdirSync(path.join(__dirname, "../public")).filter((each) => each.endsWith(".js")).length);
void Promise.all([load("go"), words("de")]).then(([{ name }, { hi }]) => console.log(name, read("go").name, again("go").name, hi));
`,
    },
    "src",
    "go\n1\ngo go go hallo",
  );
});

test("an asset that the build copies is read from its source location, and an equivalent path is unchanged", async () => {
  const same = 'join(__dirname, "..", "templates", "a.txt"), join(__dirname, "..", "logs"), join(__dirname, "cache")';
  const result = await migrateToNode(
    {
      "templates/a.txt": "text",
      "src/main.ts": `import { readFileSync } from "fs";
import { join } from "path";
export const same = [${same}];
console.log(readFileSync(join(__dirname, "templates", "a.txt"), "utf8"));
`,
    },
    createOptions("src"),
  );
  expect(runNode(result.root, "src/main.ts")).toBe("text");
  expect(result["src/main.ts"]).toContain(same.replaceAll("__dirname", "import.meta.dirname"));
});

const LOADER = {
  "src/commands/go.ts": 'export const name = "go";\nexport const alias = "g";\n',
  "src/loader.ts": `import { readdirSync } from "fs";
import { join } from "path";
export class Loader {
  constructor(private options: { root: string }) {}
  loadAll() {
    const { root } = this.options;
    const directory = join(root, "commands");
    const files = readdirSync(directory).filter((file) => file.endsWith(".js"));
    return files.map((file) => require(join(directory, file)));
  }
}
export function listScripts(directory: string) {
  return readdirSync(directory).filter((file) => file.endsWith(".js"));
}
`,
};
const IMPORTS = 'import { join } from "path";\nimport { listScripts as list, Loader } from "./loader";\n';

test("a directory of sources is followed into a loader in another file", async () => {
  const main = `${IMPORTS}console.log(list(join(__dirname, "commands")).length, new Loader({ root: __dirname }).loadAll()[0].name);\n`;
  await expectSamePaths({ ...LOADER, "src/main.ts": main }, "src", "1 go");
});

test("a source directory is a blocker where a package receives it, or a loader also lists other directories", async () => {
  const { declined } = await migrateToNode(
    {
      ...LOADER,
      ...createCommonJsPackage(
        "autoload",
        "exports.load = () => {};",
        "export function load(options: { dir: string }): void;",
      ),
      "src/main.ts": `${IMPORTS}import { load } from "autoload";
const commands = join(__dirname, "commands");
console.log(commands, list(commands), list(process.cwd()));
load({ dir: commands });
`,
    },
    createOptions("src"),
  );
  expect(declined).toEqual([
    expect.stringMatching(/^src\/loader\.ts:13 this tests for \.js files/),
    expect.stringMatching(/^src\/main\.ts:6 the code that receives this directory/),
  ]);
});

test("a filter for .js is a blocker where a directory has both TypeScript and JavaScript", async () => {
  const main = `${IMPORTS}console.log(list(join(__dirname, "commands")));\n`;
  const files = { ...LOADER, "src/commands/legacy.js": "exports.name = 1;\n", "src/main.ts": main };
  const { declined } = await migrateToNode(files, createOptions("src"));
  expect(declined).toEqual([expect.stringMatching(/^src\/loader\.ts:13 this tests for \.js files/)]);
});

test("a computed specifier that leaves the output directory loads the same file from source", async () => {
  const main = `const load = (name: string) => require(name);
const importByName = (name: string) => import(name);
console.log(load("../../data/port.json"), load("./../../data/host").host, load("./local").value);
importByName("../../data/host.js").then((loaded) => console.log(loaded.host));
export {};
`;
  const files = {
    "data/port.json": "80",
    "data/host.js": 'exports.host = "remote";\n',
    "src/local.ts": "export const value = 1;\n",
    "src/main.ts": main,
  };
  await expectSamePaths(files, ".", "80 remote 1\nremote");
});

test("enumerating a computed module is a blocker if two candidates have the same exports in different orders", async () => {
  const main = "export const list = (name: string) => Object.keys(require(`./commands/${name}`));\n";
  const files = {
    "src/commands/first.ts": "export const run = 1;\nexport const help = 2;\n",
    "src/commands/second.ts": "export const help = 1;\nexport const run = 2;\n",
    "src/main.ts": main,
  };
  const { declined } = await migrateToNode(files, createOptions("src"));
  expect(declined).toEqual([expect.stringMatching(/^src\/main\.ts:1 code may iterate over the exports/)]);
});

test.each([
  ["vitest.config.ts", []],
  ["settings.ts", ["paths/escapingDirectory"]],
])("a source directory that %s passes to unknown code has the blockers %j", async (file, expectedIds) => {
  const files = {
    [file]: 'import { join } from "path";\nexport default { alias: { "@": join(__dirname, "src") } };\n',
    "src/main.ts": "export const size = 1;\n",
  };
  const { outcome } = await migrateToNode(files, createOptions("."));
  expect(outcome.declined.map(({ reason }) => reason.id)).toEqual(expectedIds);
});
