import path from "node:path";
import { getDirectory, removeExtension, withSlashes } from "../../../../file-system/paths.ts";
import { getDeclaredFunction } from "../../../engine/nodes.ts";
import { forEachNode } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import type { Decisions } from "../decide/decide.ts";
import { wasAnonymousFunction, isAnonymousDefinition, isCalled } from "../decide/function-names.ts";
import { getLocalName } from "../decide/names.ts";
import {
  isCompilerHelper,
  isConstEnum,
  isPublic,
  type ScriptMember,
  getMemberPath,
  type ScriptReference,
  type Script,
  type ScriptProgram,
} from "../read/model.ts";
import { isDeclaredAlone, getEnclosingStatement } from "../read/syntax.ts";
import { type Bundle, hasEs5Target } from "../survey/survey.ts";
import { listKeys, type ScriptKeys } from "./key-order.ts";

type LocalReaders = string[] | "all";

/** The script semantics that the build restores for one module. Members are identified by their local names. */
export type ModuleMembers = Partial<
  {
    /** Variables and functions that are properties of the global object. */
    globals: string[];
    /** The global name of each of the `globals` that was renamed. */
    globalNames: Record<string, string>;
    /** The declarations whose property writes were strict. `""` stands for the statements that declare nothing. */
    strictWrites: string[];
    /** The dotted path at which external code can assign each variable. */
    variables: Record<string, string>;
    /** The dotted path at which external code can replace each function or class. */
    functions: Record<string, string>;
    /** For some `functions`, the declarations in the same module that keep using the original. */
    localReaders: Record<string, LocalReaders>;
    /** The `name` of each function or class that would otherwise get a different one. */
    names: Record<string, string>;
  } & ScriptKeys
>;

const hasOwnFunctionName = ({ flags, declarations }: ScriptMember): boolean =>
  (flags & ts.SymbolFlags.Function) !== 0 ||
  declarations.some((node) => getDeclaredFunction(node) && !getDeclaredFunction(node)?.name);

const isFunctionOrClass = ({ flags, declarations }: ScriptMember): boolean =>
  (flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Class)) !== 0 ||
  declarations.every((node) => isDeclaredAlone(node) && isAnonymousDefinition(node.initializer));

/** An unqualified name in the block that declares a function or class reads the local binding, not the property. */
function findLocalReaders(
  decisions: Decisions,
  { declaringFile }: ScriptMember,
  uses: readonly ScriptReference[],
): LocalReaders {
  if (uses.some((use) => decisions.selfImports.has(use))) return "all";
  const ownUses = uses.filter(({ script }) => script === declaringFile);
  const localUses = ownUses.filter(({ wasProperty }) => !wasProperty);
  if (localUses.length > 0 && localUses.length === ownUses.length) return "all";
  const statements = new Set(localUses.map(({ node }) => getEnclosingStatement(node)));
  return declaringFile.members
    .filter(({ declarations }) => declarations.some((node) => statements.has(getEnclosingStatement(node))))
    .map((reader) => getLocalName(decisions, reader));
}

/** Under ES5, a `let` or `const` in a top-level block or loop is emitted as a global `var`. */
function findBlockVariables({ source }: Script): string[] {
  const names: string[] = [];
  forEachNode(source, (node) => {
    if (ts.isVariableDeclaration(node) && ts.isIdentifier(node.name) && ts.isVariableDeclarationList(node.parent)) {
      const statement = node.parent.parent;
      const isNested = !ts.isVariableStatement(statement) || statement.parent !== source;
      if (isNested && node.parent.flags & ts.NodeFlags.BlockScoped) names.push(node.name.text);
    }
    return !ts.isFunctionLike(node) && !ts.isClassLike(node) && !ts.isModuleDeclaration(node);
  });
  return names;
}

/** Counts the modules that declare or use each name. Rollup adds a suffix to a name with a count above 1. */
function countNames(scripts: readonly Script[], decisions: Decisions): Map<string, number> {
  const counts = new Map<string, number>();
  for (const { members, freeNames } of scripts) {
    const localNames = members.filter(({ isValue }) => isValue).map((member) => getLocalName(decisions, member));
    for (const name of new Set([...localNames, ...freeNames])) counts.set(name, (counts.get(name) ?? 0) + 1);
  }
  return counts;
}

