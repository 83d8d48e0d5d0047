/* The rules that reject a constant and a type with one name, which together replace an enum. */
import { parseConfigStrings } from "../support/config-values.ts";
import { isEnabled, type RuleEntries } from "./rule-entries.ts";

/** XO's own config enables it. */
export const TYPESCRIPT_REDECLARE_RULE = "@typescript-eslint/no-redeclare";

/** Matches the names of the shared configs in the eslintrc format that enable that rule. */
const ENABLING_PRESET = /@typescript-eslint\/all|airbnb-typescript|react-app|standard-with-typescript|xo-typescript/;

/** Selects from `entries`, which ESLint has calculated for a file. */
export function filterRedeclareRules(entries: RuleEntries): string[] {
  return Object.keys(entries).filter((rule) => rule.split("/").at(-1) === "no-redeclare" && isEnabled(entries[rule]));
}

/** Returns the rules according to the text of a config that ESLint cannot load. */
export function parseRedeclareRules(file: string, text: string): string[] {
  const { strings } = parseConfigStrings(file, text);
  const severity = strings.find(({ keys }) => keys.at(-1) === TYPESCRIPT_REDECLARE_RULE)?.value;
  const hasPreset = strings.some(({ keys, value }) => keys.at(-1) === "extends" && ENABLING_PRESET.test(value));
  return (severity === undefined ? hasPreset : severity !== "off") ? [TYPESCRIPT_REDECLARE_RULE] : [];
}
