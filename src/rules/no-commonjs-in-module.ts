import {
  COMMONJS_USE_BLOCKERS,
  type CommonJsUseBlocker,
  replaceCommonJs,
} from "../estree/edits/node/replace-commonjs.ts";
import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { createFix, MAX_SUGGESTIONS, createBlockerMessages, SharedFix } from "../plugin/fixes.ts";
import { describeRuntime, RUNTIME_OPTION, getRuntime, type RuntimeOptions } from "../plugin/runtime.ts";
import { supportsImportMeta } from "../project/compiler-options.ts";
import { getRequirePaths } from "../analysis/runtime/import-paths.ts";
import { isSupportedByEngines, canAlsoBeCommonJs, isDeclaredInNodeTypes } from "../analysis/runtime/runtime.ts";
import { getCommonJsUses } from "../estree/syntax/modules/commonjs.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";

const FINDING = "`{{name}}` does not exist in an ES module, so Node throws a ReferenceError here. {{runtime}}";

const ENVIRONMENT_BLOCKERS = {
  noNodeTypes: "its replacement needs `@types/node`",
  oldModuleKind: "`import.meta` needs a `module` of `es2020` or later in the tsconfig",
  mayBeCommonJs: "another build or a test runner may compile this file to CommonJS, which has no `import.meta`",
};

export const noCommonjsInModule = createRule<
  [RuntimeOptions],
  "commonJs" | "replace" | CommonJsUseBlocker | keyof typeof ENVIRONMENT_BLOCKERS
>({
  name: "no-commonjs-in-module",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow CommonJS variables in ES modules",
      presets: { recommended: true, scripts: true, strict: true, node: true },
    },
    fixable: "code",
    hasSuggestions: true,
    schema: createOptionsSchema(RUNTIME_OPTION),
    defaultOptions: [{ runtime: "auto" }],
    messages: {
      commonJs: `${FINDING} Get it from \`import.meta\`.`,
      replace: "Replace the CommonJS variables using `import.meta`.",
      ...createBlockerMessages(FINDING, { ...COMMONJS_USE_BLOCKERS, ...ENVIRONMENT_BLOCKERS }),
    },
  },
  create(context, linted, [options]) {
    const { file, disk } = linted;
    if (disk.isDeclaration) return {};
    return {
      "Program:exit"() {
        const runtime = getRuntime(linted, options);
        const { runner, isEsModule } = runtime;
        if (!isEsModule || getCommonJsUses(file).uses.length === 0) return;
        const { path, tsconfig } = disk;
        const isChecked = tsconfig !== undefined && (!disk.isJavaScript || tsconfig.options.checkJs === true);
        const typesDirname = isDeclaredInNodeTypes(path, "import.meta.dirname");
        const typesMain = isDeclaredInNodeTypes(path, "import.meta.main");
        const { uses, edits } = replaceCommonJs(file, {
          hasDirname: isSupportedByEngines(path, "import.meta.dirname") !== false && typesDirname !== false,
          // `import.meta.main` is undefined in older Node versions, so `engines` or running TypeScript source must
          // exclude them.
          hasMain:
            typesMain !== false &&
            (isSupportedByEngines(path, "import.meta.main") ?? (runner === "source" && !disk.isJavaScript)),
          getRequirePaths: (specifier) => getRequirePaths({ file: path, tsconfig, runner }, specifier),
          isKept: ({ loc }) => isSuppressed(file, context.id, loc.start),
        });
        const isCompiled = !disk.isJavaScript || disk.includedBy !== undefined;
        const mayBeCommonJs = isCompiled && !file.text.includes("import.meta") && canAlsoBeCommonJs(path);
        const hasEnvironmentBlocker: Record<keyof typeof ENVIRONMENT_BLOCKERS, boolean> = {
          noNodeTypes: isChecked && typesDirname === undefined,
          oldModuleKind: isChecked && !supportsImportMeta(tsconfig.options),
          mayBeCommonJs,
        };
        const environmentBlocker = (Object.keys(hasEnvironmentBlocker) as (keyof typeof ENVIRONMENT_BLOCKERS)[]).find(
          (reason) => hasEnvironmentBlocker[reason],
        );
        const shared = new SharedFix(file, "script");
        if (!environmentBlocker) shared.addEdits(edits);
        for (const [index, { node, blocker }] of uses.entries()) {
          const isSuggested = environmentBlocker && !blocker && index < MAX_SUGGESTIONS;
          context.report({
            node,
            messageId: blocker ?? environmentBlocker ?? "commonJs",
            data: { name: node.name, runtime: describeRuntime(linted, runtime) },
            fix: blocker ? null : shared.getFix(),
            suggest: isSuggested ? [{ messageId: "replace", fix: createFix(file, edits) }] : [],
          });
        }
      },
    };
  },
});
