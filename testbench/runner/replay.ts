/** The card runs unwatched, for speed. What is wanted of it afterwards comes from running the bench again. */
import { pathOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import { AssertionFailure, type Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { probesFor, type VcdOptions, WaveformError } from "../../rtl-model/toolchain/waveforms/vcd-options.js";
import { recordVcd, type VcdReport } from "../../rtl-model/toolchain/waveforms/vcd.js";
import { BenchFailure, CYCLES_AFTER, CYCLES_BEFORE, messageOf, suspectsOf } from "../kit/failure.js";
import { Recorder } from "../kit/text-waveform.js";
import type { Bench } from "./bench.js";
import type { Attempt, Session } from "./session.js";
import { plainSimulator } from "./simulators.js";

const TRACED_CYCLES = 5000;

interface Observer<T> {
  /** Which of the bench's simulators to watch. */
  readonly index: number;
  readonly probes: readonly string[];
  readonly attach: (simulator: Simulator) => T;
}

async function replay<T>(session: Session, bench: Bench, observer: Observer<T>): Promise<T> {
  let attached!: T;
  await session.attempt(bench, async (netlist, probes, index) => {
    if (index !== observer.index) return plainSimulator(netlist, probes);
    const simulator = await plainSimulator(netlist, [...probes, ...observer.probes]);
    attached = observer.attach(simulator);
    return simulator;
  });
  return attached;
}

/** The HAL resets the card after a failed assertion, so the clock has run on. */
function cycleOfFailure({ failure, simulations }: Attempt): number {
  const error = failure?.error;
  const isDated = error instanceof AssertionFailure || error instanceof BenchFailure;
  return isDated ? error.cycle : simulations.at(-1)!.simulator.cycle;
}

/** A failed attempt's message, with the cycle, the seed and a waveform of the bench's latest simulator. */
export async function describeFailure(session: Session, bench: Bench, attempt: Attempt): Promise<string> {
  const { error } = attempt.failure!;
  const { seed } = session;
  const latest = attempt.simulations.at(-1);
  if (error instanceof BenchFailure) return error.message;
  if (!latest) return `${messageOf(error)}\nseed ${seed}`;

  const { top } = latest.netlist;
  const cycle = cycleOfFailure(attempt);
  const window = { from: cycle - CYCLES_BEFORE, to: cycle + CYCLES_AFTER + 1 };
  const handshakes = [...top.inputs, ...top.outputs].filter(({ type }) => type.width * type.lanes === 1);
  const paths = [...new Set([...suspectsOf(error, latest.netlist), ...handshakes.map(pathOf)])];
  const recorder = await replay(session, bench, {
    index: attempt.simulations.length - 1,
    probes: paths,
    attach: (simulator) => new Recorder(simulator, window.to - window.from, window).add(paths),
  });
  const waveform = recorder.render(paths, { ...window, mark: cycle });
  return new BenchFailure(error, { module: top.name, cycle, seed, waveform }).message;
}

/** Writes a VCD of one of a bench's simulations: the start of the first, or if the bench fails, the end of the latest. */
export async function trace(session: Session, bench: Bench, options: VcdOptions): Promise<VcdReport> {
  const attempt = await session.attempt(bench);
  if (attempt.simulations.length === 0) throw new WaveformError("it simulates nothing");
  const { cycles = TRACED_CYCLES } = options;
  const { from = attempt.failure ? Math.max(0, cycleOfFailure(attempt) + 1 - cycles) : 0 } = options;
  const recorder = await replay(session, bench, {
    index: attempt.failure ? attempt.simulations.length - 1 : 0,
    probes: probesFor(options),
    attach: (simulator) => recordVcd(simulator, { ...options, from, cycles, clockMHz: session.design.clockMHz }),
  });
  return recorder.close();
}
