import path from "node:path";
import { readSummary } from "../../../../analysis/summary/summary.ts";
import {
  getDirectory,
  isDeclarationFile,
  isJavaScriptFile,
  isRelative,
  isTypeScriptFile,
} from "../../../../file-system/paths.ts";
import type { FileLocation } from "../../../engine/outcome.ts";
import { SourceReferenceIndex } from "../../../engine/repository/source-references.ts";
import type { Repository } from "../../../engine/repository/repository.ts";
import ts from "../../../../compiler/typescript.cjs";
import { getModuleGraph } from "../../../engine/workspace/graph.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { resolveRealPath } from "../../../engine/workspace/workspace.ts";
import { findImporters } from "./importers.ts";
import { defineMessages, type Message } from "../../../../text/messages.ts";
import { isPublishable } from "../../../../analysis/graph/published-modules.ts";
import { isTestFile } from "../../../../tools/test-files.ts";

/*
 * The tools that load a module without the compiler cannot be enumerated, so each check here requires evidence that no
 * tool does, and returns a message if that evidence is missing. The checks read the project as it is on disk.
 */

/** Why a module's exports must not change. Each text completes "…, because". */
export const EXPORT_CONSTRAINTS = defineMessages("exports", {
  wholeModule: "{{location}} uses the whole module object",
  exportOrder: "{{location}} can observe the order of a barrel's exports",
  incompleteListing: "not every file of the repository can be listed: {{cause}}",
  unresolvedReference: "{{location}} refers to this file in a form that the compiler does not resolve",
  generated: "this file is generated, and its generator would overwrite the change",
  autoImported: "{{location}} uses the name without importing it",
  substitute: "{{file}} may be loaded instead of this file",
  implicitImport: "the compiler imports this file implicitly",
  noExportsMap: '{{file}} has no "exports" map, so users of the package may import this file',
  defaultNotImported: "the program does not import it, so something else may load it",
  fileNotImported: "the program does not import this file, so something else may load it",
  directive: "a tool exposes every export of a {{directive}} file",
  glob: "the pattern at {{location}} would match the new file",
  unpublishedFile: 'the "files" of package.json would exclude the new file',
  loadedDirectory: "the tool that loads {{file}} may load every file in its directory",
});

/** Returns the base name of a module: `a` for `a.ts`, `a.ios.ts`, `__mocks__/a.js` and `a/index.ts`. */
function getModuleBaseName(file: string): string {
  const name = path.basename(file).replace(/(?<=.)\..*/, "");
  return name === "index" ? path.basename(getDirectory(file).replace(/\/__mocks__$/, "")) : name;
}

/** Computes the constraints that the rest of the repository imposes on the exports of the project's modules. */
export class ExternalConsumers {
  readonly repository: Repository;
  private readonly snapshot: Snapshot;
  readonly pathReferences: SourceReferenceIndex;
  private readonly filesByBaseName = new Map<string, string[]>();
  private readonly implicitImports: ReadonlySet<string>;

  constructor(repository: Repository, snapshot: Snapshot) {
    this.repository = repository;
    this.snapshot = snapshot;
    this.pathReferences = new SourceReferenceIndex(repository, snapshot);
    this.implicitImports = new Set(snapshot.projects.flatMap((project) => project.implicitImports));
    for (const file of this.pathReferences.packageFiles.keys()) {
      if ((isTypeScriptFile(file) || isJavaScriptFile(file)) && !this.isTest(file) && !repository.isIgnored(file))
        this.filesByBaseName.getOrInsert(getModuleBaseName(file), []).push(file);
    }
  }

  private formatLocation({ file, line }: FileLocation): string {
    return `${this.snapshot.workspace.getDisplayPath(file)}:${String(line)}`;
  }

  /** A manual mock is excluded, because it replaces the module of the same name. */
  private isTest(file: string): boolean {
    return isTestFile(file.slice(this.repository.getPackage(file).directory.length)) && !file.includes("/__mocks__/");
  }

  /** An import from a test is no evidence of how the program loads `file`, unless `file` is a test too. */
  private isImportedBy(file: string, importer: string): boolean {
    return importer !== file && (!this.isTest(importer) || this.isTest(file));
  }

  private isImported(file: string): boolean {
    const importers = this.snapshot.projects.flatMap((project) => project.getImporters(file));
    return [
      ...importers.map((node) => node.getSourceFile().fileName),
      ...(this.pathReferences.editableImporters.get(file) ?? []),
    ].some((importer) => this.isImportedBy(file, importer));
  }

