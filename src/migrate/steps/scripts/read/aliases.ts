import { getReferencedSymbol } from "../../../engine/nodes.ts";
import { forEachNode, isCallee, getMemberAccess } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { addMember, isExportedFrom, type PendingAlias } from "./declarations.ts";
import { toMutable } from "./mutable.ts";
import type { GlobalScope, ScriptMember, ScriptNamespace } from "./model.ts";
import { resolveQualifiedName } from "./references.ts";
import { getValueDeclaration, hasEmittedCode } from "./syntax.ts";

/** Whether the alias was evaluated before `target`, or one of the intermediate aliases in `via`, was initialized. */
function isEvaluatedTooEarly(
  { options, scripts }: GlobalScope,
  { node, script }: PendingAlias,
  target: ScriptMember | ScriptNamespace,
  via: readonly ts.Node[],
): boolean {
  const isLater = (other: ts.Node): boolean =>
    other.getSourceFile() === script.source
      ? other.pos >= node.end
      : scripts.findIndex(({ source }) => source === other.getSourceFile()) > script.index;
  const code =
    target.kind === "member"
      ? getValueDeclaration(target)
      : target.blocks.find((block) => hasEmittedCode(block.node, options))?.node;
  // A block that reopens an enum or a namespace has a local variable for it, which is undefined before that
  // declaration.
  const isTargetReopening = (other: ts.Statement): boolean =>
    (ts.isEnumDeclaration(other) || ts.isModuleDeclaration(other)) &&
    other.name.text === node.moduleReference.getText() &&
    hasEmittedCode(other, options);
  const reopened = (ts.isModuleBlock(node.parent) ? node.parent.statements.find(isTargetReopening) : undefined) ?? [];
  return !!code && hasEmittedCode(code, options) && [code, reopened, via].flat().some(isLater);
}

/** Whether `node` is a use that accepts `undefined`: not a type, a callee or the object of a member access. */
const isPlainValueUse = (node: ts.Node): boolean =>
  !getMemberAccess(node) && !isCallee(node) && !ts.isTypeNode(node.parent);

function hasPlainValueUse(checker: ts.TypeChecker, { name, parent }: ts.ImportEqualsDeclaration): boolean {
  let isTaken = false;
  forEachNode(parent, (node) => {
    if (ts.isIdentifier(node) && node !== name && node.text === name.text && isPlainValueUse(node))
      isTaken ||= getReferencedSymbol(checker, node) === checker.getSymbolAtLocation(name);
  });
  return isTaken;
}

/** Resolves `aliases`. An alias of a namespace or a constant is replaced by an import; any other becomes a member. */
export function resolveAliases(scope: GlobalScope, aliases: readonly PendingAlias[]): void {
  const { checker, targets } = toMutable(scope);
  const bySymbol = new Map(aliases.map((alias) => [checker.getSymbolAtLocation(alias.node.name), alias]));
  const pending = new Set(aliases);

  function resolveAlias(symbol: ts.Symbol | undefined): void {
    const alias = bySymbol.get(symbol);
    if (!symbol || !alias || !pending.delete(alias)) return;
    const { node, namespace, script } = alias;
    const steps: (ts.Symbol | undefined)[] = [];
    let first: ts.Node = node.moduleReference;
    for (; ts.isQualifiedName(first); first = first.left)
      steps.push(checker.getSymbolAtLocation(first.left)?.exports?.get(first.right.escapedText));
    const start = checker.getSymbolAtLocation(first);
    [...steps, start].forEach(resolveAlias);
    const found = resolveQualifiedName(first, (start && targets.get(start)) ?? [], script);
    const target = found?.node === node.moduleReference ? found.target : undefined;
    if (!target || target.kind === "foreign" || (target.kind === "member" && target.isMutable)) {
      addMember(scope, symbol, alias, node);
      return;
    }
    const isExported = isExportedFrom(namespace, node);
    const via = [...steps, start].flatMap((step) => bySymbol.get(step)?.node ?? []);
    const supplier = target.kind === "member" ? target.declaringFile : target.blocks[0]?.script;
    if (isEvaluatedTooEarly(scope, alias, target, via) && (isExported || hasPlainValueUse(checker, node)))
      toMutable(script).earlyAliases.set(node.name, supplier ?? script);
    toMutable(script).dropped.push(node);
    targets.getOrInsert(symbol, []).push(target);
    if (isExported) toMutable(namespace).exports.getOrInsert(node.name.text, []).push(target);
  }

  for (const symbol of bySymbol.keys()) resolveAlias(symbol);
}
