import { Driver } from "../../driver/device/driver.js";
import { Sbm } from "../../hal/machine/sbm.js";
import { Card } from "../../rtl-model/board/card/card.js";
import { CircuitFabric } from "../../rtl-model/engines/rtl/circuit-fabric.js";
import { circuitProbes } from "../../rtl-model/engines/rtl/circuit-probe.js";
import { SbmCard } from "../../rtl-model/circuit/card/sbm-card.js";
import type { Design } from "../../rtl-model/spec/design/design.js";
import { createHostProfile, HOST_PRESETS, type HostProfile } from "../../rtl-model/spec/design/host-profile.js";
import type { Netlist } from "../../rtl-model/toolchain/netlist/netlist.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { runBody } from "../kit/harness.js";
import { Random } from "../kit/random.js";
import type { BenchContext, CardSetup, PluggedCard } from "./bench.js";
import type { Netlists } from "./netlists.js";

/** Makes each simulator that a bench asks for. */
type SimulatorMaker = (netlist: Netlist, probes: readonly string[]) => Promise<Simulator>;

/** A host that keeps the card waiting for few cycles, so that most of those simulated do work. */
export const NEAR_HOST: HostProfile = { ...HOST_PRESETS.ideal, roundTripNs: 40 };

export function createContext(design: Design, seed: number, make: SimulatorMaker, netlists: Netlists): BenchContext {
  const plugIn = async (setup: CardSetup = {}): Promise<PluggedCard> => {
    const { design: built = design, host, probes = [] } = setup;
    const netlist = netlists.of(SbmCard, built);
    const simulator = await make(netlist, [...circuitProbes(netlist), ...probes]);
    const card = new Card(built, createHostProfile(NEAR_HOST, host), new CircuitFabric(simulator, built));
    return { card, simulator, driver: new Driver([card]) };
  };
  return {
    design,
    random: new Random(seed, "bench"),
    simulate: async (definition, parameters, { maxCycles, probes = [] }, body) =>
      runBody(await make(netlists.of(definition, parameters), probes), maxCycles, seed, body),
    plugIn,
    openMachine: async (setup = {}) => {
      const plugged = await plugIn(setup);
      return { ...plugged, sbm: Sbm.open(plugged.driver, setup.completion) };
    },
  };
}
