import path from "node:path";
import { createUniqueName } from "../../../../../estree/edits/names.ts";
import {
  resolvePath,
  getCommonDirectory,
  getDirectory,
  isInside,
  removeExtension,
} from "../../../../../file-system/paths.ts";
import type { Snapshot } from "../../../../engine/workspace/snapshot.ts";
import type { Decisions } from "../../decide/decide.ts";
import { getLocalName } from "../../decide/names.ts";
import { collectReachableMembers, shouldExportObject } from "../../decide/object-queries.ts";
import type { ScriptNamespace, Script, ScriptProgram } from "../../read/model.ts";
import { type Bundle, hasDeclarationOutput } from "../../survey/survey.ts";

export function allocateName(taken: Set<string>, preferredName: string): string {
  const name = createUniqueName(preferredName, (other) => taken.has(other));
  taken.add(name);
  return name;
}

/**
 * A module that imports the files of a layer in order, and re-exports the members that earlier files use from later
 * ones.
 */
export interface LoadOrderIndex {
  readonly file: string;
  /** For each script, maps its export names to the index's export names. `*` is the module namespace. */
  readonly reexports: Map<Script, Map<string, string>>;
  readonly names: Set<string>;
}

/** A module that re-exports the members of `namespace` that every bundle in `within` contains. */
export interface Barrel {
  readonly file: string;
  readonly namespace: ScriptNamespace;
  readonly within: readonly Bundle[];
}

export const isInAllBundles = (bundles: readonly Bundle[], script: Script): boolean =>
  bundles.every((bundle) => script.bundles.includes(bundle));

/** Returns the layers of `bundle` in its load order. */
export function getBundleLayers({ layers }: Decisions, bundle: Bundle): (readonly Script[])[] {
  const getLayerIndex = (layer: readonly Script[]): number =>
    bundle.files.findIndex((file) => layer.some((script) => script.file === file));
  const own = layers.filter((layer) => layer.some(({ bundles }) => bundles.includes(bundle)));
  return own[0]?.[0]?.bundles[0] === bundle && bundle.pages.length === 0 && own.length === layers.length
    ? own
    : own.toSorted((a, b) => getLayerIndex(a) - getLayerIndex(b));
}

/** Allocates the paths of the generated files and the names that they export. */
export class GeneratedFileLayout {
  private readonly snapshot: Snapshot;
  private readonly decisions: Decisions;
  private readonly entry: string;
  /** Maps each generated file to the bundles that use it. */
  readonly owners = new Map<string, readonly Bundle[]>();
  readonly indexes = new Map<readonly Script[], LoadOrderIndex>();
  readonly barrels = new Map<string, Barrel>();
  /** The scripts that have no statements after the rewrite. */
  readonly emptyScripts = new Set<Script>();
  private readonly files = new Map<string, string>();
  private readonly objectNames = new Map<ScriptNamespace, string>();
  private readonly bases = new Map<Bundle, Bundle | undefined>();
  private readonly paths = new Set<string>();
  private readonly bundles: readonly Bundle[];
  private readonly scripts: readonly Script[];

  constructor(snapshot: Snapshot, { namespaces, survey, scripts }: ScriptProgram, decisions: Decisions, entry: string) {
    this.snapshot = snapshot;
    this.decisions = decisions;
    this.entry = entry;
    this.bundles = survey.bundles;
    this.scripts = scripts;
    this.paths.add(entry.toLowerCase());
    this.owners.set(entry, this.getEquivalentBundles(survey.bundles[0]));
    const taken = new Set(["addMembers", "namespaceIn", "Writable"]);
    for (const namespace of namespaces.filter((each) => decisions.objects.has(each)))
      this.objectNames.set(
        namespace,
        allocateName(taken, taken.has(namespace.name) ? namespace.path.replaceAll(".", "") : namespace.name),
      );
  }

  private allocatePath(directory: string, stem: string, owners: readonly Bundle[], extension = ".ts"): string {
    for (let count = 1; ; count++) {
      // Windows reserves `Aux` with any extension, so the number goes before the first dot.
      const numbered = count > 1 ? stem.replace(/\.|$/, `-${String(count)}$&`) : stem;
      // `Lib.d.ts` would be treated as a declaration file.
      const file = resolvePath(directory, numbered.replace(/\.d(?=\.|$)/g, "-d") + extension);
      if (this.paths.has(file.toLowerCase()) || this.snapshot.isPathTaken(file)) continue;
      this.paths.add(file.toLowerCase());
      this.owners.set(file, owners);
      return file;
    }
  }

  /** Returns the bundles with the same scripts and layer order as `bundle`. They share their generated files. */
  getEquivalentBundles(bundle: Bundle): Bundle[] {
    const { files } = bundle;
    const layers = getBundleLayers(this.decisions, bundle);
    return this.bundles.filter(
      (other) =>
        other.files.length === files.length &&
        other.files.every((file) => files.includes(file)) &&
        getBundleLayers(this.decisions, other).every((layer, index) => layer === layers[index]),
    );
  }

