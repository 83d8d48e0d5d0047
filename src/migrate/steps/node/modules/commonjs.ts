import { replaceStatement } from "../../../../estree/edits/imports/specifiers.ts";
import { canDeclare } from "../../../../estree/edits/names.ts";
import { COMMONJS_USE_BLOCKERS, replaceCommonJs } from "../../../../estree/edits/node/replace-commonjs.ts";
import { removeStatement } from "../../../../estree/edits/text/statements.ts";
import { applyEdits, removeRange, type TextEdit } from "../../../../text/text-edits.ts";
import { isSupportedByEngines, isDeclaredInNodeTypes } from "../../../../analysis/runtime/runtime.ts";
import { supportsNodePrefix } from "../../../../tools/module-runners.ts";
import { getRequireExport } from "../../../../analysis/packages/require-export.ts";
import { getDirectory, isTypeScriptFile } from "../../../../file-system/paths.ts";
import { Effect, getStatementEffect } from "../../../../estree/syntax/evaluation/effects.ts";
import { getCommonJsUses } from "../../../../estree/syntax/modules/commonjs.ts";
import { isRequireCall, getModuleSpecifier } from "../../../../estree/syntax/modules/imports.ts";
import { getParentAccess, getDottedPath } from "../../../../estree/syntax/names/access.ts";
import { getBindings } from "../../../../estree/syntax/names/bindings.ts";
import { formatStringLiteral, getCodeStyle } from "../../../../estree/syntax/text/style.ts";
import { getSourceText } from "../../../../estree/syntax/text/tokens.ts";
import {
  Kind,
  type Node,
  type ParsedFile,
  getDeclarationStatement,
  getStringValue,
} from "../../../../estree/syntax/tree.ts";
import { getNodesAtPosition } from "../../../engine/nodes.ts";
import type { MigrationBlocker } from "../../../engine/outcome.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { CompiledSource } from "../scope.ts";
import { defineMessages } from "../../../../text/messages.ts";

const MESSAGES = defineMessages("commonjs", COMMONJS_USE_BLOCKERS);

