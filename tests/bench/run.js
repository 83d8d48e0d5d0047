// Usage: npm run bench [-- lint ignored node failures growth concurrency migrate findings workspaces].
// TS_MODULES_BENCH_RUNS sets the number of runs per median.
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { writeFiles } from "../support/project.js";
import { compareLinters } from "./compare-linters.js";
import * as inputs from "./inputs.js";

const RUNS = Number(process.env.TS_MODULES_BENCH_RUNS ?? 5);
const getInstalledPath = (file) => path.join(inputs.benchmarkRoot, "node_modules", file);

const computeMedian = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const computeMedianBy = (runs, pick) => computeMedian(runs.map(pick));
const formatMegabytes = (kilobytes) => `${Math.round(kilobytes / 1024)} MB`;

/** Runs each of `measurements` `count` times, interleaved, so that changes in machine load affect all equally. */
function runInterleaved(measurements, count = RUNS) {
  const rounds = Array.from({ length: count }, () => measurements.map((measure) => measure()));
  return measurements.map((_, index) => rounds.map((round) => round[index]));
}

function printTable(title, head, rows) {
  console.log(`\n${title}\n\n| ${head.join(" | ")} |\n|${" --- |".repeat(head.length)}`);
  for (const row of rows) console.log(`| ${row.join(" | ")} |`);
}

function lintOnce(configName, cwd, pattern) {
  return JSON.parse(
    execFileSync(process.execPath, [path.join(inputs.benchmarkRoot, "lint-once.mjs"), configName, pattern], { cwd }),
  );
}

const computeOverheadRatio = ({ total, load, rules }) => total / (total - load - rules);

function measureLint() {
  const effect = inputs.createEffectProject();
  const workloads = [
    ["One file", effect, "src/Option.ts", RUNS * 2 + 1],
    ["effect", effect, "src/**/*.ts", RUNS],
    ["ntypescript", inputs.createNtypescriptProject(), "src/**/*.ts", RUNS],
  ];
  const rows = workloads.map(([name, root, pattern, count]) => {
    const [ours, peers, parser] = runInterleaved(
      ["ours", "peers", "parser"].map((configName) => () => lintOnce(configName, root, pattern)),
      count,
    );
    const formatMedianTime = (key) => `${computeMedianBy(ours, (run) => run[key]).toFixed(0)} ms`;
    const memory = computeMedianBy(ours, (run) => run.memory) / computeMedianBy(parser, (run) => run.memory);
    const costs = [ours, peers].map((runs) => computeMedianBy(runs, computeOverheadRatio).toFixed(3));
    return [name, ...costs, memory.toFixed(2), ...["load", "rules", "total"].map(formatMedianTime)];
  });
  const head = ["Work", "Ours", "Peers", "Memory over the parser's", "Our load", "Our rules", "Whole run"];
  printTable("A run's time, over that time without the plugin", head, rows);
}

function measureIgnoredFiles() {
  const roots = [0, 10].map(inputs.generateIgnoredBundles);
  const runs = runInterleaved(
    roots.map((root) => () => lintOnce("strict", root, "src/**/*.ts")),
    RUNS * 2 + 1,
  );
  const [without, beside] = runs.map((samples) => computeMedianBy(samples, (run) => run.cpu));
  console.log(`\nA strict lint beside ten ignored bundles takes ${(beside / without).toFixed(2)} times the CPU time.`);
}

function measureRunTimeRules() {
  const rxjs = inputs.createNodeProject("rxjs");
  const effect = inputs.createNodeProject("effect");
  const workloads = [
    ["One file of effect", effect, "src/Option.ts"],
    ["One file of rxjs", rxjs, "src/internal/Observable.ts"],
    ["rxjs", rxjs, "src/**/*.ts"],
    ["effect", effect, "src/**/*.ts"],
  ];
  const rows = workloads.map(([name, root, pattern]) => {
    const runs = runInterleaved(
      ["ours", "nodePeers", "parser"].map((configName) => () => lintOnce(configName, root, pattern)),
      pattern.includes("*") ? RUNS : RUNS * 2 + 1,
    );
    const [ours, peers, parser] = runs.map((samples) => computeMedianBy(samples, (run) => run.cpu));
    return [name, (ours / parser).toFixed(2), (peers / parser).toFixed(2), `${(parser / 1000).toFixed(1)} s`];
  });
  printTable("The CPU time of `recommended`, over the parser's alone", ["Work", "Ours", "import-x", "Parser"], rows);
}

