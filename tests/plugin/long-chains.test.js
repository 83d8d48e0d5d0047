import { expect, onTestFinished, test, vi } from "vitest";
import { wrapWithOverflowGuard } from "../../src/plugin/stack-guard.ts";
import { openProject } from "../support/editor.js";

test("an alias whose target is 1,500 re-exports away is reported, and not fixed", async () => {
  const reExports = Array.from({ length: 1500 }, (_, index) => [
    `m${index}.ts`,
    `export { Box } from "./m${index + 1}";\n`,
  ]);
  const project = openProject(
    {
      ...Object.fromEntries(reExports),
      "tsconfig.json": JSON.stringify({ compilerOptions: { module: "preserve" } }),
      "m1500.ts": "export namespace Box { export const size = 1; }\n",
      "main.ts": 'import { Box } from "./m0";\nimport size = Box.size;\nconsole.log(size);\n',
    },
    { preset: "erasable" },
  );
  expect(await project.fix("main.ts")).toEqual(["main.ts:2 no-import-alias"]);
  expect(project.warnings).toEqual([]);
});

test("a stack overflow in a listener becomes a warning, and any other error is thrown", () => {
  const spy = vi.spyOn(process, "emitWarning").mockReturnValue();
  onTestFinished(() => spy.mockRestore());
  const callRecursively = () => [callRecursively()];
  const listeners = wrapWithOverflowGuard({ Program: callRecursively, Literal: () => new Array(-1) }, "/deep.ts");
  listeners.Program();
  expect(spy).toHaveBeenCalledWith(expect.stringContaining("/deep.ts is not fully checked"), "ts-modules");
  expect(listeners.Literal).toThrow("Invalid array length");
});
