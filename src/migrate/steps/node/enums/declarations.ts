import { createUniqueName } from "../../../../estree/edits/names.ts";
import { insertText, removeRange, removeWithLines } from "../../../../text/text-edits.ts";
import { getDeclaredIdentifiers } from "../../../../analysis/declarations.ts";
import { forEachEvaluated } from "../../../../analysis/scripts/load-time.ts";
import { getLineIndent, skipSpaces, isFirstOnLine } from "../../../../text/lines.ts";
import type { Range } from "../../../../text/range.ts";
import { forEachNode } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import {
  containsEvaluatedNode,
  isAmbient,
  findModifierOfKind,
  getNodeRange,
  type FileRewrite,
  type IndexedSource,
} from "../source.ts";
import { ENUM_COMMENT } from "../builds/declarations/script-source.ts";
import { addTypeAssertion } from "../syntax.ts";
import type { EnumModel, EnumIndex } from "./model.ts";
import { SYNTAX_BLOCKERS, SYNTAX_REPAIRS } from "../source-messages.ts";

/** The name of the interface, in the enum's namespace, that declares the values assigned to the enum object. */
const HELPERS = "Helpers";

const getEnumMembers = ({ declarations }: EnumModel): ts.EnumMember[] =>
  declarations.flatMap(({ members }) => [...members]);
const getMemberName = ({ name }: ts.EnumMember): string =>
  ((ts.isComputedPropertyName(name) ? name.expression : name) as ts.StringLiteral).text;

export const printEnumValue = (source: IndexedSource, value: string | number): string =>
  typeof value === "string" ? source.quoteString(value) : String(value);

const isNumeric = ({ checker }: IndexedSource, member: ts.EnumMember): boolean =>
  typeof checker.getConstantValue(member) !== "string";

export const hasNumbers = (model: EnumModel): boolean =>
  getEnumMembers(model).some((member) => isNumeric(model.source, member));

export const hasReverseKeys = (model: EnumModel): boolean => model.reverseKeys !== "none" && hasNumbers(model);

/** Returns the range of `node`, extended to its adjacent leading comments and its trailing comments. */
function getRangeWithComments(node: ts.Node): Range {
  const { text } = node.getSourceFile();
  const attached = (ts.getLeadingCommentRanges(text, node.pos) ?? []).reduceRight(
    (start, { pos, end }) => (/^[ \t]*(\r?\n[ \t]*)?$/.test(text.slice(end, start)) ? pos : start),
    node.getStart(),
  );
  return [attached, ts.getTrailingCommentRanges(text, node.end)?.at(-1)?.end ?? node.end];
}

