import { findManifest, type Manifest, readManifest } from "../../file-system/package-json.ts";
import { isJavaScriptFile, isTypeScriptFile } from "../../file-system/paths.ts";
import { findSourceOfOutput } from "../../project/resolution/outputs.ts";
import { readPackageModel } from "../../tools/package-model.ts";
import type { ModuleGraph } from "./module-graph.ts";
import { getFileStem } from "./repository-index.ts";

export function isPublishable(manifest: Manifest): boolean {
  return manifest.private !== true && "name" in manifest && "version" in manifest;
}

/** Whether code outside the repository may import `file`, or its output, from a published package. */
export function isPublishedModule(graph: ModuleGraph, file: string): boolean {
  const manifestPath = findManifest(file);
  if (manifestPath === undefined) return false;
  const manifest = readManifest(manifestPath);
  if (!isPublishable(manifest)) return false;
  if (!("exports" in manifest)) return true;
  return readPackageModel(manifestPath)
    .getEntryPaths("exports")
    .filter((target) => isJavaScriptFile(target) || isTypeScriptFile(target) || target.endsWith("*"))
    .some((target) => {
      if (target.includes("*")) return true;
      const source = findSourceOfOutput(target) ?? target;
      if (graph.isSource(source)) return source === file;
      // The target is a bundler's output, whose entry point is unknown.
      return getFileStem(target) === getFileStem(file) || graph.getImporters(file).length === 0;
    });
}
