/** The text of a component outside its scripts. */
export interface Markup {
  readonly text: string;
  /** False if the component may have markup that is not in `text`. */
  readonly isComplete: boolean;
}

/** Vue's macros may be imported, but work only under these names. Astro types a component's props by `Props`. */
const COMPILER_NAMES = [
  "defineEmits",
  "defineExpose",
  "defineModel",
  "defineOptions",
  "defineProps",
  "defineSlots",
  "withDefaults",
  "Props",
  "getStaticPaths",
];

const EXTERNAL_TEMPLATE = /<template\b[^>]*\ssrc\s*=/;

const splitWords = (text: string): string[] => text.match(/[\p{ID_Continue}$-]+/gu) ?? [];

function getNameVariants(word: string): string[] {
  const camel = word.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
  const pascal = camel.charAt(0).toUpperCase() + camel.slice(1);
  return [camel, pascal, ...word.split("-")].flatMap((name) => [name, name.replace(/^\$/, "")]);
}

/**
 * Returns the script identifiers that the markup may reference. It matches words without parsing, because each
 * framework has its own reference syntax: `<my-card>`, `v-focus`, `$store`, `ref="input"`, `v-bind()` in CSS. If the
 * markup is incomplete or external, every word of `scripts` is included.
 */
export function collectMarkupNames({ text, isComplete }: Markup, scripts: string): Set<string> {
  const isMarkupComplete = isComplete && !EXTERNAL_TEMPLATE.test(text);
  // In Svelte, `$count` subscribes to a top-level `count`, and `$state` is a rune only if no `state` is declared.
  const inScripts = isMarkupComplete
    ? (scripts.match(/(?<![\p{ID_Continue}$.])\$[\p{ID_Continue}$]+/gu) ?? [])
    : splitWords(scripts);
  return new Set([...COMPILER_NAMES, ...[...splitWords(text), ...inScripts].flatMap(getNameVariants)]);
}
