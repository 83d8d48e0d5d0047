import type { ToolDeclaration } from "./declaration.ts";

const VALUE_FLAGS = `-C --compiler -D --ignore-diagnostics --ignoreDiagnostics -I --ignore -O --compiler-options
  --compilerOptions -P --project --cwd --dir --scope-dir --scopeDir --transpiler --experimental-specifier-resolution
  --experimentalSpecifierResolution`;

const BOOLEAN_FLAGS = `-H --compiler-host --compilerHost -s --script-mode --scriptMode -T --transpile-only --swc
  --transpileOnly --cwd-mode --cwdMode --emit --esm --files --log-error --logError --prefer-ts-exts --preferTsExts
  --pretty --scope --skip-ignore --skipIgnore --skip-project --skipProject --type-check --typeCheck
  --noExperimentalReplAwait --no-experimental-repl-await`;

export const tsNode: ToolDeclaration = {
  name: "ts-node",
  role: "loader",
  usesCompiler: true,
  packages: ["ts-node"],
  binaries: ["ts-node", "ts-node-cwd", "ts-node-esm", "ts-node-script", "ts-node-transpile-only", "ts-script"],
  hookModules: /^ts-node\/(register|esm)\b/,
  loader: {
    environmentVariables: /^TS_NODE_/,
    tsconfigKey: "ts-node",
    // Jest, webpack, Gulp, Karma and Knex are among the tools that look for ts-node. Those listed have their own loader.
    implicitlyLoadedFiles:
      /^(?!(eslint|playwright|prettier|rolldown|rollup|tsdown|tsup|vite|vitest)\.)(.*\.conf(ig)?(\.\w+)?|(grunt|gulp|knex)file|ormconfig|\.\w+rc)\.[cm]?ts$/i,
    command: {
      replacement: "node",
      valueFlags: VALUE_FLAGS.split(/\s+/),
      booleanFlags: BOOLEAN_FLAGS.split(/\s+/),
      directoryFlags: ["--cwd", "--dir"],
    },
  },
};

const WATCH_VALUE_FLAGS =
  "--cache-directory --compile-timeout --debounce --deps-level --ignore-watch --interval --watch";

const WATCH_BOOLEAN_FLAGS = `--all-deps --clear --cls --debug --dedupe --deps --no-deps --error-recompile --exec-check
  --exit-child --fork --no-fork --notify --no-notify --poll --prefer-ts --quiet --respawn --rs --tree-kill`;

export const tsNodeDev: ToolDeclaration = {
  name: "ts-node-dev",
  role: "loader",
  usesCompiler: true,
  packages: ["ts-node-dev"],
  binaries: ["ts-node-dev", "tsnd"],
  loader: {
    environmentVariables: /^TS_NODE_/,
    command: {
      replacement: "node",
      valueFlags: `${VALUE_FLAGS} ${WATCH_VALUE_FLAGS}`.split(/\s+/),
      booleanFlags: `${BOOLEAN_FLAGS} ${WATCH_BOOLEAN_FLAGS}`.split(/\s+/),
      watchPathFlags: ["--watch"],
      alwaysWatches: true,
    },
  },
};
