import { createUniqueName, deriveNameFromPath } from "../../../../estree/edits/names.ts";
import { insertText } from "../../../../text/text-edits.ts";
import { getInnerExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { FileRewrite, IndexedSource } from "../source.ts";
import { isValue } from "./statements.ts";
import { MODULE_REPAIRS } from "./messages.ts";

/** Returns the single `export = value` or `module.exports = value` statement of a source. */
function findExportAssignment({
  tree,
  identifiers,
}: IndexedSource): { node: ts.Statement; value: ts.Expression } | undefined {
  const found = tree.statements.flatMap((node) => {
    if (ts.isExportAssignment(node)) return node.isExportEquals ? { node, value: node.expression } : [];
    const assignment =
      ts.isExpressionStatement(node) && identifiers.has("module") ? getInnerExpression(node.expression) : node;
    const isModuleExports =
      ts.isBinaryExpression(assignment) &&
      assignment.operatorToken.kind === ts.SyntaxKind.EqualsToken &&
      assignment.left.getText() === "module.exports";
    return isModuleExports ? { node, value: assignment.right } : [];
  });
  return found.length === 1 && !tree.isDeclarationFile ? found[0] : undefined;
}

/** A library may have both a default export and, for `require` callers, a `module.exports` assignment. */
const hasDefault = ({ checker, tree }: IndexedSource): boolean =>
  checker.getSymbolAtLocation(tree)?.exports?.has(ts.InternalSymbolName.Default) ?? false;

export const hasOnlyExportAssignment = (source: IndexedSource): boolean =>
  !!findExportAssignment(source) && !hasDefault(source);

/**
 * Prints named exports for the members that Node detects in `module.exports = { a, b: c }`: those up to the first whose
 * value is not an identifier. `objectName` is the constant that holds `value`.
 */
function printMemberExports({ identifiers }: IndexedSource, value: ts.Expression, objectName: string): string[] {
  const lines: string[] = [];
  const specifiers: string[] = [];
  for (const member of ts.isObjectLiteralExpression(value) ? value.properties : []) {
    if (ts.isSpreadAssignment(member)) continue;
    if (!ts.isIdentifier(member.name) || ts.isAccessor(member)) break;
    const key = member.name.text;
    if (key === "default") continue;
    const localName = createUniqueName(`${key}Export`, (name) => identifiers.has(name));
    lines.push(`const ${localName} = ${objectName}.${key}`);
    specifiers.push(`${localName} as ${key}`);
    const hasIdentifierValue = ts.isPropertyAssignment(member) && ts.isIdentifier(member.initializer);
    if (!hasIdentifierValue && !ts.isShorthandPropertyAssignment(member)) break;
  }
  return specifiers.length > 0 ? [...lines, `export { ${specifiers.join(", ")} }`] : [];
}

/** Converts `export =` and `module.exports =`. In Node, `require` returns the export named "module.exports". */
export function rewriteExportAssignment(rewrite: FileRewrite, isRequired: boolean, isPublic: boolean): void {
  const { source } = rewrite;
  const { node, value } = findExportAssignment(source) ?? {};
  if (!node || !value) return;
  const isTaken = (name: string): boolean => !!source.checker.resolveName(name, node, ts.SymbolFlags.All, false);
  const stem = deriveNameFromPath(source.file);
  const isDefault = !hasDefault(source);
  // Beside an existing default export, a second name distinguishes the result from that of `export =`.
  const keepsName = isDefault && ts.isIdentifier(value);
  const name = keepsName ? value.text : createUniqueName(isTaken(stem) ? `${stem}Module` : stem, isTaken);
  const declares = (isRequired || !isDefault) && !keepsName;
  const { lineBreak, semicolon } = source.style;
  const lines = [
    ...(isDefault && declares ? [`export default ${name}`] : []),
    ...(isRequired || !isDefault ? [`export { ${name} as ${source.quoteString("module.exports")} }`] : []),
    ...(isPublic && declares ? printMemberExports(source, value, name) : []),
  ].map((line) => line + semicolon);
  rewrite.add(
    { range: [node.getStart(), value.getStart()], text: declares ? `const ${name} = ` : "export default " },
    insertText(node.end, lines.map((line) => lineBreak + line).join("")),
  );
  rewrite.addRepair(name, MODULE_REPAIRS.exportAssignment());
}

/** Converts `export default Type` to a type-only export, because Node would evaluate the name. */
export function rewriteDefaultType(rewrite: FileRewrite): void {
  const { checker, tree } = rewrite.source;
  const node = tree.statements.find(ts.isExportAssignment);
  const name = node?.expression;
  if (!name || node.isExportEquals || tree.isDeclarationFile || !ts.isIdentifier(name)) return;
  if (isValue(checker, checker.getSymbolAtLocation(tree)?.exports?.get(ts.InternalSymbolName.Default))) return;
  rewrite.add({ range: [node.getStart(), name.end], text: `export type { ${name.text} as default }` });
  rewrite.addRepair(name.text, MODULE_REPAIRS.typeModifier());
}
