import type { Message } from "../../../text/messages.ts";
import { Unwrapper } from "../../../estree/edits/unwrap/unwrap.ts";
import { isReadOnly } from "../../../file-system/replace-file.ts";
import { isExported } from "../../../estree/syntax/modules/exports.ts";
import type { Finding } from "../../engine/findings/findings.ts";
import {
  createProgressCounter,
  type MigrationBlocker,
  type ProgressReporter,
  type RepairRecord,
} from "../../engine/outcome.ts";
import { mapToOriginalLine } from "../../engine/report/lines.ts";
import type { Snapshot, Source } from "../../engine/workspace/snapshot.ts";
import { ModuleAnalysis, type ModuleRepairContext } from "./read/module-analysis.ts";
import { BLOCKERS } from "./messages.ts";
import { type StrategyBlocker, getBlockerMessage } from "./read/blockers.ts";
import { getFindingBinding, getFindingName, listStrategies } from "./strategies.ts";
import { Batch } from "./write/batch.ts";
import { Draft } from "./write/draft.ts";

/*
 * A round applies, across all files, every repair whose edits do not overlap those of another. Deferred repairs, and
 * namespaces that were nested in a removed one, are findings of the next round. Repairs are therefore independent.
 */

export interface PlannedRepair {
  readonly draft: Draft;
  readonly summary: RepairRecord;
  /** A key that identifies the finding across attempts. */
  readonly finding: string;
  readonly strategy: string;
  /** The identifiers that refer to the changed declarations. */
  readonly names: readonly string[];
  /** The first and last line of the repaired declaration. */
  readonly lines: readonly [number, number];
}

interface BlockedFinding {
  readonly finding: string;
  readonly blocker: StrategyBlocker;
  readonly summary: MigrationBlocker;
}

export interface PlanningResult {
  readonly snapshot: Snapshot;
  readonly repairs: readonly PlannedRepair[];
  readonly declined: readonly BlockedFinding[];
  /** Whether a strategy was rejected because of its result in an earlier attempt. */
  readonly hadRejections: boolean;
}

function findWriteBlocker(
  { snapshot: { workspace }, context, file: ownFile }: ModuleAnalysis,
  draft: Draft,
): StrategyBlocker | undefined {
  const edited = [...draft.edits.keys(), ...draft.created.keys()];
  const outside = edited.find((file) => !workspace.canWrite(file));
  if (outside !== undefined) return BLOCKERS.outsideProject(undefined, { file: workspace.getDisplayPath(outside) });
  const readOnlyFile = edited.find(isReadOnly);
  if (readOnlyFile !== undefined) return BLOCKERS.readOnly(undefined, { file: workspace.getDisplayPath(readOnlyFile) });
  if (context.inPlace && edited.some((file) => file !== ownFile)) return BLOCKERS.otherFiles();
  return undefined;
}

/** Selects the blocker to report: `rejection`, or else the first one that has a location, a remedy or a constraint. */
function selectBlocker(blockers: readonly StrategyBlocker[], rejection: StrategyBlocker | undefined): StrategyBlocker {
  const fallback = BLOCKERS.noStrategy();
  return (
    rejection ??
    blockers.find(({ location, remedy, constraint }) => location ?? remedy ?? constraint) ?? {
      ...fallback,
      ...blockers[0],
    }
  );
}

/** Plans the repairs of a snapshot. Each attempt excludes the strategies that have been rejected so far. */
export class RepairPlanner {
  private readonly context: ModuleRepairContext;
  private readonly start: Snapshot;
  private readonly progress: ProgressReporter;
  /** For each finding, the strategies that the compiler rejected. */
  private readonly rejected = new Map<string, Map<string, StrategyBlocker>>();
  /** The first round's results by file. They are reused in every attempt, except for files with a rejected repair. */
  private readonly firstRound = new Map<string, (PlannedRepair | BlockedFinding)[]>();

  constructor(context: ModuleRepairContext, start: Snapshot, progress: ProgressReporter) {
    this.context = context;
    this.start = start;
    this.progress = progress;
  }

  rejectRepair({ finding, strategy, summary }: PlannedRepair, blocker: StrategyBlocker): void {
    this.rejected.getOrInsertComputed(finding, () => new Map<string, StrategyBlocker>()).set(strategy, blocker);
    this.firstRound.delete(summary.file);
  }

