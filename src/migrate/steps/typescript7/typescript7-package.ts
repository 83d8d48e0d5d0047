import semver from "semver";
import { applyEmbeddedEdits, type EmbeddedEdit } from "../../../project/commands/embedded-text.ts";
import { BASE_URL_USERS } from "../../../tools/catalog/compiler-users.ts";
import { parseScripts } from "../../../tools/commands.ts";
import { editCompilerFlag, parseAnyCompilerCall, TYPESCRIPT_6_BINARY } from "../../../tools/tsc.ts";
import { selectRange } from "../../engine/dependency-versions.ts";
import type { MigrationBlocker } from "../../engine/outcome.ts";
import type { PackageEditor } from "../../engine/workspace/package-editor.ts";
import { isRejectedByTypeScript7 } from "../../engine/compiler-upgrade/rejected-options.ts";
import { defineMessages, type Message } from "../../../text/messages.ts";
import { insertWordsAfter } from "../../../project/commands/words.ts";

const MESSAGES = defineMessages("typescript7", {
  rejectedFlag:
    'TypeScript 7 rejects this flag of the script "{{script}}", and has no equivalent. Remove it, or produce that output with another tool',
  addedIgnoreConfig:
    'Added --ignoreConfig to the script "{{script}}", because TypeScript 7 requires it with file arguments.',
  removedFlag: 'Removed {{flag}} from the script "{{script}}", because TypeScript 7 rejects it.',
  replacedFlag: 'Set {{flag}} to {{value}} in the script "{{script}}", because TypeScript 7 rejects the old value.',
  upgradedBaseUrlUser:
    "Upgraded {{name}} to {{range}}, because older versions require baseUrl, which TypeScript 7 rejects.",
});

/** The value that replaces a rejected flag's. A flag that maps to undefined is removed. */
const FLAG_REPLACEMENTS = new Map([
  ["moduleResolution", "bundler"],
  ["downlevelIteration", undefined],
]);

/** Returns the text of `manifest` with the flags of `tsc` that TypeScript 7 accepts, and a blocker for each other. */
export function updateCompilerFlags(manifest: { file: string; text: string }): {
  text: string;
  notes: Message[];
  blockers: MigrationBlocker[];
} {
  const notes: Message[] = [];
  const blockers: MigrationBlocker[] = [];
  const edits: EmbeddedEdit[] = [];
  for (const { name: script, line, invocations } of parseScripts(manifest)) {
    for (const call of invocations.flatMap((invocation) => parseAnyCompilerCall(invocation) ?? [])) {
      if (call.invocation.binary === TYPESCRIPT_6_BINARY) continue;
      // Error TS5112: beside a tsconfig, file arguments need this flag. Without a tsconfig it has no effect.
      if (call.sourceFiles.length > 0 && !call.flags.some(([key]) => key === "ignoreConfig")) {
        edits.push(insertWordsAfter(call.invocation.executable, ["--ignoreConfig"]));
        notes.push(MESSAGES.addedIgnoreConfig({ script }));
      }
      for (const [key] of call.flags.filter(([name, value]) => isRejectedByTypeScript7(name, value))) {
        const flag = `--${key}`;
        if (!FLAG_REPLACEMENTS.has(key)) {
          blockers.push({
            rule: "typescript7",
            file: manifest.file,
            line,
            name: flag,
            reason: MESSAGES.rejectedFlag({ script }),
          });
          continue;
        }
        const value = FLAG_REPLACEMENTS.get(key);
        edits.push(...editCompilerFlag(call, key, value));
        notes.push(
          value === undefined ? MESSAGES.removedFlag({ flag, script }) : MESSAGES.replacedFlag({ flag, script, value }),
        );
      }
    }
  }
  return { text: applyEmbeddedEdits(edits).get(manifest.file) ?? manifest.text, notes, blockers };
}

/** Upgrades the dependencies that require `baseUrl`, and returns a note for each. */
export function upgradeBaseUrlUsers(manifest: PackageEditor): Message[] {
  return BASE_URL_USERS.flatMap(({ name, outdatedRange }) => {
    const version = semver.coerce(manifest.getDependencyRange(name));
    if (!version || !semver.satisfies(version, outdatedRange)) return [];
    const range = selectRange(manifest, name);
    manifest.setDependency(name, range);
    return MESSAGES.upgradedBaseUrlUser({ name, range });
  });
}
