import { splitIntoWords } from "../../../estree/edits/names.ts";
import { createProgressCounter, type ProgressReporter } from "../outcome.ts";
import { splitLinesWithTerminators, mapToOriginalLine, createLineMapper } from "../report/lines.ts";
import type { Project } from "../workspace/project.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { type CompilerError, getFileErrors, getLineErrors } from "./errors.ts";
import { isTsconfig } from "../repository/repository.ts";

const UNUSED = [6133, 6138, 6196];

/** Maps 6138 (unused parameter property) to 6133, which is reported once the property is converted to a field. */
const normalizeErrorCode = ({ code }: CompilerError): number => (code === 6138 ? 6133 : code);

/** Returns the last word of the name in an unused-name error. It identifies the name even after a prefix is added. */
const getUnusedNameSuffix = ({ code, args: [name = ""] }: CompilerError): string =>
  UNUSED.includes(code) ? (splitIntoWords(name.replace(/\d+$/, "")).at(-1)?.toLowerCase() ?? "") : "";

/** Returns `errors` without those whose key matches an entry of `known`. Each match removes that entry from `known`. */
export function excludeKnownErrors(
  errors: readonly CompilerError[],
  known: CompilerError[],
  getKey: (error: CompilerError) => string,
): CompilerError[] {
  const unmatchedByKey = new Map<string, CompilerError[]>();
  for (const error of known) unmatchedByKey.getOrInsert(getKey(error), []).push(error);
  const rest = errors.filter((error) => !unmatchedByKey.get(getKey(error))?.pop());
  known.splice(0, known.length, ...[...unmatchedByKey.values()].flat());
  return rest;
}

function createTrimmedLineReader(snapshot: Snapshot): (file: string) => readonly string[] {
  const known = new Map<string, string[]>();
  return (file) => {
    return known.getOrInsertComputed(file, () =>
      splitLinesWithTerminators(snapshot.getText(file) ?? "").map((line) => line.trim()),
    );
  };
}

export interface ErrorMatching {
  /**
   * Treats every error on a line that already had one as pre-existing. A change of compiler options or module format
   * can change the code of an existing error.
   */
  readonly matchesByLine?: boolean;
}

/** The errors that a project had before a change. They are computed lazily, for the files that have errors after it. */
export class BaselineErrors {
  private readonly before: Snapshot;
  private readonly progress: ProgressReporter;
  private readonly matchesByLine: boolean;
  private readonly statementErrorsByFile = new Map<
    string,
    { lines: ReadonlySet<number>; errors: readonly CompilerError[] }
  >();
  private readonly inFiles = new Map<string, readonly CompilerError[]>();

  constructor(before: Snapshot, progress: ProgressReporter, { matchesByLine = false }: ErrorMatching = {}) {
    this.matchesByLine = matchesByLine;
    this.before = before;
    this.progress = progress;
  }

  /** Returns the new errors among `errors`, which must include every error that their files have in `after`. */
  findNewErrors(errors: readonly CompilerError[], after: Snapshot, getOldProject: () => Project): CompilerError[] {
    const candidates = this.findNewErrorsByStatement(errors, after, getOldProject);
    const origins = new Set(candidates.map(({ file }) => after.getOrigin(file)));
    const related = errors.filter(({ file }) => origins.has(after.getOrigin(file)));
    const added = this.findNewErrorsByFile(related, after, (file) => getFileErrors(getOldProject(), file));
    if (!this.matchesByLine) return added;
    return added.filter((error) => candidates.includes(error) && !this.isOnLineOfOldError(error, after));
  }

  /** Like `findNewErrors`, for when `oldErrors` lists every error of the old project. */
  excludeListedErrors(
    errors: readonly CompilerError[],
    after: Snapshot,
    oldErrors: readonly CompilerError[],
  ): CompilerError[] {
    const oldErrorsByFile = Map.groupBy(oldErrors, ({ file }) => file);
    const added = this.findNewErrorsByFile(errors, after, (file) => oldErrorsByFile.get(file) ?? []);
    return added.filter((error) => !this.matchesByLine || !this.isOnLineOfOldError(error, after));
  }

