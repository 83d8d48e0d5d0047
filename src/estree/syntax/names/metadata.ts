import { Kind, type Node } from "../tree.ts";
import { isInType, getDottedPath } from "./access.ts";
import type { Binding } from "./bindings.ts";

/*
 * `emitDecoratorMetadata`, and the compilers of some frameworks, emit runtime references to the classes in a decorated
 * signature. Any build tool may enable this, so these functions do not check the compiler options.
 */

function getTypeRootNames(node: Node | null | undefined): Node[] {
  switch (node?.type) {
    case Kind.TSTypeReference:
      return [getDottedPath(node.typeName).root];
    case Kind.TSUnionType:
    case Kind.TSIntersectionType:
      return node.types.flatMap(getTypeRootNames);
    case Kind.TSParameterProperty:
      return getTypeRootNames(node.parameter);
    case Kind.AssignmentPattern:
      return getTypeRootNames(node.left);
    case Kind.RestElement: {
      const type = node.typeAnnotation?.typeAnnotation;
      return type?.type === Kind.TSArrayType ? getTypeRootNames(type.elementType) : [];
    }
    default:
      return node && "typeAnnotation" in node ? getTypeRootNames(node.typeAnnotation) : [];
  }
}

/** Parsers other than typescript-eslint omit `decorators`. */
const isDecorated = (node: Node): boolean => !!(node as { decorators?: unknown[] }).decorators?.length;

/** Returns the leftmost identifier of each type in the decorator metadata of the class member `member`. */
export function getMetadataNames(member: Node): Node[] {
  if (member.parent?.type !== Kind.ClassBody) return [];
  if (member.type !== Kind.MethodDefinition) return isDecorated(member) ? getTypeRootNames(member) : [];
  const { params, returnType } = member.value;
  const owner = member.kind === "constructor" ? member.parent.parent : member;
  return [owner, ...params].some(isDecorated) ? [...params, returnType].flatMap(getTypeRootNames) : [];
}

export function isInMetadata(reference: Node): boolean {
  let member = reference;
  while (member.parent && member.parent.type !== Kind.ClassBody) member = member.parent;
  return getMetadataNames(member).includes(getDottedPath(reference).root);
}

const NON_CLASS_DECLARATION = /^TS(Interface|TypeAlias|Enum)Declaration$/;

/** Whether no compiler emits code for `use`, a reference to `target`. */
export function isErased(use: Node, target?: Binding): boolean {
  const mayBeClass = target?.declarations.some(
    ({ node }) => !NON_CLASS_DECLARATION.test(node.type) && node.type !== Kind.VariableDeclarator,
  );
  return isInType(use) && !((mayBeClass ?? true) && isInMetadata(use));
}
