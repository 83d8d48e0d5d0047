import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { isAmbient, isNamespace, getNamespaceSegments } from "../estree/syntax/names/namespaces.ts";
import { getAncestorNodes } from "../estree/syntax/tree.ts";

export interface MaxNamespaceDepthOptions {
  readonly max: number;
  readonly allowDeclarations: boolean;
  readonly allowDefinitionFiles: boolean;
}

export const maxNamespaceDepth = createRule<[MaxNamespaceDepthOptions], "tooDeep">({
  name: "max-namespace-depth",
  meta: {
    type: "suggestion",
    docs: {
      description: "Enforce a maximum depth of nested namespaces",
      presets: { recommended: true, scripts: true, strict: true },
    },
    schema: createOptionsSchema({
      max: { type: "integer", minimum: 1, description: "The maximum nesting depth." },
      allowDeclarations: { type: "boolean", description: "Allow any depth under `declare`." },
      allowDefinitionFiles: { type: "boolean", description: "Allow any depth in declaration files." },
    }),
    defaultOptions: [{ max: 2, allowDeclarations: true, allowDefinitionFiles: true }],
    messages: {
      tooDeep:
        "`{{path}}` is {{depth}} namespaces deep, so every reference needs a long qualified name. Flatten it to at most {{max}}, or split it into modules.",
    },
  },
  create: (context, { disk }, [{ max, allowDeclarations, allowDefinitionFiles }]) => ({
    TSModuleDeclaration(node) {
      if (!isNamespace(node) || (allowDefinitionFiles && disk.isDeclaration)) return;
      const outer = [...getAncestorNodes(node)].filter(isNamespace).reverse().flatMap(getNamespaceSegments);
      const path = [...outer, ...getNamespaceSegments(node)].map(({ name }) => name);
      if (outer.length > max || path.length <= max || (allowDeclarations && isAmbient(node))) return;
      context.report({ node: node.id, messageId: "tooDeep", data: { path: path.join("."), depth: path.length, max } });
    },
  }),
});
