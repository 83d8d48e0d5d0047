/* Evidence that a tool resolves a bare specifier to something other than the installed package of that name. */
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { forEachNode } from "../../compiler/nodes.ts";
import { readDirectoryEntries, readText } from "../../file-system/disk.ts";
import { isJavaScriptFile, isTypeScriptFile, removeExtension } from "../../file-system/paths.ts";
import { findPackageModels } from "../../tools/package-model.ts";
import { parseQuickly } from "../summary/summary.ts";

/** Matches the names of the options that map specifiers. */
const ALIAS_OPTION = /alias|externals|NameMapper/i;

/** Returns the keys and strings in the alias options of the config `file`, without the anchors of a pattern. */
function findAliasNames(file: string): string[] {
  const text = readText(file) ?? "";
  if (!ALIAS_OPTION.test(text)) return [];
  const ts = getCompiler();
  const names: string[] = [];
  const addNames = (node: ts.Node): void => {
    if (ts.isIdentifier(node) || ts.isStringLiteralLike(node)) names.push(node.text.replace(/^\^|\$$/g, ""));
    ts.forEachChild(node, addNames);
  };
  const source = parseQuickly(file, text);
  forEachNode(source, (node) => {
    const isNamed = ts.isPropertyAssignment(node) || ts.isVariableDeclaration(node) || ts.isBinaryExpression(node);
    const isOption = isNamed && ALIAS_OPTION.test(("left" in node ? node.left : node.name).getText(source));
    if (isOption) addNames(node);
    return !isOption;
  });
  return names;
}

/** Whether a config beside a package.json of `file` has an alias for `packageName`. */
export function hasConfiguredAlias(file: string, packageName: string): boolean {
  return findPackageModels(file).some(({ directory }) =>
    readDirectoryEntries(directory)
      .files.filter((name) => /conf|rc\./.test(name) && (isJavaScriptFile(name) || isTypeScriptFile(name)))
      .some((name) => findAliasNames(`${directory}/${name}`).includes(packageName)),
  );
}

/** Whether a usual module root of the package around `file` has a file or a directory named `packageName`. */
export function hasRootModule(file: string, packageName: string): boolean {
  const [model] = findPackageModels(file);
  const moduleRoots = model ? [model.directory, `${model.directory}/src`] : [];
  return moduleRoots
    .map(readDirectoryEntries)
    .some(({ files, directories }) => [...directories, ...files.map(removeExtension)].includes(packageName));
}
