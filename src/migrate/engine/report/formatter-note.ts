import path from "node:path";
import semver from "semver";
import { readDirectoryEntries } from "../../../file-system/disk.ts";
import { findInstalledPackage } from "../../../file-system/installed-packages.ts";
import { readManifest } from "../../../file-system/package-json.ts";
import {
  resolvePath,
  getAncestorDirectories,
  isInside,
  isJavaScriptFile,
  isTypeScriptFile,
  withSlashes,
} from "../../../file-system/paths.ts";
import { findFlag, parseArguments } from "../../../project/commands/arguments.ts";
import type { Invocation } from "../../../project/commands/invocations.ts";
import { quoteShellPath, quoteShellWord } from "../../../project/commands/quote.ts";
import { getPackageRunner } from "../../../project/package-manager.ts";
import { defineMessages, type Message } from "../../../text/messages.ts";
import { parseScripts } from "../../../tools/commands.ts";
import type { FixCommand, ToolDeclaration } from "../../../tools/declaration.ts";
import { TOOLS } from "../../../tools/declarations.ts";
import { parseConfigStrings } from "../../../tools/support/config-values.ts";
import { matchesPathArguments } from "../../../tools/support/path-arguments.ts";
import { getRepository } from "../repository/repository.ts";
import type { FileChange } from "../workspace/snapshot.ts";
import { tryStat, type Workspace } from "../workspace/workspace.ts";

const MESSAGES = defineMessages("format", { command: "Format the changed files with: {{command}}" });

/** The maximum length of one tool's path list. Three such lists fit in cmd.exe's limit of 8,191 characters. */
const MAX_PATHS_LENGTH = 1000;

interface ToolUse {
  readonly tool: ToolDeclaration;
  /** The tool's invocations in the project's npm scripts. */
  readonly invocations: readonly Invocation[];
  /** Includes package.json if it has the tool's `manifestKey`. */
  readonly configs: readonly string[];
}

/**
 * Returns the `tools` that have a config or a script in `directory`, or if there are none, those in `devDependencies`.
 */
function findToolUses(workspace: Workspace, directory: string, tools: readonly ToolDeclaration[]): ToolUse[] {
  const { files } = readDirectoryEntries(directory);
  const file = resolvePath(directory, "package.json");
  const hasManifest = files.includes("package.json");
  const manifest = hasManifest ? readManifest(file) : {};
  const scripts = hasManifest ? parseScripts({ file, text: workspace.read(file)?.text ?? "" }) : [];
  const invocations = scripts.flatMap((script) => script.invocations);
  const uses = tools.map((tool) => ({
    tool,
    invocations: invocations.filter(({ binary }) => tool.binaries.includes(binary)),
    configs: files
      .filter((name) =>
        name === "package.json"
          ? tool.manifestKey !== undefined && tool.manifestKey in manifest
          : tool.configFiles?.test(name),
      )
      .map((name) => resolvePath(directory, name)),
  }));
  const configured = uses.filter((use) => use.invocations.length > 0 || use.configs.length > 0);
  if (configured.length > 0) return configured;
  return uses.filter(({ tool }) => tool.packages.some((name) => Object.hasOwn(manifest.devDependencies ?? {}, name)));
}

/** A run on several packages uses the tools of their root. */
function getSearchStart({ selection, tsconfig }: Workspace): string {
  return selection && selection.packages.size > 1 ? resolvePath(selection.root, "package.json") : tsconfig;
}

/** Returns the tools of `role` in the nearest directory above the tsconfig that has any. */
function findNearestToolUses(workspace: Workspace, role: ToolDeclaration["role"]): ToolUse[] {
  const tools = TOOLS.filter((tool) => tool.fix && tool.role === role);
  for (const directory of getAncestorDirectories(getSearchStart(workspace))) {
    const uses = findToolUses(workspace, directory, tools);
    if (uses.length > 0 || tryStat(resolvePath(directory, ".git"))) return uses;
  }
  return [];
}

