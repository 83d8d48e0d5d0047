import { defineMessages } from "../../../text/messages.ts";

export const MESSAGES = defineMessages("verify", {
  installFailedBefore:
    "`{{command}}` fails in a copy of the unchanged project, so --verify cannot run its scripts. Repair the install, or leave out --verify",
  installFailedAfter: "`{{command}}` passed before the migration, and fails after it",
  scriptFailed: 'the script "{{script}}" passed before the migration, and fails after it',
  scriptTimeout:
    'the script "{{script}}" passed before the migration, and does not end within {{seconds}} seconds after it. --verify-timeout raises the limit',
  missingOutputs: 'the script "{{script}}" no longer writes {{files}}',
  changedExports: "the packed package no longer has these, or gives them another type: {{expressions}}",

  scriptsPassed: "These scripts pass after the change: {{scripts}}.",
  sameOutputs: "The build still writes the {{count}} files that it wrote.",
  sameExports: "`require` and `import` of the packed {{packages}} give the same exports.",
  failedBefore: "These scripts fail before and after the change, so they show nothing: {{scripts}}.",
  skippedScripts: "These scripts were not run; --verify-script names one: {{scripts}}.",
  unloadable: "The packed {{packages}} did not load before the change, so its exports were not compared.",
  noScripts: "The project has no build, typecheck, test or lint script for --verify to run.",
  notRequested:
    "The project's own scripts were not run. Pass --verify to run them in a copy, before and after the change.",
  blocked: "--verify runs the project's scripts once no other blocker remains.",
});
