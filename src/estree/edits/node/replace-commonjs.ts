import { getCommonJsUses } from "../../syntax/modules/commonjs.ts";
import { getImportOrigin, isPrologue, getModuleSpecifier } from "../../syntax/modules/imports.ts";
import { getParentAccess, isWritten, getDottedPath } from "../../syntax/names/access.ts";
import { getBindings, type IdentifierNode } from "../../syntax/names/bindings.ts";
import { formatStringLiteral, getCodeStyle } from "../../syntax/text/style.ts";
import { Kind, type Node, type ParsedFile, getStringValue, getOutermostWrapper } from "../../syntax/tree.ts";
import { getSpecifierSeparator, isTypeOnlySpecifier } from "../imports/specifiers.ts";
import { createUniqueName } from "../names.ts";
import { insertAfter, insertAtStart } from "../text/insert-statements.ts";
import { rewriteReference } from "../text/references.ts";
import { insertText, type TextEdit } from "../../../text/text-edits.ts";

/** Each message completes the sentence "There is no fix, because …". */
export const COMMONJS_USE_BLOCKERS = {
  moduleObject: "an ES module has no such object; write `export`, or make the file `.cts` or `.cjs`",
  mainModule: "`require.main` is undefined when the program starts in an ES module",
  cannotRequire: "not every release of Node in `engines` can `require` an ES module; use `import()`",
  ownRequire: "declaring a local `require` would change the file's other uses of that name",
} as const;

export type CommonJsUseBlocker = keyof typeof COMMONJS_USE_BLOCKERS;

export interface CommonJsSettings {
  /** `import.meta.dirname` and `import.meta.filename` both compile and run. */
  readonly hasDirname: boolean;
  readonly hasMain: boolean;
  /**
   * Returns the argument with which `require` loads the module `specifier`: one path, or the source and output paths if
   * both are run. Returns undefined if `require` cannot load it.
   */
  readonly getRequirePaths: (specifier: string) => readonly [string, string?] | undefined;
  /** Whether `use` must remain unchanged. */
  readonly isKept?: (use: Node) => boolean;
}

export interface CommonJsRepair {
  readonly uses: readonly { readonly node: IdentifierNode; readonly blocker: CommonJsUseBlocker | undefined }[];
  /** The edits for all uses that have no blocker. */
  readonly edits: TextEdit[];
}

/** Finds the `require.main === module` comparison that contains `id`. */
function findMainModuleCheck(id: Node): (Node & { operator: string }) | undefined {
  const test = (getParentAccess(id)?.node ?? id).parent;
  if (test?.type !== Kind.BinaryExpression || !/^[!=]==?$/.test(test.operator)) return undefined;
  const sides = [test.left, test.right].map((side) => getDottedPath(side).names.join(".")).sort();
  return sides.join() === "module,require.main" ? test : undefined;
}

/** Finds the literal path argument of `require("…")` or `require.resolve("…")`. */
function findRequiredPath(id: Node): { node: Node; specifier: string } | undefined {
  const access = getParentAccess(id);
  const callee = getOutermostWrapper(access?.name === "resolve" ? access.node : id);
  const [node] =
    callee.parent?.type === Kind.CallExpression && callee.parent.callee === callee ? callee.parent.arguments : [];
  const specifier = node && getStringValue(node);
  return node && specifier !== undefined ? { node, specifier } : undefined;
}

/** Finds the last specifier of a declaration that imports values by name from the built-in `module`. */
function findLastSpecifier({ ast }: ParsedFile, module: string): Node | undefined {
  return ast.body
    .filter((statement) => statement.type === Kind.ImportDeclaration)
    .filter(({ source, importKind }) => importKind !== "type" && source.value.replace(/^node:/, "") === module)
    .map(({ specifiers }) => specifiers.at(-1))
    .find((specifier) => specifier?.type === Kind.ImportSpecifier);
}

