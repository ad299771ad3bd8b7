/** The one place where the source's names become SystemVerilog identifiers. */
import { KEYWORDS } from "./keywords.js";

/** Verilator replaces names of 128 characters with hashes. */
const LONGEST_NAME = 100;

/** Keeps a legal name. Otherwise other characters become `_`, a leading digit gets `_` before it and a keyword after. */
export function legalName(name: string): string {
  const plain = name.replace(/\W+/g, "_").slice(0, LONGEST_NAME);
  if (KEYWORDS.has(plain)) return `${plain}_`;
  return /^\d/.test(plain) ? `_${plain}` : plain;
}

/** Hands out distinct legal names. A name that is taken gets `_2`, `_3` and so on. */
export class NameSpace {
  private readonly taken = new Set<string>();
  private readonly lastSuffix = new Map<string, number>();

  /** Names with the same `keyOf` count as one. */
  constructor(
    reserved: readonly string[],
    private readonly keyOf = (name: string): string => name,
  ) {
    this.reserve(...reserved);
  }

  reserve(...names: string[]): void {
    for (const name of names) this.taken.add(this.keyOf(name));
  }

  has(name: string): boolean {
    return this.taken.has(this.keyOf(name));
  }

  /** The name will be free in `alsoFreeIn` too. */
  claim(wanted: string, alsoFreeIn?: NameSpace): string {
    const stem = legalName(wanted);
    let suffix = this.lastSuffix.get(stem) ?? 1;
    let name = stem;
    while (this.has(name) || alsoFreeIn?.has(name)) name = `${stem.replace(/_$/, "")}_${++suffix}`;
    this.lastSuffix.set(stem, suffix);
    this.reserve(name);
    return name;
  }

  /** Legal names go first, so that no repaired name displaces one that needed no repair. */
  claimAll<Item extends { readonly name?: string }>(items: readonly Item[]): Map<Item, string> {
    const intact = ({ name }: Item): boolean => legalName(name!) === name && !this.has(name);
    const order = [...items.filter(intact), ...items.filter((item) => !intact(item))];
    return new Map(order.map((item) => [item, this.claim(item.name!)]));
  }
}
