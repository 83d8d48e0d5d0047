import { getDeclaredIdentifiers } from "../../../../../analysis/declarations.ts";
import { formatStringLiteral } from "../../../../../estree/syntax/text/style.ts";
import ts from "../../../../../compiler/typescript.cjs";
import { getLocalName } from "../../decide/names.ts";
import { isAddedByItsFile } from "../../decide/object-queries.ts";
import { isExportedFrom } from "../../read/declarations.ts";
import type { ScriptNamespace, Script, ReferenceTarget } from "../../read/model.ts";
import { hasEmittedCode } from "../../read/syntax.ts";
import type { Bundle } from "../../survey/survey.ts";
import { printGetter, printProperty } from "../printer.ts";
import { isKeptConstEnum, isRuntimeProperty } from "../registration.ts";
import { extendsBaseBundle, getCommonExports, isEmptyInBundles } from "./barrels.ts";
import { NamedImports, type GeneratedFileContext, type CodeSections } from "./generated-file.ts";

function printHelpers({ decisions, print }: GeneratedFileContext): CodeSections {
  const { semicolon } = print.style;
  const copy = [
    `const property = Object.getOwnPropertyDescriptor(members, key) as PropertyDescriptor${semicolon}`,
    "// Another script's `var` cannot be redefined.",
    `const isFixed = Object.getOwnPropertyDescriptor(target, key)?.configurable === false${semicolon}`,
    `Object.defineProperty(target, key, isFixed ? { value: property.get ? property.get() : property.value } : property)${semicolon}`,
  ];
  const loop = print.printBlock("Object.keys(members).forEach((key) => {", copy, `})${semicolon}`);
  const reuse = [
    `const members = parent as { [name: string]: object }${semicolon}`,
    "// `window` inherits a property for each element with an id.",
    `return (Object.prototype.hasOwnProperty.call(members, name) && members[name]) || (members[name] = {})${semicolon}`,
  ];
  return [
    [
      "/** Copies properties with their getters and setters, so that variables stay live. */",
      ...print.printBlock("export function addMembers(target: object, members: object): void {", loop),
    ],
    decisions.shared.size > 0
      ? [
          "/** Returns a global namespace, and creates it unless another script already has. */",
          ...print.printBlock("export function namespaceIn(parent: object, name: string): object {", reuse),
        ]
      : [],
  ];
}

/** Prints the declarations of the objects for `namespaces`. They are empty until their members are added. */
export function printObjectsFile(file: GeneratedFileContext, namespaces: readonly ScriptNamespace[]): CodeSections {
  const { decisions, layout, print } = file;
  const { semicolon, quote } = print.style;
  const imports = new NamedImports();
  const importName = (source: string, name: string): string =>
    source === print.file ? name : imports.add(source, name);
  const isEmpty = (namespace: ScriptNamespace): boolean =>
    !layout.isTyped(namespace) || isEmptyInBundles(namespace, layout.getNamespaceBundles(namespace));
  const declarations = namespaces.map((namespace) => {
    const { parent, name } = namespace;
    const type = isEmpty(namespace)
      ? "object"
      : `Writable<typeof import(${print.printSpecifier(layout.getBarrelFile(namespace))})>`;
    const printParentObject = (): string =>
      parent?.parent ? importName(layout.getObjectsFile(parent), layout.getObjectName(parent)) : "globalThis";
    const value = decisions.shared.has(namespace)
      ? `${importName(layout.helpersFile, "namespaceIn")}(${printParentObject()}, ${formatStringLiteral(name, quote)})`
      : "{}";
    return `export const ${layout.getObjectName(namespace)} = ${value} as ${type}${semicolon}`;
  });
  const writable = `type Writable<Members> = { -readonly [Key in keyof Members]: Members[Key] }${semicolon}`;
  const comment = "// The namespaces that are needed as objects. These get their members from the modules.";
  return [
    imports.printStatements(print),
    namespaces.every(isEmpty) ? [] : [writable],
    namespaces.length > 0 ? [comment, ...declarations] : [],
    ...(print.file === layout.helpersFile ? printHelpers(file) : []),
  ];
}

/**
 * Returns the keys of the original namespace object in creation order. Type declarations create no key, so they are
 * skipped.
 */
