import { getCompiler } from "../../compiler/compiler.ts";
import { getDeclaredIdentifiers } from "../declarations.ts";
import { getDirectory } from "../../file-system/paths.ts";

const LIBRARY_FILES = ["lib.es5.d.ts", "lib.es2015.iterable.d.ts", "lib.dom.d.ts"];

let libraryNames: ReadonlySet<string> | undefined;

function readLibraryNames(): Set<string> {
  const ts = getCompiler();
  const directory = getDirectory(ts.getDefaultLibFilePath({}));
  const statements = LIBRARY_FILES.flatMap((name) => {
    const text = ts.sys.readFile(`${directory}/${name}`) ?? "";
    return ts.createSourceFile(name, text, ts.ScriptTarget.Latest).statements;
  });
  return new Set(statements.flatMap(getDeclaredIdentifiers).map(({ text }) => text));
}

/** Whether ECMAScript, the DOM or Node declares a global type or constructor `name`. */
export function isStandardGlobal(name: string): boolean {
  return /^[A-Z]/.test(name) && (name in globalThis || (libraryNames ??= readLibraryNames()).has(name));
}
