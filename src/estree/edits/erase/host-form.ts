import type { TSESTree } from "@typescript-eslint/utils";
import { getVariableShape } from "../../syntax/evaluation/unions.ts";
import { getFormatIgnoreLine } from "../../syntax/text/comments.ts";
import { getLineIndent } from "../../../text/lines.ts";
import { getCodeStyle } from "../../syntax/text/style.ts";
import { getTokenBefore } from "../../syntax/text/tokens.ts";
import { getAncestorNodes, isFunction, Kind, getDeclarationStatement } from "../../syntax/tree.ts";
import { wrapForAssertion, canContinueStatement, insertText, type TextEdit } from "../../../text/text-edits.ts";
import type { MemberReference } from "../unwrap/container.ts";
import { isUnqualified, type NamespaceValue } from "./contents.ts";
import type { BlockCopier, GeneratedEntry } from "./block-copier.ts";
import { isReadByField } from "./host-layout.ts";
import {
  generatePropertyDocs,
  generateFunctionText,
  getInitialiserText,
  getMovedDocRange,
  type NamespaceRewritePlan,
  type ValueSource,
  generateTypedValue,
  generatePropertyType,
  getValueAnnotation,
} from "./value-text.ts";
import { isLiteral } from "./value-types.ts";

/** Whether assigning `value` would narrow its union type for later reads, which its declaration did not. */
function isNarrowedByAssignment({ file }: NamespaceRewritePlan, value: NamespaceValue): boolean {
  const { variable, references } = value;
  if (!variable || !(getValueAnnotation(value) ?? (value.isMutable && isLiteral(variable.init)))) return false;
  const isInFlow = (reference: MemberReference): boolean =>
    !isUnqualified(reference) && ![...getAncestorNodes(reference.node)].some(isFunction);
  return getVariableShape(file, variable) !== "single" && references.some(isInFlow);
}

/** Generates `Host.name = …`, which replaces or follows the member's declaration. */
export function generateAssignment(plan: NamespaceRewritePlan, site: ValueSource): GeneratedEntry[] {
  const { value, piece, copier } = site;
  const { node, variable, name } = value;
  if (node.type === Kind.VariableDeclarator && !node.init) return [];
  const isHoisted = plan.hoisted.has(value);
  let text = generateFunctionText(site, "expression", -1);
  if (isHoisted || variable)
    text = plan.isDeclared
      ? isHoisted
        ? plan.getHoistedName(value)
        : getInitialiserText(plan, site, -1)
      : generateTypedValue(plan, site, false, -1);
  if (variable && isNarrowedByAssignment(plan, value))
    text = getValueAnnotation(value)
      ? generateTypedValue(plan, site, false, -1)
      : `${wrapForAssertion(text)} as ${generatePropertyType(plan, site)}`;
  const code = `${plan.binding.name}.${name} = ${text}${getCodeStyle(plan.file).semicolon}`;
  if (isHoisted) return [{ text: (plan.isDeclared ? "" : generatePropertyDocs(plan, site, -1)) + code }];
  if (!plan.isDeclared) return [copier.wrapWithComments(piece, code, -1)];
  const lead = copier.copyRange(
    [piece.leadingComments[0], getMovedDocRange(plan, site)?.[0] ?? piece.leadingComments[1]],
    -1,
  );
  return [
    { text: lead + code + copier.copyRange(piece.trailingComments, -1), followsBlankLine: piece.followsBlankLine },
  ];
}

/** Creates the declaration `code` of an assigned property, preceded by the JSDoc of its value. */
export function createDocumentedEntry(plan: NamespaceRewritePlan, site: ValueSource, code: string): GeneratedEntry {
  return {
    text: generatePropertyDocs(plan, site) + code + getCodeStyle(plan.file).semicolon,
    followsBlankLine: site.piece.followsBlankLine,
  };
}

/**
 * Whether the type of an assigned property is declared in a `declare namespace`. Babel 7 rejects `declare static`, and
 * a plain static field exists before it is assigned, so a field is used only where that is unobservable.
 */
export function isAmbientMember(plan: NamespaceRewritePlan, value: NamespaceValue): boolean {
  const { host, usage } = plan;
  if (!host || !plan.isDeclared || !plan.assigned.has(value)) return false;
  return (
    host.type !== Kind.ClassDeclaration ||
    usage.isEnumerated ||
    host.decorators.length > 0 ||
    isReadByField(plan, value)
  );
}

/**
 * Generates a member of the `declare namespace` that types the host's properties, and any helper type that it needs.
 */
