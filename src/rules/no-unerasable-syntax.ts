import { isTypeOnly } from "../estree/syntax/modules/imports.ts";
import { findNonErasableNamespaces, isAmbient, type NamespaceNode } from "../estree/syntax/names/namespaces.ts";
import {
  getOutermostNamespaces,
  groupNamespacesByBinding,
  isMerged,
} from "../estree/syntax/names/top-level-namespaces.ts";
import { isReplacedRuleDisabled } from "../estree/syntax/text/suppression.ts";
import { Kind, type Node } from "../estree/syntax/tree.ts";
import { createOptionsSchema, createRule } from "../plugin/create-rule.ts";
import { describeRuntime, getRuntime, RUNTIME_OPTION, type RuntimeOptions } from "../plugin/runtime.ts";

export interface NoUnerasableSyntaxOptions extends RuntimeOptions {
  readonly everywhere: boolean;
}

const CONSTRUCTS = {
  enum: "An enum",
  parameterProperty: "A parameter property",
  typeAssertion: "A `<T>x` assertion",
  namespace: "A namespace that has values",
  importEquals: "`import … =`",
  exportAssignment: "`export =`",
};

export const noUnerasableSyntax = createRule<[NoUnerasableSyntaxOptions], "throws" | "unerasable" | "decorator">({
  name: "no-unerasable-syntax",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow syntax that Node cannot run by stripping types",
      presets: { recommended: true, scripts: true, strict: true, erasable: { everywhere: true } },
    },
    schema: createOptionsSchema({
      ...RUNTIME_OPTION,
      everywhere: { type: "boolean", description: "Also check the files that Node does not run from source." },
    }),
    defaultOptions: [{ runtime: "auto", everywhere: false }],
    messages: {
      throws:
        "{{construct}} is not erasable, so Node throws ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX. `ts-modules migrate --to node` rewrites it. {{runtime}}",
      unerasable: "{{construct}} is syntax that type stripping cannot run. `ts-modules migrate --to node` rewrites it.",
      decorator: "Node cannot parse decorators, so it throws a SyntaxError. Compile this file first. {{runtime}}",
    },
  },
  create(context, linted, [options]) {
    const { file, disk, ruleOptions } = linted;
    if (disk.isJavaScript || disk.isDeclaration) return {};
    const isRunFromSource = (): boolean => getRuntime(linted, options).runner === "source";
    const getRuntimeText = (): string => describeRuntime(linted, getRuntime(linted, options));
    let hasDecoratorReport = false;

    function reportConstruct(node: Node, kind: keyof typeof CONSTRUCTS): void {
      const construct = CONSTRUCTS[kind];
      if (isRunFromSource())
        context.report({ node, messageId: "throws", data: { construct, runtime: getRuntimeText() } });
      else if (options.everywhere) context.report({ node, messageId: "unerasable", data: { construct } });
    }

    /** Reports the namespaces that the two rules for namespaces allow, or are not enabled for. */
    function checkNamespaces(): void {
      if (!options.everywhere && !isRunFromSource()) return;
      const isUnerasable = (block: NamespaceNode): boolean => findNonErasableNamespaces(block, true).length > 0;
      const blocks = getOutermostNamespaces(file).filter(isUnerasable);
      for (const [binding, [block]] of groupNamespacesByBinding(file, () => true, blocks)) {
        const other = ruleOptions.get(linted.isModule ? "no-namespace-in-module" : "no-global-namespace");
        const isAllowed = !other || (other.allowMerged === true && other.erasable !== true && isMerged(binding));
        if (block && (isAllowed || isReplacedRuleDisabled(file, "no-namespace-in-module", block.id.loc.start)))
          reportConstruct(block.id, "namespace");
      }
    }

    return {
      TSEnumDeclaration(node) {
        if (!isAmbient(node)) reportConstruct(node.id, "enum");
      },
      TSParameterProperty(node) {
        reportConstruct(node, "parameterProperty");
      },
      TSTypeAssertion(node) {
        reportConstruct(node.typeAnnotation, "typeAssertion");
      },
      TSImportEqualsDeclaration(node) {
        const isRequire = node.moduleReference.type === Kind.TSExternalModuleReference;
        if (
          !ruleOptions.has(isRequire ? "no-import-require" : "no-import-alias") &&
          !isTypeOnly(node) &&
          !isAmbient(node)
        )
          reportConstruct(node, "importEquals");
      },
      TSExportAssignment(node) {
        if (!ruleOptions.has("no-export-assignment") && !isAmbient(node)) reportConstruct(node, "exportAssignment");
      },
      Decorator(node) {
        if (hasDecoratorReport || !isRunFromSource()) return;
        hasDecoratorReport = true;
        context.report({ node, messageId: "decorator", data: { runtime: getRuntimeText() } });
      },
      "Program:exit": checkNamespaces,
    };
  },
});
