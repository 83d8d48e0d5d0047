import type { TSESLint } from "@typescript-eslint/utils";
import { isEditBlocker } from "../estree/edits/blockers.ts";
import type { TextEdit } from "../text/text-edits.ts";
import { type UnwrapResult, Unwrapper, type UnwrapSettings } from "../estree/edits/unwrap/unwrap.ts";
import { getNamedExports } from "../analysis/graph/entities.ts";
import { canImportTsExtensions, inferImportExtension } from "../analysis/runtime/import-extensions.ts";
import { formatSpecifier } from "../analysis/resolve-imports.ts";
import { hasStarExport } from "../estree/syntax/modules/exports.ts";
import { getSpecifierSamples } from "../estree/syntax/modules/imports.ts";
import { isInType, getDottedPath } from "../estree/syntax/names/access.ts";
import { type Binding, isMutable, Meaning } from "../estree/syntax/names/bindings.ts";
import { isInstantiated, isNamespace } from "../estree/syntax/names/namespaces.ts";
import { isMerged } from "../estree/syntax/names/top-level-namespaces.ts";
import { isComponent, getTopLevelStatements } from "../estree/syntax/text/sections.ts";
import { formatStringLiteral, getCodeStyle } from "../estree/syntax/text/style.ts";
import { hasExportKeyword, Kind } from "../estree/syntax/tree.ts";
import { createFix } from "./fixes.ts";
import type { LintedFile } from "./linted-file.ts";

/**
 * Whether the namespace `binding` is the target of `export =` and cannot be replaced. `export =` allows no other
 * exports, so the namespace is required for types merged with a function or class, and when `verbatimModuleSyntax`
 * forbids `export` in CommonJS.
 */
export function isRequiredByExportAssignment({ file, disk }: LintedFile, binding: Binding): boolean {
  const assignment = getTopLevelStatements(file).find((node) => node.type === Kind.TSExportAssignment);
  const root = assignment && getDottedPath(assignment.expression).root;
  if (!root || !binding.uses.some(({ id }) => id === root)) return false;
  const hasTypes = [...binding.members.values()].some(({ meaning }) => meaning !== Meaning.value);
  return (isMerged(binding) && hasTypes) || (!!disk.tsconfig?.options.verbatimModuleSyntax && !disk.staysEsModule);
}

function canUnwrap({ file, disk }: LintedFile, binding: Binding): boolean {
  // A directive such as "use server" changes how a build tool treats every export.
  const hasDirective = getTopLevelStatements(file).some(
    (node) => node.type === Kind.ExpressionStatement && !!node.directive && node.directive !== "use strict",
  );
  const isPlainModule = !disk.isDeclaration && !disk.isExcerpt && !isComponent(file) && !hasDirective;
  return isPlainModule && binding.declarations.every(({ node }) => hasExportKeyword(node));
}

function createExportSettings(linted: LintedFile, keepsName: boolean): UnwrapSettings {
  const { file, disk } = linted;
  const inheritedExports = new Set(hasStarExport(file) ? getNamedExports(disk.graph, disk.path).keys() : []);
  return { ...linted.editSettings, exports: "old-names", inheritedExports, keepsName };
}

function tryUnwrap(unwrapper: Unwrapper, binding: Binding): UnwrapResult | undefined {
  const unwrapped = unwrapper.unwrapNamespace(binding);
  return unwrapped === "later" || isEditBlocker(unwrapped) ? undefined : unwrapped;
}

/** Unwraps `binding` and adds `export * as Name` of the module itself, so that existing imports keep working. */
function tryUnwrapWithReExport(linted: LintedFile, unwrapper: Unwrapper, binding: Binding): UnwrapResult | undefined {
  const { file, disk } = linted;
  const samples = getSpecifierSamples(file);
  const options = disk.tsconfig?.options;
  const extension = inferImportExtension(disk.path, options, samples);
  if (extension === "ts" && !canImportTsExtensions(options)) return undefined;
  const self = disk.createSpecifier(disk.path, samples) ?? formatSpecifier(disk.path, disk.path, extension);
  // A value export would make the compiler emit re-exports that it previously elided.
  const keyword = binding.meaning & Meaning.value ? "export" : "export type";
  const generateReExport = (): string =>
    `${keyword} * as ${binding.name} from ${formatStringLiteral(self, getCodeStyle(file).quote)}`;
  return tryUnwrap(
    unwrapper.withSettings({ ...createExportSettings(linted, true), generateReplacement: generateReExport }),
    binding,
  );
}

/**
 * Returns the edits for the `fixExported` option, if the module namespace object can replace the object of `binding`.
 */
export function getExportedNamespaceFix(
  linted: LintedFile,
  unwrapper: Unwrapper,
  binding: Binding,
): readonly TextEdit[] | undefined {
  // Importers may assign a namespace's variables, but not a module's.
  if (!canUnwrap(linted, binding) || [...binding.members.values()].some(isMutable)) return undefined;
  if (binding.meaning & Meaning.value) {
    const hasOnlyConstEnums = !binding.declarations.some(
      ({ node }) => isNamespace(node) && isInstantiated(node, false),
    );
    const { isEnumerated, written } = linted.getUsage(binding);
    if (hasOnlyConstEnums || isEnumerated || written.size > 0) return undefined;
  }
  return tryUnwrapWithReExport(linted, unwrapper, binding)?.edits;
}

/**
 * Returns the suggestion's clause about importers that would break. Analyzing the actual importers would slow every
 * lint run.
 */
function describeBrokenImporters({ names }: UnwrapResult): string {
  const member = [...names.keys()].find(
    ({ isPublic, kind, references }) =>
      isPublic &&
      references.some(({ node }) => !isInType(node) && (kind === "variable" || node.type !== Kind.Identifier)),
  );
  return member ? `, except those that replace or spy on a member such as \`${member.name}\`` : "";
}

export function createUnwrapSuggestions(
  linted: LintedFile,
  binding: Binding,
): TSESLint.ReportSuggestionArray<"unwrapAndReExport" | "unwrap"> {
  if (!canUnwrap(linted, binding)) return [];
  const { file } = linted;
  const createUnwrapper = (): Unwrapper => new Unwrapper(file, createExportSettings(linted, false));
  const named = tryUnwrapWithReExport(linted, createUnwrapper(), binding);
  const plain = tryUnwrap(createUnwrapper(), binding);
  const data = { name: binding.name, exception: named ? describeBrokenImporters(named) : "" };
  return [
    ...(named ? [{ messageId: "unwrapAndReExport" as const, data, fix: createFix(file, named.edits) }] : []),
    ...(plain ? [{ messageId: "unwrap" as const, data, fix: createFix(file, plain.edits) }] : []),
  ];
}
