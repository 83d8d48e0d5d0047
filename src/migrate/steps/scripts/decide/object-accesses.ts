import { forEachNode, getOuterExpression, isAssigned } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import {
  isConstEnum,
  type ReferenceTarget,
  type ScriptMember,
  type ScriptProgram,
  type ScriptReference,
} from "../read/model.ts";
import { usesThis } from "../read/syntax.ts";
import { isCalledWithReceiver } from "./property-accesses.ts";

/** AngularJS and similar libraries parse parameter names from a function's source text. */
function usesParameterNames({ checker, scripts }: ScriptProgram): boolean {
  let isRead = scripts.some(({ source }) => /\bangular\b|\$inject|ngInject/.test(source.text));
  for (const { source } of scripts) {
    forEachNode(source, (node) => {
      if (!ts.isCallExpression(node)) return !isRead;
      const { expression: callee, arguments: values } = node;
      const isMethod = ts.isPropertyAccessExpression(callee) && callee.name.text === "toString" && values.length === 0;
      const value = isMethod ? callee.expression : ts.isIdentifier(callee) && callee.text === "String" && values[0];
      const type = value ? checker.getTypeAtLocation(value) : undefined;
      isRead ||= !!type && (type.getCallSignatures().length > 0 || type.getSymbol()?.name === "Function");
      return !isRead;
    });
  }
  return isRead;
}

/** A bundler renames a parameter that would shadow a variable used in its function. */
const isShadowedByParameter = ({ node }: ScriptReference, { name }: ScriptMember): boolean =>
  !!ts.findAncestor(
    node,
    (outer) => ts.isFunctionLike(outer) && outer.parameters.some((each) => each.name.getText() === name),
  );

/** Returns the references that have to remain property accesses on a namespace object, each with its member. */
export function findObjectAccesses(
  program: ScriptProgram,
  required: ReadonlySet<ScriptReference>,
  propertyVariables: ReadonlySet<ScriptMember>,
  overwritten: ReadonlySet<ReferenceTarget>,
): Map<ScriptReference, ScriptMember> {
  const keepsParameters = usesParameterNames(program);
  const isAssignedMethod = (node: ts.Node): boolean => {
    const { parent } = getOuterExpression(node);
    return isAssigned(node) && ts.isBinaryExpression(parent) && usesThis(parent.right);
  };
  const assignedMethods = new Set(
    program.references.flatMap(({ node, target }) => (isAssignedMethod(node) ? target : [])),
  );
  const viaObject = new Map<ScriptReference, ScriptMember>();
  for (const reference of program.references) {
    const { target, node, isValue, wasProperty } = reference;
    if (!isValue || target.kind !== "member" || !wasProperty || isConstEnum(target)) continue;
    const isReplaced = target.isMutable ? propertyVariables.has(target) : overwritten.has(target);
    if (
      (isCalledWithReceiver(node) && (target.declarations.some(usesThis) || assignedMethods.has(target))) ||
      (isReplaced && (target.isMutable || !ts.isQualifiedName(node))) ||
      required.has(reference) ||
      (keepsParameters && isShadowedByParameter(reference, target))
    )
      viaObject.set(reference, target);
  }
  return viaObject;
}
