/** Jobs for the whole card, and the check of one against the scalar model and the cycle formula. */
import type { Coefficients, RunParameters } from "../../../hal/job.js";
import { storeProblem } from "../../../hal/layout/quantize.js";
import type { JobResult, Sbm } from "../../../hal/machine/sbm.js";
import { range, sum } from "../../../rtl-model/support/basics/numbers.js";
import type { Board } from "../../../rtl-model/board/ring/card-ring.js";
import type { FinalState } from "../../../rtl-model/board/card/fabric.js";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { isStreamed } from "../../../rtl-model/spec/design/j-memory.js";
import { expectEqual, expectThat } from "../../kit/expectations.js";
import type { Random } from "../../kit/random.js";
import { scalarSb } from "../../reference/scalar-sb.js";
import type { DerivedTiming } from "../../runner/bench.js";
import { expectStreamedCycles } from "./streamed-cycles.js";
import { cardAlone, cutOf, cyclesOf, mostRuns } from "./equations.js";
import { around } from "./stimulus.js";

export interface Job {
  readonly problem: Coefficients;
  readonly parameters: RunParameters;
}

export interface Machine extends Board {
  readonly sbm: Sbm;
  readonly timing?: DerivedTiming;
}

/** These two bound the time that the benches take on the largest and the narrowest designs. */
const MOST_SPINS = 2048;
const MOST_TILES = 65_536;
/** For the benches that run many jobs. */
const MOST_SPINS_OFTEN = 260;

/** One spin; below, at and above a block and a pass; and enough for three of each. In a ring, on every card. */
export function boundarySizes({ spins, pr, pc, pb, fpgas }: Design): number[] {
  const most = Math.min(spins, MOST_SPINS_OFTEN);
  return [
    ...new Set([
      1,
      ...around([fpgas * pc, fpgas * pr * pb], most),
      Math.min(most, 2 * fpgas * Math.max(pc, pr * pb) + 2),
    ]),
  ];
}

export function modestSize(design: Design): number {
  return Math.max(...boundarySizes(design));
}

export function largestSize(design: Design): number {
  let size = Math.min(design.spins, MOST_SPINS);
  while (design.fpgas * cutOf(design, size).tiles > MOST_TILES) size--;
  return size;
}

/** Changes that each make a sound job one that the core must refuse. */
export function refusedCounts(design: Design): Partial<Record<"size" | "steps" | "runs", number>>[] {
  const sizes = [0, design.fpgas * cardAlone(design).spins + 1, 2 ** 31 + 1].map((size) => ({ size }));
  return [...sizes, { steps: 0 }, ...[0, mostRuns(design) + 1, 2 ** 15 + 1].map((runs) => ({ runs }))];
}

/**
 * J is not symmetric, so a swapped row and column shows. By default x stays between the walls, which would erase
 * a wrong bit.
 */
export function randomJob(random: Random, size: number, parameters: Partial<RunParameters> = {}): Job {
  const values = (length: number): Float32Array => Float32Array.from({ length }, () => random.word() / 2 ** 31 - 1);
  const seed = random.integer(0, Number.MAX_SAFE_INTEGER);
  const [dt, eta, gamma, chaos] = range(4).map(() => random.float(0.1, 0.3));
  return {
    problem: { size, couplings: values(size * size), fields: values(size) },
    parameters: { runs: 2, steps: 3, seed, dt, eta, gamma, chaos, ...parameters },
  };
}

/**
 * Every other spin's field takes p to the end of its range, and Δt is too short for x to reach a wall. In a float format
 * Δt is flushed to 0, so ∞ times it makes NaN, which spreads to the padding.
 */
export function overflowingJob({ format }: Design, random: Random, size: number): Job {
  const dynamics = format === "fixed" ? { dt: 0.05, eta: 1 } : { dt: 1e-39, eta: 3e38 };
  const job = randomJob(random, size, { steps: 8, ...dynamics });
  for (let spin = 0; spin < size; spin += 2) job.problem.fields[spin] = random.pick([-3e38, 3e38]);
  return job;
}

/** Where a latency varies, the formula gives the least. */
export function expectCycles(subject: string, actual: number, formula: number, timing?: DerivedTiming): void {
  if (timing?.varies) expectThat(`${subject} (${actual}) is at least ${formula}`, actual >= formula);
  else expectEqual(subject, actual, formula);
}

/** Runs a job, and checks it against the cycle formula alone. */
export async function timeJob({ card, sbm, timing }: Machine, { problem, parameters }: Job): Promise<JobResult> {
  const result = await sbm.execute(problem, parameters);
  const formula = cyclesOf(card.design, problem.size, parameters, timing);
  const { total, perStep, ringStalled, ...counts } = formula;
  const subject = `a job of ${problem.size} spins: cycles`;
  if (isStreamed(card.design)) {
    if (timing?.varies) expectEqual(`${subject}.macActive`, result.cycles.macActive, formula.macActive);
    else expectStreamedCycles(subject, card.design, problem.size, result.cycles, formula);
    return result;
  }
  expectCycles(`${subject}.total`, result.cycles.total, total, timing);
  expectCycles(`${subject}.perStep`, result.cycles.perStep, perStep, timing);
  expectEqual(subject, { macActive: result.cycles.macActive, stalled: result.cycles.stalled }, counts);
  if (!timing?.varies) expectEqual(`${subject}.ringStalled`, result.cycles.ringStalled ?? 0, ringStalled ?? 0);
  return result;
}

/** In all, but for their times where a latency varies. */
export function expectSameJob(subject: string, { timing }: Machine, actual: JobResult, expected: JobResult): void {
  const times = timing?.varies ? { cycles: expected.cycles, elapsed: expected.elapsed } : {};
  expectEqual(subject, { ...actual, ...times }, expected);
}

/** The list fills as the machine's runs end. */
export function recordStates({ card, ring }: Board): FinalState[] {
  const states: FinalState[] = [];
  (ring ?? card).probe.onRunEnd = (state) => states.push(state);
  return states;
}

export function expectScalarModel(
  design: Design,
  { problem, parameters }: Job,
  result: JobResult,
  states: readonly FinalState[],
): void {
  const stored = storeProblem(design, problem);
  const models = range(parameters.runs).map((run) => scalarSb(design, stored, { ...parameters, run }));
  const expected = models.map(({ x, p }, run) => ({ run, x, p }));
  const saturations = sum(models.map((model) => model.saturations));
  const spins = expected.map(({ x }) => Array.from(x, (value) => (value > 0 ? 1 : -1)));
  const subject = `a job of ${problem.size} spins`;
  expectEqual(`${subject}: runs`, states, expected);
  expectEqual(`${subject}: spins`, result.spins, spins);
  expectEqual(`${subject}: saturations`, result.precision?.saturations ?? 0, saturations);
}

export async function checkJob(machine: Machine, job: Job): Promise<JobResult & { states: FinalState[] }> {
  const states = recordStates(machine);
  const result = await timeJob(machine, job);
  expectScalarModel(machine.card.design, job, result, states);
  return { ...result, states };
}
