import ts from "../../../../compiler/typescript.cjs";
import { isBundled, isPublic, type ScriptProgram, type ScriptReference } from "../read/model.ts";
import { getEnclosingStatement } from "../read/syntax.ts";
import type { NamespaceObjects } from "./namespace-objects.ts";

const isDeferred = ({ node }: ScriptReference): boolean =>
  !!ts.findAncestor(node, (outer) => ts.isFunctionLike(outer) || ts.isPropertyDeclaration(outer));

/**
 * In the file that declares `f`, `Ns.f` observes a replacement by external code and `f` does not. The build tells them
 * apart by the name of the enclosing declaration. Returns the `Ns.f` references for which that is not enough: they
 * import `f` from their own module.
 */
export function findSelfImports(
  { scripts, survey }: ScriptProgram,
  { viaObject }: NamespaceObjects,
): Set<ScriptReference> {
  const selfImports = new Set<ScriptReference>();
  for (const script of survey.isBuilt ? scripts.filter(isBundled) : []) {
    const values = script.references.filter((use) => use.isValue && !viaObject.has(use) && isDeferred(use));
    const declarations = new Set(script.members.flatMap(({ declarations }) => declarations.map(getEnclosingStatement)));
    for (const [target, uses] of Map.groupBy(values, ({ target }) => target)) {
      if (target.kind !== "member" || target.declaringFile !== script || !isPublic(target.namespace)) continue;
      if (target.isAmbient || !(target.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Class))) continue;
      const propertyUses = uses.filter(({ wasProperty }) => wasProperty);
      const propertyReaders = new Set(propertyUses.map(({ node }) => getEnclosingStatement(node)));
      const isAmbiguous = (use: ScriptReference): boolean => {
        if (use.target !== target || !use.isValue || use.wasProperty) return false;
        const statement = getEnclosingStatement(use.node);
        return declarations.has(statement) ? propertyReaders.has(statement) : isDeferred(use);
      };
      if (propertyUses.length > 0 && script.references.some(isAmbiguous))
        for (const use of propertyUses) selfImports.add(use);
    }
  }
  return selfImports;
}
