import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getBoundIdentifiers, getDeclaredIdentifiers, hasModifier } from "../declarations.ts";
import { getMetadataTypeNames } from "../../compiler/metadata.ts";
import { getInnerExpression } from "../../compiler/nodes.ts";
import { forEachEvaluated } from "../scripts/load-time.ts";
import { findAwaitedImports } from "./awaited-imports.ts";
import { getMemberValues, hasDeclaredInstances } from "./members.ts";
import { type Names, analyzeNames } from "./names.ts";
import { getBaseClass, isSuspensionPoint, type EvaluationStep, StepReader } from "./steps.ts";
import {
  getValueBindings,
  type ModuleBinding,
  type ParsedModuleStatement,
  parseModuleStatement,
} from "../../compiler/module-statements.ts";

/** The export `name` of the module imported at index `from`, or its namespace if `name` is undefined. */
export interface ImportedBinding {
  readonly from: number;
  readonly name?: string;
}

export interface DeclaredBinding {
  /** Before its declaration has run, a `lexical` name throws and a `var` is undefined. */
  readonly kind: "lexical" | "var" | "hoisted" | "constEnum" | "type";
  /** How many of the file's steps run before it is initialised. */
  readonly readyAt: number;
  /** CommonJS runs it before the imports below it. */
  readonly isAboveImport: boolean;
  /** Indexes into `codes`: the binding's own body under "", and its members under the keys of `getMemberValues`. */
  readonly calls: Record<string, number | undefined>;
  /** The dotted name that initializes this constant. For `new C()` it is `C.prototype`. */
  readonly alias?: readonly string[];
  /** The dotted name of the class that this class extends. */
  readonly base?: readonly string[];
}

export interface StaticImport {
  readonly specifier: string;
  /** The exports that are used as values; `*` is the module itself. The compiler may drop an import without any. */
  readonly values: readonly string[];
  /** The exports that decorator metadata references. */
  readonly metadata: readonly string[];
  readonly isTypeOnly: boolean;
  /** It could be written as `import type` or `export type`. */
  readonly takesOnlyTypes: boolean;
  readonly rangeIndex: number;
}

/**
 * The load-time behavior of a module. Offsets are stored only in `ranges`, so the other fields are comparable across
 * edits.
 */
export interface LoadBehavior {
  readonly imports: readonly StaticImport[];
  readonly dynamic: readonly string[];
  readonly locals: ReadonlyMap<string, ImportedBinding | DeclaredBinding>;
  /** Maps each export name to a local name or an imported binding. */
  readonly exports: ReadonlyMap<string, string | ImportedBinding>;
  readonly stars: readonly number[];
  readonly steps: readonly EvaluationStep[];
  readonly codes: readonly (readonly EvaluationStep[])[];
  readonly awaits: boolean;
  /** The `import()` calls that must settle before the module finishes loading. */
  readonly awaitedImports: readonly Pick<StaticImport, "specifier" | "rangeIndex">[];
  readonly ranges: readonly (readonly [start: number, end: number])[];
}

function getDeclarationKind(node: ts.Node): DeclaredBinding["kind"] {
  const ts = getCompiler();
  const flags = ts.getCombinedModifierFlags(node as ts.Declaration);
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return "type";
  if (ts.isModuleDeclaration(node) && !ts.isInstantiatedModule(node, true)) return "type";
  if (ts.isEnumDeclaration(node) && flags & ts.ModifierFlags.Const) return "constEnum";
  if (ts.isFunctionDeclaration(node) || flags & ts.ModifierFlags.Ambient) return "hoisted";
  const isVar = ts.isVariableDeclaration(node) && !(node.parent.flags & ts.NodeFlags.BlockScoped);
  return isVar || ts.isEnumDeclaration(node) || ts.isModuleDeclaration(node) || ts.isImportEqualsDeclaration(node)
    ? "var"
    : "lexical";
}

function analyzeStaticImport(
  node: ts.Node,
  statement: ParsedModuleStatement,
  names: Names,
  inMetadata: ReadonlySet<string | undefined>,
): Pick<StaticImport, "values" | "metadata" | "takesOnlyTypes"> {
  const ts = getCompiler();
  const { bindings, isBare } = statement;
  const unmarked = bindings.filter(({ isTypeOnly }) => !isTypeOnly);
  const getImportedName = ({ imported = "*" }: ModuleBinding): string => imported;
  const values = getValueBindings(statement, ({ local }) => names.isUsed(local.text)).map(getImportedName);
  const metadata = unmarked.filter(({ local }) => inMetadata.has(local.text)).map(getImportedName);
  const clause = ts.isImportDeclaration(node) ? node.importClause : undefined;
  // JSX uses its factory without naming it.
  const mayServeJsx =
    node.getSourceFile().fileName.endsWith("x") &&
    unmarked.some(({ local }) => /^(h|jsx|React|Fragment|createElement)$/.test(local.text));
  const canBeMarked =
    bindings.length > 0 &&
    !mayServeJsx &&
    !ts.isImportEqualsDeclaration(node) &&
    !(clause?.name && clause.namedBindings);
  return {
    values: isBare ? ["*"] : values,
    metadata,
    takesOnlyTypes: canBeMarked && values.length + metadata.length === 0,
  };
}

