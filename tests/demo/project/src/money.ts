export namespace Money {
  export type Cents = number;

  export function sum(amounts: Cents[]): Cents {
    return amounts.reduce((total, amount) => total + amount, 0);
  }

  export function format(amount: Cents): string {
    return `${(amount / 100).toFixed(2)} EUR`;
  }
}
