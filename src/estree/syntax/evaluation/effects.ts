import { resolveBinding, isInType, getDottedPath } from "../names/access.ts";
import { getBindings } from "../names/bindings.ts";
import { isNamespace } from "../names/namespaces.ts";
import { getTokenText } from "../text/tokens.ts";
import { Kind, type Node, type ParsedFile, memoizePerFile, skipTypeWrappers } from "../tree.ts";
import { canReadsRunCode, walkEvaluated } from "./load-time.ts";

/** The strongest effect of evaluating a node, which determines whether it can be reordered. */
export const Effect = {
  /** Only creates new values. */
  none: 0,
  /** Reads mutable state. */
  reads: 1,
  /** May mutate state or run unknown code. */
  acts: 2,
} as const;
export type Effect = (typeof Effect)[keyof typeof Effect];

export function canReorderEffects(first: Effect, second: Effect): boolean {
  return first === Effect.none || second === Effect.none || (first === Effect.reads && second === Effect.reads);
}

/** Built-ins that have no side effects when all their arguments are literals. */
export const PURE_BUILT_INS: ReadonlySet<string> = new Set([
  ...["Map", "Set", "WeakMap", "WeakSet", "RegExp", "Symbol", "Symbol.for", "Object.freeze", "Object.create"],
]);
export const CONSTANT_GLOBALS: ReadonlySet<string> = new Set(["undefined", "NaN", "Infinity"]);

const SIDE_EFFECT_NODE_TYPES = new Set<string>([
  Kind.AssignmentExpression,
  Kind.AwaitExpression,
  Kind.Decorator,
  Kind.DebuggerStatement,
  Kind.DoWhileStatement,
  Kind.ExportAllDeclaration,
  Kind.ForOfStatement,
  Kind.ForStatement,
  Kind.ImportDeclaration,
  Kind.ImportExpression,
  Kind.JSXElement,
  Kind.JSXFragment,
  Kind.TaggedTemplateExpression,
  Kind.ThrowStatement,
  Kind.TSExportAssignment,
  Kind.TSExternalModuleReference,
  Kind.UpdateExpression,
  Kind.WhileStatement,
]);
const LITERALS = new Set<string>([Kind.Literal, Kind.ArrayExpression, Kind.ObjectExpression]);

function isConstant(file: ParsedFile, name: Node): boolean {
  const binding = resolveBinding(file, name);
  if (!binding) return name.type === Kind.Identifier && CONSTANT_GLOBALS.has(name.name);
  return binding.declarations.every(({ node }) => {
    if (node.type === Kind.VariableDeclarator) return node.parent.kind === "const" && !node.parent.declare;
    if (isNamespace(node) || "declare" in node) return !node.declare;
    return node.type === Kind.TSEnumMember;
  });
}

function isPureCall(file: ParsedFile, callee: Node, values: readonly Node[]): boolean {
  const { root, names } = getDottedPath(callee);
  return (
    PURE_BUILT_INS.has(names.join(".")) &&
    root.type === Kind.Identifier &&
    !getBindings(file).uses.get(root)?.binding &&
    values.every((value) => LITERALS.has(skipTypeWrappers(value).type))
  );
}

const hasGenerators = memoizePerFile((file) => getTokenText(file).includes(" yield "));

export function getStatementEffect(file: ParsedFile, statement: Node): Effect {
  const { uses } = getBindings(file);
  const hasGetters = canReadsRunCode(file);
  const pureCallees = new Set<Node>();
  let effect: Effect = Effect.none;

  const getConversionEffect = (operands: readonly Node[]): Effect =>
    hasGetters && operands.some(({ type }) => type !== Kind.Literal && type !== Kind.BinaryExpression)
      ? Effect.acts
      : Effect.none;

  function getNodeEffect(node: Node): Effect {
    if (SIDE_EFFECT_NODE_TYPES.has(node.type)) return Effect.acts;
    switch (node.type) {
      case Kind.CallExpression:
      case Kind.NewExpression:
        pureCallees.add(node.callee);
        return isPureCall(file, node.callee, node.arguments) ? Effect.none : Effect.acts;
      case Kind.UnaryExpression:
        return node.operator === "delete" ? Effect.acts : getConversionEffect([node.argument]);
      case Kind.BinaryExpression:
        return getConversionEffect([node.left, node.right]);
      case Kind.TemplateLiteral:
        return getConversionEffect(node.expressions);
      case Kind.VariableDeclaration:
        return node.kind.endsWith("using") ? Effect.acts : Effect.none;
      case Kind.ExportNamedDeclaration:
        return node.source && node.exportKind !== "type" ? Effect.acts : Effect.none;
      case Kind.MemberExpression: {
        const owner = resolveBinding(file, node.object);
        const isEnumMember = owner?.declarations.every(({ node }) => node.type === Kind.TSEnumDeclaration);
        if (isInType(node) || isEnumMember || isConstant(file, node)) return Effect.none;
        return hasGetters ? Effect.acts : Effect.reads;
      }
      case Kind.SpreadElement:
      case Kind.ArrayPattern:
      case Kind.ObjectPattern:
        return hasGetters || hasGenerators(file) ? Effect.acts : Effect.reads;
      default:
        return uses.has(node) && !isInType(node) && !isConstant(file, node) ? Effect.reads : Effect.none;
    }
  }

  walkEvaluated(file, statement, (node) => {
    if (effect === Effect.acts || pureCallees.has(node)) return false;
    const nodeEffect = getNodeEffect(node);
    if (nodeEffect > effect) effect = nodeEffect;
    return true;
  });
  return effect;
}
