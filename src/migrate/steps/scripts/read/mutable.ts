type Writable<Value> =
  Value extends ReadonlyMap<infer Key, infer Item>
    ? Map<Key, Writable<Item>>
    : Value extends ReadonlySet<infer Item>
      ? Set<Item>
      : Value extends readonly (infer Item)[]
        ? Item[]
        : Value;
type Mutable<Part> = { -readonly [Key in keyof Part]: Writable<Part[Key]> };

/** Returns a mutable view of a read-only model object. Only the read stage may call this. */
export const toMutable = <Part>(part: Part): Mutable<Part> => part as Mutable<Part>;
