/*
 * ESLint takes about as long as a type check to parse all of a project, and the rules about loading read little of it.
 * This reduces a file to an excerpt that gets a report whenever the file does. The converse need not hold.
 */
import { getDeclaredIdentifiers, hasModifier } from "../../../analysis/declarations.ts";
import { parseModuleStatement } from "../../../compiler/module-statements.ts";
import { getMemberAccess, isCallee } from "../../../compiler/nodes.ts";
import ts from "../../../compiler/typescript.cjs";
import { isJavaScriptFile } from "../../../file-system/paths.ts";
import { applyEdits, type TextEdit } from "../../../text/text-edits.ts";
import { isAmbient, isErased } from "../node/source.ts";
import { isErasedDeclaration } from "../scripts/read/syntax.ts";

const { SyntaxKind } = ts;

/** The names that a run-time rule may report, or that start a load. */
const MODULE_NAMES = new Set(["require", "createRequire", "module", "exports", "__dirname", "__filename"]);

/** Other syntax that loads a module or decides a file's format, and the namespaces that type stripping may reject. */
const MODULE_KINDS = new Set([
  SyntaxKind.ImportEqualsDeclaration,
  SyntaxKind.ImportKeyword,
  SyntaxKind.ImportType,
  SyntaxKind.MetaProperty,
  SyntaxKind.ModuleDeclaration,
]);

const isUnerasable = (node: ts.Node): boolean =>
  ts.isEnumDeclaration(node) ||
  ts.isTypeAssertionExpression(node) ||
  (ts.isParameter(node) && node.modifiers !== undefined) ||
  ts.isDecorator(node);

const isOtherLoad = (node: ts.Node): boolean =>
  ts.isIdentifier(node)
    ? node.text === "require" || node.text === "createRequire"
    : node.kind === SyntaxKind.ImportKeyword || ts.isImportTypeNode(node);

/** Returns the children of `node` that can be removed one by one. A namespace keeps the statements that instantiate it. */
function getRemovableChildren(node: ts.Node): readonly ts.Node[] | undefined {
  if (ts.isSourceFile(node)) return ts.isExternalModule(node) ? node.statements : undefined;
  if (ts.isBlock(node) || ts.isCaseOrDefaultClause(node)) return node.statements;
  const hasMembers = ts.isInterfaceDeclaration(node) || ts.isClassLike(node) || ts.isTypeLiteralNode(node);
  return hasMembers ? node.members : undefined;
}

/** Returns the local names that `statement` exports without declaring them. */
function getExportedLocals(statement: ts.Statement): string[] {
  if (ts.isExportAssignment(statement)) return ts.isIdentifier(statement.expression) ? [statement.expression.text] : [];
  const { isExport, isTypeOnly, specifier, bindings = [] } = parseModuleStatement(statement) ?? {};
  return isExport && !isTypeOnly && !specifier ? bindings.flatMap(({ imported }) => imported ?? []) : [];
}

/** Whether `statement` is an exported declaration that remains after type stripping, and so marks an ES module. */
const isValueExport = (statement: ts.Statement): boolean =>
  hasModifier(statement, SyntaxKind.ExportKeyword) && !isErasedDeclaration(statement);

/** The code of a file that the rules about loading read. */
export class LoadingExcerpt {
  /** Whether the file has nothing for the rules but import declarations and exports. */
  hasOnlyModuleStatements = true;
  /** Whether the file may load a module other than by an import declaration or an export. */
  hasOtherLoads = false;
  private readonly source: ts.SourceFile;
  /** Maps each imported name to whether it is a default import or a namespace import, whose members the rules check. */
  private readonly importedNames = new Map<string, boolean>();
  private readonly exportedLocals: ReadonlySet<string>;
  private readonly sampleKeys = new Set<string>();
  private readonly edits: TextEdit[] = [];
  /** The expressions that stand for the uses of imports in the removed code. */
  private readonly uses = new Set<string>();

  /** `source` must have parent pointers. */
  constructor(source: ts.SourceFile) {
    this.source = source;
    this.exportedLocals = new Set(source.statements.flatMap(getExportedLocals));
    for (const { isExport, bindings } of source.statements.flatMap((node) => parseModuleStatement(node) ?? []))
      for (const { local, imported = "default" } of isExport ? [] : bindings)
        this.importedNames.set(local.text, imported === "default");
    this.visitNode(source);
  }

