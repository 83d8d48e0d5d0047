import { insertText, removeRange } from "../../../../text/text-edits.ts";
import ts from "../../../../compiler/typescript.cjs";
import { isErased, getNodeRange, type FileRewrite, printTypeInScope } from "../source.ts";
import { addTypeAssertion } from "../syntax.ts";
import { hasReverseKeys, printEnumValue } from "./declarations.ts";
import { findWidenedDeclaration, isCounter, getUnionMembers } from "./inference.ts";
import type { EnumModel, EnumIndex, EnumUse } from "./model.ts";
import { SYNTAX_REPAIRS } from "../source-messages.ts";

function inlineEnumMember(rewrite: FileRewrite, { access, model }: EnumUse): void {
  const { source } = rewrite;
  const value = access && source.checker.getConstantValue(access as ts.PropertyAccessExpression);
  if (!access || value === undefined) return;
  const accessText = access.getText();
  const declared = ts.isPropertyAccessExpression(access) ? accessText : access.getChildAt(0).getText();
  rewrite.replace(access, printEnumValue(source, value));
  addTypeAssertion(rewrite, access as ts.Expression, model ? `typeof ${accessText}` : declared);
  rewrite.addRepair(accessText, SYNTAX_REPAIRS.inlineConstEnum());
}

/** Adjusts the types of `keyof`, `Object.values` and element accesses for an enum object that has reverse keys. */
function rewriteKeyUse(rewrite: FileRewrite, model: EnumModel, { node, symbol }: EnumUse): void {
  const { source } = rewrite;
  const { checker } = source;
  const { parent } = node;
  const operator = ts.isTypeQueryNode(parent) ? parent.parent : undefined;
  if (
    operator &&
    ts.isTypeOperatorNode(operator) &&
    operator.operator === ts.SyntaxKind.KeyOfKeyword &&
    model.reverseKeys !== "untyped"
  )
    rewrite.wrap(operator, "Extract<", ", string>");
  const hasHelpers = symbol.declarations?.some(ts.isModuleDeclaration);
  const listsValues = ts.isCallExpression(parent) && /^Object\.(values|entries)$/.test(parent.expression.getText());
  if (listsValues && model.reverseKeys === "untyped" && !hasHelpers) {
    const type = printTypeInScope(source, checker.getDeclaredTypeOfSymbol(symbol), node) ?? "number";
    addTypeAssertion(rewrite, node as ts.Expression, `Record<string, string | ${type}>`);
  }
  if (!ts.isElementAccessExpression(parent) || parent.expression !== node) return;
  const key = checker.getTypeAtLocation(parent.argumentExpression);
  const isCounted = isCounter(source, checker.getSymbolAtLocation(parent.argumentExpression));
  const isTyped = model.reverseKeys !== "untyped" && !model.isFlags && !isCounted;
  const isMember = (type: ts.Type): boolean => type.getSymbol()?.valueDeclaration?.parent === symbol.valueDeclaration;
  // The compiler treats the variable of a `for…in` over an enum as a numeric index.
  if (key.flags & ts.TypeFlags.String && checker.getTypeAtLocation(parent).flags & ts.TypeFlags.String)
    rewrite.wrap(node, "(", " as unknown as Record<string, string>)");
  if (getUnionMembers(key).every((type) => type.flags & ts.TypeFlags.StringLike || (isTyped && isMember(type)))) return;
  if (isTyped && key.isNumberLiteral()) return;
  rewrite.wrap(node, "(", ` as ${hasHelpers ? "unknown as " : ""}Record<number, string>)`);
}

/** Removes `@ts-expect-error` above a use of a `const enum` as a value, which is valid for an object. */
function dropExpectedErrors(rewrite: FileRewrite, uses: readonly EnumUse[]): void {
  const { text } = rewrite.source.tree;
  const whole = uses.filter(({ model, access, symbol }) => model && !access && symbol.flags & ts.SymbolFlags.ConstEnum);
  const lineEnds = whole.flatMap(({ node }) => (isErased(node) ? [] : text.lastIndexOf("\n", node.getStart())));
  for (const end of new Set(lineEnds)) {
    const start = text.lastIndexOf("\n", end - 1) + 1;
    if (/^\s*\/\/\s*@ts-expect-error/.test(text.slice(start, end + 1))) rewrite.add(removeRange([start, end + 1]));
  }
}

export interface EnumPlan {
  readonly enums: EnumIndex;
  /** The `const enum` accesses to inline, because their module must not be loaded at that point. */
  readonly inlined: ReadonlySet<ts.Node>;
  /** The type to write for each node: as an assertion, a variable annotation, or a replacement for a type node. */
  readonly asserted: ReadonlyMap<ts.Node, string>;
}

export function rewriteEnumUses(rewrite: FileRewrite, { enums, inlined, asserted }: EnumPlan): void {
  const { source } = rewrite;
  const annotated = new Set<ts.Node>();
  /** Returns false if no declaration infers its type from `value`. */
  function annotateDeclaration(value: ts.Node): boolean {
    const declaration = findWidenedDeclaration(source, value);
    const type = declaration && printTypeInScope(source, source.checker.getTypeAtLocation(declaration), declaration);
    if (!declaration || type === undefined) return false;
    const { questionToken = declaration.name } = declaration as { questionToken?: ts.Node };
    if (!annotated.has(declaration)) rewrite.add(insertText(questionToken.end, `: ${type}`));
    annotated.add(declaration);
    return true;
  }
  dropExpectedErrors(rewrite, enums.getUses(source));
  for (const use of enums.getUses(source)) {
    const { node, access, model } = use;
    if (model && !access && hasReverseKeys(model)) rewriteKeyUse(rewrite, model, use);

    if (!access) continue;
    if (isErased(node)) {
      const type = access.parent;
      if (model && (ts.isTypeReferenceNode(type) || (ts.isImportTypeNode(type) && !type.isTypeOf)))
        rewrite.wrap(type, "typeof ");
      continue;
    }
    if (!model || inlined.has(access)) inlineEnumMember(rewrite, use);
    if (model) annotateDeclaration(access);
  }
  const own = [...asserted].filter(([node]) => node.getSourceFile() === source.tree);
  const getNodeWidth = (node: ts.Node): number => getNodeRange(node)[1] - getNodeRange(node)[0];
  for (const [node, type] of own.sort(([a], [b]) => getNodeWidth(a) - getNodeWidth(b)))
    if (ts.isTypeNode(node)) rewrite.replace(node, type);
    else if (!ts.isVariableDeclaration(node)) {
      if (!annotateDeclaration(node)) addTypeAssertion(rewrite, node as ts.Expression, type);
    } else if (!annotated.has(node)) rewrite.add(insertText(node.name.end, `: ${type}`));
}