  private isDefaultImported(file: string): boolean {
    const { named, reExports, memberAccesses } = findImporters(this.snapshot, this.snapshot.projects, file)("default");
    const symbol = this.getOwnExports(file).find(({ name }) => name === "default");
    const checker = this.snapshot.sources.get(file)?.project.program.getTypeChecker();
    const isAlias = symbol && symbol.flags & ts.SymbolFlags.Alias;
    const { flags = 0 } = (isAlias ? checker?.getAliasedSymbol(symbol) : symbol) ?? {};
    const isValue = flags & ts.SymbolFlags.Value && !symbol?.declarations?.some(ts.isTypeOnlyImportOrExportDeclaration);
    // A route file may re-export the default of a sibling, which is also a route.
    const isUsed = (barrel: string): boolean => getDirectory(barrel) !== getDirectory(file) || this.isImported(barrel);
    const importers = [
      ...named,
      ...reExports.filter((node) => node.name.text !== "default" || isUsed(node.getSourceFile().fileName)),
      ...memberAccesses.map(({ node }) => node),
    ]
      .filter(
        (node) =>
          !isValue || !(ts.isImportTypeNode(node) || ts.findAncestor(node, ts.isTypeOnlyImportOrExportDeclaration)),
      )
      .map((node) => node.getSourceFile().fileName);
    return [...importers, ...(this.pathReferences.editableImporters.get(file) ?? [])].some((importer) =>
      this.isImportedBy(file, importer),
    );
  }

  private getOwnExports(file: string): ts.Symbol[] {
    return this.snapshot.sources.get(file)?.project.getOwnExports(file) ?? [];
  }

  /** Finds a file that also exports `name` and that a tool may load instead of `file`. */
  findSubstitute(file: string, name: string): string | undefined {
    return this.findVariantFile(file, name) ?? this.findAliasTarget(file, name);
  }

  /**
   * A tool's alias can map a bare specifier to a file of any name, without a reference to the file that it replaces.
   */
  private findAliasTarget(file: string, name: string): string | undefined {
    const importers = this.snapshot.projects.flatMap((project) => project.getImporters(file));
    const specifiers = importers.filter(ts.isStringLiteralLike).map(({ text }) => text);
    const bareSpecifiers = [...new Set(specifiers)].filter((specifier) => !isRelative(specifier));
    if (name === "" || bareSpecifiers.length === 0) return undefined;
    const graph = getModuleGraph(this.snapshot);
    const exporters = new Set([file, ...graph.getExporters(file)]);
    const isAliased = (other: string): boolean =>
      this.pathReferences.getReferences(other).some((reference) => {
        const text = reference.isMultiFile ? "" : (this.repository.readText(reference.file) ?? "");
        return bareSpecifiers.some((specifier) => text.includes(specifier));
      });
    // Default exports are too common to be evidence on their own.
    const canBeLoaded = (other: string): boolean => isAliased(other) || (name !== "default" && !this.isImported(other));
    return graph.repository.findFilesContaining(name).find((other) => {
      if (exporters.has(other) || isDeclarationFile(other) || !canBeLoaded(other)) return false;
      const summary = readSummary(other);
      const isCommonJs = ["module", "exports"].some((root) => summary?.usages.byRoot.has(root));
      return isCommonJs || summary?.symbols.module.members.has(name);
    });
  }

  /**
   * Finds an unimported file with the base name of `file` that exports `name`, such as a mock or a platform variant.
   */
  private findVariantFile(file: string, name: string): string | undefined {
    const packageRoot = this.repository.getPackage(file).directory;
    const getModuleDirectory = (moduleFile: string): string =>
      getDirectory(moduleFile.replace(/\/index\.[^/]+$/, ".ts")).replace(/\/__mocks__$/, "");
    return this.filesByBaseName.get(getModuleBaseName(file))?.find((other) => {
      if (other === file || this.repository.getPackage(other).directory !== packageRoot || this.isImported(other))
        return false;
      const isSibling = getModuleDirectory(other) === getModuleDirectory(file);
      const { symbols, usages } = readSummary(other) ?? {};
      if (isSibling && (symbols?.starExports.length || usages?.byRoot.has("module"))) return true;
      if (name !== "default")
        return symbols?.module.members.has(name) || usages?.byRoot.has("module") || usages?.byRoot.has("exports");
      // A page often has the same base name as the component that it imports.
      const importsIt = this.snapshot.projects.some((project) =>
        project.getImporters(file).some((node) => node.getSourceFile().fileName === other),
      );
      const isNear =
        isSibling || (getDirectory(getModuleDirectory(other)) === getDirectory(getModuleDirectory(file)) && !importsIt);
      return isNear && (symbols?.module.members.has("default") || usages?.byRoot.has("exports"));
    });
  }

  /** Finds a use of `name` without an import, which an auto-import tool may supply. */
  private findUnimportedUse(file: string, name: string): FileLocation | undefined {
    const checker = this.snapshot.sources.get(file)?.project.program.getTypeChecker();
    if (name === "default" || name === "" || checker?.resolveName(name, undefined, ts.SymbolFlags.All, false))
      return undefined;
    return this.pathReferences.findFreeUse(name, this.repository.getPackage(file).directory);
  }

