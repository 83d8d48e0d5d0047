import { parseManifest } from "../../../file-system/package-json.ts";
import { resolvePath } from "../../../file-system/paths.ts";
import { PackageModel } from "../../../tools/package-model.ts";
import type { Migration } from "../../engine/migration.ts";
import { getRepository } from "../../engine/repository/repository.ts";

export interface ChangedPackage {
  /** Its package.json after the migration. */
  readonly model: PackageModel;
  readonly changedFiles: readonly string[];
  /** The migration sets `"type": "module"`. */
  readonly changesFormat: boolean;
}

/** Returns the packages in which the migration changes a file. */
export function listChangedPackages({ snapshot, input: { original } }: Migration): ChangedPackage[] {
  const repository = getRepository(snapshot.workspace);
  const groups = Map.groupBy(snapshot.getChangedFiles(original), (file) => repository.getPackage(file).directory);
  return [...groups].map(([directory, changedFiles]) => {
    const file = resolvePath(directory, "package.json");
    const model = new PackageModel(file, snapshot.getText(file) ?? "{}");
    const wasModule = parseManifest(original.getText(file) ?? "{}").type === "module";
    return { model, changedFiles, changesFormat: model.manifest.type === "module" && !wasModule };
  });
}
