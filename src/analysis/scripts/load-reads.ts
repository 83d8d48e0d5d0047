import type ts from "typescript";
import { tryWithCompiler, getCompiler } from "../../compiler/compiler.ts";
import { Cache } from "../../file-system/cache.ts";
import { readText } from "../../file-system/disk.ts";
import { getDottedName } from "../../compiler/nodes.ts";
import { findLoadReads, isInstanceField, type LoadTimeStep } from "./load-time.ts";
import type { ScriptIndex } from "./script-index.ts";

/** A dotted name, and the namespaces around it, from the outermost. */
interface Read {
  readonly names: readonly string[];
  readonly within: readonly string[];
}

function getEnclosingNamespaces(node: ts.Node): string[] {
  const outer = getCompiler().findAncestor(node.parent, getCompiler().isModuleDeclaration);
  return outer ? [...getEnclosingNamespaces(outer), outer.name.text] : [];
}

/** Without the type checker, any reference to a name is assumed to run all code with that name. */
function resolveByName(node: ts.Node): LoadTimeStep<Read> | undefined {
  const ts = getCompiler();
  const getDeclarationName = ({ name }: ts.NamedDeclaration): string | undefined =>
    name && ts.isIdentifier(name) ? name.text : undefined;
  const parent = node.parent as ts.NamedDeclaration;
  const names = getDottedName(node);
  if (names) {
    if (ts.findAncestor(node, ts.isHeritageClause)?.token === ts.SyntaxKind.ImplementsKeyword) return undefined;
    if (parent.name === node && !ts.isShorthandPropertyAssignment(parent))
      return ts.isPropertyAccessExpression(parent) ? { requestedNames: names } : undefined;
    return { reference: { names, within: getEnclosingNamespaces(node) }, requestedNames: names };
  }
  if (!ts.isFunctionLike(node) && !isInstanceField(node)) return undefined;
  const [key, parts] = isInstanceField(node)
    ? [getDeclarationName(parent), [node.initializer]]
    : [
        getDeclarationName(node) ?? getDeclarationName(parent),
        [
          ...node.parameters.flatMap(({ name, initializer }) => [name, initializer]),
          (node as ts.FunctionLikeDeclaration).body,
        ],
      ];
  const code = parts.flatMap((part) => part ?? []);
  // An anonymous function is either called or passed to code that may call it.
  return key === undefined ? { runs: code } : { providedCode: code.map((part) => [key, part]) };
}

/** The names that a file may read while it loads. */
export function findNamesReadAtLoad(file: string, text: string): Read[] {
  const source = getCompiler().createSourceFile(file, text, getCompiler().ScriptTarget.Latest, true);
  return findLoadReads([{ source }], resolveByName).map(({ reference }) => reference);
}

const readsByFile = new Cache<readonly Read[]>(500);

const getLoadReads = (file: string): readonly Read[] =>
  readsByFile.get(
    file,
    () => tryWithCompiler(() => structuredClone(findNamesReadAtLoad(file, readText(file) ?? ""))) ?? [],
  );

/** Returns the other scripts whose values `file` may read at load time. Matching by name overestimates the result. */
export function findRequiredScripts(file: string, { declarers }: ScriptIndex): string[] {
  const needed = getLoadReads(file).flatMap(({ names, within }) => {
    const [first = "", ...members] = names;
    const scopes = Array.from({ length: within.length + 1 }, (_, outer) => within.slice(0, within.length - outer));
    let path = scopes.map((scope) => [...scope, first].join(".")).find((candidate) => declarers.has(candidate));
    if (path === undefined) return [];
    for (const member of members) {
      if (!declarers.has(`${path}.${member}`)) break;
      path += `.${member}`;
    }
    const sources = (declarers.get(path) ?? []).filter(({ kind }) => kind !== "erased").map((source) => source.file);
    return sources.includes(file) ? [] : sources;
  });
  return [...new Set(needed)];
}
