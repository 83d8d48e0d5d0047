import type { TargetFacts } from "../../../analysis/graph/alias-target.ts";
import type { ObjectUsage } from "../../../analysis/graph/object-usage.ts";
import { isExported } from "../../syntax/modules/exports.ts";
import { countImportSectionStatements } from "../../syntax/modules/import-order.ts";
import { isAlias, isImport } from "../../syntax/modules/imports.ts";
import { getParentAccess, isInType, isWritten, getDottedPath, findStaticMembers } from "../../syntax/names/access.ts";
import { type Binding, getBindings, lookUpBinding, Meaning, type BindingUse } from "../../syntax/names/bindings.ts";
import { isInMetadata } from "../../syntax/names/metadata.ts";
import { isInstantiated, isNamespace } from "../../syntax/names/namespaces.ts";
import { getLineIndent } from "../../../text/lines.ts";
import { getTemplateNames } from "../../syntax/text/sections.ts";
import { getCodeStyle } from "../../syntax/text/style.ts";
import { getTokenText } from "../../syntax/text/tokens.ts";
import {
  getAncestorNodes,
  hasExportKeyword,
  Kind,
  getSpecifierName,
  type Node,
  type ParsedFile,
  getDeclarationStatement,
} from "../../syntax/tree.ts";
import { getIndentUnit } from "../erase/block-copier.ts";
import { createEditBlocker } from "../blockers.ts";
import { canDeclare } from "../names.ts";
import { rewriteReference } from "../text/references.ts";
import type { TextEdit } from "../../../text/text-edits.ts";
import { isAmbiguousAlias } from "../unwrap/alias-blockers.ts";
import {
  type ImportEqualsNode,
  type AliasBlocker,
  findAliasReadBlocker,
  hasNoOtherUse,
  isLastCodeOfNamespace,
  isUnusedAlias,
} from "./alias-checks.ts";
import { replaceAndMoveStatement } from "./replace-statement.ts";

export interface AliasSettings {
  readonly jsxNames: readonly string[];
  /** Exports need type annotations, because declaration files are generated from them. */
  readonly annotatesExports: boolean;
  readonly isTypeChecked?: boolean;
  readonly noUnusedLocals?: boolean;
  /** Imports are not elided, so even an alias of a type emits a variable. */
  readonly keepsImports: boolean;
  readonly getUsage: (binding: Binding) => ObjectUsage;
}

/** The fallback for an unresolved target, which is assumed to have every meaning that its uses require. */
export const ANY_TARGET: TargetFacts = {
  ...{
    isValue: true,
    isType: true,
    isNamespace: true,
    isEnum: false,
    isInlined: false,
    needsAnnotation: false,
    isMutable: false,
  },
  generics: { parameters: "", given: "" },
  members: () => undefined,
};

const MAX_DEPTH = 6;

/** CommonJS output defines these variables. `var` may redeclare them, but `const` may not. */
const COMMONJS_NAMES = /^(exports|require|module|__dirname|__filename)$/;

/**
 * Returns declarations that make `name` an alias of the type `path` and of its nested types, or undefined if that is
 * impossible. Enum members are included only if they are in `used`.
 */
function generateTypeDeclarations(
  file: ParsedFile,
  name: string,
  path: string,
  target: TargetFacts,
  used: ReadonlySet<string>,
  indent: string,
): string[] | undefined {
  const { generics, isType, isNamespace: hasMembers } = target;
  const members = hasMembers && path.split(".").length < MAX_DEPTH ? target.members() : undefined;
  if ((isType && !generics) || (hasMembers && !members)) return undefined;
  const { lineBreak, semicolon } = getCodeStyle(file);
  const inner = indent + getIndentUnit(file);
  const body: string[] = [];
  for (const [key, member] of members ?? []) {
    const below = new Set([...used].flatMap((each) => (each.startsWith(`${key}.`) ? each.slice(key.length + 1) : [])));
    const isUsed = used.has(key) || below.size > 0;
    if (!canDeclare(key) || (target.isEnum && !isUsed)) continue;
    const lines = generateTypeDeclarations(file, key, `${path}.${key}`, member, below, inner);
    // A member with this name would shadow the first identifier of `path`.
    if (!lines || (member.isNamespace && path.split(".")[0] === key)) return undefined;
    body.push(...lines.map((line) => `${inner}export ${line}${line.startsWith("type") ? semicolon : ""}`));
  }
  return [
    ...(isType && generics ? [`type ${name}${generics.parameters} = ${path}${generics.given}`] : []),
    ...(body.length > 0 ? [[`namespace ${name} {`, ...body, `${indent}}`].join(lineBreak)] : []),
  ];
}

