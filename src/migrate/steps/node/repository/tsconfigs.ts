import { isBuiltBefore } from "../../../../compiler/older-compilers.ts";
import {
  resolvePath,
  getDirectory,
  isDeclarationFile,
  isInside,
  isTypeScriptFile,
} from "../../../../file-system/paths.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Json } from "../../../../project/json-document.ts";
import { isWorkspaceMember } from "../../../../project/workspaces.ts";
import {
  excludeIgnoredJsonFiles,
  findNewerStrictChecks,
  removePackageTargets,
} from "../../../engine/compiler-upgrade/old-defaults.ts";
import { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { TsconfigEditor } from "../../../engine/workspace/tsconfig-editor.ts";
import { findPackageRoot } from "../../../engine/workspace/workspace.ts";
import { defineMessages } from "../../../../text/messages.ts";
import { TOOL_MIGRATIONS } from "../../../../tools/migrations.ts";
import { parseCompilerCall } from "../../../../tools/tsc.ts";
import type { Migration } from "../../../engine/migration.ts";
import { KEPT_BUILDS } from "../builds/commonjs/keep-commonjs-builds.ts";
import { PREPARED_SOURCES } from "../source-steps.ts";
import type { PackageScope } from "../scope.ts";
import { createToolContext } from "../tool-context.ts";
import { findCommonJsMarker } from "./commonjs-marker.ts";
import { addPackageScopes } from "./required-builds.ts";
import { editTarget, shouldPreserveTarget } from "./target-option.ts";

const MESSAGES = defineMessages("tsconfig", {
  setNodeOptions: "Set the compiler options for Node in [[tsconfig]]",
  raisedTarget: "Raised `target` to ES2022, whose class fields behave as in Node, in [[tsconfig]]",
  addedSkipLibCheck:
    "Added `skipLibCheck`, since old declaration files may fail under the newer compiler, to [[tsconfig]]",
  markedAsCommonJs:
    'this marks a build as CommonJS, but the compiler is going to write ES modules there, which Node would reject. Build it from a second tsconfig with "module": "commonjs"',
});

/**
 * With these options, the compiler reports what Node would reject, and its output behaves as the sources do in Node.
 */
const REQUIRED_OPTIONS = ["erasableSyntaxOnly", "verbatimModuleSyntax", "rewriteRelativeImportExtensions"];

/** For a tsconfig that a tool also compiles as CommonJS. */
const DUAL_FORMAT_OPTIONS = ["erasableSyntaxOnly", "isolatedModules", "rewriteRelativeImportExtensions"];

/** These values affect the build's consumers or the type check, so setting each is a repair of its own. */
const ANNOUNCED_OPTIONS = [
  ["target", '"es2022"', MESSAGES.raisedTarget],
  ["skipLibCheck", "true", MESSAGES.addedSkipLibCheck],
] as const;

/** The npm alias of the previous TypeScript version, whose declarations a program that uses the compiler API keeps. */
export const OLD_COMPILER = "typescript-api";

/** Node behaves as if each of these options were enabled. */
const IMPLIED_OPTIONS = [
  "useDefineForClassFields",
  "esModuleInterop",
  "allowSyntheticDefaultImports",
  "isolatedModules",
  "alwaysStrict",
  "preserveConstEnums",
  "allowImportingTsExtensions",
];

/**
 * Options that conflict with `REQUIRED_OPTIONS`, have no effect, or were removed from the compilers that support those.
 */
const OBSOLETE_OPTIONS = [
  ...["importsNotUsedAsValues", "preserveValueImports", "noImplicitUseStrict", "charset"],
  ...["keyofStringsOnly", "noStrictGenericChecks", "suppressExcessPropertyErrors", "suppressImplicitAnyIndexErrors"],
  // Older compilers accepted these flags in a tsconfig.
  ...["watch", "help", "build", "showConfig", "listFilesOnly", "locale"],
];

/**
 * Removes `baseUrl` and, unless `keepsAliases`, the `paths` aliases of sources. Aliases of type declarations remain.
 */
function dropAliases(editor: TsconfigEditor, keepsAliases: boolean): void {
  const { paths = {}, baseUrl } = editor.parseConfig().options as {
    paths?: Record<string, string[]>;
    baseUrl?: string;
  };
  const base = baseUrl ?? getDirectory(editor.getDeclaredOption("paths")?.file ?? editor.file);
  const kept = Object.entries(removePackageTargets(paths)).flatMap(([alias, targets]): [string, Json][] => {
    const isForTypes = targets.some(
      (target) =>
        isDeclarationFile(target) || /\b(node_modules|typ(es|ings))\/(?!\*$)|^\.\.\//.test(target) || alias === "*",
    );
    const relativeTargets = targets.map((target) =>
      editor.getRelativePath(resolvePath(base, target)).replace(/^(?!\.\.?\/)/, "./"),
    );
    return keepsAliases || isForTypes ? [[alias, baseUrl === undefined ? targets : relativeTargets]] : [];
  });
  if (kept.length === 0) editor.removeOption("paths");
  else if (baseUrl !== undefined || JSON.stringify(Object.fromEntries(kept)) !== JSON.stringify(paths))
    editor.setOption("paths", Object.fromEntries(kept));
  editor.removeOption("baseUrl");
}

const serializeOption = (editor: TsconfigEditor, key: string): string =>
  JSON.stringify(editor.getDeclaredOption(key)?.value ?? "").toLowerCase();

/** Restores the module options of `old` in a secondary build, overriding the values that it now inherits. */
function preserveModuleFormat(editor: TsconfigEditor, old: TsconfigEditor): void {
  for (const key of ["module", "moduleResolution"]) {
    const value = old.getDeclaredOption(key)?.value;
    if (value === undefined) editor.removeOption(key);
    else editor.setOption(key, value);
  }
  editor.setOption("verbatimModuleSyntax", false);
  // The rewritten sources load CommonJS packages with default imports.
  if (editor.parseConfig().options.esModuleInterop === false || isBuiltBefore(6))
    editor.setOption("esModuleInterop", true);
  editor.setOption("rewriteRelativeImportExtensions", true);
}

function hasJsonImport(text: string): boolean {
  return (
    text.includes(".json") && ts.preProcessFile(text).importedFiles.some(({ fileName }) => fileName.endsWith(".json"))
  );
}

function editTsconfig(
  editor: TsconfigEditor,
  scope: PackageScope,
  { keepsAliases, requiredOptions }: { keepsAliases: boolean; requiredOptions: readonly string[] },
  created: ReadonlyMap<string, string>,
): void {
  const { options, fileNames } = editor.parseConfig();
  const getOptionText = (key: string): string => serializeOption(editor, key);
  if (getOptionText("module") !== '"node20"')
    editor.setOption(
      "module",
      getOptionText("module") === '"nodenext"' ? (editor.getDeclaredOption("module")?.value ?? "") : "nodenext",
    );
  if (editor.getDeclaredOption("moduleResolution") && !/^"node(16|next)"$/.test(getOptionText("moduleResolution")))
    editor.setOption("moduleResolution", "nodenext");
  for (const key of IMPLIED_OPTIONS) if (editor.getDeclaredOption(key)?.value === false) editor.removeOption(key);
  for (const key of OBSOLETE_OPTIONS) editor.removeOption(key);
  dropAliases(editor, keepsAliases);
  if (new PackageEditor(editor.toSnapshot()).getDependencyRange(OLD_COMPILER) && !options.paths?.typescript) {
    const types = editor
      .getRelativePath(`${scope.directory}/node_modules/${OLD_COMPILER}/lib/typescript.d.ts`)
      .replace(/^(?!\.\.\/)/, "./");
    editor.setOption("paths", {
      ...(editor.getDeclaredOption("paths")?.value as object | undefined),
      typescript: [types],
    });
  }
  for (const key of requiredOptions) editor.setOption(key, true);
  // `"module": "nodenext"` implies this option only since TypeScript 5.9.
  if (isBuiltBefore(5, 9) && fileNames.some((file) => hasJsonImport(editor.snapshot.getText(file) ?? "")))
    editor.setOption("resolveJsonModule", true);
  for (const key of findNewerStrictChecks(editor)) editor.setOption(key, false);
  // Outdated declaration files of dependencies often fail under a newer compiler.
  if (isBuiltBefore(5, 8) && options.skipLibCheck === undefined) editor.setOption("skipLibCheck", true);
  const hasGlobalDeclarations = (file: string): boolean => {
    const tree = scope.sources.get(file)?.tree;
    return (
      !!tree &&
      isTypeScriptFile(file) &&
      !tree.isDeclarationFile &&
      !ts.isExternalModule(tree) &&
      tree.statements.some(
        (node) =>
          ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || /^declare\b/.test(node.getText()),
      )
    );
  };
  if (fileNames.some(hasGlobalDeclarations)) editor.setOption("moduleDetection", "legacy");
  const listed = scope.snapshot.readConfig(editor.file, { isTolerant: true }).fileNames;
  const needsListing = (file: string): boolean => options.composite === true || file.endsWith(".d.cts");
  editor.include([...created].flatMap(([file, origin]) => (needsListing(file) && listed.includes(origin) ? file : [])));
  // The sources of a nested package stay CommonJS, which these options rule out.
  const nested = fileNames.filter(
    (file) => isInside(scope.directory, file) && !scope.containsFile(file) && !isDeclarationFile(file),
  );
  const isMigratedMember = (directory: string): boolean =>
    isWorkspaceMember(scope.directory, directory) &&
    new TsconfigEditor(editor.snapshot, `${directory}/tsconfig.json`).getDeclaredOption("erasableSyntaxOnly")?.value ===
      true;
  for (const directory of new Set(nested.map(findPackageRoot)))
    if (!isMigratedMember(directory)) editor.exclude(directory);
  for (const file of scope.testInputs.filter((input) => fileNames.includes(input))) {
    editor.removeFile(file);
    editor.exclude(file);
  }
}

/** The reverse keys of an enum may need `Object.assign`, which an ES5 `lib` lacks. */
export function addAssignLibrary(start: Snapshot, scope: PackageScope): Snapshot {
  let snapshot = start;
  for (const file of scope.tsconfigs) {
    const editor = new TsconfigEditor(snapshot, file);
    const libraries = editor.getDeclaredOption("lib")?.value;
    if (!Array.isArray(libraries) || libraries.some((name) => /^es(6|7|20\d\d|next|2015\.core)$/i.test(String(name))))
      continue;
    if (!editor.parseConfig().fileNames.some((source) => snapshot.getText(source)?.includes("Object.assign(")))
      continue;
    editor.setOption("lib", [...libraries.map(String), "es2015.core"]);
    snapshot = editor.toSnapshot();
  }
  return snapshot;
}

export function editTsconfigs(migration: Migration): void {
  const { snapshot: start, log } = migration;
  const { scope } = migration.get(PREPARED_SOURCES);
  // Other tools may read `paths` from the tsconfig.
  const keepsAliases = scope.files.some(
    (file) =>
      /\.[cm]?[jt]s$/.test(file) &&
      /\bcompilerOptions\??\.(paths|baseUrl)\b/.test(migration.input.original.getText(file) ?? ""),
  );
  const created = new Map(
    [...start.changes].flatMap(([file, { origin }]) => (origin === undefined ? [] : [[file, origin] as const])),
  );
  // Base configs are edited first, so that the configs which extend them inherit the changes.
  const getBaseCount = (file: string): number => new TsconfigEditor(start, file).extended.length;
  const originalContext = createToolContext(scope, scope.snapshot, log);
  const mark = findCommonJsMarker(originalContext);
  const { configured: requiredBuilds, converted } = migration.get(KEPT_BUILDS);
  const hasOwnCommonJsTsconfig = mark !== undefined && converted.length === 0;
  const otherFormat = hasOwnCommonJsTsconfig ? /^"(umd|amd|system|commonjs)"$/ : /^"(umd|amd|system)"$/;
  const isDualFormat = TOOL_MIGRATIONS.some((adapter) => adapter.hasCommonJsBuild?.(originalContext));
  const requiredOptions = isDualFormat ? DUAL_FORMAT_OPTIONS : REQUIRED_OPTIONS;
  let snapshot = start;
  let keepsCommonJs = false;
  for (const file of [...scope.tsconfigs].sort((a, b) => getBaseCount(a) - getBaseCount(b))) {
    const editor = new TsconfigEditor(snapshot, file);
    const old = new TsconfigEditor(start, file);
    const isSecond =
      requiredBuilds.some(({ tsconfig }) => tsconfig === file) ||
      (file !== start.workspace.tsconfig && otherFormat.test(serializeOption(old, "module")));
    if (isSecond) preserveModuleFormat(editor, old);
    else editTsconfig(editor, scope, { keepsAliases, requiredOptions }, created);
    excludeIgnoredJsonFiles(editor, old);
    editTarget(editor, old, isSecond || shouldPreserveTarget(migration, old));
    keepsCommonJs ||= isSecond && serializeOption(old, "module") === '"commonjs"';
    if (editor.edits.length > 0)
      log.addRepair({ rule: "node", file, name: "the tsconfig", how: MESSAGES.setNodeOptions() });
    const inherited = new TsconfigEditor(snapshot, file);
    for (const [key, value, createMessage] of ANNOUNCED_OPTIONS) {
      if (serializeOption(editor, key) === value && serializeOption(inherited, key) !== value)
        log.addRepair({ rule: "node", file, name: key, how: createMessage() });
    }
    snapshot = editor.toSnapshot();
  }
  migration.snapshot = mark ? snapshot : addPackageScopes(createToolContext(scope, snapshot, log), requiredBuilds);
  const oldMain = new TsconfigEditor(start, start.workspace.tsconfig);
  const wasCommonJs = serializeOption(oldMain, "module") === '"commonjs"';
  const hadFlag = originalContext
    .findInvocations()
    .flatMap((invocation) => parseCompilerCall(invocation)?.flags ?? [])
    .some(([key, value]) => key === "module" && typeof value === "string" && value.toLowerCase() === "commonjs");
  const reason = MESSAGES.markedAsCommonJs();
  if (hasOwnCommonJsTsconfig && !keepsCommonJs && (wasCommonJs || hadFlag))
    log.addBlockers(scope.snapshot, { rule: "node", ...mark, name: "a CommonJS build", reason });
}
