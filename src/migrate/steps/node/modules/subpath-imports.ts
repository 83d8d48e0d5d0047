import path from "node:path";
import { isSupportedByEngines } from "../../../../analysis/runtime/runtime.ts";
import { forEachNode } from "../../../../compiler/nodes.ts";
import { isBuiltBefore } from "../../../../compiler/older-compilers.ts";
import ts from "../../../../compiler/typescript.cjs";
import { formatStringLiteral } from "../../../../estree/syntax/text/style.ts";
import { isInside, resolvePath } from "../../../../file-system/paths.ts";
import { defineMessages } from "../../../../text/messages.ts";
import { applyEdits, type TextEdit } from "../../../../text/text-edits.ts";
import { supportsSubpathImports } from "../../../../tools/subpath-imports.ts";
import type { Migration } from "../../../engine/migration.ts";
import { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import type { NewText } from "../../../engine/workspace/snapshot.ts";
import { TsconfigEditor } from "../../../engine/workspace/tsconfig-editor.ts";
import { PACKAGE_ANALYSIS } from "../analyze-package.ts";
import type { CompiledSource } from "../scope.ts";
import { getNodeRange } from "../source.ts";
import { createToolContext } from "../tool-context.ts";
import { isMockCallee, SpecifierResolver } from "./specifier-resolver.ts";

const MESSAGES = defineMessages("subpath-imports", {
  replacedAlias: "Replaced [[path alias]] by a subpath import",
  addedImports: 'Added "imports" for the former path aliases to [[package.json file]]',
});

/** An entry of `paths` that maps `name/*` to the files of one directory. */
interface DirectoryAlias {
  readonly name: string;
  readonly directory: string;
}

function findDirectoryAliases({ project }: CompiledSource): DirectoryAlias[] {
  const options = project.config.options as { paths?: ts.MapLike<string[]>; baseUrl?: string; pathsBasePath?: string };
  const base = options.baseUrl ?? options.pathsBasePath ?? "";
  return Object.entries(options.paths ?? {}).flatMap(([pattern, [target, otherTarget]]) => {
    if (!pattern.endsWith("/*") || target === undefined || otherTarget !== undefined) return [];
    if (path.posix.basename(target) !== "*") return [];
    return { name: pattern.slice(0, -"/*".length), directory: resolvePath(base, path.posix.dirname(target)) };
  });
}

function isSpecifier(literal: ts.StringLiteral): boolean {
  const { parent } = literal;
  if (!ts.isCallExpression(parent))
    return ts.isImportDeclaration(parent) || ts.isExportDeclaration(parent) || ts.isImportTypeNode(parent.parent);
  const { expression, arguments: args } = parent;
  return args[0] === literal && (expression.kind === ts.SyntaxKind.ImportKeyword || isMockCallee(expression.getText()));
}

/** Returns the specifiers of the imports, re-exports and module mocks in `tree`. */
function findSpecifierLiterals(tree: ts.SourceFile): ts.StringLiteral[] {
  const literals: ts.StringLiteral[] = [];
  forEachNode(tree, (node) => {
    if (ts.isStringLiteral(node) && isSpecifier(node)) literals.push(node);
  });
  return literals;
}

/** Returns `#lib/` for `@lib`. An alias without letters, such as `@`, becomes `#/`, or else is named after its directory. */
function getSubpathPrefix({ name, directory }: DirectoryAlias, allowsEmptyName: boolean): string {
  const bareName = name.replace(/^\W+/, "");
  return `#${bareName === "" && !allowsEmptyName ? path.posix.basename(directory) : bareName}/`;
}

/**
 * Whether `options` write no output, in which `imports` would load the sources. With an output directory and no
 * `rootDir`, the compiler rejects `imports` even then (TS2210).
 */
function isCheckOnly({ noEmit, outDir, declarationDir, rootDir }: ts.CompilerOptions): boolean {
  return noEmit === true && ((outDir ?? declarationDir) === undefined || rootDir !== undefined);
}

/**
 * Replaces the relative specifiers that were path aliases by subpath imports, in a package without a build. It runs
 * after the analyses of the result, which resolve only relative specifiers.
 */
export function convertAliasesToSubpathImports(migration: Migration): void {
  const { snapshot, log } = migration;
  const { scope, renamed, builds, hasModuleRunner } = migration.get(PACKAGE_ANALYSIS);
  const sources = [...scope.sources.values()].filter(
    (source) =>
      /(?<!\.d)\.m?ts$/.test(source.file) && !renamed.has(source.file) && findDirectoryAliases(source).length > 0,
  );
  if (sources.length === 0 || builds.length > 0) return;
  const configs = [...scope.tsconfigs].map((file) => new TsconfigEditor(snapshot, file).parseConfig().options);
  if (!configs.every(isCheckOnly) || !supportsSubpathImports(createToolContext(scope, snapshot, log))) return;

  const manifest = new PackageEditor(snapshot);
  const existingKeys = Object.keys(manifest.get(["imports"]) ?? {});
  const allowsEmptyName =
    !isBuiltBefore(6) &&
    !hasModuleRunner &&
    configs.every(({ module }) => module === ts.ModuleKind.NodeNext) &&
    isSupportedByEngines(manifest.file, "#/ imports") === true;
  const resolver = new SpecifierResolver(scope, renamed);
  const directoriesByPrefix = new Map<string, string>();

  /** Returns the relative specifier that replaced `original`, and the subpath import of the same file. */
  function convertSpecifier(source: CompiledSource, original: string): [relative: string, subpath: string][] {
    const alias = findDirectoryAliases(source).findLast(({ name }) => original.startsWith(`${name}/`));
    if (!alias || !isInside(scope.directory, `${alias.directory}/`)) return [];
    const { specifier, file = "" } = resolver.resolveSpecifier(source, original);
    const isSource = scope.sources.has(file) && /(?<!\.d)\.ts$/.test(file) && !renamed.has(file);
    if (specifier === original || !isSource || !isInside(alias.directory, file)) return [];
    const prefix = getSubpathPrefix(alias, allowsEmptyName);
    const isOverlappingKey = (key: string): boolean =>
      key.startsWith(prefix) || prefix.startsWith(key.replace(/\*.*/, ""));
    const isOverlappingPrefix = (other: string): boolean => other !== prefix && isOverlappingKey(other);
    if (existingKeys.some(isOverlappingKey) || directoriesByPrefix.keys().some(isOverlappingPrefix)) return [];
    if (directoriesByPrefix.getOrInsert(prefix, alias.directory) !== alias.directory) return [];
    return [[specifier, prefix + path.posix.relative(alias.directory, file).replace(/\.ts$/, "")]];
  }

  const changes = new Map<string, NewText>();
  for (const source of sources) {
    const { file, tree } = source;
    const subpaths = new Map(findSpecifierLiterals(tree).flatMap(({ text }) => convertSpecifier(source, text)));
    if (subpaths.size === 0) continue;
    const text = snapshot.getText(file) ?? "";
    const literals = findSpecifierLiterals(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true));
    const edits = literals.flatMap((literal): TextEdit[] => {
      const subpath = subpaths.get(literal.text);
      if (subpath === undefined) return [];
      log.addRepair({ rule: "node", file, name: subpath, how: MESSAGES.replacedAlias() });
      return [{ range: getNodeRange(literal), text: formatStringLiteral(subpath, literal.getText().charAt(0)) }];
    });
    if (edits.length > 0) changes.set(file, { text: applyEdits(text, edits) });
  }
  if (changes.size === 0) return;
  // The extension is in the target, because the compiler rejects it in a specifier that is not relative (TS2877).
  for (const [prefix, directory] of directoriesByPrefix)
    manifest.set(["imports", `${prefix}*`], `./${path.posix.relative(scope.directory, `${directory}/*.ts`)}`);
  log.addRepair({ rule: "node", file: manifest.file, name: "imports", how: MESSAGES.addedImports() });
  migration.snapshot = manifest.toSnapshot().withChanges(changes);
}
