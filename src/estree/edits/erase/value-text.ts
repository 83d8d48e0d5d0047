import { getVariableShape } from "../../syntax/evaluation/unions.ts";
import { getTypeAnnotation } from "../../syntax/names/variables.ts";
import { getCommentsInRange, getSourceText, getTokenBefore, getTokenAtOrAfter } from "../../syntax/text/tokens.ts";
import { Kind, type Node, type ParsedFile } from "../../syntax/tree.ts";
import type { Range } from "../../../text/range.ts";
import { wrapForAssertion } from "../../../text/text-edits.ts";
import type { NamespaceContents, NamespaceValue } from "./contents.ts";
import type { BlockCopier, StatementSegment } from "./block-copier.ts";
import {
  getEnumMemberType,
  isLiteral,
  isUniqueSymbol,
  isWidened,
  canHaveLiteralType,
  needsTypeQuery,
} from "./value-types.ts";
import type { ValueLayout } from "./value-uses.ts";
import type { ObjectUsage, EraseSettings } from "./settings.ts";

/** All decisions that are made before the replacement text of a namespace is generated. */
export interface NamespaceRewritePlan extends NamespaceContents, ValueLayout {
  readonly settings: EraseSettings;
  readonly usage: ObjectUsage;
  /** The object is exported although the namespace was not. */
  readonly exportsObject: boolean;
  /** Returns the name of a hoisted value's declaration. */
  readonly getHoistedName: (value: NamespaceValue) => string;
  /** Returns a unique name for a helper type in the enclosing scope, derived from the name of `value`. */
  readonly createHelperName: (value: NamespaceValue, suffix?: string) => string;
}

/** A value, with the source statement and the copier from which its text is generated. */
export interface ValueSource {
  readonly value: NamespaceValue;
  readonly piece: StatementSegment;
  readonly copier: BlockCopier;
}

const LOW_PRECEDENCE_EXPRESSIONS = /^(ArrowFunction|Conditional|Binary|Logical|Assignment|Yield)Expression$/;

/** Returns the range of the initialiser, including its parentheses. */
function getInitialiserRange(file: ParsedFile, { id, range }: NonNullable<NamespaceValue["variable"]>): Range {
  const equals = getTokenAtOrAfter(file, id.range[1]);
  return [getTokenAtOrAfter(file, equals?.range[1] ?? 0)?.range[0] ?? 0, range[1]];
}

export function getValueAnnotation({ node }: NamespaceValue): Node | undefined {
  return node.type === Kind.VariableDeclarator && node.id.type === Kind.Identifier
    ? getTypeAnnotation(node)
    : undefined;
}

export function getInitialiserText(
  { file }: NamespaceRewritePlan,
  { value: { variable }, copier }: ValueSource,
  levels: -1 | 0,
): string {
  return variable ? copier.copyRange(getInitialiserRange(file, variable), levels) : "";
}

const PRIMITIVES = new Set(["number", "string", "boolean", "bigint"]);

function getPrimitiveType(literal: Node): string {
  if (literal.type === Kind.UnaryExpression) return getPrimitiveType(literal.argument);
  return literal.type === Kind.Literal && PRIMITIVES.has(typeof literal.value) ? typeof literal.value : "string";
}

/** Returns the type annotation for the property of `value`. */
export function generatePropertyType(plan: NamespaceRewritePlan, { value, copier }: ValueSource): string {
  const type = getValueAnnotation(value);
  const init = value.variable?.init;
  if (type && !isUniqueSymbol(value)) return copier.copyRange(type.range);
  if (value.kind === "variable" && !plan.hoisted.has(value) && !init && !plan.host) return "any";
  const isWide = value.isMutable || isWidened(value, plan.settings, plan.usage);
  if (init && isLiteral(init)) return isWide ? getPrimitiveType(init) : getSourceText(plan.file, init);
  return getEnumMemberType(plan, value, isWide) ?? `typeof ${plan.getHoistedName(value)}`;
}

function isEmptyArray(node: Node): boolean {
  if (node.type === Kind.TSSatisfiesExpression) return isEmptyArray(node.expression);
  return node.type === Kind.ArrayExpression && node.elements.length === 0;
}

