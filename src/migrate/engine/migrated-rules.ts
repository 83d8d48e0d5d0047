import type ts from "typescript";
import { getCompiler } from "../../compiler/compiler.ts";
import { hasModifier } from "../../analysis/declarations.ts";
import { forEachNode } from "../../compiler/nodes.ts";

interface RuleMigration {
  /**
   * When the rule runs without `--rule`: always, only if the lint config or `erasableSyntaxOnly` enables it, or never.
   */
  readonly runs: "always" | "ifErasable" | "ifNamed";
  /** A cheap pre-filter that avoids a second parse of most files. */
  readonly mayReport: (source: ts.SourceFile) => boolean;
}

const isModule = (source: ts.SourceFile): boolean => getCompiler().isExternalModule(source);

function hasStaticOnlyClass(source: ts.SourceFile): boolean {
  const ts = getCompiler();
  let isFound = false;
  const isStatic = (member: ts.ClassElement): boolean =>
    hasModifier(member, ts.SyntaxKind.StaticKeyword) ||
    ts.isSemicolonClassElement(member) ||
    ts.isClassStaticBlockDeclaration(member);
  forEachNode(
    source,
    (node) => !(isFound ||= ts.isClassDeclaration(node) && node.members.length > 0 && node.members.every(isStatic)),
  );
  return isFound;
}

function hasNamespace({ statements }: ts.SourceFile): boolean {
  const ts = getCompiler();
  return statements.some(
    (node) => ts.isModuleDeclaration(node) && ts.isIdentifier(node.name) && node.name.text !== "global",
  );
}

function hasImportEquals(node: ts.Node, isRequire: boolean): boolean {
  const ts = getCompiler();
  if (ts.isImportEqualsDeclaration(node)) return ts.isExternalModuleReference(node.moduleReference) === isRequire;
  const holdsCode = ts.isSourceFile(node)
    ? !node.isDeclarationFile
    : ts.isModuleDeclaration(node) || ts.isModuleBlock(node);
  return holdsCode && !!ts.forEachChild(node, (child) => hasImportEquals(child, isRequire));
}

/** The rules that the command repairs. The repairs are in `modules/strategies.ts`. */
export const MIGRATIONS = {
  "no-namespace-in-module": {
    runs: "always",
    mayReport: (source) => isModule(source) && hasNamespace(source),
  },
  "no-global-namespace": {
    runs: "always",
    mayReport: (source) => !isModule(source) && hasNamespace(source),
  },
  "no-default-export": {
    runs: "ifNamed",
    mayReport: (source) => isModule(source) && /\bdefault\b(?!:)/.test(source.text),
  },
  "no-static-only-class": {
    runs: "ifNamed",
    mayReport: (source) => source.text.includes("static") && hasStaticOnlyClass(source),
  },
  "no-import-require": {
    runs: "ifErasable",
    mayReport: (source) => hasImportEquals(source, true),
  },
  "no-import-alias": {
    runs: "ifErasable",
    mayReport: (source) => isModule(source) && hasImportEquals(source, false),
  },
  "no-export-assignment": {
    runs: "ifErasable",
    mayReport: ({ statements, isDeclarationFile }) =>
      !isDeclarationFile && statements.some((node) => getCompiler().isExportAssignment(node) && node.isExportEquals),
  },
} as const satisfies Record<string, RuleMigration>;

export type MigratedRule = keyof typeof MIGRATIONS;

export const MIGRATED_RULES = Object.keys(MIGRATIONS) as readonly MigratedRule[];

export const getRulesByActivation = (runs: RuleMigration["runs"]): MigratedRule[] =>
  MIGRATED_RULES.filter((rule) => MIGRATIONS[rule].runs === runs);
