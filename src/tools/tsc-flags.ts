import { isTypeScriptFile } from "../file-system/paths.ts";
import { parseArguments } from "../project/commands/arguments.ts";
import type { EmbeddedEdit } from "../project/commands/embedded-text.ts";
import type { Invocation } from "../project/commands/invocations.ts";
import { removeWord } from "../project/commands/words.ts";
import { defineMessages } from "../text/messages.ts";
import type { ToolMigration, ToolMigrationContext } from "./migration.ts";
import { tsc } from "./tsc.ts";

const MESSAGES = defineMessages("tsc", {
  moduleFlagsRemoved: "Removed the flags of tsc that override `module` or `moduleResolution` in [[file]]",
});

const MODULE_FLAGS = ["-m", "--module", "--moduleResolution", "--moduleresolution"];

function removeModuleFlags({ args }: Invocation): EmbeddedEdit[] {
  const { flags, positionals } = parseArguments(args, { valueFlags: MODULE_FLAGS });
  // With input files, tsc reads no tsconfig.
  if (positionals.some(({ value }) => isTypeScriptFile(value))) return [];
  return flags
    .filter(
      ({ name, value }) =>
        MODULE_FLAGS.includes(name) && /^(commonjs|es\w+|bundler|node(10)?)$/i.test(value?.value ?? ""),
    )
    .flatMap(({ words }) => words.map(removeWord));
}

/** These flags would conflict with the `nodenext` of the migrated tsconfig. */
function migrateFlags(context: ToolMigrationContext): void {
  const edits = context.findInvocations(tsc).flatMap(removeModuleFlags);
  for (const file of context.editCommands(edits)) context.reportRepair(file, MESSAGES.moduleFlagsRemoved());
}

export const tscFlagsMigration: ToolMigration = { tool: tsc, migrateToNode: migrateFlags };
