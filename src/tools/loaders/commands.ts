import path from "node:path";
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { readDirectoryEntries } from "../../file-system/disk.ts";
import {
  resolvePath,
  getDirectory,
  isDeclarationFile,
  isInside,
  isRelative,
  isTypeScriptFile,
} from "../../file-system/paths.ts";
import { findFlag, type Flag, parseArguments, type ParsedArguments } from "../../project/commands/arguments.ts";
import type { EmbeddedEdit } from "../../project/commands/embedded-text.ts";
import type { Invocation } from "../../project/commands/invocations.ts";
import { quoteShellWord } from "../../project/commands/quote.ts";
import {
  getWordLocation,
  createWordEmbedding,
  removeWord,
  replaceWord,
  splitAssignment,
  splitWords,
  type Word,
} from "../../project/commands/words.ts";
import type { Message } from "../../text/messages.ts";
import type { LoaderCommand, ToolDeclaration } from "../declaration.ts";
import { TOOLS } from "../declarations.ts";
import type { ToolMigrationContext } from "../migration.ts";
import { EVAL_FLAGS, node, NODE_VALUE_FLAGS } from "../node.ts";
import { ConfigEditor } from "../support/config-editor.ts";
import { convertEnvironment } from "./environment.ts";
import { MESSAGES } from "./messages.ts";
import { resolveSourcePath, convertFlags, findHookOwner, findUnmigratedFile, MODULE_FLAGS } from "./node-arguments.ts";

/** Their arguments are data. */
export const TEXT_COMMANDS = ["echo", "printf", "grep", "sed"];

/** An invocation, with the arguments that it does not pass to another one. */
interface ParsedCommand extends ParsedArguments {
  readonly invocation: Invocation;
  readonly tool: ToolDeclaration | undefined;
  /** It takes the flags of Node, and then an entry point. */
  readonly isNodeLike: boolean;
  readonly watchSubcommand: Word | undefined;
}

function parseCommand(invocation: Invocation, invocations: readonly Invocation[]): ParsedCommand {
  const tool = [node, ...TOOLS].find(({ binaries }) => binaries.includes(invocation.binary));
  const command = tool?.loader?.command;
  const isNodeLike = tool === node || command?.replacement === "node";
  const wrapped = invocations.filter(({ wrapper }) => wrapper === invocation);
  const passedWords = new Set(wrapped.flatMap(({ executable, args }) => [executable, ...args]));
  const args = invocation.args.filter((word) => !passedWords.has(word));
  const watchSubcommand = args[0] && args[0].value === command?.watchSubcommand ? args.shift() : undefined;
  const valueFlags = [...(isNodeLike ? NODE_VALUE_FLAGS : MODULE_FLAGS), ...(command?.valueFlags ?? [])];
  const parsed = parseArguments(args, { valueFlags, stopsAtPositional: isNodeLike });
  return { ...parsed, invocation, tool, isNodeLike, watchSubcommand };
}

function reportBlocker(context: ToolMigrationContext, { binary, executable }: Invocation, message: Message): void {
  context.reportBlocker(getWordLocation(executable), binary, message);
}

function findLoader({ tool, flags, invocation }: ParsedCommand): ToolDeclaration | undefined {
  if (tool?.loader) return tool;
  const nodeOptions = invocation.environment
    .map(splitAssignment)
    .findLast((variable) => variable?.name === "NODE_OPTIONS");
  const optionWords = nodeOptions ? splitWords(createWordEmbedding(nodeOptions.value)) : [];
  const allFlags = [...flags, ...parseArguments(optionWords, { valueFlags: NODE_VALUE_FLAGS }).flags];
  const hookFlags = allFlags.filter(({ name }) => MODULE_FLAGS.includes(name));
  return hookFlags.map(({ value }) => findHookOwner(value?.value ?? "")).find(Boolean);
}

