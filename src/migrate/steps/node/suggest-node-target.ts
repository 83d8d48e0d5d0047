import { isNodeModuleKind } from "../../../project/module-format.ts";
import { isTypeScriptFile } from "../../../file-system/paths.ts";
import { forEachNode } from "../../../compiler/nodes.ts";
import type { Migration } from "../../engine/migration.ts";
import ts from "../../../compiler/typescript.cjs";
import type { Source } from "../../engine/workspace/snapshot.ts";
import { isAmbient } from "./source.ts";
import { hasNodeSourceScript } from "../../../analysis/runtime/toolchain.ts";
import { defineMessages } from "../../../text/messages.ts";
import { findPackageModel } from "../../../tools/package-model.ts";

const MESSAGES = defineMessages("hint", {
  needsNodeTarget:
    "This project is set up for Node to run its sources, which needs more changes than these rules make. Run ts-modules migrate --to node.",
});

/** Whether a source has syntax that Node cannot strip, or a relative specifier that it cannot resolve. */
function isUnrunnableInNode({ source, project }: Source): boolean {
  let isFound = false;
  forEachNode(source, (node) => {
    const isModuleStatement = ts.isImportDeclaration(node) || ts.isExportDeclaration(node);
    const path =
      isModuleStatement && node.moduleSpecifier && !/^\w+ type\b/.test(node.getText())
        ? node.moduleSpecifier
        : undefined;
    const target = path && project.getResolvedFile(source, path.getStart());
    isFound ||=
      ((ts.isEnumDeclaration(node) || ts.isParameterPropertyDeclaration(node, node.parent)) && !isAmbient(node)) ||
      ts.isTypeAssertionExpression(node) ||
      (!!path &&
        /^.\./.test(path.getText()) &&
        !/\.([cm]?ts|json).$/.test(path.getText()) &&
        isTypeScriptFile(target ?? "") &&
        !/\.d\.\w+$/.test(target ?? ""));
    return !isFound && !isModuleStatement;
  });
  return isFound;
}

/** Recommends `--to node` if the project is configured for Node to run its sources, and Node cannot yet. */
export function suggestNodeTarget({ snapshot, log }: Migration): void {
  const { tsconfig } = snapshot.workspace;
  const { options } = snapshot.readConfig(tsconfig);
  const model = findPackageModel(tsconfig);
  const startsSource = model !== undefined && hasNodeSourceScript(model);
  // A bundler's template has `erasableSyntaxOnly` too.
  const isForBundler = !isNodeModuleKind(options) && options.noEmit === true;
  const targetsNode =
    startsSource || (!isForBundler && !!(options.erasableSyntaxOnly ?? options.rewriteRelativeImportExtensions));
  const sources = targetsNode ? [...snapshot.sources.values()].filter(({ source }) => !source.isDeclarationFile) : [];
  if (
    !targetsNode ||
    (model?.manifest.type === "module" && options.verbatimModuleSyntax && !sources.some(isUnrunnableInNode))
  )
    return;
  log.addNote(MESSAGES.needsNodeTarget());
  log.isUnfinished = true;
}