/** Whether `use` starts an access to a `const enum`. That access is inlined, but a constant would load its module. */
function isConstEnumAccess(use: Node, target: TargetFacts): boolean {
  const access = getParentAccess(use);
  const member = access && target.isNamespace ? target.members()?.get(access.name) : undefined;
  return !!access && !!member && (member.isInlined || isConstEnumAccess(access.node, member));
}

/** Returns the last import of the import section, if it follows `statement`. The replacement must go below it. */
function findLastFollowingImport(file: ParsedFile, statement: Node): Node | undefined {
  if (statement.parent !== file.ast) return undefined;
  const { body } = file.ast;
  const last = body
    .slice(0, countImportSectionStatements(file, body, { allowBefore: [], checkRequire: false }))
    .findLast(isImport);
  return last && last.range[0] > statement.range[0] ? last : undefined;
}

/**
 * Replaces `import A = B.C` with a constant, a type alias or both. Uses that neither supports are rewritten to `B.C`.
 */
export function replaceAlias(
  file: ParsedFile,
  node: ImportEqualsNode,
  target: TargetFacts,
  settings: AliasSettings,
): TextEdit[] | AliasBlocker {
  const { name } = node.id;
  const binding = getBindings(file).declared.get(node.id);
  if (!binding) return createEditBlocker("unknownTarget", name, node);

  const statement = getDeclarationStatement(node);
  const { root, names } = getDottedPath(node.moduleReference);
  const path = names.join(".");
  const keyword = hasExportKeyword(node) ? "export " : "";
  const isListed =
    keyword !== "" &&
    names.length === 1 &&
    statement.parent === file.ast &&
    binding.uses.every(({ id }) => isInType(id));
  const isPublic = isExported(binding) && !isListed;
  const meaning =
    (target.isValue ? Meaning.value : 0) |
    (target.isType ? Meaning.type : 0) |
    (target.isNamespace ? Meaning.namespace : 0);
  const uses = binding.uses.filter((use) => use.meaning & meaning);
  const owner = statement.parent?.parent;
  const isInEmittedScope = !owner || !isNamespace(owner) || isInstantiated(owner);
  const isRead =
    (isInEmittedScope && (settings.jsxNames.includes(name) || getTemplateNames(file).has(name))) ||
    uses.some(({ id, meaning }) => meaning & Meaning.value && !isInType(id) && !isConstEnumAccess(id, target));
  if (isPublic && (target.isInlined || target === ANY_TARGET)) return createEditBlocker("noEqual", name, node);
  const parentNamespace = keyword && owner && isNamespace(owner) ? binding.scope.namespace : undefined;
  // The compiler reports no error if an enumerated namespace loses a key, or is no longer instantiated.
  const losesKey = !!parentNamespace && !target.isValue && (settings.keepsImports || isLastCodeOfNamespace(statement));
  const isEnumeratedNamespace = (outer: Binding | undefined): boolean =>
    !!outer && (settings.getUsage(outer).isEnumerated || isEnumeratedNamespace(outer.scope.namespace));
  if (losesKey && (!settings.isTypeChecked || isEnumeratedNamespace(parentNamespace)))
    return createEditBlocker("lastCode", name, node);
  const isExportedTwice = (other: Node): boolean =>
    other.type === Kind.ExportNamedDeclaration &&
    other.specifiers.some(({ exported }) => getSpecifierName(exported) === name);
  if (keyword && statement.parent === file.ast && file.ast.body.some(isExportedTwice))
    return createEditBlocker("noEqual", name, node);
  const shadowsValue =
    isAmbiguousAlias(file, binding) || binding.uses.some((use) => use.meaning === Meaning.value && !isInType(use.id));
  const isTaken = parentNamespace?.declarations.some((each) => findStaticMembers(each.node, name).length > 0);
  if (isTaken || (!target.isValue && settings.keepsImports && shadowsValue))
    return createEditBlocker("noEqual", name, node);
  const isReserved = statement.parent === file.ast && COMMONJS_NAMES.test(name);
  if (isReserved && isPublic) return createEditBlocker("noEqual", name, node);
  const hasConstant = target.isValue && !target.isInlined && !isReserved && (isPublic || isRead);
  const hasTypeArguments = ({ id: { parent } }: BindingUse): boolean =>
    "typeArguments" in parent && !!parent.typeArguments;
  // Decorator metadata can reference a class through a constant or a qualified name, but not through a type alias.
  const needsClass = ({ id }: BindingUse): boolean => target.isValue && !hasConstant && isInMetadata(id);
  const typeUses = uses.filter((use) => use.meaning === Meaning.type && !needsClass(use));
  const hasType =
    !isListed &&
    typeUses.length > 0 &&
    !(target === ANY_TARGET && typeUses.some(hasTypeArguments)) &&
    !!target.generics;
  const types = isPublic
    ? generateTypeDeclarations(
        file,
        name,
        path,
        target,
        target.isEnum || target.isNamespace ? settings.getUsage(binding).typePaths : new Set(),
        getLineIndent(file.text, statement.range[0]),
      )
    : hasType
      ? generateTypeDeclarations(file, name, path, { ...target, isNamespace: false }, new Set(), "")
      : [];
  // The compiler reports an assignment to an alias as an error, but still emits working code.
  if (!types || uses.some(({ id }) => isWritten(id))) return createEditBlocker("noEqual", name, node);
  // An intermediate segment in the target of another alias must be a namespace.
  const isIntermediateSegment = (): boolean =>
    !!parentNamespace && target.isNamespace && getTokenText(file).includes(` . ${name} `);
  if (hasConstant && !settings.isTypeChecked && (target.isMutable || isIntermediateSegment()))
    return createEditBlocker("unknownTarget", name, node);
  const early = hasConstant ? findAliasReadBlocker(file, node, binding) : undefined;
  if (early) return early;

  const isInAlias = ({ id }: BindingUse): boolean => [...getAncestorNodes(id)].some(isAlias);
  const isSupportedUse = (use: BindingUse): boolean =>
    !isInAlias(use) &&
    !needsClass(use) &&
    (isPublic || (use.meaning === Meaning.type ? hasType : use.meaning !== Meaning.namespace && hasConstant));
  const qualifiedUses = uses.filter((use) => !isSupportedUse(use));
  const start = getBindings(file).uses.get(root)?.binding;
  if (settings.noUnusedLocals && start && isUnusedAlias(file, node) && !isRead && hasNoOtherUse(file, start))
    return createEditBlocker("lastUse", name, node);
  const hidden = qualifiedUses.find(({ scope }) =>
    [Meaning.value, Meaning.namespace].some(
      (each) => ![start, undefined].includes(lookUpBinding(scope, names[0] ?? "", each)),
    ),
  );
  if (hidden) return createEditBlocker("hidden", name, hidden.id);
  // The compiler elides the import for `lib.Flag.On`, but keeps it for `lib.Outer.Flag.On`, which loads the module.
  const isValueUse = (use: BindingUse): boolean => !isInType(use.id) && !isInAlias(use);
  const isImported = start?.declarations.some(
    (each) => each.node.parent?.type === Kind.ImportDeclaration || isImport(each.node),
  );
  const hasIntermediateSegment =
    !hasConstant && names.length > (target.isInlined ? 2 : 1) && qualifiedUses.some(isValueUse);
  if (hasIntermediateSegment && isImported && !start?.uses.some(isValueUse))
    return createEditBlocker("startsLoading", name, node);
  const annotation = target.needsAnnotation || (isPublic && settings.annotatesExports) ? `: typeof ${path}` : "";
  const declarations = [...(hasConstant ? [`const ${name}${annotation} = ${path}`] : []), ...types];
  const listed = `export ${target.isValue ? "" : "type "}{ ${path} as ${name} }`;
  const lines = isListed ? [listed] : declarations.map((line) => keyword + line);
  if (isPublic && lines.length === 0) lines.push(`${keyword}namespace ${name} {}`);
  return [
    ...replaceAndMoveStatement(file, statement, lines, findLastFollowingImport(file, statement)),
    ...qualifiedUses.flatMap(({ id }) => rewriteReference(file, id, path)),
  ];
}
