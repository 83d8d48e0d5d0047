import type { TSESTree } from "@typescript-eslint/utils";
import { getDefaultExports, getOwnExportNames, hasJsx } from "../../syntax/modules/exports.ts";
import { isWritten, getDottedPath } from "../../syntax/names/access.ts";
import { type Binding, getBindings, Meaning } from "../../syntax/names/bindings.ts";
import { getRangeWithComments } from "../../syntax/text/comments.ts";
import { skipSpaces } from "../../../text/lines.ts";
import { getCodeStyle } from "../../syntax/text/style.ts";
import { getTokenBefore, getTokenAtOrAfter, getTokensInRange } from "../../syntax/text/tokens.ts";
import {
  Kind,
  getSpecifierName,
  type Node,
  type ParsedFile,
  getDeclarationStatement,
  skipTypeWrappers,
} from "../../syntax/tree.ts";
import { canDeclare, createUniqueName, deriveNameFromPath, prependContainerName, toUpperFirst } from "../names.ts";
import { removeStatement, replaceKeepingComments } from "../text/statements.ts";
import { insertText, removeRange, type TextEdit } from "../../../text/text-edits.ts";
import { isTypeOnlySpecifier } from "./specifiers.ts";

export interface NamedExport {
  readonly name: string;
  /** The local variable name for an anonymous exported value. */
  readonly variable: string;
  /** The name was already exported, but only as a type or only as a value. */
  readonly joinsType: boolean;
  readonly edits: readonly TextEdit[];
}

const DECLARATIONS = new Set<string>([
  Kind.FunctionDeclaration,
  Kind.TSDeclareFunction,
  Kind.ClassDeclaration,
  Kind.TSInterfaceDeclaration,
]);

function findLocalBinding(file: ParsedFile, exporter: Node): Binding | undefined {
  const { uses, declared } = getBindings(file);
  if (exporter.type === Kind.ExportSpecifier) return uses.get(exporter.local)?.binding;
  if (exporter.type !== Kind.ExportDefaultDeclaration) return undefined;
  const { declaration } = exporter;
  if (!DECLARATIONS.has(declaration.type)) return uses.get(declaration)?.binding;
  return "id" in declaration && declaration.id ? declared.get(declaration.id) : undefined;
}

function isTypeOnlyName({ meaning, declarations }: Binding): boolean {
  const isTypeImport = (node: Node | undefined): boolean =>
    !!node && "importKind" in node && node.importKind === "type";
  return (
    !(meaning & Meaning.value) || declarations.every(({ node }) => isTypeImport(node) || isTypeImport(node.parent))
  );
}

function isExportedByName(file: ParsedFile, { name, declarations, uses }: Binding): boolean {
  const isListed = uses.some(
    ({ id: { parent } }) => parent.type === Kind.ExportSpecifier && getSpecifierName(parent.exported) === name,
  );
  return (
    isListed ||
    (getOwnExportNames(file).has(name) &&
      declarations.some(({ node }) => getDeclarationStatement(node).type === Kind.ExportNamedDeclaration))
  );
}

/** For a name that is both a value and a type, only one of which is exported, returns the statements of the other. */
function findUnexportedStatements({ declarations, uses }: Binding): Node[] {
  if (
    uses.some(
      ({ id: { parent } }) => parent.type === Kind.ExportSpecifier && getSpecifierName(parent.exported) !== "default",
    )
  )
    return [];
  return declarations
    .map(({ node }) => getDeclarationStatement(node))
    .filter(({ type }) => type !== Kind.ExportNamedDeclaration);
}

/** Finds the `export type { name }` specifier of a `binding` that is also a value. */
function findTypeExport(binding: Binding): TSESTree.ExportSpecifier | undefined {
  const specifiers = binding.uses.flatMap(({ id: { parent } }) => (parent.type === Kind.ExportSpecifier ? parent : []));
  const own = specifiers.find(({ exported }) => getSpecifierName(exported) === binding.name);
  return own && isTypeOnlySpecifier(own) && !isTypeOnlyName(binding) ? own : undefined;
}

