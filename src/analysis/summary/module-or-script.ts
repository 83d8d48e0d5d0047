import { isForcedModule } from "../../project/module-format.ts";
import { findTsconfig, type Tsconfig } from "../../project/tsconfig.ts";
import { getCompiledFiles } from "../graph/compiled-files.ts";
import { readModuleSyntax } from "./module-syntax.ts";

/**
 * Returns the tsconfig that compiles `file`. Finding one that reaches it only through imports and references requires
 * reading that whole project, so those for which `isRelevant` returns false are skipped.
 */
export function findOwningTsconfig(
  file: string,
  isRelevant: (tsconfig: Tsconfig) => boolean = () => true,
): Tsconfig | undefined {
  const { including, nearby } = findTsconfig(file);
  return including ?? nearby.find((tsconfig) => isRelevant(tsconfig) && getCompiledFiles(tsconfig).has(file));
}

/**
 * Whether settings make a `file` without imports or exports a module. `compiledWith` is a project known to compile it.
 */
export function isModuleBySettings(file: string, hasJsx: boolean, compiledWith?: Tsconfig): boolean {
  const isForcedBy = (tsconfig?: Tsconfig): boolean => isForcedModule(file, tsconfig?.options ?? {}, hasJsx);
  return isForcedBy(
    compiledWith
      ? (findTsconfig(file).including ?? compiledWith)
      : findOwningTsconfig(file, (tsconfig) => isForcedBy(tsconfig) !== isForcedBy()),
  );
}

/** Undefined when the file cannot be read. */
export function isModuleOnDisk(file: string, compiledWith?: Tsconfig): boolean | undefined {
  const syntax = readModuleSyntax(file);
  return syntax && (syntax === "module" || isModuleBySettings(file, syntax === "jsx", compiledWith));
}
