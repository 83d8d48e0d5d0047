import type { TSESTree } from "@typescript-eslint/utils";
import { getOwnExportNames, isExported } from "../../syntax/modules/exports.ts";
import { isAlias } from "../../syntax/modules/imports.ts";
import { getParentAccess, isCalled, isInType, getKeyName } from "../../syntax/names/access.ts";
import { type Binding, getBindings, isCaptured, lookUpBinding, Meaning } from "../../syntax/names/bindings.ts";
import { getNamespaceSegments } from "../../syntax/names/namespaces.ts";
import { findMemberThisUses } from "../../syntax/names/static-classes.ts";
import { isMerged, getOutermostNamespaces } from "../../syntax/names/top-level-namespaces.ts";
import { getVariableInitializer } from "../../syntax/names/variables.ts";
import { getRangeWithComments } from "../../syntax/text/comments.ts";
import { isLastOnLine } from "../../../text/lines.ts";
import { getTemplateNames } from "../../syntax/text/sections.ts";
import { formatStringLiteral, getCodeStyle } from "../../syntax/text/style.ts";
import { getTokenText, getTokenAtOrAfter } from "../../syntax/text/tokens.ts";
import {
  getAncestorNodes,
  containsRange,
  Kind,
  type Node,
  type ParsedFile,
  memoizePerFile,
  skipTypeWrappers,
} from "../../syntax/tree.ts";
import { type EditBlocker, createEditBlocker } from "../blockers.ts";
import {
  canDeclare,
  createUniqueName,
  needsQualifier,
  prependContainerName,
  getQualifierWords,
  toUpperFirst,
  addQualifier,
} from "../names.ts";
import { isWholeTagName } from "../text/references.ts";
import { canContinueStatement, insertText, type TextEdit } from "../../../text/text-edits.ts";
import type { Container, ContainerMember, MemberReference, UnwrapSettings } from "./container.ts";
import { canRunBefore } from "./early-reads.ts";
import { isNameObservable, planNameRestoration } from "./function-names.ts";

/** The names that are reserved by the other containers of the same fix. */
export interface NameReservations {
  readonly locals: ReadonlySet<string>;
  readonly exports: ReadonlySet<string>;
  /** Names that are reserved for functions and classes of later containers, which cannot be renamed. */
  readonly reservedNames: ReadonlySet<string>;
}

interface NamingContext {
  readonly file: ParsedFile;
  readonly container: Container;
  readonly settings: UnwrapSettings;
  readonly reservations: NameReservations;
}

const isPinned = ({ kind }: ContainerMember): boolean => kind === "function" || kind === "class" || kind === "ambient";

/**
 * The member names that occur in several namespaces of a file. Exported and private namespaces are counted separately.
 */
const getDuplicateMemberNames = memoizePerFile((file) => {
  const namespaces = new Set(
    getOutermostNamespaces(file).flatMap(
      (block) => getBindings(file).declared.get(getNamespaceSegments(block)[0]) ?? [],
    ),
  );
  const seen = new Set<string>();
  const duplicates = new Set<string>();
  for (const namespace of [...namespaces].filter((binding) => !isMerged(binding)))
    for (const name of namespace.members.keys()) {
      const key = `${String(isExported(namespace))} ${name}`;
      (seen.has(key) ? duplicates : seen).add(key);
    }
  return duplicates;
});

const hasSeveralNamespaces = memoizePerFile(
  (file) => new Set(getOutermostNamespaces(file).map((block) => getNamespaceSegments(block)[0].name)).size > 1,
);

const usesStackInspection = memoizePerFile((file) =>
  /\. (stack|callee|caller|captureStackTrace) /.test(getTokenText(file)),
);

/** Whether a function is only called, and never used as a value, so that its `name` is unobservable. */
function isOnlyCalled({ file, settings }: NamingContext, { isPublic, references }: ContainerMember): boolean {
  return (
    !(isPublic && (settings.exports ?? settings.keepsName)) &&
    references.every(({ node }) => isCalled(node) || isInType(node)) &&
    !usesStackInspection(file)
  );
}

export function hasAnonymousClassInitialiser(node: Node): boolean {
  const value =
    node.type === Kind.VariableDeclarator || node.type === Kind.PropertyDefinition
      ? getVariableInitializer(node)
      : null;
  const inner = value && skipTypeWrappers(value);
  return inner?.type === Kind.ClassExpression && !inner.id;
}

const isPrivate = (node: Node): boolean =>
  node.type === Kind.MethodDefinition && node.key.type === Kind.PrivateIdentifier;

function isExportTaken({ file, container, settings, reservations }: NamingContext, name: string): boolean {
  const isFreed = name === container.name && !settings.keepsName;
  return (
    reservations.exports.has(name) ||
    (!isFreed && (getOwnExportNames(file).has(name) || (settings.inheritedExports?.has(name) ?? false)))
  );
}

function isNameReserved({ file, settings, reservations }: NamingContext, name: string): boolean {
  return reservations.locals.has(name) || getTemplateNames(file).has(name) || settings.jsxNames.includes(name);
}

