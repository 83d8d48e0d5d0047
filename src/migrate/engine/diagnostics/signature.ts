import { tryWithCompiler } from "../../../compiler/compiler.ts";
import { parseQuickly } from "../../../analysis/summary/summary.ts";
import ts from "../../../compiler/typescript.cjs";
import type { Project } from "../workspace/project.ts";

const EMIT_ONLY_SIGNATURE = 2;

/** Sorts union members, because the compiler prints them in creation order, which varies between checks. */
function printWithSortedUnions(node: ts.Node): string {
  if (ts.isUnionTypeNode(node)) return node.types.map(printWithSortedUnions).sort().join("|");
  const children = node.getChildren();
  return children.length > 0 ? children.map(printWithSortedUnions).join(" ") : node.getText();
}

/** Returns the declaration text of `file` as an incremental build emits it, or undefined if it cannot be computed. */
export function getFileSignature({ program, sources }: Project, file: string): string | undefined {
  const source = sources.get(file);
  const { outFile, stripInternal } = program.getCompilerOptions();
  if (!source || outFile !== undefined || stripInternal) return undefined;
  // The last two parameters of `emit`, which force declaration output, are internal.
  const forced = program as { emit(...parameters: unknown[]): ts.EmitResult };
  let text: string | undefined;
  const captureOutput: ts.WriteFileCallback = (_, written) => (text ??= written);
  const result = tryWithCompiler(() =>
    forced.emit(source, captureOutput, undefined, EMIT_ONLY_SIGNATURE, undefined, true),
  );
  if (text === undefined || result?.diagnostics.length !== 0) return undefined;
  return printWithSortedUnions(parseQuickly("signature.d.ts", text, true));
}
