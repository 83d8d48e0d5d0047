import path from "node:path";
import type { ESLint, Linter, Rule } from "eslint";
import type picomatch from "picomatch";
import { PRESERVES_CONST_ENUMS, REPORTS_ONLY } from "../../../plugin/fixes.ts";
import { REQUIRED_RULES } from "../../../plugin/exemptions.ts";
import { ACTIVE_PRESETS } from "../../../plugin/preset-options.ts";
import { parseText } from "../../../plugin/parse-text.ts";
import { lintStandalone } from "../../../plugin/standalone.ts";
import { requireLazily } from "../../../compiler/compiler.ts";
import { resolvePath, getAncestorDirectories, isInside } from "../../../file-system/paths.ts";
import { rules } from "../../../rule-list.ts";
import { isFirstOnLine } from "../../../text/lines.ts";
import type { ParsedFile } from "../../../estree/syntax/tree.ts";
import type { Request } from "../arguments.ts";
import { EslintSettings, type FileSettings, hasErasableSyntaxOnly } from "./eslint-settings.ts";
import { type MigratedRule, MIGRATIONS } from "../migrated-rules.ts";
import { CommandError, type FileLocation } from "../outcome.ts";
import { getRepository } from "../repository/repository.ts";
import ts from "../../../compiler/typescript.cjs";
import type { Snapshot, Source } from "../workspace/snapshot.ts";
import { resolveRealPath, tryStat, type Workspace } from "../workspace/workspace.ts";
import { defineMessages, type Message } from "../../../text/messages.ts";

const MESSAGES = defineMessages("lint-config", {
  ruleDisabled: ({ rule, file, otherCount }: { rule: string; file: string; otherCount: number }) =>
    `The lint config does not enable ${rule} for ${file}${otherCount > 0 ? ` and ${String(otherCount)} more` : ""}, so it is not repaired there.`,
});

export interface Finding extends FileLocation {
  readonly rule: MigratedRule;
  /** The rule's id in the config. */
  readonly ruleId: string;
  /** The offset at which the report starts. */
  readonly position: number;
  /** Whether the target requires the repair, even in a generated file or where a replaced rule is disabled. */
  readonly isRequired: boolean;
}

interface Linted {
  readonly text: string;
  readonly findings: readonly Finding[];
}

const createParseError = ({ workspace }: Snapshot, file: string, line = 1, message = ""): CommandError =>
  new CommandError(`${workspace.getDisplayPath(file)}:${String(line)} cannot be parsed: ${message}`);

function parseFile(snapshot: Snapshot, file: string, text: string): ParsedFile {
  try {
    const options = { filePath: file, tsconfigRootDir: snapshot.workspace.cwd, ecmaFeatures: { jsx: true } };
    return parseText(text, { ...options, sourceType: "module", preserveNodeMaps: false });
  } catch (error) {
    const { lineNumber, message } = error as Error & { lineNumber?: number };
    throw createParseError(snapshot, file, lineNumber, message);
  }
}

/** The longest existing prefix of `pattern` is literal, even if it has glob characters. The remainder is a glob. */
function createPathMatcher(pattern: string): (file: string) => boolean {
  const existing = [pattern, ...getAncestorDirectories(pattern)].find((part) => tryStat(part)) ?? pattern;
  const base = resolveRealPath(existing);
  if (existing === pattern) return (file) => file === base || isInside(base, file);
  const matches = (requireLazily("picomatch") as typeof picomatch)(path.posix.relative(existing, pattern), {
    dot: true,
  });
  return (file) => isInside(base, file) && matches(path.posix.relative(base, file));
}

