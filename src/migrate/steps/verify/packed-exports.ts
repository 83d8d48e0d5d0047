/* What `require` and `import` give a consumer of the packed package. */
import fs from "node:fs";
import path from "node:path";
import { isPublishable } from "../../../analysis/graph/published-modules.ts";
import type { PackageModel } from "../../../tools/package-model.ts";
import type { CommandRunner } from "./command-runner.ts";

/** Maps an expression such as `require("kit")`, and each of its members, to its `typeof`. */
export type PackedExports = ReadonlyMap<string, string>;

const LOAD_TIMEOUT_MS = 30_000;
const CONSUMER_DIRECTORY = ".ts-modules-consumer";

/**
 * Reads its input from a file, so that no name passes through a shell. It omits the members that only mark a module's
 * format.
 */
const CONSUMER_SCRIPT = `
const fs = require("node:fs");
const { loader, specifier } = require("./input.json");
(async () => (loader === "require" ? [require(specifier)] : [await import(specifier)]))().then(([value]) => {
  const omitted = ["__esModule", "module.exports"];
  const members = Object.keys(Object(value)).filter((key) => !omitted.includes(key));
  const types = [["", typeof value], ...members.map((key) => ["." + key, typeof value[key]])];
  fs.writeFileSync("output.json", JSON.stringify(types));
  process.exit(0);
});
`;

/** Returns the specifiers of the package's entry points. Loading a `bin` or a started file would run the program. */
export function getPublicSpecifiers(model: PackageModel): string[] {
  const { manifest } = model;
  if (!isPublishable(manifest)) return [];
  const started = model.scriptEntryPoints.filter(({ script }) => script.name.startsWith("start"));
  const programs = [...model.getEntryPaths("bin"), ...started.map((entry) => entry.path)];
  const isProgram = (file: string): boolean =>
    [file, file.replace(/\.js$/, ""), model.directory].some((each) => programs.includes(each));
  const subpaths = model.manifestEntryPoints
    .filter((entry) => entry.field === ("exports" in manifest ? "exports" : "main") && !isProgram(entry.path))
    .filter(({ keys, target }) => !keys.includes("types") && !/\*|\.json$/.test(target))
    .map(({ keys: [key] }) => (key?.startsWith(".") ? key : "."));
  return [...new Set(subpaths)].map((subpath) => path.posix.join(String(manifest.name), subpath));
}

async function listPackedFiles(runner: CommandRunner, directory: string): Promise<string[] | undefined> {
  const { status, stdout } = await runner.run(
    "npm pack --dry-run --json --ignore-scripts --workspaces=false",
    directory,
  );
  if (status !== "passed") return undefined;
  // A `prepare` script may print before the report does. The report is an array, or an object by package name.
  const report = JSON.parse(stdout.slice(stdout.search(/^[[{]\r?\n\s+[{"]/m))) as object;
  return (Object.values(report) as { files: { path: string }[] }[]).flatMap(({ files }) =>
    files.map((file) => file.path),
  );
}

/** Packs the built package in `directory`, and loads each of `specifiers`. What fails to load is left out. */
export async function readPackedExports(
  runner: CommandRunner,
  directory: string,
  packageName: string,
  specifiers: readonly string[],
): Promise<PackedExports> {
  const files = (await listPackedFiles(runner, directory)) ?? [];
  // From here, the package's dependencies resolve to those that are installed for it.
  const consumer = path.join(directory, CONSUMER_DIRECTORY);
  for (const file of files)
    fs.cpSync(path.join(directory, file), path.join(consumer, "node_modules", packageName, file));
  fs.mkdirSync(consumer, { recursive: true });
  fs.writeFileSync(path.join(consumer, "package.json"), "{}");
  fs.writeFileSync(path.join(consumer, "consumer.js"), CONSUMER_SCRIPT);
  const exports = new Map<string, string>();
  const outputFile = path.join(consumer, "output.json");
  for (const specifier of specifiers) {
    for (const loader of ["require", "import"]) {
      fs.rmSync(outputFile, { force: true });
      fs.writeFileSync(path.join(consumer, "input.json"), JSON.stringify({ loader, specifier }));
      await runner.run("node consumer.js", consumer, LOAD_TIMEOUT_MS);
      const types = JSON.parse(fs.existsSync(outputFile) ? fs.readFileSync(outputFile, "utf8") : "[]") as [
        string,
        string,
      ][];
      for (const [member, type] of types) exports.set(`${loader}("${specifier}")${member}`, type);
    }
  }
  fs.rmSync(consumer, { recursive: true });
  return exports;
}
