/** The versions of the packages that a migration may add to a project or upgrade, latest first. */
export const PACKAGE_VERSIONS = {
  "@types/node": ["26.6.13"],
  c8: ["12.0.0"],
  nyc: ["18.0.0"],
  rollup: ["5.2.1", "4.71.1"],
  "tsconfig-paths": ["4.2.0"],
  "tsconfig-paths-webpack-plugin": ["4.2.0"],
  typescript: ["7.1.2", "6.0.3", "5.9.3"],
  "@typescript/typescript6": ["6.0.2"],
} as const;
