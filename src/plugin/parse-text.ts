import type { TSESLint } from "@typescript-eslint/utils";
import { loadParser } from "./host-packages.ts";
import { getChildNodes, type ParsedFile, walkTree } from "../estree/syntax/tree.ts";

/** Returns the tree that ESLint would pass to a rule, without the cost of a linter. */
export function parseText(text: string, options: TSESLint.ParserOptions): ParsedFile {
  const parser = loadParser() as { parseForESLint(text: string, options: object): object };
  const { ast, scopeManager, visitorKeys } = parser.parseForESLint(text, options) as ParsedFile;
  const file = { text, ast, scopeManager, visitorKeys };
  walkTree(file, ast, (parent) => {
    for (const child of getChildNodes(file, parent)) child.parent = parent;
  });
  return file;
}
