import type { ContainerMember } from "../estree/edits/unwrap/container.ts";
import { findDeclarationUsages, type FoundUsage } from "../analysis/graph/find-usages.ts";
import type { ModuleGraph } from "../analysis/graph/module-graph.ts";
import type { Role } from "../analysis/summary/usages.ts";
import { getBindings, getEnclosingScope } from "../estree/syntax/names/bindings.ts";
import { getBindingPath } from "../estree/syntax/names/top-level-namespaces.ts";
import { Kind, type ParsedFile } from "../estree/syntax/tree.ts";
import { isPublishedModule } from "../analysis/graph/published-modules.ts";

/** The usage roles that do not pass the function to other code. */
const OPAQUE_ROLES: ReadonlySet<Role> = new Set<Role>([
  "called",
  "tested",
  "compared",
  "written",
  "aliased",
  "type",
  "typeQuery",
]);

/** The properties of a function through which its `name` is accessible. `*` is a computed key. */
const NAME_PROPERTIES: ReadonlySet<string> = new Set(["name", "bind", "prototype", "*"]);

function getQualifiedPath(tree: ParsedFile, member: ContainerMember): string[] {
  const [declaration = tree.ast] = member.declarations;
  if (member.kind === "variable" && !member.isProperty) return [member.name];
  const isClassElement = declaration.type === Kind.MethodDefinition || declaration.type === Kind.PropertyDefinition;
  const container = isClassElement
    ? getBindings(tree).declared.get(declaration.parent.parent.id ?? declaration)
    : getEnclosingScope(tree, declaration).namespace;
  return [...(container ? getBindingPath(container) : []), member.name];
}

function canExposeName(usage: FoundUsage, member: ContainerMember): boolean {
  const [property] = usage.path;
  if (property !== undefined) return NAME_PROPERTIES.has(property);
  // A JSX tag counts as a call, but passes the function to the JSX factory.
  const mayBeTag = usage.role === "called" && /^\p{Lu}/u.test(member.name) && /\.[jt]sx$/.test(usage.file);
  return mayBeTag || !OPAQUE_ROLES.has(usage.role);
}

/**
 * Whether a consumer of the package can access `member`, or a usage in the repository reads its `name` or passes it
 * to code that may. The usages for which `isHarmless` holds are ignored.
 */
export function canReadMemberName(
  graph: ModuleGraph,
  file: string,
  tree: ParsedFile,
  member: ContainerMember,
  isHarmless: (usage: FoundUsage) => boolean = () => false,
): boolean {
  const { usages, exporters } = findDeclarationUsages(graph, file, getQualifiedPath(tree, member));
  if (member.isPublic && exporters.values().some((exporter) => isPublishedModule(graph, exporter))) return true;
  return usages.some((usage) => canExposeName(usage, member) && !isHarmless(usage));
}
