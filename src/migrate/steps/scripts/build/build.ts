import path from "node:path";
import { quoteShellPath } from "../../../../project/commands/quote.ts";
import { getCompiler } from "../../../../compiler/compiler.ts";
import { isBuiltBefore } from "../../../../compiler/older-compilers.ts";
import { resolvePath, getDirectory, getAncestorDirectories, isInside } from "../../../../file-system/paths.ts";
import { detectLineBreak } from "../../../../text/lines.ts";
import { getLatestVersion, selectRange } from "../../../engine/dependency-versions.ts";
import { CommandError } from "../../../engine/outcome.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import ts from "../../../../compiler/typescript.cjs";
import { findCompilerPackage, PackageEditor } from "../../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import type { ScriptBlocker } from "../blockers.ts";
import { hasModuleSources, resolveOutFile } from "../survey/survey.ts";
import { CommandMigration, type PackageBuild } from "./commands.ts";
import { printRollupConfig, getPrependedBundles, type ScriptConversion } from "./config.ts";
import { addScripts, replaceCompiler } from "./npm-scripts.ts";
import { migrateBuildFiles } from "./build-files.ts";
import { defineMessages, type Message } from "../../../../text/messages.ts";
import { findPackageManager, getInstallCommand } from "../../../../project/package-manager.ts";

const MESSAGES = defineMessages("scripts/build", {
  buildCommand: ({ directory, config, command }: Record<"directory" | "config" | "command", string>) =>
    `Build the bundle${directory === "." ? "" : ` in ${directory}/`} with ${config}: ${command}`,
  otherPackages:
    "These packages share the scripts, and were migrated too. Build them in the same way: {{directories}}.",
  prependedFile: "The build prepends {{file}}, as the compiler did.",
  upgradedCompiler: "TypeScript {{oldRange}} cannot compile the modules, so package.json now has {{newRange}}.",
});

export interface GeneratedBuild {
  readonly snapshot: Snapshot;
  /** The command that builds the first bundle, to be run in the migration's working directory. */
  readonly command: string;
  readonly notes: readonly Message[];
  readonly blockers: readonly ScriptBlocker[];
}

/** TypeScript 6 reports an ES5 target as deprecated. */
const TYPESCRIPT_5 = `^${getLatestVersion("typescript", "5")}`;

const INTERMEDIATE_OUTPUT = ".tsc*/";

function appendIgnorePatterns(snapshot: Snapshot, file: string, patterns: readonly string[]): Snapshot {
  const text = snapshot.getText(file) ?? "";
  const lines = patterns.filter((line) => !text.includes(line.slice(0, -1)));
  const separator = /(^|\n)$/.test(text) ? "" : detectLineBreak(text);
  snapshot.workspace.allowWrites([file], getRepository(snapshot.workspace).root);
  return snapshot.withChanges(
    new Map([[file, { text: text + separator + lines.map((line) => line + detectLineBreak(text)).join("") }]]),
  );
}

/** Adds the intermediate output and node_modules to the nearest `.gitignore` that covers all `tsconfigs`. */
function addGitignoreEntries(snapshot: Snapshot, tsconfigs: readonly string[], packageDirectory: string): Snapshot {
  const { root } = getRepository(snapshot.workspace);
  const candidates = [...getAncestorDirectories(resolvePath(packageDirectory, "_"))]
    .filter((directory) => directory.length >= root.length && tsconfigs.every((file) => isInside(directory, file)))
    .map((directory) => resolvePath(directory, ".gitignore"));
  const file =
    candidates.find((each) => snapshot.getText(each) !== undefined) ?? candidates[0] ?? resolvePath(root, ".gitignore");
  return appendIgnorePatterns(snapshot, file, [INTERMEDIATE_OUTPUT, "node_modules/"]);
}

/** npm does not read a `.gitignore` beside an `.npmignore`, so it would publish the intermediate output. */
function addNpmignoreEntry(snapshot: Snapshot, { manifest }: PackageBuild): Snapshot {
  const file = resolvePath(manifest.directory, ".npmignore");
  const isNeeded = snapshot.getText(file) !== undefined && manifest.get(["files"]) === undefined;
  return isNeeded ? appendIgnorePatterns(snapshot, file, [INTERMEDIATE_OUTPUT]) : snapshot;
}

/**
 * The last stage: generates the Rollup config, and adds the dependencies and npm scripts that run it to each package.
 */