  /** Returns the constraint that prevents a change to the export `name` of `file`, if there is one. */
  getExportConstraint(file: string, name: string): Message | undefined {
    if (!this.snapshot.sources.has(file)) return undefined;
    const { whyIncomplete } = this.repository;
    if (whyIncomplete !== undefined) return EXPORT_CONSTRAINTS.incompleteListing({ cause: whyIncomplete });
    const reference = this.pathReferences.getReferences(file).find(({ names }) => names?.includes(name) ?? true);
    if (reference) return EXPORT_CONSTRAINTS.unresolvedReference({ location: this.formatLocation(reference) });
    if (this.pathReferences.isGenerated(file)) return EXPORT_CONSTRAINTS.generated();
    const use = this.findUnimportedUse(file, name);
    if (use) return EXPORT_CONSTRAINTS.autoImported({ location: this.formatLocation(use) });
    const substitute = this.findSubstitute(file, name);
    if (substitute !== undefined)
      return EXPORT_CONSTRAINTS.substitute({ file: this.snapshot.workspace.getDisplayPath(substitute) });
    if (this.implicitImports.has(file)) return EXPORT_CONSTRAINTS.implicitImport();
    const manifest = this.findPublishedManifest(file);
    if (manifest !== undefined)
      return EXPORT_CONSTRAINTS.noExportsMap({ file: this.snapshot.workspace.getDisplayPath(manifest) });
    if (name === "default" ? this.isDefaultImported(file) : this.isImported(file)) return undefined;
    return name === "default" ? EXPORT_CONSTRAINTS.defaultNotImported() : EXPORT_CONSTRAINTS.fileNotImported();
  }

  /**
   * Returns the constraint that prevents new exports in `file`, if there is one. For example, a tool publishes every
   * export of a `"use server"` file.
   */
  getNewExportConstraint(file: string): Message | undefined {
    const directive = this.getDirective(file);
    if (directive !== undefined) return EXPORT_CONSTRAINTS.directive({ directive });
    const isRoute = this.getOwnExports(file).some(({ name }) => name === "default") && !this.isDefaultImported(file);
    return this.getExportConstraint(file, isRoute ? "default" : "");
  }

  private getDirective(file: string): string | undefined {
    for (const statement of this.snapshot.sources.get(file)?.source.statements ?? []) {
      if (!ts.isExpressionStatement(statement) || !ts.isStringLiteral(statement.expression)) break;
      if (/^use (?!strict$)/.test(statement.expression.text)) return statement.expression.getText();
    }
    return undefined;
  }

  /** Returns the constraint that prevents a new file in the directory of `file`, if there is one. */
  getNewFileConstraint(file: string): Message | undefined {
    if (this.pathReferences.isGenerated(file)) return EXPORT_CONSTRAINTS.generated();
    const glob = this.pathReferences.getReferences(file).find(({ isMultiFile }) => isMultiFile);
    if (glob) return EXPORT_CONSTRAINTS.glob({ location: this.formatLocation(glob) });
    const { files } = this.repository.getPackage(file).manifest;
    if (Array.isArray(files) && files.some((entry) => /^[^*]+\.d\.[cm]?ts$/.test(String(entry))))
      return EXPORT_CONSTRAINTS.unpublishedFile();
    // Tools load routes and database migrations by directory.
    const isLoadedByTool = (other: string): boolean =>
      !this.isTest(other) &&
      !/\/(index|main)\.\w+$|\.config\./.test(other) &&
      this.pathReferences.getReferences(other).length === 0 &&
      this.getOwnExports(other).some(
        ({ name }) => !(name === "default" ? this.isDefaultImported(other) : this.isImported(other)),
      );
    const { directory: packageRoot } = this.repository.getPackage(file);
    const directory = [packageRoot, `${packageRoot}/src`].includes(getDirectory(file)) ? undefined : getDirectory(file);
    const entry = [...this.snapshot.sources.keys()].find(
      (other) => getDirectory(other) === directory && isLoadedByTool(other),
    );
    return entry === undefined
      ? undefined
      : EXPORT_CONSTRAINTS.loadedDirectory({ file: this.snapshot.workspace.getDisplayPath(entry) });
  }

  /**
   * Returns the path of package.json if the package is publishable and has no `exports` map, so that packages outside
   * the repository can import `file` by path.
   */
  private findPublishedManifest(file: string): string | undefined {
    const { directory, manifest } = this.repository.getPackage(resolveRealPath(file));
    const allowsDeepImports = isPublishable(manifest) && !("exports" in manifest);
    return allowsDeepImports ? `${directory}/package.json` : undefined;
  }
}
