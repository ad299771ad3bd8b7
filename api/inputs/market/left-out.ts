import { count, firstFew } from "../../../rtl-model/support/basics/wording.js";

/** Things of one kind that were not used, for one reason. */
export interface LeftOut {
  readonly what: "stock" | "row" | "price" | "file" | "sheet";
  /** Follows the noun: "with no price". */
  readonly reason: string;
  readonly count: number;
  /** Every ticker, file or sheet; of rows and prices, where the first hundred are. */
  readonly items: readonly string[];
}

const PLACES_KEPT = 100;

export class LeftOutTally {
  readonly #groups = new Map<string, LeftOut & { count: number; items: string[] }>();

  add(what: LeftOut["what"], reason: string, item: string): void {
    const key = `${what} ${reason}`;
    const group = this.#groups.get(key) ?? { what, reason, count: 0, items: [] as string[] };
    this.#groups.set(key, group);
    group.count++;
    if (group.count <= PLACES_KEPT || (what !== "row" && what !== "price")) group.items.push(item);
  }

  list(): LeftOut[] {
    return [...this.#groups.values()];
  }
}

/** "left out 2 stocks with no price: AAA, BBB". */
export function describeLeftOut({ what, reason, count: amount, items }: LeftOut): string {
  return `left out ${count(amount, what)} ${reason}: ${firstFew(items, amount)}`;
}
