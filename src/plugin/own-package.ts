import { pathToFileURL } from "node:url";
import { requireLazily } from "../compiler/compiler.ts";

// Resolved by package name, since the relative path differs between this source file and the bundle.
const manifest = requireLazily.resolve("eslint-plugin-ts-modules/package.json");

export const packageRoot = new URL(".", pathToFileURL(manifest));
export const ownPackage = requireLazily(manifest) as { readonly name: string; readonly version: string };
