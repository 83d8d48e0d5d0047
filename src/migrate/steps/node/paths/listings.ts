import { isInside, isJavaScriptFile, isTypeScriptFile } from "../../../../file-system/paths.ts";
import ts from "../../../../compiler/typescript.cjs";
import { getAssignedKey } from "../../../../tools/support/config-editor.ts";
import type { PackageScope } from "../scope.ts";
import type { FileRewrite } from "../source.ts";
import {
  getCalledName,
  replaceWithConditionalPath,
  getStaticPrefix,
  type ModuleRelativePath,
  parseModuleRelativePath,
  resolveFromFile,
} from "./module-relative-paths.ts";
import { PATH_BLOCKERS } from "../source-messages.ts";

/* Rewrites code that searches a directory for built files, and will find sources there after the migration. */

/** Returns "none" if `directory` has no TypeScript sources, "some" if it also has JavaScript, and otherwise "only". */
export function classifyDirectory({ files, sources }: PackageScope, directory: string): "none" | "some" | "only" {
  const inside = files.filter((file) => isInside(directory, file));
  if (!inside.some((file) => isTypeScriptFile(file) && sources.has(file))) return "none";
  return inside.some(isJavaScriptFile) ? "some" : "only";
}

/** Rewrites the `.js` glob patterns whose `cwd` option resolves to a source directory. */
function rewriteGlobs(rewrite: FileRewrite, scope: PackageScope): void {
  const { source } = rewrite;
  for (const option of source.getNodes<ts.PropertyAssignment>(ts.SyntaxKind.PropertyAssignment)) {
    const call = option.parent.parent;
    const [pattern] = getAssignedKey(option) === "cwd" && ts.isCallExpression(call) ? call.arguments : [];
    const cwd =
      pattern &&
      ts.isStringLiteralLike(pattern) &&
      /\*.*\.js$/.test(pattern.text) &&
      parseModuleRelativePath(source, option.initializer);
    if (!cwd) continue;
    const directory = resolveFromFile(source.file, getStaticPrefix([...cwd.pieces, { text: `/${pattern.text}` }]).path);
    if (classifyDirectory(scope, directory) === "only")
      replaceWithConditionalPath(rewrite, [pattern], pattern.text.replace(/js$/, "ts"), pattern.text);
  }
}

export const isListingCall = (call: ts.CallExpression | ts.NewExpression): boolean =>
  /^(readdir|opendir)/.test(getCalledName(call));

interface TracedDirectories {
  readonly escapes: ReadonlySet<ts.Node>;
  readonly directoriesByCall: ReadonlyMap<ts.Node, unknown>;
  mayListJavaScript(call: ts.CallExpression | ts.NewExpression): boolean;
}

/** `paths` are the module-relative paths in the file. Returns false if the file lists no source directory. */
export function rewriteListings(
  rewrite: FileRewrite,
  paths: ReadonlyMap<ts.Node, ModuleRelativePath>,
  scope: PackageScope,
  directories: TracedDirectories,
): boolean {
  const { source } = rewrite;
  rewriteGlobs(rewrite, scope);
  for (const node of directories.escapes)
    if (node.getSourceFile() === source.tree)
      rewrite.addBlocker(node, node.getText(), PATH_BLOCKERS.escapingDirectory());
  const calls = [
    ...source.getNodes<ts.CallExpression>(ts.SyntaxKind.CallExpression),
    ...source.getNodes<ts.NewExpression>(ts.SyntaxKind.NewExpression),
  ];
  const listings = calls.flatMap((call) => {
    if (directories.directoriesByCall.has(call))
      return { call, isOfSources: true, mayListJavaScript: directories.mayListJavaScript(call) };
    const directory = isListingCall(call) ? call.arguments?.[0] : undefined;
    if (!directory) return [];
    const own = parseModuleRelativePath(source, directory);
    const isOfSources =
      !!own && classifyDirectory(scope, resolveFromFile(source.file, getStaticPrefix(own.pieces).path)) === "only";
    return { call, isOfSources, mayListJavaScript: false };
  });
  if (!listings.some(({ isOfSources }) => isOfSources)) return false;

  const strings = source.getNodes<ts.StringLiteral>(ts.SyntaxKind.StringLiteral);
  const patterns = source.getNodes<ts.RegularExpressionLiteral>(ts.SyntaxKind.RegularExpressionLiteral);
  if (
    strings.some(({ text }) => /^[.\w-]*(?<!\.d)\.ts$/.test(text)) ||
    patterns.some(({ text }) => /(?<!\\\.d)\\\.ts\b/.test(text))
  )
    return true;
  const isInPath = (node: ts.Node): boolean => !!ts.findAncestor(node, (outer) => paths.has(outer));
  const extensionLiterals = strings.filter((node) => /^([._-][\w.-]*|index)?\.js$/.test(node.text) && !isInPath(node));
  for (const node of [...extensionLiterals, ...patterns.filter(({ text }) => /\\\.js\b/.test(text))]) {
    // Associate the literal with the listings in its nearest ancestor that contains any.
    const findContainedListings = ({ pos, end }: ts.Node): typeof listings =>
      listings.filter(({ call }) => pos <= call.pos && call.end <= end);
    const nearestListings = findContainedListings(
      ts.findAncestor(node, (outer) => findContainedListings(outer).length > 0) ?? source.tree,
    );
    if (!nearestListings.some(({ isOfSources }) => isOfSources)) continue;
    if (
      ts.isStringLiteral(node) &&
      nearestListings.every(({ isOfSources, mayListJavaScript }) => isOfSources && !mayListJavaScript)
    )
      replaceWithConditionalPath(rewrite, [node], node.text.replace(/js$/, "ts"), node.text);
    else rewrite.addBlocker(node, node.text, PATH_BLOCKERS.extensionTest());
  }
  return true;
}
