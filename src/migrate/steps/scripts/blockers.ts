import { getNodeLocation } from "../../engine/nodes.ts";
import type { MigrationBlocker } from "../../engine/outcome.ts";
import type ts from "../../../compiler/typescript.cjs";
import { defineMessages, type Message } from "../../../text/messages.ts";

/** The blocker messages of the scripts migration, each with its cause and remedy. */
export const REASONS = defineMessages("scripts", {
  ruleIsOff:
    "no-global-namespace is disabled for this namespace, but scripts share one scope and are migrated together. Enable the rule, remove the comment that disables it, or exclude the file from the project",
  javaScript:
    "this script is JavaScript, and only TypeScript is converted. Rename it to .ts, or exclude it from the project",
  outsideProject:
    "this file needs an edit, but is outside the repository. Move it into the repository, or migrate from a tsconfig above it",
  importedScript:
    "the imported script would be evaluated with the other scripts instead of at this import. Add `export {}` to it",

  mergedWithAmbient:
    "this declaration is merged with an ambient declaration, which stays global. Move the ambient declaration here, or rename one of them",
  addsCode:
    "this declaration adds code to a declaration in another file, which a module cannot do. Move the two into one file",
  sharedVariable:
    "several files share this variable, and its statement declares others. Declare it in a separate statement",
  declaredMember: "this member is only declared, in a namespace that no other code can access. Give it a value",
  miscompiledName:
    "the compiler emits this name as a reference to an outer declaration, because a sibling block has only const enums. Write the full name of the intended declaration",
  using: "this resource is disposed of at the end of its namespace, which is unwrapped. Put it in a separate block",

  callee:
    "this property throws a TypeError in strict mode, and modules are strict. Name the function, and use that name",
  tiedArguments: "`arguments` aliases an assigned parameter in a script, but not in a module. Use a rest parameter",
  strictCode:
    'this code depends on the enclosing "use strict", and the bundle is not strict because other scripts are not. Move it into a function with simple parameters and its own "use strict", or set `alwaysStrict`',
  assignedNamespace: "the namespace itself is assigned, and an import is read-only. Assign its members instead",
  deletedMember: "this member becomes an export, which cannot be deleted. Assign undefined instead",

  testedNamespace:
    "this tests whether the namespace has loaded yet, which is always true of an import. Test one of its members",
  earlyAlias:
    "this alias runs before its target has loaded, so it stays undefined, unlike an import. Move it below the target, or remove it",
  earlyMetadata:
    "decorator metadata reads this class before it is defined, which throws a ReferenceError in a module. Define the class earlier, or wrap the type in `Readonly<…>`",
  declarationList:
    "this needs the variable as a property of its namespace, which it becomes only after the statement that declares it and others. Declare it in a separate statement",
  closedNamespace:
    "this namespace is frozen or sealed before it has all its members, so the later ones are lost, whereas a module would export them. Move the call after the last member",
  incompleteEnum: "this enum is read before a later file adds members to it. Declare the enum in one file",
  unknownOrder:
    "this file and the declaring file each need the other to load first, and their order is not specified. Set `outFile`, and list them under `files`",
  hoistedCall:
    "an earlier file calls this code while it loads, before this file's imports are initialized. Move the function into that file",
});

/** `--force` cannot convert a file that must not or cannot become a module, and scripts are only migrated together. */
const UNFORCEABLE_IDS = new Set([REASONS.ruleIsOff().id, REASONS.javaScript().id]);

export type ScriptBlocker = Omit<MigrationBlocker, "rule" | "reason"> & { readonly reason: Message };

export function isForceable({ reason }: ScriptBlocker): boolean {
  return !UNFORCEABLE_IDS.has(reason.id);
}

/** The blockers that are reported once per name, however many references it has. */
const PER_NAME_IDS = new Set<string>(
  (["assignedNamespace", "deletedMember", "testedNamespace", "incompleteEnum", "unknownOrder"] as const).map(
    (key) => REASONS[key]().id,
  ),
);

/** Returns the first blocker for each cause. */
export function deduplicateBlockers(blockers: readonly ScriptBlocker[]): ScriptBlocker[] {
  const causes = new Map<string, ScriptBlocker>();
  for (const each of blockers) {
    const { id, args } = each.reason;
    const cause = JSON.stringify([PER_NAME_IDS.has(id) ? each.name : [each.file, each.line], id, args]);
    if (!causes.has(cause)) causes.set(cause, each);
  }
  return [...causes.values()];
}

export function createScriptBlocker(reason: keyof typeof REASONS, node: ts.Node, name = node.getText()): ScriptBlocker {
  return { ...getNodeLocation(node), name, reason: REASONS[reason]() };
}
