import { insertText, removeRange } from "../../../text/text-edits.ts";
import { getCompiler } from "../../../compiler/compiler.ts";
import { isJavaScriptFile } from "../../../file-system/paths.ts";
import { forEachEvaluated } from "../../../analysis/scripts/load-time.ts";
import { getLineIndent, skipSpaces, isFirstOnLine } from "../../../text/lines.ts";
import { getDottedName, forEachNode, getInnerExpression, isCallee } from "../../../compiler/nodes.ts";
import ts from "../../../compiler/typescript.cjs";
import { canBeSetter } from "./setters.ts";
import {
  containsEvaluatedNode,
  isAmbient,
  findModifierOfKind,
  getNodeRange,
  type FileRewrite,
  type IndexedSource,
  printTypeInScope,
} from "./source.ts";
import { SYNTAX_BLOCKERS, SYNTAX_REPAIRS } from "./source-messages.ts";

/*
 * Node defines every field, in order, before the constructor body runs. Without define semantics, the original build
 * assigned the parameter properties first, then the initialized fields, and emitted nothing for the other fields.
 */

const hasNativeFields = ({ options }: IndexedSource): boolean =>
  getCompiler().getEmitScriptTarget(options) >= ts.ScriptTarget.ES2022;
const usesDefineSemantics = (source: IndexedSource): boolean =>
  source.options.useDefineForClassFields ?? hasNativeFields(source);

const hasAnyModifier = (node: ts.Node, ...kinds: ts.SyntaxKind[]): boolean =>
  kinds.some((kind) => findModifierOfKind(node, kind));

const isEmitted = (node: ts.Node): node is ts.PropertyDeclaration =>
  ts.isPropertyDeclaration(node) && !hasAnyModifier(node, ts.SyntaxKind.DeclareKeyword, ts.SyntaxKind.AbstractKeyword);

function removeKeyword({ source }: FileRewrite, keyword: ts.Node): ReturnType<typeof removeRange> {
  return removeRange([keyword.getStart(), skipSpaces(source.tree.text, keyword.end)]);
}

function declareField(rewrite: FileRewrite, field: ts.PropertyDeclaration): void {
  const first = ts.getModifiers(field)?.[0] ?? field.name;
  rewrite.add(insertText(first.getStart(), "declare "));
  // The compiler rejects `override` and `!` together with `declare`.
  const override = findModifierOfKind(field, ts.SyntaxKind.OverrideKeyword);
  if (override) rewrite.add(removeKeyword(rewrite, override));
  if (field.exclamationToken) rewrite.replace(field.exclamationToken, "");
  rewrite.addRepair(field.name.getText(), SYNTAX_REPAIRS.declareField());
}

const getBaseClause = ({ heritageClauses }: ts.ClassLikeDeclaration): ts.ExpressionWithTypeArguments | undefined =>
  heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];

