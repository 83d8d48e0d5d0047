import type * as yaml from "yaml";
import { readText } from "../file-system/disk.ts";
import { getAncestorDirectories, resolvePath } from "../file-system/paths.ts";
import { requireLazily } from "./compiler.ts";

const CATALOG_PROTOCOL = "catalog:";

/** pnpm and Yarn declare catalogs under the same keys. */
const CATALOG_FILES = ["pnpm-workspace.yaml", ".yarnrc.yml"];

export interface CatalogEntry {
  readonly file: string;
  readonly keys: readonly string[];
  readonly range: string;
}

/** Returns the entry that the `specifier` of the dependency `name` in `manifestFile` refers to, if it is `catalog:…`. */
export function findCatalogEntry(
  manifestFile: string,
  name: string,
  specifier: string,
  readFile: (file: string) => string | undefined = readText,
): CatalogEntry | undefined {
  if (!specifier.startsWith(CATALOG_PROTOCOL)) return undefined;
  const { isAlias, isScalar, parseDocument } = requireLazily("yaml") as typeof yaml;
  const catalogName = specifier.slice(CATALOG_PROTOCOL.length).trim() || "default";
  const keyPaths = [["catalogs", catalogName, name], ...(catalogName === "default" ? [["catalog", name]] : [])];
  for (const directory of getAncestorDirectories(manifestFile)) {
    for (const file of CATALOG_FILES.map((baseName) => resolvePath(directory, baseName))) {
      const document = parseDocument(readFile(file) ?? "");
      for (const keys of keyPaths) {
        const node = document.getIn(keys, true);
        const value = isAlias(node) ? node.resolve(document) : node;
        // `source` keeps a range such as 5.10, which YAML parses as a number.
        if (isScalar(value) && value.source !== undefined) return { file, keys, range: value.source };
      }
    }
  }
  return undefined;
}
