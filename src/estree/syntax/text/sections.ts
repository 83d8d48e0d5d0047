import { containsRange, type Node, type ParsedFile, memoizePerFile } from "../tree.ts";
import type { Range } from "../../../text/range.ts";
import { getNextLineStart } from "../../../text/lines.ts";
import { type Markup, collectMarkupNames } from "./markup.ts";

/** A contiguous range of top-level code: the whole file, one `<script>` block, or Astro's front matter. */
export interface Section {
  readonly range: Range;
  readonly statements: readonly Node[];
}

interface Element {
  readonly type: string;
  readonly name?: unknown;
  readonly range: Range;
  readonly startTag?: { range: Range };
  readonly endTag?: { range: Range } | null;
  readonly body?: Node[];
}

interface VueServices {
  getDocumentFragment?: () => { children: Element[] } | null;
}

function getContentRange({ startTag, endTag, range }: Element): Range {
  return [startTag?.range[1] ?? range[0], endTag?.range[0] ?? range[1]];
}

function findComponentSections(file: ParsedFile): Section[] | undefined {
  const createSection = (range: Range): Section => ({
    range,
    statements: file.ast.body.filter((statement) => containsRange(range, statement.range)),
  });
  const vue = (file.parserServices as VueServices | undefined)?.getDocumentFragment?.();
  if (vue)
    return vue.children.filter(({ name }) => name === "script").map((block) => createSection(getContentRange(block)));

  const body = file.ast.body as readonly unknown[] as readonly Element[];
  if (body.some(({ type }) => type.startsWith("Svelte"))) {
    return body
      .filter(({ type }) => type === "SvelteScriptElement")
      .map((block) => ({ range: getContentRange(block), statements: block.body ?? [] }));
  }
  if (body.some(({ type }) => type.startsWith("Astro")) || /^\s*---\s*$/m.exec(file.text.slice(0, 80))?.index === 0) {
    const [open, close] = (file.ast.tokens ?? []).filter(({ value }) => value === "---");
    return open && close ? [createSection([open.range[1], close.range[0]])] : [];
  }
  return undefined;
}

/** The surrounding markup of each script that the host extracted from a component. */
const markupByProgram = new WeakMap<object, Markup>();

/**
 * Records the markup of `file`, which has a component extension. oxlint and some processors pass a rule one script of a
 * component at a time. Call this before any other function of this module, since their results are memoized.
 */
export function attachComponentMarkup(file: ParsedFile, readComponent: () => string): void {
  if (findComponentSections(file)) return;
  const component = readComponent();
  // If the component does not contain the script, the file on disk is stale.
  const markup = { text: component.replace(file.text, "\n"), isComplete: component.includes(file.text) };
  markupByProgram.set(file.ast, markup);
}

const getLayout = memoizePerFile((file) => {
  const blocks = findComponentSections(file);
  const start = file.text.startsWith("#!") ? getNextLineStart(file.text, 0) : 0;
  const whole: Section = { range: [start, file.text.length], statements: file.ast.body };
  return {
    isComponent: blocks !== undefined || markupByProgram.has(file.ast),
    sections: blocks ?? [whole],
    statements: blocks?.flatMap(({ statements }) => statements) ?? whole.statements,
  };
});

export function getSections(file: ParsedFile): readonly Section[] {
  return getLayout(file).sections;
}

export function isComponent(file: ParsedFile): boolean {
  return getLayout(file).isComponent;
}

export function findSection(file: ParsedFile, range: Range): Section | undefined {
  return getSections(file).find((section) => containsRange(section.range, range));
}

export function getTopLevelStatements(file: ParsedFile): readonly Node[] {
  return getLayout(file).statements;
}

/** Returns the text of a component outside the scripts of its tree. */
function getMarkup(file: ParsedFile): Markup {
  const boundaries = [0, ...getSections(file).flatMap(({ range }) => range), file.text.length];
  const fragments = boundaries.flatMap((boundary, index) =>
    index % 2 === 0 ? file.text.slice(boundary, boundaries[index + 1]) : [],
  );
  return markupByProgram.get(file.ast) ?? { text: fragments.join("\n"), isComplete: true };
}

/** Whether a component's scripts are TypeScript. Vue and Svelte default to JavaScript without a `lang` attribute. */
export function hasTypeScriptBlocks(file: ParsedFile): boolean {
  const tags = getMarkup(file).text.match(/<script\b(?:[^>"']|"[^"]*"|'[^']*')*>/g) ?? [];
  const inline = tags.filter((tag) => !/\ssrc\s*=|json\b/.test(tag));
  return inline.length > 0 && inline.every((tag) => /\slang\s*=\s*["']?(tsx?|typescript)\b/.test(tag));
}

/**
 * Returns every name that a component's markup, styles or compiler may reference. No fix may rename, remove or declare
 * one.
 */
export const getTemplateNames = memoizePerFile((file): ReadonlySet<string> => {
  if (!isComponent(file)) return new Set();
  const scripts = getSections(file).map(({ range }) => file.text.slice(...range));
  return collectMarkupNames(getMarkup(file), scripts.join("\n"));
});
