import path from "node:path";
import type { TSESTree } from "@typescript-eslint/utils";
import { isEditBlocker } from "../../../../estree/edits/blockers.ts";
import {
  generatePartialImport,
  replaceSpecifiers,
  getModuleSourceText,
} from "../../../../estree/edits/imports/specifiers.ts";
import { insertAtStart } from "../../../../estree/edits/text/insert-statements.ts";
import { applyEdits, removeWithLines } from "../../../../text/text-edits.ts";
import { Unwrapper } from "../../../../estree/edits/unwrap/unwrap.ts";
import { resolvePath, getDirectory, removeExtension } from "../../../../file-system/paths.ts";
import { type Binding, getBindings, type BindingUse } from "../../../../estree/syntax/names/bindings.ts";
import { getFormatIgnoreLine, getRangeWithComments } from "../../../../estree/syntax/text/comments.ts";
import { getCodeStyle } from "../../../../estree/syntax/text/style.ts";
import { getCommentsInRange, getSourceText } from "../../../../estree/syntax/text/tokens.ts";
import {
  containsRange,
  hasExportKeyword,
  Kind,
  type Node,
  getDeclarationStatement,
} from "../../../../estree/syntax/tree.ts";
import { toCamelCase, isIdentifier, toUpperFirst, splitIntoWords } from "../../../../estree/edits/names.ts";
import { TsconfigEditor } from "../../../engine/workspace/tsconfig-editor.ts";
import type { StrategyBlocker } from "../read/blockers.ts";
import { Draft } from "../write/draft.ts";
import {
  type ExportedContainer,
  getBindingExportNames,
  isTypeOnlyContainer,
  unwrapAsExports,
} from "../write/exported-container.ts";
import { formatSiblingSpecifier } from "../write/rewrite-importers.ts";
import { BLOCKERS, REPAIRS } from "../messages.ts";

const isImportDeclaration = (node: Node): node is TSESTree.ImportDeclaration => node.type === Kind.ImportDeclaration;

/**
 * Returns an unused path in the module's directory, named after the namespace in the case style of the module's file
 * name.
 */
function findUnusedSiblingPath({ module: { file, snapshot }, binding }: ExportedContainer): string | undefined {
  const sample = path.basename(removeExtension(file)).replace(/^_+/, "");
  const separator = /[_-]/.exec(sample)?.[0] ?? (/\p{Lu}/u.test(sample) ? undefined : "-");
  const formatFileName = (words: readonly string[]): string => {
    if (separator) return words.join(separator).toLowerCase();
    return /^\p{Lu}/u.test(sample) ? toUpperFirst(toCamelCase(words.join(" "))) : toCamelCase(words.join(" "));
  };
  return [splitIntoWords(binding.name), [...splitIntoWords(binding.name), "types"]]
    .map((words) => resolvePath(getDirectory(file), formatFileName(words) + path.extname(file)))
    .find((candidate) => !snapshot.isPathTaken(candidate));
}

/**
 * An object cannot replace a type-only namespace, so this moves it to a new module that the original file re-exports.
 */
