import { isBuiltin } from "node:module";
import { getHostModule, isDeclarationOnlyPackage } from "../../../../analysis/packages/host-modules.ts";
import { findPackageDirectory, resolveInNode, toImportSpecifier } from "../../../../analysis/packages/resolve.ts";
import {
  getDirectory,
  isDeclarationFile,
  isInstalled,
  isRelative,
  getRelativePath,
} from "../../../../file-system/paths.ts";
import { resolveSiblingSource } from "../../../../project/resolution/source-condition.ts";
import { needsUrlEncoding } from "../../../../project/resolution/url-specifiers.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { CompiledSource, PackageScope } from "../scope.ts";
import { isErased, type FileRewrite } from "../source.ts";
import { findModuleRunner, usesMockApi } from "../../../../tools/module-runners.ts";
import type { Message } from "../../../../text/messages.ts";
import { MODULE_BLOCKERS, MODULE_REPAIRS } from "./messages.ts";

/** The result of resolving a module specifier. */
export interface SpecifierResolution {
  /** The specifier in the form that Node's `import` requires. */
  readonly specifier: string;
  /** The resolved file, if it is in the repository, by its path before any rename. */
  readonly file?: string;
  /** The reason why Node cannot load the module. */
  readonly blocker?: Message;
}

export const NODE_NEXT = { module: ts.ModuleKind.NodeNext, moduleResolution: ts.ModuleResolutionKind.NodeNext };
const LOADABLE = /\.([cm]?[jt]s|tsx|json|wasm)$/;

/** Resolves each specifier to the file that the original build loaded. */
export class SpecifierResolver {
  private readonly scope: PackageScope;
  private readonly renamed: ReadonlyMap<string, string>;
  private readonly resolutions = new Map<string, SpecifierResolution>();
  private readonly caches = new Map<ts.CompilerOptions, ts.ModuleResolutionCache>();

  constructor(scope: PackageScope, renamed: ReadonlyMap<string, string>) {
    this.scope = scope;
    this.renamed = renamed;
  }

  private resolve(
    file: string,
    originalSpecifier: string,
    options: ts.CompilerOptions,
    mode?: ts.ResolutionMode,
  ): ts.ResolvedModuleFull | undefined {
    const { host, workspace } = this.scope.snapshot;
    const cache = this.caches.getOrInsertComputed(options, () =>
      ts.createModuleResolutionCache(workspace.cwd, (name) => name, options),
    );
    return ts.resolveModuleName(originalSpecifier, file, options, host, cache, undefined, mode).resolvedModule;
  }

  /** Whether the declarations that an ES module gets for a package are those of CommonJS. */
  hasCommonJsTypes(file: string, specifier: string): boolean {
    const types = this.resolve(file, specifier, NODE_NEXT, ts.ModuleKind.ESNext)?.resolvedFileName;
    const format = types && ts.getImpliedNodeFormatForFile(types, undefined, this.scope.snapshot.host, NODE_NEXT);
    return format === ts.ModuleKind.CommonJS;
  }

  private resolveProjectFile(from: string, originalSpecifier: string, target: string): SpecifierResolution {
    const file = target.replace(/\.d\.([cm]?)ts$/, ".$1js").replace(/\.d\.wasm\.ts$/, ".wasm");
    const specifier = getRelativePath(
      from,
      this.renamed.has(target) ? file.replace(/js$/, "cjs") : (this.renamed.get(file) ?? file),
    );
    const isRunnable =
      !isRelative(originalSpecifier) &&
      resolveInNode(from, originalSpecifier, "import") === file &&
      !this.renamed.has(file);
    const isInOtherPackage =
      !isRelative(originalSpecifier) &&
      !this.scope.containsFile(file) &&
      findPackageDirectory(from, originalSpecifier) !== undefined;
    return {
      specifier: isRunnable || isInOtherPackage ? originalSpecifier : specifier,
      ...(!isInOtherPackage && { file }),
    };
  }

  private resolvePackage(from: string, originalSpecifier: string): SpecifierResolution {
    if (isBuiltin(originalSpecifier) || findPackageDirectory(from, originalSpecifier) === undefined)
      return { specifier: originalSpecifier };
    const specifier = toImportSpecifier(from, originalSpecifier);
    if (specifier !== undefined && LOADABLE.test(resolveInNode(from, specifier, "import") ?? "")) return { specifier };
    const typed = [originalSpecifier, `${originalSpecifier}.js`, `${originalSpecifier}/index.js`].find((name) =>
      this.resolve(from, name, NODE_NEXT, ts.ModuleKind.ESNext),
    );
    if (getHostModule(originalSpecifier) || (typed === originalSpecifier && isDeclarationOnlyPackage(from, typed)))
      return { specifier: originalSpecifier };
    return {
      specifier: specifier ?? typed ?? originalSpecifier,
      blocker: MODULE_BLOCKERS.unexportedSubpath(),
    };
  }

