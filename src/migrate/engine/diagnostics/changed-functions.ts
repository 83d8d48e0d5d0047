import { getNodesAtPosition } from "../nodes.ts";
import ts from "../../../compiler/typescript.cjs";
import type { Project } from "../workspace/project.ts";
import { type CompilerError, getNodeErrors } from "./errors.ts";

/** No type is inferred from the body of such a function, so an edit in the body cannot affect other code. */
function hasReturnTypeAnnotation(node: ts.Node): node is ts.Node & { body: ts.Block } {
  const isDeclaration = ts.isFunctionDeclaration(node) || (ts.isMethodDeclaration(node) && ts.isClassLike(node.parent));
  return isDeclaration && node.type !== undefined && node.body !== undefined;
}

/**
 * Returns the errors of `file` by updating `earlier.errors` for the changed functions. Returns undefined unless every
 * changed line is in the body of a function with a return type annotation.
 */
export function recheckChangedFunctions(
  project: Project,
  file: string,
  earlier: { readonly text: string; readonly errors: readonly CompilerError[] },
): CompilerError[] | undefined {
  const source = project.sources.get(file);
  const { noUnusedLocals, noUnusedParameters } = project.config.options;
  // Only a check of the whole file finds unused names.
  if (!source || noUnusedLocals || noUnusedParameters) return undefined;
  if (project.program.getSyntacticDiagnostics(source).length > 0) return undefined;
  const old = earlier.text.split("\n");
  const now = source.text.split("\n");
  const starts = source.getLineStarts();
  if (old.length !== now.length || starts.length !== now.length) return undefined;
  const getLine = (position: number): number => source.getLineAndCharacterOfPosition(position).line + 1;
  const containsLine = ({ body }: { body: ts.Block }, line: number): boolean =>
    getLine(body.getStart()) < line && line < getLine(body.end);

  const functions = new Set<ts.Node & { body: ts.Block }>();
  for (const [index, start] of starts.entries()) {
    if (old[index] === now[index]) continue;
    const enclosingFunctions = getNodesAtPosition(source, start).filter(hasReturnTypeAnnotation);
    const innermost = enclosingFunctions.findLast((node) => containsLine(node, index + 1));
    if (!innermost) return undefined;
    functions.add(innermost);
  }
  const isInside = ({ line }: CompilerError): boolean =>
    [...functions].some((node) => getLine(node.getStart()) <= line && line <= getLine(node.end));
  // An error in a function's signature may come from declaration emit, which is not repeated.
  const isInBody = ({ line }: CompilerError): boolean => [...functions].some((node) => containsLine(node, line));
  if (!earlier.errors.filter(isInside).every(isInBody)) return undefined;
  return [
    ...earlier.errors.filter((error) => !isInside(error)),
    ...getNodeErrors(project, source, functions)
      .filter(isInside)
      .map((error) => ({ ...error, file })),
  ].sort((a, b) => a.line - b.line);
}
