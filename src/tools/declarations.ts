import type { ToolDeclaration } from "./declaration.ts";
import { ava } from "./ava.ts";
import { babel } from "./babel.ts";
import { biome } from "./biome.ts";
import { c8 } from "./c8.ts";
import { OTHER_BUILD_TOOLS } from "./catalog/build-tools.ts";
import { FRAMEWORKS } from "./catalog/frameworks.ts";
import { HOSTS, OTHER_RUNTIMES } from "./catalog/runtimes.ts";
import { SOURCE_READERS } from "./catalog/source-readers.ts";
import { TASK_RUNNERS } from "./catalog/task-runners.ts";
import { OTHER_TEST_RUNNERS } from "./catalog/test-runners.ts";
import { cucumber } from "./cucumber.ts";
import { dprint } from "./dprint.ts";
import { esbuild } from "./esbuild.ts";
import { eslint } from "./eslint.ts";
import { jasmine } from "./jasmine.ts";
import { jest } from "./jest.ts";
import { mocha } from "./mocha.ts";
import { ncc } from "./ncc.ts";
import { nodemon } from "./nodemon.ts";
import { nyc } from "./nyc.ts";
import { oxfmt } from "./oxfmt.ts";
import { parcel } from "./parcel.ts";
import { prettier } from "./prettier.ts";
import { REQUIRE_HOOKS } from "./require-hooks.ts";
import { rollup } from "./rollup.ts";
import { tsMocha } from "./ts-mocha.ts";
import { tsNode, tsNodeDev } from "./ts-node.ts";
import { tsc } from "./tsc.ts";
import { tsdown } from "./tsdown.ts";
import { tsfmt } from "./tsfmt.ts";
import { tshy } from "./tshy.ts";
import { tsup } from "./tsup.ts";
import { tsx } from "./tsx.ts";
import { vite } from "./vite.ts";
import { vitest } from "./vitest.ts";
import { vscode } from "./vscode.ts";
import { webpack } from "./webpack.ts";
import { xo } from "./xo.ts";

export const TOOLS: readonly ToolDeclaration[] = [
  ava,
  babel,
  biome,
  c8,
  cucumber,
  dprint,
  esbuild,
  eslint,
  jasmine,
  jest,
  mocha,
  ncc,
  nodemon,
  nyc,
  oxfmt,
  parcel,
  prettier,
  rollup,
  tsMocha,
  tsNode,
  tsNodeDev,
  tsc,
  tsdown,
  tsfmt,
  tshy,
  tsup,
  tsx,
  vite,
  vitest,
  vscode,
  webpack,
  xo,
  ...FRAMEWORKS,
  ...HOSTS,
  ...OTHER_BUILD_TOOLS,
  ...OTHER_RUNTIMES,
  ...OTHER_TEST_RUNNERS,
  ...SOURCE_READERS,
  ...TASK_RUNNERS,
  ...REQUIRE_HOOKS,
];
