import { Effect } from "../../../../estree/syntax/evaluation/effects.ts";
import type ts from "../../../../compiler/typescript.cjs";
import type { ScriptReference } from "../read/model.ts";

/** A variable's declaration, or the name of a property of any object. */
export type StorageLocation = ts.Node | string;
export const ANY_PROPERTY = "*";
/** The location that represents the items of every array, map and set. */
export const ITEMS = "[]";

/** The reads and writes that some code performs on state shared between files. */
export class EffectSummary {
  readonly reads = new Set<StorageLocation>();
  readonly writes = new Set<StorageLocation>();
  /** The references that the code may evaluate, in any file. */
  readonly references = new Set<ScriptReference>();
  /** Whether it calls code that cannot be traced, which makes the sets incomplete. */
  isUnknown = false;
  /** Whether it calls a host API with plain data only. */
  isExternal = false;
  /** Whether it may store an object or a function where other code can access it. */
  storesObjects = false;

  get effect(): Effect {
    return this.isUnknown || this.isExternal || this.writes.size > 0
      ? Effect.acts
      : this.reads.size > 0
        ? Effect.reads
        : Effect.none;
  }

  recordStore(location: StorageLocation): void {
    this.writes.add(location);
    this.storesObjects = true;
  }

  private hasConflictWith({ reads, writes }: EffectSummary): boolean {
    const canAlias = (a: StorageLocation, b: StorageLocation): boolean =>
      a === b || (typeof a === "string" && typeof b === "string" && [a, b].includes(ANY_PROPERTY));
    return [...this.writes].some((written) => [...reads, ...writes].some((location) => canAlias(written, location)));
  }

  canSwapWith(other: EffectSummary): boolean {
    if (this.effect === Effect.none || other.effect === Effect.none) return true;
    const isOpaque = [this, other].some(({ isUnknown, isExternal }) => isUnknown || isExternal);
    return !isOpaque && !this.hasConflictWith(other) && !other.hasConflictWith(this);
  }
}
