import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import ts from "../../../compiler/typescript.cjs";
import { isFile, readDirectoryEntries } from "../../../file-system/disk.ts";
import { findManifest, getDependencyNames, readManifest } from "../../../file-system/package-json.ts";
import { getDirectory, resolvePath } from "../../../file-system/paths.ts";
import { findReachable } from "../../../project/traverse.ts";
import { findWorkspaceRoot, readMemberGraph } from "../../../project/workspaces.ts";
import { isFixture } from "../../../tools/test-files.ts";
import type { Request } from "../arguments.ts";
import { getRepository } from "../repository/repository.ts";
import { type PackageSelection, resolveRealPath, Workspace } from "./workspace.ts";

type MemberGraph = ReadonlyMap<string, readonly string[]>;

const getManifestPath = (directory: string): string => resolvePath(directory, "package.json");

export const hasOwnCompiler = (directory: string): boolean =>
  getDependencyNames({ ...readManifest(getManifestPath(directory)), peerDependencies: {} }).includes("typescript");

/** Returns tsconfig.json, or else the first variant that is not named as a base. */
function findMainTsconfig(directory: string): string | undefined {
  const names = readDirectoryEntries(directory).files.filter((name) => /^tsconfig\.(?!base\.)(.+\.)?json$/.test(name));
  const name = names.includes("tsconfig.json") ? "tsconfig.json" : names.toSorted()[0];
  return name === undefined ? undefined : resolvePath(directory, name);
}

/** Returns the members that share a compiler with `member`: the root's, or one that builds both through references. */
function findCompilerGroup(workspace: Workspace, root: string, graph: MemberGraph, member: string): string[] {
  const repository = getRepository(workspace);
  const links: (readonly [string, string])[] = [...graph.keys()]
    .filter((directory) => !hasOwnCompiler(directory) && hasOwnCompiler(root))
    .map((directory) => [directory, root]);
  for (const [tsconfig, { projectReferences = [] }] of repository.tsconfigs)
    for (const reference of projectReferences.map(ts.resolveProjectReferencePath))
      links.push([repository.getPackage(tsconfig).directory, repository.getPackage(reference).directory]);
  const getLinkedPackages = (directory: string): string[] => links.filter((link) => link.includes(directory)).flat();
  return [...findReachable([member], getLinkedPackages).keys()];
}

/** Returns `member` and the CommonJS dependents whose compiler would reject an import of it as an ES module. */
function findFormatGroup(workspace: Workspace, graph: MemberGraph, member: string): string[] {
  const { tsconfigs } = getRepository(workspace);
  function isRestrictedToCommonJs(directory: string): boolean {
    const kind = tsconfigs.get(findMainTsconfig(directory) ?? "")?.options.module ?? ts.ModuleKind.CommonJS;
    const name = ts.ModuleKind[kind];
    const isRestricted = name === "Node16" || name === "Node18" || (name === "NodeNext" && isBuiltBefore(5, 8));
    return isRestricted && readManifest(getManifestPath(directory)).type !== "module";
  }
  const getDependents = (directory: string): string[] =>
    [...graph].flatMap(([other, dependencies]) =>
      dependencies.includes(directory) && isRestrictedToCommonJs(other) ? other : [],
    );
  return [...findReachable([member], getDependents).keys()];
}

function selectPackages({ cwd, project, to }: Request): PackageSelection | undefined {
  if (to === undefined) return undefined;
  const given = resolveRealPath(resolvePath(cwd, project ?? "."));
  const givenTsconfig = isFile(given) ? given : undefined;
  const start = givenTsconfig === undefined ? given : getDirectory(given);
  const root = findWorkspaceRoot(getManifestPath(start));
  if (root === undefined) return undefined;
  // Node never runs a member that tests only read, so it is migrated only on request.
  const isSkipped = (member: string): boolean =>
    to === "node" && start === root && isFixture(root, getManifestPath(member));
  const graph = new Map([...readMemberGraph(root)].filter(([member]) => !isSkipped(member)));
  if (graph.size === 0) return undefined;
  const usesTypeScript = (directory: string): boolean =>
    hasOwnCompiler(directory) || findMainTsconfig(directory) !== undefined;
  const allPackages = [...graph.keys(), root].filter((directory) => to === "node" || usesTypeScript(directory));
  const createSelection = (directories: readonly string[], owner: string, tsconfig?: string): PackageSelection => ({
    root,
    packages: new Map(
      allPackages
        .filter((directory) => directories.includes(directory))
        .map((directory) => [directory, (directory === owner ? tsconfig : undefined) ?? findMainTsconfig(directory)]),
    ),
  });
  if (start === root && (to !== "node" || givenTsconfig === undefined))
    return createSelection(allPackages, root, givenTsconfig);

  const workspace = new Workspace(cwd, project);
  if (getDirectory(workspace.tsconfig) === root) {
    // Under `--to node`, a tsconfig that lists only the root's sources selects the root alone.
    const repository = getRepository(workspace);
    const { fileNames = [] } = repository.tsconfigs.get(workspace.tsconfig) ?? {};
    const isRootOnly =
      fileNames.length > 0 && fileNames.every((file) => !graph.has(repository.getPackage(file).directory));
    return to === "node" && isRootOnly ? undefined : createSelection(allPackages, root, workspace.tsconfig);
  }
  const member = getDirectory(findManifest(workspace.tsconfig) ?? workspace.tsconfig);
  if (!graph.has(member) || !allPackages.includes(member)) return undefined;
  const group =
    to === "node" ? findFormatGroup(workspace, graph, member) : findCompilerGroup(workspace, root, graph, member);
  return to === "node" || group.length > 1 ? createSelection(group, member, workspace.tsconfig) : undefined;
}

/** At the root of a monorepo, a target selects every package; in a member, those that have to change with it. */
export function createWorkspace(request: Request): Workspace {
  return new Workspace(request.cwd, request.project, {
    selection: selectPackages(request),
    mayDeriveTsconfig: request.to !== "node",
  });
}
