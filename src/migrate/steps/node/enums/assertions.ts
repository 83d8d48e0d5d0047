import { getRelativePath } from "../../../../file-system/paths.ts";
import { forEachNode, isAssigned, getMemberAccess } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { resolveAliasedSymbol, type IndexedSource, printTypeInScope } from "../source.ts";
import {
  findWidenedDeclaration,
  isCounter,
  isWidened,
  findOutermostValue,
  getUnionMembers,
  getEnumType,
} from "./inference.ts";
import type { EnumModel, EnumIndex } from "./model.ts";

function printEnumType(source: IndexedSource, model: EnumModel | undefined, type: ts.Type, location: ts.Node): string {
  const path = model && source.quoteString(getRelativePath(source.file, model.source.file));
  return printTypeInScope(source, type, location) ?? (model && path ? `import(${path}).${model.name}` : "never");
}

/** Returns the declaration of `name` if its type is inferred. */
function findUnannotatedDeclaration({ checker }: IndexedSource, name: ts.Node): ts.Node | undefined {
  const declaration = resolveAliasedSymbol(checker, checker.getSymbolAtLocation(name))?.valueDeclaration;
  const holder: (ts.Node & { type?: ts.Node }) | undefined =
    declaration && ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  return holder && !holder.type && ("initializer" in holder || ts.isFunctionLike(holder)) ? holder : undefined;
}

/**
 * Returns the member of `expectedTypes` to which `type` was assignable only under the rules for enums: a number is
 * assignable to a numeric enum, and enums with the same name are compatible.
 */
function findImplicitEnumTarget(
  enums: EnumIndex,
  type: ts.Type,
  expectedTypes: readonly ts.Type[],
): ts.Type | undefined {
  const own = getUnionMembers(type)
    .map((part) => enums.getModel(part.getSymbol()))
    .find(Boolean);
  if (own && expectedTypes.some((part) => enums.getModel(part.getSymbol()) === own)) return undefined;
  return expectedTypes.find((part) => {
    const model = enums.getModel(part.getSymbol());
    if (own)
      return (
        !model &&
        part
          .getSymbol()
          ?.valueDeclaration?.parent.getChildren()
          .some((node) => node.getText() === own.name)
      );
    return model && !model.isFlags && type.flags & ts.TypeFlags.Number && part.flags & ts.TypeFlags.NumberLike;
  });
}

const MAX_DECLARATIONS = 30;

/**
 * Finds the expressions that rely on enum typing, in `statement` or in a declaration from which it infers a type:
 * values implicitly assignable to an enum, and members widened to it. Returns their assertions and the enums involved.
 */
export function findEnumAssertions(
  statement: ts.Node,
  enums: EnumIndex,
  getSource: (node: ts.Node) => IndexedSource | undefined,
): [Map<ts.Node, string>, Set<EnumModel>] {
  const assertions = new Map<ts.Node, string>();
  const models = new Set<EnumModel>();
  const roots = new Set([statement]);
  function recordAssertion(source: IndexedSource, node: ts.Node, member: ts.Type | undefined): void {
    if (member)
      assertions.set(
        node,
        printEnumType(source, enums.getModel(member.getSymbol()), getEnumType(source, member), node),
      );
  }
  for (const root of roots) {
    const source = getSource(root);
    forEachNode(root, (node) => {
      const isOtherStatement = root === statement && ts.isBlock(node) && !ts.isFunctionLike(node.parent);
      if (!source || isOtherStatement) return false;
      if (ts.isTypeNode(node)) {
        if (root !== statement) return false;
        for (const model of enums.findReferencedEnums(source, node)) models.add(model);
        // `value is number` narrowed to the enum, because any number was assignable to it.
        if (ts.isTypePredicateNode(node) && node.type?.kind === ts.SyntaxKind.NumberKeyword) {
          const declared = ts
            .findAncestor(node.parent, ts.isFunctionLike)
            ?.parameters.find(({ name }) => name.getText() === node.parameterName.getText());
          const parameter = declared ? getUnionMembers(source.checker.getTypeAtLocation(declared)) : [];
          recordAssertion(source, node.type, findImplicitEnumTarget(enums, source.checker.getNumberType(), parameter));
        }
        return false;
      }
      const holder = ts.isIdentifier(node) ? findUnannotatedDeclaration(source, node) : undefined;
      // In a lookup table, only the accessed property is relevant.
      const entry = holder && getMemberAccess(node)?.name;
      const isTable = !!entry && findUnannotatedDeclaration(source, entry) !== undefined;
      if (holder && !isTable && roots.size < MAX_DECLARATIONS) roots.add(holder);
      const isName =
        (node.parent as { name?: ts.Node }).name === node && !ts.isShorthandPropertyAssignment(node.parent);
      if (!ts.isExpression(node) || isName) return true;
      const type = source.checker.getTypeAtLocation(node);
      const context =
        root === statement && findOutermostValue(node) === node && !ts.isAssertionExpression(node.parent)
          ? source.checker.getContextualType(node)
          : undefined;
      const expectedTypes = context ? getUnionMembers(context) : [];
      for (const part of root === statement ? [...getUnionMembers(type), ...expectedTypes] : []) {
        const model = enums.getModel(part.getSymbol());
        if (model) models.add(model);
      }
      const symbol = source.checker.getSymbolAtLocation(node);
      const isAnnotated = !!symbol && symbol === type.getSymbol() && !!findWidenedDeclaration(source, node);
      const members = getUnionMembers(type);
      const isPart =
        members.every((member) => member.isLiteral() && enums.getModel(member.getSymbol())) &&
        (members.length === 1 || (ts.isCallExpression(node) && getEnumType(source, type) !== type));
      const actualType = expectedTypes.length > 0 && isCounter(source, symbol) ? source.checker.getNumberType() : type;
      const target =
        findImplicitEnumTarget(enums, actualType, expectedTypes) ??
        (isPart && !isAnnotated && isWidened(source, node) ? members[0] : undefined);
      recordAssertion(source, node, target);
      return true;
    });
  }
  return [assertions, models];
}

/** Returns the variable that `statement` assigns and its inferred type. Annotating it makes assertions unnecessary. */
export function inferVariableAnnotation(source: IndexedSource, statement: ts.Node): [ts.Node, string] | undefined {
  const { checker, tree } = source;
  if (!ts.isExpressionStatement(statement) || !ts.isBinaryExpression(statement.expression)) return undefined;
  const { left, right } = statement.expression;
  const variable = ts.isIdentifier(left) && isAssigned(left) ? findUnannotatedDeclaration(source, left) : undefined;
  if (!variable || !ts.isVariableDeclaration(variable) || variable.getSourceFile() !== tree) return undefined;
  const own = checker.getTypeAtLocation(variable);
  const actualType = checker.getTypeAtLocation(right);
  // The type of the assigned value may be a named equivalent.
  const isSame = !!(actualType.flags & ts.TypeFlags.Object) && checker.isTypeAssignableTo(own, actualType);
  const text = ts.isIdentifier(variable.name)
    ? printTypeInScope(source, isSame ? actualType : own, variable)
    : undefined;
  return text === undefined ? undefined : [variable, text];
}
