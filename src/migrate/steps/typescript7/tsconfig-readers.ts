/* Other tools read `baseUrl` and `paths` from the tsconfig, and interpret the targets of `paths` themselves. */
import path from "node:path";
import { isDeepStrictEqual } from "node:util";
import { getInnerExpression } from "../../../compiler/nodes.ts";
import ts from "../../../compiler/typescript.cjs";
import { getDirectory, isInside, isJavaScriptFile, isTypeScriptFile, resolvePath } from "../../../file-system/paths.ts";
import { defineMessages } from "../../../text/messages.ts";
import { BASE_URL_VARIABLE } from "../../../tools/catalog/compiler-users.ts";
import { TOOL_MIGRATIONS } from "../../../tools/migrations.ts";
import { ConfigEditor } from "../../../tools/support/config-editor.ts";
import type { Migration } from "../../engine/migration.ts";
import { getRepository, isTsconfig } from "../../engine/repository/repository.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";
import { updateFile } from "./typescript7.ts";

const MESSAGES = defineMessages("typescript7", {
  updatedReader: "Replaced the use of baseUrl, which TypeScript 7 rejects, in [[config]]",
  addedFallbackTargets: "Kept the targets of paths that {{variable}} resolves in [[tsconfig]]",
});

type Paths = Readonly<Record<string, readonly string[]>>;

/** A tsconfig whose own `baseUrl` or `paths` the migration changes. */
interface PathsChange {
  readonly tsconfig: string;
  readonly oldBaseUrl: string | undefined;
  readonly oldPaths: Paths | undefined;
  readonly newPaths: Paths | undefined;
}

const PATHS_CONVERTERS = TOOL_MIGRATIONS.flatMap(({ pathsConverter }) => pathsConverter ?? []);
const PATHS_KEYS = ["compilerOptions", "paths"];

function findPathsChanges(original: Snapshot, snapshot: Snapshot): PathsChange[] {
  return [...snapshot.getChangedFiles(original)].filter(isTsconfig).flatMap((tsconfig) => {
    const before = new TsconfigEditor(original, tsconfig);
    const baseUrl = before.get(["compilerOptions", "baseUrl"]);
    const oldBaseUrl = typeof baseUrl === "string" ? baseUrl : undefined;
    const oldPaths = before.get(PATHS_KEYS) as Paths | undefined;
    const after = new TsconfigEditor(snapshot, tsconfig);
    const newPaths = after.get(PATHS_KEYS) as Paths | undefined;
    const isChanged = after.get(["compilerOptions", "baseUrl"]) !== baseUrl || !isDeepStrictEqual(oldPaths, newPaths);
    return isChanged ? { tsconfig, oldBaseUrl, oldPaths, newPaths } : [];
  });
}

/** Whether `node` is `compilerOptions.<key>`, with any qualifier. */
function isOptionRead(node: ts.Node, key: string): boolean {
  if (!ts.isPropertyAccessExpression(node) || node.name.text !== key) return false;
  const object = getInnerExpression(node.expression);
  const name = ts.isPropertyAccessExpression(object) ? object.name : object;
  const isAssigned =
    ts.isDeleteExpression(node.parent) ||
    (ts.isBinaryExpression(node.parent) &&
      node.parent.left === node &&
      node.parent.operatorToken.kind === ts.SyntaxKind.EqualsToken);
  return ts.isIdentifier(name) && name.text === "compilerOptions" && !isAssigned;
}

/** Returns the change of the only tsconfig whose path is a string in the file of `editor`. */
function findReadTsconfig(editor: ConfigEditor, changes: readonly PathsChange[]): PathsChange | undefined {
  const files = editor.nodes
    .filter(ts.isStringLiteralLike)
    .map(({ text }) => resolvePath(getDirectory(editor.file), text))
    .flatMap((file) => [file, `${file}.json`]);
  const matches = changes.filter(({ tsconfig }) => files.includes(tsconfig));
  return matches.length === 1 ? matches[0] : undefined;
}

