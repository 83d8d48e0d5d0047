/** Random choices, drawn from fast-check's seeded source. */
export class RandomGenerator {
  #count = 0;

  constructor(source) {
    this.source = source;
  }

  generateInteger(low, high) {
    return this.source.nextInt(low, high);
  }

  generateBoolean(probability) {
    return this.generateInteger(0, 999) < probability * 1000;
  }

  selectItem(items) {
    return items.length > 0 ? items[this.generateInteger(0, items.length - 1)] : undefined;
  }

  /** Returns a key of `weights` with a probability proportional to its value. */
  selectWeighted(weights) {
    const entries = Object.entries(weights);
    let rest = this.generateInteger(
      1,
      entries.reduce((sum, [, weight]) => sum + weight, 0),
    );
    return entries.find(([, weight]) => (rest -= weight) <= 0)[0];
  }

  generateArray(low, high, createItem) {
    return Array.from({ length: this.generateInteger(low, high) }, (_, index) => createItem(index));
  }

  /** Returns the next unique integer. */
  generateId() {
    return ++this.#count;
  }
}