function createFileSelector(snapshot: Snapshot, { cwd, files }: Request): (file: string) => boolean {
  const tests = files.map((pattern) => {
    // `!(…)` is an extglob, not an exclusion.
    const excludes = /^!(?!\()/.test(pattern) && !tryStat(resolvePath(cwd, pattern));
    const matches = createPathMatcher(resolvePath(cwd, excludes ? pattern.slice(1) : pattern));
    if (!excludes && ![...snapshot.sources.keys()].some((file) => matches(file)))
      throw new CommandError(`No file of the project matches ${pattern}.`);
    return { excludes, matches };
  });
  const selectsAll = tests.every(({ excludes }) => excludes);
  return (file) => {
    const matching = tests.filter(({ matches }) => matches(file));
    return (selectsAll || matching.length > 0) && !matching.some(({ excludes }) => excludes);
  };
}

/** Returns the rules of the `erasable` preset with their options. Node cannot run the syntax that they report. */
const getErasableRules = (): Map<string, unknown[]> =>
  new Map(
    Object.entries(rules).flatMap(([name, { meta }]) => {
      const setting = meta.docs?.presets.erasable;
      return setting ? [[name, setting === true ? [] : [setting]] as const] : [];
    }),
  );

/** Runs the plugin's rules in ESLint, so that options and directive comments have the same effect as in a lint run. */
export class Findings {
  readonly rules: readonly MigratedRule[];
  /** Whether a later step converts every `const enum` to an object. */
  readonly preservesConstEnums: boolean;
  readonly isSelected: (file: string) => boolean;
  private readonly optionalRules: readonly MigratedRule[];
  private readonly erasableOnlyRules: readonly MigratedRule[];
  private readonly requiredRules: readonly string[];
  private readonly settings: EslintSettings;
  private readonly linted = new Map<string, Linted>();
  private readonly candidates = new WeakMap<Snapshot, ReadonlySet<string>>();
  private readonly trees = new Map<string, ParsedFile>();
  private importSectionTrees = new WeakMap<ts.SourceFile, ParsedFile>();
  private readonly skippedFilesByRule = new Map<MigratedRule, Set<string>>();

  constructor(original: Snapshot, request: Request) {
    this.rules = request.rules;
    this.optionalRules = request.optionalRules;
    this.erasableOnlyRules = request.erasableOnlyRules;
    this.isSelected = createFileSelector(original, request);
    this.preservesConstEnums = request.to === "node";
    const required = request.to === "node" ? getErasableRules() : undefined;
    // Scripts move together, so a generated one, or one that another linter exempts, cannot stay behind.
    this.requiredRules = [...(required?.keys() ?? ["no-global-namespace"])];
    this.settings = new EslintSettings(original.workspace, request.optionalRules, required);
  }

  private lint(snapshot: Snapshot, file: string, settings: FileSettings): readonly Finding[] {
    const cwd = settings.directory ?? snapshot.workspace.cwd;
    const text = snapshot.getText(file) ?? "";
    const active = [...settings.rules];
    const entries = active.map(([, { id, options }]): [string, Linter.RuleEntry] => [id, ["error", ...options]]);
    const plugins = active.map(
      ([rule, { id }]) => [id.slice(0, -rule.length - 1), { rules } as unknown as ESLint.Plugin] as const,
    );
    const { messages, tree } = lintStandalone(text, file, {
      cwd,
      settings: {
        [REPORTS_ONLY]: true,
        [PRESERVES_CONST_ENUMS]: this.preservesConstEnums,
        [REQUIRED_RULES]: this.requiredRules,
        [ACTIVE_PRESETS]: settings.activePresets,
      },
      plugins: Object.fromEntries(plugins),
      rules: Object.fromEntries(entries),
    });
    if (!tree) throw createParseError(snapshot, file, messages[0]?.line, messages[0]?.message);
    const findings = messages.flatMap(({ ruleId, messageId, line, column }) => {
      // A nested namespace is reported again after the enclosing one is repaired.
      if (messageId === "nested") return [];
      const [rule] = active.find(([, { id }]) => id === ruleId) ?? [];
      const position =
        rule && (tree as unknown as Rule.RuleContext["sourceCode"]).getIndexFromLoc({ line, column: column - 1 });
      if (!rule || !ruleId || position === undefined) return [];
      return { rule, ruleId, file, line, position, isRequired: this.requiredRules.includes(rule) };
    });
    const { ast, scopeManager, visitorKeys } = tree;
    this.trees.set(file, { text, ast, scopeManager, visitorKeys });
    this.linted.set(file, { text, findings });
    return findings;
  }

  getTree(snapshot: Snapshot, file: string): ParsedFile {
    const text = snapshot.getText(file) ?? "";
    const known = this.trees.get(file);
    const tree = known?.text === text ? known : parseFile(snapshot, file, text);
    this.trees.set(file, tree);
    return tree;
  }

  /** Parses `source` only up to its last import or re-export, which is usually a small part of the file. */
  getImportSectionTree(snapshot: Snapshot, source: ts.SourceFile): ParsedFile {
    const { fileName, statements, text } = source;
    const isImportOrExport = (node: ts.Node): boolean => ts.isImportDeclaration(node) || ts.isExportDeclaration(node);
    // Include statements that start on the same line: the preceding semicolon may guard them against ASI hazards.
    const isAtLineStart = (node: ts.Node): boolean => isFirstOnLine(text, node.getStart());
    const end = statements
      .slice(statements.findLastIndex(isImportOrExport) + 1)
      .find(isAtLineStart)
      ?.getStart();
    return this.importSectionTrees.getOrInsertComputed(source, () => parseFile(snapshot, fileName, text.slice(0, end)));
  }

  /** A syntax tree uses hundreds of times the memory of its text, and is rarely needed after its file is planned. */
  releaseTree(file: string): void {
    this.trees.delete(file);
  }

  /** Releases all trees, including those shared between importers, to free memory for the next program. */
  releaseTrees(): void {
    this.importSectionTrees = new WeakMap();
    this.trees.clear();
  }

  /** Whether the config enables `rule` for `file`. Directive comments may still disable it. */
  async isRuleEnabled(rule: MigratedRule, file: string): Promise<boolean> {
    return (await this.settings.getFileSettings(file, [rule])).rules.has(rule);
  }

  /** Returns notes on unreadable configs, and on files that were skipped because the config disables a rule. */
  getNotes(workspace: Workspace): Message[] {
    const skippedFilesByRule = [...this.skippedFilesByRule].map(([rule, [first = "", ...others]]) =>
      MESSAGES.ruleDisabled({ rule, file: workspace.getDisplayPath(first), otherCount: others.length }),
    );
    return [...this.settings.notes, ...skippedFilesByRule];
  }

  private listPossibleRules(source: ts.SourceFile): MigratedRule[] {
    return this.rules
      .filter((rule) => MIGRATIONS[rule].mayReport(source))
      .filter((rule) => !this.erasableOnlyRules.includes(rule) || hasErasableSyntaxOnly(source.fileName));
  }

  /** Returns the entries of `snapshot.sources` that have the syntax which one of the rules reports. */
  listCandidates(snapshot: Snapshot): [string, Source][] {
    const candidates = this.candidates.getOrInsertComputed(snapshot, () => {
      const matches = snapshot.iterateSources().filter(([, { source }]) => this.listPossibleRules(source).length > 0);
      return new Set(matches.map(([file]) => file));
    });
    return [...snapshot.sources].filter(([file]) => candidates.has(file));
  }

  async getFindings(snapshot: Snapshot, source: ts.SourceFile): Promise<readonly Finding[]> {
    const file = source.fileName;
    const known = this.linted.get(file);
    if (known?.text === source.text) return known.findings;
    const possible = this.listPossibleRules(source);
    // Git-ignored declaration files are build output.
    if (possible.length === 0 || (source.isDeclarationFile && getRepository(snapshot.workspace).isIgnored(file)))
      return [];
    const settings = await this.settings.getFileSettings(snapshot.getOrigin(file), possible);
    for (const rule of possible.filter((name) => !settings.rules.has(name) && !this.optionalRules.includes(name)))
      this.skippedFilesByRule.getOrInsertComputed(rule, () => new Set<string>()).add(snapshot.getOrigin(file));
    return settings.rules.size > 0 ? this.lint(snapshot, file, settings) : [];
  }
}
