import { applyEdits } from "../../../../../text/text-edits.ts";
import ts from "../../../../../compiler/typescript.cjs";
import type { NewText } from "../../../../engine/workspace/snapshot.ts";
import type { Decisions } from "../../decide/decide.ts";
import { getLocalName } from "../../decide/names.ts";
import { needsStage } from "../../decide/object-queries.ts";
import {
  isConstEnum,
  type ScriptNamespace,
  type Script,
  type ScriptProgram,
  type ReferenceTarget,
} from "../../read/model.ts";
import { type Bundle, hasDeclarationOutput } from "../../survey/survey.ts";
import { getEndWithComments, replaceNode, getStartWithComments } from "../edits.ts";
import { Printer, printAlias, type ScriptStyle } from "../printer.ts";
import { extendsBaseBundle, printExports } from "./barrels.ts";
import { printGlobalTypes, findAmbientlyReferencedTargets } from "./global-types.ts";
import { type LoadOrderIndex, getBundleLayers, type GeneratedFileLayout } from "./layout.ts";
import { NamedImports, type GeneratedFileContext, type CodeSections } from "./generated-file.ts";
import { printMemberAdditions, printObjectsFile } from "./objects.ts";

/** A script needs no side-effect import if it is empty, or if the next script in its import chain loads it. */
const needsSideEffectImport = ({ decisions, layout }: GeneratedFileContext, script: Script): boolean =>
  !layout.emptyScripts.has(script) && ![...decisions.links.values()].some(({ previous }) => previous === script);

function printIndexFile(
  file: GeneratedFileContext,
  layer: readonly Script[],
  { reexports }: LoadOrderIndex,
): CodeSections {
  const { decisions, print } = file;
  const lines = decisions.imported
    .filter((script) => layer.includes(script))
    .flatMap((script) => {
      const all = [...(reexports.get(script) ?? [])];
      const names = all.flatMap(([name, as]) => (name === "*" ? [] : printAlias(name, as)));
      // A re-export of only `const enum`s is elided, and would not load the file.
      const inlined = script.members.filter(isConstEnum).map((member) => getLocalName(decisions, member));
      const mayBeElided = all.every(([name]) => inlined.includes(name));
      return [
        ...(mayBeElided && needsSideEffectImport(file, script) ? [print.printStatement("import", script.file)] : []),
        ...all.flatMap(([name, as]) =>
          name === "*" ? print.printStatement(`export * as ${as} from`, script.file) : [],
        ),
        ...(names.length > 0 ? [print.printNamedBindings("export", names, script.file)] : []),
      ];
    });
  const comment = [
    "// Loads every file in the order that the code depends on. A file that uses a later one imports it from here,",
    "// because importing it directly would run it too early.",
  ];
  return [[...comment, ...lines]];
}

/**
 * Prints the `module.exports = Lib` statements for the entry. In their original module they would replace its exports.
 */
function printCommonJsExports(
  { program, layout, print }: GeneratedFileContext,
  bundle: Bundle,
  imports: NamedImports,
): string[] {
  const base = layout.getBaseBundle(bundle);
  return program.commonJsExports
    .filter(({ script }) => script.bundles.includes(bundle) && !(base && script.bundles.includes(base)))
    .map(({ statement, script, value, namespace }) => {
      const name = imports.add(layout.getObjectsFile(namespace), layout.getObjectName(namespace));
      const { quote } = print.style;
      const start = statement.getStart();
      const guard = ts.isIfStatement(statement) ? "" : `if (typeof module !== ${quote}undefined${quote}) `;
      const edits = [{ range: [start, start] as const, text: guard }, replaceNode(value, name)];
      return applyEdits(script.source.text, edits, [getStartWithComments(statement), getEndWithComments(statement)]);
    });
}

function printEntryFile(file: GeneratedFileContext, bundle: Bundle): CodeSections {
  const { program, decisions, layout, print } = file;
  const base = layout.getBaseBundle(bundle);
  const shared = [...decisions.shared]
    .filter((namespace) => layout.getNamespaceBundles(namespace).includes(bundle))
    .filter((namespace) => !base || !layout.getNamespaceBundles(namespace).includes(base));
  const loads = getBundleLayers(decisions, bundle)
    .slice(base ? getBundleLayers(decisions, base).length : 0)
    .flatMap((layer) => {
      const own = decisions.imported.filter((script) => layer.includes(script) && script.bundles.includes(bundle));
      const isIndexed = own.some((script) => decisions.indirect.get(script)?.size);
      const index = isIndexed ? layout.indexes.get(layer)?.file : undefined;
      const isLoadedByNext = (script: Script): boolean =>
        own.some((other) => decisions.links.get(other)?.previous === script);
      return (
        index ?? own.flatMap((script) => (layout.emptyScripts.has(script) || isLoadedByNext(script) ? [] : script.file))
      );
    });
  const files = [...new Set(shared.map((namespace) => layout.getObjectsFile(namespace))), ...loads];
  const lines = [
    ...(base ? [print.printStatement("export * from", layout.getEntryFile(base))] : []),
    ...files.map((each) => print.printStatement("import", each)),
  ];
  const comment = lines.length > 1 ? ["// The order of these imports is the order in which the files run."] : [];
  const exports = printExports(file, program.root, [bundle], base);
  const imports = new NamedImports([
    "module",
    ...exports.flatMap((line) => /^export (?:const|declare namespace|type) ([\w$]+)/.exec(line)?.[1] ?? []),
  ]);
  const [first, ...additions] = printMemberAdditions(file, bundle, imports);
  const statements = printCommonJsExports(file, bundle, imports);
  return [
    [...comment, ...lines],
    imports.printStatements(print),
    exports,
    first ? ["// List a new export here to expose it to scripts as a property of its namespace.", ...first] : [],
    ...additions,
    statements,
  ];
}

