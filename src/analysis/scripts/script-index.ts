import { isForcedModule } from "../../project/module-format.ts";
import { getRootFiles, type Tsconfig } from "../../project/tsconfig.ts";
import { Cache } from "../../file-system/cache.ts";
import { getCompiledFiles, getReferencedFiles } from "../graph/compiled-files.ts";
import { walkInLoadOrder } from "../../project/traverse.ts";
import { isModuleOnDisk } from "../summary/module-or-script.ts";
import { readSummary } from "../summary/summary.ts";
import { isDeclarationFile } from "../../file-system/paths.ts";
import { getTsconfigVersion } from "../resolve-imports.ts";
import type { GlobalValue } from "./global-values.ts";

export interface Declarer extends GlobalValue {
  readonly file: string;
}

export interface ScriptIndex {
  /** By dotted path. */
  readonly declarers: ReadonlyMap<string, readonly Declarer[]>;
  readonly references: ReadonlyMap<string, readonly string[]>;
}

const SAMPLE_SIZE = 12;
const scriptProjectCache = new Cache<boolean>(20);

/**
 * Whether at least half of a sample of the root files are scripts. Sampling avoids reading a whole project of modules.
 */
export function isProjectOfScripts(tsconfig: Tsconfig): boolean {
  if ("outFile" in tsconfig.options) return true;
  return scriptProjectCache.get(getTsconfigVersion(tsconfig), () => {
    const roots = getRootFiles(tsconfig).filter((file) => !isDeclarationFile(file));
    const step = Math.ceil(roots.length / SAMPLE_SIZE);
    const sample = roots.filter((_, index) => index % step === 0);
    return sample.filter((file) => isModuleOnDisk(file, tsconfig)).length * 2 <= sample.length;
  });
}

const indexes = new Cache<ScriptIndex>(20);

/** Which script of a project declares which global value. */
export function getScriptIndex(tsconfig: Tsconfig): ScriptIndex {
  return indexes.get(getTsconfigVersion(tsconfig), () => {
    const declarers = new Map<string, Declarer[]>();
    const references = new Map<string, string[]>();
    for (const file of getCompiledFiles(tsconfig)) {
      references.set(file, getReferencedFiles(file));
      const { values = [], hasJsx = false } = readSummary(file) ?? {};
      if (values.length === 0 || isForcedModule(file, tsconfig.options, hasJsx)) continue;
      for (const value of values) {
        const others = declarers.getOrInsert(value.path, []);
        others.push({ ...value, file });
      }
    }
    return { declarers, references };
  });
}

/** Returns the bundle order: each root after the files that it references, ignoring the back edge of a cycle. */
export function computeLoadOrder(
  roots: Iterable<string>,
  getReferences: (file: string) => readonly string[],
): string[] {
  const order: string[] = [];
  const started = new Set<string>();
  for (const root of roots) walkInLoadOrder(root, started, getReferences, String, (file) => order.push(file));
  return order;
}
