// The test oracle: checks a changed program against the contract of a fix, regardless of what made the change.
import { isDeepStrictEqual } from "node:util";
import { compileProgram } from "./compile.js";
import { runProgram } from "./run.js";
import { findCommentViolations, findStyleViolations } from "./text.js";

/** Compiles and runs `program`, and returns its diagnostics, exports and run-time behaviour. */
export async function executeProgram(program) {
  const compiled = compileProgram(program);
  const { isEarlyRead, ...behaviour } = await runProgram(program, compiled.output);
  return {
    ...compiled,
    files: program.files,
    behaviour,
    isEarlyRead,
    isSound: compiled.errors.length === 0 && !behaviour.thrown,
  };
}

/** "Used before its declaration" has one code for each of variables, classes, enums and properties. */
const USED_TOO_EARLY = [2448, 2449, 2450, 2729];
const isSameError = (a, b) => a === b || (USED_TOO_EARLY.includes(a) && USED_TOO_EARLY.includes(b));

/**
 * The compiler reports an entirely unused import as one error or one per name, depending on how other files mark its
 * names.
 */
const isSplitUnusedImportError = (before, after, { file, code }) =>
  [6133, 6196].includes(code) &&
  before.files[file] === after.files[file] &&
  before.errors.some((error) => error.file === file && error.code === 6192);

function findNewErrors(before, after) {
  const known = [...before.errors];
  // An error can move to a new file with its code. Errors in existing files are matched first.
  const isNew = ({ file }) => !(file in before.files);
  return after.errors
    .filter((error) => !isSplitUnusedImportError(before, after, error))
    .toSorted((a, b) => isNew(a) - isNew(b))
    .flatMap(({ file, code, message }) => {
      const index = known.findIndex(
        (error) => (error.file === file || isNew({ file })) && isSameError(error.code, code),
      );
      if (index >= 0) known.splice(index, 1);
      return index >= 0 ? [] : `new error TS${code}: ${file}: ${message}`;
    });
}

function hasImportCycle(files) {
  const getImportedFiles = (name) =>
    Object.keys(files).filter((other) =>
      new RegExp(`["']\\./${other.replace(/\..*/, "")}(\\.js)?["']`).test(files[name]),
    );
  const hasCycle = (name, ancestors) =>
    ancestors.includes(name) || getImportedFiles(name).some((next) => hasCycle(next, [...ancestors, name]));
  return Object.keys(files).some((name) => hasCycle(name, []));
}

/**
 * Whether a program that crashed on a read before initialisation repeats its output up to the crash, and then either
 * continues or, in an import cycle, throws a different error.
 */
export function isAllowedCrashChange({ behaviour: before, isEarlyRead, files }, { behaviour: after }) {
  if (!isEarlyRead || !isDeepStrictEqual(before.lines, after.lines.slice(0, before.lines.length))) return false;
  const getsFurther = !after.thrown || after.lines.length > before.lines.length;
  return getsFurther || (after.thrown !== before.thrown && hasImportCycle(files));
}

function findBehaviourChanges({ behaviour: before, errors, isEarlyRead, files }, { behaviour: after }) {
  if (isAllowedCrashChange({ behaviour: before, isEarlyRead, files }, { behaviour: after })) return [];
  // If the compiler rejected the early read, only the output before the crash is compared.
  const isRejectedEarlyRead = errors.length > 0 && isEarlyRead;
  if (isRejectedEarlyRead && isDeepStrictEqual(before.lines, after.lines.slice(0, before.lines.length))) return [];
  if (isDeepStrictEqual(before, after)) return [];
  const [expectedLines, actualLines] = [before, after].map(({ lines, thrown }) => [
    ...lines,
    thrown ? `throws ${thrown}` : "ends",
  ]);
  const index = expectedLines.findIndex((line, index) => line !== actualLines[index]);
  return [`other behaviour: ${expectedLines[index]} became ${actualLines[index]}`];
}

function findExportChanges(before, after) {
  return Object.keys(before.exports)
    .filter((file) => !isDeepStrictEqual(before.exports[file], after.exports[file]))
    .map((file) => `other exports: ${file}: ${before.exports[file]} became ${after.exports[file]}`);
}

/**
 * Returns the contract violations between two observations, each as "kind: details". A migration sets `keepsExports` to
 * false.
 */
export function findContractViolations(before, after, { keepsExports = true } = {}) {
  return [
    ...findNewErrors(before, after),
    ...findBehaviourChanges(before, after),
    ...(keepsExports ? findExportChanges(before, after) : []),
    ...findCommentViolations(before.sources, after.sources),
    ...Object.entries(before.files).flatMap(([name, text]) => findStyleViolations(text, after.files[name] ?? text)),
  ];
}
