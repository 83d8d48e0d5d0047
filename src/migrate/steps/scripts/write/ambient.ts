import { applyEdits, insertText, removeRange, removeWithLines, type TextEdit } from "../../../../text/text-edits.ts";
import { getRelativePath } from "../../../../file-system/paths.ts";
import { getLineIndent } from "../../../../text/lines.ts";
import { formatStringLiteral } from "../../../../estree/syntax/text/style.ts";
import { containsRange } from "../../../../estree/syntax/tree.ts";
import type { Range } from "../../../../text/range.ts";
import ts from "../../../../compiler/typescript.cjs";
import { getLocalName } from "../decide/names.ts";
import { isConstEnum } from "../read/model.ts";
import { getHelperNames, getEnclosingStatement } from "../read/syntax.ts";
import type { FileContext } from "./context.ts";
import {
  getEndWithComments,
  insertLinesAfter,
  removeModifier,
  replaceNode,
  rewriteName,
  getStartWithComments,
  getUnwrappedBody,
} from "./edits.ts";

/** The pending edits of one file. The edits inside a range can be extracted to compute that range's new text. */
export class EditPool {
  private readonly text: string;
  public edits: TextEdit[];

  constructor(text: string, edits: TextEdit[]) {
    this.text = text;
    this.edits = edits;
  }

  /** Removes the edits inside `range` from the pool, applies them with `extraEdits`, and returns the dedented lines. */
  extractLines(range: Range, extraEdits: readonly TextEdit[] = []): string[] {
    const isInside = (edit: TextEdit): boolean =>
      containsRange(range, edit.range) &&
      (edit.range[0] < range[1] || edit.range[0] < edit.range[1]) &&
      edit.range[1] > range[0];
    const inside = this.edits.filter(isInside);
    this.edits = this.edits.filter((edit) => !isInside(edit));
    const indent = getLineIndent(this.text, range[0]);
    const lines = applyEdits(this.text, [...inside, ...extraEdits], range).split(/\r?\n/);
    return lines.map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line));
  }
}

const getRangeWithComments = (first: ts.Node, last = first): Range => [
  getStartWithComments(first),
  getEndWithComments(last),
];

/**
 * Wraps each statement in the nested blocks that `heads` lists for it. Adjacent statements with equal heads share them.
 */
function wrapStatements(
  { style, print }: FileContext,
  pool: EditPool,
  heads: ReadonlyMap<ts.Statement, readonly string[]>,
  createEdits: (statement: ts.Statement) => TextEdit[] = () => [],
): TextEdit[] {
  const runs: { head: readonly string[]; first: ts.Statement; statements: ts.Statement[] }[] = [];
  for (const [statement, head] of heads) {
    const run = runs.at(-1);
    if (run?.head.join() === head.join() && run.statements.at(-1)?.end === statement.pos)
      run.statements.push(statement);
    else runs.push({ head, first: statement, statements: [statement] });
  }
  return runs.map(({ head, first, statements }) => {
    const range = getRangeWithComments(first, statements.at(-1));
    const edits = statements.flatMap((node) =>
      removeModifier(node, ts.SyntaxKind.DeclareKeyword).concat(createEdits(node)),
    );
    const wrapped = head.reduceRight(
      (lines, open) => print.printBlock(`${open} {`, lines),
      pool.extractLines(range, edits),
    );
    return { range, text: wrapped.join(style.lineBreak) };
  });
}

/** Wraps ambient declarations and augmentations of built-in types in `declare global`. */
export function wrapGlobalDeclarations(context: FileContext, pool: EditPool): TextEdit[] {
  const heads = [...context.script.globals].map(
    ([statement, { path }]) => [statement, ["declare global", ...(path ? [`namespace ${path}`] : [])]] as const,
  );
  return wrapStatements(context, pool, new Map(heads), (statement) =>
    removeModifier(statement, ts.SyntaxKind.ExportKeyword),
  );
}

