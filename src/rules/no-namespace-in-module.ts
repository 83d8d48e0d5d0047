import type { TSESLint } from "@typescript-eslint/utils";
import { getInstantiatedBlocks } from "../estree/edits/erase/contents.ts";
import { type EditBlockerReason, EDIT_BLOCKERS } from "../estree/edits/blockers.ts";
import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { isRequiredByExportAssignment, createUnwrapSuggestions } from "../plugin/exported-namespaces.ts";
import {
  createFix,
  createBlockerMessages,
  MAX_SUGGESTIONS,
  PRESERVES_CONST_ENUMS,
  REPORTS_ONLY,
  SharedFix,
} from "../plugin/fixes.ts";
import { repairNamespaces } from "../plugin/namespace-repairs.ts";
import { getErasureOptions } from "../project/compiler-options.ts";
import { SHARED_GLOBAL } from "../analysis/scripts/shared-globals.ts";
import { isExported } from "../estree/syntax/modules/exports.ts";
import type { Declaration } from "../estree/syntax/names/bindings.ts";
import {
  getDottedNamespaceName,
  isNamespace,
  type NamespaceNode,
  findNonErasableNamespaces,
} from "../estree/syntax/names/namespaces.ts";
import {
  collectFunctionNames,
  isJsxNamespace,
  isMerged,
  type AllowedNamespaceOptions,
  groupNamespacesByBinding,
  getOutermostNamespaces,
  findDisallowedNamespaces,
} from "../estree/syntax/names/top-level-namespaces.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";

export interface NoNamespaceInModuleOptions extends AllowedNamespaceOptions {
  readonly allowDefinitionFiles: boolean;
  readonly fixExported: boolean;
  readonly erasable: boolean;
}

type MessageId =
  | "inModule"
  | "exported"
  | "sharedGlobal"
  | "unwrapAndReExport"
  | "unwrap"
  | "mergedCode"
  | "nested"
  | "erase"
  | "unwrapAndCheck"
  | EditBlockerReason;

const FINDING =
  "`{{name}}` is a namespace inside a module, which is a scope already. Move its members to the top level.";

