import { isTypeScriptFile, resolvePath } from "../../../file-system/paths.ts";
import { parseArguments } from "../../../project/commands/arguments.ts";
import type { Invocation } from "../../../project/commands/invocations.ts";
import { quoteShellWord } from "../../../project/commands/quote.ts";
import { insertWordsAfter } from "../../../project/commands/words.ts";
import { getSourceCondition, resolveSiblingSource } from "../../../project/resolution/source-condition.ts";
import { findWorkspaceRoot, readMemberGraph } from "../../../project/workspaces.ts";
import { defineMessages } from "../../../text/messages.ts";
import { node, NODE_VALUE_FLAGS } from "../../../tools/node.ts";
import ts from "../../../compiler/typescript.cjs";
import type { Migration } from "../../engine/migration.ts";
import { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";
import { PACKAGE_ANALYSIS } from "../node/analyze-package.ts";
import type { PackageScope } from "../node/scope.ts";
import { createToolContext } from "../node/tool-context.ts";

const MESSAGES = defineMessages("workspaces", {
  enabledCondition: "Enabled the condition that selects the other packages' sources in [[file]]",
});

function hasSiblingImport({ sources }: PackageScope): boolean {
  return sources
    .values()
    .some(({ file, tree }) =>
      ts
        .preProcessFile(tree.text, true, true)
        .importedFiles.some(({ fileName }) => resolveSiblingSource(file, fileName)),
    );
}

/** Whether a command runs sources that pass `isSelected`. One that runs the build has to load the siblings' builds. */
function isSourceCommand({ args, cwd }: Invocation, isSelected: (file: string) => boolean): boolean {
  const { flags, positionals } = parseArguments(args, { valueFlags: NODE_VALUE_FLAGS });
  const [program] = positionals;
  return program
    ? isTypeScriptFile(program.value) && isSelected(resolvePath(cwd, program.value))
    : flags.some(({ name }) => name === "--test");
}

/** If the package imports a sibling that exports its sources, makes Node and the compiler select those. */
export function enableSourceCondition(migration: Migration): void {
  const { scope } = migration.get(PACKAGE_ANALYSIS);
  const { log } = migration;
  const root = findWorkspaceRoot(`${scope.directory}/package.json`);
  if (root === undefined) return;
  const importsSibling = hasSiblingImport(scope);
  // The root's commands also run the members' sources, which may import each other.
  const runsDependents =
    root === scope.directory &&
    readMemberGraph(root)
      .values()
      .some(({ length }) => length > 0);
  if (!importsSibling && !runsDependents) return;
  const condition = getSourceCondition(root);
  const flag = `--conditions=${condition}`;

  const context = createToolContext(scope, migration.snapshot, log);
  const edits = context
    .findInvocations(node)
    .filter((invocation) => isSourceCommand(invocation, (file) => importsSibling || !scope.sources.has(file)))
    .filter(({ args }) => !args.some(({ value }) => value === flag))
    .map(({ executable }) => insertWordsAfter(executable, [flag]));
  for (const file of context.editCommands(edits)) context.reportRepair(file, MESSAGES.enabledCondition());
  migration.snapshot = context.snapshot;
  if (!importsSibling) return;

  const getBaseCount = (file: string): number => new TsconfigEditor(context.snapshot, file).extended.length;
  for (const file of [...scope.tsconfigs].sort((a, b) => getBaseCount(a) - getBaseCount(b))) {
    const editor = new TsconfigEditor(migration.snapshot, file);
    const { customConditions = [], module = ts.ModuleKind.CommonJS } = editor.parseConfig().options;
    // The resolution of a secondary build in another format may not support conditions.
    if (!ts.ModuleKind[module].startsWith("Node")) editor.removeOption("customConditions");
    else if (!customConditions.includes(condition))
      editor.setOption("customConditions", [...customConditions, condition]);
    if (editor.edits.length > 0) context.reportRepair(file, MESSAGES.enabledCondition());
    migration.snapshot = editor.toSnapshot();
  }

  const { run } = log.commands;
  if (run?.startsWith("node ")) log.commands = { run: `node ${quoteShellWord(flag)}${run.slice("node".length)}` };
}
