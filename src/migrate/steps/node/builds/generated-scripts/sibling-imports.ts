import ts from "../../../../../compiler/typescript.cjs";
import { findManifest } from "../../../../../file-system/package-json.ts";
import { resolveSiblingSource } from "../../../../../project/resolution/source-condition.ts";
import type { PackageScope } from "../../scope.ts";

/** Returns the imports and re-exports of the workspace's other packages whose builds run the script `scriptName`. */
export function findScriptedSiblingImports(
  { snapshot, sources }: PackageScope,
  scriptName: string,
): (ts.ImportDeclaration | ts.ExportDeclaration)[] {
  return [...sources.values()].flatMap(({ file, tree }) =>
    tree.statements
      .filter((node) => ts.isImportDeclaration(node) || ts.isExportDeclaration(node))
      .filter(({ moduleSpecifier }) => {
        const specifier = moduleSpecifier && ts.isStringLiteral(moduleSpecifier) ? moduleSpecifier.text : "";
        const source = resolveSiblingSource(file, specifier)?.resolvedFileName;
        const manifest = source && findManifest(source);
        return !!manifest && !!snapshot.getText(manifest)?.includes(scriptName);
      }),
  );
}
