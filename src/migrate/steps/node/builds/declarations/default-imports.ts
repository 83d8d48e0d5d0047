/*
 * An ES module loads CommonJS through a default import. In published declarations, such an import fails for users on
 * TypeScript 5 without `esModuleInterop`.
 */
import { parseModuleStatement } from "../../../../../compiler/module-statements.ts";
import ts from "../../../../../compiler/typescript.cjs";
import { findReachable } from "../../../../../project/traverse.ts";
import { isTestFile } from "../../../../../tools/test-files.ts";
import { emitDeclarations } from "../../../../engine/emit/declaration-output.ts";
import { getNodeLocation } from "../../../../engine/nodes.ts";
import type { FileLocation } from "../../../../engine/outcome.ts";
import type { Snapshot } from "../../../../engine/workspace/snapshot.ts";
import type { PackageAnalysis } from "../../analyze-package.ts";
import { findImports } from "../../package-imports.ts";
import type { CompiledSource, PackageScope } from "../../scope.ts";

export interface DefaultImport extends FileLocation {
  /** The specifier. */
  readonly name: string;
}

interface ImportClause {
  readonly node: ts.Node;
  readonly specifier: string;
  /** The name of a default import or of an `import =`. */
  readonly localName: string | undefined;
  readonly isDefault: boolean;
}

function parseImports(file: string, text: string): ImportClause[] {
  return ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true).statements.flatMap((node) => {
    const literal = parseModuleStatement(node)?.specifier;
    if (!literal || !ts.isStringLiteralLike(literal)) return [];
    const defaultName = ts.isImportDeclaration(node) ? node.importClause?.name : undefined;
    const localName = (ts.isImportEqualsDeclaration(node) ? node.name : defaultName)?.text;
    return { node, specifier: literal.text, localName, isDefault: defaultName !== undefined };
  });
}

/** Returns the sources whose declarations the compiler loads with those of `entries`. */
function findDeclarationClosure({ sources, snapshot }: PackageScope, entries: readonly string[]): Set<string> {
  function findDependencies(file: string): string[] {
    const source = sources.get(file);
    if (!source) return [];
    return findImports(file, emitDeclarations(source.project.program, source.tree)).flatMap(
      ({ specifier }) =>
        ts.resolveModuleName(specifier, file, source.project.config.options, snapshot.host).resolvedModule
          ?.resolvedFileName ?? [],
    );
  }
  return new Set(findReachable(entries, findDependencies).keys());
}

/** Returns the default imports that the rewrite of `source` in `snapshot` has added, and that its declarations keep. */
function findInSource(source: CompiledSource, snapshot: Snapshot): DefaultImport[] {
  const { file, tree } = source;
  const originalText = snapshot.workspace.read(file)?.text ?? "";
  const text = snapshot.getText(file) ?? "";
  if (tree.isDeclarationFile || text === originalText) return [];
  const findDefaultImports = (code: string): ImportClause[] =>
    parseImports(file, code).filter(({ isDefault }) => isDefault);
  const current = findDefaultImports(text);
  const originalNames = current.length > 0 ? findDefaultImports(originalText).map(({ localName }) => localName) : [];
  const added = current.filter(({ localName }) => !originalNames.includes(localName));
  const declared = added.length > 0 ? parseImports(file, emitDeclarations(source.project.program, tree)) : [];
  return added
    .filter(({ specifier, localName }) =>
      declared.some((other) => other.specifier === specifier || other.localName === localName),
    )
    .map(({ node, specifier }) => ({ ...getNodeLocation(node), name: specifier }));
}

/** Returns the default imports that the rewritten sources in `snapshot` add to the declarations that users load. */
export function findDeclaredDefaultImports(
  { scope, entries, isBundled }: PackageAnalysis,
  snapshot: Snapshot,
): DefaultImport[] {
  const imports = [...scope.sources.values()]
    .filter(({ file }) => !isTestFile(file.slice(scope.directory.length)))
    .flatMap((source) => findInSource(source, snapshot));
  const importable = entries.findImportableSources(isBundled);
  if (imports.every(({ file }) => importable.includes(file))) return imports;
  const loaded = findDeclarationClosure(scope, importable);
  return imports.filter(({ file }) => loaded.has(file));
}
