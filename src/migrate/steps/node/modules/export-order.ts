import { posix } from "node:path";
import { isInside, removeExtension } from "../../../../file-system/paths.ts";
import { isIdentifier } from "../../../../estree/edits/names.ts";
import { findReachable } from "../../../../project/traverse.ts";
import { getInnerExpression, getMemberAccess, getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import {
  isModuleLoadCall,
  getStaticPrefix,
  parseModuleRelativePath,
  resolveFromFile,
} from "../paths/module-relative-paths.ts";
import { findParentTargets } from "../paths/parent-targets.ts";
import type { SourceDirectories } from "../paths/source-directories.ts";
import type { RuntimeHelpers } from "../runtime-helpers.ts";
import { resolveAliasedSymbol, type FileRewrite, type IndexedSource } from "../source.ts";
import type { ValueFlow } from "../value-flow.ts";
import { getCommonJsKeys } from "./commonjs-keys.ts";
import { hasOnlyExportAssignment } from "./exports.ts";
import type { ImportPlan } from "./import-plan.ts";
import { getOriginalLoader } from "./interop.ts";
import { isTypeUse, isRuntimeImport, findBindingUses } from "./statements.ts";
import { MODULE_BLOCKERS, MODULE_REPAIRS } from "./messages.ts";
import { type Dependency, classifySink, findMemberReads } from "./order-sinks.ts";

interface NamespaceUse {
  readonly node: ts.Node;
  /** The modules that it may evaluate to. Only a computed path has several. */
  readonly modules: readonly IndexedSource[];
  /** Further modules that an unknown specifier can denote, although no string of the program names them. */
  readonly otherModules?: readonly IndexedSource[];
  readonly isComputed: boolean;
}

const printNames = (source: IndexedSource, names: readonly string[]): string =>
  `[${names.map((name) => source.quoteString(name)).join(", ")}]`;

/** Preserves the order of a module's exports wherever code may observe it. */
export class ExportOrder {
  private readonly plan: ImportPlan;
  private readonly flow: ValueFlow;
  private readonly directories: SourceDirectories;
  private readonly uses = new Map<IndexedSource, (NamespaceUse & { dependencies: Set<Dependency> })[]>();
  private readonly comparedModules = new Set<IndexedSource>();

  constructor(plan: ImportPlan, flow: ValueFlow, directories: SourceDirectories) {
    this.plan = plan;
    this.flow = flow;
    this.directories = directories;
    for (const source of plan.sources.values()) {
      if (source.tree.isDeclarationFile || getOriginalLoader(source) !== "require" || plan.staysCommonJs(source.file))
        continue;
      for (const use of [...this.findImportedUses(source), ...this.findLoadedUses(source)]) {
        const dependencies = this.collectDependencies(use.node, use.modules, new Set());
        this.uses.getOrInsert(source, []).push({ ...use, dependencies });
      }
    }
  }

  /** Returns what code depends on in `node`, which holds one of `modules`, and in the modules that they export. */
  private collectDependencies(
    node: ts.Node,
    modules: readonly IndexedSource[],
    visited: Set<ts.Node>,
  ): Set<Dependency> {
    if (visited.has(node)) return new Set();
    visited.add(node);
    const { sinks } = this.flow.traceValue(node);
    const dependencies = new Set(sinks.map(classifySink));
    if (dependencies.has("identity")) for (const module of modules) this.comparedModules.add(module);
    const nestedModules = modules.flatMap((module) => this.getNestedModules(module));
    for (const [name, entries] of Map.groupBy(nestedModules, (entry) => entry.name)) {
      const members = entries.map(({ module }) => module);
      for (const read of sinks.flatMap((sink) => findMemberReads(this.flow, sink, name)))
        for (const dependency of this.collectDependencies(read, members, visited)) dependencies.add(dependency);
    }
    return dependencies;
  }

  /** Returns the exports of `parent` that are module namespace objects, as from `export * as`. */
  private getNestedModules(parent: IndexedSource): { name: string; module: IndexedSource }[] {
    const symbol = parent.checker.getSymbolAtLocation(parent.tree);
    const properties = symbol ? parent.checker.getTypeOfSymbol(symbol).getProperties() : [];
    return properties.flatMap((property) => {
      const module = property.flags & ts.SymbolFlags.Alias ? this.getModule(parent, property) : undefined;
      return module ? { name: property.name, module } : [];
    });
  }

  /** Returns the sources that an unknown specifier in `loader` may denote: those that nothing imports or a string names. */
  private findLoadableModules(loader: IndexedSource): IndexedSource[] {
    const statements = [...this.plan.statements.values()].flat();
    const importedFiles = new Set(statements.filter(isRuntimeImport).map(({ resolution }) => resolution?.file));
    const specifiers = new Set<ts.Node | undefined>(statements.map(({ literal }) => literal));
    const getStem = (path: string): string => posix.basename(removeExtension(path).replace(/\/index$/, ""));
    const sources = [...this.plan.sources.values()];
    const literals = sources.flatMap((source) => source.getNodes<ts.StringLiteral>(ts.SyntaxKind.StringLiteral));
    const stems = new Set(literals.filter((literal) => !specifiers.has(literal)).map(({ text }) => getStem(text)));
    return sources.filter(
      (source) => source !== loader && (!importedFiles.has(source.file) || stems.has(getStem(source.file))),
    );
  }

  private getModule({ checker }: IndexedSource, symbol: ts.Symbol | undefined): IndexedSource | undefined {
    const declaration = resolveAliasedSymbol(checker, symbol)?.valueDeclaration;
    return declaration && ts.isSourceFile(declaration) ? this.flow.getSource(declaration) : undefined;
  }

  /** Returns `node` as a use of `module`, or else the member of it that is another module. */
  private resolveNamespaceMembers(
    source: IndexedSource,
    node: ts.Node,
    module: IndexedSource | undefined,
  ): NamespaceUse[] {
    if (!module || ts.isExportSpecifier(node.parent)) return [];
    const access = getMemberAccess(node);
    if (!access) return [{ node, modules: [module], isComputed: false }];
    const member = this.getModule(source, source.checker.getSymbolAtLocation(access.name));
    return this.resolveNamespaceMembers(source, access.node, member);
  }

  private findImportedUses(source: IndexedSource): NamespaceUse[] {
    const imports = this.plan.statements.get(source)?.filter(({ node }) => !ts.isExportDeclaration(node)) ?? [];
    return imports
      .flatMap(({ names }) => names)
      .flatMap((name) => {
        const module = name.needs === "type" ? undefined : this.getModule(source, name.symbol);
        const uses = module ? findBindingUses(source, name).filter((use) => !isTypeUse(use)) : [];
        return uses.flatMap((use) => this.resolveNamespaceMembers(source, use, module));
      });
  }

  /** Returns the expressions that hold the module which the `require` or `import()` at `call` loads. */
  private findLoadResults(call: ts.CallExpression): ts.Node[] {
    if (call.expression.kind !== ts.SyntaxKind.ImportKeyword) return [call];
    return this.flow
      .traceValue(call)
      .sinks.flatMap((sink) => {
        const then = getMemberAccess(sink);
        const [callback] =
          then?.name.text === "then" && ts.isCallExpression(then.node.parent) ? then.node.parent.arguments : [];
        const [parameter] = callback && ts.isFunctionLike(callback) ? callback.parameters : [];
        return parameter ? this.flow.findReads(parameter) : [];
      })
      .concat(ts.isAwaitExpression(getOuterExpression(call).parent) ? getOuterExpression(call).parent : []);
  }

  private findLoadedUses(source: IndexedSource): NamespaceUse[] {
    const { plan, directories, flow } = this;
    const calls = source.getNodes<ts.CallExpression>(ts.SyntaxKind.CallExpression);
    return calls.filter(isModuleLoadCall).flatMap((call): NamespaceUse[] => {
      const [argument] = call.arguments;
      if (!argument) return [];
      // prepareModules has made a conditional of each `require` of a source.
      const path = ts.isConditionalExpression(argument) ? getInnerExpression(argument.whenTrue) : argument;
      const results = this.findLoadResults(call).filter((node) => flow.getSource(node) === source);
      if (ts.isStringLiteralLike(path)) {
        const module = plan.sources.get(plan.resolver.resolveSpecifier(source, path.text).file ?? "");
        return results.flatMap((node) => this.resolveNamespaceMembers(source, node, module));
      }
      const ownPath = parseModuleRelativePath(source, argument);
      const searched = ownPath
        ? [resolveFromFile(source.file, getStaticPrefix(ownPath.pieces).path)]
        : calls.flatMap((each) => directories.directoriesByCall.get(each) ?? []);
      const mayLoadSources = !/\.json["'`]\)?$/.test(argument.getText());
      if (!mayLoadSources || results.length === 0) return [];
      const sources = [...plan.sources.values()];
      if (searched.length === 0) {
        const modules = this.findLoadableModules(source);
        const otherModules = sources.filter((other) => other !== source && !modules.includes(other));
        return results.map((node) => ({ node, modules, otherModules, isComputed: true }));
      }
      const parentTargets = ownPath ? searched.flatMap((directory) => findParentTargets(plan.sources, directory)) : [];
      const modules = sources.filter(
        (other) => parentTargets.includes(other) || searched.some((directory) => isInside(directory, other.file)),
      );
      return results.map((node) => ({ node, modules, isComputed: true }));
    });
  }

  /**
   * Returns the old order of the exports of `module`, or undefined if its keys do not change. If `isRequired`, a default
   * export changes them, because `require` then adds an enumerable `__esModule`.
   */
  private getChangedOrder(module: IndexedSource, isRequired = false): string[] | undefined {
    if (getOriginalLoader(module) !== "require" || module.tree.isDeclarationFile || hasOnlyExportAssignment(module))
      return undefined;
    const keys = getCommonJsKeys(module.checker, module.tree);
    if (isRequired && keys.includes("default")) return keys;
    return keys.toSorted().every((key, index) => key === keys[index]) ? undefined : keys;
  }

  /** Returns `module` and the modules that it exports, directly or not. */
  private findExposedModules(module: IndexedSource): IndexedSource[] {
    return [...findReachable([module], (parent) => this.getNestedModules(parent).map((entry) => entry.module)).keys()];
  }

  /** Prints the text around an expression that holds `module`, which orders its exports and those of nested modules. */
  private printOrderingCalls(
    source: IndexedSource,
    helpers: RuntimeHelpers,
    module: IndexedSource,
    ancestors: readonly IndexedSource[],
  ): { prefix: string; suffix: string } {
    const path = [...ancestors, module];
    const mappers = this.getNestedModules(module).flatMap(({ name, module: member }) => {
      const calls = path.includes(member) ? undefined : this.printOrderingCalls(source, helpers, member, path);
      const key = isIdentifier(name) ? name : source.quoteString(name);
      return calls?.prefix ? `${key}: (member) => ${calls.prefix}member${calls.suffix}` : [];
    });
    const keys = this.getChangedOrder(module);
    let prefix = keys ? `${helpers.requestHelper("orderExports")}(` : "";
    let suffix = keys ? `, ${printNames(source, keys)})` : "";
    if (mappers.length > 0) {
      prefix = `${helpers.requestHelper("mapExports")}(${prefix}`;
      suffix += `, { ${mappers.join(", ")} })`;
    }
    return { prefix, suffix };
  }

  /** Returns the changed orders of `modules`. Undefined if the names of a module do not determine its order. */
  private getDistinctOrders(modules: readonly IndexedSource[]): string[][] | undefined {
    const allOrders = modules.map(({ checker, tree }) => getCommonJsKeys(checker, tree));
    const ordersByNames = Map.groupBy(allOrders, (keys) => JSON.stringify(keys.toSorted()));
    if (ordersByNames.values().some((orders) => new Set(orders.map(String)).size > 1)) return undefined;
    const changedOrders = modules
      .map((module) => this.getChangedOrder(module, true))
      .filter((keys) => keys !== undefined);
    return [...new Map(changedOrders.map((keys) => [String(keys), keys])).values()];
  }

  /** If `isTest`, only known enumerations are wrapped, because matchers and spies need the original module object. */
  rewriteUses(rewrite: FileRewrite, helpers: RuntimeHelpers, isTest: boolean): void {
    const { source } = rewrite;
    for (const { node, modules, otherModules = [], isComputed, dependencies } of this.uses.get(source) ?? []) {
      if (!dependencies.has("order") && (isTest || isComputed || !dependencies.has("unknown"))) continue;
      const candidates = [...modules, ...otherModules];
      const [module] = candidates;
      const exposedModules = modules.flatMap((each) => this.findExposedModules(each));
      const isRequired = (isComputed || isModuleLoadCall(node)) && dependencies.has("order");
      const changedModules = [...exposedModules, ...otherModules].filter((each) =>
        this.getChangedOrder(each, isRequired && candidates.includes(each)),
      );
      if (!module || changedModules.length === 0) continue;
      // orderLoadedExports does not order nested modules.
      const canSelectOrder = isRequired && exposedModules.length === modules.length;
      const orders = canSelectOrder ? this.getDistinctOrders(candidates) : undefined;
      const isDirect = classifySink(getOuterExpression(node)) === "order";
      if ((isComputed && !orders) || (!isDirect && exposedModules.some((each) => this.comparedModules.has(each)))) {
        rewrite.addBlocker(node, node.getText(), MODULE_BLOCKERS.exportOrder());
        continue;
      }
      if (orders) {
        const lists = orders.map((keys) => printNames(source, keys)).join(", ");
        rewrite.wrap(node, `${helpers.requestHelper("orderLoadedExports")}(`, `, [${lists}])`);
      } else {
        const { prefix, suffix } = this.printOrderingCalls(source, helpers, module, []);
        if (prefix === "") continue;
        rewrite.wrap(node, prefix, suffix);
      }
      if (ts.isShorthandPropertyAssignment(node.parent)) rewrite.wrap(node, `${node.getText()}: `);
      rewrite.addRepair(node.getText(), MODULE_REPAIRS.exportOrder());
    }
  }
}
