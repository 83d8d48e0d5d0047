import { insertText, type TextEdit } from "../../../../text/text-edits.ts";
import { hasModifier } from "../../../../analysis/declarations.ts";
import { isFirstOnLine } from "../../../../text/lines.ts";
import { formatStringLiteral } from "../../../../estree/syntax/text/style.ts";
import { getMemberAccess } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { wasAnonymousFunction, isAnonymousDefinition, isCalled } from "../decide/function-names.ts";
import { getLocalName } from "../decide/names.ts";
import { isCompilerHelper, type ScriptMember, getMemberPath, getReferencesTo, type Script } from "../read/model.ts";
import { isMarkedInternal, getEnclosingStatement } from "../read/syntax.ts";
import type { FileContext } from "./context.ts";
import { insertLinesAfter, removeModifier, replaceNode, rewriteName } from "./edits.ts";

export const INTERNAL_COMMENT = "/** @internal */";

/** An exported `var` may be declared only once, so one with several declarations is exported by name. */
const isRedeclared = ({ declarations }: ScriptMember): boolean =>
  declarations.filter((node) => ts.isVariableDeclaration(node) || ts.isBindingElement(node)).length > 1;

function isDeclaredBy(statement: ts.Statement, declaration: ts.Node): boolean {
  return statement === declaration || ts.isVariableStatement(statement);
}

/** Converts `import x = N.x` to `const`: it copied the value, and an alias cannot refer to a plain variable. */
function convertAliasToConstant(alias: ts.ImportEqualsDeclaration, script: Script): TextEdit[] {
  const isCopy = script.references.some(
    ({ node, target }) => node === alias.moduleReference && target.kind === "member",
  );
  const keyword = alias.getChildren().find(({ kind }) => kind === ts.SyntaxKind.ImportKeyword);
  return isCopy && keyword ? [replaceNode(keyword, "const")] : [];
}

/** Returns the original `name` of a function or class, if its module has to restore it. */
function findLostName({ program, decisions }: FileContext, member: ScriptMember): string | undefined {
  const isRenamed = getLocalName(decisions, member) !== member.name;
  if (member.flags & ts.SymbolFlags.Class) return isRenamed ? member.name : undefined;
  const isFunction = (member.flags & ts.SymbolFlags.Function) !== 0;
  const isDefinition = (node: ts.Node): boolean =>
    ts.isVariableDeclaration(node) && isAnonymousDefinition(node.initializer);
  if (!isFunction && !member.declarations.every(isDefinition)) return undefined;
  const isObserved = getReferencesTo(program, member).some(
    (use) =>
      use.isValue && (getMemberAccess(use.node)?.name.text === "name" || (decisions.restoresNames && !isCalled(use))),
  );
  if (!isObserved) return undefined;
  if (wasAnonymousFunction(member, [])) return "";
  // A bundler preserves class names, but adds a numeric suffix to duplicate function names.
  const hasDuplicateName = program.scripts.some(({ members }) =>
    members.some((other) => other !== member && other.name === member.name),
  );
  return isRenamed || hasDuplicateName ? member.name : undefined;
}

/** Prints an interface that inherits the members that ambient code still declares under the type's global name. */
function printGlobalTypeExtension(member: ScriptMember, localName: string): string {
  const parameters = member.declarations.flatMap((node) =>
    ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node) ? (node.typeParameters ?? []) : [],
  );
  const list = parameters.length > 0 ? `<${[...new Set(parameters.map(({ name }) => name.text))].join(", ")}>` : "";
  return `export interface ${localName}${list} extends globalThis.${getMemberPath(member)}${list} {}`;
}