/** Replaces the CommonJS variables in a file that runs as an ES module. `require` calls are kept, so they stay lazy. */
export function replaceCommonJs(file: ParsedFile, settings: CommonJsSettings): CommonJsRepair {
  const { uses, tested } = getCommonJsUses(file);
  if (uses.length === 0) return { uses: [], edits: [] };
  const { names, top, declared } = getBindings(file);
  const { quote, semicolon } = getCodeStyle(file);
  /** The import specifiers to add, by the name of their built-in module. */
  const imports = new Map<string, Set<string>>();
  const declarations = new Set<string>();

  function ensureBuiltInImport(name: string, module: string): string {
    const isSame = (node: Node): boolean =>
      getImportOrigin(node)?.name === name &&
      getImportOrigin(node)?.specifier.replace("node:", "") === module &&
      !isTypeOnlySpecifier(node);
    const isNeverShadowed = [...declared.values()].every((other) => other.name !== name || other.scope === top);
    if (top.locals.get(name)?.declarations.some(({ node }) => isSame(node)) && isNeverShadowed) return name;
    const local = createUniqueName(name, (other) => names.has(other));
    const clause = local === name ? name : `${name} as ${local}`;
    imports.getOrInsert(module, new Set()).add(clause);
    return local;
  }
  const generateCreateRequire = (): string => `${ensureBuiltInImport("createRequire", "module")}(import.meta.url)`;
  const generateFilename = (): string =>
    settings.hasDirname ? "import.meta.filename" : `${ensureBuiltInImport("fileURLToPath", "url")}(import.meta.url)`;
  const generateDirname = (): string =>
    settings.hasDirname ? "import.meta.dirname" : `${ensureBuiltInImport("dirname", "path")}(${generateFilename()})`;

  /**
   * Node resolves its entry point like `require`: it follows symlinks, and infers an extension or a directory index.
   */
  function generateMainCheck(): string {
    if (settings.hasMain) return "import.meta.main";
    const name = createUniqueName("isMainModule", (other) => names.has(other));
    const tab = /^([ \t]+)[^\s*]/m.exec(file.text)?.[1] ?? "  ";
    const test = `${generateCreateRequire()}.resolve(process.argv[1] ?? ${formatStringLiteral("", quote)}) === ${generateFilename()}`;
    const body = ["try {", `${tab}return ${test}${semicolon}`, "} catch {", `${tab}return false${semicolon}`, "}"];
    declarations.add([`function ${name}() {`, ...body.map((line) => tab + line), "}"].join("\n"));
    return `${name}()`;
  }

  function findUseBlocker(id: IdentifierNode): CommonJsUseBlocker | undefined {
    if (findMainModuleCheck(id)) return undefined;
    const member = getParentAccess(getOutermostWrapper(id))?.name;
    if (id.name === "exports" || isWritten(id) || (id.name === "module" && getParentAccess(id)?.name !== "filename"))
      return "moduleObject";
    if (id.name !== "require") return undefined;
    if (member === "main") return "mainModule";
    const path = findRequiredPath(id);
    return path && !settings.getRequirePaths(path.specifier) ? "cannotRequire" : undefined;
  }

  function rewriteUse(id: IdentifierNode): TextEdit[] {
    const test = findMainModuleCheck(id);
    if (test)
      return id.name === "module"
        ? rewriteReference(file, test, (test.operator.startsWith("!") ? "!" : "") + generateMainCheck())
        : [];
    if (id.name === "__dirname") return rewriteReference(file, id, generateDirname());
    if (id.name !== "require") return rewriteReference(file, id.name === "module" ? id.parent : id, generateFilename());
    declarations.add(`const require = ${generateCreateRequire()}${semicolon}`);
    const path = findRequiredPath(id);
    const [source, output] = (path && settings.getRequirePaths(path.specifier)) ?? [];
    if (!path || source === undefined || (source === path.specifier && output === undefined)) return [];
    // The compiler rewrites the extension in an import, but not in a `require` call.
    const text =
      output === undefined
        ? formatStringLiteral(source, quote)
        : `import.meta.url.endsWith(${formatStringLiteral(source.slice(source.lastIndexOf(".")), quote)}) ? ${formatStringLiteral(source, quote)} : ${formatStringLiteral(output, quote)}`;
    return [{ range: path.node.range, text }];
  }

  const isKept = (id: IdentifierNode): boolean => settings.isKept?.(id) ?? false;
  const needsRequire = (id: IdentifierNode): boolean => id.name === "require" && !findMainModuleCheck(id);
  // One declaration applies to every `require` in the file, and would hide the uses that still fail.
  const canDeclare =
    !tested.has("require") &&
    !top.locals.has("require") &&
    !uses.some((id) => needsRequire(id) && (findUseBlocker(id) ?? isKept(id)));
  const checkedUses = uses.map((node): CommonJsRepair["uses"][number] => ({
    node,
    blocker: findUseBlocker(node) ?? (needsRequire(node) && !canDeclare ? ("ownRequire" as const) : undefined),
  }));
  const edits = checkedUses.flatMap(({ node, blocker }) => (blocker || isKept(node) ? [] : rewriteUse(node)));

  const { body, range } = file.ast;
  const isModuleDeclaration = (statement: Node): boolean => getModuleSpecifier(statement) !== undefined;
  const firstCode = body.findIndex((statement) => !isModuleDeclaration(statement) && !isPrologue(statement));
  const lastImport = body.slice(0, firstCode).findLast(isModuleDeclaration);
  const importLines: string[] = [];
  for (const [module, clauses] of imports) {
    const lastSpecifier = findLastSpecifier(file, module);
    if (lastSpecifier)
      edits.push(insertText(lastSpecifier.range[1], ["", ...clauses].join(getSpecifierSeparator(file, lastSpecifier))));
    else
      importLines.push(
        `import { ${[...clauses].join(", ")} } from ${formatStringLiteral(`node:${module}`, quote)}${semicolon}`,
      );
  }
  const lines = [...importLines, ...[...declarations].flatMap((text) => ["", ...text.split("\n")])];
  if (lines.length === 0) return { uses: checkedUses, edits };
  const added = lastImport ? insertAfter(file, lastImport, lines) : insertAtStart(file, body, range, [...lines, ""]);
  return { uses: checkedUses, edits: [added, ...edits] };
}
