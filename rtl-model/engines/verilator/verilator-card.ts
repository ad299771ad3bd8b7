/** The `verilator` engine: the `rtl` engine's PCIe block and probe, on the emitted card in a Verilator process. */
import { Card } from "../../board/card/card.js";
import { SbmCard } from "../../circuit/card/sbm-card.js";
import type { Design } from "../../spec/design/design.js";
import type { HostProfile } from "../../spec/design/host-profile.js";
import { elaborate, type Replacements } from "../../toolchain/hdl/index.js";
import { Harness } from "../../toolchain/verilator/harness.js";
import { emitForVerilator, startInVerilator, type VerilatorSimulator } from "../../toolchain/verilator/simulator.js";
import { CircuitFabric } from "../rtl/circuit-fabric.js";
import { cardAccess } from "./card-access.js";

export interface VerilatorCardOptions {
  readonly replace?: Replacements;
  readonly probes?: readonly string[];
  /** Stops the build. */
  readonly signal?: AbortSignal;
}

/** The caller must close the simulator. */
export async function createVerilatorCard(
  design: Design,
  host: HostProfile,
  { replace, probes = [], signal }: VerilatorCardOptions = {},
): Promise<{ card: Card; simulator: VerilatorSimulator }> {
  const netlist = elaborate(SbmCard, design, { replace });
  const emitted = emitForVerilator(netlist);
  const harness = new Harness(netlist, emitted, cardAccess(design, netlist, emitted, probes));
  const simulator = await startInVerilator(harness, design.clockMHz, signal);
  try {
    return { card: new Card(design, host, new CircuitFabric(simulator, design)), simulator };
  } catch (error) {
    await simulator.close();
    throw error;
  }
}
