import * as fc from "fast-check";
import { joinStatements, generateStatements } from "./declarations.js";
import { RandomGenerator } from "./random.js";
import { generateStyle, formatFile } from "./layout.js";
import { planAliases, planExports, planImport, planReExport } from "./imports-exports.js";
import { planItems } from "./plan.js";
import { createScope, createGlobalScope } from "./scopes.js";
import { listShrinkCandidates } from "./shrink.js";

function generateOptions(random, format) {
  const includeRandomly = (probability, options) => (random.generateBoolean(probability) ? options : {});
  return {
    ...includeRandomly(0.15, { strict: false }),
    ...includeRandomly(0.2, { noUnusedLocals: true }),
    ...includeRandomly(0.15, { declaration: true }),
    ...includeRandomly(0.15, { target: "es2017" }),
    ...includeRandomly(0.1, { isolatedModules: true }),
    ...includeRandomly(0.1, { noImplicitReturns: true, noUnusedParameters: true, noImplicitOverride: true }),
    ...includeRandomly(format === "esm" ? 0.15 : 0, { verbatimModuleSyntax: true }),
  };
}

function planFile(random, stem, format, { exportShare, mergeShare, size }) {
  const hasJsx = random.generateBoolean(0.2);
  const exports = [];
  const file = {
    name: `${stem}.ts${hasJsx ? "x" : ""}`,
    specifier: `./${stem}${format === "esm" ? ".js" : ""}`,
    isMain: stem === "main",
    entity: { kind: "module", members: exports },
    ...{ format, hasJsx, exportShare, mergeShare, exports },
  };
  file.scope = { ...createScope(createGlobalScope()), file };
  file.items = planItems(random, file.scope, size);
  planExports(random, file);
  return file;
}

function planFiles(random, format, { exportShare, mergeShare }) {
  const extra = mergeShare ? 2 : 0;
  const stems = ["one", "two"].slice(0, Number(random.selectWeighted({ 0: 4, 1: 5, 2: 1 })));
  const files = stems.map((stem) =>
    planFile(random, stem, format, { exportShare, mergeShare, size: random.generateInteger(1, 3) + extra }),
  );
  if (files.length > 0 && random.generateBoolean(0.2)) {
    const barrel = planFile(random, "index", format, { exportShare, size: random.generateInteger(0, 1) });
    for (const source of [...files, random.selectItem(files)]) planReExport(random, barrel, source);
    files.push(barrel);
  }
  files.push(
    planFile(random, "main", format, { exportShare: 0.1, mergeShare, size: random.generateInteger(2, 4) + extra }),
  );
  for (const [index, file] of files.entries()) {
    for (const [other, source] of files.entries()) {
      const probability = other === index ? 0 : other > index ? 0.12 : file.isMain ? 1 : 0.4;
      if (random.generateBoolean(probability)) planImport(random, file, source, other > index);
      if (random.generateBoolean(probability * 0.2)) planImport(random, file, source, other > index);
    }
  }
  for (const file of files) planAliases(random, file.scope, file.items);
  return files;
}

function generateHeader(random, files) {
  return [
    ...(random.generateBoolean(0.03) ? ["#!/usr/bin/env node"] : []),
    ...(random.generateBoolean(0.08) ? [`/*! Copyright c${random.generateId()} */`] : []),
    ...(files.length > 0 && random.generateBoolean(0.1)
      ? random.generateArray(1, 2, () => `/// <reference path="./${random.selectItem(files).name}" />`)
      : []),
  ];
}

function writeFile(random, file, files, risk) {
  const style = generateStyle(random);
  const context = { random, scope: file.scope, risk, rank: Infinity, commentShare: style.commentShare > 0 ? 0.3 : 0 };
  const statements = generateStatements(context, file.items);
  if (random.generateBoolean(0.03)) statements.unshift('"use strict"§');
  if (!file.isMain && random.generateBoolean(0.7)) statements.push(`log("${file.name}")§`);
  if (file.isMain && random.generateBoolean(0.05)) {
    statements.push(`later(() => import("./" + "${files[0].specifier.slice(2)}").then(() => log("loaded")))§`);
  }
  const isModule = statements.some((text) => /^export |^import (?!\w+ = (?!require))/.test(text));
  if (!isModule) statements.push("export {}§");
  return formatFile(
    random,
    generateHeader(
      random,
      files.filter((other) => other !== file || random.generateBoolean(0.1)),
    ),
    joinStatements(context, statements),
    style,
  );
}

class ProgramArbitrary extends fc.Arbitrary {
  constructor(shares) {
    super();
    this.shares = shares;
  }

  generate(randomSource) {
    const random = new RandomGenerator(randomSource);
    const format = random.selectItem(["commonjs", "esm"]);
    const files = planFiles(random, format, this.shares);
    const risk = random.generateBoolean(0.3) ? 0.3 : 0;
    const program = {
      format,
      options: generateOptions(random, format),
      entry: files.at(-1).name,
      files: Object.fromEntries(files.map((file) => [file.name, writeFile(random, file, files, risk)])),
    };
    return new fc.Value(program, 0);
  }

  canShrinkWithoutContext() {
    return false;
  }

  /**
   * Starts at `resumeAt`, the index of the last successful candidate, because the earlier ones have just been tried.
   */
  shrink(program, resumeAt) {
    const candidates = listShrinkCandidates(program);
    const indexes = candidates.map((_, offset) => (resumeAt + offset) % candidates.length);
    return indexes.values().map((index) => new fc.Value(candidates[index](), index));
  }
}

/**
 * Returns an arbitrary of `{ format, options, entry, files }`. `exportShare` is the probability that an imported file
 * exports a declaration: fixes apply to private declarations, and the migration to exported ones. `mergeShare` is the
 * probability that a namespace merges with an earlier class, function, enum or interface.
 */
export function createProgramArbitrary({ exportShare = 0.5, mergeShare = 0 } = {}) {
  return new ProgramArbitrary({ exportShare, mergeShare });
}
