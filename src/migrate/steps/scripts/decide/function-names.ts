import { forEachNode, getInnerExpression, getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { isWritten, type ScriptMember, type ScriptReference, type ScriptProgram } from "../read/model.ts";

export const isCalled = ({ node }: ScriptReference): boolean =>
  ts.isCallExpression(node.parent) && node.parent.expression === node;

export function isAnonymousDefinition(value: ts.Node | undefined): boolean {
  const node = value && getInnerExpression(value);
  return (
    !!node && (ts.isArrowFunction(node) || ts.isFunctionExpression(node) || ts.isClassExpression(node)) && !node.name
  );
}

/**
 * Whether `member` held a function with an empty `name`. Assignment to a variable infers a name; assignment to a
 * property does not.
 */
export function wasAnonymousFunction(member: ScriptMember, uses: readonly ScriptReference[]): boolean {
  const assignments = uses.filter(isWritten).map(({ node }) => getOuterExpression(node).parent);
  const values = [
    ...member.declarations.filter(ts.isVariableDeclaration).map(({ initializer }) => initializer),
    ...assignments.filter(ts.isBinaryExpression).map(({ right }) => right),
  ];
  return member.isExported && !!member.namespace.parent && values.some(isAnonymousDefinition);
}

/** Whether any script reads the `name` of a value whose type is a function or a class. */
export function usesFunctionNames({ checker, scripts }: ScriptProgram): boolean {
  let isRead = false;
  for (const { source } of scripts.filter(({ allNames }) => allNames.has("name"))) {
    forEachNode(source, (node) => {
      if (ts.isPropertyAccessExpression(node) && node.name.text === "name") {
        const type = checker.getNonNullableType(checker.getTypeAtLocation(getInnerExpression(node.expression)));
        const signatures = [...type.getCallSignatures(), ...type.getConstructSignatures()];
        isRead ||= signatures.length > 0 || type.getSymbol()?.name === "Function";
      }
      return !isRead;
    });
  }
  return isRead;
}
