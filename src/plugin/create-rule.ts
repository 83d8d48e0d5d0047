import type { JSONSchema, TSESLint } from "@typescript-eslint/utils";
import { RuleCreator } from "@typescript-eslint/utils/eslint-utils";
import { packageRoot } from "./own-package.ts";
import type { ParsedFile } from "../estree/syntax/tree.ts";
import { isGeneratedFile } from "../estree/syntax/text/suppression.ts";
import { isRuleRequired, withExemptions } from "./exemptions.ts";
import { withEditFilter } from "./host-fixes.ts";
import { type LintedFile, getLintedFile } from "./linted-file.ts";
import {
  createCombinedListeners,
  getOptionSets,
  getPresetOptions,
  hasPresetOptions,
  PRESET_MARKER,
  type RulePresets,
} from "./preset-options.ts";
import { wrapWithOverflowGuard } from "./stack-guard.ts";

export interface RuleDocs {
  readonly presets: RulePresets;
}

export type Rule = TSESLint.RuleModule<string, readonly unknown[], RuleDocs>;

interface Definition<Options extends readonly unknown[], MessageId extends string> {
  readonly name: string;
  readonly meta: Omit<TSESLint.RuleMetaData<MessageId, RuleDocs, Options>, "docs"> & {
    readonly docs: RuleDocs & { readonly description: string };
  };
  readonly create: (
    context: Readonly<TSESLint.RuleContext<MessageId, Options>>,
    linted: LintedFile,
    options: Readonly<Options>,
  ) => TSESLint.RuleListener;
}

// The rule docs are published in the package, so the URL is a local file.
const createDocumentedRule = RuleCreator<RuleDocs>((name) => new URL(`docs/rules/${name}.md`, packageRoot).href);

/** Presets apply to every linted file, including JSON, Markdown and CSS. */
function isProgram({ ast, scopeManager }: Partial<ParsedFile>): boolean {
  return Array.isArray(ast?.body) && scopeManager != null;
}

/** Before version 8, typescript-eslint produces a different AST, for which fixes would be incorrect. */
function assertSupportedParser({ parserServices = {}, visitorKeys }: Partial<ParsedFile>): void {
  if (!("esTreeNodeToTSNodeMap" in parserServices) || visitorKeys?.TSEnumBody) return;
  throw new Error(
    "The ts-modules rules need @typescript-eslint/parser 8 or later. Upgrade it, or put the ts-modules preset last in the config, so that it sets the parser.",
  );
}

/** Only the rules that report why Node cannot load a file check generated files. */
const isLoadFailureRule = (type: string, presets: RulePresets): boolean =>
  type === "problem" && getPresetOptions(presets, "node") !== undefined;

/** Extends the schema of a rule to which a preset gives options, so that it accepts `PRESET_MARKER` after them. */
function addMarkerSchema(schema: Rule["meta"]["schema"], presets: RulePresets): Rule["meta"]["schema"] {
  if (!hasPresetOptions(presets)) return schema;
  return [...(schema as JSONSchema.JSONSchema4[]), { type: "string", enum: [PRESET_MARKER] }];
}

export function createRule<Options extends readonly unknown[], MessageId extends string>({
  name,
  meta,
  create,
}: Definition<Options, MessageId>): TSESLint.RuleModule<MessageId, Options, RuleDocs> {
  const { presets } = meta.docs;
  return createDocumentedRule<Options, MessageId>({
    name,
    meta: { ...meta, schema: addMarkerSchema(meta.schema, presets) },
    create: (context, options) => {
      if (!isProgram(context.sourceCode)) return {};
      assertSupportedParser(context.sourceCode);
      const isRequired = isRuleRequired(context, name);
      if (!isRequired && !isLoadFailureRule(meta.type, presets) && isGeneratedFile(context.sourceCode)) return {};
      const linted = getLintedFile(context);
      const optionSets = getOptionSets(context, presets, meta.defaultOptions?.[0], options[0]);
      linted.ruleOptions.set(name, { ...(optionSets[0] as object | undefined) });
      const filtered = withEditFilter(context, linted.editFilter);
      const listeners = createCombinedListeners(
        isRequired ? filtered : withExemptions(filtered, name),
        optionSets,
        (ownContext, ownOptions) => create(ownContext, linted, [ownOptions] as unknown as Options),
      );
      return wrapWithOverflowGuard(listeners, context.filename);
    },
  });
}

/** Returns the schema of a rule whose only option is an object with `properties`. */
export function createOptionsSchema(properties: Record<string, JSONSchema.JSONSchema4>): JSONSchema.JSONSchema4[] {
  // ESLint's error for an invalid value omits the option name. The additional `anyOf` failure prints it.
  const named = Object.entries(properties).map(([name, schema]): [string, JSONSchema.JSONSchema4] => [
    name,
    { anyOf: [{ type: "object", patternProperties: { [`^${name}$`]: schema } }] },
  ]);
  return [{ type: "object", properties, additionalProperties: false, dependencies: Object.fromEntries(named) }];
}