/** Returns the base class members with the name of `member`, including those that a cast of the base class hides. */
function findInheritedMembers(
  { checker }: IndexedSource,
  member: ts.PropertyDeclaration | ts.ParameterDeclaration,
): ts.Symbol[] {
  const name = member.name.getText().replace(/^["']|["']$/g, "");
  const isStatic = hasAnyModifier(member, ts.SyntaxKind.StaticKeyword);
  const owners = new Set([ts.findAncestor(member, ts.isClassLike)]);
  const found: (ts.Symbol | undefined)[] = [];
  for (const owner of owners) {
    const base = owner && getBaseClause(owner);
    if (!base) break;
    const value = checker.getTypeAtLocation(getInnerExpression(base.expression));
    const instances = value.getConstructSignatures().map((signature) => signature.getReturnType());
    for (const type of isStatic ? [value] : [checker.getTypeAtLocation(base), ...instances])
      found.push(type.getProperty(name));
    owners.add(value.getSymbol()?.declarations?.find(ts.isClassLike));
  }
  return found.filter((symbol) => symbol !== undefined);
}

/** Whether the original build's assignment may have invoked an inherited setter, which `field` would shadow. */
const canInvokeSetter = (source: IndexedSource, field: ts.PropertyDeclaration): boolean =>
  !usesDefineSemantics(source) &&
  !!field.initializer &&
  findInheritedMembers(source, field).some(({ declarations }) => declarations?.some(canBeSetter));

/**
 * Returns the `this` and `super` nodes that evaluating `value` may reach. Function bodies count only if it has a call.
 */
function findInstanceUses(value: ts.Expression): ts.Node[] {
  const uses: ts.Node[] = [];
  const visitNode = (node: ts.Node): boolean => {
    if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword) uses.push(node);
    return !ts.isFunctionLike(node) || ts.isArrowFunction(node);
  };
  (containsEvaluatedNode(value, ts.isCallLikeExpression) ? forEachNode : forEachEvaluated)(value, visitNode);
  return uses;
}

const isKey = (node: ts.Node): boolean => ts.isPropertyAssignment(node.parent) && node.parent.name === node;

const isConstant = (value: ts.Expression): boolean =>
  !containsEvaluatedNode(value, (node) => ts.isIdentifier(node) && !isKey(node)) &&
  findInstanceUses(value).length === 0;

/** Returns the fields that must be initialized after the parameter properties, and those that must follow them. */
function selectFieldsToMove(
  source: IndexedSource,
  fields: ts.PropertyDeclaration[],
  parameters: readonly string[],
): typeof fields {
  const fieldNames = new Set(fields.map(({ name }) => name.getText()));
  const getAccessedKey = (use: ts.Node): string =>
    ts.isPropertyAccessExpression(use.parent) && !isCallee(use.parent) ? use.parent.name.text : "";
  let dependsOnParameter = false;
  let isAnyVisible = false;
  return fields.filter((field) => {
    const { initializer } = field;
    if (!initializer) return false;
    const keys = findInstanceUses(initializer).map(getAccessedKey);
    // A method, an accessor or other code that receives `this` may read any field.
    isAnyVisible ||= parameters.length > 0 && keys.some((key) => !fieldNames.has(key) && !parameters.includes(key));
    isAnyVisible ||= canInvokeSetter(source, field);
    dependsOnParameter ||= isAnyVisible || keys.some((key) => parameters.includes(key));
    return isAnyVisible || (dependsOnParameter && !isConstant(initializer));
  });
}

/** Prints the inferred type of `node`. Prefers `typeof initializer` to a type with `any`, which linters reject. */
function printInferredType(
  source: IndexedSource,
  node: ts.PropertyDeclaration | ts.ParameterDeclaration,
): string | undefined {
  const { checker } = source;
  const { initializer = node } = node;
  const type = checker.getTypeAtLocation(node);
  const text = printTypeInScope(source, type, node);
  const isNamed =
    ts.isPropertyAccessExpression(initializer) &&
    getDottedName(initializer) &&
    checker.getTypeAtLocation(initializer) === type;
  const root = isNamed
    ? checker.getSymbolAtLocation(initializer.getFirstToken() ?? initializer)?.valueDeclaration
    : undefined;
  return root && !ts.isParameter(root) && /\bany\b/.test(text ?? "") ? `typeof ${initializer.getText()}` : text;
}

/**
 * Removes the initializer of `field` and returns it as an assignment. The declaration remains, to preserve key order.
 */
function moveInitializer(rewrite: FileRewrite, field: ts.PropertyDeclaration, extraIndent: string): string {
  const { source } = rewrite;
  const { name, initializer = name, type } = field;
  const end = (type ?? field.questionToken ?? name).end;
  // A line break inside a template is part of its value.
  const value = rewrite.cut([initializer.pos, initializer.end]).trim();
  const comments = source.tree.text.slice(end, initializer.pos - 1).trimEnd();
  const inferred = type ? undefined : printInferredType(source, field);
  rewrite.add({ range: [end, initializer.pos], text: (inferred === undefined ? "" : `: ${inferred}`) + comments });
  // A field definition would reset or shadow the inherited member before the assignment runs.
  if (!usesDefineSemantics(source) && !ts.isPrivateIdentifier(name) && findInheritedMembers(source, field).length > 0)
    declareField(rewrite, field);
  const key = ts.isComputedPropertyName(name) ? name.getText() : `[${name.getText()}]`;
  const indented = value.includes("`") ? value : value.replace(/\n(?=.)/g, `\n${extraIndent}`);
  return `this${ts.isMemberName(name) ? `.${name.text}` : key} = ${indented}`;
}

/** Removes the modifiers and doc comments from `parameter`, and returns the lines of its field declaration. */
function extractParameterField(rewrite: FileRewrite, parameter: ts.ParameterDeclaration): string[] {
  const { source } = rewrite;
  const { tree } = source;
  const name = parameter.name.getText();
  const modifiers = ts.getModifiers(parameter) ?? [];
  // A second field definition would reset or shadow the value that the base class has set.
  const isField = (node: ts.Node): boolean =>
    ts.isParameter(node) || (ts.isPropertyDeclaration(node) && !hasAnyModifier(node, ts.SyntaxKind.AbstractKeyword));
  const isInherited = findInheritedMembers(source, parameter).some(
    ({ declarations }) => !usesDefineSemantics(source) || declarations?.some(isField),
  );
  const kept = modifiers.filter(({ kind }) => !isInherited || kind !== ts.SyntaxKind.OverrideKeyword);
  const keywords = [...(isInherited ? ["declare"] : []), ...kept.map((modifier) => modifier.getText())];
  const outdent = new RegExp(`\\r?\\n${getLineIndent(tree.text, parameter.getStart())}`);
  let type = parameter.type && rewrite.copy(getNodeRange(parameter.type));
  type ??= parameter.initializer && printInferredType(source, parameter);
  if (type && parameter.questionToken && source.options.exactOptionalPropertyTypes)
    type = `${/=>|\?/.test(type) ? `(${type})` : type} | undefined`;
  const docs = [...tree.text.slice(parameter.pos, parameter.getStart()).matchAll(/(\/\*\*[^]*?\*\/)\s*/g)];
  for (const { index, 0: all } of docs)
    rewrite.add(removeRange([parameter.pos + index, parameter.pos + index + all.length]));
  rewrite.add(...modifiers.map((modifier) => removeKeyword(rewrite, modifier)));
  rewrite.addRepair(name, SYNTAX_REPAIRS.parameterProperty());
  return [
    ...docs.flatMap(([, doc = ""]) => doc.split(/\r?\n/).map((line) => line.replace(/^\s*\*/, " *"))),
    ...`${keywords.join(" ")} ${name}${parameter.questionToken ? "?" : ""}${type ? `: ${type}` : ""}${source.style.semicolon}`.split(
      outdent,
    ),
  ];
}

const isSuperCall = (node: ts.Node): boolean => {
  const call = ts.isExpressionStatement(node) && getInnerExpression(node.expression);
  return call && ts.isCallExpression(call) && call.expression.kind === ts.SyntaxKind.SuperKeyword;
};

/** Inserts `statements` where the compiler emitted its assignments: after `super()`, or else at the start of `body`. */
function prependConstructorStatements(rewrite: FileRewrite, body: ts.Block, statements: readonly string[]): void {
  const { tree, style, indent } = rewrite.source;
  const { text } = tree;
  const isDirective = (node: ts.Node): boolean => ts.isExpressionStatement(node) && ts.isStringLiteral(node.expression);
  let anchor: ts.Node | undefined;
  forEachEvaluated(body, (node) => (anchor ??= isSuperCall(node) ? node : undefined) === undefined);
  anchor ??= body.statements.slice(0, 1).find(isDirective);
  const after = anchor?.end ?? body.statements.pos;
  const next = body.statements.find(({ pos }) => pos >= after);
  const outer = style.lineBreak + getLineIndent(text, body.parent.getStart());
  const [first] = body.statements;
  if (first && !isFirstOnLine(text, first.getStart())) {
    const lead = anchor && text[after - 1] !== ";" ? ";" : "";
    rewrite.add(insertText(after, lead + statements.map((statement) => ` ${statement};`).join("")));
    return;
  }
  const inner = first ? style.lineBreak + getLineIndent(text, (anchor ?? first).getStart()) : outer + indent;
  const isContinued = next !== undefined && /[([`+\-/<]/.test(text.charAt(next.getStart()));
  const lines = statements.map((statement) => inner + statement + (isContinued ? ";" : style.semicolon)).join("");
  const position = ts.getTrailingCommentRanges(text, after)?.at(-1)?.end ?? after;
  const isClosed = /^[ \t]*\}$/.test(text.slice(position, body.end));
  rewrite.add(isClosed ? { range: [position, body.end - 1], text: lines + outer } : insertText(position, lines));
}

/** Adds a constructor that runs `statements` to the derived class `owner`, which has none. */
function addConstructor(rewrite: FileRewrite, owner: ts.ClassLikeDeclaration, statements: readonly string[]): void {
  const { tree, style, indent } = rewrite.source;
  const last = owner.members.findLast(ts.isPropertyDeclaration) ?? owner;
  const type = `ConstructorParameters<typeof ${getBaseClause(owner)?.getText() ?? ""}>`;
  const linePrefix = style.lineBreak + getLineIndent(tree.text, last.getStart());
  const body = ["super(...args)", ...statements].map((line) => linePrefix + indent + line + style.semicolon).join("");
  const parameter = isJavaScriptFile(tree.fileName) ? "...args" : `...args: ${type}`;
  const end = ts.getTrailingCommentRanges(tree.text, last.end)?.at(-1)?.end ?? last.end;
  rewrite.add(insertText(end, `${style.lineBreak}${linePrefix}constructor(${parameter}) {${body}${linePrefix}}`));
}

function moveToConstructor(rewrite: FileRewrite, owner: ts.ClassLikeDeclaration): void {
  const { source } = rewrite;
  const { text } = source.tree;
  const constructor = owner.members.filter(ts.isConstructorDeclaration).find(({ body }) => body);
  const parameters =
    constructor?.parameters.filter((node) => ts.isParameterPropertyDeclaration(node, constructor)) ?? [];
  // A new constructor has to name the base class, for the type of its parameters.
  const canAssign = !!constructor || /^[\w$.]+$/.test(getBaseClause(owner)?.expression.getText() ?? "");
  for (const field of owner.members.filter(isEmitted))
    if ((!canAssign || hasAnyModifier(field, ts.SyntaxKind.StaticKeyword)) && canInvokeSetter(source, field))
      rewrite.addBlocker(field, field.name.getText(), SYNTAX_BLOCKERS.shadowedSetter());
  if (!canAssign) return;
  const names = parameters.map(({ name }) => name.getText());
  const fields = owner.members
    .filter(isEmitted)
    .filter(
      (field) =>
        !hasAnyModifier(field, ts.SyntaxKind.StaticKeyword) && (usesDefineSemantics(source) || field.initializer),
    );
  const moved = usesDefineSemantics(source) && hasNativeFields(source) ? [] : selectFieldsToMove(source, fields, names);
  if (parameters.length + moved.length === 0) return;
  const moveInitializers = (): string[] => moved.map((field) => moveInitializer(rewrite, field, source.indent));
  if (!constructor?.body) {
    addConstructor(rewrite, owner, moveInitializers());
    return;
  }
  const lines = parameters.flatMap((parameter) => extractParameterField(rewrite, parameter));

  // Parameter properties precede the other fields in the key order of an instance.
  const next = owner.members.find((node) => ts.isConstructorDeclaration(node) || node === fields[0]) ?? constructor;
  const start = ts.getLeadingCommentRanges(text, next.pos)?.[0]?.pos ?? next.getStart();
  const linePrefix = source.style.lineBreak + getLineIndent(text, start);
  const blank = ts.isConstructorDeclaration(next) ? source.style.lineBreak : "";
  if (lines.length > 0)
    rewrite.add(insertText(start, lines.join(linePrefix) + (isFirstOnLine(text, start) ? blank : "") + linePrefix));
  prependConstructorStatements(rewrite, constructor.body, [
    ...names.map((name) => `this.${name} = ${name}`),
    ...moveInitializers(),
  ]);
}

export function rewriteClasses(rewrite: FileRewrite): void {
  const { source } = rewrite;
  const classes = [ts.SyntaxKind.ClassDeclaration, ts.SyntaxKind.ClassExpression]
    .flatMap((kind) => source.getNodes<ts.Node>(kind) as ts.ClassLikeDeclaration[])
    .filter((node) => !isAmbient(node));
  for (const owner of classes.sort((a, b) => a.end - b.end)) {
    moveToConstructor(rewrite, owner);
    for (const field of usesDefineSemantics(source) ? [] : owner.members.filter(isEmitted))
      if (
        !field.initializer &&
        !ts.isPrivateIdentifier(field.name) &&
        !hasAnyModifier(field, ts.SyntaxKind.AccessorKeyword)
      )
        declareField(rewrite, field);
  }
}
