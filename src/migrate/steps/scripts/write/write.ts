import { removeDirectiveRange } from "../../../../estree/edits/text/directives.ts";
import { applyEdits, removeWithLines, type TextEdit } from "../../../../text/text-edits.ts";
import { resolveReference } from "../../../../project/resolution/references.ts";
import type { Style } from "../../../../estree/syntax/text/style.ts";
import type { Range } from "../../../../text/range.ts";
import { replaceRemovedKeywords } from "../../../engine/compiler-upgrade/removed-syntax.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { NewText, Snapshot } from "../../../engine/workspace/snapshot.ts";
import type { Decisions } from "../decide/decide.ts";
import type { Script, ScriptProgram } from "../read/model.ts";
import {
  createModuleAugmentations,
  EditPool,
  createEnumHelperEdits,
  wrapGlobalDeclarations,
  moveAmbientModules,
  moveEnums,
} from "./ambient.ts";
import type { FileContext } from "./context.ts";
import { createDeclarationEdits } from "./declarations.ts";
import { getEndWithComments, insertImportLines, removeStatement, getStartWithComments } from "./edits.ts";
import { generateFiles } from "./generated/generate.ts";
import { GeneratedFileLayout } from "./generated/layout.ts";
import { ScriptImports } from "./imports.ts";
import {
  convertBlockFunctions,
  annotateEvolvingTypes,
  createGlobalVariableEdits,
  insertStrictDirectives,
  createThisEdits,
} from "./module-syntax.ts";
import { Printer, detectScriptStyle } from "./printer.ts";
import { createReferenceEdits, renameReservedNames } from "./references.ts";
import { createRegistrationEdits } from "./registration.ts";
import { createUnwrapEdits } from "./unwrap.ts";

/** Removes `/// <reference>` directives to files that become modules. Imports and the entry replace them. */
function removeReferenceDirectives({ program: { scripts }, script: { source, file } }: FileContext): TextEdit[] {
  const { text } = source;
  const migrated = new Set(scripts.map((script) => script.file));
  const comments = ts.getLeadingCommentRanges(text, 0) ?? [];
  const edits: TextEdit[] = [];
  const runs: Range[] = [];
  for (const { fileName, pos } of source.referencedFiles) {
    const comment = comments.find(({ end }) => pos < end);
    if (!comment || !migrated.has(resolveReference(file, fileName) ?? "")) continue;
    const edit = removeDirectiveRange(text, [comment.pos, comment.end]);
    const last = runs.at(-1);
    if (edit.text !== "") edits.push(edit);
    else if (last && text.slice(last[1], comment.pos).trim() === "") runs[runs.length - 1] = [last[0], comment.end];
    else runs.push([comment.pos, comment.end]);
  }
  return [...edits, ...runs.map((run) => removeWithLines(text, run))];
}

/** Removes the blank lines that deletions leave at the start of the file or after `lastImport`. */
function removeLeadingBlankLines(text: string, lastImport: string | undefined, { lineBreak }: Style): string {
  const head = lastImport === undefined ? "" : lastImport + lineBreak + lineBreak;
  const start = text.indexOf(head) + head.length;
  return text.includes(head) ? text.slice(0, start) + text.slice(start).replace(/^([ \t]*\r?\n)+/, "") : text;
}

/**
 * Under `removeComments`, a `/*!` header is kept only if it is detached from the code, as the removed directives
 * ensured.
 */
const PINNED_HEADER = /^\/\*!((?!\*\/)[^])*\*\/\r?\n(?=\S)/;

/** Returns the new text of `script`, and of the declaration file for its ambient modules, if any. */
function rewriteScript(
  program: ScriptProgram,
  decisions: Decisions,
  layout: GeneratedFileLayout,
  script: Script,
): Map<string, NewText> {
  const { source, file, role } = script;
  const style = detectScriptStyle(source);
  const print = new Printer(file, style);
  const imports = new ScriptImports(program, decisions, layout, script, print);
  const context: FileContext = { program, decisions, script, style, print, imports };
  const changes = new Map<string, NewText>();
  const pool = new EditPool(source.text, [
    ...createReferenceEdits(context),
    ...renameReservedNames(context),
    ...createThisEdits(context),
    ...insertStrictDirectives(context),
  ]);
  convertBlockFunctions(context, pool);
  const edits = removeReferenceDirectives(context);
  if (script.ambientModules.length > 0) {
    const ambientFile = layout.allocateAmbientFile(script);
    const [text, removals] = moveAmbientModules(context, pool, ambientFile);
    changes.set(ambientFile, { text, origin: file });
    edits.push(...removals);
  }
  const ambient = [...wrapGlobalDeclarations(context, pool), ...createModuleAugmentations(context, pool)];
  const removeDroppedStatement = (statement: ts.Statement): TextEdit =>
    program.commonJsExports.some((moved) => moved.statement === statement)
      ? removeWithLines(source.text, [getStartWithComments(statement), getEndWithComments(statement)])
      : removeStatement(statement, style);
  const body = [
    ...pool.edits,
    ...[
      createGlobalVariableEdits,
      annotateEvolvingTypes,
      moveEnums,
      createEnumHelperEdits,
      createRegistrationEdits,
      createDeclarationEdits,
    ].flatMap((createEdits) => createEdits(context)),
    ...ambient,
    ...script.dropped.map(removeDroppedStatement),
    ...createUnwrapEdits(context),
  ];
  const lines = imports.printStatements();
  if (lines.length > 0) edits.push(insertImportLines(source, lines, style));
  const applied = applyEdits(source.text, [...edits, ...body]);
  const edited = role === "script" ? replaceRemovedKeywords(file, applied) : applied;
  const trimmed = script.dropped.length > 0 ? edited.replace(/(\r?\n)\s+$/, "$1") : edited;
  const spaced = source.referencedFiles.length > 0 ? trimmed.replace(PINNED_HEADER, `$&${style.lineBreak}`) : trimmed;
  const text = role === "script" ? removeLeadingBlankLines(spaced, lines.at(-1), style) : edited;
  const isModule = role !== "script" || lines.length > 0 || script.members.some(({ isExported }) => isExported);
  const isEmptied = !isModule && ts.createSourceFile(file, text, ts.ScriptTarget.Latest).statements.length === 0;
  if (isEmptied) layout.emptyScripts.add(script);
  if (isEmptied && text.trim() === "" && text !== source.text) return changes.set(file, { text: "", isRemoved: true });
  const emptyExport =
    isModule || isEmptied
      ? ""
      : `${style.lineBreak.repeat(/\n\s*$/.test(text) ? 1 : 2)}export {}${style.semicolon}${style.lineBreak}`;
  return text + emptyExport === source.text ? changes : changes.set(file, { text: text + emptyExport });
}

/** The result of `writeModules`. */
export interface WrittenModules {
  /** The text of every source file that changes or is new. */
  readonly changes: ReadonlyMap<string, NewText>;
  readonly layout: GeneratedFileLayout;
}

/** The fourth stage: rewrites the scripts as modules, and generates the entry, barrel and helper files. */
export function writeModules(
  snapshot: Snapshot,
  program: ScriptProgram,
  decisions: Decisions,
  entry: string,
): WrittenModules {
  const layout = new GeneratedFileLayout(snapshot, program, decisions, entry);
  const rewritten = program.files.flatMap((script) => [...rewriteScript(program, decisions, layout, script)]);
  const styleSource = program.scripts.find(({ source }) => source.statements.length > 0)?.source;
  const generated = styleSource ? generateFiles(program, decisions, layout, detectScriptStyle(styleSource)) : [];
  return { changes: new Map([...generated, ...rewritten]), layout };
}
