import ts from "../../../../../compiler/typescript.cjs";
import { getLocalName } from "../../decide/names.ts";
import { shouldExportObject } from "../../decide/object-queries.ts";
import type { ScriptMember, ScriptNamespace, ReferenceTarget } from "../../read/model.ts";
import { type Bundle, shouldStayOnTypeScript4 } from "../../survey/survey.ts";
import { INTERNAL_COMMENT } from "../declarations.ts";
import { printAlias } from "../printer.ts";
import { isInAllBundles } from "./layout.ts";
import type { GeneratedFileContext } from "./generated-file.ts";

const isInBundles = (target: ReferenceTarget, within: readonly Bundle[]): boolean =>
  target.kind === "member"
    ? isInAllBundles(within, target.declaringFile)
    : target.kind === "namespace" && target.blocks.some(({ script }) => isInAllBundles(within, script));

/** Whether the bundles in `within` share a declaration of `target` that `base` lacks. True if there is no `base`. */
export function extendsBaseBundle(
  base: Bundle | undefined,
  target: ReferenceTarget,
  within: readonly Bundle[],
): boolean {
  const scripts =
    target.kind === "member"
      ? [target.declaringFile]
      : target.kind === "namespace"
        ? target.blocks.map(({ script }) => script)
        : [];
  return !base || scripts.some((script) => isInAllBundles(within, script) && !script.bundles.includes(base));
}

/** Returns the exports of a namespace, each with the targets that every bundle in `within` contains. */
export function getCommonExports(
  { exports }: ScriptNamespace,
  within: readonly Bundle[],
): [string, ReferenceTarget[]][] {
  return [...exports].map(([name, targets]) => [name, targets.filter((target) => isInBundles(target, within))]);
}

/** Whether the bundles in `within` share no export of `namespace`, in which case it needs no barrel. */
export const isEmptyInBundles = (namespace: ScriptNamespace, within: readonly Bundle[]): boolean =>
  getCommonExports(namespace, within).every(([, targets]) => targets.length === 0);

/** Prints the type parameters of a member twice: as a parameter list and as an argument list. */
export function printTypeParameters({ declarations }: ScriptMember): [declared: string, passed: string] {
  const parameters = declarations
    .filter((node) => ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node) || ts.isClassDeclaration(node))
    .find(({ typeParameters }) => typeParameters)?.typeParameters;
  const printList = (printParameter: (parameter: ts.TypeParameterDeclaration) => string): string =>
    parameters ? `<${parameters.map(printParameter).join(", ")}>` : "";
  return [printList((node) => node.getText()), printList((node) => node.name.text)];
}

/**
 * Prints the exports of `namespace` under their original names, omitting those that `base` already exports unchanged.
 */
export function printExports(
  { program, decisions, layout, print }: GeneratedFileContext,
  namespace: ScriptNamespace,
  within: readonly Bundle[],
  base?: Bundle,
): string[] {
  function exportNamespace(name: string, inner: ScriptNamespace): string {
    const { semicolon } = print.style;
    if (isEmptyInBundles(inner, within) && !shouldExportObject(decisions, inner))
      return inner.hasValues ? `export const ${name} = {}${semicolon}` : `export declare namespace ${name} {}`;
    const barrel = isEmptyInBundles(inner, within) ? "" : layout.getBarrelFile(inner, within);
    return shouldExportObject(decisions, inner)
      ? print.printNamedBindings(
          "export",
          [printAlias(layout.getObjectName(inner), name)],
          layout.getObjectsFile(inner),
        )
      : print.printStatement(
          `export ${inner.hasValues || shouldStayOnTypeScript4(program.survey) ? "" : "type "}* as ${name} from`,
          barrel,
        );
  }

  /** Two re-exports cannot share a name, but a re-export and a type alias can. */
  function printMergedTypeAlias(name: string, member: ScriptMember): string {
    const [declared, passed] = printTypeParameters(member);
    const target = `import(${print.printSpecifier(member.declaringFile.file)}).${getLocalName(decisions, member)}`;
    return `export type ${name}${declared} = ${target}${passed}${print.style.semicolon}`;
  }

  const lists = new Map<string, { names: string[]; keyword: string; member: ScriptMember }>();
  const others: string[] = [];
  for (const [name, targets] of getCommonExports(namespace, within)) {
    const inner = targets.find((target) => target.kind === "namespace");
    const isObject = !!inner && shouldExportObject(decisions, inner);
    if (
      base &&
      targets.every((target) => (isObject ? isInBundles(target, [base]) : !extendsBaseBundle(base, target, within)))
    )
      continue;
    // If several scripts declared one global, the last one to load overwrote the others.
    const member = targets.findLast((target) => target.kind === "member");
    if (inner && !member?.isValue) {
      others.push(exportNamespace(name, inner), ...(member ? [printMergedTypeAlias(name, member)] : []));
    } else if (member) {
      const keyword = member.isValue && !member.isAmbient ? "export" : "export type";
      const key = [member.declaringFile.index, keyword, member.isInternal].join();
      if (!lists.has(key)) lists.set(key, { names: [], keyword, member });
      lists.get(key)?.names.push(printAlias(getLocalName(decisions, member), name));
    }
  }
  const lines = [...lists.values()]
    .sort((a, b) => a.member.declaringFile.index - b.member.declaringFile.index)
    .flatMap(({ names, keyword, member }) => [
      ...(member.isInternal ? [INTERNAL_COMMENT] : []),
      print.printNamedBindings(keyword, names, member.declaringFile.file),
    ]);
  return [...lines, ...others];
}
