import { createHash } from "node:crypto";
import type { Completion } from "../../../driver/dma/dma-channel.js";
import type { RunParameters } from "../../../hal/job.js";
import type { JobPrecision } from "../../../hal/machine/sbm.js";
import type { EnergyFields } from "../../../reports/energy/result.js";
import type { Latency } from "../../../reports/latency/latency.js";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import type { HostProfile } from "../../../rtl-model/spec/design/host-profile.js";
import type { VcdReport } from "../../../rtl-model/toolchain/waveforms/vcd.js";
import type { Polished } from "../heuristics/polish.js";
import type { Problem, SetProblem } from "../../inputs/problems/problem.js";
import type { Trial, TunedSettings } from "../tuning/trial.js";
import type { Engine } from "./engines.js";
import type { Faults } from "./faults.js";
import type { GivenToJob } from "./given.js";
import type { Paths } from "./paths.js";

export interface Run {
  /** The set size, the cut or the energy, worked out on the host from the original problem. */
  readonly value: number;
  readonly valid: boolean;
  /** Constraints broken: for an independent set, the edges inside it. */
  readonly violations: number;
  /** Equal for runs that end with the same positions, bit for bit. */
  readonly positionsHash: string;
  /** The labels whose spin is +1, in the problem's order. */
  readonly selected: readonly string[];
}

export interface Solution extends Pick<Run, "value" | "selected"> {
  /** An index into `runs`. */
  readonly run: number;
  /** ±1 for each variable. */
  readonly spins: readonly number[];
}

/** From the core's own counters. */
export interface Cycles {
  readonly total: number;
  readonly perStep: number;
  /** Cycles in which the MACs took a tile of J, padding included. */
  readonly macActive: number;
  /** Cycles in which they waited for TE to take their sums. */
  readonly stalled: number;
  /** Only with J in the board's memory: cycles in which they waited for nothing but a tile. */
  readonly memoryStalled?: number;
  /** Only in a ring: cycles in which they waited for their next turn. */
  readonly ringStalled?: number;
  /** Derived: the n² products of every step, over all cards' MACs x `total`. */
  readonly macUtilization: number;
}

export interface Precision extends JobPrecision {
  /** Of all updates of a spin. */
  readonly saturatedShare: number;
}

export interface Tuning {
  /** The settings that were searched. The others were given, and stayed as they were. */
  readonly varied: readonly (keyof TunedSettings)[];
  /** The first has the settings that an untuned job would. */
  readonly trials: readonly Trial[];
  /** An untuned job with these gives the same runs. `trial` is an index into `trials`. */
  readonly chosen: TunedSettings & { readonly trial: number };
  /** What the trials ran on. */
  readonly engine: Engine;
  /** How much of the trials' latency rests on assumed host costs. */
  readonly assumedMs: number;
}

/** What was counted of a job's toggles. */
export interface ActivityReport {
  /** Of the signals watched, each value once however many names it has. */
  readonly bits: number;
  /** `toggles` are those of all the bits, scaled up from the sampled cycles to the whole phase. */
  readonly phases: readonly (Readonly<Record<"cycles" | "sampledCycles" | "toggles", number>> & {
    readonly name: string;
  })[];
  readonly saif?: string;
}

/** Plain data, which JSON keeps whole. */
export interface SolveResult extends EnergyFields {
  /** Of this format. */
  readonly version: 1;
  readonly engine: Engine;
  readonly design: Design;
  readonly host: HostProfile;
  readonly completion: Completion;
  /** With the `replace` option: the stock modules that the circuit did not have. */
  readonly replaced?: readonly string[];
  /** The modules whose inside only Verilator has seen, each with its place. Nothing is known of resources or the clock. */
  readonly blackBoxes?: readonly string[];
  readonly problem: Pick<Problem, "kind" | "size" | "edges" | "goal"> & Partial<Pick<SetProblem, "penalty" | "reward">>;
  readonly parameters: RunParameters;
  /** The options that were given and that no other field holds. Results of earlier releases lack it. */
  readonly given?: GivenToJob;
  /** The best valid run, the earliest among equals; null if no run is valid. */
  readonly best: Solution | null;
  readonly runs: readonly Run[];
  readonly cycles: Cycles;
  readonly latency: Latency;
  /** Present unless the design holds J and h as they come, in float32 between walls. */
  readonly precision?: Precision;
  /** With the `paths` option. */
  readonly paths?: Paths;
  /** Present if faults were injected or found. */
  readonly faults?: Faults;
  /** With the `auto` option. `parameters` has its Δt and η, and only a set has a penalty. With `tune`, where the search began. */
  readonly auto?: { readonly penalty?: number };
  /** With the `tune` option. The other fields are those of the chosen job, but the two times include the trials. */
  readonly tuning?: Tuning;
  /** With the `polish` option. */
  readonly polished?: Polished;
  /** Real time in the card model. Only this and `polished.wallMs` differ between equal calls. */
  readonly simulation: { readonly wallMs: number };
  /** Present if the job was run again on `rtl`, which agreed. */
  readonly crossChecked?: true;
  /** With the `vcd` option: what the machine has recorded so far. */
  readonly vcd?: VcdReport;
  /** With the `activity` option. */
  readonly activity?: ActivityReport;
  /** Sentences for the user, where the result is provably poor. */
  readonly warnings: readonly string[];
}

const HASH_DIGITS = 16;

/** The start of the SHA-256 of the positions as little-endian float32, with −0 as +0. */
export function hashPositions(x: Float32Array): string {
  const bytes = new DataView(new ArrayBuffer(x.byteLength));
  for (let spin = 0; spin < x.length; spin++) bytes.setFloat32(4 * spin, x[spin] + 0, true);
  return createHash("sha256").update(bytes).digest("hex").slice(0, HASH_DIGITS);
}

/** Checks every run on the original problem. Nothing is repaired. */
export function judgeRuns(
  problem: Problem,
  spinsByRun: readonly Int8Array[],
  hashes: readonly string[],
): Pick<SolveResult, "best" | "runs"> {
  const runs = spinsByRun.map((spins, run): Run => {
    const { value, violations } = problem.evaluate(spins);
    const selected = problem.labels.filter((_, variable) => spins[variable] === 1);
    return { value: value + 0, valid: violations === 0, violations, positionsHash: hashes[run], selected };
  });
  const sign = problem.goal === "maximize" ? 1 : -1;
  let winner = -1;
  for (const [run, { valid, value }] of runs.entries()) {
    if (valid && (winner < 0 || sign * value > sign * runs[winner].value)) winner = run;
  }
  if (winner < 0) return { best: null, runs };
  const { value, selected } = runs[winner];
  return { best: { value, run: winner, selected: [...selected], spins: [...spinsByRun[winner]] }, runs };
}
