/** The first alternative skips `import type` and `export type`, and the second the examples in JSDoc comments. */
const MAYBE_IMPORT =
  /^(?:im|ex)port type (?:\{[^}]*\}|[\w$* ]+) from ["']|^[ \t]*\* (?!as )(?:import|export|const|\} from) [^*\n]*(?:\* as [^*\n]*)?$|\b(?:from|import|require)(?:[\s(]|\/\*(?:[^*]|\*(?!\/))*\*\/|\/\/.*\r?\n)*["'`]([^"'`\n]+)/gm;

/**
 * Returns every specifier that `text` may load, without parsing it. The result includes matches in comments and
 * strings, so a caller must confirm the ones that it relies on.
 */
export function scanSpecifiers(text: string): string[] {
  return [...text.matchAll(MAYBE_IMPORT)].flatMap(([, specifier]) => specifier ?? []);
}

const TYPE_IMPORT = /^(?:im|ex)port type (?:\{[^}]*\}|[\w$* ]+) from ["']([^"'\n]+)/gm;

/** Returns the specifiers of the `import type` and `export type` statements that `scanSpecifiers` skips. */
export function scanTypeSpecifiers(text: string): string[] {
  return [...text.matchAll(TYPE_IMPORT)].flatMap(([, specifier]) => specifier ?? []);
}