export function moveTypes(container: ExportedContainer): Draft | StrategyBlocker | undefined {
  const { module, binding } = container;
  const { tree, file, snapshot, project } = module;
  const blocks = binding.declarations.map(({ node }) => getDeclarationStatement(node));
  const [first] = blocks;
  const target = findUnusedSiblingPath(container);
  if (!isTypeOnlyContainer(binding) || !first || !target) return undefined;
  if (!binding.declarations.every(({ node }) => hasExportKeyword(node))) return undefined;
  const constraint = module.context.getExternalConsumers().getNewFileConstraint(file);
  if (constraint !== undefined) return BLOCKERS.noNewFile(undefined, { cause: constraint.text });

  const isMovedUse = ({ id }: BindingUse): boolean => blocks.some(({ range }) => containsRange(range, id.range));
  const needed = [...getBindings(tree).top.locals.values()].filter(
    (each) => each !== binding && each.uses.some(isMovedUse),
  );
  const declared = needed.filter(({ declarations }) => declarations[0]?.node.parent?.type !== Kind.ImportDeclaration);
  const backImports: string[] = [];
  for (const dependency of declared) {
    const { name } = dependency;
    const exportName = getBindingExportNames(dependency).find((candidate) => isIdentifier(candidate));
    if (exportName === undefined) return BLOCKERS.privateDependency(undefined, { name });
    backImports.push(exportName === name ? name : `${exportName} as ${name}`);
  }

  const { lineBreak, semicolon } = getCodeStyle(tree);
  const getMatchingSpecifiers = (statement: TSESTree.ImportDeclaration, bindings: readonly Binding[]): Node[] =>
    statement.specifiers.filter((node) => bindings.some(({ declarations }) => declarations[0]?.node === node));
  const imports = tree.ast.body
    .filter(isImportDeclaration)
    .filter((node) => getMatchingSpecifiers(node, needed).length > 0);
  const header = getCommentsInRange(tree, [0, getRangeWithComments(tree, tree.ast.body[0] ?? first)[0]]);
  const paragraphs = [
    header.filter(({ value }) => /copyright|licen[cs]e/i.test(value)).map((comment) => getSourceText(tree, comment)),
    [
      ...imports.map((node) => generatePartialImport(tree, node, getMatchingSpecifiers(node, needed))),
      // Both imports of this cycle are type-only, so neither is emitted.
      ...(backImports.length > 0
        ? [`import type { ${backImports.join(", ")} } from ${formatSiblingSpecifier(module, file)}`]
        : []),
    ].map((statement) => statement + semicolon),
    ...blocks.map((block) => [
      block === first
        ? (getFormatIgnoreLine(tree, block) ?? "") + getSourceText(tree, block)
        : tree.text.slice(...getRangeWithComments(tree, block)),
    ]),
  ];
  const text = paragraphs.flatMap((lines) => lines.join(lineBreak) || []).join(lineBreak + lineBreak) + lineBreak;
  const moved = module.context.findings.getTree(snapshot.withChanges(new Map([[target, { text }]])), target);
  const unwrapper = new Unwrapper(moved, { ...module.unwrapSettings, exports: "old-names" });
  const unwrapped = unwrapAsExports(moved, getBindings(moved).top.locals.get(binding.name) ?? binding, unwrapper);
  if (isEditBlocker(unwrapped)) return undefined;

  const namespaceClause = `type * as ${binding.name} from ${formatSiblingSpecifier(module, target)}${semicolon}`;

  const unneeded = needed.filter(({ uses }) => uses.every(isMovedUse));
  const needsSideEffectImport = (node: TSESTree.ImportDeclaration): boolean =>
    !!module.options.verbatimModuleSyntax && node.importKind !== "type";
  const draft = new Draft({ ...REPAIRS.movedTypes(), args: { file: snapshot.workspace.getDisplayPath(target) } }, file)
    .createFile(target, { text: applyEdits(text, unwrapped.edits).trimStart(), origin: file })
    .addEdits(file, [
      ...(binding.uses.every(isMovedUse)
        ? []
        : [insertAtStart(tree, tree.ast.body, [0, tree.text.length], [`import ${namespaceClause}`])]),
      ...imports.flatMap((node) => {
        const removed = getMatchingSpecifiers(node, unneeded);
        const bare = needsSideEffectImport(node) && removed.length === node.specifiers.length;
        return removed.length > 0
          ? replaceSpecifiers(tree, node, removed, bare ? [`import ${getModuleSourceText(tree, node)}`] : [])
          : [];
      }),
      { range: first.range, text: `export ${namespaceClause}` },
      ...blocks.slice(1).map((block) => removeWithLines(tree.text, getRangeWithComments(tree, block))),
    ]);
  // A composite project must list every file, whereas other projects include imported files implicitly.
  if (!module.options.composite) return draft;
  const editor = new TsconfigEditor(snapshot.withChanges(draft.created), project.tsconfig);
  editor.include([target]);
  return draft.addEdits(project.tsconfig, editor.edits);
}
