import type { TSESTree } from "@typescript-eslint/utils";
import { isWritten } from "../../syntax/names/access.ts";
import { getBindings, Meaning } from "../../syntax/names/bindings.ts";
import { getCommentsInRange, getSourceText, getTokensInRange } from "../../syntax/text/tokens.ts";
import { Kind, type ParsedFile } from "../../syntax/tree.ts";
import { replaceStatement } from "../imports/specifiers.ts";
import { canDeclare } from "../names.ts";
import type { TextEdit } from "../../../text/text-edits.ts";

/** Converts `export = x` to `export default x`. */
export function convertToDefaultExport(file: ParsedFile, node: TSESTree.TSExportAssignment): TextEdit[] {
  const { expression } = node;
  const [keyword, equals, next] = getTokensInRange(file, node.range);
  if (!keyword || !equals || !next) return [];
  const binding = getBindings(file).uses.get(expression)?.binding;
  if (binding && !(binding.meaning & Meaning.value))
    return [replaceStatement(file, node, [`export type { ${binding.name} as default }`])];
  const before = keyword.range[1] === equals.range[0] ? " " : "";
  const after = equals.range[1] === next.range[0] ? " " : "";
  const edit = { range: equals.range, text: `${before}default${after}` };
  // After `default`, a function or class is parsed as a declaration, which adds its name to the module scope.
  const isDeclaration =
    /^(Function|Class)Expression$/.test(expression.type) &&
    "id" in expression &&
    expression.id &&
    !getBindings(file).top.locals.has(expression.id.name) &&
    !getBindings(file).globals.has(expression.id.name);
  if (isDeclaration)
    return [
      edit,
      {
        range: [expression.range[1], node.range[1]],
        text: file.text.slice(expression.range[1], node.range[1]).replace(/;$/, ""),
      },
    ];
  if (!/^(function|class|async|abstract|@)$/.test(next.value) || expression.type === Kind.ArrowFunctionExpression)
    return [edit];
  return [edit, { range: expression.range, text: `(${getSourceText(file, expression)})` }];
}

/** Converts `export = { a, b: 1 }` to named exports. Returns undefined unless every property is `identifier: value`. */
export function convertToNamedExports(file: ParsedFile, node: TSESTree.TSExportAssignment): TextEdit[] | undefined {
  const { expression } = node;
  const { uses, names } = getBindings(file);
  if (expression.type !== Kind.ObjectExpression || getCommentsInRange(file, node.range).length > 0) return undefined;
  if (getTokensInRange(file, file.ast.range).some(({ value }) => value === "this")) return undefined;
  const listed: string[] = [];
  const declared: string[] = [];
  for (const property of expression.properties) {
    if (
      property.type !== Kind.Property ||
      property.computed ||
      property.method ||
      property.kind !== "init" ||
      property.key.type !== Kind.Identifier
    )
      return undefined;
    const { name } = property.key;
    const { value } = property;
    const binding = uses.get(value)?.binding;
    if (binding && name !== "default" && !binding.uses.some(({ id }) => isWritten(id)))
      listed.push(binding.name === name ? name : `${binding.name} as ${name}`);
    else if (canDeclare(name) && !names.has(name) && value.loc.start.line === value.loc.end.line)
      declared.push(`export const ${name} = ${getSourceText(file, value)}`);
    else return undefined;
  }
  return [
    replaceStatement(file, node, [
      ...(listed.length > 0 || declared.length === 0 ? [`export { ${listed.join(", ")} }`] : []),
      ...declared,
    ]),
  ];
}

export const ES_EXPORTS_DISALLOWED =
  '`verbatimModuleSyntax` allows no `export` in CommonJS, so first make the file an ES module: name it .mts, or set `"type": "module"`';
