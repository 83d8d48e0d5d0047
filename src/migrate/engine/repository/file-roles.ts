import path from "node:path";
import { hasModifier } from "../../../analysis/declarations.ts";
import { summarizeTree } from "../../../analysis/summary/summary.ts";
import { isRelative } from "../../../file-system/paths.ts";
import ts from "../../../compiler/typescript.cjs";
import { isTsconfig } from "./repository.ts";
import type { PathCandidate } from "./path-candidates.ts";
import { findToolsByPattern, MOCK_CALLS, isStaticSourceTool } from "../../../tools/queries.ts";
import { isTestSuite } from "../../../tools/test-files.ts";
import { isGeneratedHeader } from "../../../text/generated-header.ts";

/* A path is treated as a reference to a source unless its file or key shows that it is not loaded. */

const DOCUMENTATION_FILE =
  /\.(md|markdown|txt|rst|adoc)$|^(readme|changelog|changes|history|licen[cs]e|notice|authors)[^.]*$/i;
const LISTS =
  /ignore$|^\.git(?!lab)|^CODEOWNERS$|[.-]lock\b|\.(map|snap|log|patch|diff|svg|tsbuildinfo|s?css|less)$|^eslint-suppressions|^\.ts-modules-/;
/** Keys whose globs and directories only select files for coverage, watching or exclusion. */
const FILTERS = /coverage|ignore|exclude|watch|^(changes|paths|sideEffects)$/i;
const CONFIG = /conf(ig)?\b|rc\.|file\.|^(build|setup)\b/i;
const FILE_MODULES = /^(node:)?(fs|fs\/promises|path|os|url|util|crypto|zlib|assert)$/;

/** The globals through which a script can export, evaluate or mock code. */
const LOADING_GLOBALS = /^(module|exports|eval|Function|\w*Worker)$/;
const isMockObject = (name: string): boolean => MOCK_CALLS.some((call) => call.name.startsWith(`${name}.`));

/** Whether `file` configures a tool that reads sources as text. Such a tool still loads its plugins, as JavaScript. */
function isSourceReaderConfig(file: string): boolean {
  const tools = findToolsByPattern("configFiles", path.basename(file));
  return tools.some((tool) => isStaticSourceTool(tool) || tool.role === "coverage");
}

export const isDocumentationFile = (file: string): boolean => DOCUMENTATION_FILE.test(path.basename(file));
export const isNonLoadingFile = (file: string): boolean => isDocumentationFile(file) || LISTS.test(path.basename(file));

export const hasGeneratedHeader = ({ text }: ts.SourceFile): boolean =>
  (ts.getLeadingCommentRanges(text, 0) ?? []).some(({ pos, end }) => isGeneratedHeader(text.slice(pos, end)));

/**
 * Whether `source` exports nothing and imports only `FILE_MODULES`, so that it can read sources but not execute them.
 */
export function isFileProcessingScript(source: ts.SourceFile, paths: readonly PathCandidate[]): boolean {
  const specifiers = paths.filter(({ isSpecifier }) => isSpecifier);
  const isExportStatement = (node: ts.Node): boolean =>
    ts.isExportAssignment(node) || ts.isExportDeclaration(node) || hasModifier(node, ts.SyntaxKind.ExportKeyword);
  return (
    specifiers.length > 0 &&
    specifiers.every(({ text }) => FILE_MODULES.test(text)) &&
    !source.statements.some(isExportStatement) &&
    ![...summarizeTree(source).usages.free.keys()].some((name) => LOADING_GLOBALS.test(name) || isMockObject(name))
  );
}

/**
 * Whether a string in code is probably a URL or a data path, which often shares a segment with a source directory. It
 * is a reference only if it resembles a module path, or if `file` is a config or has computed imports.
 */
export function isDataInCode(file: string, { text, isSpecifier }: PathCandidate, computesPaths: boolean): boolean {
  if (isSpecifier || isRelative(text) || /\.([cm]?[jt]sx?|\{.*\})$/.test(text)) return false;
  const isConfig = CONFIG.test(path.basename(file)) && !isTestSuite(path.basename(file));
  return (text.startsWith("/") && !text.includes("*")) || !(computesPaths || isConfig);
}

/** Returns the nearest JSON, YAML or object literal key before `position`. */
function findPrecedingKey(text: string, position: number): string {
  const keys = text.slice(Math.max(0, position - 1000), position).match(/[\w-]+(?=["']?:\s|["']:)/g);
  return keys?.at(-1) ?? "";
}

/**
 * Whether the file or key that contains a path shows that it is not loaded. `isMultiFile` is true for a glob or a
 * directory.
 */
export function isNonLoadingReference(
  file: string,
  text: string,
  written: PathCandidate,
  isMultiFile: boolean,
): boolean {
  if (written.isSpecifier) return false;
  const key = findPrecedingKey(text, written.position);
  if (isTsconfig(file)) return !/^(transform|name|require|plugins?)$/.test(key);
  // The `files` field selects what is published, not what is loaded.
  if (key === "files" && file.endsWith("/package.json")) return true;
  return (
    (isMultiFile && FILTERS.test(key)) ||
    (isSourceReaderConfig(file) && (isMultiFile || !/\.[cm]?js$/.test(written.text)))
  );
}
