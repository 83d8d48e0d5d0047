import ts from "../../../compiler/typescript.cjs";
import { isDeclarationFile, isTypeScriptFile, resolvePath } from "../../../file-system/paths.ts";
import { isNodeModuleKind } from "../../../project/module-format.ts";
import { readMemberGraph } from "../../../project/workspaces.ts";
import { defineMessages } from "../../../text/messages.ts";
import type { Migration } from "../../engine/migration.ts";
import { getNodeLocation } from "../../engine/nodes.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { MIGRATED_PACKAGES } from "./migrate-packages.ts";

const MESSAGES = defineMessages("workspaces", {
  changedDefaultImport:
    "this default import is the `module.exports` of {{name}}, and would be its default export once that package is an ES module. Import its members by name first",
});

const openManifest = (snapshot: Snapshot, directory: string): PackageEditor =>
  new PackageEditor(snapshot, resolvePath(directory, "package.json"));

const isModulePackage = (snapshot: Snapshot, directory: string): boolean =>
  openManifest(snapshot, directory).get(["type"]) === "module";

/** Returns the TypeScript files of the package in `directory` whose imports Node itself runs. */
function listNodeModules(snapshot: Snapshot, directory: string): Set<string> {
  const repository = getRepository(snapshot.workspace);
  const files = [...repository.tsconfigs.keys()]
    .filter((tsconfig) => repository.getPackage(tsconfig).directory === directory)
    .map((tsconfig) => snapshot.readConfig(tsconfig, { isTolerant: true }))
    .flatMap(({ options, fileNames }) => (isNodeModuleKind(options) ? fileNames : []));
  return new Set(files.filter((file) => isTypeScriptFile(file) && !isDeclarationFile(file)));
}

function findDefaultImports(file: string, text: string, packageName: string): ts.ImportDeclaration[] {
  if (!text.includes(packageName)) return [];
  return ts
    .createSourceFile(file, text, ts.ScriptTarget.Latest, true)
    .statements.filter(ts.isImportDeclaration)
    .filter((node) => node.importClause?.name && !ts.isTypeOnlyImportDeclaration(node.importClause))
    .filter(
      ({ moduleSpecifier }) =>
        ts.isStringLiteral(moduleSpecifier) && `${moduleSpecifier.text}/`.startsWith(`${packageName}/`),
    );
}

/**
 * Blocks on the default imports that still expect a migrated package to be CommonJS: those of an ES module package that
 * is not selected, was one already, or came first in a cycle of dependencies.
 */
export function checkDependents(migration: Migration): void {
  const { snapshot, log } = migration;
  const { original } = migration.input;
  const order = [...migration.get(MIGRATED_PACKAGES).keys()];
  for (const [directory, dependencies] of readMemberGraph(snapshot.workspace.directory)) {
    if (!isModulePackage(snapshot, directory)) continue;
    for (const dependency of new Set(dependencies)) {
      if (!order.includes(dependency) || isModulePackage(original, dependency)) continue;
      const isRewritten = order.indexOf(directory) > order.indexOf(dependency) && !isModulePackage(original, directory);
      const name = openManifest(original, dependency).get(["name"]);
      if (isRewritten || typeof name !== "string") continue;
      // The files of a package that was a bundler's input keep the meaning of their imports.
      const files = listNodeModules(isModulePackage(original, directory) ? original : snapshot, directory);
      for (const node of [...files].flatMap((file) => findDefaultImports(file, snapshot.getText(file) ?? "", name)))
        log.addBlockers(snapshot, {
          rule: "node",
          ...getNodeLocation(node),
          name,
          reason: MESSAGES.changedDefaultImport({ name }),
        });
    }
  }
}
