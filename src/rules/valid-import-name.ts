import type { TSESTree } from "@typescript-eslint/utils";
import { resolveExportTarget } from "../analysis/exports/export-targets.ts";
import { resolveExport, scanStarExportNames } from "../analysis/exports/resolve-export.ts";
import { isDetachedFile } from "../analysis/runtime/detached-files.ts";
import { markSpecifiersAsTypes } from "../estree/edits/imports/mark-specifiers-as-types.ts";
import { findExportedNames, findLocalExports, isLocalType } from "../estree/syntax/modules/export-names.ts";
import { isTypeOnly } from "../estree/syntax/modules/imports.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";
import { Kind, type Node } from "../estree/syntax/tree.ts";
import { createOptionsSchema, createRule } from "../plugin/create-rule.ts";
import { SharedFix } from "../plugin/fixes.ts";
import { findNameProblems, type ImportContext, type NameProblem } from "../plugin/import-names.ts";
import { describeRuntime, getRuntime, RUNTIME_OPTION, type RuntimeOptions } from "../plugin/runtime.ts";

type MessageId = NameProblem["kind"] | "localType" | "duplicate" | "conflict";
type Problem = Omit<NameProblem, "kind"> & { readonly kind: MessageId };

const hasAttributes = (statement: { attributes?: readonly unknown[] }): boolean => !!statement.attributes?.length;

function findImportProblems(context: ImportContext): Problem[] {
  const { file, disk } = context.linted;
  // Under `isolatedModules`, the compiler reports a re-exported type.
  const exportContext =
    context.isChecked && disk.tsconfig?.options.isolatedModules ? { ...context, needsTypeModifiers: false } : context;
  return file.ast.body.flatMap((node) => {
    if (node.type !== Kind.ImportDeclaration && node.type !== Kind.ExportNamedDeclaration) return [];
    if (!node.source || node.specifiers.length === 0 || isTypeOnly(node) || hasAttributes(node)) return [];
    return findNameProblems(node.type === Kind.ImportDeclaration ? context : exportContext, node);
  });
}

/** JavaScript only: TypeScript merges overloads and declarations of one name. */
function findDuplicateExports({ linted }: ImportContext): Problem[] {
  return [...Map.groupBy(findExportedNames(linted.file), ({ name }) => name).values()]
    .flatMap((exports) => exports.slice(1))
    .map((duplicate) => ({ ...duplicate, kind: "duplicate", specifier: "" }));
}

/** Returns the names that two `export *` statements bind differently, at the later statement. */
function findStarConflicts({ linted, resolver }: ImportContext): Problem[] {
  const statements = linted.file.ast.body.filter(
    (node): node is TSESTree.ExportAllDeclaration =>
      node.type === Kind.ExportAllDeclaration && !node.exported && !isTypeOnly(node),
  );
  if (statements.length < 2) return [];
  const ownNames = new Set(findExportedNames(linted.file).map(({ name }) => name));
  const providers = statements.flatMap(({ source }) => {
    const target = resolveExportTarget(linted.disk.path, source.value, resolver);
    if (target === undefined) return [];
    return [...scanStarExportNames(target, resolver).difference(ownNames)].map((name) => ({ name, source, target }));
  });
  return [...Map.groupBy(providers, ({ name }) => name)].flatMap(([name, group]): Problem[] => {
    const targets = group.map(({ target }) => target);
    const source = group.at(-1)?.source;
    if (!source || group.length < 2 || resolveExport(targets, name, resolver).kind !== "ambiguous") return [];
    return [{ kind: "conflict", name, node: source, specifier: source.value }];
  });
}

function findProblems(context: ImportContext): Problem[] {
  const { file, disk } = context.linted;
  const problems = findImportProblems(context);
  if (context.needsTypeModifiers) {
    const typeImports = new Set(problems.filter(({ kind }) => kind === "type").map(({ node }) => node));
    for (const localExport of findLocalExports(file))
      if (isLocalType(file, localExport.name, typeImports))
        problems.push({ ...localExport, kind: "localType", specifier: "" });
  }
  if (disk.isJavaScript) problems.push(...findDuplicateExports(context));
  if (!context.isChecked) problems.push(...findStarConflicts(context));
  return problems;
}

