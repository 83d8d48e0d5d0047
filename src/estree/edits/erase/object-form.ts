import { getCodeStyle } from "../../syntax/text/style.ts";
import type { ParsedFile } from "../../syntax/tree.ts";
import type { BlockCopier, GeneratedEntry } from "./block-copier.ts";
import { isConstObject } from "./value-types.ts";
import {
  generatePropertyDocs,
  generateFunctionText,
  type NamespaceRewritePlan,
  type ValueSource,
  generateTypedValue,
  generatePropertyType,
} from "./value-text.ts";

/** Generates a getter and a setter that forward the property `key` to `variable`. */
export function generateAccessors(file: ParsedFile, key: string, variable: string): [string, string] {
  const parameter = variable === "value" ? "next" : "value";
  const { semicolon } = getCodeStyle(file);
  return [
    `get ${key}() { return ${variable}${semicolon} },`,
    `set ${key}(${parameter}) { ${variable} = ${parameter}${semicolon} },`,
  ];
}

function generateProperties(
  plan: NamespaceRewritePlan,
  site: ValueSource,
  isConst: boolean,
  followsCode: boolean,
): GeneratedEntry[] {
  const { value, piece, copier } = site;
  const { name: key } = value;
  if (!plan.hoisted.has(value) && value.kind === "variable" && !value.variable)
    return [copier.wrapWithComments(piece, `...({} as { ${key}: ${generatePropertyType(plan, site)} }),`)];
  if (!plan.hoisted.has(value)) {
    const code = value.variable
      ? `${key}: ${generateTypedValue(plan, site, isConst, 0)}`
      : generateFunctionText(site, "method", 0);
    return [copier.wrapWithComments(piece, `${code},`)];
  }
  const name = plan.getHoistedName(value);
  const docs = plan.isDeclared ? "" : generatePropertyDocs(plan, site);
  const followsBlankLine = piece.followsBlankLine && (docs.includes("\n") || followsCode);
  if (value.isMutable) {
    const [getter, setter] = generateAccessors(plan.file, key, name);
    return [{ text: docs + getter, followsBlankLine }, { text: setter }];
  }
  const text = plan.isDeclared ? name : generateTypedValue(plan, site, isConst, 0);
  return [{ text: `${docs}${text === key ? key : `${key}: ${text}`},`, followsBlankLine }];
}

/** Generates `const N = { … }`, with the same key order as the namespace object. */
export function generateObjectDeclaration(
  plan: NamespaceRewritePlan,
  sites: readonly ValueSource[],
  copier: BlockCopier,
): string {
  const isConst = !plan.isDeclared && isConstObject(plan, plan.settings, plan.usage);
  const literal = copier.wrapInBraces(
    sites.flatMap((site, index) =>
      generateProperties(plan, site, isConst, !plan.hoisted.has((sites[index - 1] ?? site).value)),
    ),
  );
  const generatePropertySignature = (site: ValueSource): GeneratedEntry => {
    const { name, kind, isMutable } = site.value;
    const modifier = kind === "variable" && !isMutable ? "readonly " : "";
    return {
      text: `${generatePropertyDocs(plan, site)}${modifier}${name}: ${generatePropertyType(plan, site)}${getCodeStyle(plan.file).semicolon}`,
    };
  };
  const type = plan.isDeclared ? `: ${copier.wrapInBraces(sites.map(generatePropertySignature))}` : "";
  return `const ${plan.binding.name}${type} = ${literal}${isConst ? " as const" : ""}${getCodeStyle(plan.file).semicolon}`;
}
