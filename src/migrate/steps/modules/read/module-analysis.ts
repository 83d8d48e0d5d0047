import { getObjectUsage } from "../../../../analysis/graph/object-usage.ts";
import type { UnwrapSettings } from "../../../../estree/edits/unwrap/unwrap.ts";
import {
  getClassFieldSemantics,
  isStrictFlagEnabled,
  getJsxFactoryNames,
  isDeclarationEmitEnabled,
} from "../../../../project/compiler-options.ts";
import { canReadMemberName } from "../../../../plugin/name-reads.ts";
import { isEsModuleOnly } from "../../../../analysis/runtime/es-only.ts";
import { importUsesThis } from "../../../../analysis/graph/entities.ts";
import { findDeclarationUsages, findUsagesOfExport, type FoundUsage } from "../../../../analysis/graph/find-usages.ts";
import type { ModuleGraph } from "../../../../analysis/graph/module-graph.ts";
import type { ObjectUsage } from "../../../../analysis/graph/object-usage.ts";
import { isJavaScriptFile } from "../../../../file-system/paths.ts";
import { findLoadReads, type LoadTimeStep } from "../../../../analysis/scripts/load-time.ts";
import { Effect, getStatementEffect } from "../../../../estree/syntax/evaluation/effects.ts";
import { hasJsx } from "../../../../estree/syntax/modules/exports.ts";
import { isTypeOnly } from "../../../../estree/syntax/modules/imports.ts";
import type { Binding } from "../../../../estree/syntax/names/bindings.ts";
import { getBindingPath } from "../../../../estree/syntax/names/top-level-namespaces.ts";
import { Kind, type Node, type ParsedFile, memoizePerFile } from "../../../../estree/syntax/tree.ts";
import type { Findings } from "../../../engine/findings/findings.ts";
import { getNodesAtPosition, getNodeLocation } from "../../../engine/nodes.ts";
import type { FileLocation } from "../../../engine/outcome.ts";
import { CallAnalyzer } from "../../scripts/read/calls.ts";
import ts from "../../../../compiler/typescript.cjs";
import { getModuleGraph } from "../../../engine/workspace/graph.ts";
import type { Project } from "../../../engine/workspace/project.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { type StrategyBlocker, getBlockerCause } from "./blockers.ts";
import { isBuiltInCallbackUsage } from "./function-names.ts";
import { findImporters, type Importers } from "./importers.ts";
import { EXPORT_CONSTRAINTS, type ExternalConsumers } from "./external-consumers.ts";
import type { Message } from "../../../../text/messages.ts";
import { hasModifier } from "../../../../analysis/declarations.ts";

/** State shared by all repairs of one migration. */
export interface ModuleRepairContext {
  readonly original: Snapshot;
  readonly findings: Findings;
  /** If true, no file is created and no importer is edited. */
  readonly inPlace: boolean;
  readonly getExternalConsumers: () => ExternalConsumers;
}

/** Indexes the top-level statements and their import or export specifiers by start position. */
const getNodesByPosition = memoizePerFile((tree) => {
  const nodesByPosition = new Map<number, Node[]>();
  const specifiers = tree.ast.body.flatMap((statement): Node[] =>
    "specifiers" in statement ? statement.specifiers : [],
  );
  for (const node of [...tree.ast.body, ...specifiers]) nodesByPosition.getOrInsert(node.range[0], []).push(node);
  return nodesByPosition;
});

const unlistedProjects = new WeakMap<Project, Project>();

function isUnionType({ program }: Project, source: ts.SourceFile, position: number): boolean {
  const types = getNodesAtPosition(source, position).filter(ts.isTypeNode);
  return !!types[0] && program.getTypeChecker().getTypeFromTypeNode(types[0]).isUnion();
}

/** An `async` function converts an error to a rejection. */
function canCatchErrors(node: ts.Node): boolean {
  return ts.isTryStatement(node) || hasModifier(node, ts.SyntaxKind.AsyncKeyword);
}

/** A module with findings in one snapshot, and the analyses that its repairs need. */
export class ModuleAnalysis {
  readonly context: ModuleRepairContext;
  readonly snapshot: Snapshot;
  readonly source: ts.SourceFile;
  readonly project: Project;
  readonly tree: ParsedFile;
  readonly graph: ModuleGraph;
  private readonly cache = new Map<string, unknown>();
  private unlisted: Project | undefined;

