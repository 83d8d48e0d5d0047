import ts from "../../../../compiler/typescript.cjs";
import {
  isAmbientUse,
  isWritten,
  type ScriptMember,
  type ScriptNamespace,
  type ScriptReference,
  type Script,
  type ScriptProgram,
} from "../read/model.ts";
import { isWithin, getEnclosingStatement } from "../read/syntax.ts";
import type { NamespaceObjects } from "./namespace-objects.ts";
import { collectReachableMembers } from "./object-queries.ts";

/** The references in one file that share a qualifier, as in `point.add` and `point.scale`. */
export interface QualifiedUses {
  readonly script: Script;
  readonly namespace: ScriptNamespace;
  readonly name: string;
  readonly uses: readonly (ScriptReference & { readonly target: ScriptMember })[];
  /**
   * Whether the namespace's barrel can be imported: the namespace spans several files, all of which are in every bundle
   * of `script`.
   */
  readonly mayUseBarrel: boolean;
}

/**
 * Groups references by qualifier. Excludes those inside the qualifier's own namespace, and those to members of the same
 * file.
 */
export function findQualifiedUses(
  { files, loadReads }: ScriptProgram,
  { viaObject }: NamespaceObjects,
): QualifiedUses[] {
  // In CommonJS output, an uninitialized name evaluates to `undefined`, but a member access on an unloaded module
  // throws.
  const tooEarly = new Set(
    loadReads.flatMap(({ reference, during }) =>
      reference.target.kind === "member" && reference.target.declaringFile.index > during.index ? reference : [],
    ),
  );
  const declaringFiles = new Map<ScriptNamespace, Set<Script>>();
  const getDeclaringFiles = (namespace: ScriptNamespace): Set<Script> => {
    return declaringFiles.getOrInsertComputed(
      namespace,
      () => new Set(collectReachableMembers([namespace]).map((member) => member.declaringFile)),
    );
  };
  return files.flatMap((script) => {
    const groups = new Map<string, QualifiedUses["uses"][number][]>();
    for (const reference of script.references) {
      const { qualifier, target, node } = reference;
      // Below ES2020, `ns.f?.()` compiles to `.call(ns)`, which would pass the module namespace object as `this`.
      const isOptionalCallee = ts.isCallChain(node.parent) && node.parent.expression === node;
      if (tooEarly.has(reference) || isOptionalCallee) continue;
      if (!qualifier || target.kind !== "member" || target.declaringFile === script || viaObject.has(reference))
        continue;
      const isInside = script.blocks.some(
        (block) => block.namespace === qualifier.namespace && isWithin(block.node, node),
      );
      const statement = getEnclosingStatement(node);
      if (
        isInside ||
        ts.isElementAccessExpression(node) ||
        isAmbientUse(reference) ||
        target.namespace !== qualifier.namespace
      )
        continue;
      if (
        ts.isImportEqualsDeclaration(statement) ||
        script.additions.has(statement) ||
        target.isAmbient ||
        isWritten(reference)
      )
        continue;
      groups
        .getOrInsert(`${qualifier.name} ${qualifier.namespace.path}`, [])
        .push(reference as QualifiedUses["uses"][number]);
    }
    return [...groups.values()].flatMap((uses) => {
      const qualifier = uses[0]?.qualifier;
      if (!qualifier) return [];
      const all = [...getDeclaringFiles(qualifier.namespace)].filter(({ bundles }) => bundles.length > 0);
      const hasSameBundles = all.every(
        ({ bundles }) =>
          bundles.length === all[0]?.bundles.length && script.bundles.every((bundle) => bundles.includes(bundle)),
      );
      const mayUseBarrel =
        all.length > 1 &&
        hasSameBundles &&
        !all.includes(script) &&
        uses.every(({ target }) => all.includes(target.declaringFile));
      return { script, ...qualifier, uses, mayUseBarrel };
    });
  });
}
