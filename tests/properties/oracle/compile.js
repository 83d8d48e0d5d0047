import ts from "typescript";
import { getCompilerOptions, LIBRARY_FILE, getProjectFiles } from "./project.js";

const MAX_PARSED_FILES = 200;
/** Caches source files, so that the library and unchanged files are parsed and bound once. */
const parsed = new Map();

function createCompilerHost(files, options, output) {
  const readVirtualFile = (file) => files[file.slice(1)];
  return {
    fileExists: (file) => readVirtualFile(file) !== undefined,
    readFile: readVirtualFile,
    writeFile: (file, text) => (output[file.slice(1)] = text),
    getSourceFile(file, settings) {
      const text = readVirtualFile(file)?.replace(/^\uFEFF/, "");
      if (text === undefined) return undefined;
      const key = JSON.stringify(options) + file + text;
      if (parsed.size > MAX_PARSED_FILES) parsed.clear();
      if (!parsed.has(key)) parsed.set(key, ts.createSourceFile(file, text, settings));
      return parsed.get(key);
    },
    getDefaultLibFileName: () => `/${LIBRARY_FILE}`,
    getCurrentDirectory: () => "/",
    getCanonicalFileName: (file) => file,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => "\n",
  };
}

function loadProgram(program) {
  const { options } = ts.convertCompilerOptionsFromJson({ ...getCompilerOptions(program), removeComments: true }, "/");
  const names = Object.keys(program.files).filter((name) => /\.[cm]?tsx?$/.test(name));
  const output = {};
  const roots = [LIBRARY_FILE, ...names].map((name) => `/${name}`);
  const compiled = ts.createProgram(roots, options, createCompilerHost(getProjectFiles(program), options, output));
  return { names, output, compiled, sources: names.map((name) => compiled.getSourceFile(`/${name}`)) };
}

/** Returns `file:line` for each construct with error TS1294. A dotted name counts once. */
export function findUnerasableLines(program) {
  const { compiled, sources } = loadProgram(program);
  const isInnerSegment = (node) => ts.isModuleDeclaration(node) && ts.isModuleDeclaration(node.parent);
  return sources
    .flatMap((source) => compiled.getSemanticDiagnostics(source))
    .filter(({ code, file, start }) => code === 1294 && !isInnerSegment(ts.getTokenAtPosition(file, start).parent))
    .map(({ file, start }) => `${file.fileName.slice(1)}:${file.getLineAndCharacterOfPosition(start).line + 1}`);
}

/** Compiles in memory. Returns the errors, the JavaScript output, and each file's export names, including types. */
export function compileProgram(program) {
  const { names, output, compiled, sources } = loadProgram(program);
  const checker = compiled.getTypeChecker();
  const diagnostics = [
    ...compiled.getSyntacticDiagnostics(),
    ...sources.flatMap((source) => compiled.getSemanticDiagnostics(source)),
    ...compiled.emit().diagnostics,
  ];
  const getExportNames = (source) => {
    const symbol = checker.getSymbolAtLocation(source);
    return symbol
      ? checker
          .getExportsOfModule(symbol)
          .map(({ name }) => name)
          .sort()
      : "a script";
  };
  return {
    errors: diagnostics.map(({ file, code, messageText }) => ({
      file: file?.fileName.slice(1),
      code,
      message: ts.flattenDiagnosticMessageText(messageText, " "),
    })),
    output,
    exports: Object.fromEntries(sources.map((source, index) => [names[index], getExportNames(source)])),
    sources: Object.fromEntries(sources.map((source, index) => [names[index], source])),
  };
}
