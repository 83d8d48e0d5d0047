import type { TSESTree } from "@typescript-eslint/utils";
import { replaceStatement } from "../../../../estree/edits/imports/specifiers.ts";
import { createUniqueName, deriveNameFromPath } from "../../../../estree/edits/names.ts";
import { insertAfter } from "../../../../estree/edits/text/insert-statements.ts";
import type { TextEdit } from "../../../../text/text-edits.ts";
import { readText } from "../../../../file-system/disk.ts";
import { parseQuickly } from "../../../../analysis/summary/summary.ts";
import { getModuleExports, resolveLoadedModule } from "../../../../analysis/packages/module-exports.ts";
import { isRequireExportBypassed } from "../../../../analysis/packages/require-export.ts";
import { resolveInNode } from "../../../../analysis/packages/resolve.ts";
import { isRelative } from "../../../../file-system/paths.ts";
import { getImportOrigin, getModuleSpecifier } from "../../../../estree/syntax/modules/imports.ts";
import { getParentAccess, isInType } from "../../../../estree/syntax/names/access.ts";
import { getBindings } from "../../../../estree/syntax/names/bindings.ts";
import { formatStringLiteral, getCodeStyle } from "../../../../estree/syntax/text/style.ts";
import { Kind, type Node, type ParsedFile } from "../../../../estree/syntax/tree.ts";
import type { Findings } from "../../../engine/findings/findings.ts";
import ts from "../../../../compiler/typescript.cjs";
import { type CompilerError, findStatementOnLine } from "../../../engine/diagnostics/errors.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import type { PackageScope } from "../scope.ts";
import { getOriginalLoader } from "./interop.ts";
import { NODE_NEXT } from "./specifier-resolver.ts";

/*
 * A dual package, such as yargs, may expose different APIs to `import` and `require`. It is then loaded with `require`.
 */

/** Returns the declaration files that `specifier` resolves to for `require` and for `import`, in that order. */
const resolveDeclarationFiles = ({ host }: Snapshot, file: string, specifier: string): (string | undefined)[] =>
  ([ts.ModuleKind.CommonJS, ts.ModuleKind.ESNext] as const).map(
    (mode) =>
      ts.resolveModuleName(specifier, file, NODE_NEXT, host, undefined, undefined, mode).resolvedModule
        ?.resolvedFileName,
  );

/** Returns the names of the members that `tree` reads through its imports of `specifier`. */
function findAccessedMembers(tree: ParsedFile, specifier: string): string[] {
  const { declared } = getBindings(tree);
  return tree.ast.body
    .flatMap((node) => (node.type === Kind.ImportDeclaration && node.source.value === specifier ? node.specifiers : []))
    .flatMap((each) => {
      const imported = getImportOrigin(each)?.name ?? "default";
      const uses = declared.get(each.local)?.uses.filter(({ id }) => !isInType(id)) ?? [];
      return uses.flatMap(({ id }) => (imported === "default" ? (getParentAccess(id)?.name ?? []) : imported));
    });
}

