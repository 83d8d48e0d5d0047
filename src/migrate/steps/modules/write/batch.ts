import { removeRedundantBlankLines } from "../../../../estree/edits/text/blank-lines.ts";
import { applyEdits, type TextEdit } from "../../../../text/text-edits.ts";
import type { NewText, Snapshot } from "../../../engine/workspace/snapshot.ts";
import type { Draft } from "./draft.ts";

/**
 * Returns the range that an edit locks, in doubled offsets. It excludes whitespace, so removals of whitespace may
 * overlap.
 */
function getLockedRange(text: string, { range: [start, end], text: replacement }: TextEdit): [number, number] {
  const old = text.slice(start, end);
  if (old.trim() === "") return replacement.trim() === "" ? [start, start] : [start * 2, start * 2 + 1];
  // Odd offsets are characters, and even offsets are the insertion points between them.
  return [(end - old.trimStart().length) * 2 + 1, (start + old.trimEnd().length) * 2];
}

/**
 * Returns a lock key for each list that `edits` remove an element from. Such an edit assumes that the other elements
 * remain.
 */
function getListLockKeys(file: string, text: string, edits: readonly TextEdit[]): string[] {
  const isElementRemoval = ({ range, text: replacement }: TextEdit): boolean =>
    replacement.trim() === "" && text.slice(...range).includes(",");
  return edits.filter(isElementRemoval).map(({ range }) => `${file}\0${String(text.lastIndexOf("{", range[0]))}`);
}

/** Repairs that were planned on the same snapshot and do not conflict. */
export class Batch {
  private readonly snapshot: Snapshot;
  private readonly lockKeys = new Set<string>();
  private readonly lockedOffsets = new Map<string, Uint8Array>();
  private readonly edits = new Map<string, TextEdit[]>();
  private readonly created = new Map<string, NewText>();

  constructor(snapshot: Snapshot) {
    this.snapshot = snapshot;
  }

  /** Adds `draft`, or returns false if it conflicts with an earlier draft and must be deferred to the next round. */
  tryAddDraft(draft: Draft): boolean {
    const files = [...draft.edits].map(([file, edits]) => {
      const text = this.snapshot.getText(file) ?? "";
      const lockedOffsets = this.lockedOffsets.getOrInsertComputed(file, () => new Uint8Array(text.length * 2 + 1));
      const extents =
        file === draft.ownFile ? [[0, lockedOffsets.length]] : edits.map((edit) => getLockedRange(text, edit));
      return {
        parts: extents.map(([start, end]) => lockedOffsets.subarray(start, end)),
        lists: getListLockKeys(file, text, edits),
      };
    });
    const parts = files.flatMap((file) => file.parts);
    const lockKeys = [...draft.lockKeys, ...files.flatMap(({ lists }) => lists)];
    if (parts.some((part) => part.includes(1)) || lockKeys.some((lockKey) => this.lockKeys.has(lockKey))) return false;
    for (const part of parts) part.fill(1);
    for (const lockKey of lockKeys) this.lockKeys.add(lockKey);
    for (const [file, edits] of draft.edits) for (const edit of edits) this.edits.getOrInsert(file, []).push(edit);
    for (const [file, content] of draft.created) this.created.set(file, content);
    return true;
  }

  applyDrafts(): Snapshot {
    const changes = new Map(this.created);
    for (const [file, edits] of this.edits) {
      const text = this.snapshot.getText(file) ?? "";
      changes.set(file, { text: applyEdits(text, removeRedundantBlankLines(text, edits)) });
    }
    return this.snapshot.withChanges(changes);
  }
}
