import path from "node:path";
import { getDeclaredIdentifiers } from "../../../../analysis/declarations.ts";
import { isDeclarationFile, isTypeScriptFile, removeExtension } from "../../../../file-system/paths.ts";
import type { FileLocation } from "../../../engine/outcome.ts";
import type { Repository } from "../../../engine/repository/repository.ts";
import ts from "../../../../compiler/typescript.cjs";
import { IS_PAGE } from "./pages.ts";
import type { Survey } from "./survey.ts";

/** The uses of the scripts' globals in files that are not migrated. */
export interface ExternalUses {
  /** The first use in each page, template or other script; or its first write, if it has one. */
  readonly uses: readonly (FileLocation & { readonly name: string; readonly isWrite: boolean })[];
  /** The dotted names of the members that those files may assign. */
  readonly assigned: ReadonlySet<string>;
  /** The dotted names that those files also declare, including namespaces. */
  readonly declared: ReadonlySet<string>;
}

const NON_EXECUTABLE_FILE =
  /(\.(md|markdown|txt|rst|adoc|map|lock|css|less|s[ac]ss|ya?ml|xsd|json|csv|log|png|jpe?g|gif|ico|mp[34]|ogg|wav|woff2?|ttf)|\/[^./]*|\/\.[^/]*)$/i;
const ASSIGNMENT = String.raw`\s*(?:[-+*/%|&^?]{0,2}=(?![=>])|\+\+|--)`;
/** Matches functions that mutate their first argument. Any other function may, if it also receives a member's name. */
export const WRITES_TO_ARGUMENT = /(assign|extend|mixin|definePropert\w+|spyOnAll\w+|stub|mock)$/i;

function* iterateDeclarations(
  statements: readonly ts.Node[],
  prefix: string,
): Iterable<{ path: string; isValue: boolean }> {
  for (const node of statements) {
    const paths = getDeclaredIdentifiers(node as ts.Statement).map(({ text }) => prefix + text);
    const isValue = ts.isClassDeclaration(node) || ts.isFunctionDeclaration(node);
    yield* paths.map((path) => ({ path, isValue }));
    const body = ts.isModuleDeclaration(node) ? node.body : undefined;
    if (body) yield* iterateDeclarations(ts.isModuleBlock(body) ? body.statements : [body], `${paths.join()}.`);
  }
}

