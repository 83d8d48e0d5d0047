import { dirname } from "node:path";
import { Cache } from "./cache.ts";
import { isFile, readText } from "./disk.ts";
import { resolvePath, getAncestorDirectories } from "./paths.ts";

export type Manifest = Readonly<Record<string, unknown>>;

const manifests = new Cache<Manifest>(1000);

const nearestManifests = new Cache<string | undefined>(5000);

/** Returns the path of the nearest package.json above `file`. */
export function findManifest(file: string): string | undefined {
  return nearestManifests.get(dirname(file), () =>
    getAncestorDirectories(file)
      .map((directory) => resolvePath(directory, "package.json"))
      .find(isFile),
  );
}

/** Parses the text of a package.json, with or without a byte-order mark. An invalid text has no fields. */
export function parseManifest(text: string): Manifest {
  try {
    return { ...(JSON.parse(text.replace(/^\uFEFF/, "")) as object) };
  } catch {
    return {};
  }
}

/** Reads a package.json. A missing or invalid file has no fields. */
export function readManifest(file: string): Manifest {
  return manifests.get(file, () => parseManifest(readText(file) ?? ""));
}

export function getDependencyNames({ dependencies, devDependencies, peerDependencies }: Manifest): string[] {
  return [dependencies, devDependencies, peerDependencies].flatMap((table) => Object.keys(table ?? {}));
}
