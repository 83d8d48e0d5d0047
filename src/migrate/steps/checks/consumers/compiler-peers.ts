import fs from "node:fs";
import { getRealPath, readText } from "../../../../file-system/disk.ts";
import { readManifest } from "../../../../file-system/package-json.ts";
import { getDirectory, resolvePath } from "../../../../file-system/paths.ts";
import { findReachable } from "../../../../project/traverse.ts";
import { usesCompilerApi } from "../../../../tools/catalog/compiler-users.ts";
import type { PackageModel } from "../../../../tools/package-model.ts";
import { findInstalledManifest, type InstalledManifest } from "../../../engine/dependency-versions.ts";
import { selectScripts } from "../../verify/select-scripts.ts";

/** Any quoted name of the compiler counts, because a bundled package calls `require` under another name. */
const COMPILER_SPECIFIER = /["'`]typescript(\/[\w./-]+)?["'`]/;

const readInstalled = (manifestFile: string): InstalledManifest => readManifest(manifestFile);

/** Returns the package.json files of the installed packages `names`, as the package of `manifestFile` resolves them. */
function resolvePackages(manifestFile: string, names: object = {}): string[] {
  return Object.keys(names).flatMap((name) => findInstalledManifest(getRealPath(manifestFile), name) ?? []);
}

function hasCompilerSpecifier(manifestFile: string): boolean {
  const cwd = getDirectory(getRealPath(manifestFile));
  return fs
    .globSync("**/*.{js,cjs,mjs}", { cwd, exclude: ["node_modules"] })
    .some((file) => COMPILER_SPECIFIER.test(readText(resolvePath(cwd, file)) ?? ""));
}

/** Whether the installed package of `manifestFile` may run the compiler. Otherwise only its declarations need one. */
export function canLoadCompiler(name: string, manifestFile: string): boolean {
  const getPeerUsers = (file: string): string[] =>
    resolvePackages(file, readInstalled(file).dependencies)
      .map(getRealPath)
      .filter((dependency) => readInstalled(dependency).peerDependencies?.typescript !== undefined);
  const hasApiDependency = (file: string): boolean =>
    Object.keys(readInstalled(file).dependencies ?? {}).some(usesCompilerApi);
  return (
    usesCompilerApi(name) ||
    findReachable([manifestFile], getPeerUsers)
      .keys()
      .some((file) => hasApiDependency(file) || hasCompilerSpecifier(file))
  );
}

function listBinaries(manifestFile: string): string[] {
  const { bin = {}, name = "" } = readInstalled(manifestFile);
  return typeof bin === "string" ? name.split("/").slice(-1) : Object.keys(bin);
}

/**
 * Returns the script of `model` that runs the installed package of `manifestFile`, and whether `--verify` runs it by
 * default. A plugin runs in a binary of its other peer dependencies.
 */
export function findToolScript(
  model: PackageModel,
  manifestFile: string,
): { name: string; isDefault: boolean } | undefined {
  const hosts = resolvePackages(manifestFile, readInstalled(manifestFile).peerDependencies).filter(
    (file) => !file.endsWith("/typescript/package.json"),
  );
  const binaries = [manifestFile, ...hosts].flatMap(listBinaries);
  const scripts = model.scripts.filter(({ invocations }) =>
    invocations.some(({ binary }) => binaries.includes(binary)),
  );
  const verified = selectScripts([model], []).selected.flatMap(({ reached }) => reached);
  const script = scripts.find((each) => verified.includes(each)) ?? scripts[0];
  return script && { name: script.name, isDefault: verified.includes(script) };
}
