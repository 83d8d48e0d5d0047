/* TypeScript 7 emits no ES5, UMD, AMD or System code. TypeScript 6 goes on emitting it, and 7 only checks the types. */
import path from "node:path";
import ts from "../../../compiler/typescript.cjs";
import { resolvePath } from "../../../file-system/paths.ts";
import { canContainCommands } from "../../../project/commands/command-files.ts";
import { applyEmbeddedEdits, type EmbeddedEdit } from "../../../project/commands/embedded-text.ts";
import type { Invocation } from "../../../project/commands/invocations.ts";
import { insertWordsAfter, replaceWord } from "../../../project/commands/words.ts";
import { hasJavaScriptOutput } from "../../../project/compiler-options.ts";
import { defineMessages } from "../../../text/messages.ts";
import { parseCommandFile, parseScripts } from "../../../tools/commands.ts";
import { findToolByPackage, hasRole } from "../../../tools/queries.ts";
import { type CompilerCall, findTsconfigArgument, parseCompilerCall, TYPESCRIPT_6_BINARY } from "../../../tools/tsc.ts";
import { isBeforeTypeScript6 } from "../../engine/compiler-upgrade/old-defaults.ts";
import { listDependencyNames } from "../../engine/dependency-versions.ts";
import { Compilation } from "../../engine/emit/compilation.ts";
import { findEs5Construct } from "../../engine/emit/es5-constructs.ts";
import type { Migration } from "../../engine/migration.ts";
import { getRepository } from "../../engine/repository/repository.ts";
import { PackageEditor } from "../../engine/workspace/package-editor.ts";
import type { Snapshot } from "../../engine/workspace/snapshot.ts";
import { TsconfigEditor } from "../../engine/workspace/tsconfig-editor.ts";
import { findRollupConfig } from "./es5-step.ts";

const MESSAGES = defineMessages("typescript7", {
  keptLegacyOutput:
    "TypeScript 7 does not emit {{format}}, so the scripts now build {{tsconfig}} with {{binary}}, which is TypeScript 6. Use tsc only to check its types.",
});

// eslint-disable-next-line @typescript-eslint/no-deprecated -- These are the formats that TypeScript 7 dropped.
const LEGACY_MODULE_KINDS = [ts.ModuleKind.AMD, ts.ModuleKind.System, ts.ModuleKind.UMD];

export interface LegacyOutput {
  readonly tsconfig: string;
  /** For display, such as "ES5 UMD". */
  readonly format: string;
  /** The old options that TypeScript 7 rejects, as flags. Those of a group apply together or not at all. */
  readonly flagGroups: readonly (readonly (readonly [key: string, value: string])[])[];
}

/** Whether ES2015 output could be observed: through its code, or by the users of a package that chose ES5. */
function requiresEs5(editor: TsconfigEditor, compilation: Compilation, manifest: PackageEditor): boolean {
  if (!compilation.isEs5) return false;
  const isPublished = manifest.get(["private"]) !== true && manifest.get(["version"]) !== undefined;
  return (
    (isPublished && editor.getDeclaredOption("target") !== undefined) ||
    findEs5Construct(compilation, [...compilation.sources]) !== undefined
  );
}

function findScriptCalls(snapshot: Snapshot, tsconfig: string): { call: CompilerCall; isEditable: boolean }[] {
  return [...getRepository(snapshot.workspace).packages.keys()].flatMap((directory) => {
    const file = resolvePath(directory, "package.json");
    const scripts = parseScripts({ file, text: snapshot.getText(file) ?? "{}" });
    const scriptCalls = scripts.flatMap(({ invocations }) => invocations.flatMap((each) => each.scriptCalls));
    return scripts.flatMap(({ name, invocations }) => {
      // Appended arguments could select another tsconfig, to which the added flags must not apply.
      const getsArguments = scriptCalls.some(
        ({ pattern, args }) => pattern === name && args.some(({ value }) => !["-w", "--watch"].includes(value)),
      );
      return invocations
        .flatMap((invocation) => parseCompilerCall(invocation) ?? [])
        .filter(({ tsconfigs }) => tsconfigs.includes(tsconfig))
        .map((call) => {
          const isLinkedBinary = /(^|\.bin\/)tsc$/.test(call.invocation.executable.value);
          return { call, isEditable: isLinkedBinary && !call.isBuildMode && !getsArguments };
        });
    });
  });
}

/** Whether anything but a call of `tsc` in a script may emit `tsconfig`, and would lose the old options. */
function hasOtherEmitter(snapshot: Snapshot, tsconfig: string, manifest: PackageEditor): boolean {
  const repository = getRepository(snapshot.workspace);
  const hasBundler = listDependencyNames(manifest).some((name) => {
    const tool = findToolByPackage(name);
    return tool !== undefined && hasRole(tool, "bundler", "framework");
  });
  if (hasBundler && path.basename(tsconfig) === "tsconfig.json") return true;
  const isReferenced = repository.tsconfigs
    .values()
    .some(({ projectReferences = [] }) =>
      projectReferences.map(ts.resolveProjectReferencePath).some((file) => file === tsconfig),
    );
  if (isReferenced) return true;
  return [...repository.files].filter(canContainCommands).some((file) => {
    const isOtherEmitter = (invocation: Invocation): boolean =>
      invocation.binary === "tsc"
        ? path.basename(file) !== "package.json" && parseCompilerCall(invocation)?.tsconfigs.includes(tsconfig) === true
        : !invocation.isWrapper && findTsconfigArgument(invocation) === tsconfig;
    return parseCommandFile({ file, text: repository.readText(file) ?? "" }, []).some(isOtherEmitter);
  });
}