/** Blanks the text content and comments of `page`, keeping its scripts, tags, template expressions and line numbers. */
const stripProse = (page: string): string =>
  page.replace(
    /(<script\b[^]*?<\/script|<[%?][^]*?[%?]>|<\w(?:"[^"]*"|'[^']*'|[^>])*|\{\{[^]*?\}\})|<!--[^]*?-->|[^<{\n]+/gi,
    (all, code?: string) => code ?? all.replace(/.+/g, " "),
  );

/**
 * Finds uses of `globals` outside the project. `values` describes the scripts' members by dotted name; only writes to
 * those with `isUsed` are recorded.
 */
export function findExternalUses(
  repository: Repository,
  { combinedProject, bundles }: Survey,
  globals: readonly string[],
  values: ReadonlyMap<string, Record<"isVariable" | "isUsed", boolean>>,
): ExternalUses {
  const found = {
    uses: [] as ExternalUses["uses"][number][],
    assigned: new Set<string>(),
    declared: new Set<string>(),
  };
  if (globals.length === 0) return found;
  const names = globals.map((text) => RegExp.escape(text)).join("|");
  const stems = bundles.map(({ output }) => RegExp.escape(path.basename(removeExtension(output)))).join("|");
  const binding = new RegExp(
    `\\b(?:(?:var|let|const|function|class|import|as)\\s+|function\\s*\\(\\s*)(${names})(?![\\w$])`,
    "g",
  );
  const alias = new RegExp(
    `([\\w$]+)\\s*=\\s*(?:(?:window\\.)?((?:${names})(?:\\.[\\w$]+)*)|require\\(["']\\.[^"']*\\b(?:${stems})(?:\\.js)?["']\\))\\s*[;,\\n]`,
    "g",
  );
  const reopening = new RegExp(`\\b(?:namespace|module|interface)\\s+(${names})(?![\\w$])`);
  const compiledReopening = new RegExp(
    `[)}]\\s*\\(\\s*(?:[\\w$]+\\s*=\\s*)?(?:window\\.)?(${names})\\s*(?:\\|\\||\\))`,
  );
  /** A file that defines most of the members is the scripts' output, possibly minified, or a copy of them. */
  const isCopy = (has: (path: string) => boolean): boolean => 2 * [...values.keys()].filter(has).length > values.size;
  const getLastSegment = (dotted: string): string => dotted.slice(dotted.lastIndexOf(".") + 1);

  /** Yields each use of a global in `text`, with the members that it may assign. */
  function* iterateUses(file: string, text: string): Iterable<{ name: string; index: number; writes: string[] }> {
    const words = new Set(text.split(/[^\w$]+/));
    const reopened = isTypeScriptFile(file) ? reopening.exec(text) : null;
    const source = reopened && ts.createSourceFile(file, text, ts.ScriptTarget.Latest);
    if (reopened && source && !ts.isExternalModule(source)) {
      const declared = [...iterateDeclarations(source.statements, "")];
      const repeated = declared.flatMap(({ path, isValue }) => (isValue && values.has(path) ? path : []));
      if (
        source.isDeclarationFile
          ? repeated.length > 0
          : repeated.length > 1 && isCopy((path) => repeated.includes(path))
      )
        return;
      for (const { path } of declared) found.declared.add(path);
      // Inside its namespace, a variable is assigned by its unqualified name.
      const isAssigned = (path: string): boolean =>
        words.has(getLastSegment(path)) &&
        new RegExp(`(?<![\\w$.]|(var|let|const) )${RegExp.escape(getLastSegment(path))}${ASSIGNMENT}`).test(text);
      const variables = [...values].flatMap(([path, { isVariable }]) => (isVariable && isAssigned(path) ? path : []));
      yield { name: reopened[1] ?? "", index: reopened.index, writes: [...repeated, ...variables] };
    }
    const compiled = compiledReopening.exec(text)?.[1];
    const set = new Set(compiled ? text.match(/(?<=\.)[\w$]+(?=\s*=[^=])/g) : []);
    if (compiled && /\|\|\s*\(?[\w$.]*\s*=?\s*\{\}/.test(text) && isCopy((path) => set.has(getLastSegment(path))))
      return;
    const bound = new Set([...text.matchAll(binding)].map(([, name]) => name));
    const pathsByName = new Map(
      globals.filter((name) => name === compiled || !bound.has(name)).map((name) => [name, [name]]),
    );
    for (const [, name = "", target] of text.matchAll(alias))
      if (!pathsByName.has(name) && !values.has(target ?? "")) pathsByName.set(name, target ? [target] : [...globals]);
    const roots =
      [...pathsByName.keys()]
        .filter((name) => words.has(name))
        .map((text) => RegExp.escape(text))
        .join("|") || "(?!)";
    const use = new RegExp(
      `(?<![\\w$./\\\\@<]|(?<!-)-)(?:(?:window|self|globalThis)\\.)?(${roots})((?:\\.[\\w$]+)*)(?![\\w$])` +
        `(?:\\s*(?:,|\\[)\\s*["']([\\w$]+)["']\\]?|(\\[[^\\]]*\\]))?(${ASSIGNMENT}|\\s*\\()?`,
      "g",
    );
    for (const { 0: all, 1: name = "", 2: rest = "", 3: key, 4: computed, 5: suffix = "", index } of text.matchAll(
      use,
    )) {
      const prefix = text.slice(Math.max(0, index - 40), index);
      const callee = /([\w$]+)\(\s*$/.exec(prefix)?.[1];
      // `App.js` is a file name, `size="1"` is an attribute, and in `box: Ui.Box = null` the name is a type annotation.
      if (
        /^\.(min|d|[jt]s|css|html?|json)\b/.test(rest) ||
        (all === `${name}=` && IS_PAGE.test(file) && /["']/.test(text.charAt(index + all.length)))
      )
        continue;
      if (all === name && callee === undefined && !/(\b(new|extends)\s+|\+\+|--)$/.test(prefix)) continue;
      const isType = /[:|]\s*$/.test(prefix) && isTypeScriptFile(file);
      const isAssigned = (/[=+-]$/.test(suffix) && !isType) || /(\+\+|--)$/.test(prefix);
      const writes = (pathsByName.get(name) ?? []).flatMap((root) => {
        if (key !== undefined) return isAssigned || (callee && !all.endsWith("]")) ? `${root}${rest}.${key}` : [];
        if (isAssigned && !computed) return root + rest;
        const isOpen = isAssigned || WRITES_TO_ARGUMENT.test(callee ?? "");
        return isOpen ? [...words].map((word) => `${root}${rest}.${word}`) : [];
      });
      yield { name, index, writes };
    }
  }

  for (const file of [...repository.files].sort()) {
    if (combinedProject.sources.has(file) || NON_EXECUTABLE_FILE.test(file)) continue;
    const written = repository.readText(file) ?? "";
    if (!new RegExp(`${names}|${stems}`).test(written)) continue;
    const text = IS_PAGE.test(file) ? stripProse(written) : written;
    const uses = [...iterateUses(file, text)].map((use) => ({
      ...use,
      writes: use.writes.filter((path) => values.get(path)?.isUsed),
    }));
    const first = uses.find(({ writes }) => writes.length > 0) ?? uses[0];
    if (!first || isDeclarationFile(file)) continue;
    for (const path of uses.flatMap(({ writes }) => writes)) found.assigned.add(path);
    const line = text.slice(0, first.index).split("\n").length;
    found.uses.push({ file, line, name: first.name, isWrite: first.writes.length > 0 });
  }
  return found;
}
