import { Effect, getStatementEffect } from "../../syntax/evaluation/effects.ts";
import { findReachableBindings } from "../../syntax/evaluation/load-time.ts";
import { isSetupStatement } from "../../syntax/evaluation/setup.ts";
import { isExported } from "../../syntax/modules/exports.ts";
import { getDeclaredBindings, isExportOfImportedNames, isHoistedCall } from "../../syntax/modules/import-order.ts";
import { isImport, isReExport, isTypeOnly, getModuleSpecifier } from "../../syntax/modules/imports.ts";
import { type Binding, getBindings } from "../../syntax/names/bindings.ts";
import { isErasedDeclaration } from "../../syntax/names/namespaces.ts";
import { hasErrorSuppression, getRangeWithComments } from "../../syntax/text/comments.ts";
import { getTokenBefore, getTokenAtOrAfter } from "../../syntax/text/tokens.ts";
import { Kind, type Node, type ParsedFile, memoizePerFile, unwrapExport } from "../../syntax/tree.ts";
import type { Range } from "../../../text/range.ts";
import type { EditBlocker } from "../blockers.ts";
import { joinEdits } from "../text/blank-lines.ts";
import { insertAfter, insertAtStart } from "../text/insert-statements.ts";
import { getPrecedingCharacter } from "../text/statements.ts";
import { canContinueStatement, insertText, removeWithLines, type TextEdit } from "../../../text/text-edits.ts";

/** A statement list with its own import section. */
export interface ImportBlock {
  readonly statements: readonly Node[];
  readonly range: Range;
  readonly sectionLength: number;
}

export interface MoveSettings {
  /** Whether `import` declarations are hoisted at run time. A function, because it is expensive to compute. */
  readonly hasHoistedImports: () => boolean;
  /** Whether the import `statement` evaluates a module, and does so before the statements above it. */
  readonly isEvaluatedFirst: (statement: Node) => boolean;
  /** The block is ambient, so none of its statements run. */
  readonly isAmbient: boolean;
  /** Whether loading `specifier` can load this module, through an import cycle. */
  readonly importsBack: (specifier: string) => boolean;
  /** Whether the import `statement` must not be moved. */
  readonly isPinned: (statement: Node) => boolean;
}

export type ImportMoveBlocker = Pick<
  EditBlocker<"crossesEffect" | "followsSetup" | "sharesSuppression">,
  "reason" | "line"
>;

function isErased(statement: Node): boolean {
  const node = unwrapExport(statement);
  if (isErasedDeclaration(node) || isTypeOnly(statement) || ("declare" in node && node.declare)) return true;
  return node.type === Kind.ExportNamedDeclaration && !node.source && node.specifiers.length === 0;
}

/** Whether a module that is loaded with `require` could observe that `statement` has run. */
function isObservableByImports(file: ParsedFile, statement: Node): boolean {
  if (isErased(statement)) return false;
  const initialisesExport =
    statement.type.startsWith("Export") || getDeclaredBindings(file, statement).some(isExported);
  return initialisesExport || getStatementEffect(file, statement) !== Effect.none;
}

/** Exported functions are hoisted, so a module in an import cycle can call them while this module is still loading. */
const hasHoistedExports = memoizePerFile(
  (file) =>
    [...getBindings(file).top.locals.values()].some(
      (binding) =>
        binding.declarations.some(({ node }) => node.type === Kind.FunctionDeclaration) && isExported(binding),
    ) ||
    file.ast.body.some(
      (node) => node.type === Kind.ExportDefaultDeclaration && node.declaration.type === Kind.FunctionDeclaration,
    ),
);

/**
 * Finds the bindings reachable from code that runs before the imports. Such code can register a callback, such as a
 * mock factory, that is called while a module loads.
 */
function findCallbackDependencies(file: ParsedFile, { statements, sectionLength }: ImportBlock): Set<Binding> {
  const isRunBeforeImports = (statement: Node, index: number): boolean =>
    index < sectionLength ? !isImport(statement) : isHoistedCall(statement);
  return findReachableBindings(file, statements.filter(isRunBeforeImports));
}

function hasSharedSuppression(file: ParsedFile, statement: Node): boolean {
  const before = getTokenBefore(file, statement.range[0]);
  const after = getTokenAtOrAfter(file, statement.range[1]);
  const sharesLine =
    before?.loc.end.line === statement.loc.start.line || after?.loc.start.line === statement.loc.end.line;
  return sharesLine && hasErrorSuppression(file, statement);
}

