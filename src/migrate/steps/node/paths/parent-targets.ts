import { resolvePath } from "../../../../file-system/paths.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { IndexedSource } from "../source.ts";
import { isModuleLoadCall } from "./module-relative-paths.ts";

/** Whether `literal` is a value that may become part of a computed specifier, and not a specifier itself. */
const isPathValue = ({ parent }: ts.Node): boolean =>
  !(ts.isImportDeclaration(parent) || ts.isExportDeclaration(parent) || ts.isExternalModuleReference(parent)) &&
  !(ts.isLiteralTypeNode(parent) || isModuleLoadCall(parent));

/** Returns the sources that a string of the program, such as "../custom", denotes relative to `directory`. */
export function findParentTargets(sources: ReadonlyMap<string, IndexedSource>, directory: string): IndexedSource[] {
  const targets = sources
    .values()
    .flatMap((source) => source.getNodes<ts.StringLiteral>(ts.SyntaxKind.StringLiteral))
    .filter((literal) => literal.text.startsWith("../") && isPathValue(literal))
    .map(({ text }) => resolvePath(directory, text.replace(/\.js$/, "")))
    .map((stem) => sources.get(`${stem}.ts`) ?? sources.get(`${stem}/index.ts`))
    .filter((source) => source !== undefined);
  return [...new Set(targets)];
}
