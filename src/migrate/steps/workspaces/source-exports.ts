import path from "node:path";
import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import { getDirectory, getRelativePath, isInside, isTypeScriptFile, resolvePath } from "../../../file-system/paths.ts";
import type { Json } from "../../../project/json-document.ts";
import { getSourceCondition } from "../../../project/resolution/source-condition.ts";
import { findWorkspaceRoot, readMemberGraph } from "../../../project/workspaces.ts";
import { defineMessages } from "../../../text/messages.ts";
import { Compilation } from "../../engine/emit/compilation.ts";
import type { Migration } from "../../engine/migration.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import { PACKAGE_ANALYSIS } from "../node/analyze-package.ts";
import { resolveMain } from "../node/repository/manifest.ts";
import type { PackageScope } from "../node/scope.ts";

const MESSAGES = defineMessages("workspaces", {
  exportedSources: "Exported the sources to the other packages, under a condition, in [[package.json file]]",
});

type JsonObject = Readonly<Record<string, Json>>;

const isObject = (value: Json | undefined): value is JsonObject =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** Returns the file that Node's `import` selects in the export `target`. */
function findRuntimeTarget(target: Json | undefined): string | undefined {
  if (typeof target === "string") return target;
  if (!isObject(target)) return undefined;
  return ["node", "import", "default", "require"].map((key) => findRuntimeTarget(target[key])).find(Boolean);
}

/** Computes the `exports` of one package, with its sources under `condition`. */
class SourceExports {
  private readonly scope: PackageScope;
  private readonly manifest: PackageEditor;
  private readonly condition: string;
  /** Maps each output directory to its source directory. Both are relative to the package. */
  private readonly sourceDirectories = new Map<string, string>();

  constructor(scope: PackageScope, manifest: PackageEditor, condition: string) {
    this.scope = scope;
    this.manifest = manifest;
    this.condition = condition;
    for (const tsconfig of scope.tsconfigs) {
      const { options, rootDirectory } = new Compilation(scope.snapshot, { tsconfig }, isBuiltBefore(6));
      if (options.noEmit || options.emitDeclarationOnly || rootDirectory === undefined) continue;
      if (options.outDir !== undefined && isInside(scope.directory, options.outDir))
        this.sourceDirectories.set(this.toSubpath(options.outDir), this.toSubpath(rootDirectory));
    }
  }

  private toSubpath(file: string): string {
    return file === this.scope.directory ? "." : getRelativePath(this.manifest.file, file);
  }

  private findSource(output: string): string | undefined {
    if (!output.includes("*")) {
      const source =
        /\.[cm]?js$/.test(output) && this.scope.findOriginalSource(resolvePath(this.scope.directory, output));
      return source ? this.toSubpath(source) : undefined;
    }
    const [directory, sourceDirectory] =
      [...this.sourceDirectories].find(([each]) => output.startsWith(`${each}/`)) ?? [];
    if (directory === undefined || sourceDirectory === undefined || !/\.m?js$/.test(output)) return undefined;
    return sourceDirectory + output.slice(directory.length).replace(/js$/, "ts");
  }

  /** Conditions apply in order, so the new one comes first. */
  private addCondition(target: Json): Json {
    const output = findRuntimeTarget(target);
    const source = output === undefined ? undefined : this.findSource(output);
    if (source === undefined) return target;
    return { [this.condition]: source, ...(isObject(target) ? target : { default: target }) };
  }

  /** Returns the entries for the paths that resolved without `exports`, also without an extension or `/index.js`. */
  private createDeepExports(): Map<string, Json> {
    const entries = new Map<string, Json>();
    const files = this.scope.files.map((file) => this.toSubpath(file));
    for (const [directory, sourceDirectory] of this.sourceDirectories) {
      const outputs = files
        .filter((file) => file.startsWith(`${sourceDirectory}/`))
        .map(
          (file) =>
            directory +
            file
              .slice(sourceDirectory.length)
              .replace(/\.d\.ts$/, ".js")
              .replace(/\.([cm]?)tsx?$/, ".$1js"),
        );
      for (const index of outputs.filter((file) => path.basename(file) === "index.js"))
        entries.set(path.posix.dirname(index), index);
      for (const extension of new Set(outputs.map((file) => path.extname(file)).filter(Boolean)))
        entries.set(`${directory}/*${extension}`, `${directory}/*${extension}`);
      entries.set(`${directory}/*`, `${directory}/*.js`);
    }
    const loadableFiles =
      this.sourceDirectories.size > 0 ? files : files.map((file) => file.replace(/(?<!\.d)\.ts$/, ".js"));
    for (const file of loadableFiles.filter(
      (each) => each.endsWith(".js") && !/\/\.|\.(config|test|spec)\./.test(each),
    )) {
      entries.set(file.slice(0, -".js".length), file);
      if (path.basename(file) === "index.js" && file !== "./index.js")
        entries.getOrInsert(path.posix.dirname(file), file);
    }
    return entries.set("./*", "./*");
  }

  /** Returns the entries that are equivalent to `main` and the fields beside it, or none if it has no source. */
  private convertMainField(): Map<string, Json> {
    const { manifest, scope } = this;
    const main = manifest.get(["main"]);
    const resolved = resolveMain(scope, typeof main === "string" ? main : "index");
    // `exports` would take precedence over these fields.
    if (manifest.get(["typesVersions"]) !== undefined || manifest.get(["publishConfig", "main"]) !== undefined)
      return new Map();
    const toTarget = (file: string): string => this.toSubpath(resolvePath(scope.directory, file));
    if (resolved === undefined || isTypeScriptFile(resolved) || !this.findSource(toTarget(resolved))) return new Map();
    const target: Record<string, Json> = {};
    for (const field of ["typings", "types", "browser", "module"]) {
      const value = manifest.get([field]);
      if (typeof value === "string" && path.extname(value) !== "")
        target[field.replace("typings", "types")] = toTarget(value);
    }
    return new Map([[".", { ...target, default: toTarget(resolved) }], ...this.createDeepExports()]);
  }

  /** Returns whether package.json changed. */
  writeExports(): boolean {
    const { manifest } = this;
    const declared = manifest.get(["exports"]);
    const hasSubpaths = isObject(declared) && Object.keys(declared).some((key) => key.startsWith("."));
    if (declared !== undefined && !hasSubpaths) manifest.set(["exports"], this.addCondition(declared));
    else
      for (const [subpath, target] of hasSubpaths ? Object.entries(declared) : this.convertMainField())
        manifest.set(["exports", subpath], this.addCondition(target));
    return manifest.edits.length > 0;
  }
}

/** If another member of the workspace depends on the package, exports its sources under the source condition. */
export function addSourceExports(migration: Migration): void {
  const manifest = new PackageEditor(migration.snapshot);
  const root = findWorkspaceRoot(manifest.file);
  const directory = getDirectory(manifest.file);
  if (
    root === undefined ||
    !readMemberGraph(root)
      .values()
      .some((dependencies) => dependencies.includes(directory))
  )
    return;
  const { scope } = migration.get(PACKAGE_ANALYSIS);
  if (!new SourceExports(scope, manifest, getSourceCondition(root)).writeExports()) return;
  migration.snapshot = manifest.toSnapshot();
  migration.log.addRepair({ rule: "node", file: manifest.file, name: "exports", how: MESSAGES.exportedSources() });
}
