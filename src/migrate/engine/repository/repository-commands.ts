import { canContainCommands } from "../../../project/commands/command-files.ts";
import type { Invocation } from "../../../project/commands/invocations.ts";
import { parseCommandFile } from "../../../tools/commands.ts";
import type { Snapshot } from "../workspace/snapshot.ts";
import { getRepository } from "./repository.ts";

/** Returns what the scripts, workflows, Dockerfiles and shell scripts of all packages start. */
export function listRepositoryInvocations(snapshot: Snapshot): Invocation[] {
  const repository = getRepository(snapshot.workspace);
  return [...repository.files]
    .filter((file) => canContainCommands(file) && repository.readText(file) !== undefined)
    .flatMap((file) => parseCommandFile({ file, text: snapshot.getText(file) ?? "" }, []));
}
