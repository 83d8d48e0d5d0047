import { isBuiltin } from "node:module";
import { getPackageType } from "../../project/module-format.ts";
import { findManifest } from "../../file-system/package-json.ts";
import { Cache } from "../../file-system/cache.ts";
import { readText } from "../../file-system/disk.ts";
import { readSummary } from "../summary/summary.ts";
import { detectCommonJsExports, type DetectedExports } from "./detect-exports.ts";
import { getHostModule, isThrowingStub } from "./host-modules.ts";
import { type Loader, resolveInNode } from "./resolve.ts";

/** A JavaScript file as Node sees it before running it. */
export interface LoadedModule {
  readonly file: string;
  readonly format: "module" | "commonjs";
}

/** The lexer's result for one CommonJS file. */
interface Lexed extends DetectedExports {
  readonly isStub: boolean;
  /** `__esModule` may be set where the lexer does not look, as bundles do. */
  readonly mayBeMarked: boolean;
  readonly mayReplaceExports: boolean;
  /** A specifier that is re-exported through a variable, which hides its names from Node but preserves `__esModule`. */
  readonly passedOn: string | undefined;
}

const MARKING = /\.__esModule\s*=(?!=)|\(\s*[\w$.]+(\(?\{\}\)?)?\s*,\s*["']__esModule["']\s*,|\b__esModule\s*:/;

/** Matches an assignment to `module.exports` of anything but an object literal, a module or bundled ES exports. */
const REPLACING = /(\.exports|\[["']exports["']\])\s*=(?!=|\s*(\{|__toCommonJS\(|require\([^)]*\)\s*(;|$)))/m;

function findIndirectReexport(text: string): string | undefined {
  const name = /\bmodule\.exports\s*=\s*(\w+)\s*(;|$)/m.exec(text)?.[1];
  return name && new RegExp(String.raw`\b${name}\s*=\s*require\(["'](.+?)["']\)(?![.[(])`).exec(text)?.[1];
}

const lexings = new Cache<Lexed | "module" | undefined>(2000);

function lexFile(file: string): Lexed | "module" | undefined {
  return lexings.get(file, () => {
    const text = readText(file);
    if (text === undefined) return undefined;
    try {
      const detected = detectCommonJsExports(text);
      // The lexer's strings are slices that would keep the whole text alive.
      return structuredClone({
        ...detected,
        isStub: detected.exports.every((name) => name === "__esModule") && isThrowingStub(file, text),
        mayBeMarked: MARKING.test(text),
        mayReplaceExports: REPLACING.test(text),
        passedOn: findIndirectReexport(text),
      });
    } catch (error) {
      return (error as { code?: string }).code === "ERR_LEXER_ESM_SYNTAX" ? "module" : undefined;
    }
  });
}

/** Undefined for anything but JavaScript that can be read and lexed. */
export function getLoadedModule(file: string): LoadedModule | undefined {
  if (!/\.([cm]?js|cts)$/.test(file)) return undefined;
  // Node's search for a package.json stops at `node_modules`.
  const isInPackage = (findManifest(file)?.lastIndexOf("/") ?? 0) > file.lastIndexOf("/node_modules/");
  const type = file.endsWith(".js") && isInPackage ? getPackageType(file) : undefined;
  if (file.endsWith(".mjs") || type === "module") return { file, format: "module" };
  const lexed = lexFile(file);
  return lexed && { file, format: lexed === "module" ? lexed : "commonjs" };
}

/** What `require` or `import` of a specifier loads. Undefined for a module that the host supplies. */
export function resolveLoadedModule(fromFile: string, specifier: string, loader: Loader): LoadedModule | undefined {
  const file = getHostModule(specifier) ? undefined : resolveInNode(fromFile, specifier, loader);
  return file === undefined ? undefined : getLoadedModule(file);
}

export interface ModuleExports {
  /** What an `import` can name. In CommonJS, `default` is here only if the file sets `exports.default`. */
  readonly names: ReadonlySet<string>;
  /** Whether `__esModule` is set, so that compiled default imports read `default`. Undefined if unknown. */
  readonly hasEsModuleMark: boolean | undefined;
  /** `module.exports` is known not to be a function or a class. */
  readonly isPlainObject: boolean;
}

/** Whether Node can import `name` from a CommonJS module. Any other name has to be read from the default import. */
export function canImportFromCommonJs({ names }: ModuleExports, name: string): boolean {
  return names.has(name) || name === "default" || name === "module.exports";
}

function getEsExports(entry: string): ModuleExports | undefined {
  const names = new Set<string>();
  const files = new Set<string | undefined>([entry]);
  for (const file of files) {
    const module = file === undefined ? undefined : getLoadedModule(file);
    const summary = module?.format === "module" ? readSummary(module.file) : undefined;
    const own =
      module?.format === "commonjs" ? getModuleExports(module)?.names : summary?.symbols.module.members.keys();
    if (!module || !own) return undefined;
    for (const name of own) if (name !== "default" || file === entry) names.add(name);
    for (const specifier of summary?.symbols.starExports ?? [])
      files.add(resolveInNode(module.file, specifier, "import"));
  }
  return { names, hasEsModuleMark: true, isPlainObject: true };
}

/** The files that `specifiers` load from `file`, without JSON and addons. An unresolved specifier gives undefined. */
function resolveRequiredFiles(file: string, specifiers: readonly string[]): (string | undefined)[] {
  return specifiers
    .filter((specifier) => !isBuiltin(specifier))
    .map((specifier) => resolveInNode(file, specifier, "require"))
    .filter((resolved) => !/\.(json|node)$/.test(resolved ?? ""));
}

/** The names that Node detects in `entry` and its re-exports. It detects none in a re-exported ES module. */
function collectDetectedNames(entry: string): Set<string> {
  const names = new Set<string>();
  const files = new Set<string | undefined>([entry]);
  for (const file of files) {
    const lexed = file === undefined ? undefined : lexFile(file);
    if (file === undefined || typeof lexed !== "object") continue;
    for (const name of lexed.exports) names.add(name);
    for (const next of resolveRequiredFiles(file, lexed.reexports)) files.add(next);
  }
  return names;
}

function getCommonJsExports(entry: string): ModuleExports | undefined {
  let definesMark = false;
  let isMarkedNamespace = false;
  let mayBeMarked = false;
  let hasDefault = false;
  let isPlainObject = true;
  // The files whose exports become those of `entry`.
  const files = new Set<string | undefined>([entry]);
  for (const file of files) {
    const lexed = file === undefined ? undefined : lexFile(file);
    if (file === undefined || lexed === undefined) return undefined;
    if (lexed === "module") {
      // `require()` returns the "module.exports" export, or else the namespace, with `__esModule` if it has a default.
      const exportNames = getEsExports(file)?.names;
      const isNamespace = exportNames !== undefined && !exportNames.has("module.exports");
      isMarkedNamespace ||= isNamespace && exportNames.has("default");
      mayBeMarked ||= !isNamespace;
      isPlainObject &&= isNamespace;
      continue;
    }
    if (lexed.isStub) return undefined;
    definesMark ||= lexed.exports.includes("__esModule");
    hasDefault ||= lexed.exports.includes("default");
    mayBeMarked ||= lexed.mayBeMarked;
    isPlainObject &&= !lexed.mayReplaceExports;
    const specifiers = lexed.reexports.filter((specifier) => !lexed.propertyReexports.includes(specifier));
    if (lexed.passedOn !== undefined) specifiers.push(lexed.passedOn);
    for (const next of resolveRequiredFiles(file, specifiers)) files.add(next);
  }
  const names = collectDetectedNames(entry);
  // Node also lists the names of `propertyReexports`, but these two say how to interpret `entry` itself.
  if (!hasDefault) names.delete("default");
  if (!definesMark) names.delete("__esModule");
  const isMarked = isMarkedNamespace || names.has("__esModule");
  return { names, hasEsModuleMark: isMarked || (mayBeMarked ? undefined : false), isPlainObject };
}

const exported = new Cache<ModuleExports | undefined>(2000);

/** Follows re-exports as Node does. Undefined if one of them cannot be read, or only throws. */
export function getModuleExports({ file, format }: LoadedModule): ModuleExports | undefined {
  return exported.get(file, () => (format === "module" ? getEsExports(file) : getCommonJsExports(file)));
}