/** Whether `binding` is removed together with the container, and no outer declaration has the same name. */
function isRemovedWithContainer({ container, settings }: NamingContext, binding: Binding): boolean {
  const { upper } = container.binding.scope;
  if (binding === container.binding && settings.keepsName) return false;
  const isRemoved = binding.declarations.every(
    ({ node }) => container.nodes.includes(node) || container.aliases.includes(node),
  );
  return isRemoved && !(upper && lookUpBinding(upper, binding.name, Meaning.any));
}

function canKeepName(naming: NamingContext, member: ContainerMember): boolean {
  const { file, container, settings, reservations } = naming;
  const { name, meaning, references } = member;
  const target = container.binding.scope;
  const outer = lookUpBinding(target, name, Meaning.any);
  const clashes = outer !== undefined && !isRemovedWithContainer(naming, outer);
  const shadowsGlobal = getBindings(file).globals.has(name);
  // In `import { type }`, the name looks like the keyword.
  const clashesAsExport =
    settings.exports === "new-names" && member.isPublic && (name === "type" || isExportTaken(naming, name));
  const isReservedName = !isPinned(member) && reservations.reservedNames.has(name);
  if (
    !canDeclare(name) ||
    isNameReserved(naming, name) ||
    clashes ||
    shadowsGlobal ||
    clashesAsExport ||
    isReservedName
  )
    return false;
  if (/^[a-z]/.test(name) && references.some(({ node }) => isWholeTagName(node))) return false;
  // `import a = a.b` is circular, regardless of what `a.b` refers to.
  const isInSameNamedAlias = ({ node }: MemberReference): boolean =>
    [...getAncestorNodes(node)].some(
      (outer) => isAlias(outer) && outer.id.name === name && !container.aliases.includes(outer),
    );
  return !references.some(
    (use) => isInSameNamedAlias(use) || isCaptured(use.scope, target, name, meaning, container.scopes),
  );
}

/** Whether a statement after the declaration can restore its original `name` before any code reads the new one. */
export function canRestoreName(file: ParsedFile, { declarations, references }: ContainerMember): boolean {
  const canExposeClassName = (node: Node): boolean =>
    !isInType(node) && /^(name|prototype|constructor)$/.test(getParentAccess(node)?.name ?? "name");
  // Code outside the class cannot access it until its definition has been evaluated.
  const canReadOwnName = ({ body, range }: TSESTree.ClassDeclaration): boolean =>
    [
      ...references.map(({ node }) => node).filter((node) => containsRange(range, node.range)),
      ...body.body
        .filter((each) => each.type === Kind.StaticBlock || each.static)
        .flatMap((each) => findMemberThisUses(file, each)),
    ].some(canExposeClassName);
  const isRestorationBlocker = (element: TSESTree.ClassElement): boolean =>
    ("decorators" in element && element.decorators.length > 0) ||
    ("key" in element && element.static && getKeyName(element.key, element.computed) === "name");
  const isEvaluatedOnDefinition = (element: TSESTree.ClassElement): boolean =>
    element.type === Kind.StaticBlock ||
    (element.static &&
      "key" in element &&
      element.type !== Kind.MethodDefinition &&
      element.value !== null &&
      element.value.type !== Kind.Literal);
  const isPlain = (node: Node): boolean =>
    node.type === Kind.ClassDeclaration
      ? !node.declare &&
        node.decorators.length === 0 &&
        !node.body.body.some(isRestorationBlocker) &&
        !(node.body.body.some(isEvaluatedOnDefinition) && canReadOwnName(node))
      : (node.type === Kind.FunctionDeclaration || (node.type === Kind.MethodDefinition && !isPrivate(node))) &&
        // A function declaration is hoisted, so it can be used before the restoring statement runs.
        !references.some((use) => !isCalled(use.node) && canRunBefore(file, use, node.range[0]));
  return declarations.some(isPlain);
}

/** Inserts a line after `statement` that sets the `name` property of `variable` to `name`. */
export function restoreName(
  file: ParsedFile,
  statement: Node,
  variable: string,
  name: string,
  separator = getCodeStyle(file).lineBreak,
): TextEdit {
  const { quote, semicolon } = getCodeStyle(file);
  const call = `Object.defineProperty(${variable}, ${formatStringLiteral("name", quote)}, { value: ${formatStringLiteral(name, quote)} })`;
  const end = getRangeWithComments(file, statement)[1];
  const next = getTokenAtOrAfter(file, end)?.range[0] ?? end;
  const isContinued = !isLastOnLine(file.text, end) || canContinueStatement(file.text, next);
  return { ...insertText(end, separator + call + (isContinued ? ";" : semicolon)), isSuffix: true };
}

/**
 * Selects the members to prefix with their container's name. Either all members of a container are prefixed or none,
 * and none if a rename would be observable at run time.
 */
