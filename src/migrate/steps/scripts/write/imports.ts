import { toUpperFirst } from "../../../../estree/edits/names.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Decisions } from "../decide/decide.ts";
import { getFallbackName, getLocalName, ModuleNames, needsSetter } from "../decide/names.ts";
import { needsStage } from "../decide/object-queries.ts";
import type { QualifiedUses } from "../decide/qualifiers.ts";
import {
  isAmbientUse,
  isBundled,
  type ScriptMember,
  type ScriptNamespace,
  getMemberPath,
  type ScriptReference,
  type Script,
  type ScriptProgram,
} from "../read/model.ts";
import { getEnclosingStatement } from "../read/syntax.ts";
import { isInAllBundles, type GeneratedFileLayout } from "./generated/layout.ts";
import { type Printer, printAlias } from "./printer.ts";

/** Sorts barrels after all scripts and before the load-order index. */
const BARREL_RANK = 1e9;

const SELF_IMPORT_COMMENT = "// Unlike the local names, these observe a replacement by another script.";

interface Import {
  readonly from: string;
  /** The sort key, which follows the original load order. */
  readonly rank: number;
  /** The exported name, or `*` for a namespace import. */
  readonly name: string;
  readonly local: string;
  readonly isType: boolean;
}

/** Collects the imports of one file, and prints its references to their targets. */
export class ScriptImports {
  private readonly program: ScriptProgram;
  private readonly decisions: Decisions;
  private readonly layout: GeneratedFileLayout;
  private readonly script: Script;
  private readonly print: Printer;
  private readonly imports = new Map<unknown, Import>();
  private readonly references = new Map<ScriptMember | ScriptNamespace, ScriptReference[]>();
  private readonly qualifiers = new Map<ScriptReference, string>();
  readonly names: ModuleNames;

  constructor(
    program: ScriptProgram,
    decisions: Decisions,
    layout: GeneratedFileLayout,
    script: Script,
    print: Printer,
  ) {
    this.program = program;
    this.decisions = decisions;
    this.layout = layout;
    this.script = script;
    this.print = print;
    this.names = new ModuleNames(program, script, decisions);
    for (const group of decisions.qualified.filter((each) => each.script === script)) this.keepQualifier(group);
    for (const reference of script.references.filter((each) => !this.qualifiers.has(each))) {
      const { target, isValue } = reference;
      if (target.kind === "foreign" || (target.kind === "namespace" && !isValue)) continue;
      if (isAmbientUse(reference) || this.isInOwnAugmentation(reference)) continue;
      const isProperty = target.kind === "member" && decisions.viaObject.has(reference);
      this.references.getOrInsert(isProperty ? target.namespace : target, []).push(reference);
    }
  }

  /** Adds a namespace import of a barrel or a file, so that a qualified name such as `point.add` stays unchanged. */
  private keepQualifier(group: QualifiedUses): void {
    const { name, namespace } = group;
    const isNameNeeded = this.script.references.some((reference) => {
      const { target, isValue } = reference;
      if (target.kind === "member" && this.decisions.viaObject.has(reference)) return target.namespace.name === name;
      return target.kind !== "foreign" && target.name === name && (isValue || target.kind === "member");
    });
    const isType = (uses: readonly ScriptReference[]): boolean => uses.every(({ isValue }) => !isValue);
    if (this.decisions.barrels.has(group)) {
      const local = this.names.allocateName([...(isNameNeeded ? [] : [name]), `${name}Module`], group.uses);
      const rank = BARREL_RANK + this.imports.size;
      this.imports.set(group, {
        from: this.layout.getBarrelFile(namespace),
        rank,
        name: "*",
        local,
        isType: isType(group.uses),
      });
      for (const use of group.uses) this.qualifiers.set(use, local);
      return;
    }
    const usesByScript = new Map<Script, ScriptReference[]>();
    for (const use of group.uses) {
      const keepsName = getLocalName(this.decisions, use.target) === use.target.name;
      if (keepsName && this.names.isFree(name, [use])) usesByScript.getOrInsert(use.target.declaringFile, []).push(use);
    }
    const [declaringScript, uses] = [...usesByScript].sort(([, a], [, b]) => b.length - a.length)[0] ?? [];
    // A top-level namespace whose used members span several files must not be the name for only one of them.
    if (!declaringScript || !uses || isNameNeeded || (usesByScript.size > 1 && !namespace.parent?.parent)) return;
    this.imports.set(
      group,
      this.createScriptImport(declaringScript, "*", this.names.allocateName([name, name], uses), isType(uses)),
    );
    for (const use of uses) this.qualifiers.set(use, name);
  }

