import { findCommandTexts } from "../project/commands/command-files.ts";
import type { EmbeddedText } from "../project/commands/embedded-text.ts";
import { type CommandWrapper, type Invocation, parseInvocations } from "../project/commands/invocations.ts";
import { type NpmScript, parseNpmScripts } from "../project/commands/npm-scripts.ts";
import { COMMAND_WRAPPERS } from "../project/commands/wrappers.ts";
import { TOOLS } from "./declarations.ts";

const WRAPPERS = new Map<string, CommandWrapper>([
  ...Object.entries(COMMAND_WRAPPERS),
  ...TOOLS.flatMap(({ binaries, wrapper }) => (wrapper ? binaries.map((binary) => [binary, wrapper] as const) : [])),
]);

/** Returns the scripts of a package.json, with the commands of every known wrapper and tool unwrapped. */
export function parseScripts(manifest: EmbeddedText): NpmScript[] {
  return parseNpmScripts(manifest, WRAPPERS);
}

/** Returns what the commands in `file` start. `scriptNames` are those of the package that it belongs to. */
export function parseCommandFile(file: EmbeddedText, scriptNames: readonly string[]): Invocation[] {
  return findCommandTexts(file).flatMap(({ source, cwd }) =>
    parseInvocations(source, { cwd, scriptNames, wrappers: WRAPPERS }),
  );
}

/** Returns what one shell text starts, such as a command in a tool's config. */
export function parseCommandText(source: EmbeddedText, cwd: string): Invocation[] {
  return parseInvocations(source, { cwd, scriptNames: [], wrappers: WRAPPERS });
}
