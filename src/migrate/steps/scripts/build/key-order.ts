import ts from "../../../../compiler/typescript.cjs";
import type { Decisions } from "../decide/decide.ts";
import { getLocalName } from "../decide/names.ts";
import { canAddKeys } from "../decide/namespace-uses.ts";
import { getMemberPath, isConstEnum, isPublic, isWritten, type Script, type ScriptProgram } from "../read/model.ts";
import { getEnclosingStatement, getValueDeclaration, hasEmittedCode, hasNoValue } from "../read/syntax.ts";

/**
 * A position in a compiled module: the local name of the next declaration (`""` if there is none), and the number of
 * statements between the position and that declaration. The count is -1 between two declarators of one statement.
 */
export type KeyAnchor = [name: string, statementCount: number];

export interface ScriptKeys {
  /** The dotted paths of the properties that the script created, in order. Rollup sorts the keys of a namespace. */
  keys: string[];
  /**
   * Where each of the `keys` was created, except those that an assignment creates: their index is recorded at run time.
   * Every script has it if the bundle has such a key.
   */
  keyAnchors?: Record<string, KeyAnchor>;
}

/** Converts an offset in the source of `script` to a position that can be found in its compiled module. */
function createAnchor(script: Script, offset: number, { options }: ScriptProgram, decisions: Decisions): KeyAnchor {
  const [next] = script.members
    .filter((member) => member.isValue && !member.isAmbient && !isConstEnum(member))
    .flatMap((member) => {
      const node = getValueDeclaration(member);
      if (!node || node.pos < offset) return [];
      const statement = getEnclosingStatement(node);
      return statement === (node as ts.Node) || ts.isVariableStatement(statement) ? { member, node } : [];
    })
    .sort((a, b) => a.node.pos - b.node.pos);
  const name = next ? getLocalName(decisions, next.member) : "";
  const end = next ? getEnclosingStatement(next.node).pos : Infinity;
  if (end < offset) return [name, -1];
  const statements = [script.source, ...script.blocks.map(({ node }) => node.body)]
    .flatMap((body) => (body && "statements" in body ? [...body.statements] : []))
    .filter((node) => node.pos >= offset && node.end <= end && hasEmittedCode(node, options))
    .filter((node) => !ts.isModuleDeclaration(node) && !ts.isFunctionDeclaration(node) && !ts.isEnumDeclaration(node))
    .filter((node) => !script.dropped.includes(node));
  return [name, statements.length];
}

/** Returns the paths of the namespace properties that each script creates, where the bundle would reorder them. */
export function listKeys(
  scripts: readonly Script[],
  program: ScriptProgram,
  decisions: Decisions,
): Map<Script, ScriptKeys> {
  const { options, references, loadReads, possibleLoadReads } = program;
  // A namespace that is used as a value gets its keys while the modules load, and other code may add keys in between.
  const usedAsValues = new Set(
    references.flatMap((use) => (use.isValue && use.target.kind === "namespace" && canAddKeys(use) ? use.target : [])),
  );
  // A variable gets its key from the first assignment, unless its initializer runs earlier.
  const lateWrites = Map.groupBy(
    [...loadReads, ...possibleLoadReads].filter(({ reference, during, position }) => {
      const { target } = reference;
      if (target.kind !== "member" || !target.isMutable || !isWritten(reference) || !scripts.includes(during))
        return false;
      const isAfterWrite = (node: ts.Node): boolean =>
        during === target.declaringFile ? position < node.pos : during.index < target.declaringFile.index;
      return target.declarations.every((node) => hasNoValue(node) || isAfterWrite(node));
    }),
    ({ reference }) => reference.target,
  );
  const firstWrites = [...lateWrites.values()].flatMap((writes) => writes.slice(0, 1));
  const properties = scripts.flatMap((script) => {
    const namespaces = script.blocks
      .filter(({ node, namespace }) => isPublic(namespace) && hasEmittedCode(node, options))
      .map(({ node, namespace }) => ({
        owner: namespace.parent,
        path: namespace.path,
        position: node.pos,
        isAssigned: false,
        isAddedOutOfOrder: true,
      }));
    const members = script.members
      .filter((member) => member.isExported && member.isValue && !member.isAmbient && !isConstEnum(member))
      .filter((member) => !lateWrites.has(member))
      .map((member) => ({
        owner: member.namespace,
        path: getMemberPath(member),
        isAddedOutOfOrder: false,
        isAssigned: false,
        position: member.declarations.find((node) => !ts.isInterfaceDeclaration(node))?.end ?? 0,
      }));
    const assigned = firstWrites.flatMap(({ reference: { target }, during, position }) =>
      during === script && target.kind === "member" && target.isExported
        ? {
            owner: target.namespace,
            path: getMemberPath(target),
            isAddedOutOfOrder: true,
            isAssigned: !decisions.lateKeys.has(target),
            position,
          }
        : [],
    );
    return [...assigned, ...members, ...namespaces]
      .filter(({ owner }) => owner?.parent && isPublic(owner) && !usedAsValues.has(owner))
      .sort((a, b) => a.position - b.position)
      .map((property) => ({ ...property, script }));
  });
  const firstDefinitions = Map.groupBy(properties, ({ path }) => path)
    .values()
    .flatMap((all) => all.slice(0, 1));
  const reordered = Map.groupBy(firstDefinitions, ({ owner }) => owner)
    .values()
    .filter((siblings) => {
      const paths = siblings.map(({ path }) => path);
      // Modules that set the globals themselves add members in order, except namespaces and late assignments.
      const isInOrder = decisions.keepsGlobals
        ? !siblings.some(({ isAddedOutOfOrder }) => isAddedOutOfOrder)
        : paths.join() === paths.toSorted().join();
      return !isInOrder || (siblings.length > 1 && siblings.some(({ isAssigned }) => isAssigned));
    })
    .toArray()
    .flat()
    .sort((a, b) => a.position - b.position);
  const hasAssignedKeys = reordered.some(({ isAssigned }) => isAssigned);
  const propertiesByScript = Map.groupBy(reordered, ({ script }) => script);
  const keysByScript = new Map<Script, ScriptKeys>();
  for (const script of scripts) {
    const own = propertiesByScript.get(script) ?? [];
    const keys: ScriptKeys = { keys: own.map(({ path }) => path) };
    if (hasAssignedKeys) {
      const declared = own.filter(({ isAssigned }) => !isAssigned);
      keys.keyAnchors = Object.fromEntries(
        declared.map(({ path, position }) => [path, createAnchor(script, position, program, decisions)]),
      );
    }
    keysByScript.set(script, keys);
  }
  return keysByScript;
}
