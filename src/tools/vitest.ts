import type { ToolDeclaration } from "./declaration.ts";

export const vitest: ToolDeclaration = {
  name: "Vitest",
  role: "test-runner",
  packages: ["vitest"],
  resolvesImports: true,
  subpathImportsVersion: 1,
  esmTestModule: "vitest",
  exclusiveSpecifiers: /^vitest$/,
  bundledFiles: /\/vitest\.[\w.]*(config|setup|workspace)[\w.]+$/,
  defaultExportFiles: /\/vitest\.(workspace|projects)\.[cm]?[jt]s$/,
  fileComment: /@vitest-environment/,
  binaries: ["vitest"],
  configFiles: /^vitest\.([\w-]+\.)*(config|workspace|projects)(\.[\w-]+)*\.([cm]?[jt]s|json)$/,
  testFiles: /\.(test|spec|bench)(-d)?\.[cm]?[jt]sx?$|\/__mocks__\//,
  moduleRunner: {
    apiObject: "vi",
    specifierMethods: ["mock", "doMock", "unmock", "doUnmock", "importActual", "importMock"],
    factoryMethods: ["mock", "doMock"],
    spyMethods: ["spyOn"],
    factoryReturnsExports: false,
    implementsRequire: false,
  },
  mockCalls: [
    ...["mock", "unmock", "hoisted"].map((name) => ({
      name: `vi.${name}`,
      isHoisted: true,
      replacesModule: name === "mock",
    })),
    ...["doMock", "doUnmock"].map((name) => ({
      name: `vi.${name}`,
      isHoisted: false,
      replacesModule: name === "doMock",
    })),
  ],
};
