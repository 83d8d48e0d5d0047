import type { TSESLint } from "@typescript-eslint/utils";
import { getReportStart, type RuleContext, withReport } from "./reports.ts";

/*
 * ESLint keeps only the last options of a rule, but merges `settings`. So each preset records its name in a setting,
 * and a rule whose options come from a preset runs with the options of every recorded preset.
 */

export const PRESET_NAMES = ["recommended", "strict", "scripts", "erasable", "node", "all"] as const;

export type PresetName = (typeof PRESET_NAMES)[number];

/** Maps each preset that enables a rule, except `all`, to `true` or the rule's options. `node` includes `erasable`. */
export type RulePresets = Partial<Record<Exclude<PresetName, "all">, true | object>>;

/** The setting whose keys are the presets that apply to the file. */
export const ACTIVE_PRESETS = "ts-modules/presets";

/** Follows a preset's options in a rule entry. A user's options replace the entry, and so remove the marker. */
export const PRESET_MARKER = "preset";

/** Returns the options that `preset` gives a rule: `true` for the defaults, `undefined` if it does not enable the rule. */
export function getPresetOptions(presets: RulePresets, preset: PresetName): true | object | undefined {
  return preset === "all" || (presets[preset] ?? (preset === "node" ? presets.erasable : undefined));
}

export const hasPresetOptions = (presets: RulePresets): boolean =>
  Object.values(presets).some((options) => options !== true);

/** Returns the distinct options that a rule runs with. Those of later presets, which fix more, come first. */
export function getOptionSets(context: RuleContext, presets: RulePresets, defaults: unknown, own: unknown): unknown[] {
  if (context.options[1] !== PRESET_MARKER) return [own];
  const active = context.settings[ACTIVE_PRESETS] as Partial<Record<PresetName, boolean>> | undefined;
  const settings = PRESET_NAMES.flatMap((name) => (active?.[name] ? (getPresetOptions(presets, name) ?? []) : []));
  const explicit = settings.filter((setting) => setting !== true).reverse();
  const optionSets = [
    ...explicit.map((setting) => ({ ...(defaults as object), ...setting })),
    own,
    ...(settings.includes(true) ? [defaults] : []),
  ];
  return [...new Map(optionSets.map((options) => [JSON.stringify(options), options])).values()];
}

type Listener = (...parameters: unknown[]) => void;

/** Creates a rule's listeners once for each of `optionSets`. Only the first to report a position reports it. */
export function createCombinedListeners<MessageId extends string, Options extends readonly unknown[]>(
  context: RuleContext<MessageId, Options>,
  optionSets: readonly unknown[],
  createListeners: (context: RuleContext<MessageId, Options>, options: unknown) => TSESLint.RuleListener,
): TSESLint.RuleListener {
  if (optionSets.length === 1) return createListeners(context, optionSets[0]);
  const optionsByPosition = new Map<string, unknown>();
  const combined: Record<string, Listener> = {};
  for (const options of optionSets) {
    const ownContext = withReport(context, (descriptor) => {
      const { line, column } = getReportStart(descriptor);
      const key = [line, column].join(":");
      if (optionsByPosition.getOrInsert(key, options) === options) context.report(descriptor);
    });
    const listeners = createListeners(ownContext, options) as Record<string, Listener>;
    for (const [selector, listener] of Object.entries(listeners)) {
      const previous = combined[selector];
      combined[selector] = (...parameters) => {
        previous?.(...parameters);
        listener(...parameters);
      };
    }
  }
  return combined;
}
