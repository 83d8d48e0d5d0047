import type { ToolDeclaration } from "../declaration.ts";

/** Tools that load some files of a package by name, and leave its program alone. */
export const TASK_RUNNERS: readonly ToolDeclaration[] = [
  {
    name: "Grunt",
    role: "task-runner",
    packages: ["grunt"],
    binaries: ["grunt"],
    defaultExportFiles: /\/Gruntfile\.[cm]?[jt]s$/,
  },
  {
    name: "gulp",
    role: "task-runner",
    packages: ["gulp"],
    binaries: ["gulp"],
    defaultExportFiles: /\/gulpfile\.[cm]?[jt]s$/,
  },
  {
    name: "Knex",
    role: "task-runner",
    packages: ["knex"],
    binaries: ["knex"],
    defaultExportFiles: /\/knexfile\.[cm]?[jt]s$/,
  },
  {
    name: "Plop",
    role: "task-runner",
    packages: ["plop"],
    binaries: ["plop"],
    defaultExportFiles: /\/plopfile\.[cm]?[jt]s$/,
  },
  { name: "Prisma", role: "task-runner", packages: ["prisma"], binaries: ["prisma"], scriptDirectory: "prisma" },
  {
    name: "Storybook",
    role: "task-runner",
    packages: ["storybook"],
    binaries: ["storybook"],
    bundledFiles: /\/\.storybook\//,
    defaultExportFiles: /\/\.storybook\/|\.(stories|story)\.[cm]?[jt]sx?$/,
  },
  {
    name: "VitePress",
    role: "task-runner",
    packages: ["vitepress"],
    binaries: ["vitepress"],
    bundledFiles: /\/\.vitepress\//,
    defaultExportFiles: /\/\.vitepress\//,
  },
  {
    name: "VuePress",
    role: "task-runner",
    packages: ["vuepress"],
    binaries: ["vuepress"],
    defaultExportFiles: /\/\.vuepress\//,
  },
];
