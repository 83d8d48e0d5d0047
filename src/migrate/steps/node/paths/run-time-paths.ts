import path from "node:path";
import { isInside } from "../../../../file-system/paths.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { PackageScope } from "../scope.ts";
import type { FileRewrite, IndexedSource } from "../source.ts";
import { type LoadContext, rewriteComputedLoads } from "./computed-loads.ts";
import { rewriteListings, classifyDirectory } from "./listings.ts";
import {
  getBuildOutput,
  getCalledName,
  replaceWithConditionalPath,
  findModuleRelativePaths,
  isModuleLoadCall,
  getStaticPrefix,
  type ModuleRelativePath,
  resolveFromFile,
} from "./module-relative-paths.ts";
import type { SourceDirectories } from "./source-directories.ts";

/** Returns the asset or package path that `originalPath` denoted from the build, if it resolves elsewhere from source. */
function resolveFromBuild(source: IndexedSource, originalPath: string, scope: PackageScope): string | undefined {
  const { file, options } = source;
  const target = resolveFromFile(file, originalPath);
  const isExistingPath = (location: string): boolean => scope.snapshot.workspace.getPathKind(location) !== "none";
  const isInPackage = (location: string): boolean =>
    location === scope.directory || isInside(scope.directory, location);
  const output = getBuildOutput(source);
  if (output === undefined || (isInPackage(target) && isExistingPath(target))) return undefined;
  const built = resolveFromFile(output, originalPath);
  const { outDir } = options;
  if (outDir === undefined || built === outDir) return undefined;
  if (!isInside(outDir, built))
    return built !== target && isInPackage(built) && (isExistingPath(built) || !isExistingPath(target))
      ? built
      : undefined;
  // Builds copy assets into the output directory.
  const original = scope.directory + built.slice(outDir.length);
  return original !== target && scope.files.some((each) => each === original || isInside(original, each))
    ? original
    : undefined;
}

/** Rewrites the literals in `node` so that, from source, the path resolves to the same target as from the build. */
function relocatePath(
  rewrite: FileRewrite,
  node: ts.Node,
  { pieces, inheritedCount }: ModuleRelativePath,
  scope: PackageScope,
): void {
  const { source } = rewrite;
  const { known, path: whole, rest } = getStaticPrefix(pieces);
  const expectedTarget = resolveFromBuild(source, whole, scope);
  if (expectedTarget === undefined) return;
  const own = known.slice(inheritedCount).filter((piece) => piece.node);
  const nodes = own.flatMap((piece) => piece.node ?? []);
  if (nodes.length > 1 && !nodes.every(({ parent }) => parent === node && ts.isCallExpression(node))) {
    // Only call arguments can be merged, so only the first literal is rewritten.
    const end = pieces.findIndex((piece) => piece.node === nodes[0]) + 1;
    relocatePath(rewrite, node, { pieces: [...pieces.slice(0, end), {}], inheritedCount }, scope);
    return;
  }
  const start = getStaticPrefix(pieces.slice(0, inheritedCount)).path;
  const base = resolveFromBuild(source, start, scope) ?? resolveFromFile(source.file, start);
  const originalPath = own.map(({ text }) => text).join("/");
  const relative = path.posix.relative(base, expectedTarget) || ".";
  const lead = originalPath.startsWith("/")
    ? "/"
    : originalPath.startsWith("./") && !relative.startsWith("..")
      ? "./"
      : "";
  const newPath = lead + relative + (rest !== "" || originalPath.endsWith("/") ? `/${rest}` : "");
  if (path.posix.join(base, newPath) !== path.posix.join(base, originalPath))
    replaceWithConditionalPath(rewrite, nodes, newPath, originalPath);
}

/** Whether a path that ends in `suffix` denotes sources, judged by `location` and the known part of the file name. */
function matchesSources(scope: PackageScope, location: string, isWhole: boolean, suffix: string): boolean {
  if (isWhole) return scope.sources.has(location.replace(/\.js$/, ".ts"));
  const name = suffix.replace(/^.*[*}]/, "");
  const inside = scope.files.filter((file) => isInside(location, file));
  const isTaken = name !== ".js" && scope.files.some((file) => file.endsWith(name));
  return (
    classifyDirectory(scope, location) === "only" &&
    !isTaken &&
    inside.some((file) => file.endsWith(name.replace(/js$/, "ts")))
  );
}

function rewritePath(rewrite: FileRewrite, node: ts.Node, own: ModuleRelativePath, scope: PackageScope): void {
  const { source } = rewrite;
  const { path: originalPath, isWhole } = getStaticPrefix(own.pieces);
  const location = resolveFromFile(source.file, originalPath);
  const { node: last, text = "" } = (own.pieces.length > own.inheritedCount ? own.pieces.at(-1) : undefined) ?? {};
  const { parent } = node;
  if (last && text.endsWith(".js") && matchesSources(scope, location, isWhole, text)) {
    if (!isModuleLoadCall(parent)) replaceWithConditionalPath(rewrite, [last], text.replace(/js$/, "ts"), text);
  } else if (last && isWhole && scope.sources.has(`${location}.ts`)) {
    // Only `fork` appends an extension. For any other callee, the path may denote a directory.
    if (ts.isCallExpression(parent) && getCalledName(parent) === "fork")
      replaceWithConditionalPath(rewrite, [last], `${text}.ts`, text);
  } else relocatePath(rewrite, node, own, scope);
}

export function rewriteRunTimePaths(rewrite: FileRewrite, context: LoadContext, directories: SourceDirectories): void {
  const { scope } = context;
  const paths = findModuleRelativePaths(rewrite.source);
  for (const [node, path] of paths) rewritePath(rewrite, node, path, scope);
  const isListed = rewriteListings(rewrite, paths, scope, directories);
  rewriteComputedLoads(rewrite, context, isListed);
}
