// Shared cases for the ESTree and TypeScript tree analyses. Each case lists the analyses that are imprecise for it.
import vm from "node:vm";
import parser from "@typescript-eslint/parser";
import { Linter } from "eslint";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { decideConversion } from "../../src/migrate/steps/scripts/decide/decide.ts";
import { readScripts } from "../../src/migrate/steps/scripts/read/read.ts";
import { discoverScripts } from "../../src/migrate/steps/scripts/survey/survey.ts";
import { Snapshot } from "../../src/migrate/engine/workspace/snapshot.ts";
import { Workspace } from "../../src/migrate/engine/workspace/workspace.ts";
import { findNamesReadAtLoad } from "../../src/analysis/scripts/load-reads.ts";
import { getBindings } from "../../src/estree/syntax/names/bindings.ts";
import { Effect, getStatementEffect } from "../../src/estree/syntax/evaluation/effects.ts";
import { getCertainLoadTimes, getPossibleLoadTimes } from "../../src/estree/syntax/evaluation/load-time.ts";
import { createTestProject } from "../support/migrate.js";

function parseEstree(code) {
  let file;
  const keep = { create: ({ sourceCode }) => ((file = sourceCode), {}) };
  const config = { languageOptions: { parser }, plugins: { test: { rules: { keep } } }, rules: { "test/keep": 2 } };
  expect(new Linter().verify(code, config)).toEqual([]);
  return file;
}

/** The last script is `code`. */
function readScriptProgram(code) {
  const compilerOptions = { lib: ["es5", "es2015.collection"] };
  const root = createTestProject({ "a.ts": "let target: any;", "main.ts": code }, { kind: "scripts", compilerOptions });
  const snapshot = new Snapshot(new Workspace(root));
  return readScripts(snapshot, discoverScripts(snapshot, snapshot.projects[0]));
}

function isTargetReadAtRuntime(code) {
  let isRead = false;
  const globals = Object.defineProperty({}, "target", { get: () => ((isRead = true), function () {}) });
  vm.runInNewContext(ts.transpile(code, { target: "es2022", experimentalDecorators: true }), globals);
  return isRead;
}

describe("whether `target` is read while the file loads", () => {
  const hasTarget = (file, getLoadTimes) =>
    [...getLoadTimes(file).keys()].some((node) => node.name === "target" && getBindings(file).uses.has(node));
  const analyses = {
    certain: (code) => hasTarget(parseEstree(code), getCertainLoadTimes),
    possible: (code) => hasTarget(parseEstree(code), getPossibleLoadTimes),
    checker: (code) => readScriptProgram(code).loadReads.some(({ reference }) => reference.target.name === "target"),
    names: (code) => findNamesReadAtLoad("main.ts", code).some(({ names }) => names[0] === "target"),
  };

  // Only `certain` may have false negatives, and only the others may have false positives.
  test.each([
    ["const a = target;", true],
    ["const a = { target };", true],
    ["namespace A.B { export const a = target; }", true],
    ["class A extends target {}", true],
    ["class A { static a = target; }", true],
    ["class A { static { target; } }", true],
    ["class A { [target.name]() {} }", true],
    ["class A { @target m() {} }", true],
    ["class A { m(@target a) {} }", true],
    ["enum A { First = target.length }", true],
    ["(() => target)();", true],
    ["(function () { target; }).call(null);", true],
    ["function f() { target; } function g() { f(); } g();", true],
    ["const f = () => target; f();", true],
    ["class A { a = target; } new A();", true],
    ["class A { constructor() { target; } } new A();", true],
    ["class A { static m() { target; } } A.m();", true],
    ["namespace A { export function f() { target; } } A.f();", true],
    ["function f(a = target) {} f();", true, ["certain"]],
    ["[1].forEach(() => target);", true, ["certain"]],
    ["function now(task) { task(); } now(() => target);", true, ["certain"]],
    ["class A { m() { target; } } new A().m();", true, ["certain"]],
    ["const a = { get b() { return target; } }; a.b;", true, ["certain"]],
    ["const tasks = [() => target]; tasks[0]();", true, ["certain"]],

    ["let a: typeof target;", false],
    ["type A = typeof target; interface B { a: typeof target }", false],
    ["declare class A extends target {}", false],
    ["const a = { target: 1 }; a.target;", false],
    ["function f(a = target) { target; }", false],
    ["const f = () => target;", false],
    ["class A { a = target; m() { target; } static n() { target; } }", false],
    ["const a = { m() { target; } };", false],
    ["const tasks = [() => target];", false, ["names"]],
    ["class A { m() { target; } } new A();", false, ["possible"]],
    ["function keep(task) {} keep(() => target);", false, ["possible", "names"]],
    ["function* f() { target; } f();", false, ["possible", "checker", "names"]],
    ["(async () => { await new Promise(() => {}); target; })();", false, ["possible", "checker", "names"]],
  ])("%s", (code, isRead, inexact = []) => {
    expect(isTargetReadAtRuntime(code)).toBe(isRead);
    for (const [name, analyse] of Object.entries(analyses))
      expect(analyse(code), name).toBe(inexact.includes(name) ? !isRead : isRead);
    expect(inexact.filter((name) => (name === "certain") !== isRead)).toEqual([]);
  });
});

describe("the effect of the last statement", () => {
  test.each([
    ["const a = [1, { b: 'c' }, undefined];", "none"],
    ["function f() { target(); }", "none"],
    ["class A { a = target(); m() { target(); } }", "none"],
    ["interface A { a: typeof target }", "none"],
    ["const a = 1; const b = a + 1;", "none"],
    ["enum A { First } const b = A.First;", "none"],
    ["const a = new Map();", "none"],
    ["const a = Object.freeze({ b: 1 });", "none"],
    ["const a = target;", "reads"],
    ["const a = { b: 1 }; const { b } = a;", "reads"],
    ["const a = { get b() { return target(); } }; const c = a.b;", "acts"],
    ["target();", "acts"],
    ["const a = new Map(target);", "acts"],
    ["target = 1;", "acts"],
    ["target++;", "acts"],
    ["--target;", "acts"],
    ["delete target.a;", "acts"],
    ["target`a`;", "acts"],
    ["throw 1;", "acts"],
    ["for (const a of target);", "acts"],
    ["for (const a in target);", "reads"],
    ["class A {} class B extends A {}", "none"],
    ["class A { static a = target(); }", "acts"],
    ["class A { @target m() {} }", "acts"],
    // Between files, what a file makes for itself does not count, and calls are followed.
    ["let a = 1; const b = a;", "reads", "none"],
    ["const a = { b: 1 }; const c = a.b;", "reads", "none"],
    ["const a = [1]; const b = [...a];", "reads", "none"],
    ["class A { b = 0; constructor() { this.b++; } } const a = new A();", "acts", "none"],
    ["function f() { return target; } const a = f();", "acts", "reads"],
    ["class A { constructor() { target = this; } } const a = new A();", "acts"],
    ["function f(a) { a.b = 1; } f(target);", "acts"],
  ])("%s", (code, onEstree, onCompilerTree = onEstree) => {
    const file = parseEstree(code);
    expect(getStatementEffect(file, file.ast.body.at(-1)), "ESTree").toBe(Effect[onEstree]);
    const program = readScriptProgram(code);
    const { decisions } = decideConversion(program, false, []);
    const last = program.scripts.at(-1).source.statements.at(-1);
    expect(decisions.getEffect(last), "the compiler's tree").toBe(Effect[onCompilerTree]);
  });
});
