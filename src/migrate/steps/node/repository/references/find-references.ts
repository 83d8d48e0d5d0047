import path from "node:path";
import { isDevelopmentScript } from "../../../../../analysis/runtime/runtime.ts";
import { resolvePath, getDirectory, isJavaScriptFile, isTypeScriptFile } from "../../../../../file-system/paths.ts";
import { canContainCommands } from "../../../../../project/commands/command-files.ts";
import type { EmbeddedText } from "../../../../../project/commands/embedded-text.ts";
import { parseScriptTexts } from "../../../../../project/commands/npm-scripts.ts";
import { parseCommandFile } from "../../../../../tools/commands.ts";
import { TOOLS } from "../../../../../tools/declarations.ts";
import { PackageModel } from "../../../../../tools/package-model.ts";
import { isTestFile } from "../../../../../tools/test-files.ts";
import { isNonLoadingFile } from "../../../../engine/repository/file-roles.ts";
import { isTsconfig, getRepository } from "../../../../engine/repository/repository.ts";
import { findPathsInText } from "../../../../engine/repository/path-candidates.ts";
import { PackageEditor } from "../../../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../../../engine/workspace/snapshot.ts";
import type { PackageScope } from "../../scope.ts";
import { type CodeRole, findCodeReferences, findInvocationReferences } from "./code.ts";
import {
  DOCKERFILE_NAME,
  findDockerfileReferences,
  findIgnoreReferences,
  findJsonReferences,
  findYamlReferences,
} from "./configs.ts";
import type { PathReference } from "./path-reference.ts";

export const NODE_SHEBANG = /^#!.*\bnode\b/;

/** The conventional names of configs, for tools that have no adapter. */
const CONFIG_NAME = /^\.[\w-]+rc(\.|$)|\.conf(ig)?\.|^(action\.ya?ml|launch\.json)$/;

/** Formats in which a tool without an adapter may read a path. */
const UNPARSED_CONFIG_NAME = /\.(ya?ml|toml|ini|opts|service|html?|bat|cmd|ps1)$/;

export function isConfigFile(file: string): boolean {
  const name = path.basename(file);
  return isTsconfig(file) || CONFIG_NAME.test(name) || TOOLS.some(({ configFiles }) => configFiles?.test(name));
}

function getCodeRole(scope: PackageScope, file: string, packageDirectory: string): CodeRole {
  if (isTestFile(file.slice(packageDirectory.length))) return "program";
  if (getDirectory(file) === packageDirectory && isConfigFile(file)) return "config";
  return scope.sources.has(scope.snapshot.getOrigin(file)) || isTypeScriptFile(file) || !scope.containsFile(file)
    ? "program"
    : "script";
}

/**
 * A library, an executable or an action runs in its consumer's working directory, so a path relative to that is data.
 * An application starts its own scripts, but may read the files of another directory.
 */
function filterProgramReferences(
  scope: PackageScope,
  file: string,
  role: CodeRole,
  references: PathReference[],
): PathReference[] {
  if (!references.some(({ workingDirectoryUse }) => workingDirectoryUse)) return references;
  const { snapshot } = scope;
  const { directory } = getRepository(snapshot.workspace).getPackage(file);
  const manifestFile = `${directory}/package.json`;
  const model = new PackageModel(manifestFile, snapshot.getText(manifestFile) ?? "{}");
  const isProgramFile = role === "program" || model.getEntryPaths("bin", "main", "exports").includes(file);
  if (!isProgramFile) return references;
  const isLibrary =
    model.getEntryPaths("main", "exports").length > 0 && !model.scripts.some(({ name }) => name === "start");
  const isAction = ["yml", "yaml"].some((extension) => scope.files.includes(`${directory}/action.${extension}`));
  const hasConsumers = isAction || model.getEntryPaths("bin").length > 0 || (isLibrary && !model.isPrivate);
  return references.flatMap((reference) => {
    if (reference.workingDirectoryUse === undefined || reference.kind === "listing") return reference;
    if (hasConsumers) return [];
    return reference.workingDirectoryUse === "run" ? reference : { ...reference, isAmbiguous: true };
  });
}

function findFileReferences(
  scope: PackageScope,
  source: EmbeddedText,
  scriptNames: readonly string[],
): PathReference[] {
  const { file, text } = source;
  const name = path.basename(file);
  const { directory: packageDirectory } = getRepository(scope.snapshot.workspace).getPackage(file);
  if (isJavaScriptFile(file) || isTypeScriptFile(file) || NODE_SHEBANG.test(text)) {
    const role = getCodeRole(scope, file, packageDirectory);
    const references = findCodeReferences(source, role, packageDirectory);
    const pathInPackage = file.slice(packageDirectory.length);
    const isDevelopmentCode = role === "config" || isTestFile(pathInPackage) || isDevelopmentScript(pathInPackage);
    return isDevelopmentCode ? references : filterProgramReferences(scope, file, role, references);
  }
  if (/^\..*ignore$/.test(name)) return findIgnoreReferences(source);
  if (isNonLoadingFile(file)) return [];

  const references = canContainCommands(file)
    ? parseCommandFile(source, scriptNames).flatMap(findInvocationReferences)
    : [];
  if (DOCKERFILE_NAME.test(name)) return [...references, ...findDockerfileReferences(source)];
  if (name === "package.json" || (isConfigFile(file) && /^\s*[{/]/.test(text))) {
    return [...references, ...findJsonReferences(source)];
  }
  if (isConfigFile(file) && /(\.ya?ml|rc)$/.test(name)) return [...references, ...findYamlReferences(source)];
  if (canContainCommands(file) || !UNPARSED_CONFIG_NAME.test(name)) return references;
  return findPathsInText(text).map(({ text: value, position }) => {
    const range = [position, position + value.length] as const;
    return { source, range, value, target: resolvePath(getDirectory(file), value), kind: "file", isAmbiguous: true };
  });
}

/** Returns the path references in `files` of `snapshot`. Only a file whose text passes `isRelevant` is parsed. */
export function findReferences(
  scope: PackageScope,
  snapshot: Snapshot,
  files: Iterable<string>,
  isRelevant: (text: string, file: string) => boolean,
): PathReference[] {
  const repository = getRepository(snapshot.workspace);
  const scriptNames = [...parseScriptTexts(new PackageEditor(snapshot)).keys()];
  return [...files].flatMap((file) => {
    const isText = isJavaScriptFile(file) || snapshot.changes.has(file) || repository.readText(file) !== undefined;
    const text = isText ? snapshot.getText(file) : undefined;
    return text !== undefined && isRelevant(text, file) ? findFileReferences(scope, { file, text }, scriptNames) : [];
  });
}