function rewriteMember(rewrite: FileRewrite, model: EnumModel, member: ts.EnumMember): void {
  const { source } = rewrite;
  const { checker } = source;
  const { initializer, name } = member;
  const value = checker.getConstantValue(member);
  const literal = value === undefined ? "undefined" : printEnumValue(source, value);
  if (getMemberName(member) === "__proto__") rewrite.replace(name, `[${source.quoteString("__proto__")}]`);
  if (!initializer) {
    rewrite.add(insertText(name.end, `: ${literal}`));
    return;
  }
  const between = source.tree.text.slice(name.end, initializer.pos - 1).trimEnd();
  rewrite.add({ range: [name.end, initializer.pos], text: `${between}:` });

  // An object literal cannot read its own properties during initialization.
  const siblingReads = new Map<ts.Node, ts.EnumMember>();
  const others: ts.Node[] = [];
  forEachNode(initializer, (node) => {
    if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node))
      return true;
    const key = ts.isElementAccessExpression(node) ? node.argumentExpression : node;
    const target = checker.getSymbolAtLocation(key)?.valueDeclaration;
    if (target && ts.isEnumMember(target) && model.declarations.includes(target.parent)) siblingReads.set(node, target);
    else others.push(node);
    return !siblingReads.has(node);
  });
  const replaceWithCommentedValue = (node: ts.Node, text: string): void => {
    const originalText = rewrite.cut(getNodeRange(node));
    rewrite.add(
      insertText(
        node.end,
        text + (originalText.includes("*/") ? ` // ${originalText.replace(/\s+/g, " ")}\n` : ` /* ${originalText} */`),
      ),
    );
  };
  if (siblingReads.size > 0 && others.length === 0 && value !== undefined) {
    replaceWithCommentedValue(initializer, literal);
    return;
  }
  for (const [node, target] of siblingReads) {
    const known = checker.getConstantValue(target);
    if (known !== undefined)
      replaceWithCommentedValue(
        node,
        known.toString().startsWith("-") ? `(${String(known)})` : printEnumValue(source, known),
      );
    else rewrite.addBlocker(node, model.name, SYNTAX_BLOCKERS.computedEnumMember());
  }
  const losesLiteralType =
    ts.isBinaryExpression(initializer) ||
    ts.isParenthesizedExpression(initializer) ||
    /^[~+]/.test(initializer.getText());
  const needsLiteralType =
    typeof value === "string" || (Number.isFinite(value) && (model.hasMemberTypes || !model.isFlags));
  if (losesLiteralType && needsLiteralType) addTypeAssertion(rewrite, initializer, literal);
}

/** Prints the number-to-name entries of `model`. If members share a value, the last one is used. */
function printReverseEntries(model: EnumModel): { constant: string[]; computed: string[] } {
  const { source } = model;
  const constant = new Map<number, string>();
  const computed: string[] = [];
  for (const member of getEnumMembers(model)) {
    const value = source.checker.getConstantValue(member);
    const name = source.quoteString(getMemberName(member));
    if (typeof value === "number")
      constant.set(
        value,
        `${value >= 0 ? String(value) : `[${String(value)}]`}: ${name}${model.reverseKeys === "typed as strings" ? " as string" : ""}`,
      );
    else if (value === undefined) computed.push(`[${model.name}[${name}]]: ${name}`);
  }
  return { constant: [...constant.values()], computed };
}

const firstUseCache = new WeakMap<readonly ts.Statement[], Map<string, ts.Statement>>();

/** Maps each identifier name to the first of `statements` whose execution may read it. */
function findFirstUses(statements: readonly ts.Statement[]): Map<string, ts.Statement> {
  const known = firstUseCache.get(statements);
  if (known) return known;
  const users = new Map<string, ts.Statement>();
  const followed = new Set<string>();
  const byName = new Map(
    statements.flatMap((each) => getDeclaredIdentifiers(each).map(({ text }) => [text, each] as const)),
  );
  const recordUses = (user: ts.Statement, code: ts.Node, isCalled: boolean): void => {
    (isCalled ? forEachNode : forEachEvaluated)(code, (inner) => {
      if (!ts.isIdentifier(inner)) return true;
      if (!users.has(inner.text)) users.set(inner.text, user);
      const declaration = isCalled && followed.size < followed.add(inner.text).size && byName.get(inner.text);
      if (declaration) recordUses(user, declaration, true);
      return true;
    });
  };
  for (const statement of statements.filter((each) => !ts.isImportDeclaration(each) && !ts.isExportDeclaration(each))) {
    recordUses(statement, statement, containsEvaluatedNode(statement, ts.isCallLikeExpression));
    // Statements after a `return` never run, but their function declarations are hoisted.
    if (ts.isReturnStatement(statement)) for (const name of byName.keys()) users.getOrInsert(name, statement);
  }
  firstUseCache.set(statements, users);
  return users;
}

