import type { ToolDeclaration } from "./declaration.ts";

/** Not in `TOOLS`, since a command that starts Node does not indicate how the sources are loaded. */
export const node: ToolDeclaration = { name: "Node", role: "host", packages: [], binaries: ["node"] };

/** The flags whose value is a module that is loaded before the entry point. */
export const PRELOAD_FLAGS: readonly string[] = ["-r", "--require", "--import", "--loader", "--experimental-loader"];

export const EVAL_FLAGS: readonly string[] = ["-e", "--eval", "-p", "--print", "-pe"];

const OTHER_VALUE_FLAGS = `-C --conditions --disable-warning --dns-result-order --env-file --env-file-if-exists
  --experimental-default-type --experimental-specifier-resolution --input-type --inspect-port --run --title
  --test-concurrency --test-coverage-exclude --test-coverage-include --test-global-setup --test-isolation
  --test-name-pattern --test-reporter --test-reporter-destination --test-shard --test-skip-pattern --test-timeout
  --unhandled-rejections --watch-kill-signal --watch-path`;

export const NODE_VALUE_FLAGS: readonly string[] = [...PRELOAD_FLAGS, ...EVAL_FLAGS, ...OTHER_VALUE_FLAGS.split(/\s+/)];

/** The flags that disable type stripping, and those for loading sources that Node 26 rejects or ignores. */
export const OBSOLETE_FLAGS: readonly string[] = [
  "--no-strip-types",
  "--no-experimental-strip-types",
  "--experimental-transform-types",
  "--no-experimental-transform-types",
  "--experimental-default-type",
  "--experimental-specifier-resolution",
  "--es-module-specifier-resolution",
];
