import type { TextEdit } from "../../../../text/text-edits.ts";
import { removeExtension } from "../../../../file-system/paths.ts";
import type { NewText } from "../../../engine/workspace/snapshot.ts";
import type { StrategyBlocker } from "../read/blockers.ts";
import type { Message } from "../../../../text/messages.ts";

/** One repair, as edits to the files of a snapshot. */
export class Draft {
  readonly message: Message;
  readonly ownFile?: string;
  readonly edits = new Map<string, TextEdit[]>();
  readonly created = new Map<string, NewText>();
  /** Lock keys for the names that the repair introduces in a file and the paths that it creates. */
  readonly lockKeys = new Set<string>();

  /** Maps each renamed `Container.member` to its new export name. */
  readonly newNames: Record<string, string> = {};
  /** Whether this is only a preparatory step, after which the finding is reported again. */
  isStep = false;

  /** The repair depends on the whole text of `ownFile`, so no other repair may edit that file in the same round. */
  constructor(message: Message, ownFile?: string) {
    this.message = message;
    this.ownFile = ownFile;
  }

  addEdits(file: string, edits: readonly TextEdit[]): this {
    const all = this.edits.get(file) ?? [];
    for (const edit of edits) all.push(edit);
    if (all.length > 0) this.edits.set(file, all);
    return this;
  }

  createFile(file: string, content: NewText): this {
    this.created.set(file, content);
    // An import specifier does not distinguish `a.ts` from `a.tsx`, nor a case-insensitive file system from `A.ts`.
    this.lockKeys.add(removeExtension(file).toLowerCase());
    return this;
  }

  markAsStep(isStep = true): this {
    this.isStep = isStep;
    return this;
  }

  registerName(file: string, name: string): void {
    this.lockKeys.add(`${file}\0${name}`);
  }

  hasRegisteredName(file: string, name: string): boolean {
    return this.lockKeys.has(`${file}\0${name}`);
  }
}

/**
 * The strategies for repairing a finding, in order of preference. `strategy` is the key under which a rejection is
 * recorded. `constraint` explains why no simpler strategy applies; it defaults to the cause of the first blocker.
 */
export type Strategies = Iterable<
  readonly [strategy: string, attempt: () => Draft | StrategyBlocker | undefined, constraint?: Message | undefined]
>;

export const createBlockedStrategies = (blocker: StrategyBlocker): Strategies => [["none", () => blocker]];
