import { findInstalledPackage, isAtLeast } from "../file-system/installed-packages.ts";
import type { ModuleRunner } from "./declaration.ts";
import { TOOLS } from "./declarations.ts";

type MethodKind = "specifierMethods" | "factoryMethods" | "spyMethods";

/** Returns the runner that has `callee`, such as `jest.mock`, among its methods of `kind`. */
export function findModuleRunner(callee: string, kind: MethodKind): ModuleRunner | undefined {
  return TOOLS.find(({ moduleRunner }) =>
    moduleRunner?.[kind].some((method) => callee === `${moduleRunner.apiObject}.${method}`),
  )?.moduleRunner;
}

/** Whether the `identifiers` of a file include the API object of a module runner. */
export function usesMockApi(identifiers: Pick<ReadonlySet<string>, "has">): boolean {
  return TOOLS.some(({ moduleRunner }) => moduleRunner && identifiers.has(moduleRunner.apiObject));
}

/** Whether every module runner that is installed for `directory` resolves specifiers such as `node:path`. */
export function supportsNodePrefix(directory: string): boolean {
  return TOOLS.every(({ packages, moduleRunner }) => {
    const minimumVersion = moduleRunner?.nodePrefixVersion;
    if (minimumVersion === undefined) return true;
    const versions = packages.flatMap((name) => findInstalledPackage(directory, name)?.version ?? []);
    return versions.every((version) => isAtLeast(version, minimumVersion));
  });
}
