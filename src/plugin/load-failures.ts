/* Decides from the linted file's syntax whether a load that cannot succeed is a fault. */
import { findPackageMocks } from "../analysis/packages/package-mocks.ts";
import type { Loader } from "../analysis/packages/resolve.ts";
import { isDetachedFile, isInputPath } from "../analysis/runtime/detached-files.ts";
import { findLoadFailure, type LoadFailure } from "../analysis/runtime/load-failures.ts";
import { findProductionEntry } from "../analysis/runtime/production-entries.ts";
import { getToolchain, hasLoaderRegistration } from "../analysis/runtime/toolchain.ts";
import { hasModuleSyntax } from "../estree/syntax/modules/exports.ts";
import {
  isGuardedLoad,
  isNeverElided,
  isUnconditionalLoad,
  type ModuleLoad,
} from "../estree/syntax/modules/module-loads.ts";
import { getAncestorNodes, Kind, type Node, type ParsedFile } from "../estree/syntax/tree.ts";
import { readText } from "../file-system/disk.ts";
import { findManifest } from "../file-system/package-json.ts";
import { isComponentFile, isDeclarationFile } from "../file-system/paths.ts";
import { isTestFile } from "../tools/test-files.ts";
import type { LintedFile } from "./linted-file.ts";
import { isEmittedLoad, type Runtime } from "./runtime.ts";

const FOREIGN_REQUIRE = /\bcreateRequire\s*\((?!\s*(import\.meta\.(url|filename)|__filename)\s*\))/;
const RESOLVER_PATCH =
  /\b(_resolveFilename|_initPaths|registerHooks|require\.extensions|module\.paths)\b|["'][^"'\n]*\/register["']/;
const EXISTENCE_CHECK = /\b(exists|access|stat)(Sync)?\(|\brequire\.resolve\(/;
const ENVIRONMENT_CHECK =
  /\b(process\.(?!argv)|typeof|import\.meta|global|window)|\b(is|has|use|can)[A-Z_]|\b[A-Z_]{3,}\b/;

/** Returns the expression that decides whether `node` evaluates its branches. */
function getCondition(node: Node): Node | undefined {
  if (node.type === Kind.IfStatement || node.type === Kind.ConditionalExpression) return node.test;
  if (node.type === Kind.SwitchStatement) return node.discriminant;
  return node.type === Kind.LogicalExpression ? node.left : undefined;
}

const getPathInPackage = (file: string): string => file.slice(findManifest(file)?.lastIndexOf("/") ?? 0);

/** Whether the `require` call `load` has no handler, and is known to resolve from the directory of `file`. */
export function isCheckableRequire(file: ParsedFile, load: ModuleLoad): boolean {
  return !isGuardedLoad(load) && !FOREIGN_REQUIRE.test(file.text);
}

/** Whether the file is CommonJS JavaScript whose runner is "bundler" only for lack of evidence: its package has no tool. */
export function isPlainCommonJs({ file, disk }: LintedFile, runtime: Runtime): boolean {
  if (runtime.runner !== "bundler" || !/\.c?js$/.test(disk.path) || hasModuleSyntax(file)) return false;
  const { hasBundler, rewritesPaths, hasTestRunner } = getToolchain(findManifest(disk.path));
  if (hasBundler || rewritesPaths || (hasTestRunner && isTestFile(getPathInPackage(disk.path)))) return false;
  return !hasLoaderRegistration(file.text) && runtime.getCause().kind !== "option";
}

/** Whether the code may skip `load` where it would fail, or expects it to fail. */
function isOptionalLoad({ file, disk }: LintedFile, load: ModuleLoad): boolean {
  if (load.form === "statement") return false;
  const conditions = [...getAncestorNodes(load.node)].flatMap((node) => getCondition(node) ?? []);
  const isTest = isTestFile(getPathInPackage(disk.path));
  if (isTest && load.node.parent?.type === Kind.CallExpression) return true;
  if (isUnconditionalLoad(load)) return false;
  return (
    isTest ||
    isGuardedLoad(load) ||
    EXISTENCE_CHECK.test(file.text) ||
    conditions.some(({ range }) => ENVIRONMENT_CHECK.test(file.text.slice(...range)))
  );
}

/** Whether the compiler may inline all that `load` imports, and then elide it. */
function canBeInlined({ disk }: LintedFile, { runner }: Runtime, load: ModuleLoad, { kind }: LoadFailure): boolean {
  const { verbatimModuleSyntax, isolatedModules } = disk.tsconfig?.options ?? {};
  if (load.form !== "statement" || disk.isJavaScript || runner === "source" || verbatimModuleSyntax || isolatedModules)
    return false;
  const target = disk.resolve(load.specifier)?.resolvedFileName;
  const text = target === undefined ? "" : (readText(target) ?? "");
  const hasReexports =
    kind === "declarationOnly" && isDeclarationFile(target ?? "") && /^export\b.*\bfrom\b/m.test(text);
  return hasReexports || /\bconst\s+enum\b/.test(text);
}

/** Returns why `load` throws. Undefined if it does not, if the code allows for that, or if it is unknown. */
export function findFailureOfLoad(
  linted: LintedFile,
  runtime: Runtime,
  load: ModuleLoad,
  loader: Loader,
): LoadFailure | undefined {
  const { file, disk } = linted;
  // JavaScript with `import` statements that is neither an ES module nor compiled needs some other tool.
  const needsTool = load.form === "statement" && loader === "require" && disk.isJavaScript && !disk.includedBy;
  const failure = findLoadFailure(
    {
      file: disk.path,
      tsconfig: disk.tsconfig,
      loader,
      isResolvedByNode: (runtime.runner !== "bundler" && !needsTool) || isPlainCommonJs(linted, runtime),
      isTypeChecked: () =>
        load.form !== "require-call" &&
        !disk.isJavaScript &&
        !file.text.includes("@ts-nocheck") &&
        (isComponentFile(disk.path) || disk.owner !== undefined),
      canUseHost: () =>
        isNeverElided(file, load) &&
        runtime.getCause().kind !== "sourceEntry" &&
        !["start", "bin"].includes(findProductionEntry(disk.path)?.origin ?? ""),
    },
    load.specifier,
  );
  if (!failure || !isEmittedLoad(linted, runtime, load) || canBeInlined(linted, runtime, load, failure))
    return undefined;
  const isIntended =
    isOptionalLoad(linted, load) ||
    isInputPath(disk.path) ||
    isDetachedFile(disk) ||
    RESOLVER_PATCH.test(file.text) ||
    findPackageMocks(disk.path, load.specifier).length > 0;
  return isIntended ? undefined : failure;
}
