import path from "node:path";
import { Linter } from "eslint";
import * as fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import tsModules from "../../src/index.ts";
import { removeProject, createTemporaryDirectory } from "../support/project.js";
import { createProgramArbitrary } from "./generator/programs.js";
import { findUnerasableLines } from "./oracle/compile.js";
import { describeProgram, writeProgram } from "./oracle/project.js";
import { getRunSettings } from "./property.js";

const { numRuns, seed, timeout } = getRunSettings(200);

/** Constructs that the module generator does not produce: scripts, ambient declarations and `export =`. */
const extra = fc
  .tuple(
    fc.constantFrom("extra.ts", "extra.cts", "extra.d.ts"),
    fc.shuffledSubarray([
      "namespace Types { export type T = 1; export namespace Inner { export interface I {} } }",
      "namespace Code {\n  namespace Inner { let x; }\n  namespace Empty {}\n}",
      "namespace Inlined { export const enum E { A } }",
      "namespace Aliased {\n  import T = Types.T;\n}",
      "namespace Passed {\n  export import T = Types.T;\n}",
      "namespace Declares { declare const x: 1; }",
      "declare namespace Ambient { namespace Inner { const x: 1; } import y = Inner.x; }",
      'declare module "ambient" { import other = require("other"); export = other; }',
      "import Alias = Code;",
      'import type Whole = require("./main");',
      "export = 1;",
    ]),
  )
  .map(([name, statements]) => ({ [name]: statements.join("\n") }));

test("the erasable preset reports what the compiler rejects, and nothing else", { timeout }, async () => {
  const root = createTemporaryDirectory();
  onTestFinished(() => removeProject(root));
  let rejected = 0;
  const property = fc.property(createProgramArbitrary({ mergeShare: 0.4 }), extra, (generated, files) => {
    const options = { ...generated.options, erasableSyntaxOnly: true };
    const program = { ...generated, options, files: { ...generated.files, ...files } };
    writeProgram(root, program);
    const linter = new Linter({ cwd: root });
    const messages = Object.entries(program.files).flatMap(([name, text]) =>
      linter.verify(text, tsModules.configs.erasable, path.join(root, name)).map((message) => ({ ...message, name })),
    );
    fc.pre(!messages.some(({ fatal }) => fatal));
    const reported = messages
      .filter(({ ruleId }) => ruleId && !ruleId.endsWith("keyword"))
      .map(({ name, line }) => `${name}:${line}`);
    const expected = findUnerasableLines(program);
    rejected += expected.length;
    expect(reported.sort(), describeProgram(program)).toEqual(expected.sort());
  });
  await fc.assert(property, { numRuns, seed, endOnFailure: true });
  process.stdout.write(`${numRuns} programs of seed ${seed}: ${rejected} constructs rejected and reported.\n`);
  expect(rejected).toBeGreaterThan(numRuns);
});
