import path from "node:path";
import type { EmbeddedEdit } from "../../../../project/commands/embedded-text.ts";
import type { Invocation } from "../../../../project/commands/invocations.ts";
import { quoteShellPath, quoteShellWord } from "../../../../project/commands/quote.ts";
import { getWordLocation, type Word } from "../../../../project/commands/words.ts";
import { findReachable } from "../../../../project/traverse.ts";
import { resolvePath, withSlashes } from "../../../../file-system/paths.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import type { ScriptBlocker } from "../blockers.ts";
import { PASSIVE_BINARIES } from "../../../../tools/catalog/build-files.ts";
import { type CompilerCall, parseCompilerCall } from "../../../../tools/tsc.ts";
import { createOutputResolver } from "../survey/pages.ts";
import { type Bundle, resolveOutFile, listScripts, type Survey } from "../survey/survey.ts";
import { convertCompilerFlags } from "./flag-overrides.ts";
import { defineMessages, type Message } from "../../../../text/messages.ts";

const MESSAGES = defineMessages("scripts/build", {
  scriptOutput:
    "this reads the output of single scripts, which the build replaces with a bundle. Set `outFile`, list the scripts in order under `files`, and read that file instead",
  fileArguments:
    "this command is given scripts that become modules. Move its files and flags to a tsconfig, and run `tsc -p` on it",
  unsupportedFlags:
    "this command differs from the main build in {{flags}}, which Rollup cannot forward. Move its flags to a tsconfig that extends {{tsconfig}}, and run `tsc -p` on that",
});

/** The build command and bundles of one package. */
export interface PackageBuild {
  readonly manifest: PackageEditor;
  readonly command: string;
  readonly bundles: readonly Bundle[];
  /** Maps the tsconfig of each bundle to whether `tsc` must still run on it to emit existing modules. */
  readonly tsconfigs: ReadonlyMap<string, boolean>;
  /** Whether these bundles must be built before an existing Rollup command, whose bundle may depend on them. */
  readonly mustBuildFirst: boolean;
}