function hasTopLevelAwait(source: ts.SourceFile): boolean {
  let isFound = false;
  if (source.text.includes("await")) forEachEvaluated(source, (node) => !(isFound ||= isSuspensionPoint(node)));
  return isFound;
}

/** `source` must be parsed with parent pointers. */
export function analyzeLoadBehavior(source: ts.SourceFile): LoadBehavior {
  const ts = getCompiler();
  const names = analyzeNames(source);
  const reader = new StepReader(names);
  const locals = new Map<string, ImportedBinding | DeclaredBinding>();
  const exports = new Map<string, string | ImportedBinding>();
  const imports: StaticImport[] = [];
  const stars: number[] = [];
  const steps: EvaluationStep[] = [];
  const lastImport = source.statements.findLast((node) => parseModuleStatement(node)?.specifier);
  const inMetadata = new Set(
    source.statements
      .filter(ts.isClassDeclaration)
      .flatMap(({ members }) => members.flatMap(getMetadataTypeNames))
      .map((name) => name.getText().split(".")[0]),
  );

  function declareLocal(name: string, node: ts.Node, readyAt: number): void {
    const isConstant =
      ts.isVariableDeclaration(node) && ts.isIdentifier(node.name) && node.parent.flags & ts.NodeFlags.Const;
    const initial = ts.isExportAssignment(node) ? node.expression : isConstant ? node.initializer : undefined;
    const value = initial ? getInnerExpression(initial) : node;
    const known = locals.get(name);
    const kind = getDeclarationKind(node);
    // Among merged declarations, the first value declaration creates the variable.
    const isKnown = known && (kind === "type" || ("kind" in known && known.kind !== "type"));
    const calls = isKnown && "calls" in known ? known.calls : {};
    calls[""] ??= reader.getCodeIndex(value);
    for (const [key, member] of getMemberValues(value, names)) calls[key] = member && reader.getCodeIndex(member);
    if (isKnown) return;
    const isAboveImport = node.pos < (lastImport?.pos ?? 0);
    const classPath = ts.isNewExpression(value) ? reader.getTopLevelPath(value.expression) : undefined;
    const alias = classPath ? [...classPath, "prototype"] : initial && reader.getTopLevelPath(value);
    const baseClass = hasDeclaredInstances(value) ? getBaseClass(value) : undefined;
    locals.set(name, {
      kind,
      readyAt,
      isAboveImport,
      calls,
      alias,
      base: baseClass && reader.getTopLevelPath(baseClass),
    });
  }

  for (const statement of source.statements) {
    const parsed = parseModuleStatement(statement);
    const isDefault =
      hasModifier(statement, ts.SyntaxKind.DefaultKeyword) ||
      (ts.isExportAssignment(statement) && !statement.isExportEquals);
    if (parsed?.specifier && ts.isStringLiteral(parsed.specifier)) {
      const { isTypeOnly } = parsed;
      const rangeIndex = reader.ranges.push([statement.getStart(), statement.end]) - 1;
      const from =
        imports.push({
          specifier: parsed.specifier.text,
          isTypeOnly,
          rangeIndex,
          ...analyzeStaticImport(statement, parsed, names, inMetadata),
        }) - 1;
      if (isTypeOnly) continue;
      if (ts.isExportDeclaration(statement) && !statement.exportClause) stars.push(from);
      const table = ts.isExportDeclaration(statement) ? exports : locals;
      for (const binding of parsed.bindings)
        if (!binding.isTypeOnly) table.set(binding.local.text, { from, name: binding.imported });
    } else if (parsed?.isExport) {
      for (const { local, imported = "" } of getValueBindings(parsed, () => true)) exports.set(local.text, imported);
    } else {
      for (const node of ts.isVariableStatement(statement) ? statement.declarationList.declarations : [statement]) {
        const before = steps.length;
        if (!hasModifier(statement, ts.SyntaxKind.DeclareKeyword)) reader.add(node, steps);
        const own = (
          ts.isVariableDeclaration(node) ? getBoundIdentifiers(node.name) : getDeclaredIdentifiers(node)
        ).map(({ text }) => text);
        for (const name of isDefault && own.length === 0 ? ["default"] : own) {
          // Some targets run a class's static parts, like a namespace's, once its variable is set.
          declareLocal(
            name,
            node,
            ts.isVariableDeclaration(node) || ts.isExportAssignment(node) ? steps.length : before,
          );
          if (isDefault || hasModifier(statement, ts.SyntaxKind.ExportKeyword))
            exports.set(isDefault ? "default" : name, name);
        }
      }
    }
  }
  const awaits = hasTopLevelAwait(source);
  const awaitedImports = (awaits ? findAwaitedImports(source, names) : []).map(({ text, parent }) => ({
    specifier: text,
    rangeIndex: reader.ranges.push([parent.getStart(), parent.end]) - 1,
  }));
  return {
    imports,
    dynamic: names.dynamic,
    locals,
    exports,
    stars,
    steps,
    codes: reader.codes,
    awaits,
    awaitedImports,
    ranges: reader.ranges,
  };
}
