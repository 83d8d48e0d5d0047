/** Packages that load the compiler's API. Some do not declare it as a peer dependency, and they may not be installed. */
const COMPILER_API_PACKAGES = [
  /^(@typescript-eslint\/|typescript-eslint$)/,
  /^ts-(node|jest|loader|patch)\b/,
  /^(gulp|grunt|karma)-(typescript|tsc?)\b/,
  /^(@rollup\/plugin|rollup-plugin)-(typescript|dts)/,
  /^(fork-ts-checker-webpack-plugin|awesome-typescript-loader|tsify|tsup)$/,
  /^(tslint|typedoc|vue-tsc|svelte-check|@angular\/compiler-cli)$/,
  /^(@nestjs\/cli|next|dts-bundle-generator)$/,
  /^(ts-api-utils|tsutils|ttypescript|typia|type-coverage|ts-prune|ts-unused-exports|madge|dependency-cruiser)$/,
  /^(prettier-plugin-organize-imports|cosmiconfig-typescript-loader|react-docgen-typescript|typescript-transform-paths)$/,
  /^((vite-plugin|unplugin|rolldown-plugin)-dts|vite-plugin-checker|tsdown|unbuild|mkdist|bunchee|@astrojs\/check)$/,
  /^(@swc-node\/register|@nestjs\/(swagger|schematics)|@sveltejs\/(kit|package)|svelte-preprocess|openapi-typescript)$/,
];

/** The first version of each of `COMPILER_API_PACKAGES` that requires TypeScript 7 instead. */
export const FIRST_VERSIONS_FOR_TYPESCRIPT_7: ReadonlyMap<string, string> = new Map([["ts-loader", "10.0.0"]]);

export function usesCompilerApi(packageName: string): boolean {
  return COMPILER_API_PACKAGES.some((pattern) => pattern.test(packageName));
}

/** Packages whose versions in `outdatedRange` resolve `paths` only together with `baseUrl`. */
export const BASE_URL_USERS = [
  { name: "tsconfig-paths", outdatedRange: "<4.1.0" },
  { name: "tsconfig-paths-webpack-plugin", outdatedRange: "<4.1.0" },
] as const;

/** The first version of each tool that works with the API of TypeScript 6, whatever its peer range is. */
export const MINIMUM_VERSIONS_FOR_TYPESCRIPT_6: ReadonlyMap<string, string> = new Map([
  // Earlier parsers read `node.decorators` and `node.modifiers` as they were before TypeScript 4.8.
  ["@typescript-eslint/parser", "5.38.0"],
  ["@typescript-eslint/eslint-plugin", "5.38.0"],
  ["@typescript-eslint/typescript-estree", "5.38.0"],
  // The release that added support for TypeScript 5.
  ["ts-jest", "29.1.0"],
]);

/** The versions of each tool that work with TypeScript 6, although their peer range excludes it. */
export const VERSIONS_WORKING_WITH_TYPESCRIPT_6: ReadonlyMap<string, string> = new Map([
  ["typescript-eslint", "^8.18.0"],
  ["@typescript-eslint/parser", "^8.18.0"],
  ["@typescript-eslint/eslint-plugin", "^8.18.0"],
  ["@typescript-eslint/typescript-estree", "^8.18.0"],
  ["@typescript-eslint/utils", "^8.18.0"],
  ["ts-jest", "^29.1.0"],
]);

/** Packages that throw if the compiler's version is outside their peer range. */
export const PEER_RANGE_ENFORCERS: readonly string[] = ["@angular/compiler-cli"];

/** tsconfig-paths resolves the targets of `paths` from the directory in this variable, instead of from `baseUrl`. */
export const BASE_URL_VARIABLE = "TS_NODE_BASEURL";
