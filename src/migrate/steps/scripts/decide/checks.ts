import { forEachEvaluated } from "../../../../analysis/scripts/load-time.ts";
import { forEachNode, isAssigned, getOuterExpression } from "../../../../compiler/nodes.ts";
import ts from "../../../../compiler/typescript.cjs";
import { type ScriptBlocker, createScriptBlocker } from "../blockers.ts";
import {
  isConstEnum,
  type ScriptMember,
  getMemberPath,
  type Script,
  type ScriptProgram,
  getSymbolTargets,
} from "../read/model.ts";
import { isErasedDeclaration, getHelperNames, isWithin, hasEmittedCode } from "../read/syntax.ts";
import type { NamespaceObjects } from "./namespace-objects.ts";
import type { LoadOrder } from "./load-order.ts";

function isConstantAddition(
  { checker }: ScriptProgram,
  statement: ts.Statement,
  { declarations }: ScriptMember,
): boolean {
  const isInlined =
    ts.isEnumDeclaration(statement) &&
    statement.members.every((member) => checker.getConstantValue(member) !== undefined);
  return isErasedDeclaration(statement) || (isInlined && declarations.some(ts.isEnumDeclaration));
}

/**
 * Whether `node` exports only functions and constants, and its top-level code cannot notice their absence from the
 * enum.
 */
function hasOnlyHelpers(node: ts.ModuleDeclaration): boolean {
  const names = getHelperNames(node);
  const evaluated: ts.Node[] = [];
  forEachEvaluated(node, (inner) => evaluated.push(inner));
  const canObserveExports = (inner: ts.Node): boolean =>
    ts.isCallOrNewExpression(inner) || (ts.isPropertyAccessExpression(inner) && names.flat().includes(inner.name.text));
  return !evaluated.some(canObserveExports) && names.length > 0 && names.every(({ length }) => length > 0);
}

/**
 * Reports scripts that a module imports for side effects. Such a script ran at that import, in its own scope. Once
 * migrated, it would also run with the other scripts, whenever a module uses their globals.
 */
function* checkImportedScripts(program: ScriptProgram): Iterable<ScriptBlocker> {
  const modules = program.files.filter(({ role }) => role === "module");
  const getUsedScripts = ({ references }: Script): Script[] =>
    references.flatMap(({ target, isValue }) => (isValue && target.kind === "member" ? target.declaringFile : []));
  const used = new Set(modules.flatMap(getUsedScripts));
  for (const { source, file } of modules) {
    for (const statement of source.statements.filter(ts.isImportDeclaration)) {
      const { importClause, moduleSpecifier } = statement;
      if (importClause || !ts.isStringLiteral(moduleSpecifier)) continue;
      const { resolvedModule } = ts.resolveModuleName(moduleSpecifier.text, file, program.options, ts.sys);
      const script = program.scripts.find((other) => other.file === resolvedModule?.resolvedFileName);
      if (script && used.size > 0 && !used.has(script))
        yield createScriptBlocker("importedScript", statement, moduleSpecifier.text);
    }
  }
}

function hasEnum(root: ts.Node): boolean {
  let isFound = false;
  forEachNode(root, (node) => !(isFound ||= ts.isEnumDeclaration(node)));
  return isFound;
}

/**
 * Next to a block that has only `const enum`s, the compiler emits the namespace's name as a local variable that it
 * never declares. The old bundle then used an outer declaration of that name, whereas the checker, and therefore a
 * module, resolves it to the namespace.
 */
function* checkMiscompiledNames(
  program: ScriptProgram,
  { blocks, references, dropped }: Script,
): Iterable<ScriptBlocker> {
  const { checker, options } = program;
  for (const { node, namespace } of blocks) {
    const { parent } = node;
    const isEmitted = namespace.blocks.some(
      (other) => other.node.parent === parent && hasEmittedCode(other.node, options),
    );
    if (isEmitted || !ts.isModuleBlock(parent) || !hasEnum(node)) continue;
    const outer = checker.resolveName(namespace.name, parent.parent.parent, ts.SymbolFlags.Value, false);
    if (!outer || !namespace.blocks.some((other) => hasEmittedCode(other.node, options))) continue;
    const uses = [
      ...references.flatMap(({ node: use, target, isValue }) =>
        isValue && !(target.kind === "member" && isConstEnum(target)) ? use : [],
      ),
      ...dropped.filter(ts.isImportEqualsDeclaration).map(({ moduleReference }) => moduleReference),
    ];
    for (const use of uses.filter((each) => isWithin(parent, each))) {
      const name = use.getFirstToken() ?? use;
      const isNamespaceReference = getSymbolTargets(program, checker.getSymbolAtLocation(name)).includes(namespace);
      if (isNamespaceReference && name.getText() === namespace.name) yield createScriptBlocker("miscompiledName", name);
    }
  }
}

/** Yields a blocker for each construct that a module cannot express. */
export function* checkScripts(program: ScriptProgram): Iterable<ScriptBlocker> {
  yield* checkImportedScripts(program);
  for (const script of program.scripts) {
    yield* checkMiscompiledNames(program, script);
    for (const name of script.earlyAliases.keys()) yield createScriptBlocker("earlyAlias", name);
    for (const [node, member] of script.additions)
      if (!isConstantAddition(program, node, member))
        yield createScriptBlocker("addsCode", node, getMemberPath(member));
    for (const [node, member] of script.enumHelpers)
      if (!hasOnlyHelpers(node)) yield createScriptBlocker("addsCode", node, getMemberPath(member));
    for (const member of script.members) {
      const [declaration = script.source] = member.declarations;
      if (member.isAmbient && member.isExported && member.isValue && !isConstEnum(member))
        yield createScriptBlocker("declaredMember", declaration, getMemberPath(member));
      if (member.namespace.parent && /^(await )?using\b/.test(declaration.parent.getText()))
        yield createScriptBlocker("using", declaration, member.name);
    }
  }
  for (const { target, node, wasProperty } of program.references.filter(({ isValue }) => isValue)) {
    if (target.kind === "namespace" && isAssigned(node))
      yield createScriptBlocker("assignedNamespace", node, target.path);
    if (target.kind === "member" && wasProperty && ts.isDeleteExpression(getOuterExpression(node).parent))
      yield createScriptBlocker("deletedMember", node, target.name);
  }
}

/**
 * In CommonJS output, a function that is called before its file is evaluated can only use the imports that precede its
 * chain.
 */
export function* checkHoistedCalls(
  { loadReads }: ScriptProgram,
  { viaObject }: NamespaceObjects,
  { links }: LoadOrder,
): Iterable<ScriptBlocker> {
  for (const { reference, during } of loadReads) {
    const { script, target, node } = reference;
    const start = links.get(script)?.first.index ?? Infinity;
    if (during.index < start || during.index >= script.index || target.kind !== "member") continue;
    if (
      target.declaringFile !== script &&
      target.declaringFile.index >= start &&
      !isConstEnum(target) &&
      !viaObject.has(reference)
    )
      yield createScriptBlocker("hoistedCall", node, getMemberPath(target));
  }
}
