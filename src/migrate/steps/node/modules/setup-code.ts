import { isBuiltin } from "node:module";
import path from "node:path";
import {
  type ListStatement,
  generatePartialImport,
  replaceSpecifiers,
} from "../../../../estree/edits/imports/specifiers.ts";
import { rewriteReference } from "../../../../estree/edits/text/references.ts";
import { applyEdits, insertText, removeWithLines, type TextEdit } from "../../../../text/text-edits.ts";
import { Effect, getStatementEffect } from "../../../../estree/syntax/evaluation/effects.ts";
import { isHoistedCall, getRequireCalls } from "../../../../estree/syntax/modules/import-order.ts";
import { isPrologue, isTypeOnly, getModuleSpecifier } from "../../../../estree/syntax/modules/imports.ts";
import { getParentAccess, isInType, isWritten } from "../../../../estree/syntax/names/access.ts";
import { type Binding, getBindings } from "../../../../estree/syntax/names/bindings.ts";
import { getRangeWithComments } from "../../../../estree/syntax/text/comments.ts";
import { formatStringLiteral, getCodeStyle } from "../../../../estree/syntax/text/style.ts";
import { getSourceText } from "../../../../estree/syntax/text/tokens.ts";
import {
  getAncestorNodes,
  containsRange,
  Kind,
  type Node,
  type ParsedFile,
  unwrapExport,
} from "../../../../estree/syntax/tree.ts";
import type { MigrationBlocker } from "../../../engine/outcome.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { NewText, Snapshot } from "../../../engine/workspace/snapshot.ts";
import { defineMessages, type Message } from "../../../../text/messages.ts";

/*
 * CommonJS runs each import at its position, whereas Node hoists all imports. Code that precedes an import therefore
 * moves to a separate module, which is imported at the original position of that code.
 */

const CONSEQUENCE = "Node runs imports first, and the code above an import cannot move to a separate module";
const REMEDY = "Move it by hand, or use `await import()`";

const MESSAGES = defineMessages("setup-code", {
  commonJsVariable: `${CONSEQUENCE}, because it uses \`{{name}}\`. ${REMEDY}`,
  laterDeclaration: `${CONSEQUENCE}, because it uses \`{{name}}\`, which is declared later. ${REMEDY}`,
  assignedVariable: `${CONSEQUENCE}, because this line assigns its variable \`{{name}}\`. ${REMEDY}`,
  defaultExport: `${CONSEQUENCE}, because it contains the default export. ${REMEDY}`,
});

/** A prefilter that avoids a second parse of most files. */
export function hasCodeBeforeImport({ statements }: ts.SourceFile): boolean {
  const isImportOrReexport = (node: ts.Node): boolean =>
    ts.isImportDeclaration(node) ||
    ts.isImportEqualsDeclaration(node) ||
    (ts.isExportDeclaration(node) && !!node.moduleSpecifier);
  return !statements.slice(0, statements.findLastIndex(isImportOrReexport) + 1).every(isImportOrReexport);
}

const getTopLevelStatement = (node: Node): Node =>
  [node, ...getAncestorNodes(node)].find(({ parent }) => parent?.type === Kind.Program) ?? node;

const getDeclaredBindings = (tree: ParsedFile, statement: Node): Binding[] =>
  [...getBindings(tree).top.locals.values()].filter(({ declarations }) =>
    declarations.some(({ id }) => containsRange(statement.range, id.range)),
  );

/** Whether `statement` executed another module in the original build. */
export function isExecutingImport(tree: ParsedFile, statement: Node): boolean {
  const specifier = getModuleSpecifier(statement);
  if (specifier === undefined || isTypeOnly(statement) || isBuiltin(specifier) || specifier.endsWith(".json"))
    return false;
  const bindings = getDeclaredBindings(tree, statement);
  return bindings.length === 0 || bindings.some(({ uses }) => uses.some(({ id }) => !isInType(id)));
}

/** Whether `statement` only calls `require`. It is converted to an import, which preserves its order. */
const isRequireStatement = (tree: ParsedFile, statement: Node): boolean => {
  const calls = getRequireCalls(tree, statement);
  return (
    calls.length > 0 &&
    calls.every((call) => {
      const { parent } = getParentAccess(call)?.node ?? call;
      return parent?.type === Kind.VariableDeclarator || parent?.type === Kind.ExpressionStatement;
    })
  );
};

