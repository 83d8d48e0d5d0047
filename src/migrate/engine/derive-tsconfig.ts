import path from "node:path";
import { getDirectory, withSlashes } from "../../file-system/paths.ts";
import { applyEmbeddedEdits } from "../../project/commands/embedded-text.ts";
import { removeWord } from "../../project/commands/words.ts";
import { defineMessages, type Message } from "../../text/messages.ts";
import { type CompilerTask, findCompilerTask } from "../../tools/grunt/compiler-task.ts";
import type { CompilerCall } from "../../tools/tsc.ts";
import { Compilation } from "./emit/compilation.ts";
import { PackageEditor } from "./workspace/package-editor.ts";
import type { Snapshot } from "./workspace/snapshot.ts";
import { findFileArgumentCalls } from "./workspace/suggested-tsconfig.ts";

const MESSAGES = defineMessages("migration", {
  derivedTsconfig:
    'The project had no tsconfig, so the files and flags of tsc in the script "{{script}}" move to {{tsconfig}} when the migration is written.',
  derivedFromTask:
    "The project had no tsconfig, so the files and options of {{plugin}} in {{file}} move to {{tsconfig}} when the migration is written.",
});

/** The flags that stay on the command line. */
const DRIVER_FLAG = /^--?(w|watch|pretty|preserveWatchOutput)$/i;

interface DerivedTsconfig {
  readonly snapshot: Snapshot;
  readonly note: Message;
}

const formatTsconfig = (tsconfig: object): string => `${JSON.stringify(tsconfig, undefined, 2)}\n`;

const getCallKey = ({ sourceFiles, flags }: CompilerCall): string =>
  JSON.stringify([sourceFiles, flags.toSorted(([a], [b]) => a.localeCompare(b))]);

function createTsconfigText(snapshot: Snapshot, call: CompilerCall): string {
  const toRelativePath = (file: string): string => withSlashes(path.relative(call.cwd, file)) || ".";
  const compilerOptions = Object.fromEntries(
    call.flags
      .filter(([key]) => key !== "ignoreConfig")
      .map(([key, value]) => [key === "out" ? "outFile" : key, value]),
  );
  // From TypeScript 6, the default of `rootDir` in a tsconfig is no longer inferred from the sources.
  const { hasOutputDirectory, rootDirectory } = new Compilation(snapshot, { tsconfig: undefined, call }, true);
  if (hasOutputDirectory && rootDirectory !== undefined) compilerOptions.rootDir ??= toRelativePath(rootDirectory);
  const listKey = call.sourceFiles.every(snapshot.host.fileExists) ? "files" : "include";
  return formatTsconfig({ compilerOptions, [listKey]: call.sourceFiles.map(toRelativePath) });
}

function deriveFromTask(snapshot: Snapshot, { file, plugin, tsconfig, text }: CompilerTask): DerivedTsconfig {
  const { workspace } = snapshot;
  const manifest = new PackageEditor(snapshot, file);
  manifest.removeDependency(plugin);
  const changes = new Map([
    [file, { text }],
    [workspace.tsconfig, { text: formatTsconfig(tsconfig) }],
  ]);
  return {
    snapshot: manifest.toSnapshot().withChanges(changes),
    note: MESSAGES.derivedFromTask({
      plugin,
      file: workspace.getDisplayPath(file),
      tsconfig: workspace.getDisplayPath(workspace.tsconfig),
    }),
  };
}

/**
 * If the workspace's tsconfig does not exist, creates it from the arguments of `tsc` in an npm script, and removes
 * those arguments from every script that has the same ones. A task runner's compiler task takes precedence.
 */
export function deriveTsconfig(snapshot: Snapshot): DerivedTsconfig | undefined {
  const { workspace } = snapshot;
  const { tsconfig } = workspace;
  if (snapshot.host.fileExists(tsconfig)) return undefined;
  const task = findCompilerTask(getDirectory(tsconfig));
  if (task) return deriveFromTask(snapshot, task);
  const calls = findFileArgumentCalls(getDirectory(tsconfig));
  const [primary] = calls;
  if (!primary) return undefined;
  const edits = calls
    .filter(({ call }) => getCallKey(call) === getCallKey(primary.call))
    .flatMap(({ call }) => call.invocation.args.filter(({ value }) => !DRIVER_FLAG.test(value)).map(removeWord));
  const texts = applyEmbeddedEdits(edits).set(tsconfig, createTsconfigText(snapshot, primary.call));
  return {
    snapshot: snapshot.withChanges(new Map(texts.entries().map(([file, text]) => [file, { text }]))),
    note: MESSAGES.derivedTsconfig({ script: primary.script, tsconfig: workspace.getDisplayPath(tsconfig) }),
  };
}
