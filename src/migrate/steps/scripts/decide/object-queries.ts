import ts from "../../../../compiler/typescript.cjs";
import { findReachable } from "../../../../project/traverse.ts";
import {
  type ScriptMember,
  type ScriptNamespace,
  type Script,
  isBundled,
  type ReferenceTarget,
  getExportedTargets,
} from "../read/model.ts";
import type { NamespaceObjects } from "./namespace-objects.ts";

/** Whether the declaring file adds `member` to its namespace object, or to `globalThis` if it is a global. */
export const isAddedByItsFile = (objects: NamespaceObjects, member: ScriptMember): boolean =>
  member.isExported &&
  (isPopulatedByScript(objects, member.namespace, member.declaringFile) || objects.early.has(member));

export const isPopulatedByScript = (
  { incremental, earlyReaders }: NamespaceObjects,
  namespace: ScriptNamespace,
  script: Script,
): boolean => incremental.has(namespace) && (!isBundled(script) || (earlyReaders?.includes(script) ?? true));

/** Whether `script` reads the objects at load time, and the preceding script relies on a stage to add its members. */
export const needsStage = ({ earlyReaders }: NamespaceObjects, script: Script): boolean =>
  !!earlyReaders?.includes(script) && script.index > 0 && !earlyReaders.some(({ index }) => index === script.index - 1);

/**
 * The object itself is exported if a module namespace object cannot replace it, or if `namespace` has no types to lose.
 */
export function shouldExportObject({ objects, exported }: NamespaceObjects, namespace: ScriptNamespace): boolean {
  return objects.has(namespace) && (exported.has(namespace) || !hasTypes(namespace));
}

/** Returns the members reachable from `targets` through exports. Aliases can create cycles between namespaces. */
export function collectReachableMembers(targets: readonly ReferenceTarget[]): ScriptMember[] {
  return [...findReachable<ReferenceTarget>(targets, getExportedTargets).keys()].filter(
    (target) => target.kind === "member",
  );
}

const typed = new WeakMap<ScriptNamespace, boolean>();

export function hasTypes(namespace: ScriptNamespace): boolean {
  const isType = ({ flags }: ScriptMember): boolean => (flags & (ts.SymbolFlags.Type | ts.SymbolFlags.Namespace)) !== 0;
  return typed.getOrInsertComputed(namespace, () => collectReachableMembers([namespace]).some(isType));
}
