import { isNode, isScalar, parseDocument, stringify } from "yaml";
import { detectLineBreak } from "../../../text/lines.ts";
import { applyEdits } from "../../../text/text-edits.ts";
import { getRepository } from "../repository/repository.ts";
import type { Snapshot } from "./snapshot.ts";

export function getYamlValue(snapshot: Snapshot, file: string, keys: readonly string[]): unknown {
  return parseDocument(snapshot.getText(file) ?? "").getIn(keys);
}

function editYamlText(text: string, keys: readonly string[], value: string): string {
  const document = parseDocument(text);
  const node = document.getIn(keys, true);
  if (isNode(node) && node.range) {
    const defaultStringType = isScalar(node) ? node.type : undefined;
    const scalarText = stringify(value, { lineWidth: 0, ...(defaultStringType && { defaultStringType }) }).trimEnd();
    return applyEdits(text, [{ range: [node.range[0], node.range[1]], text: scalarText }]);
  }
  document.setIn(keys, value);
  return document.toString({ lineWidth: 0 }).replaceAll("\n", detectLineBreak(text));
}

/** Returns `snapshot` with `value` at `keys` of the YAML `file`. Comments and the quotes of an old value are kept. */
export function setYamlValue(snapshot: Snapshot, file: string, keys: readonly string[], value: string): Snapshot {
  const { workspace } = snapshot;
  workspace.allowWrites([file], getRepository(workspace).root, { ofAnyKind: true });
  return snapshot.withChanges(new Map([[file, { text: editYamlText(snapshot.getText(file) ?? "", keys, value) }]]));
}