function getNamespaceKeys(namespace: ScriptNamespace, options: ts.CompilerOptions): string[] {
  return namespace.blocks
    .flatMap(({ node: { body } }) => (!body ? [] : ts.isModuleBlock(body) ? body.statements : [body as ts.Statement]))
    .filter((statement) => hasEmittedCode(statement, options) && isExportedFrom(namespace, statement))
    .flatMap((statement) => getDeclaredIdentifiers(statement).map(({ text }) => text));
}

/**
 * Prints the `addMembers` calls that add the missing members to the namespace objects and `globalThis`: before `reader`
 * runs or, without a `reader`, after all modules have loaded.
 */
export function printMemberAdditions(
  { program, decisions, layout, print }: GeneratedFileContext,
  bundle: Bundle,
  imports: NamedImports,
  reader?: Script,
): CodeSections {
  const { incremental, earlyReaders: readers } = decisions;
  function shouldAddMember(owner: ScriptNamespace, target: ReferenceTarget): boolean {
    if (!reader && !extendsBaseBundle(layout.getBaseBundle(bundle), target, [bundle])) return false;
    if (!incremental.has(owner)) return !reader;
    const block =
      target.kind === "namespace" ? target.blocks.find(({ node }) => hasEmittedCode(node, program.options)) : undefined;
    const declaringScript = target.kind === "member" ? target.declaringFile : block?.script;
    return (
      !!readers &&
      !!declaringScript &&
      !readers.includes(declaringScript) &&
      readers.find(({ index }) => index > declaringScript.index) === reader
    );
  }
  const importObject = (namespace: ScriptNamespace): string =>
    imports.add(layout.getObjectsFile(namespace), layout.getObjectName(namespace));

  function printProperties(owner: ScriptNamespace, name: string, target: ReferenceTarget | undefined): string[] {
    if (target?.kind === "namespace") {
      const isAlreadyDefined = decisions.shared.has(target) && target.parent === owner && target.name === name;
      const hasCode = target.blocks.some(({ node }) => hasEmittedCode(node, program.options));
      return isAlreadyDefined || !hasCode || !decisions.objects.has(target)
        ? []
        : printProperty(name, importObject(target));
    }
    if (
      target?.kind !== "member" ||
      decisions.lateKeys.has(target) ||
      (target.namespace === owner && target.name === name && isAddedByItsFile(decisions, target))
    )
      return [];
    // The compiler elides a named import of a `const enum`, even if it emits the enum.
    if (isKeptConstEnum(target, program.options))
      return printProperty(
        name,
        `(${imports.add(target.declaringFile.file, "*", `${name}Module`)} as any).${getLocalName(decisions, target)}`,
      );
    const local = imports.add(target.declaringFile.file, getLocalName(decisions, target));
    if (decisions.frozenVariables.has(target)) return printProperty(name, local);
    const setter = decisions.setterNames.get(target);
    if (setter === undefined) return target.isMutable ? [printGetter(name, local)] : printProperty(name, local);
    return printProperty(name, local, (next) => `${imports.add(target.declaringFile.file, setter)}(${next})`);
  }

  const owners = [
    ...program.namespaces.filter((each) => decisions.objects.has(each)),
    ...(decisions.keepsGlobals ? [program.root] : []),
  ];
  return owners.flatMap((owner) => {
    const keyIndexes = new Map(
      getNamespaceKeys(owner, program.options)
        .map((key, index) => [key, index] as const)
        .reverse(),
    );
    const getKeyIndex = (key: string): number => keyIndexes.get(key) ?? -1;
    const entries = getCommonExports(owner, [bundle]).sort(([a], [b]) => getKeyIndex(a) - getKeyIndex(b));
    const properties = entries.flatMap(([name, targets]) =>
      printProperties(
        owner,
        name,
        targets.findLast(
          (target) =>
            shouldAddMember(owner, target) && (isRuntimeProperty(target) || isKeptConstEnum(target, program.options)),
        ),
      ),
    );
    if (properties.length === 0) return [];
    const object = owner.parent ? importObject(owner) : "globalThis";
    return [
      [
        `${imports.add(layout.helpersFile, "addMembers")}(${object}, ${print.printObject(properties)})${print.style.semicolon}`,
      ],
    ];
  });
}
