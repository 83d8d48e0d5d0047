import path from "node:path";
import { isInside, isJavaScriptFile, isTypeScriptFile, resolvePath } from "../../../../file-system/paths.ts";
import { parseArguments } from "../../../../project/commands/arguments.ts";
import { isPipelineFile } from "../../../../project/commands/command-files.ts";
import type { Invocation } from "../../../../project/commands/invocations.ts";
import type { NpmScript } from "../../../../project/commands/npm-scripts.ts";
import { findSourceOfOutput } from "../../../../project/resolution/outputs.ts";
import { defineMessages, type Message } from "../../../../text/messages.ts";
import type { ProjectChange } from "../../../../tools/catalog/consumers.ts";
import { parseCommandFile } from "../../../../tools/commands.ts";
import { findPackageModel } from "../../../../tools/package-model.ts";
import type { Migration } from "../../../engine/migration.ts";
import type { FileLocation, MigrationBlocker } from "../../../engine/outcome.ts";
import { getRepository, isTsconfig } from "../../../engine/repository/repository.ts";
import { PackageEditor } from "../../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { listLifecycleBuilds, selectScripts } from "../../verify/select-scripts.ts";
import { type ChangedPackage, listChangedPackages } from "../changed-packages.ts";
import { type Consumer, ConsumerFinder } from "./find-consumers.ts";

const MESSAGES = defineMessages("consumers", {
  inBuild:
    'the script "{{script}}" builds with {{tool}}, which no adapter migrates, and the change of {{changes}} can break it. {{flags}} runs the script, and clears this blocker if its result is the same',
  givenFile:
    'the script "{{script}}" passes {{argument}} to {{tool}}, which no adapter migrates, and the change of {{changes}} can break it. {{flags}} runs the script, and clears this blocker if its result is the same',
  inPipeline:
    "{{tool}} is given {{argument}}. No adapter migrates it, and the change of {{changes}} can break it. Move the command to an npm script, which --verify-script can run, or test it yourself and pass --force",
  accounted: "Each command that builds, or is given a changed file, is migrated or unaffected.",
});

const CHANGE_DESCRIPTIONS: Readonly<Record<ProjectChange, string>> = {
  sources: "the sources",
  outputFormat: "the output's module format",
  tsconfig: "the compiler options",
  compiler: "the compiler",
};

/** As a first argument, these are subcommands, even if a directory has the same name. */
const SUBCOMMANDS = ["build", "test"];

const describeProgram = (name: string): string => (/[*$]/.test(name) ? "a computed command" : `\`${name}\``);

function listChanges(
  { snapshot, input }: Migration,
  { model, changedFiles, changesFormat }: ChangedPackage,
): ProjectChange[] {
  const isNodeTarget = input.request.to === "node";
  const [oldCompiler, newCompiler] = [input.original, snapshot].map((version) =>
    new PackageEditor(version, model.file).getDependencyRange("typescript"),
  );
  const changes: ProjectChange[] = [];
  if (isNodeTarget) changes.push("sources");
  if (isNodeTarget && changesFormat) changes.push("outputFormat");
  if (!isNodeTarget && changedFiles.some(isTsconfig)) changes.push("tsconfig");
  if (!isNodeTarget && oldCompiler !== newCompiler) changes.push("compiler");
  return changes;
}

