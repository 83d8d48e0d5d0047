import path from "node:path";
import semver from "semver";
import { toImportSpecifier } from "../../analysis/packages/resolve.ts";
import { findInstalledPackage } from "../../file-system/installed-packages.ts";
import { canContainCommands } from "../../project/commands/command-files.ts";
import { applyEmbeddedEdits, type EmbeddedEdit } from "../../project/commands/embedded-text.ts";
import type { Invocation } from "../../project/commands/invocations.ts";
import { parseScriptTexts } from "../../project/commands/npm-scripts.ts";
import type { JsonDocument } from "../../project/json-document.ts";
import type { Message } from "../../text/messages.ts";
import { parseCommandFile } from "../../tools/commands.ts";
import type { ToolDeclaration } from "../../tools/declaration.ts";
import type { SourceLocation, ToolMigrationContext } from "../../tools/migration.ts";
import { isManagedPackage, selectRange } from "./dependency-versions.ts";
import type { MigrationLog } from "./log.ts";
import { getRepository } from "./repository/repository.ts";
import { JsonEditor } from "./workspace/json-editor.ts";
import { PackageEditor } from "./workspace/package-editor.ts";
import type { Snapshot } from "./workspace/snapshot.ts";

type PackageFacts = Pick<ToolMigrationContext, "directory" | "files" | "sources" | "wasModule" | "needsImportMeta">;

/** The context through which tool adapters read and edit a snapshot. Each edit replaces `snapshot`. */
export class SnapshotToolContext implements ToolMigrationContext {
  readonly directory: string;
  readonly files: readonly string[];
  readonly sources: ReadonlySet<string>;
  readonly wasModule: boolean;
  readonly needsImportMeta: boolean;
  snapshot: Snapshot;
  private readonly log: MigrationLog;
  private readonly parsedCommands = new Map<string, { text: string; invocations: Invocation[] }>();

  constructor(snapshot: Snapshot, facts: PackageFacts, log: MigrationLog) {
    this.snapshot = snapshot;
    this.directory = facts.directory;
    this.files = facts.files;
    this.sources = facts.sources;
    this.wasModule = facts.wasModule;
    this.needsImportMeta = facts.needsImportMeta;
    this.log = log;
  }

  readText(file: string): string | undefined {
    return this.snapshot.getText(file);
  }

  readOriginalText(file: string): string | undefined {
    return this.snapshot.workspace.read(file)?.text;
  }

  usesTool(tool: ToolDeclaration): boolean {
    const manifest = new PackageEditor(this.snapshot);
    return (
      tool.packages.some((name) => manifest.getDependencyRange(name) !== undefined) ||
      this.findConfigFiles(tool).length > 0 ||
      this.findInvocations(tool).length > 0
    );
  }

  findConfigFiles({ configFiles, manifestKey }: ToolDeclaration): string[] {
    const files = this.files.filter((file) => configFiles?.test(path.basename(file)));
    const manifest = new PackageEditor(this.snapshot);
    return manifestKey !== undefined && manifest.get([manifestKey]) !== undefined ? [...files, manifest.file] : files;
  }

  findInvocations(tool?: ToolDeclaration): Invocation[] {
    const invocations = this.files.filter(canContainCommands).flatMap((file) => this.parseCommands(file));
    return tool ? invocations.filter(({ binary }) => tool.binaries.includes(binary)) : invocations;
  }

  private parseCommands(file: string): Invocation[] {
    const cached = this.parsedCommands.get(file);
    const isText = cached !== undefined || getRepository(this.snapshot.workspace).readText(file) !== undefined;
    const text = isText ? (this.readText(file) ?? "") : "";
    if (cached?.text === text) return cached.invocations;
    const scriptNames = [...parseScriptTexts(new PackageEditor(this.snapshot)).keys()];
    const invocations = parseCommandFile({ file, text }, scriptNames);
    this.parsedCommands.set(file, { text, invocations });
    return invocations;
  }

  getImportSpecifier(specifier: string): string | undefined {
    return toImportSpecifier(`${this.directory}/package.json`, specifier);
  }

  getVersion(packageName: string): string | undefined {
    const range = semver.validRange(new PackageEditor(this.snapshot).getDependencyRange(packageName) ?? "none");
    return (
      findInstalledPackage(this.directory, packageName)?.version ??
      (range ? semver.minVersion(range)?.version : undefined)
    );
  }

  writeText(file: string, text: string): void {
    if (text !== this.readText(file)) this.snapshot = this.snapshot.withChanges(new Map([[file, { text }]]));
  }

  editCommands(edits: readonly EmbeddedEdit[]): string[] {
    const changes = [...applyEmbeddedEdits(edits)].filter(([file, text]) => text !== this.readText(file));
    for (const [file, text] of changes) this.writeText(file, text);
    return changes.map(([file]) => file);
  }

  editJson(file: string, edit: (document: JsonDocument) => void): void {
    const editor = new JsonEditor(this.snapshot, file);
    edit(editor);
    this.snapshot = editor.toSnapshot();
  }

  addDependency(packageName: string): void {
    if (!isManagedPackage(packageName)) throw new Error(`The table of dependency versions lacks ${packageName}.`);
    const manifest = new PackageEditor(this.snapshot);
    if (manifest.getDependencyRange(packageName) === undefined)
      manifest.setDependency(packageName, selectRange(manifest, packageName));
    this.snapshot = manifest.toSnapshot();
  }

  removeDependency(packageName: string): void {
    const manifest = new PackageEditor(this.snapshot);
    manifest.removeDependency(packageName);
    this.snapshot = manifest.toSnapshot();
  }

  reportRepair(file: string, message: Message): void {
    this.log.addRepair({ rule: "node", file, name: path.basename(file), how: message });
  }

  reportBlocker(location: SourceLocation, name: string, message: Message): void {
    this.log.addBlockers(this.snapshot, { rule: "node", ...location, name, reason: message });
  }

  reportNote(message: Message): void {
    this.log.addNote(message);
  }
}
