import { styleText } from "node:util";
import path from "node:path";
import { resolvePath, getAncestorDirectories, isInside, withSlashes } from "../../../file-system/paths.ts";
import type {
  FileLocation,
  MigrationBlocker,
  MigrationCheck,
  MigrationOutcome,
  RepairRecord,
  TsconfigErrors,
} from "../outcome.ts";
import type { FileChange } from "../workspace/snapshot.ts";
import { tryStat } from "../workspace/workspace.ts";
import { createLineMapper } from "./lines.ts";
import { formatCountedNoun } from "../../../text/messages.ts";
import { createPatchLines } from "./patch.ts";

export interface Report {
  readonly cwd: string;
  readonly isWritten: boolean;
  readonly isVerbose: boolean;
  readonly changes: readonly FileChange[];
  readonly outcome: MigrationOutcome;
}

const getRelativePath = (directory: string, file: string): string => withSlashes(path.relative(directory, file));

/** Git resolves a patch's paths from the repository root, regardless of the working directory. */
function createPatch({ cwd, changes }: Report, onlyUtf8: boolean, formatLine = (line: string): string => line): Buffer {
  const directories = [...getAncestorDirectories(resolvePath(cwd, "_"))].filter((directory) =>
    changes.every(({ file }) => isInside(directory, file)),
  );
  const root = directories.find((directory) => tryStat(resolvePath(directory, ".git"))) ?? directories[0] ?? cwd;
  const encodeLines = (lines: readonly string[]): Buffer => Buffer.from(lines.map(formatLine).join(""), "latin1");
  return Buffer.concat(
    changes.map((change) => encodeLines(createPatchLines(change, getRelativePath(root, change.file), onlyUtf8))),
  );
}

/** Returns `items` with relative paths, and line numbers that refer to the files on disk after the command exits. */
function toDisplayedLocations<Item extends FileLocation>(
  { cwd, changes, isWritten }: Report,
  items: readonly Item[],
): Item[] {
  const lineMappers = new Map<string, (line: number) => number>();
  return items.map((item) => {
    const mapLine = lineMappers.getOrInsertComputed(item.file, () => {
      const change = isWritten ? undefined : changes.find(({ file }) => file === item.file);
      return change?.before ? createLineMapper(change.before.text, change.after.text) : (line) => line;
    });
    return { ...item, file: getRelativePath(cwd, item.file), line: mapLine(item.line) };
  });
}

const getDisplayedBlockers = (report: Report): MigrationBlocker[] =>
  toDisplayedLocations(report, report.outcome.declined);

function getDisplayedTypeErrors(report: Report): TsconfigErrors[] {
  return (report.outcome.typeErrors ?? []).map(({ tsconfig, scripts, errors }) => ({
    tsconfig: getRelativePath(report.cwd, tsconfig),
    scripts,
    errors: toDisplayedLocations(report, errors),
  }));
}

/** Returns the fields of the JSON output in which messages are text, each repair and blocker with its id beside it. */
export function formatOutcome({ repaired, declined, checks, notes }: MigrationOutcome): Record<string, unknown[]> {
  return {
    repaired: repaired.map(({ how, because, ...repair }) => {
      const { id, args, text } = how;
      return { ...repair, id, args, how: text, because: because?.text };
    }),
    declined: declined.map(({ reason, ...location }) => {
      const { id, args, text } = reason;
      return { ...location, id, args, reason: text };
    }),
    checks: checks.map(({ status, message: { id, args, text } }) => ({ status, id, args, text })),
    notes: notes.map((note) => note.text),
  };
}

export function formatJsonReport(report: Report): string {
  const { cwd, changes, isWritten, outcome } = report;
  const repaired = outcome.repaired.map((repair) => ({ ...repair, file: getRelativePath(cwd, repair.file) }));
  const result = {
    written: isWritten && changes.length > 0,
    files: changes.map(({ file, before, isRemoved }) => ({
      file: getRelativePath(cwd, file),
      status: isRemoved ? "deleted" : before ? "changed" : "created",
    })),
    ...formatOutcome({ ...outcome, repaired, declined: getDisplayedBlockers(report) }),
    typeErrors: getDisplayedTypeErrors(report),
    build: outcome.build,
    run: outcome.run,
    diff: createPatch(report, true).toString(),
  };
  return `${JSON.stringify(result, undefined, 2)}\n`;
}

const LINE_STYLES = { "+": "green", "-": "red", "@": "cyan" } as const;

function formatDiffLine(line: string): string {
  const isHeader = /^(diff|index|new file|--- |\+\+\+ )/.test(line);
  const style = isHeader ? "bold" : Object.entries(LINE_STYLES).find(([prefix]) => line.startsWith(prefix))?.[1];
  const content = line.replace(/\r?\n$/, "");
  return style ? styleText(style, content, { validateStream: false }) + line.slice(content.length) : line;
}

/** The maximum number of reasons that are printed per kind of repair without `--verbose`. */
const MAX_REASONS = 5;

