import path from "node:path";
import type * as dockerfileAst from "dockerfile-ast";
import semver from "semver";
import type * as yaml from "yaml";
import { requireLazily } from "../compiler/compiler.ts";
import { getDirectory, resolvePath } from "../file-system/paths.ts";
import { DOCKERFILE_PATH } from "../project/commands/command-files.ts";
import { getLineNumber } from "../project/commands/embedded-text.ts";
import { JsonDocument } from "../project/json-document.ts";

/** A setting that names a version of Node. */
export interface NodeVersionSetting {
  readonly file: string;
  readonly line: number;
  /** As it is written, such as `>=18` or `iron-slim`. */
  readonly value: string;
  /**
   * `supported`: every version in the range has to work. `installed`: the latest version in the range is installed.
   * `action`: likewise, and it runs only the built output.
   */
  readonly kind: "supported" | "installed" | "action";
}

type TextReader = (file: string) => string | undefined;
type SettingReader = (file: string, text: string, readText: TextReader) => NodeVersionSetting[];

/** The names of the LTS releases, from Node 4 on. Each is two major versions after the previous one. */
const LTS_NAMES = "argon boron carbon dubnium erbium fermium gallium hydrogen iron jod krypton".split(" ");

/** Returns the semver range of a setting, or undefined for an alias of a current release, such as `lts/*`. */
export function parseNodeVersionRange({ value, kind }: NodeVersionSetting): string | undefined {
  if (kind === "supported") return semver.validRange(value) ?? undefined;
  const version = value.toLowerCase().replace(/^(lts\/|node(?=\d))|-[a-z].*$/g, "");
  const ltsIndex = LTS_NAMES.indexOf(version);
  return semver.validRange(ltsIndex < 0 ? version : String(4 + 2 * ltsIndex)) ?? undefined;
}

const readManifestSettings: SettingReader = (file, text) => {
  const document = new JsonDocument(file, text);
  return (["engines", "volta"] as const).flatMap((field) => {
    const value = document.get([field, "node"]);
    const kind = field === "engines" ? "supported" : "installed";
    return typeof value === "string" ? { file, line: document.getLine([field, "node"]), value, kind } : [];
  });
};

/** Reads a file that holds only a version, or the `.tool-versions` of asdf and mise. */
const readVersionFile: SettingReader = (file, text) =>
  text.split("\n").flatMap((content, index) => {
    const value = /^\s*(?:node(?:js)?\s+)?([^\s#]+)\s*(?:#.*)?$/.exec(content)?.[1];
    return value === undefined ? [] : { file, line: index + 1, value, kind: "installed" };
  });

function getNodeImageTag(image: string): string | undefined {
  return /(?:^|\/)node:([^@]+)/.exec(image)?.[1];
}

const readDockerfile: SettingReader = (file, text) => {
  const dockerfile = (requireLazily("dockerfile-ast") as typeof dockerfileAst).DockerfileParser.parse(text);
  const properties = dockerfile.getInitialARGs().flatMap((instruction) => instruction.getProperty() ?? []);
  const defaults = new Map(properties.map((property) => [property.getName(), property.getValue()]));
  return dockerfile.getFROMs().flatMap((instruction) => {
    const image = (instruction.getImage() ?? "").replace(
      /\$\{(\w+)(?::-([^}]*))?\}|\$(\w+)/g,
      (variable, braced?: string, fallback?: string, bare?: string) =>
        defaults.get(braced ?? bare ?? "") ?? fallback ?? variable,
    );
    const value = getNodeImageTag(image);
    return value === undefined ? [] : { file, line: instruction.getRange().start.line + 1, value, kind: "installed" };
  });
};

/** Returns the scalars that `node` stands for. `${{ matrix.x }}` and `${{ env.X }}` are looked up in `ancestors`. */
function resolveScalars(node: unknown, ancestors: readonly unknown[], document: yaml.Document): yaml.Scalar[] {
  const { isAlias, isMap, isScalar, isSeq } = requireLazily("yaml") as typeof yaml;
  if (isAlias(node)) return resolveScalars(node.resolve(document), ancestors, document);
  if (isSeq(node)) return node.items.flatMap((item) => resolveScalars(item, ancestors, document));
  if (!isScalar(node)) return [];
  const [context, ...keys] = /^\$\{\{\s*([\w.-]+)\s*\}\}/.exec(String(node.value))?.[1]?.split(".") ?? [];
  if (context === undefined) return [node];
  const maps = ancestors.filter((ancestor) => isMap(ancestor));
  const scopes =
    context === "matrix"
      ? maps.flatMap((map) => [map.getIn(["strategy", "matrix"]), map.getIn(["strategy", "matrix", "include"])])
      : [maps.findLast((map) => map.hasIn([context, ...keys]))?.get(context)];
  const getValues = (scope: unknown, [key, ...rest]: readonly string[]): unknown[] => {
    if (key === undefined) return [scope];
    if (isSeq(scope)) return scope.items.flatMap((item) => getValues(item, [key, ...rest]));
    return isMap(scope) ? getValues(scope.get(key, true), rest) : [];
  };
  return scopes.flatMap((scope) => getValues(scope, keys)).flatMap((value) => resolveScalars(value, [], document));
}

const readYamlSettings: SettingReader = (file, text, readText) => {
  const { isScalar, parseDocument, visit } = requireLazily("yaml") as typeof yaml;
  const document = parseDocument(text);
  const root = getDirectory(file).replace(/\/\.github(\/.*)?$/, "");
  const settings: NodeVersionSetting[] = [];
  visit(document, {
    Pair(_, pair, ancestors) {
      const key = isScalar(pair.key) ? String(pair.key.value) : "";
      // A `node-version` in a matrix counts only where a step uses it.
      const isInput = ancestors.some((ancestor) => "key" in ancestor && String(ancestor.key) === "with");
      const isImage = key === "image" || key === "container";
      const isVersion = ["using", "node_js"].includes(key) || (isInput && /^node-version(-file)?$/.test(key));
      for (const scalar of isImage || isVersion ? resolveScalars(pair.value, ancestors, document) : []) {
        // The number 20.10 would lose its last digit.
        const source = scalar.source ?? String(scalar.value);
        const value = isImage ? getNodeImageTag(source) : source;
        const line = getLineNumber({ file, text }, scalar.range?.[0] ?? 0);
        if (key === "node-version-file") {
          const versionFile = resolvePath(root, source);
          const reader = path.basename(versionFile) === "package.json" ? readManifestSettings : readVersionFile;
          settings.push(...reader(versionFile, readText(versionFile) ?? "", readText));
        } else if (value !== undefined) {
          settings.push({ file, line, value, kind: key === "using" ? "action" : "installed" });
        }
      }
    },
  });
  return settings;
};

const READERS: readonly (readonly [path: RegExp, reader: SettingReader])[] = [
  [/\/package\.json$/, readManifestSettings],
  [/\/\.(nvmrc|node-version|tool-versions)$/, readVersionFile],
  [/\/(\.github\/workflows|\.circleci)\/[^/]+\.ya?ml$|\/(action|\.gitlab-ci|\.travis)\.ya?ml$/, readYamlSettings],
  [DOCKERFILE_PATH, readDockerfile],
];

/** Returns the versions of Node that a package.json, a version file, a workflow, an action or a Dockerfile names. */
export function findNodeVersionSettings(file: string, readText: TextReader): NodeVersionSetting[] {
  const reader = READERS.find(([pattern]) => pattern.test(file))?.[1];
  return reader?.(file, readText(file) ?? "", readText) ?? [];
}
