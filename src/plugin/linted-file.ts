import path from "node:path";
import type { TSESLint, TSESTree } from "@typescript-eslint/utils";
import type { ImportSettings } from "../estree/edits/imports/rewrite-imports.ts";
import type { UnwrapSettings } from "../estree/edits/unwrap/unwrap.ts";
import { getClassFieldSemantics, isStrictFlagEnabled, getJsxFactoryNames } from "../project/compiler-options.ts";
import { startLint } from "../file-system/cache.ts";
import { readText } from "../file-system/disk.ts";
import { importUsesThis } from "../analysis/graph/entities.ts";
import { type ObjectUsage, getObjectUsage } from "../analysis/graph/object-usage.ts";
import { resolvePath, isComponentFile, isJavaScriptFile, isTypeScriptFile, withSlashes } from "../file-system/paths.ts";
import { ProjectFile } from "../analysis/project-file.ts";
import { isStandardGlobal } from "../analysis/scripts/standard-globals.ts";
import { type SharedGlobal, findSharedGlobal } from "../analysis/scripts/shared-globals.ts";
import { hasJsx, hasModuleSyntax, isStrictBySyntax } from "../estree/syntax/modules/exports.ts";
import { type Binding, Meaning } from "../estree/syntax/names/bindings.ts";
import { getBindingPath } from "../estree/syntax/names/top-level-namespaces.ts";
import { hasTypeScriptBlocks, isComponent, attachComponentMarkup } from "../estree/syntax/text/sections.ts";
import { Kind, type ParsedFile } from "../estree/syntax/tree.ts";
import type { Range } from "../text/range.ts";
import { createEditFilter, type EditFilter } from "./host-fixes.ts";
import { canReadMemberName } from "./name-reads.ts";

type Context = Readonly<TSESLint.RuleContext<string, readonly unknown[]>>;

/** Whether type syntax would be an error in the file. */
function isJavaScript(file: ParsedFile, filename: string): boolean {
  if (isJavaScriptFile(filename)) return true;
  if (isTypeScriptFile(filename) || /\.(astro|gts)$/.test(filename)) return false;
  if (isComponent(file)) return !hasTypeScriptBlocks(file);
  // For standard input or a script in HTML, only the configured parser indicates the language.
  return !("esTreeNodeToTSNodeMap" in (file.parserServices ?? {}));
}

/** The syntax tree and project information of the file being linted. All rules share one instance. */
export class LintedFile {
  private readonly context: Context;
  readonly file: ParsedFile;
  readonly disk: ProjectFile;
  readonly editFilter: EditFilter;
  /** The options of each rule of this plugin that is enabled for the file. It is complete once listeners run. */
  readonly ruleOptions = new Map<string, Readonly<Record<string, unknown>>>();
  private cachedIsModule: boolean | undefined;
  private cachedSharedGlobal: { found: SharedGlobal | undefined } | undefined;

  constructor(context: Context) {
    this.context = context;
    const { cwd, filename, physicalFilename, sourceCode } = context;
    if (isComponentFile(filename))
      attachComponentMarkup(sourceCode, () => readText(resolvePath(cwd, physicalFilename)) ?? "");
    this.file = sourceCode;
    this.disk = new ProjectFile(cwd, filename, physicalFilename, sourceCode.text, isJavaScript(sourceCode, filename));
    this.editFilter = createEditFilter(context);
  }

  /** The `settings` of the lint config, which all rules share. */
  get settings(): Readonly<Record<string, unknown>> {
    return this.context.settings;
  }

  get isModule(): boolean {
    const { file, disk } = this;
    return (this.cachedIsModule ??=
      hasModuleSyntax(file) || isComponent(file) || disk.isModuleBySettings(hasJsx(file)));
  }

  /** The compiler emits every module in strict mode, but Node runs CommonJS JavaScript in sloppy mode by default. */
  get isStrict(): boolean {
    const { file, disk } = this;
    return this.isModule && (!disk.isJavaScript || isStrictBySyntax(file) || disk.runsOnlyAsEsModule);
  }

  /**
   * Defined if the file is a module only by configuration, and is used as a script. Expensive: read it only when there
   * is a finding.
   */
  get sharedGlobal(): SharedGlobal | undefined {
    const { file, disk } = this;
    if (hasModuleSyntax(file) || isComponent(file) || disk.isExcerpt || !this.isModule) return undefined;
    return (this.cachedSharedGlobal ??= { found: findSharedGlobal(disk.path, file.text) }).found;
  }

  get editSettings(): UnwrapSettings & ImportSettings {
    const { disk } = this;
    const options = disk.tsconfig?.options;
    return {
      noUnusedLocals: options?.noUnusedLocals ?? false,
      noImplicitAny: isStrictFlagEnabled(options, "noImplicitAny"),
      jsxNames: hasJsx(this.file) ? getJsxFactoryNames(this.file.text, options) : [],
      hasJsDocTypes: disk.isJavaScript,
      keepsImports: options?.verbatimModuleSyntax ?? false,
      importsBack: (specifier) => disk.graph.isCyclicImport(disk.path, specifier),
      importUsesThis: (specifier, name) => importUsesThis(disk.graph, disk.path, specifier, name),
      classFields: getClassFieldSemantics(options),
      canReadName: (member) => canReadMemberName(disk.graph, disk.path, this.file, member),
      isAmbiguousImport: (specifier, importedName, localName) =>
        !disk.isJavaScript &&
        !disk.getImportedEntity(specifier, importedName)?.declarations.length &&
        isStandardGlobal(localName),
      getImportMeaning(specifier, name) {
        const meanings = disk.getImportedEntity(specifier, name)?.declarations.flatMap((each) => each.meanings);
        // An import in JavaScript is always a value, regardless of the type declarations.
        const known = disk.isJavaScript ? Meaning.value : 0;
        return meanings?.reduce((bits, meaning) => bits | Meaning[meaning], known) ?? Meaning.any;
      },
    };
  }

  /** Returns how the repository uses the object of `binding`, which this file declares. */
  readonly getUsage = (binding: Binding): ObjectUsage => {
    const isClass = binding.declarations.some(({ node }) => node.type === Kind.ClassDeclaration);
    return getObjectUsage(this.disk.graph, this.disk.path, getBindingPath(binding), isClass);
  };

  /** Returns `file` relative to the working directory, for a message. */
  getDisplayPath(file: string): string {
    return withSlashes(path.relative(this.context.cwd, file));
  }

  getLocation([start, end]: Range): TSESTree.SourceLocation {
    const { sourceCode } = this.context;
    return { start: sourceCode.getLocFromIndex(start), end: sourceCode.getLocFromIndex(end) };
  }
}

const lintedFiles = new WeakMap<TSESTree.Program, LintedFile>();

export function getLintedFile(context: Context): LintedFile {
  let linted = lintedFiles.get(context.sourceCode.ast);
  if (!linted) {
    startLint(context.filename);
    lintedFiles.set(context.sourceCode.ast, (linted = new LintedFile(context)));
  }
  return linted;
}
