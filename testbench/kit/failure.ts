import { EXIT, SbmError } from "../../rtl-model/support/errors.js";
import { type ClockDomain, clockOf, mainClock } from "../../rtl-model/toolchain/netlist/clocks.js";
import {
  type Check,
  combinationalOperands,
  type Netlist,
  type Node,
  pathOf,
} from "../../rtl-model/toolchain/netlist/netlist.js";
import { AssertionFailure, type Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { Mismatch } from "./expectations.js";
import { type FailingLanes, indexOf, lanesOfAssertion, lanesOfMismatch } from "./failing-lanes.js";
import type { Recorder } from "./recorder.js";
import { clockFinder } from "./signal-clocks.js";
import { type WaveformTable, waveformText } from "./text-waveform.js";

export const CYCLES_BEFORE = 6;
export const CYCLES_AFTER = 2;
const SIGNALS_SHOWN = 16;

export interface FailureFacts {
  readonly module: string;
  readonly cycle: number;
  /** The clock at fault first. Default: the main clock's alone. */
  readonly cycles?: readonly (readonly [clock: string, cycle: number])[];
  readonly seed: number;
  readonly waveform: WaveformTable;
  readonly lanes?: FailingLanes;
  /** The cycle in which the body ended, if the failure came after. */
  readonly endCycle?: number;
}

/** A failure as plain data. */
export interface Diagnosis {
  /** Without the waveform. */
  readonly message: string;
  /** The main clock's. */
  readonly cycle: number;
  readonly waveform: WaveformTable;
}

/** Why a bench failed, and where. `cause` is the error as it was thrown. */
export class BenchFailure extends SbmError {
  override readonly name = "BenchFailure";
  readonly exitStatus = EXIT.failed;
  /** The signal or assertion at fault, if one is. */
  readonly path: string | undefined;
  /** The main clock's. */
  readonly cycle: number;
  /** Each clock's, by name. */
  readonly cycles: Readonly<Record<string, number>>;
  readonly seed: number;
  readonly waveform: string;
  /** The lanes at fault, if the failure tells. */
  readonly lanes: readonly number[] | undefined;
  /** @internal */
  declare readonly diagnosis: Diagnosis;

  /** @internal */
  constructor(cause: unknown, facts: FailureFacts) {
    const { module, cycle, cycles = [[mainClock.name, cycle]], seed, waveform, lanes, endCycle } = facts;
    const late =
      endCycle === undefined
        ? ""
        : `\nafter the body had ended in cycle ${endCycle}; if this is meant to be left over, give drainCycles: 0`;
    const when =
      cycles.length > 1 ? cycles.map(([name, count]) => `cycle ${count} of "${name}"`).join(", ") : `cycle ${cycle}`;
    const [message, drawn] = [
      `${messageOf(cause)}\nin ${module}, ${when}, seed ${seed}${late}`,
      waveformText(waveform),
    ];
    super(`${message}\n\n${drawn}`, { cause });
    // Not enumerable, so that Node does not print it with the error.
    Object.defineProperty(this, "diagnosis", { value: { message, cycle, waveform } });
    this.path =
      cause instanceof AssertionFailure ? cause.path : cause instanceof Mismatch ? cause.signals[0] : undefined;
    this.cycle = cycle;
    this.cycles = Object.fromEntries(cycles);
    this.seed = seed;
    this.waveform = drawn;
    this.lanes = lanes;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

export function checkOf(error: unknown, { checks }: Netlist): Check | undefined {
  return error instanceof AssertionFailure ? checks.find((check) => pathOf(check) === error.path) : undefined;
}

/** The paths of the signals that an error is about: for an assertion, the nearest named signals that it reads. */
export function suspectsOf(error: unknown, netlist: Netlist): readonly string[] {
  if (error instanceof Mismatch) return error.signals;
  const check = checkOf(error, netlist);
  if (!check) return [];
  const reached = new Set<Node>([check.when, check.condition]);
  for (const node of reached) {
    const behind = node.kind === "delay" ? node.operands : combinationalOperands(node);
    if (node.name === undefined) behind.forEach((operand) => reached.add(operand));
  }
  return [...reached].filter(({ name }) => name !== undefined).map(pathOf);
}

/** Draws the cycles around a failure. Those after it are clocked with the inputs held, which shows a late result. */
export function explainFailure(
  error: unknown,
  simulator: Simulator,
  recorder: Recorder,
  seed: number,
  endCycle?: number,
): BenchFailure {
  const { cycle, netlist } = simulator;
  const visible = new Set(simulator.paths);
  const suspects = suspectsOf(error, netlist).filter((path) => visible.has(path));
  const paths = [...new Set([...suspects, ...recorder.paths])].slice(0, SIGNALS_SHOWN);
  recorder.add(paths);
  const check = checkOf(error, netlist);
  const clock: ClockDomain = check ? clockOf(check) : (clockFinder(simulator)(suspects)[0] ?? mainClock);
  const cycles = [...new Set([clock, ...simulator.clocks])].map(
    (each) => [each.name, simulator.cycleOf(each)] as const,
  );
  const [[, mark]] = cycles;
  const lanes = check ? lanesOfAssertion(check, simulator) : lanesOfMismatch(error, simulator);
  try {
    simulator.tick(CYCLES_AFTER, clock);
  } catch {
    // An assertion or a limit stops the clock, and the waveform ends there.
  }
  const lane = lanes?.[0] ?? indexOf(error) ?? 0;
  const waveform = recorder.table(paths, { from: mark - CYCLES_BEFORE, mark, lane, clock });
  return new BenchFailure(error, { module: netlist.top.name, cycle, cycles, seed, waveform, lanes, endCycle });
}
