/** Offsets in a text, with the end excluded. */
export type Range = readonly [start: number, end: number];