/** Prints the lines that follow the last statement of `member`, such as its `name` restoration, export and setter. */
function printTrailingLines(context: FileContext, member: ScriptMember, needsExportList: boolean): string[] {
  const { decisions, style, print } = context;
  const { semicolon, quote } = style;
  const { name, declarations } = member;
  const local = getLocalName(decisions, member);
  const setter = decisions.setterNames.get(member);
  const lines = member.hasGlobalPart ? [printGlobalTypeExtension(member, local)] : [];
  const lostName = findLostName(context, member);
  if (lostName !== undefined)
    lines.push(
      `Object.defineProperty(${local}, ${formatStringLiteral("name", quote)}, { value: ${formatStringLiteral(lostName, quote)} })${semicolon}`,
    );
  if (isCompilerHelper(member))
    lines.push(
      "// The compiled code reads this helper from the global object.",
      `${semicolon ? "" : ";"}(globalThis as any).${name} = ${local}${semicolon}`,
    );
  const isHoistedOut = (node: ts.Node): boolean =>
    (ts.isVariableDeclaration(node) || ts.isBindingElement(node)) && !isDeclaredBy(getEnclosingStatement(node), node);
  if (member.isExported && (needsExportList || declarations.every(isHoistedOut)))
    lines.push(`export { ${local} }${semicolon}`);
  if (setter === undefined) return lines;
  const parameter = local === "value" ? "next" : "value";
  const head = `export function ${setter}(${parameter}: typeof ${local}): typeof ${local} {`;
  const marker = member.isInternal ? [INTERNAL_COMMENT] : [];
  const directive = decisions.strict.setters.has(member)
    ? [formatStringLiteral("use strict", print.style.quote) + semicolon]
    : [];
  return [
    ...lines,
    "",
    ...marker,
    ...print.printBlock(head, [...directive, `return (${local} = ${parameter})${semicolon}`]),
  ];
}

/** Returns the edits that rename and export the declarations of a script. */
export function createDeclarationEdits(context: FileContext): TextEdit[] {
  const { decisions, script, style } = context;
  const { text } = script.source;
  const byStatement = new Map<ts.Statement, ScriptMember[]>();
  const getVariableStatements = ({ declarations }: ScriptMember): ts.Statement[] =>
    declarations.map(getEnclosingStatement).filter(ts.isVariableStatement);
  const redeclaringStatements = new Set(script.members.filter(isRedeclared).flatMap(getVariableStatements));
  const edits = script.members.flatMap((member) => {
    const { declarations } = member;
    for (const node of declarations)
      if (isDeclaredBy(getEnclosingStatement(node), node))
        byStatement.getOrInsert(getEnclosingStatement(node), []).push(member);
    const last =
      declarations.findLast((node) => !ts.isModuleDeclaration(node) && !ts.isInterfaceDeclaration(node)) ??
      declarations.at(-1);
    const trailing = printTrailingLines(
      context,
      member,
      getVariableStatements(member).some((statement) => redeclaringStatements.has(statement)),
    );
    return [
      ...declarations.flatMap(({ name }) => (name ? rewriteName(name, getLocalName(decisions, member)) : [])),
      ...(last && trailing.length > 0 ? [insertLinesAfter(getEnclosingStatement(last), trailing, style)] : []),
    ];
  });

  for (const [statement, members] of byStatement) {
    const start = statement.getStart();
    const isExported = members.some((member) => member.isExported) && !redeclaringStatements.has(statement);
    if (redeclaringStatements.has(statement)) edits.push(...removeModifier(statement, ts.SyntaxKind.ExportKeyword));
    if (isExported && members.every(({ isInternal }) => isInternal) && !isMarkedInternal(statement))
      edits.push(
        insertText(
          start,
          isFirstOnLine(text, start) ? INTERNAL_COMMENT + style.lineBreak : `${style.lineBreak}${INTERNAL_COMMENT} `,
        ),
      );
    if (isExported && !hasModifier(statement, ts.SyntaxKind.ExportKeyword)) {
      const decorator = ts.canHaveDecorators(statement) ? ts.getDecorators(statement)?.at(-1) : undefined;
      edits.push(insertText(decorator ? text.slice(decorator.end).search(/\S/) + decorator.end : start, "export "));
    }
    if (ts.isImportEqualsDeclaration(statement)) edits.push(...convertAliasToConstant(statement, script));
    const keyword = ts.isVariableStatement(statement) ? statement.declarationList.getFirstToken() : undefined;
    if (keyword && members.some((member) => decisions.vars.has(member))) edits.push(replaceNode(keyword, "var"));
  }
  return edits;
}