/** Generates the initialiser of a property, with a type assertion if one is needed to preserve the member's type. */
export function generateTypedValue(
  plan: NamespaceRewritePlan,
  site: ValueSource,
  isConst: boolean,
  levels: -1 | 0,
): string {
  const { file } = plan;
  const { value, copier } = site;
  const { variable, node } = value;
  const type = isUniqueSymbol(value) ? undefined : getValueAnnotation(value);
  const isOwnLiteral =
    !!variable &&
    isLiteral(variable.init) &&
    !value.isMutable &&
    (!type || getSourceText(file, type) === getSourceText(file, variable.init));
  const isHoisted = plan.hoisted.has(value);
  const text = isHoisted ? plan.getHoistedName(value) : getInitialiserText(plan, site, levels);
  if (isWidened(value, plan.settings, plan.usage)) return text;
  if (isOwnLiteral)
    return isConst || (isHoisted && type) ? text : `${text} as ${isHoisted ? `typeof ${text}` : "const"}`;
  if (isHoisted) {
    // A variable of a union type is narrowed to the type of its initialiser.
    if (type && node.type === Kind.VariableDeclarator && getVariableShape(file, node) !== "single")
      return `${text} as ${copier.copyRange(type.range, levels)}`;
    return !isConst && canHaveLiteralType(value) && needsTypeQuery(value) ? `${text} as typeof ${text}` : text;
  }
  // The compiler infers `any[]` from an empty array that is assigned to a function's property.
  if (!type && variable && plan.host && plan.settings.noImplicitAny && isEmptyArray(variable.init))
    return `${text} as never[]`;
  if (!type || !variable) return text;
  const isBare = getTokenBefore(file, variable.init.range[0])?.value === "=";
  return `${isBare && LOW_PRECEDENCE_EXPRESSIONS.test(variable.init.type) ? `(${text})` : wrapForAssertion(text)} as ${copier.copyRange(type.range, levels)}`;
}

/** Converts a function declaration to the text of a method or a function expression, according to `form`. */
export function generateFunctionText(
  { value: { node }, copier }: ValueSource,
  form: "method" | "expression",
  levels: -1 | 0,
): string {
  if (node.type !== Kind.FunctionDeclaration || !node.id) return "";
  const star = node.generator ? "*" : "";
  return (
    (node.async ? "async " : "") +
    (form === "method" ? star : `function${star} `) +
    copier.copyRange([node.id.range[0], node.range[1]], levels)
  );
}

/** Returns the range of the JSDoc that moves to the property. A hoisted function or class keeps its own JSDoc. */
export function getMovedDocRange(
  { file, hoisted }: NamespaceRewritePlan,
  { value, piece }: ValueSource,
): Range | undefined {
  const last = getCommentsInRange(file, piece.leadingComments).at(-1);
  const isUnset =
    value.node.type === Kind.VariableDeclarator && !value.node.init && value.node.parent.declarations.length === 1;
  return (value.variable ?? (isUnset || !hoisted.has(value))) &&
    last?.value.startsWith("*") &&
    !last.value.includes("@ts-")
    ? [last.range[0], piece.leadingComments[1]]
    : undefined;
}

/** Returns the JSDoc for a property: the moved comment, or else a copy of the `@internal` and `@deprecated` tags. */
export function generatePropertyDocs(plan: NamespaceRewritePlan, site: ValueSource, levels: -1 | 0 = 0): string {
  const { copier, piece } = site;
  const moved = getMovedDocRange(plan, site);
  return moved
    ? copier.copyRange(moved, levels)
    : copyDocTags(plan.file, piece.leadingComments, copier.lineBreak + (levels < 0 ? copier.outer : copier.inner));
}

export function copyDocTags(file: ParsedFile, range: Range, separator: string): string {
  const text = getCommentsInRange(file, range)
    .map(({ value }) => value)
    .join(" ");
  const tags = new Set(text.match(/@(internal|deprecated)\b/g));
  return tags.size > 0 ? `/** ${[...tags].join(" ")} */${separator}` : "";
}
