import { posix } from "node:path";
import { insertText } from "../../../../text/text-edits.ts";
import { isNodeModuleKind } from "../../../../project/module-format.ts";
import { getDirectory, isInside, isTypeScriptFile } from "../../../../file-system/paths.ts";
import { needsUrlEncoding } from "../../../../project/resolution/url-specifiers.ts";
import ts from "../../../../compiler/typescript.cjs";
import { hasOnlyExportAssignment } from "../modules/exports.ts";
import { getOriginalLoader } from "../modules/interop.ts";
import type { RuntimeHelpers } from "../runtime-helpers.ts";
import type { PackageScope } from "../scope.ts";
import type { FileRewrite, IndexedSource } from "../source.ts";
import { classifyDirectory } from "./listings.ts";
import {
  printSourceOrBuild,
  getCalledName,
  getConstantInitializer,
  isModuleLoadCall,
  getStaticPrefix,
  type ModuleRelativePath,
  parseModuleRelativePath,
  splitPathExpression,
  resolveFromFile,
  getBuildOutput,
} from "./module-relative-paths.ts";
import { findParentTargets } from "./parent-targets.ts";
import { PATH_BLOCKERS, PATH_REPAIRS } from "../source-messages.ts";

/*
 * Rewrites computed specifiers. Node appends no extension, and the extension differs between sources and build output.
 */

const FINAL_EXTENSION = /\.(json|node|wasm|[cm]js|[cm]?ts)$/;

/** Whether `node` is a `for…of` variable or a callback parameter, or its `name` property. */
function isIterationVariable({ checker }: IndexedSource, node: ts.Node | undefined): boolean {
  const name = node && ts.isPropertyAccessExpression(node) && node.name.text === "name" ? node.expression : node;
  const declaration = name && ts.isIdentifier(name) ? checker.getSymbolAtLocation(name)?.valueDeclaration : undefined;
  if (!declaration) return false;
  return ts.isParameter(declaration)
    ? ts.isCallExpression(declaration.parent.parent)
    : ts.isForOfStatement(declaration.parent.parent);
}

export interface LoadContext {
  readonly scope: PackageScope;
  readonly sources: ReadonlyMap<string, IndexedSource>;
  /** The JavaScript files that get the extension .cjs. */
  readonly renamed: ReadonlyMap<string, string>;
  readonly helpers: RuntimeHelpers;
  /** False where a test runner compiles `import()` to `require`. */
  readonly acceptsUrls: boolean;
  /** A bundler follows computed paths that start with a relative literal. */
  readonly isBundled: boolean;
  /** The compiler, and no other tool, turned this file into CommonJS. */
  readonly isCompiledToCommonJs: boolean;
  /** A test runner still runs the file as CommonJS, and resolves its specifiers. */
  readonly staysCommonJs: boolean;
}

