/*
 * The compiler takes the format of a .d.ts file from the nearest package.json, as Node does for JavaScript. Declarations
 * outside the CommonJS output would describe an ES module, which a CommonJS consumer may not import.
 */
import { isPublishable } from "../../../../../analysis/graph/published-modules.ts";
import { isBuiltBefore } from "../../../../../compiler/older-compilers.ts";
import { getDirectory, isDeclarationFile, isInside } from "../../../../../file-system/paths.ts";
import { isDeclarationEmitEnabled } from "../../../../../project/compiler-options.ts";
import type { ManifestEntryPoint } from "../../../../../project/entry-points.ts";
import { defineMessages } from "../../../../../text/messages.ts";
import { PackageModel } from "../../../../../tools/package-model.ts";
import { createScopeCommand, getStaticDirectory } from "../../../../../tools/support/bundlers/package-scope.ts";
import type { CompilerCall } from "../../../../../tools/tsc.ts";
import { findCompilationInputs } from "../../../../engine/emit/compilation-inputs.ts";
import { Compilation } from "../../../../engine/emit/compilation.ts";
import { isModuleEntry } from "../../../../engine/emit/required-outputs.ts";
import type { SnapshotToolContext } from "../../../../engine/tool-context.ts";
import { PackageEditor } from "../../../../engine/workspace/package-editor.ts";
import { listLifecycleBuilds } from "../../../verify/select-scripts.ts";
import { createScopeEdit } from "../../repository/required-builds.ts";
import { addPackageScope } from "../check-builds.ts";
import { addToScript } from "../generated-scripts/script-calls.ts";

const MESSAGES = defineMessages("commonjs-build", {
  addedDeclarationScope: "Added a command that keeps the published declarations CommonJS to [[package.json file]]",
  noFinalScript:
    'these declarations need a package.json beside them to stay CommonJS, and it is unknown which script could write it. Add a "build" script that takes no arguments, or a "prepack" script',
  moduleDeclarations:
    'under "type": "module" these declarations would describe an ES module, which CommonJS users of the package may not import. Give them the extension .d.cts, or a directory without sources',
});

/** Returns the .d.ts file that `entry` gives to CommonJS consumers. A field may name its directory instead. */
function getDeclarationPath(entry: ManifestEntryPoint): string | undefined {
  const isField = entry.field === "types" || entry.field === "typings";
  if (isModuleEntry(entry) || !(isField || entry.field === "exports")) return undefined;
  if (entry.path.endsWith(".d.ts")) return entry.path;
  return isField && !/\.[cm]?ts$/.test(entry.path) ? `${entry.path}/index.d.ts` : undefined;
}

/** Returns the calls of the compiler that write the declaration file `file`, with their root directory of declarations. */
function findWriters({ snapshot }: SnapshotToolContext, file: string): { call: CompilerCall; directory: string }[] {
  return [...findCompilationInputs(snapshot).values()].flatMap((input) => {
    const { call } = input;
    if (!call || call.isWatching) return [];
    const { options } = new Compilation(snapshot, input, isBuiltBefore(6));
    const directory = options.declarationDir ?? options.outDir;
    const isWriter = isDeclarationEmitEnabled(options) && !options.noEmit && directory && isInside(directory, file);
    return isWriter ? { call, directory } : [];
  });
}

/**
 * Returns the script to append a command to. If another script passes arguments to `build`, the command would get them.
 * `prepack` is certain to run only if the package relies on such a hook already.
 */
function selectFinalScript(model: PackageModel): string | undefined {
  const { scripts } = model;
  const hasArguments = scripts
    .flatMap(({ invocations }) => invocations.flatMap(({ scriptCalls }) => scriptCalls))
    .some(({ pattern, args }) => pattern === "build" && args.length > 0);
  if (!hasArguments && scripts.some(({ name }) => name === "build")) return "build";
  return listLifecycleBuilds(model).length > 0 ? "prepack" : undefined;
}

/**
 * Gives each directory of published declarations a package.json without `type`, which is the scope that it had.
 * `scopeDirectories` have one already.
 */
export function preserveDeclarationFormat(context: SnapshotToolContext, scopeDirectories: readonly string[]): void {
  const { file: manifestFile, text } = new PackageEditor(context.snapshot);
  const model = new PackageModel(manifestFile, text);
  if (context.wasModule || !isPublishable(model.manifest)) return;
  // The directory may also hold the ES modules that bundlers read.
  const scopeManifest = model.manifest.sideEffects === false ? { sideEffects: false } : {};
  const scopes = [...scopeDirectories];
  for (const entry of model.manifestEntryPoints) {
    const file = getDeclarationPath(entry);
    if (file === undefined || scopes.some((scope) => isInside(scope, file))) continue;
    const writers = findWriters(context, file);
    const directory = writers[0]?.directory ?? getStaticDirectory(getDirectory(file));
    scopes.push(directory);
    const sources = [...context.sources].filter((source) => !isDeclarationFile(source));
    const location = { file: manifestFile, line: new PackageEditor(context.snapshot).getLine([entry.field]) };
    if ([manifestFile, ...sources].some((each) => isInside(directory, each))) {
      context.reportBlocker(location, entry.target, MESSAGES.moduleDeclarations());
      continue;
    }
    if (context.readText(`${directory}/package.json`) !== undefined) continue;
    context.editCommands(writers.map(({ call }) => createScopeEdit(call.invocation, directory, scopeManifest)));
    const isHandwritten = writers.length === 0 && context.files.includes(file);
    if (writers.length === 0 && !isHandwritten) {
      const command = createScopeCommand(context.directory, directory, scopeManifest);
      const scriptName = selectFinalScript(model);
      if (scriptName !== undefined) addToScript(context, manifestFile, scriptName, command);
      else context.reportBlocker(location, entry.target, MESSAGES.noFinalScript());
    }
    if (!isHandwritten) context.reportRepair(manifestFile, MESSAGES.addedDeclarationScope());
    addPackageScope(context, directory, scopeManifest);
  }
}
