import path from "node:path";
import ts from "../../../../compiler/typescript.cjs";
import { quoteShellPath, quoteShellWord } from "../../../../project/commands/quote.ts";
import { resolvePath, getDirectory, isTypeScriptFile, removeExtension } from "../../../../file-system/paths.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import { findPathsInText } from "../../../engine/repository/path-candidates.ts";
import { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import type { PackageScope } from "../scope.ts";
import { isDevelopmentScript } from "../../../../analysis/runtime/runtime.ts";
import { findReachableScripts } from "../../../../project/commands/npm-scripts.ts";
import { PackageModel } from "../../../../tools/package-model.ts";
import { isDeclarationEmitEnabled } from "../../../../project/compiler-options.ts";
import { isTestFile } from "../../../../tools/test-files.ts";

const TYPE_FIELDS = ["types", "typings"];
/** `npm init` adds `name`, `version` and `main` to every application, but none of these. */
const LIBRARY_FIELDS = ["files", "exports", ...TYPE_FIELDS, "publishConfig"];
const PUBLISHING_SCRIPTS = ["prepublish", "prepublishOnly", "prepack"];

const CONVENTIONAL_ENTRY_NAMES = ["main", "cli", "index", "server", "app"];

/** Returns the paths that `npm run <scriptName>` starts, the likeliest to be the program first. */
function findStartedPaths(model: PackageModel, scriptName: string): string[] {
  const ownEntryPoints = model.scriptEntryPoints.filter(({ script }) => script.name === scriptName);
  const reachableScripts = findReachableScripts(model.scripts, scriptName);
  const indirectEntryPoints = model.scriptEntryPoints.filter(
    ({ script, path }) => reachableScripts.includes(script) && !isDevelopmentScript(path.slice(model.directory.length)),
  );
  // In `node migrate.js && node server.js`, the last one is the program.
  const launched = [...indirectEntryPoints, ...ownEntryPoints].filter(({ launcher }) => launcher !== "unknown");
  return [...launched.toReversed(), ...ownEntryPoints].map(({ path }) => path);
}

const isToolConfig = (file: string): boolean => /\.config\.[cm]?ts$/.test(file);

function isExportStatement(node: ts.Statement): boolean {
  const modifiers = ts.canHaveModifiers(node) ? (ts.getModifiers(node) ?? []) : [];
  const hasExportModifier = modifiers.some(({ kind }) => kind === ts.SyntaxKind.ExportKeyword);
  return hasExportModifier || ts.isExportDeclaration(node) || ts.isExportAssignment(node);
}

function isDeclarationOnly(node: ts.Statement): boolean {
  if (ts.isImportDeclaration(node)) return node.importClause !== undefined;
  if (ts.isExpressionStatement(node)) return ts.isStringLiteral(node.expression);
  return !(
    ts.isIfStatement(node) ||
    ts.isTryStatement(node) ||
    ts.isSwitchStatement(node) ||
    ts.isBlock(node) ||
    ts.isIterationStatement(node, true)
  );
}

/** The entry points of the package: its programs and its public modules. */
export class PackageEntryPoints {
  private readonly scope: PackageScope;
  readonly isPublished: boolean;
  /** Whether the package has a field, a script or a file that only publishing needs. */
  readonly hasPublishingSetting: boolean;
  /** The sources that other packages import. */
  readonly publicSources: readonly string[];
  /** Whether the package's users can load any built file by its path, because no `exports` field prevents it. */
  readonly hasOpenSubpaths: boolean;
  /** Whether the package is published with declarations. */
  readonly hasPublishedTypes: boolean;
  /** Whether package.json names a module for other packages to import. */
  private readonly hasModuleEntry: boolean;
  /** The sources whose build output the repository's JavaScript files require. */
  readonly required = new Set<string>();
  /** The commands that are equivalent to the launchers in `bin`. */
  private readonly launcherCommands: string[] = [];
  /** The sources that package.json declares as programs, the likeliest first. */
  private readonly programs: string[] = [];
  /** The sources that `bin` or a start script names. */
  private readonly startedSources: readonly string[];

  constructor(scope: PackageScope) {
    this.scope = scope;
    const { snapshot } = scope;
    const { file: manifestFile, text: manifestText } = new PackageEditor(snapshot);
    const model = new PackageModel(manifestFile, manifestText);
    this.isPublished = !model.isPrivate && ["main", "exports", "bin"].some((key) => model.manifest[key]);
    this.hasPublishingSetting =
      LIBRARY_FIELDS.some((field) => field in model.manifest) ||
      model.scripts.some(({ name }) => PUBLISHING_SCRIPTS.includes(name)) ||
      scope.files.includes(`${scope.directory}/.npmignore`);
    const modulePaths = model.getEntryPaths("exports", "main", "module");
    this.hasModuleEntry = modulePaths.length > 0;
    this.publicSources = this.findSources(modulePaths);
    this.hasPublishedTypes =
      this.isPublished &&
      (model.manifestEntryPoints.some(({ field, path }) => TYPE_FIELDS.includes(field) || isTypeScriptFile(path)) ||
        scope.tsconfigs
          .values()
          .some((tsconfig) => isDeclarationEmitEnabled(snapshot.readConfig(tsconfig, { isTolerant: true }).options)));
    const exportedPaths = model.manifestEntryPoints.filter(({ field }) => field === "exports");
    this.hasOpenSubpaths =
      this.isPublished &&
      ("exports" in model.manifest
        ? exportedPaths.some(({ target }) => target.includes("*"))
        : this.publicSources.length > 0);
    const launchers = model.getEntryPaths("bin");
    for (const file of scope.files.filter((each) => /\.c?js$/.test(each) || launchers.includes(each))) {
      const text = isTypeScriptFile(file) ? "" : (getRepository(snapshot.workspace).readText(file) ?? "");
      for (const { text: specifier, isSpecifier } of text.includes("require") ? findPathsInText(text) : []) {
        const source =
          isSpecifier && specifier.startsWith(".")
            ? scope.findOriginalSource(resolvePath(getDirectory(file), specifier))
            : undefined;
        if (source === undefined) continue;
        this.required.add(source);
        if (launchers.includes(file)) this.addLauncher(file, text, specifier, source);
      }
    }
    const startedPaths = ["start", "dev"].flatMap((name) => findStartedPaths(model, name));
    this.startedSources = [...this.programs, ...this.findSources([...launchers, ...startedPaths])];
    this.programs.push(...this.findSources([...launchers, ...startedPaths, ...model.getEntryPaths("main")]));
  }

  private findSources(paths: readonly string[]): string[] {
    return paths.flatMap((file) => this.scope.findOriginalSource(file) ?? []);
  }

  /** Records `source` as a program. If the launcher is a single call into it, also records the equivalent command. */
  private addLauncher(file: string, text: string, specifier: string, source: string): void {
    const code = text
      .replace(/^\s*(#!|\/\/|["']use strict).*/gm, "")
      .replace(/\s*\n\s*/g, " ")
      .replace(/(?<=\() |,? (?=\))/g, "")
      .trim()
      .replaceAll('"', "'");
    const isOneCall = /^require\('[^']*'\)[.(][^;`$%!\\]*;?$/.test(code);
    const call = code.replace(specifier, `./${this.scope.snapshot.workspace.getDisplayPath(source)}`).replace(/;$/, "");
    if (isOneCall)
      this.launcherCommands.push(`node -e ${quoteShellWord(call)} ${quoteShellPath(path.parse(file).name)}`);
    this.programs.push(source);
  }

  private findProgramRoot(roots: readonly string[]): string | undefined {
    return roots.find((root) => {
      const pathInPackage = root.slice(this.scope.directory.length);
      return !isTestFile(pathInPackage) && !isDevelopmentScript(removeExtension(pathInPackage)) && !isToolConfig(root);
    });
  }

  /** Returns the source that starts the program, if package.json or a conventional name points to one. */
  findProgram(roots: readonly string[]): string | undefined {
    const { directory } = this.scope;
    const conventionalPaths = CONVENTIONAL_ENTRY_NAMES.flatMap((name) => [
      `${directory}/src/${name}`,
      `${directory}/${name}`,
    ]);
    const candidates = [...this.publicSources, ...this.findSources(conventionalPaths)];
    // A candidate that another source imports is a part of the program, and not its start.
    const root = candidates.find((file) => roots.includes(file)) ?? this.findProgramRoot(roots);
    return this.programs[0] ?? (candidates.length > 0 ? (root ?? candidates[0]) : undefined);
  }

  /**
   * Whether other packages may import `file`, whose output is an entry point. In an application it is the program, or
   * the input of its bundle.
   */
  isLibraryEntry(file: string, isBundled: boolean): boolean {
    if (!this.hasPublishingSetting) return !isBundled && this.isLibraryModule(file);
    const { statements = [], text = "" } = this.scope.sources.get(file)?.tree ?? {};
    const hasExports = statements.some(isExportStatement) || text.includes("module.exports");
    return hasExports || !this.startedSources.includes(file);
  }

  /** Returns the sources whose exports the users of a published package may import. */
  findImportableSources(isBundled: boolean): readonly string[] {
    if (!this.isPublished) return [];
    const hasUnknownEntry = this.hasModuleEntry && this.hasPublishingSetting && this.publicSources.length === 0;
    const allowsDeepImports =
      this.hasOpenSubpaths && !isBundled && this.publicSources.some((file) => this.isLibraryEntry(file, isBundled));
    if (!hasUnknownEntry && !allowsDeepImports) return this.publicSources;
    return [...this.scope.sources.keys()].filter((file) => !isTestFile(file.slice(this.scope.directory.length)));
  }

  /** Whether `file` is a module of a package with an API that only declares and exports, so running it has no effect. */
  private isLibraryModule(file: string): boolean {
    if (this.publicSources.length === 0 || this.startedSources.includes(file)) return false;
    const statements: readonly ts.Statement[] = this.scope.sources.get(file)?.tree.statements ?? [];
    return statements.some(isExportStatement) && statements.every(isDeclarationOnly);
  }

  /** Returns the command that runs the program from source. `roots` are the sources that only tests import, if any. */
  getRunCommand(entry: string | undefined, roots: readonly string[]): string | undefined {
    const file =
      entry ??
      this.findProgram(roots) ??
      this.findProgramRoot(roots) ??
      roots.find((root) => !isTestFile(root.slice(this.scope.directory.length)) && !isToolConfig(root));
    if (file !== undefined && entry === undefined && this.isLibraryModule(file)) return this.launcherCommands[0];
    const name = file && this.scope.snapshot.workspace.getDisplayPath(file);
    return this.launcherCommands[0] ?? (name && `node ${quoteShellPath(name)}`);
  }
}
