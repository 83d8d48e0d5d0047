import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import { CommandError } from "../outcome.ts";
import ts from "../../../compiler/typescript.cjs";
import { createNestingError, MAX_NESTING_DEPTH } from "../workspace/nesting.ts";
import type { Snapshot, Source } from "../workspace/snapshot.ts";
import { describeDiagnostic } from "./errors.ts";

/** The compiler processes a chain such as `a + b + c` iteratively, so left operands do not add depth. */
function isNestedTooDeeply(source: ts.SourceFile): boolean {
  const pending = [{ node: source as ts.Node, depth: 0 }];
  for (let item = pending.pop(); item; item = pending.pop()) {
    const { node, depth } = item;
    if (depth > MAX_NESTING_DEPTH) return true;
    const chained = ts.isBinaryExpression(node) ? node.left : undefined;
    ts.forEachChild(node, (child) => {
      pending.push({ node: child, depth: child === chained ? depth : depth + 1 });
    });
  }
  return false;
}

/** Returns the message for the first syntax error of `file`. */
function describeSyntaxError({ workspace }: Snapshot, file: string, { source, project }: Source): string | undefined {
  const [diagnostic] = project.program.getSyntacticDiagnostics(source);
  if (!diagnostic) return undefined;
  const { line, message } = describeDiagnostic(diagnostic, project.tsconfig);
  return `${workspace.getDisplayPath(file)}:${String(line)} has a syntax error: ${message}`;
}

/**
 * Throws if `original` has syntax errors or exceeds the nesting limit. A project on TypeScript 7.1 may use syntax that
 * the loaded compiler cannot parse, so its syntax errors matter only in affected files: call the returned function with
 * the result snapshot to check those.
 */
export function checkInput(original: Snapshot): (result: Snapshot) => void {
  const syntaxErrors = new Map<string, string>();
  for (const [file, source] of original.iterateSources()) {
    if (isNestedTooDeeply(source.source)) throw createNestingError(original.workspace.getDisplayPath(file));
    const message = describeSyntaxError(original, file, source);
    if (message !== undefined && isBuiltBefore(7, 0)) throw new CommandError(message);
    if (message !== undefined) syntaxErrors.set(file, message);
  }
  return (result) => {
    if (syntaxErrors.size === 0) return;
    const changed = result.getChangedFiles(original);
    const importers = [...changed].flatMap((file) => original.projects.flatMap((each) => each.getImporters(file)));
    const affected = changed.union(new Set(importers.map((specifier) => specifier.getSourceFile().fileName)));
    const remedy = "The migration changes this file or one that it imports, so TypeScript 6 has to parse it.";
    for (const [file, message] of syntaxErrors) if (affected.has(file)) throw new CommandError(`${message} ${remedy}`);
  };
}
