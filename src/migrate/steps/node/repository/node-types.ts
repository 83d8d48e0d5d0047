import { isBuiltBefore } from "../../../../compiler/older-compilers.ts";
import ts from "../../../../compiler/typescript.cjs";
import { findInstalledPackage } from "../../../../file-system/installed-packages.ts";
import { getDirectory } from "../../../../file-system/paths.ts";
import { getLineNumber } from "../../../../project/commands/embedded-text.ts";
import { defineMessages } from "../../../../text/messages.ts";
import type { CompilerError } from "../../../engine/diagnostics/errors.ts";
import { selectRange } from "../../../engine/dependency-versions.ts";
import { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { TsconfigEditor } from "../../../engine/workspace/tsconfig-editor.ts";
import type { MigrationLog } from "../../../engine/log.ts";
import type { PackageScope } from "../scope.ts";

/* The replacements for `require` and `__dirname` need types that the project may not have. */

const MESSAGES = defineMessages("node-types", {
  declared: "Added [[declaration file]] for `import.meta`, which no installed @types/node declares",
});

const UNKNOWN_MODULE_CODES = [2307, 2580, 2591];
const UNKNOWN_PROPERTY_CODES = [2339, 2551];
const UNKNOWN_EXPORT_CODES = [2305, 2614, 2724];
/** A named import of a module whose `export =` is only a class, as that of "module" is before @types/node 13. */
const CLASS_EXPORT_CODE = 2497;

const listImports = (text: string): ts.FileReference[] => ts.preProcessFile(text, true, true).importedFiles;

const isMissingCreateRequire = ({ code, args: [moduleName, name] }: CompilerError): boolean =>
  UNKNOWN_EXPORT_CODES.includes(code) && moduleName === '"module"' && name === "createRequire";

function isModuleClassImport(snapshot: Snapshot, { code, file, line }: CompilerError): boolean {
  if (code !== CLASS_EXPORT_CODE) return false;
  const text = snapshot.getText(file) ?? "";
  return listImports(text).some(
    ({ fileName, pos }) => fileName === "module" && getLineNumber({ file, text }, pos) === line,
  );
}

export function needsNodeTypes(snapshot: Snapshot, error: CompilerError): boolean {
  const [name = "", owner] = error.args;
  if (UNKNOWN_PROPERTY_CODES.includes(error.code)) return owner === "ImportMeta";
  if (UNKNOWN_MODULE_CODES.includes(error.code)) return /^(node:)?(module|path|url)$/.test(name);
  return isMissingCreateRequire(error) || isModuleClassImport(snapshot, error);
}

/**
 * Whether @types/node is declared but not installed. An installed version is kept: a newer one may reject the result.
 */
export const needsNodeTypesInstall = (snapshot: Snapshot, { file }: CompilerError): boolean =>
  new PackageEditor(snapshot).getDependencyRange("@types/node") !== undefined &&
  !findInstalledPackage(getDirectory(file), "@types/node");

export function updateNodeTypes(snapshot: Snapshot): Snapshot {
  const manifest = new PackageEditor(snapshot);
  manifest.setDependency("@types/node", selectRange(manifest, "@types/node"));
  const tsconfig = new TsconfigEditor(manifest.toSnapshot(), snapshot.workspace.tsconfig);
  // Before TypeScript 6, omitting `types` included every installed @types package.
  const { types = isBuiltBefore(6, 0) ? ["*"] : [] } = tsconfig.parseConfig().options;
  if (!types.includes("node") && !types.includes("*")) tsconfig.setOption("types", [...types, "node"]);
  return tsconfig.toSnapshot();
}

const IMPORT_META = `// What this project uses of Node's types. Delete this file once you have a current @types/node.

interface ImportMeta {
  url: string;
  dirname: string;
  filename: string;
}
`;

const FUNCTIONS = {
  module: ["createRequire(url: string): any"],
  path: ["dirname(path: string): string"],
  url: ["fileURLToPath(url: string): string", "pathToFileURL(path: string): { href: string }"],
};

/** Returns a namespace that merges with the class that an old @types/node exports as "module", if `errors` need it. */
function declareModuleNamespace(errors: readonly CompilerError[]): string {
  if (!errors.some(({ code }) => code === CLASS_EXPORT_CODE)) return "";
  const body = errors.some(isMissingCreateRequire) ? "\n  function createRequire(url: string): any;\n" : "";
  return `\n// Permits named imports of "module".\ndeclare namespace NodeJS.Module {${body}}\n`;
}

/**
 * Adds a declaration file for the Node APIs in `errors`, or replaces the one that an earlier call added.
 * Installing @types/node could clash with the project's globals.
 */
export function declareNodeTypes(
  start: Snapshot,
  scope: PackageScope,
  errors: readonly CompilerError[],
  log: MigrationLog,
): Snapshot {
  const user = errors[0]?.file;
  if (user === undefined) return start;
  let file = `${getDirectory(user)}/node-types.d.ts`;
  const isGenerated = (): boolean => start.changes.has(file) && start.getText(file)?.startsWith(IMPORT_META) === true;
  for (let count = 2; start.isPathTaken(file) && !isGenerated(); count++)
    file = `${getDirectory(user)}/node-types-${String(count)}.d.ts`;
  const originalTexts = scope.sources.keys().map((source) => start.workspace.read(source)?.text ?? "");
  const importedSpecifiers = new Set(originalTexts.flatMap(listImports).map(({ fileName }) => fileName));
  const modules = Object.entries(FUNCTIONS)
    // The imports have no prefix if a tool of the project cannot resolve it.
    .flatMap(([name, signatures]) => [name, `node:${name}`].map((specifier) => [specifier, signatures] as const))
    .filter(([name]) => errors.some(({ code, args }) => UNKNOWN_MODULE_CODES.includes(code) && args[0] === name))
    .map(([name, signatures]) => {
      // The project's own imports of the module were untyped, and may use any of its exports.
      if (importedSpecifiers.has(name)) return `\ndeclare module "${name}";\n`;
      const declarations = signatures.map((signature) => `  export function ${signature};\n`);
      return `\ndeclare module "${name}" {\n${declarations.join("")}}\n`;
    });
  const text = IMPORT_META + modules.join("") + declareModuleNamespace(errors);
  let snapshot = start.withChanges(new Map([[file, { text, origin: user }]]));
  if (isGenerated()) return snapshot;
  for (const tsconfig of scope.tsconfigs) {
    const editor = new TsconfigEditor(snapshot, tsconfig);
    if (editor.parseConfig().fileNames.length > 0) editor.include([file]);
    snapshot = editor.toSnapshot();
  }
  log.addRepair({ rule: "node", file, name: "`import.meta`", how: MESSAGES.declared() });
  return snapshot;
}
