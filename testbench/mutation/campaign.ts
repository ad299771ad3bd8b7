import { sum } from "../../rtl-model/support/basics/numbers.js";
import type { Netlist } from "../../rtl-model/toolchain/netlist/netlist.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { messageOf } from "../kit/failure.js";
import type { Bench } from "../runner/bench.js";
import type { Session } from "../runner/session.js";
import { plainSimulator } from "../runner/simulators.js";
import { type Fault, faultsOf } from "./faults.js";
import { plant } from "./plant.js";

/** A simulation counts as hung at this many times its cycles without a fault, plus a margin. */
const HANG_FACTOR = 10;
const HANG_MARGIN = 100_000;
/** Compiling a netlist takes about as long as clocking it this often. Only the order of the benches depends on it. */
const COMPILING_IN_CYCLES = 20_000;

/** What a bench does when there is no fault. */
interface Baseline {
  readonly bench: Bench;
  readonly netlists: readonly Netlist[];
  readonly mostCycles: number;
  readonly cost: number;
}

export interface Catch {
  readonly bench: string;
  /** The first line of its failure. */
  readonly symptom: string;
}

/** Fails the clock edge that would end cycle `maxCycles`, at no cost until then. */
function limitCycles(simulator: Simulator, maxCycles: number): void {
  const stop = (): never => {
    throw new Error(`still running after the limit of ${maxCycles} cycles`);
  };
  simulator.watch(stop, { from: maxCycles });
}

/** Plants faults one at a time, and runs benches until one fails. */
export class Campaign {
  private readonly faultLists = new Map<Netlist, Map<string, Fault>>();

  private constructor(
    private readonly session: Session,
    private readonly baselines: readonly Baseline[],
  ) {}

  static async prepare(session: Session, benches: readonly Bench[]): Promise<Campaign> {
    const baselines: Baseline[] = [];
    for (const bench of benches) {
      const { simulations, failure } = await session.attempt(bench);
      if (failure) throw new Error(`"${bench.name}" fails with no fault planted`, { cause: failure.error });
      const cycles = simulations.map(({ simulator }) => simulator.cycle);
      const netlists = simulations.map(({ netlist }) => netlist);
      const cost = sum(netlists.map(({ nodes }, k) => nodes.length * (COMPILING_IN_CYCLES + cycles[k])));
      baselines.push({ bench, netlists, mostCycles: Math.max(0, ...cycles), cost });
    }
    return new Campaign(session, baselines);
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
    { bench, netlists, mostCycles }: Baseline,
    id: string,
    planted: Map<Netlist, Netlist>,
  ): Promise<Catch | undefined> {
    if (!netlists.some((netlist) => this.faultsIn(netlist).has(id))) return undefined;
    const { failure } = await this.session.attempt(bench, async (netlist, probes) => {
      const fault = this.faultsIn(netlist).get(id);
      if (fault && !planted.has(netlist)) planted.set(netlist, plant(netlist, fault));
      const simulator = await plainSimulator(planted.get(netlist) ?? netlist, probes);
      limitCycles(simulator, HANG_FACTOR * mostCycles + HANG_MARGIN);
      return simulator;
    });
    return failure && { bench: bench.name, symptom: messageOf(failure.error).split("\n")[0] };
  }

  private faultsIn(netlist: Netlist): Map<string, Fault> {
    const faults = this.faultLists.get(netlist) ?? faultsOf(netlist);
    this.faultLists.set(netlist, faults);
    return faults;
  }
}
