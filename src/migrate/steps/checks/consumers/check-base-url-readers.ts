import { forEachNode } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { getDirectory, isJavaScriptFile, isTypeScriptFile, resolvePath } from "../../../../file-system/paths.ts";
import { JsonDocument } from "../../../../project/json-document.ts";
import { defineMessages } from "../../../../text/messages.ts";
import type { Migration } from "../../../engine/migration.ts";
import { getNodeLocation } from "../../../engine/nodes.ts";
import { getRepository, isTsconfig } from "../../../engine/repository/repository.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";

const MESSAGES = defineMessages("consumers", {
  readsBaseUrl:
    "this reads `baseUrl` from {{tsconfig}}, and TypeScript 7 rejects that option. Write the directory here instead, and resolve `paths` from the directory of the tsconfig",
});

function hasBaseUrl(snapshot: Snapshot, tsconfig: string): boolean {
  const document = new JsonDocument(tsconfig, snapshot.getText(tsconfig) ?? "");
  return document.get(["compilerOptions", "baseUrl"]) !== undefined;
}

function isBaseUrlRead(node: ts.Node): boolean {
  if (ts.isBindingElement(node)) return (node.propertyName ?? node.name).getText() === "baseUrl";
  return ts.isPropertyAccessExpression(node) && node.name.text === "baseUrl";
}

/** Blocks on code, such as a test runner's config, that imports a tsconfig and reads the `baseUrl` that it loses. */
export function checkBaseUrlReaders({ snapshot, log, input: { original } }: Migration): void {
  const tsconfigs = [...snapshot.getChangedFiles(original)].filter(
    (file) => isTsconfig(file) && hasBaseUrl(original, file) && !hasBaseUrl(snapshot, file),
  );
  if (tsconfigs.length === 0) return;
  for (const file of getRepository(snapshot.workspace).files) {
    const text = isJavaScriptFile(file) || isTypeScriptFile(file) ? snapshot.getText(file) : undefined;
    if (!text?.includes("baseUrl")) continue;
    const tsconfig = ts
      .preProcessFile(text, true, true)
      .importedFiles.map(({ fileName }) => resolvePath(getDirectory(file), fileName))
      .flatMap((target) => [target, `${target}.json`])
      .find((target) => tsconfigs.includes(target));
    if (tsconfig === undefined) continue;
    const reason = MESSAGES.readsBaseUrl({ tsconfig: snapshot.workspace.getDisplayPath(tsconfig) });
    forEachNode(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true), (node) => {
      if (isBaseUrlRead(node))
        log.addBlockers(snapshot, { rule: "typescript7", ...getNodeLocation(node), name: "baseUrl", reason });
    });
  }
}
