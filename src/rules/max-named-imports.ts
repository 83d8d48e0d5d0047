import { isBuiltin } from "node:module";
import type { TSESTree } from "@typescript-eslint/utils";
import { getNamedSpecifiers, toNamespaceImport, getImportUses } from "../estree/edits/imports/rewrite-imports.ts";
import { isTypeOnlySpecifier } from "../estree/edits/imports/specifiers.ts";
import { canDeclare, createUniqueName, deriveNameFromPath } from "../estree/edits/names.ts";
import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { createFix, SharedFix } from "../plugin/fixes.ts";
import type { LintedFile } from "../plugin/linted-file.ts";
import { getPackageQualifiedPath } from "../project/module-format.ts";
import type { Entity } from "../analysis/graph/entities.ts";
import { readSummary } from "../analysis/summary/summary.ts";
import { resolvePath, isRelative } from "../file-system/paths.ts";
import { getOwnExportNames, isExportUse } from "../estree/syntax/modules/exports.ts";
import { isInType } from "../estree/syntax/names/access.ts";
import { getBindings } from "../estree/syntax/names/bindings.ts";
import { getJsDocTypeNames } from "../estree/syntax/text/jsdoc.ts";
import { isComponent, getTemplateNames, getTopLevelStatements } from "../estree/syntax/text/sections.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";
import { Kind, getSpecifierName } from "../estree/syntax/tree.ts";

export interface MaxNamedImportsOptions {
  readonly max: number;
}

type MessageId = "tooMany" | "needsNames" | "errorSuppression" | "commonJs" | "elision" | "useNamespace";

const FINDING = "This import lists {{count}} names, more than {{max}}, which hides where each one comes from.";

/** In CommonJS output, `import * as` copies only the module's own properties, not inherited ones. */
function canLoseInheritedMembers({ file, disk }: LintedFile, specifier: string, target: string | undefined): boolean {
  if (isBuiltin(specifier) || disk.isDeclaration || isComponent(file)) return false;
  const summary = target === undefined ? undefined : readSummary(target);
  return (!summary?.hasModuleSyntax || summary.hasExportAssignment) && !disk.runsOnlyAsEsModule;
}

/**
 * The compiler elides a named import used only for `const enum`s, but may emit `import * as`, which loads the module.
 */
function canPreventElision({ file, disk }: LintedFile, node: TSESTree.ImportDeclaration): boolean {
  const { verbatimModuleSyntax, isolatedModules } = disk.tsconfig?.options ?? {};
  if (verbatimModuleSyntax || isolatedModules || disk.isDeclaration) return false;
  const values = getNamedSpecifiers(node).filter((specifier) => !isTypeOnlySpecifier(specifier));
  const read = values.filter(({ local }) =>
    getBindings(file)
      .declared.get(local)
      ?.uses.some(({ id }) => !isInType(id) && !isExportUse(id)),
  );
  const entities = read.map(({ imported }) => disk.getImportedEntity(node.source.value, getSpecifierName(imported)));
  const isInlined = (entity: Entity | undefined): boolean =>
    !!entity?.declarations.some((each) => each.containsConstEnum);
  return (
    entities.some(isInlined) &&
    entities.every((entity) => isInlined(entity) || !entity?.declarations.some((each) => each.emitsCode))
  );
}

export const maxNamedImports = createRule<[MaxNamedImportsOptions], MessageId>({
  name: "max-named-imports",
  meta: {
    type: "suggestion",
    docs: { description: "Enforce a maximum number of names in one import", presets: {} },
    fixable: "code",
    hasSuggestions: true,
    schema: createOptionsSchema({
      max: { type: "integer", minimum: 0, description: "The maximum number of named specifiers in one import." },
    }),
    defaultOptions: [{ max: 10 }],
    messages: {
      tooMany: `${FINDING} Import the module with \`import * as\`.`,
      needsNames: `${FINDING} There is no fix, because too many of them must remain named imports, such as those that are re-exported, narrowed or used by markup. Split the module, or raise \`max\`.`,
      errorSuppression: `${FINDING} There is no fix, because a \`@ts-\` comment covers a part of it. Move those names to a separate import.`,
      commonJs: `${FINDING} There is no fix, because \`import * as\` would omit the inherited properties of a CommonJS export. Use its default import.`,
      elision: `${FINDING} There is no fix, because the compiler elides an import of \`const enum\`s, and \`import * as\` might load the module. Import the enums separately.`,
      useNamespace: "Import the module as `{{name}}`.",
    },
  },
  create: (context, linted, [{ max }]) => ({
    Program() {
      const { file, disk } = linted;
      const shared = new SharedFix(file, "script");
      const taken = new Set<string>();
      const isTaken = (name: string): boolean =>
        taken.has(name) ||
        getBindings(file).names.has(name) ||
        getTemplateNames(file).has(name) ||
        (disk.isJavaScript && getJsDocTypeNames(file).has(name)) ||
        linted.editSettings.jsxNames.includes(name);

      const findings = getTopLevelStatements(file).flatMap((node) => {
        if (node.type !== Kind.ImportDeclaration || getNamedSpecifiers(node).length <= max) return [];
        const specifier = node.source.value;
        const target = disk.resolve(specifier)?.resolvedFileName;
        const preferredName = deriveNameFromPath(
          isRelative(specifier)
            ? getPackageQualifiedPath(target ?? resolvePath(disk.path, "..", specifier))
            : specifier,
        );
        const name = createUniqueName(
          canDeclare(preferredName) && !isTaken(preferredName) ? preferredName : `${preferredName}Module`,
          isTaken,
        );
        const imported = getNamedSpecifiers(node).map((each) => getSpecifierName(each.imported));
        const usesThis = new Set(imported.filter((each) => linted.editSettings.importUsesThis?.(specifier, each)));
        const settings = linted.editSettings;
        const rewritten = toNamespaceImport(file, node, name, { ...settings, usesThis });
        let messageId: MessageId = "tooMany";
        if (!rewritten) messageId = "errorSuppression";
        else if (rewritten.kept.length > max) messageId = "needsNames";
        else if (node.importKind !== "type" && canLoseInheritedMembers(linted, specifier, target))
          messageId = "commonJs";
        else if (node.importKind !== "type" && canPreventElision(linted, node)) messageId = "elision";
        const edits = rewritten?.edits ?? [];
        // `noUnusedLocals` rejects an entirely unused import, and the fix would only change the error message.
        const isUnused =
          linted.editSettings.noUnusedLocals &&
          node.specifiers.every(({ local }) => {
            const binding = getBindings(file).declared.get(local);
            return binding && getImportUses(binding, settings).length === 0;
          });
        // Through a cycle, the import may resolve to this file's own classes, which the compiler would report as used
        // before their declaration.
        const canImportOwnExports = (): boolean =>
          imported.some((each) => getOwnExportNames(file).has(each)) && disk.graph.isCyclicImport(disk.path, specifier);
        const isFixed =
          messageId === "tooMany" &&
          !isUnused &&
          !canImportOwnExports() &&
          !isSuppressed(file, context.id, node.loc.start);
        if (isFixed) {
          taken.add(name);
          shared.addEdits(edits);
        }
        return { node, messageId, name, edits, isFixed };
      });

      for (const { node, messageId, name, edits, isFixed } of findings) {
        context.report({
          node,
          messageId,
          data: { count: getNamedSpecifiers(node).length, max },
          fix: isFixed ? shared.getFix() : null,
          suggest:
            messageId === "commonJs" || messageId === "elision"
              ? [{ messageId: "useNamespace", data: { name }, fix: createFix(file, edits) }]
              : [],
        });
      }
    },
  }),
});
