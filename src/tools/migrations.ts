import { babelMigration } from "./babel-migration.ts";
import { jestMigration } from "./jest/migration.ts";
import { loaderMigration } from "./loaders/migration.ts";
import type { ToolMigration } from "./migration.ts";
import { nodemonMigration } from "./nodemon.ts";
import { nycMigration } from "./nyc/migration.ts";
import { tscFlagsMigration } from "./tsc-flags.ts";
import { esbuildMigration } from "./esbuild.ts";
import { nccMigration } from "./ncc.ts";
import { parcelMigration } from "./parcel.ts";
import { rollupMigration } from "./rollup.ts";
import { rollupTypescript2Migration } from "./rollup-typescript2.ts";
import { tsdMigration } from "./tsd.ts";
import { tsdownMigration } from "./tsdown.ts";
import { tshyMigration } from "./tshy.ts";
import { tsupMigration } from "./tsup.ts";
import { viteMigration } from "./vite.ts";
import { webpackMigration } from "./webpack.ts";
import { xoMigration } from "./xo-migration.ts";

/** In the order in which they run. The plugin's bundle contains none of these. */
export const TOOL_MIGRATIONS: readonly ToolMigration[] = [
  nodemonMigration,
  loaderMigration,
  nycMigration,
  tscFlagsMigration,
  babelMigration,
  jestMigration,
  esbuildMigration,
  nccMigration,
  parcelMigration,
  rollupMigration,
  rollupTypescript2Migration,
  tsdMigration,
  tsdownMigration,
  tshyMigration,
  tsupMigration,
  viteMigration,
  webpackMigration,
  xoMigration,
];
