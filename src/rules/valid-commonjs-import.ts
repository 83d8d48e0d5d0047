import type { TSESTree } from "@typescript-eslint/utils";
import { isTypeOnlySpecifier } from "../estree/edits/imports/specifiers.ts";
import {
  rewriteReExportsAsConstants,
  appendDefaultAccess,
  rewriteAsDefaultMembers,
} from "../estree/edits/node/default-import-interop.ts";
import type { TextEdit } from "../text/text-edits.ts";
import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { createFix, SharedFix } from "../plugin/fixes.ts";
import type { LintedFile } from "../plugin/linted-file.ts";
import { describeRuntime, RUNTIME_OPTION, getRuntime, type RuntimeOptions } from "../plugin/runtime.ts";
import { isStrictFlagEnabled } from "../project/compiler-options.ts";
import { isNodeModuleKind, isEmittedAsEsModule } from "../project/module-format.ts";
import { getNamedExports } from "../analysis/graph/entities.ts";
import { readSummary } from "../analysis/summary/summary.ts";
import {
  canImportFromCommonJs,
  getModuleExports,
  type ModuleExports,
  resolveLoadedModule,
} from "../analysis/packages/module-exports.ts";
import { findPackageMocks } from "../analysis/packages/package-mocks.ts";
import { isInstalled, isJavaScriptFile } from "../file-system/paths.ts";
import { findSourceOfOutput } from "../project/resolution/outputs.ts";
import { getImportExpectations } from "../estree/syntax/modules/import-expectations.ts";
import { isExportUse } from "../estree/syntax/modules/exports.ts";
import { getImportOrigin, isTypeOnly } from "../estree/syntax/modules/imports.ts";
import { isInType } from "../estree/syntax/names/access.ts";
import { getBindings } from "../estree/syntax/names/bindings.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";
import { Kind, getSpecifierName, type Node } from "../estree/syntax/tree.ts";

type FindingId = "named" | "member" | "notCallable" | "wholeExports";

interface Finding {
  readonly node: Node;
  readonly messageId: FindingId;
  readonly name: string;
}

/** Findings that share one fix. */
interface FindingGroup {
  readonly findings: readonly Finding[];
  readonly repair: () => TextEdit[] | undefined;
  readonly isSure: boolean;
}

/** Whether the compiler, like Node, types the default import of `specifier` as the entire `module.exports`. */
function isDefaultTypedAsModuleExports({ disk }: LintedFile, specifier: string, moduleExports: ModuleExports): boolean {
  const options = disk.tsconfig?.options;
  const target = disk.resolve(specifier)?.resolvedFileName;
  if (disk.isJavaScript || !options) return true;
  // A `declare module` block may supply the missing declarations and type the default import as `exports.default`.
  if (target === undefined || (isJavaScriptFile(target) && isInstalled(target)))
    return !moduleExports.names.has("default") || !isStrictFlagEnabled(options, "noImplicitAny");
  return isNodeModuleKind(options)
    ? !isEmittedAsEsModule(target, options)
    : readSummary(target)?.symbols.module.members.has("default") === false;
}

/**
 * Adds the exports of the source of `file`, because a workspace build may be outdated. Node detects all compiler-
 * emitted exports.
 */
function addUnbuiltExportNames({ disk }: LintedFile, file: string, moduleExports: ModuleExports): ModuleExports {
  const source = moduleExports.names.has("__esModule") ? findSourceOfOutput(file) : undefined;
  if (source === undefined) return moduleExports;
  const values = [...getNamedExports(disk.graph, source)].filter(([, { isType }]) => !isType).map(([name]) => name);
  return { ...moduleExports, names: new Set([...moduleExports.names, ...values]) };
}

