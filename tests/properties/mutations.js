// Mutation test: disables one safety check of the fixer at a time, and prints how many programs run before the property
// fails.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build, transform } from "esbuild";
import * as fc from "fast-check";
import { removeProject, createTemporaryDirectory } from "../support/project.js";
import { createProgramArbitrary } from "./generator/programs.js";
import { evaluateChange, getRunSettings } from "./property.js";

const createEarlyReturn = (name, value) => [new RegExp(`function ${name}\\(.*\\) \\{`), `$& return ${value};`];

const MUTATIONS = {
  capture: createEarlyReturn("isCaptured", false),
  "global clash": [/(?<=shadowsGlobal = ).*/, "false;"],
  "early read": createEarlyReturn("findEarlyMemberRead", undefined),
  "CommonJS effect order": createEarlyReturn("isObservableByImports", false),
  narrowing: createEarlyReturn("findNarrowingBlocker", undefined),
  "definite assignment": createEarlyReturn("addDefiniteAssertions", "[]"),
  this: createEarlyReturn("findThisBlocker", undefined),
  "semicolon guard": createEarlyReturn("canContinueStatement", false),
  "comments in replaced text": createEarlyReturn("getCommentTexts", "[]"),
};

const repositoryRoot = fileURLToPath(new URL("../..", import.meta.url));

async function buildMutatedFixer(copy, [pattern, replacement]) {
  let isApplied = false;
  async function mutateFile({ path: file }) {
    const { code } = await transform(fs.readFileSync(file, "utf8"), { loader: "ts" });
    isApplied ||= pattern.test(code);
    return { contents: code.replace(pattern, replacement) };
  }
  const outfile = path.join(copy, "fix.js");
  fs.copyFileSync(path.join(repositoryRoot, "package.json"), path.join(copy, "package.json"));
  fs.symlinkSync(path.join(repositoryRoot, "node_modules"), path.join(copy, "node_modules"), "junction");
  await build({
    ...{ outfile, bundle: true, packages: "external", platform: "node", format: "esm" },
    entryPoints: [path.join(repositoryRoot, "tests/properties/oracle/fix.js")],
    plugins: [{ name: "mutate", setup: ({ onLoad }) => onLoad({ filter: /\.ts$/ }, mutateFile) }],
  });
  if (!isApplied) throw new Error(`The source no longer matches ${pattern}`);
  // eslint-disable-next-line ts-modules/literal-import-path -- The copy is made at run time.
  return (await import(pathToFileURL(outfile))).fixProgram;
}

const { numRuns, seed } = getRunSettings(3000);
for (const [name, mutation] of Object.entries(MUTATIONS)) {
  const copy = createTemporaryDirectory();
  const root = createTemporaryDirectory();
  const fixProgram = await buildMutatedFixer(copy, mutation);
  let fault;
  const property = fc.asyncProperty(createProgramArbitrary(), async (program) => {
    [fault] = (await evaluateChange(program, () => fixProgram(root, program))).faults;
    return fault === undefined;
  });
  const result = await fc.check(property, { numRuns, seed, endOnFailure: true });
  console.log(
    `${name}: ${result.failed ? `program ${result.numRuns}, ${fault ?? result.errorInstance}` : "not detected"}`,
  );
  if (!result.failed) process.exitCode = 1;
  for (const directory of [copy, root]) removeProject(directory);
}
