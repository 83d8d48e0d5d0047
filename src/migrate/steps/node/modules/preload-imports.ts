import { resolveInNode } from "../../../../analysis/packages/resolve.ts";
import { replaceSpecifiers, replaceStatement } from "../../../../estree/edits/imports/specifiers.ts";
import { getImportOrigin, isRequireCall } from "../../../../estree/syntax/modules/imports.ts";
import { getParentAccess } from "../../../../estree/syntax/names/access.ts";
import { getBindings } from "../../../../estree/syntax/names/bindings.ts";
import { formatStringLiteral, getCodeStyle } from "../../../../estree/syntax/text/style.ts";
import { getStringValue, Kind, type Node, type ParsedFile } from "../../../../estree/syntax/tree.ts";
import { removeStatement } from "../../../../estree/edits/text/statements.ts";
import type { TextEdit } from "../../../../text/text-edits.ts";
import { PRELOAD_MODULES } from "../../../../tools/catalog/preload-modules.ts";
import { isExecutingImport } from "./setup-code.ts";

interface PackageFunction {
  readonly packageName: string | undefined;
  readonly functionName: string | undefined;
  /** The import specifier or `import = require()` that only this reference uses. */
  readonly soleImport?: Node | undefined;
}

/** Returns the package export that `callee` refers to, through an import or an inline `require`. */
function resolveCallee(tree: ParsedFile, callee: Node): PackageFunction | undefined {
  const root = callee.type === Kind.MemberExpression ? callee.object : callee;
  const memberName = root === callee ? undefined : getParentAccess(root)?.name;
  if (root.type === Kind.CallExpression && isRequireCall(tree, root)) {
    const [path] = root.arguments;
    return { packageName: path && getStringValue(path), functionName: memberName };
  }
  const binding = root.type === Kind.Identifier ? getBindings(tree).top.locals.get(root.name) : undefined;
  const declaration = binding?.declarations[0]?.node;
  const origin = declaration && getImportOrigin(declaration);
  if (!binding || !origin) return undefined;
  const isModuleObject = origin.name === "*" || origin.name === "default";
  if (isModuleObject === (root === callee)) return undefined;
  return {
    packageName: origin.specifier,
    functionName: isModuleObject ? memberName : origin.name,
    soleImport: binding.uses.length === 1 ? declaration : undefined,
  };
}

function removeImport(tree: ParsedFile, node: Node): TextEdit[] {
  const { parent } = node;
  if (parent?.type === Kind.ImportDeclaration) return replaceSpecifiers(tree, parent, [node], []);
  return parent?.type === Kind.Program ? [removeStatement(tree, node)] : [];
}

/** Replaces each call above an import by the import of a module that makes the same call, so it needs no setup module. */
export function importPreloadModules(tree: ParsedFile, file: string): TextEdit[] {
  const { body } = tree.ast;
  const lastImportIndex = body.findLastIndex((statement) => isExecutingImport(tree, statement));
  return body.slice(0, lastImportIndex + 1).flatMap((statement) => {
    const call = statement.type === Kind.ExpressionStatement ? statement.expression : undefined;
    if (call?.type !== Kind.CallExpression || call.arguments.length > 0) return [];
    const callee = resolveCallee(tree, call.callee);
    const preload = PRELOAD_MODULES.find(
      ({ packageName, functionName }) => packageName === callee?.packageName && functionName === callee.functionName,
    );
    if (!preload || resolveInNode(file, preload.preloadSpecifier, "require") === undefined) return [];
    const specifier = formatStringLiteral(preload.preloadSpecifier, getCodeStyle(tree).quote);
    const removal = callee?.soleImport ? removeImport(tree, callee.soleImport) : [];
    return [...removal, replaceStatement(tree, statement, [`import ${specifier}`])];
  });
}
