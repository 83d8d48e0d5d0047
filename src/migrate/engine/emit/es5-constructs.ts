/* Finds the code that behaves differently when ES2015 output replaces ES5 output. */
import { findFirstNode } from "../../../compiler/nodes.ts";
import ts from "../../../compiler/typescript.cjs";
import type { Project } from "../workspace/project.ts";
import type { Compilation } from "./compilation.ts";

/** Returns the operand of `node` if ES5 output reads it by index, and ES2015 output through an iterator. */
function getIteratedNode(node: ts.Node): ts.Node | undefined {
  if (ts.isForOfStatement(node) || ts.isSpreadElement(node)) return node.expression;
  return ts.isArrayBindingPattern(node) ? node : undefined;
}

function isArrayIteration({ program }: Project, node: ts.Node): boolean {
  const checker = program.getTypeChecker();
  const type = checker.getTypeAtLocation(node);
  return (type.flags & ts.TypeFlags.Any) === 0 && checker.isArrayLikeType(type);
}

/** Returns a class in `files`, or else an iteration over a value that may not be an array, such as a string. */
export function findEs5Construct(compilation: Compilation, files: readonly string[]): ts.Node | undefined {
  const { snapshot, tsconfig = snapshot.workspace.tsconfig, options } = compilation;
  const parseFiles = (): Iterable<ts.SourceFile> => files.values().map((file) => compilation.parseSource(file));
  const firstClass = findFirstNode(parseFiles(), ts.isClassLike);
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- With this option, ES5 output uses iterators too.
  if (firstClass ?? options.downlevelIteration) return firstClass;
  if (!findFirstNode(parseFiles(), (node) => getIteratedNode(node) !== undefined)) return undefined;
  const config = snapshot.readConfig(tsconfig, { isTolerant: true });
  const project = snapshot.load(tsconfig, config, [...new Set([...config.fileNames, ...files])]);
  return findFirstNode(
    files.flatMap((file) => project.sources.get(file) ?? []),
    (node) => {
      const operand = getIteratedNode(node);
      return operand !== undefined && !isArrayIteration(project, operand);
    },
  );
}
