/** Clocks, and when their edges come. */
import { fractionOf } from "../../support/basics/fractions.js";

/** A free-running clock, stated in terms of the main one. Clocks of one name are one clock. */
export interface ClockDomain {
  readonly name: string;
  /** Its frequency over the main clock's. */
  readonly ratio: number;
  /** The part of its own period by which it lags, from 0 up to 1. */
  readonly phase: number;
}

export const mainClock: ClockDomain = Object.freeze({ name: "main", ratio: 1, phase: 0 });

/** Sets of clocks are bit masks. */
export const MAX_CLOCKS = 30;

/** Of the main clock, where a waveform or a delay in Verilog needs a time and none is given. */
export const DEFAULT_CLOCK_MHZ = 100;
export const PICOSECONDS_PER_MICROSECOND = 1e6;

/** What a clock drives. */
export interface Clocked {
  /** Absent for the main clock. */
  readonly clock?: ClockDomain;
}

export function clockOf({ clock }: Clocked): ClockDomain {
  return clock ?? mainClock;
}

/** A moment at which at least one clock rises. */
export interface Instant {
  /** In periods of the main clock. */
  readonly time: number;
  /** Bit k is set if clock k rises. */
  readonly mask: number;
}

function gcd(a: bigint, b: bigint): bigint {
  return b === 0n ? a : gcd(b, a % b);
}

/** Clock k's edge n, counted from 0, comes at (n + 1 + phase) periods. Whole ticks keep edges that coincide together for ever. */
export class Timeline {
  /** In ticks, by clock. */
  readonly periods: readonly bigint[];
  readonly firstEdges: readonly bigint[];

  /** The main clock comes first. */
  constructor(readonly clocks: readonly ClockDomain[]) {
    const fractions = clocks.map(({ ratio, phase }) => [...fractionOf(ratio), ...fractionOf(phase)]);
    const mainPeriod = fractions.map(([times, , , parts]) => times * parts).reduce((a, b) => (a / gcd(a, b)) * b);
    this.periods = fractions.map(([times, per]) => (mainPeriod / times) * per);
    this.firstEdges = fractions.map(([, , lag, parts], k) => this.periods[k] + (this.periods[k] / parts) * lag);
  }

  /** Whether the compiled circuit's 64-bit counters can hold it. */
  get isCountable(): boolean {
    return this.firstEdges.every((ticks) => ticks < 2n ** 62n);
  }

  /** Each clock's edges before a clock's edge number `edge`. */
  countsBefore(clock: number, edge: number): number[] {
    const time = this.firstEdges[clock] + BigInt(edge) * this.periods[clock];
    return this.firstEdges.map((first, k) => (time > first ? Number((time - first - 1n) / this.periods[k]) + 1 : 0));
  }

  /** `counts` are each clock's edges so far. */
  after(counts: readonly number[]): Instant {
    if (counts.length === 1) return { time: counts[0] + 1, mask: 1 };
    const due = counts.map((count, k) => this.firstEdges[k] + BigInt(count) * this.periods[k]);
    const first = due.reduce((a, b) => (a < b ? a : b));
    const [period] = this.periods;
    return {
      time: Number(first / period) + Number(first % period) / Number(period),
      mask: due.reduce((mask, ticks, k) => (ticks === first ? mask | (1 << k) : mask), 0),
    };
  }
}
