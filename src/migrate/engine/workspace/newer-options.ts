import ts from "../../../compiler/typescript.cjs";

const UNKNOWN_VALUE = 6046;

/** Whether `value` is an ECMAScript or Node version that is newer than the loaded compiler. */
export const isNewerValue = (key: string, value: unknown): boolean =>
  typeof value === "string" &&
  /^(es20|esnext|node\d)/i.test(value) &&
  ts.convertCompilerOptionsFromJson({ [key]: value }, "/").errors.some(({ code }) => code === UNKNOWN_VALUE);

/** Replaces option values that the loaded compiler does not recognize, and would discard, with its latest ones. */
export function substituteNewerValues(config: ts.ParsedCommandLine): ts.ParsedCommandLine {
  const { options, errors } = config;
  for (const { code, messageText, file, start = 0, length = 0 } of errors) {
    const key = code === UNKNOWN_VALUE && /'--(\w+)'/.exec(ts.flattenDiagnosticMessageText(messageText, ""))?.[1];
    const value = file?.text.slice(start + 1, start + length - 1) ?? "";
    if (key === "lib" && /^es/i.test(value) && options.lib)
      options.lib = [...options.lib.filter(Boolean), "lib.esnext.d.ts"];
    if (key === "target" && isNewerValue(key, value)) options.target ??= ts.ScriptTarget.ESNext;
    if (key === "module" && isNewerValue(key, value))
      options.module ??= /^n/i.test(value) ? ts.ModuleKind.NodeNext : ts.ModuleKind.ESNext;
  }
  return config;
}
