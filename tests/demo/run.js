// Lints, fixes, migrates and runs a temporary copy of ./project with the real commands.
// `node tests/demo/run.js <new directory>` uses that directory and keeps the result.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { structuredPatch } from "diff";

const repository = fileURLToPath(new URL("../..", import.meta.url));
const COMMANDS = {
  eslint: path.join(repository, "node_modules/eslint/bin/eslint.js"),
  "ts-modules": path.join(repository, "src/cli/ts-modules.ts"),
};

const [outputDirectory] = process.argv.slice(2);
if (outputDirectory) fs.mkdirSync(outputDirectory);
const root = fs.realpathSync(outputDirectory ?? fs.mkdtempSync(path.join(os.tmpdir(), "ts-modules-demo-")));

function readSources() {
  const files = fs.readdirSync(path.join(root, "src"), { recursive: true }).filter((file) => file.endsWith(".ts"));
  return new Map(files.sort().map((file) => [`src/${file}`, fs.readFileSync(path.join(root, "src", file), "utf8")]));
}

function printChanges(before, after) {
  for (const [file, text] of after) {
    const { hunks } = structuredPatch(file, file, before.get(file) ?? "", text, "", "", { context: 2 });
    if (hunks.length > 0) console.log(`--- ${file}\n${hunks.map(({ lines }) => lines.join("\n")).join("\n ...\n")}\n`);
  }
}

/** Runs `commandLine`, and prints its changes and output. Throws unless it exits with `expectedStatus`. */
function runStep(title, commandLine, expectedStatus) {
  console.log(`# ${title}\n$ ${commandLine}\n`);
  const [command, ...args] = commandLine.split(" ");
  const before = readSources();
  const { status, stdout, stderr } = spawnSync(process.execPath, [COMMANDS[command] ?? [], args].flat(), {
    cwd: root,
    encoding: "utf8",
  });
  if (status !== expectedStatus) throw new Error(`${commandLine} exited with ${status}.\n${stdout}${stderr}`);
  printChanges(before, readSources());
  console.log(`${stdout.replaceAll(root + path.sep, "").trim()}\n`);
}

/** Makes the package name resolve to `src`, so that the demo needs no build and never runs an outdated one. */
function linkPlugin() {
  const packageDirectory = path.join(root, "node_modules/eslint-plugin-ts-modules");
  const entryUrl = new URL("../../src/index.ts", import.meta.url);
  fs.mkdirSync(packageDirectory, { recursive: true });
  fs.writeFileSync(path.join(packageDirectory, "package.json"), '{ "type": "module", "exports": "./index.js" }\n');
  fs.writeFileSync(path.join(packageDirectory, "index.js"), `export { default } from ${JSON.stringify(entryUrl)};\n`);
}

try {
  fs.cpSync(new URL("project", import.meta.url), root, { recursive: true });
  linkPlugin();

  runStep("1. The reports", "eslint src", 1);
  runStep("2. The fixes, and the reports that need other files changed", "eslint --fix src", 1);
  runStep(
    "3. The repairs across files",
    "ts-modules migrate --rule no-namespace-in-module --rule no-default-export --write",
    0,
  );
  runStep("4. All else that Node needs to run the sources", "ts-modules migrate --to node --write", 0);
  runStep("5. The program, with no build", "node src/main.ts", 0);
} finally {
  if (!outputDirectory) fs.rmSync(root, { recursive: true, force: true });
}
