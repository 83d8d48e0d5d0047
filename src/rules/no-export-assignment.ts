import { ES_EXPORTS_DISALLOWED, convertToDefaultExport } from "../estree/edits/equals/replace-export.ts";
import { createRule } from "../plugin/create-rule.ts";
import { createFix } from "../plugin/fixes.ts";
import { isAmbient } from "../estree/syntax/names/namespaces.ts";

export const noExportAssignment = createRule<[], "assignment" | "useDefault">({
  name: "no-export-assignment",
  meta: {
    type: "suggestion",
    docs: { description: "Disallow `export =`", presets: { erasable: true } },
    hasSuggestions: true,
    schema: [],
    messages: {
      assignment: "`export =` is syntax that type stripping cannot run. {{remedy}}.",
      useDefault: "Export it as the default. Code that loads this file with `require` must be updated.",
    },
  },
  create: (context, { file, disk }) => ({
    TSExportAssignment(node) {
      if (disk.isDeclaration || isAmbient(node)) return;
      const isBarred = !!disk.tsconfig?.options.verbatimModuleSyntax && !disk.staysEsModule;
      context.report({
        node,
        messageId: "assignment",
        data: {
          remedy: isBarred
            ? ES_EXPORTS_DISALLOWED
            : "Use ES exports; `ts-modules migrate` writes them where it can update every importer",
        },
        suggest: isBarred
          ? []
          : [{ messageId: "useDefault", fix: createFix(file, convertToDefaultExport(file, node)) }],
      });
    },
  }),
});
