/// <reference path="./money.ts" />
import { Money } from "./money.js";

export interface Item {
  title: string;
  net: Money.Cents;
  band: Band;
}

import taxOn, { Band } from "./tax.js";

export function totalOf(items: Item[]): Money.Cents {
  return Money.sum(items.map(Private.gross));
}

namespace Private {
  /** Tax is rounded for each item, not on the total. */
  export function gross(item: Item): Money.Cents {
    return item.net + taxOn(item.net, item.band);
  }
}
