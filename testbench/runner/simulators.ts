/** Most benches of the card simulate one netlist with the same probes, and compiling it takes longer than they do. */
import { compile } from "../../rtl-model/compiler/compile.js";
import type { CircuitImage } from "../../rtl-model/compiler/image.js";
import type { Netlist } from "../../rtl-model/netlist/netlist.js";
import { CompiledCircuit } from "../../rtl-model/simulation/compiled-circuit.js";
import { Simulator, whatIsSimulated } from "../../rtl-model/simulation/simulator.js";

const images = new WeakMap<Netlist, Map<string, CircuitImage>>();

export function plainSimulator(netlist: Netlist, probes: readonly string[]): Promise<Simulator> {
  return atPowerUp(netlist, probes, false);
}

/** It counts cover points too. */
export function coveringSimulator(netlist: Netlist, probes: readonly string[]): Promise<Simulator> {
  return atPowerUp(netlist, probes, true);
}

/** Shares its code, and no state, with earlier simulators of this netlist. */
async function atPowerUp(circuit: Netlist, probes: readonly string[], cover: boolean): Promise<Simulator> {
  const { netlist, observed } = whatIsSimulated(circuit, { probes, cover });
  const known = images.get(circuit) ?? new Map<string, CircuitImage>();
  const key = JSON.stringify([probes, cover]);
  const image = known.get(key) ?? (await compile(netlist, observed));
  images.set(circuit, known.set(key, image));
  return new Simulator(netlist, new CompiledCircuit(netlist, image), observed);
}
