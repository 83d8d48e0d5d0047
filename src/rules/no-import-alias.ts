import { type ImportEqualsNode, ALIAS_BLOCKERS, isAliased } from "../estree/edits/equals/alias-checks.ts";
import { type AliasSettings, ANY_TARGET, replaceAlias } from "../estree/edits/equals/replace-alias.ts";
import { createRule } from "../plugin/create-rule.ts";
import { createFix, createBlockerMessages, SharedFix } from "../plugin/fixes.ts";
import { isDeclarationEmitEnabled } from "../project/compiler-options.ts";
import { resolveAliasTarget } from "../analysis/graph/alias-target.ts";
import { resolveEntity } from "../analysis/graph/entities.ts";
import { isExported } from "../estree/syntax/modules/exports.ts";
import { isAlias } from "../estree/syntax/modules/imports.ts";
import { getDottedPath } from "../estree/syntax/names/access.ts";
import { getBindings } from "../estree/syntax/names/bindings.ts";
import { isAmbient } from "../estree/syntax/names/namespaces.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";
import { type Node, getDeclarationStatement } from "../estree/syntax/tree.ts";

const FINDING = "`import {{name}} = {{path}}` is syntax that type stripping cannot run.";

export const noImportAlias = createRule<[], "alias" | "replace" | keyof typeof ALIAS_BLOCKERS>({
  name: "no-import-alias",
  meta: {
    type: "suggestion",
    docs: { description: "Disallow `import A = B.C`", presets: { erasable: true } },
    fixable: "code",
    hasSuggestions: true,
    schema: [],
    messages: {
      alias: `${FINDING} Declare a constant, a type or both.`,
      replace: "Declare `{{name}}` as a constant, a type or both, according to its uses in this file.",
      ...createBlockerMessages(FINDING, ALIAS_BLOCKERS),
    },
  },
  create(context, linted) {
    const { file, disk } = linted;
    const found: ImportEqualsNode[] = [];
    return {
      TSImportEqualsDeclaration(node) {
        if (isAlias(node) && !disk.isDeclaration && !isAmbient(node)) found.push(node);
      },
      "Program:exit"() {
        if (found.length === 0) return;
        const { graph } = disk;
        const { aliases } = graph.getSummary(disk.path)?.symbols ?? {};
        const settings: AliasSettings = {
          jsxNames: linted.editSettings.jsxNames,
          noUnusedLocals: linted.editSettings.noUnusedLocals,
          annotatesExports: isDeclarationEmitEnabled(disk.tsconfig?.options),
          keepsImports: disk.tsconfig?.options.verbatimModuleSyntax ?? false,
          getUsage: linted.getUsage,
        };
        const findings = found.map((node) => {
          const { root, names } = getDottedPath(node.moduleReference);
          const binding = getBindings(file).declared.get(node.id);
          const link = aliases?.get(root.range[0]);
          const target = resolveAliasTarget(
            resolveEntity(graph, disk.path, link && { ...link, path: [] }),
            names,
            disk.path,
          );
          const crossesAlias = resolveEntity(graph, disk.path, link)?.aliasedIn?.some((other) => other !== disk.path);
          const hasDependentAlias = (): boolean =>
            !!binding && isExported(binding) && !!linted.getUsage(binding).neededBy;
          // Other scripts may extend the namespace or use the alias. If an alias in one module depends on an alias in
          // another,
          // neither is fixed, because fixing one would make the other fixable only in a second run.
          const isShared =
            !linted.isModule ||
            !!linted.sharedGlobal ||
            crossesAlias === true ||
            (target?.isNamespace && hasDependentAlias());
          const result = replaceAlias(file, node, target ?? ANY_TARGET, settings);
          return { node, result, isSure: target !== undefined && !isShared, path: names.join(".") };
        });
        const fixable = findings.filter(
          ({ node, result, isSure }) =>
            isSure && Array.isArray(result) && !isSuppressed(file, context.id, getDeclarationStatement(node).loc.start),
        );
        const fixed = new Set<Node>(fixable.map(({ node }) => node));
        const shared = new SharedFix(file, "script");
        for (const { node, result } of fixable)
          if (Array.isArray(result) && !isAliased(file, node, (other) => fixed.has(other))) shared.addEdits(result);

        for (const { node, result, isSure, path } of findings) {
          const edits = Array.isArray(result) ? result : undefined;
          const problem = Array.isArray(result) ? undefined : result;
          const data = { name: node.id.name, path, line: problem?.line };
          context.report({
            node: getDeclarationStatement(node),
            messageId: isSure ? (problem?.reason ?? "alias") : "unknownTarget",
            data,
            fix: fixed.has(node) ? shared.getFix() : null,
            suggest: edits && !isSure ? [{ messageId: "replace", data, fix: createFix(file, edits) }] : [],
          });
        }
      },
    };
  },
});
