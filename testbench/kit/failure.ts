import { EXIT, SbmError } from "../../rtl-model/support/errors.js";
import { combinationalOperands, type Netlist, type Node, pathOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import { AssertionFailure, type Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { Mismatch } from "./expectations.js";
import type { Recorder } from "./text-waveform.js";

export const CYCLES_BEFORE = 6;
export const CYCLES_AFTER = 2;
const SIGNALS_SHOWN = 16;

export interface FailureFacts {
  readonly module: string;
  readonly cycle: number;
  readonly seed: number;
  readonly waveform: string;
}

/** Why a bench failed, and where. `cause` is the error as it was thrown. */
export class BenchFailure extends SbmError {
  override readonly name = "BenchFailure";
  readonly exitStatus = EXIT.failed;
  /** The signal or assertion at fault, if one is. */
  readonly path: string | undefined;
  readonly cycle: number;
  readonly seed: number;
  readonly waveform: string;

  /** @internal */
  constructor(cause: unknown, { module, cycle, seed, waveform }: FailureFacts) {
    super(`${messageOf(cause)}\nin ${module}, cycle ${cycle}, seed ${seed}\n\n${waveform}`, { cause });
    this.path =
      cause instanceof AssertionFailure ? cause.path : cause instanceof Mismatch ? cause.signals[0] : undefined;
    this.cycle = cycle;
    this.seed = seed;
    this.waveform = waveform;
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The paths of the signals that an error is about: for an assertion, the nearest named signals that it reads. */
export function suspectsOf(error: unknown, netlist: Netlist): readonly string[] {
  if (error instanceof Mismatch) return error.signals;
  const check = error instanceof AssertionFailure && netlist.checks.find((check) => pathOf(check) === error.path);
  if (!check) return [];
  const reached = new Set<Node>([check.when, check.condition]);
  for (const node of reached) {
    const behind = node.kind === "delay" ? node.operands : combinationalOperands(node);
    if (node.name === undefined) behind.forEach((operand) => reached.add(operand));
  }
  return [...reached].filter(({ name }) => name !== undefined).map(pathOf);
}

/** Draws the cycles around a failure. Those after it are clocked with the inputs held, which shows a late result. */
export function explainFailure(error: unknown, simulator: Simulator, recorder: Recorder, seed: number): BenchFailure {
  const { cycle, netlist } = simulator;
  const visible = new Set(simulator.paths);
  const suspects = suspectsOf(error, netlist).filter((path) => visible.has(path));
  const paths = [...new Set([...suspects, ...recorder.paths])].slice(0, SIGNALS_SHOWN);
  recorder.add(paths);
  try {
    simulator.tick(CYCLES_AFTER);
  } catch {
    // An assertion or a limit stops the clock, and the waveform ends there.
  }
  const lane = Number(/\[(\d+)\]$/.exec(error instanceof Mismatch ? error.subject : "")?.[1] ?? 0);
  const waveform = recorder.render(paths, { from: cycle - CYCLES_BEFORE, mark: cycle, lane });
  return new BenchFailure(error, { module: netlist.top.name, cycle, seed, waveform });
}
