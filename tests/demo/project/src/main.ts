import { type Item, totalOf } from "./invoice.js";
import { Money } from "./money.js";
import { Band } from "./tax.js";

const items: Item[] = [
  { title: "Desk lamp", net: 4200, band: Band.Standard },
  { title: "Atlas", net: 2500, band: Band.Reduced },
];

const { rule } = await import("./formats/" + "text.js");

for (const { title, net } of items) console.log(`${title}: ${Money.format(net)}`);
console.log(rule);
console.log(`With tax: ${Money.format(totalOf(items))}`);
