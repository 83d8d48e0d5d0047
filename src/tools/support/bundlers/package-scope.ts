import path from "node:path";
import { quoteShellWord } from "../../../project/commands/quote.ts";
import { WILDCARD } from "./static-values.ts";

/*
 * Node takes the format of a .js file from the nearest package.json. A build that writes one into its output directory
 * keeps that directory CommonJS in a package with "type": "module".
 */

/** The content of that package.json, as a JavaScript expression. */
export const COMMONJS_MANIFEST_CODE = 'JSON.stringify({ type: "commonjs" })';

/** Whether `file`, which may contain wildcards, can have the extension .js. */
export function canHaveJsExtension(file: string): boolean {
  return file.endsWith(".js") || file.endsWith(WILDCARD);
}

/** Returns the longest prefix of `directory` that has no wildcard. */
export function getStaticDirectory(directory: string): string {
  return directory.includes(WILDCARD) ? getStaticDirectory(path.posix.dirname(directory)) : directory;
}

/** Returns statements that write the package.json into `directory`, with `fs` in scope as `fsCode`. */
export function createScopeStatements(
  directory: string,
  fsCode: string,
  manifestCode = COMMONJS_MANIFEST_CODE,
): string[] {
  return [
    `${fsCode}.mkdirSync(${JSON.stringify(directory)}, { recursive: true });`,
    `${fsCode}.writeFileSync(${JSON.stringify(`${directory}/package.json`)}, ${manifestCode});`,
  ];
}

/** Returns a shell command that writes the package.json, or else `manifest`, into `directory`. */
export function createScopeCommand(cwd: string, directory: string, manifest?: object): string {
  const relativeDirectory = path.posix.relative(cwd, directory) || ".";
  const code = createScopeStatements(
    relativeDirectory,
    "fs",
    manifest && `JSON.stringify(${JSON.stringify(manifest)})`,
  ).join(" ");
  // Single quotes in the code let the shell word have double quotes, which cmd.exe understands too.
  return `node -e ${quoteShellWord(/['"]/.test(relativeDirectory) ? code : code.replaceAll('"', "'"))}`;
}

/** Returns a plugin for Rollup's API that emits the package.json beside CommonJS files with the extension .js. */
export function createScopePlugin(manifestCode = COMMONJS_MANIFEST_CODE): string {
  return `{
  name: "commonjs-package-scope",
  generateBundle(«this: any, »{ format }«: any», bundle«: object») {
    if (format === "es" || !Object.keys(bundle).some((name) => name.endsWith(".js"))) return;
    this.emitFile({ type: "asset", fileName: "package.json", source: ${manifestCode} });
  },
}`;
}