  private computeResolution(
    { file: from, project, tree }: CompiledSource,
    originalSpecifier: string,
  ): SpecifierResolution {
    const { options } = project.config;
    const { workspace } = this.scope.snapshot;
    if (resolveSiblingSource(from, originalSpecifier)) return { specifier: originalSpecifier };
    // A specifier without an extension resolves only in `require` mode.
    const found = [tree.impliedNodeFormat, undefined]
      .map((mode) => this.resolve(from, originalSpecifier, options, mode))
      .find(Boolean);
    const target = found && workspace.getCanonicalPath(found.resolvedFileName);
    const isOwn =
      target !== undefined &&
      !isInstalled(target) &&
      !(found?.isExternalLibraryImport && !this.scope.containsFile(target));
    // A `paths` entry may redirect only the types of an installed package.
    const isTypesAlias =
      isOwn &&
      isDeclarationFile(target) &&
      !isRelative(originalSpecifier) &&
      findPackageDirectory(from, originalSpecifier) !== undefined;
    if (isOwn && !isTypesAlias && !isBuiltin(originalSpecifier))
      return this.resolveProjectFile(from, originalSpecifier, target);
    if (!isRelative(originalSpecifier)) return this.resolvePackage(from, originalSpecifier);
    const file = resolveInNode(from, originalSpecifier, "require");
    if (file !== undefined && LOADABLE.test(file)) return this.resolveProjectFile(from, originalSpecifier, file);
    // The build may generate the file.
    if (file === undefined && /\.([cm]?js|json|wasm)$/.test(originalSpecifier)) return { specifier: originalSpecifier };
    const blocker = file === undefined ? MODULE_BLOCKERS.missingFile() : MODULE_BLOCKERS.unsupportedExtension();
    return { specifier: originalSpecifier, blocker };
  }

  resolveSpecifier(source: CompiledSource, originalSpecifier: string): SpecifierResolution {
    const key = `${source.project.tsconfig}\0${getDirectory(source.file)}\0${originalSpecifier}`;
    return this.resolutions.getOrInsertComputed(key, () => {
      const resolution = this.computeResolution(source, originalSpecifier);
      // A specifier that names no file may have an intended query or escape.
      const isPath =
        resolution.file !== undefined || findPackageDirectory(source.file, originalSpecifier) !== undefined;
      return isPath && needsUrlEncoding(resolution.specifier)
        ? { ...resolution, blocker: MODULE_BLOCKERS.urlCharacters() }
        : resolution;
    });
  }
}

export function rewriteImportSpecifier(
  rewrite: FileRewrite,
  literal: ts.StringLiteralLike,
  { specifier }: SpecifierResolution,
): void {
  if (specifier === literal.text) return;
  const quote = literal.getText().charAt(0);
  rewrite.replace(
    literal,
    specifier.includes(quote) ? rewrite.source.quoteString(specifier) : quote + specifier + quote,
  );
  rewrite.addRepair(literal.text, MODULE_REPAIRS.specifier());
}

export const isMockCallee = (callee: string): boolean =>
  /\bmock\.module$/.test(callee) || findModuleRunner(callee, "specifierMethods") !== undefined;

/**
 * Rewrites the specifiers outside import and export statements. Returns the `import()` calls with a literal specifier.
 */
export function rewriteInlineSpecifiers(
  rewrite: FileRewrite,
  resolver: SpecifierResolver,
): Map<ts.CallExpression, SpecifierResolution> {
  const { source } = rewrite;
  const literals = [
    ...source
      .getNodes<ts.ImportTypeNode>(ts.SyntaxKind.ImportType)
      .map(({ argument }) => (argument as Partial<ts.LiteralTypeNode>).literal),
    ...source
      .getNodes<ts.ModuleDeclaration>(ts.SyntaxKind.ModuleDeclaration)
      .map(({ name }) =>
        ts.isExternalModule(source.tree) || resolver.resolveSpecifier(source, name.text).file === undefined
          ? name
          : undefined,
      ),
  ];
  for (const literal of literals)
    if (literal && ts.isStringLiteral(literal))
      rewriteImportSpecifier(rewrite, literal, resolver.resolveSpecifier(source, literal.text));
  const calls = new Map<ts.CallExpression, SpecifierResolution>();
  const mayMock = source.identifiers.has("mock") || usesMockApi(source.identifiers);
  for (const call of source.getNodes<ts.CallExpression>(ts.SyntaxKind.CallExpression)) {
    const [path] = call.arguments;
    const isImport = call.expression.kind === ts.SyntaxKind.ImportKeyword;
    if (
      !path ||
      !(isImport || (mayMock && isMockCallee(call.expression.getText().replace(/\s/g, "")))) ||
      isErased(path)
    )
      continue;
    if (!ts.isStringLiteralLike(path)) continue;
    const resolution = resolver.resolveSpecifier(source, path.text);
    rewriteImportSpecifier(rewrite, path, resolution);
    if (isImport && resolution.blocker) rewrite.addBlocker(path, path.text, resolution.blocker);
    if (isImport) calls.set(call, resolution);
  }
  return calls;
}
