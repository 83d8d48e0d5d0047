/* Makes the repository's commands run the generated script after the compiler. */
import path from "node:path";
import { isBuiltBefore } from "../../../../../compiler/older-compilers.ts";
import { createUniqueName } from "../../../../../estree/edits/names.ts";
import { findManifest } from "../../../../../file-system/package-json.ts";
import { getDirectory } from "../../../../../file-system/paths.ts";
import type { EmbeddedEdit } from "../../../../../project/commands/embedded-text.ts";
import type { Invocation } from "../../../../../project/commands/invocations.ts";
import type { NpmScript } from "../../../../../project/commands/npm-scripts.ts";
import { quoteShellWord } from "../../../../../project/commands/quote.ts";
import { createSequenceEdits } from "../../../../../project/commands/sequences.ts";
import { getWordLocation, insertWordsAfter } from "../../../../../project/commands/words.ts";
import { findPackageManager } from "../../../../../project/package-manager.ts";
import { defineMessages, type Message } from "../../../../../text/messages.ts";
import { parseScripts } from "../../../../../tools/commands.ts";
import { type CompilerCall, parseCompilerCall } from "../../../../../tools/tsc.ts";
import { findCompiledTsconfigs } from "../../../../engine/emit/compilation-inputs.ts";
import { Compilation } from "../../../../engine/emit/compilation.ts";
import { listRepositoryInvocations } from "../../../../engine/repository/repository-commands.ts";
import type { SnapshotToolContext } from "../../../../engine/tool-context.ts";
import type { Snapshot } from "../../../../engine/workspace/snapshot.ts";
import { findChildProcesses } from "../check-builds.ts";
import { createInliningEdit, findForwardedCalls } from "./forwarders.ts";
import { checkPrepackHook } from "./prepack-hook.ts";

const MESSAGES = defineMessages("generated-script", {
  forwardedArguments:
    'the script "{{name}}" has to end with a generated build script, which would receive these arguments. Give this call a script of its own',
  noSequence:
    "the generated script that finishes the build cannot be added after this call. Move the call to an npm script of its own",
  childProcess:
    "this starts the compiler from code, where the generated script that finishes the build cannot be added. Move the call to an npm script, and run that",
});

/** An output of the compiler that a generated script writes again. */
export interface ScriptedBuild {
  /** The compilation before the migration. */
  readonly compilation: Compilation;
  readonly tsconfig: string;
  /** The options that the script needs besides those of the compiler's call. */
  readonly flags: CompilerCall["flags"];
  readonly isWrittenBy: (compilation: Compilation) => boolean;
}

interface GeneratedScript {
  readonly file: string;
  readonly npmScriptName: string;
}

/** The script sets these options itself. */
const OVERRIDDEN_FLAGS = ["module", "moduleResolution"];

const getFile = ({ executable }: Invocation): string => executable.source.file;
const isManifest = (file: string): boolean => path.basename(file) === "package.json";

/** A shell script may run in its own directory or in that of its package. Only one of them has the tsconfig. */
function findCompilerCall(snapshot: Snapshot, invocation: Invocation): CompilerCall | undefined {
  const call = parseCompilerCall(invocation);
  if (!call || findCompiledTsconfigs(snapshot, call).length > 0) return call;
  const manifest = findManifest(`${invocation.cwd}/package.json`);
  return manifest === undefined || isManifest(getFile(invocation))
    ? call
    : parseCompilerCall({ ...invocation, cwd: getDirectory(manifest) });
}

/** Returns the tsconfigs with which `call` writes `build`, and then exits. */
function findWrittenTsconfigs(snapshot: Snapshot, call: CompilerCall | undefined, build: ScriptedBuild): string[] {
  if (!call || call.isWatching) return [];
  return findCompiledTsconfigs(snapshot, call).filter((tsconfig) =>
    build.isWrittenBy(new Compilation(snapshot, { tsconfig, call }, isBuiltBefore(6))),
  );
}

function getScriptFlags(build: ScriptedBuild, call: CompilerCall | undefined): string[] {
  const flags = new Map([...build.flags, ...(call?.isBuildMode ? [] : (call?.flags ?? []))]);
  return [...flags]
    .filter(([key]) => !OVERRIDDEN_FLAGS.includes(key))
    .flatMap(([key, value]) => [`--${key}`, [value].flat().map(String).join()]);
}

/** A call of the generated script. */
interface ScriptCommand {
  readonly script: string;
  readonly flags: readonly string[];
  readonly tsconfigs: readonly string[];
}

function getArguments(cwd: string, { script, flags, tsconfigs }: ScriptCommand): string[] {
  const getRelativePath = (file: string): string => path.posix.relative(cwd, file);
  return [getRelativePath(script), ...flags, ...tsconfigs.map(getRelativePath)];
}

const printCommand = (cwd: string, command: ScriptCommand): string =>
  ["node", ...getArguments(cwd, command)].map(quoteShellWord).join(" ");

/** If a sibling's migration has added a call with the same flags to `successors`, that gets more tsconfigs. */
function createCallEdits(
  invocation: Invocation,
  successors: readonly Invocation[],
  command: ScriptCommand,
): EmbeddedEdit[] | undefined {
  const { cwd } = invocation;
  const args = getArguments(cwd, command);
  const tsconfigs = args.splice(-command.tsconfigs.length);
  const hasSameFlags = ({ args: words }: Invocation): boolean =>
    args.every((arg, index) => arg === words[index]?.value) && !words[args.length]?.value.startsWith("--");
  const endIndex = successors.findIndex(({ binary }) => binary !== "node");
  const lastWord = successors
    .slice(0, endIndex < 0 ? undefined : endIndex)
    .find(hasSameFlags)
    ?.args.at(-1);
  return lastWord
    ? [insertWordsAfter(lastWord, tsconfigs)]
    : createSequenceEdits(invocation, printCommand(cwd, command));
}

