import path from "node:path";
import { quoteShellPath } from "../../../../project/commands/quote.ts";
import { getCompiler } from "../../../../compiler/compiler.ts";
import {
  resolvePath,
  getDirectory,
  isDeclarationFile,
  removeExtension,
  withSlashes,
} from "../../../../file-system/paths.ts";
import ts from "../../../../compiler/typescript.cjs";
import { stringifyInline, type Json } from "../../../../project/json-document.ts";
import type { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import type { Decisions } from "../decide/decide.ts";
import { wasOriginallyStrict } from "../decide/strict-mode.ts";
import { isPublic, type ScriptProgram } from "../read/model.ts";
import {
  type Bundle,
  hasEs5Target,
  resolveOutFile,
  hasDeclarationOutput,
  shouldStayOnTypeScript4,
} from "../survey/survey.ts";
import type { WrittenModules } from "../write/write.ts";
import { REWRITE_BINDINGS } from "./binding-templates.ts";
import { listBundleMembers, type ModuleMembers } from "./bundle-members.ts";
import * as parts from "./config-templates.ts";
import { FLAGS_VARIABLE } from "./flag-overrides.ts";
import { KEEP_KEY_ORDER, RECORD_KEY_ORDER } from "./key-order-plugin.ts";
import * as memberPlugins from "./member-plugins.ts";
import { KEEP_STRICT_WRITES } from "./strict-plugin.ts";
import { getIntermediateDirectory } from "./tsconfig.ts";

export interface ScriptConversion {
  readonly after: Snapshot;
  readonly program: ScriptProgram;
  readonly decisions: Decisions;
  readonly modules: WrittenModules;
}

/** Returns the output files of the project references that have `prepend`. */
export function getPrependedBundles({ after }: ScriptConversion, { project }: Bundle): string[] {
  return (project.config.projectReferences ?? []).flatMap((reference) => {
    const tsconfig = ts.resolveProjectReferencePath(reference);
    const isPrepended = (reference as { prepend?: boolean }).prepend;
    return (isPrepended && resolveOutFile(after.readConfig(tsconfig, { isTolerant: true }).options, tsconfig)) || [];
  });
}

/** Listed in the order in which they transform a module. */
const MEMBER_PLUGINS = [
  { section: "keyAnchors", name: "recordKeyOrder", code: RECORD_KEY_ORDER },
  { section: "strictWrites", name: "keepStrictWrites", code: KEEP_STRICT_WRITES },
  { section: "names", name: "keepFunctionNames", code: memberPlugins.KEEP_NAMES },
  { section: "variables", name: "keepVariables", code: memberPlugins.KEEP_VARIABLES },
  { section: "functions", name: "keepFunctions", code: memberPlugins.KEEP_FUNCTIONS },
  { section: "keys", name: "keepKeyOrder", code: KEEP_KEY_ORDER },
  { section: "globals", name: "keepGlobals", code: memberPlugins.KEEP_GLOBALS },
];

function printMemberTables(tables: readonly ReadonlyMap<string, ModuleMembers>[]): string {
  const printRow = ([key, members]: [string, ModuleMembers]): string =>
    `      ${JSON.stringify(key)}: ${stringifyInline(members)},`;
  return [
    "",
    "/** For each bundle, its modules by path from the entry. Remove a member once no other script depends on it. */",
    "function getMemberTables() {",
    "  return [",
    ...tables.flatMap((table) => ["    {", ...table.entries().map(printRow), "    },"]),
    "  ];",
    "}",
  ].join("\n");
}

const LICENSE_COMMENT = /\/\*!|licen[cs]e|copyright/i;

/** Returns the config values for `bundle`. Paths are relative to its package, where npm runs the build. */
function getBundleSettings(result: ScriptConversion, bundle: Bundle, manifest: PackageEditor, configFile: string) {
  const { after, program, decisions, modules } = result;
  const { tsconfig } = bundle.project;
  const config = after.readConfig(tsconfig, { isTolerant: true });
  const { options, projectReferences = [] } = config;
  const outDir = getIntermediateDirectory(tsconfig);
  const { rootDir = getDirectory(tsconfig) } = options;
  const quoteRelativePath = (file: string): string => quoteShellPath(manifest.getRelativePath(file));
  const isEs = /^(ES|Preserve)/.test(ts.ModuleKind[getCompiler().getEmitModuleKind(options)]);
  const references = projectReferences.map((reference) => quoteRelativePath(reference.path)).join(" ");
  const command = [
    `${references && `tsc -b ${references} && `}tsc -p ${quoteRelativePath(tsconfig)}`,
    ...(options.outDir === outDir ? [] : [`--outDir ${quoteRelativePath(outDir)}`]),
    ...(isEs
      ? []
      : [`--module esnext --moduleResolution ${shouldStayOnTypeScript4(program.survey) ? "node" : "bundler"}`]),
    ...["noEmit", "emitDeclarationOnly", "inlineSourceMap"].flatMap((flag) => (options[flag] ? `--${flag} false` : [])),
    ...["declarationDir", "sourceRoot", "mapRoot"].flatMap((flag) => (options[flag] ? `--${flag} null` : [])),
    ...(options.inlineSourceMap ? ["--sourceMap"] : []),
  ];
  const namespaces = program.namespaces.filter(
    (each) => isPublic(each) && each.hasValues && modules.layout.getNamespaceBundles(each).includes(bundle),
  );
  const prepended = getPrependedBundles(result, bundle);
  const ambient = [...modules.layout.owners].flatMap(([file, owners]) =>
    isDeclarationFile(file) && modules.changes.has(file) && owners.includes(bundle) ? file : [],
  );
  const declarations = [...prepended.map((file) => `${removeExtension(file)}.d.ts`), ...ambient];
  const prefix = new Set([manifest.get(["name"]) ?? [], path.basename(removeExtension(bundle.output))].flat());
  // A script that is concatenated after the bundle in a CommonJS module needs the namespace as a `var`.
  const reopened = namespaces.filter(({ path, name }) => path === name && program.external.declared.has(path));
  const scripts = program.scripts.filter((script) => script.bundles.includes(bundle));
  // Rollup drops a module that has only comments.
  const licenseScripts = scripts.filter(
    (each) => modules.layout.emptyScripts.has(each) && LICENSE_COMMENT.test(each.source.text),
  );
  const shebang = scripts.map(({ source }) => ts.getShebang(source.text)).find(Boolean);
  const omitIfEmpty = <Value>(list: Value[]): Value[] | undefined => (list.length > 0 ? list : undefined);
  return {
    package: withSlashes(path.relative(getDirectory(configFile), manifest.directory)) || ".",
    input: manifest.getRelativePath(
      resolvePath(outDir, path.relative(rootDir, modules.layout.getEntryFile(bundle))).replace(/ts$/, "js"),
    ),
    file: manifest.getRelativePath(bundle.output),
    command: command.join(" "),
    outDir: manifest.getRelativePath(outDir),
    sources: manifest.getRelativePath(rootDir),
    strict: wasOriginallyStrict(program),
    sourcemap: options.inlineSourceMap ? "inline" : options.sourceMap === true || undefined,
    sourcemapExcludeSources: (options.sourceMap ?? options.inlineSourceMap) ? !options.inlineSources : undefined,
    namespaces: decisions.keepsGlobals ? undefined : namespaces.map(({ path }) => path),
    variables: reopened.map(({ name }) => `\nvar ${name} = globalThis.${name};`).join("") || undefined,
    shebang: shebang && `${shebang}\n`,
    prepend: omitIfEmpty(
      [...prepended, ...licenseScripts.map(({ file }) => file)].map((file) => manifest.getRelativePath(file)),
    ),
    typesPrefix: hasDeclarationOutput(bundle) ? [...prefix].map(String).join("/") : undefined,
    declarations: hasDeclarationOutput(bundle)
      ? omitIfEmpty(declarations.map((file) => manifest.getRelativePath(file)))
      : undefined,
    es5: hasEs5Target(bundle.project) || undefined,
  } satisfies Record<string, Json | undefined>;
}

/**
 * Returns the text of the Rollup config. `tsc` performs every semantic transform, and Rollup only bundles its output:
 * unlike esbuild, it preserves ES5 syntax and the names of classes and parameters.
 */
export function printRollupConfig(
  result: ScriptConversion,
  manifests: ReadonlyMap<Bundle, PackageEditor>,
  file: string,
  hasFlagOverrides: boolean,
): string {
  const tables = [...manifests.keys()].map((bundle) =>
    listBundleMembers(result.program, result.decisions, bundle, result.modules.layout.getEntryFile(bundle)),
  );
  const plugins = MEMBER_PLUGINS.filter(({ section }) =>
    tables.some((table) => table.values().some((members) => section in members)),
  );
  const bundleSettings = [...manifests].map(([bundle, manifest], index) => ({
    ...getBundleSettings(result, bundle, manifest, file),
    memberTable: plugins.length > 0 ? index : undefined,
  }));
  type Key = keyof (typeof bundleSettings)[number];
  const hasSetting = (key: Key): boolean => bundleSettings.some((settings) => settings[key] !== undefined);
  const isBundleSpecific = (key: Key): boolean =>
    new Set(bundleSettings.map((settings) => JSON.stringify(settings[key]))).size > 1;
  const printValue = (key: Key): string =>
    isBundleSpecific(key) ? `bundle.${key}` : stringifyInline(bundleSettings[0]?.[key] ?? null);
  const printCall = (name: string, ...keys: Key[]): string =>
    `${name}(${keys.filter(hasSetting).map(printValue).join(", ")})`;
  const printProperties = (...keys: Key[]): string[] =>
    keys.filter(hasSetting).map((key) => `${key}: ${printValue(key)},`);
  const indentLines = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);
  const includeIf = (condition: boolean, ...lines: string[]): string[] => (condition ? lines : []);

  const start = hasSetting("namespaces")
    ? `\`(\${defineGlobals})(\${GLOBAL_OBJECT}, \${JSON.stringify(${printValue("namespaces")})}, function (globalThis) {\``
    : '"(function (globalThis) {"';
  const shebang = hasSetting("shebang")
    ? `${isBundleSpecific("shebang") ? '(bundle.shebang ?? "")' : printValue("shebang")} + `
    : "";
  const end = hasSetting("namespaces") ? '"});"' : "`})(${GLOBAL_OBJECT});`";
  const settings = [
    ...printProperties("input"),
    ...includeIf(
      !hasSetting("namespaces"),
      "// The modules define the globals themselves.",
      "preserveEntrySignatures: false,",
    ),
    'context: "globalThis",',
    "treeshake: false,",
    'onwarn: (warning, warn) => ["CIRCULAR_DEPENDENCY", "EVAL"].includes(warning.code) || warn(warning),',
    String.raw`watch: { chokidar: { ignored: /node_modules|\.tsc|\.(js|map|d\.ts)$/ } },`,
    "plugins: [",
    ...indentLines([
      `${printCall("compile", "command", "outDir", "sources")},`,
      ...plugins.map(({ name }) => `${name}(getMemberTables()[${printValue("memberTable")}]),`),
      ...includeIf(
        hasSetting("typesPrefix"),
        `${printCall("joinDeclarations", "outDir", "typesPrefix", "declarations")},`,
      ),
    ]),
    "],",
    "output: {",
    ...indentLines([
      ...printProperties("file", "strict", "sourcemap", "sourcemapExcludeSources"),
      'format: "iife",',
      "freeze: false,",
      ...includeIf(hasSetting("namespaces"), 'name: "globalThis",', "extend: true,"),
      hasSetting("prepend")
        ? `banner: () => ${shebang}[...(${printValue("prepend")} ?? []).map(read), ${start}].join("\\n"),`
        : `banner: ${shebang}${start},`,
      `footer: ${end}${hasSetting("variables") ? ` + (${printValue("variables")}${isBundleSpecific("variables") ? ' ?? ""' : ""})` : ""},`,
    ]),
    "},",
  ];
  const rows = bundleSettings.map((row) =>
    Object.entries(row).filter(([key, each]) => each !== undefined && isBundleSpecific(key as Key)),
  );
  const packageFilter = isBundleSpecific("package")
    ? ".filter((bundle) => path.resolve(directory, bundle.package) === process.cwd())"
    : "";
  const exported =
    bundleSettings.length === 1
      ? ["export default {", ...indentLines(settings), "};"]
      : [
          ...includeIf(
            packageFilter !== "",
            "// Each package builds its own bundles, whose paths are relative to that package.",
            "const directory = path.dirname(fileURLToPath(import.meta.url));",
          ),
          "const bundles = [",
          ...indentLines(
            rows.map((row) => `${stringifyInline(Object.fromEntries(row) as Json)},`.replace(/"(\w+)":/g, "$1:")),
          ),
          `]${packageFilter};`,
          "",
          "export default bundles.map((bundle) => ({",
          ...indentLines(settings),
          "}));",
        ];
  return [
    parts.CONFIG_HEADER,
    'import { spawnSync } from "node:child_process";',
    'import fs from "node:fs";',
    ...includeIf(
      hasSetting("typesPrefix") || packageFilter !== "" || plugins.length > 0,
      'import path from "node:path";',
    ),
    ...includeIf(packageFilter !== "", 'import { fileURLToPath } from "node:url";'),
    "",
    "// The bundle has its own `globalThis`, which older engines lack.",
    `const GLOBAL_OBJECT = '${parts.GLOBAL_OBJECT}';`,
    "const compiled = new Set();",
    ...includeIf(
      hasSetting("sourcemap") || hasFlagOverrides || hasSetting("typesPrefix") || hasSetting("prepend"),
      'const read = (file) => fs.readFileSync(file, "utf8");',
    ),
    "",
    ...exported,
    parts.printCompilePlugin(
      hasSetting("sourcemap") || hasFlagOverrides,
      hasFlagOverrides ? `[command, process.env.${FLAGS_VARIABLE}].join(" ")` : "command",
    ),
    ...includeIf(hasSetting("namespaces"), parts.DEFINE_GLOBALS),
    ...plugins.map(({ code }) => code),
    ...includeIf(
      plugins.some(({ section }) => ["variables", "functions", "keys"].includes(section)),
      memberPlugins.FIND_MEMBERS,
    ),
    ...includeIf(
      plugins.some(({ section }) => ["strictWrites", "variables", "functions", "globals"].includes(section)),
      REWRITE_BINDINGS,
    ),
    ...includeIf(plugins.length > 0, memberPlugins.EDIT_MODULES, printMemberTables(tables)),
    ...includeIf(hasSetting("typesPrefix"), parts.JOIN_DECLARATIONS),
    "",
  ].join("\n");
}
