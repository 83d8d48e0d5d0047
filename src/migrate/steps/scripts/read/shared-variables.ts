import ts from "../../../../compiler/typescript.cjs";
import { createScriptBlocker } from "../blockers.ts";
import { toMutable } from "./mutable.ts";
import { type GlobalScope, type ScriptMember, type ScriptReference, hasSharedScope } from "./model.ts";
import { isDeclaredAlone } from "./syntax.ts";

/**
 * Whether the reference is top-level code that follows its own file's initialization of the variable, as with a loop
 * counter.
 */
function isFileLocalUse({ target, node, script }: ScriptReference): boolean {
  const [first] = target.kind === "member" && target.declaringFile === script ? target.declarations : [];
  if (!first || !ts.isVariableDeclaration(first) || first.end > node.pos) return false;
  const isSet = first.initializer !== undefined || !ts.isVariableStatement(first.parent.parent);
  return isSet && !ts.findAncestor(node, ts.isFunctionLike);
}

/**
 * Merges each `var` that several files declare and share: the first declaration stays, and the others become
 * assignments.
 */
export function joinSharedVariables(scope: GlobalScope): void {
  const joined = new Map<unknown, ScriptMember>();
  for (const [symbol, targets] of scope.targets) {
    const [first, ...rest] = targets.filter((target) => target.kind === "member");
    const others = rest.filter(
      (member) => first && member.isMutable && hasSharedScope(member.declaringFile, first.declaringFile),
    );
    if (!first || others.length === 0) continue;
    const isUse = ({ target }: ScriptReference): boolean => target === first || others.includes(target as ScriptMember);
    if (scope.files.every(({ references }) => references.filter(isUse).every(isFileLocalUse))) continue;
    const compoundDeclaration = others
      .flatMap(({ declarations }) => declarations)
      .find((node) => !isDeclaredAlone(node));
    if (compoundDeclaration) {
      toMutable(scope).blockers.push(createScriptBlocker("sharedVariable", compoundDeclaration, first.name));
      continue;
    }
    const kept = targets.filter((target) => !others.includes(target as ScriptMember));
    toMutable(scope).targets.set(symbol, kept);
    toMutable(first.namespace).exports.set(first.name, kept);
    for (const member of others) {
      const script = toMutable(member.declaringFile);
      joined.set(member, first);
      script.members = script.members.filter((other) => other !== member);
      for (const { name, initializer, parent } of member.declarations as ts.VariableDeclaration[]) {
        if (!initializer && ts.isVariableStatement(parent.parent)) script.dropped.push(parent.parent);
        else
          script.references.push({
            node: name,
            script: member.declaringFile,
            target: first,
            isValue: true,
            wasProperty: false,
          });
      }
    }
  }
  for (const reference of joined.size > 0 ? scope.files.flatMap(({ references }) => references) : [])
    toMutable(reference).target = joined.get(reference.target) ?? reference.target;
}
