import type ts from "typescript";
import { tryWithCompiler } from "../../compiler/compiler.ts";
import { diskHost } from "../../compiler/disk-host.ts";
import { memoizePerLint } from "../../file-system/cache.ts";
import { getRealPath, isDirectory, readText } from "../../file-system/disk.ts";
import { readManifest } from "../../file-system/package-json.ts";
import {
  getAncestorDirectories,
  getDirectory,
  isDeclarationFile,
  isInside,
  isInstalled,
  isTypeScriptFile,
  resolvePath,
} from "../../file-system/paths.ts";
import { findWorkspaceRoot } from "../workspaces.ts";

/**
 * Returns the export condition that selects sources in the workspace at `root`. A common name would also select the
 * sources of installed packages, which Node refuses to run.
 */
export function getSourceCondition(root: string): string {
  const { name } = readManifest(resolvePath(root, "package.json"));
  return `${typeof name === "string" && name !== "" ? name : "workspace"}-source`;
}

const resolveFromDirectory = memoizePerLint((key): ts.ResolvedModuleFull | undefined => {
  const [directory = "", specifier = ""] = key.split("\0");
  const fromFile = resolvePath(directory, "index.ts");
  const root = findWorkspaceRoot(fromFile);
  const name = /^(@[^/]+\/)?[^./][^/]*/.exec(specifier)?.[0];
  if (root === undefined || name === undefined) return undefined;
  const link = [...getAncestorDirectories(fromFile)].map((above) => `${above}/node_modules/${name}`).find(isDirectory);
  const sibling = link === undefined ? undefined : getRealPath(link);
  if (sibling === undefined || isInstalled(`${sibling}/`) || isInside(sibling, fromFile)) return undefined;
  const condition = getSourceCondition(root);
  if (!readText(`${sibling}/package.json`)?.includes(JSON.stringify(condition))) return undefined;
  const resolved = tryWithCompiler(({ ModuleKind, ModuleResolutionKind, resolveModuleName }) => {
    const options = {
      module: ModuleKind.ESNext,
      moduleResolution: ModuleResolutionKind.Bundler,
      customConditions: [condition],
    };
    return resolveModuleName(specifier, fromFile, options, diskHost).resolvedModule;
  });
  const file = resolved?.resolvedFileName ?? "";
  return isTypeScriptFile(file) && !isDeclarationFile(file) ? resolved : undefined;
});

/** Resolves `specifier` to the source that another package of the workspace exports under the source condition. */
export function resolveSiblingSource(fromFile: string, specifier: string): ts.ResolvedModuleFull | undefined {
  return isInstalled(fromFile) ? undefined : resolveFromDirectory(`${getDirectory(fromFile)}\0${specifier}`);
}
