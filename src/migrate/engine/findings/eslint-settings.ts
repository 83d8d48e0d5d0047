import { findTsconfig } from "../../../project/tsconfig.ts";
import {
  getDirectory,
  isComponentFile,
  isInside,
  isJavaScriptFile,
  isTypeScriptFile,
} from "../../../file-system/paths.ts";
import { LintConfigs } from "./lint-configs.ts";
import type { FileConfig } from "./file-config.ts";
import type { MigratedRule } from "../migrated-rules.ts";
import { getRepository } from "../repository/repository.ts";
import type { Workspace } from "../workspace/workspace.ts";
import { defineMessages, type Message } from "../../../text/messages.ts";

const MESSAGES = defineMessages("lint-config", {
  oldEslint: "The rules and ignores of {{files}} were not applied, because loading them needs ESLint 8.",
  missingPackages:
    "The rules and ignores of {{files}} were not applied, because loading them needs packages that are not installed.",
});

export interface FileSettings {
  /** The config's directory, which globs in rule options are relative to. */
  readonly directory: string | undefined;
  readonly activePresets: FileConfig["activePresets"];
  /** The enabled rules, each with the id that the config and `eslint-disable` comments use for it. */
  readonly rules: ReadonlyMap<MigratedRule, { readonly id: string; readonly options: readonly unknown[] }>;
}

interface Entry {
  readonly id: string;
  readonly state: "on" | "off" | "unmentioned";
  readonly options: readonly unknown[];
}

export const hasErasableSyntaxOnly = (file: string): boolean =>
  findTsconfig(file).nearby[0]?.options.erasableSyntaxOnly === true;

function getRuleEntry({ prefixes, rules, isIgnored }: FileConfig, rule: MigratedRule): Entry {
  const entries = [...prefixes, "ts-modules"].map((prefix): Entry => {
    const id = `${prefix}/${rule}`;
    const [severity, ...options] = rules[id] ?? [];
    return {
      id,
      options,
      state: severity === undefined ? "unmentioned" : severity === 0 || severity === "off" ? "off" : "on",
    };
  });
  const entry =
    entries.find(({ state }) => state === "on") ?? entries.find(({ state }) => state === "off") ?? entries[0];
  const { id = `ts-modules/${rule}`, state = "unmentioned", options = [] } = entry ?? {};
  return { id, options, state: isIgnored ? "off" : state };
}

/** Resolves which migrated rules the project's lint config enables for a file, and their options. */
export class EslintSettings {
  private readonly workspace: Workspace;
  private readonly optionalRules: readonly MigratedRule[];
  /** The rules that run regardless of the config, with their preset options. */
  private readonly required: ReadonlyMap<string, readonly unknown[]>;
  private readonly configs: LintConfigs;
  /** Reads the configs of files that are not migrated. Its load failures produce no notes. */
  private readonly surveyConfigs: LintConfigs;
  private readonly enabledByScope = new Map<string, Promise<boolean>>();

  /** Where the config does not mention one of `optionalRules`, it runs only with `erasableSyntaxOnly`. */
  constructor(
    workspace: Workspace,
    optionalRules: readonly MigratedRule[],
    required: ReadonlyMap<string, readonly unknown[]> = new Map(),
  ) {
    this.workspace = workspace;
    this.optionalRules = optionalRules;
    this.required = required;
    this.configs = new LintConfigs(workspace);
    this.surveyConfigs = new LintConfigs(workspace);
  }

  get notes(): Message[] {
    return [...Map.groupBy(this.configs.unread, ([, cause]) => cause)].map(([cause, entries]) =>
      MESSAGES[cause]({ files: entries.map(([file]) => this.workspace.getDisplayPath(file)) }),
    );
  }

  private async isEnabledInDirectory(directory: string, rule: MigratedRule): Promise<boolean> {
    for (const file of getRepository(this.workspace).files) {
      if (!isInside(directory, file) || !(isTypeScriptFile(file) || isJavaScriptFile(file) || isComponentFile(file)))
        continue;
      // An invalid config of unrelated files must not fail this run.
      const config = await this.surveyConfigs.getFileConfig(file).catch(() => undefined);
      if (config && getRuleEntry(config, rule).state === "on") return true;
    }
    return false;
  }

  /** Whether `rule` is enabled for any file of the project or its config. If so, it applies only to those files. */
  private isEnabledInProject({ directory }: FileConfig, rule: MigratedRule): Promise<boolean> {
    const own = getDirectory(this.workspace.tsconfig);
    const scope = directory !== undefined && isInside(directory, own) ? directory : own;
    const key = `${rule} ${scope}`;
    return this.enabledByScope.getOrInsertComputed(key, () => this.isEnabledInDirectory(scope, rule));
  }

  /**
   * Returns the settings of `requestedRules` for `file`. A rule that no config enables runs with its default options.
   */
  async getFileSettings(file: string, requestedRules: readonly MigratedRule[]): Promise<FileSettings> {
    const config = await this.configs.getFileConfig(file);
    const rules = new Map<MigratedRule, Entry>();
    for (const rule of requestedRules) {
      const entry = getRuleEntry(config, rule);
      const isEnabledByDefault = !this.optionalRules.includes(rule) || hasErasableSyntaxOnly(file);
      const options = this.required.get(rule);
      if (options) rules.set(rule, { ...entry, options });
      else if (
        entry.state === "on" ||
        (entry.state === "unmentioned" && isEnabledByDefault && !(await this.isEnabledInProject(config, rule)))
      )
        rules.set(rule, entry);
    }
    return { directory: config.directory, activePresets: config.activePresets, rules };
  }
}
