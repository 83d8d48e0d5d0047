import { execSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { NODE_TYPES, migrateToNode } from "../migrate/steps/node/support.js";

// tests/e2e/bundlers.test.js runs the migrated builds with the real tools.

const ESBUILD = "esbuild src/main.ts --bundle --platform=node";

async function migratePackage(manifest, files = {}, compilerOptions = {}) {
  const result = await migrateToNode(
    { "src/main.ts": "export const size = 1;\n", ...files, "package.json": JSON.stringify(manifest) },
    { compilerOptions: { ...NODE_TYPES, ...compilerOptions } },
  );
  return { ...result, manifest: JSON.parse(result["package.json"]) };
}

test("esbuild: the script writes a package.json before a CommonJS build, and a browser build is unchanged", async () => {
  const scripts = {
    build: `${ESBUILD} --outfile="my dist/main.js"`,
    page: "esbuild src/main.ts --bundle --outfile=public/page.js",
  };
  const { manifest, root } = await migratePackage({ scripts, files: ["my dist/*.js"] });
  const [scopeCommand, buildCommand] = manifest.scripts.build.split(" && ");
  expect([buildCommand, manifest.scripts.page]).toEqual([scripts.build, scripts.page]);
  execSync(scopeCommand, { cwd: root });
  expect(JSON.parse(readFileSync(`${root}/my dist/package.json`, "utf8"))).toEqual({ type: "commonjs" });
  expect(manifest.files).toEqual(["my dist/*.js", "my dist/package.json"]);
});

test("esbuild: a script that passes the output path to another writes the package.json", async () => {
  const { manifest } = await migratePackage({ scripts: { base: ESBUILD, build: "npm run base -- --outdir=dist" } });
  expect(manifest.scripts.base).toBe(ESBUILD);
  expect(manifest.scripts.build).toMatch(/^node -e .*'dist\/package\.json'.* && npm run base -- --outdir=dist$/);
});

test("tsup: options move from package.json to a config that pins the extensions", async () => {
  const fields = { main: "lib/main.js", module: "lib/main.mjs", scripts: { build: "tsup" } };
  const tsup = { entry: ["src/main.ts"], format: ["cjs", "esm"], outDir: "lib" };
  const result = await migratePackage({ ...fields, tsup });
  expect(result.manifest).toEqual({ ...fields, type: "module" });
  // eslint-disable-next-line ts-modules/literal-import-path -- Evaluates the generated config
  const { default: config } = await import(`data:text/javascript,${encodeURIComponent(result["tsup.config.mjs"])}`);
  expect(config).toMatchObject(tsup);
  expect(tsup.format.map((format) => config.outExtension({ format }).js)).toEqual([".js", ".mjs"]);
});

test("tsup: a CommonJS build that package.json configures gets flags, and keeps its onSuccess command", async () => {
  const tsup = { entry: ["src/main.ts"], outDir: "lib", onSuccess: "node lib/main.js" };
  const result = await migratePackage({ scripts: { dev: "tsup --watch" }, tsup });
  expect(result.manifest.scripts.dev).toMatch(
    /^tsup --watch --legacy-output --onSuccess "node -e .*'lib\/package\.json'.* && node lib\/main\.js"$/,
  );
  expect([result.manifest.tsup, result["tsup.config.mjs"]]).toEqual([tsup, undefined]);
});

test("Rollup: the package.json has no type if an ES module in the directory has the extension .js", async () => {
  const result = await migratePackage(
    { main: "dist/main.js", module: "dist/main.esm.js", scripts: { build: "rollup -c" } },
    {
      "rollup.config.mjs": `import pkg from "./package.json" with { type: "json" };
export default { input: "src/main.ts", output: [{ file: pkg.main, format: "cjs" }, { file: pkg.module, format: "es" }] };
`,
    },
  );
  expect(result["rollup.config.mjs"].match(/fileName: "package.json", source: "\{\}"/g)).toHaveLength(1);
});

test("ncc: a committed bundle keeps its name and format until the next build", async () => {
  const bundle = 'module.exports = require("path").sep;\n';
  const result = await migratePackage(
    { scripts: { build: "ncc build src/main.ts -o action" } },
    { "action/index.js": bundle },
  );
  expect(result["action/index.js"]).toBe(bundle);
  expect(JSON.parse(result["action/package.json"])).toEqual({ type: "commonjs" });
});

test("webpack: ts-loader gets an alias for the rewritten extensions", async () => {
  const config = 'module.exports = { module: { rules: ["ts-loader"] }, resolve: { extensions: [".ts"] } };\n';
  const result = await migratePackage({}, { "webpack.config.js": config });
  expect(result["webpack.config.cjs"]).toContain('extensionAlias: { ".js": [".ts", ".js"] }');
});

test.each([
  ["does not bundle", "esbuild src/*.ts --platform=node --outdir=dist", {}, /^package\.json:1 without `--bundle`/],
  ["writes to the package's root", `${ESBUILD} --outfile=main.js`, {}, /^package\.json:1 .* contains sources/],
  [
    "writes to the compiler's outDir",
    `tsc --outDir dist && ${ESBUILD} --outdir=dist`,
    {},
    /^package\.json:1 .* the compiler/,
  ],
  ["writes only declarations", "tsup src/main.ts --dts-only", {}, /^package\.json:1 .* extensions of the declarations/],
  ["has no adapter for its options", "vite build", {}, /^package\.json:1 builds of Vite/],
  [
    "imports its options",
    "tsdown",
    { "tsdown.config.mjs": 'import options from "shared";\nexport default options;\n' },
    /^tsdown\.config\.mjs:2 .* cannot be determined/,
  ],
  [
    "runs in a child process",
    "node build.js",
    { "build.js": `require("child_process").execSync("npx ${ESBUILD} --outdir=dist");\n` },
    /^build\.js:1 this starts esbuild from code/,
  ],
  [
    "would lose a required module",
    "esbuild src/lazy.ts --bundle --platform=node --outdir=dist",
    {
      "src/lazy.ts": 'export const load = () => require("./main");\n',
      "src/unbundled.ts": 'export const load = () => require("./main");\n',
    },
    /^src\/lazy\.ts:1 .* does not bundle what `require` loads/,
  ],
  [
    "would treat every source as the main module",
    "webpack",
    {
      "webpack.config.js": 'module.exports = { target: "node", entry: "./src/cli.ts" };\n',
      "src/cli.ts": 'import "./tool";\nif (require.main === module) console.log("cli");\n',
      "src/tool.ts": 'export {};\nif (require.main === module) console.log("tool");\n',
    },
    /^src\/tool\.ts:2 in the webpack bundle/,
  ],
])("a build that %s is a blocker", async (_, build, files, reason) => {
  const result = await migratePackage({ scripts: { build } }, files);
  expect(result).toMatchObject({ written: 0, declined: [expect.stringMatching(reason)] });
});

test.each([
  ["tsc --outDir dist && tsup src/main.ts --clean", []],
  ["tsc --outDir dist && tsup src/main.ts", ["node/sharedWithCompiler"]],
  ["tsup src/main.ts --clean && tsc --outDir dist", ["node/sharedWithCompiler"]],
])(
  "tsup: `%s` has the blockers %j, since only a later clean deletes the compiler's output",
  async (build, expectedIds) => {
    const { outcome } = await migratePackage({ scripts: { build } });
    expect(outcome.declined.map(({ reason }) => reason.id)).toEqual(expectedIds);
  },
);

test.each([
  ["mv tmp/*.js dist", 1],
  ["cp tmp/main.js dist/main.js", 1],
  ["cp tmp/main.js public", 0],
  ["cp -r tmp dist", 0],
])("`%s` after a CommonJS build is %i blockers", async (command, blockerCount) => {
  const { declined } = await migratePackage({
    main: "dist/main.js",
    scripts: { build: `${ESBUILD} --outfile=tmp/main.js && ${command}` },
  });
  expect(declined).toEqual(Array(blockerCount).fill(expect.stringContaining("load dist/main.js as an ES module")));
});

async function migrateTypescript2Call(call) {
  const config = `import typescript from "rollup-plugin-typescript2";
export default { input: "src/main.ts", output: { file: "dist/main.mjs", format: "es" }, plugins: [${call}] };
`;
  return migratePackage({ scripts: { build: "rollup -c" } }, { "rollup.config.mjs": config });
}

test.each(["typescript()", "typescript({ tsconfigOverride: { compilerOptions: { declaration: false } } })"])(
  "rollup-plugin-typescript2: %s gets a `module` that the plugin accepts",
  async (call) => {
    const result = await migrateTypescript2Call(call);
    expect(result["rollup.config.mjs"]).toMatch(
      /compilerOptions: \{[^}]*module: "esnext",\s*moduleResolution: "bundler"/,
    );
  },
);

test.each(["typescript(options)", "typescript({ tsconfigOverride })", "typescript({ ...options })"])(
  "rollup-plugin-typescript2: %s is a blocker",
  async (call) => {
    expect((await migrateTypescript2Call(call)).declined).toEqual([expect.stringContaining("options are computed")]);
  },
);
