// Compiles `src` to `dist` with TypeScript 7, then replaces the entries of the plugin and the command with bundles: loading
// hundreds of modules costs a small run more than its work does. Also writes each preset as a config for oxlint.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { build } from "esbuild";

fs.rmSync("dist", { recursive: true, force: true });
// Two installed packages have a `tsc` binary, so the path names the one to use.
execFileSync(process.execPath, ["node_modules/@typescript/native/bin/tsc"], { stdio: "inherit" });
// The pre-commit framework may start the build in an old Node, which cannot load the rules.
const { ensureSupportedNode } = await import("./dist/cli/node-version.js");
ensureSupportedNode();
fs.copyFileSync("src/compiler/typescript.cjs", "dist/compiler/typescript.cjs");

const BUNDLE_OPTIONS = { bundle: true, packages: "external", platform: "node", format: "esm", logLevel: "warning" };
await build({ ...BUNDLE_OPTIONS, entryPoints: ["src/index.ts"], outfile: "dist/index.js" });

// esbuild would copy the compiler's exports for each module that imports them from CommonJS.
const compilerModulePlugin = {
  name: "compiler-module",
  setup({ onLoad }) {
    onLoad({ filter: /typescript\.cjs$/ }, () => ({
      contents: 'import { getCompiler } from "./compiler.ts"; export default getCompiler();',
      loader: "ts",
    }));
  },
};
for (const bundled of fs.globSync(["dist/migrate", "dist/cli/migrate-*"])) fs.rmSync(bundled, { recursive: true });
await build({
  ...BUNDLE_OPTIONS,
  entryPoints: ["src/cli/migrate-process.ts"],
  outdir: "dist/cli",
  // The process selects the compiler before it imports the command's modules, so these need a file of their own.
  splitting: true,
  chunkNames: "../migrate/[name]-[hash]",
  plugins: [compilerModulePlugin],
});

const { PRESET_NAMES } = await import("./src/plugin/preset-options.ts");
const { createOxlintPreset } = await import("./src/plugin/presets.ts");
const { rules } = await import("./src/rule-list.ts");
fs.mkdirSync("dist/oxlint");
for (const preset of PRESET_NAMES) {
  const config = createOxlintPreset(preset, rules, "../index.js");
  fs.writeFileSync(`dist/oxlint/${preset}.json`, `${JSON.stringify(config, null, 2)}\n`);
}
