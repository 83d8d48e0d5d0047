const RESERVED = new Set(
  `arguments await break case catch class const continue debugger default delete do else enum eval export extends false
   finally for function if implements import in instanceof interface let new null package private protected public
   return static super switch this throw true try typeof undefined var void while with yield`.split(/\s+/),
);

/** Names that compiler output or the CommonJS module wrapper relies on in the module scope. */
const NEEDED_BY_OUTPUT = new Set(
  `require exports module __dirname __filename __esModule globalThis Object Promise Reflect Symbol WeakMap WeakSet
   TypeError`.split(/\s+/),
);

export function isIdentifier(name: string): boolean {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$\u200c\u200d]*$/u.test(name);
}

export function canDeclare(name: string): boolean {
  return isIdentifier(name) && !RESERVED.has(name) && !NEEDED_BY_OUTPUT.has(name);
}

export const toUpperFirst = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

/** `Shapes` → `shapes`, `XMLParser` → `xmlParser`, `DOM` → `dom`. */
export function toLowerFirst(word: string): string {
  return word.replace(/^\p{Lu}+(?!\p{Ll})|^\p{Lu}/u, (capitals) => capitals.toLowerCase());
}

export function splitIntoWords(name: string): string[] {
  return name
    .replace(/([\p{Ll}\d])(\p{Lu})|(\p{Lu})(\p{Lu}\p{Ll})/gu, "$1$3 $2$4")
    .split(/[^\p{L}\p{M}\d$]+/u)
    .filter(Boolean);
}

export function toCamelCase(text: string): string {
  const name = toLowerFirst(splitIntoWords(text).map(toUpperFirst).join(""));
  return isIdentifier(name) ? name : `_${name}`;
}

/** Prefixes `member` with `container`, in the letter case of `member`: `taxRate`, `TaxTable`, `TAX_RATE`. */
export function prependContainerName(container: string, member: string): string {
  const [, underscores = "", name = member] = /^(_*)(.+)$/.exec(member) ?? [];
  if (/^\p{Lu}[\p{Lu}\d_]+$/u.test(name))
    return underscores + [...splitIntoWords(container), name].join("_").toUpperCase();
  const prefix = toCamelCase(container);
  // React identifies a hook by its `use` prefix.
  if (/^use\p{Lu}/u.test(name)) return `${underscores}use${toUpperFirst(prefix)}${name.slice("use".length)}`;
  return underscores + (/^\p{Lu}/u.test(name) ? toUpperFirst(prefix) : prefix) + toUpperFirst(name);
}

const GENERIC_WORD =
  /^(.\d*|private|internals?|impl|locals?|utils?|utilities|helpers?|const(ant)?s?|lib|ns|namespace)$/i;

/** Returns the non-generic words of `container`: `String` for `StringUtils`, none for `Private`. */
export const getQualifierWords = (container: string): string[] =>
  splitIntoWords(container).filter((word) => !GENERIC_WORD.test(word));

const toSingular = (word: string): string => word.toLowerCase().replace(/(?<=...)s$/, "");

/** Whether `member` already contains a qualifier word of `container`, as `parseColour` does for `Colour`. */
export function containsQualifier(container: string, member: string): boolean {
  const own = splitIntoWords(member).map(toSingular);
  const words = getQualifierWords(container).map(toSingular);
  return own.length === 1 ? words.join("") === own[0] : words.some((word) => own.includes(word));
}

const hasQualifierPrefix = (container: string, member: string): boolean =>
  getQualifierWords(container).every(
    (word, index) => toSingular(word) === toSingular(splitIntoWords(member)[index] ?? ""),
  );
/** Whether `member` is ambiguous without `container`, as `parse` and `fromHex` are without `Colour`. */
export function needsQualifier(container: string, member: string): boolean {
  const words = splitIntoWords(member);
  const lacksSubject = words.length === 1 || words[0] === "from" || words[0] === "of";
  return getQualifierWords(container).length > 0 && lacksSubject && !containsQualifier(container, member);
}

/** Prefixes `member` with the qualifier words of `container` unless it starts with them: `colourFrom`, `colourName`. */
export function addQualifier(container: string, member: string): string {
  const words = getQualifierWords(container);
  if (hasQualifierPrefix(container, member)) return member;
  // By convention, the name of a type guard starts with `is`.
  return member === "is" ? `is${words.map(toUpperFirst).join("")}` : prependContainerName(words.join("_"), member);
}

/** Returns the first of `baseName`, `baseName2`, `baseName3`, … that is declarable and not taken. */
export function createUniqueName(baseName: string, isTaken: (name: string) => boolean): string {
  let name = baseName;
  for (let count = 2; isTaken(name) || !canDeclare(name); count++) name = `${baseName}${String(count)}`;
  return name;
}

/** Derives an identifier from a module `path`: `get-age.ts` → `getAge`, `cart/index.ts` → `cart`. */
export function deriveNameFromPath(path: string): string {
  const parts = path
    .replace(/^node:/, "")
    .replace(/(\.d)?\.([cm]?[jt]sx?|json|vue|svelte)$/, "")
    .split(/[\\/]/)
    .filter((part) => splitIntoWords(part).length > 0);
  // `src`, `lib` and `dist` are skipped as directory names, which are generic, but not as file names.
  const isFile = (index: number): boolean => index === parts.length - 1 && /\.\w+$/.test(path);
  const isDescriptive = (part: string, index: number): boolean =>
    part !== "index" && (isFile(index) || !/^(src|lib|dist)$/.test(part));
  return toCamelCase(parts.findLast(isDescriptive) ?? parts.at(-1) ?? "index");
}
