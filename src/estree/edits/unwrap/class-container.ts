import type { TSESTree } from "@typescript-eslint/utils";
import { isUnaffectedByNarrowing, isInNarrowingTest } from "../../syntax/evaluation/inference-uses.ts";
import { isNullish } from "../../syntax/evaluation/unions.ts";
import { getParentAccess, isCalled, isInType, isWritten, getKeyName } from "../../syntax/names/access.ts";
import { type Binding, getBindings, Meaning, getEnclosingScope } from "../../syntax/names/bindings.ts";
import { findMemberThisUses } from "../../syntax/names/static-classes.ts";
import { hasErrorSuppression } from "../../syntax/text/comments.ts";
import { skipSpaces } from "../../../text/lines.ts";
import { getTokenBefore, getTokenAtOrAfter, getTokensInRange } from "../../syntax/text/tokens.ts";
import {
  isFunction,
  Kind,
  type Node,
  type ParsedFile,
  memoizePerFile,
  getDeclarationStatement,
  skipTypeWrappers,
  getOutermostWrapper,
} from "../../syntax/tree.ts";
import { type EditBlocker, createEditBlocker } from "../blockers.ts";
import { isIdentifier } from "../names.ts";
import { replaceKeepingComments, unwrapDeclaration } from "../text/statements.ts";
import { insertText, removeRange, type TextEdit } from "../../../text/text-edits.ts";
import type { Container, ContainerMember, MemberReference } from "./container.ts";

type Element = TSESTree.MethodDefinition | TSESTree.PropertyDefinition;

function isUnwrappable(element: TSESTree.ClassElement): element is Element {
  if (element.type === Kind.MethodDefinition)
    return element.kind === "method" && !element.optional && !element.computed;
  return element.type === Kind.PropertyDefinition && !element.declare && !element.computed;
}

/** Initialisers that have the same type in a `const` as in a writable property. */
const TYPE_PRESERVING_INITIALISERS = new Set<string>([Kind.NewExpression, Kind.ObjectExpression, Kind.ArrayExpression]);

function getDeclarationKeyword(
  element: Element,
  references: readonly MemberReference[],
  staysAssignable: boolean,
): string {
  if (element.type === Kind.MethodDefinition) {
    return `${element.value.async ? "async " : ""}function${element.value.generator ? "*" : ""}`;
  }
  if (!element.value || references.some(({ node }) => isWritten(node))) return "let";

  if (staysAssignable && !element.readonly) return "let";
  const value = skipTypeWrappers(element.value);
  const isAsserted = element.value.type === Kind.TSAsExpression;
  const keepsType =
    !!element.typeAnnotation || isAsserted || TYPE_PRESERVING_INITIALISERS.has(value.type) || isFunction(value);
  return element.readonly || keepsType || (value.type === Kind.Literal && !isNullish(value)) ? "const" : "let";
}

/** Adds a type assertion where a `const` would get a literal type that the writable property did not have. */
function preserveWidenedType(
  file: ParsedFile,
  element: Element,
  { references, isMutable }: ContainerMember,
  isExported: boolean,
): TextEdit[] {
  if (element.type !== Kind.PropertyDefinition || element.readonly || element.typeAnnotation || isMutable) return [];
  const { value } = element;
  if (value?.type !== Kind.Literal || typeof value.value === "object") return [];
  // A condition can narrow a literal type to `never`, which has no properties.
  const mayBeNever =
    references.some(({ node }) => isInNarrowingTest(file, node)) &&
    references.some(({ node }) => getParentAccess(node));
  return !isExported && !mayBeNever && references.every(({ node }) => isUnaffectedByNarrowing(file, node))
    ? []
    : [insertText(value.range[1], ` as ${typeof value.value}`)];
}

/** Converts `x?: T` to `x: T | undefined`, because a variable cannot be optional. */
function removeOptionalModifier(file: ParsedFile, element: Element): TextEdit[] {
  const mark = element.optional ? getTokenAtOrAfter(file, element.key.range[1]) : undefined;
  const type = element.type === Kind.PropertyDefinition ? element.typeAnnotation?.typeAnnotation : undefined;
  if (!mark || !type) return mark ? [removeRange(mark.range)] : [];
  const hasLowPrecedence = [Kind.TSFunctionType, Kind.TSConstructorType, Kind.TSConditionalType].includes(type.type);
  const [open, close] = hasLowPrecedence ? ["(", ")"] : ["", ""];
  return [removeRange(mark.range), insertText(type.range[0], open), insertText(type.range[1], `${close} | undefined`)];
}

/** Whether the statement before `position` lacks a semicolon, or may lack one after other containers are unwrapped. */
function isAfterUnterminatedStatement(file: ParsedFile, position: number): boolean {
  const token = getTokenBefore(file, position);
  if (!token || token.value === "{") return false;
  if (token.value === ";") {
    // A redundant semicolon is removed together with the preceding brace.
    const previous = getTokenBefore(file, token.range[0]);
    return (
      !!previous && getContainerEnds(file).has(previous.range[1]) && isAfterUnterminatedStatement(file, token.range[0])
    );
  }
  if (token.value !== "}") return true;
  const container = getContainerEnds(file).get(token.range[1]);
  if (!container) return false;
  const isEmpty = getTokenBefore(file, token.range[0])?.value === "{";
  return isAfterUnterminatedStatement(file, isEmpty ? getDeclarationStatement(container).range[0] : token.range[0]);
}

