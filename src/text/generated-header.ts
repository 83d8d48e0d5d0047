const AUTO_GENERATED = "auto(?:matically)?[ -]?generated";
const GENERATED = `(?:${AUTO_GENERATED}|generated)`;
const LINE_START = String.raw`^[^\w\n]*`;
const CLAUSE_END = String.raw`\s*(?:[.!,:*-]|$)`;

/** Each pattern is a statement about the file, so "Parses auto-generated IDs" and "Do not modify the array" match none. */
const MARKERS = [
  /(?<!\w)@(?:auto-?)?generated\b|<auto-?generated/i,
  ...[
    String.raw`\bdo not (?:manually )?(?:edit|modify)(?:${CLAUSE_END}| (?:this file|manually|directly|by hand))`,
    String.raw`\bthis (?:file|code|class|module) (?:is|was|has been) (?:an? )?${GENERATED}\b`,
    String.raw`\bthis is (?:an? )?${GENERATED}\b`,
    String.raw`${LINE_START}(?:code|file) ${GENERATED} (?:by|from|with)\b`,
    String.raw`${LINE_START}(?:\w+-\w+ )?generated (?:file|code)${CLAUSE_END}`,
    String.raw`${LINE_START}${AUTO_GENERATED}(?:${CLAUSE_END}| (?:by|from|with|using|on|at|file|code)\b)`,
  ].map((source) => new RegExp(source, "im")),
  // In lower case, the line may continue a sentence.
  new RegExp(String.raw`${LINE_START}(?:Generated|GENERATED) (?:by|from|with|using|BY|FROM)\b`, "m"),
];

/** Whether `comment`, from the top of a file, states that a tool writes the file. */
export const isGeneratedHeader = (comment: string): boolean => MARKERS.some((marker) => marker.test(comment));
