import { removeDirective } from "../estree/edits/text/directives.ts";
import { insertAtStart } from "../estree/edits/text/insert-statements.ts";
import type { TextEdit } from "../text/text-edits.ts";
import { getCompiler } from "../compiler/compiler.ts";
import { getImpliedFormat, isNodeModuleKind } from "../project/module-format.ts";
import { getRealPath } from "../file-system/disk.ts";
import { getNamedExports } from "../analysis/graph/entities.ts";
import { isDeclarationFile, isRelative } from "../file-system/paths.ts";
import { getProjectGlobalNames } from "../analysis/scripts/global-names.ts";
import { isExportUse } from "../estree/syntax/modules/exports.ts";
import { getSpecifierSamples } from "../estree/syntax/modules/imports.ts";
import { isInType, isWritten } from "../estree/syntax/names/access.ts";
import { getBindings } from "../estree/syntax/names/bindings.ts";
import { isErased } from "../estree/syntax/names/metadata.ts";
import { hasErrorSuppression } from "../estree/syntax/text/comments.ts";
import type { Directive } from "../estree/syntax/text/directives.ts";
import { formatStringLiteral, getCodeStyle } from "../estree/syntax/text/style.ts";
import { Kind, type Node, type ParsedFile } from "../estree/syntax/tree.ts";
import type { LintedFile } from "./linted-file.ts";
import { formatEmptyTypeList } from "../estree/edits/imports/empty-type-list.ts";

/** The replacement for a triple-slash reference to a module. Without `statement`, the reference is only removed. */
export interface Replacement {
  readonly kind: "remove" | "importNothing" | "importNames";
  readonly statement?: string;
  readonly names?: readonly string[];
  /** Whether it is safe to apply as an automatic fix. */
  readonly isSafe: boolean;
}

/** Under `node16`, CommonJS may not even import types from an ES module. */
function canImport({ disk }: LintedFile, target: string): boolean {
  const options = disk.tsconfig?.options;
  if (!options || !isNodeModuleKind(options)) return true;
  const ts = getCompiler();
  const kind = ts.ModuleKind[ts.getEmitModuleKind(options)];
  const canRequireEsm = kind === "Node20" || (kind === "NodeNext" && !/^5\.[0-7]\./.test(ts.version));
  const isEsm = (file: string): boolean => getImpliedFormat(file, options) === ts.ModuleKind.ESNext;
  return canRequireEsm || isEsm(disk.path) || !isEsm(target);
}

/** A declaration file may have no implementation, and `verbatimModuleSyntax` forbids `import` in CommonJS. */
function canLoad({ disk }: LintedFile, target: string): boolean {
  return !isDeclarationFile(target) && (disk.staysEsModule || !disk.tsconfig?.options.verbatimModuleSyntax);
}

/**
 * Whether `id` is used in a manner that is invalid for an import of the export, or that expects a possibly undefined
 * global.
 */
function canReferToOtherValue(file: ParsedFile, id: Node, { isType }: { isType: boolean }): boolean {
  const isTest = id.parent?.type === Kind.UnaryExpression && id.parent.operator === "typeof";
  const isTypeAsValue = isType && !isInType(id) && !isExportUse(id);
  return isTest || isTypeAsValue || isWritten(id) || hasErrorSuppression(file, id);
}

function createNamedImport(linted: LintedFile, target: string, from: string): Replacement | undefined {
  const { file, disk } = linted;
  const { globals } = getBindings(file);
  const used = [...getNamedExports(disk.graph, target)]
    .filter(([name]) => globals.has(name))
    .sort(([a], [b]) => (a < b ? -1 : 1));
  const globalNames = used.length > 0 && disk.owner ? getProjectGlobalNames(disk.owner) : undefined;
  // A name that is declared globally already resolves to that global, and needs no import.
  const missing = used.filter(([name]) => !globalNames?.has(name));
  const importable = missing.length > 0 ? missing : used;
  if (importable.length === 0) return undefined;
  const types = importable.filter(
    ([name, kind]) => !disk.isJavaScript && (kind.isType || globals.get(name)?.every(({ id }) => isErased(id))),
  );
  const isTypeOnly = types.length === importable.length;
  const list = importable.map((entry) => (types.includes(entry) && !isTypeOnly ? "type " : "") + entry[0]);
  // If the compiler does not report unresolved names, the code may intend a global.
  const isAmbiguous =
    disk.isJavaScript ||
    file.text.includes("@ts-nocheck") ||
    importable.some(([name, kind]) => globals.get(name)?.some(({ id }) => canReferToOtherValue(file, id, kind)));
  return {
    kind: "importNames",
    statement: `import ${isTypeOnly ? "type " : ""}{ ${list.join(", ")} } from ${from}`,
    names: importable.map(([name]) => name),
    isSafe: globalNames !== undefined && missing.length > 0 && !isAmbiguous && (isTypeOnly || canLoad(linted, target)),
  };
}

/** Returns the replacements for a reference to `target`, in order of preference. */
export function getReferenceReplacements(linted: LintedFile, target: string): Replacement[] {
  const { file, disk } = linted;
  const { quote, semicolon } = getCodeStyle(file);
  const samples = getSpecifierSamples(file);
  const isSpecifierOfTarget = (sample: string): boolean => {
    const resolved = disk.resolve(sample)?.resolvedFileName;
    return resolved !== undefined && getRealPath(resolved) === getRealPath(target);
  };
  const loaded = samples.values.find(isSpecifierOfTarget);
  const existing = loaded ?? samples.types.find(isSpecifierOfTarget);
  const isReachable = existing !== undefined || (canImport(linted, target) && linted.disk.canImport(target));
  // The specifier of a type-only import may not resolve at runtime, so a relative one is regenerated.
  const reusedSpecifier = loaded ?? (existing !== undefined && !isRelative(existing) ? existing : undefined);
  const specifier = reusedSpecifier ?? (isReachable ? disk.createSpecifier(target, samples) : undefined);
  if (specifier === undefined) return [];
  const from = formatStringLiteral(specifier, quote) + semicolon;
  const namedImport = createNamedImport(linted, target, from);
  const neutral: Replacement[] = [];
  if (existing !== undefined) neutral.push({ kind: "remove", isSafe: true });
  else if (!disk.isJavaScript)
    neutral.push({ kind: "importNothing", statement: formatEmptyTypeList("import", from), isSafe: true });
  const areGlobals = namedImport?.names?.every((name) => disk.owner && getProjectGlobalNames(disk.owner)?.has(name));
  const all = !namedImport ? neutral : areGlobals ? [...neutral, namedImport] : [namedImport, ...neutral];
  return all.map((replacement) => ({ ...replacement, isSafe: replacement.isSafe && linted.isModule }));
}

export function replaceReferences({ file }: LintedFile, repairs: ReadonlyMap<Directive, Replacement>): TextEdit[] {
  const [first] = repairs.keys();
  const statements = [...new Set([...repairs.values()].flatMap(({ statement }) => statement ?? []))];
  const removals = [...repairs.keys()].map((directive) => removeDirective(file, directive));
  if (!first || statements.length === 0) return removals;
  const { section } = first;
  return [...removals, insertAtStart(file, section.statements, section.range, statements)];
}
