import type { Role } from "../summary/usages.ts";
import { getRelativePath } from "../../file-system/paths.ts";
import { findDeclarationUsages, type FoundUsage } from "./find-usages.ts";
import type { ModuleGraph } from "./module-graph.ts";

/** How the repository uses a namespace object, apart from reading its members. */
export interface ObjectUsage {
  /** Its keys may be listed. */
  readonly isEnumerated: boolean;
  /** It is passed to code that may replace any member, such as a spy. */
  readonly escapes: boolean;
  /** Another file tests whether it is defined: `typeof N`, `N?.x`. */
  readonly isTested: boolean;
  /** The console prints it, and would show an accessor instead of its value. */
  readonly isLogged: boolean;
  /** The members that are assigned or deleted. */
  readonly written: ReadonlySet<string>;
  /** Whether the type of something else may be inferred from that of a member. */
  isInferredFrom(member: string): boolean;
  /** The members from which the type of something mutable is inferred: `let level = Level.low`. */
  readonly widened: ReadonlySet<string>;
  /** The members that an enum's member is computed from. */
  readonly constants: ReadonlySet<string>;
  /** The member paths used in types, such as `Flag.Hidden`. */
  readonly typePaths: ReadonlySet<string>;
  /** The `typePaths` that occur in a decorated signature. */
  readonly decoratedTypes: ReadonlySet<string>;
  /**
   * Describes another file that aliases or augments it, which requires a namespace, or that may do so if the listing is
   * incomplete.
   */
  readonly neededBy: string | undefined;
}

function isUsedByEnum(
  graph: ModuleGraph,
  { inference, operandOf, file }: FoundUsage,
  seen = new Set<string>(),
): boolean {
  if (inference === "constant") return true;
  if (operandOf === undefined || seen.size === seen.add(`${file}\0${operandOf}`).size) return false;
  return findDeclarationUsages(graph, file, [operandOf]).usages.some((usage) => isUsedByEnum(graph, usage, seen));
}

export function getObjectUsage(
  graph: ModuleGraph,
  file: string,
  path: readonly string[],
  isClass = false,
): ObjectUsage {
  const { usages, whyIncomplete } = findDeclarationUsages(graph, file, path, isClass);
  const [whole = [], ofMembers = []] = [0, 1].map((depth) => usages.filter((usage) => usage.path.length === depth));
  const hasRole = (...roles: Role[]): boolean => whole.some(({ role }) => roles.includes(role));
  const collectPaths = (found: readonly FoundUsage[]): Set<string> =>
    new Set(found.map((usage) => usage.path.join(".")));
  const written = collectPaths(ofMembers.filter(({ role }) => role === "written"));
  const inferred = collectPaths(ofMembers.filter(({ inference = "plain" }) => inference !== "plain"));
  const escapes = hasRole("escapes") || written.has("*") || whyIncomplete !== undefined;
  const isListed = hasRole("keysSorted", "keysListed", "listed", "logged");
  const dependentUsage = usages.find(
    (usage) => usage.file !== file && (usage.role === "aliased" || usage.role === "augmented"),
  );
  const unlisted = whyIncomplete && `the repository cannot be listed whole, since ${whyIncomplete}. Another file`;
  return {
    escapes,
    written,
    isEnumerated: escapes || isListed,
    isLogged: hasRole("logged"),
    isTested: whole.some((usage) => usage.role === "tested" && usage.file !== file),
    isInferredFrom: (member) => escapes || inferred.has(member) || inferred.has("*"),
    widened: collectPaths(ofMembers.filter(({ inference }) => inference === "widened")),
    constants: collectPaths(ofMembers.filter((usage) => isUsedByEnum(graph, usage))),
    typePaths: collectPaths(usages.filter(({ role }) => role === "type" || role === "decoratorMetadata")),
    decoratedTypes: collectPaths(usages.filter(({ role }) => role === "decoratorMetadata")),
    neededBy: dependentUsage ? `\`${getRelativePath(file, dependentUsage.file)}\`` : unlisted,
  };
}