  constructor(context: ModuleRepairContext, snapshot: Snapshot, source: ts.SourceFile, project: Project) {
    this.context = context;
    this.snapshot = snapshot;
    this.source = source;
    this.project = project;
    this.tree = this.getTree(this.file);
    this.graph = getModuleGraph(snapshot);
  }

  /** Caches the result of `compute` under `key`, for all findings of the module. */
  memoizeResult<Value>(key: string, compute: () => Value): Value {
    if (!this.cache.has(key)) this.cache.set(key, compute());
    return this.cache.get(key) as Value;
  }

  get file(): string {
    return this.source.fileName;
  }

  get options(): ts.CompilerOptions {
    return this.project.config.options;
  }

  getTree(file: string): ParsedFile {
    return this.context.findings.getTree(this.snapshot, file);
  }

  getJsxNames(tree: ParsedFile): string[] {
    return hasJsx(tree) ? getJsxFactoryNames(tree.text, this.options) : [];
  }

  get unwrapSettings(): UnwrapSettings {
    return {
      noUnusedLocals: this.options.noUnusedLocals ?? false,
      noImplicitAny: isStrictFlagEnabled(this.options, "noImplicitAny"),
      jsxNames: this.getJsxNames(this.tree),
      hasJsDocTypes: isJavaScriptFile(this.file),
      isTypeChecked: true,
      isUnionType: (position) => isUnionType(this.project, this.source, position),
      canReadName: (member) =>
        canReadMemberName(this.graph, this.file, this.tree, member, (usage) =>
          isBuiltInCallbackUsage(this.snapshot, usage, member.name),
        ),
      mayRenameFunctions: true,
      classFields: getClassFieldSemantics(this.options),
      writesDeclarations: isDeclarationEmitEnabled(this.options),
      getTracedLoadTime: (position, resolvedCallsOnly) =>
        this.getLoadTimes(resolvedCallsOnly).get(position) ?? Infinity,
      importsBack: (specifier) => this.graph.isCyclicImport(this.file, specifier),
      keepsImports: this.options.verbatimModuleSyntax ?? false,
      importUsesThis: (specifier, name) => importUsesThis(this.graph, this.file, specifier, name),
    };
  }

  /** Returns all usages of `binding` in the repository. */
  getUsages(binding: Binding): readonly FoundUsage[] {
    const path = getBindingPath(binding);
    return this.memoizeResult(`usages ${path.join()}`, () => findDeclarationUsages(this.graph, this.file, path).usages);
  }

  readonly getObjectUsage = (binding: Binding): ObjectUsage => {
    const path = getBindingPath(binding);
    const isClass = binding.declarations.some(({ node }) => node.type === Kind.ClassDeclaration);
    return this.memoizeResult(`object ${path.join()}`, () => getObjectUsage(this.graph, this.file, path, isClass));
  };

  /**
   * Maps the position of each name to the time of its first evaluation during loading, as far as the checker resolves
   * calls.
   */
  private getLoadTimes(resolvedCallsOnly: boolean): ReadonlyMap<number, number> {
    return this.memoizeResult(`load times ${String(resolvedCallsOnly)}`, () => {
      const calls = new CallAnalyzer(this.project.program.getTypeChecker());
      const isName = (node: ts.Node): boolean => ts.isIdentifier(node) || node.kind === ts.SyntaxKind.ThisKeyword;
      const reads = findLoadReads([this], (node): LoadTimeStep<ts.Node> | undefined => {
        if (isName(node)) return { reference: node };
        const step = calls.getStep(node);
        // A name that ends in `*` matches every stored function or class.
        return resolvedCallsOnly && step?.requestedNames
          ? { ...step, requestedNames: step.requestedNames.filter((name) => !name.endsWith("*")) }
          : step;
      });
      // If loading can catch the error of an early read, the program does not crash, so all possible calls are
      // included.
      if (resolvedCallsOnly && reads.some(({ reference }) => ts.findAncestor(reference, canCatchErrors)))
        return this.getLoadTimes(false);
      const ownReads = reads.filter(({ reference }) => reference.getSourceFile() === this.source);
      return new Map(ownReads.reverse().map(({ reference, position }) => [reference.getStart(), position]));
    });
  }

