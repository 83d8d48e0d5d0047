import { forEachNode, getInnerExpression, getOuterExpression, isCallee } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { findReachable } from "../../../../project/traverse.ts";
import { createScriptBlocker, type ScriptBlocker } from "../blockers.ts";
import {
  getExportedTargets,
  type ReferenceTarget,
  type Script,
  type ScriptMember,
  type ScriptProgram,
  type ScriptReference,
} from "../read/model.ts";

const FREEZING_NAME = /freeze/i;

/** Whether `script` freezes a value that may be a namespace, such as a parameter, or passes `Object.freeze` on. */
function hasUntracedFreeze({ source, allNames }: Script, { valueReferences }: ScriptProgram): boolean {
  let isFound = false;
  if (!allNames.has("freeze")) return false;
  forEachNode(source, (node) => {
    if (!ts.isPropertyAccessExpression(node) || node.name.text !== "freeze") return !isFound;
    const { parent } = getOuterExpression(node);
    const [argument] = isCallee(node) && ts.isCallExpression(parent) ? parent.arguments : [];
    const value = argument && getInnerExpression(argument);
    const isTraced =
      value !== undefined &&
      (ts.isObjectLiteralExpression(value) ||
        ts.isArrayLiteralExpression(value) ||
        ts.isNewExpression(value) ||
        valueReferences.get(value)?.target.kind === "namespace");
    return !(isFound ||= !isTraced);
  });
  return isFound;
}

/**
 * Returns the variables of the namespaces that the scripts may freeze: those that are passed to `Object.freeze` or to a
 * function such as `deepFreeze`, and, if the scripts freeze an unknown value, every one that is used as a value.
 */
export function findFrozenVariables(program: ScriptProgram): Set<ScriptMember> {
  const { references, scripts } = program;
  const freezesUnknownValue = scripts.some((script) => hasUntracedFreeze(script, program));
  const isFrozen = ({ node, target, isValue }: ScriptReference): boolean => {
    if (target.kind !== "namespace" || !isValue) return false;
    const { parent } = getOuterExpression(node);
    return freezesUnknownValue || (ts.isCallExpression(parent) && FREEZING_NAME.test(parent.expression.getText()));
  };
  const frozen = references.filter(isFrozen).map(({ target }) => target);
  const members = [...findReachable(frozen, getExportedTargets).keys()].filter((target) => target.kind === "member");
  return new Set(members.filter(({ isMutable, isAmbient }) => isMutable && !isAmbient));
}

const CLOSING_NAME = /freeze|seal|preventExtensions/i;

/** Returns where the scripts add `target` to the object of its namespace. */
function findDefinition(target: ReferenceTarget): { script: Script; position: number } | undefined {
  if (target.kind === "namespace") {
    const [block] = target.hasValues ? target.blocks : [];
    return block && { script: block.script, position: block.node.pos };
  }
  if (target.kind !== "member" || !target.isValue || target.isAmbient) return undefined;
  return { script: target.declaringFile, position: target.declarations[0]?.end ?? 0 };
}

/** Reports each namespace that stops accepting members while the scripts load, before it has all of them. */
export function checkClosedNamespaces({ references, loaders }: ScriptProgram): ScriptBlocker[] {
  return references.flatMap(({ node, target, script }) => {
    if (target.kind !== "namespace") return [];
    const { parent } = getOuterExpression(node);
    if (!ts.isCallExpression(parent) || !CLOSING_NAME.test(parent.expression.getText())) return [];
    // The position of a call in a function does not tell when it runs.
    const end = ts.findAncestor(node, ts.isFunctionLike) ? Infinity : node.end;
    const isDefinedLater = (loader: Script): boolean =>
      getExportedTargets(target)
        .flatMap((each) => findDefinition(each) ?? [])
        .some((other) => other.script.index > loader.index || (other.script === script && other.position > end));
    return loaders.get(node)?.some(isDefinedLater) ? createScriptBlocker("closedNamespace", node) : [];
  });
}
