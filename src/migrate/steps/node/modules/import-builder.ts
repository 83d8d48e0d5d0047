import { createUniqueName } from "../../../../estree/edits/names.ts";
import { insertText, removeRange } from "../../../../text/text-edits.ts";
import { hasModifier } from "../../../../analysis/declarations.ts";
import { getLineIndent } from "../../../../text/lines.ts";
import ts from "../../../../compiler/typescript.cjs";
import { getNodeRange, type FileRewrite } from "../source.ts";
import { isRuntimeImport, type ModuleStatement, type StatementBinding } from "./statements.ts";

/** Collects the bindings of one import or export statement, and prints its replacement. */
export class ImportBuilder {
  private readonly rewrite: FileRewrite;
  private readonly statement: ModuleStatement;
  private readonly reservedNames: Set<string>;
  /** The local name of Node's default import. */
  defaultName: string | undefined;
  namespace: StatementBinding | undefined;
  /** The local name of a generated namespace import. */
  private namespaceName: string | undefined;
  readonly namedBindings: StatementBinding[] = [];
  /** The declarations that replace the bindings which Node cannot import by name. */
  readonly constants: string[] = [];

  constructor(rewrite: FileRewrite, statement: ModuleStatement, reservedNames: Set<string>) {
    this.rewrite = rewrite;
    this.statement = statement;
    this.reservedNames = reservedNames;
  }

  private reserveName(preferredName: string): string {
    const isTaken = (name: string): boolean =>
      this.reservedNames.has(name) || this.rewrite.source.identifiers.has(name);
    const name = createUniqueName(isTaken(preferredName) ? `${preferredName}Module` : preferredName, isTaken);
    this.reservedNames.add(name);
    return name;
  }

  reserveDefaultName(preferredName: string): string {
    return (this.defaultName ??= this.reserveName(preferredName));
  }

  reserveNamespaceName(preferredName: string): string {
    return (this.namespaceName ??= this.reserveName(preferredName));
  }

  writeStatement(literal: ts.StringLiteralLike, attributes: string): void {
    const { rewrite, statement, defaultName, namespace, namedBindings } = this;
    const { tree, style } = rewrite.source;
    const { node } = statement;
    const start = node.getStart();
    const end = ts.isImportEqualsDeclaration(node) ? node.moduleReference.end : literal.end;
    const from = `from ${rewrite.cut(getNodeRange(literal))}`;
    const clauseText = tree.text.slice(start, literal.getStart());
    const isType = !isRuntimeImport(statement);
    const clauses = namedBindings.map(({ imported, local, needs, node: item }) => {
      const name = ts.isImportOrExportSpecifier(item) ? (item.propertyName ?? local).getText() : imported;
      return `${needs === "type" && !isType ? "type " : ""}${name === local.getText() ? name : `${name} as ${local.getText()}`}`;
    });
    const linePrefix = style.lineBreak + getLineIndent(tree.text, start);
    const inner = linePrefix + rewrite.source.indent;
    const list =
      clauses.length === 0
        ? []
        : [
            /\{\s*\n/.test(clauseText)
              ? `{${clauses.map((each) => `${inner}${each},`).join("")}${linePrefix}}`
              : `{ ${clauses.join(", ")} }`,
          ];
    const isExport = ts.isExportDeclaration(node);
    const first = [...(defaultName === undefined ? [] : [defaultName]), ...(isExport || isType ? [] : list)];
    const printTypeModifier = (isMarked: boolean): string => (isMarked ? "type " : "");
    const lines = [
      ...(first.length > 0 ? [`import ${printTypeModifier(isType)}${first.join(", ")}`] : []),
      ...(namespace ? [`import ${printTypeModifier(namespace.needs === "type")}* as ${namespace.local.text}`] : []),
      ...(this.namespaceName === undefined ? [] : [`import * as ${this.namespaceName}`]),
      ...(isExport || isType
        ? list.map((each) => `${isExport ? "export" : "import"} ${printTypeModifier(isType)}${each}`)
        : []),
    ].map((line) => `${line} ${from}${/^\w+ type /.test(line) ? "" : attributes}`);
    if (hasModifier(node, ts.SyntaxKind.ExportKeyword))
      lines.push(`export ${printTypeModifier(isType)}{ ${statement.names[0]?.local.text ?? ""} }`);
    const comments = clauseText.match(/\/\*[^]*?\*\/|\/\/.*/g) ?? [];
    const tail = (node as { attributes?: ts.Node }).attributes?.end ?? end;
    rewrite.add(removeRange([start, literal.getStart()]), { range: [literal.end, tail], text: "" });
    rewrite.add(
      insertText(
        start,
        comments.map((comment) => comment + linePrefix).join("") + lines.join(style.semicolon + linePrefix),
      ),
    );
  }
}