const isImportCall = ({ expression }: ts.CallExpression): boolean => expression.kind === ts.SyntaxKind.ImportKeyword;
const hasRelativeLiteralPrefix = (argument: ts.Node): boolean => /^[`"']\./.test(argument.getText());

/** Whether `call` is Node's `require` or `require.resolve`, or `import()`, with a computed specifier. */
export function isComputedLoad({ checker }: IndexedSource, call: ts.CallExpression): boolean {
  const [argument, options] = call.arguments;
  const isResolve = call.expression.getText() === "require.resolve" && !options;
  if (!argument || ts.isStringLiteralLike(argument) || !(isModuleLoadCall(call) || isResolve)) return false;
  // prepareModules generates these two forms.
  if (/^import\.meta\.url/.test(argument.getText()) || (isResolve && argument.getText().startsWith("process.argv[1]")))
    return false;
  const declaration = isImportCall(call) ? undefined : checker.getSymbolAtLocation(call.expression)?.valueDeclaration;
  return !declaration || !(ts.isParameter(declaration) || ts.isFunctionDeclaration(declaration));
}

/** Writes the extension of a source into `argument`. Returns false if the file can only be determined at run time. */
function addExtension(
  rewrite: FileRewrite,
  argument: ts.Expression,
  path: ModuleRelativePath,
  { scope, renamed, isBundled }: LoadContext,
  isListed: boolean,
): boolean {
  const { source } = rewrite;
  const { path: start, isWhole } = getStaticPrefix(path.pieces);
  const directory = resolveFromFile(source.file, start);
  const { node, text = "" } = path.pieces.at(-1) ?? {};
  const argumentText = argument.getText();
  const computed = node && text === "" ? (getConstantInitializer(source, node) ?? node).getText() : "";
  const hasFinalExtension = FINAL_EXTENSION.test(text) || /import\.meta\.url|extname|\.[jt]s["']/.test(computed);
  if (hasFinalExtension || (isListed && isIterationVariable(source, node))) return true;
  const hasExtension = text.endsWith(".js");
  const stem = directory.replace(/\.js$/, "");
  const isSibling = isWhole && scope.sources.has(`${stem}.ts`);
  const contents = isSibling ? "only" : classifyDirectory(scope, directory);
  if (contents === "none") return !renamed.keys().some((file) => file === `${stem}.js` || isInside(directory, file));
  if (hasExtension && path.pieces.length === path.inheritedCount) return contents === "only";
  const mayBeComplete =
    isWhole ||
    scope.files.some(
      (file) => isInside(directory, file) && (!isTypeScriptFile(file) || getDirectory(file) !== directory),
    ) ||
    /readdir|glob/i.test(source.tree.text);
  const isAmbiguous = hasExtension
    ? contents === "some" || (!!node && ts.isIdentifier(node))
    : !isSibling && mayBeComplete;
  if (!isBundled || !hasRelativeLiteralPrefix(argument)) {
    // The computed part may already include an extension.
    if (isAmbiguous || !(hasExtension || isSibling)) return false;
  } else if (isAmbiguous) {
    rewrite.addBlocker(argument, argumentText, PATH_BLOCKERS.ambiguousExtension());
    return true;
  }
  // The compiler's output changes the extension of a relative import at run time.
  const isRewritten = argument.parent.getText().startsWith("import") && hasRelativeLiteralPrefix(argument);
  if (node && hasExtension) rewrite.add({ range: [node.end - ".js".length - 1, node.end - 1], text: "" });
  if (isRewritten && /[`"']$/.test(argumentText)) rewrite.add(insertText(argument.end - 1, ".ts"));
  else
    rewrite.wrap(
      argument,
      "",
      ` + ${isRewritten ? source.quoteString(".ts") : `(${printSourceOrBuild(source, ".ts", source.quoteString(".js"))})`}`,
    );
  rewrite.addRepair(argumentText, PATH_REPAIRS.computedExtension());
  return true;
}

/** Whether Node's `import()` of each file that `path` may denote returns what the compiled `require` did. */
function isImportEquivalent(source: IndexedSource, path: ModuleRelativePath, { scope, sources }: LoadContext): boolean {
  const prefix = resolveFromFile(source.file, getStaticPrefix(path.pieces).path).replace(/\.js$/, "");
  const files = scope.files.filter((file) => isInside(prefix, file) || file.startsWith(`${prefix}.`));
  if (files.some((file) => needsUrlEncoding(file.slice(scope.directory.length)))) return false;
  if (path.pieces.at(-1)?.text?.endsWith(".json")) return true;
  const isEsModule = (module: IndexedSource | undefined): boolean => !!module && !hasOnlyExportAssignment(module);
  return files.length > 0 && files.every((file) => isEsModule(sources.get(file)));
}

/** Whether the computed part of `path` may start with `../`, and then denote a source. */
function canLeaveDirectory(source: IndexedSource, path: ModuleRelativePath, { sources }: LoadContext): boolean {
  const { path: prefix, isWhole, rest } = getStaticPrefix(path.pieces);
  if (isWhole || rest !== "" || FINAL_EXTENSION.test(path.pieces.at(-1)?.text ?? "")) return false;
  return findParentTargets(sources, resolveFromFile(source.file, prefix)).length > 0;
}

function addJsonAttribute(rewrite: FileRewrite, call: ts.CallExpression, argument: ts.Node): void {
  const members = "({ ...loaded.default, default: loaded.default })";
  const text = `, { with: { type: ${rewrite.source.quoteString("json")} } }).then((loaded) => ${members})`;
  rewrite.add({ range: [call.end - 1, call.end], text: call.arguments.hasTrailingComma ? text.slice(1) : text });
  rewrite.addRepair(argument.getText(), PATH_REPAIRS.defaultImport());
}

/** Wraps `argument` in the helper that finds a source or a renamed file, unless it cannot denote one. */
function resolveAtRunTime(
  rewrite: FileRewrite,
  call: ts.CallExpression,
  argument: ts.Node,
  context: LoadContext,
): void {
  const { source } = rewrite;
  const { allowImportingTsExtensions, rewriteRelativeImportExtensions } = source.options;
  const namesSources =
    getOriginalLoader(source) !== "require" && (allowImportingTsExtensions ?? rewriteRelativeImportExtensions);
  if (
    namesSources ||
    context.staysCommonJs ||
    FINAL_EXTENSION.test(splitPathExpression(source, argument).at(-1)?.text ?? "")
  )
    return;
  context.helpers.acceptsUrls ||= isImportCall(call);
  rewrite.wrap(argument, `${context.helpers.requestHelper("resolveModule")}(`, ")");
  rewrite.addRepair(argument.getText(), PATH_REPAIRS.resolveAtRunTime());
}