/** Converts types that merge with a declaration in another file into an augmentation of that module. */
export function createModuleAugmentations(context: FileContext, pool: EditPool): TextEdit[] {
  const { script, decisions, print } = context;
  const types = [...script.additions].filter(([statement]) => !ts.isEnumDeclaration(statement));
  const heads = new Map(
    types.map(([node, { declaringFile }]) => [node, [`declare module ${print.printSpecifier(declaringFile.file)}`]]),
  );
  return wrapStatements(context, pool, heads, (statement) => {
    const { name } = statement as ts.InterfaceDeclaration | ts.ModuleDeclaration;
    const { name: ownName } = getUnwrappedBody(script, statement) as ts.InterfaceDeclaration | ts.ModuleDeclaration;
    const member = script.additions.get(statement);
    return [
      ...removeModifier(statement, ts.SyntaxKind.ExportKeyword),
      ...(ownName === name ? [] : [removeRange([name.getStart(), ownName.getStart()])]),
      ...(member ? rewriteName(ownName, getLocalName(decisions, member)) : []),
    ];
  });
}

/**
 * Moves the later declarations of a merged enum next to its first, and replaces computed initializers with their
 * values.
 */
export function moveEnums({ program: { checker, scripts }, decisions, script, style }: FileContext): TextEdit[] {
  function inlineMemberValue(member: ts.EnumMember): TextEdit[] {
    const { initializer } = member;
    if (!initializer || ts.isLiteralExpression(initializer)) return [];
    const value = checker.getConstantValue(member) ?? 0;
    return [
      replaceNode(initializer, typeof value === "string" ? formatStringLiteral(value, style.quote) : String(value)),
    ];
  }
  const insertions = scripts
    .flatMap(({ additions }) => [...additions])
    .flatMap(([node, member]) => {
      if (member.declaringFile !== script || !ts.isEnumDeclaration(node)) return [];
      const text = `export ${isConstEnum(member) ? "const " : ""}enum ${getLocalName(decisions, member)}`;
      const head: TextEdit = { range: [node.getStart(), node.name.end], text };
      const pool = new EditPool(node.getSourceFile().text, []);
      const lines = pool.extractLines(getRangeWithComments(node), [head, ...node.members.flatMap(inlineMemberValue)]);
      const anchor = getEnclosingStatement(member.declarations.findLast(ts.isEnumDeclaration) ?? node);
      return insertText(getEndWithComments(anchor), ["", "", ...lines].join(style.lineBreak));
    });
  const movedEnums = [...script.additions.keys()].filter(ts.isEnumDeclaration);
  return [...insertions, ...movedEnums.map((node) => removeWithLines(script.source.text, getRangeWithComments(node)))];
}

/**
 * Renames each namespace that adds helpers to another file's enum, since it cannot merge with an import, and assigns
 * its members to the enum.
 */
export function createEnumHelperEdits({ decisions, script, style, print, imports }: FileContext): TextEdit[] {
  return [...script.enumHelpers].flatMap(([node, member]) => {
    const helpers = imports.names.allocateName([`${member.name}Helpers`], []);
    const names = [...new Set(getHelperNames(node).flat())];
    const types = names.map((name) => `let ${name}: typeof ${helpers}.${name}${style.semicolon}`);
    const merged = print.printBlock(`namespace ${getLocalName(decisions, member)} {`, types);
    const augmentation = print.printBlock(
      `declare module ${print.printSpecifier(member.declaringFile.file)} {`,
      merged,
    );
    const assignments = names.map(
      (name) => `${imports.importMember(member)}.${name} = ${helpers}.${name}${style.semicolon}`,
    );
    return [
      ...rewriteName(node.name, helpers),
      insertLinesAfter(getEnclosingStatement(node), ["", ...augmentation, ...assignments], style),
    ];
  });
}

/**
 * Moves each `declare module "x"` to `file`, since in a module it would be an augmentation. Returns the text of `file`
 * and the edits to the script.
 */
export function moveAmbientModules({ script, style }: FileContext, pool: EditPool, file: string): [string, TextEdit[]] {
  const { text } = script.source;
  const ranges = script.ambientModules.map((statement) => getRangeWithComments(statement));
  const moved = ranges
    .map((range) => pool.extractLines(range).join(style.lineBreak) + style.lineBreak)
    .join(style.lineBreak);
  const directive = `/// <reference path="${getRelativePath(script.file, file)}" />${style.lineBreak}`;
  const top = text.startsWith("#!") ? text.indexOf("\n") + 1 : 0;
  return [moved, [...ranges.map((range) => removeWithLines(text, range)), insertText(top, directive)]];
}