export const COMMONJS_VARIABLE =
  /(?<![\w$.'"`/-])(__dirname|__filename|require(?=\s*[(.])|(module|exports)(?=\s*(\.\w|\[))|(?<=typeof\s+)(require|module|exports)\b)/g;

/**
 * A prefilter that avoids a second parse of most files. Ignores matches in comments, parameters and local variables.
 */
export function hasCommonJsVariables({ tree, project }: CompiledSource): boolean {
  return [...tree.text.matchAll(COMMONJS_VARIABLE)].some(({ index }) => {
    const name = getNodesAtPosition(tree, index).at(-1);
    if (!name || !ts.isIdentifier(name) || name.getStart() !== index) return false;
    const declaration = project.program.getTypeChecker().getSymbolAtLocation(name)?.valueDeclaration;
    const isLocal = declaration && (ts.isParameter(declaration) || ts.isVariableDeclaration(declaration));
    return !(isLocal && declaration.getSourceFile() === tree && ts.findAncestor(declaration, ts.isFunctionLike));
  });
}
/** Returns the import equivalent to `statement` if it is only a `require`, using `import = require()` where needed. */
function convertRequireToImport(tree: ParsedFile, file: string, statement: Node): string | undefined {
  const [variable, other] =
    statement.type === Kind.VariableDeclaration && statement.kind === "const" ? statement.declarations : [];
  const call = statement.type === Kind.ExpressionStatement ? statement.expression : variable?.init;
  const [path, extraArgument] =
    call?.type === Kind.CallExpression && isRequireCall(tree, call) && !other ? call.arguments : [];
  // The compiler would copy an imported JSON file to the output directory, and might reject its location.
  if (extraArgument || path?.type !== Kind.Literal || /\.(json|node)$/.test(getStringValue(path) ?? ".json"))
    return undefined;
  if (!variable) return `import ${path.raw}`;
  const { id } = variable;
  const isUsed = (name: Node): boolean => (getBindings(tree).declared.get(name)?.uses.length ?? 0) > 0;
  if (id.typeAnnotation) return undefined;
  const requireExport = getRequireExport(file, String(path.value));
  if (requireExport === "default" && id.type === Kind.Identifier && isUsed(id))
    return `import ${id.name} from ${path.raw}`;
  if (requireExport !== undefined) return undefined;
  if (id.type === Kind.Identifier) return isUsed(id) ? `import ${id.name} = require(${path.raw})` : undefined;
  const names =
    id.type === Kind.ObjectPattern
      ? id.properties.map((property) => {
          if (
            property.type !== Kind.Property ||
            property.computed ||
            property.value.type !== Kind.Identifier ||
            !isUsed(property.value)
          )
            return undefined;
          return property.shorthand
            ? property.value.name
            : `${getSourceText(tree, property.key)} as ${property.value.name}`;
        })
      : [];
  return names.length > 0 && names.every(Boolean) ? `import { ${names.join(", ")} } from ${path.raw}` : undefined;
}

/**
 * Converts the leading `require` statements to imports. Those after a side effect remain, to preserve execution order.
 */
export function importLeadingRequires(tree: ParsedFile, file: string): TextEdit[] {
  const edits: TextEdit[] = [];
  for (const statement of tree.ast.body) {
    const line = convertRequireToImport(tree, file, statement);
    if (line !== undefined) edits.push(replaceStatement(tree, statement, [line]));
    else if (getModuleSpecifier(statement) === undefined && getStatementEffect(tree, statement) === Effect.acts) break;
  }
  return edits;
}

/** Returns the top-level assignments, each with the dotted name of its target. */
function findTopLevelAssignments({ ast }: ParsedFile): { node: Node & { left: Node; right: Node }; target: string }[] {
  return ast.body.flatMap((statement) => {
    const node = statement.type === Kind.ExpressionStatement ? statement.expression : undefined;
    const isAssignment = node?.type === Kind.AssignmentExpression && node.operator === "=";
    return isAssignment ? { node, target: getDottedPath(node.left).names.join(".") } : [];
  });
}

/** Returns the `module.exports = …` of `tree` if there is exactly one. `rewriteExportAssignment` converts it later. */
function findModuleExportsAssignment(tree: ParsedFile): { left: Node; right: Node } | undefined {
  const [first, other] = findTopLevelAssignments(tree).filter(({ target }) => target === "module.exports");
  return other ? undefined : first?.node;
}

/** Converts top-level `exports.name = value` to an export, or to `Object.assign` after `module.exports = object`. */
export function declareExports(tree: ParsedFile): TextEdit[] {
  const { globals, top } = getBindings(tree);
  const assignments = findTopLevelAssignments(tree).flatMap(({ node, target }) => {
    const name = /^(?:module\.)?exports\.([\w$]+)$/.exec(target)?.[1];
    return name === undefined ? [] : { node, name, target };
  });
  const moduleExports = findModuleExportsAssignment(tree)?.right;
  if (moduleExports)
    return assignments.flatMap(({ node: { range, right }, name, target }): TextEdit[] => {
      if (moduleExports.type !== Kind.Identifier || range[0] < moduleExports.range[1] || !target.startsWith("module."))
        return [];
      const value = tree.text.slice(tree.text.indexOf("=", range[0]) + 1, range[1]).trim();
      const entry = right.type === Kind.Identifier && value === name ? name : `${name}: ${value}`;
      return [{ range, text: `Object.assign(${moduleExports.name}, { ${entry} })` }];
    });
  return assignments.flatMap(({ node, name }): TextEdit[] => {
    const { right } = node;
    if (assignments.some((other) => other.name === name && other.node !== node)) return [];
    if (canDeclare(name) && !top.locals.has(name) && !globals.has(name))
      return [{ range: node.left.range, text: `export const ${name}` }];
    const local = right.type === Kind.Identifier && top.locals.has(right.name) ? right.name : undefined;
    return local === undefined
      ? []
      : [{ range: node.range, text: `export { ${local === name ? name : `${local} as ${name}`} }` }];
  });
}

const TYPEOF_RESULTS = new Map([
  ["require", "function"],
  ["module", "object"],
  ["exports", "object"],
  ["__dirname", "string"],
  ["__filename", "string"],
]);

export const needsRequire = (tree: ParsedFile): boolean =>
  getCommonJsUses(tree).uses.some(({ name }) => name === "require");

/** Removes an ambient declaration of `require`, which would conflict with the generated constant. */
export function removeDeclaredRequire(tree: ParsedFile): TextEdit[] {
  return (getBindings(tree).top.locals.get("require")?.declarations ?? []).flatMap(({ node }) => {
    const statement = getDeclarationStatement(node);
    const isAlone = statement.type !== Kind.VariableDeclaration || statement.declarations.length === 1;
    return isAlone && "declare" in statement && statement.declare ? removeStatement(tree, statement) : [];
  });
}

/** Replaces `typeof` checks of CommonJS variables, or only of `variableName`, by their result under CommonJS. */
export function foldTypeofChecks(tree: ParsedFile, variableName?: string): TextEdit[] {
  return [...TYPEOF_RESULTS]
    .filter(([name]) => name === (variableName ?? name))
    .flatMap(([name, type]) =>
      (getBindings(tree).globals.get(name) ?? []).flatMap(({ id: { parent } }): TextEdit[] => {
        const test = parent.type === Kind.UnaryExpression && parent.operator === "typeof" ? parent.parent : undefined;
        if (!test) return [];
        if (test.type !== Kind.BinaryExpression || !/^[!=]==?$/.test(test.operator))
          return [{ range: parent.range, text: formatStringLiteral(type, getCodeStyle(tree).quote) }];
        const isTrue =
          (getStringValue(test.left === parent ? test.right : test.left) === type) === test.operator.startsWith("=");
        const outer = test.parent;
        const isRedundant =
          isTrue &&
          outer.type === Kind.LogicalExpression &&
          outer.operator === "&&" &&
          outer.left === test &&
          /^\s*&&\s*$/.test(tree.text.slice(test.range[1], outer.right.range[0]));
        return [
          isRedundant
            ? removeRange([test.range[0], outer.right.range[0]])
            : { range: test.range, text: String(isTrue) },
        ];
      }),
    );
}

/** Rewrites `module.parent` checks, the legacy test for the main module, to comparisons with `require.main`. */
export function rewriteModuleParentChecks(tree: ParsedFile): TextEdit[] {
  return (getBindings(tree).globals.get("module") ?? []).flatMap(({ id }): TextEdit[] => {
    const access = getParentAccess(id);
    if (access?.name !== "parent") return [];
    const { parent, range } = access.node;
    if (parent?.type === Kind.IfStatement) return [{ range, text: "require.main !== module" }];
    const isNegated = parent?.type === Kind.UnaryExpression && parent.operator === "!";
    const isOperand = parent?.parent?.type === Kind.UnaryExpression || parent?.parent?.type === Kind.BinaryExpression;
    return isNegated && !isOperand ? [{ range: parent.range, text: "require.main === module" }] : [];
  });
}

/** Derives `require.main.filename` and `require.main.path` from `process.argv`. */
export function rewriteMainModulePaths(tree: ParsedFile): TextEdit[] {
  const file = `require.resolve(process.argv[1] ?? ${formatStringLiteral(".", getCodeStyle(tree).quote)})`;
  const directory = `require(${formatStringLiteral("node:path", getCodeStyle(tree).quote)}).dirname(${file})`;
  return (getBindings(tree).globals.get("require") ?? []).flatMap(({ id }) => {
    const [written, member] =
      /^require\.main[?!]?\.(filename|path)\b/.exec(tree.text.slice(id.range[0], id.range[0] + 40)) ?? [];
    return written
      ? { range: [id.range[0], id.range[0] + written.length], text: member === "path" ? directory : file }
      : [];
  });
}

/** Replaces the CommonJS variables in `file`. For a source, `resolveSpecifier` resolves the argument of a `require`. */
export function replaceCommonJsVariables(
  tree: ParsedFile,
  file: string,
  resolveSpecifier?: (specifier: string) => string,
  hasOnlyUrl = false,
): { text: string; names: string[]; blockers: MigrationBlocker[] } {
  const { uses, edits } = replaceCommonJs(tree, {
    hasDirname:
      !hasOnlyUrl &&
      isSupportedByEngines(file, "import.meta.dirname") !== false &&
      isDeclaredInNodeTypes(file, "import.meta.dirname") !== false,
    hasMain:
      !hasOnlyUrl &&
      isSupportedByEngines(file, "import.meta.main") !== false &&
      isDeclaredInNodeTypes(file, "import.meta.main") === true,
    getRequirePaths(specifier) {
      const path = resolveSpecifier?.(specifier) ?? specifier;
      return isTypeScriptFile(path) ? [path, path.replace(/ts$/, "js")] : [path];
    },
  });
  const moduleExports = resolveSpecifier && findModuleExportsAssignment(tree);
  const blockers = uses.flatMap(({ node, blocker }): MigrationBlocker[] =>
    blocker && node.range[0] !== moduleExports?.left.range[0]
      ? [{ rule: "node", file, line: node.loc.start.line, name: node.name, reason: MESSAGES[blocker]() }]
      : [],
  );
  const lacksPrefix = !supportsNodePrefix(getDirectory(file));
  const compatibleEdits = lacksPrefix
    ? edits.map(({ range, text }) => ({ range, text: text.replace(/(?<=["'])node:/g, "") }))
    : edits;
  return {
    text: applyEdits(tree.text, compatibleEdits),
    names: uses.flatMap(({ node, blocker }) => (blocker ? [] : node.name)),
    blockers,
  };
}
