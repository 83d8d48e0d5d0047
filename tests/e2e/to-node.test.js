import { beforeAll, expect, test } from "vitest";
import { installPackages } from "./support/install.js";
import { COMBINATIONS, RUNNERS } from "./support/versions.js";

const compilerOptions = {
  strict: true,
  target: "es2019",
  module: "commonjs",
  moduleResolution: "bundler",
  types: ["node"],
  rootDir: "src",
  outDir: "dist",
};

const PROGRAM = {
  "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
  "src/heavy.ts": "export const weight = 9;\n",
  "src/order.ts": `import { basename } from "path";
export enum Status { Open, Paid }
export class Order {
  note?: string;
  constructor(public status = Status.Open) {}
  describe(): string {
    return [Status[this.status], typeof basename(__dirname), require("./heavy").weight].join(" ");
  }
}
`,
  "src/main.ts":
    'import { Order } from "./order";\nif (require.main === module) console.log(new Order().describe());\n',
};

const createTestSource = (head) => `${head}
import assert from "assert";
import { Order, Status } from "../src/order";
it("describes", () => assert.equal(new Order(Status.Paid).describe(), "Paid string 9"));
`;

const JEST_TEST = `declare const jest: any, it: any;
jest.mock("../src/heavy", () => ({ weight: 9 }));${createTestSource("")}`;

/** Node detects no named exports in lodash, so they are read from its default import. */
const createMockTestFiles = (runner, head, mark) => ({
  "src/random.ts": 'import { random } from "lodash";\nexport const roll = () => random(1, 6);\n',
  "test/mock.test.ts": `${head}
import assert from "assert";
import { roll } from "../src/random";
${runner}.mock("lodash", () => ({ ${mark}random: () => 42 }));
it("is mocked", () => assert.equal(roll(), 42));
`,
});

const RUNNER_CONFIGS = {
  "ts-jest": {
    test: "jest",
    "jest.config.js": 'module.exports = { preset: "ts-jest" };\n',
    ...createMockTestFiles("jest", "declare const jest: any, it: any;", "__esModule: true, "),
    "test/spy.test.ts": `declare const jest: any, it: any;
import assert from "assert";
import lodash from "lodash";
import { roll } from "../src/random";
jest
  .spyOn(lodash, "random")
  .mockReturnValue(42);
it("is spied on", () => assert.equal(roll(), 42));
`,
    "test/order.test.ts": JEST_TEST,
  },
  "ts-jest with a tsconfig of its own": {
    test: "jest",
    "jest.config.json": JSON.stringify({
      transform: { "\\.ts$": ["ts-jest", { tsconfig: "<rootDir>/tsconfig.json" }] },
    }),
    "test/order.test.ts": JEST_TEST,
  },
  "babel-jest": {
    test: "jest",
    "jest.config.js": "module.exports = {};\n",
    "babel.config.js":
      'module.exports = { presets: [["@babel/preset-env", { targets: { node: "current" } }], "@babel/preset-typescript"] };\n',
    "test/order.test.ts": JEST_TEST,
  },
  Mocha: {
    test: "mocha",
    ".mocharc.json": '{ "require": "ts-node/register/transpile-only", "spec": "test/*.ts" }',
    "test/order.test.ts": createTestSource("declare const it: any;"),
  },
  "node:test": {
    test: "node -r ts-node/register/transpile-only --test test/order.test.ts",
    "test/order.test.ts": createTestSource('import { it } from "node:test";'),
  },
  Vitest: {
    test: "vitest run",
    ...createMockTestFiles("vi", 'import { it, vi } from "vitest";', ""),
    // Vitest's `require` does not resolve a TypeScript file without an extension.
    "src/order.ts": PROGRAM["src/order.ts"].replace('require("./heavy").weight', "9"),
    "test/order.test.ts": createTestSource('import { it } from "vitest";'),
  },
};

let create;
beforeAll(async () => {
  create = await installPackages("runners", { ...COMBINATIONS.highest, ...RUNNERS });
});

test.each(Object.entries(RUNNER_CONFIGS))(
  "a program runs from source, and its tests pass under %s",
  async (_, { test, ...files }) => {
    const project = create({
      ...PROGRAM,
      ...files,
      "package.json": JSON.stringify({ private: true, scripts: { test } }),
    });
    const printed = { status: 0, stdout: "Open string 9\n" };
    expect(await project.run("npm", ["test"])).toMatchObject({ status: 0 });

    const migration = await project.run("ts-modules", ["migrate", "--to", "node", "--write"]);
    expect(migration).toMatchObject({ status: 0, stdout: expect.stringMatching(/: node src\/main\.ts\n$/) });
    expect(await project.run("node", ["src/main.ts"])).toMatchObject(printed);
    expect(await project.run("npm", ["test"])).toMatchObject({ status: 0 });
    expect(await project.run("tsc")).toMatchObject({ status: 0, output: "" });
    expect(await project.run("node", ["dist/main.js"])).toMatchObject(printed);
    expect(await project.run("ts-modules", ["migrate", "--to", "node", "--check"])).toMatchObject({ status: 0 });
  },
);
