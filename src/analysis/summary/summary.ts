import type ts from "typescript";
import { tryWithCompiler, getCompiler } from "../../compiler/compiler.ts";
import {
  isMarkedTypeOnly,
  type ParsedModuleStatement,
  parseModuleStatement,
} from "../../compiler/module-statements.ts";
import { Cache } from "../../file-system/cache.ts";
import { readText } from "../../file-system/disk.ts";
import { isComponentFile, isJavaScriptFile, isTypeScriptFile } from "../../file-system/paths.ts";
import { type GlobalValue, getGlobalValues } from "../scripts/global-values.ts";
import { bindSymbols, type Symbols } from "./symbols.ts";
import { findUsages, type Usages } from "./usages.ts";

/** Facts from the top-level statements of a file, which suffice for most queries. */
interface Outline {
  readonly hasModuleSyntax: boolean;
  readonly hasJsx: boolean;
  /** It has `declare global`, `declare module "x"` or `export as namespace`. */
  readonly augments: boolean;
  readonly references: readonly string[];
  readonly imports: readonly string[];
  /** The `imports` that are not marked type-only. */
  readonly valueImports: readonly string[];
  readonly hasExportAssignment: boolean;
  /** The globals that a script declares. */
  readonly values: readonly GlobalValue[];
}

export function containsJsx(node: ts.Node): boolean {
  const ts = getCompiler();
  return ts.isJsxOpeningLikeElement(node) || ts.isJsxFragment(node) || !!ts.forEachChild(node, containsJsx);
}

function getSpecifiers({ specifier }: ParsedModuleStatement): string[] {
  return specifier && getCompiler().isStringLiteral(specifier) ? [specifier.text] : [];
}

function createOutline(source: ts.SourceFile): Outline {
  const ts = getCompiler();
  const { statements } = source;
  const hasModuleSyntax = ts.isExternalModule(source);
  const moduleStatements = statements.flatMap((node) => parseModuleStatement(node) ?? []);
  const isAugmentation = (node: ts.Node): boolean =>
    ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || !!(node.flags & ts.NodeFlags.GlobalAugmentation));
  return {
    hasModuleSyntax,
    hasJsx: !hasModuleSyntax && source.languageVariant === ts.LanguageVariant.JSX && containsJsx(source),
    augments: statements.some((node) => isAugmentation(node) || ts.isNamespaceExportDeclaration(node)),
    references: source.referencedFiles.map(({ fileName }) => fileName),
    imports: moduleStatements.flatMap(getSpecifiers),
    valueImports: moduleStatements.filter((statement) => !isMarkedTypeOnly(statement)).flatMap(getSpecifiers),
    hasExportAssignment: statements.some((node) => ts.isExportAssignment(node) && node.isExportEquals),
    values: hasModuleSyntax ? [] : getGlobalValues(source),
  };
}

/** The syntactic facts about a file. Each part is computed on first access. */
export interface Summary extends Outline {
  readonly symbols: Symbols;
  readonly usages: Usages;
  /** Returns the cached result of `read` on the syntax tree. The result must not contain nodes. */
  getPart<Part>(read: (source: ts.SourceFile) => Part): Part;
}

export function parseQuickly(file: string, text: string, withParents = false): ts.SourceFile {
  const ts = getCompiler();
  // The enum is missing before TypeScript 5.3, which then parses JSDoc as it always did.
  const jsDocParsingMode = (ts as Partial<typeof ts>).JSDocParsingMode?.ParseNone;
  return ts.createSourceFile(file, text, { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode }, withParents);
}

const hasMarkup = (file: string): boolean => isComponentFile(file) || /\.html?$/.test(file);

/** The `<script>` blocks of a component or a page, and the front matter of one for Astro. */
const SCRIPT_BLOCK = /((?<=<script\b(?:[^>"']|"[^"]*"|'[^']*')*>)[^]*?(?=<\/script>)|(?<=^---)[^]*?(?=\n---))/;

/**
 * Extracts the scripts at their original offsets. Capitalized names in the markup are appended as call arguments, so
 * they count as escaping.
 */
function extractScripts(text: string): string {
  const parts = text.split(SCRIPT_BLOCK);
  const markup = parts.filter((_, index) => index % 2 === 0).join(" ");
  const names = new Set(parts.length > 1 ? markup.match(/(?<![\w$</.])[A-Z][\w$]*(\.[\w$]+)*/g) : []);
  const scripts = parts.map((part, index) => (index % 2 === 0 ? part.replace(/[^\n]/g, " ") : part));
  return `${scripts.join("")};_(${[...names].join()});`;
}

/**
 * A summary does not retain its syntax tree. The last tree is cached because parts are often requested consecutively.
 */
let lastParsed: { file: string; text: string; source: ts.SourceFile } | undefined;

function parseSource(file: string, text: string): ts.SourceFile {
  if (lastParsed?.file === file && lastParsed.text === text) return lastParsed.source;
  const code = hasMarkup(file) ? extractScripts(text) : text;
  return (lastParsed = { file, text, source: parseQuickly(file, code, true) }).source;
}

function createSummary(first: ts.SourceFile, parseAgain: () => ts.SourceFile): Summary {
  const parts = new Map<unknown, unknown>();
  const { fileName } = first;
  function getPart<Part>(read: (source: ts.SourceFile) => Part): Part {
    // The parser's strings are slices that would keep the whole text alive.
    if (!parts.has(read))
      parts.set(read, tryWithCompiler(() => structuredClone(read(parseAgain()))) ?? read(parseSource(fileName, "")));
    return parts.get(read) as Part;
  }
  return {
    ...structuredClone(createOutline(first)),
    getPart,
    get symbols() {
      return getPart(bindSymbols);
    },
    get usages() {
      return getPart(findUsages);
    },
  };
}

const summariesByTree = new WeakMap<ts.SourceFile, Summary>();

/** Summarizes `source`, which need not be on disk and must have parent pointers. */
export function summarizeTree(source: ts.SourceFile): Summary {
  return summariesByTree.getOrInsertComputed(source, () => createSummary(source, () => source));
}

export const summarizeText = (file: string, text: string): Summary | undefined =>
  tryWithCompiler(() => summarizeTree(parseSource(file, text)));

export const isSourceFile = (file: string): boolean =>
  isTypeScriptFile(file) || isJavaScriptFile(file) || hasMarkup(file);

const summaries = new Cache<Summary | undefined>(20_000);

/** Undefined for anything but a readable source file. */
export function readSummary(file: string): Summary | undefined {
  if (!isSourceFile(file)) return undefined;
  const parseAgain = (): ts.SourceFile => parseSource(file, readText(file) ?? "");
  return summaries.get(file, () => {
    const text = readText(file);
    return text === undefined ? undefined : tryWithCompiler(() => createSummary(parseSource(file, text), parseAgain));
  });
}
