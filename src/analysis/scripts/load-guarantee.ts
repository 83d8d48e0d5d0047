import { getRootFiles, type Tsconfig } from "../../project/tsconfig.ts";
import { isFile } from "../../file-system/disk.ts";
import { findReachable } from "../../project/traverse.ts";
import { resolvePath, getDirectory } from "../../file-system/paths.ts";
import { findRequiredScripts } from "./load-reads.ts";
import { computeLoadOrder, type ScriptIndex } from "./script-index.ts";

/** `files`, and the files that `include` names ahead of any pattern, whose order the compiler keeps as well. */
function getExplicitlyOrderedFiles({ file, listed, globs }: Tsconfig): string[] {
  const included = (globs?.includes ?? []).map((entry) => resolvePath(getDirectory(file), entry));
  const firstPattern = included.findIndex((entry) => !isFile(entry));
  return [...listed, ...included.slice(0, firstPattern < 0 ? undefined : firstPattern)];
}

/** The load order that reference directives and tsconfig.json guarantee for one script. */
export class LoadGuarantee {
  private readonly file: string;
  private readonly tsconfig: Tsconfig;
  private readonly index: ScriptIndex;
  private readonly getReferences: (file: string) => readonly string[];
  private readonly referenced: ReadonlyMap<string, unknown>;
  private readonly needs = new Map<string, readonly string[]>();
  private listedOrder: readonly string[] | undefined;
  private positions: ReadonlyMap<string, number> | undefined;

  /** `ownReferences` come from the text being linted, which may be newer than the disk. */
  constructor(file: string, ownReferences: readonly string[], tsconfig: Tsconfig, index: ScriptIndex) {
    this.file = file;
    this.tsconfig = tsconfig;
    this.index = index;
    this.getReferences = (from) => (from === file ? ownReferences : (index.references.get(from) ?? []));
    this.referenced = findReachable([file], this.getReferences);
  }

  /** Returns the index of `file` in the current bundle order, or -1. */
  getLoadIndex(file: string): number {
    this.positions ??= new Map(
      computeLoadOrder(getRootFiles(this.tsconfig), this.getReferences).map((each, position) => [each, position]),
    );
    return this.positions.get(file) ?? -1;
  }

  /** The references that lead from `other` back to the script, both ends included. */
  findReferenceChain(other: string, next = this.getReferences): string[] | undefined {
    const cameFrom = findReachable([other], next);
    if (!cameFrom.has(this.file)) return undefined;
    const chain: string[] = [];
    for (let file: string | undefined = this.file; file !== undefined; file = cameFrom.get(file)) chain.unshift(file);
    return chain;
  }

  /**
   * Returns the cycle that prevents `other` from loading first: it references the script, or it would move earlier in
   * the bundle although it depends on the script at load time.
   */
  findCycle(other: string): string[] | undefined {
    return (
      this.findReferenceChain(other) ?? this.findReferenceChain(other, this.createMovedDependencyLookup(this.file))
    );
  }

  /** Returns the files to reference, in order, so that `targets` load first but after their own dependencies. */
  getRequiredReferences(targets: readonly string[]): string[] {
    const isLoadedLater = (other: string): boolean => this.getLoadIndex(other) > this.getLoadIndex(this.file);
    const needed = new Set(targets);
    const sorted = targets.toSorted((a, b) => this.getLoadIndex(a) - this.getLoadIndex(b));
    const moved = computeLoadOrder(sorted, (from) => {
      if (!isLoadedLater(from)) return [];
      const needs = this.getUnreferencedDependencies(from).filter(
        // Files that need each other keep the order that they have.
        (other) => isLoadedLater(other) && !findReachable([other], this.createMovedDependencyLookup(from)).has(from),
      );
      for (const other of needs) needed.add(other);
      return [...needs, ...this.getReferences(from)];
    });
    return moved.filter((file) => needed.has(file));
  }

  private getUnreferencedDependencies(from: string): readonly string[] {
    let needs = this.needs.get(from);
    if (!needs) {
      const referencedFiles = findReachable([from], this.getReferences);
      needs = findRequiredScripts(from, this.index).filter((file) => !referencedFiles.has(file));
      this.needs.set(from, needs);
    }
    return needs;
  }

  /** Returns a lookup of the dependencies that must also move when a file moves ahead of `script`. */
  private createMovedDependencyLookup(script: string): (from: string) => string[] {
    return (from) =>
      this.getLoadIndex(from) > this.getLoadIndex(script)
        ? [...this.getUnreferencedDependencies(from), ...this.getReferences(from)]
        : [];
  }

  isLoadedFirst(other: string): boolean {
    if (this.referenced.has(other)) {
      // In a cycle, the file at which the compiler enters it decides.
      return !this.findReferenceChain(other) || this.getLoadIndex(other) < this.getLoadIndex(this.file);
    }
    this.listedOrder ??= computeLoadOrder(getExplicitlyOrderedFiles(this.tsconfig), this.getReferences);
    const theirs = this.listedOrder.indexOf(other);
    const ours = this.listedOrder.indexOf(this.file);
    return theirs >= 0 && (ours < 0 || theirs < ours);
  }
}
