import { sum } from "../../rtl-model/support/basics/numbers.js";
import type { Netlist, Scope } from "../../rtl-model/toolchain/netlist/netlist.js";
import { messageOf } from "../kit/failure.js";
import { type Fault, faultsOf } from "./faults.js";
import { plant } from "./plant.js";

/** A simulation counts as hung at this many times its cycles without a fault, plus a margin. */
const HANG_FACTOR = 10;
const HANG_MARGIN = 100_000;
/** Compiling a netlist takes about as long as clocking it this often. Only the order of the benches depends on it. */
const COMPILING_IN_CYCLES = 20_000;

interface Outcome {
  /** Each circuit as it was before the edit. */
  readonly simulations: readonly { readonly netlist: Netlist; readonly cycles: number }[];
  readonly failure?: { readonly error: unknown };
}

/** Any bench that runs alike every time. */
export interface Trial {
  readonly name: string;
  /** Simulates what `edit` makes of each circuit, and fails one that takes more than `mostCycles`. */
  run(edit: (netlist: Netlist) => Netlist, mostCycles: number): Promise<Outcome>;
}

/** What a bench does when there is no fault. */
interface Baseline {
  readonly trial: Trial;
  readonly netlists: readonly Netlist[];
  readonly mostCycles: number;
  readonly cost: number;
}

export interface Catch {
  readonly bench: string;
  /** The first line of its failure. */
  readonly symptom: string;
}

/** Plants faults one at a time, and runs benches until one fails. */
export class Campaign {
  private readonly faultLists = new Map<Netlist, Map<string, Fault>>();

  private constructor(
    private readonly baselines: readonly Baseline[],
    private readonly isUsers: (scope: Scope) => boolean,
  ) {}

  static async prepare(trials: readonly Trial[], isUsers: (scope: Scope) => boolean): Promise<Campaign> {
    const baselines: Baseline[] = [];
    for (const trial of trials) {
      const { simulations, failure } = await trial.run((netlist) => netlist, Infinity);
      if (failure) {
        const { error } = failure;
        throw new Error(`"${trial.name}" fails with no fault planted: ${messageOf(error)}`, { cause: error });
      }
      baselines.push({
        trial,
        netlists: simulations.map(({ netlist }) => netlist),
        mostCycles: Math.max(0, ...simulations.map(({ cycles }) => cycles)),
        cost: sum(simulations.map(({ netlist, cycles }) => netlist.nodes.length * (COMPILING_IN_CYCLES + cycles))),
      });
    }
    return new Campaign(baselines, isUsers);
  }

  /**
   * For each fault, the first bench to fail. The cheapest goes first, which is that of the smallest circuit around the
   * fault. Neighbouring faults tend to show alike, so a bench that catches one is then tried earlier for the next.
   */
  async judge(ids: readonly string[]): Promise<(Catch | undefined)[]> {
    const catches = new Map<Baseline, number>();
    const rank = (baseline: Baseline): number => baseline.cost / (1 + 10 * (catches.get(baseline) ?? 0));
    const verdicts: (Catch | undefined)[] = [];
    for (const id of ids) {
      const planted = new Map<Netlist, Netlist>();
      let verdict: Catch | undefined;
      for (const baseline of this.baselines.toSorted((a, b) => rank(a) - rank(b))) {
        verdict = await this.tryBench(baseline, id, planted);
        if (!verdict) continue;
        catches.set(baseline, (catches.get(baseline) ?? 0) + 1);
        break;
      }
      verdicts.push(verdict);
    }
    return verdicts;
  }

  /** `planted` keeps the faulty copy of each netlist, so that the benches share its compiled code. */
  private async tryBench(
    { trial, netlists, mostCycles }: Baseline,
    id: string,
    planted: Map<Netlist, Netlist>,
  ): Promise<Catch | undefined> {
    if (!netlists.some((netlist) => this.faultsIn(netlist).has(id))) return undefined;
    const edit = (netlist: Netlist): Netlist => {
      const fault = this.faultsIn(netlist).get(id);
      if (fault && !planted.has(netlist)) planted.set(netlist, plant(netlist, fault));
      return planted.get(netlist) ?? netlist;
    };
    const { failure } = await trial.run(edit, HANG_FACTOR * mostCycles + HANG_MARGIN);
    return failure && { bench: trial.name, symptom: messageOf(failure.error).split("\n")[0] };
  }

  private faultsIn(netlist: Netlist): Map<string, Fault> {
    const faults = this.faultLists.get(netlist) ?? faultsOf(netlist, this.isUsers);
    this.faultLists.set(netlist, faults);
    return faults;
  }
}
