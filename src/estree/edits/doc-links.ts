import { containsRange, type ParsedFile, memoizePerFile } from "../syntax/tree.ts";
import type { TextEdit } from "../../text/text-edits.ts";
import type { Container, ContainerMember } from "./unwrap/container.ts";

export interface DocLink {
  readonly start: number;
  readonly path: readonly string[];
}

const DOC_LINK = /(?<=\{@link(?:code|plain)?\s+|@see\s+)[\p{ID_Continue}$]+(?:\.[\p{ID_Continue}$]+)*/gu;

/** The targets of `{@link A.b}` and `@see A.b` in JSDoc comments, keyed by their first identifier. */
const getLinksByName = memoizePerFile((file): ReadonlyMap<string, readonly DocLink[]> => {
  const links = new Map<string, DocLink[]>();
  for (const { range, value } of file.ast.comments ?? []) {
    if (!value.startsWith("*") || !/@(link|see)/.test(value)) continue;
    for (const match of value.matchAll(DOC_LINK)) {
      const path = match[0].split(".");
      const [first = ""] = path;
      const others = links.getOrInsert(first, []);
      others.push({ start: range[0] + 2 + match.index, path });
    }
  }
  return links;
});

const hasUniqueName = ({ members }: Container, member: ContainerMember): boolean =>
  members.every((other) => other === member || other.name !== member.name);

/** Updates JSDoc links to members: `Container.member` anywhere, and unqualified names inside `container`. */
export function updateDocLinks(
  file: ParsedFile,
  container: Container,
  getMemberName: (member: ContainerMember) => string,
): TextEdit[] {
  const bare = container.members
    .filter((member) => getMemberName(member) !== member.name && member.name !== container.name)
    .filter((member) => getLinksByName(file).has(member.name) && hasUniqueName(container, member))
    .flatMap((member) => renameDocLinks(file, member.name, getMemberName(member)))
    .filter(
      (edit) =>
        container.nodes.some(({ range }) => containsRange(range, edit.range)) && file.text[edit.range[1]] !== ".",
    );
  return [...bare, ...updateQualifiedLinks(file, container, getMemberName)];
}

function updateQualifiedLinks(
  file: ParsedFile,
  container: Container,
  getMemberName: (member: ContainerMember) => string,
): TextEdit[] {
  const links = getLinksByName(file).get(container.name) ?? [];
  const members = new Map(
    links.length > 0
      ? container.members
          .filter(({ isProperty }) => isProperty)
          .map((member) => [`${member.containerName}.${member.name}`, member])
      : [],
  );
  return links.flatMap(({ start, path }) => {
    const depth = path.findIndex((name, index) => members.has(`${path[index - 1] ?? ""}.${name}`));
    const member = members.get(path.slice(depth - 1, depth + 1).join("."));
    return member
      ? [{ range: [start, start + path.slice(0, depth + 1).join(".").length], text: getMemberName(member) }]
      : [];
  });
}

/** Replaces `name` with `text` in the JSDoc links that start with it. */
export function renameDocLinks(file: ParsedFile, name: string, text: string): TextEdit[] {
  return (getLinksByName(file).get(name) ?? []).map(({ start }) => ({ range: [start, start + name.length], text }));
}

export function findDocLinks(file: ParsedFile, name: string): readonly DocLink[] {
  return getLinksByName(file).get(name) ?? [];
}
