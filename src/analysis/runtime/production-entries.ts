/* The files that load where only a package's production dependencies are installed. */
import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { forEachNode } from "../../compiler/nodes.ts";
import { Cache } from "../../file-system/cache.ts";
import { getRealPath, isFile } from "../../file-system/disk.ts";
import { findManifest } from "../../file-system/package-json.ts";
import { isDeclarationFile, isJavaScriptFile, isTypeScriptFile } from "../../file-system/paths.ts";
import { findSourceOfOutput } from "../../project/resolution/outputs.ts";
import { findTsconfig } from "../../project/tsconfig.ts";
import { findPackageModels, type PackageModel, readPackageModel } from "../../tools/package-model.ts";
import { hasRole } from "../../tools/queries.ts";
import { findLoadingEntry, type ImportPolicy } from "../graph/import-chains.ts";
import { isPublishable } from "../graph/published-modules.ts";
import { resolveToSource } from "../graph/repository-index.ts";
import { NODE_CONDITIONS } from "../packages/resolve.ts";
import { readSummary } from "../summary/summary.ts";
import { findDependencyTools, getToolchain } from "./toolchain.ts";

export interface ProductionEntry {
  /** The source file. */
  readonly file: string;
  /** A field of package.json that publishes it, or "start" for that script. */
  readonly origin: "main" | "exports" | "bin" | "start";
}

/** Returns the specifiers of the `require` calls that run whenever `source` is loaded. */
function findUnconditionalRequires(source: ts.SourceFile): string[] {
  const ts = getCompiler();
  const specifiers: string[] = [];
  forEachNode(source, (node) => {
    if (ts.isCallExpression(node) && ts.isIdentifier(node.expression) && node.expression.text === "require") {
      const [argument] = node.arguments;
      if (argument && ts.isStringLiteralLike(argument)) specifiers.push(argument.text);
    }
    if (ts.isBinaryExpression(node)) return node.operatorToken.kind === ts.SyntaxKind.EqualsToken;
    if (ts.isStatement(node)) return ts.isVariableStatement(node) || ts.isExpressionStatement(node);
    return !ts.isFunctionLike(node) && !ts.isClassLike(node) && !ts.isConditionalExpression(node);
  });
  return specifiers;
}

/** Whether a bundler may build the package of `file`, and so include its development dependencies in the output. */
function canBeBundled(file: string): boolean {
  return (
    getToolchain(findManifest(file)).shipsWithBundler ||
    findDependencyTools(findPackageModels(file)).some(
      (tool) => !tool.isAuxiliary && hasRole(tool, "bundler", "framework"),
    )
  );
}

/** A lazy import may be one that only development reaches, so it is not followed. */
const START_UP_POLICY: ImportPolicy = {
  name: "start-up",
  resolve(file, specifier) {
    const target = resolveToSource(file, specifier);
    if (target === undefined || findManifest(target) !== findManifest(file)) return undefined;
    // A launcher in JavaScript may import a bundle, whose sources are not loaded.
    return isJavaScriptFile(file) && isTypeScriptFile(target) && canBeBundled(file) ? undefined : target;
  },
  getLoadedSpecifiers(file) {
    const summary = readSummary(file);
    const keepsImports = !isTypeScriptFile(file) || findTsconfig(file).nearby[0]?.options.verbatimModuleSyntax;
    const imports = summary?.usages.imports.filter(
      ({ kind }) => kind === "value" || (kind === "elided" && keepsImports),
    );
    return [
      ...(imports ?? []).map(({ specifier }) => specifier),
      ...(summary?.getPart(findUnconditionalRequires) ?? []),
    ];
  },
};

function findPublishedPaths({ manifest, manifestEntryPoints }: PackageModel): ProductionEntry[] {
  if (!isPublishable(manifest)) return [];
  const isNodeKey = (key: string): boolean =>
    key.startsWith(".") || key === "import" || key === "require" || NODE_CONDITIONS.has(key);
  return manifestEntryPoints.flatMap(({ field, keys, path }) => {
    const isLoaded = field === "bin" || (field === "exports" ? keys.every(isNodeKey) : !("exports" in manifest));
    const isReplaced = Object.hasOwn(manifest.publishConfig ?? {}, field);
    const isEntryField = field === "main" || field === "exports" || field === "bin";
    return isEntryField && isLoaded && !isReplaced ? { file: path, origin: field } : [];
  });
}

/** A `start` that runs any other program, such as a watcher or a build, relies on development dependencies itself. */
function findStartedPaths(model: PackageModel): ProductionEntry[] {
  if (model.getInvocations(["prestart", "start"]).some(({ binary }) => binary !== "node")) return [];
  return model.scriptEntryPoints
    .filter(({ script, launcher }) => script.name === "start" && launcher === "node")
    .flatMap(({ path }) => (path === model.directory ? model.getEntryPaths("main") : path))
    .map((file) => ({ file, origin: "start" }));
}

function findProductionEntries(model: PackageModel): ProductionEntry[] {
  return [...findPublishedPaths(model), ...findStartedPaths(model)].flatMap(({ file: path, origin }) => {
    const candidates = [path, `${path}.js`, `${path}/index.js`];
    const compiledSource = candidates.map(findSourceOfOutput).find((source) => source !== undefined);
    if (compiledSource !== undefined) return canBeBundled(model.file) ? [] : { file: compiledSource, origin };
    const file = candidates.find(isFile);
    const isCode =
      file !== undefined && (isJavaScriptFile(file) || (isTypeScriptFile(file) && !isDeclarationFile(file)));
    return isCode && !(isTypeScriptFile(file) && canBeBundled(model.file)) ? { file: getRealPath(file), origin } : [];
  });
}

const productionEntries = new Cache<readonly ProductionEntry[]>(500);

/** Returns a published or started entry point of the package that loads `file` at start-up, outside any bundle. */
export function findProductionEntry(file: string): ProductionEntry | undefined {
  const manifest = findManifest(file);
  if (manifest === undefined) return undefined;
  const entries = productionEntries.get(manifest, () => findProductionEntries(readPackageModel(manifest)));
  const entryFiles = entries.map((entry) => entry.file);
  const entryFile = findLoadingEntry(entryFiles, file, START_UP_POLICY);
  return entries.find((entry) => entry.file === entryFile);
}
