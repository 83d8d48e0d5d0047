import type { Decisions } from "../../decide/decide.ts";
import type { ScriptProgram } from "../../read/model.ts";
import { type Printer, printAlias } from "../printer.ts";
import { type GeneratedFileLayout, allocateName } from "./layout.ts";

/** The inputs for printing a generated file. */
export interface GeneratedFileContext {
  readonly program: ScriptProgram;
  readonly decisions: Decisions;
  readonly layout: GeneratedFileLayout;
  readonly print: Printer;
}

/** Groups of lines, printed with a blank line between groups. */
export type CodeSections = readonly (readonly string[])[];

/** The named imports of a generated file. */
export class NamedImports {
  private readonly taken: Set<string>;
  private readonly locals = new Map<string, string>();
  private readonly byFile = new Map<string, string[]>();
  private readonly namespaceImports = new Map<string, string>();

  /** `taken` lists the names that the file already uses. */
  constructor(taken: readonly string[] = []) {
    this.taken = new Set(["value", ...taken]);
  }

  /** Adds an import and returns its local name. A `name` of `*` adds a namespace import. */
  add(file: string, name: string, preferredName = name): string {
    const known = this.locals.get(`${file}#${name}`);
    if (known !== undefined) return known;
    const local = allocateName(this.taken, preferredName);
    this.locals.set(`${file}#${name}`, local);
    if (name === "*") this.namespaceImports.set(file, local);
    else this.byFile.getOrInsert(file, []).push(printAlias(name, local));
    return local;
  }

  printStatements(print: Printer): string[] {
    return [
      ...[...this.byFile].map(([file, names]) => print.printNamedBindings("import", names, file)),
      ...[...this.namespaceImports].map(([file, local]) => print.printStatement(`import * as ${local} from`, file)),
    ];
  }
}
