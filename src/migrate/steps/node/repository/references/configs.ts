import path from "node:path";
import type * as dockerfileAst from "dockerfile-ast";
import type * as yaml from "yaml";
import { requireLazily } from "../../../../../compiler/compiler.ts";
import { forEachNode } from "../../../../../compiler/nodes.ts";
import ts from "../../../../../compiler/typescript.cjs";
import { resolvePath, getDirectory } from "../../../../../file-system/paths.ts";
import type { EmbeddedText } from "../../../../../project/commands/embedded-text.ts";
import { detectLineBreak } from "../../../../../text/lines.ts";
import type { Range } from "../../../../../text/range.ts";
import { TOOLS } from "../../../../../tools/declarations.ts";
import { NON_PATH_KEYS } from "./code.ts";
import type { PathReference } from "./path-reference.ts";

export const DOCKERFILE_NAME = /(^|\.)(Docker|Container)file(\.|$)/i;

const MANIFEST_PATH_FIELDS = new Set([
  ...["main", "module", "browser", "types", "typings", "bin", "exports", "imports", "files", "sideEffects"],
  ...["typesVersions", "eslintConfig", "eslintIgnore"],
  ...TOOLS.flatMap(({ manifestKey }) => manifestKey ?? []),
]);

/** The fields of package.json that contain no path to a file of the package, or that the shell parser reads. */
const MANIFEST_OTHER_FIELDS = /^(name|description|keywords|scripts)$|dependencies$/i;

/** The values of these keys are resolved as modules. */
const MODULE_KEYS = /^(require|extends|preset)$|setup|teardown/i;

function createReference(source: EmbeddedText, range: Range, value: string, key: string): PathReference {
  const relativePath = value.replace(/^!/, "").replace(/^(<rootDir>|\$\{workspaceFolder\})?\//, "./");
  const directory = getDirectory(source.file).replace(/\/\.vscode$/, "");
  const kind = MODULE_KEYS.test(key) && value.includes("/") ? "module" : "file";
  return { source, range, value, target: resolvePath(directory, relativePath), kind };
}

/** Returns the string values of a package.json, a tsconfig or another JSON config. */
export function findJsonReferences(source: EmbeddedText): PathReference[] {
  const tree = ts.createSourceFile(source.file, source.text, ts.ScriptTarget.JSON, true, ts.ScriptKind.JSON);
  const isManifest = path.basename(source.file) === "package.json";
  const references: PathReference[] = [];
  forEachNode(tree, (node) => {
    if (!ts.isStringLiteral(node) || (ts.isPropertyAssignment(node.parent) && node.parent.name === node)) return;
    const keys: string[] = [];
    for (let ancestor = node.parent; ancestor !== tree; ancestor = ancestor.parent) {
      if (ts.isPropertyAssignment(ancestor) && "text" in ancestor.name) keys.push(ancestor.name.text);
    }
    const [key = ""] = keys;
    const field = keys.at(-1) ?? "";
    if (NON_PATH_KEYS.test(key) || (isManifest && MANIFEST_OTHER_FIELDS.test(field))) return;
    references.push({
      ...createReference(source, [node.getStart(), node.end], node.text, key),
      isAmbiguous: isManifest && !MANIFEST_PATH_FIELDS.has(field),
      separator: ts.isArrayLiteralExpression(node.parent) ? ", " : undefined,
    });
  });
  return references;
}

export function findYamlReferences(source: EmbeddedText): PathReference[] {
  const { isPair, parseDocument, visit } = requireLazily("yaml") as typeof yaml;
  const references: PathReference[] = [];
  visit(parseDocument(source.text), {
    Scalar(position, { value, range }, ancestors) {
      const key = String(ancestors.findLast((node) => isPair(node))?.key);
      if (position === "key" || typeof value !== "string" || !range || NON_PATH_KEYS.test(key)) return;
      references.push(createReference(source, [range[0], range[1]], value, key));
    },
  });
  return references;
}

/** Returns the patterns of a file in the format of `.gitignore`. */
export function findIgnoreReferences(source: EmbeddedText): PathReference[] {
  return [...source.text.matchAll(/^[^#\s](.*\S)?/gm)].map(({ 0: pattern, index }) => ({
    ...createReference(source, [index, index + pattern.length], pattern, ""),
    separator: detectLineBreak(source.text),
  }));
}

/** Returns the sources of the `COPY` and `ADD` instructions that read the build context. */
export function findDockerfileReferences(source: EmbeddedText): PathReference[] {
  const { DockerfileParser } = requireLazily("dockerfile-ast") as typeof dockerfileAst;
  const lineStarts = [0, ...source.text.matchAll(/\n/g).map(({ index }) => index + 1)];
  return DockerfileParser.parse(source.text)
    .getInstructions()
    .filter((instruction) => ["COPY", "ADD"].includes(instruction.getKeyword()))
    .flatMap((instruction) => instruction.getArguments().slice(0, -1))
    .map((argument) => {
      const { line, character } = argument.getRange().start;
      const start = (lineStarts[line] ?? 0) + character;
      const value = argument.getValue();
      return { ...createReference(source, [start, start + value.length], value, ""), separator: " " };
    });
}
