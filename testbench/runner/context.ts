import { Driver } from "../../driver/device/driver.js";
import { Sbm } from "../../hal/machine/sbm.js";
import type { FinalState } from "../../rtl-model/board/card/fabric.js";
import { devicesOf } from "../../rtl-model/board/ring/card-ring.js";
import { MOST_CLOCKED_CARDS } from "../../rtl-model/engines/limits.js";
import { clockedCards } from "../../rtl-model/engines/rtl/clocked-cards.js";
import { circuitProbes } from "../../rtl-model/engines/rtl/circuit-probe.js";
import { pathIn } from "../../rtl-model/engines/rtl/stock-paths.js";
import { SbmCard } from "../../rtl-model/circuit/card/sbm-card.js";
import { cardTimingOf, doubtOfTiming } from "../../rtl-model/circuit/core/timing.js";
import type { Design } from "../../rtl-model/spec/design/design.js";
import { createHostProfile, HOST_PRESETS, type HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import type { Netlist } from "../../rtl-model/toolchain/netlist/netlist.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { runBody } from "../kit/harness.js";
import { Random } from "../kit/random.js";
import { checkedJob } from "../reference/scalar-model.js";
import { type BenchContext, type CardSetup, type DerivedTiming, type PluggedCard, UnmetNeed } from "./bench.js";
import type { Netlists } from "./netlists.js";
import { readableIn } from "./stand-ins.js";

/** Makes each simulator that a bench asks for. */
type SimulatorMaker = (netlist: Netlist, probes: readonly string[]) => Promise<Simulator>;

/** A host that keeps the card waiting for few cycles, so that most of those simulated do work. */
export const NEAR_HOST: HostProfile = { ...HOST_PRESETS.ideal, roundTripNs: 40 };

/** Nothing for the stock card, which is checked against the benches' own formula. */
export function derivedTiming({ isStock, library }: Netlists, design: Design): DerivedTiming | undefined {
  if (isStock) return undefined;
  const { lambda, generator } = cardTimingOf(library, design);
  return { loop: lambda, generator, varies: doubtOfTiming(library, design) !== undefined };
}

function requireReadable(netlist: Netlist, stockPaths: readonly string[]): void {
  const readable = readableIn(netlist);
  const hidden = stockPaths.find((path) => !readable.has(pathIn(netlist, path)));
  if (hidden) throw new UnmetNeed(`the stock ${hidden}`);
}

export function createContext(design: Design, seed: number, make: SimulatorMaker, netlists: Netlists): BenchContext {
  const plugIn = async (setup: CardSetup = {}, wholeRing = false): Promise<PluggedCard> => {
    const { design: built = design, host, probes = [], reads = [] } = setup;
    const count = wholeRing ? built.fpgas : 1;
    if (count > MOST_CLOCKED_CARDS) throw new UnmetNeed(`fpgas of at most ${MOST_CLOCKED_CARDS}`);
    const netlist = netlists.of(SbmCard, built);
    if (!netlists.isStock) requireReadable(netlist, reads);
    const find = (stockPath: string): string => pathIn(netlist, stockPath);
    const memories = new Set(netlist.memories.map(({ name }) => name));
    const signals = reads.filter((path) => !memories.has(path.split(".").at(-1)!)).map(find);
    const simulators: Simulator[] = [];
    const all = [...circuitProbes(netlist), ...probes, ...signals];
    while (simulators.length < count) simulators.push(await make(netlist, all));
    const cards = clockedCards(built, createHostProfile(NEAR_HOST, host), simulators);
    return { ...cards, driver: new Driver(devicesOf(cards)), find, timing: derivedTiming(netlists, built) };
  };
  return {
    design,
    random: new Random(seed, "bench"),
    netlists,
    simulate: async (definition, parameters, { maxCycles, probes = [], checks = true }, body) => {
      const netlist = netlists.of(definition, parameters);
      return runBody(await make(checks ? netlist : netlists.withoutChecks(netlist), probes), maxCycles, seed, body);
    },
    runOnCard: async (problem, parameters) => {
      const { coefficients, all } = checkedJob(design, problem, parameters);
      const { run, ...job } = all;
      if (run !== 0) throw new RangeError("runOnCard makes run 0 only");
      const { card, ring, driver } = await plugIn({}, true);
      const states: FinalState[] = [];
      (ring ?? card).probe.onRunEnd = (state) => states.push(state);
      const { precision } = await Sbm.open(driver).execute(coefficients, { ...job, runs: 1 });
      return { x: states[0].x, p: states[0].p, saturations: precision?.saturations ?? 0 };
    },
    plugIn,
    openMachine: async (setup = {}) => {
      const plugged = await plugIn(setup, true);
      return { ...plugged, sbm: Sbm.open(plugged.driver, setup.completion) };
    },
  };
}
