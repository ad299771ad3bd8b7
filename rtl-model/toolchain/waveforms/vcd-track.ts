/** One simulator's part of a VCD file. */
import { DEFAULT_CLOCK_MHZ } from "../netlist/clocks.js";
import type { Probe } from "../simulation/probe.js";
import type { Simulator } from "../simulation/simulator.js";
import { selectSignals, selectTrigger } from "./selection.js";
import { Clocks, type Span } from "./vcd-clocks.js";
import type { RecordVcdOptions } from "./vcd-options.js";
import { type Copy, Variables } from "./vcd-variables.js";

export interface Sample {
  /** The clock edges before it, which name its instant. */
  readonly edges: number;
  readonly cycle: number;
  /** Absent if the instant has been sampled before. */
  readonly span?: Span;
  readonly changes: string;
}

export class Track {
  readonly variables: Variables;
  /** Those not yet written, since other simulators are behind. */
  readonly samples: Sample[] = [];
  /** The latest instant that it has seen, in its window or not. */
  reached = -1;
  private readonly clocks: Clocks;
  private trigger: Probe | undefined;
  private wasInReset: boolean | undefined;

  constructor(
    private readonly simulator: Simulator,
    options: RecordVcdOptions,
    copy?: Copy,
  ) {
    this.clocks = new Clocks(simulator, options.clockMHz ?? DEFAULT_CLOCK_MHZ);
    this.variables = new Variables(simulator.netlist, selectSignals(simulator, options), copy);
    if (typeof options.from === "string") this.trigger = selectTrigger(simulator, options.from);
  }

  /** A cycle's values appear at the rising edge that begins it. With several clocks, this is called for each one's edges. */
  look(cycle: number, inReset: boolean): void {
    const { simulator, variables } = this;
    const edges = simulator.clocks.reduce((all, clock) => all + simulator.cycleOf(clock), 0);
    // A cycle comes twice when an assertion stopped it. The values that failed stay, and a reset rises mid-cycle.
    const isAgain = edges === this.reached && !this.trigger;
    this.reached = edges;
    if (this.trigger?.number() === 0) return;
    this.trigger = undefined;
    const reset = inReset === this.wasInReset ? "" : `${Number(inReset)}${variables.resetCode}\n`;
    this.wasInReset = inReset;
    if (isAgain) this.samples.push({ edges, cycle, changes: reset });
    else this.samples.push({ edges, cycle, span: this.clocks.span(), changes: reset + variables.changes() });
  }
}