/** Gives each read of `baseUrl` and `paths` its old meaning. An old value is inlined if no other edit does that. */
function rewriteReads(editor: ConfigEditor, { tsconfig, oldBaseUrl, oldPaths, newPaths }: PathsChange): void {
  const hasSamePatterns = isDeepStrictEqual(Object.keys(oldPaths ?? {}), Object.keys(newPaths ?? {}));
  const pathsVariables = editor.nodes
    .filter(ts.isBindingElement)
    .filter(({ propertyName, name }) => (propertyName ?? name).getText() === "paths")
    .map(({ name }) => name.getText());
  const isDestructuredPaths = (node: ts.Node): boolean => pathsVariables.includes(node.getText());
  for (const node of editor.nodes) {
    if (oldBaseUrl !== undefined && isOptionRead(node, "baseUrl")) editor.replace(node, oldBaseUrl);
    if (isDeepStrictEqual(oldPaths, newPaths)) continue;
    const converter = PATHS_CONVERTERS.find(({ isPathsArgument }) => isPathsArgument(node));
    if (!isOptionRead(node, "paths") && !(converter && isDestructuredPaths(node))) continue;
    const call = node.parent as ts.CallExpression;
    if (converter && hasSamePatterns && converter.rebaseCall(editor, call, tsconfig, oldBaseUrl ?? ".")) continue;
    editor.replace(node, oldPaths ?? {});
  }
}

function updateConfigReaders(migration: Migration, changes: readonly PathsChange[]): void {
  const { workspace } = migration.snapshot;
  const repository = getRepository(workspace);
  for (const file of repository.files) {
    const text = isJavaScriptFile(file) || isTypeScriptFile(file) ? migration.snapshot.getText(file) : undefined;
    if (!text?.includes("compilerOptions") || !text.includes("tsconfig")) continue;
    const editor = new ConfigEditor(file, text);
    const change = findReadTsconfig(editor, changes);
    if (!change) continue;
    rewriteReads(editor, change);
    workspace.allowWrites([file], repository.root, { ofAnyKind: true });
    updateFile(migration, file, editor.text, MESSAGES.updatedReader());
  }
}

/**
 * `BASE_URL_VARIABLE` names the output directory that corresponds to `baseUrl`, so the old targets stay, after the new
 * ones. A resolver tries the targets of a pattern in order.
 */
function addFallbackTargets(migration: Migration, { tsconfig, oldPaths }: PathsChange): void {
  const { snapshot, input } = migration;
  const { baseUrl } = input.original.readConfig(tsconfig, { isTolerant: true }).options as { baseUrl?: string };
  if (baseUrl === undefined || resolvePath(baseUrl) === getDirectory(tsconfig)) return;
  const repository = getRepository(snapshot.workspace);
  const { directory } = repository.getPackage(tsconfig);
  const hasVariable = [...repository.files].some(
    (file) =>
      (isInside(directory, file) || repository.getPackage(file).directory === repository.root) &&
      path.extname(file) !== ".md" &&
      repository.readText(file)?.includes(BASE_URL_VARIABLE),
  );
  if (!hasVariable) return;
  const editor = new TsconfigEditor(snapshot, tsconfig);
  for (const [pattern, targets] of Object.entries({ "*": ["*"], ...oldPaths })) {
    if (editor.get([...PATHS_KEYS, pattern]) === undefined) continue;
    for (const target of targets) editor.push([...PATHS_KEYS, pattern], `./${path.posix.normalize(target)}`);
  }
  updateFile(migration, tsconfig, editor.text, MESSAGES.addedFallbackTargets({ variable: BASE_URL_VARIABLE }));
}

/** Keeps the configs and resolvers working that read a `baseUrl` or `paths` which the migration changes. */
export function updateTsconfigReaders(migration: Migration): void {
  const changes = findPathsChanges(migration.input.original, migration.snapshot);
  if (changes.length === 0) return;
  updateConfigReaders(migration, changes);
  for (const change of changes) addFallbackTargets(migration, change);
}
