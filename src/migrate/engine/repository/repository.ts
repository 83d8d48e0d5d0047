import path from "node:path";
import { type Manifest, readManifest } from "../../../file-system/package-json.ts";
import { withProjectDefaults } from "../../../compiler/older-compilers.ts";
import { readText } from "../../../file-system/disk.ts";
import { getRepositoryListing } from "../../../project/file-listing.ts";
import {
  getDirectory,
  isDeclarationFile,
  isInside,
  isJavaScriptFile,
  removeExtension,
} from "../../../file-system/paths.ts";
import ts from "../../../compiler/typescript.cjs";
import { tryStat, type Workspace } from "../workspace/workspace.ts";

/** Larger files are assumed to be data or bundles. */
const MAX_TEXT_BYTES = 2 * 1024 * 1024;

export const isTsconfig = (file: string): boolean => /(^|\.)[jt]sconfig\b.*\.json$/.test(path.basename(file));

export interface Package {
  readonly directory: string;
  readonly manifest: Manifest;
}

function readTsconfigs(files: readonly string[]): Map<string, ts.ParsedCommandLine> {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined };
  const extended = new Map<string, ts.ExtendedConfigCacheEntry>();
  const configs = files.flatMap((file): [string, ts.ParsedCommandLine][] => {
    try {
      const config = ts.getParsedCommandLineOfConfigFile(file, undefined, host, extended);
      return config ? [[file, withProjectDefaults(config)]] : [];
    } catch {
      // The compiler throws on some values of the wrong type, so this tsconfig cannot build anything.
      return [];
    }
  });
  // A base config or monorepo root without `files` and `include` would appear to compile every file below it.
  const isBase = ([file, { raw }]: [string, { raw?: object }]): boolean =>
    !(raw && ("files" in raw || "include" in raw)) &&
    (path.basename(file) === "tsconfig.json"
      ? files.some(
          (other) =>
            isInside(getDirectory(file), getDirectory(other)) && tryStat(`${getDirectory(other)}/package.json`),
        )
      : extended.has(ts.sys.useCaseSensitiveFileNames ? file : file.toLowerCase()));
  return new Map(configs.filter((entry) => !isBase(entry)));
}

/** The files, tsconfigs and packages of the repository that contains the project. */
export class Repository {
  readonly root: string;
  readonly whyIncomplete: string | undefined;
  /** Real paths, excluding ignored files and compiler output. */
  readonly files: ReadonlySet<string>;
  readonly tsconfigs: ReadonlyMap<string, ts.ParsedCommandLine>;
  readonly packages: ReadonlyMap<string, Package>;
  private readonly listed: ReadonlySet<string>;
  private readonly packagesByDirectory = new Map<string, Package>();

  constructor(tsconfig: string) {
    const { root, files, whyIncomplete } = getRepositoryListing(tsconfig);
    this.whyIncomplete = whyIncomplete;
    this.root = root;
    this.listed = new Set(files);
    this.tsconfigs = readTsconfigs([...new Set([tsconfig, ...files.filter(isTsconfig)])]);
    this.packages = new Map(
      files
        .filter((file) => path.basename(file) === "package.json")
        .map((file) => [getDirectory(file), { directory: getDirectory(file), manifest: readManifest(file) }]),
    );
    const outputs = [...this.tsconfigs].flatMap(([file, { options }]) =>
      [options.outDir, options.declarationDir, options.outFile].flatMap((output) =>
        output === undefined || isInside(output, file) ? [] : removeExtension(output),
      ),
    );
    const isOutput = (file: string): boolean => {
      const stem = removeExtension(file);
      const hasSource = [".ts", ".tsx", ".mts", ".cts"].some((extension) => this.listed.has(stem + extension));
      return hasSource || outputs.some((output) => stem === output || isInside(output, file));
    };
    this.files = new Set(
      files.filter((file) => !((isJavaScriptFile(file) || isDeclarationFile(file)) && isOutput(file))),
    );
  }

  /** Whether a file is on disk but ignored. */
  isIgnored(file: string): boolean {
    return isInside(this.root, file) && !this.listed.has(file) && tryStat(file) !== undefined;
  }

  /** Returns undefined for a binary file or one larger than `MAX_TEXT_BYTES`. */
  readText(file: string): string | undefined {
    const text = (tryStat(file)?.size ?? 0) > MAX_TEXT_BYTES ? undefined : readText(file);
    return text?.includes("\0") ? undefined : text;
  }

  getPackage(file: string): Package {
    const directory = getDirectory(file);
    let found = this.packages.get(directory) ?? this.packagesByDirectory.get(directory);
    found ??=
      directory === file
        ? (this.packages.get(this.root) ?? { directory: this.root, manifest: {} })
        : this.getPackage(directory);
    this.packagesByDirectory.set(directory, found);
    return found;
  }
}

const repositories = new WeakMap<Workspace, Repository>();

/** Returns the repository of `workspace`, which is read on first use. */
export function getRepository(workspace: Workspace): Repository {
  return repositories.getOrInsertComputed(workspace, () => new Repository(workspace.tsconfig));
}

/** Makes `member` use the repository of `workspace`, so that a monorepo is read once. */
export function setSharedRepository(workspace: Workspace, member: Workspace): void {
  repositories.set(member, getRepository(workspace));
}
