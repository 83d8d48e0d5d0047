import path from "node:path";
import { findCommandTexts, canContainCommands } from "../../../../project/commands/command-files.ts";
import {
  applyEmbeddedEdits,
  type EmbeddedEdit,
  type EmbeddedText,
  createEmbeddedText,
} from "../../../../project/commands/embedded-text.ts";
import {
  resolvePath,
  getDirectory,
  isDeclarationFile,
  isInside,
  isTypeScriptFile,
} from "../../../../file-system/paths.ts";
import { getNodeLocation } from "../../../engine/nodes.ts";
import { forEachNode } from "../../../../compiler/nodes.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import ts from "../../../../compiler/typescript.cjs";
import {
  type BuildProgram,
  COMPILER_PLUGIN,
  findBuildProgram,
  SHELL_FUNCTION,
  UNPARSED_BUILD_FILE,
  UNPARSED_COMPILER_CALL,
} from "../../../../tools/catalog/build-files.ts";
import { parseCommandText } from "../../../../tools/commands.ts";
import { type CompilerCall, parseCompilerCall } from "../../../../tools/tsc.ts";
import { type CommandMigration, matchesPath } from "./commands.ts";
import { defineMessages, type Message } from "../../../../text/messages.ts";

const MESSAGES = defineMessages("scripts/build", {
  compilerStep:
    "this step compiles the scripts itself, and would get modules instead of the bundle. Replace this step with one that runs `npx rollup -c`",
  loadedAsScripts:
    "{{tool}} loads these files as scripts, and they become modules. Give the tests a tsconfig with an `outFile`, and load that file",
  computedTsconfig:
    "this command's tsconfig depends on a variable. If it compiles the scripts, replace it with `npx rollup -c`",
});

function getCalleeName({ expression }: ts.CallExpression): string {
  const name = ts.isPropertyAccessExpression(expression) ? expression.name : expression;
  return ts.isIdentifier(name) ? name.text : "";
}

