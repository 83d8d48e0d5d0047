import { getKeyName } from "../../syntax/names/access.ts";
import { getCodeStyle } from "../../syntax/text/style.ts";
import { getChildNodes, Kind } from "../../syntax/tree.ts";
import type { GeneratedEntry } from "./block-copier.ts";
import { type NamespaceRewritePlan, type ValueSource, copyDocTags } from "./value-text.ts";

/**
 * Generates the aliases that keep `N.Class` and `N.Enum` usable as types: `members` go inside the type-only namespace,
 * and `helpers` outside it.
 */
export function generateTypeAliases(
  plan: NamespaceRewritePlan,
  site: ValueSource,
): { members: GeneratedEntry[]; helpers: GeneratedEntry[] } {
  const { value, copier, piece } = site;
  const { node, name } = value;
  if (node.type !== Kind.ClassDeclaration && node.type !== Kind.TSEnumDeclaration) return { members: [], helpers: [] };
  const { semicolon } = getCodeStyle(plan.file);
  const list = node.type === Kind.ClassDeclaration ? node.typeParameters : undefined;
  // Omit the `const` and variance modifiers, which a type alias of a type reference may not have.
  const parameters = list
    ? `<${list.params.map((each) => copier.copyRange([each.name.range[0], each.range[1]])).join(", ")}>`
    : "";
  const typeArguments = list ? `<${list.params.map((each) => each.name.name).join(", ")}>` : "";
  const hoisted = plan.getHoistedName(value);
  // Inside the namespace, the name would refer to the alias itself.
  const target = hoisted === name ? plan.createHelperName(value) : hoisted;
  const helpers =
    target === hoisted ? [] : [{ text: `type ${target}${parameters} = ${hoisted}${typeArguments}${semicolon}` }];
  if (plan.settings.exportsTypes && !plan.binding.scope.upper)
    helpers.push({ text: `export type { ${target === hoisted ? hoisted : `${hoisted} as ${target}`} }${semicolon}` });
  const members: GeneratedEntry[] = [
    {
      text: `${copyDocTags(plan.file, piece.leadingComments, copier.lineBreak + copier.inner)}export type ${name}${parameters} = ${target}${typeArguments}${semicolon}`,
      followsBlankLine: piece.followsBlankLine,
    },
  ];
  if (node.type === Kind.TSEnumDeclaration) {
    const used = value.declarations
      .flatMap((each) => (each.type === Kind.TSEnumDeclaration ? getChildNodes(plan.file, each.body) : []))
      .flatMap((member) => (member.type === Kind.TSEnumMember ? (getKeyName(member.id, false) ?? []) : []))
      .filter((member) => plan.usage.typePaths.has(`${name}.${member}`));
    const aliases = used.map((member) => `export type ${member} = typeof ${hoisted}.${member}${semicolon || ";"}`);
    if (used.length > 0) members.push({ text: `export namespace ${name} { ${aliases.join(" ")} }` });
  }
  return { members, helpers };
}