  /**
   * Returns the largest other bundle that is a prefix of `bundle`. Its entry loads those files and declares their
   * globals.
   */
  getBaseBundle(bundle: Bundle): Bundle | undefined {
    if (!this.bases.has(bundle)) this.bases.set(bundle, this.findBase(bundle));
    return this.bases.get(bundle);
  }

  private findBase(bundle: Bundle): Bundle | undefined {
    const own = getBundleLayers(this.decisions, bundle);
    const isPrefixBundle = (other: Bundle): boolean =>
      other.files.length < bundle.files.length &&
      other.files.every((file) => bundle.files.includes(file)) &&
      hasDeclarationOutput(other) === hasDeclarationOutput(bundle) &&
      getBundleLayers(this.decisions, other).every(
        (layer, index) => layer === own[index] && layer.every(({ bundles }) => bundles.includes(other)),
      );
    return this.bundles.filter(isPrefixBundle).sort((a, b) => b.files.length - a.files.length)[0];
  }

  /** Returns a name for a bundle: the stem of its output file if that is unique, otherwise the path of its tsconfig. */
  private getBundleName({ output, project }: Bundle): string {
    const getOutputStem = (file: string): string => path.basename(removeExtension(file)).replace(/\.bundle$/, "");
    const rootDirectory = getCommonDirectory(this.bundles.map((other) => other.project.tsconfig));
    const isUnique = this.bundles.filter((other) => getOutputStem(other.output) === getOutputStem(output)).length === 1;
    const byProject = path
      .relative(rootDirectory, project.tsconfig)
      .replace(/\W?tsconfig\W?(?=json)|tsconfig\W|\.?json$/g, "");
    return ((!isUnique && byProject) || getOutputStem(output)).replace(/[^\w.-]/g, "-");
  }

  /**
   * Returns the directory for a file that `owners` use: the entry's directory for the first bundle, otherwise the
   * directory of the bundle's own scripts, or `bundles/<name>` if that one is shared.
   */
  private getOutputDirectory(owners: readonly Bundle[]): string {
    const findRootBundle = (some: readonly Bundle[]): Bundle | undefined =>
      some.find((bundle) => !some.some((other) => other === this.getBaseBundle(bundle)));
    const first = findRootBundle(owners);
    const rootDirectory = getDirectory(this.entry);
    if (!first || first === this.bundles[0]) return rootDirectory;
    const own = this.scripts.filter(({ bundles }) => findRootBundle(bundles) === first).map(({ file }) => file);
    const directory = own.length > 0 ? getCommonDirectory(own) : rootDirectory;
    const isShared = this.scripts.some(
      ({ file, bundles }) => isInside(directory, file) && bundles.length > 0 && !own.includes(file),
    );
    return isShared || directory === rootDirectory || this.snapshot.isPathTaken(resolvePath(directory, "index.ts"))
      ? resolvePath(rootDirectory, "bundles", this.getBundleName(first))
      : directory;
  }

  private getGeneratedFile(stem: string, owners: readonly Bundle[], name = stem): string {
    const key = [stem, ...owners.map((bundle) => this.bundles.indexOf(bundle))].join();
    return this.files.getOrInsertComputed(key, () => this.allocatePath(this.getOutputDirectory(owners), name, owners));
  }

  getEntryFile(bundle: Bundle): string {
    const equivalentBundles = this.getEquivalentBundles(bundle);
    return equivalentBundles[0] === this.bundles[0] ? this.entry : this.getGeneratedFile("index", equivalentBundles);
  }

  /** Returns the file that registers, before a script runs, the members loaded since the previous early reader. */
  getStageFile({ file, bundles, index }: Script): string {
    return this.getGeneratedFile(
      String(index),
      bundles,
      `namespace-members-before-${path.basename(removeExtension(file))}`,
    );
  }

  getGlobalTypesFile(bundle: Bundle): string {
    return this.getGeneratedFile("global-types", this.getEquivalentBundles(bundle));
  }

  getNamespaceBundles({ blocks }: ScriptNamespace): Bundle[] {
    return this.bundles.filter((bundle) => blocks.some(({ script }) => script.bundles.includes(bundle)));
  }

  /** The file with the helper functions and the namespace objects that all bundles share. */
  get helpersFile(): string {
    return this.getGeneratedFile("namespace-objects", this.bundles);
  }

  /** A nested object that exists in only some of its parent's bundles, and that no module uses, needs no type. */
  isTyped(namespace: ScriptNamespace): boolean {
    const { parent } = namespace;
    if (!parent?.parent || this.decisions.used.has(namespace) || !shouldExportObject(this.decisions, parent))
      return true;
    return (
      this.isTyped(parent) && this.getNamespaceBundles(parent).length === this.getNamespaceBundles(namespace).length
    );
  }

