import { forEachNode } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { detectLineBreak, getLineIndent } from "../../../../text/lines.ts";
import { defineMessages } from "../../../../text/messages.ts";
import { applyEdits, insertText, type TextEdit } from "../../../../text/text-edits.ts";
import {
  filterRedeclareRules,
  parseRedeclareRules,
  TYPESCRIPT_REDECLARE_RULE,
} from "../../../../tools/eslint/redeclare-rules.ts";
import { getRedeclareComment } from "../../../../tools/oxlint-comments.ts";
import { xo } from "../../../../tools/xo.ts";
import { findEslintConfig, LintConfigs } from "../../../engine/findings/lint-configs.ts";
import type { Migration } from "../../../engine/migration.ts";
import { PACKAGE_ANALYSIS } from "../analyze-package.ts";
import { SOURCE_REWRITER } from "../source-steps.ts";
import { createToolContext } from "../tool-context.ts";

const MESSAGES = defineMessages("eslint", {
  addedEnumComments: "Disabled the lint rules that reject a converted enum's declarations in [[file]]",
});

/** ESLint reports the second declaration of a name, and oxlint the first. */
interface LintComments {
  readonly constant: string | undefined;
  readonly alias: string | undefined;
}

/** Returns the constant of the same name that precedes `alias`. */
function findConstant(alias: ts.TypeAliasDeclaration): ts.Statement | undefined {
  const { statements = [] } = alias.parent as { statements?: readonly ts.Statement[] };
  const previous = statements[statements.indexOf(alias) - 1];
  const declaration =
    previous && ts.isVariableStatement(previous) ? previous.declarationList.declarations[0] : undefined;
  return declaration?.name.getText() === alias.name.text ? previous : undefined;
}

function addComments(file: string, text: string, enumNames: ReadonlySet<string>, comments: LintComments): string {
  const edits: TextEdit[] = [];
  function insertComment(node: ts.Node, comment: string | undefined): void {
    const start = node.getStart();
    if (comment !== undefined)
      edits.push(insertText(start, comment + detectLineBreak(text) + getLineIndent(text, start)));
  }
  forEachNode(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true), (node) => {
    const constant = ts.isTypeAliasDeclaration(node) && enumNames.has(node.name.text) ? findConstant(node) : undefined;
    if (!constant) return;
    insertComment(constant, comments.constant);
    insertComment(node, comments.alias);
  });
  return applyEdits(text, edits);
}

/** Keeps the project's lint passing where an enum has become a constant and a type with one name. */
export async function addEnumLintComments(migration: Migration): Promise<void> {
  const { snapshot, log } = migration;
  const context = createToolContext(migration.get(PACKAGE_ANALYSIS).scope, snapshot, log);
  const lintConfigs = new LintConfigs(snapshot.workspace);
  async function findRules(file: string): Promise<string[]> {
    const config = findEslintConfig(file);
    if (config === undefined) return context.usesTool(xo) ? [TYPESCRIPT_REDECLARE_RULE] : [];
    const entries = await lintConfigs.calculateRules(config, file);
    return entries
      ? filterRedeclareRules(entries)
      : parseRedeclareRules(config, context.readOriginalText(config) ?? "");
  }
  for (const [file, models] of Map.groupBy(
    migration.get(SOURCE_REWRITER).convertedEnums,
    ({ source }) => source.file,
  )) {
    const rules = await findRules(file);
    const alias = rules.length > 0 ? `// eslint-disable-next-line ${rules.join(", ")}` : undefined;
    const constant = getRedeclareComment(context);
    const text = context.readText(file);
    if ((alias ?? constant) === undefined || text === undefined) continue;
    const newText = addComments(file, text, new Set(models.map(({ name }) => name)), { constant, alias });
    if (newText === text) continue;
    context.writeText(file, newText);
    context.reportRepair(file, MESSAGES.addedEnumComments());
  }
  migration.snapshot = context.snapshot;
}
