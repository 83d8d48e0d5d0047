import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { forEachNode } from "../../compiler/nodes.ts";
import type { ToolContext } from "../migration.ts";

/** Whether a node of the current sources satisfies `predicate`. Only files that contain `keyword` are parsed. */
export function hasSourceNode(context: ToolContext, keyword: string, predicate: (node: ts.Node) => boolean): boolean {
  return context.sources.values().some((file) => {
    const text = context.readText(file);
    if (!text?.includes(keyword)) return false;
    const tree = getCompiler().createSourceFile(file, text, getCompiler().ScriptTarget.Latest, true);
    if (tree.isDeclarationFile) return false;
    let isFound = false;
    forEachNode(tree, (node) => {
      isFound ||= predicate(node);
    });
    return isFound;
  });
}

export function usesImportMeta(context: ToolContext): boolean {
  return hasSourceNode(
    context,
    "import.meta",
    (node) => getCompiler().isMetaProperty(node) && node.name.text === "meta",
  );
}