export const validCommonjsImport = createRule<[RuntimeOptions], FindingId | "useDefault">({
  name: "valid-commonjs-import",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow imports that Node cannot provide from a CommonJS module",
      presets: { recommended: true, scripts: true, strict: true, node: true },
    },
    fixable: "code",
    hasSuggestions: true,
    schema: createOptionsSchema(RUNTIME_OPTION),
    defaultOptions: [{ runtime: "auto" }],
    messages: {
      named:
        "Node cannot detect the export `{{name}}` in the CommonJS module `{{path}}`, so loading this file throws a SyntaxError. Read it from the default import. {{runtime}}",
      member:
        "Node cannot detect the export `{{name}}` in the CommonJS module `{{path}}`, so it is undefined here. Read it from the default import. {{runtime}}",
      notCallable:
        "`import * as {{name}}` creates a namespace object, which cannot be called or constructed. Use the default import of `{{path}}`. {{runtime}}",
      wholeExports:
        "In Node, the default import of `{{path}}` is its `module.exports`, not `exports.default`. Use `{{name}}.default`. {{runtime}}",
      useDefault: "Use the default import, and check that it compiles.",
    },
  },
  create(context, linted, [options]) {
    const { file, disk } = linted;
    const runtime = getRuntime(linted, options);
    const { runner, isEsModule } = runtime;
    if (!isEsModule || disk.isDeclaration) return {};
    const { verbatimModuleSyntax, isolatedModules } = disk.tsconfig?.options ?? {};
    const keepsImports = runner === "source" || disk.isJavaScript || verbatimModuleSyntax === true;
    const taken = new Set<string>();

    /**
     * The compiler inlines a `const enum`. It reports an error itself if it cannot, or if a `type` modifier is missing.
     */
    function hasNoCode(path: string, name: string): boolean {
      const isChecked = verbatimModuleSyntax === true || !keepsImports;
      const declarations =
        isChecked && !disk.isJavaScript ? disk.getImportedEntity(path, name)?.declarations : undefined;
      return declarations?.every(({ emitsCode }) => !emitsCode) ?? false;
    }

    /** The compiler elides an import that has no runtime use; a name that is only re-exported may be a type. */
    function isLoaded({ local }: TSESTree.ImportClause): boolean {
      const isRuntimeUse = ({ id }: { id: Node }): boolean =>
        !isInType(id) && (isolatedModules === true || !isExportUse(id));
      return keepsImports || !!getBindings(file).declared.get(local)?.uses.some(isRuntimeUse);
    }

    function checkWholeModuleImport(
      { local }: TSESTree.ImportClause,
      path: string,
      moduleExports: ModuleExports,
      isDefault: boolean,
    ): Finding[] {
      if (isDefault && !(moduleExports.isPlainObject && moduleExports.hasEsModuleMark !== false)) return [];
      const { invocation, members, readsDefault } = getImportExpectations(file, local);
      if (readsDefault) return [];
      const undetected = [...members].filter(([name]) => !canImportFromCommonJs(moduleExports, name));
      if (isDefault) {
        const node =
          invocation ??
          (moduleExports.names.has("default") ? undetected.find(([name]) => !(name in {}))?.[1] : undefined);
        return node ? [{ node, messageId: "wholeExports", name: local.name }] : [];
      }
      if (invocation) return [{ node: invocation, messageId: "notCallable", name: local.name }];
      return undetected
        .filter(([name]) => !hasNoCode(path, name))
        .map(([name, node]) => ({ node, messageId: "member", name }));
    }

    function groupFindings(
      node: TSESTree.ImportDeclaration | TSESTree.ExportNamedDeclaration,
      path: string,
      moduleExports: ModuleExports,
    ): FindingGroup[] {
      const isMissing = (name: string): boolean =>
        !canImportFromCommonJs(moduleExports, name) && !hasNoCode(path, name);
      const getEditSettings = (): Parameters<typeof rewriteAsDefaultMembers>[3] => ({ ...linted.editSettings, taken });
      if (node.type === Kind.ExportNamedDeclaration) {
        const mayBeTypes = !keepsImports && !isolatedModules;
        const routed = node.specifiers.filter(
          (each) => !mayBeTypes && !isTypeOnlySpecifier(each) && isMissing(getSpecifierName(each.local)),
        );
        const findings = routed.map((each): Finding => ({
          node: each,
          messageId: "named",
          name: getSpecifierName(each.local),
        }));
        // A capitalized name may be a class, and a constant would not re-export its type.
        const isSure = disk.isJavaScript || findings.every(({ name }) => /^\p{Ll}/u.test(name));
        return [{ findings, repair: () => rewriteReExportsAsConstants(file, node, routed, getEditSettings()), isSure }];
      }
      const named: Finding[] = [];
      const wholeModuleGroups = node.specifiers.flatMap((specifier): FindingGroup[] => {
        const name = getImportOrigin(specifier)?.name ?? "";
        if (isTypeOnlySpecifier(specifier)) return [];
        if (name === "*" || name === "default") {
          const findings = checkWholeModuleImport(specifier, path, moduleExports, name === "default");
          const createEdits = (): TextEdit[] | undefined =>
            name === "*"
              ? rewriteAsDefaultMembers(file, node, [specifier], getEditSettings())
              : appendDefaultAccess(file, specifier.local, getEditSettings());
          const usesDetectedExport = (): boolean =>
            [...getImportExpectations(file, specifier.local).members.keys()].some((member) =>
              moduleExports.names.has(member),
            );
          return findings.length > 0
            ? [
                {
                  findings,
                  repair: createEdits,
                  isSure: name === "*" || (moduleExports.names.has("default") && !usesDetectedExport()),
                },
              ]
            : [];
        }
        if (!canImportFromCommonJs(moduleExports, name) && isLoaded(specifier) && isMissing(name))
          named.push({ node: specifier, messageId: "named", name });
        return [];
      });
      const routed = named.map((finding) => finding.node);
      return [
        ...wholeModuleGroups,
        { findings: named, repair: () => rewriteAsDefaultMembers(file, node, routed, getEditSettings()), isSure: true },
      ];
    }

    const found: (FindingGroup & { path: string })[] = [];
    function checkDeclaration(node: TSESTree.ImportDeclaration | TSESTree.ExportNamedDeclaration): void {
      if (!node.source || node.specifiers.length === 0 || isTypeOnly(node) || node.parent.type === Kind.TSModuleBlock)
        return;
      const path = node.source.value;
      const module = resolveLoadedModule(disk.path, path, "import");
      const moduleExports = module?.format === "commonjs" ? getModuleExports(module) : undefined;
      if (!module || !moduleExports) return;
      for (const group of groupFindings(node, path, addUnbuiltExportNames(linted, module.file, moduleExports)))
        if (group.findings.length > 0) {
          // A mock need not have the default export that the fix reads.
          const isMocked = findPackageMocks(disk.path, path).length > 0;
          const isSure = group.isSure && isDefaultTypedAsModuleExports(linted, path, moduleExports) && !isMocked;
          found.push({ ...group, path, isSure });
        }
    }

    return {
      ImportDeclaration: checkDeclaration,
      ExportNamedDeclaration: checkDeclaration,
      "Program:exit"() {
        const shared = new SharedFix(file, "script");
        // A second import of a package is fixed in the next pass, where it reuses the default import added for the
        // first.
        const named = new Set<string>();
        const repairs = found.map(({ findings, repair, isSure, path }) => {
          const edits = repair();
          const isEnabled = findings.every(({ node }) => !isSuppressed(file, context.id, node.loc.start));
          const hasNamedSpecifier = findings.some(({ node }) => node.type === Kind.ImportSpecifier);
          const isFixed = !!edits && isSure && isEnabled && !(hasNamedSpecifier && named.has(path));
          if (isFixed) shared.addEdits(edits);
          if (isFixed && hasNamedSpecifier) named.add(path);
          return { findings, path, edits, isFixed };
        });
        for (const { findings, path, edits, isFixed } of repairs) {
          for (const { node, messageId, name } of findings) {
            const suggest =
              edits && !isFixed ? [{ messageId: "useDefault" as const, fix: createFix(file, edits) }] : [];
            context.report({
              node,
              messageId,
              data: { name, path, runtime: describeRuntime(linted, runtime) },
              fix: isFixed ? shared.getFix() : null,
              suggest,
            });
          }
        }
      },
    };
  },
});
