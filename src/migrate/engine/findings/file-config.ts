/** The ESLint or oxlint configuration of one file. */
export interface FileConfig {
  /** The linter's working directory. Undefined if there is no config. */
  readonly directory: string | undefined;
  readonly isIgnored: boolean;
  /** The namespaces under which the config registers this plugin. */
  readonly prefixes: readonly string[];
  /** The value of the `ACTIVE_PRESETS` setting. */
  readonly activePresets?: unknown;
  readonly rules: Readonly<Record<string, readonly [severity: number | string, ...options: unknown[]] | undefined>>;
}
