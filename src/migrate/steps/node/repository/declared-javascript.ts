import path from "node:path";
import { defineMessages } from "../../../../text/messages.ts";
import { parseCompilerCall, tsc } from "../../../../tools/tsc.ts";
import type { Migration } from "../../../engine/migration.ts";
import { TsconfigEditor } from "../../../engine/workspace/tsconfig-editor.ts";
import { PACKAGE_ANALYSIS } from "../analyze-package.ts";
import { createToolContext } from "../tool-context.ts";

const MESSAGES = defineMessages("declaredJavaScript", {
  allowJsFlag:
    "a script emits this file with --allowJs. It needs the extension .cjs, and the compiler skips a .cjs file that has a declaration file. Move `allowJs` from the command to {{tsconfig}}",
});

/**
 * Keeps the compiler emitting each renamed JavaScript file that has a declaration file. An `include` pattern matches
 * a .js file beside its .d.ts file, but not a .cjs file beside its .d.cts file.
 */
export function listDeclaredJavaScriptFiles(migration: Migration): void {
  const { scope, commonJs } = migration.get(PACKAGE_ANALYSIS);
  const { snapshot } = scope;
  const getDeclarationPath = (file: string): string => file.replace(/js$/, "d.ts");
  const declared = [...commonJs.renamed].filter(
    ([file]) => file.endsWith(".js") && commonJs.renamed.has(getDeclarationPath(file)),
  );
  if (declared.length === 0) return;
  const tsconfigsWithFlag = createToolContext(scope, snapshot, migration.log)
    .findInvocations(tsc)
    .flatMap((invocation) => parseCompilerCall(invocation) ?? [])
    .filter(({ flags }) => flags.some(([key, value]) => key === "allowJs" && value === true))
    .flatMap(({ tsconfigs }) => tsconfigs);
  for (const tsconfig of scope.tsconfigs) {
    const { fileNames, options } = snapshot.readConfig(tsconfig, { isTolerant: true });
    const editor = new TsconfigEditor(migration.snapshot, tsconfig);
    const hasFlag = !options.allowJs && tsconfigsWithFlag.includes(tsconfig);
    for (const [file, target] of declared) {
      if (fileNames.includes(file)) {
        if (!editor.parseConfig().fileNames.includes(target)) editor.addFile(target);
      } else if (hasFlag && fileNames.includes(getDeclarationPath(file))) {
        const reason = MESSAGES.allowJsFlag({ tsconfig: snapshot.workspace.getDisplayPath(tsconfig) });
        migration.log.addBlockers(snapshot, { rule: "node", file, line: 1, name: path.basename(file), reason });
      }
    }
    migration.snapshot = editor.toSnapshot();
  }
}
