/** One simulation of one of the benches of `sbm verify`, recorded for export. */
import { show } from "../../rtl-model/support/basics/wording.js";
import { checkCount } from "../../rtl-model/support/checks.js";
import { EXIT, InputError, SbmError } from "../../rtl-model/support/errors.js";
import { createSimulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { BENCHES } from "../benches/index.js";
import type { Comparison } from "../cosim/recorder.js";
import type { Bench } from "../runner/bench.js";
import { describeFailure } from "../runner/replay.js";
import type { Session } from "../runner/session.js";
import { plainSimulator } from "../runner/simulators.js";
import { probesFor, recordForExport, type Recording } from "./recording.js";

class FailedBench extends SbmError {
  override readonly name = "FailedBench";
  readonly exitStatus = EXIT.failed;
}

/** The one with this name, or else the only one whose line in `sbm verify --list` holds the text. */
export function stockBenchNamed(text: string): Bench {
  const lineOf = ({ item, name }: Bench): string => `${item}: ${name}`;
  const fitting = BENCHES.filter((bench) => lineOf(bench).toLowerCase().includes(text.toLowerCase()));
  const bench = fitting.length === 1 ? fitting[0] : fitting.find(({ name }) => name === text);
  if (bench) return bench;
  if (fitting.length === 0) throw new InputError(`no bench matches ${show(text)}; see sbm verify --list`);
  throw new InputError(
    [`${show(text)} fits several benches; give more of one name:`, ...fitting.map(lineOf)].join("\n  "),
  );
}

/** `simulation` counts from 1. */
export async function recordStockBench(
  session: Session,
  bench: Bench,
  { simulation = 1, ...comparison }: Comparison & { readonly simulation?: number },
): Promise<Recording & { readonly simulations: number }> {
  const { name, needs } = bench;
  if (needs && !needs.isMetBy(session.design)) throw new InputError(`the bench "${name}" needs ${needs.what}`);
  const plain = await session.attempt(bench);
  if (plain.failure) {
    const { failure } = await describeFailure(session, bench, plain);
    throw new FailedBench(`"${name}" fails, so it is not exported: ${failure}`);
  }
  const simulations = plain.simulations.length;
  if (simulations === 0) throw new InputError(`the bench "${name}" simulates nothing`);
  checkCount("simulation", simulation, 1, simulations);

  const recordRun = (resetsFirst: boolean): Promise<Recording> =>
    recordForExport(comparison, async (start) => {
      const { failure } = await session.attempt(bench, async (netlist, probes, index) => {
        if (index !== simulation - 1) return plainSimulator(netlist, probes);
        const simulator = await createSimulator(netlist, {
          probes: [...probes, ...probesFor(comparison)],
        });
        start(simulator);
        if (resetsFirst) simulator.reset();
        return simulator;
      });
      if (failure) throw failure.error;
    });
  // Ordinary RTL has no values at power-up and needs a reset, but a bench that counts cycles from there cannot spare one.
  return { ...(await recordRun(true).catch(() => recordRun(false))), simulations };
}
