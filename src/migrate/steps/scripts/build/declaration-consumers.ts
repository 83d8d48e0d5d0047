import semver from "semver";
import ts from "../../../../compiler/typescript.cjs";
import { getDirectory, removeExtension, resolvePath } from "../../../../file-system/paths.ts";
import { defineMessages } from "../../../../text/messages.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import { findCompilerPackage } from "../../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import type { ScriptBlocker } from "../blockers.ts";
import { hasDeclarationOutput, type Survey } from "../survey/survey.ts";

const MESSAGES = defineMessages("scripts/build", {
  oldDeclarationConsumer:
    "{{tsconfig}} reads {{file}}, which is going to have module syntax that this compiler cannot parse. Upgrade it to TypeScript {{version}} or later",
});

/** The first version that parses `import type` and `export * as`. */
const MINIMUM_VERSION = "3.8";

function isFileIncluded(snapshot: Snapshot, { fileNames }: ts.ParsedCommandLine, target: string): boolean {
  const hasTargetReference = (file: string): boolean =>
    ts
      .preProcessFile(snapshot.getText(file) ?? "", false)
      .referencedFiles.some(({ fileName }) => resolvePath(getDirectory(file), fileName) === target);
  return fileNames.includes(target) || fileNames.some(hasTargetReference);
}

/** Returns a blocker for each package whose compiler, in the migrated `snapshot`, is too old for a bundle's declarations. */
export function findDeclarationConsumerBlockers(snapshot: Snapshot, { bundles }: Survey): ScriptBlocker[] {
  const { workspace } = snapshot;
  const declarationFiles = bundles.filter(hasDeclarationOutput).map(({ output }) => `${removeExtension(output)}.d.ts`);
  if (declarationFiles.length === 0) return [];
  return [...getRepository(workspace).tsconfigs].flatMap(([tsconfig, config]) => {
    const manifest = findCompilerPackage(snapshot, tsconfig);
    const range = semver.validRange(manifest?.getDependencyRange("typescript") ?? "*");
    if (!manifest || range === null || semver.intersects(range, `>=${MINIMUM_VERSION}`)) return [];
    const file = declarationFiles.find((each) => isFileIncluded(snapshot, config, each));
    if (file === undefined) return [];
    const reason = MESSAGES.oldDeclarationConsumer({
      tsconfig: workspace.getDisplayPath(tsconfig),
      file: workspace.getDisplayPath(file),
      version: MINIMUM_VERSION,
    });
    return {
      file: manifest.file,
      line: manifest.getLine(["devDependencies", "typescript"]),
      name: "typescript",
      reason,
    };
  });
}
