import type { Money } from "./money.js";

namespace Rates.Europe.Germany {
  export const standard = 0.19;
  // Books and food.
  export const reduced = 0.07;
}

export enum Band {
  Standard = "standard",
  Reduced = "reduced",
}

export default function taxOn(net: Money.Cents, band: Band): Money.Cents {
  return Math.round(net * (band === Band.Reduced ? Rates.Europe.Germany.reduced : Rates.Europe.Germany.standard));
}
