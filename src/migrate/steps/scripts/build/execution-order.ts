import { getCompiler } from "../../../../compiler/compiler.ts";
import { findReachable } from "../../../../project/traverse.ts";
import { resolvePath, getDirectory, removeExtension } from "../../../../file-system/paths.ts";
import { resolveReference } from "../../../../project/resolution/references.ts";
import { Effect } from "../../../../estree/syntax/evaluation/effects.ts";
import ts from "../../../../compiler/typescript.cjs";
import { TsconfigEditor } from "../../../engine/workspace/tsconfig-editor.ts";
import type { ScriptBlocker } from "../blockers.ts";
import { isBundled, type Script } from "../read/model.ts";
import { findLoadDependencies } from "../read/topological-order.ts";
import { type Bundle, resolveOutFile } from "../survey/survey.ts";
import type { ScriptConversion } from "./config.ts";
import { defineMessages, type Message } from "../../../../text/messages.ts";

const MESSAGES = defineMessages("scripts/order", {
  addedScript:
    "its scripts would import {{script}}, which has side effects and did not run before. Load that script too, or remove the references to it",
  repeatedScript:
    "it runs {{script}} twice, and a module is evaluated once. Move the repeated code into a function, and call that",
  reorderedScripts:
    "{{script}} would run before {{other}} instead of after it, and both have side effects. Use the same order in every page and bundle",
  unspecifiedOrder:
    "this script and {{other}} both have side effects, and no outFile or page specifies their order. List the scripts in order under `files` in {{tsconfig}}",
  loaderModule:
    "the outFile also defines {{module}} for a module loader, and the new bundle contains only the scripts. Move the modules to a separate tsconfig",
});

/** Returns the scripts that the entry of `bundle` evaluates, in order, from the imports that survive compilation. */
function simulateEntry(
  { after, program, modules }: ScriptConversion,
  bundle: Bundle,
  imports: Map<string, string[]>,
): Script[] {
  const filesByStem = new Map([...modules.changes.keys()].map((file) => [removeExtension(file), file]));
  function findImports(file: string): string[] {
    const compilerOptions = { module: ts.ModuleKind.ESNext, target: ts.ScriptTarget.ESNext };
    const { outputText } = ts.transpileModule(after.getText(file) ?? "", { fileName: file, compilerOptions });
    return ts
      .preProcessFile(outputText)
      .importedFiles.flatMap(
        ({ fileName }) => filesByStem.get(resolvePath(getDirectory(file), fileName.replace(/\.[jt]sx?$/, ""))) ?? [],
      );
  }
  const visited = new Set<string>();
  const order: Script[] = [];
  function evaluateModule(file: string): void {
    if (visited.has(file)) return;
    visited.add(file);
    imports.getOrInsertComputed(file, findImports).forEach(evaluateModule);
    order.push(...program.scripts.filter((script) => script.file === file));
  }
  evaluateModule(modules.layout.getEntryFile(bundle));
  return order;
}

/** Whether the result depends on which of two scripts runs first. */
function isOrderSensitive({ decisions }: ScriptConversion, a: Script, b: Script): boolean {
  const isConstrained =
    decisions.predecessors.get(a)?.has(b) === true || decisions.predecessors.get(b)?.has(a) === true;
  const effects = [a, b].map(({ source }) => decisions.getEffect(source));
  return isConstrained && effects.includes(Effect.acts) && !effects.includes(Effect.none);
}

/** Describes the first observable difference between the scripts that ran and those that will run. */
function describeDifference(
  result: ScriptConversion,
  expected: readonly Script[],
  actual: readonly Script[],
): Message | undefined {
  const getName = ({ file }: Script): string => result.after.workspace.getDisplayPath(file);
  const hasSideEffects = ({ source }: Script): boolean => result.decisions.getEffect(source) === Effect.acts;
  const added = actual.find((script) => !expected.includes(script) && hasSideEffects(script));
  if (added) return MESSAGES.addedScript({ script: getName(added) });
  const repeated = expected.find((script, index) => expected.indexOf(script) < index && hasSideEffects(script));
  if (repeated) return MESSAGES.repeatedScript({ script: getName(repeated) });
  for (const [index, script] of actual.entries()) {
    const reorderedScript = actual
      .slice(index + 1)
      .filter((other) => expected.includes(other) && expected.indexOf(other) < expected.indexOf(script))
      .find((other) => isOrderSensitive(result, script, other));
    if (reorderedScript) return MESSAGES.reorderedScripts({ script: getName(script), other: getName(reorderedScript) });
  }
  return undefined;
}