function inferExportName(file: ParsedFile, exporter: Node, path: string): string {
  if (
    exporter.type === Kind.ExportSpecifier &&
    getSpecifierName(exporter.local) !== "default" &&
    canDeclare(getSpecifierName(exporter.local))
  )
    return getSpecifierName(exporter.local);
  const statement = exporter.type === Kind.ExportSpecifier ? exporter.parent : exporter;
  const source = "source" in statement && statement.source?.type === Kind.Literal ? statement.source.value : undefined;
  const origin = typeof source === "string" ? source : path;
  const value = exporter.type === Kind.ExportDefaultDeclaration ? skipTypeWrappers(exporter.declaration) : undefined;
  // A call whose first argument is a local function or class is a wrapper, so it is named after that argument.
  const [wrapped] = value?.type === Kind.CallExpression ? value.arguments : [];
  const inner = wrapped && getBindings(file).uses.get(wrapped)?.binding;
  if (
    inner &&
    /^\p{Lu}\p{Ll}/u.test(inner.name) &&
    !inner.declarations.some(({ node }) => node.type.startsWith("Import"))
  )
    return inner.name;
  const name = deriveNameFromPath(origin);
  const isClass = value?.type === Kind.ClassDeclaration || value?.type === Kind.ClassExpression;
  const isComponent = value !== undefined && /Function/.test(value.type) && hasJsx(file);
  const isCapitalised = /(^|\/)\p{Lu}[^/]*(\/index\.\w+)?$/u.test(origin);
  const cased = isClass || isComponent || isCapitalised ? toUpperFirst(name) : name;
  return canDeclare(cased) ? cased : `${cased}Export`;
}

/** Returns an alternative for a `name` that is taken: `MemoCard` for `memo(Card)`, and otherwise `DefaultCard`. */
function createAlternativeName(exporter: Node, name: string): string {
  let value = exporter.type === Kind.ExportDefaultDeclaration ? skipTypeWrappers(exporter.declaration) : undefined;
  while (value?.type === Kind.CallExpression && value.callee.type === Kind.CallExpression) value = value.callee;
  return prependContainerName(
    (value?.type === Kind.CallExpression ? getDottedPath(value.callee).names.at(-1) : undefined) ?? "default",
    name,
  );
}

function removeSpecifier(file: ParsedFile, specifier: Node & { parent: { specifiers: Node[] } & Node }): TextEdit {
  if (specifier.parent.specifiers.length === 1) return removeStatement(file, specifier.parent);
  const next = getTokenAtOrAfter(file, specifier.range[1]);
  const previous = getTokenBefore(file, specifier.range[0]);
  const range =
    next?.value === ","
      ? ([specifier.range[0], skipSpaces(file.text, next.range[1])] as const)
      : ([previous?.range[0] ?? specifier.range[0], specifier.range[1]] as const);
  return replaceKeepingComments(file, range, "");
}

/**
 * Converts the default export to a named export. `isTaken` reports exported names that do not appear in the file, such
 * as those from an `export *`.
 */
