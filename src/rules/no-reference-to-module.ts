import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { createFix, SharedFix } from "../plugin/fixes.ts";
import type { LintedFile } from "../plugin/linted-file.ts";
import { type Replacement, getReferenceReplacements, replaceReferences } from "../plugin/reference-repairs.ts";
import { readText, getRealPath } from "../file-system/disk.ts";
import { isModuleOnDisk } from "../analysis/summary/module-or-script.ts";
import { readModuleSyntax } from "../analysis/summary/module-syntax.ts";
import { readSummary } from "../analysis/summary/summary.ts";
import { resolvePath, getDirectory, getRelativePath } from "../file-system/paths.ts";
import { resolveReference } from "../project/resolution/references.ts";
import { SHARED_GLOBAL, type SharedGlobal, findSharedGlobal } from "../analysis/scripts/shared-globals.ts";
import { type Directive, getPathDirectives } from "../estree/syntax/text/directives.ts";
import { isSuppressed } from "../estree/syntax/text/suppression.ts";

export interface NoReferenceToModuleOptions {
  readonly allowAugmentations: boolean;
}

type MessageId = "toModule" | "fromScript" | "sharedGlobal" | Replacement["kind"];

/**
 * Finds a global that the linted file or `target` shares. If only a setting makes them modules, the reference sets
 * their load order.
 */
function findEitherSharedGlobal({ disk, sharedGlobal }: LintedFile, target: string): SharedGlobal | undefined {
  if (sharedGlobal || readModuleSyntax(target) === "module") return sharedGlobal;
  const found = findSharedGlobal(target, readText(target) ?? "");
  return found && { ...found, other: getRelativePath(disk.path, resolvePath(getDirectory(target), found.other)) };
}

export const noReferenceToModule = createRule<[NoReferenceToModuleOptions], MessageId>({
  name: "no-reference-to-module",
  meta: {
    type: "problem",
    docs: {
      description: "Disallow triple-slash references to modules",
      presets: { recommended: true, scripts: true, strict: { allowAugmentations: false } },
    },
    fixable: "code",
    hasSuggestions: true,
    schema: createOptionsSchema({
      allowAugmentations: {
        type: "boolean",
        description: "Allow a module that has `declare global`, a module augmentation or `export as namespace`.",
      },
    }),
    defaultOptions: [{ allowAugmentations: true }],
    messages: {
      toModule: "`{{path}}` is a module, so this reference gives no access to its exports. Import it instead.",
      fromScript:
        "`{{path}}` is a module, so this reference gives no access to its exports. There is no fix, because an import would make this script a module and hide its globals. Remove the reference, or make this file a module.",
      sharedGlobal: `\`{{path}}\` is a module, so this reference gives no access to its names. There is no fix, because ${SHARED_GLOBAL}.`,
      remove: "Remove the reference; the file is imported already.",
      importNothing: "Replace it with `import type {}`, which keeps the file in the compilation and runs nothing.",
      importNames: "Import {{names}} from it.",
    },
  },
  create: (context, linted, [{ allowAugmentations }]) => ({
    Program() {
      const { file, disk } = linted;
      const findings = getPathDirectives(file).flatMap((directive) => {
        const target = resolveReference(disk.path, directive.value);
        if (target === undefined || getRealPath(target) === getRealPath(disk.path)) return [];
        if (!isModuleOnDisk(target, disk.includedBy) || (allowAugmentations && readSummary(target)?.augments))
          return [];
        const sharedGlobal = findEitherSharedGlobal(linted, target);
        return {
          directive,
          sharedGlobal,
          loc: linted.getLocation(directive.valueRange),
          replacements: sharedGlobal ? [] : getReferenceReplacements(linted, target),
        };
      });

      const fixed = new Map<Directive, Replacement>();
      const namedImports = findings.flatMap(({ replacements: [best] }) => (best?.names ? best : []));
      for (const {
        directive,
        loc,
        replacements: [best],
      } of findings) {
        const isAmbiguous = namedImports.some(
          (other) => other.statement !== best?.statement && best?.names?.some((name) => other.names?.includes(name)),
        );
        const isInOtherSection = directive.section !== findings[0]?.directive.section;
        if (!best?.isSafe || isAmbiguous || isInOtherSection || isSuppressed(file, context.id, loc.start)) continue;
        fixed.set(directive, best);
      }
      // Removing a reference depends on a later import, and importing names depends on no other declaration of them.
      const shared = new SharedFix(
        file,
        [...fixed.values()].every(({ kind }) => kind === "importNothing") ? "edits" : "script",
      );
      shared.addEdits(replaceReferences(linted, fixed));

      for (const { directive, loc, replacements, sharedGlobal } of findings) {
        context.report({
          loc,
          messageId: sharedGlobal ? "sharedGlobal" : linted.isModule ? "toModule" : "fromScript",
          data: { ...sharedGlobal, path: directive.value },
          fix: fixed.has(directive) ? shared.getFix() : null,
          suggest: replacements
            .filter((replacement) => replacement !== fixed.get(directive))
            .map((replacement) => ({
              messageId: replacement.kind,
              data: { names: replacement.names?.map((name) => `\`${name}\``).join(", ") },
              fix: createFix(file, replaceReferences(linted, new Map([[directive, replacement]]))),
            })),
        });
      }
    },
  }),
});
