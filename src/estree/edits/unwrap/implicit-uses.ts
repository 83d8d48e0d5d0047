import { getJsDocTypeNames } from "../../syntax/text/jsdoc.ts";
import { Kind, type Node, type ParsedFile, walkTree } from "../../syntax/tree.ts";
import { type EditBlocker, createEditBlocker } from "../blockers.ts";
import type { Container, UnwrapSettings } from "./container.ts";

function findFirstJsxTag(file: ParsedFile, roots: readonly Node[]): Node | undefined {
  let tag: Node | undefined;
  for (const root of roots)
    walkTree(
      file,
      root,
      (node) => !(tag ??= node.type === Kind.JSXElement || node.type === Kind.JSXFragment ? node : undefined),
    );
  return tag;
}

/** Detects a use of `container` or a member that cannot be rewritten: an implicit JSX factory call, or a JSDoc type. */
export function findImplicitUseBlocker(
  file: ParsedFile,
  container: Container,
  settings: UnwrapSettings,
): EditBlocker | undefined {
  const { name, members, nodes } = container;
  const factory = members.find((member) => settings.jsxNames.includes(member.name));
  const inner = factory && findFirstJsxTag(file, nodes);
  if (inner) return createEditBlocker("needsNewName", factory.name, inner);
  if (settings.keepsName) return undefined;
  const use =
    (settings.jsxNames.includes(name) ? findFirstJsxTag(file, [container.binding.scope.node]) : undefined) ??
    (settings.hasJsDocTypes ? getJsDocTypeNames(file).get(name) : undefined);
  return use && createEditBlocker("objectUse", name, use);
}