/**
 * Lists the members whose behavior bundling would change for external code. Keys are module paths relative to `entry`.
 */
export function listBundleMembers(
  program: ScriptProgram,
  decisions: Decisions,
  bundle: Bundle,
  entry: string,
): Map<string, ModuleMembers> {
  const scripts = program.scripts.filter(({ bundles }) => bundles.includes(bundle));
  const nameCounts = countNames(scripts, decisions);
  const references = scripts.flatMap((script) => script.references).filter(({ isValue }) => isValue);
  const usesByTarget = Map.groupBy(references, ({ target }) => target);
  const keysByScript = listKeys(scripts, program, decisions);
  const isEs5 = hasEs5Target(bundle.project);
  // In a CommonJS host, top-level declarations are local to the bundle.
  const isCommonJs =
    program.commonJsExports.length > 0 || program.globalUses.some(({ node }) => node.getText() === "exports");

  function isGlobalProperty(member: ScriptMember): boolean {
    const isAssignable =
      member.isMutable || (member.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Class)) !== 0 || isEs5;
    return !member.namespace.parent && isAssignable && !isCommonJs && !isCompilerHelper(member);
  }

  function describeModule(script: Script): ModuleMembers {
    const members = script.members.filter((member) => member.isValue && !member.isAmbient && !isConstEnum(member));
    const globals = members.filter(isGlobalProperty).map((member) => getLocalName(decisions, member));
    const strictWriters = [...(decisions.strict.writers.get(script) ?? [])];
    const blockVariables = isEs5 && !isCommonJs ? findBlockVariables(script) : [];
    const isUnique = (name: string): boolean => !nameCounts.has(name) && !program.root.exports.has(name);
    const result = {
      globals: [...new Set([...globals, ...blockVariables.filter(isUnique)])],
      globalNames: {} as Record<string, string>,
      strictWrites: strictWriters.map((member) => (member ? getLocalName(decisions, member) : "")),
      variables: {} as Record<string, string>,
      functions: {} as Record<string, string>,
      localReaders: {} as Record<string, LocalReaders>,
      names: {} as Record<string, string>,
      ...keysByScript.get(script),
    };
    for (const member of members) {
      const localName = getLocalName(decisions, member);
      const uses = (usesByTarget.get(member) ?? []).filter((use) => !decisions.viaObject.has(use));
      if (isGlobalProperty(member) && localName !== member.name) result.globalNames[localName] = member.name;
      const isRenamed = localName !== member.name || (nameCounts.get(member.name) ?? 0) > 1;
      const isReachable = member.isExported || !uses.every(isCalled);
      if (wasAnonymousFunction(member, uses)) result.names[localName] = "";
      else if (isRenamed && isReachable && hasOwnFunctionName(member)) result.names[localName] = member.name;

      const isProperty = member.isExported && !!member.namespace.parent && isPublic(member.namespace);
      if (!isProperty || decisions.lateKeys.has(member) || decisions.frozenVariables.has(member)) continue;
      if (!member.isMutable && !uses.some(({ wasProperty }) => wasProperty)) continue;
      if (member.isMutable || decisions.vars.has(member) || !isFunctionOrClass(member)) {
        result.variables[localName] = getMemberPath(member);
        continue;
      }
      result.functions[localName] = getMemberPath(member);
      const localReaders = findLocalReaders(decisions, member, uses);
      if (localReaders.length > 0) result.localReaders[localName] = localReaders;
    }
    // An empty `keyAnchors` still marks the start of the module.
    const sections = Object.entries(result).filter(
      ([section, list]) => section === "keyAnchors" || Object.keys(list).length > 0,
    );
    return Object.fromEntries(sections);
  }

  const getKey = ({ file }: Script): string => withSlashes(removeExtension(path.relative(getDirectory(entry), file)));
  const modules = scripts.map((script) => [getKey(script), describeModule(script)] as const);
  return new Map(modules.filter(([, members]) => Object.keys(members).length > 0));
}