  /** Whether this is the first call with `key`. Of the constructs that get the same report, one is enough. */
  private isFirstSample(...key: readonly unknown[]): boolean {
    return this.sampleKeys.size < this.sampleKeys.add(key.join()).size;
  }

  private isReportable(node: ts.Node): boolean {
    if (ts.isIdentifier(node)) return MODULE_NAMES.has(node.text);
    if (ts.isExportAssignment(node)) return node.isExportEquals === true;
    return MODULE_KINDS.has(node.kind) || (isUnerasable(node) && this.isFirstSample(node.kind, isAmbient(node)));
  }

  private visitIdentifier(id: ts.Identifier): boolean {
    const { text, parent } = id;
    const isWholeModule = this.importedNames.get(text);
    if (isWholeModule === undefined || (!isWholeModule && this.uses.has(text))) return false;
    const isPropertyName = (parent as ts.NamedDeclaration).name === id && !ts.isShorthandPropertyAssignment(parent);
    if (isPropertyName || isErased(id)) return false;
    const member = isWholeModule ? getMemberAccess(id)?.name.text : undefined;
    this.uses.add(member === undefined ? text : `${text}[${JSON.stringify(member)}]`);
    if (!isWholeModule || member !== undefined) return false;
    return ts.isVariableDeclaration(parent) || this.isFirstSample(text, parent.kind, isCallee(id));
  }

  /** Whether the rules read the top-level `statement` to judge the file's exports. */
  private isExportRelevant(statement: ts.Statement): boolean {
    if (ts.isExportAssignment(statement)) return true;
    // In JavaScript, any export may be a duplicate.
    if (isValueExport(statement) && isJavaScriptFile(this.source.fileName)) return true;
    return getDeclaredIdentifiers(statement).some(({ text }) => this.exportedLocals.has(text));
  }

  /** Returns whether `node` has to stay. If so, adds the edits that remove its other statements and members. */
  private visitNode(node: ts.Node): boolean {
    const isReportable = this.isReportable(node);
    if (isReportable) this.hasOnlyModuleStatements = false;
    if (isReportable && isOtherLoad(node)) this.hasOtherLoads = true;
    if (ts.isIdentifier(node)) return isReportable || this.visitIdentifier(node);
    if (ts.isImportDeclaration(node)) return true;
    if (ts.isExportDeclaration(node)) return !node.isTypeOnly || node.moduleSpecifier !== undefined;
    const editCount = this.edits.length;
    let isKept =
      isReportable ||
      node === this.source ||
      ts.isModuleBlock(node.parent) ||
      (node.parent === this.source && this.isExportRelevant(node as ts.Statement));
    const removable = getRemovableChildren(node);
    ts.forEachChild(
      node,
      (child) => void (isKept = this.visitNode(child) || isKept),
      (children) => void (isKept = this.visitList(children, children === removable) || isKept),
    );
    if (!isKept) this.edits.length = editCount;
    return isKept;
  }

  private visitList(children: readonly ts.Node[], isRemovable: boolean): boolean {
    let isKept = false;
    for (const child of children) {
      if (this.visitNode(child)) isKept = true;
      else if (isRemovable) this.removeNode(child);
    }
    return isKept;
  }

  private removeNode(node: ts.Node): void {
    // The comments at the top of the file include its shebang and its directives.
    const start = node.pos === 0 ? node.getStart() : node.pos;
    const previous = this.edits.at(-1)?.range[1] === start ? this.edits.pop() : undefined;
    const text = ts.isClassLike(node.parent) || !ts.isTypeElement(node) ? ";" : "\n";
    this.edits.push({ range: [previous?.range[0] ?? start, node.end], text });
  }

  print(): string {
    const { text, statements } = this.source;
    const moduleMarker = statements.some(isValueExport) ? "export {};" : "";
    return `${applyEdits(text, this.edits)}\n;[${[...this.uses].join()}];${moduleMarker}\n`;
  }
}