  /** The exports of an augmented module are in scope inside the augmentation. */
  private isInOwnAugmentation({ node, target }: ScriptReference): boolean {
    const { additions } = this.script;
    if (additions.size === 0 || target.kind !== "member" || !target.isExported) return false;
    return !!ts.findAncestor(
      node,
      (outer) => additions.get(outer as ts.Statement)?.declaringFile === target.declaringFile,
    );
  }

  /** Returns the local name of the import for `key`, and calls `create` on the first request. */
  private getOrCreateImport(key: unknown, create: () => Import): string {
    const item = this.imports.getOrInsertComputed(key, () => create());
    return item.local;
  }

  private createScriptImport(declaringScript: Script, name: string, local: string, isType: boolean): Import {
    return this.decisions.indirect.get(this.script)?.has(declaringScript) && !isType
      ? {
          ...this.layout.addIndexReexport(declaringScript, name, name === "*" ? local : name),
          rank: Infinity,
          local,
          isType,
        }
      : { from: declaringScript.file, rank: declaringScript.index, name, local, isType };
  }

  importObject(namespace: ScriptNamespace): string {
    return this.getOrCreateImport(namespace, () => {
      const from = this.layout.getObjectsFile(namespace);
      const name = this.layout.getObjectName(namespace);
      const local = this.names.allocateName([name, `${name}Object`], this.references.get(namespace) ?? []);
      return { from, rank: -1, name, local, isType: false };
    });
  }

  get addMembers(): string {
    return this.getOrCreateImport("addMembers", () => {
      const local = this.names.allocateName(["addMembers", "addNamespaceMembers"], []);
      return { from: this.layout.helpersFile, rank: -1, name: "addMembers", local, isType: false };
    });
  }

  importMember(member: ScriptMember): string {
    const exported = getLocalName(this.decisions, member);
    if (member.declaringFile === this.script) return exported;
    return this.getOrCreateImport(member, () => {
      const uses = this.references.get(member) ?? [];
      // Prefer the name or alias that the file already uses, which avoids edits to its references.
      const existingName = uses.find(({ node }) => ts.isIdentifier(node))?.node.getText();
      const isType =
        uses.length > 0 &&
        uses.every(({ isValue, node }) => !isValue && !ts.isImportEqualsDeclaration(getEnclosingStatement(node)));
      const candidates = [existingName ?? member.name, member.name, getFallbackName(member)];
      return this.createScriptImport(
        member.declaringFile,
        exported,
        this.names.allocateName(candidates, uses, isType),
        isType,
      );
    });
  }

  private importOwnMember(member: ScriptMember): string {
    return this.getOrCreateImport(`self ${getMemberPath(member)}`, () => {
      const local = this.names.allocateName([getFallbackName(member)], this.references.get(member) ?? []);
      const name = getLocalName(this.decisions, member);
      return { from: this.script.file, rank: this.script.index, name, local, isType: false };
    });
  }

  importSetter(member: ScriptMember): string {
    const name = this.decisions.setterNames.get(member) ?? "";
    return this.getOrCreateImport(`${member.declaringFile.file}#${name}`, () => {
      const uses = (this.references.get(member) ?? []).filter((use) => needsSetter(this.decisions, use));
      const local = this.names.allocateName([name, `set${toUpperFirst(getFallbackName(member))}`], uses);
      return this.createScriptImport(member.declaringFile, name, local, false);
    });
  }

