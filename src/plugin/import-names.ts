import { isBuiltin } from "node:module";
import { posix } from "node:path";
import type { TSESTree } from "@typescript-eslint/utils";
import { isMissingFromBuiltin, resolveExportTarget, type Resolver } from "../analysis/exports/export-targets.ts";
import { type ExportResolution, resolveExport } from "../analysis/exports/resolve-export.ts";
import { findPackageMocks } from "../analysis/packages/package-mocks.ts";
import { resolveLoadedModule } from "../analysis/packages/module-exports.ts";
import { isTypeOnlySpecifier } from "../estree/edits/imports/specifiers.ts";
import {
  type BindingUsage,
  findRequiredMembers,
  getBindingUsage,
  isInBranch,
  type NamedNode,
} from "../estree/syntax/modules/export-names.ts";
import { getImportOrigin } from "../estree/syntax/modules/imports.ts";
import { getSpecifierName, Kind } from "../estree/syntax/tree.ts";
import { isFile } from "../file-system/disk.ts";
import { isInstalled, isJavaScriptFile, isRelative, isTypeScriptFile } from "../file-system/paths.ts";
import { containsModuleMockText } from "../tools/module-mocks.ts";
import { findPackageModels } from "../tools/package-model.ts";
import { matchesToolPattern } from "../tools/queries.ts";
import type { LintedFile } from "./linted-file.ts";

/** What loads and checks the linted file. */
export interface ImportContext {
  readonly linted: LintedFile;
  readonly resolver: Resolver;
  /** The compiler checks the file's imports against declarations. */
  readonly isChecked: boolean;
  /** Node strips the file's types, and the compiler does not report a missing `type` modifier. */
  readonly needsTypeModifiers: boolean;
  /** No import is elided. */
  readonly keepsImports: boolean;
}

/** A bundler's loader replaces such a module with one whose default export starts the worker. */
const WORKER_FILE = /[./-]work(er|let)\.\w+$/;

type ProblemKind = "missing" | "undelivered" | "ambiguous" | "member" | "builtin" | "type";

export interface NameProblem extends NamedNode {
  readonly kind: ProblemKind;
  readonly specifier: string;
}

interface NameRequest extends NamedNode {
  readonly isMember: boolean;
  /** Lazy, because it resolves all references of the file. */
  readonly getUsage: () => BindingUsage;
}

type Statement = TSESTree.ImportDeclaration | TSESTree.ExportNamedDeclarationWithSource;

function getRequests({ file }: LintedFile, statement: Statement, includesMembers: boolean): NameRequest[] {
  return statement.specifiers.flatMap((node): NameRequest[] => {
    if (isTypeOnlySpecifier(node)) return [];
    if (node.type === Kind.ExportSpecifier)
      return [{ node, name: getSpecifierName(node.local), isMember: false, getUsage: () => "export" }];
    if (node.type === Kind.ImportNamespaceSpecifier) {
      const members = includesMembers ? findRequiredMembers(file, node) : [];
      return members.map((member) => ({ ...member, isMember: true, getUsage: () => "value" }));
    }
    const name = getImportOrigin(node)?.name ?? "";
    return [{ node, name, isMember: false, getUsage: () => getBindingUsage(file, node.local) }];
  });
}

/** Returns what the declarations of `specifier` say about `name`. An "inlined" name is a `const enum`. */
function getDeclaredKind({ disk }: LintedFile, specifier: string, name: string): "value" | "inlined" | "type" | "none" {
  const declarations = disk.getImportedEntity(specifier, name)?.declarations ?? [];
  if (declarations.length === 0) return "none";
  if (declarations.some(({ emitsCode }) => emitsCode)) return "value";
  return declarations.some(({ meanings }) => meanings.includes("value")) ? "inlined" : "type";
}

/** Classifies a name that TypeScript requests and the JavaScript behind `specifier` lacks. */
function classifyDeclaredName(
  context: ImportContext,
  specifier: string,
  request: NameRequest,
): ProblemKind | undefined {
  const { linted, isChecked, keepsImports, needsTypeModifiers } = context;
  const usage = request.getUsage();
  if (!keepsImports && (usage === "type" || usage === "none")) return undefined;
  const declaredKind = getDeclaredKind(linted, specifier, request.name);
  const hasDeclarations = isTypeScriptFile(linted.disk.resolve(specifier)?.resolvedFileName ?? "");
  if (declaredKind === "none" && hasDeclarations && isChecked) return undefined;
  if (declaredKind === "type" && usage !== "value") return needsTypeModifiers ? "type" : undefined;
  if (declaredKind === "type" && isChecked) return undefined;
  if (usage === "type") return "type";
  const mayBeElided = declaredKind === "inlined" || (declaredKind === "none" && usage === "export");
  if (mayBeElided && !keepsImports) return undefined;
  return declaredKind === "value" ? "undelivered" : "missing";
}

