import { beforeAll, expect, test } from "vitest";
import { installPackages } from "./support/install.js";
import { BUNDLERS } from "./support/versions.js";

const compilerOptions = {
  strict: true,
  target: "es2019",
  module: "commonjs",
  esModuleInterop: true,
  types: ["node"],
  skipLibCheck: true,
  rootDir: "src",
  outDir: "built",
};

const PROGRAM = {
  "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
  ".gitignore": "dist\nbuilt\nnode_modules\n",
  "src/status.ts": "export enum Status { Open }\n",
  "src/old.d.ts": "export function separator(): string;\n",
  "src/old.js": 'exports.separator = () => require("path").posix.sep;\n',
  "src/main.ts": `import { existsSync } from "fs";
import { join } from "path";
import { separator } from "./old";
import { Status } from "./status";
if (require.main === module) console.log(Status[0], separator(), existsSync(join(__dirname, "..", "package.json")));
`,
};

const ESBUILD = "esbuild src/main.ts --bundle --platform=node";

const WEBPACK = `module.exports = {
  mode: "production",
  target: "node",
  entry: "./src/main.ts",
  module: { rules: [{ test: /\\.ts$/, use: "ts-loader" }] },
  resolve: { extensions: [".ts", ".js"] },
};
`;

const BUILDS = {
  esbuild: { build: `${ESBUILD} --outfile=dist/main.js` },
  "esbuild with a shebang": { build: `${ESBUILD} --outdir=dist --banner:js="#!/usr/bin/env node"` },
  "esbuild to .cjs": { build: `${ESBUILD} --outfile=dist/main.cjs`, start: "node dist/main.cjs" },
  "esbuild's API": {
    build: "node build.js",
    "build.js": `require("esbuild").buildSync({ entryPoints: ["src/main.ts"], bundle: true, platform: "node", outdir: "dist", banner: { js: "// Sample" } });\n`,
  },
  "esbuild with shared options": {
    build: "node build.js",
    "build.js": `const shared = { bundle: true, platform: "node" };
const outfile = require("path").join(__dirname, "dist/main.js");
require("esbuild").buildSync({ ...shared, entryPoints: ["src/main.ts"], outfile });
`,
  },
  tsup: { build: "tsup src/main.ts", start: "node dist/main" },
  "tsup with a config": {
    build: "tsup",
    start: "node bin/start.js",
    "bin/start.js": 'require("child_process").fork(require.resolve("../dist/main.js"));\n',
    "tsup.config.ts": 'export default { entry: ["src/main.ts"], format: ["cjs"] };\n',
  },
  "tsup with --clean and --onSuccess": { build: 'tsup src/main.ts --clean --onSuccess "echo built"' },
  "tsup in two formats": { build: "tsup src/main.ts --format cjs,esm --clean" },
  tsdown: { build: "tsdown src/main.ts --format cjs --no-dts", start: "node dist/main.cjs" },
  "tsdown without fixed extensions": {
    build: "tsdown",
    "tsdown.config.mjs": 'export default { entry: "src/main.ts", format: "cjs", fixedExtension: false, dts: false };\n',
  },
  ncc: {
    build: "tsc && ncc build built/main.js",
    start: "node dist/index.js",
    "tsconfig.json": JSON.stringify({ compilerOptions: { ...compilerOptions, allowJs: true }, include: ["src"] }),
  },
  webpack: { build: "webpack", "webpack.config.js": WEBPACK },
  "webpack as a CommonJS library": {
    build: "webpack",
    "webpack.config.js": WEBPACK.replace(
      "resolve:",
      'output: { clean: true, library: { type: "commonjs2" } },\n  resolve:',
    ),
    "src/main.ts": PROGRAM["src/main.ts"].replace("if (require.main === module) ", ""),
  },
  "webpack with a base": {
    build: "webpack",
    "webpack.base.js": WEBPACK,
    "webpack.config.js": 'module.exports = { ...require("./webpack.base"), output: { filename: "main.js" } };\n',
  },
  Rollup: {
    build: "tsc --module esnext --moduleResolution bundler && rollup -c",
    "src/main.ts": PROGRAM["src/main.ts"].replace('import { separator } from "./old";', 'const separator = () => "/";'),
    "rollup.config.mjs":
      'export default { input: "built/main.js", output: { file: "dist/main.js", format: "cjs" } };\n',
  },
};

let create;
beforeAll(async () => {
  create = await installPackages("bundlers", BUNDLERS);
});

test.each(Object.entries(BUILDS))(
  "a program runs from source, and from its bundle by %s",
  async (_, { build, start = "node dist/main.js", ...files }) => {
    const manifest = { private: true, scripts: { build, start } };
    const project = create({ ...PROGRAM, ...files, "package.json": JSON.stringify(manifest) });
    const printed = { status: 0, stdout: "Open / true\n" };
    async function expectBundle() {
      expect(await project.run("npm", ["run", "build"])).toMatchObject({ status: 0 });
      expect(await project.run("npm", ["start", "--silent"])).toMatchObject(printed);
    }
    await expectBundle();
    await project.run("rm", ["-r", "dist"]);

    const migration = await project.run("ts-modules", ["migrate", "--to", "node", "--write"]);
    expect(migration.status, migration.output).toBe(0);
    expect(await project.run("node", ["src/main.ts"])).toMatchObject(printed);
    await expectBundle();
    expect(await project.run("ts-modules", ["migrate", "--to", "node", "--check"])).toMatchObject({ status: 0 });
  },
);