export function convertDefaultToNamedExport(
  file: ParsedFile,
  path: string,
  isTaken: (name: string) => boolean = () => false,
): NamedExport | undefined {
  const exporters = getDefaultExports(file);
  const [first] = exporters;
  if (!first) return undefined;
  const { semicolon, lineBreak } = getCodeStyle(file);
  const found = findLocalBinding(file, first);
  // `export default x` exports the current value of `x`, not a live binding.
  const isSnapshot =
    first.type === Kind.ExportDefaultDeclaration &&
    !DECLARATIONS.has(first.declaration.type) &&
    found?.uses.some(({ id }) => isWritten(id));
  const local = isSnapshot ? undefined : found;
  const typeExport = local && findTypeExport(local);
  const isRedundant = local !== undefined && !typeExport && isExportedByName(file, local);
  const unexported = isRedundant ? findUnexportedStatements(local) : [];
  const isExportTaken = (name: string): boolean =>
    name === "type" || getOwnExportNames(file).has(name) || isTaken(name);
  const declaresName = !local && first.type === Kind.ExportDefaultDeclaration;
  // A declaration file cannot contain a variable initialiser.
  if (declaresName && !DECLARATIONS.has(first.declaration.type) && /\.d\.[cm]?ts$/.test(path)) return undefined;
  const preferredName = local?.name ?? inferExportName(file, first, path);
  const isDeclared = (other: string): boolean => declaresName && getBindings(file).names.has(other);
  const createUniqueAlternative = (): string =>
    createUniqueName(createAlternativeName(first, preferredName), (other) => isExportTaken(other) || isDeclared(other));
  // `export default memo(Card)` can be exported as `Card`, although its local variable needs another name.
  const isValue = first.type === Kind.ExportDefaultDeclaration && !DECLARATIONS.has(first.declaration.type);
  const name =
    isRedundant || typeExport || !(isExportTaken(preferredName) || (isDeclared(preferredName) && !isValue))
      ? preferredName
      : createUniqueAlternative();
  const variable = isDeclared(name) ? createUniqueAlternative() : name;
  const listed =
    local && `${isTypeOnlyName(local) ? "type " : ""}{ ${local.name === name ? name : `${local.name} as ${name}`} }`;

  function rewriteExporter(exporter: Node): TextEdit[] {
    if (exporter.type === Kind.ExportAllDeclaration)
      return exporter.exported ? [{ range: exporter.exported.range, text: name }] : [];
    if (exporter.type === Kind.ExportSpecifier) {
      if (isRedundant) return [removeSpecifier(file, exporter)];
      const text =
        getSpecifierName(exporter.local) === name ? name : `${file.text.slice(...exporter.local.range)} as ${name}`;
      return [replaceKeepingComments(file, [exporter.local.range[0], exporter.range[1]], text)];
    }
    if (exporter.type !== Kind.ExportDefaultDeclaration) return [];
    const { declaration } = exporter;
    const [exportKeyword, defaultKeyword, ...rest] = getTokensInRange(file, exporter.range);
    if (!exportKeyword || !defaultKeyword) return [];
    const removeKeyword = ({ range }: { range: readonly [number, number] }): TextEdit =>
      removeRange([range[0], skipSpaces(file.text, range[1])]);
    if (!DECLARATIONS.has(declaration.type)) {
      if (isRedundant) return [removeStatement(file, exporter)];
      if (listed)
        return [
          replaceKeepingComments(
            file,
            [exporter.range[0], (rest.findLast(({ value }) => value !== ";") ?? exporter).range[1]],
            `export ${listed}`,
          ),
        ];
      if (variable === name) return [{ range: defaultKeyword.range, text: `const ${name} =` }];
      return [
        removeKeyword(exportKeyword),
        { range: defaultKeyword.range, text: `const ${variable} =` },
        insertText(
          getRangeWithComments(file, exporter)[1],
          `${lineBreak}export { ${variable} as ${name} }${semicolon}`,
        ),
      ];
    }
    if (unexported.length > 0) return [removeKeyword(defaultKeyword)];
    // Merged declarations must be all exported or all local, so they are exported together in an export list.
    const isMerged = local?.declarations.some(({ node }) => node.parent?.type !== Kind.ExportDefaultDeclaration);
    if (listed && (isRedundant || isMerged || local.name !== name)) {
      const isLast = exporter === exporters.at(-1) && !isRedundant;
      return [
        removeKeyword(exportKeyword),
        removeKeyword(defaultKeyword),
        ...(isLast ? [insertText(exporter.range[1], `${lineBreak}export ${listed}${semicolon}`)] : []),
      ];
    }
    if (local) return [removeKeyword(defaultKeyword)];
    const keyword = rest.findIndex(
      ({ value, range }) =>
        (value === "function" || value === "class") &&
        range[0] >=
          Math.max(
            0,
            ...("decorators" in declaration ? declaration.decorators.map((decorator) => decorator.range[1]) : []),
          ),
    );
    const last = rest[keyword + 1]?.value === "*" ? rest[keyword + 1] : rest[keyword];
    const end = last?.range[1] ?? exporter.range[1];
    const isClass = declaration.type === Kind.ClassDeclaration;
    return [
      removeKeyword(defaultKeyword),
      isClass ? insertText(end, ` ${name}`) : { range: [end, skipSpaces(file.text, end)], text: ` ${name}` },
    ];
  }

  const keywords = unexported.flatMap(({ type, range }) =>
    type === Kind.ExportDefaultDeclaration ? [] : insertText(range[0], "export "),
  );
  const edits = [
    ...keywords,
    ...(typeExport ? [removeSpecifier(file, typeExport)] : []),
    ...exporters.flatMap(rewriteExporter),
  ];
  return { name, variable, joinsType: unexported.length > 0 || !!typeExport, edits };
}
