import type ts from "typescript";
import { tryWithCompiler } from "../../compiler/compiler.ts";
import { getRootFiles, type Tsconfig } from "../../project/tsconfig.ts";
import { Cache } from "../../file-system/cache.ts";
import { readText } from "../../file-system/disk.ts";
import { diskHost } from "../../compiler/disk-host.ts";
import { getTsconfigVersion } from "../resolve-imports.ts";

/** Parsing more than this would stall an editor. */
const MAX_ROOT_FILES = 500;

const globalNames = new Cache<ReadonlySet<string> | undefined>(20);

/** Every global name of a project, from its libraries, type packages and scripts. Undefined for a large project. */
export function getProjectGlobalNames(tsconfig: Tsconfig): ReadonlySet<string> | undefined {
  return globalNames.get(getTsconfigVersion(tsconfig), () =>
    tryWithCompiler((ts) => {
      const roots = getRootFiles(tsconfig);
      if (roots.length > MAX_ROOT_FILES) return undefined;
      const probe = `${tsconfig.file}.globals.d.ts`;
      const host: ts.CompilerHost = {
        ...ts.createCompilerHost(tsconfig.options),
        ...diskHost,
        useCaseSensitiveFileNames: () => diskHost.useCaseSensitiveFileNames,
        getSourceFile(file, options) {
          const text = file === probe ? "" : readText(file);
          return text === undefined ? undefined : ts.createSourceFile(file, text, options);
        },
      };
      const program = ts.createProgram([...roots, probe], tsconfig.options, host);
      const script = program.getSourceFile(probe);
      const symbols = script && program.getTypeChecker().getSymbolsInScope(script, ts.SymbolFlags.All);
      return symbols && structuredClone(new Set(symbols.map(({ name }) => name)));
    }),
  );
}