function findFirstSetupBlock(tree: ParsedFile): Node[] {
  const { body } = tree.ast;
  const last = body.findLastIndex((statement) => isExecutingImport(tree, statement));
  const isModuleLoad = (node: Node): boolean =>
    getModuleSpecifier(node) !== undefined || isRequireStatement(tree, node);
  // A side-effect import or a project module may change the global state that an earlier statement reads.
  const canChangeGlobals = (node: Node): boolean =>
    isExecutingImport(tree, node) &&
    (/^\./.test(getModuleSpecifier(node) ?? "") || getDeclaredBindings(tree, node).length === 0);
  const lastChanging = body.findLastIndex(canChangeGlobals);
  const usesGlobalState = (node: Node): boolean => /\b(process|globalThis|global)\b/.test(getSourceText(tree, node));
  const isOrderSensitive = (node: Node, index: number): boolean => {
    if (isModuleLoad(node) || isPrologue(node) || isHoistedCall(node)) return false;
    const effect = getStatementEffect(tree, node);
    return effect === Effect.acts || (effect === Effect.reads && index < lastChanging && usesGlobalState(node));
  };
  const start = body.findIndex((node, index) => index < last && isOrderSensitive(node, index));
  if (start < 0) return [];
  const end = body.findIndex((node, index) => index > start && isExecutingImport(tree, node));
  const between = body.slice(start, end);
  const block = between.slice(0, between.findLastIndex((node, index) => isOrderSensitive(node, start + index)) + 1);
  return block.filter(
    (node) =>
      getModuleSpecifier(node) === undefined && !isHoistedCall(node) && getStatementEffect(tree, node) !== Effect.none,
  );
}

type SetupExtraction = { setUp: string; rest: string } | { line: number; reason: Message };