  private selectRepair(module: ModuleAnalysis, found: Finding): PlannedRepair | BlockedFinding {
    const { rule, file, line } = found;
    const binding = getFindingBinding(module, found);
    const name = getFindingName(module, found);
    const finding = [rule, file, name].join("\0");
    const unwrapper = new Unwrapper(module.tree, module.unwrapSettings);
    const blockers: StrategyBlocker[] = [];
    let lastRejection: StrategyBlocker | undefined;
    let firstBlockerCause: Message | undefined;
    for (const [strategy, attempt, constraint] of listStrategies(module, found, unwrapper)) {
      const rejection = this.rejected.get(finding)?.get(strategy);
      unwrapper.releaseNames();
      const draft = rejection ?? attempt();
      const blocker = draft instanceof Draft ? findWriteBlocker(module, draft) : draft;
      if (draft instanceof Draft && !blocker) {
        for (const introducedName of unwrapper.names) draft.registerName(file, introducedName);
        const lines = [line, binding?.declarations.at(-1)?.node.loc.end.line ?? line] as const;
        const names = [name, ...unwrapper.names];
        const { message, newNames } = draft;
        // New names are their own explanation.
        const detail = Object.keys(newNames).length > 0 ? { newNames } : { because: constraint ?? firstBlockerCause };
        const summary = { rule, file, name, how: message, ...detail };
        return { draft, finding, strategy, names, lines, summary };
      }
      if (!blocker) continue;
      firstBlockerCause ??= module.describeCause(blocker);
      blockers.push({ ...blocker, constraint: blocker.constraint ?? constraint });
      if (rejection) lastRejection = blockers.at(-1);
    }
    const blocker = selectBlocker(blockers, lastRejection);
    const location = blocker.location ?? found;
    const currentText = module.snapshot.getText(location.file) ?? "";
    const originalText = this.start.getText(location.file) ?? "";
    const reportedLine =
      lastRejection && location !== found ? mapToOriginalLine(currentText, originalText, location.line) : location.line;
    return {
      finding,
      blocker,
      summary: { rule, name, reason: getBlockerMessage(blocker), file: location.file, line: reportedLine },
    };
  }

  private async planFile(snapshot: Snapshot, { source, project }: Source): Promise<(PlannedRepair | BlockedFinding)[]> {
    const all = await this.context.findings.getFindings(snapshot, source);
    const found = all.filter(({ rule }) => rule !== "no-global-namespace");
    if (found.length === 0) return [];
    const module = new ModuleAnalysis(this.context, snapshot, source, project);
    // All blocks of one namespace count as one finding.
    const distinct = new Map(
      found.toReversed().map((finding) => [getFindingBinding(module, finding) ?? finding, finding]),
    );
    // Exported containers are planned first, so that their members get the preferred names.
    const getPriority = (finding: Finding): number => {
      const binding = getFindingBinding(module, finding);
      if (!binding || !isExported(binding)) return binding ? 1 : 2;
      return binding.scope.upper ? 3 : 0;
    };
    const sorted = [...distinct.values()].sort((a, b) => getPriority(a) - getPriority(b) || a.position - b.position);
    return sorted.map((finding) => this.selectRepair(module, finding));
  }

  private async runRound(snapshot: Snapshot): Promise<PlanningResult> {
    const { findings } = this.context;
    const files = findings
      .listCandidates(snapshot)
      .filter(([file]) => findings.isSelected(snapshot.getOrigin(file)) && snapshot.workspace.canWrite(file));
    const count = createProgressCounter(this.progress, "Planning repairs", files.length);
    const batch = new Batch(snapshot);
    const repairs: PlannedRepair[] = [];
    const declined: BlockedFinding[] = [];
    const cachedResults = snapshot === this.start ? this.firstRound : undefined;
    for (const [file, source] of files) {
      const results = cachedResults?.get(file) ?? (await this.planFile(snapshot, source));
      cachedResults?.set(file, results);
      findings.releaseTree(file);
      for (const result of results) {
        if (!("draft" in result)) declined.push(result);
        else if (batch.tryAddDraft(result.draft)) repairs.push(result);
      }
      count();
    }
    findings.releaseTrees();
    return {
      snapshot: repairs.length > 0 ? batch.applyDrafts() : snapshot,
      repairs,
      declined,
      hadRejections: this.rejected.size > 0,
    };
  }

  /** Rejects preparatory steps whose finding is still blocked. Returns whether there were any. */
  private rejectBlockedSteps(repairs: readonly PlannedRepair[], declined: readonly BlockedFinding[]): boolean {
    const blockers = new Map(declined.map(({ finding, blocker }) => [finding, blocker]));
    const blockedSteps = repairs.filter(({ draft, finding }) => draft.isStep && blockers.has(finding));
    for (const step of blockedSteps) {
      const blocker = blockers.get(step.finding) ?? BLOCKERS.noStrategy();
      // The blocker's line refers to the text after the step, which is discarded.
      this.rejectRepair(step, {
        ...blocker,
        location: undefined,
        args: { location: "one of its lines", ...blocker.args },
      });
    }
    return blockedSteps.length > 0;
  }

  async planRepairs(): Promise<PlanningResult> {
    const repairs: PlannedRepair[] = [];
    for (let snapshot = this.start; ;) {
      const next = await this.runRound(snapshot);
      if (next.repairs.length === 0)
        return this.rejectBlockedSteps(repairs, next.declined) ? this.planRepairs() : { ...next, repairs };
      repairs.push(...next.repairs);
      if ([...next.snapshot.changes].every(([file, { text }]) => snapshot.getText(file) === text))
        throw new Error(`The repair of ${next.repairs[0]?.summary.name ?? ""} did not change any file`);
      snapshot = next.snapshot;
    }
  }
}