function classifyName(
  context: ImportContext,
  specifier: string,
  target: string,
  request: NameRequest,
  { kind }: ExportResolution,
): ProblemKind | undefined {
  const { linted, isChecked, keepsImports, needsTypeModifiers, resolver } = context;
  if (kind === "value" || kind === "unknown") return undefined;
  if (kind === "ambiguous") return isChecked ? undefined : "ambiguous";
  const usage = request.getUsage();
  if (linted.disk.isJavaScript) {
    // A bundler drops a type that is imported for JSDoc.
    const isDropped = kind === "type" && resolver === "bundler" && usage !== "value";
    return kind === "brokenReexport" || isDropped ? undefined : "missing";
  }
  if (isJavaScriptFile(target))
    return kind === "missing" ? classifyDeclaredName(context, specifier, request) : undefined;
  // A TypeScript module may pass on a type that only the declarations of a package have.
  const isType = kind === "type" || (usage !== "value" && getDeclaredKind(linted, specifier, request.name) === "type");
  if (isType && usage !== "value") return needsTypeModifiers ? "type" : undefined;
  if (isChecked || kind === "brokenReexport") return undefined;
  return keepsImports || usage === "value" || usage === "export" ? "missing" : undefined;
}

function classifyBuiltinName(context: ImportContext, specifier: string, request: NameRequest): ProblemKind | undefined {
  const { linted, isChecked, needsTypeModifiers, keepsImports } = context;
  if (!isMissingFromBuiltin(linted.disk.path, specifier, request.name)) return undefined;
  const usage = request.getUsage();
  if (linted.disk.isJavaScript || usage === "value") return isChecked ? undefined : "builtin";
  if (needsTypeModifiers && (isChecked || usage === "type")) return "type";
  return keepsImports && !isChecked ? "builtin" : undefined;
}

/** Whether a test runner may replace `target` with a module that has other exports. */
function isMockedModule({ linted, resolver }: ImportContext, specifier: string, target: string): boolean {
  if (resolver === "node") return false;
  return (
    containsModuleMockText(linted.file.text) ||
    isFile(posix.join(target, "../__mocks__", posix.basename(target))) ||
    (!isRelative(specifier) && findPackageMocks(linted.disk.path, specifier).length > 0)
  );
}

/** Whether a plugin of the bundler or the transpiler may add the requested export to `target`. */
function isAddedByTransform({ linted, resolver }: ImportContext, target: string, { name }: NameRequest): boolean {
  if (resolver === "node") return false;
  return (
    (name === "default" && WORKER_FILE.test(target)) ||
    findPackageModels(linted.disk.path).some(({ dependencyNames }) =>
      dependencyNames.some((dependency) => matchesToolPattern("exportTransforms", dependency)),
    )
  );
}

/** Returns the names that `statement` requests and its module does not export at run time. */
export function findNameProblems(context: ImportContext, statement: Statement): NameProblem[] {
  const { linted, resolver, isChecked, needsTypeModifiers } = context;
  const specifier = statement.source.value;
  const isLeftToCompiler = isChecked && !needsTypeModifiers;
  if (isBuiltin(specifier)) {
    if (resolver === "bundler" || isLeftToCompiler) return [];
    return getRequests(linted, statement, false).flatMap((request) => {
      const kind = classifyBuiltinName(context, specifier, request);
      return kind ? [{ ...request, kind, specifier }] : [];
    });
  }
  const target = isLeftToCompiler
    ? resolveLoadedModule(linted.disk.path, specifier, "import")?.file
    : resolveExportTarget(linted.disk.path, specifier, resolver);
  if (target === undefined || target === linted.disk.path) return [];
  return getRequests(linted, statement, !isChecked || isJavaScriptFile(target)).flatMap((request) => {
    const resolution = resolveExport([target], request.name, resolver);
    const kind = classifyName(context, specifier, target, request, resolution);
    if (!kind || isMockedModule(context, specifier, target) || isAddedByTransform(context, target, request)) return [];
    // A branch may support another version of a package.
    if (request.isMember && isInstalled(target) && isInBranch(request.node)) return [];
    return [{ ...request, kind: request.isMember ? "member" : kind, specifier }];
  });
}