function printStartupFailures() {
  const { head, rows } = compareLinters();
  printTable("Start-up failures that each linter reports", head, rows);
}

function measureInputScaling() {
  const workloads = [
    ["Files", inputs.generateFiles, 1000, "src/**/*.ts"],
    ["Members of one namespace", inputs.generateNamespaceMembers, 500, "src/main.ts"],
    ["Exported namespaces in one file", inputs.generateNamespaces, 300, "src/parts.ts"],
    ["Late imports in one file", inputs.generateLateImports, 500, "src/main.ts"],
    ["Files in one cycle", inputs.generateImportCycle, 500, "src/**/*.ts"],
  ];
  const rows = workloads.map(([name, create, count, pattern]) => {
    const roots = [create(count), create(count * 10)];
    const runs = runInterleaved(roots.map((root) => () => lintOnce("ours", root, pattern)));
    const [small, large] = runs.map((samples) => computeMedianBy(samples, (run) => run.rules));
    return [
      name,
      `${count}: ${small.toFixed(0)} ms`,
      `${count * 10}: ${large.toFixed(0)} ms`,
      (large / small).toFixed(1),
    ];
  });
  printTable(
    "The rules' time for ten times the input; linear growth is 10",
    ["Input", "Small", "Large", "Ratio"],
    rows,
  );
}

function checkConcurrency() {
  const root = inputs.generateFiles(1000);
  writeFiles(root, {
    "eslint.config.mjs": `import tsModules from "eslint-plugin-ts-modules";\nexport default tsModules.configs.all;\n`,
  });
  const [serialOutput, concurrentOutput] = ["off", "2"].map((threads) => {
    const args = [getInstalledPath("eslint/bin/eslint.js"), "src", "--format", "json", "--concurrency", threads];
    return spawnSync(process.execPath, args, { cwd: root, encoding: "utf8", maxBuffer: 2 ** 28 }).stdout;
  });
  const count = JSON.parse(serialOutput).flatMap(({ messages }) => messages).length;
  console.log(
    `\n--concurrency 2 gives ${serialOutput === concurrentOutput ? "the same" : "OTHER"} reports and fixes (${count} reports).`,
  );
  if (serialOutput !== concurrentOutput) process.exitCode = 1;
}

function measureCommand(cwd, args, isFailure) {
  const preload = fileURLToPath(new URL("peak-memory.cjs", import.meta.url));
  const log = path.join(inputs.benchmarkRoot, "memory.log");
  fs.writeFileSync(log, "");
  const start = performance.now();
  const { status, output } = spawnSync(process.execPath, ["--require", preload, ...args], {
    cwd,
    stdio: ["ignore", "ignore", "pipe"],
    env: { ...process.env, TS_MODULES_MEMORY_LOG: log },
  });
  if (isFailure(status)) throw new Error(`${args.join(" ")} exits with ${status} in ${cwd}: ${output[2]}`);
  const time = performance.now() - start;
  return {
    time,
    memory: fs
      .readFileSync(log, "utf8")
      .split("\n")
      .reduce((sum, peak) => sum + Number(peak), 0),
  };
}

const TO_NODE = ["--to", "node"];
const TO_TYPESCRIPT_7 = ["--to", "typescript7"];

/** Runs the child process's module directly, because the launcher would hide the child's memory use. */
const measureMigration = (root, flags = []) =>
  measureCommand(
    root,
    [getInstalledPath("eslint-plugin-ts-modules/dist/cli/migrate-process.js"), "migrate", ...flags],
    (status) => status !== 0,
  );

