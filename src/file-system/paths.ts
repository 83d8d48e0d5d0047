import path from "node:path";

/** Converts backslashes to forward slashes, as the compiler does on every platform. */
export function withSlashes(file: string): string {
  return file.replaceAll("\\", "/");
}

export function resolvePath(...parts: string[]): string {
  const resolved = path.resolve(...parts);
  return path.sep === "/" ? resolved : withSlashes(resolved);
}

export function getDirectory(file: string): string {
  return resolvePath(path.dirname(file));
}

export function* getAncestorDirectories(file: string): Generator<string> {
  for (
    let inner = file, directory = getDirectory(file);
    directory !== inner;
    inner = directory, directory = getDirectory(directory)
  ) {
    yield directory;
  }
}

/** The path that leads from one file to another, starting with `./` or `../`. */
export function getRelativePath(fromFile: string, target: string): string {
  const relative = withSlashes(path.relative(path.dirname(fromFile), target));
  return relative.startsWith("../") ? relative : `./${relative}`;
}

export function isInside(directory: string, file: string): boolean {
  return file.startsWith(directory.endsWith("/") ? directory : `${directory}/`);
}

export function getCommonDirectory(files: readonly string[]): string {
  return files.map(getDirectory).reduce((common, directory) => {
    let outer = common;
    while (outer !== directory && !isInside(outer, directory) && getDirectory(outer) !== outer)
      outer = getDirectory(outer);
    return outer;
  });
}

export const isRelative = (specifier: string): boolean => /^\.\.?(\/|$)/.test(specifier);
export const isDeclarationFile = (file: string): boolean => /\.d\.([cm]?ts|[^./]+\.ts)$/.test(file);
export const isTypeScriptFile = (file: string): boolean => /\.([cm]?ts|tsx)$/.test(file);
export const isJavaScriptFile = (file: string): boolean => /\.([cm]?js|jsx)$/.test(file);
export const isComponentFile = (file: string): boolean => /\.(vue|svelte|astro)$/.test(file);
export const isInstalled = (file: string): boolean => file.includes("/node_modules/");

export function removeExtension(file: string): string {
  return file.replace(/(\.d)?\.([cm]?[jt]s|[jt]sx)$/, "");
}
