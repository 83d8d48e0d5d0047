import type { TSESLint } from "@typescript-eslint/utils";
import { insertDirectives, generateReferenceDirective } from "../estree/edits/text/directives.ts";
import { removeStatement, replaceKeepingComments } from "../estree/edits/text/statements.ts";
import { createRule } from "../plugin/create-rule.ts";
import { createFix } from "../plugin/fixes.ts";
import type { LintedFile } from "../plugin/linted-file.ts";
import { isModuleOnDisk } from "../analysis/summary/module-or-script.ts";
import { readSummary } from "../analysis/summary/summary.ts";
import { isRelative, isTypeScriptFile, getRelativePath } from "../file-system/paths.ts";
import { resolveReference } from "../project/resolution/references.ts";
import { getModuleSpecifier } from "../estree/syntax/modules/imports.ts";
import { getBindings } from "../estree/syntax/names/bindings.ts";
import { getPathDirectives } from "../estree/syntax/text/directives.ts";
import { findSection, getTopLevelStatements } from "../estree/syntax/text/sections.ts";
import { getCodeStyle } from "../estree/syntax/text/style.ts";
import { Kind, getSpecifierName, type Node, unwrapExport } from "../estree/syntax/tree.ts";

type MessageId = "script" | "useReference";

function hasImportedNames(statement: Node): boolean {
  return !("specifiers" in statement) || statement.specifiers.length > 0 || unwrapExport(statement) !== statement;
}

/** A script declares globals, so a reference directive can replace an import that renames none of them. */
function suggestReferenceDirective(
  { file, disk }: LintedFile,
  statement: Node,
  target: string,
): TSESLint.ReportSuggestionArray<MessageId> {
  // An export specifier cannot refer to a global.
  const isReExported = (local: Node): boolean =>
    getBindings(file)
      .declared.get(local)
      ?.uses.some(({ id }) => id.parent.type === Kind.ExportSpecifier) ?? false;
  const keepsNames =
    statement.type === Kind.ImportDeclaration &&
    statement.specifiers.every(
      (node) =>
        node.type === Kind.ImportSpecifier &&
        getSpecifierName(node.imported) === node.local.name &&
        !isReExported(node.local),
    );
  const section = findSection(file, statement.range);
  const directive = generateReferenceDirective(file, getRelativePath(disk.path, target));
  if (!keepsNames || !section || directive === undefined) return [];
  const isReferenced = getPathDirectives(file).some(({ value }) => resolveReference(disk.path, value) === target);
  const staysModule = getTopLevelStatements(file).some(
    (other) => other !== statement && /^(Import|Export|TSExportA)/.test(other.type),
  );
  const edits = [
    ...(isReferenced ? [] : [insertDirectives(file, section, [directive])]),
    staysModule
      ? removeStatement(file, statement)
      : replaceKeepingComments(file, statement.range, `export {}${getCodeStyle(file).semicolon}`),
  ];
  return [{ messageId: "useReference", fix: createFix(file, edits) }];
}

export const noImportOfScript = createRule<[], MessageId>({
  name: "no-import-of-script",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow importing names from a file that is not a module",
      presets: { recommended: true, scripts: true, strict: true },
    },
    hasSuggestions: true,
    schema: [],
    messages: {
      script:
        "`{{path}}` is a script, so it has no exports and its names are globals. Export them there, or reference the file.",
      useReference: "Reference the script instead. It must be loaded separately at run time.",
    },
  },
  create: (context, linted) => ({
    Program() {
      const { file, disk } = linted;
      for (const statement of getTopLevelStatements(file)) {
        const path = getModuleSpecifier(statement);
        const target = path !== undefined && hasImportedNames(statement) ? disk.resolveOwn(path) : undefined;
        if (path === undefined || target === undefined || !isTypeScriptFile(target) || target === disk.path) continue;
        if (isModuleOnDisk(target, disk.includedBy) !== false) continue;
        const summary = readSummary(target);
        const usesCommonJsExports = (): boolean =>
          ["module", "exports"].some((name) => summary?.usages.byRoot.has(name));
        // `declare module "x"` makes a bare specifier importable, and JavaScript can import the value of
        // `module.exports`.
        if ((summary?.augments && !isRelative(path)) || (disk.isJavaScript && usesCommonJsExports())) continue;
        const node = "source" in statement && statement.source ? statement.source : statement;
        context.report({
          node,
          messageId: "script",
          data: { path },
          suggest: suggestReferenceDirective(linted, statement, target),
        });
      }
    },
  }),
});
