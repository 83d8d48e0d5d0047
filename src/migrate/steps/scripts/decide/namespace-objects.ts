import { findReachable } from "../../../../project/traverse.ts";
import { isAssigned, getMemberAccess, getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import {
  getExportedTargets,
  isBundled,
  isJsxFactory,
  isPublic,
  isWritten,
  type ScriptMember,
  type ScriptNamespace,
  type ScriptReference,
  type Script,
  type ScriptProgram,
  type ReferenceTarget,
} from "../read/model.ts";
import { hasNoValue, hasEmittedCode, usesThis } from "../read/syntax.ts";
import { createEarlyReaderFinder } from "./early-readers.ts";
import type { EarlyReads } from "./early-reads.ts";
import { canObserveKeyOrder, findOverwrittenTargets, isLookupOnly, isPublished } from "./namespace-uses.ts";
import { findObjectAccesses } from "./object-accesses.ts";
import { findLoadTimeMethodCalls, isInOwnStatement } from "./property-accesses.ts";
import { findFrozenVariables } from "./frozen-namespaces.ts";

export interface NamespaceObjects {
  /** The namespaces that keep a run-time object. By default one module populates it after all scripts have loaded. */
  readonly objects: ReadonlySet<ScriptNamespace>;
  /** The namespaces whose object the code references. */
  readonly used: ReadonlySet<ScriptNamespace>;
  /**
   * The namespaces that are read at load time, and are therefore populated as scripts load. The root represents
   * `globalThis`.
   */
  readonly incremental: ReadonlySet<ScriptNamespace>;
  /**
   * The scripts that read `incremental` namespaces at load time. Only these add their own members, each after a stage
   * module has added those of the preceding scripts. Undefined if stages are not used, in which case every script adds
   * its own members.
   */
  readonly earlyReaders: readonly Script[] | undefined;
  /** Individual members of the other objects that are read at load time. */
  readonly early: ReadonlySet<ScriptMember>;
  /**
   * The namespaces that are reused or created at their global path before any script loads, because external scripts
   * extend them.
   */
  readonly shared: ReadonlySet<ScriptNamespace>;
  /** The namespaces that code passes as a value or extends, so that a module namespace object cannot replace them. */
  readonly exported: ReadonlySet<ScriptNamespace>;
  /**
   * Variables that exist only as properties, because code can observe that their key is absent until the first
   * assignment.
   */
  readonly lateKeys: ReadonlySet<ReferenceTarget>;
  /** Variables that become data properties of an object that the scripts freeze: a setter would still accept writes. */
  readonly frozenVariables: ReadonlySet<ReferenceTarget>;
  /** Variables that code may assign through an object. */
  readonly writable: ReadonlySet<ReferenceTarget>;
  /** The references that must remain property accesses on a namespace object. */
  readonly viaObject: ReadonlySet<ScriptReference>;
}

function resolveDottedPath(root: ScriptNamespace, path: string): readonly ReferenceTarget[] {
  const resolveSegment = (targets: readonly ReferenceTarget[], name: string): ReferenceTarget[] =>
    targets.flatMap((target) => (target.kind === "namespace" ? (target.exports.get(name) ?? []) : []));
  return path.split(".").reduce<readonly ReferenceTarget[]>(resolveSegment, [root]);
}

/** Returns the namespaces in `targets` that have values, including their exported nested namespaces. */
function collectValueNamespaces(targets: Iterable<ReferenceTarget>): Set<ScriptNamespace> {
  const withValues = (some: Iterable<ReferenceTarget>): ScriptNamespace[] =>
    [...some].flatMap((target) => (target.kind === "namespace" && target.hasValues ? target : []));
  return new Set(findReachable(withValues(targets), (namespace) => withValues(getExportedTargets(namespace))).keys());
}

function findLateKeys({ references }: ScriptProgram): Set<ScriptMember> {
  const canObserveKeys = (reference: ScriptReference): boolean => {
    const { parent } = getOuterExpression(reference.node);
    // Any function that receives the object may list its keys.
    return isLookupOnly(reference)
      ? ts.isBinaryExpression(parent)
      : !isPublished(reference) && !isJsxFactory(reference.node);
  };
  const values = references.filter(({ isValue }) => isValue);
  const shown = collectValueNamespaces(
    values.filter((use) => use.target.kind === "namespace" && canObserveKeys(use)).map((use) => use.target),
  );
  return new Set(
    [...shown]
      .flatMap(getExportedTargets)
      .filter((target) => target.kind === "member")
      .filter((member) => member.isMutable && !member.isAmbient)
      .filter(({ namespace, declarations }) => shown.has(namespace) && declarations.every(hasNoValue)),
  );
}

/**
 * Returns `readers` in load order if the objects should be populated in stages. Each stage costs a file, and stages
 * support neither aliases nor bundles that start with different scripts.
 */
function selectStagedReaders(
  { scripts, survey, root }: ScriptProgram,
  incremental: ReadonlySet<ScriptNamespace>,
  readers: ReadonlySet<Script>,
): Script[] | undefined {
  const isOwn = (owner: ScriptNamespace, name: string, target: ReferenceTarget): boolean =>
    target.kind === "foreign" ||
    (target.name === name && (target.kind === "member" ? target.namespace : target.parent) === owner);
  const hasAliases = [...incremental].some((owner) =>
    [...owner.exports].some(([name, targets]) => !targets.every((target) => isOwn(owner, name, target))),
  );
  const start = scripts.slice(0, Math.max(0, ...[...readers].map(({ index }) => index + 1)));
  const isCommonStart =
    survey.bundles.length === 1 ||
    survey.bundles.every(({ files }) => start.every(({ file }, index) => files[index] === file));
  const populatingScripts = scripts.filter(({ blocks }) => blocks.some(({ namespace }) => incremental.has(namespace)));
  const isStagingCheaper = readers.size > 0 && populatingScripts.length > 2 * readers.size && isCommonStart;
  return isStagingCheaper && !hasAliases && !incremental.has(root)
    ? scripts.filter((script) => readers.has(script))
    : undefined;
}

/** Determines which namespaces need a run-time object, when it is populated, and which references access it. */
export function findObjects(
  program: ScriptProgram,
  earlyReads: EarlyReads,
  keepsGlobals: boolean,
  strictWrites: ReadonlySet<ScriptReference>,
): NamespaceObjects {
  const { references, evaluated, root, namespaces, options, external, globalUses, commonJsExports } = program;
  const values = references.filter(({ isValue }) => isValue);
  const bare = values.flatMap((reference) =>
    reference.target.kind === "namespace" ? ([[reference, reference.target]] as const) : [],
  );
  const exported = new Set<ScriptNamespace>();
  const incremental = new Set<ScriptNamespace>();
  const early = new Set<ScriptMember>();
  const overwritten = new Set([...external.assigned].flatMap((path) => resolveDottedPath(root, path)));
  const lateKeys = findLateKeys(program);
  for (const { namespace } of [...lateKeys, ...commonJsExports]) exported.add(namespace);
  for (const reference of values) {
    const { target, node } = reference;
    if (target.kind === "namespace") {
      const written = findOverwrittenTargets(reference, target);
      if (written ?? !isLookupOnly(reference)) exported.add(target);
      for (const member of written ?? []) overwritten.add(member);
    } else if (target.kind === "member" && reference.wasProperty && isAssigned(node) && !target.isMutable) {
      overwritten.add(target);
      exported.add(target.namespace);
    }
  }

  // The order in which these namespaces receive their keys is observable.
  const watched = collectValueNamespaces(
    bare.flatMap(([reference, namespace]) =>
      evaluated.has(reference.node) || canObserveKeyOrder(reference) ? namespace : [],
    ),
  );
  const preassigned = [...earlyReads.preassigned].filter(({ namespace }) => watched.has(namespace));
  const frozenVariables = findFrozenVariables(program);
  const required = new Set([...earlyReads.undefinedReads, ...strictWrites]);
  // The build creates the other namespaces only after loading, too late to be the `this` of these calls.
  const methodCalls = findLoadTimeMethodCalls(program);
  const receivers = new Set<ScriptNamespace>();
  for (const reference of values) {
    const { target, wasProperty } = reference;
    if (target.kind !== "member" || !wasProperty) continue;
    if (strictWrites.has(reference)) exported.add(target.namespace);
    const isMethodCall = methodCalls.has(reference);
    if (!(isMethodCall || frozenVariables.has(target)) || isInOwnStatement(reference, target)) continue;
    required.add(reference);
    if (isMethodCall) receivers.add(target.namespace);
  }
  for (const namespace of receivers) {
    exported.add(namespace);
    incremental.add(namespace);
  }
  const viaObject = findObjectAccesses(program, required, new Set([...preassigned, ...lateKeys]), overwritten);
  const earlyReadersOf = createEarlyReaderFinder(program);
  const earlyReaders = new Set<Script>();
  const touched = new Set<ScriptNamespace>();
  for (const [{ node }, member] of viaObject) {
    if (evaluated.has(node) || !isBundled(member.declaringFile)) early.add(member);
    // External code has to replace the member on the object that these references read.
    if (program.survey.isBuilt && !member.isMutable && isPublic(member.namespace)) exported.add(member.namespace);
    // The assignment creates the key, after the keys of the members that have loaded.
    if (evaluated.has(node) && lateKeys.has(member) && isAssigned(node)) incremental.add(member.namespace);
    // The function may read any member through `this`.
    if (evaluated.has(node) && member.declarations.some(usesThis)) incremental.add(member.namespace);
  }
  for (const [{ node }, namespace] of bare) {
    if (!namespace.blocks.some(({ script }) => isBundled(script))) incremental.add(namespace);
    // A JSX tag calls a member implicitly, and the time of the call is not traced.
    if (isJsxFactory(node)) for (const script of program.scripts) earlyReaders.add(script);
    if (isJsxFactory(node)) incremental.add(namespace);
    if (!evaluated.has(node)) continue;
    const key = getMemberAccess(getOuterExpression(node))?.name.text;
    if (key !== undefined) touched.add(namespace);
    const readers = key === undefined ? earlyReadersOf(node) : [];
    for (const script of readers) earlyReaders.add(script);
    if (key === undefined ? readers.length > 0 : namespace.exports.has(key)) incremental.add(namespace);
  }
  const listed = collectValueNamespaces(
    bare.flatMap(([reference, namespace]) => (canObserveKeyOrder(reference) ? namespace : [])),
  );
  for (const namespace of [...touched, ...[...early].map((member) => member.namespace)])
    if (listed.has(namespace)) incremental.add(namespace);
  if (globalUses.some(({ node, isLookUp }) => isLookUp && evaluated.has(node))) incremental.add(root);

  const declared = new Set(values.flatMap(({ target }) => (target.kind === "foreign" ? target.path : [])));
  const hasDeclared = ({ path }: ScriptNamespace): boolean =>
    [...declared].some((other) => other.startsWith(`${path}.`));
  const hasCode = ({ blocks }: ScriptNamespace): boolean =>
    blocks.some(({ script, node }) => isBundled(script) && hasEmittedCode(node, options));
  // An earlier script may have created the receiver, so its top-level namespace is reused at its global path.
  const reused = collectValueNamespaces(
    getExportedTargets(root).filter((target) =>
      [...collectValueNamespaces([target])].some((each) => receivers.has(each)),
    ),
  );
  for (const namespace of reused) exported.add(namespace);
  const global = namespaces.filter(
    (namespace) =>
      (keepsGlobals || reused.has(namespace)) && isPublic(namespace) && (hasCode(namespace) || hasDeclared(namespace)),
  );
  const needed = [
    ...bare.map(([, namespace]) => namespace),
    ...[...viaObject.values(), ...commonJsExports].map(({ namespace }) => namespace),
  ];
  const objects = new Set([...global, ...collectValueNamespaces(needed)]);
  const allIncremental = collectValueNamespaces(incremental);
  for (const reference of values) {
    const { target, node } = reference;
    const namespace = viaObject.get(reference)?.namespace ?? target;
    const isDirect = viaObject.has(reference) || getMemberAccess(getOuterExpression(node)) !== undefined;
    if (isDirect && allIncremental.has(namespace as ScriptNamespace))
      for (const script of program.loaders.get(node) ?? []) earlyReaders.add(script);
  }
  // A member that its own file adds must not precede the members that the next stage adds.
  for (const { namespace, declaringFile } of early)
    if (listed.has(namespace) && allIncremental.has(namespace) && isBundled(declaringFile))
      earlyReaders.add(declaringFile);
  // A key that is created in advance would be visible to key enumeration and to load-time reads.
  const isHidden = (namespace: ScriptNamespace): boolean => {
    const { parent = root, path } = namespace;
    const isOwn = parent !== root && !hasDeclared(namespace) && !external.declared.has(path);
    return (isOwn && (listed.has(parent) || allIncremental.has(parent))) || (parent !== root && isHidden(parent));
  };
  const passed = collectValueNamespaces(
    bare.flatMap(([use, namespace]) => (isLookupOnly(use) || isPublished(use) ? [] : namespace)),
  );
  return {
    objects,
    used: new Set(needed),
    writable: new Set([
      ...overwritten,
      ...[...passed, ...receivers].flatMap(getExportedTargets),
      ...[...viaObject].flatMap(([reference, member]) => (isWritten(reference) ? member : [])),
    ]),
    incremental: new Set([...allIncremental].filter((namespace) => namespace === root || objects.has(namespace))),
    earlyReaders: selectStagedReaders(program, allIncremental, earlyReaders),
    early,
    lateKeys,
    frozenVariables,
    shared: new Set(global.filter((namespace) => !isHidden(namespace))),
    exported: new Set([
      ...collectValueNamespaces(exported),
      ...global.filter((namespace) =>
        getExportedTargets(namespace).some((each) => each.kind === "foreign" && declared.has(each.path)),
      ),
    ]),
    viaObject: new Set(viaObject.keys()),
  };
}
