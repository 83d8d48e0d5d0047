/** No `include` of a tsconfig matches a name with a leading dot. */
export const HOOKS_SPECIFIER = "./.nyc-hooks.mjs";

export const HOOKS_SOURCE = String.raw`/* istanbul ignore file */
// nyc instruments only CommonJS. It preloads these hooks, which pass it the
// TypeScript modules that Node loads. Type stripping keeps every position.
import Module, { registerHooks, stripTypeScriptTypes } from "node:module";
import process from "node:process";
import { fileURLToPath } from "node:url";
import NYC from "nyc";

const config = JSON.parse(process.env.NYC_CONFIG ?? "{}");
const nyc = new NYC({ ...config, instrumenter: undefined, esModules: true });

// Without a handler, nyc reads a required file itself and bypasses the hooks.
for (const extension of [".ts", ".cts", ".mts"]) {
  Module._extensions[extension] ??= Module._extensions[".js"];
}

// nyc's parser may not support import attributes, so the resolve hook sets them.
const JSON_ATTRIBUTE = /(?<=\.json["']) with \{ type: ["']json["'] \}(?=;?$)/gm;

// Omits the ExperimentalWarning, which would be in the stderr of every process.
function stripTypes(source) {
  const { emitWarning } = process;
  process.emitWarning = () => undefined;
  try {
    return stripTypeScriptTypes(source);
  } finally {
    process.emitWarning = emitWarning;
  }
}

// In compiled CommonJS, each import, export and enum member was a statement.
// They still count, so that the thresholds keep their meaning.
const MODULE_SYNTAX = /^(import|export (\*|\{|(default |async )*(function|class)))(?![\w(.])/gm;
const ENUM_OBJECT = /^(export )?const \w+ = \{\r?\n(([ \t].*)?\r?\n)*\} as const/gm;
const ENUM_MEMBER = /^[ \t]+[\w"'[].*:/gm;

function countDeclarations(file, source, code) {
  const coverage = globalThis.__coverage__?.[file];
  if (!coverage) return;
  const offsets = [...code.matchAll(MODULE_SYNTAX)].map(({ index }) => index);
  for (const object of source.matchAll(ENUM_OBJECT)) {
    for (const { index } of object[0].matchAll(ENUM_MEMBER)) offsets.push(object.index + index);
  }
  let id = Object.keys(coverage.s).length;
  for (const offset of offsets) {
    const position = { line: source.slice(0, offset).split("\n").length, column: 0 };
    coverage.statementMap[id] = { start: position, end: position };
    coverage.s[id++] = 1;
  }
}

const modules = new Map();
process.on("exit", () => {
  for (const [file, { source, code }] of modules) countDeclarations(file, source, code);
});

registerHooks({
  resolve(specifier, context, nextResolve) {
    const result = nextResolve(specifier, context);
    if (!result.url.endsWith(".json")) return result;
    return { ...result, importAttributes: { type: "json" } };
  },
  load(url, context, nextLoad) {
    const result = nextLoad(url, context);
    if (!result.format?.endsWith("typescript")) return result;
    const file = fileURLToPath(url);
    const source = String(result.source);
    const code = stripTypes(source);
    modules.set(file, { source, code });
    const instrumented = nyc._maybeInstrumentSource(code.replace(JSON_ATTRIBUTE, ""), file);
    return { ...result, source: instrumented ?? code };
  },
});
`;