/** While the list is too long, replaces files by the directory that adds the fewest unchanged files per path saved. */
function collapsePaths(workspace: Workspace, files: readonly string[], isChecked: (file: string) => boolean): string[] {
  const toArgument = (file: string): string => quoteShellPath(withSlashes(path.relative(workspace.cwd, file)) || ".");
  const countByDirectory = (paths: readonly string[]): Map<string, string[]> =>
    Map.groupBy(
      paths.flatMap((file) => [...getAncestorDirectories(file)]),
      (directory) => directory,
    );
  let paths = [...files];
  let unchangedCounts: Map<string, string[]> | undefined;
  while (paths.length > 1 && paths.map(toArgument).join(" ").length > MAX_PATHS_LENGTH) {
    unchangedCounts ??= countByDirectory(
      [...new Set(getRepository(workspace).files).difference(new Set(files))].filter(isChecked),
    );
    let best = { directory: "", cost: Infinity };
    for (const [directory, { length }] of countByDirectory(paths)) {
      const cost = length > 1 ? (unchangedCounts.get(directory)?.length ?? 0) / (length - 1) : Infinity;
      if (cost < best.cost || (cost === best.cost && directory.length > best.directory.length))
        best = { directory, cost };
    }
    if (best.cost === Infinity) break;
    paths = [...paths.filter((file) => !isInside(best.directory, file)), best.directory];
  }
  return paths.map(toArgument);
}

/** Selects by the installed version of `tool`, or else by the lowest that package.json allows. */
function selectFixCommand(workspace: Workspace, { fix, legacyFix, packages }: ToolDeclaration): FixCommand | undefined {
  if (!legacyFix) return fix;
  const [name = ""] = packages;
  const { directory, manifest } = getRepository(workspace).getPackage(getSearchStart(workspace));
  const ranges = (manifest.devDependencies ?? {}) as Readonly<Record<string, string>>;
  const range = semver.validRange(ranges[name] ?? "none");
  const version = findInstalledPackage(directory, name)?.version ?? (range && semver.minVersion(range)?.version);
  return semver.valid(version) && version && semver.lt(version, legacyFix.before) ? legacyFix.fix : fix;
}

/** Whether a config of the tool sets `option` for every file. */
function hasGlobalOption(workspace: Workspace, { tool, configs }: ToolUse, option: string): boolean {
  return configs.some((file) => {
    // A config without an extension is YAML, which includes JSON.
    const name = path.extname(file) === "" ? `${file}.yaml` : file;
    const isManifest = path.basename(file) === "package.json";
    return parseConfigStrings(name, workspace.read(file)?.text ?? "").strings.some(
      ({ keys }) =>
        keys.at(-1) === option && !keys.includes("overrides") && (!isManifest || keys[0] === tool.manifestKey),
    );
  });
}

function createFixCommand(workspace: Workspace, use: ToolUse, files: readonly string[]): string[] {
  const { tool, invocations } = use;
  const { binaries } = tool;
  const fix = selectFixCommand(workspace, tool);
  const parsesOnlySources = fix?.parserOption !== undefined && hasGlobalOption(workspace, use, fix.parserOption);
  const isChecked = (file: string): boolean =>
    (!parsesOnlySources || isTypeScriptFile(file) || isJavaScriptFile(file)) &&
    (fix?.isChecked?.(file, invocations) ?? true);
  const paths = collapsePaths(workspace, files.filter(isChecked), isChecked);
  if (!fix || paths.length === 0) return [];
  const valueFlags = fix.configFlags ?? [];
  // The flag values are relative to the script's working directory.
  const parsed = parseArguments(invocations.find(({ cwd }) => cwd === workspace.cwd)?.args ?? [], { valueFlags });
  const configWords = valueFlags.flatMap((name) => findFlag(parsed, name)?.words ?? []).map(({ value }) => value);
  const words = [...binaries.slice(0, 1), ...fix.getArguments(invocations), ...configWords];
  return [[getPackageRunner(workspace.tsconfig), ...words.map(quoteShellWord), ...paths].join(" ")];
}

/** Two formatters undo each other's changes, so a project gives them different files. */
function filterScriptPaths({ tool: { fix }, invocations }: ToolUse, files: readonly string[]): readonly string[] {
  if (!fix?.isLimitedToScriptPaths || invocations.length === 0) return files;
  return files.filter((file) => matchesPathArguments(file, invocations, fix.configFlags ?? []));
}

/** Returns one command that applies the project's lint fixes and then its formatters to the changed files. */
export function createFormatCommand(workspace: Workspace, changes: readonly FileChange[]): string | undefined {
  const files = changes.filter(({ isRemoved }) => !isRemoved).map(({ file }) => file);
  if (files.length === 0) return undefined;
  const formatters = findNearestToolUses(workspace, "formatter");
  const commands = [...findNearestToolUses(workspace, "linter"), ...formatters].flatMap((use) =>
    createFixCommand(workspace, use, formatters.length > 1 ? filterScriptPaths(use, files) : files),
  );
  return commands.length > 0 ? commands.join(" && ") : undefined;
}

export function createFormatterNotes(workspace: Workspace, changes: readonly FileChange[]): Message[] {
  const command = createFormatCommand(workspace, changes);
  return command === undefined ? [] : [MESSAGES.command({ command })];
}