  /**
   * A reference in ambient code is unchanged, unless it uses a removed alias or refers to a class that ambient code
   * augments.
   */
  private printAmbientReference({ node, target }: ScriptReference): string {
    if (target.kind === "member" && target.hasGlobalPart)
      return `import(${this.print.printSpecifier(target.declaringFile.file)}).${getLocalName(this.decisions, target)}`;
    const start = this.program.checker.getSymbolAtLocation(node.getFirstToken() ?? node)?.declarations?.[0];
    const isRemovedAlias =
      start &&
      ts.isImportEqualsDeclaration(start) &&
      start.getSourceFile() === this.script.source &&
      this.script.role === "script";
    return isRemovedAlias ? (target.kind === "member" ? getMemberPath(target) : target.path) : node.getText();
  }

  printReference(reference: ScriptReference): string {
    const { target, isValue } = reference;
    if (isAmbientUse(reference)) return this.printAmbientReference(reference);
    if (target.kind === "foreign") return target.path;
    if (target.kind === "namespace")
      return isValue
        ? this.importObject(target)
        : `import(${this.print.printSpecifier(this.layout.getBarrelFile(target))})`;
    if (this.isInOwnAugmentation(reference)) return getLocalName(this.decisions, target);
    if (this.decisions.viaObject.has(reference)) {
      const object = this.importObject(target.namespace);
      const isInItsType = isInAllBundles(this.layout.getNamespaceBundles(target.namespace), target.declaringFile);
      return `${isInItsType ? object : `(${object} as any)`}.${target.name}`;
    }
    if (this.decisions.selfImports.has(reference)) return this.importOwnMember(target);
    const qualifier = this.qualifiers.get(reference);
    return qualifier === undefined ? this.importMember(target) : `${qualifier}.${target.name}`;
  }

  /** Imports the entry into a test or module that used the globals, since it ran after the whole bundle. */
  private printEntryImport(): string[] {
    const { script, program } = this;
    const values = script.references.filter(({ isValue }) => isValue);
    if (isBundled(script) || script.role === "declarations" || values.length === 0) return [];
    const declaringScripts = values.flatMap(({ target }) =>
      target.kind === "member" && isBundled(target.declaringFile) ? target.declaringFile : [],
    );
    const { bundles } = program.survey;
    // Skip a bundle if importing its entry would add files to one of the script's projects.
    const bundle = bundles
      .filter(({ files }) => script.projects.every(({ sources }) => files.every((file) => sources.has(file))))
      .find((each) => declaringScripts.every((declaringScript) => declaringScript.bundles.includes(each)));
    return bundle ? [this.print.printStatement("import", this.layout.getEntryFile(bundle))] : [];
  }

  printStatements(): string[] {
    const compareImports = (a: Import, b: Import): number =>
      Math.sign(a.rank - b.rank) || (a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1);
    const byFile = new Map<string, Import[]>();
    for (const item of [...this.imports.values()].sort(compareImports)) byFile.getOrInsert(item.from, []).push(item);
    const printImportGroup = (from: string, all: readonly Import[]): string[] => {
      const items = all.filter(({ name }) => name !== "*");
      const onlyTypes = items.every(({ isType }) => isType);
      const names = items.map(
        ({ name, local, isType }) => (isType && !onlyTypes ? "type " : "") + printAlias(name, local),
      );
      return [
        ...all
          .filter(({ name }) => name === "*")
          .map(({ local, isType }) =>
            this.print.printStatement(`import ${isType ? "type " : ""}* as ${local} from`, from),
          ),
        ...(items.length > 0 ? [this.print.printNamedBindings(onlyTypes ? "import type" : "import", names, from)] : []),
      ].map((line) => (from === this.script.file ? `${line} ${SELF_IMPORT_COMMENT}` : line));
    };
    const groups = [...byFile].map(([from, items]) => printImportGroup(from, items));
    const stage = needsStage(this.decisions, this.script) && this.layout.getStageFile(this.script);
    if (stage)
      groups.push([
        `${this.print.printStatement("import", stage)} // Keep this last: it populates the namespaces that this file reads.`,
      ]);
    const link = this.decisions.links.get(this.script);
    if (!link) return [...this.printEntryImport(), ...groups.flat()];
    const precedingGroups = [...byFile.values()].filter((items) => items.every(({ rank }) => rank < link.first.index));
    const load = this.print.printStatement("import", link.previous.file);
    return groups
      .toSpliced(precedingGroups.length, 0, [`${load} // Keep this in place: it sets the load order.`])
      .flat();
  }
}