function printStageFile(file: GeneratedFileContext, reader: Script): CodeSections {
  const imports = new NamedImports();
  const additions = printMemberAdditions(file, file.program.survey.bundles[0], imports, reader);
  const comment = "// Runs before a file that reads these namespaces while it loads.";
  return additions.length > 0 ? [[comment, ...imports.printStatements(file.print)], ...additions] : [];
}

/** Generates the new files. Call it after all scripts are rewritten, since rewriting registers files in `layout`. */
export function generateFiles(
  program: ScriptProgram,
  decisions: Decisions,
  layout: GeneratedFileLayout,
  style: ScriptStyle,
): Map<string, NewText> {
  const { lineBreak, semicolon } = style;
  const files = new Map<string, NewText>();
  function addFile(
    path: string,
    printSections: (file: GeneratedFileContext) => CodeSections,
    fallbackText?: string,
  ): boolean {
    const sections = printSections({ program, decisions, layout, print: new Printer(path, style) });
    const joined = sections
      .flatMap((lines) => (lines.length > 0 ? lines.join(lineBreak) : []))
      .join(lineBreak + lineBreak);
    const text = joined === "" ? fallbackText : joined;
    if (text !== undefined) files.set(path, { text: text + lineBreak });
    return text !== undefined;
  }

  const named = findAmbientlyReferencedTargets(program);
  const bundles = program.survey.bundles.filter((each) => layout.getEquivalentBundles(each)[0] === each);
  for (const [index, bundle] of bundles.entries()) {
    // The pages of one tsconfig are one program, in which a global may be declared only once.
    const earlier = bundles
      .slice(0, index)
      .filter((other) => layout.getEquivalentBundles(other).some(({ project }) => project === bundle.project));
    const isDeclared = (target: ReferenceTarget): boolean =>
      earlier.some(
        (other) =>
          target.kind === "member" &&
          target.declaringFile.bundles.includes(other) &&
          extendsBaseBundle(layout.getBaseBundle(other), target, [other]),
      );
    const only = layout.getEquivalentBundles(bundle).some(hasDeclarationOutput)
      ? undefined
      : new Set([...named].filter((target) => !isDeclared(target)));
    const hasBase = layout.getBaseBundle(bundle) !== undefined;
    // A bundle with a base adds few globals, so their types go in its entry file.
    const printSections = (file: GeneratedFileContext): CodeSections => [
      ...printEntryFile(file, bundle),
      ...(hasBase ? printGlobalTypes(file, bundle, only) : []),
    ];
    addFile(layout.getEntryFile(bundle), printSections, `export {}${semicolon}`);
    if (!hasBase) addFile(layout.getGlobalTypesFile(bundle), (file) => printGlobalTypes(file, bundle, only));
  }
  for (const reader of program.scripts.filter((script) => needsStage(decisions, script)))
    addFile(layout.getStageFile(reader), (file) => printStageFile(file, reader), `export {}${semicolon}`);
  for (const [layer, index] of layout.indexes) addFile(index.file, (file) => printIndexFile(file, layer, index));
  const needsHelpers =
    decisions.objects.size + decisions.incremental.size > 0 ||
    [...files.values()].some(({ text }) => text.includes("addMembers("));
  const objects = new Map<string, ScriptNamespace[]>(needsHelpers ? [[layout.helpersFile, []]] : []);
  for (const namespace of program.namespaces.filter((each) => decisions.objects.has(each)))
    objects.getOrInsert(layout.getObjectsFile(namespace), []).push(namespace);
  for (const [path, namespaces] of objects) addFile(path, (file) => printObjectsFile(file, namespaces));
  // Printing a barrel can add entries to `layout.barrels`, which this live iterator also visits.
  for (const { file: path, namespace, within } of layout.barrels.values())
    addFile(path, (file) => [printExports(file, namespace, within)], `export {}${semicolon}`);
  return files;
}
