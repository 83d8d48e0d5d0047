import type { ImportEqualsNode } from "../estree/edits/equals/alias-checks.ts";
import {
  isRequire,
  replaceRequire,
  REQUIRE_BLOCKERS,
  getRequireUsage,
} from "../estree/edits/equals/replace-require.ts";
import { createRule } from "../plugin/create-rule.ts";
import { createFix, createBlockerMessages, SharedFix } from "../plugin/fixes.ts";
import { analyzeRequiredModule } from "../analysis/packages/required-module.ts";
import { getModuleSpecifier } from "../estree/syntax/modules/imports.ts";
import { isAmbient } from "../estree/syntax/names/namespaces.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";
import { type Node, getDeclarationStatement } from "../estree/syntax/tree.ts";

const FINDING = "`import {{name}} = require(…)` is syntax that type stripping cannot run.";

export const noImportRequire = createRule<[], "require" | "useImport" | keyof typeof REQUIRE_BLOCKERS>({
  name: "no-import-require",
  meta: {
    type: "suggestion",
    docs: { description: "Disallow `import x = require()`", presets: { erasable: true } },
    fixable: "code",
    hasSuggestions: true,
    schema: [],
    messages: {
      require: `${FINDING} Use an ES import.`,
      useImport: "Use an ES import, and check that it evaluates to the same value.",
      ...createBlockerMessages(FINDING, REQUIRE_BLOCKERS),
    },
  },
  create(context, { file, disk }) {
    const found: ImportEqualsNode[] = [];
    return {
      TSImportEqualsDeclaration(node) {
        if (isRequire(node) && !disk.isDeclaration && !isAmbient(node)) found.push(node);
      },
      "Program:exit"() {
        const shared = new SharedFix(file, "script");
        const fixed = new Set<Node>();
        const findings = found.map((node) => {
          const statement = getDeclarationStatement(node);
          const module = analyzeRequiredModule(
            disk.path,
            getModuleSpecifier(node) ?? "",
            disk.tsconfig,
            getRequireUsage(file, node),
          );
          const result = replaceRequire(file, node, module, (other) => fixed.has(other));
          const edits = Array.isArray(result) ? result : undefined;
          const problem = Array.isArray(result) ? undefined : result;
          if (edits && module.isKnown && !isSuppressed(file, context.id, statement.loc.start)) {
            fixed.add(statement);
            shared.addEdits(edits);
          }
          return { statement, name: node.id.name, problem, unsure: module.isKnown ? undefined : edits };
        });
        for (const { statement, name, problem, unsure } of findings) {
          context.report({
            node: statement,
            messageId: problem?.reason ?? (unsure ? "unknownModule" : "require"),
            data: { name, line: problem?.line },
            fix: fixed.has(statement) ? shared.getFix() : null,
            suggest: unsure ? [{ messageId: "useImport", fix: createFix(file, unsure) }] : [],
          });
        }
      },
    };
  },
});
