import type { TextEdit } from "../../../../text/text-edits.ts";
import { Effect } from "../../../../estree/syntax/evaluation/effects.ts";
import ts from "../../../../compiler/typescript.cjs";
import { isPopulatedByScript, isAddedByItsFile } from "../decide/object-queries.ts";
import {
  isConstEnum,
  type ScriptMember,
  type ScriptNamespace,
  type ReferenceTarget,
  getSymbolTargets,
} from "../read/model.ts";
import {
  getValueDeclaration,
  shouldPreserveConstEnums,
  hasEmittedCode,
  getEnclosingStatement,
} from "../read/syntax.ts";
import type { FileContext } from "./context.ts";
import { insertLinesAfter, insertLinesBefore, getUnwrappedBody } from "./edits.ts";
import { printProperty, type ScriptStyle } from "./printer.ts";

export const isRuntimeProperty = (target: ReferenceTarget): boolean =>
  target.kind === "namespace" ? target.hasValues : target.kind === "member" && target.isValue && !isConstEnum(target);

export const isKeptConstEnum = (target: ReferenceTarget, options: ts.CompilerOptions): boolean =>
  target.kind === "member" && isConstEnum(target) && !target.isAmbient && shouldPreserveConstEnums(options);

const printConstEnumProperty = (key: string, value: string, { lineBreak, indent }: ScriptStyle): string =>
  `// @ts-expect-error: this const enum is emitted${lineBreak}${indent}${key}: ${value}`;

/** A namespace declaration, or the source file for the global scope. */
interface Block {
  readonly namespace: ScriptNamespace;
  readonly node: ts.ModuleDeclaration | ts.SourceFile;
}

/**
 * Inserts `addMembers` calls for the members that are read during loading: in the original order, and before any
 * statement that could read them.
 */
export function createRegistrationEdits({
  program,
  decisions,
  script,
  style,
  print,
  imports,
}: FileContext): TextEdit[] {
  const { options, checker } = program;
  const { shared, getEffect } = decisions;
  const shouldRegisterMembers = (namespace: ScriptNamespace): boolean =>
    isPopulatedByScript(decisions, namespace, script);
  const declared = new Map<ts.Node, ScriptMember[]>();
  const added = script.members.filter((member) => isAddedByItsFile(decisions, member));
  for (const member of added) {
    const declaration =
      isRuntimeProperty(member) || isKeptConstEnum(member, options) ? getValueDeclaration(member) : undefined;
    if (declaration) declared.getOrInsert(getEnclosingStatement(declaration), []).push(member);
  }
  const unwrapped = new Set<ts.Node>(script.blocks.map(({ node }) => node));
  const printAddMembersCall = ({ namespace }: Block, properties: readonly string[]): string =>
    `${imports.addMembers}(${namespace.parent ? imports.importObject(namespace) : "globalThis"}, ${print.printObject(properties)})${style.semicolon}`;

  function printTargetProperties(target: ReferenceTarget, key: string): string[] {
    if (target.kind !== "member")
      return target.kind === "namespace" ? printProperty(key, imports.importObject(target)) : [];
    if (decisions.lateKeys.has(target)) return [];
    const value = imports.importMember(target);
    if (isKeptConstEnum(target, options)) return [printConstEnumProperty(key, value, style)];
    const isAccessor = target.isMutable && !decisions.frozenVariables.has(target);
    return printProperty(key, value, isAccessor ? (next) => `${value} = ${next}` : undefined);
  }

  function printStatementProperties({ namespace }: Block, statement: ts.Node): string[] {
    const isAlias = ts.isImportEqualsDeclaration(statement) && script.dropped.includes(statement);
    if (!isAlias && !unwrapped.has(statement))
      return (declared.get(statement) ?? []).flatMap((member) => printTargetProperties(member, member.name));
    const { name } = statement as ts.ModuleDeclaration;
    const isAlreadyDefined = (target: ReferenceTarget): boolean =>
      !isAlias && target.kind === "namespace" && shared.has(target);
    return getSymbolTargets(program, checker.getSymbolAtLocation(name))
      .filter((target) => shouldRegisterMembers(namespace) && !isAlreadyDefined(target))
      .filter((target) => namespace.exports.get(name.text)?.includes(target) && isRuntimeProperty(target))
      .flatMap((target) =>
        isAlias || hasEmittedCode(statement, options) ? printTargetProperties(target, name.text) : [],
      );
  }

  const blocks: Block[] = [{ namespace: program.root, node: script.source }, ...script.blocks];
  return blocks
    .filter(
      ({ namespace }) =>
        script.role === "script" &&
        (shouldRegisterMembers(namespace) || added.some((member) => member.namespace === namespace)),
    )
    .filter(({ node }) => hasEmittedCode(node, options))
    .flatMap((block) => {
      const body = ts.isSourceFile(block.node) ? block.node : block.node.body;
      if (!body || !(ts.isModuleBlock(body) || ts.isSourceFile(body))) {
        const inner = getUnwrappedBody(script, block.node);
        const first = ts.isModuleBlock(inner) ? inner.statements[0] : undefined;
        const properties = body && first ? printStatementProperties(block, body) : [];
        return first && properties.length > 0
          ? [insertLinesBefore(first, [printAddMembersCall(block, properties)], style)]
          : [];
      }
      const edits: TextEdit[] = [];
      const pending: string[] = [];
      for (const statement of body.statements) {
        // The object of a nested namespace exists before its body runs.
        const opensNamespace = unwrapped.has(statement);
        if (opensNamespace)
          pending.push(...printStatementProperties(block, statement).filter((property) => !pending.includes(property)));
        if (pending.length > 0 && (opensNamespace || getEffect(statement) !== Effect.none))
          edits.push(insertLinesBefore(statement, [printAddMembersCall(block, pending.splice(0))], style));
        if (!opensNamespace) pending.push(...printStatementProperties(block, statement));
      }
      const last = body.statements.findLast(
        (statement) => !program.commonJsExports.some((moved) => moved.statement === statement),
      );
      return last && pending.length > 0
        ? [...edits, insertLinesAfter(last, [printAddMembersCall(block, pending)], style)]
        : edits;
    });
}
