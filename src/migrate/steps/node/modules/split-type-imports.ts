import {
  getModuleSourceText,
  type ListStatement,
  replaceSpecifiers,
} from "../../../../estree/edits/imports/specifiers.ts";
import { getSourceText, getTokensInRange } from "../../../../estree/syntax/text/tokens.ts";
import { Kind, type Node, type ParsedFile } from "../../../../estree/syntax/tree.ts";
import { isAtLeast } from "../../../../file-system/installed-packages.ts";
import { isTypeScriptFile } from "../../../../file-system/paths.ts";
import { applyEdits, type TextEdit } from "../../../../text/text-edits.ts";
import { TOOLS } from "../../../../tools/declarations.ts";
import type { ToolContext } from "../../../../tools/migration.ts";
import type { Migration } from "../../../engine/migration.ts";
import type { NewText } from "../../../engine/workspace/snapshot.ts";
import { PACKAGE_ANALYSIS } from "../analyze-package.ts";
import { createToolContext } from "../tool-context.ts";

function supportsInlineTypeModifiers(context: ToolContext): boolean {
  return TOOLS.every(({ packages, inlineTypeModifierVersion }) => {
    if (!inlineTypeModifierVersion) return true;
    const versions = packages.flatMap((name) => context.getVersion(name) ?? []);
    return versions.every((version) => isAtLeast(version, ...inlineTypeModifierVersion));
  });
}

function hasTypeModifier(specifier: Node): boolean {
  if (specifier.type === Kind.ImportSpecifier) return specifier.importKind === "type";
  return specifier.type === Kind.ExportSpecifier && specifier.exportKind === "type";
}

function findStatementsWithTypeModifiers({ ast }: ParsedFile): ListStatement[] {
  return ast.body
    .filter((statement) => statement.type === Kind.ImportDeclaration || statement.type === Kind.ExportNamedDeclaration)
    .filter(({ specifiers }) => specifiers.some(hasTypeModifier));
}

function splitStatement(tree: ParsedFile, statement: ListStatement): TextEdit[] {
  const specifiers: Node[] = statement.specifiers;
  const types = specifiers.filter(hasTypeModifier);
  const names = types.map(({ range }) => {
    const [, ...tokens] = getTokensInRange(tree, range);
    return tokens.map((token) => getSourceText(tree, token)).join(" ");
  });
  const keyword = statement.type === Kind.ImportDeclaration ? "import" : "export";
  const source = getModuleSourceText(tree, statement);
  const lines = [`${keyword} type { ${names.join(", ")} }${statement.source ? ` from ${source}` : ""}`];
  // A statement with only inline modifiers still loads its module.
  if (statement.source && types.length === specifiers.length) lines.unshift(`import ${source}`);
  return replaceSpecifiers(tree, statement, types, lines);
}

/** Moves each new `type` specifier to an `import type` or `export type`, if a tool of the package cannot parse it. */
export function splitTypeImports(migration: Migration): void {
  const { snapshot, log } = migration;
  const { original, findings } = migration.input;
  const { scope } = migration.get(PACKAGE_ANALYSIS);
  if (supportsInlineTypeModifiers(createToolContext(scope, snapshot, log))) return;
  const changes = new Map<string, NewText>();
  for (const [file, { isRemoved }] of snapshot.changes) {
    if (isRemoved || !isTypeScriptFile(file) || !scope.containsFile(file)) continue;
    const tree = findings.getTree(snapshot, file);
    const statements = findStatementsWithTypeModifiers(tree);
    if (statements.length === 0) continue;
    // The tool does not read a file that had such a modifier before.
    const isExistingFile = original.getText(file) !== undefined;
    if (isExistingFile && findStatementsWithTypeModifiers(findings.getTree(original, file)).length > 0) continue;
    const edits = statements.flatMap((statement) => splitStatement(tree, statement));
    changes.set(file, { text: applyEdits(tree.text, edits) });
  }
  findings.releaseTrees();
  if (changes.size > 0) migration.snapshot = snapshot.withChanges(changes);
}
