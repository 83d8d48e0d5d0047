import type { TSESTree } from "@typescript-eslint/utils";
import { type EditBlocker, type EditBlockerReason, EDIT_BLOCKERS, isEditBlocker } from "../estree/edits/blockers.ts";
import type { TextEdit } from "../text/text-edits.ts";
import { createClassContainer } from "../estree/edits/unwrap/class-container.ts";
import { Unwrapper } from "../estree/edits/unwrap/unwrap.ts";
import { createRule } from "../plugin/create-rule.ts";
import { createFix, createBlockerMessages, MAX_SUGGESTIONS, SharedFix } from "../plugin/fixes.ts";
import { createUncheckedUnwrapper } from "../plugin/namespace-repairs.ts";
import { SHARED_GLOBAL } from "../analysis/scripts/shared-globals.ts";
import { isExported } from "../estree/syntax/modules/exports.ts";
import { getBindings } from "../estree/syntax/names/bindings.ts";
import { isStaticOnlyClass } from "../estree/syntax/names/static-classes.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";
import type { Node } from "../estree/syntax/tree.ts";

const FINDING =
  "`{{name}}` has only static members, so it only acts as a namespace. Use plain functions and variables.";

export const noStaticOnlyClass = createRule<
  [],
  "staticOnly" | "shared" | "inScript" | "sharedGlobal" | "unwrapAndCheck" | EditBlockerReason
>({
  name: "no-static-only-class",
  meta: {
    type: "suggestion",
    docs: { description: "Disallow classes that have only static members", presets: { strict: true } },
    fixable: "code",
    hasSuggestions: true,
    schema: [],
    messages: {
      staticOnly: FINDING,
      shared: `${FINDING} Other files can use it; in a module, \`ts-modules migrate --rule no-static-only-class\` repairs it where it can update them all.`,
      inScript: `${FINDING} There is no fix, because outside an ES module they would no longer be strict code. Start the file with "use strict".`,
      sharedGlobal: `${FINDING} There is no fix, because ${SHARED_GLOBAL}.`,
      unwrapAndCheck: "Unwrap `{{name}}`. Check the result with the compiler.",
      ...createBlockerMessages(FINDING, EDIT_BLOCKERS),
    },
  },
  create(context, linted) {
    const { file, disk } = linted;
    const found: TSESTree.ClassDeclaration[] = [];
    return {
      ClassDeclaration(node) {
        if (!disk.isDeclaration && isStaticOnlyClass(file, node)) found.push(node);
      },
      "Program:exit"() {
        if (found.length === 0) return;
        const shared = new SharedFix(file, "script");
        const unwrapper = new Unwrapper(file, linted.editSettings);

        const suggested = new Map<Node, readonly TextEdit[]>();
        function unwrapClass(
          node: TSESTree.ClassDeclaration,
        ): EditBlocker | "staticOnly" | "shared" | "inScript" | "sharedGlobal" {
          const binding = node.id && getBindings(file).declared.get(node.id);
          if (!binding || isExported(binding) || (!binding.scope.upper && !linted.isModule)) return "shared";
          if (!linted.isStrict) return "inScript";
          if (linted.sharedGlobal) return "sharedGlobal";
          if (isSuppressed(file, context.id, (node.id ?? node).loc.start)) return "staticOnly";
          const container = createClassContainer(file, node, binding);
          const unwrapped = isEditBlocker(container) ? container : unwrapper.unwrap(container);
          if (isEditBlocker(unwrapped) && unwrapped.reason === "typeChange" && !isEditBlocker(container)) {
            const unchecked =
              suggested.size < MAX_SUGGESTIONS ? createUncheckedUnwrapper(linted).unwrap(container) : unwrapped;
            if (!isEditBlocker(unchecked)) suggested.set(node, unchecked.edits);
          }
          if (isEditBlocker(unwrapped)) return unwrapped;
          shared.addEdits(unwrapped.edits);
          return "staticOnly";
        }

        for (const [node, outcome] of found.map((node) => [node, unwrapClass(node)] as const)) {
          const problem = typeof outcome === "string" ? undefined : outcome;
          const edits = suggested.get(node);
          const name = node.id?.name ?? "default";
          context.report({
            node: node.id ?? node,
            messageId: typeof outcome === "string" ? outcome : outcome.reason,
            data: { ...problem, ...linted.sharedGlobal, name },
            suggest: edits ? [{ messageId: "unwrapAndCheck", data: { name }, fix: createFix(file, edits) }] : [],
            fix: outcome === "staticOnly" ? shared.getFix() : null,
          });
        }
      },
    };
  },
});
