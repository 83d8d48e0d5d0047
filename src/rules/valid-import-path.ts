import { addJsonAttribute, rewriteAsDefaultMembers } from "../estree/edits/node/default-import-interop.ts";
import type { TextEdit } from "../text/text-edits.ts";
import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { createFix } from "../plugin/fixes.ts";
import { RUNTIME_OPTION, describeRuntime, getRuntime, type RuntimeOptions } from "../plugin/runtime.ts";
import { supportsImportAttributes, isStrictFlagEnabled } from "../project/compiler-options.ts";
import { isNodeModuleKind, isEmittedAsEsModule } from "../project/module-format.ts";
import { type PathProblem, findPathProblem } from "../analysis/runtime/import-paths.ts";
import { findFailureOfLoad, isPlainCommonJs, isCheckableRequire } from "../plugin/load-failures.ts";
import { getNotFoundCode, type LoadFailure } from "../analysis/runtime/load-failures.ts";
import { createLoadListeners, type ModuleLoad } from "../estree/syntax/modules/module-loads.ts";
import { isSupportedByEngines, canAlsoBeCommonJs } from "../analysis/runtime/runtime.ts";
import { type Loader, resolveInNode } from "../analysis/packages/resolve.ts";
import { getImportOrigin, isTypeOnly, getSpecifierSamples } from "../estree/syntax/modules/imports.ts";
import { isAmbient } from "../estree/syntax/names/namespaces.ts";
import { formatStringLiteral } from "../estree/syntax/text/style.ts";
import { getTokensInRange } from "../estree/syntax/text/tokens.ts";
import { Kind, getSpecifierName, type Node, getStringValue } from "../estree/syntax/tree.ts";

type MessageId = PathProblem["kind"] | LoadFailure["kind"] | "json" | "usePath" | "addAttribute";

const REWRITE = "Write `{{expected}}`{{remedy}}.";

const REMEDIES = {
  tsExtension: ", which the compiler accepts once `rewriteRelativeImportExtensions` is set",
  otherPackage: ", or import the other package by its name",
  otherTypes: ", and check that its types are still found",
  urlEncoding: ", which the compiler does not resolve, or remove `#`, `%` and `?` from the name of the file",
};

function formatRemedy(blocker: PathProblem["blocker"], { tool }: PathProblem): string {
  if (blocker !== "extensionMapping") return blocker ? REMEDIES[blocker] : "";
  return tool?.extensionMapping ? `, once ${tool.name} has ${tool.extensionMapping.requirement}` : "";
}

