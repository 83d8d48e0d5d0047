import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { getErasureOptions } from "../project/compiler-options.ts";
import { getDottedNamespaceName, findNonErasableNamespaces } from "../estree/syntax/names/namespaces.ts";
import { getOutermostNamespaces, isJsxNamespace } from "../estree/syntax/names/top-level-namespaces.ts";

export interface NoGlobalNamespaceOptions {
  readonly erasable: boolean;
}

export const noGlobalNamespace = createRule<[NoGlobalNamespaceOptions], "global">({
  name: "no-global-namespace",
  meta: {
    type: "suggestion",
    docs: { description: "Disallow namespaces in scripts", presets: { strict: true, erasable: { erasable: true } } },
    schema: createOptionsSchema({
      erasable: { type: "boolean", description: "Report exactly the namespaces that `erasableSyntaxOnly` rejects." },
    }),
    defaultOptions: [{ erasable: false }],
    messages: {
      global:
        "`{{name}}` is a global namespace, so its files depend on load order and on `outFile`, which TypeScript 7 has removed. Turn them into modules; `ts-modules migrate` does so, or lists the blockers.",
    },
  },
  create: (context, linted, [{ erasable }]) => ({
    Program() {
      const namespaces = getOutermostNamespaces(linted.file).filter(
        (block) => !block.declare && !isJsxNamespace(block),
      );
      if (namespaces.length === 0 || linted.disk.isDeclaration || linted.isModule) return;
      const preserves = erasable && getErasureOptions(linted.disk.tsconfig?.options).preservesConstEnums;
      for (const node of erasable
        ? namespaces.flatMap((outer) => findNonErasableNamespaces(outer, preserves))
        : namespaces)
        context.report({ node: node.id, messageId: "global", data: { name: getDottedNamespaceName(node) } });
    },
  }),
});
