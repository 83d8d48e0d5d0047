import type ts from "typescript";
import { applyEdits, type TextEdit } from "../text/text-edits.ts";
import { tryWithCompiler } from "../compiler/compiler.ts";
import { isTypeScriptFile } from "../file-system/paths.ts";
import { findSection } from "../estree/syntax/text/sections.ts";
import { findIndexAtOrAfter, getTokenAtOrAfter } from "../estree/syntax/text/tokens.ts";
import type { ParsedFile } from "../estree/syntax/tree.ts";
import type { Range } from "../text/range.ts";

/**
 * Returns the range of the top-level statement that has `range` in its interior, or else of those that `range` overlaps,
 * plus one on each side, since such an edit can join two statements. Parsing the whole file for each fix would take
 * quadratic time.
 */
function getEnclosingRange(file: ParsedFile, range: Range): Range {
  const section = findSection(file, range) ?? { range: [0, file.text.length], statements: [] };
  const enclosing = section.statements[findIndexAtOrAfter(section.statements, range[0]) - 1];
  if (enclosing && range[1] < enclosing.range[1]) return enclosing.range;
  const previous = section.statements[findIndexAtOrAfter(section.statements, range[0]) - 2];
  const next = section.statements[findIndexAtOrAfter(section.statements, range[1]) + 1];
  return [previous?.range[0] ?? section.range[0], next?.range[1] ?? section.range[1]];
}

function countSyntaxErrors(text: string, filename: string): number {
  const source = tryWithCompiler((compiler) => compiler.createSourceFile(filename, text, compiler.ScriptTarget.Latest));
  return (source as { parseDiagnostics?: readonly ts.Diagnostic[] } | undefined)?.parseDiagnostics?.length ?? Infinity;
}

const PLAIN_STRING = /^"[^"\\\r\n]*"$|^'[^'\\\r\n]*'$/;

/** Whether `edit` replaces one string literal with another, as most fixes do. That cannot change the syntax. */
function replacesStringLiteral(file: ParsedFile, { range, text }: TextEdit): boolean {
  const token = getTokenAtOrAfter(file, range[0]);
  const isWholeToken = token?.range[0] === range[0] && token.range[1] === range[1];
  return isWholeToken && PLAIN_STRING.test(token.value) && PLAIN_STRING.test(text);
}

/** Whether the compiler's parser finds more errors after `edit` than before it. */
export function hasNewSyntaxError(file: ParsedFile, filename: string, edit: TextEdit): boolean {
  if (replacesStringLiteral(file, edit)) return false;
  const range = getEnclosingRange(file, edit.range);
  const original = file.text.slice(...range);
  const edited = applyEdits(file.text, [edit], range);
  // The filename of a component or of standard input does not determine whether `<T>x` is JSX.
  const candidates = isTypeScriptFile(filename) ? [filename] : ["script.tsx", "script.ts"];
  const errorCount = Math.min(...candidates.map((candidate) => countSyntaxErrors(edited, candidate)));
  return errorCount > 0 && candidates.some((candidate) => countSyntaxErrors(original, candidate) < errorCount);
}