export const noNamespaceInModule = createRule<[NoNamespaceInModuleOptions], MessageId>({
  name: "no-namespace-in-module",
  meta: {
    type: "suggestion",
    docs: {
      description: "Disallow namespaces inside modules",
      presets: { recommended: true, scripts: true, strict: { allowMerged: false }, erasable: { erasable: true } },
    },
    fixable: "code",
    hasSuggestions: true,
    schema: createOptionsSchema({
      allowMerged: {
        type: "boolean",
        description:
          "Allow a namespace that shares its name with a class, function, enum, interface, type or variable.",
      },
      allowTypeOnly: { type: "boolean", description: "Allow a namespace that emits no code." },
      allowDeclarations: { type: "boolean", description: "Allow `declare namespace`." },
      allowDefinitionFiles: { type: "boolean", description: "Allow anything in declaration files." },
      fixExported: {
        type: "boolean",
        description: "Fix an exported namespace by unwrapping it and re-exporting the module under its name.",
      },
      erasable: {
        type: "boolean",
        description:
          "Report exactly the namespaces that `erasableSyntaxOnly` rejects, regardless of the `allow` options.",
      },
    }),
    defaultOptions: [
      {
        allowMerged: true,
        allowTypeOnly: false,
        allowDeclarations: true,
        allowDefinitionFiles: true,
        fixExported: false,
        erasable: false,
      },
    ],
    messages: {
      inModule: FINDING,
      exported:
        "`{{name}}` wraps exports in a namespace, so importers must qualify every name and bundlers cannot remove unused members. Export its members; `ts-modules migrate` repairs it where it can update every importer.",
      mergedCode:
        "`{{name}}` merges a namespace that emits code into another declaration, which type stripping cannot run. Write its values as an object, or as properties.",
      nested: "`{{name}}` emits code, which type stripping cannot run. Fix it together with the enclosing namespace.",
      erase: "Write the values of `{{name}}` as an object, or as properties. Check the result with the compiler.",
      unwrapAndReExport:
        "Unwrap `{{name}}`, and re-export the module under that name so that importers keep working{{exception}}.",
      unwrap: "Unwrap `{{name}}`. Importers will have to change.",
      unwrapAndCheck: "Unwrap `{{name}}`. Check the result with the compiler.",
      sharedGlobal: `${FINDING} There is no fix, because ${SHARED_GLOBAL}.`,
      ...createBlockerMessages(FINDING, EDIT_BLOCKERS),
    },
  },
  create: (context, linted, [options]) => ({
    Program() {
      const { file, disk } = linted;
      if ((options.allowDefinitionFiles && disk.isDeclaration) || getOutermostNamespaces(file).length === 0) return;
      if (!linted.isModule || (options.erasable && disk.isDeclaration)) return;
      const compilerOptions = disk.tsconfig?.options;
      const preservesConstEnums =
        getErasureOptions(compilerOptions).preservesConstEnums || context.settings[PRESERVES_CONST_ENUMS] === true;
      const isRejected = (block: NamespaceNode): boolean =>
        !disk.isDeclaration && findNonErasableNamespaces(block, preservesConstEnums).length > 0;
      const found = options.erasable
        ? groupNamespacesByBinding(file, isRejected)
        : findDisallowedNamespaces(
            file,
            options,
            (block) => !!compilerOptions?.erasableSyntaxOnly && isRejected(block),
          );
      for (const [binding, blocks] of options.erasable ? [] : found)
        if (isRequiredByExportAssignment(linted, binding) || (isExported(binding) && blocks.every(isJsxNamespace)))
          found.delete(binding);
      if (found.size === 0) return;

      for (const block of options.erasable ? [...found.values()].flat() : [])
        for (const inner of findNonErasableNamespaces(block, preservesConstEnums).slice(1))
          context.report({ node: inner.id, messageId: "nested", data: { name: getDottedNamespaceName(inner) } });

      const { sharedGlobal } = linted;
      if (sharedGlobal) {
        for (const [{ name }, blocks] of found)
          for (const { id } of blocks)
            context.report({ node: id, messageId: "sharedGlobal", data: { ...sharedGlobal, name } });
        return;
      }

      const isDeclarationSuppressed = ({ id }: Declaration): boolean => isSuppressed(file, context.id, id.loc.start);
      const { edits, outcomes, suggested } = repairNamespaces(
        linted,
        [...found.keys()].filter(
          ({ declarations }) =>
            !context.settings[REPORTS_ONLY] &&
            !declarations.filter(({ node }) => isNamespace(node)).some(isDeclarationSuppressed),
        ),
        { ...options, reservedNames: new Set(collectFunctionNames([...found.values()].flat())) },
      );
      const shared = new SharedFix(file, "script");
      for (const own of edits) shared.addEdits(own);

      let suggestionsLeft = context.settings[REPORTS_ONLY] ? 0 : MAX_SUGGESTIONS;
      for (const [binding, blocks] of found) {
        const outcome = outcomes.get(binding);
        const problem = outcome === "fixed" ? undefined : outcome;
        const isMergedCode = isMerged(binding) && getInstantiatedBlocks(binding).length > 0;
        const messageId =
          problem?.reason ?? (isMergedCode ? "mergedCode" : isExported(binding) ? "exported" : "inModule");
        const data = { ...problem, name: binding.name };
        const own = suggested.get(binding);
        const suggest: TSESLint.ReportSuggestionArray<MessageId> = [
          ...(messageId === "exported" && !outcome && suggestionsLeft-- > 0
            ? createUnwrapSuggestions(linted, binding)
            : []),
          ...(own ? [{ messageId: own.messageId, data, fix: createFix(file, own.edits) }] : []),
        ];
        for (const { id } of blocks)
          context.report({ node: id, messageId, data, fix: outcome === "fixed" ? shared.getFix() : null, suggest });
      }
    },
  }),
});
