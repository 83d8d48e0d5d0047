import { canReorderEffects, Effect, getStatementEffect } from "../../syntax/evaluation/effects.ts";
import { getImportCallTimes } from "../../syntax/evaluation/load-time.ts";
import { isExportUse } from "../../syntax/modules/exports.ts";
import { isInType } from "../../syntax/names/access.ts";
import { Meaning } from "../../syntax/names/bindings.ts";
import { getTypeAnnotation } from "../../syntax/names/variables.ts";
import { hasErrorSuppression } from "../../syntax/text/comments.ts";
import { getCommentsInRange, sliceByRange, getTokensInRange } from "../../syntax/text/tokens.ts";
import { getAncestorNodes, containsRange, isFunction, Kind, type Node, skipTypeWrappers } from "../../syntax/tree.ts";
import { type EditBlocker, createEditBlocker } from "../blockers.ts";
import type { MemberReference } from "../unwrap/container.ts";
import { canRunBefore } from "../unwrap/early-reads.ts";
import { hasObservableFunctionName } from "../unwrap/function-names.ts";
import { type NamespaceContents, isUnqualified, getReferenceMeaning, type NamespaceValue } from "./contents.ts";
import type { EraseSettings, ObjectUsage } from "./settings.ts";
import {
  isConstantFunction,
  isConstObject,
  isLiteral,
  needsTypeQuery,
  isAssertionOrNeverFunction,
  isAffectedByConstAssertion,
  isWideningReference,
  isExposedToNarrowing,
} from "./value-types.ts";
import { isShadowed, isLocalUse, needsDeclaration, type ValueLayout } from "./value-uses.ts";

/** Finds the references that the compiler follows to infer the object's type, which must not be circular. */
function findInferenceDependencies({ container, values, locals, blocks }: NamespaceContents): Set<MemberReference> {
  const members = [...values, ...locals];
  const all = [
    ...members.flatMap((member) =>
      member.references.map((reference) => ({ range: reference.node.range, reference, member })),
    ),
    ...container.objectUses.map((reference) => ({ range: reference.node.range, reference, member: undefined })),
  ].sort((a, b) => a.range[0] - b.range[0]);
  const isInferred = (node: Node): boolean =>
    node.type === Kind.VariableDeclarator ? !getTypeAnnotation(node) : !("returnType" in node && node.returnType);
  const pending = new Set(
    values
      .filter((value) => value.kind === "variable" && !isConstantFunction(value))
      .map(({ node }) => node)
      .filter(isInferred),
  );
  const found = new Set<MemberReference>();
  for (const { node, variable } of values) {
    const callee = variable ? skipTypeWrappers(variable.init) : node;
    for (const { range } of isFunction(callee) ? callee.params : [])
      for (const { reference, member } of sliceByRange(all, range))
        if (member && !isInType(reference.node)) found.add(reference);
  }
  for (const { range } of pending) {
    for (const { reference, member } of sliceByRange(all, range)) {
      found.add(reference);
      for (const node of member?.declarations.filter(isInferred) ?? []) pending.add(node);
    }
  }
  // A property's type annotation may refer to another property with `typeof`.
  const isPlain = values.every(({ variable, kind }) =>
    variable
      ? isLiteral(variable.init) && (getTypeAnnotation(variable)?.type ?? Kind.TSLiteralType) === Kind.TSLiteralType
      : kind === "function",
  );
  for (const { reference, member, range } of isPlain ? [] : all) {
    const isInside = blocks.some((block) => containsRange(block.range, range));
    const isQuery = isInType(reference.node) && getReferenceMeaning(reference.node) === Meaning.value;
    if (
      member &&
      isQuery &&
      (isInside || [...getAncestorNodes(reference.node)].some(({ type }) => type === Kind.TSTypeAliasDeclaration))
    )
      found.add(reference);
  }
  return found;
}

function isCalledBackBefore({ file }: NamespaceContents, position: number, { importsBack }: EraseSettings): boolean {
  return [...getImportCallTimes(file)].some(([specifier, time]) => time < position && importsBack?.(specifier));
}

/** In an import cycle, a namespace is `undefined` before its module has run, whereas reading a constant throws. */
function isTestedInCycle(
  { file }: NamespaceContents,
  { importsBack }: EraseSettings,
  { isTested }: ObjectUsage,
): boolean {
  const isCyclicImport = (node: Node): boolean =>
    "source" in node && node.source?.type === Kind.Literal && !!importsBack?.(String(node.source.value));
  return isTested && file.ast.body.some(isCyclicImport);
}

const isUnassigned = ({ node }: NamespaceValue): boolean => node.type === Kind.VariableDeclarator && !node.init;

/**
 * Whether an uninitialised variable can be declared only in the object's type, so that its key is created on
 * assignment.
 */
