/** Force and release, through the controls that `makeForceable` has put in the netlist. */
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { suggest } from "../../../rtl-model/support/basics/suggest.js";
import { checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { refusedAt } from "../../../rtl-model/support/errors.js";
import { requireWhole, vector } from "../../../rtl-model/support/numbers/types.js";
import { encode, type Lanes, lanesToWords, type Value } from "../../../rtl-model/support/numbers/values.js";
import { statesOf } from "../../../rtl-model/toolchain/netlist/netlist.js";
import type { Probe } from "../../../rtl-model/toolchain/simulation/probe.js";
import type { Simulator } from "../../../rtl-model/toolchain/simulation/simulator.js";
import { show } from "../expectations.js";
import type { ForceSite, ForceSites } from "./rewrite.js";

export interface ForceOptions {
  /** Default: all. A list of values then has one for each of these. */
  readonly lanes?: readonly number[];
}

function chosenLanes({ path, type }: Probe, options: ForceOptions): readonly number[] {
  checkOptionKeys("a force or release", options, ["lanes"], RangeError);
  const { lanes = range(type.lanes) } = options;
  if (!Array.isArray(lanes) || lanes.length === 0) throw new RangeError(`lanes is a list of lanes, not ${show(lanes)}`);
  for (const lane of lanes as number[]) requireWhole(`a lane of ${path}`, lane, 0, type.lanes - 1);
  return lanes as number[];
}

export class Forces {
  constructor(
    private readonly simulator: Simulator,
    private readonly sites: ForceSites,
  ) {}

  force(signal: Probe, value: Value | string, options: ForceOptions): void {
    const [site, lanes] = [this.siteOf(signal), chosenLanes(signal, options)];
    const codes = this.encoded(signal, value, lanes.length);
    this.change(site.value, lanes, (k) => codes[k]);
    this.change(site.mask, lanes, () => 1n);
  }

  release(signal: Probe, options: ForceOptions): void {
    const [{ mask, kept }, lanes] = [this.siteOf(signal), chosenLanes(signal, options)];
    if (kept) {
      const [forced, keeping] = [mask, kept].map((path) => this.simulator.probe(path).words());
      for (const lane of lanes) keeping[lane] |= forced[lane];
      if (!this.simulator.deposit(kept, keeping)) throw new Error(`this back end cannot release ${signal.path}`);
    }
    this.change(mask, lanes, () => 0n);
  }

  private siteOf({ path }: Probe): ForceSite {
    const site =
      this.sites.get(path) ?? `it is not declared; give simulate the option forceable: [${JSON.stringify(path)}]`;
    if (typeof site === "string") throw new TypeError(`${path} cannot be forced: ${site}`);
    return site;
  }

  private encoded({ path, type, node }: Probe, value: Value | string, count: number): Lanes {
    const states = statesOf(this.simulator.netlist, node);
    if (typeof value === "string" && states) {
      if (states.includes(value)) return [BigInt(states.indexOf(value))];
      throw new RangeError(`${path} has no state "${value}"; ${suggest(value, states)}`);
    }
    try {
      return encode(vector(count, type), value as Value);
    } catch (error) {
      throw refusedAt(path, error);
    }
  }

  private change(path: string, lanes: readonly number[], codeOf: (index: number) => bigint): void {
    const control = this.simulator.probe(path);
    const codes = [...control.raw()];
    lanes.forEach((lane, k) => (codes[lane] = codeOf(k)));
    control.setWords(lanesToWords(control.type, codes));
  }
}
