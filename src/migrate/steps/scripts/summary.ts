import { findOptionsRejectedByTypeScript7 } from "../../engine/compiler-upgrade/rejected-options.ts";
import { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";
import type { ScriptConversion } from "./build/config.ts";
import { getLocalName } from "./decide/names.ts";
import { shouldExportObject, hasTypes } from "./decide/object-queries.ts";
import { getMemberPath } from "./read/model.ts";
import { defineMessages, type Message, formatCountedNoun } from "../../../text/messages.ts";

const MESSAGES = defineMessages("scripts/summary", {
  keptGlobals: "The globals are kept, because code depends on them: {{list}}.",
  exportedGlobals: "The former globals are exports of the entry. The bundle defines them as globals again.",
  editedPages: "These pages now load the bundle: {{list}}.",
  rejectedOptions: "Run again with --to typescript7 to upgrade to that compiler. It rejects: {{list}}.",
  renamedMembers: "Renamed inside their modules, and exported under their old names: {{list}}.",
  hoistedVariables: "Declared with var, because they may be read before they are initialized: {{list}}.",
  namespaceObjects: "The entry exports the objects of these namespaces; import their types from namespaces/: {{list}}.",
  gitBlame:
    "To keep git blame, commit this on its own and list that commit in .git-blame-ignore-revs; or use git blame -w.",
  existingErrors: ({ count }: { count: number }) =>
    `The build fails on ${formatCountedNoun(count, "type error")} that existed before the migration. It still writes the bundle.`,
});

const MAX_LIST_LENGTH = 200;

/** Returns the note that lists `items`, truncated if they are many. Returns none for an empty list. */
function createListNote(createNote: (args: { list: string }) => Message, items: readonly string[]): Message[] {
  const shown = items.filter(
    (_, index) => index === 0 || (index < 50 && items.slice(0, index + 1).join(", ").length <= MAX_LIST_LENGTH),
  );
  const suffix = shown.length < items.length ? ` and ${String(items.length - shown.length)} more` : "";
  return items.length > 0 ? [createNote({ list: shown.join(", ") + suffix })] : [];
}

function describeGlobals({ after: { workspace }, decisions }: ScriptConversion): Message[] {
  const reasons = decisions.globalUsers.map(
    ({ file, line, reason }) => `${workspace.getDisplayPath(file)}:${String(line)} ${reason.text}`,
  );
  return decisions.keepsGlobals ? createListNote(MESSAGES.keptGlobals, reasons) : [MESSAGES.exportedGlobals()];
}

function describePages({ after, program }: ScriptConversion): Message[] {
  const getDisplayName = (file: string): string => after.workspace.getDisplayPath(file);
  const pages = program.survey.bundles.flatMap((bundle) => bundle.pages.map(({ file }) => file));
  return createListNote(MESSAGES.editedPages, pages.filter((file) => after.changes.has(file)).map(getDisplayName));
}

function describeRejectedOptions({ after, program }: ScriptConversion): Message[] {
  const rejected = program.survey.projects.flatMap(({ tsconfig }) =>
    findOptionsRejectedByTypeScript7(new TsconfigEditor(after, tsconfig)),
  );
  return createListNote(MESSAGES.rejectedOptions, [...new Set(rejected)]);
}

/** Describes the changes whose reason is not visible in the diff. */
function describeDeclarations({ program: { scripts, namespaces }, decisions }: ScriptConversion): Message[] {
  const members = scripts.flatMap((script) => script.members);
  const exported = members.filter(({ isExported }) => isExported);
  const renamed = exported
    .filter((member) => member.name !== getLocalName(decisions, member))
    .map((member) => `${getMemberPath(member)} (${getLocalName(decisions, member)})`);
  const hoisted = members.filter((member) => decisions.vars.has(member)).map(getMemberPath);
  const objects = namespaces
    .filter((namespace) => shouldExportObject(decisions, namespace) && hasTypes(namespace))
    .map((namespace) => namespace.path);
  return [
    ...createListNote(MESSAGES.renamedMembers, renamed),
    ...createListNote(MESSAGES.hoistedVariables, hoisted),
    ...createListNote(MESSAGES.namespaceObjects, objects),
  ];
}

/** Returns the notes to print after the conversion: follow-up actions, and explanations of changes. */
export function createScriptNotes(result: ScriptConversion, errorCount: number): Message[] {
  const { target, isBuilt } = result.program.survey;
  const errors = MESSAGES.existingErrors({ count: errorCount });
  return [
    ...(isBuilt ? describeGlobals(result) : []),
    ...describePages(result),
    ...(target === "bundle"
      ? [...(isBuilt && errorCount > 0 ? [errors] : []), ...describeRejectedOptions(result)]
      : []),
    MESSAGES.gitBlame(),
    ...describeDeclarations(result),
  ];
}
