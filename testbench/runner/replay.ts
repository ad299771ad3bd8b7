/** The card runs unwatched, for speed. What is wanted of it afterwards comes from running the bench again. */
import { type Netlist, pathOf } from "../../rtl-model/netlist/netlist.js";
import { AssertionFailure, type Simulator } from "../../rtl-model/simulation/simulator.js";
import { BenchFailure, CYCLES_AFTER, CYCLES_BEFORE, messageOf, suspectsOf } from "../kit/failure.js";
import { Recorder } from "../kit/text-waveform.js";
import type { Bench } from "./bench.js";
import { plainSimulator } from "./context.js";
import type { Attempt, Session } from "./session.js";

export interface Observer<T> {
  /** Which of the bench's simulators to watch. */
  readonly index: number;
  readonly probesFor: (netlist: Netlist) => readonly string[];
  readonly attach: (simulator: Simulator) => T;
}

export async function replay<T>(session: Session, bench: Bench, observer: Observer<T>): Promise<T> {
  let attached!: T;
  await session.attempt(bench, async (netlist, probes, index) => {
    if (index !== observer.index) return plainSimulator(netlist, probes);
    const simulator = await plainSimulator(netlist, [...probes, ...observer.probesFor(netlist)]);
    attached = observer.attach(simulator);
    return simulator;
  });
  return attached;
}

/** A failed attempt's message, with the cycle, the seed and a waveform of the bench's latest simulator. */
export async function describeFailure(session: Session, bench: Bench, attempt: Attempt): Promise<string> {
  const { error } = attempt.failure!;
  const { seed } = session;
  const latest = attempt.simulations.at(-1);
  if (error instanceof BenchFailure) return error.message;
  if (!latest) return `${messageOf(error)}\nseed ${seed}`;

  const { top } = latest.netlist;
  const cycle = error instanceof AssertionFailure ? error.cycle : latest.simulator.cycle;
  const window = { from: cycle - CYCLES_BEFORE, to: cycle + CYCLES_AFTER + 1 };
  const handshakes = [...top.inputs, ...top.outputs].filter(({ type }) => type.width * type.lanes === 1);
  const paths = [...new Set([...suspectsOf(error, latest.netlist), ...handshakes.map(pathOf)])];
  const recorder = await replay(session, bench, {
    index: attempt.simulations.length - 1,
    probesFor: () => paths,
    attach: (simulator) => new Recorder(simulator, window.to - window.from, window).add(paths),
  });
  const waveform = recorder.render(paths, { ...window, mark: cycle });
  return new BenchFailure(error, { module: top.name, cycle, seed, waveform }).message;
}
