import path from "node:path";
import { getDirectory, withSlashes } from "../../../file-system/paths.ts";
import { JsonDocument } from "../../../project/json-document.ts";
import type { TextEdit } from "../../../text/text-edits.ts";
import type { Snapshot } from "./snapshot.ts";

/** A JSON file of a snapshot. A missing file is created by the first edit. */
export class JsonEditor extends JsonDocument {
  readonly snapshot: Snapshot;
  private readonly originalText: string;

  constructor(snapshot: Snapshot, file: string) {
    super(file, snapshot.getText(file) ?? "");
    this.snapshot = snapshot;
    this.originalText = this.text;
  }

  get edits(): TextEdit[] {
    return this.text === this.originalText ? [] : [{ range: [0, this.originalText.length], text: this.text }];
  }

  /** Returns `snapshot` with the current text of this file. */
  toSnapshot(snapshot = this.snapshot): Snapshot {
    return this.text === this.originalText
      ? snapshot
      : snapshot.withChanges(new Map([[this.file, { text: this.text }]]));
  }

  getRelativePath(target: string): string {
    return withSlashes(path.relative(getDirectory(this.file), target)) || ".";
  }
}