  private isOnLineOfOldError({ file, line }: CompilerError, after: Snapshot): boolean {
    if (isTsconfig(file)) return false;
    const oldLine = mapToOriginalLine(this.before.getText(file) ?? "", after.getText(file) ?? "", line);
    return this.inFiles.get(file)?.some((error) => error.line === oldLine) ?? false;
  }

  /**
   * Returns the errors that their statements did not have before. This includes pre-existing errors that moved or are
   * outside any statement.
   */
  findNewErrorsByStatement(
    errors: readonly CompilerError[],
    after: Snapshot,
    getOldProject: () => Project,
  ): CompilerError[] {
    const byFile = Map.groupBy(errors, ({ file }) => file);
    const countFile = createProgressCounter(this.progress, "Looking for the errors in the old code", byFile.size);
    return [...byFile].flatMap(([file, own]) => {
      countFile();
      const lineBefore = createLineMapper(this.before.getText(file) ?? "", after.getText(file) ?? "");
      const oldLineNumbers = own.map(({ line }) => lineBefore(line));
      let known = this.statementErrorsByFile.get(file);
      if (!known || !oldLineNumbers.every((line) => known?.lines.has(line)))
        this.statementErrorsByFile.set(
          file,
          (known = { lines: new Set(oldLineNumbers), errors: getLineErrors(getOldProject(), file, oldLineNumbers) }),
        );
      const { errors: knownErrors } = known;
      if (this.matchesByLine && !isTsconfig(file)) {
        return own.filter(({ line }) => !knownErrors.some((error) => error.line === lineBefore(line)));
      }
      const isOwn = new Set(own);
      const getKey = (error: CompilerError): string =>
        [isOwn.has(error) ? lineBefore(error.line) : error.line, error.code].join();
      return excludeKnownErrors(own, [...knownErrors], getKey);
    });
  }

  /**
   * Returns the errors that occurred nowhere in their original files. `errors` must include every error of those files.
   */
  private findNewErrorsByFile(
    errors: readonly CompilerError[],
    after: Snapshot,
    getOldErrors: (file: string) => readonly CompilerError[],
  ): CompilerError[] {
    const { before, inFiles } = this;
    const origins = new Set(errors.map(({ file }) => after.getOrigin(file)));
    const related = new Set([
      ...origins,
      ...[...before.changes.keys()].filter((file) => origins.has(before.getOrigin(file))),
    ]);
    const countFile = createProgressCounter(this.progress, "Comparing with the old errors", related.size);
    const known = [...related].flatMap((file) => {
      const found = inFiles.getOrInsertComputed(file, getOldErrors);
      countFile();
      return found;
    });
    const getOriginKey = (error: CompilerError): string =>
      `${after.getOrigin(error.file)} ${String(normalizeErrorCode(error))}`;
    const oldLines = createTrimmedLineReader(before);
    const newLines = createTrimmedLineReader(after);
    const isOld = new Set(known);
    const getSourceLine = (error: CompilerError): string =>
      (isOld.has(error) ? oldLines : newLines)(error.file)[error.line - 1] ?? "";
    const unmatchedByMessage = excludeKnownErrors(errors, known, (error) => getOriginKey(error) + error.message);
    // The message of a pre-existing error may change, because type names lose their namespace qualifier.
    const unmatchedByLine = excludeKnownErrors(
      unmatchedByMessage,
      known,
      (error) => getOriginKey(error) + getUnusedNameSuffix(error) + getSourceLine(error),
    );
    // An unmatched old error whose line is unchanged was fixed, so it must not match a new error.
    const edited = known.filter((error) => !newLines(error.file).includes(getSourceLine(error)));
    return excludeKnownErrors(unmatchedByLine, edited, (error) => getOriginKey(error) + getUnusedNameSuffix(error));
  }
}
