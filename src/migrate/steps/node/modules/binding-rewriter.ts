import { getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { deriveNameFromPath, isIdentifier } from "../../../../estree/edits/names.ts";
import { findReachable } from "../../../../project/traverse.ts";
import type { RuntimeHelpers } from "../runtime-helpers.ts";
import type { FileRewrite, IndexedSource } from "../source.ts";
import { callHasOwnProperty, printCallAtUse, qualifyTypeUse, removeDefaultAccess, replaceUse } from "./binding-uses.ts";
import type { ImportBuilder } from "./import-builder.ts";
import { getInteropModule, getPackageKey, type ImportPlan, wasExportsObject } from "./import-plan.ts";
import {
  canUseNamespaceImport,
  getOriginalLoader,
  type InteropModule,
  isInvokedUse,
  isLet,
  isMutableImport,
  isMutatingUse,
  isUnwrappedByRunner,
  printDefaultAccess,
} from "./interop.ts";
import { MODULE_BLOCKERS } from "./messages.ts";
import {
  findBindingUses,
  isRuntimeImport,
  isTypeUse,
  type ModuleStatement,
  type StatementBinding,
} from "./statements.ts";

/** Whether the module has CommonJS declarations with `export default`, typed as `.default` of the default import. */
function isTypedAsMember(
  source: IndexedSource,
  { literal, resolution }: ModuleStatement,
  { resolver }: ImportPlan,
): boolean {
  if (
    !literal ||
    !resolution ||
    (source.tree.impliedNodeFormat === ts.ModuleKind.ESNext && getOriginalLoader(source) === "node")
  )
    return false;
  const symbol = source.checker.getSymbolAtLocation(literal);
  const isInFile = symbol?.declarations?.some((node) => ts.isSourceFile(node) && node.isDeclarationFile) ?? false;
  const hasDefault = symbol?.exports?.has(ts.InternalSymbolName.Default) ?? false;
  return (
    isInFile &&
    hasDefault &&
    (resolution.file !== undefined || resolver.hasCommonJsTypes(source.file, resolution.specifier))
  );
}

const isInHoistedFunction = (use: ts.Node): boolean =>
  !!ts.findAncestor(use, (node) => ts.isFunctionDeclaration(node) && ts.isSourceFile(node.parent));

function isInCycle(source: IndexedSource, { sources, statements }: ImportPlan): boolean {
  const getImportedSources = (from: IndexedSource): IndexedSource[] =>
    (statements.get(from) ?? [])
      .filter(isRuntimeImport)
      .flatMap(({ resolution }) => sources.get(resolution?.file ?? "") ?? []);
  return findReachable(getImportedSources(source), getImportedSources).has(source);
}

/** Assigns each binding of one statement to the import form that gives it its original value in Node. */
export class BindingRewriter {
  /** Whether a binding needs another import form than it had. */
  hasInteropChange = false;
  private readonly rewrite: FileRewrite;
  private readonly statement: ModuleStatement;
  private readonly builder: ImportBuilder;
  private readonly plan: ImportPlan;
  private readonly helpers: RuntimeHelpers;
  /** Undefined for a source that becomes an ordinary ES module, and for an import of types. */
  private readonly module: InteropModule | undefined;
  private readonly isPatched: boolean;
  private readonly isExport: boolean;
  private readonly isUnwrapped: boolean;
  private readonly destructuredNames: string[] = [];

  constructor(
    rewrite: FileRewrite,
    statement: ModuleStatement,
    builder: ImportBuilder,
    plan: ImportPlan,
    helpers: RuntimeHelpers,
  ) {
    const { source } = rewrite;
    const { node, literal, resolution } = statement;
    const module = resolution && isRuntimeImport(statement) ? getInteropModule(source, resolution, plan) : undefined;
    this.rewrite = rewrite;
    this.statement = statement;
    this.builder = builder;
    this.plan = plan;
    this.helpers = helpers;
    this.module = module;
    this.isPatched = !!resolution && plan.patched.has(getPackageKey(resolution));
    this.isExport = ts.isExportDeclaration(node);
    this.isUnwrapped = plan.hasRunnerInterop && !!module && !!literal && isUnwrappedByRunner(source, module, literal);
  }

  rewriteBindings(): void {
    const { rewrite, statement, builder, plan, module, isExport } = this;
    // Mutations are visible only through the default import, which the test runner would unwrap.
    if (module && !module.isEsModule && !this.isPatched && plan.hasRunnerInterop)
      for (const { local } of statement.names.filter((binding) => isMutableImport(rewrite.source, binding)))
        rewrite.addBlocker(local, local.text, MODULE_BLOCKERS.mutableExport());
    for (const binding of statement.names) {
      if (binding.imported === "*" && !isExport) this.rewriteNamespaceBinding(binding);
      else if (binding.imported === "default") this.rewriteDefaultBinding(binding);
      else if (this.needsExportsObject(binding)) this.rewriteMemberBinding(binding);
      else builder.namedBindings.push(binding);
    }
    if (this.destructuredNames.length === 0) return;
    const { expression } = this.declareExportsImport();
    builder.constants.push(
      `${isExport ? "export " : ""}const { ${this.destructuredNames.join(", ")} } = ${expression}`,
    );
  }

  private getUses(binding: StatementBinding): readonly ts.Identifier[] {
    return this.isExport ? [] : findBindingUses(this.rewrite.source, binding);
  }

  /** In an import cycle, a hoisted function may run before a generated constant is initialized. */
  private isReadEarly(binding: StatementBinding): boolean {
    const isHoisted = this.getUses(binding).some((use) => !isTypeUse(use) && isInHoistedFunction(use));
    return isHoisted && isInCycle(this.rewrite.source, this.plan);
  }

  private isReexported(binding: StatementBinding): boolean {
    return this.getUses(binding).some((use) => !isTypeUse(use) && ts.isExportSpecifier(use.parent));
  }

  private getPreferredName(): string {
    return deriveNameFromPath(this.statement.resolution?.specifier ?? "");
  }

  private declareDefaultImport(preferredName = this.getPreferredName()): string {
    this.hasInteropChange = true;
    return this.builder.reserveDefaultName(preferredName);
  }

  /** Declares the import that provides `module.exports`. Returns its local name, and the expression for that object. */
  private declareExportsImport(isInvoked = false): { importName: string; expression: string } {
    if (!this.isUnwrapped) {
      const importName = this.declareDefaultImport();
      return { importName, expression: importName };
    }
    this.hasInteropChange = true;
    const importName = this.builder.reserveNamespaceName(this.getPreferredName());
    const helper = this.helpers.requestHelper(isInvoked ? "getCallableExports" : "getCommonJsExports");
    return { importName, expression: `${helper}(${importName})` };
  }

  private qualifyTypeUses(binding: StatementBinding, importName: string): void {
    const isValue = binding.needs !== "type";
    const isOfType = (use: ts.Identifier): boolean =>
      isTypeUse(use) && !ts.isExportSpecifier(use.parent) && !(isValue && ts.findAncestor(use, ts.isTypeQueryNode));
    for (const use of this.getUses(binding).filter(isOfType))
      this.rewrite.replace(use, `${importName}.${binding.imported}`);
  }

  private rewriteNamespaceBinding(binding: StatementBinding): void {
    const { rewrite, builder, plan, module } = this;
    const { source } = rewrite;
    const { node, literal, resolution } = this.statement;
    const { local, needs } = binding;
    const uses = this.getUses(binding);
    const needsObject = !!module && needs !== "type" && !canUseNamespaceImport(source, module, uses, this.isPatched);
    const importsAssignment =
      ts.isImportEqualsDeclaration(node) &&
      source.checker.getSymbolAtLocation(literal ?? node)?.exports?.has(ts.InternalSymbolName.ExportEquals);
    if (!needsObject && !(importsAssignment && !module?.isEsModule)) {
      builder.namespace = binding;
      for (const use of uses) callHasOwnProperty(rewrite, use);
    } else if (needsObject && this.isUnwrapped) this.rewriteUnwrappedNamespace(binding);
    else if (builder.defaultName === undefined) {
      builder.defaultName = local.text;
      this.hasInteropChange = true;
    } else builder.constants.push(`const ${local.text} = ${this.declareDefaultImport()}`);

    // In both cases `.default` was the object that the binding now holds.
    if (needsObject && module.isMarked === false && !module.hasExport("default"))
      for (const use of uses) removeDefaultAccess(rewrite, getOuterExpression(use));
    if (ts.isImportDeclaration(node) && wasExportsObject(source, resolution, plan))
      for (const use of uses) removeDefaultAccess(rewrite, use);

    const isImmutable = !module && plan.sources.has(resolution?.file ?? "") && !plan.staysCommonJs(source.file);
    for (const use of isImmutable ? uses.filter(isMutatingUse) : [])
      rewrite.addBlocker(use, local.text, MODULE_BLOCKERS.namespaceWrite());
  }

  private rewriteUnwrappedNamespace(binding: StatementBinding): void {
    const { rewrite } = this;
    const uses = this.getUses(binding);
    const isInvoked = uses.some(isInvokedUse);
    const { importName, expression } = this.declareExportsImport(isInvoked);
    const isInlined = this.isReadEarly(binding) && !this.isReexported(binding);
    if (!isInlined) this.builder.constants.push(`const ${binding.local.text} = ${expression}`);
    for (const use of uses.filter(({ parent }) => !ts.isExportSpecifier(parent))) {
      if (isTypeUse(use)) qualifyTypeUse(rewrite, use, importName, isInvoked);
      else if (isInlined) replaceUse(rewrite, use, printCallAtUse(use, expression));
    }
  }

  /** Whether the original default import was `exports.default`. Undefined if that is known only at run time. */
  private getDefaultMark(isMember: boolean): boolean | undefined {
    const { module } = this;
    if (!module || module.isEsModule) return false;
    if (module.isMarked === undefined) return isMember || module.hasExport("default") ? undefined : false;
    return module.isMarked && this.plan.hasRunnerInterop ? undefined : module.isMarked;
  }

  private rewriteDefaultBinding(binding: StatementBinding): void {
    const { rewrite, statement, builder, plan, module, isExport } = this;
    const { source } = rewrite;
    const { local } = binding;
    const isValue = binding.needs !== "type";
    const wasObject = wasExportsObject(source, statement.resolution, plan);
    const isMember = !wasObject && isTypedAsMember(source, statement, plan);
    if (wasObject && (isExport || statement.names.some(({ imported }) => imported === "*"))) {
      rewrite.addBlocker(local, local.text, MODULE_BLOCKERS.defaultWasExports());
    } else if (wasObject || (module?.isEsModule && !module.hasExport("default") && !isExport)) {
      builder.namespace = binding;
      this.hasInteropChange = true;
    } else if (isMember && !isValue && !isExport) {
      builder.defaultName = local.text;
      this.hasInteropChange = true;
      this.qualifyTypeUses(binding, local.text);
    } else if (isValue && printDefaultAccess(source, "_", this.getDefaultMark(isMember), isMember) !== undefined) {
      this.declareDefaultConstant(binding, isMember);
    } else if (ts.isImportClause(binding.node) && (isValue || !isRuntimeImport(statement))) {
      builder.defaultName = local.text;
    } else builder.namedBindings.push(binding);
  }

  /** Derives the original default import from Node's. */
  private declareDefaultConstant(binding: StatementBinding, isMember: boolean): void {
    const { builder, isExport } = this;
    const name = binding.local.text;
    const isDefaultExport = name === "default";
    const defaultName = this.declareDefaultImport(isDefaultExport ? undefined : name);
    const value = printDefaultAccess(this.rewrite.source, defaultName, this.getDefaultMark(isMember), isMember) ?? "";
    const declaration = isDefaultExport ? `default ${value}` : `const ${name} = ${value}`;
    builder.constants.push(isExport ? `export ${declaration}` : declaration);
    if (!isMember) return;
    this.qualifyTypeUses(binding, defaultName);
    const isType = ((binding.symbol?.flags ?? 0) & ts.SymbolFlags.Type) !== 0;
    if (isExport && isType && !isDefaultExport) builder.constants.push(`export type ${name} = ${defaultName}.default`);
  }

  /** Whether `binding` has to be read from the module's object, instead of being imported by name. */
  private needsExportsObject({ imported, needs }: StatementBinding): boolean {
    const { module } = this;
    if (!module || needs === "type" || imported === "*") return false;
    if (module.isEsModule) return !module.hasExport(imported) && module.hasExport("default");
    return !module.hasExport(imported) || this.isPatched;
  }

  private rewriteMemberBinding(binding: StatementBinding): void {
    const { rewrite } = this;
    const { imported, local, symbol } = binding;
    const { importName, expression } = this.declareExportsImport();
    const isLive = this.isPatched || this.isReadEarly(binding) || isLet(symbol);
    if (isLive && !this.isExport && !this.isReexported(binding)) {
      for (const use of this.getUses(binding)) {
        const holder = this.isUnwrapped && !isTypeUse(use) ? printCallAtUse(use, expression) : importName;
        replaceUse(rewrite, use, `${holder}.${imported}`);
      }
      return;
    }
    const key = isIdentifier(imported) ? imported : rewrite.source.quoteString(imported);
    this.destructuredNames.push(key === local.text ? key : `${key}: ${local.text}`);
    this.qualifyTypeUses(binding, importName);
  }
}
