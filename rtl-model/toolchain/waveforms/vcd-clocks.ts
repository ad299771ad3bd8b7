/** The clocks of a VCD file, and its time. */
import { PICOSECONDS_PER_MICROSECOND, Timeline } from "../netlist/clocks.js";
import type { Simulator } from "../simulation/simulator.js";
import { WaveformError } from "./vcd-options.js";
import { clockCode } from "./vcd-variables.js";

/** From one rising edge of any clock to the next, during which no signal changes. Times are in picoseconds. */
export interface Span {
  readonly start: number;
  readonly end: number;
  /** Whether the main clock's cycle ends with it. */
  readonly endsCycle: boolean;
  /** The clocks' changes at its start. */
  readonly levels: string;
  /** And those within it, in order. */
  readonly falls: readonly (readonly [time: number, change: string])[];
}

export class Clocks {
  private readonly timeline: Timeline;
  /** By clock, as last written. */
  private readonly isHigh: (boolean | undefined)[] = [];

  constructor(
    private readonly simulator: Simulator,
    private readonly clockMHz: number,
  ) {
    this.timeline = new Timeline(simulator.clocks);
    const tooFast = simulator.clocks.find(({ ratio }) => 2 * ratio * clockMHz > PICOSECONDS_PER_MICROSECOND);
    if (!tooFast) return;
    throw new WaveformError(
      `at ${clockMHz} MHz, half a period of the clock "${tooFast.name}" is less than the VCD's time step of 1 ps; lower clockMHz`,
    );
  }

  /** The span that the simulator is in. */
  span(): Span {
    const { clocks, cycle } = this.simulator;
    if (clocks.length > 1) return this.spanAmongClocks();
    const falls = [[this.timeOf(cycle + 0.5), `0${clockCode(0)}\n`]] as const;
    return {
      start: this.timeOf(cycle),
      end: this.timeOf(cycle + 1),
      endsCycle: true,
      levels: `1${clockCode(0)}\n`,
      falls,
    };
  }

  /** Works in half ticks, so that a falling edge is exact too. */
  private spanAmongClocks(): Span {
    const { simulator, isHigh } = this;
    const { periods, firstEdges } = this.timeline;
    const edges = simulator.clocks.map((clock, k) => {
      const count = simulator.cycleOf(clock);
      const next = 2n * (firstEdges[k] + BigInt(count) * periods[k]);
      // A clock that lags is low until its first edge.
      const rose = count === 0 && clock.phase > 0 ? -periods[k] : next - 2n * periods[k];
      return { k, rose, fall: rose + periods[k], next };
    });
    const start = edges.reduce((latest, { rose }) => (rose > latest ? rose : latest), 0n);
    const end = edges.reduce((first, { next }) => (next < first ? next : first), edges[0].next);
    const mainPeriod = 2n * periods[0];
    const timeAt = (half: bigint): number =>
      this.timeOf(Number(half / mainPeriod) + Number(half % mainPeriod) / Number(mainPeriod));

    let levels = "";
    for (const { k, fall } of edges) {
      if (isHigh[k] !== fall > start) levels += `${Number(fall > start)}${clockCode(k)}\n`;
      isHigh[k] = fall >= end;
    }
    const falls = edges
      .filter(({ fall }) => fall > start && fall < end)
      .map(({ k, fall }) => [timeAt(fall), `0${clockCode(k)}\n`] as const)
      .sort(([a], [b]) => a - b);
    return { start: timeAt(start), end: timeAt(end), endsCycle: edges[0].next === end, levels, falls };
  }

  /** Each edge is rounded on its own, so that errors never add up. */
  private timeOf(cycles: number): number {
    return Math.round((cycles * PICOSECONDS_PER_MICROSECOND) / this.clockMHz);
  }
}