export const validImportPath = createRule<[RuntimeOptions], MessageId>({
  name: "valid-import-path",
  meta: {
    type: "problem",
    docs: {
      description: "Require import paths that the project's runtime can load",
      presets: { recommended: true, scripts: true, strict: true, node: true },
    },
    fixable: "code",
    hasSuggestions: true,
    schema: createOptionsSchema(RUNTIME_OPTION),
    defaultOptions: [{ runtime: "auto" }],
    messages: {
      missingExtension: `Node does not add a file extension to \`{{path}}\`, so it throws {{code}}. ${REWRITE} {{runtime}}`,
      directory: `\`{{path}}\` is a directory, so Node throws ERR_UNSUPPORTED_DIR_IMPORT. ${REWRITE} {{runtime}}`,
      jsForTs: `\`{{path}}\` does not exist among the sources, so Node throws {{code}}. ${REWRITE} {{runtime}}`,
      alias: `\`{{path}}\` is a tsconfig path alias, which Node does not read, so it throws {{code}}. ${REWRITE} {{runtime}}`,
      subpath: `The package subpath \`{{path}}\` is not a complete file name, so Node throws {{code}}. ${REWRITE} {{runtime}}`,
      letterCase: `\`{{path}}\` differs in case from the file name, so it fails on Linux, where Node throws {{code}}. ${REWRITE}`,
      urlSyntax: `Node parses \`{{path}}\` as a URL, where \`#\`, \`%\` and \`?\` are syntax, so it does not load that file ({{code}}). ${REWRITE} {{runtime}}`,
      json: '`{{path}}` has no import attribute, so Node throws ERR_IMPORT_ATTRIBUTE_MISSING. Add `with { type: "json" }`, and use its default export. {{runtime}}',
      missingFile:
        "`{{path}}` matches no file, so loading it fails ({{code}} in Node). Correct the path, or create the file.",
      missingTarget:
        "package.json maps `{{path}}` to {{target}}, which does not exist, so Node throws {{code}}. Correct the path or the mapping. {{runtime}}",
      notExported:
        "The `exports` of {{target}} have no entry for `{{path}}`, so Node throws {{code}}. Import a path that they list. {{runtime}}",
      otherLoader:
        "{{target}} defines `{{path}}`, but not for `{{loader}}`, so Node throws {{code}}. Load it with `{{otherLoader}}`. {{runtime}}",
      notDefined:
        "The `imports` of {{target}} do not define `{{path}}`, so Node throws {{code}}. Add it there, or correct the path. {{runtime}}",
      declarationOnly:
        "`{{path}}` has declarations but no JavaScript, and this import remains at run time, so Node throws {{code}}. Use `import type` or `export type` for types, and move values to a source file. {{runtime}}",
      installedTypeScript:
        "`{{path}}` resolves to {{target}}, and Node strips no types under node_modules, so it throws {{code}}. Use a build of the package in JavaScript, or link it as a workspace. {{runtime}}",
      asyncModule:
        "`{{path}}` is loaded by `require`, but {{target}} has a top-level `await`, so Node throws {{code}}. Load it with `import()`, or from an ES module. {{runtime}}",
      usePath: "Write `{{expected}}`.",
      addAttribute: "Add the attribute, and check that no build or test compiles this file to CommonJS.",
    },
  },
  create(context, linted, [options]) {
    const { file, disk } = linted;
    if (disk.isExcerpt) return {};
    const runtime = getRuntime(linted, options);
    const { runner, isEsModule } = runtime;
    const { path, tsconfig } = disk;
    const keepsDynamicImport =
      runner === "source" || !tsconfig || isNodeModuleKind(tsconfig.options) || (disk.isJavaScript && !disk.includedBy);
    const reportedSources = new Set<Node>();
    const taken = new Set<string>();

    /** Adds the import attribute and rewrites named imports, because a JSON module has only a default export. */
    function createJsonImportEdits(node: Node, source: Node): TextEdit[] | undefined {
      const attribute = addJsonAttribute(file, node, source);
      const isAllowed =
        isSupportedByEngines(path, "import attributes") !== false &&
        (disk.isJavaScript ||
          !tsconfig ||
          (supportsImportAttributes(tsconfig.options) &&
            (node.type === Kind.ImportExpression || isEmittedAsEsModule(path, tsconfig.options))));
      if (!attribute || !isAllowed) return undefined;
      if (node.type === Kind.ExportAllDeclaration) return undefined;
      if (
        node.type === Kind.ExportNamedDeclaration &&
        node.specifiers.some(({ local }) => getSpecifierName(local) !== "default")
      )
        return undefined;
      if (node.type !== Kind.ImportDeclaration) return [attribute];
      const routed = node.specifiers.filter((specifier) => getImportOrigin(specifier)?.name !== "default");
      const edits =
        routed.length > 0 ? rewriteAsDefaultMembers(file, node, routed, { ...linted.editSettings, taken }) : [];
      return edits && [attribute, ...edits];
    }

    function getLoader({ type }: Node): Loader {
      if (type === Kind.CallExpression || type === Kind.TSImportEqualsDeclaration) return "require";
      return isEsModule || (type === Kind.ImportExpression && keepsDynamicImport) ? "import" : "require";
    }

    /** Reports a load that no other spelling of its specifier repairs. */
    function checkLoad(load: ModuleLoad): void {
      if (disk.isDeclaration || reportedSources.has(load.source)) return;
      const loader = getLoader(load.node);
      const failure = findFailureOfLoad(linted, runtime, load, loader);
      if (!failure) return;
      context.report({
        node: load.source,
        messageId: failure.kind,
        data: {
          path: load.specifier,
          code: failure.code,
          target: failure.target && linted.getDisplayPath(failure.target),
          loader,
          otherLoader: loader === "require" ? "import()" : "require()",
          runtime: isPlainCommonJs(linted, runtime)
            ? "This file is CommonJS, and no tool in package.json loads it in Node's place."
            : describeRuntime(linted, runtime),
        },
      });
    }

    function checkSpecifier(node: Node, source: Node | null | undefined): void {
      const specifierText = source ? getStringValue(source) : undefined;
      if (
        !source ||
        specifierText === undefined ||
        (node.type !== Kind.TSImportType && node.parent?.type === Kind.TSModuleBlock && isAmbient(node))
      )
        return;
      const isType = disk.isDeclaration || node.type === Kind.TSImportType || isTypeOnly(node);
      const loader = getLoader(node);
      const fault = findPathProblem(
        { file: path, tsconfig, runner, loader, isType, samples: () => getSpecifierSamples(file) },
        specifierText,
      );
      if (fault) {
        const { kind, expected } = fault;
        reportedSources.add(source);
        // Without `noImplicitAny`, an untyped module is not an error.
        const blocker =
          fault.blocker === "otherTypes" && !isStrictFlagEnabled(tsconfig?.options, "noImplicitAny")
            ? undefined
            : fault.blocker;
        const fix = createFix(file, [
          { range: source.range, text: formatStringLiteral(expected, file.text[source.range[0]] === "'" ? "'" : '"') },
        ]);
        context.report({
          node: source,
          messageId: kind,
          data: {
            path: specifierText,
            expected,
            remedy: formatRemedy(blocker, fault),
            code: getNotFoundCode(path, specifierText, loader),
            runtime: describeRuntime(linted, runtime),
          },
          fix: blocker ? null : fix,
          suggest: blocker && blocker !== "urlEncoding" ? [{ messageId: "usePath", data: { expected }, fix }] : [],
        });
      }
      if (fault || isType || loader === "require" || runner === "bundler" || !specifierText.endsWith(".json")) return;
      const rest = getTokensInRange(file, [source.range[1], node.range[1]]).map(({ value }) => value);
      const mayHaveAttribute =
        rest.includes("with") || (!rest.includes("assert") && rest.some((value) => /\w/.test(value)));
      if (mayHaveAttribute || !resolveInNode(path, specifierText, "import")?.endsWith(".json")) return;
      const edits = createJsonImportEdits(node, source);
      const fix = edits ? createFix(file, edits) : null;
      // The compiler rejects the attribute on an import that it compiles to `require`.
      const isSure = disk.isJavaScript || node.type === Kind.ImportExpression || !canAlsoBeCommonJs(path);
      context.report({
        node: source,
        messageId: "json",
        data: { path: specifierText, runtime: describeRuntime(linted, runtime) },
        fix: isSure ? fix : null,
        suggest: fix && !isSure ? [{ messageId: "addAttribute", fix }] : [],
      });
    }

    const checkSource = (node: Node & { source: Node | null }): void => {
      checkSpecifier(node, node.source);
    };
    const loads: ModuleLoad[] = [];
    const loadListeners = createLoadListeners(file, (load) => {
      if (load.form === "require-call") {
        if (!isCheckableRequire(file, load)) return;
        checkSpecifier(load.node, load.source);
      }
      loads.push(load);
    });
    return {
      ...loadListeners,
      "Program:exit"() {
        loads.forEach(checkLoad);
      },
      // These selectors differ from those of `loadListeners`, and also match imports of types.
      "ImportDeclaration:exit": checkSource,
      "ExportAllDeclaration:exit": checkSource,
      "ExportNamedDeclaration:exit": checkSource,
      "ImportExpression:exit": checkSource,
      TSImportType(node) {
        // Older parsers have only `argument`.
        const fields = node as Partial<Record<"source" | "argument", Node>>;
        const literal = fields.source ?? fields.argument;
        checkSpecifier(node, literal?.type === Kind.TSLiteralType ? literal.literal : literal);
      },
      "TSExternalModuleReference:exit"(node) {
        checkSpecifier(node.parent, node.expression);
      },
    };
  },
});