/** The load order is planned for one sequence of all scripts. Checks each page and bundle whose sequence differs. */
function checkBundleOrders(result: ScriptConversion): ScriptBlocker[] {
  const { after, program } = result;
  const imports = new Map<string, string[]>();
  const plannedOrder = program.scripts
    .filter(isBundled)
    .map(({ file }) => file)
    .join();
  const toScripts = (files: readonly string[]): Script[] =>
    files.flatMap((file) => program.scripts.find((script) => script.file === file) ?? []);
  return program.survey.bundles.flatMap((bundle) => {
    const { tsconfig, config } = bundle.project;
    const loaders = bundle.pages.map(({ file, tags }) => ({
      file,
      line: tags[0]?.line ?? 1,
      files: tags.map(({ script }) => script),
    }));
    if (resolveOutFile(config.options, tsconfig) !== undefined)
      loaders.push({ file: tsconfig, line: 1, files: [...bundle.files] });
    return loaders.flatMap(({ file, line, files }) => {
      if (files.join() === plannedOrder) return [];
      const reason = describeDifference(result, toScripts(files), simulateEntry(result, bundle, imports));
      return reason === undefined ? [] : { file, line, name: after.workspace.getDisplayPath(bundle.output), reason };
    });
  });
}

/** Reports two scripts with side effects whose order follows from no `outFile`, page, `files` list, reference or read. */
function checkUnorderedScripts(result: ScriptConversion): ScriptBlocker[] {
  const { after, program, decisions } = result;
  const {
    unordered,
    projects: [{ tsconfig, config }],
  } = program.survey;
  if (unordered.size === 0) return [];
  const listedFiles = ((config.raw as { files?: string[] }).files ?? []).map((name) =>
    resolvePath(getDirectory(tsconfig), name),
  );
  const dependencies = new Map(
    program.scripts.map(({ file, source }) => [
      file,
      source.referencedFiles.flatMap(({ fileName }) => resolveReference(file, fileName) ?? []),
    ]),
  );
  for (const [script, suppliers] of findLoadDependencies(program))
    dependencies.get(script.file)?.push(...suppliers.values().map(({ file }) => file));
  const findDependencies = (files: readonly string[]): ReadonlyMap<string, unknown> =>
    findReachable(files, (file) => dependencies.get(file) ?? []);
  const listed = findDependencies(listedFiles);
  const scripts = program.scripts.filter(
    (script) => isBundled(script) && decisions.getEffect(script.source) === Effect.acts,
  );
  for (const [index, script] of scripts.entries()) {
    if (!unordered.has(script.file) || listed.has(script.file)) continue;
    const earlierFiles = findDependencies([script.file]);
    const other = scripts
      .slice(0, index)
      .find(
        (each) => unordered.has(each.file) && !earlierFiles.has(each.file) && isOrderSensitive(result, script, each),
      );
    if (!other) continue;
    const reason = MESSAGES.unspecifiedOrder({
      other: after.workspace.getDisplayPath(other.file),
      tsconfig: after.workspace.getDisplayPath(tsconfig),
    });
    return [{ file: script.file, line: 1, name: "the script", reason }];
  }
  return [];
}

/** An `outFile` for AMD or SystemJS also defines the project's modules, which the new bundle does not. */
function checkLoaderModules({ after, program }: ScriptConversion): ScriptBlocker[] {
  return program.survey.projects.flatMap(({ tsconfig, config: { options }, sources }) => {
    const isForLoader = ["AMD", "System"].includes(ts.ModuleKind[getCompiler().getEmitModuleKind(options)]);
    const module = sources.values().find((source) => !source.isDeclarationFile && ts.isExternalModule(source));
    if (!module || !isForLoader || options.noEmit || resolveOutFile(options, tsconfig) === undefined) return [];
    const reason = MESSAGES.loaderModule({ module: after.workspace.getDisplayPath(module.fileName) });
    const line = new TsconfigEditor(after, tsconfig).getLine(["compilerOptions", "module"]);
    return { file: tsconfig, line, name: "module", reason };
  });
}

/** Returns a blocker for each page or bundle that would run other code than before, or run it in another order. */
export function checkExecutionOrder(result: ScriptConversion): ScriptBlocker[] {
  const orderBlockers = result.program.survey.isBuilt
    ? [...checkBundleOrders(result), ...checkUnorderedScripts(result)]
    : [];
  return [...checkLoaderModules(result), ...orderBlockers];
}
