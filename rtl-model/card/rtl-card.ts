import { SbmCard } from "../circuit/sbm-card.js";
import type { Design } from "../design/design.js";
import type { HostProfile } from "../design/host-profile.js";
import { elaborate, type Replacements } from "../hdl/index.js";
import { withLateSourceLines } from "../hdl/source-line.js";
import type { Netlist } from "../netlist/netlist.js";
import { createSimulator, type Simulator, type SimulatorOptions } from "../simulation/simulator.js";
import { Card } from "./card.js";
import { CircuitFabric } from "./circuit-fabric.js";
import { CIRCUIT_PROBES } from "./circuit-probe.js";

export interface RtlCardOptions extends SimulatorOptions {
  readonly replace?: Replacements;
}

/** A card whose logic is the clocked circuit. By default nothing is probed or covered that the card does not need. */
export async function createRtlCard(
  design: Design,
  host: HostProfile,
  { replace, probes = [], cover = false, backend }: RtlCardOptions = {},
): Promise<{ card: Card; simulator: Simulator }> {
  const build = (): Netlist => elaborate(SbmCard, design, { replace });
  const netlist = Object.keys(replace ?? {}).length > 0 ? build() : withLateSourceLines(build);
  const simulator = await createSimulator(netlist, { backend, cover, probes: [...CIRCUIT_PROBES, ...probes] });
  return { card: new Card(design, host, new CircuitFabric(simulator, design)), simulator };
}
