import { Cache } from "../file-system/cache.ts";
import { readText } from "../file-system/disk.ts";
import { findManifest, getDependencyNames, type Manifest, parseManifest } from "../file-system/package-json.ts";
import { resolvePath, getDirectory } from "../file-system/paths.ts";
import type { Invocation } from "../project/commands/invocations.ts";
import type { NpmScript } from "../project/commands/npm-scripts.ts";
import {
  createEntrySourceMatcher,
  type EntryField,
  getManifestEntryPoints,
  type ManifestEntryPoint,
} from "../project/entry-points.ts";
import { findPackageDirectories } from "../project/workspaces.ts";
import { parseScripts } from "./commands.ts";
import { findScriptEntryPoints, type ScriptEntryPoint } from "./script-entry-points.ts";

/** The parsed contents of one package.json. Scripts are parsed on first use, since that loads the shell parser. */
export class PackageModel {
  readonly file: string;
  readonly directory: string;
  readonly manifest: Manifest;
  private readonly text: string;
  private parsedScripts: readonly NpmScript[] | undefined;
  private parsedScriptEntryPoints: readonly ScriptEntryPoint[] | undefined;

  constructor(file: string, text: string) {
    this.file = file;
    this.directory = getDirectory(file);
    this.manifest = parseManifest(text);
    this.text = text;
  }

  get isPrivate(): boolean {
    return this.manifest.private === true;
  }

  get dependencyNames(): string[] {
    return getDependencyNames(this.manifest);
  }

  get scripts(): readonly NpmScript[] {
    return (this.parsedScripts ??= parseScripts({ file: this.file, text: this.text }));
  }

  get manifestEntryPoints(): ManifestEntryPoint[] {
    return getManifestEntryPoints(this.manifest, this.directory);
  }

  get scriptEntryPoints(): readonly ScriptEntryPoint[] {
    return (this.parsedScriptEntryPoints ??= findScriptEntryPoints(this.scripts));
  }

  /** Returns the invocations in the scripts that have one of `scriptNames`, or else in all scripts. */
  getInvocations(scriptNames?: readonly string[]): Invocation[] {
    return this.scripts.flatMap(({ name, invocations }) => (scriptNames?.includes(name) === false ? [] : invocations));
  }

  /** Returns the absolute paths in `fields`, in that order, without those of the `types` condition. */
  getEntryPaths(...fields: EntryField[]): string[] {
    const entryPoints = this.manifestEntryPoints.filter(({ keys }) => !keys.includes("types"));
    return fields.flatMap((field) => entryPoints.filter((entry) => entry.field === field).map(({ path }) => path));
  }

  /** Returns a predicate for whether the package exports or starts a source file, or its output. */
  createEntryPointMatcher(): (file: string) => boolean {
    const scriptPaths = this.scriptEntryPoints.map(({ path }) => path).filter((path) => !path.includes("*"));
    const paths = [...this.getEntryPaths("main", "module", "bin", "exports"), ...scriptPaths];
    return createEntrySourceMatcher(paths, this.manifest, this.directory);
  }
}

const models = new Cache<PackageModel>(500);

/** Returns the model of the package.json at `manifestFile`. A missing or invalid file has no fields. */
export function readPackageModel(manifestFile: string): PackageModel {
  return models.get(manifestFile, () => new PackageModel(manifestFile, readText(manifestFile) ?? ""));
}

/** Returns the model of the package that contains `file`. */
export function findPackageModel(file: string): PackageModel | undefined {
  const manifestFile = findManifest(file);
  return manifestFile === undefined ? undefined : readPackageModel(manifestFile);
}

const modelChains = new Cache<readonly PackageModel[]>(500);

/** Returns the model of the package that contains `file`, and then that of its workspace's root. */
export function findPackageModels(file: string): readonly PackageModel[] {
  return modelChains.get(findManifest(file) ?? "", () =>
    findPackageDirectories(file).map((directory) => readPackageModel(resolvePath(directory, "package.json"))),
  );
}
