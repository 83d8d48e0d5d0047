import { getIndentUnit } from "../../../../estree/edits/erase/block-copier.ts";
import { generateAccessors } from "../../../../estree/edits/erase/object-form.ts";
import { copyDocTags } from "../../../../estree/edits/erase/value-text.ts";
import { isEditBlocker } from "../../../../estree/edits/blockers.ts";
import { createClassContainer } from "../../../../estree/edits/unwrap/class-container.ts";
import type { ContainerMember, UnwrapSettings } from "../../../../estree/edits/unwrap/container.ts";
import { findThisBlocker } from "../../../../estree/edits/unwrap/member-blockers.ts";
import type { Unwrapper } from "../../../../estree/edits/unwrap/unwrap.ts";
import { isExportUse } from "../../../../estree/syntax/modules/exports.ts";
import type { Binding } from "../../../../estree/syntax/names/bindings.ts";
import { getTypeAnnotation } from "../../../../estree/syntax/names/variables.ts";
import { getRangeWithComments } from "../../../../estree/syntax/text/comments.ts";
import { getLineIndent } from "../../../../text/lines.ts";
import { getCodeStyle } from "../../../../estree/syntax/text/style.ts";
import { getCommentsInRange, getSourceText } from "../../../../estree/syntax/text/tokens.ts";
import { Kind, getDeclarationStatement } from "../../../../estree/syntax/tree.ts";
import { type StrategyBlocker, toStrategyBlocker } from "../read/blockers.ts";
import type { ModuleAnalysis } from "../read/module-analysis.ts";
import { findUnsupportedObjectUse } from "../read/object-uses.ts";
import { Draft } from "../write/draft.ts";
import { REPAIRS } from "../messages.ts";

/**
 * Unwraps a static-only class and declares an object of its public members under the class name. No other file changes.
 * The constants in `widened` become getters, so that their literal types are widened.
 */
export function convertClassToObject(
  module: ModuleAnalysis,
  binding: Binding,
  unwrapper: Unwrapper,
  widened: ReadonlySet<string> = new Set(),
): Draft | StrategyBlocker | undefined {
  const { tree, file } = module;
  const { name } = binding;
  const node = binding.declarations[0]?.node;
  if (node?.type !== Kind.ClassDeclaration) return undefined;
  const originalContainer = createClassContainer(tree, node, binding, { staysAssignable: true });
  const members = isEditBlocker(originalContainer) ? [] : originalContainer.members.filter(({ isPublic }) => isPublic);
  const setters = new Set(
    members.flatMap((member) => (member.isMutable && member.kind === "variable" ? member.name : [])),
  );
  if (findUnsupportedObjectUse(module, binding, { hasOtherKeys: true, setters }) ?? module.wholeModuleConstraint)
    return undefined;
  if (isEditBlocker(originalContainer)) return toStrategyBlocker(originalContainer, file);

  const { lineBreak, semicolon } = getCodeStyle(tree);
  const { type, range } = getDeclarationStatement(node);
  const line = lineBreak + getLineIndent(tree.text, range[0]);
  function renderObject(getLocalName: (member: ContainerMember) => string): string {
    const properties = members.flatMap((member) => {
      const key = member.name;
      const local = getLocalName(member);
      const [declaration] = member.declarations;
      const annotation = declaration?.type === Kind.PropertyDefinition ? getTypeAnnotation(declaration) : undefined;
      // A constant is narrowed to its initialiser, so a type assertion preserves the property's declared type.
      const value =
        annotation && getCommentsInRange(tree, annotation.range).length === 0
          ? `${local} as ${getSourceText(tree, annotation)}`
          : local;
      const [getter, setter] = generateAccessors(tree, key, local);
      const constant = widened.has(key) && !annotation ? getter : `${key === value ? key : `${key}: ${value}`},`;
      const lines = member.isMutable ? [getter, setter] : [constant];
      const tags = declaration
        ? copyDocTags(tree, [getRangeWithComments(tree, declaration)[0], declaration.range[0]], " ")
        : "";
      return lines.map((property) => tags + property);
    });
    const body = properties.map((property) => line + getIndentUnit(tree) + property).join("");
    const object = `const ${name} = {${body && body + line}} as const`;
    if (type === Kind.ExportDefaultDeclaration) return `${object}${semicolon}${line}export default ${name}`;
    return type === Kind.ExportNamedDeclaration ? `export ${object}` : object;
  }

  const settings: UnwrapSettings = {
    ...module.unwrapSettings,
    noUnusedLocals: false,
    keepsName: true,
    restoresNames: true,
    generateReplacement: renderObject,
  };
  const container = {
    ...originalContainer,
    objectUses: originalContainer.objectUses.filter((use) => !isExportUse(use.node)),
  };
  const unwrapped =
    members.map((member) => findThisBlocker(tree, member, { ...settings, exports: "old-names" })).find(Boolean) ??
    unwrapper.withSettings(settings).unwrap(container);
  return isEditBlocker(unwrapped)
    ? toStrategyBlocker(unwrapped, file)
    : new Draft(REPAIRS.classObject(), file).addEdits(file, unwrapped.edits);
}