/** Whether `entry`, or a file that it requires directly, reads `require.main`. Node sets it only for CommonJS. */
function usesMainModule(entry: string): boolean {
  const text = readText(entry) ?? "";
  const required = [...text.matchAll(/\brequire\(["'](\..+?)["']\)/g)].flatMap(
    ([, specifier = ""]) => resolveInNode(entry, specifier, "require") ?? [],
  );
  return [entry, ...required].some((file) => /(?<!=\s*)\brequire\.main\b(?!\s*[!=]=)/.test(readText(file) ?? ""));
}

/** Returns the local bindings of `statement`, or an empty array if it is not an import. */
function getImportBindings(statement: Node): { declaration: Node; local: TSESTree.Identifier }[] {
  if (statement.type === Kind.TSImportEqualsDeclaration) return [{ declaration: statement, local: statement.id }];
  const specifiers = statement.type === Kind.ImportDeclaration ? statement.specifiers : [];
  return specifiers.map((declaration) => ({ declaration, local: declaration.local }));
}

/** Returns the packages whose "module.exports" export the compiled imports of `file` read. */
function findRequireExportUses(file: string, tree: ts.SourceFile, parseFile: () => ParsedFile): string[] {
  const getSpecifier = (node: ts.Statement): ts.Node | undefined =>
    ts.isImportEqualsDeclaration(node)
      ? (node.moduleReference as Partial<ts.ExternalModuleReference>).expression
      : (node as Partial<ts.ImportDeclaration>).moduleSpecifier;
  return tree.statements.flatMap((node) => {
    const literal = getSpecifier(node);
    if (!literal || !ts.isStringLiteral(literal) || isRelative(literal.text)) return [];
    if (!isRequireExportBypassed(file, literal.text, ["*"])) return [];
    const parsed = parseFile();
    const importedNames = parsed.ast.body
      .filter((statement) => getModuleSpecifier(statement) === literal.text)
      .flatMap(getImportBindings)
      .filter(({ local }) =>
        getBindings(parsed)
          .declared.get(local)
          ?.uses.some(({ id }) => !isInType(id)),
      )
      .map(({ declaration }) => getImportOrigin(declaration)?.name ?? "*");
    return isRequireExportBypassed(file, literal.text, importedNames) ? literal.text : [];
  });
}

/**
 * Returns the packages that must be loaded with `require`, and why. "member": the "module.exports" export is read, or
 * the ES module of a package typed by @types lacks an accessed member. "program": it depends on `require.main`.
 */
export function findIncompatibleDualPackages(
  { snapshot, sources }: PackageScope,
  findings: Findings,
): Map<string, "member" | "program"> {
  const incompatiblePackages = new Map<string, "member" | "program">();
  for (const { file, tree, project } of sources.values()) {
    if (getOriginalLoader({ file, options: project.config.options }) === "require")
      for (const specifier of findRequireExportUses(file, tree, () => findings.getTree(snapshot, file)))
        incompatiblePackages.set(specifier, "member");
    for (const { moduleSpecifier } of tree.statements.filter(ts.isImportDeclaration)) {
      const { text } = moduleSpecifier as ts.StringLiteral;
      const esmVariant =
        isRelative(text) || incompatiblePackages.get(text) === "member"
          ? undefined
          : resolveLoadedModule(file, text, "import");
      const commonJsVariant = esmVariant?.format === "module" ? resolveLoadedModule(file, text, "require") : undefined;
      const [required, imported] =
        commonJsVariant?.format === "commonjs" ? resolveDeclarationFiles(snapshot, file, text) : [];
      if (!esmVariant || !commonJsVariant || !required?.includes("/@types/")) continue;
      const names = required === imported ? getModuleExports(esmVariant)?.names : undefined;
      if (names && findAccessedMembers(findings.getTree(snapshot, file), text).some((name) => !names.has(name)))
        incompatiblePackages.set(text, "member");
      else if (
        !text.includes("/") &&
        getOriginalLoader({ file, options: project.config.options }) === "require" &&
        usesMainModule(commonJsVariant.file)
      )
        incompatiblePackages.set(text, "program");
    }
  }
  return incompatiblePackages;
}

/** Returns the packages with separate types for `import` and `require` that a statement with one of `errors` uses. */
export function findRejectedDualPackages(errors: readonly CompilerError[], result: Snapshot): Set<string> {
  const files = new Set(errors.map(({ file }) => file));
  return new Set(
    [...files].flatMap((file) => {
      const tree = parseQuickly(file, result.getText(file) ?? "", true);
      const getIdentifierNames = (node: ts.Node | undefined): string[] => node?.getText().match(/[\w$]+/g) ?? [];
      const rejected = new Set(
        errors.flatMap((error) =>
          error.file === file ? getIdentifierNames(findStatementOnLine(tree, error.line)) : [],
        ),
      );
      return tree.statements.filter(ts.isImportDeclaration).flatMap(({ importClause, moduleSpecifier }) => {
        const { text } = moduleSpecifier as ts.StringLiteral;
        const isUsed = getIdentifierNames(importClause).some((word) => !/^(as|type)$/.test(word) && rejected.has(word));
        const [required, imported] = isUsed && !isRelative(text) ? resolveDeclarationFiles(result, file, text) : [];
        return required !== undefined && required !== imported ? text : [];
      });
    }),
  );
}

/** Replaces each import of `packages` by a `require` call and a type-only import of the original types. */
export function requirePackages(
  snapshot: Snapshot,
  tree: ParsedFile,
  file: string,
  packages: ReadonlySet<string>,
): TextEdit[] {
  const { names, declared } = getBindings(tree);
  const { quote, semicolon } = getCodeStyle(tree);
  const reservedNames = new Set<string>();
  const values = new Set<string>();
  const isImport = ({ type }: Node): boolean =>
    type === Kind.ImportDeclaration || type === Kind.TSImportEqualsDeclaration;
  const isDualPackageImport = (statement: Node): boolean =>
    isImport(statement) && packages.has(getModuleSpecifier(statement) ?? "");
  const replacements = tree.ast.body.filter(isDualPackageImport).flatMap((statement) => {
    const value = getModuleSpecifier(statement) ?? "";
    const source = { value, raw: formatStringLiteral(value, quote) };
    const specifiers = getImportBindings(statement);
    const mode = ` with { ${formatStringLiteral("resolution-mode", quote)}: ${formatStringLiteral("require", quote)} }`;
    const from = `from ${source.raw}${new Set(resolveDeclarationFiles(snapshot, file, source.value)).size > 1 ? mode : ""}`;
    const module = resolveLoadedModule(file, source.value, "require");
    const exports = module && getModuleExports(module);
    const hasDefault = module?.format === "module" ? !exports?.names.has("module.exports") : exports?.hasEsModuleMark;
    const types: string[] = [];
    const named: string[] = [];
    const edits: TextEdit[] = [];
    for (const { declaration, local } of specifiers) {
      const { name } = local;
      const imported = getImportOrigin(declaration)?.name ?? "*";
      const uses = declared.get(local)?.uses.map(({ id }) => id) ?? [];
      const isValue = !uses.every(isInType);
      const preferredName = `${imported === "*" || imported === "default" ? deriveNameFromPath(source.value) : name}Types`;
      const typeName = isValue
        ? createUniqueName(preferredName, (other) => names.has(other) || reservedNames.has(other))
        : name;
      reservedNames.add(typeName);
      const whole = { "*": `* as ${typeName}`, default: typeName }[imported];
      if (whole !== undefined) types.push(`import type ${whole} ${from}`);
      else named.push(imported === typeName ? imported : `${imported} as ${typeName}`);
      if (!isValue) continue;
      const member = imported === "*" || (imported === "default" && !hasDefault) ? "" : `.${imported}`;
      if (module?.format === "commonjs" && usesMainModule(module.file)) {
        values.add(
          `// ${source.value} looks for package.json from the main module, which Node sets only for CommonJS.`,
        );
        values.add(`Object.assign(process, { mainModule: { filename: __filename } })${semicolon}`);
      }
      values.add(`const ${name}: typeof ${typeName} = require(${source.raw})${member}${semicolon}`);
      edits.push(...uses.filter(isInType).map(({ range }) => ({ range, text: typeName })));
    }
    if (named.length > 0) types.push(`import type { ${named.join(", ")} } ${from}`);
    return specifiers.length > 0 ? [replaceStatement(tree, statement, types), ...edits] : [];
  });
  // Insert after the block of consecutive imports that contains the first replaced import.
  const { body } = tree.ast;
  const start = body.findIndex(isDualPackageImport);
  const last = body.find((_, index) => index >= start && !isImport(body[index + 1] ?? tree.ast));
  return last && values.size > 0 ? [...replacements, insertAfter(tree, last, ["", ...values])] : replacements;
}
