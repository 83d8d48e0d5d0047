import { applyEdits, insertText, removeRange, removeWithLines, type TextEdit } from "../../../../text/text-edits.ts";
import { isStrictFlagEnabled } from "../../../../project/compiler-options.ts";
import { getLineIndent, isFirstOnLine } from "../../../../text/lines.ts";
import { formatStringLiteral } from "../../../../estree/syntax/text/style.ts";
import { containsRange } from "../../../../estree/syntax/tree.ts";
import { forEachNode, getInnerExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { wasOriginallyStrict } from "../decide/strict-mode.ts";
import { isErasedDeclaration, getEnclosingStatement } from "../read/syntax.ts";
import { hasEs5Target } from "../survey/survey.ts";
import type { EditPool } from "./ambient.ts";
import type { FileContext } from "./context.ts";
import { getEndWithComments, insertLinesBefore, removeStatement, replaceNode, getStartWithComments } from "./edits.ts";
import { getSemicolonGuard } from "./references.ts";

/* Edits for script syntax that is invalid in a module, or has different semantics there. */

export function createThisEdits({ script, decisions }: FileContext): TextEdit[] {
  const loose = [...decisions.sloppy.looseThis].filter((node) => node.getSourceFile() === script.source);
  return [
    ...script.topLevelThis.map((node) => replaceNode(node, "globalThis")),
    ...loose.map((node) => replaceNode(node, `${getSemicolonGuard(node)}(this ?? (globalThis as never))`)),
  ];
}

/** Repeats the `"use strict"` of an unwrapped namespace or a file in the functions that depend on it. */
export function insertStrictDirectives({ script, decisions, style }: FileContext): TextEdit[] {
  const { text } = script.source;
  const bodies = [...decisions.strict.bodies].filter((body) => body.getSourceFile() === script.source);
  return bodies.map((body) => {
    const start = body.statements[0]?.getStart() ?? body.end - 1;
    const directive = `${formatStringLiteral("use strict", style.quote)};`;
    if (!isFirstOnLine(text, start)) return insertText(body.getStart() + 1, ` ${directive}`);
    const baseIndent = getLineIndent(text, getEnclosingStatement(body).getStart());
    return insertText(
      body.getStart() + 1,
      style.lineBreak + getLineIndent(text, start).slice(baseIndent.length) + directive,
    );
  });
}

/**
 * A module cannot create a global by declaring or assigning it, so it is first defined on `globalThis`, then assigned.
 */
export function createGlobalVariableEdits({ script, style, decisions }: FileContext): TextEdit[] {
  const { source, globalVariables } = script;
  const undeclared = decisions.sloppy.undeclared.filter((name) => name.getSourceFile() === source);
  const names = new Set([...globalVariables.map(({ name }) => name), ...undeclared].map((name) => name.getText()));
  const definitions = [...names].map(
    (name) =>
      `if (!(${formatStringLiteral(name, style.quote)} in globalThis)) (globalThis as any).${name} = undefined${style.semicolon}`,
  );
  const first = source.statements.find(
    (statement) => !isErasedDeclaration(statement) && !script.dropped.includes(statement),
  );
  const assignments = globalVariables.flatMap(({ parent, name, type, initializer }) =>
    initializer || !ts.isVariableStatement(parent.parent)
      ? [removeRange([parent.getStart(), name.getStart()]), ...(type ? [removeRange([name.end, type.end])] : [])]
      : removeStatement(parent.parent, style),
  );
  return first && definitions.length > 0 ? [insertLinesBefore(first, definitions, style), ...assignments] : [];
}

/** Annotates variables such as `var cache = null` with `any`, since an exported variable has no evolving type. */
export function annotateEvolvingTypes({ program: { options }, script }: FileContext): TextEdit[] {
  const globals = script.members.filter(
    ({ namespace }) => !namespace.parent && isStrictFlagEnabled(options, "noImplicitAny"),
  );
  return globals.flatMap(({ declarations, isMutable }) =>
    declarations.filter(ts.isVariableDeclaration).flatMap(({ name, type, initializer, parent }) => {
      if (type || !ts.isVariableStatement(parent.parent)) return [];
      const value = initializer
        ? getInnerExpression(initializer) === initializer && initializer.getText()
        : "undefined";
      if (value && /^\[\s*\]$/.test(value)) return insertText(name.end, ": any[]");
      return isMutable && (value === "null" || value === "undefined") ? insertText(name.end, ": any") : [];
    }),
  );
}

/** Converts function declarations in blocks to variables, since ES5 forbids them in strict mode. */
export function convertBlockFunctions({ program, script, style }: FileContext, pool: EditPool): void {
  if (script.role !== "script" || !script.projects.some(hasEs5Target)) return;
  const { text } = script.source;
  const found: ts.FunctionDeclaration[] = [];
  forEachNode(script.source, (node) => {
    const isNested =
      ts.isFunctionDeclaration(node) && (ts.isCaseOrDefaultClause(node.parent) || ts.isBlock(node.parent));
    if (isNested && node.body && !ts.isFunctionLike(node.parent.parent)) found.push(node);
  });
  for (const node of found.reverse()) {
    const name = node.name?.text ?? "";
    const { statements } = node.parent as ts.Block;
    const before = statements.slice(0, statements.indexOf(node));
    // Outside strict mode, code after the block can call it too.
    const head = insertText(node.getStart(), `${wasOriginallyStrict(program) ? "const" : "var"} ${name} = `);
    pool.edits.push(head, insertText(node.end, ";"));
    const containsFunctionName = (other: ts.Node): boolean =>
      other
        .getText()
        .split(/[^\w$]+/)
        .includes(name);
    const [first] = before;
    if (!first || before.every(ts.isFunctionDeclaration) || !before.some(containsFunctionName)) continue;
    const range = [getStartWithComments(node), getEndWithComments(node)] as const;
    const inside = pool.edits.filter((edit) => containsRange(range, edit.range));
    const baseIndent = getLineIndent(text, getEnclosingStatement(node).getStart());
    const moved = applyEdits(text, inside, range).replaceAll(`\n${baseIndent}`, "\n");
    const start = getStartWithComments(first);
    pool.edits = [
      ...pool.edits.filter((edit) => !inside.includes(edit)),
      insertText(start, moved + style.lineBreak + getLineIndent(text, start).slice(baseIndent.length)),
      removeWithLines(text, range),
    ];
  }
}