/** Returns a predicate for whether a path, directory or glob names a file whose path, format or options change. */
function createChangedPathMatcher(migration: Migration, changed: ChangedPackage): (pattern: string) => boolean {
  const { snapshot, input } = migration;
  const isNodeTarget = input.request.to === "node";
  const changesFormat = isNodeTarget && changed.changesFormat;
  const configs = [...getRepository(snapshot.workspace).tsconfigs]
    .filter(([tsconfig]) => isInside(changed.model.directory, tsconfig))
    .map(([, config]) => config);
  const files = [
    ...changed.changedFiles.filter(
      (file) => isTsconfig(file) || snapshot.getText(file) === undefined || (isNodeTarget && isTypeScriptFile(file)),
    ),
    ...(changesFormat ? configs.flatMap(({ fileNames }) => fileNames) : []),
  ];
  const outputDirectories = changesFormat ? configs.flatMap(({ options }) => options.outDir ?? []) : [];
  const canBeJavaScript = (pattern: string): boolean => isJavaScriptFile(pattern) || path.extname(pattern) === "";
  return (pattern) =>
    files.some((file) => file === pattern || isInside(pattern, file)) ||
    (/[*{]/.test(pattern) && files.some((file) => path.posix.matchesGlob(file, pattern))) ||
    (canBeJavaScript(pattern) && outputDirectories.some((directory) => isInside(directory, `${pattern}/`))) ||
    (changesFormat && isJavaScriptFile(pattern) && findSourceOfOutput(pattern) !== undefined);
}

function findChangedArgument({ args, cwd }: Invocation, isChanged: (pattern: string) => boolean): string | undefined {
  const { flags, positionals } = parseArguments(SUBCOMMANDS.includes(args[0]?.value ?? "") ? args.slice(1) : args);
  return [...positionals, ...flags.flatMap(({ value }) => value ?? [])]
    .map(({ value }) => value)
    .find((value) => !isInside(resolvePath(cwd, value), `${cwd}/`) && isChanged(resolvePath(cwd, value)));
}

/** Returns the commands of the repository's CI configs and Dockerfiles, as the migration leaves them. */
function parsePipelineCommands(snapshot: Snapshot, packages: readonly ChangedPackage[]): Invocation[] {
  const repository = getRepository(snapshot.workspace);
  return [...repository.files].filter(isPipelineFile).flatMap((file) => {
    const ownScripts = findPackageModel(file)?.scripts.map(({ name }) => name) ?? [];
    const scriptNames = [...ownScripts, ...packages.flatMap(({ model }) => model.scripts.map(({ name }) => name))];
    return parseCommandFile({ file, text: snapshot.getText(file) ?? "" }, scriptNames);
  });
}

function findPackageBlockers(
  migration: Migration,
  changed: ChangedPackage,
  pipelineCommands: readonly Invocation[],
): MigrationBlocker[] {
  const { snapshot, input, log } = migration;
  const { model } = changed;
  const rule = input.request.to ?? "node";
  const changes = listChanges(migration, changed);
  const isChanged = createChangedPathMatcher(migration, changed);
  const { selected, skipped } = selectScripts([model], []);
  const namedBuilds = [...selected, ...skipped].flatMap(({ isBuild, reached }) => (isBuild ? reached : []));
  const builds = new Set(namedBuilds.length > 0 ? namedBuilds : listLifecycleBuilds(model));
  const verified = new Set(selected.flatMap(({ reached }) => reached));
  const earlierBlockers = log.getBlockers(snapshot);
  const scriptConsumerLocations: FileLocation[] = [];

  const containsLocation = (locations: readonly FileLocation[], location: FileLocation): boolean =>
    locations.some(
      ({ file, line }) => snapshot.getOrigin(file) === snapshot.getOrigin(location.file) && line === location.line,
    );

  /** Returns the changes that can break `consumer`, or undefined if none can or another step has reported it. */
  function describeChanges({ location, affectedBy }: Consumer): string | undefined {
    const relevant = changes.filter((change) => affectedBy?.includes(change) ?? true);
    const isReported = location.file !== model.file && containsLocation(earlierBlockers, location);
    if (relevant.length === 0 || isReported) return undefined;
    return relevant.map((change) => CHANGE_DESCRIPTIONS[change]).join(" and ");
  }

  function describeScriptConsumer(script: NpmScript, consumer: Consumer): Message | undefined {
    const { name, location, invocation } = consumer;
    const changeList = describeChanges(consumer);
    if (changeList === undefined) return undefined;
    const args = {
      script: script.name,
      tool:
        location.file === model.file
          ? describeProgram(name)
          : `${describeProgram(name)} (${snapshot.workspace.getDisplayPath(location.file)}:${String(location.line)})`,
      changes: changeList,
      flags: verified.has(script) ? "--verify" : `--verify --verify-script ${script.name}`,
    };
    if (builds.has(script)) return MESSAGES.inBuild(args);
    const argument = invocation && findChangedArgument(invocation, isChanged);
    return argument === undefined ? undefined : MESSAGES.givenFile({ ...args, argument });
  }

  function findScriptBlockers(script: NpmScript): MigrationBlocker[] {
    const consumers = new ConsumerFinder(snapshot, model.scripts, builds.has(script)).findInCommands(
      script.invocations,
    );
    scriptConsumerLocations.push(...consumers.map(({ location }) => location));
    return consumers.flatMap((consumer) => {
      const reason = describeScriptConsumer(script, consumer);
      const location = { file: model.file, line: script.line, verifiableScript: script.name };
      return reason ? { rule, ...location, name: consumer.name, reason } : [];
    });
  }

  function findPipelineBlockers(consumer: Consumer): MigrationBlocker[] {
    const { name, location, invocation } = consumer;
    // A command that an npm script also runs has that script's blocker, which `--verify` can clear.
    if (!invocation || containsLocation(scriptConsumerLocations, location)) return [];
    const changeList = describeChanges(consumer);
    const argument = findChangedArgument(invocation, isChanged);
    if (changeList === undefined || argument === undefined) return [];
    const reason = MESSAGES.inPipeline({ tool: describeProgram(name), argument, changes: changeList });
    return [{ rule, ...location, name, reason }];
  }

  const scriptBlockers = model.scripts.flatMap(findScriptBlockers);
  const pipelineConsumers = new ConsumerFinder(snapshot, model.scripts, false).findInCommands(pipelineCommands);
  return [...scriptBlockers, ...pipelineConsumers.flatMap(findPipelineBlockers)];
}

/** Blocks on each command that no adapter migrates, if it is part of a build or is given a file that changes. */
export function checkConsumers(migration: Migration): void {
  const packages = listChangedPackages(migration);
  if (packages.length === 0) return;
  const pipelineCommands = parsePipelineCommands(migration.snapshot, packages);
  const blockers = packages.flatMap((changed) => findPackageBlockers(migration, changed, pipelineCommands));
  migration.log.addBlockers(migration.snapshot, ...blockers);
  const hasCommands = pipelineCommands.length > 0 || packages.some(({ model }) => model.scripts.length > 0);
  if (hasCommands && blockers.length === 0) migration.log.addCheck("done", MESSAGES.accounted());
}
