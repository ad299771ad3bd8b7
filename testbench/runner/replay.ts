/** The card runs unwatched, for speed. What is wanted of it afterwards comes from running the bench again. */
import { type ClockDomain, clockOf, mainClock, Timeline } from "../../rtl-model/toolchain/netlist/clocks.js";
import { pathOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import { AssertionFailure, type Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { probesFor, type VcdOptions, WaveformError } from "../../rtl-model/toolchain/waveforms/vcd-options.js";
import { recordVcd, type VcdRecorder, type VcdReport } from "../../rtl-model/toolchain/waveforms/vcd.js";
import { type FailingLanes, lanesOfAssertion } from "../kit/failing-lanes.js";
import { lanesToTrace, recordUpTo } from "../kit/failure-vcd.js";
import {
  BenchFailure,
  checkOf,
  CYCLES_AFTER,
  CYCLES_BEFORE,
  type Diagnosis,
  type FailureFacts,
  messageOf,
  suspectsOf,
} from "../kit/failure.js";
import { Recorder } from "../kit/recorder.js";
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

/** When an attempt failed, by the clock at fault and by the main one. */
interface Moment {
  readonly clock: ClockDomain;
  readonly mark: number;
  readonly cycle: number;
  readonly cycles: FailureFacts["cycles"];
}

/** The HAL resets the card after a failed assertion, so the clocks have run on. */
function momentOfFailure({ failure, simulations }: Attempt): Moment {
  const error = failure?.error;
  const { netlist, simulator } = simulations.at(-1)!;
  const { clocks } = netlist;
  const check = checkOf(error, netlist);
  const clock = check ? clockOf(check) : mainClock;
  const index = clocks.findIndex(({ name }) => name === clock.name);
  const counts = check
    ? new Timeline(clocks).countsBefore(index, (error as AssertionFailure).cycle)
    : clocks.map((each) => (error instanceof BenchFailure ? error.cycles[each.name] : simulator.cycleOf(each)));
  const cycles = [...new Set([index, ...clocks.keys()])].map((k) => [clocks[k].name, counts[k]] as const);
  return { clock, mark: counts[index], cycle: counts[0], cycles };
}

/** Finds the lanes at fault when a replay comes to the assertion that failed. */
function watchForLanes(simulator: Simulator, error: unknown, { clock, mark, cycle }: Moment): () => FailingLanes {
  const check = checkOf(error, simulator.netlist);
  let lanes: FailingLanes;
  const look = (_: number, inReset: boolean): void => {
    if (!inReset && simulator.cycleOf(clock) === mark) lanes = lanesOfAssertion(check!, simulator);
  };
  if (check) simulator.watch(look, { from: cycle, to: cycle + 1 });
  return () => lanes;
}

async function failingLanes(session: Session, bench: Bench, attempt: Attempt): Promise<FailingLanes> {
  const { error } = attempt.failure!;
  // A bench's own simulator may not have probed what the assertion reads.
  const cause = error instanceof BenchFailure ? error.cause : error;
  if (!(cause instanceof AssertionFailure)) return error instanceof BenchFailure ? error.lanes : undefined;
  const moment = momentOfFailure({ ...attempt, failure: { error: cause } });
  const found = await replay(session, bench, {
    index: attempt.simulations.length - 1,
    probes: suspectsOf(cause, attempt.simulations.at(-1)!.netlist),
    attach: (simulator) => watchForLanes(simulator, cause, moment),
  });
  return found();
}

/** A failed attempt's message, with the cycle, the seed and a waveform of the bench's latest simulator, if it made one. */
export async function describeFailure(
  session: Session,
  bench: Bench,
  attempt: Attempt,
): Promise<{ failure: string; diagnosis?: Diagnosis }> {
  const { error } = attempt.failure!;
  const { seed } = session;
  const latest = attempt.simulations.at(-1);
  if (error instanceof BenchFailure) return { failure: error.message, diagnosis: error.diagnosis };
  if (!latest) return { failure: `${messageOf(error)}\nseed ${seed}` };

  const { top } = latest.netlist;
  const moment = momentOfFailure(attempt);
  const { clock, mark, cycle, cycles } = moment;
  const window = { from: mark - CYCLES_BEFORE, to: mark + CYCLES_AFTER + 1 };
  // A watch counts the main clock's cycles.
  const inMain = (edges: number): number => (clock === mainClock ? edges : Math.ceil((edges + 1) / clock.ratio));
  const watched = { from: cycle - inMain(CYCLES_BEFORE), to: cycle + inMain(CYCLES_AFTER + 1) };
  const depth = Math.ceil((watched.to - watched.from) * clock.ratio) + 1;
  const handshakes = [...top.inputs, ...top.outputs].filter(({ type }) => type.width * type.lanes === 1);
  const paths = [...new Set([...suspectsOf(error, latest.netlist), ...handshakes.map(pathOf)])];
  const { recorder, lanes } = await replay(session, bench, {
    index: attempt.simulations.length - 1,
    probes: paths,
    attach: (simulator) => ({
      recorder: new Recorder(simulator, depth, watched).add(paths),
      lanes: watchForLanes(simulator, error, moment),
    }),
  });
  const waveform = recorder.table(paths, { ...window, mark, clock, lane: lanes()?.[0] });
  const { message, diagnosis } = new BenchFailure(error, { module: top.name, cycle, cycles, seed, waveform });
  return { failure: message, diagnosis };
}

/** Writes a VCD of one of a bench's simulations: the start of the first, or if the bench fails, the end of the latest. */
export async function trace(session: Session, bench: Bench, options: VcdOptions): Promise<VcdReport> {
  const attempt = await session.attempt(bench);
  if (attempt.simulations.length === 0) throw new WaveformError("it simulates nothing");
  const { cycles = TRACED_CYCLES } = options;
  const record = async (index: number, changes: Partial<VcdOptions>): Promise<VcdReport> => {
    const { clockMHz } = session.design;
    const attach = (simulator: Simulator): VcdRecorder =>
      recordVcd(simulator, { ...options, cycles, clockMHz, ...changes });
    return (await replay(session, bench, { index, probes: probesFor(options), attach })).close();
  };
  if (!attempt.failure) return record(0, { from: options.from ?? 0 });

  const index = attempt.simulations.length - 1;
  // Every lane of the whole card would leave room for few cycles.
  const usual = attempt.failure.error instanceof BenchFailure ? "all" : undefined;
  const failing = await failingLanes(session, bench, attempt);
  const lanes = lanesToTrace(options, failing, attempt.simulations[index].netlist, usual);
  if (options.from !== undefined) return record(index, { lanes });
  const { cycle } = momentOfFailure(attempt);
  return recordUpTo(cycle, (from = Math.max(0, cycle + 1 - cycles)) => record(index, { lanes, from }));
}
