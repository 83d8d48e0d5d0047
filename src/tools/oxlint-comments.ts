import type { ToolContext } from "./migration.ts";
import { oxlint } from "./oxlint.ts";
import { parseConfigStrings } from "./support/config-values.ts";

/** Returns the lines that exempt a generated file. The first allows the second, which names no rule. */
export function getGeneratedFileHeader(context: ToolContext): string {
  return context.usesTool(oxlint)
    ? "/* oxlint-disable unicorn/no-abusive-eslint-disable */\n/* oxlint-disable */\n"
    : "";
}

/** Returns the comment for a constant that has the name of a type, if a config enables that rule or its category. */
export function getRedeclareComment(context: ToolContext): string | undefined {
  const strings = context
    .findConfigFiles(oxlint)
    .flatMap((file) => parseConfigStrings(file, context.readText(file) ?? "").strings);
  const findSeverity = (name: string): string | undefined =>
    strings.find(({ keys }) => keys.at(-1)?.split("/").at(-1) === name)?.value;
  const severity = findSeverity("no-redeclare") ?? findSeverity("pedantic") ?? "off";
  const isEnabled = severity !== "off" && severity !== "allow";
  return isEnabled ? "// oxlint-disable-next-line no-redeclare" : undefined;
}
