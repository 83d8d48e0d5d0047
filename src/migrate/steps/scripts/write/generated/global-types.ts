import { toCamelCase } from "../../../../../estree/edits/names.ts";
import { isDeclarationFile } from "../../../../../file-system/paths.ts";
import ts from "../../../../../compiler/typescript.cjs";
import { getLocalName } from "../../decide/names.ts";
import { collectReachableMembers } from "../../decide/object-queries.ts";
import {
  isAmbientUse,
  isPublic,
  type ScriptMember,
  type ScriptNamespace,
  getMemberPath,
  type Script,
  type ScriptProgram,
  type ReferenceTarget,
} from "../../read/model.ts";
import type { Bundle } from "../../survey/survey.ts";
import { INTERNAL_COMMENT } from "../declarations.ts";
import { extendsBaseBundle, getCommonExports, printTypeParameters } from "./barrels.ts";
import { allocateName } from "./layout.ts";
import type { GeneratedFileContext, CodeSections } from "./generated-file.ts";

/** Returns the members that ambient code references, or all members if any reference uses an alias. */
export function findAmbientlyReferencedTargets({ references, root }: ScriptProgram): Set<ReferenceTarget> {
  const uses = references.filter(isAmbientUse);
  const isPlain = uses.every(({ target, node }) =>
    `.${target.kind === "member" ? getMemberPath(target) : target.path}`.endsWith(`.${node.getText()}`),
  );
  const named = uses.flatMap(({ target }) => (target.kind === "member" && target.hasGlobalPart ? [] : target));
  return new Set(collectReachableMembers(isPlain ? named : [root]));
}

/**
 * Declares the former globals as aliases of the exports. Namespaces are declared as namespaces, so that declaration
 * files and other bundles can still merge with them without changes.
 */
export function printGlobalTypes(
  { program, decisions, layout, print }: GeneratedFileContext,
  bundle: Bundle,
  only: ReadonlySet<ReferenceTarget> | undefined,
): CodeSections {
  const { semicolon } = print.style;
  const taken = new Set(program.scripts.flatMap(({ members }) => members.map(({ name }) => name)));
  const base = layout.getBaseBundle(bundle);
  const modules = new Map<Script, string>();
  function printExportReference(member: ScriptMember): string {
    const { declaringFile } = member;
    const name = modules.getOrInsertComputed(declaringFile, () =>
      allocateName(taken, `_${toCamelCase(declaringFile.file.replace(/^.*\/|\.tsx?$/g, ""))}`),
    );
    return `${name}.${getLocalName(decisions, member)}`;
  }

  /** Declares `member` as an alias, unless it is merged or assigned, which an alias does not support. */
  function declareMember(name: string, path: string, member: ScriptMember): string[] {
    const { flags, declarations } = member;
    const parts = declarations.flatMap(
      (node) => (node.name && program.checker.getSymbolAtLocation(node.name)?.declarations) ?? [],
    );
    const isMerged =
      program.external.declared.has(path) || parts.some((node) => isDeclarationFile(node.getSourceFile().fileName));
    const [declared, passed] = printTypeParameters(member);
    const isInterfaceOrClass = (flags & (ts.SymbolFlags.Interface | ts.SymbolFlags.Class)) !== 0;
    if (
      !(isMerged && isInterfaceOrClass) &&
      !member.hasGlobalPart &&
      !(member.isMutable && !(flags & ts.SymbolFlags.Type))
    )
      return [`export import ${name} = ${printExportReference(member)}${semicolon}`];
    const keyword = member.isMutable ? (flags & ts.SymbolFlags.FunctionScopedVariable ? "var" : "let") : "const";
    return [
      ...(member.isValue ? [`export ${keyword} ${name}: typeof ${printExportReference(member)}${semicolon}`] : []),
      ...(isInterfaceOrClass && !member.hasGlobalPart
        ? [`export interface ${name}${declared} extends ${printExportReference(member)}${passed} {}`]
        : []),
    ];
  }

  function printNamespaceBody(namespace: ScriptNamespace): string[] {
    return getCommonExports(namespace, [bundle]).flatMap(([name, targets]) => {
      if (!targets.some((target) => extendsBaseBundle(base, target, [bundle]))) return [];
      const inner = targets.find((target) => target.kind === "namespace");
      const member = targets.findLast((target) => target.kind === "member");
      const path = namespace.path ? `${namespace.path}.${name}` : name;
      const isStripped = member?.isInternal && bundle.project.config.options.stripInternal;
      const isIncluded =
        member &&
        extendsBaseBundle(base, member, [bundle]) &&
        (only?.has(member) ?? true) &&
        isPublic(member.namespace);
      const own = isIncluded ? declareMember(name, path, member) : [];
      const lines = own.flatMap((line) => (isStripped ? [INTERNAL_COMMENT, line] : line));
      if (!inner || (only && inner.path !== path)) return lines;
      if (inner.path !== path)
        return isPublic(inner) && !(base && inner.blocks.some(({ script }) => script.bundles.includes(base)))
          ? [`export import ${name} = globalThis.${inner.path}${semicolon}`]
          : [];
      const body = printNamespaceBody(inner);
      if (only && body.length === 0) return lines;
      // An alias cannot share its name with a namespace.
      const [declared, passed] = member ? printTypeParameters(member) : [];
      const siblingLines =
        isIncluded && !member.isValue
          ? [`export type ${name}${declared ?? ""} = ${printExportReference(member)}${passed ?? ""}${semicolon}`]
          : lines;
      return [...siblingLines, ...print.printBlock(`export namespace ${name} {`, body)];
    });
  }

  const body = printNamespaceBody(program.root);
  if (body.length === 0) return [];
  const imports = [...modules].map(([{ file }, name]) => print.printStatement(`import * as ${name} from`, file));
  const comment = "// The former globals, for declaration files and for scripts outside this project.";
  // `declare global` is allowed only in a module.
  return [
    [comment, ...(imports.length > 0 ? imports : [`export {}${semicolon}`])],
    print.printBlock("declare global {", body),
  ];
}
