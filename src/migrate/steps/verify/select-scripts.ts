import { resolvePath } from "../../../file-system/paths.ts";
import type { Invocation } from "../../../project/commands/invocations.ts";
import { findReachableScripts, type NpmScript } from "../../../project/commands/npm-scripts.ts";
import { findWorkspaceRoot, isWorkspaceMember, readMemberGraph } from "../../../project/workspaces.ts";
import { type PackageModel, readPackageModel } from "../../../tools/package-model.ts";
import { findToolByBinary } from "../../../tools/queries.ts";
import { CommandError } from "../../engine/outcome.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import type { Workspace } from "../../engine/workspace/workspace.ts";

export interface SelectedScript {
  readonly model: PackageModel;
  readonly script: NpmScript;
  readonly isBuild: boolean;
  /** The scripts of its package that it runs, including itself. */
  readonly reached: readonly NpmScript[];
}

/** The first words of the scripts to run, in the order in which they run. The first group builds. */
const SCRIPT_GROUPS = [
  ["build", "compile", "bundle"],
  ["typecheck", "type", "types", "tsc", "check"],
  ["test", "tests"],
  ["lint"],
];

/** A script with one of these words in its name does not end, or acts outside the repository. */
const UNSAFE_WORDS = new Set("start serve dev watch debug inspect ui open deploy release publish docker".split(" "));
/** Variants that edit the sources, delete the outputs that later scripts read, or usually need a service. */
const SPECIAL_WORDS = new Set("fix clean write update staged e2e integration live".split(" "));

const splitScriptName = (name: string): string[] =>
  name.split(/[^a-z\d]+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());

function isUnsafeInvocation({ binary, args }: Invocation): boolean {
  const role = findToolByBinary(binary)?.role;
  const values = args.map(({ value }) => value);
  const isWatching = values.some(
    (value) => /^--watch(All)?(=true)?$/.test(value) || (value === "-w" && (role === "compiler" || role === "bundler")),
  );
  const awaitsDebugger = values.some((value) => /^--inspect-(brk|wait)\b/.test(value));
  return role === "watcher" || isWatching || awaitsDebugger || ["publish", "push", "deploy"].includes(values[0] ?? "");
}

function isSafeToRun(reached: readonly NpmScript[]): boolean {
  return reached.every(
    ({ name, invocations }) =>
      !splitScriptName(name).some((word) => UNSAFE_WORDS.has(word)) && !invocations.some(isUnsafeInvocation),
  );
}

function getGroupIndex(scriptName: string): number {
  const [first = ""] = splitScriptName(scriptName);
  return SCRIPT_GROUPS.findIndex((words) => words.includes(first));
}

/** The scripts that a package manager runs before it packs a package. */
const PACK_SCRIPTS = ["prepare", "prepack", "prepublish", "prepublishOnly"];

/** Returns the scripts that build a package which has no build script: those of packing, except checks and tests. */
export function listLifecycleBuilds({ scripts }: PackageModel): NpmScript[] {
  const checks = scripts
    .filter(({ name }) => getGroupIndex(name) > 0)
    .flatMap(({ name }) => findReachableScripts(scripts, name));
  return PACK_SCRIPTS.flatMap((name) => findReachableScripts(scripts, name)).filter(
    (script) => PACK_SCRIPTS.includes(script.name) || !checks.includes(script),
  );
}

/** Returns the package, or else the root and the members of its workspace, each member after its dependencies. */
export function listPackages(workspace: Workspace): PackageModel[] {
  const repository = getRepository(workspace);
  const { directory } = repository.getPackage(workspace.tsconfig);
  const workspaceRoot = findWorkspaceRoot(resolvePath(directory, "package.json"));
  const root = workspaceRoot !== undefined && isWorkspaceMember(workspaceRoot, directory) ? workspaceRoot : directory;
  const members = root === workspaceRoot ? readMemberGraph(root).keys() : [];
  return [root, ...members]
    .filter((other) => repository.packages.has(other))
    .map((other) => readPackageModel(resolvePath(other, "package.json")));
}

export interface ScriptSelection {
  readonly selected: readonly SelectedScript[];
  /** Variants that are not run unless they are named. */
  readonly skipped: readonly SelectedScript[];
}

/** Selects the scripts in `names`, or else the usual ones. A member's script is left to the root's of the same name. */
export function selectScripts(models: readonly PackageModel[], names: readonly string[]): ScriptSelection {
  const rootNames = models[0]?.scripts.map(({ name }) => name) ?? [];
  const all = models.flatMap((model, index) =>
    model.scripts
      .filter(({ name }) => index === 0 || !rootNames.includes(name))
      .map((script) => ({
        model,
        script,
        isBuild: getGroupIndex(script.name) === 0,
        reached: findReachableScripts(model.scripts, script.name),
      })),
  );
  const unknownName = names.find((name) => !all.some(({ script }) => script.name === name));
  if (unknownName !== undefined)
    throw new CommandError(`--verify-script: package.json has no script "${unknownName}".`);
  if (names.length > 0)
    return { selected: names.flatMap((name) => all.filter(({ script }) => script.name === name)), skipped: [] };

  const candidates = all
    .filter(({ script }) => getGroupIndex(script.name) >= 0)
    .toSorted((a, b) => getGroupIndex(a.script.name) - getGroupIndex(b.script.name));
  const runnable = candidates.filter(
    ({ script, reached }) =>
      isSafeToRun(reached) && !splitScriptName(script.name).some((word) => SPECIAL_WORDS.has(word)),
  );
  // A script that fails early would hide the others that it calls, so only a variant is left to its own base script.
  const isRunByBaseScript = ({ script }: SelectedScript): boolean =>
    runnable.some(
      (other) => other.script !== script && script.name.startsWith(other.script.name) && other.reached.includes(script),
    );
  return {
    selected: runnable.filter((candidate) => !isRunByBaseScript(candidate)),
    skipped: candidates.filter((candidate) => !runnable.includes(candidate)),
  };
}