function extractSetupModule(
  tree: ParsedFile,
  statements: readonly Node[],
  specifier: string,
  ownPath: string,
): SetupExtraction {
  const { uses, top } = getBindings(tree);
  const { lineBreak, semicolon, quote } = getCodeStyle(tree);
  const end = statements.at(-1)?.range[1] ?? 0;
  const moved = new Set(statements);
  const imported = new Set<Binding>();
  const inner: TextEdit[] = [];
  for (const statement of moved)
    for (const { id, binding } of uses.values()) {
      if (!containsRange(statement.range, id.range)) continue;
      const line = id.loc.start.line;
      if (!binding && id.name === "__filename" && !isInType(id))
        inner.push(...rewriteReference(tree, id, `require.resolve(${formatStringLiteral(ownPath, quote)})`));
      if (!binding && /^(module|exports)$/.test(id.name))
        return { line, reason: MESSAGES.commonJsVariable({ name: id.name }) };
      for (const owner of binding?.scope === top
        ? binding.declarations.map(({ node }) => getTopLevelStatement(node))
        : []) {
        const isLater = owner.range[0] >= end;
        if (
          isLater &&
          (owner.type === Kind.ImportDeclaration
            ? isExecutingImport(tree, owner) && !isInType(id)
            : getStatementEffect(tree, owner) !== Effect.none)
        )
          return { line, reason: MESSAGES.laterDeclaration({ name: id.name }) };
        if (binding && owner.type === Kind.ImportDeclaration) imported.add(binding);
        else moved.add(owner);
      }
    }
  const ordered = tree.ast.body.filter((node) => moved.has(node));
  const isInRemainingCode = ({ id }: { id: Node }): boolean => !moved.has(getTopLevelStatement(id));
  const declared = ordered.flatMap((node) => getDeclaredBindings(tree, node));
  const write = declared.flatMap((binding) => binding.uses).find((use) => isInRemainingCode(use) && isWritten(use.id));
  if (write) return { line: write.id.loc.start.line, reason: MESSAGES.assignedVariable({ name: write.id.name }) };
  const getExportedBindings = (node: Node): Binding[] =>
    unwrapExport(node) === node ? [] : getDeclaredBindings(tree, node);
  const exported = new Set(ordered.flatMap(getExportedBindings).map(({ name }) => name));
  const needed = new Set(declared.filter((binding) => binding.uses.some(isInRemainingCode)).map(({ name }) => name));
  const unexported = [...needed].filter((name) => !exported.has(name));
  const defaultExport = ordered.find(
    ({ type }) => type === Kind.ExportDefaultDeclaration || type === Kind.TSExportAssignment,
  );
  if (defaultExport) return { line: defaultExport.loc.start.line, reason: MESSAGES.defaultExport() };

  const edits: TextEdit[] = ordered.map((node) => removeWithLines(tree.text, getRangeWithComments(tree, node)));
  const imports = tree.ast.body.flatMap((statement) => {
    const own =
      statement.type === Kind.ImportDeclaration
        ? getDeclaredBindings(tree, statement).filter((binding) => imported.has(binding))
        : [];
    if (statement.type !== Kind.ImportDeclaration || own.length === 0) return [];
    const getDeclarationNodes = (bindings: Binding[]): Node[] =>
      bindings.flatMap(({ declarations }) => declarations[0]?.node ?? []);
    const unused = getDeclarationNodes(own.filter((binding) => !binding.uses.some(isInRemainingCode)));
    // A side-effect import remains, so that the module still loads before the imports that follow it.
    const keepsPosition =
      unused.length === statement.specifiers.length &&
      isExecutingImport(tree, statement) &&
      tree.ast.body.some(
        (other) => other.range[0] > statement.range[0] && other.range[0] < end && isExecutingImport(tree, other),
      );
    if (unused.length > 0)
      edits.push(
        ...replaceSpecifiers(
          tree,
          statement satisfies ListStatement,
          unused,
          keepsPosition ? [`import ${getSourceText(tree, statement.source)}`] : [],
        ),
      );
    return generatePartialImport(tree, statement, getDeclarationNodes(own)) + semicolon;
  });
  const from = formatStringLiteral(specifier, quote) + semicolon;
  const setupImports = [
    ...(needed.size > 0 ? [`import { ${[...needed].join(", ")} } from ${from}`] : []),
    ...(exported.size > 0 ? [`export { ${[...exported].join(", ")} } from ${from}`] : []),
  ];
  // An import of only types would be elided.
  const isLoaded = declared.some((binding) => binding.uses.some((use) => isInRemainingCode(use) && !isInType(use.id)));
  const next = tree.ast.body.find((node) => node.range[0] >= end && !moved.has(node));
  edits.push(
    insertText(
      next ? getRangeWithComments(tree, next)[0] : end,
      [...(isLoaded ? [] : [`import ${from}`]), ...setupImports].map((line) => line + lineBreak).join(""),
    ),
  );
  const printMovedStatement = (node: Node): string => {
    const own = inner.filter(({ range }) => containsRange(node.range, range));
    return applyEdits(tree.text, own, getRangeWithComments(tree, node));
  };
  const parts = [
    imports.join(lineBreak),
    ordered.map(printMovedStatement).join(lineBreak),
    unexported.length > 0
      ? `export { ${unexported.join(", ")} }${semicolon}`
      : imports.length + exported.size > 0
        ? ""
        : `export {}${semicolon}`,
  ];
  return { setUp: parts.filter(Boolean).join(lineBreak + lineBreak) + lineBreak, rest: applyEdits(tree.text, edits) };
}

/** Extracts each block of setup code in `file` to a module. Returns the new snapshot, or a blocker. */
export function moveSetupCode(
  start: Snapshot,
  file: string,
  getTree: (snapshot: Snapshot, file: string) => ParsedFile,
): Snapshot | MigrationBlocker {
  const { dir, name, ext } = path.posix.parse(file);
  for (let snapshot = start, count = 1; ; count++) {
    const tree = getTree(snapshot, file);
    const statements = findFirstSetupBlock(tree);
    if (statements.length === 0) return snapshot;
    // Avoids `x.test.setup.ts`, which a test runner's pattern might match.
    const stem = `${name.replaceAll(".", "-")}-setup${count > 1 ? `-${String(count)}` : ""}`;
    const target = `${dir}/${stem}${ext}`;
    if (snapshot.isPathTaken(target)) continue;
    const result = extractSetupModule(tree, statements, `./${stem}`, `./${name}.js`);
    if ("reason" in result) return { rule: "node", file, name: "setup code", ...result };
    snapshot = snapshot.withChanges(
      new Map<string, NewText>([
        [file, { text: result.rest }],
        [target, { text: result.setUp, origin: file }],
      ]),
    );
  }
}
