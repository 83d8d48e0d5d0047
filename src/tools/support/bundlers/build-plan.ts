import { isBuiltin } from "node:module";
import path from "node:path";
import type ts from "typescript";
import { resolvePath, isInside, isTypeScriptFile } from "../../../file-system/paths.ts";
import type { EmbeddedEdit } from "../../../project/commands/embedded-text.ts";
import { getWordLocation } from "../../../project/commands/words.ts";
import type { Invocation } from "../../../project/commands/invocations.ts";
import { type Json, JsonDocument } from "../../../project/json-document.ts";
import { defineMessages, type Message } from "../../../text/messages.ts";
import type { ToolDeclaration } from "../../declaration.ts";
import type { SourceLocation, ToolBuild, ToolContext, ToolMigration, ToolMigrationContext } from "../../migration.ts";
import { CodeEditor } from "./code-editor.ts";
import { createScopeCommand, getStaticDirectory } from "./package-scope.ts";
import { WILDCARD } from "./static-values.ts";

const MESSAGES = /* @__PURE__ */ defineMessages("bundler", {
  keptOutputs: "Kept the paths and module formats of bundler outputs by editing [[file]]",
  unreadableBuild:
    'the output path and format of this {{tool}} build cannot be determined, and under "type": "module" Node would load a .js output as an ES module. Write these options as literals',
  unsupportedBuild:
    'builds of {{tool}} are not migrated, and under "type": "module" Node would load a .js output as an ES module. Make it write an ES module, or a .cjs file if the sources need no `import.meta`, then use --force',
  uneditableOption:
    "the option `{{key}}` of this {{tool}} build has to be extended to keep its output working, but its value is computed. Write it as a literal in this object",
  sharedDirectory:
    'this {{tool}} build writes CommonJS to a .js file in a directory that is computed or contains sources, so no package.json can keep it CommonJS under "type": "module". Write it to a directory of its own with a literal path, or give it the extension .cjs',
});

/** Where a build is configured: its command, or the object literal of its options. */
export type BuildOrigin = Invocation | ts.Node;

interface BuildDescription extends Partial<Omit<ToolBuild, "tool" | "location">> {
  readonly format: ToolBuild["format"];
  /** Absolute paths or globs. */
  readonly entries: readonly string[];
  /** It writes CommonJS to files with the extension .js in `outputDirectory`. */
  readonly writesCommonJsToJs?: boolean;
}

function getLocation(origin: BuildOrigin): SourceLocation {
  if ("executable" in origin) return getWordLocation(origin.executable);
  const tree = origin.getSourceFile();
  return { file: tree.fileName, line: tree.getLineAndCharacterOfPosition(origin.getStart()).line + 1 };
}

/** Collects the builds of one bundler, and the edits and blockers that `--to node` has for them. */
export class BuildPlan {
  readonly context: ToolContext;
  readonly needsImportMeta: boolean;
  readonly manifest: JsonDocument;
  readonly invocations: readonly Invocation[];
  readonly builds: ToolBuild[] = [];
  readonly commandEdits: EmbeddedEdit[] = [];
  /** The keys of package.json to remove. */
  readonly removedManifestKeys = new Set<string>();
  private readonly tool: ToolDeclaration;
  private readonly editors = new Map<string, CodeEditor>();
  private readonly blockers = new Map<string, { location: SourceLocation; message: Message }>();

  constructor(tool: ToolDeclaration, context: ToolContext, needsImportMeta: boolean) {
    this.tool = tool;
    this.context = context;
    this.needsImportMeta = needsImportMeta;
    const manifestFile = `${context.directory}/package.json`;
    this.manifest = new JsonDocument(manifestFile, context.readText(manifestFile) ?? "{}");
    this.invocations = context.findInvocations(tool).filter(({ cwd }) => isInside(context.directory, `${cwd}/`));
  }

  /** Parses `file` once. A file that does not exist is created with `initialText`. */
  openFile(file: string, initialText = ""): CodeEditor {
    return this.editors.getOrInsertComputed(
      file,
      () => new CodeEditor(file, this.context.readText(file) ?? initialText),
    );
  }

  readField(name: string): Json | undefined {
    return this.manifest.get([name]);
  }

