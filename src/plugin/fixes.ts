import type { TSESLint } from "@typescript-eslint/utils";
import { joinEdits } from "../estree/edits/text/blank-lines.ts";
import type { TextEdit } from "../text/text-edits.ts";
import { findSection } from "../estree/syntax/text/sections.ts";
import type { ParsedFile } from "../estree/syntax/tree.ts";

export function createFix(file: ParsedFile, edits: readonly TextEdit[]): TSESLint.ReportFixFunction {
  return () => joinEdits(file.text, edits);
}

/** ESLint computes every suggestion eagerly, and each stores a copy of the text that it spans. */
export const MAX_SUGGESTIONS = 50;

/** The setting that makes rules skip computing fixes. `migrate` sets it, since it computes its own. */
export const REPORTS_ONLY = "ts-modules/reports-only";

/** The setting that `migrate` passes when every `const enum` will be emitted as an object. */
export const PRESERVES_CONST_ENUMS = "ts-modules/preserves-const-enums";

/** ESLint copies a fix into every message, so thousands of findings with one large fix would need quadratic space. */
const MAX_COPIES = 50;

/**
 * A single fix for all of a rule's reports in a file. ESLint applies only one of several overlapping fixes per pass and
 * stops after ten passes, so separate fixes would leave a large file partly fixed.
 */
export class SharedFix {
  private readonly file: ParsedFile;
  private readonly extent: "edits" | "script";
  private readonly edits: TextEdit[] = [];
  private joined: TextEdit | undefined;
  private copyCount = 0;

  /**
   * With `extent` "script", the fix spans the whole script. A fix that declares names needs this, since any other fix
   * could introduce a conflicting name.
   */
  constructor(file: ParsedFile, extent: "edits" | "script") {
    this.file = file;
    this.extent = extent;
  }

  /** Edits in a second `<script>` block are deferred to the next pass, since a fix must not span a tag. */
  addEdits(edits: readonly TextEdit[]): void {
    const [first] = this.edits;
    const [own] = edits;
    if (first && own && findSection(this.file, first.range) !== findSection(this.file, own.range)) return;
    for (const edit of edits) this.edits.push(edit);
  }

  /**
   * Returns the fix for one report, or `null` if there are no edits or `MAX_COPIES` is reached. Add all edits first.
   */
  getFix(): TSESLint.ReportFixFunction | null {
    const [first] = this.edits;
    if (!first || this.copyCount++ >= MAX_COPIES) return null;
    const lockedRange = this.extent === "script" ? findSection(this.file, first.range)?.range : undefined;
    return () => (this.joined ??= joinEdits(this.file.text, this.edits, lockedRange));
  }
}

/** Returns one message per key of `reasons`: `finding`, followed by the reason why there is no fix. */
export function createBlockerMessages<Reason extends string>(
  finding: string,
  reasons: Record<Reason, string>,
): Record<Reason, string> {
  const entries = Object.entries<string>(reasons).map(([reason, text]) => [
    reason,
    `${finding} There is no fix, because ${text}.`,
  ]);
  return Object.fromEntries(entries) as Record<Reason, string>;
}
