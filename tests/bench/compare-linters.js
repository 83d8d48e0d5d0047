// Shows that each start-up failure crashes Node, and which linters report it.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { benchmarkRoot, createInputProject } from "./inputs.js";
import { SETUPS, STARTUP_FAILURES } from "./startup-failures.js";

const enableRules = (names) => Object.fromEntries(names.split(/\s+/).map((name) => [name, "error"]));

const IMPORT_X_RULES = {
  ...enableRules("x/named x/default x/namespace x/export x/no-cycle x/no-import-module-exports"),
  "x/no-unresolved": ["error", { commonjs: true }],
  "x/extensions": ["error", "ignorePackages", { checkTypeImports: false }],
  "x/no-extraneous-dependencies": ["error", { devDependencies: ["**/*.test.*"] }],
};

/** Each peer has every rule on that bears on a failure, including those that ban a construct everywhere. */
const createConfigs = (isCompiled) => ({
  "ours.config.mjs": 'import tsModules from "eslint-plugin-ts-modules";\nexport default tsModules.configs.recommended;',
  "import-x.config.mjs": `import parser from "@typescript-eslint/parser";
    import { createTypeScriptImportResolver } from "eslint-import-resolver-typescript";
    import x from "eslint-plugin-import-x";
    export default [{
      files: ["**/*.{js,ts}"],
      languageOptions: { parser },
      plugins: { x },
      settings: {
        "import-x/resolver-next": [createTypeScriptImportResolver()],
        "import-x/extensions": [".ts", ".js"],
        "import-x/parsers": { "@typescript-eslint/parser": [".ts"] },
      },
      rules: ${JSON.stringify(IMPORT_X_RULES)},
    }];`,
  ".oxlintrc.json": JSON.stringify({
    plugins: ["import", "typescript", "unicorn", "node", "oxc"],
    rules: {
      ...enableRules(`import/named import/default import/namespace import/export import/no-cycle node/no-top-level-await
        unicorn/prefer-module typescript/consistent-type-imports typescript/parameter-properties oxc/no-const-enum`),
      "import/extensions": ["error", "ignorePackages"],
    },
  }),
  "biome.json": JSON.stringify({
    files: { includes: ["src/**"] },
    linter: {
      domains: { project: "all" },
      rules: {
        correctness: {
          ...enableRules("noUnresolvedImports noGlobalDirnameFilename useJsonImportAttributes"),
          useImportExtensions: { level: "error", options: { forceJsExtensions: isCompiled } },
        },
        suspicious: enableRules("noImportCycles"),
        style: enableRules("noEnum noParameterProperties useImportType useExportType"),
        nursery: enableRules("noUnresolvedDefaultImport"),
      },
    },
    overrides: [
      {
        includes: ["src/**"],
        linter: {
          rules: {
            correctness: {
              noUndeclaredDependencies: { level: "error", options: { devDependencies: ["**/*.test.*"] } },
            },
          },
        },
      },
    ],
  }),
});

function runNode(cwd, args) {
  return spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
}

function runInstalled(cwd, file, args) {
  return runNode(cwd, [path.join(benchmarkRoot, "node_modules", file), ...args]);
}

function readReport(cwd, file, args) {
  const { stdout, stderr } = runInstalled(cwd, file, args);
  if (!stdout) throw new Error(`${file} printed no report in ${cwd}: ${stderr}`);
  return JSON.parse(stdout);
}

const createEslintRunner = (config) => (cwd) =>
  readReport(cwd, "eslint/bin/eslint.js", ["--config", config, "--format", "json", "src"])
    .flatMap(({ messages }) => messages)
    .map(({ ruleId }) => ruleId);

/** Each returns the rule of every report. */
const LINTERS = {
  recommended: createEslintRunner("ours.config.mjs"),
  "import-x": createEslintRunner("import-x.config.mjs"),
  oxlint: (cwd) =>
    readReport(cwd, "oxlint/bin/oxlint", ["--format", "json", "src"]).diagnostics.map(({ code }) => code),
  Biome: (cwd) =>
    readReport(cwd, "@biomejs/biome/bin/biome", ["lint", "--reporter", "json"]).diagnostics.map((it) => it.category),
};

function createFailureProject(failure, isRepaired) {
  const { type, program, options } = SETUPS[failure.setup];
  const manifest = { name: "sample", type, scripts: { start: `node ${program}` }, ...failure.manifest };
  const compilerOptions = { module: "nodenext", rootDir: "src", outDir: "dist", types: ["node"], skipLibCheck: true };
  const tsconfig = { compilerOptions: { ...compilerOptions, ...options, ...failure.options }, include: ["src"] };
  const files = {
    ...createConfigs(program.startsWith("dist/")),
    ...failure.files,
    ".gitignore": "dist\nnode_modules\n",
    "package.json": JSON.stringify({ ...manifest, ...(isRepaired && failure.repairedManifest) }),
    ...(options && { "tsconfig.json": JSON.stringify(tsconfig) }),
  };
  if (isRepaired && failure.repair) {
    const [file, search, replacement] = failure.repair;
    files[file] = files[file].replace(search, replacement);
  }
  return createInputProject("startup", files);
}

/** Lints the project, then compiles and starts it. Throws unless exactly the unrepaired program crashes. */
function evaluateFailure(failure, isRepaired) {
  const root = createFailureProject(failure, isRepaired);
  const reports = Object.values(LINTERS).map((runLinter) => runLinter(root));
  const { program, options } = SETUPS[failure.setup];
  const compilation = options && runInstalled(root, "typescript/lib/tsc.js", []);
  if (compilation?.status) throw new Error(`The compiler rejects "${failure.name}": ${compilation.stdout}`);
  for (const name of isRepaired ? [] : (failure.uninstalled ?? []))
    fs.rmSync(path.join(root, "node_modules", name), { recursive: true });
  const { status, stderr } = runNode(root, [program]);
  const isExpected = isRepaired ? status === 0 : status !== 0 && failure.error.test(stderr);
  if (!isExpected) throw new Error(`Node exits with ${status} on "${failure.name}": ${stderr}`);
  return reports;
}

/** A linter finds a failure if one of its rules has more reports before the repair than after it. */
export function compareLinters() {
  const countRule = (rules, rule) => rules.filter((other) => other === rule).length;
  const rows = STARTUP_FAILURES.map((failure) => {
    const before = evaluateFailure(failure, false);
    const after = evaluateFailure(failure, true);
    const cells = before.map((rules, index) =>
      rules.some((rule) => countRule(rules, rule) > countRule(after[index], rule)) ? "yes" : "",
    );
    return [failure.name, ...cells];
  });
  const names = Object.keys(LINTERS);
  const totals = names.map((_, index) => rows.filter((row) => row[index + 1]).length);
  return { head: ["Failure", ...names], rows: [...rows, [`Found, of ${rows.length}`, ...totals]] };
}