const needsTypeModifier = ({ kind }: Problem): boolean => kind === "type" || kind === "localType";
const getStatement = (node: Node): Node => (node.type === Kind.ExportDefaultDeclaration ? node : (node.parent ?? node));

export const validImportName = createRule<[RuntimeOptions], MessageId>({
  name: "valid-import-name",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow importing or exporting a name that does not exist at run time",
      presets: { recommended: true, scripts: true, strict: true, node: true },
    },
    fixable: "code",
    schema: createOptionsSchema(RUNTIME_OPTION),
    defaultOptions: [{ runtime: "auto" }],
    messages: {
      missing:
        "`{{path}}` does not provide an export named `{{name}}`, so Node throws a SyntaxError and a bundler cannot link it. Correct the name, or export a value with it.",
      undelivered:
        "The declarations of `{{path}}` have `{{name}}`, but its JavaScript does not export it, so Node throws a SyntaxError. Use another export, or a version that has it. {{runtime}}",
      ambiguous:
        "`{{path}}` has conflicting star exports for `{{name}}`, so Node throws a SyntaxError and a bundler cannot link it. Re-export one of them by name there.",
      member:
        "`{{path}}` does not provide an export named `{{name}}`, so this member is undefined. Correct the name, or export a value with it.",
      builtin:
        "`{{path}}` has no export named `{{name}}` in Node {{nodeVersion}}, so Node throws a SyntaxError. Correct the name. {{runtime}}",
      type: "`{{name}}` is only a type in `{{path}}`, and this statement still requests it at run time, so Node throws a SyntaxError. Mark it with `type`. {{runtime}}",
      localType:
        "`{{name}}` is a type, and its export remains after type stripping, so Node throws a SyntaxError or a ReferenceError. Use `export type`. {{runtime}}",
      duplicate: "`{{name}}` is exported more than once, which is a SyntaxError. Remove or rename one export.",
      conflict:
        "`{{path}}` and an earlier `export *` provide different bindings named `{{name}}`, so this module exports neither. Re-export one of them by name.",
    },
  },
  create(context, linted, [options]) {
    const { file, disk } = linted;
    if (disk.isExcerpt || disk.isDeclaration) return {};
    return {
      Program() {
        const runtime = getRuntime(linted, options);
        const { verbatimModuleSyntax = false, noCheck = false } = disk.tsconfig?.options ?? {};
        const isChecked =
          !disk.isJavaScript && !!disk.includedBy && !noCheck && !/^\s*\/\/\s*@ts-nocheck\b/m.test(file.text);
        const resolver = runtime.isEsModule && runtime.runner !== "bundler" ? "node" : "bundler";
        if (isChecked && resolver === "bundler") return;
        const isStripped = resolver === "node" && runtime.runner === "source" && !disk.isJavaScript;
        const problems = findProblems({
          linted,
          resolver,
          isChecked,
          needsTypeModifiers: isStripped && !(isChecked && verbatimModuleSyntax),
          keepsImports: isStripped || disk.isJavaScript || (isChecked && verbatimModuleSyntax),
        });
        if (problems.length === 0 || isDetachedFile(disk)) return;

        const sharedFix = new SharedFix(file, "edits");
        const fixableNodes = problems
          .filter((problem) => needsTypeModifier(problem) && !isSuppressed(file, context.id, problem.node.loc.start))
          .map(({ node }) => node);
        for (const [statement, specifiers] of Map.groupBy(fixableNodes, getStatement)) {
          const keepsLoad = verbatimModuleSyntax && "source" in statement && statement.source !== null;
          sharedFix.addEdits(markSpecifiersAsTypes(file, statement, specifiers, keepsLoad));
        }
        for (const { node, kind, name, specifier } of problems) {
          context.report({
            node,
            messageId: kind,
            data: {
              name,
              path: specifier,
              nodeVersion: process.versions.node,
              runtime: describeRuntime(linted, runtime),
            },
            fix: fixableNodes.includes(node) ? sharedFix.getFix() : null,
          });
        }
      },
    };
  },
});
