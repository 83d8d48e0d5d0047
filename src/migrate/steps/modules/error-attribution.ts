import { findReachable } from "../../../project/traverse.ts";
import { createLineMapper } from "../../engine/report/lines.ts";
import type { CompilerError } from "../../engine/diagnostics/errors.ts";
import { getModuleGraph } from "../../engine/workspace/graph.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import type { PlannedRepair } from "./repair-planner.ts";

/** Weights of the evidence that a repair caused an error. Each exceeds the sum of all smaller ones. */
const EVIDENCE_WEIGHTS = { holdsLine: 16, isNamed: 8, editsFile: 4, isImported: 2, isReached: 1 } as const;

export interface CandidateCause {
  readonly repair: PlannedRepair;
  readonly weight: number;
}

export interface ErrorAttribution {
  readonly error: CompilerError;
  /** The error's line before the repairs. */
  readonly line: number | undefined;
  /** Sorted by descending weight. */
  readonly candidates: readonly CandidateCause[];
}

/** Whether the error's line is inside the repair, or the line or the message contains one of its names. */
export const hasDirectEvidence = ({ weight }: CandidateCause): boolean => weight >= EVIDENCE_WEIGHTS.isNamed;

/** Ranks `repairs` for each of `errors` by how likely they are to have caused it. */
export function traceErrors(
  errors: readonly CompilerError[],
  repairs: readonly PlannedRepair[],
  before: Snapshot,
  after: Snapshot,
): ErrorAttribution[] {
  const graph = getModuleGraph(before);
  const byFile = new Map<string, CompilerError[]>();
  for (const error of errors) byFile.getOrInsert(error.file, []).push(error);
  return [...byFile].flatMap(([file, fileErrors]) => {
    const origin = after.getOrigin(file);
    const text = after.getText(file) ?? "";
    const originalText = before.getText(file);
    const lines = text.split("\n");
    const getOriginalLine = originalText === undefined ? undefined : createLineMapper(originalText, text);
    const reached = findReachable([origin], (from) =>
      graph.getImports(from).flatMap(({ to = "" }) => (before.sources.has(to) ? to : [])),
    );
    return fileErrors.map((error) => {
      const line = getOriginalLine?.(error.line);
      const words = new Set(`${lines[error.line - 1] ?? ""} ${error.message}`.match(/[\p{ID_Continue}$]+/gu));
      function computeWeight({ summary, draft, names, lines: [first, last] }: PlannedRepair): number {
        const repairedFile = after.getOrigin(summary.file);
        const editsFile = draft.edits.has(file) || draft.created.has(file);
        const holdsLine =
          draft.created.has(file) || (summary.file === file && line !== undefined && first <= line && line <= last);
        return (
          (holdsLine ? EVIDENCE_WEIGHTS.holdsLine : 0) +
          ((editsFile || reached.has(repairedFile)) && names.some((name) => words.has(name))
            ? EVIDENCE_WEIGHTS.isNamed
            : 0) +
          (editsFile ? EVIDENCE_WEIGHTS.editsFile : 0) +
          (reached.get(repairedFile) === origin ? EVIDENCE_WEIGHTS.isImported : 0) +
          (reached.has(repairedFile) ? EVIDENCE_WEIGHTS.isReached : 0)
        );
      }
      const candidates = repairs
        .map((repair) => ({ repair, weight: computeWeight(repair) }))
        .sort((a, b) => b.weight - a.weight);
      return { error, line, candidates };
    });
  });
}
