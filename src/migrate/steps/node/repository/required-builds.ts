import { isBuiltBefore } from "../../../../compiler/older-compilers.ts";
import { isInside } from "../../../../file-system/paths.ts";
import type { EmbeddedEdit } from "../../../../project/commands/embedded-text.ts";
import type { Invocation } from "../../../../project/commands/invocations.ts";
import { defineMessages } from "../../../../text/messages.ts";
import { createScopeCommand } from "../../../../tools/support/bundlers/package-scope.ts";
import { findCompilationInputs } from "../../../engine/emit/compilation-inputs.ts";
import { Compilation } from "../../../engine/emit/compilation.ts";
import { findRequiredOutput } from "../../../engine/emit/required-outputs.ts";
import type { SnapshotToolContext } from "../../../engine/tool-context.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { addPackageScope } from "../builds/check-builds.ts";
import type { PackageScope } from "../scope.ts";

const MESSAGES = defineMessages("tsconfig", {
  addedScopeCommand: "Added a command that marks the output as CommonJS to [[tsc call]]",
});

/** A call of the compiler whose output is published for `require`. */
export interface RequiredBuild {
  /** Its key in the result of `findCompilationInputs`. */
  readonly key: string;
  readonly tsconfig: string;
  readonly outputDirectory: string;
}

/** Returns the required builds that can keep their format: they have their own tsconfig and output directory. */
export function findRequiredBuilds({ snapshot, tsconfigs }: PackageScope): RequiredBuild[] {
  const calls = [...findCompilationInputs(snapshot)]
    .filter(([, { tsconfig, call }]) => call && tsconfig !== undefined && tsconfigs.has(tsconfig))
    .map(([key, input]) => ({ key, compilation: new Compilation(snapshot, input, isBuiltBefore(6)) }));
  return calls.flatMap(({ key, compilation }) => {
    const { tsconfig, options } = compilation;
    const { outDir: outputDirectory } = options;
    if (tsconfig === undefined || tsconfig === snapshot.workspace.tsconfig || outputDirectory === undefined) return [];
    if (isInside(outputDirectory, tsconfig) || !findRequiredOutput(compilation)) return [];
    const isShared = calls.some(
      ({ compilation: other }) =>
        other.tsconfig !== tsconfig &&
        !other.options.noEmit &&
        !other.options.emitDeclarationOnly &&
        isInside(outputDirectory, `${other.options.outDir ?? ""}/`),
    );
    return isShared ? [] : { key, tsconfig, outputDirectory };
  });
}

/** Returns the edit that writes a package.json into `outputDirectory` before `invocation` runs. */
export function createScopeEdit(
  { executable, commandRange, cwd }: Invocation,
  outputDirectory: string,
  manifest?: object,
): EmbeddedEdit {
  const [start] = commandRange;
  return {
    source: executable.source,
    range: [start, start],
    text: `${createScopeCommand(cwd, outputDirectory, manifest)} && `,
  };
}

/** Makes each of `builds` write a package.json into its output directory, so that Node loads that as CommonJS. */
export function addPackageScopes(context: SnapshotToolContext, builds: readonly RequiredBuild[]): Snapshot {
  if (context.wasModule || builds.length === 0) return context.snapshot;
  const inputs = findCompilationInputs(context.snapshot);
  const edits = builds.flatMap(({ key, outputDirectory }) => {
    const invocation = inputs.get(key)?.call?.invocation;
    if (!invocation) return [];
    context.reportRepair(invocation.executable.source.file, MESSAGES.addedScopeCommand());
    return createScopeEdit(invocation, outputDirectory);
  });
  context.editCommands(edits);
  for (const { outputDirectory } of builds) addPackageScope(context, outputDirectory);
  return context.snapshot;
}
