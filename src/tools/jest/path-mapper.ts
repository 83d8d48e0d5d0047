import path from "node:path";
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { getDirectory } from "../../file-system/paths.ts";
import type { PathsConverter } from "../migration.ts";
import { type ConfigEditor, getAssignedKey, getPropertyInitializer } from "../support/config-editor.ts";

const ROOT_DIRECTORY = "<rootDir>/";

/** Whether `node` is the `paths` argument of ts-jest's `pathsToModuleNameMapper`. */
function isPathMapperArgument(node: ts.Node): boolean {
  const { parent } = node as Partial<ts.Node>;
  return (
    parent !== undefined &&
    getCompiler().isCallExpression(parent) &&
    parent.arguments[0] === node &&
    /\bpathsToModuleNameMapper$/.test(parent.expression.getText())
  );
}

/** Edits the `prefix` option of a `pathsToModuleNameMapper` call. */
function rebasePathMapper(editor: ConfigEditor, call: ts.CallExpression, tsconfig: string, baseUrl: string): boolean {
  const [, options] = call.arguments;
  if (!options) {
    const hasRootOption = editor.nodes.some((node) => getAssignedKey(node) === "rootDir");
    if (hasRootOption || getDirectory(editor.file) !== getDirectory(tsconfig)) return false;
    editor.mergeIntoElement(call.arguments, 1, { prefix: ROOT_DIRECTORY });
    return true;
  }
  const prefix = getPropertyInitializer(options, "prefix");
  if (!prefix || !getCompiler().isStringLiteralLike(prefix) || !prefix.text.startsWith(ROOT_DIRECTORY.slice(0, -1)))
    return false;
  const baseSuffix = path.posix.join("/", baseUrl, "/");
  const oldPrefix = prefix.text.replace(/\/?$/, "/");
  if (baseUrl.split("/").includes("..") || !oldPrefix.endsWith(baseSuffix)) return false;
  if (baseSuffix !== "/") editor.replace(prefix, `${oldPrefix.slice(0, -baseSuffix.length)}/`);
  return true;
}

export const pathMapper: PathsConverter = { isPathsArgument: isPathMapperArgument, rebaseCall: rebasePathMapper };