function canOmitKey(contents: NamespaceContents, value: NamespaceValue): boolean {
  const { file, blocks } = contents;
  const { node, statement, declarations, references } = value;
  return (
    node.type === Kind.VariableDeclarator &&
    isUnassigned(value) &&
    declarations.length === 1 &&
    node.parent.declarations.length === 1 &&
    statement.parent === blocks.at(-1)?.body &&
    getCommentsInRange(file, statement.range).length === 0 &&
    !hasErrorSuppression(file, statement) &&
    !references.some((reference) => isUnqualified(reference) && isShadowed(contents, reference, Meaning.value))
  );
}

export function planObjectLayout(
  contents: NamespaceContents,
  settings: EraseSettings,
  usage: ObjectUsage,
): ValueLayout | EditBlocker {
  const { file, values, blocks, container, binding } = contents;
  const last = blocks.at(-1) ?? file.ast;
  const end = last.range[1];
  const inferred = findInferenceDependencies(contents);
  const isEarly = (reference: MemberReference): boolean => canRunBefore(file, reference, end);
  const early = container.objectUses.find(
    (use) => !isExportUse(use.node) && (isEarly(use) || (inferred.has(use) && !settings.isTypeChecked)),
  );
  if (early) return createEditBlocker("readEarly", binding.name, early.node);
  const caller = blocks.find((block) => getStatementEffect(file, block) === Effect.acts);
  if (caller && isCalledBackBefore(contents, end, settings))
    return createEditBlocker("readEarly", binding.name, caller);
  if (isTestedInCycle(contents, settings, usage)) return createEditBlocker("readEarly", binding.name, last);

  const isDeclared =
    values.some((value) => isAssertionOrNeverFunction(contents, value)) ||
    (settings.isolatedDeclarations && values.length > 0);
  const isConst = isConstObject(contents, settings, usage);
  const hoisted = new Set<NamespaceValue>();
  const direct = new Set<MemberReference>();
  for (const value of values) {
    const { variable, references, statement } = value;
    const needed = references.filter(
      (reference) => isEarly(reference) || inferred.has(reference) || isWideningReference(contents, value, reference),
    );
    if (usage.isEnumerated && needed.length === 0 && canOmitKey(contents, value)) continue;
    const canBypassSpy = (reference: MemberReference): boolean =>
      !isLocalUse(value, reference) &&
      !isInType(reference.node) &&
      [...getAncestorNodes(reference.node)].some(isFunction);
    const isSpiedOn =
      !value.isMutable &&
      (usage.written.has(value.name) || (usage.escapes && (value.kind === "function" || isConstantFunction(value))));
    const hidden = isSpiedOn ? needed.find(canBypassSpy) : undefined;
    if (hidden) return createEditBlocker("readEarly", binding.name, hidden.node);
    for (const reference of needed) direct.add(reference);
    const changesType =
      (!variable && isExposedToNarrowing(contents, value)) ||
      (isConst
        ? !!variable && !getTypeAnnotation(variable) && isAffectedByConstAssertion(variable.init)
        : needsTypeQuery(value));
    if (
      isDeclared ||
      needed.length > 0 ||
      changesType ||
      hasObservableFunctionName(file, value, settings) ||
      !containsRange(last.range, statement.range) ||
      needsDeclaration(contents, value, usage)
    )
      hoisted.add(value);
  }

  // Properties are evaluated after all hoisted statements, so a value whose order matters must be hoisted too.
  const inline = new Map(values.filter((value) => !hoisted.has(value)).map((value) => [value.statement, value]));
  let later: Effect = Effect.none;
  for (const statement of (blocks.at(-1)?.body.body ?? []).toReversed()) {
    const value = inline.get(statement);
    const effect = getStatementEffect(file, statement);
    if (value && canReorderEffects(effect, later)) continue;
    // A `var` can be read before its declaration, so initialising it is a side effect.
    if (getTokensInRange(file, statement.range).some((token) => token.value === "var")) later = Effect.acts;
    if (value) hoisted.add(value);
    if (effect > later) later = effect;
  }
  // For targets below ES2018 the compiler lowers a spread to `Object.assign`, which does not copy accessors.
  const hasAccessor = [...hoisted].some(({ isMutable }) => isMutable);
  const unassigned = usage.isEnumerated && hasAccessor ? values.find(isUnassigned) : undefined;
  if (unassigned)
    return createEditBlocker(
      "unsupportedMember",
      "an uninitialised variable, whose key would become enumerable before it is assigned. Add an initialiser",
      unassigned.node,
    );
  const accessor = usage.isLogged ? [...hoisted].find(({ isMutable }) => isMutable) : undefined;
  if (accessor) return createEditBlocker("objectUse", binding.name, container.objectUses[0]?.node ?? accessor.node);
  return { hoisted, direct, assigned: new Set(), isDeclared };
}
