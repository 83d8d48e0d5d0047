import type { TSESTree } from "@typescript-eslint/utils";
import { isExportUse } from "../../syntax/modules/exports.ts";
import { getParentAccess } from "../../syntax/names/access.ts";
import { type Binding, getBindings } from "../../syntax/names/bindings.ts";
import { formatStringLiteral, getCodeStyle } from "../../syntax/text/style.ts";
import { getTokensInRange } from "../../syntax/text/tokens.ts";
import { Kind, getSpecifierName, type Node, type ParsedFile } from "../../syntax/tree.ts";
import { hasUnrewritableUse, type ImportSettings, getImportUses } from "../imports/rewrite-imports.ts";
import { isTypeOnlySpecifier, replaceSpecifiers, getModuleSourceText } from "../imports/specifiers.ts";
import { createUniqueName, isIdentifier, deriveNameFromPath } from "../names.ts";
import { rewriteReference } from "../text/references.ts";
import { replaceKeepingComments } from "../text/statements.ts";
import { insertText, type TextEdit } from "../../../text/text-edits.ts";

export interface DefaultImportSettings extends ImportSettings {
  /** The names that other edits add to the file. Newly chosen names are added to this set. */
  readonly taken: Set<string>;
}

function allocateImportName(file: ParsedFile, specifier: string, { taken }: DefaultImportSettings): string {
  const name = createUniqueName(
    deriveNameFromPath(specifier),
    (other) => getBindings(file).names.has(other) || taken.has(other),
  );
  taken.add(name);
  return name;
}

/** Replaces every use of the import `binding` with `text`. Returns undefined if a use cannot be rewritten. */
function qualifyUses(
  file: ParsedFile,
  binding: Binding | undefined,
  text: string,
  settings: ImportSettings,
): TextEdit[] | undefined {
  if (!binding || hasUnrewritableUse(file, binding, settings) || binding.uses.some(({ id }) => isExportUse(id)))
    return undefined;
  const uses = getImportUses(binding, settings);
  // A declaration file may declare only a type for a name that is used as a value. That use would become undefined.
  return uses.length < binding.uses.length ? undefined : uses.flatMap(({ id }) => rewriteReference(file, id, text));
}

/** Converts `import * as x` to `import x`. */
function convertNamespaceToDefault(
  file: ParsedFile,
  specifier: TSESTree.ImportNamespaceSpecifier,
): TextEdit[] | undefined {
  const uses = getBindings(file).declared.get(specifier.local)?.uses ?? [];
  if (specifier.parent.specifiers.length > 1 || uses.some(({ id }) => getParentAccess(id)?.name === "default"))
    return undefined;
  const space = /\s/.test(file.text.charAt(specifier.range[0] - 1)) ? "" : " ";
  return [replaceKeepingComments(file, specifier.range, space + specifier.local.name)];
}

/** Finds the default import of the same module, in this declaration or an earlier one. */
function findDefaultImport(
  file: ParsedFile,
  { source, range }: TSESTree.ImportDeclaration,
): TSESTree.Identifier | undefined {
  return file.ast.body
    .flatMap((node) =>
      node.type === Kind.ImportDeclaration && node.source.value === source.value ? node.specifiers : [],
    )
    .findLast(
      (node) => node.type === Kind.ImportDefaultSpecifier && !isTypeOnlySpecifier(node) && node.range[1] < range[1],
    )?.local;
}

/**
 * Rewrites the specifiers `routed` as members of the default import, which in Node is `module.exports` or the JSON
 * value.
 */
export function rewriteAsDefaultMembers(
  file: ParsedFile,
  declaration: TSESTree.ImportDeclaration,
  routed: readonly Node[],
  settings: DefaultImportSettings,
): TextEdit[] | undefined {
  const [first] = routed;
  if (first?.type === Kind.ImportNamespaceSpecifier) return convertNamespaceToDefault(file, first);
  const { declared } = getBindings(file);
  const present = findDefaultImport(file, declaration);
  const name = present?.name ?? allocateImportName(file, declaration.source.value, settings);
  if (present && [...declared].some(([id, other]) => other.name === name && id !== present)) return undefined;
  const edits: TextEdit[] = [];
  for (const specifier of routed.filter((node) => node.type === Kind.ImportSpecifier)) {
    const member = getSpecifierName(specifier.imported);
    const uses =
      isIdentifier(member) && qualifyUses(file, declared.get(specifier.local), `${name}.${member}`, settings);
    if (!uses) return undefined;
    edits.push(...uses);
  }
  const tokens = getTokensInRange(file, [declaration.range[0], declaration.source.range[0]]);
  const [open = 0] = tokens.find(({ value }) => value === "{")?.range ?? [];
  const [, close = 0] = tokens.findLast(({ value }) => value === "}")?.range ?? [];
  const getPadding = (position: number): string => (/\w/.test(file.text.charAt(position)) ? " " : "");
  if (!present && routed.length === declaration.specifiers.length)
    return [replaceKeepingComments(file, [open, close], getPadding(open - 1) + name + getPadding(close)), ...edits];
  const added = present ? [] : [insertText(open, `${getPadding(open - 1)}${name}, `)];
  return [...added, ...replaceSpecifiers(file, declaration, routed, []), ...edits];
}

/** Re-exports the specifiers `routed` as constants read from the default export. They lose any type meaning. */
export function rewriteReExportsAsConstants(
  file: ParsedFile,
  declaration: TSESTree.ExportNamedDeclaration,
  routed: readonly TSESTree.ExportSpecifier[],
  settings: DefaultImportSettings,
): TextEdit[] | undefined {
  const pairs = routed.map(({ local, exported }) => [getSpecifierName(local), getSpecifierName(exported)] as const);
  const isFree = (name: string): boolean =>
    createUniqueName(
      isIdentifier(name) ? name : "_",
      (other) => getBindings(file).names.has(other) || settings.taken.has(other),
    ) === name;
  if (!declaration.source || !pairs.every(([member, name]) => isIdentifier(member) && isFree(name))) return undefined;
  for (const [, name] of pairs) settings.taken.add(name);
  const defaultName = allocateImportName(file, declaration.source.value, settings);
  return replaceSpecifiers(file, declaration, routed, [
    `import ${defaultName} from ${getModuleSourceText(file, declaration)}`,
    ...pairs.map(([member, name]) => `export const ${name} = ${defaultName}.${member}`),
  ]);
}

/** Rewrites the uses of the default import `local` to `local.default`, because Node binds it to the whole `exports`. */
export function appendDefaultAccess(
  file: ParsedFile,
  local: TSESTree.Identifier,
  settings: ImportSettings,
): TextEdit[] | undefined {
  return qualifyUses(file, getBindings(file).declared.get(local), `${local.name}.default`, settings);
}

/**
 * Adds `with { type: "json" }` to an import, a re-export or an `import()`, or replaces an existing `assert` with
 * `with`.
 */
export function addJsonAttribute(file: ParsedFile, node: Node, source: Node): TextEdit | undefined {
  const attribute = `{ type: ${formatStringLiteral("json", getCodeStyle(file).quote)} }`;
  const rest = getTokensInRange(file, [source.range[1], node.range[1]]).filter(({ value }) => !/^[;,)]$/.test(value));
  const old = rest.find(({ value }) => value === "assert");
  if (old) return { range: old.range, text: "with" };
  if (rest.length > 0) return undefined;
  return insertText(
    source.range[1],
    node.type === Kind.ImportExpression ? `, { with: ${attribute} }` : ` with ${attribute}`,
  );
}
