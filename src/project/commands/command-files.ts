import path from "node:path";
import type * as dockerfileAst from "dockerfile-ast";
import type * as yaml from "yaml";
import { requireLazily } from "../../compiler/compiler.ts";
import { resolvePath, getDirectory } from "../../file-system/paths.ts";
import type { Range } from "../../text/range.ts";
import { type EmbeddedText, createEmbeddedText } from "./embedded-text.ts";
import { parseScriptTexts } from "./npm-scripts.ts";
import { quoteShellWord } from "./quote.ts";
import { splitAssignment, splitWords } from "./words.ts";

/** A shell text at a location where a tool reads one. */
export interface CommandText {
  readonly source: EmbeddedText;
  readonly cwd: string;
}

type CommandReader = (file: EmbeddedText) => CommandText[];

function createVerbatimEmbedding(source: EmbeddedText, range: Range): EmbeddedText {
  return createEmbeddedText(source.text.slice(...range), { source, range, encode: (text) => text });
}

/** Returns an argument vector as a shell text, which is written back as a JSON array. */
export function createArgumentVectorEmbedding(
  source: EmbeddedText,
  range: Range,
  values: readonly string[],
): EmbeddedText {
  const encodeText = (text: string): string => {
    const items = splitWords({ file: source.file, text }).map(({ value }) => JSON.stringify(value));
    return `[${items.join(", ")}]`;
  };
  const text = values.map(quoteShellWord).join(" ");
  return { ...createEmbeddedText(text, { source, range, encode: encodeText }), isArgumentList: true };
}

/** The only environment variable whose value is a list of arguments. */
const OPTIONS_VARIABLE = "NODE_OPTIONS";

/** Returns the value of `OPTIONS_VARIABLE` as a shell text that exports it. Removing the export empties the value. */
function createExportEmbedding(value: EmbeddedText): EmbeddedText {
  const encodeText = (text: string): string => {
    const [, word] = splitWords({ file: value.file, text });
    return (word && splitAssignment(word)?.value.value) ?? "";
  };
  const host = { source: value, range: [0, value.text.length] as const, encode: encodeText };
  return createEmbeddedText(`export ${OPTIONS_VARIABLE}=${quoteShellWord(value.text)}`, host);
}

const readManifestCommands: CommandReader = (file) =>
  [...parseScriptTexts(file).values()].map((source) => ({ source, cwd: getDirectory(file.file) }));

const readShellScript: CommandReader = (file) => [{ source: file, cwd: getDirectory(file.file) }];

/** For formats in which a command is the rest of a line, after a `prefix`. */
function createLineReader(prefix: RegExp): CommandReader {
  const pattern = new RegExp(`(?<=^${prefix.source})(?=\\w|\\.)(?:\\\\\\r?\\n|.)+`, "gm");
  return (file) =>
    [...file.text.matchAll(pattern)].map(({ 0: command, index }) => ({
      source: createVerbatimEmbedding(file, [index, index + command.length]),
      cwd: getDirectory(file.file),
    }));
}

/** Docker passes a command to the shell unless it is a valid JSON array. */
function parseExecForm(text: string): string[] | undefined {
  try {
    const value: unknown = JSON.parse(text.replace(/\\\r?\n/g, ""));
    return Array.isArray(value) ? value.map(String) : undefined;
  } catch {
    return undefined;
  }
}

const readDockerfile: CommandReader = (file) => {
  const { DockerfileParser, Env } = requireLazily("dockerfile-ast") as typeof dockerfileAst;
  const lineStarts = [0, ...file.text.matchAll(/\n/g).map(({ index }) => index + 1)];
  const toOffset = ({ line, character }: { line: number; character: number }): number =>
    (lineStarts[line] ?? 0) + character;
  const commands: CommandText[] = [];
  for (const instruction of DockerfileParser.parse(file.text).getInstructions()) {
    for (const property of instruction instanceof Env ? instruction.getProperties() : []) {
      const valueRange = property.getName() === OPTIONS_VARIABLE ? property.getValueRange() : null;
      if (!valueRange) continue;
      const range = [toOffset(valueRange.start), toOffset(valueRange.end)] as const;
      const value = createEmbeddedText(property.getValue() ?? "", { source: file, range, encode: JSON.stringify });
      commands.push({ source: createExportEmbedding(value), cwd: getDirectory(file.file) });
    }
    // The arguments do not include flags such as `--mount`.
    const argumentsRange = instruction.getArgumentsRange();
    if (!["RUN", "CMD", "ENTRYPOINT"].includes(instruction.getKeyword()) || !argumentsRange) continue;
    const range = [toOffset(argumentsRange.start), toOffset(argumentsRange.end)] as const;
    const values = parseExecForm(file.text.slice(...range));
    const source = values ? createArgumentVectorEmbedding(file, range, values) : createVerbatimEmbedding(file, range);
    commands.push({ source, cwd: getDirectory(file.file) });
  }
  return commands;
};

