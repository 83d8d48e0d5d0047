import path from "node:path";
import ts from "../../../../compiler/typescript.cjs";
import { getCommonJsUses } from "../../../../estree/syntax/modules/commonjs.ts";
import { hasModuleSyntax } from "../../../../estree/syntax/modules/exports.ts";
import { isInside } from "../../../../file-system/paths.ts";
import type { Findings } from "../../../engine/findings/findings.ts";
import { CommandError } from "../../../engine/outcome.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import { COMMONJS_VARIABLE } from "../modules/commonjs.ts";
import type { PackageScope } from "../scope.ts";
import { createDirectorySelector } from "./commonjs-directories.ts";
import { findIgnoredScripts } from "./ignored-scripts.ts";
import { NODE_SHEBANG } from "./references/find-references.ts";

/** The ESTree of a longer text takes too much memory. */
const MAX_ANALYZED_LENGTH = 1_000_000;

/** The JavaScript that `"type": "module"` would break. */
export interface CommonJsFiles {
  /** The directories that get a package.json, so that their files keep their paths. */
  readonly directories: readonly string[];
  /** The new path of each file that cannot be kept that way. */
  readonly renamed: ReadonlyMap<string, string>;
  /** Executables without an extension, which become ES modules. */
  readonly launchers: readonly string[];
  /** Files that would have to change, and that Git could not restore. */
  readonly ignored: readonly string[];
}

export function isEsModuleText(file: string, text: string): boolean {
  return ts.isExternalModule(ts.createSourceFile(file, text, ts.ScriptTarget.Latest));
}

function isCommonJsFile(scope: PackageScope, file: string, findings: Findings, pageText: string): boolean {
  const { snapshot } = scope;
  const name = path.basename(file);
  const isLauncher = !name.includes(".") && NODE_SHEBANG.test(getRepository(snapshot.workspace).readText(file) ?? "");
  const text = name.endsWith(".js") || isLauncher ? (snapshot.getText(file) ?? "") : "";
  if (text.search(COMMONJS_VARIABLE) < 0) return false;
  if (text.length > MAX_ANALYZED_LENGTH || scope.isForeign(file)) return !isEsModuleText(file, text);
  try {
    const tree = findings.getTree(snapshot, file);
    const { uses, tested } = getCommonJsUses(tree);
    // A UMD script that a page loads keeps its name.
    return !hasModuleSyntax(tree) && (uses.length > 0 || (tested.size > 0 && !pageText.includes(name)));
  } catch (error) {
    // Node cannot run a file with a syntax error either.
    if (error instanceof CommandError) return false;
    throw error;
  } finally {
    findings.releaseTrees();
  }
}

/** Whether a declaration file contains `export =`, which only CommonJS allows. */
function hasExportAssignment(node: ts.Node): boolean {
  if (ts.isExportAssignment(node)) return node.isExportEquals === true;
  const isContainer = ts.isSourceFile(node) || ts.isModuleDeclaration(node) || ts.isModuleBlock(node);
  return isContainer && ts.forEachChild(node, hasExportAssignment) === true;
}

/** `isRequiredByRunner` selects the files that a test runner loads as CommonJS whatever package.json says. */
export function findCommonJsFiles(
  scope: PackageScope,
  findings: Findings,
  isRequiredByRunner: (file: string) => boolean,
  isBuildOutput: (file: string) => boolean,
): CommonJsFiles {
  const { snapshot } = scope;
  const renamed = new Map<string, string>();
  const launchers: string[] = [];
  const ignored: string[] = [];
  if (new PackageEditor(snapshot).get(["type"]) === "module") return { directories: [], renamed, launchers, ignored };

  const repository = getRepository(snapshot.workspace);
  const pages = scope.files.filter((file) => /\.html?$/.test(file));
  const pageText = pages.map((file) => repository.readText(file) ?? "").join();
  const selectDirectory = createDirectorySelector(scope);
  const selected = new Set<string>();
  for (const file of [...scope.files, ...findIgnoredScripts(scope)].filter((each) => !isBuildOutput(each))) {
    if ((isRequiredByRunner(file) && !scope.isForeign(file)) || !isCommonJsFile(scope, file, findings, pageText))
      continue;
    const directory = selectDirectory(file);
    if (directory !== undefined && scope.files.some((other) => isInside(directory, other))) selected.add(directory);
    else if (repository.isIgnored(file)) ignored.push(file);
    else if (file.endsWith(".js")) renamed.set(file, file.replace(/js$/, "cjs"));
    else launchers.push(file);
  }

  const isKept = (file: string): boolean => selected.values().some((directory) => isInside(directory, file));
  for (const file of scope.files.filter((each) => each.endsWith(".d.ts") && !isKept(each))) {
    const tree = scope.sources.get(file)?.tree;
    if (renamed.has(file.replace(/d\.ts$/, "js")) || (tree && hasExportAssignment(tree))) {
      renamed.set(file, file.replace(/ts$/, "cts"));
    }
  }
  return { directories: [...selected].filter((directory) => !isKept(directory)), renamed, launchers, ignored };
}
