/** The severity and options of each rule, as ESLint calculates them for a file. */
export type RuleEntries = Readonly<Record<string, readonly unknown[] | undefined>>;

export function isEnabled(entry: RuleEntries[string]): boolean {
  const [severity = 0] = entry ?? [];
  return severity !== 0 && severity !== "off";
}
