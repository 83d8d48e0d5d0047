import parser from "@typescript-eslint/parser";
import * as fc from "fast-check";
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { getClosedDirectiveText } from "../../src/estree/edits/text/directives.ts";
import { getDirectives, isDirectiveEffective } from "../../src/estree/syntax/text/directives.ts";

const concatArbitraries = (...parts) => fc.tuple(...parts).map((texts) => texts.join(""));
const createBiasedArbitrary = (commonValue, ...rareValues) =>
  fc.oneof(
    { arbitrary: fc.constant(commonValue), weight: 4 },
    { arbitrary: fc.constantFrom(...rareValues), weight: 1 },
  );
const withMixedCase = (words) => fc.oneof(words, fc.mixedCase(words));

const whitespace = createBiasedArbitrary("", " ", "\t", "  ", "\u00a0");
const name = withMixedCase(
  fc.constantFrom("path", "path", "path", "types", "lib", "name", "no-default-lib", "preserve", "data-path", "src"),
);
const value = fc.oneof(
  fc.constantFrom("./a.ts", "true", "TRUE", "es2022", "a b", "..\\ü.d.ts", "a/>", " path='b'", ' lib="c"', ""),
  fc.stringMatching(/^[a-z./<>= ]{1,6}$/),
);
const quotedValue = fc
  .tuple(fc.constantFrom(['"', '"'], ['"', '"'], ["'", "'"], ["'", "'"], ['"', "'"], ["", ""], ["`", "`"]), value)
  .map(([[open, close], text]) => open + text + close);
const attribute = concatArbitraries(
  createBiasedArbitrary(" ", "", "\t", "  "),
  name,
  whitespace,
  createBiasedArbitrary("=", ":", ""),
  whitespace,
  quotedValue,
);
const directive = concatArbitraries(
  whitespace,
  createBiasedArbitrary("///", "//", "////", "/* a */ ///"),
  createBiasedArbitrary(" ", "", "\t ", " a "),
  createBiasedArbitrary("<", "< ", ""),
  withMixedCase(fc.constantFrom("reference", "reference", "reference", "amd-dependency", "amd-module", "references")),
  fc.array(attribute, { minLength: 1, maxLength: 3 }).map((list) => list.join("")),
  createBiasedArbitrary(" />", "/>", ">", " / >", "", "></reference>"),
  createBiasedArbitrary("", " why", ' /// <reference path="second.ts" />', ' types="late"'),
);
const otherLine = fc.constantFrom("", "// a", '/*\n/// <reference path="c" />\n*/', '"use strict";', ";", "let a;");
const source = fc
  .tuple(
    createBiasedArbitrary("", "#!/usr/bin/env node\n"),
    fc.array(fc.oneof({ arbitrary: directive, weight: 4 }, { arbitrary: otherLine, weight: 1 }), { maxLength: 5 }),
    createBiasedArbitrary("\n", "\r\n", "\r", "\u2028"),
  )
  .map(([shebang, lines, lineBreak]) => shebang + lines.join(lineBreak))
  // The compiler's pragma parser throws on an empty single-quoted value.
  .filter((text) => !/=\s*''/.test(text));

function parseText(text) {
  return { text, ...parser.parseForESLint(text, { range: true, filePath: "a.ts" }) };
}

function parseWithCompiler(text) {
  const file = ts.createSourceFile("a.ts", text, ts.ScriptTarget.Latest);
  const listValuesWithRanges = (references) => references.map(({ fileName, pos, end }) => [fileName, pos, end]);
  const parsed = {
    path: listValuesWithRanges(file.referencedFiles),
    types: listValuesWithRanges(file.typeReferenceDirectives),
    lib: listValuesWithRanges(file.libReferenceDirectives),
    dependencies: file.amdDependencies.map(({ path }) => path),
    moduleName: file.moduleName,
  };
  return { reading: parsed, isRejected: file.parseDiagnostics.length > 0 };
}

function parseWithPlugin(text) {
  const effectiveDirectives = getDirectives(parseText(text)).filter(isDirectiveEffective);
  const filterByKind = (kind) => effectiveDirectives.filter((each) => each.kind === kind);
  const listValuesWithRanges = (kind) => filterByKind(kind).map(({ value, valueRange }) => [value, ...valueRange]);
  return {
    path: listValuesWithRanges("path"),
    types: listValuesWithRanges("types"),
    lib: listValuesWithRanges("lib"),
    dependencies: filterByKind("amd-dependency").map(({ value }) => value),
    moduleName: filterByKind("amd-module").at(-1)?.value,
  };
}

describe("the directive parser", () => {
  it("parses the same values and positions as the compiler", async () => {
    const kindsSeen = new Set();
    const agrees = fc.property(source, (text) => {
      const { reading, isRejected } = parseWithCompiler(text);
      // The parser throws on what the compiler rejects, so no rule sees such a file.
      fc.pre(!isRejected);
      expect(parseWithPlugin(text)).toEqual(reading);
      for (const [kind, found] of Object.entries(reading)) if (found?.length > 0) kindsSeen.add(kind);
    });
    await fc.assert(agrees, { seed: 1, numRuns: 4000 });
    expect([...kindsSeen].sort()).toEqual(["dependencies", "lib", "moduleName", "path", "types"]);
  });

  it("closes an unterminated directive so that the compiler parses the same value", async () => {
    let closed = 0;
    const isRead = fc.property(directive, (text) => {
      fc.pre(!/=\s*''/.test(text) && !parseWithCompiler(text).isRejected);
      const file = parseText(text);
      const [found] = getDirectives(file);
      if (found?.kind !== "path" || found.isClosed) return;
      closed++;
      expect(parseWithCompiler(getClosedDirectiveText(file, found)).reading.path.map(([path]) => path)).toEqual([
        found.value,
      ]);
    });
    await fc.assert(isRead, { seed: 2, numRuns: 4000 });
    expect(closed).toBeGreaterThan(10);
  });
});
