import { resolvePath, getDirectory, isInside } from "../../../file-system/paths.ts";
import ts from "../../../compiler/typescript.cjs";
import { JsonEditor } from "./json-editor.ts";
import type { Json } from "../../../project/json-document.ts";
import { isNewerValue } from "./newer-options.ts";

type FileListKey = "files" | "include" | "exclude";
type FileLists = Partial<Record<FileListKey, string[]>>;

/** Edits one tsconfig. Inherited settings are overridden in this file, because other projects may share its base. */
export class TsconfigEditor extends JsonEditor {
  /** Returns the parsed config, including inherited settings and the defaults of the project's compiler. */
  parseConfig(): ts.ParsedCommandLine {
    return this.toSnapshot().readConfig(this.file, { isTolerant: true });
  }

  /** The paths of the direct and indirect bases. */
  get extended(): string[] {
    if (!this.get(["extends"])) return [];
    const host = { ...this.toSnapshot().host, readDirectory: () => [] };
    const source = ts.readJsonConfigFile(this.file, host.readFile);
    ts.parseJsonSourceFileConfigFileContent(source, host, getDirectory(this.file), undefined, this.file);
    return source.extendedSourceFiles ?? [];
  }

  /**
   * Returns the raw value of the option `key` in this file or a base, even if the loaded compiler does not recognize
   * it. A relative path in `value` is relative to the directory of the returned `file`.
   */
  getDeclaredOption(key: string): { value: Json; file: string } | undefined {
    const findOwnOption = (editor: TsconfigEditor): { value: Json; file: string } | undefined => {
      const value = editor.get(["compilerOptions", key]);
      return value === undefined ? undefined : { value, file: editor.file };
    };
    const bases = this.extended.map((file) => new TsconfigEditor(this.snapshot, file));
    // A file overrides its bases, and a later entry of `extends` overrides an earlier one.
    const setters = [this, ...bases].filter(findOwnOption);
    const effectiveEditor = setters.findLast((base) => !setters.some((other) => other.extended.includes(base.file)));
    const found = effectiveEditor && findOwnOption(effectiveEditor);
    return found?.value === null ? undefined : found;
  }

  /** Sets the option `key`, unless it already has `value` or a value that only a newer compiler recognizes. */
  setOption(key: string, value: Json): void {
    const old = this.getDeclaredOption(key)?.value;
    if (JSON.stringify(old) !== JSON.stringify(value) && !isNewerValue(key, old))
      this.set(["compilerOptions", key], value);
  }

  /** Removes the option `key`, or replaces it with `replacement`. An inherited value is overridden with `null`. */
  removeOption(key: string, replacement?: readonly [key: string, value: Json]): void {
    if (replacement && this.get(["compilerOptions", replacement[0]]) === undefined)
      this.rename(["compilerOptions", key], replacement[0]);
    this.remove(["compilerOptions"], key);
    if (replacement) this.set(["compilerOptions", replacement[0]], replacement[1]);
    if (this.getDeclaredOption(key)) this.setOption(key, null);
  }

  /** Removes `file` from `files`. */
  removeFile(file: string): void {
    const { files: names = [] } = this.parseConfig().raw as { files?: string[] };
    const index = names.findIndex((name) => resolvePath(getDirectory(this.file), name) === file);
    if (index < 0) return;
    // A local list replaces the inherited one, so copy its entries.
    if (!this.get(["files"])) this.set(["files"], names);
    this.remove(["files"], index);
  }

  /** Adds the file or directory `target` to `exclude`. */
  exclude(target: string): void {
    const { options, raw } = this.parseConfig() as { options: ts.CompilerOptions; raw: { exclude?: string[] } };
    // A local list replaces the inherited or default one, so copy its entries.
    const implied =
      raw.exclude ??
      [options.outDir ?? [], options.declarationDir ?? []].flat().map((directory) => this.getRelativePath(directory));
    if (!this.get(["exclude"])) this.set(["exclude"], implied);
    this.push(["exclude"], this.getRelativePath(target));
  }

  /** Adds each of `files` that the project does not contain to the `files` or `include` list. */
  include(files: readonly string[]): void {
    const { fileNames, raw } = this.parseConfig() as {
      fileNames: string[];
      raw: FileLists;
    };
    // `exclude` takes precedence over `include`, but not over `files`.
    const isExcludable = (file: string): boolean =>
      !!raw.exclude?.some((glob) => isInside(resolvePath(getDirectory(this.file), glob), file));
    for (const file of files.filter((other) => !fileNames.includes(other))) {
      const usesInclude = !this.get(["files"]) && !raw.files && !isExcludable(file) && this.get(["include"]);
      if (usesInclude) this.push(["include"], this.getRelativePath(file));
      else this.addFile(file, raw);
    }
  }

  /** Adds `file` to `files`. `lists` are the effective lists, with inherited ones. */
  addFile(file: string, lists = this.parseConfig().raw as FileLists): void {
    // A local list replaces the inherited one, and disables the default of including every file.
    if (!this.get(["files"])) this.set(["files"], lists.files ?? []);
    this.push(["files"], this.getRelativePath(file));
    if (!lists.files && !lists.include) this.set(["include"], ["**/*"]);
  }
}
