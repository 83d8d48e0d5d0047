import type * as eslint from "eslint";
import { getCompiler, isSupportedCompiler, requireLazily } from "../compiler/compiler.ts";
import {
  findInstalledPackage,
  findProjectPackage,
  isAtLeast,
  ownDirectory,
} from "../file-system/installed-packages.ts";

// Each package is loaded from the project if its version is supported, and otherwise from this package's dependencies.

const PARSER = "@typescript-eslint/parser";

function loadProjectParser(): eslint.Linter.Parser | undefined {
  // With package managers that do not hoist, the parser of `typescript-eslint` resolves only from that package.
  const metaPackage = findProjectPackage("typescript-eslint");
  const found = (metaPackage && findInstalledPackage(metaPackage.directory, PARSER)) ?? findProjectPackage(PARSER);
  if (!found || !isAtLeast(found.version, 8, 26)) return undefined;
  const parserCompiler = findInstalledPackage(found.directory, "typescript");
  if (!parserCompiler || !isSupportedCompiler(parserCompiler.version)) return undefined;
  return found.require(PARSER) as eslint.Linter.Parser;
}

function loadBundledParser(): eslint.Linter.Parser {
  // The compiler is selected first, so that the parser shares it.
  getCompiler();
  return requireLazily(PARSER) as eslint.Linter.Parser;
}

let parser: eslint.Linter.Parser | undefined;

export function loadParser(): eslint.Linter.Parser {
  return (parser ??= loadProjectParser() ?? loadBundledParser());
}

export class NoEslintError extends Error {}

/**
 * Loads ESLint 9 or later from `directory`, the project or this package. ESLint is a peer dependency, so this package
 * has its own copy only when it is installed separately, as by `npx`.
 */
export function loadEslint(directory?: string): typeof eslint {
  const candidates = [
    directory === undefined ? undefined : findInstalledPackage(directory, "eslint"),
    findProjectPackage("eslint"),
    findInstalledPackage(ownDirectory, "eslint"),
  ];
  const found = candidates.find((candidate) => candidate && isAtLeast(candidate.version, 9));
  if (!found) {
    throw new NoEslintError(
      "This command runs the rules in ESLint 9 or later. Install the package eslint beside this one.",
    );
  }
  return found.require("eslint") as typeof eslint;
}
