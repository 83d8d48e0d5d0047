/* Writes a script that finishes a library's build after the compiler. */
import path from "node:path";
import semver from "semver";
import { isBuiltBefore } from "../../../../../compiler/older-compilers.ts";
import { DOCKERFILE_PATH } from "../../../../../project/commands/command-files.ts";
import { addCopyInstructions } from "../../../../../project/commands/dockerfile-copies.ts";
import { detectLineBreak } from "../../../../../text/lines.ts";
import { defineMessages, type Message } from "../../../../../text/messages.ts";
import { getGeneratedFileHeader } from "../../../../../tools/oxlint-comments.ts";
import { selectRange, TYPESCRIPT_6 } from "../../../../engine/dependency-versions.ts";
import { type Migration, StateKey } from "../../../../engine/migration.ts";
import { CommandError } from "../../../../engine/outcome.ts";
import { getRepository } from "../../../../engine/repository/repository.ts";
import type { SnapshotToolContext } from "../../../../engine/tool-context.ts";
import { findCompilerPackage, PackageEditor } from "../../../../engine/workspace/package-editor.ts";
import { addScriptCalls, type ScriptedBuild } from "./script-calls.ts";

const MESSAGES = defineMessages("generated-script", {
  addedCalls: "Added the calls of a generated build script to [[file]]",
  copiedScript: "Added a generated build script to the files that [[Dockerfile]] copies",
  addedCompilerApi:
    "{{script}} needs the API that TypeScript 7 lacks, so package.json has TypeScript 6 as typescript6. Delete node_modules and install, so that tsc stays 7.",
});

export interface ScriptTemplate {
  /** Wildcards in a tsconfig, and most linters, skip a name that starts with a dot. */
  readonly name: string;
  /** For commands outside package.json. Not `build:…`, which a pattern of npm-run-all may match. */
  readonly npmScriptName: string;
  readonly repair: Message;
  /**
   * Returns the script's text, or undefined if that cannot replace `existingText`. `compilerPackage` is the name under
   * which the project has a release of TypeScript with the JavaScript API.
   */
  readonly printScript: (compilerPackage: string, existingText: string | undefined) => string | undefined;
}

export const GENERATED_SCRIPTS = new StateKey<readonly string[]>("the paths of the generated build scripts");

/** The packages of a workspace share one script, if their root has the compiler and the script there serves them all. */
function findScriptOwner(
  context: SnapshotToolContext,
  template: ScriptTemplate,
  compilerPackage: string,
): { owner: PackageEditor; text: string } {
  const { snapshot } = context;
  const { workspace } = snapshot;
  const header = getGeneratedFileHeader(context);
  const own = new PackageEditor(snapshot);
  const root = workspace.pendingRoot && new PackageEditor(snapshot, `${workspace.pendingRoot}/package.json`);
  for (const owner of root && root.getDependencyRange("typescript") !== undefined ? [root, own] : [own]) {
    const existingText = snapshot.getText(`${owner.directory}/${template.name}`)?.replaceAll("\r\n", "\n");
    const text = template.printScript(compilerPackage, existingText?.replace(header, ""));
    if (text !== undefined) return { owner, text: header + text };
  }
  const name = workspace.getDisplayPath(`${own.directory}/${template.name}`);
  throw new CommandError(`${name} exists, and the migration needs that name for a script. Rename the file.`);
}

function writeScript(context: SnapshotToolContext, template: ScriptTemplate): string {
  const lacksApi = (semver.coerce(context.getVersion("typescript"))?.major ?? 0) >= 7;
  const compilerPackage = lacksApi ? "typescript6" : "typescript";
  const { owner, text } = findScriptOwner(context, template, compilerPackage);
  const script = `${owner.directory}/${template.name}`;
  if (lacksApi && owner.getDependencyRange(compilerPackage) === undefined) {
    owner.setDependency(compilerPackage, TYPESCRIPT_6);
    context.reportNote(MESSAGES.addedCompilerApi({ script: template.name }));
  } else if (!findCompilerPackage(context.snapshot, script))
    owner.setDependency("typescript", selectRange(owner, "typescript", isBuiltBefore(6) ? "5" : "6"));
  context.snapshot = owner.toSnapshot();
  if (context.readText(script) === undefined) context.reportRepair(script, template.repair);
  context.writeText(script, text.replaceAll("\n", detectLineBreak(owner.text)));
  return script;
}

function updateDockerfiles(context: SnapshotToolContext, script: string): void {
  const { root, files } = getRepository(context.snapshot.workspace);
  const manifest = `${path.posix.dirname(script)}/package.json`;
  for (const file of files.values().filter((each) => DOCKERFILE_PATH.test(each))) {
    const text = context.readText(file) ?? "";
    const newText = addCopyInstructions(text, [path.posix.dirname(file), root], manifest, script);
    if (newText === text) continue;
    context.writeText(file, newText);
    context.reportRepair(file, MESSAGES.copiedScript());
  }
}

/** Writes the script of `template`, and runs it after each compiler call that writes one of `builds`. */
export function addGeneratedScript(
  migration: Migration,
  context: SnapshotToolContext,
  template: ScriptTemplate,
  builds: readonly ScriptedBuild[],
): void {
  const start = context.snapshot;
  const file = writeScript(context, template);
  for (const build of builds)
    for (const caller of addScriptCalls(context, build, { file, npmScriptName: template.npmScriptName }))
      context.reportRepair(caller, MESSAGES.addedCalls());
  updateDockerfiles(context, file);
  const { workspace } = start;
  workspace.allowWrites(context.snapshot.getChangedFiles(start), getRepository(workspace).root, { ofAnyKind: true });
  migration.set(GENERATED_SCRIPTS, [...(migration.find(GENERATED_SCRIPTS) ?? []), file]);
}