/** Returns the first statement before a `const enum` that may read it. This worked while its values were inlined. */
function findUseBeforeDeclaration({ declarations: [node], name }: EnumModel): ts.Node | undefined {
  const statements = (node?.parent as Partial<ts.Block> | undefined)?.statements;
  if (!node || !statements || !findModifierOfKind(node, ts.SyntaxKind.ConstKeyword)) return undefined;
  const user = findFirstUses(statements).get(name);
  return user && user.pos < node.pos ? user : undefined;
}
const getHelperStatements = ({ body }: ts.ModuleDeclaration): ts.Statement[] =>
  body && ts.isModuleBlock(body)
    ? body.statements.filter((node) => ts.isVariableStatement(node) || ts.isFunctionDeclaration(node))
    : [];

/** Converts the values that `namespace` declares to an interface, because a constant cannot merge with them. */
function rewriteHelpers(rewrite: FileRewrite, namespace: ts.ModuleDeclaration): void {
  const { tree, style, indent } = rewrite.source;
  const statements = getHelperStatements(namespace);
  const [first] = statements;
  if (!first) return;
  const members = statements.map((node, index) => {
    const list = ts.isVariableStatement(node) ? node.declarationList.declarations[0] : undefined;
    const name = list ?? (node as ts.FunctionDeclaration).name ?? node;
    rewrite.add(removeRange([node.getStart(), name.getStart()]));
    const text = rewrite.cut(getRangeWithComments(node));
    if (index > 0) rewrite.add(removeWithLines(tree.text, getRangeWithComments(node)));
    return text.replace(/\n(?=.)/g, `\n${indent}`);
  });
  const linePrefix = style.lineBreak + getLineIndent(tree.text, first.getStart());
  const exported = statements.some((node) => findModifierOfKind(node, ts.SyntaxKind.ExportKeyword)) ? "export " : "";
  const body = members.map((member) => linePrefix + indent + member).join("");
  rewrite.add(insertText(getRangeWithComments(first)[0], `${exported}interface ${HELPERS} {${body}${linePrefix}}`));
}

/** Whether a namespace declares values that are assigned to the enum object. */
export function hasHelperNamespace({ source, declarations: [node] }: EnumModel): boolean {
  const declarations = (node && source.checker.getSymbolAtLocation(node.name)?.declarations) ?? [];
  return declarations.some(
    (other) => ts.isModuleDeclaration(other) && isAmbient(other) && getHelperStatements(other).length > 0,
  );
}

