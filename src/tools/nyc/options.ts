import path from "node:path";
import { type ParsedArguments, parseArguments } from "../../project/commands/arguments.ts";
import type { Invocation } from "../../project/commands/invocations.ts";
import type { Json } from "../../project/json-document.ts";
import { COVERAGE_VALUE_FLAGS } from "../c8.ts";
import type { ToolContext } from "../migration.ts";
import { nyc } from "../nyc.ts";
import { readConfigValue } from "../support/config-values.ts";

export type NycOptions = Readonly<Record<string, Json | undefined>>;

export const TYPESCRIPT_PRESET = "@istanbuljs/nyc-config-typescript";
export const REQUIRE_FLAGS: readonly string[] = ["-i", "--require"];
/** Every run preloads this for compiled TypeScript, whose stack traces need it. */
export const SOURCE_MAP_HOOK = /^source-map-support\/register/;

/** Returns undefined if code computes the options. */
export const readOptions = (context: ToolContext, file: string): NycOptions | undefined =>
  readConfigValue(context, nyc, file) as NycOptions | undefined;

/** Returns the items of an option that is a string or an array of strings. */
export const getStrings = (value: Json | undefined): string[] =>
  [value ?? []].flat().filter((item) => typeof item === "string");

export const isJsonConfig = (file: string): boolean => !/\.(ya?ml|[cm]?js)$/.test(file);

/** Returns the keys of the object that has the options in the JSON file `file`. */
export const getOptionKeys = (file: string): string[] => (path.basename(file) === "package.json" ? ["nyc"] : []);

export const parseNycArguments = ({ args }: Invocation): ParsedArguments =>
  parseArguments(args, { valueFlags: COVERAGE_VALUE_FLAGS, stopsAtPositional: true });

/** Returns the configs that `invocation` reads. Each overrides those before it. */
export function findInvocationConfigs(context: ToolContext, invocation: Invocation): string[] {
  const files = context.findConfigFiles(nyc);
  const manifests = files.filter((file) => path.basename(file) === "package.json");
  const namedFile = parseNycArguments(invocation).flags.findLast(({ name }) => name === "--nycrc-path")?.value?.value;
  if (namedFile !== undefined) return [...manifests, path.posix.resolve(context.directory, namedFile)];
  const isDefault = (file: string): boolean =>
    /^(\.nycrc(\.json|\.ya?ml)?|nyc\.config\.[cm]?js)$/.test(path.posix.relative(context.directory, file));
  return [...manifests, ...files.filter(isDefault)];
}
