import ts from "../../../compiler/typescript.cjs";
import { isInstalled, isRelative, isTypeScriptFile } from "../../../file-system/paths.ts";
import type { Project } from "../../engine/workspace/project.ts";
import type { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";

/**
 * Returns the new target of each import in `project` whose declarations the options of `editor` no longer find, or ""
 * if it has none. The cause is the dependency's `exports`, which `moduleResolution: "node10"` ignored.
 */
export function findRedirectedImports(project: Project, editor: TsconfigEditor): string[] {
  // eslint-disable-next-line @typescript-eslint/no-deprecated -- The old project uses it.
  if (project.config.options.moduleResolution !== ts.ModuleResolutionKind.Node10) return [];
  const options = { ...editor.parseConfig().options, moduleResolution: ts.ModuleResolutionKind.Bundler };
  const mode = options.module === ts.ModuleKind.CommonJS ? ts.ModuleKind.CommonJS : ts.ModuleKind.ESNext;
  const { host } = editor.snapshot;
  return [...project.importers].flatMap(([file, specifiers]) => {
    if (!isInstalled(file) || !isTypeScriptFile(file)) return [];
    const specifiersByText = new Map(specifiers.map((specifier) => [specifier.text, specifier]));
    return [...specifiersByText].flatMap(([text, specifier]) => {
      if (isRelative(text)) return [];
      const importer = specifier.getSourceFile().fileName;
      const { resolvedModule } = ts.resolveModuleName(text, importer, options, host, undefined, undefined, mode);
      const target = resolvedModule?.resolvedFileName ?? "";
      return target === file ? [] : target;
    });
  });
}

/** Whether `project` imports a dependency whose `exports` omit its declarations. */
export const hasTypesHiddenByExports = (project: Project, editor: TsconfigEditor): boolean =>
  !findRedirectedImports(project, editor).every(isTypeScriptFile);