export const matchesPath = (pattern: string, file: string): boolean =>
  pattern === file || (/[*?{]/.test(pattern) && path.posix.matchesGlob(file, pattern));

function locateWord(word: Word): Omit<ScriptBlocker, "reason"> {
  return { ...getWordLocation(word), name: word.value };
}

/** Rewrites shell commands that compile the scripts, and collects a blocker for each that cannot be rewritten. */
export class CommandMigration {
  readonly blockers: ScriptBlocker[] = [];
  /** Whether any command passes `tsc` flags to the generated config. */
  hasFlagOverrides = false;
  readonly survey: Survey;
  private readonly snapshot: Snapshot;
  private readonly builds: readonly PackageBuild[];
  /** The files that the compiler emitted for single scripts. */
  private readonly scriptOutputs: readonly string[];

  constructor(snapshot: Snapshot, survey: Survey, builds: readonly PackageBuild[]) {
    this.snapshot = snapshot;
    this.survey = survey;
    this.builds = builds;
    this.scriptOutputs = survey.projects.flatMap((project) => {
      const { options } = project.config;
      if (options.noEmit || resolveOutFile(options, project.tsconfig)) return [];
      return listScripts(project).map(createOutputResolver(project));
    });
  }

  /** Reports `pattern` if it selects the output of a script, and no bundle that replaces it. */
  checkOutputReference(pattern: string, location: Pick<ScriptBlocker, "file" | "line" | "name">): boolean {
    const isMatch = (file: string): boolean => matchesPath(pattern, file);
    if (!this.scriptOutputs.some(isMatch) || this.survey.bundles.some(({ output }) => isMatch(output))) return false;
    this.blockers.push({ ...location, reason: MESSAGES.scriptOutput() });
    return true;
  }

  private findBuild({ isBuildMode, tsconfigs }: CompilerCall): { build: PackageBuild; tsconfig: string } | undefined {
    const configs = getRepository(this.snapshot.workspace).tsconfigs;
    const getReferences = (tsconfig: string): string[] =>
      configs.get(tsconfig)?.projectReferences?.map(ts.resolveProjectReferencePath) ?? [];
    for (const tsconfig of isBuildMode ? findReachable(tsconfigs, getReferences).keys() : tsconfigs) {
      const build = this.builds.find((candidate) => candidate.tsconfigs.has(tsconfig));
      if (build) return { build, tsconfig };
    }
    return undefined;
  }

  /** Returns the command that replaces `call`, or undefined if it stays. `runner` is the prefix that locates Rollup. */
  private translateCall(call: CompilerCall, runner: string, report: (reason: Message) => void): string | undefined {
    if (call.sourceFiles.some((pattern) => this.survey.scripts.some((file) => matchesPath(pattern, file))))
      report(MESSAGES.fileArguments());
    const { build, tsconfig } = this.findBuild(call) ?? {};
    if (!build || tsconfig === undefined) return undefined;
    const { manifest, bundles } = build;
    const overrides = convertCompilerFlags(this.snapshot, call, tsconfig, bundles, manifest.directory);
    if (overrides.unsupportedKeys.length > 0) {
      const flags = overrides.unsupportedKeys.map((key) => `--${key}`);
      report(MESSAGES.unsupportedFlags({ flags, tsconfig: this.snapshot.workspace.getDisplayPath(tsconfig) }));
      return undefined;
    }
    this.hasFlagOverrides ||= overrides.args.includes("--environment");
    const args = [...(call.isWatching ? ["--watch"] : []), ...overrides.args.map(quoteShellWord)];
    const prefix = withSlashes(path.relative(call.cwd, manifest.directory));
    if (prefix === "") return [runner + build.command, ...args].join(" ");
    manifest.set(["scripts", "bundle"], build.command);
    return [`npm run bundle --prefix ${quoteShellPath(prefix)}`, ...(args.length > 0 ? ["--", ...args] : [])].join(" ");
  }

  report(word: Word, reason: Message): void {
    this.blockers.push({ ...locateWord(word), reason });
  }

  /** Returns the edits for the invocations of one shell text. */
  rewrite(invocations: readonly Invocation[], runner: string): EmbeddedEdit[] {
    const edits: EmbeddedEdit[] = [];
    let previous: { command: string; end: number; source: object } | undefined;
    for (const invocation of invocations) {
      const { executable, binary, args, cwd } = invocation;
      const call = parseCompilerCall(invocation);
      if (!call && !PASSIVE_BINARIES.includes(binary))
        args.some((word) => this.checkOutputReference(resolvePath(cwd, word.value), locateWord(word)));
      const reportBlocker = (reason: Message): void => {
        this.report(executable, reason);
      };
      const command = call && this.translateCall(call, runner, reportBlocker);
      const build = call && this.findBuild(call)?.build;
      if (!command || !build) continue;

      const { source } = executable;
      const [start] = invocation.programRange;
      const [, end] = args.at(-1)?.range ?? invocation.programRange;
      // The projects that reference a bundle need its declarations, so `tsc` still runs for them.
      if (!call.isWatching && !call.tsconfigs.every((tsconfig) => build.tsconfigs.get(tsconfig) === false)) {
        const rollup = invocations.find((other) => other.binary === "rollup" && other.executable.source === source);
        const offset = build.mustBuildFirst ? Math.min(start, rollup?.programRange[0] ?? start) : start;
        edits.push({ source, range: [offset, offset], text: `${command} && ` });
        continue;
      }
      // One command builds all bundles of a package.
      const isRepeated =
        previous?.source === source &&
        previous.command === command &&
        ["&&", ";"].includes(source.text.slice(previous.end, start).trim());
      edits.push({
        source,
        range: [isRepeated ? (previous?.end ?? start) : start, end],
        text: isRepeated ? "" : command,
      });
      // A single `&` waits for the command only in cmd.exe.
      if (!call.isWatching && /^ &(?!&)/.test(source.text.slice(end)))
        edits.push({ source, range: [end, end + 2], text: " &&" });
      previous = { command, end, source };
    }
    return edits;
  }
}
