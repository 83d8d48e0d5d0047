import type { NamespaceNode } from "../../syntax/names/namespaces.ts";
import { getFormatIgnoreLine, getRangeWithComments } from "../../syntax/text/comments.ts";
import { isLastOnLine, skipSpaces, skipSpacesBack, isFirstOnLine } from "../../../text/lines.ts";
import { getCommentsInRange, sliceByRange, getTokenAtOrAfter, getTokensInRange } from "../../syntax/text/tokens.ts";
import {
  containsRange,
  hasExportKeyword,
  Kind,
  type ParsedFile,
  getDeclarationStatement,
  unwrapExport,
} from "../../syntax/tree.ts";
import type { Range } from "../../../text/range.ts";
import { getCommentTexts, getPrecedingCharacter } from "../text/statements.ts";
import {
  canContinueStatement,
  insertText,
  formatPreservedComments,
  removeRange,
  removeWithLines,
  type TextEdit,
} from "../../../text/text-edits.ts";
import { generateAmbientMember, generateAssignment, isAmbientMember, insertStaticMembers } from "./host-form.ts";
import { generateObjectDeclaration } from "./object-form.ts";
import { BlockCopier, type GeneratedEntry, type StatementSegment, splitIntoSegments } from "./block-copier.ts";
import {
  getMovedDocRange,
  type NamespaceRewritePlan,
  type ValueSource,
  copyDocTags,
  generatePropertyType,
} from "./value-text.ts";
import { generateTypeAliases } from "./type-aliases.ts";

/** Returns the text of a statement after it is hoisted out of its namespace. */
function generateHoistedStatement(
  plan: NamespaceRewritePlan,
  piece: StatementSegment,
  copier: BlockCopier,
  [site]: readonly ValueSource[],
): GeneratedEntry {
  const { file } = plan;
  const declaration = unwrapExport(piece.statement);
  const isConstEnum = site && declaration.type === Kind.TSEnumDeclaration && declaration.const;
  const dropped = getTokensInRange(file, [piece.code[0], declaration.range[0] + 1])
    .filter(
      ({ value }) => (value === "export" && declaration !== piece.statement) || (isConstEnum && value === "const"),
    )
    .map(({ range }) => removeRange([range[0], skipSpaces(file.text, range[1])]));
  const docs = site && getMovedDocRange(plan, site);
  const lead = copier.copyRange([piece.leadingComments[0], docs?.[0] ?? piece.leadingComments[1]], -1);
  return {
    text: lead + copier.copyRange(piece.code, -1, dropped) + copier.copyRange(piece.trailingComments, -1),
    followsBlankLine: piece.followsBlankLine,
  };
}

/** Whether an uninitialised `let x: T` needs only a property declaration, and no variable. */
function isOnlyProperty(plan: NamespaceRewritePlan, site: ValueSource): boolean {
  const { value, piece } = site;
  const { node } = value;
  if (!plan.assigned.has(value) || node.type !== Kind.VariableDeclarator || node.init || !node.id.typeAnnotation)
    return false;
  return (
    !value.references.some((reference) => plan.direct.has(reference)) &&
    !generatePropertyType(plan, site).includes("typeof") &&
    getCommentsInRange(plan.file, [piece.leadingComments[0], piece.trailingComments[1]]).length ===
      (getMovedDocRange(plan, site) ? 1 : 0)
  );
}

interface Block {
  readonly node: NamespaceNode;
  readonly copier: BlockCopier;
  readonly pieces: readonly StatementSegment[];
  readonly sites: readonly ValueSource[];
}

function partitionEntries(
  plan: NamespaceRewritePlan,
  { copier, pieces, sites }: Block,
): Record<"code" | "types" | "ambient", GeneratedEntry[]> {
  const sorted = { code: [] as GeneratedEntry[], types: [] as GeneratedEntry[], ambient: [] as GeneratedEntry[] };
  const sitesByPiece = new Map<StatementSegment, ValueSource[]>();
  for (const site of sites) sitesByPiece.getOrInsert(site.piece, []).push(site);
  for (const piece of pieces) {
    const own = sitesByPiece.get(piece) ?? [];
    const isKept =
      own.every(({ value }) => plan.hoisted.has(value)) &&
      (own.length === 0 || !own.every((site) => isOnlyProperty(plan, site)));
    if (plan.types.has(piece.statement))
      sorted.types.push(copier.wrapWithComments(piece, copier.copyRange(piece.code)));
    else if (isKept) sorted.code.push(generateHoistedStatement(plan, piece, copier, own));
    for (const site of own) {
      const { members, helpers } = generateTypeAliases(plan, site);
      sorted.types.push(...members);
      sorted.code.push(...helpers);
      if (!plan.assigned.has(site.value)) continue;
      if (isAmbientMember(plan, site.value)) {
        const { member, helper } = generateAmbientMember(plan, site);
        sorted.ambient.push(member);
        if (helper) sorted.code.push(helper);
      }
      sorted.code.push(...generateAssignment(plan, site));
    }
  }
  return sorted;
}

