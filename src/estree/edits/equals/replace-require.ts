import { Effect, getStatementEffect } from "../../syntax/evaluation/effects.ts";
import { isExportUse } from "../../syntax/modules/exports.ts";
import { isTypeOnly, getModuleSpecifier } from "../../syntax/modules/imports.ts";
import { getParentAccess, isInType, isInvoked, isWritten } from "../../syntax/names/access.ts";
import { getBindings, Meaning } from "../../syntax/names/bindings.ts";
import { formatStringLiteral, getCodeStyle } from "../../syntax/text/style.ts";
import { getSourceText } from "../../syntax/text/tokens.ts";
import {
  hasExportKeyword,
  Kind,
  type Node,
  type ParsedFile,
  getDeclarationStatement,
  unwrapExport,
  getOutermostWrapper,
} from "../../syntax/tree.ts";
import { createEditBlocker, type EditBlocker, toRuleMessages } from "../blockers.ts";
import type { TextEdit } from "../../../text/text-edits.ts";
import type { ImportEqualsNode } from "./alias-checks.ts";
import { replaceAndMoveStatement } from "./replace-statement.ts";

/** Each `cause` completes the sentence "There is no fix, because …". */
export const REQUIRE_BLOCKER_TEMPLATES = {
  unknownModule: {
    cause: "the module's exports are unknown without type information",
    remedy: "`ts-modules migrate` can check that",
  },
  needsObject: {
    cause: "{{location}} mutates the module object or passes it to other code, and `import * as` makes it read-only",
    remedy: "Use its members there",
  },
  loadsEarlier: {
    cause: "an `import` would load the module before {{location}} has run",
    remedy: "Move it above that line if the order does not matter",
  },
  commonJs: { cause: "`verbatimModuleSyntax` allows no `import` in CommonJS", remedy: 'Set `"type": "module"` first' },
  noSameValue: {
    cause: "an `import` may return a different value than `require` does here",
    remedy: "Write the import manually, and run it",
  },
  notImportable: {
    cause: "an `import` of this path would not resolve to the same file",
    remedy: "Write the file's full path",
  },
} as const;

export const REQUIRE_BLOCKERS = toRuleMessages(REQUIRE_BLOCKER_TEMPLATES);

export type RequireBlocker = EditBlocker<keyof typeof REQUIRE_BLOCKERS>;

export interface RequireReplacement {
  readonly form: "default" | "namespace" | undefined;
  readonly specifier: string | undefined;
  readonly isSameObject: boolean;
  readonly needsJsonAttribute: boolean;
  readonly loadsEarlier: boolean;
  readonly isImportForbidden: boolean;
}

export function isRequire(node: Node): node is ImportEqualsNode {
  return node.type === Kind.TSImportEqualsDeclaration && node.moduleReference.type === Kind.TSExternalModuleReference;
}

/**
 * Returns the members that are read from the import at run time, and whether it is invoked. Undefined if only its types
 * are used.
 */
export function getRequireUsage(
  file: ParsedFile,
  node: ImportEqualsNode,
): { members: string[]; isCallable: boolean } | undefined {
  const all = getBindings(file).declared.get(node.id)?.uses ?? [];
  const uses = all.map(({ id }) => id).filter((id) => !isInType(id));
  if (node.importKind === "type" || (uses.length === 0 && all.length > 0 && !hasExportKeyword(node))) return undefined;
  return {
    members: uses.flatMap((id) => getParentAccess(getOutermostWrapper(id))?.name ?? []),
    isCallable: uses.some(isInvoked),
  };
}

/** Finds a use of the import `id` that would break with a read-only module namespace object. */
export function findModuleObjectUse(
  file: ParsedFile,
  id: Node,
  { isSameObject }: Pick<RequireReplacement, "isSameObject">,
): Node | undefined {
  const uses = getBindings(file).declared.get(id)?.uses ?? [];
  return uses.find(({ id: use, meaning }) => {
    if (isInType(use) || meaning === Meaning.namespace) return false;
    const access = getParentAccess(isSameObject ? use : getOutermostWrapper(use));
    return access
      ? isWritten(access.node)
      : !isSameObject || (!isExportUse(use) && use.parent.type === Kind.MemberExpression && isWritten(use.parent));
  })?.id;
}

/**
 * Converts `import x = require("m")` to an ES import. `isAlsoReplaced` identifies the other statements that the same
 * fix converts.
 */
export function replaceRequire(
  file: ParsedFile,
  node: ImportEqualsNode,
  module: RequireReplacement,
  isAlsoReplaced: (statement: Node) => boolean = () => false,
): TextEdit[] | RequireBlocker {
  const statement = getDeclarationStatement(node);
  const isType = node.importKind === "type";
  if (module.specifier === undefined || statement.parent?.type !== Kind.Program)
    return createEditBlocker("notImportable", node.id.name, node);
  if (module.isImportForbidden && !isType) return createEditBlocker("commonJs", node.id.name, node);
  if (module.form === undefined) return createEditBlocker("noSameValue", node.id.name, node);
  const use = module.form === "namespace" ? findModuleObjectUse(file, node.id, module) : undefined;
  if (use) return createEditBlocker("needsObject", node.id.name, use);

  // In an ES module, `import` declarations are hoisted, whereas a `require` runs in statement order.
  const isModuleDeclaration = (other: Node): boolean =>
    getModuleSpecifier(other) !== undefined && !isRequire(unwrapExport(other));
  const others = module.loadsEarlier && !isType ? file.ast.body.filter((other) => !isTypeOnly(other)) : [];
  const crossed = others.find(
    (other) =>
      other.range[1] <= statement.range[0] &&
      !isModuleDeclaration(other) &&
      !isAlsoReplaced(other) &&
      getStatementEffect(file, other) === Effect.acts,
  );
  if (crossed) return createEditBlocker("loadsEarlier", node.id.name, crossed);
  const anchor = others.findLast((other) => other.range[0] > statement.range[0] && isModuleDeclaration(other));

  const { name } = node.id;
  const { quote } = getCodeStyle(file);
  const written = node.moduleReference.type === Kind.TSExternalModuleReference ? node.moduleReference.expression : node;
  const source =
    module.specifier === getModuleSpecifier(node)
      ? getSourceText(file, written)
      : formatStringLiteral(module.specifier, quote);
  const type = isType ? "type " : "";
  const attribute = module.needsJsonAttribute && !isType ? ` with { type: ${formatStringLiteral("json", quote)} }` : "";
  const from = `from ${source}${attribute}`;
  const isUsed = (getBindings(file).declared.get(node.id)?.uses.length ?? 0) > 0;
  const lines =
    hasExportKeyword(node) && !isUsed
      ? [`export ${type}${module.form === "default" ? `{ default as ${name} }` : `* as ${name}`} ${from}`]
      : [
          `import ${type}${module.form === "default" ? name : `* as ${name}`} ${from}`,
          ...(hasExportKeyword(node) ? [`export ${type}{ ${name} }`] : []),
        ];
  return replaceAndMoveStatement(file, statement, lines, anchor);
}
