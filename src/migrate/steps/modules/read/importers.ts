import { hasModifier } from "../../../../analysis/declarations.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Project } from "../../../engine/workspace/project.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { ModuleObjectFlow, type ModuleMemberAccess } from "./module-objects.ts";

/** All references from other files to one export of a module. */
export interface Importers {
  /** `import { name }`, or `import name` for the default. */
  readonly named: ts.Node[];
  readonly reExports: ts.ExportSpecifier[];
  readonly starExports: ts.ExportDeclaration[];
  readonly memberAccesses: ModuleMemberAccess[];
  /** Nodes that use the whole module object, which prevents any change to its exports. */
  readonly escapes: ts.Node[];
}

function getLeftmostIdentifier(name: ts.EntityName): ts.Identifier {
  return ts.isIdentifier(name) ? name : getLeftmostIdentifier(name.left);
}

interface ImporterIndex extends Omit<Importers, "named" | "reExports" | "memberAccesses"> {
  /** The maps are keyed by export name. */
  readonly named: Map<string, ts.Node[]>;
  readonly reExports: Map<string, ts.ExportSpecifier[]>;
  readonly memberAccesses: Map<string, ModuleMemberAccess[]>;
}

const getImportedName = ({ name, propertyName = name }: ts.ImportOrExportSpecifier): string => propertyName.text;

function addImporter(found: ImporterIndex, flow: ModuleObjectFlow, specifier: ts.Node): void {
  const node = specifier.parent;
  const statement = ts.isExternalModuleReference(node) ? node.parent : node;
  const isTopLevel = ts.isSourceFile(statement.parent);
  if (ts.isImportDeclaration(node) && isTopLevel) {
    const { importClause } = node;
    const bindings = importClause?.namedBindings;
    if (importClause?.name) found.named.getOrInsert("default", []).push(importClause.name);
    if (bindings && ts.isNamespaceImport(bindings)) flow.trackBinding(bindings.name, false);
    else
      for (const element of bindings?.elements ?? [])
        found.named.getOrInsert(getImportedName(element), []).push(element);
  } else if (ts.isExportDeclaration(node) && isTopLevel) {
    const clause = node.exportClause;
    if (!clause) found.starExports.push(node);
    else if (ts.isNamedExports(clause))
      for (const element of clause.elements) found.reExports.getOrInsert(getImportedName(element), []).push(element);
    else found.escapes.push(node);
  } else if (ts.isImportEqualsDeclaration(statement) && !hasModifier(statement, ts.SyntaxKind.ExportKeyword)) {
    flow.trackBinding(statement.name, false);
  } else if (ts.isCallExpression(node)) {
    flow.trackValue(node, node.expression.kind === ts.SyntaxKind.ImportKeyword);
  } else if (ts.isImportTypeNode(node.parent) && node.parent.qualifier) {
    flow.memberAccesses.push({ node: node.parent, name: getLeftmostIdentifier(node.parent.qualifier) });
  } else {
    found.escapes.push(node);
  }
}

/**
 * Returns a lookup of the importers of `file` by export name. An importer that several projects compile is analysed
 * only in the project that owns it.
 */
export function findImporters(
  { sources, workspace }: Snapshot,
  projects: readonly Project[],
  file: string,
): (name: string) => Importers {
  const found: ImporterIndex = {
    named: new Map(),
    reExports: new Map(),
    memberAccesses: new Map(),
    starExports: [],
    escapes: [],
  };
  for (const project of projects) {
    const flow = new ModuleObjectFlow(project.program.getTypeChecker());
    for (const specifier of project.getImporters(file)) {
      const importer = workspace.getCanonicalPath(specifier.getSourceFile().fileName);
      if ((sources.get(importer)?.project ?? project) !== project) continue;
      if (importer === file) found.escapes.push(specifier);
      else addImporter(found, flow, specifier);
    }
    for (const access of flow.memberAccesses) found.memberAccesses.getOrInsert(access.name.text, []).push(access);
    found.escapes.push(...flow.escapes);
  }
  return (name) => ({
    ...found,
    named: found.named.get(name) ?? [],
    reExports: found.reExports.get(name) ?? [],
    memberAccesses: found.memberAccesses.get(name) ?? [],
  });
}
