import { isInType } from "../names/access.ts";
import { getBindings, type IdentifierNode } from "../names/bindings.ts";
import { isAmbient } from "../names/namespaces.ts";
import { getTokenAtOrAfter } from "../text/tokens.ts";
import {
  getAncestorNodes,
  getChildNodes,
  containsRange,
  Kind,
  type Node,
  type ParsedFile,
  memoizePerFile,
  getDeclarationStatement,
  getOutermostWrapper,
} from "../tree.ts";

export const COMMONJS_VARIABLES = ["require", "module", "exports", "__dirname", "__filename"];
const NAME_PATTERN = /\b(require|module|exports|__dirname|__filename)\b/g;

export interface CommonJsUses {
  /** The references that throw in an ES module. */
  readonly uses: readonly IdentifierNode[];
  /** The variable names that the file checks with `typeof`. */
  readonly tested: ReadonlySet<string>;
}

/**
 * Yields the conditions that may guard `node`: those of its ancestors, and those of preceding `if` statements, which
 * may exit early.
 */
function* getGuardConditions(file: ParsedFile, node: Node): Generator<Node> {
  for (const outer of getAncestorNodes(node)) {
    if (outer.type === Kind.IfStatement || outer.type === Kind.ConditionalExpression) yield outer.test;
    if (outer.type === Kind.LogicalExpression) yield outer.left;
    if (outer.type !== Kind.BlockStatement) continue;
    for (const sibling of getChildNodes(file, outer))
      if (sibling.type === Kind.IfStatement && sibling.range[1] <= node.range[0]) yield sibling.test;
  }
}

/**
 * Whether `node` is paired with an ES module alternative, as in `import.meta.dirname ?? __dirname` or in `try`/`catch`.
 */
function hasEsmAlternative(file: ParsedFile, node: Node): boolean {
  const usesEsmSyntax = (other: Node | null): boolean =>
    !!other &&
    !containsRange(other.range, node.range) &&
    /\bimport\s*(\.meta\b|\()/.test(file.text.slice(...other.range));
  return [...getAncestorNodes(node)].some((outer) => {
    if (outer.type === Kind.TryStatement)
      return usesEsmSyntax(outer.handler) || (usesEsmSyntax(outer.block) && outer.block.body.length === 1);
    if (outer.type === Kind.ConditionalExpression)
      return usesEsmSyntax(outer.test) && containsRange(outer.alternate.range, node.range);
    return outer.type === Kind.LogicalExpression && outer.operator !== "&&" && usesEsmSyntax(outer.left);
  });
}

/**
 * Returns the references to variables that Node defines only in CommonJS. An ambient declaration does not define one.
 */
export const getCommonJsUses = memoizePerFile((file): CommonJsUses => {
  // Fast path: skip the scope analysis if no token is one of `COMMONJS_VARIABLES`.
  const hasNameToken = [...file.text.matchAll(NAME_PATTERN)].some(({ 0: name, index }) => {
    const token = getTokenAtOrAfter(file, index);
    return token?.range[0] === index && token.value === name;
  });
  if (!hasNameToken) return { uses: [], tested: new Set() };
  const { globals, top, declared } = getBindings(file);
  const isProvided = (name: string): boolean =>
    new RegExp(`\\bglobal(This)?\\.${name}\\s*(\\?\\?)?=[^=]`).test(file.text);
  const all = COMMONJS_VARIABLES.filter((name) => !isProvided(name))
    .flatMap((name) => {
      const local = top.locals.get(name);
      const isOnlyDeclared = local?.declarations.every(
        ({ node }) => isAmbient(getDeclarationStatement(node)) || isAmbient(node),
      );
      return [...(globals.get(name) ?? []), ...(local && isOnlyDeclared ? local.uses : [])];
    })
    .map(({ id }) => id)
    .filter((id) => !isInType(id) && !isAmbient(id));
  const tests = all.filter((id) => {
    const { parent } = getOutermostWrapper(id);
    return parent?.type === Kind.UnaryExpression && parent.operator === "typeof";
  });
  // The result of a `typeof` check may be stored in a variable.
  const results = tests.flatMap((test) => {
    const declarator = [...getAncestorNodes(test)].find((outer) => outer.type === Kind.VariableDeclarator);
    return (declarator && declared.get(declarator.id)?.uses.map(({ id }) => id)) ?? [];
  });
  const isGuarded = (id: Node): boolean =>
    [...getGuardConditions(file, id)].some(({ range }) =>
      [...tests, ...results].some((test) => test.range[0] < id.range[0] && containsRange(range, test.range)),
    );
  return {
    uses: all
      .filter((id) => !tests.includes(id) && !isGuarded(id) && !hasEsmAlternative(file, id))
      .sort((a, b) => a.range[0] - b.range[0]),
    tested: new Set(tests.map(({ name }) => name)),
  };
});
