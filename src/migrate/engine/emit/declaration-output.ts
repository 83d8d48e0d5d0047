import type ts from "../../../compiler/typescript.cjs";
import { isDeclarationFile } from "../../../file-system/paths.ts";
import { findPrimaryCall } from "../compiler-calls.ts";
import type { Project } from "../workspace/project.ts";
import type { Snapshot } from "../workspace/snapshot.ts";

/** The compiler's `emit`, whose last parameter is internal. It emits declarations despite `noEmit` and type errors. */
type ForcedEmit = (
  source: ts.SourceFile,
  writeFile: ts.WriteFileCallback,
  cancellationToken: undefined,
  onlyDeclarations: true,
  transformers: undefined,
  force: true,
) => unknown;

/** Returns the text of the declaration file of `source`. */
export function emitDeclarations(program: ts.Program, source: ts.SourceFile): string {
  let declarations = "";
  const writeFile: ts.WriteFileCallback = (name, text) => {
    if (isDeclarationFile(name)) declarations = text;
  };
  (program.emit as ForcedEmit)(source, writeFile, undefined, true, undefined, true);
  return declarations;
}

/** Whether the tsconfig of a project, with the flags of the script that builds it, writes declaration files. */
export function hasDeclarationOutput(
  snapshot: Snapshot,
  { tsconfig, config }: Pick<Project, "tsconfig" | "config">,
): boolean {
  const options = { ...config.options, ...Object.fromEntries(findPrimaryCall(snapshot, tsconfig)?.flags ?? []) };
  return !options.noEmit && Boolean(options.declaration ?? options.composite);
}