export function addBuild(result: ScriptConversion): GeneratedBuild {
  const { after, program } = result;
  const { workspace } = after;
  const { bundles, target } = program.survey;
  const repository = getRepository(workspace);
  const editors = new Map<string, PackageEditor>();
  function getPackageEditor(member: string): PackageEditor {
    const editor = new PackageEditor(after, member);
    return editors.getOrInsert(editor.file, editor);
  }
  const manifests = new Map(bundles.map((bundle) => [bundle, getPackageEditor(bundle.project.tsconfig)]));
  const mainManifest = getPackageEditor(bundles[0].project.tsconfig);
  const stems = ["", `.${path.parse(bundles[0].output).name}`, `.${path.basename(getDirectory(workspace.tsconfig))}`];
  const configs = stems.map((stem) =>
    resolvePath(mainManifest.directory, `rollup${stem.replace(/[^\w.-]/g, "-")}.config.mjs`),
  );
  const config = configs.find((file) => !after.isPathTaken(file));
  if (!config)
    throw new CommandError(
      `${configs.map((file) => workspace.getDisplayPath(file)).join(", ")} all exist. Rename one, so that the bundle's config can be written.`,
    );
  const referenced = [...repository.tsconfigs.values()].flatMap(({ fileNames, projectReferences = [] }) =>
    fileNames.length > 0 ? projectReferences.map(ts.resolveProjectReferencePath) : [],
  ) as string[];
  const builds = [...editors.values()].map((manifest): PackageBuild => {
    const ownBundles = bundles.filter((bundle) => manifests.get(bundle) === manifest);
    // A tsconfig that compiled the scripts for a page is replaced by the bundle that the page now loads.
    const ownProjects = program.survey.projects.filter(({ tsconfig }) =>
      ownBundles.some(({ project, pages }) => [project, ...pages].some((each) => each.tsconfig === tsconfig)),
    );
    return {
      manifest,
      bundles: ownBundles,
      command: `rollup -c${config === resolvePath(manifest.directory, "rollup.config.mjs") ? "" : ` ${quoteShellPath(manifest.getRelativePath(config))}`}`,
      mustBuildFirst: ownProjects.some(({ tsconfig }) => referenced.includes(tsconfig)),
      tsconfigs: new Map(
        ownProjects.map((each) => [
          each.tsconfig,
          hasModuleSources(each) && !resolveOutFile(each.config.options, each.tsconfig),
        ]),
      ),
    };
  });

  const migration = new CommandMigration(after, program.survey, builds);
  const notes: Message[] = [];
  for (const directory of repository.packages.keys()) {
    const file = resolvePath(directory, "package.json");
    replaceCompiler(getPackageEditor(file), migration, new PackageEditor(after, file));
  }
  const buildFiles = migrateBuildFiles(after, migration);
  for (const build of builds) {
    const { manifest } = build;
    addScripts(build, [...buildFiles.keys()]);
    if (!/^\D*([4-9]|\d\d)\./.test(manifest.getDependencyRange("rollup") ?? ""))
      manifest.setDependency("rollup", selectRange(manifest, "rollup"));
    const declaredRange = findCompilerPackage(after, manifest.file)?.getDependencyRange("typescript");
    // TypeScript before 3.9 cannot parse the generated modules.
    const isTooOld = /^\D*([0-2]\b|3\.[0-8]\b)/.test(declaredRange ?? "");
    const range =
      isTooOld || isBuiltBefore(3, 9)
        ? TYPESCRIPT_5
        : isBuiltBefore(6)
          ? mainManifest.getDependencyRange("typescript")
          : undefined;
    if (declaredRange === undefined || isTooOld)
      manifest.setDependency("typescript", range ?? `~${getCompiler().version}`);
    if (isTooOld && manifest === mainManifest && target === "bundle")
      notes.push(MESSAGES.upgradedCompiler({ oldRange: declaredRange ?? "", newRange: TYPESCRIPT_5 }));
  }

  const text = printRollupConfig(result, manifests, config, migration.hasFlagOverrides).replaceAll(
    "\n",
    detectLineBreak(mainManifest.text),
  );
  workspace.allowWrites([config, ...buildFiles.keys()], repository.root);
  const saved = [...editors.values()].reduce((snapshot, editor) => editor.toSnapshot(snapshot), after);
  const tsconfigs = bundles.map(({ project }) => project.tsconfig);
  const [first, ...others] = builds.map(({ manifest }) => workspace.getDisplayPath(manifest.directory) || ".");
  const changes = new Map([...buildFiles.set(config, text)].map(([file, text]) => [file, { text }]));
  return {
    snapshot: builds.reduce(
      addNpmignoreEntry,
      addGitignoreEntries(saved.withChanges(changes), tsconfigs, mainManifest.directory),
    ),
    command: `${first === "." ? "" : `cd ${quoteShellPath(first ?? "")} && `}npx ${builds[0]?.command ?? ""}`,
    notes: [
      MESSAGES.buildCommand({
        directory: first ?? ".",
        config: workspace.getDisplayPath(config),
        command: `${getInstallCommand(config)} && ${findPackageManager(config)} run build`,
      }),
      ...(others.length > 0 ? [MESSAGES.otherPackages({ directories: others })] : []),
      ...bundles.flatMap((bundle) =>
        getPrependedBundles(result, bundle).map((file) =>
          MESSAGES.prependedFile({ file: workspace.getDisplayPath(file) }),
        ),
      ),
      ...notes,
    ],
    blockers: migration.blockers,
  };
}
