import { getHostModule } from "./host-modules.ts";
import { getModuleExports, resolveLoadedModule } from "./module-exports.ts";
import { findPackageMocks } from "./package-mocks.ts";
import { getRequireExport } from "./require-export.ts";
import { toImportSpecifier } from "./resolve.ts";

export type WholeImport = "default" | "namespace";

/** What code does with the value of a `require`. */
export interface RequireUses {
  readonly members: readonly string[];
  /** It is called, constructed or extended. */
  readonly isCallable: boolean;
}

export interface ImportForms {
  readonly specifier: string | undefined;
  /** The imports that serve those uses. */
  readonly forms: readonly WholeImport[];
  /** The package has an ES module for `import`, so its namespace has all of its members. */
  readonly isEsModule: boolean;
}

/**
 * Returns the import forms that can replace a `require` of JavaScript, both in Node and in the output format
 * `compiledTo` (CommonJS with or without `esModuleInterop`). Returns undefined if the JavaScript cannot be read.
 */
export function getImportForms(
  fromFile: string,
  written: string,
  { members, isCallable }: RequireUses,
  compiledTo: "module" | "interop" | "commonjs",
): ImportForms | undefined {
  const hostModule = getHostModule(written);
  if (hostModule) {
    const form = hostModule.hasDefaultExport && compiledTo !== "commonjs" ? "default" : "namespace";
    return { specifier: written, forms: [form], isEsModule: false };
  }
  const specifier = toImportSpecifier(fromFile, written);
  const required = resolveLoadedModule(fromFile, written, "require");
  if (specifier === undefined) return required && { specifier, forms: [], isEsModule: false };
  const requireExport = getRequireExport(fromFile, written);
  if (requireExport !== undefined) {
    const isDefaultWhole = requireExport === "default" && compiledTo !== "commonjs";
    return { specifier, forms: isDefaultWhole ? ["default"] : [], isEsModule: true };
  }
  const imported = resolveLoadedModule(fromFile, specifier, "import");
  const [ofImport, ofRequire] = [imported, required ?? imported].map((module) => module && getModuleExports(module));
  if (!imported || !ofImport || !ofRequire) return undefined;
  const isEsModule = imported.format === "module";
  const isUnmarked = ofRequire.hasEsModuleMark === false;
  // The default export of the ES variant is the same function, but may lack its members.
  const isDefaultWhole = !isEsModule || (ofImport.names.has("default") && isUnmarked && members.length === 0);
  const hasMember = (name: string): boolean => ofImport.names.has(name) && (isEsModule || name !== "default");
  const hasMarkedMock = (): boolean => findPackageMocks(fromFile, written).some((mock) => mock.hasEsModuleMark);
  const serves = {
    default:
      isDefaultWhole && (compiledTo === "module" || (compiledTo === "interop" && isUnmarked && !hasMarkedMock())),
    namespace: !isCallable && members.every(hasMember),
  };
  return { specifier, forms: (["default", "namespace"] as const).filter((form) => serves[form]), isEsModule };
}
