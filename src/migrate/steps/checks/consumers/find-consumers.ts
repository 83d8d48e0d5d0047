import path from "node:path";
import {
  getDirectory,
  isInstalled,
  isJavaScriptFile,
  isRelative,
  isTypeScriptFile,
  resolvePath,
} from "../../../../file-system/paths.ts";
import { parseArguments } from "../../../../project/commands/arguments.ts";
import type { Invocation } from "../../../../project/commands/invocations.ts";
import { findReachableScripts, type NpmScript } from "../../../../project/commands/npm-scripts.ts";
import { getWordLocation, findFunctionNames } from "../../../../project/commands/words.ts";
import { parseBuildScript } from "../../../../tools/build-scripts.ts";
import { findBuildProgram } from "../../../../tools/catalog/build-files.ts";
import { PROCESS_MANAGERS, type ProjectChange } from "../../../../tools/catalog/consumers.ts";
import { parseCommandText } from "../../../../tools/commands.ts";
import { getChangesAffectingCommand, getChangesAffectingImport, hasOwnLoader } from "./affecting-changes.ts";
import { EVAL_FLAGS, NODE_VALUE_FLAGS, node } from "../../../../tools/node.ts";
import { findToolByBinary, isTypeScriptRunner } from "../../../../tools/queries.ts";
import type { FileLocation } from "../../../engine/outcome.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";

/** A command or an imported package that no adapter migrates. */
export interface Consumer {
  readonly name: string;
  readonly location: FileLocation;
  /** Undefined if the tool is unknown. */
  readonly affectedBy: readonly ProjectChange[] | undefined;
  /** Undefined for an imported package. */
  readonly invocation?: Invocation;
}

const SHELLS = ["sh", "bash", "dash", "zsh"];
const PROGRAM_SUFFIXES = ["", ".js", ".cjs", ".mjs", ".ts", "/index.js", "/index.ts"];

/** Finds the consumers that one npm script or the CI runs, including those in the project's own programs that it starts. */
export class ConsumerFinder {
  private readonly snapshot: Snapshot;
  private readonly scripts: readonly NpmScript[];
  private readonly isBuild: boolean;
  private readonly visitedScripts = new Set<NpmScript>();
  private readonly visitedFiles = new Set<string>();
  private readonly shellFunctions = new Set<string>();

  /** `scripts` are those of the package. Outside a build, a program's imports are the application, and are skipped. */
  constructor(snapshot: Snapshot, scripts: readonly NpmScript[], isBuild: boolean) {
    this.snapshot = snapshot;
    this.scripts = scripts;
    this.isBuild = isBuild;
  }

  findInCommands(invocations: readonly Invocation[]): Consumer[] {
    return invocations.flatMap((invocation) =>
      this.findInCommand(invocation, getWordLocation(invocation.executable), false),
    );
  }

  private findInCommand(invocation: Invocation, location: FileLocation, isStartedByCode: boolean): Consumer[] {
    const { binary, executable, args, cwd } = invocation;
    // The caller examines the scripts that package.json itself calls.
    const isInProgram = isStartedByCode || this.visitedFiles.has(location.file);
    const calledScripts = isInProgram ? this.findCalledScripts(invocation) : [];
    if (calledScripts.length > 0) return calledScripts.flatMap((script) => this.findInCalledScript(script));
    if (invocation.isWrapper || this.shellFunctions.has(binary)) return [];
    const ownProgram = executable.value.includes("/") ? this.resolveProgram(cwd, executable.value) : undefined;
    const ownConsumers = ownProgram === undefined ? undefined : this.findInProgram(ownProgram, cwd);
    if (ownConsumers) return ownConsumers;

    if (PROCESS_MANAGERS.includes(binary) && !args.some(({ value }) => isTypeScriptFile(value))) return [];

    const tool = findToolByBinary(binary);
    const affectedBy = getChangesAffectingCommand(binary, args[0]?.value, isStartedByCode);
    const isShell = SHELLS.includes(binary);
    if (isShell || node.binaries.includes(binary) || (tool && isTypeScriptRunner(tool) && affectedBy?.length === 0))
      return this.findInInterpreterArguments(invocation, location, isShell);
    if (tool?.role === "task-runner" && affectedBy?.length === 0) {
      return [...getRepository(this.snapshot.workspace).files, ...this.snapshot.changes.keys()]
        .filter((file) => getDirectory(file) === cwd && findBuildProgram(file)?.toolName === tool.name)
        .flatMap((file) => this.findInProgram(file, cwd) ?? []);
    }
    const runsSources = affectedBy === undefined && !this.isBuild && hasOwnLoader(binary, cwd);
    return [{ name: binary, location, affectedBy: runsSources ? ["tsconfig", "compiler"] : affectedBy, invocation }];
  }