export function generateAmbientMember(
  plan: NamespaceRewritePlan,
  site: ValueSource,
): { member: GeneratedEntry; helper?: GeneratedEntry } {
  const { value, copier } = site;
  const { node, name } = value;
  if (node.type === Kind.FunctionDeclaration && node.id && node.returnType && !plan.hoisted.has(value))
    return {
      member: createDocumentedEntry(
        plan,
        site,
        `let ${name}: ${copier.copyRange([node.id.range[1], node.returnType.range[0]]).trim()} => ${copier.copyRange(node.returnType.typeAnnotation.range)}`,
      ),
    };
  const type = generatePropertyType(plan, site);
  if (type !== `typeof ${name}`) return { member: createDocumentedEntry(plan, site, `let ${name}: ${type}`) };
  // Inside the namespace, `typeof name` would refer to the member itself.
  const helper = plan.createHelperName(value, "Type");
  return {
    member: createDocumentedEntry(plan, site, `let ${name}: ${helper}`),
    helper: { text: `type ${helper} = ${type}${getCodeStyle(plan.file).semicolon}` },
  };
}

function generateStaticMember(
  plan: NamespaceRewritePlan,
  site: ValueSource,
  host: TSESTree.ClassDeclaration,
): GeneratedEntry {
  const { value, piece, copier } = site;
  const { name, variable, isMutable } = value;

  const { semicolon } = getCodeStyle(plan.file);
  const overrides = plan.settings.noImplicitOverride && plan.settings.inheritsStatic?.(host.range[0], name);
  const head = overrides ? "static override" : "static";
  if (plan.assigned.has(value))
    return createDocumentedEntry(plan, site, `${head} ${name}: ${generatePropertyType(plan, site)}`);
  if (variable) {
    const type = getValueAnnotation(value) ? `: ${generatePropertyType(plan, site)}` : "";
    return copier.wrapWithComments(
      piece,
      `${head} ${isMutable ? "" : "readonly "}${name}${type} = ${getInitialiserText(plan, site, 0)}${semicolon}`,
    );
  }
  // Methods are not enumerable, so an enumerated class gets a field instead.
  const code = plan.usage.isEnumerated
    ? `${name} = ${generateFunctionText(site, "expression", 0)}${semicolon}`
    : generateFunctionText(site, "method", 0);
  return copier.wrapWithComments(piece, `${head} ${code}`);
}

/** Adds the values to the end of the class `host`, where they are initialised after its existing static members. */
export function insertStaticMembers(
  plan: NamespaceRewritePlan,
  sites: readonly ValueSource[],
  host: TSESTree.ClassDeclaration,
  copier: BlockCopier,
): TextEdit[] {
  const { file } = plan;
  const { text } = file;
  const { lineBreak, inner } = copier;
  const open = host.body.range[0] + 1;
  const close = host.body.range[1] - 1;
  const body = text.slice(open, close);
  const start = close - body.trimStart().length;
  const end = open + body.trimEnd().length;
  const mustPrecedeFields = ({ value }: ValueSource): boolean => isReadByField(plan, value) && !!value.variable;
  const own = sites.filter(({ value }) => !isAmbientMember(plan, value));
  function createMemberEntry(site: ValueSource): GeneratedEntry {
    const entry = generateStaticMember(plan, site, host);
    const block = site.piece.statement.parent?.parent ?? host;
    return { ...entry, text: (getFormatIgnoreLine(file, getDeclarationStatement(block), inner) ?? "") + entry.text };
  }
  const [above, below] = [own.filter(mustPrecedeFields), own.filter((site) => !mustPrecedeFields(site))].map((group) =>
    copier.joinLines(group.map(createMemberEntry), inner),
  );
  if (!above && !below) return [];
  const line = lineBreak + inner;
  const closing = lineBreak + getLineIndent(text, host.range[0]);
  if (start >= end) return [{ range: [open, close], text: line + (below ?? "") + closing }];
  // Without a semicolon, a field named `static`, `get` or `set` would be parsed as a modifier of the next member.
  const last = getTokenBefore(file, close);
  const guard = last && /^(static|get|set)$/.test(last.value) ? [insertText(last.range[1], ";")] : [];
  const isOnOneLine = host.body.loc.start.line === host.body.loc.end.line;
  const opening = above ? `${line}${above}${canContinueStatement(text, start) ? ";" : ""}${lineBreak}${line}` : line;
  return [
    ...(above || isOnOneLine ? [{ range: [open, start] as const, text: opening }] : []),
    ...guard,
    { range: [end, close], text: (below ? lineBreak + line + below : "") + closing },
  ];
}
