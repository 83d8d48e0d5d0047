import type ts from "typescript";
import { getCompiler } from "./compiler.ts";

// The counterpart of the ESTree decorator metadata analysis, for TypeScript syntax trees.

function collectTypeNames(type: ts.TypeNode | undefined): ts.EntityName[] {
  const ts = getCompiler();
  if (!type) return [];
  if (ts.isParenthesizedTypeNode(type)) return collectTypeNames(type.type);
  if (ts.isUnionTypeNode(type) || ts.isIntersectionTypeNode(type)) return type.types.flatMap(collectTypeNames);
  const isRest = ts.isParameter(type.parent) && type.parent.dotDotDotToken;
  if (isRest) return ts.isArrayTypeNode(type) ? collectTypeNames(type.elementType) : [];
  return ts.isTypeReferenceNode(type) ? [type.typeName] : [];
}

/** Returns the type names that `emitDecoratorMetadata` emits for a decorated class `member`. */
export function getMetadataTypeNames(member: ts.Node): ts.EntityName[] {
  const ts = getCompiler();
  if (!ts.isClassElement(member)) return [];
  const parameters = ts.isFunctionLike(member) ? member.parameters : [];
  const decorated = [ts.isConstructorDeclaration(member) ? member.parent : member, ...parameters];
  if (!decorated.some((node) => ts.canHaveDecorators(node) && ts.getDecorators(node))) return [];
  return [...parameters, member as { type?: ts.TypeNode }].flatMap(({ type }) => collectTypeNames(type));
}

export function isInMetadata(name: ts.Node): boolean {
  const ts = getCompiler();
  const member = ts.findAncestor(name, ts.isClassElement);
  return !!member && getMetadataTypeNames(member).some((other) => other === name);
}
