import { expect, test } from "vitest";
import { installPackages, ONE_LINE_CONFIG } from "./support/install.js";
import { COMBINATIONS } from "./support/versions.js";

const compilerOptions = {
  strict: true,
  module: "nodenext",
  verbatimModuleSyntax: true,
  rewriteRelativeImportExtensions: true,
  types: [],
  outDir: "out",
  rootDir: "src",
};

const FILES = {
  "package.json": '{ "private": true, "type": "module" }',
  "tsconfig.json": JSON.stringify({ compilerOptions, include: ["src"] }),
  "eslint.config.mjs": ONE_LINE_CONFIG.replace("recommended", "erasable"),
  "src/host.d.ts": 'declare module "node:util" {\n  export function format(...parts: unknown[]): string;\n}\n',
  "src/money.ts": `export type Money = number;
export namespace Money {
  export const zero: Money = of(0);
  export function of(cents: number): Money {
    return cents;
  }
}

export class Till {
  drawer: Till.Drawer = new Till.Drawer();
}
export namespace Till {
  export class Drawer {
    total = Money.zero;
  }
  export function open() {
    return new Till();
  }
}

export function round(amount: Money) {
  return amount - (amount % round.step);
}
export namespace round {
  export let step = 5;
}
`,
  "src/tax.ts": "export namespace Tax {\n  export const on = (amount: number) => amount / 10;\n}\n",
  "src/main.ts": `import util = require("node:util");
import * as money from "./money.ts";
import { Tax } from "./tax.ts";
import Till = money.Till;

const till: Till = Till.open();
money.round.step = 10;
console.log(util.format("%d %d", till.drawer.total, Tax.on(money.round(money.Money.of(127)))));
`,
};

test("a repaired project runs in Node with no build", async () => {
  const project = (await installPackages("highest", COMBINATIONS.highest))(FILES);
  expect((await project.run("node", ["src/main.ts"])).stderr).toContain("ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX");
  expect(await project.run("tsc")).toMatchObject({ status: 0, output: "" });
  expect((await project.run("node", ["out/main.js"])).stdout).toBe("0 12\n");

  // The first has importers that must change. The second still had an alias when it was linted.
  const remainingReports = ["src/money.ts:14", "src/tax.ts:1"].map((location) => `${location} no-namespace-in-module`);
  expect(await project.lint(["--fix", "src"])).toEqual(remainingReports);
  expect(await project.run("ts-modules", ["migrate", "--write"])).toMatchObject({ status: 0 });
  expect(await project.lint(["src"])).toEqual([]);
  expect(await project.run("tsc", ["--noEmit", "--erasableSyntaxOnly"])).toMatchObject({ status: 0, output: "" });
  expect(await project.run("node", ["src/main.ts"])).toMatchObject({ status: 0, stdout: "0 12\n" });
});
