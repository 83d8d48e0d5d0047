import path from "node:path";
import type { Message } from "../../../text/messages.ts";
import type { PackageModel } from "../../../tools/package-model.ts";
import type { MigrationBlocker } from "../../engine/outcome.ts";
import type { Workspace } from "../../engine/workspace/workspace.ts";
import { MESSAGES } from "./messages.ts";
import type { ProjectRun } from "./run-project.ts";
import type { SelectedScript } from "./select-scripts.ts";

export interface RunComparison {
  readonly before: ProjectRun;
  readonly after: ProjectRun;
  readonly workspace: Workspace;
  readonly timeoutSeconds: number;
  /** Whether the migration replaces the output `file` on purpose. */
  readonly isReplacedOutput: (file: string) => boolean;
}

export type Regression = Omit<MigrationBlocker, "rule">;

const MAX_LISTED_ITEMS = 8;

/** Caches and logs, whose names no consumer relies on. */
const TRANSIENT_FILE = /(^|\/)(\.[^/]+\/|[^/]*\.(tsbuildinfo|log)$)/;
/** A bundler's content hash has at least eight characters, among them a digit or a capital. */
const HASHED_NAME = /[.-](?=[\w-]*[\dA-Z])[\w-]{8,}\.(?=[\w.]+$)/;

function truncateList(items: readonly string[]): string[] {
  const omittedCount = items.length - MAX_LISTED_ITEMS;
  return [...items.slice(0, MAX_LISTED_ITEMS), ...(omittedCount > 0 ? [`and ${String(omittedCount)} more`] : [])];
}

/** Returns the outputs of a build script that have to exist after the migration. */
export function getStableOutputs({ before, isReplacedOutput }: RunComparison, selected: SelectedScript): string[] {
  return [...(before.outputs.get(selected) ?? [])].filter(
    (file) => !TRANSIENT_FILE.test(path.posix.relative(selected.model.directory, file)) && !isReplacedOutput(file),
  );
}

function findMissingOutputs(comparison: RunComparison, selected: SelectedScript): string[] {
  const written = [...comparison.after.outputs.values()].flatMap((files) => [...files]);
  const removeHash = (file: string): string => file.replace(HASHED_NAME, ".");
  const present = new Set([...written, ...written.filter((file) => HASHED_NAME.test(file)).map(removeHash)]);
  return getStableOutputs(comparison, selected)
    .filter((file) => !present.has(file) && !(HASHED_NAME.test(file) && present.has(removeHash(file))))
    .map((file) => comparison.workspace.getDisplayPath(file))
    .sort();
}

export function findScriptRegression(comparison: RunComparison, selected: SelectedScript): Regression | undefined {
  const { before, after, timeoutSeconds } = comparison;
  const { name: script, line } = selected.script;
  const result = after.scripts.get(selected);
  const createRegression = (reason: Message, output?: string): Regression => {
    return { file: selected.model.file, line, name: script, reason, output };
  };
  if (before.scripts.get(selected)?.status === "passed" && result?.status !== "passed") {
    const isTimeout = result?.status === "timeout";
    const reason = isTimeout
      ? MESSAGES.scriptTimeout({ script, seconds: timeoutSeconds })
      : MESSAGES.scriptFailed({ script });
    return createRegression(reason, result?.output);
  }
  const files = truncateList(findMissingOutputs(comparison, selected));
  return files.length > 0 ? createRegression(MESSAGES.missingOutputs({ script, files })) : undefined;
}

export function findExportRegression({ before, after }: RunComparison, model: PackageModel): Regression | undefined {
  const changed = [...(before.exports.get(model) ?? [])]
    .filter(([expression, type]) => after.exports.get(model)?.get(expression) !== type)
    .map(([expression]) => expression);
  if (changed.length === 0) return undefined;
  const reason = MESSAGES.changedExports({ expressions: truncateList(changed) });
  return { file: model.file, line: 1, name: String(model.manifest.name), reason };
}