  private findCalledScripts({ binary, wrapper, scriptCalls }: Invocation): NpmScript[] {
    // A program's commands are parsed without the names of the scripts, so `yarn name` appears to start a binary.
    const canBeScript = wrapper !== undefined && ["yarn", "pnpm"].includes(wrapper.binary);
    const patterns = canBeScript ? [binary] : scriptCalls.map(({ pattern }) => pattern);
    return patterns.flatMap((pattern) => findReachableScripts(this.scripts, pattern));
  }

  private findInCalledScript(script: NpmScript): Consumer[] {
    if (this.visitedScripts.has(script)) return [];
    this.visitedScripts.add(script);
    return this.findInCommands(script.invocations);
  }

  private findInInterpreterArguments({ args, cwd }: Invocation, location: FileLocation, isShell: boolean): Consumer[] {
    const { flags, positionals } = parseArguments(args, { valueFlags: isShell ? ["-o"] : NODE_VALUE_FLAGS });
    const code = flags.find(({ name }) => EVAL_FLAGS.includes(name))?.value;
    if (code) return this.findInCode(location.file, code.value, cwd).map((consumer) => ({ ...consumer, location }));
    // A test suite is no build script.
    if (flags.some(({ name }) => name === "--test")) return [];
    const program = positionals.map(({ value }) => this.resolveProgram(cwd, value)).find(Boolean);
    return program === undefined ? [] : (this.findInProgram(program, cwd, isShell ? "shell" : "code") ?? []);
  }

  /** Returns the project's own file that `specifier` names. Compiler output and installed files are excluded. */
  private resolveProgram(directory: string, specifier: string): string | undefined {
    const { files } = getRepository(this.snapshot.workspace);
    return PROGRAM_SUFFIXES.map((suffix) => resolvePath(directory, specifier + suffix)).find(
      (file) =>
        !isInstalled(file) &&
        (files.has(file) || this.snapshot.changes.has(file)) &&
        this.snapshot.getText(file) !== undefined,
    );
  }

  /** Returns undefined if `file` is in a language that has no parser here. */
  private findInProgram(file: string, cwd: string, knownLanguage?: "shell" | "code"): Consumer[] | undefined {
    const text = this.snapshot.getText(file) ?? "";
    const language = knownLanguage ?? detectLanguage(file, text);
    if (language === undefined) return undefined;
    if (this.visitedFiles.has(file)) return [];
    this.visitedFiles.add(file);
    if (language === "code") return this.findInCode(file, text, cwd);
    for (const name of findFunctionNames(text)) this.shellFunctions.add(name);
    return this.findInCommands(parseCommandText({ file, text }, cwd));
  }

  private findInCode(file: string, text: string, cwd: string): Consumer[] {
    const { imports, commands } = parseBuildScript(file, text, cwd);
    const imported = (this.isBuild ? imports : []).flatMap(({ specifier, line }): Consumer[] => {
      if (!isRelative(specifier))
        return [{ name: specifier, location: { file, line }, affectedBy: getChangesAffectingImport(specifier) }];
      const target = this.resolveProgram(getDirectory(file), specifier);
      return target === undefined ? [] : (this.findInProgram(target, cwd) ?? []);
    });
    const started = commands.flatMap(({ invocation, line }) => this.findInCommand(invocation, { file, line }, true));
    return [...imported, ...started];
  }
}

function detectLanguage(file: string, text: string): "shell" | "code" | undefined {
  if (isJavaScriptFile(file) || isTypeScriptFile(file) || /^#!.*\bnode\b/.test(text)) return "code";
  const isShell = text.startsWith("#!") ? /^#!.*\b(ba|da|z)?sh\b/.test(text) : ["", ".sh"].includes(path.extname(file));
  return isShell ? "shell" : undefined;
}
