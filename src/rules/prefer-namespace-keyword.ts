import { createRule } from "../plugin/create-rule.ts";
import { getDottedNamespaceName, isNamespace } from "../estree/syntax/names/namespaces.ts";
import { getTokenBefore } from "../estree/syntax/text/tokens.ts";

export const preferNamespaceKeyword = createRule<[], "moduleKeyword">({
  name: "prefer-namespace-keyword",
  meta: {
    type: "problem",
    docs: {
      description: "Require the `namespace` keyword instead of `module` for namespaces",
      presets: { recommended: true, scripts: true, strict: true, erasable: true },
    },
    fixable: "code",
    schema: [],
    messages: { moduleKeyword: "`module {{name}}` is an error since TypeScript 6. Write `namespace {{name}}`." },
  },
  create: (context, { file }) => ({
    TSModuleDeclaration(node) {
      const keyword = getTokenBefore(file, node.id.range[0]);
      if (!isNamespace(node) || keyword?.value !== "module") return;
      context.report({
        loc: keyword.loc,
        messageId: "moduleKeyword",
        data: { name: getDottedNamespaceName(node) },
        fix: (fixer) => fixer.replaceText(keyword, "namespace"),
      });
    },
  }),
});
