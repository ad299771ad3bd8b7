/** The cycles of one start with J in the board's memory. Refresh makes every step differ, so they are followed one by one. */
import type { Design } from "../../../spec/design/design.js";
import { geometryOf } from "../../../spec/design/geometry.js";
import { turnsReady } from "../../../spec/design/ring-step.js";
import { shareOf, shortestTurn } from "../../../spec/design/ring.js";
import { type CardTiming, tilesOf, writeBackPerStep } from "../../../spec/design/timing.js";
import { type TileSupply, tileSupplyOf } from "./tile-supply.js";

/** In bursts and passes: an estimate follows so many to the cycle, and samples a longer start. */
export const EXACT_WORK = 2 ** 22;
const SAMPLED_WORK = 2 ** 19;

const COUNTS = ["cycles", "macCycles", "stallCycles", "memoryStallCycles", "ringStallCycles"] as const;
type Count = (typeof COUNTS)[number];

/** `stepCycles` is absent until a step has ended. */
export type StreamedCounts = Record<Count, number> & { stepCycles?: number };

export interface StreamedStart {
  readonly design: Design;
  readonly timing: CardTiming;
  readonly size: number;
  readonly steps: number;
  readonly rounds: number;
  /** A round's cycles before its first step. */
  readonly seeding: number;
}

class Walk {
  readonly counts: StreamedCounts = {
    cycles: 0,
    macCycles: 0,
    stallCycles: 0,
    memoryStallCycles: 0,
    ringStallCycles: 0,
  };
  /** What a step costs to follow. */
  readonly work: number;
  /** The cycle in which the next thing can happen. */
  now = 0;
  private readonly supply: TileSupply;
  private readonly passes: number;
  private readonly blocks: number;
  private readonly beats: number;
  /** From a step's last tile to the next step's first. */
  private readonly tail: number;
  /** In a ring, those of the run's latest step, from which it follows when the positions for the next arrive. */
  private passEnds: number[] | undefined;

  /** It counts only the cycles before `until`. */
  constructor(
    private readonly job: StreamedStart,
    private readonly until = Infinity,
  ) {
    const { design, timing, size } = job;
    ({ passes: this.passes, columnBlocks: this.blocks, beats: this.beats } = geometryOf(design, shareOf(design, size)));
    this.supply = tileSupplyOf(design, timing, tilesOf(design, size));
    this.tail = writeBackPerStep(design, size) + timing.lambda;
    this.work = this.supply.bursts + this.passes + (design.fpgas > 1 ? design.fpgas * this.blocks : 0);
  }

  seed(): void {
    this.pass(this.job.seeding);
    this.passEnds = undefined;
  }

  step(): void {
    const { design, size } = this.job;
    const [began, tiles] = [this.now, this.passes * this.blocks];
    const idle = Math.max(0, shortestTurn(design) - tiles);
    turnsReady(design, size, this.passEnds).forEach((ready, turn) => {
      this.pass(Math.max(turn > 0 ? idle : 0, began + ready - this.now), "ringStallCycles");
      if (turn < design.fpgas - 1) this.issue(tiles);
    });
    this.lastTurn();
    this.pass(this.tail);
    if (this.now <= this.until) this.counts.stepCycles = this.now - began;
  }

  /** The one that feeds TE. */
  private lastTurn(): void {
    const { passes, blocks, beats } = this;
    if (beats <= blocks && this.job.design.fpgas === 1) return this.issue(passes * blocks);
    this.passEnds = [];
    for (let pass = 0, teFreeAt = 0; pass < passes; pass++, teFreeAt = this.now - 1 + beats) {
      this.issue(blocks - 1);
      this.pass(Math.max(0, teFreeAt - this.now), "stallCycles");
      this.issue(1);
      this.passEnds.push(this.now - 1);
    }
  }

  private pass(cycles: number, count?: Count): void {
    const counted = Math.max(0, Math.min(cycles, this.until - this.now));
    this.counts.cycles += counted;
    if (count) this.counts[count] += counted;
    this.now += cycles;
  }

  private issue(tiles: number): void {
    // A count that stops among the tiles needs the cycle of each.
    const together = this.until === Infinity ? tiles : 1;
    for (let left = tiles; left > 0; left -= together) {
      this.pass(this.supply.issue(this.now, together) + 1 - together - this.now, "memoryStallCycles");
      this.pass(together, "macCycles");
    }
  }
}

export function workOf(job: StreamedStart): number {
  return new Walk(job).work * job.steps * job.rounds;
}

/** What the counters hold after so many busy cycles, or at the end. */
export function followStart(job: StreamedStart, cycles = Infinity): StreamedCounts {
  const walk = new Walk(job, cycles);
  for (let round = 0; round < job.rounds; round++) {
    walk.seed();
    for (let step = 0; step < job.steps && walk.now < cycles; step++) walk.step();
  }
  return walk.counts;
}

/**
 * The counters at the end, in bounded time. Of a long start it follows the first steps of the first rounds. The other
 * steps take the mean of the later half of those, and the other rounds that of all but the first.
 */
export function sampleStart(job: StreamedStart): StreamedCounts {
  if (workOf(job) <= EXACT_WORK) return followStart(job);
  const walk = new Walk(job);
  const affordable = Math.floor(SAMPLED_WORK / walk.work);
  const rounds = Math.min(job.rounds, Math.max(affordable > 0 ? 2 : 1, Math.floor(affordable / job.steps)));
  // A run's first step differs from the others by less than a buffer of J, and in a ring by the links' latency.
  const fewest = walk.work > EXACT_WORK / 2 && job.design.fpgas === 1 ? 1 : 2;
  const steps = Math.min(job.steps, Math.max(fewest, Math.floor(affordable / rounds)));

  const skipped = COUNTS.map(() => 0);
  const totals = (): number[] => COUNTS.map((count, k) => walk.counts[count] + skipped[k]);
  /** Does something `sampled` times, and adds the mean of those from `settled` on for the rest. */
  const repeat = (times: number, sampled: number, settled: number, act: () => void): void => {
    let before = totals();
    for (let done = 0; done < sampled; done++) {
      if (done === settled) before = totals();
      act();
    }
    totals().forEach((total, k) => (skipped[k] += ((total - before[k]) / (sampled - settled)) * (times - sampled)));
  };
  repeat(job.rounds, rounds, Math.min(1, rounds - 1), () => {
    walk.seed();
    repeat(job.steps, steps, Math.floor(steps / 2), () => walk.step());
  });

  // Rounding the stalls must leave the other cycles as they are.
  const [cycles, ...parts] = totals();
  const whole = parts.map(Math.round);
  const total = Math.round(parts.reduce((rest, part, k) => rest - part + whole[k], cycles));
  return { ...walk.counts, ...Object.fromEntries([total, ...whole].map((value, k) => [COUNTS[k], value])) };
}
