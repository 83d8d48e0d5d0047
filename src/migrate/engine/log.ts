import type { Message } from "../../text/messages.ts";
import type { CompilerError } from "./diagnostics/errors.ts";
import type {
  FileLocation,
  MigrationBlocker,
  MigrationCheck,
  MigrationOutcome,
  RepairRecord,
  TsconfigErrors,
} from "./outcome.ts";
import { createLineMapper } from "./report/lines.ts";
import type { Snapshot } from "./workspace/snapshot.ts";

interface DeclinedEntry {
  readonly declined: MigrationBlocker;
  /** The snapshot that `declined.line` refers to. */
  readonly snapshot: Snapshot;
  readonly isBlocking: boolean;
}

/** Whether `later` only restates `earlier`, which is on the same line. */
function isDuplicateBlocker(earlier: MigrationBlocker, later: MigrationBlocker): boolean {
  if (later.rule !== "node") return false;
  return earlier.rule !== "node" || earlier.name === later.name || later.errorCode !== undefined;
}

/** Collects the repairs, blockers and notes of the migration steps. */
export class MigrationLog {
  /** The commands that the summary prints. */
  commands: Pick<MigrationOutcome, "build" | "run"> = {};
  /** Whether the project is partially configured for a target that was not requested. */
  isUnfinished = false;
  checks: readonly MigrationCheck[] = [];
  private repairs: RepairRecord[] = [];
  private notes: Message[] = [];
  private entries: DeclinedEntry[] = [];
  private typeErrors = new Map<string, TsconfigErrors & { snapshot: Snapshot }>();

  addRepair(repair: RepairRecord): void {
    this.repairs.push(repair);
  }

  addNote(note: Message): void {
    this.notes.push(note);
  }

  addCheck(status: MigrationCheck["status"], message: Message): void {
    this.checks = [...this.checks, { status, message }];
  }

  /** Records the `errors` that `tsconfig` has in `snapshot`. `newErrors` are those that the migration caused. */
  setTypeErrors(
    snapshot: Snapshot,
    tsconfig: string,
    scripts: Iterable<string>,
    errors: readonly CompilerError[],
    newErrors: readonly CompilerError[],
  ): void {
    const added = new Set(newErrors);
    const remaining = errors.map((error) => {
      const { file, line, code, message } = error;
      return { file, line, code, message, status: added.has(error) ? "new" : "old" } as const;
    });
    this.typeErrors.set(tsconfig, { snapshot, tsconfig, scripts: [...scripts], errors: remaining });
  }

  /** Returns the tsconfigs that have type errors, with the line numbers mapped to `result`. */
  getTypeErrors(result: Snapshot): TsconfigErrors[] {
    const mapLocation = createLocationMapper(result);
    return [...this.typeErrors.values()]
      .filter(({ errors }) => errors.length > 0)
      .map(({ snapshot, errors, ...entry }) => ({
        ...entry,
        errors: errors.map((error) => ({ ...error, ...mapLocation(error, snapshot) })),
      }));
  }

  removeBlockers(isCleared: (blocker: MigrationBlocker) => boolean): void {
    this.entries = this.entries.filter(({ declined }) => !isCleared(declined));
  }

  /** Adds blockers that stop the whole migration. Their line numbers refer to `snapshot`. */
  addBlockers(snapshot: Snapshot, ...blockers: MigrationBlocker[]): void {
    for (const declined of blockers) this.entries.push({ declined, snapshot, isBlocking: true });
  }

  /** Adds findings that remain unrepaired but do not block other changes. */
  addDeclined(snapshot: Snapshot, findings: readonly MigrationBlocker[]): void {
    for (const declined of findings) this.entries.push({ declined, snapshot, isBlocking: false });
  }

  /** Converts the declined findings that match `isBlocking` to blockers, and discards the others. */
  promoteDeclined(isBlocking: (declined: MigrationBlocker) => boolean): void {
    this.entries = this.entries
      .filter((entry) => entry.isBlocking || isBlocking(entry.declined))
      .map((entry) => ({ ...entry, isBlocking: true }));
  }

  get hasBlockers(): boolean {
    return this.entries.some(({ isBlocking }) => isBlocking);
  }

  /** Adds the records of `other`, and retains none of its snapshots. Its `result` has the same texts as `snapshot`. */
  merge(other: MigrationLog, result: Snapshot, snapshot: Snapshot): void {
    const isNewNote = (note: Message): boolean => !this.notes.some(({ text }) => text === note.text);
    const isNewCheck = (check: MigrationCheck): boolean =>
      !this.checks.some(({ message }) => message.text === check.message.text);
    const unblocking = other.entries.filter(({ isBlocking }) => !isBlocking);
    this.repairs = this.repairs.concat(other.repairs);
    this.notes.push(...other.notes.filter(isNewNote));
    this.checks = [...this.checks, ...other.checks.filter(isNewCheck)];
    if (other.commands.run !== undefined) this.commands = other.commands;
    this.addBlockers(snapshot, ...other.getBlockers(result));
    this.addDeclined(snapshot, relocateEntries(unblocking, result));
    for (const entry of other.getTypeErrors(result)) this.typeErrors.set(entry.tsconfig, { ...entry, snapshot });
  }

  clone(): MigrationLog {
    const copy = new MigrationLog();
    copy.commands = this.commands;
    copy.isUnfinished = this.isUnfinished;
    copy.checks = this.checks;
    copy.repairs = [...this.repairs];
    copy.notes = [...this.notes];
    copy.entries = [...this.entries];
    copy.typeErrors = new Map(this.typeErrors);
    return copy;
  }

  /** Returns the blockers, with their line numbers mapped to `result`. */
  getBlockers(result: Snapshot): MigrationBlocker[] {
    return relocateEntries(
      this.entries.filter(({ isBlocking }) => isBlocking),
      result,
    );
  }

  toOutcome(result: Snapshot): MigrationOutcome {
    const { repairs, notes, checks, commands, isUnfinished } = this;
    return {
      repaired: repairs,
      declined: relocateEntries(this.entries, result),
      checks,
      typeErrors: this.getTypeErrors(result),
      notes,
      ...commands,
      isUnfinished,
    };
  }
}

/** Returns a function that maps a location in a snapshot to `result`. */
function createLocationMapper(result: Snapshot): (location: FileLocation, snapshot: Snapshot) => FileLocation {
  const lineMaps = new Map<Snapshot, Map<string, (line: number) => number>>();
  return (location, snapshot) => {
    const file = result.getText(location.file) === undefined ? snapshot.getOrigin(location.file) : location.file;
    const mapLine = lineMaps
      .getOrInsertComputed(snapshot, () => new Map())
      .getOrInsertComputed(location.file, () =>
        createLineMapper(result.getText(file) ?? "", snapshot.getText(location.file) ?? ""),
      );
    return { file, line: mapLine(location.line) };
  };
}

function relocateEntries(entries: readonly DeclinedEntry[], result: Snapshot): MigrationBlocker[] {
  const mapLocation = createLocationMapper(result);
  const byLocation = new Map<string, MigrationBlocker[]>();
  for (const { declined, snapshot } of entries) {
    const { file, line } = mapLocation(declined, snapshot);
    const onSameLine = byLocation.getOrInsert(`${file}:${String(line)}`, []);
    if (!onSameLine.some((earlier) => isDuplicateBlocker(earlier, declined)))
      onSameLine.push({ ...declined, file, line });
  }
  return [...byLocation.values()].flat().sort((a, b) => a.file.localeCompare(b.file) || a.line - b.line);
}