function compareMigrationWithTsc() {
  const zod = inputs.createZodProject();
  const rxjs = inputs.createRxjsProject();
  const ntypescript = inputs.createNtypescriptProject();
  const workloads = [
    ["zod", zod],
    ["ntypescript", ntypescript],
    ["zod --to node", zod, TO_NODE],
    ["rxjs --to node", rxjs, TO_NODE],
    ["ntypescript --to node", ntypescript, TO_NODE],
    ["zod --to typescript7", zod, TO_TYPESCRIPT_7],
    ["rxjs --to typescript7", rxjs, TO_TYPESCRIPT_7],
    ["ntypescript --to typescript7", ntypescript, TO_TYPESCRIPT_7],
  ];
  const rows = workloads.map(([name, root, flags]) => {
    const runs = runInterleaved([
      () => measureMigration(root, flags),
      // These projects have errors under the current compiler, which exits with 1 or 2.
      () => measureCommand(root, [getInstalledPath("typescript/lib/tsc.js"), "--noEmit"], (status) => status === null),
    ]);
    const [times, memories] = ["time", "memory"].map((key) =>
      runs.map((samples) => computeMedianBy(samples, (run) => run[key])),
    );
    const formatRatio = ([ours, tsc], format) => `${(ours / tsc).toFixed(2)} (${format(ours)} over ${format(tsc)})`;
    return [
      name,
      formatRatio(times, (time) => `${(time / 1000).toFixed(1)} s`),
      formatRatio(memories, formatMegabytes),
    ];
  });
  printTable("ts-modules migrate over tsc --noEmit", ["Project", "Time", "Peak memory"], rows);
}

function measureFindingScaling() {
  const workloads = [
    ["Exported namespaces in one file", inputs.generateNamespaces, 50],
    ["Repairs that the compiler rejects", inputs.generateRejectedRepairs, 10],
    ["Enums in one file, --to node", inputs.generateEnums, 200, TO_NODE],
  ];
  const rows = workloads.map(([name, create, count, flags]) => {
    const runs = runInterleaved([create(count), create(count * 10)].map((root) => () => measureMigration(root, flags)));
    const [small, large] = runs.map((samples) => computeMedianBy(samples, (run) => run.time) / 1000);
    return [
      name,
      `${count}: ${small.toFixed(1)} s`,
      `${count * 10}: ${large.toFixed(1)} s`,
      (large / small).toFixed(1),
    ];
  });
  printTable(
    "ts-modules migrate for ten times the findings, with start-up",
    ["Input", "Small", "Large", "Ratio"],
    rows,
  );
}

function measureWorkspaceScaling() {
  const roots = [5, 50].map(inputs.generateWorkspace);
  const rows = [TO_NODE, TO_TYPESCRIPT_7].map((flags) => {
    const runs = runInterleaved(roots.map((root) => () => measureMigration(root, flags)));
    const formatMedians = (key, format) => {
      const [small, large] = runs.map((samples) => computeMedianBy(samples, (run) => run[key]));
      return `${(large / small).toFixed(1)} (${format(large)} over ${format(small)})`;
    };
    return [
      flags.join(" "),
      formatMedians("time", (time) => `${(time / 1000).toFixed(1)} s`),
      formatMedians("memory", formatMegabytes),
    ];
  });
  printTable("A workspace of 50 packages over one of 5", ["Target", "Time", "Peak memory"], rows);
}

const PARTS = {
  lint: measureLint,
  ignored: measureIgnoredFiles,
  node: measureRunTimeRules,
  failures: printStartupFailures,
  growth: measureInputScaling,
  concurrency: checkConcurrency,
  migrate: compareMigrationWithTsc,
  findings: measureFindingScaling,
  workspaces: measureWorkspaceScaling,
};
const selectedParts = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = selectedParts.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}". Choose from ${Object.keys(PARTS).join(", ")}.`);

inputs.installPackages();
console.log(
  `Node ${process.version}, ${os.availableParallelism()} cores of ${os.cpus()[0].model}. Medians of ${RUNS} runs.`,
);
for (const name of selectedParts) PARTS[name]();