function createEmbeddedLiteral(source: EmbeddedText, literal: ts.StringLiteralLike): EmbeddedText {
  const range = [literal.getStart(), literal.end] as const;
  const quote = source.text.charAt(range[0]);
  const encodeLiteral = (text: string): string =>
    /["'`\\$\n]/.test(text) ? JSON.stringify(text) : quote + text + quote;
  return createEmbeddedText(literal.text, { source, range, encode: encodeLiteral });
}

/** Returns the directory that `node` evaluates to, or undefined if it is not a constant. */
function evaluateDirectory(node: ts.Node | undefined, cwd: string): string | undefined {
  if (node && ts.isStringLiteralLike(node)) return resolvePath(cwd, node.text);
  return node?.getText() === "__dirname" ? getDirectory(node.getSourceFile().fileName) : undefined;
}

/**
 * Returns the directory in which `call` runs its command, or undefined if that is ambiguous. `directories` has the
 * initial `cwd` and each target of `chdir` in the program.
 */
function inferCwd(
  call: ts.CallExpression,
  command: EmbeddedText,
  cwd: string,
  directories: ReadonlySet<string | undefined>,
): string | undefined {
  const option = call.arguments
    .flatMap((argument) => (ts.isObjectLiteralExpression(argument) ? [...argument.properties] : []))
    .find(({ name }) => name?.getText() === "cwd");
  if (option)
    return ts.isPropertyAssignment(option) && directories.size === 1
      ? evaluateDirectory(option.initializer, cwd)
      : undefined;
  // A relative path into node_modules resolves from only some of the directories.
  const canResolvePaths = (directory: string): boolean =>
    parseCommandText(command, directory).every(
      ({ executable: { value }, cwd: from }) =>
        !value.includes("node_modules/") || isInside(resolvePath(cwd, "node_modules"), resolvePath(from, value)),
    );
  const candidates = [...directories].filter(
    (each) => directories.size === 1 || each === undefined || canResolvePaths(each),
  );
  return candidates.length === 1 ? candidates[0] : undefined;
}

/** Rewrites the constant shell commands of a build program, and reports its other uses of the scripts. */
function migrateBuildProgram(
  source: EmbeddedText,
  program: BuildProgram,
  cwd: string,
  migration: CommandMigration,
): EmbeddedEdit[] {
  const { survey, blockers } = migration;
  const strings: (ts.StringLiteralLike | ts.TemplateHead)[] = [];
  const identifiers = new Set<string>();
  const directories = new Set<string | undefined>([cwd]);
  forEachNode(ts.createSourceFile(source.file, source.text, ts.ScriptTarget.Latest, true), (node) => {
    if (ts.isStringLiteralLike(node) || ts.isTemplateHead(node)) strings.push(node);
    else if (ts.isIdentifier(node)) identifiers.add(node.text);
    else if (ts.isCallExpression(node) && ["chdir", "cd"].includes(getCalleeName(node)))
      directories.add(evaluateDirectory(node.arguments[0], cwd));
  });
  const containsProject = survey.projects.some(({ tsconfig }) => isInside(cwd, tsconfig));
  const inputs = [...survey.scripts, ...survey.projects.map(({ tsconfig }) => tsconfig)];
  const matchesInput = ({ text }: { text: string }): boolean =>
    inputs.some((file) => matchesPath(resolvePath(cwd, text), file));
  const reportBlocker = (node: ts.Node & { text: string }, reason: Message): void =>
    void blockers.push({ ...getNodeLocation(node), name: node.text, reason });

  const edits: EmbeddedEdit[] = [];
  for (const node of strings) {
    const { parent } = node;
    const isCommand =
      ts.isCallExpression(parent) &&
      parent.arguments[0] === node &&
      SHELL_FUNCTION.test(getCalleeName(parent)) &&
      // `gulp.task("tsc", callback)` names a task, and `shell.task("tsc")` runs a command.
      (getCalleeName(parent) !== "task" || parent.arguments.length === 1);
    const command = isCommand && !ts.isTemplateHead(node) ? createEmbeddedLiteral(source, node) : undefined;
    const commandCwd = isCommand && command ? inferCwd(parent, command, cwd, directories) : undefined;
    if (command && commandCwd !== undefined) {
      edits.push(...migration.rewrite(parseCommandText(command, commandCwd), "npx "));
      continue;
    }
    if (migration.checkOutputReference(resolvePath(cwd, node.text), { ...getNodeLocation(node), name: node.text }))
      continue;
    // The word `tsc` alone is a command only where a process is started.
    const startsProcess = isCommand || (ts.isCallExpression(parent) && /^(spawn|exec)/.test(getCalleeName(parent)));
    if (!/\btsc\b/.test(node.text) || (!startsProcess && !/[ /]/.test(node.text))) continue;
    const calls = parseCommandText({ file: source.file, text: node.text }, cwd).flatMap(
      (each) => parseCompilerCall(each) ?? [],
    );
    const isComputed = ts.isTemplateHead(node) || ts.isBinaryExpression(parent);
    const canCompileScripts = ({ sourceFiles }: CompilerCall): boolean =>
      isComputed ||
      sourceFiles.length === 0 ||
      sourceFiles.some((file) => isTypeScriptFile(file) && !isDeclarationFile(file));
    if (containsProject && calls.some(canCompileScripts)) reportBlocker(node, MESSAGES.compilerStep());
  }

  const isPlugin = ({ text, parent }: (typeof strings)[number]): boolean =>
    COMPILER_PLUGIN.test(text) &&
    (text !== "typescript" || ts.isCallExpression(parent) || ts.isImportDeclaration(parent));
  const hasImplicitPlugin = program.implicitPluginKeys?.some((key) => identifiers.has(key));
  const plugin = strings.find(isPlugin);
  const input = strings.find(matchesInput);
  const hasOtherInput = strings.some(({ text }) => /(?<!\.d)\.tsx?$|tsconfig.*\.json$/.test(text));
  if (input && program.loadsScripts) reportBlocker(input, MESSAGES.loadedAsScripts({ tool: program.toolName }));
  else if (input && (plugin || hasImplicitPlugin)) reportBlocker(input, MESSAGES.compilerStep());
  else if (plugin && containsProject && !hasOtherInput) reportBlocker(plugin, MESSAGES.compilerStep());
  return edits;
}

/** Returns the new text of each task runner config, workflow and shell script that ran `tsc` on the scripts. */
export function migrateBuildFiles(snapshot: Snapshot, migration: CommandMigration): Map<string, string> {
  const repository = getRepository(snapshot.workspace);
  const { projects, scripts } = migration.survey;
  const edits: EmbeddedEdit[] = [];
  for (const file of [...repository.files].sort()) {
    const relativePath = file.slice(repository.root.length);
    const program = isDeclarationFile(file) || scripts.includes(file) ? undefined : findBuildProgram(relativePath);
    const isUnparsed = UNPARSED_BUILD_FILE.test(relativePath);
    if (path.basename(file) === "package.json" || !(program || isUnparsed || canContainCommands(file))) continue;
    const source = {
      file,
      text: (snapshot.changes.has(file) ? snapshot.getText(file) : repository.readText(file)) ?? "",
    };
    if (program) {
      const cwd = program.runsInOwnDirectory ? getDirectory(file) : repository.getPackage(file).directory;
      edits.push(...migrateBuildProgram(source, program, cwd, migration));
    } else if (isUnparsed) {
      const directory = getDirectory(file).replace(/\/\.vscode$/, "");
      const index = source.text.split("\n").findIndex((line) => UNPARSED_COMPILER_CALL.test(line));
      if (index >= 0 && projects.some(({ tsconfig }) => isInside(directory, tsconfig)))
        migration.blockers.push({ file, line: index + 1, name: "tsc", reason: MESSAGES.compilerStep() });
    } else {
      for (const { source: command, cwd } of findCommandTexts(source)) {
        // A shell script in a subdirectory, such as `scripts/`, is run from its package unless it has a tsconfig.
        const runsFromPackage =
          command === source &&
          !repository.tsconfigs.has(resolvePath(cwd, "tsconfig.json")) &&
          !/\b(dirname|BASH_SOURCE)\b/.test(source.text);
        const invocations = parseCommandText(command, runsFromPackage ? repository.getPackage(file).directory : cwd);
        const computed = invocations.find((each) =>
          parseCompilerCall(each)?.tsconfigs.some((name) => name.includes("$")),
        );
        if (computed && projects.some(({ tsconfig }) => isInside(repository.getPackage(file).directory, tsconfig)))
          migration.report(computed.executable, MESSAGES.computedTsconfig());
        edits.push(...migration.rewrite(invocations, "npx "));
      }
    }
  }
  return applyEmbeddedEdits(edits);
}