/** Returns whether `node -e` runs `code`, which was written for a loader. */
function canEvaluate(context: ToolMigrationContext, cwd: string, code: string): boolean {
  const ts = getCompiler();
  const { importedFiles } = ts.preProcessFile(code, true, true);
  const importsSource = importedFiles.some(
    ({ fileName }) => isRelative(fileName) && resolveSourcePath(context, cwd, fileName),
  );
  const isNotErasable = (node: ts.Node): boolean =>
    ts.isEnumDeclaration(node) ||
    ts.isModuleDeclaration(node) ||
    ts.isImportEqualsDeclaration(node) ||
    ts.isTypeAssertionExpression(node) ||
    (ts.isParameter(node) && ts.isParameterPropertyDeclaration(node, node.parent));
  return !importsSource && !new ConfigEditor("eval.ts", code).nodes.some(isNotErasable);
}

/** Returns whether the command runs something that Node cannot. Reports a blocker if its loader cannot either. */
function checkLoaderNeeded(context: ToolMigrationContext, command: ParsedCommand): boolean {
  const { invocation, isNodeLike, flags, positionals } = command;
  const { cwd } = invocation;
  const isOtherPackage = cwd !== context.directory && context.readText(`${cwd}/package.json`) !== undefined;
  if (isOtherPackage || !isInside(context.directory, `${cwd}/`)) return true;
  const loader = findLoader(command);
  const compilesModules = loader?.loader?.compilesModules === true;
  const breaksLoader = loader !== undefined && !compilesModules && !context.wasModule;

  const code = isNodeLike && loader ? findFlag(command, ...EVAL_FLAGS)?.value?.value : undefined;
  if (loader && code !== undefined) {
    // In a package of ES modules, such a loader compiles the code to a module and then evaluates it as a script.
    if (!breaksLoader) return true;
    const isSupported = canEvaluate(context, cwd, code);
    if (!isSupported) reportBlocker(context, invocation, MESSAGES.evaluatedCode({ tool: loader.name }));
    return !isSupported;
  }

  const hasOneEntry = isNodeLike && !findFlag(command, "--test");
  const entries = hasOneEntry ? positionals.slice(0, 1) : positionals.filter(({ value }) => isTypeScriptFile(value));
  const preloaded = flags.flatMap(({ name, value }) => (value && MODULE_FLAGS.includes(name) ? value : []));
  const file = [...entries, ...preloaded].map(({ value }) => findUnmigratedFile(context, cwd, value)).find(Boolean);
  if (file !== undefined) {
    if (breaksLoader && file.endsWith(".ts") && context.files.includes(file)) {
      const name = path.posix.relative(context.directory, file);
      reportBlocker(context, invocation, MESSAGES.unmigratedFile({ tool: loader.name, file: name }));
    }
    return loader !== undefined || !context.files.includes(file);
  }
  // A loader that goes on working stays unless the command is known to run a migrated source.
  if (!compilesModules || loader !== command.tool || !hasOneEntry) return false;
  return resolveSourcePath(context, cwd, positionals[0]?.value ?? "") === undefined;
}

