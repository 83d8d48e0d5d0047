// The pinned versions of the packages that the end-to-end tests install.

export const HIGHEST = { eslint: "10.18.0", typescript: "6.0.3", "@typescript-eslint/parser": "8.80.0" };

/** The oldest supported versions, the latest, and one combination between them. */
export const COMBINATIONS = {
  lowest: { eslint: "9.0.0", typescript: "5.0.2", "@typescript-eslint/parser": "8.26.0" },
  middle: { eslint: "9.39.5", typescript: "5.9.3", "@typescript-eslint/parser": "8.80.0" },
  highest: HIGHEST,
};

export const TYPESCRIPT_7 = "7.1.2";

/** A project whose ESLint, compiler and parser are all too old for the package to load. */
export const LEGACY_TOOLCHAIN = { eslint: "8.57.1", typescript: "3.9.10", "@typescript-eslint/parser": "5.62.0" };

export const RUNNERS = {
  "@babel/core": "8.1.10",
  "@babel/preset-env": "8.1.5",
  "@babel/preset-typescript": "8.1.8",
  "@types/lodash": "4.17.28",
  "@types/node": "26.6.13",
  jest: "30.5.2",
  lodash: "4.18.1",
  mocha: "12.0.3",
  "ts-jest": "29.4.16",
  "ts-node": "10.9.2",
  vitest: "5.1.2",
};

export const BUNDLERS = {
  eslint: HIGHEST.eslint,
  // ts-loader 10 requires TypeScript 7.
  typescript: TYPESCRIPT_7,
  "@types/node": RUNNERS["@types/node"],
  "@vercel/ncc": "0.45.0",
  esbuild: "0.28.2",
  rollup: "5.2.1",
  "ts-loader": "10.0.3",
  tsdown: "0.23.13",
  tsup: "9.0.0",
  webpack: "5.114.6",
  "webpack-cli": "8.1.2",
};

export const NYC_VERSIONS = ["15.1.0", "17.1.0", "18.0.0"];

export const MANAGERS = { pnpm: "12.31.0", "@yarnpkg/cli-dist": "4.19.0" };

export const TOOLS = {
  ...HIGHEST,
  "@eslint/css": "2.0.1",
  "@eslint/json": "2.1.2",
  "@eslint/markdown": "9.1.0",
  "astro-eslint-parser": "3.2.0",
  "eslint-plugin-astro": "3.2.3",
  "eslint-plugin-svelte": "3.27.0",
  "eslint-plugin-vue": "10.14.0",
  husky: "9.1.7",
  lefthook: "2.3.3",
  "lint-staged": "17.7.1",
  oxlint: "1.101.0",
  svelte: "5.66.0",
  "svelte-eslint-parser": "1.14.0",
  "typescript-eslint": "8.80.0",
  "@vue/compiler-sfc": "3.5.49",
  "vue-eslint-parser": "10.5.1",
};

/** Popular packages that cover CommonJS, ES module and dual distributions. */
export const POPULAR = {
  "@babel/generator": "7.29.21",
  "@babel/traverse": "7.29.20",
  acorn: "8.19.2",
  ajv: "8.20.0",
  axios: "1.22.0",
  bluebird: "3.7.2",
  chalk: "4.1.2",
  cheerio: "1.2.0",
  commander: "14.0.3",
  cors: "2.8.6",
  dayjs: "1.11.23",
  debug: "4.4.3",
  dotenv: "18.0.10",
  eventemitter3: "5.0.4",
  express: "5.3.0",
  "fs-extra": "11.4.1",
  glob: "15.0.8",
  "graceful-fs": "4.2.12",
  handlebars: "4.7.10",
  immer: "11.2.15",
  "js-yaml": "5.6.1",
  jsonwebtoken: "9.0.3",
  lodash: "4.18.1",
  "mime-types": "3.0.2",
  minimist: "1.2.8",
  moment: "2.31.0",
  ms: "2.1.3",
  pg: "8.23.1",
  picocolors: "1.1.1",
  picomatch: "4.0.7",
  pino: "10.4.0",
  qs: "6.17.2",
  react: "19.3.1",
  "react-dom": "19.3.1",
  redux: "5.0.1",
  rxjs: "7.8.2",
  semver: "7.8.6",
  tslib: "2.9.1",
  winston: "3.19.0",
  ws: "8.23.4",
  yaml: "2.9.1",
};