/**
 * Maps each import after the import section to the blocker that prevents moving it automatically. Imports keep their
 * order, so a blocked import also blocks all later ones.
 */
export function findImportMoveBlockers(
  file: ParsedFile,
  block: ImportBlock,
  settings: MoveSettings,
): Map<Node, ImportMoveBlocker> {
  const blockers = new Map<Node, ImportMoveBlocker>();
  const crossed: Node[] = [];
  let blocking: Node | undefined;
  let stateful: Node | undefined;
  let setup: Node | undefined;
  let pinned: Node | undefined;
  let firstBlocker: ImportMoveBlocker | undefined;
  let calledBack: ReadonlySet<Binding> | undefined;
  for (const statement of block.statements.slice(block.sectionLength)) {
    if (!isImport(statement)) {
      if (!isReExport(statement) && !isExportOfImportedNames(statement, block.statements)) crossed.push(statement);
      continue;
    }
    const loads = !settings.isAmbient && !isTypeOnly(statement);
    if (settings.isPinned(statement)) {
      if (loads) pinned ??= statement;
      continue;
    }
    let cause = loads ? pinned : undefined;
    if (loads && !firstBlocker) {
      for (const other of crossed.splice(0)) {
        if (!blocking && isObservableByImports(file, other)) blocking = other;
        if (isErased(other) || unwrapExport(other).type === Kind.FunctionDeclaration) continue;
        stateful ??= other;
        if (!setup && !isHoistedCall(other) && isSetupStatement(file, other)) setup = other;
        calledBack ??= findCallbackDependencies(file, block);
        if (getDeclaredBindings(file, other).some((binding) => calledBack?.has(binding))) blocking ??= other;
      }
      // The move would not change the behaviour, but would hide that the set-up runs too late.
      if (setup && settings.isEvaluatedFirst(statement))
        firstBlocker = { reason: "followsSetup", line: setup.loc.start.line };
      const mayReadState =
        stateful && hasHoistedExports(file) && settings.importsBack(getModuleSpecifier(statement) ?? "");
      const needed = blocking ?? (mayReadState ? stateful : undefined);
      if (needed && !firstBlocker && !(statement.type === Kind.ImportDeclaration && settings.hasHoistedImports()))
        cause ??= needed;
    }
    if (cause) firstBlocker ??= { reason: "crossesEffect", line: cause.loc.start.line };
    if (hasSharedSuppression(file, statement))
      firstBlocker ??= { reason: "sharesSuppression", line: statement.loc.start.line };
    if (firstBlocker) blockers.set(statement, firstBlocker);
  }
  return blockers;
}

/** Moves `imports` to the end of the import section, together with the re-exports that load before them. */
export function moveImports(file: ParsedFile, block: ImportBlock, imports: ReadonlySet<Node>): TextEdit {
  const { statements, sectionLength, range } = block;
  const lastLoad = statements.findLastIndex((statement) => imports.has(statement) && !isTypeOnly(statement));
  const moved = statements.filter(
    (statement, index) =>
      imports.has(statement) || (isReExport(statement) && index >= sectionLength && index < lastLoad),
  );
  const isMoved = new Set(moved);
  const removals = moved.flatMap((statement) => {
    const owned = getRangeWithComments(file, statement);
    const next = getTokenAtOrAfter(file, owned[1]);
    const mayJoin = next && canContinueStatement(file.text, next.range[0], ")") && next.range[0] < range[1];
    const previous = mayJoin && statements.findLast((other) => other.range[1] <= owned[0] && !isMoved.has(other));
    const lastCharacter = previous ? getPrecedingCharacter(file, previous.range[1]) : ";";
    const needsGuard = next && lastCharacter !== ";" && canContinueStatement(file.text, next.range[0], lastCharacter);
    return [removeWithLines(file.text, owned), ...(needsGuard ? [insertText(next.range[0], ";")] : [])];
  });
  const lines = moved.map((statement) => file.text.slice(...getRangeWithComments(file, statement)));
  const anchor = statements.slice(0, sectionLength).findLast(({ type }) => type !== Kind.EmptyStatement);
  const options = { endsWithBlankLine: true };
  const insertion = anchor
    ? insertAfter(file, anchor, lines, options)
    : insertAtStart(file, statements, range, lines, options);
  return joinEdits(file.text, [insertion, ...removals]);
}