const GLOB = /[*?{]/;

function getWatchFlags(context: ToolMigrationContext, command: ParsedCommand, syntax: LoaderCommand): string[] {
  if (!syntax.alwaysWatches && !command.watchSubcommand) return [];
  const { cwd } = command.invocation;
  const isExistingPath = (file: string): boolean =>
    context.readText(file) !== undefined ||
    readDirectoryEntries(getDirectory(file)).directories.includes(path.basename(file));
  // Node throws on a path that does not exist.
  const paths = command.flags
    .filter(({ name }) => syntax.watchPathFlags?.includes(name))
    .flatMap(({ value }) => value?.value.split(",") ?? [])
    .map((name) => path.posix.normalize(name.replace(/\/\*\*(\/\*[.\w]*)?$|\/$/, "")))
    .filter((name) => GLOB.test(name) || isExistingPath(resolvePath(cwd, name)));
  if (paths.length === 0) return ["--watch"];
  // `--watch-path` turns off the watching of imported modules.
  const sourceRoots = [...context.sources]
    .filter((file) => isInside(cwd, file) && !isDeclarationFile(file))
    .flatMap((file) => path.posix.relative(cwd, file).split("/", 1));
  return [...new Set([...sourceRoots, ...paths])].map((name) => `--watch-path=${name}`);
}

function isOwnFlag({ name }: Flag, { valueFlags, booleanFlags }: LoaderCommand): boolean {
  const names = /^-\w{2,}$/.test(name) ? Array.from(name.slice(1), (letter) => `-${letter}`) : [name];
  return names.every((single) => valueFlags.includes(single) || booleanFlags.includes(single));
}

/** Returns the edits that replace a loader's binary, or undefined if it has to stay. */
function replaceBinary(context: ToolMigrationContext, command: ParsedCommand): EmbeddedEdit[] | undefined {
  const { invocation, tool, flags, watchSubcommand } = command;
  const syntax = tool?.loader?.command;
  if (!syntax) return [];
  const watchFlags = getWatchFlags(context, command, syntax);
  const pattern = watchFlags.find((flag) => GLOB.test(flag))?.replace("--watch-path=", "");
  if (pattern !== undefined) {
    if (!tool.loader.compilesModules)
      reportBlocker(context, invocation, MESSAGES.watchedGlob({ tool: tool.name, pattern }));
    return undefined;
  }
  const { executable, programRange, wrapper } = invocation;
  const ownWords = flags.filter((flag) => isOwnFlag(flag, syntax)).flatMap(({ words }) => words);
  const edits = [...ownWords, ...(watchSubcommand ? [watchSubcommand] : [])].map(removeWord);
  const { source } = executable;
  if (!command.isNodeLike)
    return [...edits, replaceWord(executable, executable.value.replace(invocation.binary, syntax.replacement))];
  // In `node --inspect node_modules/.bin/ts-node`, Node is already there.
  const isStartedByNode = wrapper?.binary === "node" && programRange[0] === executable.range[0];
  const text = [...(isStartedByNode ? [] : [syntax.replacement]), ...watchFlags].map(quoteShellWord).join(" ");
  return [...edits, text === "" ? removeWord(executable) : { source, range: programRange, text }];
}

/** Node needs the extension of an entry point. Mocha expands a directory by itself. */
function addEntryPointExtensions(context: ToolMigrationContext, command: ParsedCommand): EmbeddedEdit[] {
  const { invocation, tool, isNodeLike, positionals } = command;
  // Without a loader, `node src/main` starts the compiler's output. A test runner's hook may be in its config.
  const runsSources = isNodeLike
    ? findLoader(command) !== undefined && !findFlag(command, "--test")
    : tool?.loader !== undefined || (tool?.role === "test-runner" && tool.preloadsModules);
  if (!runsSources) return [];
  const directory = findFlag(command, ...(tool?.loader?.command?.directoryFlags ?? []))?.value?.value;
  return positionals.slice(0, isNodeLike ? 1 : undefined).flatMap((word) => {
    const specifier = directory === undefined ? word.value : path.posix.join(directory, word.value);
    const completed = resolveSourcePath(context, invocation.cwd, specifier) ?? specifier;
    const isDirectory = !isNodeLike && completed !== `${specifier}.ts`;
    const isSpecFile = isNodeLike || specifier.includes("/");
    return completed === word.value || isDirectory || !isSpecFile ? [] : [replaceWord(word, completed)];
  });
}

/** Returns the edits that make `invocations` run the migrated sources without a loader. */
export function convertInvocations(context: ToolMigrationContext, invocations: readonly Invocation[]): EmbeddedEdit[] {
  const edits: EmbeddedEdit[] = [];
  const keptVariables = new Set<Word>();
  for (const invocation of invocations.filter(({ binary }) => !TEXT_COMMANDS.includes(binary))) {
    const command = parseCommand(invocation, invocations);
    const binaryEdits = checkLoaderNeeded(context, command) ? undefined : replaceBinary(context, command);
    if (!binaryEdits) {
      for (const word of invocation.environment) keptVariables.add(word);
      continue;
    }
    const isTool = command.tool !== undefined;
    // In an unknown program, `-r` may mean anything, unless its value is a hook.
    const flags = command.flags.filter(({ value }) => isTool || findHookOwner(value?.value ?? ""));
    edits.push(
      ...binaryEdits,
      ...convertFlags(context, invocation.cwd, flags),
      ...addEntryPointExtensions(context, command),
    );
  }
  return [...edits, ...convertEnvironment(context, invocations, keptVariables)];
}
