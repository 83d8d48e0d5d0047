import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import { isInType } from "../names/access.ts";
import { getBindings } from "../names/bindings.ts";
import { isAmbient } from "../names/namespaces.ts";
import { containsRange, getAncestorNodes, getStringValue, Kind, type Node, type ParsedFile } from "../tree.ts";
import { isExportUse } from "./exports.ts";
import { isRequireCall, isTypeOnly } from "./imports.ts";

/** A statement or call that may load a module by a literal specifier. */
export interface ModuleLoad {
  readonly node: Node;
  /** The string literal. */
  readonly source: Node;
  readonly specifier: string;
  /** `import x = require()` is a statement. */
  readonly form: "statement" | "import-call" | "require-call";
}

/** Returns rule listeners that call `visit` for each load, except `import type` and those in ambient declarations. */
export function createLoadListeners(file: ParsedFile, visit: (load: ModuleLoad) => void): TSESLint.RuleListener {
  function visitLoad(node: Node, source: Node | null | undefined, form: ModuleLoad["form"]): void {
    const specifier = source ? getStringValue(source) : undefined;
    if (source && specifier !== undefined && !isTypeOnly(node) && !isAmbient(node))
      visit({ node, source, specifier, form });
  }
  const visitStatement = (node: Node & { source: Node | null }): void => {
    visitLoad(node, node.source, "statement");
  };
  const visitCall = (node: TSESTree.CallExpression): void => {
    if (isRequireCall(file, node)) visitLoad(node, node.arguments[0], "require-call");
  };
  return {
    ImportDeclaration: visitStatement,
    ExportAllDeclaration: visitStatement,
    ExportNamedDeclaration: visitStatement,
    ImportExpression(node) {
      visitLoad(node, node.source, "import-call");
    },
    TSExternalModuleReference(node) {
      visitLoad(node.parent, node.expression, "statement");
    },
    ...(/require/i.test(file.text) && { CallExpression: visitCall }),
  };
}

/** Whether the code handles a failure of `load`: it is in a `try` block with a handler, or has a rejection handler. */
export function isGuardedLoad({ node, form }: ModuleLoad): boolean {
  if (form === "statement") return false;
  return getAncestorNodes(node).some((outer) => {
    if (outer.type === Kind.TryStatement) return !!outer.handler && containsRange(outer.block.range, node.range);
    if (outer.type !== Kind.CallExpression || outer.callee.type !== Kind.MemberExpression) return false;
    const { property } = outer.callee;
    const method = property.type === Kind.Identifier ? property.name : undefined;
    return method === "catch" || method === "allSettled" || (method === "then" && outer.arguments.length > 1);
  });
}

/** The nodes that evaluate all their operands whenever they are evaluated. */
const UNCONDITIONAL_NODES = new Set<Node["type"]>([
  Kind.ArrayExpression,
  Kind.AssignmentExpression,
  Kind.AwaitExpression,
  Kind.CallExpression,
  Kind.ExportDefaultDeclaration,
  Kind.ExportNamedDeclaration,
  Kind.ExpressionStatement,
  Kind.MemberExpression,
  Kind.NewExpression,
  Kind.ObjectExpression,
  Kind.Program,
  Kind.Property,
  Kind.SpreadElement,
  Kind.TSAsExpression,
  Kind.VariableDeclaration,
  Kind.VariableDeclarator,
]);

/** Whether `load` runs whenever its file is loaded, and a failure stops the program. */
export function isUnconditionalLoad(load: ModuleLoad): boolean {
  return getAncestorNodes(load.node).every(({ type }) => UNCONDITIONAL_NODES.has(type)) && !isGuardedLoad(load);
}

/**
 * Whether a compiler that elides imports is certain to keep `load`. A name that is only re-exported may be a type, so
 * it is no evidence.
 */
export function isNeverElided(file: ParsedFile, { node, form }: ModuleLoad): boolean {
  if (form !== "statement" || node.type === Kind.ExportAllDeclaration) return true;
  if (node.type === Kind.ExportNamedDeclaration) return false;
  const isUsedAsValue = (local: Node): boolean =>
    !!getBindings(file)
      .declared.get(local)
      ?.uses.some(({ id }) => !isInType(id) && !isExportUse(id));
  if (node.type === Kind.TSImportEqualsDeclaration) return isUsedAsValue(node.id);
  if (node.type !== Kind.ImportDeclaration) return false;
  const isSideEffectImport = node.specifiers.length === 0 && !file.text.slice(...node.range).includes("{");
  return isSideEffectImport || node.specifiers.some((each) => !isTypeOnly(each) && isUsedAsValue(each.local));
}
