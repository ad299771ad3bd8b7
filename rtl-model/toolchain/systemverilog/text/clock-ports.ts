/** The clock and reset ports of a module being written. */
import { type ClockDomain, mainClock } from "../../netlist/clocks.js";
import { NameSpace } from "./names.js";
import { Net } from "./net.js";

export interface ClockPair<Item> {
  readonly clk: Item;
  readonly rst: Item;
}

export type ClockNames = ReadonlyMap<ClockDomain, ClockPair<string>>;

const PLAIN = { clk: "clk", rst: "rst" };

/** `clk` and `rst` for the main clock, and `NAME_clk` and `NAME_rst` for each other one. */
export function clockNamesOf(clocks: readonly ClockDomain[]): ClockNames {
  const stems = new NameSpace([]);
  const portsOf = ({ name }: ClockDomain): ClockPair<string> => {
    const stem = stems.claim(`${name}_clk`).replace(/_clk$/, "");
    return { clk: `${stem}_clk`, rst: `${stem}_rst` };
  };
  return new Map(clocks.map((clock) => [clock, clock.name === mainClock.name ? PLAIN : portsOf(clock)]));
}

export class ClockPorts {
  private readonly pairs: Map<ClockDomain, ClockPair<Net>>;

  /** A module that uses one clock calls it `clk` whichever it is, so that its text serves in every domain. */
  constructor(names: ClockNames, used: ReadonlySet<ClockDomain>) {
    const [only = mainClock] = used;
    const named = used.size > 1 ? [...names] : [[only, PLAIN] as const];
    this.pairs = new Map(
      named.map(([clock, { clk, rst }]) => [clock, { clk: new Net(clk, 1), rst: new Net(rst, 1) }] as const),
    );
  }

  /** Whether it is read or not. */
  get all(): { readonly net: Net; readonly clock: ClockDomain; readonly role: "clk" | "rst" }[] {
    return [...this.pairs].flatMap(([clock, pair]) =>
      (["clk", "rst"] as const).map((role) => ({ net: pair[role], clock, role })),
    );
  }

  /** Without a clock, the main one or the only one. */
  of(clock: ClockDomain = mainClock): ClockPair<Net> {
    return this.pairs.get(clock) ?? [...this.pairs.values()][0];
  }
}