const readScripts = (context: SnapshotToolContext, manifest: string): NpmScript[] =>
  parseScripts({ file: manifest, text: context.readText(manifest) ?? "{}" });

/** Adds `command` to the end of the npm script `name`, which need not exist. */
export function addToScript(context: SnapshotToolContext, manifest: string, name: string, command: string): void {
  const existing = readScripts(context, manifest).find((script) => script.name === name)?.source.text;
  context.editJson(manifest, (document) => {
    document.set(["scripts", name], [existing, command].filter(Boolean).join(" && "));
  });
}

/** Adds the calls of the generated script for one build. A `pre` or `post` hook would be skipped under `ignore-scripts`. */
class ScriptCallWriter {
  private readonly context: SnapshotToolContext;
  private readonly build: ScriptedBuild;
  private readonly script: GeneratedScript;

  constructor(context: SnapshotToolContext, build: ScriptedBuild, script: GeneratedScript) {
    this.context = context;
    this.build = build;
    this.script = script;
  }

  /** Returns the command that has to follow `invocation`, if that writes the build. */
  findCommand(invocation: Invocation): ScriptCommand | undefined {
    const { context, build, script } = this;
    const call = findCompilerCall(context.snapshot, invocation);
    const tsconfigs = findWrittenTsconfigs(context.snapshot, call, build);
    return tsconfigs.length > 0 ? { script: script.file, flags: getScriptFlags(build, call), tsconfigs } : undefined;
  }

  private reportBlocker(invocation: Invocation, message: Message): [] {
    this.context.reportBlocker(getWordLocation(invocation.executable), invocation.binary, message);
    return [];
  }

  /** Forwarded arguments would go to the appended command, so their sender calls the compiler itself. */
  inlineForwarders(manifest: string, otherInvocations: readonly Invocation[]): void {
    const scripts = readScripts(this.context, manifest);
    const edits = findForwardedCalls(scripts, otherInvocations)
      .filter(({ receiver, combined }) => this.findCommand(receiver) ?? this.findCommand(combined))
      .flatMap(
        (call) =>
          createInliningEdit(call, scripts) ??
          this.reportBlocker(call.forwarder, MESSAGES.forwardedArguments({ name: call.script.name })),
      );
    this.context.editCommands(edits);
  }

  editManifest(manifest: string): void {
    const edits = readScripts(this.context, manifest).flatMap(({ invocations }) =>
      invocations.flatMap((invocation, index) => {
        const command = this.findCommand(invocation);
        if (!command) return [];
        return (
          createCallEdits(invocation, invocations.slice(index + 1), command) ??
          this.reportBlocker(invocation, MESSAGES.noSequence())
        );
      }),
    );
    this.context.editCommands(edits);
  }

  /** The working directory of a shell script is unknown, so `invocations` are followed by an npm script. */
  editOtherFiles(invocations: readonly Invocation[]): void {
    const { context } = this;
    const edits = invocations.flatMap((invocation) => {
      const command = this.findCommand(invocation);
      const manifest = findManifest(`${invocation.cwd}/package.json`);
      if (!command || manifest === undefined) return [];
      const text = printCommand(getDirectory(manifest), command);
      const scripts = readScripts(context, manifest);
      const isTaken = (name: string): boolean =>
        scripts.some((script) => script.name === name && script.source.text !== text);
      const name = createUniqueName(this.script.npmScriptName, isTaken);
      context.editJson(manifest, (document) => {
        document.set(["scripts", name], text);
      });
      const call = `${findPackageManager(manifest)} run ${name}`;
      return createSequenceEdits(invocation, call) ?? this.reportBlocker(invocation, MESSAGES.noSequence());
    });
    context.editCommands(edits);
  }
}

/**
 * Runs `script` after each call of the compiler that writes the output of `build`. If no script of the package has one,
 * `prepack` runs it too. Returns the changed files.
 */
export function addScriptCalls(context: SnapshotToolContext, build: ScriptedBuild, script: GeneratedScript): string[] {
  const start = context.snapshot;
  const writer = new ScriptCallWriter(context, build, script);
  const ownManifest = `${context.directory}/package.json`;
  const findWriters = (): Invocation[] =>
    listRepositoryInvocations(context.snapshot).filter((invocation) => writer.findCommand(invocation));
  const invocations = listRepositoryInvocations(start);
  for (const manifest of new Set([ownManifest, ...findWriters().map(getFile).filter(isManifest)]))
    writer.inlineForwarders(
      manifest,
      invocations.filter((invocation) => getFile(invocation) !== manifest),
    );
  const writers = findWriters();
  const manifests = new Set(writers.map(getFile).filter(isManifest));
  for (const manifest of manifests) writer.editManifest(manifest);
  writer.editOtherFiles(writers.filter((invocation) => !isManifest(getFile(invocation))));
  if (!manifests.has(ownManifest)) {
    const command = {
      script: script.file,
      flags: getScriptFlags(build, build.compilation.call),
      tsconfigs: [build.tsconfig],
    };
    addToScript(context, ownManifest, "prepack", printCommand(context.directory, command));
  }
  const childProcesses = findChildProcesses(context).filter(({ invocation }) => writer.findCommand(invocation));
  for (const { invocation, ...location } of childProcesses)
    context.reportBlocker(location, invocation.binary, MESSAGES.childProcess());
  if (writers.length === 0 && childProcesses.length === 0) checkPrepackHook(context, invocations);
  return [...context.snapshot.getChangedFiles(start)];
}
