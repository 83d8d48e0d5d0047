import type { ToolDeclaration } from "./declaration.ts";

export const TS_JEST_TSCONFIG = "tsconfig.jest.json";

export const jest: ToolDeclaration = {
  name: "Jest",
  role: "test-runner",
  packages: ["jest"],
  pluginPackages: /jest/,
  resolvesImports: true,
  compilesToCommonJs: true,
  extensionMapping: {
    configPattern: /\\\.js\b|\bresolver["']?:/,
    requirement: "a `moduleNameMapper` that takes off the `.js`",
  },
  defaultExportFiles: /\/jest\.preset\.[cm]?[jt]s$/,
  setupFiles: /\/(jest\.|setupTests)[^/]*$/,
  fileComment: /@jest-environment/,
  binaries: ["jest"],
  configFiles: /^jest([.-][\w-]+)?[.-]config([.-][\w-]+)?\.([cm]?[jt]s|json)$|^jest-\w+\.json$/,
  manifestKey: "jest",
  testFiles: /[./](test|spec)\.[cm]?[jt]sx?$|\/__(tests|mocks)__\//,
  mockCalls: [
    { name: "jest.mock", isHoisted: true, replacesModule: true, factoryVariables: /^mock/i },
    ...["unmock", "deepUnmock", "enableAutomock", "disableAutomock"].map((name) => ({
      name: `jest.${name}`,
      isHoisted: true,
    })),
    ...["doMock", "dontMock", "setMock", "unstable_mockModule"].map((name) => ({
      name: `jest.${name}`,
      isHoisted: false,
      replacesModule: name !== "dontMock",
    })),
  ],
  moduleRunner: {
    apiObject: "jest",
    specifierMethods: [
      "mock",
      "doMock",
      "unmock",
      "dontMock",
      "deepUnmock",
      "setMock",
      "requireActual",
      "requireMock",
      "createMockFromModule",
      "unstable_mockModule",
      "unstable_unmockModule",
    ],
    factoryMethods: ["mock", "doMock"],
    spyMethods: ["spyOn", "replaceProperty"],
    factoryReturnsExports: true,
    implementsRequire: true,
    nodePrefixVersion: 28,
  },
  generatedTsconfig: TS_JEST_TSCONFIG,
  suppliedModules: ["@jest/globals"],
};
