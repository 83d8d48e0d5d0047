import { getModuleSpecifier } from "../modules/imports.ts";
import { getBindings } from "../names/bindings.ts";
import type { ParsedFile } from "../tree.ts";
import { Effect, getStatementEffect } from "./effects.ts";

/**
 * Whether the top-level code of `tree`, excluding its imports, can be reordered or skipped with no observable effect.
 */
export function isSideEffectFree(tree: ParsedFile): boolean {
  const usesHostGlobals = ["process", "globalThis", "global", "window"].some((name) =>
    getBindings(tree).globals.has(name),
  );
  const maxEffect = usesHostGlobals ? Effect.none : Effect.reads;
  return tree.ast.body.every(
    (statement) => getModuleSpecifier(statement) !== undefined || getStatementEffect(tree, statement) <= maxEffect,
  );
}
