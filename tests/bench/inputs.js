// The benchmark's input projects, installed from the registry or generated, in a temporary directory.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { writeFiles } from "../support/project.js";

export const benchmarkRoot = path.join(fs.realpathSync(os.tmpdir()), "ts-modules-bench");
const checkout = fileURLToPath(new URL("../..", import.meta.url));

const PACKAGES = {
  eslint: "10.18.0",
  typescript: "6.0.3",
  "@typescript/native": "npm:typescript@7.1.2",
  "@typescript-eslint/parser": "8.80.0",
  "@typescript-eslint/eslint-plugin": "8.80.0",
  "@typescript-eslint/utils": "8.80.0",
  "eslint-plugin-import-x": "4.20.6",
  "eslint-import-resolver-typescript": "4.4.6",
  oxlint: "1.101.0",
  "@biomejs/biome": "2.6.13",
  "@types/node": "26.6.13",
  effect: "3.9.2",
  ntypescript: "1.201706190042.1",
  rxjs: "7.8.2",
  zod: "3.25.76",
};

/** Installs the packed plugin beside its peers and the inputs, so that it loads as it does for a user. */
export function installPackages() {
  const runNpm = (args, cwd) => execFileSync("npm", [...args, "--silent"], { cwd, encoding: "utf8" });
  fs.mkdirSync(benchmarkRoot, { recursive: true });
  // The `prepack` script builds `dist`.
  const tarball = runNpm(["pack", "--pack-destination", benchmarkRoot], checkout).trim().split("\n").at(-1);
  for (const stale of [
    "package-lock.json",
    "node_modules/.package-lock.json",
    "node_modules/eslint-plugin-ts-modules",
  ]) {
    fs.rmSync(path.join(benchmarkRoot, stale), { recursive: true, force: true });
  }
  const dependencies = { ...PACKAGES, "eslint-plugin-ts-modules": `file:${tarball}` };
  writeFiles(benchmarkRoot, { "package.json": JSON.stringify({ private: true, dependencies }) });
  runNpm(["install", "--ignore-scripts"], benchmarkRoot);
  fs.copyFileSync(new URL("lint-once.js", import.meta.url), path.join(benchmarkRoot, "lint-once.mjs"));
}

export function createInputProject(name, files, copiedPackage) {
  const root = path.join(benchmarkRoot, "projects", name);
  fs.rmSync(root, { recursive: true, force: true });
  if (copiedPackage) {
    // The command would check each of the package's own tsconfigs, whereas `tsc` checks one.
    const shouldCopyFile = (file) => !/tsconfig[\w.]*\.json$/.test(file);
    fs.cpSync(path.join(benchmarkRoot, "node_modules", copiedPackage, "src"), path.join(root, "src"), {
      recursive: true,
      filter: shouldCopyFile,
    });
  }
  writeFiles(root, { "package.json": "{}", ...files });
  // Without its own repository, the sibling projects would count as part of this one.
  execFileSync("git", ["init", "--quiet"], { cwd: root });
  return root;
}

const MODULES = { target: "es2022", module: "esnext", moduleResolution: "bundler", strict: true, skipLibCheck: true };

function createModuleProject(name, tsconfigFields) {
  const tsconfig = { compilerOptions: { ...MODULES, types: ["node"] }, include: ["src"], ...tsconfigFields };
  return createInputProject(name, { "tsconfig.json": JSON.stringify(tsconfig) }, name);
}

export const createEffectProject = () => createModuleProject("effect");
export const createZodProject = () => createModuleProject("zod", { exclude: ["**/tests", "**/benchmarks"] });
export const createRxjsProject = () => createModuleProject("rxjs", { exclude: ["src/internal/umd.ts"] });

/**
 * Copies the sources of the package `name` into a `nodenext` ES module project with an `outDir`, so that every rule
 * applies.
 */
export function createNodeProject(name) {
  const compilerOptions = { ...MODULES, module: "nodenext", moduleResolution: "nodenext", outDir: "dist" };
  const files = { "package.json": '{ "type": "module" }', "tsconfig.json": JSON.stringify({ compilerOptions }) };
  return createInputProject(`${name}-node`, files, name);
}

