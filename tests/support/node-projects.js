// Settings and packages for the cases of the `node` preset's rules.
import { fileURLToPath } from "node:url";

/** A project that Node runs from source, and that also builds. */
export const FROM_SOURCE = { rewriteRelativeImportExtensions: true, verbatimModuleSyntax: true };
export const BUNDLED = { module: "esnext", moduleResolution: "bundler" };

export const createModuleManifest = (fields) => ({ "package.json": JSON.stringify({ type: "module", ...fields }) });

/** Returns `files` under `node_modules/<name>/`, with a default package.json. */
export const createInstalledPackage = (name, files) =>
  Object.fromEntries(
    Object.entries({ "package.json": "{}", ...files }).map(([file, text]) => [`node_modules/${name}/${file}`, text]),
  );

const declarations = fileURLToPath(new URL("../../node_modules/@types/node/index.d.ts", import.meta.url));

/** Returns an `@types/node` package that declares `version` and references this repository's declarations. */
export const createNodeTypesPackage = (version, extraDeclarations = "") => ({
  "console.d.ts": "",
  ...createInstalledPackage("@types/node", {
    "package.json": JSON.stringify({ version }),
    "index.d.ts": `/// <reference path="${declarations}" />\n${extraDeclarations}`,
  }),
});
