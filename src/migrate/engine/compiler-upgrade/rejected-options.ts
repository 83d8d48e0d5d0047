import { isBuiltBefore } from "../../../compiler/older-compilers.ts";
import type { Json } from "../../../project/json-document.ts";
import type { TsconfigEditor } from "../workspace/tsconfig-editor.ts";

/** For each option, the values that TypeScript 7 cannot parse, even in a base whose value is overridden. */
const UNPARSABLE: Record<string, RegExp> = {
  target: /^es3$/i,
  module: /^none$/i,
  ...Object.fromEntries(
    `charset importsNotUsedAsValues keyofStringsOnly noImplicitUseStrict noStrictGenericChecks out preserveValueImports
    suppressExcessPropertyErrors suppressImplicitAnyIndexErrors`
      .split(/\s+/)
      .map((key) => [key, /^/]),
  ),
};

/** For each option, the values that TypeScript 7 rejects. */
const REJECTED: Record<string, RegExp> = {
  ...UNPARSABLE,
  target: /^es[35]$/i,
  module: /^(none|amd|umd|system)$/i,
  moduleResolution: /^(classic|node|node10)$/i,
  esModuleInterop: /^false$/,
  allowSyntheticDefaultImports: /^false$/,
  alwaysStrict: /^false$/,
  baseUrl: /^/,
  downlevelIteration: /^/,
  outFile: /^/,
};

/**
 * Returns the options that TypeScript 5.0 and later reject as unknown or command-line only. Older versions accept some.
 */
export function findUnknownOptions(editor: TsconfigEditor): string[] {
  return (isBuiltBefore(5) ? editor.parseConfig().errors : []).flatMap(({ code, messageText }) =>
    [5023, 5025, 6266].includes(code) && typeof messageText === "string"
      ? (/'(.*?)'/.exec(messageText)?.[1] ?? [])
      : [],
  );
}

const matchesValue = (pattern: RegExp | undefined, value: Json | undefined): boolean =>
  value !== undefined && !!pattern?.test(JSON.stringify(value).replaceAll('"', ""));

export const isRejectedByTypeScript7 = (key: string, value: Json | undefined): boolean =>
  matchesValue(REJECTED[key], value);

/** Returns the options in the file of `editor` that TypeScript 7 cannot parse. */
export function findUnparsableOptions(editor: TsconfigEditor): string[] {
  const unknownKeys = findUnknownOptions(editor);
  return Object.entries(editor.get(["compilerOptions"]) ?? {})
    .filter(([key, value]: [string, Json]) => unknownKeys.includes(key) || matchesValue(UNPARSABLE[key], value))
    .map(([key]) => key);
}

/** Returns the rejected options that the tsconfig sets or inherits. */
export const findOptionsRejectedByTypeScript7 = (editor: TsconfigEditor): string[] =>
  Object.keys(REJECTED).filter((key) => isRejectedByTypeScript7(key, editor.getDeclaredOption(key)?.value));