function rewriteEnum(rewrite: FileRewrite, model: EnumModel, canRestore: boolean): void {
  const { source } = rewrite;
  const { tree, style } = source;
  const { text } = tree;
  const { name, declarations } = model;
  const [node, ...later] = declarations;
  if (!node) return;
  const members = getEnumMembers(model);
  for (const member of members) rewriteMember(rewrite, model, member);

  const linePrefix = style.lineBreak + getLineIndent(text, node.getStart());
  const [first] = node.members;
  const separator =
    first && isFirstOnLine(text, first.getStart()) ? style.lineBreak + getLineIndent(text, first.getStart()) : " ";
  const { constant, computed } = hasReverseKeys(model) ? printReverseEntries(model) : { constant: [], computed: [] };
  const inside = model.reverseKeys === "untyped" ? [] : constant;
  const assigned = model.reverseKeys === "untyped" ? [...constant, ...computed] : computed;
  const merged = later.map((other) => {
    const body = rewrite.cut([other.members.pos, other.end - 1]).trim();
    const comments = text.slice(getRangeWithComments(other)[0], other.getStart());
    rewrite.add(removeWithLines(text, [getRangeWithComments(other)[0], other.end]));
    const comma =
      other.members.hasTrailingComma || other.members.length === 0 ? "" : `${/\/\/.*$/.test(body) ? linePrefix : ""},`;
    return comments + body + comma + (/\/\/.*$/.test(body) && !comma ? linePrefix : "");
  });
  const added = [...merged, ...inside.map((entry) => `${entry},`)].map((entry) => separator + entry).join("");
  // Some styles require a trailing comma in object literals but not in enums.
  const hasComma =
    node.members.hasTrailingComma ||
    (separator !== " " &&
      source
        .getNodes<ts.ObjectLiteralExpression>(ts.SyntaxKind.ObjectLiteralExpression)
        .some(({ properties }) => properties.hasTrailingComma));
  if (added !== "" || hasComma) {
    const { end, hasTrailingComma } = node.members;
    const position = ts.getTrailingCommentRanges(text, end)?.at(-1)?.end ?? end;
    const isAfterComment = separator === " " && /\/\//.test(text.slice(end, position));
    rewrite.add(insertText(end, hasTrailingComma || !first ? "" : ","));
    rewrite.add(
      insertText(position, (isAfterComment ? linePrefix : "") + (hasComma ? added : added.replace(/,$/, ""))),
    );
  }

  const hasHelpers = hasHelperNamespace(model);
  const object = hasHelpers ? createUniqueName(`${name}Members`, (other) => source.identifiers.has(other)) : name;
  const exported = findModifierOfKind(node, ts.SyntaxKind.ExportKeyword) ? "export " : "";
  const numbers = members.filter((member) => isNumeric(source, member));
  const values = `(typeof ${object})[keyof typeof ${object}]`;
  let type = values;
  if (model.isFlags && numbers.length === members.length) type = "number";
  else if (inside.length > 0 && numbers.length === members.length) type = `Extract<${values}, number>`;
  else if (inside.length > 0)
    type = `(typeof ${object})[${members.map((member) => source.quoteString(getMemberName(member))).join(" | ")}]`;
  const marker = canRestore && model.isPublished && !hasHelpers ? ENUM_COMMENT + linePrefix : "";
  const statements = [
    ...(hasHelpers ? [`${exported}const ${name} = ${object} as typeof ${object} & ${name}.${HELPERS}`] : []),
    `${marker}${exported}type ${name} = ${members.length > 0 ? type : "number"}`,
    ...(assigned.length > 0 ? [`Object.assign(${name}, { ${assigned.join(", ")} })`] : []),
  ];
  const comments = text.slice(node.getStart(), node.name.getStart()).match(/\/\*[^]*?\*\/|\/\/.*\r?\n/g) ?? [];
  const heading = `${comments.join(" ")}${hasHelpers ? "" : exported}const ${object} =`;
  rewrite.add({ range: [node.getStart(), node.name.end], text: heading });
  const isFollowed = /^[ \t]*[^\s/]|^\s*[([`+\-<]/.test(text.slice(node.end, node.end + 200));
  const lines = statements.map((statement) => style.semicolon + linePrefix + statement).join("");
  const end = text[node.end] === ";" ? "" : isFollowed ? ";" : style.semicolon;
  rewrite.add(insertText(node.end, ` as const${lines}${end}`));

  const user = findUseBeforeDeclaration(model);
  if (user) {
    const range = getRangeWithComments(node);
    const moved = rewrite.cut(range);
    rewrite.add(removeWithLines(text, [range[0], skipSpaces(text, range[1])]));
    rewrite.add(insertText(getRangeWithComments(user)[0], moved + style.lineBreak + linePrefix));
  }
  rewrite.addRepair(
    name,
    hasReverseKeys(model) ? SYNTAX_REPAIRS.enumToObjectWithReverseKeys() : SYNTAX_REPAIRS.enumToObject(),
  );
}

/** `canRestore` is whether a script can restore enums in the package's declarations. */
export function rewriteEnums(rewrite: FileRewrite, enums: EnumIndex, canRestore: boolean): void {
  const { source } = rewrite;
  for (const namespace of source.getNodes<ts.ModuleDeclaration>(ts.SyntaxKind.ModuleDeclaration))
    if (isAmbient(namespace) && enums.getModel(source.checker.getSymbolAtLocation(namespace.name)))
      rewriteHelpers(rewrite, namespace);
  for (const model of enums.getDeclaredEnums(source)) rewriteEnum(rewrite, model, canRestore);
}
