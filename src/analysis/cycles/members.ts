import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getInnerExpression } from "../../compiler/nodes.ts";
import { getDeclaredIdentifiers, hasModifier } from "../declarations.ts";
import type { Names } from "./names.ts";

const isStatic = (member: ts.Node): boolean => hasModifier(member, getCompiler().SyntaxKind.StaticKeyword);

function isDecorated(node: ts.Node): boolean {
  const ts = getCompiler();
  return ts.canHaveDecorators(node) && !!ts.getDecorators(node)?.length;
}

/** The static members of a class, the declarations of a namespace and the properties of an object. */
function getStaticMembers(node: ts.Node): readonly ts.NamedDeclaration[] {
  const ts = getCompiler();
  if (ts.isClassLike(node)) return node.members.filter(isStatic);
  if (ts.isObjectLiteralExpression(node)) return node.properties.some(ts.isSpreadAssignment) ? [] : node.properties;
  const body = ts.isModuleDeclaration(node) && node.body && ts.isModuleBlock(node.body) ? node.body.statements : [];
  return body.flatMap(getDeclaredIdentifiers).map(({ parent }) => parent as ts.NamedDeclaration);
}

/** Whether `new` returns an object with the declared members. A decorator or a constructor can substitute another. */
export function hasDeclaredInstances(node: ts.Node): node is ts.ClassLikeDeclaration {
  const ts = getCompiler();
  const hasReturnStatement = ({ body }: ts.ConstructorDeclaration): boolean =>
    !!body?.statements.some(ts.isReturnStatement);
  return (
    ts.isClassLike(node) &&
    !isDecorated(node) &&
    !node.members.filter(ts.isConstructorDeclaration).some(hasReturnStatement)
  );
}

/**
 * Returns the value of each member of `node`, keyed by ".name", or by ".prototype.name" for a member of its instances.
 * The value is undefined if it is computed or can be replaced.
 */
export function getMemberValues(node: ts.Node, names: Names): [key: string, value: ts.Node | undefined][] {
  const ts = getCompiler();
  function createEntries(prefix: string, member: ts.NamedDeclaration): [string, ts.Node | undefined][] {
    if (!member.name || !ts.isMemberName(member.name)) return [];
    const isUnknown = ts.isAccessor(member) || isDecorated(member) || names.assignedMembers.has(member.name.text);
    const initializer =
      ts.isPropertyAssignment(member) || ts.isPropertyDeclaration(member) ? member.initializer : undefined;
    return [[`${prefix}.${member.name.text}`, isUnknown ? undefined : getInnerExpression(initializer ?? member)]];
  }
  const instanceMembers = (hasDeclaredInstances(node) ? node.members : [])
    .filter((member) => !isStatic(member))
    .flatMap((member): readonly ts.NamedDeclaration[] =>
      ts.isConstructorDeclaration(member)
        ? member.parameters.filter((parameter) => ts.isParameterPropertyDeclaration(parameter, member))
        : [member],
    );
  return [
    ...getStaticMembers(node).flatMap((member) => createEntries("", member)),
    ...instanceMembers.flatMap((member) => createEntries(".prototype", member)),
  ];
}