/** `object` is the object declaration that replaces this block, if any. */
function writeBlock(plan: NamespaceRewritePlan, block: Block, object: string | undefined): TextEdit[] {
  const { file, binding } = plan;
  const { text } = file;
  const { node, copier } = block;
  const { lineBreak, outer } = copier;
  const statement = getDeclarationStatement(node);
  const { code, types, ambient } = partitionEntries(plan, block);
  const docs: Range = [getRangeWithComments(file, statement)[0], statement.range[0]];
  const keyword = hasExportKeyword(node) || plan.exportsObject ? "export " : "";
  const ignore = getFormatIgnoreLine(file, statement) ?? "";
  const declarations = [
    ...(object === undefined ? [] : [object]),
    ...(types.length > 0 ? [`namespace ${binding.name} ${copier.wrapInBraces(types)}`] : []),
    ...(ambient.length > 0 ? [`declare namespace ${binding.name} ${copier.wrapInBraces(ambient)}`] : []),
  ].map(
    (declaration, index) =>
      (index > 0 ? copyDocTags(file, docs, lineBreak + outer) + ignore : "") + keyword + declaration,
  );

  const comments =
    text.slice(...docs) +
    formatPreservedComments(getCommentTexts(file, [statement.range[0], node.body.range[0]]), lineBreak + outer);
  const named =
    declarations.length > 0
      ? comments + declarations.join(lineBreak.repeat(2) + outer)
      : comments.replace(ignore, "").trimEnd();
  const hoistedCode =
    code.length > 0 ? copier.joinStatements(code.map((entry) => ({ ...entry, text: ignore + entry.text }))) : "";
  const result = (object === undefined ? [named, hoistedCode] : [hoistedCode, named])
    .filter(Boolean)
    .join(lineBreak.repeat(2) + outer);

  const end =
    statement.range[1] + (text[statement.range[1]] === ";" && isLastOnLine(text, statement.range[1] + 1) ? 1 : 0);
  const next = getTokenAtOrAfter(file, end);
  const lastCharacter = result.at(-1) ?? getPrecedingCharacter(file, statement.range[0]);
  const guard =
    next && !result.endsWith(";") && canContinueStatement(text, next.range[0], lastCharacter)
      ? [insertText(next.range[0], ";")]
      : [];
  if (result === "") return [removeWithLines(text, [docs[0], end]), ...guard];
  const before = isFirstOnLine(text, docs[0]);
  const after = isLastOnLine(text, end) || (/^[ \t]*\/\//.test(text.slice(end, end + 80)) && !/\/\/.*$/.test(result));
  const range: Range = [before ? docs[0] : skipSpacesBack(text, docs[0]), after ? end : skipSpaces(text, end)];
  return [{ range, text: (before ? "" : lineBreak + outer) + result + (after ? "" : lineBreak + outer) }, ...guard];
}

/** Rewrites the blocks of `plan`, and merges the `edits` that are inside them into the generated text. */
export function writeBlocks(plan: NamespaceRewritePlan, edits: readonly TextEdit[]): TextEdit[] {
  const { file, host } = plan;
  const sorted = edits.toSorted((a, b) => a.range[0] - b.range[0]);
  const values = plan.values.map((value) => ({ range: value.node.range, value }));
  const blocks = plan.blocks.map((node): Block => {
    const copier = new BlockCopier(file, node, sorted);
    const pieces = splitIntoSegments(file, node);
    const sites = pieces.flatMap((piece) =>
      sliceByRange(values, piece.statement.range).map(({ value }) => ({ value, piece, copier })),
    );
    return { node, copier, pieces, sites };
  });
  const sites = blocks.flatMap((block) => block.sites);
  const last = blocks.at(-1);
  if (!last) return [];

  return [
    ...sorted.filter(({ range }) => !plan.blocks.some((block) => containsRange(block.range, range))),
    ...(host?.type === Kind.ClassDeclaration ? insertStaticMembers(plan, sites, host, last.copier) : []),
    ...blocks.flatMap((block) =>
      writeBlock(
        plan,
        block,
        !host && block === last ? generateObjectDeclaration(plan, sites, last.copier) : undefined,
      ),
    ),
  ];
}

/** Converts `namespace A.B { … }` to `namespace A { export namespace B { … } }`. */
export function expandDottedName(
  file: ParsedFile,
  block: NamespaceNode,
  [first, second]: readonly { range: Range }[],
): TextEdit[] {
  if (!first || !second) return [];
  const copier = new BlockCopier(file, block, []);
  const comments = formatPreservedComments(
    getCommentTexts(file, [first.range[1], second.range[0]]),
    copier.lineBreak + copier.inner,
  );
  const inner = `${comments}export namespace ${copier.copyRange([second.range[0], block.range[1]], 1)}`;
  return [{ range: [first.range[1], block.range[1]], text: ` ${copier.wrapInBraces([{ text: inner }])}` }];
}
