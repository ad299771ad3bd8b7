/** Verilator on our own emitted SystemVerilog, beside our compiled simulator. */
import { Driver } from "../../driver/device/driver.js";
import { Sbm } from "../../hal/machine/sbm.js";
import { CardModules } from "../../rtl-model/engines/modules/card-modules.js";
import { createRtlCard } from "../../rtl-model/engines/rtl/rtl-card.js";
import { createDesign } from "../../rtl-model/spec/design/design.js";
import { cyclesPerStep } from "../../rtl-model/spec/design/timing.js";
import { elaborate } from "../../rtl-model/toolchain/hdl/index.js";
import { createSimulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { createHostProfile } from "../../rtl-model/spec/design/host-profile.js";
import { randomCoefficients } from "../cosim/card.js";
import { type Figure, rounded } from "./figures.js";
import { type Race, raceVerilator } from "./verilator-build.js";
import { PacketSwitch } from "./verilator-control.js";

/**
 * Loads a dense problem that fills the design over DMA and makes two runs: the first warms up, and `steps` steps' worth of the second are timed.
 * The spins that come back must be the same from both simulators.
 */
async function raceOnCard(): Promise<Race> {
  const [design, steps] = [createDesign(), 200];
  const problem = randomCoefficients(design.spins, 1);
  const { card, simulator } = await createRtlCard(design, createHostProfile("ideal"));
  return raceVerilator(simulator, async (timedTick) => {
    card.probe.onRunEnd = ({ run }) => {
      if (run === 0) timedTick(steps * cyclesPerStep(design, CardModules.of().timing(design).lambda, problem.size));
    };
    const sbm = Sbm.open(new Driver([card]));
    await sbm.execute(problem, { runs: 2, steps, seed: 1, dt: 0.2, eta: 0.2 });
    sbm.close();
  });
}

/** Both simulators run free from one seed, without assertions, and must end with the same digest of all words moved. */
export async function raceOnControlLogic(cycles = 20_000_000): Promise<Race> {
  const netlist = { ...elaborate(PacketSwitch), checks: [] };
  const simulator = await createSimulator(netlist, { probes: [] });
  return raceVerilator(simulator, (timedTick) => {
    simulator.probe("seed_i").set(2048);
    simulator.tick(1000);
    timedTick(cycles);
    simulator.tick(1000);
    if (simulator.probe("packets_o").number() < cycles / 100) throw new Error("the packet switch has stalled");
  });
}

export async function* verilator(): AsyncGenerator<Figure> {
  const figure = (name: string, race: Race, atLeast?: number): Figure => ({
    name,
    value: race.ownCyclesPerSecond / race.verilatorCyclesPerSecond,
    unit: "x Verilator",
    atLeast,
    detail: `${rounded(race.ownCyclesPerSecond)} and ${rounded(race.verilatorCyclesPerSecond)} cycles/s`,
  });
  yield figure("rtl, default design, real-valued J", await raceOnCard(), 20);
  yield figure("rtl, a small packet switch", await raceOnControlLogic());
}