/** Returns the output of a tsconfig that only TypeScript 6 can emit, if scripts that can be edited do all its builds. */
export function findLegacyOutput(editor: TsconfigEditor): LegacyOutput | undefined {
  const { snapshot, file: tsconfig } = editor;
  const compilation = new Compilation(snapshot, { tsconfig }, isBeforeTypeScript6(editor));
  const { options, isEs5 } = compilation;
  if (!hasJavaScriptOutput(options) || ["outFile", "out"].some((key) => editor.getDeclaredOption(key)))
    return undefined;
  const moduleKind = LEGACY_MODULE_KINDS.find((kind) => kind === options.module);
  const manifest = new PackageEditor(snapshot, tsconfig);
  if (moduleKind === undefined && !requiresEs5(editor, compilation, manifest)) return undefined;
  if (findRollupConfig(snapshot, tsconfig) !== undefined) return undefined;
  const calls = findScriptCalls(snapshot, tsconfig);
  if (calls.length === 0 || !calls.every(({ isEditable }) => isEditable)) return undefined;
  if (hasOtherEmitter(snapshot, tsconfig, manifest)) return undefined;
  const moduleName = moduleKind === undefined ? undefined : ts.ModuleKind[moduleKind];
  const flagGroups: (readonly [string, string])[][] = [];
  if (isEs5) flagGroups.push([["target", "es5"]]);
  if (isEs5 && editor.getDeclaredOption("downlevelIteration")?.value === true)
    flagGroups.push([["downlevelIteration", "true"]]);
  if (moduleName !== undefined) {
    const moduleResolution = editor.getDeclaredOption("moduleResolution") ? "node10" : "classic";
    flagGroups.push([
      ["module", moduleName.toLowerCase()],
      ["moduleResolution", moduleResolution],
    ]);
  }
  const format = [...(isEs5 ? ["ES5"] : []), ...(moduleName === undefined ? [] : [moduleName])].join(" ");
  return { tsconfig, format, flagGroups };
}

function rewriteCall({ invocation, flags }: CompilerCall, flagGroups: LegacyOutput["flagGroups"]): EmbeddedEdit[] {
  const { executable, args } = invocation;
  const words = flagGroups
    .filter((group) => !flags.some(([name]) => name === group[0]?.[0]))
    .flat()
    .flatMap(([key, value]) => [`--${key}`, ...(value === "true" ? [] : [value])]);
  return [
    replaceWord(executable, executable.value.replace(/tsc$/, TYPESCRIPT_6_BINARY)),
    insertWordsAfter(args.at(-1) ?? executable, words),
  ];
}

/** Makes the scripts emit each of `outputs` with TypeScript 6. Its tsconfig must be upgraded already. */
export function emitWithTypeScript6(migration: Migration, outputs: readonly LegacyOutput[]): void {
  const { workspace } = migration.snapshot;
  const tsconfigs = [...getRepository(workspace).tsconfigs.keys()];
  for (const { tsconfig, format, flagGroups } of outputs) {
    const { snapshot } = migration;
    const editor = new TsconfigEditor(snapshot, tsconfig);
    // `noEmit` stops `tsc` from overwriting the output in another format. A child would inherit it.
    const isBase = tsconfigs.some((other) => new TsconfigEditor(snapshot, other).extended.includes(tsconfig));
    const allGroups = [
      ...flagGroups,
      [["ignoreDeprecations", "6.0"] as const],
      ...(isBase ? [] : [[["noEmit", "false"] as const]]),
    ];
    const edits = findScriptCalls(snapshot, tsconfig).flatMap(({ call }) => rewriteCall(call, allGroups));
    const changes = new Map([...applyEmbeddedEdits(edits)].map(([file, text]) => [file, { text }]));
    if (!isBase) editor.setOption("noEmit", true);
    migration.snapshot = editor.toSnapshot(snapshot.withChanges(changes));
    migration.log.addNote(
      MESSAGES.keptLegacyOutput({ format, tsconfig: workspace.getDisplayPath(tsconfig), binary: TYPESCRIPT_6_BINARY }),
    );
  }
}

/** Whether a script of `manifest` runs TypeScript 6's command. */
export function hasTypeScript6Call({ file, text }: PackageEditor): boolean {
  return parseScripts({ file, text }).some(({ invocations }) =>
    invocations.some(({ binary }) => binary === TYPESCRIPT_6_BINARY),
  );
}