  getObjectsFile(namespace: ScriptNamespace): string {
    const owners =
      this.isTyped(namespace) || this.decisions.shared.has(namespace)
        ? this.getNamespaceBundles(namespace)
        : this.bundles;
    return this.getGeneratedFile(
      "namespace-objects",
      owners,
      owners.length < this.bundles.length ? `${namespace.name}-object` : undefined,
    );
  }

  getObjectName(namespace: ScriptNamespace): string {
    return this.objectNames.get(namespace) ?? namespace.name;
  }

  allocateAmbientFile({ file, bundles }: Script): string {
    return this.allocatePath(
      getDirectory(file),
      `${path.basename(file, path.extname(file))}-modules`,
      bundles,
      ".d.ts",
    );
  }

  /** Returns the module whose exports equal those of the namespace, which makes a barrel unnecessary. */
  private findEquivalentModule({ exports }: ScriptNamespace, within: readonly Bundle[]): Script | undefined {
    const targets = [...exports].flatMap(([name, all]) =>
      all.flatMap((target) =>
        target.kind === "member" && !isInAllBundles(within, target.declaringFile) ? [] : { name, target },
      ),
    );
    const declaringScript = targets[0]?.target.kind === "member" ? targets[0].target.declaringFile : undefined;
    const isOwn = targets.every(
      ({ name, target }) =>
        target.kind === "member" &&
        target.declaringFile === declaringScript &&
        name === getLocalName(this.decisions, target),
    );
    const exported = declaringScript?.members.filter(
      (member) => member.isExported || this.decisions.setterNames.has(member),
    );
    const isAll = exported?.every(
      (member) => targets.some(({ target }) => target === member) && !this.decisions.setterNames.has(member),
    );
    return isOwn && isAll ? declaringScript : undefined;
  }

  /**
   * Returns the barrel of `namespace`. By default it exports the members common to all bundles that contain the
   * namespace.
   */
  getBarrelFile(namespace: ScriptNamespace, within: readonly Bundle[] = this.getNamespaceBundles(namespace)): string {
    const getDeclaringScriptsKey = (bundles: readonly Bundle[]): string =>
      [
        ...new Set(
          collectReachableMembers([namespace]).flatMap(({ declaringFile }) =>
            isInAllBundles(bundles, declaringFile) ? declaringFile.index : [],
          ),
        ),
      ].join();
    const key = `${namespace.path} ${String(namespace.blocks[0]?.node.pos)} ${getDeclaringScriptsKey(within)}`;
    const known = this.barrels.get(key);
    if (known) return known.file;
    const same = this.findEquivalentModule(namespace, within);
    if (same) return same.file;
    const namespaceBundles = this.getNamespaceBundles(namespace);
    const owners =
      getDeclaringScriptsKey(within) === getDeclaringScriptsKey(namespaceBundles) ? namespaceBundles : within;
    const isPart =
      owners === namespaceBundles &&
      namespaceBundles.some((bundle) => getDeclaringScriptsKey([bundle]) !== getDeclaringScriptsKey(namespaceBundles));
    const file = this.allocatePath(
      resolvePath(this.getOutputDirectory(owners), "namespaces"),
      namespace.path + (isPart ? "-shared" : ""),
      owners,
    );
    this.barrels.set(key, { file, namespace, within: owners });
    return file;
  }

  /**
   * Re-exports `exportName` from the index of the script's layer. Returns the index's path and its name for the export.
   */
  addIndexReexport(
    declaringScript: Script,
    exportName: string,
    preferredName = exportName,
  ): Record<"from" | "name", string> {
    const { layers } = this.decisions;
    const layer = layers.find((scripts) => scripts.includes(declaringScript)) ?? [declaringScript];
    const directory = layers.length > 1 ? getCommonDirectory(layer.map(({ file }) => file)) : getDirectory(this.entry);
    const importers = layer.filter((script) => this.decisions.indirect.get(script)?.size);
    const owners = this.bundles.filter((bundle) => importers.some(({ bundles }) => bundles.includes(bundle)));
    const index: LoadOrderIndex = this.indexes.getOrInsertComputed(layer, () => ({
      file: this.allocatePath(directory, "load-order", owners),
      reexports: new Map(),
      names: new Set(),
    }));
    const names = index.reexports.get(declaringScript) ?? new Map<string, string>();
    const name =
      names.get(exportName) ??
      (index.names.has(preferredName) ? allocateName(index.names, preferredName) : preferredName);
    index.names.add(name);
    index.reexports.set(declaringScript, names.set(exportName, name));
    return { from: index.file, name };
  }
}
