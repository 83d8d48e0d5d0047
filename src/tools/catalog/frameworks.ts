import type { ToolDeclaration } from "../declaration.ts";

const NEXT_FILE_NAMES = [
  "page|layout|template|default|loading|error|global-error|not-found|global-not-found|forbidden|unauthorized",
  String.raw`sitemap|robots|manifest|(apple-)?icon\d*|(opengraph|twitter)-image\d*`,
].join("|");

export const FRAMEWORKS: readonly ToolDeclaration[] = [
  { name: "Angular", role: "framework", packages: ["@angular/cli", "@angular/core"], binaries: ["ng"] },
  { name: "Astro", role: "framework", packages: ["astro"], binaries: ["astro"] },
  { name: "Create React App", role: "framework", packages: ["react-scripts"], binaries: ["react-scripts"] },
  {
    name: "Docusaurus",
    role: "framework",
    packages: ["@docusaurus/core"],
    binaries: ["docusaurus"],
    resolvedPackages: /^@docusaurus\//,
  },
  { name: "electron-vite", role: "framework", packages: ["electron-vite"], binaries: ["electron-vite"] },
  { name: "Expo", role: "framework", packages: ["expo"], binaries: ["expo"] },
  {
    name: "Gatsby",
    role: "framework",
    packages: ["gatsby"],
    binaries: ["gatsby"],
    resolvedPackages: /^@reach\/router$/,
  },
  {
    name: "Meteor",
    role: "framework",
    packages: ["meteor-node-stubs"],
    binaries: ["meteor"],
    exclusiveSpecifiers: /^meteor\//,
  },
  { name: "NestJS", role: "framework", packages: ["@nestjs/cli", "@nestjs/core"], binaries: ["nest"] },
  {
    name: "Next.js",
    role: "framework",
    packages: ["next"],
    binaries: ["next"],
    resolvedPackages: /^(server|client)-only$/,
    defaultExportFiles: new RegExp(
      String.raw`/(pages/.+|app/(.+/)?(${NEXT_FILE_NAMES}))\.[jt]sx?$|^(/src)?/(middleware|proxy)\.[jt]s$`,
    ),
    ignoreImportComment: /\bturbopackIgnore\s*:\s*true\b/,
  },
  {
    name: "Nuxt",
    role: "framework",
    packages: ["nuxt"],
    binaries: ["nuxt"],
    resolvedPackages: /^(h3|nitropack)$/,
    mockCalls: ["mockNuxtImport", "mockComponent"].map((name) => ({ name, isHoisted: true })),
  },
  { name: "Parcel", role: "framework", packages: ["parcel"], binaries: ["parcel"] },
  { name: "React Native", role: "framework", packages: ["react-native"], binaries: ["react-native"] },
  { name: "Rsbuild", role: "framework", packages: ["@rsbuild/core"], binaries: ["rsbuild"] },
  { name: "SvelteKit", role: "framework", packages: ["@sveltejs/kit"], binaries: ["svelte-kit"] },
  { name: "Vercel Functions", role: "framework", packages: ["@vercel/node"], binaries: [] },
  {
    name: "Vite",
    role: "framework",
    packages: ["vite"],
    binaries: ["vite"],
    pluginPackages: /vite/,
    bundledFiles: /\/vite\.[\w.]*(config|setup|workspace)[\w.]+$/,
    ignoreImportComment: /@vite-ignore\b/,
  },
];