export function createNtypescriptProject() {
  const original = path.join(benchmarkRoot, "node_modules/ntypescript/src");
  const { files } = JSON.parse(fs.readFileSync(path.join(original, "tsconfig.json"), "utf8"));
  const compilerOptions = {
    ...{ target: "es5", lib: ["es5", "scripthost"], types: [], strict: false, preserveConstEnums: true },
    ...{ module: "none", moduleResolution: "classic", outFile: "out/bundle.js", ignoreDeprecations: "6.0" },
  };
  // The `files` list includes some files that the package does not ship.
  const shipped = files.filter(
    (file) => /^\.\/(compiler|services)\//.test(file) && fs.existsSync(path.join(original, file)),
  );
  const tsconfig = { compilerOptions, files: shipped.map((file) => path.posix.join("src", file)) };
  return createInputProject("ntypescript", { "tsconfig.json": JSON.stringify(tsconfig) }, "ntypescript");
}

const createArray = (count, line) => Array.from({ length: count }, (_, index) => line(index));
const createGeneratedProject = (name, files) =>
  createInputProject(name, { "tsconfig.json": JSON.stringify({ compilerOptions: MODULES }), ...files });

/**
 * Generates `count` modules, 50 per directory, each with an import, a reference to a script and a namespace to unwrap.
 */
export function generateFiles(count) {
  const getModulePath = (index) => `part${Math.floor(index / 50)}/file${index}`;
  const createModuleEntry = (index) => [
    `src/${getModulePath(index)}.ts`,
    `/// <reference path="../globals.ts" />
import { value as other } from "../${getModulePath((index * 7 + 1) % count)}";
namespace Private {
  export const twice = (n: number) => n * SCALE;
}
export const value = (): number => Private.twice(other.length);
`,
  ];
  return createGeneratedProject(`files-${count}`, {
    "src/globals.ts": "const SCALE = 2;\n",
    ...Object.fromEntries(createArray(count, createModuleEntry)),
  });
}

/**
 * Generates one cycle of `count` files. Each reads a value of the next at load time, and calls a function of the first.
 */
export function generateImportCycle(count) {
  const createModuleEntry = (index) => [
    `src/file${index}.ts`,
    `import { value as next } from "./file${(index + 1) % count}.js";
${index > 0 ? 'import { twice } from "./file0.js";' : "export function twice(n: number) { return n * 2; }"}
export const value: number = twice(next);
`,
  ];
  return createInputProject(`cycle-${count}`, {
    "package.json": '{ "type": "module" }',
    "tsconfig.json": JSON.stringify({ compilerOptions: { module: "nodenext" } }),
    "src/main.ts": 'import "./file0.js";\n',
    ...Object.fromEntries(createArray(count, createModuleEntry)),
  });
}

export function generateNamespaceMembers(count) {
  const members = createArray(
    count,
    (index) => `  export const member${index} = (): number => ${index > 0 ? `Big.member${index - 1}()` : 0};\n`,
  );
  const uses = createArray(count, (index) => `export const use${index} = Big.member${index}();\n`);
  return createGeneratedProject(`members-${count}`, {
    "src/main.ts": `namespace Big {\n${members.join("")}}\n${uses.join("")}`,
  });
}

const createExportedNamespace = (index) =>
  `export namespace Part${index} {\n  export const size = ${index};\n  export const twice = () => size * 2;\n}\n`;

export function generateNamespaces(count) {
  const uses = createArray(count, (index) => `export const use${index} = Part${index}.twice();\n`);
  return createGeneratedProject(`namespaces-${count}`, {
    "src/parts.ts": createArray(count, createExportedNamespace).join(""),
    "src/main.ts": `import { ${createArray(count, (index) => `Part${index}`).join(", ")} } from "./parts";\n${uses.join("")}`,
  });
}

/** After the namespace is unwrapped, the compiler narrows `mode` to "a" and rejects the comparison. */
export function generateRejectedRepairs(count) {
  const files = createArray(count, (index) => [
    `src/part${index}.ts`,
    `namespace Part {\n  export let mode: "a" | "b" = "b";\n  mode = "a";\n}\nexport const isSecond = Part.mode === "b";\n`,
  ]);
  return createGeneratedProject(`rejections-${count}`, Object.fromEntries(files));
}