function getRepairLines({ cwd, isVerbose, outcome: { repaired } }: Report): string[] {
  const formatRepair = ({ file, name, because }: RepairRecord, how = ""): string =>
    `${getRelativePath(cwd, file)}: ${name}${how}${because === undefined ? "" : `, because ${because.text}`}`;
  if (isVerbose) return repaired.map((repair) => formatRepair(repair, `: ${repair.how.text}`));
  const kinds = Map.groupBy(repaired, ({ how }) => how.id);
  return [...kinds.values()]
    .sort((a, b) => b.length - a.length)
    .flatMap((repairs) => {
      const reasons = repairs
        .filter(({ because }) => because !== undefined)
        .map((repair) => `    ${formatRepair(repair)}`);
      const more = reasons.length > MAX_REASONS ? ["    --verbose lists the others."] : [];
      return [repairs[0]?.how.formatCount(repairs.length) ?? "", ...reasons.slice(0, MAX_REASONS), ...more];
    });
}

function getNewNameLines({ cwd, outcome: { repaired } }: Report): string[] {
  return repaired.flatMap(({ file, newNames = {} }) =>
    Object.entries(newNames).map(([old, name]) => `${getRelativePath(cwd, file)}: ${old} is now ${name}`),
  );
}

function getRenamedFileLines({ outcome }: Report): string[] {
  return outcome.repaired.flatMap(({ how }) => {
    const { id, args } = how;
    return id === "commonjs/renamed" ? `${String(args.from)} is now ${String(args.to)}` : [];
  });
}

const MAX_OUTPUT_LINES = 40;

function formatBlocker({ file, line, name, reason, output }: MigrationBlocker): string[] {
  const outputLines = output ? output.split(/\r?\n/).slice(-MAX_OUTPUT_LINES) : [];
  return [`${file}:${String(line)}: ${name}: ${reason.text}`, ...outputLines.map((text) => `  | ${text}`)];
}

/** The maximum number of old type errors that are printed per tsconfig without `--verbose`. */
const MAX_OLD_ERRORS = 3;

/** The new errors are only counted, since each is printed as a blocker. */
function getTypeErrorLines(report: Report): string[] {
  return getDisplayedTypeErrors(report).flatMap(({ tsconfig, scripts, errors }) => {
    const oldErrors = errors.filter(({ status }) => status === "old");
    const listed = report.isVerbose ? oldErrors : oldErrors.slice(0, MAX_OLD_ERRORS);
    const title = scripts.length > 0 ? `${tsconfig} (${scripts.join(", ")})` : tsconfig;
    return [
      `${title}: ${String(oldErrors.length)} old, ${String(errors.length - oldErrors.length)} new`,
      ...listed.map(({ file, line, code, message }) => `  ${file}:${String(line)}: TS${String(code)}: ${message}`),
      ...(listed.length < oldErrors.length ? ["  --verbose lists the others."] : []),
    ];
  });
}

/** With its indentation, a line of this length fits a terminal of 80 columns. */
const MAX_CHECK_LINE_LENGTH = 76;

function getCheckLines({ outcome }: Report, status: MigrationCheck["status"]): string[] {
  return outcome.checks
    .filter((check) => check.status === status)
    .flatMap(({ message }) => {
      const lines: string[] = [];
      for (const word of message.text.split(" ")) {
        const last = lines.at(-1);
        if (last === undefined) lines.push(word);
        else if (last.length + word.length < MAX_CHECK_LINE_LENGTH) lines[lines.length - 1] = `${last} ${word}`;
        else lines.push(`  ${word}`);
      }
      return lines;
    });
}

function formatSummary(report: Report): string {
  const { changes, isWritten, outcome } = report;
  const formatSection = (title: string, lines: readonly string[]): string[] =>
    lines.length > 0 ? [[title, ...lines.map((line) => `  ${line}`)].join("\n")] : [];
  const created = changes.filter(({ before }) => !before).length;
  const files = `${formatCountedNoun(changes.length, "file")}${created > 0 ? ` (${String(created)} new)` : ""}`;
  const nothing = outcome.declined.length > 0 || outcome.isUnfinished ? "Nothing was changed." : "Nothing to migrate.";
  const closing = isWritten ? `Wrote ${files}.` : `Would write ${files}. Run again with --write to do so.`;
  const run = outcome.run === undefined ? "" : `\nRun the program from source with: ${outcome.run}`;
  return [
    ...formatSection(isWritten ? "Repaired:" : "Planned repairs:", getRepairLines(report)),
    ...formatSection("Renamed files:", getRenamedFileLines(report)),
    ...formatSection("New names:", getNewNameLines(report)),
    ...formatSection("Declined:", getDisplayedBlockers(report).flatMap(formatBlocker)),
    ...formatSection("Type errors that remain:", getTypeErrorLines(report)),
    ...formatSection("Checked:", getCheckLines(report, "done")),
    ...formatSection("Not checked:", getCheckLines(report, "skipped")),
    ...formatSection(
      "Next:",
      outcome.notes.map((note) => note.text),
    ),
    `${changes.length > 0 ? closing : nothing}${run}\n`,
  ].join("\n\n");
}

/** The summary follows the patch, so that it stays visible in a terminal. `git apply` ignores it. */
export function formatTextReport(report: Report): Buffer {
  // `styleText` returns the text unchanged unless standard output supports colour.
  const hasColors = styleText("bold", " ") !== " ";
  const patch = report.isWritten ? Buffer.of() : createPatch(report, false, hasColors ? formatDiffLine : undefined);
  return Buffer.concat([patch, Buffer.from((patch.length > 0 ? "\n" : "") + formatSummary(report))]);
}
