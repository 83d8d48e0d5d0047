import { convertDefaultToNamedExport } from "../estree/edits/imports/name-default.ts";
import { createRule, createOptionsSchema } from "../plugin/create-rule.ts";
import { createFix } from "../plugin/fixes.ts";
import { type FileAllowances, isDefaultExportAllowed } from "../analysis/default-export-files.ts";
import { getPackageQualifiedPath } from "../project/module-format.ts";
import { getNamedExports } from "../analysis/graph/entities.ts";
import {
  type DefaultExportOptions,
  hasStarExport,
  findDisallowedDefaultExport,
} from "../estree/syntax/modules/exports.ts";

export type NoDefaultExportOptions = DefaultExportOptions & FileAllowances;

export const noDefaultExport = createRule<[NoDefaultExportOptions], "defaultExport" | "useNamed">({
  name: "no-default-export",
  meta: {
    type: "suggestion",
    docs: { description: "Disallow default exports", presets: {} },
    hasSuggestions: true,
    schema: createOptionsSchema({
      allowSoleExport: { type: "boolean", description: "Allow a module whose only export is the default." },
      allowReExport: { type: "boolean", description: "Allow a default that is re-exported from another module." },
      allowFiles: {
        type: "array",
        items: { type: "string", minLength: 1 },
        uniqueItems: true,
        description: "Globs of additional files to allow.",
      },
      allowFrameworkFiles: { type: "boolean", description: "Allow files that tools require a default export from." },
    }),
    defaultOptions: [{ allowSoleExport: false, allowReExport: false, allowFiles: [], allowFrameworkFiles: true }],
    messages: {
      defaultExport:
        "A default export has no name, so each importer may use a different one. Export it by name; `ts-modules migrate --rule no-default-export` does so where it can update every importer.",
      useNamed: "Export it as `{{name}}`. Importers will have to change.",
    },
  },
  create: (context, { file, disk }, [options]) => ({
    Program() {
      const keyword = findDisallowedDefaultExport(file, options);
      if (!keyword || isDefaultExportAllowed(context.cwd, context.physicalFilename, options)) return;
      // A local export would shadow a name that `export *` re-exports.
      const inherited = hasStarExport(file) ? getNamedExports(disk.graph, disk.path) : undefined;
      const named = convertDefaultToNamedExport(
        file,
        getPackageQualifiedPath(disk.path),
        (name) => inherited?.has(name) ?? false,
      );
      context.report({
        loc: keyword.loc,
        messageId: "defaultExport",
        suggest: named
          ? [{ messageId: "useNamed", data: { name: named.name }, fix: createFix(file, named.edits) }]
          : [],
      });
    },
  }),
});
