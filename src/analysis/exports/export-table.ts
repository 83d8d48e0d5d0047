import type ts from "typescript";
import { getCompiler, tryWithCompiler } from "../../compiler/compiler.ts";
import { parseModuleStatement } from "../../compiler/module-statements.ts";
import { Cache } from "../../file-system/cache.ts";
import { readText } from "../../file-system/disk.ts";
import { isJavaScriptFile } from "../../file-system/paths.ts";
import { getDeclaredIdentifiers, hasModifier } from "../declarations.ts";
import { parseQuickly } from "../summary/summary.ts";

export type ExportEntry =
  | { readonly kind: "value"; readonly localName: string }
  /** The declaration is erased, so the name does not exist at run time. */
  | { readonly kind: "type" }
  /** `importedName` is undefined for the namespace object. */
  | { readonly kind: "reexport"; readonly specifier: string; readonly importedName: string | undefined };

/** The exports that one ES module declares. */
export interface ExportTable {
  readonly entries: ReadonlyMap<string, ExportEntry>;
  readonly starExports: readonly { readonly specifier: string; readonly isTypeOnly: boolean }[];
}

/** The first two alternatives skip the comments that start a line. */
const EXPORT_STATEMENT = new RegExp(
  [
    String.raw`^[ \t]*/\*[^]*?\*/`,
    String.raw`^[ \t]*//.*`,
    String.raw`\bexport\s+(?:async\s+|abstract\s+)?(?:const enum|const|let|var|function|class|enum)[\s*]+(?<declared>[\w$]+)`,
    String.raw`\bexport\s+default\b(?<defaultType>\s+(?:interface\b|[\w$]+\s*(?:;|$)))?(?<isDefault>)`,
    String.raw`\bexport\s*(?:\{(?<list>[^}]*)\}|\*(?:\s*as\s+(?<namespace>[\w$]+))?)(?:\s*from\s*["'](?<specifier>[^"']+))?`,
  ].join("|"),
  "gm",
);
const LIST_ELEMENT = /(?:^|,)\s*([\w$]+)(?:\s+as\s+([\w$]+))?\s*(?=,|$)/g;

function scanExports(text: string, mayHaveTypes: boolean): ExportTable {
  const entries = new Map<string, ExportEntry>();
  const starExports = [];
  for (const { groups = {} } of text.matchAll(EXPORT_STATEMENT)) {
    const { declared, defaultType, isDefault, list, namespace, specifier } = groups;
    const isDefaultValue = isDefault !== undefined && !(mayHaveTypes && defaultType);
    const name = declared ?? namespace ?? (isDefaultValue ? "default" : undefined);
    if (name !== undefined) entries.set(name, { kind: "value", localName: name });
    else if (list === undefined && specifier !== undefined) starExports.push({ specifier, isTypeOnly: false });
    const elements = list?.replace(/\/\/.*|\/\*[^]*?\*\//g, "").matchAll(LIST_ELEMENT) ?? [];
    for (const [, localName = "", exportedName = localName] of elements) {
      if (!mayHaveTypes) entries.set(exportedName, { kind: "value", localName });
      else if (specifier !== undefined)
        entries.set(exportedName, { kind: "reexport", specifier, importedName: localName });
    }
  }
  return { entries, starExports };
}

function isErased(node: ts.Node): boolean {
  const ts = getCompiler();
  if (ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node)) return true;
  if (hasModifier(node, ts.SyntaxKind.DeclareKeyword)) return true;
  if (ts.isModuleBlock(node)) return node.statements.every(isErased);
  return ts.isModuleDeclaration(node) && (!node.body || isErased(node.body));
}

/** A value takes precedence over a type of the same name. */
function addEntry(entries: Map<string, ExportEntry>, name: string, entry: ExportEntry): void {
  if (entry.kind !== "type" || !entries.has(name)) entries.set(name, entry);
}

function collectExports({ statements }: ts.SourceFile): ExportTable | undefined {
  const ts = getCompiler();
  const entries = new Map<string, ExportEntry>();
  const locals = new Map<string, ExportEntry>();
  const localExports: { exportedName: string; localName: string }[] = [];
  const starExports = [];
  for (const node of statements) {
    const statement = parseModuleStatement(node);
    if (statement) {
      const specifier = (statement.specifier as ts.StringLiteral | undefined)?.text;
      if (statement.isExport && statement.isBare && specifier !== undefined)
        starExports.push({ specifier, isTypeOnly: statement.isTypeOnly });
      const table = statement.isExport ? entries : locals;
      for (const { local, imported, isTypeOnly } of statement.bindings) {
        if (isTypeOnly || statement.isTypeOnly) addEntry(table, local.text, { kind: "type" });
        else if (specifier === undefined) localExports.push({ exportedName: local.text, localName: imported ?? "" });
        else addEntry(table, local.text, { kind: "reexport", specifier, importedName: imported });
      }
    } else if (ts.isExportAssignment(node)) {
      if (node.isExportEquals) return undefined;
      const localName = ts.isIdentifier(node.expression) ? node.expression.text : "default";
      localExports.push({ exportedName: "default", localName });
    } else {
      const createEntry = (localName: string): ExportEntry =>
        isErased(node) ? { kind: "type" } : { kind: "value", localName };
      const names = getDeclaredIdentifiers(node).map(({ text }) => text);
      for (const name of names) addEntry(locals, name, createEntry(name));
      if (hasModifier(node, ts.SyntaxKind.DefaultKeyword))
        addEntry(entries, "default", createEntry(names[0] ?? "default"));
      else if (hasModifier(node, ts.SyntaxKind.ExportKeyword))
        for (const name of names) addEntry(entries, name, createEntry(name));
    }
  }
  for (const { exportedName, localName } of localExports)
    addEntry(entries, exportedName, locals.get(localName) ?? { kind: "value", localName });
  return { entries, starExports };
}

function parseExports(file: string, text: string): ExportTable | undefined {
  const source = parseQuickly(file, text);
  const { parseDiagnostics } = source as ts.SourceFile & { parseDiagnostics: readonly unknown[] };
  return parseDiagnostics.length > 0 ? undefined : collectExports(source);
}

const tables = new Cache<ExportTable | undefined>(20_000);

/**
 * Returns the exports of the ES module `file`, or undefined if it cannot be read or parsed. The "scan" `precision` does
 * not parse and may omit names, so it is evidence only that a name exists.
 */
export function readExportTable(file: string, precision: "scan" | "parse"): ExportTable | undefined {
  return tables.get(`${precision} ${file}`, () => {
    const text = readText(file);
    if (text === undefined) return undefined;
    const table =
      precision === "scan"
        ? scanExports(text, !isJavaScriptFile(file))
        : tryWithCompiler(() => parseExports(file, text));
    // The names are slices that would keep the whole text alive.
    return structuredClone(table);
  });
}
