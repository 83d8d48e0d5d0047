/** How a family of bundlers expands a computed path to every file that matches it. */
export interface GlobSyntax {
  /** The packages that bundle a program this way. */
  readonly packages: readonly string[];
  /** The packages that load test files this way. */
  readonly testPackages?: readonly string[];
  /** Matches the paths that it expands, with `*` for each computed part. */
  readonly pattern: RegExp;
  /** It expands only a template literal in `import()`: no concatenation, and no `require()`. */
  readonly isTemplateImportOnly?: boolean;
}

export const GLOB_SYNTAXES: readonly GlobSyntax[] = [
  {
    packages: ["vite", "vite-plus", "vite-node", "electron-vite", "astro", "nuxt", "@sveltejs/kit"],
    testPackages: ["vitest", "vite-plus"],
    // A relative path or an alias, with a file extension.
    pattern: /^(\.\.?|[@~$#][^/*]*)\/.*\.\w+(\?[^*]*)?$/,
    isTemplateImportOnly: true,
  },
  { packages: ["@rollup/plugin-dynamic-import-vars"], pattern: /^\.\.?\/.*\.\w+$/, isTemplateImportOnly: true },
  { packages: ["esbuild", "tsup", "wrangler", "@angular/cli", "@angular/build"], pattern: /^\.\.?\// },
  {
    packages: [
      ...["webpack", "webpack-cli", "next", "react-scripts", "@vue/cli-service", "gatsby", "@docusaurus/core"],
      ...["@rspack/core", "@rspack/cli", "@rsbuild/core"],
    ],
    pattern: /^[^*]+\//,
  },
];
