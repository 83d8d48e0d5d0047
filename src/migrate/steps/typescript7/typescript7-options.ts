import { getCompiler } from "../../../compiler/compiler.ts";
import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import { resolvePath, getAncestorDirectories } from "../../../file-system/paths.ts";
import ts from "../../../compiler/typescript.cjs";
import type { Json } from "../../../project/json-document.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import type { Project } from "../../engine/workspace/project.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";
import { tryStat } from "../../engine/workspace/workspace.ts";
import { Compilation } from "../../engine/emit/compilation.ts";
import { preserveRootDirectory } from "../../engine/compiler-upgrade/root-directory.ts";
import {
  excludeIgnoredJsonFiles,
  isBeforeTypeScript6,
  writeOldDefaults,
} from "../../engine/compiler-upgrade/old-defaults.ts";
import {
  findOptionsRejectedByTypeScript7,
  findUnknownOptions,
} from "../../engine/compiler-upgrade/rejected-options.ts";
import { convertBaseUrlToPaths } from "./base-url.ts";
import { hasTypesHiddenByExports } from "./hidden-types.ts";

export const isEs5 = (editor: TsconfigEditor): boolean =>
  new Compilation(editor.snapshot, { tsconfig: editor.file }, isBeforeTypeScript6(editor)).isEs5;

export const wasInteropEnabled = (editor: TsconfigEditor): boolean =>
  editor.getDeclaredOption("esModuleInterop")
    ? editor.getDeclaredOption("esModuleInterop")?.value === true
    : !isBeforeTypeScript6(editor) ||
      /^Node|^Pre/.test(ts.ModuleKind[getCompiler().getEmitModuleKind(editor.parseConfig().options)]);

/** Before 5.1, the compiler also searched node_modules for `types` entries that were not in `typeRoots`. */
function inferTypeRoots({ tsconfig, config: { options } }: Project): string[] | undefined {
  const { typeRoots = [], types = [] } = options;
  const installed = [...getAncestorDirectories(tsconfig)].flatMap((directory) => [
    `${directory}/node_modules/@types`,
    `${directory}/node_modules`,
  ]);
  const roots = types.flatMap(
    (name) => [...typeRoots, ...installed].find((root) => tryStat(resolvePath(root, name))) ?? [],
  );
  return typeRoots.length > 0 && roots.some((root) => !typeRoots.includes(root))
    ? [...new Set([...typeRoots, ...roots])]
    : undefined;
}

/**
 * Removes `key` from the tsconfig that sets it. A base that is not editable may be used by older compilers, so the
 * option is overridden in `tsconfig` instead.
 */
function removeCompilerOption(
  snapshot: Snapshot,
  tsconfig: string,
  key: string,
  isEditable: (file: string) => boolean,
): Snapshot {
  const { file = tsconfig } = new TsconfigEditor(snapshot, tsconfig).getDeclaredOption(key) ?? {};
  const editor = new TsconfigEditor(snapshot, isEditable(file) ? file : tsconfig);
  editor.removeOption(key);
  snapshot.workspace.allowWrites([editor.file], getRepository(snapshot.workspace).root, { ofAnyKind: true });
  return editor.toSnapshot();
}

/**
 * Edits the tsconfig so that it behaves under TypeScript 7 as it did in `before`. `isLowered` is true if a later build
 * step transpiles the output to ES5, which works best on code that has not been downleveled.
 */
export function upgradeCompilerOptions(
  snapshot: Snapshot,
  before: Snapshot,
  project: Project,
  isEditable: (file: string) => boolean,
  isLowered: boolean,
  unlistedTests: readonly string[],
): Snapshot {
  const { tsconfig, config, fileNames } = project;
  const { options } = config;
  const old = new TsconfigEditor(before, tsconfig);
  const editor = new TsconfigEditor(snapshot, tsconfig);
  const rejected = findOptionsRejectedByTypeScript7(old);
  // A tsconfig with only project references needs no explicit defaults.
  const isOld = isBeforeTypeScript6(old) && fileNames.size > 0;
  const compilation = new Compilation(before, { tsconfig }, isBeforeTypeScript6(old));
  // A base may have been edited already, so an option that was omitted can have an inherited value by now.
  const setOptionIfNeeded = (key: string, value: Json): void => {
    if (rejected.includes(key) || (fileNames.size > 0 && !old.getDeclaredOption(key))) editor.setOption(key, value);
  };
  if (compilation.isEs5) {
    if (!options.noLib) setOptionIfNeeded("lib", ["es5", "dom", "scripthost"]);
    setOptionIfNeeded("target", isLowered ? "es2021" : "es2015");
  } else {
    if (!old.getDeclaredOption("lib")) editor.removeOption("lib");
    const target = ts.ScriptTarget[compilation.options.target ?? ts.ScriptTarget.ESNext];
    if (isOld) setOptionIfNeeded("target", target.replace("Latest", "ESNext").toLowerCase());
  }
  const kind = old.getDeclaredOption("module")?.value;
  if (rejected.includes("module"))
    setOptionIfNeeded("module", /^umd$/i.test(JSON.stringify(kind).slice(1, -1)) ? "commonjs" : "esnext");
  else if (isOld || compilation.isEs5) setOptionIfNeeded("module", compilation.isEs5 ? "commonjs" : "es2015");
  else if (kind === undefined) editor.removeOption("module");
  if (rejected.includes("moduleResolution")) setOptionIfNeeded("moduleResolution", "bundler");
  if (isOld) writeOldDefaults(editor);
  const dependencies = ["dependencies", "devDependencies"].flatMap((list) =>
    new PackageEditor(before, tsconfig).getEntries(list),
  );
  if (isOld && dependencies.some(([name]) => name.startsWith("@typescript/lib-")))
    setOptionIfNeeded("libReplacement", true);
  if (isBuiltBefore(4, 2) && options.target === ts.ScriptTarget.ESNext)
    setOptionIfNeeded("useDefineForClassFields", false);
  if (isOld || editor.getDeclaredOption("rootDir")) preserveRootDirectory(editor, compilation);
  excludeIgnoredJsonFiles(editor, old);
  const roots = isBuiltBefore(5, 1) ? inferTypeRoots(project) : undefined;
  if (roots)
    editor.setOption(
      "typeRoots",
      roots.map((root) => editor.getRelativePath(root)),
    );
  const paths = convertBaseUrlToPaths(project, old, unlistedTests);
  if (paths) editor.setOption("paths", paths);
  if (hasTypesHiddenByExports(project, editor)) editor.setOption("resolvePackageJsonExports", false);
  if (old.getDeclaredOption("preserveValueImports")?.value) setOptionIfNeeded("verbatimModuleSyntax", true);
  const dropped = [
    ...findOptionsRejectedByTypeScript7(editor),
    ...findUnknownOptions(editor),
    ...(editor.getDeclaredOption("ignoreDeprecations") ? ["ignoreDeprecations"] : []),
  ];
  return dropped.reduce(
    (current, key) => removeCompilerOption(current, tsconfig, key, isEditable),
    editor.toSnapshot(),
  );
}