/** The class and namespace declarations of a file, by their end position. */
const getContainerEnds = memoizePerFile((file): ReadonlyMap<number, Node> => {
  const nodes = [...getBindings(file).declared.values()].flatMap(({ declarations }) =>
    declarations.map(({ node }) => node),
  );
  const containers = nodes.filter(({ type }) => type === Kind.ClassDeclaration || type === Kind.TSModuleDeclaration);
  return new Map(containers.map((node) => [node.range[1], node]));
});

/**
 * Removes the `static` keyword of `block`. A semicolon may be needed instead, because the compiler parses `(a = b)` or
 * `c ? (a) : b` before a block as an arrow function with a missing arrow.
 */
function removeStaticKeyword(file: ParsedFile, owner: TSESTree.ClassDeclaration, block: Node): TextEdit {
  const [start] = block.range;
  const needsGuard = isAfterUnterminatedStatement(
    file,
    owner.body.body[0] === block ? getDeclarationStatement(owner).range[0] : start,
  );
  return { range: [start, skipSpaces(file.text, start + "static".length)], text: needsGuard ? ";" : "" };
}

/** With `staysAssignable`, external code may assign any property that is not read-only. */
export function createClassContainer(
  file: ParsedFile,
  node: TSESTree.ClassDeclaration,
  binding: Binding,
  { staysAssignable = false } = {},
): Container | EditBlocker {
  if (binding.declarations.length > 1) return createEditBlocker("merged", binding.name, node);
  if (hasErrorSuppression(file, getDeclarationStatement(node)))
    return createEditBlocker("errorSuppression", binding.name, node);

  const groups = new Map<string, { elements: Element[]; references: MemberReference[] }>();
  const blocks: Node[] = [];
  for (const element of node.body.body) {
    if (element.type === Kind.StaticBlock) {
      const variable = getTokensInRange(file, element.range).some(({ value }) => value === "var");
      if (variable) return createEditBlocker("blockBound", "var", element);
      blocks.push(element);
      continue;
    }
    const key = "key" in element ? getKeyName(element.key, element.computed) : undefined;
    if (key === undefined || !isUnwrappable(element) || !isIdentifier(key.replace("#", ""))) {
      return createEditBlocker(
        "unsupportedMember",
        "a member that is neither a plain method nor a plain property. Rewrite it as one",
        element,
      );
    }
    const group = groups.getOrInsertComputed(key, () => ({ elements: [], references: [] }));
    group.elements.push(element);
    const isOverload = ({ value }: Element): boolean => value?.type === Kind.TSEmptyBodyFunctionExpression;
    if (!group.elements.slice(0, -1).every(isOverload))
      return createEditBlocker("unsupportedMember", `a second member \`${key}\`. Remove one`, element);
  }

  const objectUses: MemberReference[] = [];
  const thisUses = new Map(node.body.body.map((element) => [element, findMemberThisUses(file, element)]));
  const classUses: MemberReference[] = [
    ...binding.uses.map(({ id, scope }) => ({ node: id, scope })),
    ...[...thisUses.values()].flat().map((use) => ({ node: use, scope: getEnclosingScope(file, use) })),
  ];
  for (const reference of classUses) {
    const access = reference.node.type === Kind.Super ? undefined : getParentAccess(reference.node);
    const group = access && groups.get(access.name);
    if (group) group.references.push({ node: access.node, scope: reference.scope });
    else objectUses.push(reference);
  }

  const members = new Map<ContainerMember, Element[]>();
  for (const [key, { elements, references }] of groups) {
    const isMethod = elements.some(({ type }) => type === Kind.MethodDefinition);
    const [use] = isMethod ? elements.flatMap((element) => thisUses.get(element) ?? []) : [];
    // A method that is passed as a value may be called with any receiver. `C.#method!()` also loses its receiver when
    // the compiler lowers private names for an older target.
    const hasUnchangedReceiver = (node: Node): boolean =>
      isCalled(node) && !(key.startsWith("#") && getOutermostWrapper(node) !== node);
    if (use && references.some(({ node }) => !hasUnchangedReceiver(node) && !isInType(node)))
      return createEditBlocker("usesThis", key, use);
    const value = isMethod ? undefined : elements[0]?.value;
    const member: ContainerMember = {
      name: key.replace("#", ""),
      containerName: binding.name,
      meaning: Meaning.value,
      declarations: elements,
      ids: [],
      references,
      isProperty: true,
      isPublic: !key.startsWith("#") && elements.every(({ accessibility = "public" }) => accessibility === "public"),
      kind: isMethod ? "function" : value?.type === Kind.ClassExpression ? "class" : "variable",
      isMutable: elements.some((element) => getDeclarationKeyword(element, references, staysAssignable) === "let"),
    };
    members.set(member, elements);
  }

  return {
    binding,
    name: binding.name,
    nodes: [node],
    members: [...members.keys()],
    scopes: new Set([getEnclosingScope(file, node.body)]),
    objectUses,
    aliases: [],
    restructure: (getMemberName, isExported, isJavaScript) => [
      ...unwrapDeclaration(file, node),
      ...blocks.map((block) => removeStaticKeyword(file, node, block)),
      ...[...members].flatMap(([member, elements]) =>
        elements.flatMap((element) => [
          replaceKeepingComments(
            file,
            [element.range[0], element.key.range[1]],
            `${isExported(member) ? "export " : ""}${getDeclarationKeyword(element, member.references, staysAssignable)} ${getMemberName(member)}`,
          ),
          ...removeOptionalModifier(file, element),
          ...(isJavaScript ? [] : preserveWidenedType(file, element, member, isExported(member))),
        ]),
      ),
    ],
  };
}
