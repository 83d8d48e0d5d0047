import type { FoundUsage } from "../../../../analysis/graph/find-usages.ts";
import { forEachNode, isCallee, getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";

/** Whether `node` is passed as a callback to a standard library function, such as `Array.prototype.map`. */
function isBuiltInCallback(program: ts.Program, node: ts.Node): boolean {
  const call = node.parent;
  if (!ts.isCallOrNewExpression(call)) return false;
  const checker = program.getTypeChecker();
  const index = call.arguments?.findIndex((argument) => argument === node) ?? -1;
  const parameter = checker.getResolvedSignature(call)?.declaration?.parameters[index];
  if (!parameter || !program.isSourceFileDefaultLibrary(parameter.getSourceFile())) return false;
  const type = checker.getNonNullableType(checker.getTypeAtLocation(parameter));
  return (type.isUnion() ? type.types : [type]).some(
    (member) => member.getCallSignatures().length > 0 && !member.isTypeParameter(),
  );
}

/** Whether `usage` passes the function `name` only to built-ins, which call it and do not read its `name`. */
export function isBuiltInCallbackUsage({ sources }: Snapshot, usage: FoundUsage, name: string): boolean {
  const { source, project } = sources.get(usage.file) ?? {};
  if (!source || !project || usage.isIndirect || usage.path.length > 0) return false;
  const references: ts.Node[] = [];
  forEachNode(source, (node) => {
    if (!ts.isIdentifier(node) || node.text !== name) return;
    if (source.getLineAndCharacterOfPosition(node.end).line + 1 !== usage.line) return;
    const isProperty = ts.isPropertyAccessExpression(node.parent) && node.parent.name === node;
    const reference = getOuterExpression(isProperty ? node.parent : node);
    if (!isCallee(reference)) references.push(reference);
  });
  return references.length > 0 && references.every((reference) => isBuiltInCallback(project.program, reference));
}
