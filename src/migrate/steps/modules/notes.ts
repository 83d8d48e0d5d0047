import path from "node:path";
import { removeExtension } from "../../../file-system/paths.ts";
import type { RepairRecord } from "../../engine/outcome.ts";
import { isDocumentationFile } from "../../engine/repository/file-roles.ts";
import { getLineAtOffset } from "../../engine/repository/source-references.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import type { ExternalConsumers } from "./read/external-consumers.ts";
import { defineMessages, type Message } from "../../../text/messages.ts";

const MAX_LISTED = 5;

const NOTES = defineMessages("modules", {
  outdatedDocumentation: ({ locations }: { locations: readonly string[] }) => {
    const remainder = locations.length > MAX_LISTED ? ` and ${String(locations.length - MAX_LISTED)} more` : "";
    return `Update the documentation that mentions changed exports: ${locations.slice(0, MAX_LISTED).join(", ")}${remainder}.`;
  },
});

function isNameExported({ sources }: Snapshot, { file, name }: RepairRecord): boolean {
  const { source, project } = sources.get(file) ?? {};
  const checker = project?.program.getTypeChecker();
  const symbol = source && checker?.getSymbolAtLocation(source);
  return symbol !== undefined && checker?.tryGetMemberInModuleExports(name, symbol) !== undefined;
}

/**
 * Returns a pattern that matches the export in documentation: in an import from `file`, a member access or inline code.
 */
function buildExportPattern({ file, name }: RepairRecord): string {
  const from = String.raw`from\s*["'][^"'\n]*\b${RegExp.escape(path.basename(removeExtension(file)))}(\.\w+)?["']`;
  if (name === "default") return String.raw`\bimport\s+[\w$]+[^"'\n]*${from}`;
  return String.raw`(?<![\w$/.-])${RegExp.escape(name)}(\.[a-zA-Z_$]|\x60|\b[^"'\n]*${from})`;
}

/** Returns a note that lists the documentation of removed exports. */
export function createExportNotes(
  before: Snapshot,
  after: Snapshot,
  repaired: readonly RepairRecord[],
  externalConsumers: ExternalConsumers,
): Message[] {
  const { workspace } = before;
  const { repository } = externalConsumers;
  const removedExports = repaired.filter((repair) => isNameExported(before, repair) && !isNameExported(after, repair));
  if (removedExports.length === 0) return [];
  const pattern = new RegExp(removedExports.map(buildExportPattern).join("|"));
  const locations = [...repository.files].filter(isDocumentationFile).flatMap((file) => {
    const text = repository.readText(file) ?? "";
    const position = text.search(pattern);
    return position < 0 ? [] : `${workspace.getDisplayPath(file)}:${String(getLineAtOffset(text, position))}`;
  });
  return locations.length > 0 ? [NOTES.outdatedDocumentation({ locations })] : [];
}
