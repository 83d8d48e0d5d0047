import type ts from "typescript";
import { tryWithCompiler, getCompiler } from "../../compiler/compiler.ts";
import { isForcedModule } from "../../project/module-format.ts";
import { findTsconfig, type Tsconfig } from "../../project/tsconfig.ts";
import { getDeclaredIdentifiers } from "../declarations.ts";
import { Cache } from "../../file-system/cache.ts";
import { readText } from "../../file-system/disk.ts";
import { getRepositoryListing } from "../../project/file-listing.ts";
import { getCompiledFiles } from "../graph/compiled-files.ts";
import { readModuleSyntax } from "../summary/module-syntax.ts";
import { parseQuickly, type Summary, readSummary, summarizeText } from "../summary/summary.ts";
import { isDeclarationFile, isJavaScriptFile, isTypeScriptFile, getRelativePath } from "../../file-system/paths.ts";
import { getTsconfigVersion } from "../resolve-imports.ts";

/** A name that a file has in common with another, as only scripts can. */
export interface SharedGlobal {
  readonly global: string;
  /** The path from the file to the other one. */
  readonly other: string;
}

/** `cause` completes "There is no fix, because …". */
export const SHARED_GLOBAL_TEMPLATE = {
  cause: "only a setting makes a module of a file that shares the global `{{global}}` with `{{other}}`",
  remedy: 'If they are scripts, set `moduleDetection` to "legacy"; if not, export and import the name',
} as const;

export const SHARED_GLOBAL = `${SHARED_GLOBAL_TEMPLATE.cause}. ${SHARED_GLOBAL_TEMPLATE.remedy}`;

const GLOBAL_OBJECTS = ["window", "globalThis", "self", "global"];
const PAGE = /\.(html?|cshtml|aspx|php|ejs|erb|jsp|vue|svelte|astro)$/;

/** The names that a file uses and does not declare, or takes from the global object. */
function getFreeNames(summary: Summary | undefined): string[] {
  const { free = [], byRoot } = summary?.usages ?? {};
  const onGlobalObject = GLOBAL_OBJECTS.flatMap((name) => byRoot?.get(name) ?? []).flatMap(({ path }) =>
    path.slice(0, 1),
  );
  return [...new Map(free).keys(), ...onGlobalObject];
}

/** What a file would declare globally as a script, and what it does so through `declare global`. */
function getGlobalDeclarations(source: ts.SourceFile): { name: string; isNamespace: boolean }[] {
  const ts = getCompiler();
  const statements = source.statements.flatMap((node): readonly ts.Statement[] => {
    const body = ts.isModuleDeclaration(node) && node.flags & ts.NodeFlags.GlobalAugmentation ? node.body : undefined;
    if (body && ts.isModuleBlock(body)) return body.statements;
    return ts.isExternalModule(source) ? [] : [node];
  });
  return statements.flatMap((node) =>
    getDeclaredIdentifiers(node).map(({ text }) => ({ name: text, isNamespace: ts.isModuleDeclaration(node) })),
  );
}

interface GlobalOccurrence {
  readonly file: string;
  /** `provides` is a declaration that a setting hides from the other files. */
  readonly role: "uses" | "declares" | "provides";
  readonly isNamespace?: boolean;
}

function buildGlobalIndex(start: string, tsconfig: Tsconfig | undefined): Map<string, GlobalOccurrence[]> {
  const index = new Map<string, GlobalOccurrence[]>();
  const addOccurrence = (name: string, occurrence: GlobalOccurrence): void => {
    (index.get(name) ?? index.set(structuredClone(name), []).get(name))?.push(occurrence);
  };
  const compiled = tsconfig && getCompiledFiles(tsconfig);
  const files = [...new Set([...(compiled ?? []), ...getRepositoryListing(start).files])];
  // Build output repeats the declarations of its sources.
  const isSource = (file: string): boolean =>
    compiled?.has(file) === true || (isTypeScriptFile(file) && !isDeclarationFile(file));
  for (const file of files.filter(isSource)) {
    const text = readText(file) ?? "";
    const syntax = readModuleSyntax(file);
    if (syntax === "module" && !/\bdeclare\s+global\b/.test(text)) continue;
    const isHidden = syntax !== "module" && isForcedModule(file, tsconfig?.options ?? {}, syntax === "jsx");
    for (const { name, isNamespace } of tryWithCompiler(() => getGlobalDeclarations(parseQuickly(file, text))) ?? [])
      addOccurrence(name, { file, role: isHidden ? "provides" : "declares", isNamespace });
  }
  const provided = new Set(
    [...index].flatMap(([name, all]) => (all.some(({ role }) => role === "provides") ? name : [])),
  );
  for (const file of files) {
    const isCode = isTypeScriptFile(file) || isJavaScriptFile(file);
    const text = isCode || PAGE.test(file) ? (readText(file) ?? "") : "";
    const words = text.match(isCode ? /[\p{ID_Continue}$]+/gu : /[\p{ID_Continue}$]+(?=\.[\w$]|\()/gu) ?? [];
    const usedNames = new Set(words.filter((word) => provided.has(word)));
    const free = isCode && usedNames.size > 0 ? getFreeNames(readSummary(file)) : undefined;
    for (const name of usedNames) if (free?.includes(name) ?? true) addOccurrence(name, { file, role: "uses" });
  }
  return index;
}

const indexes = new Cache<ReadonlyMap<string, readonly GlobalOccurrence[]>>(5);

/**
 * Returns a global that `file` shares with another file although a setting makes it a module, which indicates that it
 * runs as a script. Unwrapping its namespaces or adding an import or export would break it. Reads the whole repository.
 */
export function findSharedGlobal(file: string, text: string): SharedGlobal | undefined {
  const source = tryWithCompiler(() => parseQuickly(file, text));
  if (!source || getCompiler().isExternalModule(source)) return undefined;
  const [tsconfig] = findTsconfig(file).nearby;
  const index = indexes.get(tsconfig ? getTsconfigVersion(tsconfig) : getRepositoryListing(file).root, () =>
    buildGlobalIndex(file, tsconfig),
  );
  const [first] = getGlobalDeclarations(source);
  if (first && getRepositoryListing(file).whyIncomplete)
    return { global: first.name, other: "a file that cannot be listed" };
  function findInOtherFile(name: string, test: (occurrence: GlobalOccurrence) => boolean): SharedGlobal[] {
    const found = index.get(name)?.find((occurrence) => occurrence.file !== file && test(occurrence));
    return found ? [{ global: name, other: getRelativePath(file, found.file) }] : [];
  }
  return [
    // Of two declarations, only a namespace merges with another.
    ...getGlobalDeclarations(source).flatMap(({ name, isNamespace }) =>
      findInOtherFile(name, (other) => other.role === "uses" || isNamespace || other.isNamespace === true),
    ),
    ...getFreeNames(summarizeText(file, text)).flatMap((name) =>
      findInOtherFile(name, ({ role }) => role === "provides"),
    ),
  ][0];
}