  /** Returns absolute paths. A path that is not known at all matches no source. */
  resolveEntries(patterns: readonly string[], cwd = this.context.directory): string[] {
    return patterns.map((pattern) => (pattern === WILDCARD ? "" : resolvePath(cwd, pattern)));
  }

  /** Records a build. Returns the directory into which the caller must make it write a package.json, if any. */
  addBuild(origin: BuildOrigin, { writesCommonJsToJs, ...description }: BuildDescription): string | undefined {
    const { directory, sources, wasModule } = this.context;
    const matches = description.entries.map((pattern) =>
      [...sources].filter((source) => source === pattern || path.posix.matchesGlob(source, pattern)),
    );
    const needsScope = writesCommonJsToJs === true && !wasModule;
    const outputDirectory = getStaticDirectory(description.outputDirectory ?? directory);
    const containsSources = [this.manifest.file, ...sources].some(
      (file) => isInside(outputDirectory, file) && (file === this.manifest.file || isTypeScriptFile(file)),
    );
    if (needsScope && containsSources) this.addBlocker(origin, MESSAGES.sharedDirectory({ tool: this.tool.name }));
    const scopeDirectory = needsScope && !containsSources ? outputDirectory : undefined;
    this.builds.push({
      tool: this.tool,
      location: getLocation(origin),
      outputDirectory: undefined,
      bundlesModule: (specifier) => description.bundlesDependencies === true && !isBuiltin(specifier),
      ...description,
      entries: matches.every((files) => files.length > 0) ? matches.flat() : [],
      scopeDirectory,
    });
    return scopeDirectory;
  }

  addBlocker(origin: BuildOrigin, message: Message): void {
    const location = getLocation(origin);
    this.blockers.set(JSON.stringify([location, message.id]), { location, message });
  }

  /** Blocks on a build whose options cannot be read, unless the package keeps its `type`. */
  blockUnreadableBuild(origin: BuildOrigin): void {
    if (!this.context.wasModule) this.addBlocker(origin, MESSAGES.unreadableBuild({ tool: this.tool.name }));
  }

  /** Blocks on a build of a tool whose options no adapter reads, unless the package keeps its `type`. */
  blockUnsupportedBuild(origin: BuildOrigin): void {
    if (!this.context.wasModule) this.addBlocker(origin, MESSAGES.unsupportedBuild({ tool: this.tool.name }));
  }

  /** Appends `code` to the list in the option `key`, or blocks. */
  appendToOption(object: ts.ObjectLiteralExpression, key: string, code: string): void {
    if (this.openFile(object.getSourceFile().fileName).appendToOption(object, key, code)) return;
    this.addBlocker(object, MESSAGES.uneditableOption({ tool: this.tool.name, key }));
  }

  /** Writes the package.json before `invocation` runs. This suits a tool that does not clean `directory`. */
  prependScopeCommand({ executable, commandRange, cwd }: Invocation, directory: string): void {
    const [start] = commandRange;
    const text = `${createScopeCommand(cwd, directory)} && `;
    this.commandEdits.push({ source: executable.source, range: [start, start], text });
  }

  applyTo(context: ToolMigrationContext): void {
    for (const { location, message } of this.blockers.values())
      context.reportBlocker(location, this.tool.name, message);
    const changedFiles = new Set(context.editCommands(this.commandEdits));
    for (const [file, { text, originalText }] of this.editors) {
      if (text === originalText) continue;
      context.writeText(file, text);
      changedFiles.add(file);
    }
    for (const key of this.removedManifestKeys) {
      context.editJson(this.manifest.file, (document) => {
        document.remove([], key);
      });
    }
    for (const file of changedFiles) context.reportRepair(file, MESSAGES.keptOutputs());
  }
}

/** Returns the migration of a bundler, for which `planBuilds` both finds the builds and plans their edits. */
export function defineBundlerMigration(tool: ToolDeclaration, planBuilds: (plan: BuildPlan) => void): ToolMigration {
  function createPlan(context: ToolContext, needsImportMeta: boolean): BuildPlan {
    const plan = new BuildPlan(tool, context, needsImportMeta);
    planBuilds(plan);
    return plan;
  }
  return {
    tool,
    findBuilds: (context) => createPlan(context, false).builds,
    migrateToNode(context) {
      createPlan(context, context.needsImportMeta).applyTo(context);
    },
  };
}