/** The keys that hold commands in GitHub Actions, GitLab CI, CircleCI, Travis, Azure Pipelines and Docker Compose. */
const YAML_COMMAND_KEY = /^(run|command|entrypoint|(before_|after_)?script)$/;

function createScalarEmbedding(file: EmbeddedText, scalar: yaml.Scalar): EmbeddedText | undefined {
  if (typeof scalar.value !== "string" || !scalar.range) return undefined;
  const [start, end] = scalar.range;
  // The shell ignores indentation, so the lines after `|` are edited in place.
  if (scalar.type === "BLOCK_LITERAL") return createVerbatimEmbedding(file, [file.text.indexOf("\n", start) + 1, end]);
  const { stringify } = requireLazily("yaml") as typeof yaml;
  const defaultStringType = scalar.type === "QUOTE_SINGLE" || scalar.type === "QUOTE_DOUBLE" ? scalar.type : "PLAIN";
  const encodeText = (text: string): string =>
    stringify(text.trimEnd(), { defaultStringType, lineWidth: 0, blockQuote: false }).trimEnd();
  const range = [start, start + file.text.slice(start, end).trimEnd().length] as const;
  return createEmbeddedText(scalar.value, { source: file, range, encode: encodeText });
}

const readYamlCommands: CommandReader = (file) => {
  const { isMap, isScalar, isSeq, parseDocument, visit } = requireLazily("yaml") as typeof yaml;
  const root = getDirectory(file.file).replace(/\/\.(github\/workflows|circleci)$/, "");
  const commands: CommandText[] = [];
  visit(parseDocument(file.text), {
    Pair(_, { key, value }, ancestors) {
      if (!isScalar(key) || !(key.value === OPTIONS_VARIABLE || YAML_COMMAND_KEY.test(String(key.value)))) return;
      const directories = ancestors
        .filter((node) => isMap(node))
        .map((map) => map.get("working-directory") ?? map.getIn(["defaults", "run", "working-directory"]));
      const cwd = resolvePath(root, directories.findLast((directory) => typeof directory === "string") ?? "");
      const scalars = (isSeq(value) ? value.items : [value]).filter((item) => isScalar(item));
      const values = scalars.map((scalar) => String(scalar.value));
      const isArgumentVector = isSeq(value) && value.flow && !String(key.value).endsWith("script");
      const sources =
        isArgumentVector && value.range
          ? [createArgumentVectorEmbedding(file, [value.range[0], value.range[1]], values)]
          : scalars.flatMap((scalar) => createScalarEmbedding(file, scalar) ?? []);
      for (const source of sources)
        commands.push({ source: key.value === OPTIONS_VARIABLE ? createExportEmbedding(source) : source, cwd });
    },
  });
  return commands;
};

const readComposeFile: CommandReader = (file) =>
  readYamlCommands(file).map(({ source, cwd }) => ({ source: { ...source, isArgumentList: true }, cwd }));

export const DOCKERFILE_PATH = /\/([^/]*\.)?(Docker|Container)file(\.[^/]+)?$/i;

const READERS: readonly (readonly [path: RegExp, reader: CommandReader])[] = [
  [/\/package\.json$/, readManifestCommands],
  [/\/(\.github\/workflows|\.circleci)\/[^/]+\.ya?ml$/, readYamlCommands],
  [/\/(action|\.gitlab-ci|\.travis|azure-pipelines)\.ya?ml$/, readYamlCommands],
  [/\/(docker-)?compose[^/]*\.ya?ml$/, readComposeFile],
  [DOCKERFILE_PATH, readDockerfile],
  [/\.(ba)?sh$|\/\.husky\/[^/.]+$/, readShellScript],
  [/\/(Makefile|[^/]+\.mk)$/, createLineReader(/\t[@+-]*/)],
  [/\/Procfile$/, createLineReader(/[\w-]+:[ \t]*/)],
];

/** Whether `findCommandTexts` can find commands in a file of this path. One without an extension may have a shebang. */
export function canContainCommands(file: string): boolean {
  return !path.basename(file).includes(".") || READERS.some(([pattern]) => pattern.test(file));
}

/** Whether `file` is a CI config, a Dockerfile or a Compose file. */
export function isPipelineFile(file: string): boolean {
  return READERS.some(
    ([pattern, reader]) => [readYamlCommands, readComposeFile, readDockerfile].includes(reader) && pattern.test(file),
  );
}

/** Returns the shell texts in a package.json, a CI workflow, a Dockerfile, a Makefile, a Procfile or a shell script. */
export function findCommandTexts(file: EmbeddedText): CommandText[] {
  const reader = READERS.find(([pattern]) => pattern.test(file.file))?.[1];
  if (reader) return reader(file);
  return /^#!.*\b(ba|da|z)?sh\b/.test(file.text) ? readShellScript(file) : [];
}