/** Wraps `argument` in a helper if a specifier that leaves the output directory has another target from source. */
function relocateAtRunTime(rewrite: FileRewrite, argument: ts.Node, context: LoadContext): void {
  const { source } = rewrite;
  const { outDir } = source.options;
  const output = getBuildOutput(source);
  if (output === undefined || outDir === undefined || context.isBundled || context.staysCommonJs) return;
  const buildPrefix = posix.relative(getDirectory(output), getDirectory(outDir));
  const sourcePrefix = posix.relative(getDirectory(source.file), getDirectory(outDir));
  if (buildPrefix === sourcePrefix || !canBeRelativeSpecifier(source, argument)) return;
  const prefixes = [buildPrefix, sourcePrefix.startsWith("..") ? sourcePrefix : `./${sourcePrefix}`]
    .map((prefix) => source.quoteString(prefix.endsWith("/") ? prefix : `${prefix}/`))
    .join(", ");
  rewrite.wrap(argument, `${context.helpers.requestHelper("relocateSpecifier")}(`, `, ${prefixes})`);
  rewrite.addRepair(argument.getText(), PATH_REPAIRS.ownDirectory());
}

/** Whether the value of `argument` may start with a dot. */
function canBeRelativeSpecifier(source: IndexedSource, argument: ts.Node): boolean {
  const [first] = splitPathExpression(source, getConstantInitializer(source, argument) ?? argument);
  return first?.text?.startsWith(".") ?? true;
}

export function rewriteComputedLoads(rewrite: FileRewrite, context: LoadContext, isListed: boolean): void {
  const { source } = rewrite;
  const calls = source.getNodes<ts.CallExpression>(ts.SyntaxKind.CallExpression);
  const absolutePaths: ts.Node[] = [];
  for (const call of calls.filter((each) => isComputedLoad(source, each))) {
    const [argument, attributes] = call.arguments;
    if (!argument) continue;
    const path = isModuleLoadCall(call) ? parseModuleRelativePath(source, argument) : undefined;
    const wasCommonJsImport = isImportCall(call) && getOriginalLoader(source) === "require";
    // `require` accepts no URL, so the compiler's output was not what ran such a call.
    const isUrl = /\bpathToFileURL\(|\bnew URL\(/.test(
      (getConstantInitializer(source, argument) ?? argument).getText(),
    );
    const isFollowedByBundler = context.isBundled && hasRelativeLiteralPrefix(argument);
    const wasRequire =
      wasCommonJsImport &&
      context.isCompiledToCommonJs &&
      !(isNodeModuleKind(source.options) || context.staysCommonJs || isUrl || attributes) &&
      !isFollowedByBundler;
    const hasKnownDirectory = path && (isFollowedByBundler || !canLeaveDirectory(source, path, context));
    const mayStayNative = hasKnownDirectory && (!wasRequire || isImportEquivalent(source, path, context));
    const isComplete = mayStayNative && addExtension(rewrite, argument, path, context, isListed);
    if (!path && !isUrl) relocateAtRunTime(rewrite, argument, context);
    if (wasRequire && !isComplete) {
      rewrite.replace(call.expression, context.helpers.requestHelper("importModule"));
      rewrite.addRepair(argument.getText(), PATH_REPAIRS.retainRequire());
      continue;
    }
    if (!isComplete) resolveAtRunTime(rewrite, call, argument, context);
    if (!wasCommonJsImport) continue;
    // `pathToFileURL` would resolve a relative specifier against the working directory.
    const isRelativeSpecifier = hasRelativeLiteralPrefix(getConstantInitializer(source, argument) ?? argument);
    if (path && context.acceptsUrls && !ts.isNewExpression(argument) && !isRelativeSpecifier)
      absolutePaths.push(argument);
    if (!attributes && /\.json[`"']\)?$/.test(argument.getText())) addJsonAttribute(rewrite, call, argument);
  }
  // On Windows, `import()` parses a drive letter as a protocol.
  for (const path of absolutePaths) rewrite.wrap(path, "pathToFileURL(", ").href");
  if (absolutePaths.length > 0) rewrite.addBuiltinImport("pathToFileURL", "url");
  for (const call of calls.filter(
    (each) => getCalledName(each) === "commandDir" && getOriginalLoader(source) === "require",
  ))
    rewrite.addBlocker(call.arguments[0] ?? call, "commandDir", PATH_BLOCKERS.commandDirectory());
}