/** Each enum is used as a value and as a type. Some are `const`, and some have their reverse mapping read. */
export function generateEnums(count) {
  const enums = createArray(
    count,
    (index) => `export ${index % 5 === 1 ? "const " : ""}enum Kind${index} {\n  First,\n  Second,\n}\n`,
  );
  const uses = createArray(count, (index) => {
    const name = index % 5 === 0 ? `export const name${index} = Kind${index}[kind${index}];\n` : "";
    return `export let kind${index} = Kind${index}.First;\nexport type Second${index} = Kind${index}.Second;\n${name}`;
  });
  return createGeneratedProject(`enums-${count}`, {
    "src/kinds.ts": enums.join(""),
    "src/main.ts": `import { ${createArray(count, (index) => `Kind${index}`).join(", ")} } from "./kinds";\n${uses.join("")}`,
  });
}

export function generateLateImports(count) {
  const pairs = createArray(
    count,
    (index) =>
      `// Number ${index}\nimport { value as value${index} } from "./other";\nexport const use${index} = value${index};\n`,
  );
  return createGeneratedProject(`imports-${count}`, {
    "src/other.ts": "export const value = 1;\n",
    "src/main.ts": `type First = 1;\n${pairs.join("")}`,
  });
}

/** Generates a namespace whose fix scans the repository, and `count` bundles of 3.5 MB that Git ignores. */
export function generateIgnoredBundles(count) {
  const bundle = createArray(80_000, (index) => `function part${index}() { return Shape.unit; }`).join("\n");
  return createGeneratedProject(`bundles-${count}`, {
    ".gitignore": "dist\n",
    "src/shape.ts": "export interface Shape {}\nexport namespace Shape {\n  export const unit = () => 1;\n}\n",
    "src/main.ts": 'import { Shape } from "./shape";\nShape.unit();\n',
    ...Object.fromEntries(createArray(count, (index) => [`dist/bundle${index}.js`, bundle])),
  });
}

const MODULES_PER_PACKAGE = 10;

/** Generates an npm workspace of `count` CommonJS packages. Each but the first depends on the first. */
export function generateWorkspace(count) {
  const compilerOptions = { target: "es2020", module: "node16", strict: true, declaration: true, types: [] };
  const files = {
    "package.json": JSON.stringify({
      private: true,
      workspaces: ["packages/*"],
      devDependencies: { typescript: "^6.0.3" },
    }),
    "tsconfig.base.json": JSON.stringify({ compilerOptions }),
    ".gitignore": "node_modules\n",
  };
  for (let index = 0; index < count; index++) {
    const directory = `packages/package${index}`;
    const dependencies = index > 0 ? { package0: "1.0.0" } : {};
    const manifest = {
      name: `package${index}`,
      version: "1.0.0",
      main: "dist/module0.js",
      scripts: { build: "tsc" },
      dependencies,
    };
    files[`${directory}/package.json`] = JSON.stringify(manifest);
    files[`${directory}/tsconfig.json`] = JSON.stringify({
      extends: "../../tsconfig.base.json",
      compilerOptions: { rootDir: "src", outDir: "dist" },
      include: ["src"],
    });
    for (let moduleIndex = 0; moduleIndex < MODULES_PER_PACKAGE; moduleIndex++) {
      const isLast = moduleIndex === MODULES_PER_PACKAGE - 1;
      const specifier = isLast ? index > 0 && "package0" : `./module${moduleIndex + 1}`;
      files[`${directory}/src/module${moduleIndex}.ts`] = [
        specifier ? `import { level as previousLevel } from "${specifier}";` : "const previousLevel = 0;",
        "export enum Level { Low, High }",
        "export const level: number = previousLevel + Level.High;\n",
      ].join("\n");
    }
  }
  const root = createInputProject(`workspace-${count}`, files);
  fs.mkdirSync(path.join(root, "node_modules"));
  fs.symlinkSync(path.join(root, "packages/package0"), path.join(root, "node_modules/package0"), "junction");
  return root;
}
