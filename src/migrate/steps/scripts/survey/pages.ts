import path from "node:path";
import { unescape } from "node:querystring";
import type * as parse5 from "parse5";
import { requireLazily } from "../../../../compiler/compiler.ts";
import {
  resolvePath,
  getCommonDirectory,
  getDirectory,
  isDeclarationFile,
  removeExtension,
  withSlashes,
} from "../../../../file-system/paths.ts";
import type { Range } from "../../../../text/range.ts";
import type { Repository } from "../../../engine/repository/repository.ts";
import type { Project } from "../../../engine/workspace/project.ts";

type HtmlNode = parse5.DefaultTreeAdapterTypes.Node;

export interface ScriptTag {
  readonly range: Range;
  readonly line: number;
  /** The range of the URL in its `src` attribute. */
  readonly address: Range;
  /** The source file of the script that it loads. */
  readonly script: string;
  /** The output file that its URL resolves to. */
  readonly output: string;
  /** The attributes that affect how it loads, such as `defer`, serialized for comparison. */
  readonly attributes: string;
  /** The markup and code between the previous tag and this one, with the text of local scripts. Empty if there is none. */
  readonly precedingCode: string;
}

/** A page or a template that loads compiled scripts through individual script tags. */
export interface Page {
  readonly file: string;
  /** The project whose output it loads. */
  readonly tsconfig: string;
  readonly tags: readonly ScriptTag[];
}

export const IS_PAGE =
  /\.(x?html?|[cv][sb]html|aspx?|master|php|jsp|erb|ejs|hbs|handlebars|twig|njk|liquid|tmpl|tpl)$/i;

const INERT_ATTRIBUTES = new Set(["src", "charset", "language", "nonce"]);

const getCommonSuffixLength = (a: readonly string[], b: readonly string[]): number =>
  a.findIndex((_, index) => a.at(-1 - index) !== b.at(-1 - index)) >>> 0;

/**
 * Returns the script whose output is `target`. A server may mount outputs under any prefix, so the fallback is the
 * longest common path suffix.
 */
function findScriptByOutput(
  target: string,
  outputs: ReadonlyMap<string, string>,
  repository: Repository,
): string | undefined {
  if (outputs.has(target) || repository.files.has(target)) return outputs.get(target);
  if (repository.tsconfigs.values().some(({ options }) => options.outFile === target)) return undefined;
  const ranked = [...outputs]
    .map(([output, script]) => ({ script, length: getCommonSuffixLength(output.split("/"), target.split("/")) }))
    .sort((a, b) => b.length - a.length);
  const [best, next] = ranked;
  return best && best.length > (next?.length ?? 0) ? best.script : undefined;
}

/** Returns a function that maps a source file of `project` to the JavaScript file emitted for it. */
export function createOutputResolver({ config, sources }: Project): (file: string) => string {
  const emitted = [...sources.keys()].filter((file) => !isDeclarationFile(file));
  const { rootDir = getCommonDirectory(emitted), outDir = rootDir } = config.options;
  return (file) => `${removeExtension(resolvePath(outDir, path.relative(rootDir, file)))}.js`;
}

function* walkNodes(node: HtmlNode): Generator<HtmlNode> {
  yield node;
  if ("content" in node) yield* walkNodes(node.content);
  if ("childNodes" in node) for (const child of node.childNodes) yield* walkNodes(child);
}

function parsePage(
  file: string,
  text: string,
  outputs: ReadonlyMap<string, string>,
  repository: Repository,
): ScriptTag[] {
  const { parse } = requireLazily("parse5") as typeof parse5;
  const nodes = [...walkNodes(parse(text, { sourceCodeLocationInfo: true }))];
  const getOffset = (node: HtmlNode): number => node.sourceCodeLocation?.startOffset ?? 0;
  const tags: ScriptTag[] = [];
  let precedingCode = "";
  let offset = 0;
  for (const node of nodes.sort((a, b) => getOffset(a) - getOffset(b))) {
    // parse5 also parses `<?php … ?>` as a comment.
    if (node.nodeName === "#comment" && node.sourceCodeLocation && text.startsWith("<!--", getOffset(node))) {
      precedingCode += text.slice(offset, getOffset(node));
      offset = node.sourceCodeLocation.endOffset;
    }
    if (!("tagName" in node) || node.tagName !== "script" || !node.sourceCodeLocation?.attrs?.src) continue;
    const { startOffset, endOffset, startLine, attrs } = node.sourceCodeLocation;
    const [url = ""] = (node.attrs.find(({ name }) => name === "src")?.value ?? "").trim().split(/[?#]/, 1);
    const address = withSlashes(url);
    if (!address.endsWith(".js") || /^(\w+:)?\/\/|(^|\/)(node_modules|bower_components)\//.test(address)) continue;
    const target = resolvePath(getDirectory(file), unescape(address).replace(/^~?\//, ""));
    const script = findScriptByOutput(target, outputs, repository);
    if (script === undefined) {
      precedingCode += ` ${repository.readText(target) ?? ""} `;
      continue;
    }
    const isMounted = /^[~/]/.test(address) || /[{}<>$@]/.test(address) || !/\.x?html?$/i.test(file);
    const addressStart = text.indexOf(url, (attrs.src?.startOffset ?? startOffset) + "src=".length);
    const attributes = node.attrs
      .filter(({ name, value }) => !INERT_ATTRIBUTES.has(name) && !(name === "type" && value.endsWith("javascript")))
      .map(({ name, value }) => `${name}=${value}`);
    tags.push({
      range: [startOffset, endOffset],
      line: startLine,
      address: [addressStart, addressStart + url.length],
      script,
      output: isMounted ? (outputs.entries().find(([, source]) => source === script)?.[0] ?? target) : target,
      attributes: attributes.sort().join(" "),
      precedingCode: tags.length > 0 ? (precedingCode + text.slice(offset, startOffset)).trim() : "",
    });
    precedingCode = "";
    offset = endOffset;
  }
  return tags;
}

export function findPages(repository: Repository, project: Project, scripts: readonly string[]): Page[] {
  const resolveOutput = createOutputResolver(project);
  const outputs = new Map(scripts.map((file) => [resolveOutput(file), file]));
  return [...repository.files].sort().flatMap((file) => {
    const text = IS_PAGE.test(file) ? (repository.readText(file) ?? "") : "";
    const tags = /<script/i.test(text) ? parsePage(file, text, outputs, repository) : [];
    return tags.length > 0 ? { file, tsconfig: project.tsconfig, tags } : [];
  });
}