  /**
   * Returns the ESTree node that corresponds to the compiler's `node`. `onlyHead` parses only the head of the file,
   * which suffices to rewrite the statement itself.
   */
  locateNode<Found extends Node>(
    node: ts.Node,
    test: (candidate: Node) => candidate is Found,
    { onlyHead = false } = {},
  ): { file: string; tree: ParsedFile; node: Found } {
    const source = node.getSourceFile();
    const file = source.fileName;
    const tree = onlyHead ? this.context.findings.getImportSectionTree(this.snapshot, source) : this.getTree(file);
    const position = node.getStart();
    const found = getNodesByPosition(tree).get(position)?.find(test);
    if (!found)
      throw new Error(`No ESTree node matches the compiler's node at position ${String(position)} of ${file}`);
    return { file, tree, node: found };
  }

  /** Whether loading the module has side effects. */
  get hasSideEffects(): boolean {
    return this.tree.ast.body.some(
      (statement) => !isTypeOnly(statement) && getStatementEffect(this.tree, statement) === Effect.acts,
    );
  }

  /** This module's file, followed by the barrels that re-export it. */
  private get exporters(): string[] {
    return this.memoizeResult("exporters", () => this.graph.getExporters(this.file));
  }

  /** Usages that can enumerate the keys of a barrel that re-exports this module. */
  get barrelEnumerations(): readonly FoundUsage[] {
    return this.memoizeResult("listings", () =>
      this.exporters
        .slice(1)
        .flatMap((barrel) => findUsagesOfExport(this.graph, barrel, "*").usages)
        .filter(({ path, role }) => path.length === 0 && /listed|sorted|logged|escapes/i.test(role)),
    );
  }

  /**
   * The constraint from code that observes all exports of the module, or their order in a barrel, which CommonJS
   * preserves.
   */
  get wholeModuleConstraint(): Message | undefined {
    const [escape] = this.getImporters("").escapes;
    if (escape) return EXPORT_CONSTRAINTS.wholeModule({ location: this.formatLocation(getNodeLocation(escape)) });
    const enumeration = this.barrelEnumerations.find(({ role }) => role !== "keysSorted");
    const showsOrder = enumeration && !isEsModuleOnly(this.file, this.options);
    return showsOrder ? EXPORT_CONSTRAINTS.exportOrder({ location: this.formatLocation(enumeration) }) : undefined;
  }

  formatLocation({ file, line }: FileLocation): string {
    return `${this.snapshot.workspace.getDisplayPath(file)}:${String(line)}`;
  }

  /** Returns the cause of `blocker`, with its file and line and without its remedy. */
  describeCause(blocker: StrategyBlocker): Message {
    return getBlockerCause(blocker, blocker.location ? this.formatLocation(blocker.location) : "a line");
  }

  /** Returns the constraint that prevents a change to the export `name`, if there is one. */
  getExportConstraint(name: string): Message | undefined {
    return this.wholeModuleConstraint ?? this.context.getExternalConsumers().getExportConstraint(this.file, name);
  }

  get newExportConstraint(): Message | undefined {
    return this.memoizeResult(
      "new exports",
      () => this.wholeModuleConstraint ?? this.context.getExternalConsumers().getNewExportConstraint(this.file),
    );
  }

  get exportedNames(): ReadonlySet<string> {
    return this.memoizeResult(
      "exported names",
      () => new Set(this.getExportSymbols(this.source).map(({ name }) => name)),
    );
  }

  /** Returns the export symbols of `source`, including those from `export *`. */
  getExportSymbols(source: ts.SourceFile): ts.Symbol[] {
    const project = this.snapshot.sources.get(source.fileName)?.project ?? this.unlisted ?? this.project;
    const checker = project.program.getTypeChecker();
    const symbol = checker.getSymbolAtLocation(source);
    return symbol ? checker.getExportsOfModule(symbol) : [];
  }

  /**
   * The projects to search for importers. TypeScript files that the tsconfig excludes, such as tests, are loaded as an
   * extra project with the same options, so that their imports can be updated.
   */
  get projects(): readonly Project[] {
    const { project, snapshot } = this;
    const { editableImporters } = this.context.getExternalConsumers().pathReferences;
    if (!this.unlisted && !(editableImporters.size > 0 && this.exporters.some((file) => editableImporters.has(file))))
      return snapshot.projects;
    this.unlisted ??=
      unlistedProjects.get(project) ??
      snapshot.load(project.tsconfig, project.config, [...new Set([...editableImporters.values()].flat())]);
    unlistedProjects.set(project, this.unlisted);
    return [...snapshot.projects, this.unlisted];
  }

  getImporters(name: string): Importers {
    return this.memoizeResult("importers", () => findImporters(this.snapshot, this.projects, this.file))(name);
  }
}