function selectMembersToQualify(naming: NamingContext): Set<ContainerMember> {
  const { file, container, settings } = naming;
  // If the file has only one namespace, the file itself provides the context, so no prefix is needed.
  if (settings.exports === "old-names" || (settings.keepsName && !hasSeveralNamespaces(file))) return new Set();
  const properties = container.members.filter(({ isProperty }) => isProperty);
  const isDuplicate = (member: ContainerMember): boolean =>
    member.isPublic && getDuplicateMemberNames(file).has(`${String(isExported(container.binding))} ${member.name}`);
  const isFixed = (member: ContainerMember): boolean =>
    isChangeObservable({ ...naming, settings: { ...settings, restoresNames: false } }, member, false);
  const needsPrefix = (member: ContainerMember): boolean =>
    needsQualifier(member.containerName, member.name) || isDuplicate(member) || !canKeepName(naming, member);
  const containers = new Set(properties.filter(needsPrefix).map(({ containerName }) => containerName));
  const isRenamedByQualifier = ({ containerName, name }: ContainerMember): boolean =>
    addQualifier(containerName, name) !== name;
  for (const member of properties)
    if (containers.has(member.containerName) && isRenamedByQualifier(member) && isFixed(member))
      containers.delete(member.containerName);
  return new Set(properties.filter((member) => containers.has(member.containerName) && isRenamedByQualifier(member)));
}

/** Whether unwrapping `member` is observable at run time. `keepsName` is false if it is renamed. */
function isChangeObservable(naming: NamingContext, member: ContainerMember, keepsName: boolean): boolean {
  const { file, settings } = naming;
  if (member.kind === "variable") return planNameRestoration(file, member, !keepsName, settings) === "impossible";
  if (settings.restoresNames && canRestoreName(file, member)) return false;
  const canRenameFunction = (): boolean =>
    isOnlyCalled(naming, member) || (!!settings.mayRenameFunctions && !isNameObservable(file, member, settings));
  if (!keepsName && isPinned(member) && !(member.kind === "function" && canRenameFunction())) return true;
  // An anonymous class that is assigned to a property has an empty `name`, and that of a private method includes `#`.
  const hasOtherName =
    member.isProperty && member.declarations.some((node) => hasAnonymousClassInitialiser(node) || isPrivate(node));
  return hasOtherName && isNameObservable(file, member, settings);
}

/**
 * Allows a common pattern: a private schema variable, and an exported type of the same name that is inferred from it.
 */
const canShareName = (...pair: [ContainerMember, ContainerMember]): boolean =>
  pair.some(({ kind }) => kind === "type") &&
  pair.some(({ kind, isPublic, meaning }) => kind === "variable" && !isPublic && meaning === Meaning.value);

/** Chooses the name of each member in the scope that encloses `container`. */
export function assignMemberNames(
  file: ParsedFile,
  container: Container,
  settings: UnwrapSettings,
  reservations: NameReservations,
): Map<ContainerMember, string> | EditBlocker {
  const naming = { file, container, settings, reservations };
  const names = new Map<ContainerMember, string>();
  const qualified = selectMembersToQualify(naming);
  const chosen = new Map<string, ContainerMember[]>();
  const memberNames = new Set(container.members.map(({ name }) => name));
  const isTaken = (name: string): boolean =>
    [chosen, memberNames, reservations.reservedNames, getBindings(file).names].some((others) => others.has(name)) ||
    isNameReserved(naming, name) ||
    isExportTaken(naming, name);
  const getPriority = (member: ContainerMember): number => (isPinned(member) ? 0 : 2) + (member.isPublic ? 0 : 1);

  for (const member of container.members.toSorted((a, b) => getPriority(a) - getPriority(b))) {
    const [declaration = file.ast] = member.declarations;
    if (settings.exports === "old-names" && member.isPublic && isExportTaken(naming, member.name)) {
      return createEditBlocker("exportClash", member.name, declaration);
    }
    const isFree = (chosen.get(member.name) ?? []).every((other) => canShareName(member, other));
    const keepsName = isFree && !qualified.has(member) && canKeepName(naming, member);
    if (isChangeObservable(naming, member, keepsName))
      return createEditBlocker("needsNewName", member.name, declaration);
    const name = keepsName ? member.name : createUniqueName(createQualifiedMemberName(member), isTaken);
    // An export named `then` makes the module a thenable, which breaks `await import()`.
    const exported = settings.exports === "old-names" ? member.name : name;
    if (settings.exports && member.isPublic && exported === "then" && member.meaning & Meaning.value)
      return createEditBlocker("builtInProperty", exported, declaration);
    chosen.getOrInsert(name, []).push(member);
    names.set(member, name);
  }
  return names;
}

function createQualifiedMemberName({ containerName, name, references }: ContainerMember): string {
  const short = addQualifier(containerName, name);
  const qualified = short === name ? prependContainerName(containerName, name) : short;
  return references.some(({ node }) => isWholeTagName(node)) ? toUpperFirst(qualified) : qualified;
}

/** Above this many uses, rewriting them makes the diff too large to review. An object leaves the uses unchanged. */
export const MAX_RENAMED_USES = 20;

/** Whether a container has enough uses to keep its name. A generic name such as `Private` is never kept. */
export const shouldKeepContainerName = ({ name, uses }: Binding): boolean =>
  uses.length > MAX_RENAMED_USES && getQualifierWords(name).length > 0;
