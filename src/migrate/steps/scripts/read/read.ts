import { findLoadReads, type LoadTimeStep } from "../../../../analysis/scripts/load-time.ts";
import { getRepository } from "../../../engine/repository/repository.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Snapshot } from "../../../engine/workspace/snapshot.ts";
import { findExternalUses } from "../survey/external-uses.ts";
import type { Survey } from "../survey/survey.ts";
import { resolveAliases } from "./aliases.ts";
import { CallAnalyzer } from "./calls.ts";
import { collectDeclarations, createNamespace } from "./declarations.ts";
import { findGlobalUses } from "./global-uses.ts";
import {
  type GlobalScope,
  isBundled,
  isConstEnum,
  getMemberPath,
  type ScriptReference,
  type Script,
  type ScriptProgram,
} from "./model.ts";
import { findReferences } from "./references.ts";
import { joinSharedVariables } from "./shared-variables.ts";
import { sortScriptsTopologically } from "./topological-order.ts";

function createScript(survey: Survey, file: string, source: ts.SourceFile, index: number): Script {
  const lists = {
    members: [],
    blocks: [],
    ambientModules: [],
    dropped: [],
    references: [],
    topLevelThis: [],
    globalVariables: [],
  };
  const maps = { globals: new Map(), additions: new Map(), enumHelpers: new Map(), earlyAliases: new Map() };
  const sets = { freeNames: new Set<string>(), allNames: new Set<string>() };
  const role =
    index < Infinity ? "script" : source.isDeclarationFile || !ts.isExternalModule(source) ? "declarations" : "module";
  const bundles = survey.bundles.filter(({ files }) => files.includes(file));
  const projects = survey.projects.filter(({ sources }) => sources.has(file));
  return { source, file: source.fileName, role, index, bundles, projects, ...lists, ...maps, ...sets };
}

function readInOrder(
  survey: Survey,
  order: readonly string[],
  calls: CallAnalyzer,
): Omit<ScriptProgram, "globalUses" | "external" | "evaluated" | "loaders" | "possibleLoadReads"> {
  const { program, config, sources } = survey.combinedProject;
  const checker = program.getTypeChecker();
  const indexByFile = new Map(order.map((file, index) => [file, index]));
  const files = [...sources]
    .map(([file, source]) => createScript(survey, file, source, indexByFile.get(file) ?? Infinity))
    .sort((a, b) => Math.sign(a.index - b.index) || 0);
  const scripts = files.filter(({ role }) => role === "script");
  const scope: GlobalScope = {
    survey,
    checker,
    options: config.options,
    scripts,
    files,
    root: createNamespace("", undefined, true),
    namespaces: [],
    targets: new Map(),
    commonJsExports: [],
    blockers: [],
  };
  resolveAliases(scope, collectDeclarations(scope));
  const names = new Set([...scope.targets.keys()].map((symbol) => symbol.getName()));
  for (const file of files) findReferences(scope, file, names);
  joinSharedVariables(scope);

  const references = files.flatMap((file) => file.references);
  const values = references.filter(({ isValue, script }) => isValue && script.role === "script");
  const valueReferences = new Map(values.map((reference) => [reference.node, reference]));
  const loadReads = findLoadReads(scripts, (node): LoadTimeStep<ScriptReference> | undefined =>
    valueReferences.has(node) ? { reference: valueReferences.get(node) } : calls.getStep(node),
  );
  return { ...scope, references, valueReferences, loadReads };
}

/** Load-time calls depend on the order, so reordering can reveal further dependencies. */
const MAX_REORDERINGS = 3;

/**
 * The second stage: collects the scripts' declarations, the references to them, and the references evaluated at load
 * time.
 */
export function readScripts(snapshot: Snapshot, survey: Survey): ScriptProgram {
  const certainCalls = new CallAnalyzer(survey.combinedProject.program.getTypeChecker());
  let program = readInOrder(survey, survey.scripts, certainCalls);
  for (let round = 0; round < MAX_REORDERINGS; round++) {
    const order = sortScriptsTopologically(program);
    if (order.every(({ index }, expectedIndex) => index === expectedIndex)) break;
    program = readInOrder(
      survey,
      order.map(({ file }) => snapshot.workspace.getCanonicalPath(file)),
      certainCalls,
    );
  }
  const { scripts, root, valueReferences } = program;
  const evaluated = new Set<ts.Node>();
  const calls = certainCalls.withSynchronousLibraries();
  const reads = findLoadReads(scripts.filter(isBundled), (node): LoadTimeStep<ts.Node> | undefined => {
    evaluated.add(node);
    return valueReferences.has(node) || ts.isIdentifier(node) ? { reference: node } : calls.getStep(node);
  });
  const loaders = new Map<ts.Node, Script[]>();
  for (const { reference, during } of reads) loaders.getOrInsert(reference, []).push(during);
  const possibleLoadReads = reads.flatMap((read) => {
    const reference = valueReferences.get(read.reference);
    return reference ? { ...read, reference } : [];
  });
  const globals = [...root.exports].flatMap(([name, targets]) =>
    targets.some((target) => (target.kind === "namespace" ? target.hasValues : target.isValue)) ? name : [],
  );
  const values = scripts
    .filter(isBundled)
    .flatMap(({ members }) => members.filter((member) => member.isExported && member.isValue && !isConstEnum(member)));
  const used = new Set([...valueReferences.values()].map(({ target }) => target));
  const external = findExternalUses(
    getRepository(snapshot.workspace),
    survey,
    globals,
    new Map(
      values.map((member) => [getMemberPath(member), { isVariable: member.isMutable, isUsed: used.has(member) }]),
    ),
  );
  return { ...program, evaluated, loaders, possibleLoadReads, external, globalUses: findGlobalUses(program, globals) };
}
