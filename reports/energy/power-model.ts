/** Power and energy from resources, clocks and toggles. */
import { sum } from "../../rtl-model/support/basics/numbers.js";
import type { Power } from "../../rtl-model/toolchain/resources/devices/schema.js";
import type { Latency } from "../latency/latency.js";
import type { MemoryLoad } from "./board-memory.js";
import type { Load } from "./loads.js";
import type { LinkLoad } from "./ring-links.js";

type End = "value" | "low" | "high";

const MJ_PER_PJ = 1e-9;
const WATTS_PER_PJ_MHZ = 1e-6;
const WATTS_PER_PJ_GHZ = 1e-3;
/** These parts of a latency are jobs, or pieces of one, and are charged at the mean power of the others. */
const REPEATS = ["tuning", "retries"];

export const SWITCHING = [
  { name: "logic", resource: "logic", coefficient: "logicTogglePJ" },
  { name: "RAM", resource: "ramBlocks", coefficient: "ramTogglePJ" },
  { name: "DSP", resource: "dsp", coefficient: "dspTogglePJ" },
] as const;

/** What draws power besides the circuits. */
interface Boards {
  readonly cards: number;
  /** Of each card. */
  readonly memory: MemoryLoad | undefined;
  readonly links: LinkLoad | undefined;
}

/** The job with every assumed input at one end. */
export class PowerModel {
  readonly staticWatts: number;
  readonly linkWatts: number;
  readonly totalMs: number;
  /** The whole latency over that without repeats. */
  private readonly times: number;
  private readonly phases: string[];

  constructor(
    private readonly power: Power,
    private readonly loads: readonly Load[],
    private readonly latency: Latency,
    private readonly end: End,
    /** What the loads' toggles are multiplied by. */
    readonly rate: number,
    private readonly boards: Boards,
  ) {
    const once = latency.parts.filter(({ name }) => !REPEATS.includes(name));
    const { cards, links } = boards;
    this.staticWatts = cards * power.staticW[end];
    this.linkWatts = links ? WATTS_PER_PJ_GHZ * links.gigabitsPerSecond * links.bitPJ[end] : 0;
    this.totalMs = latency.totalMs;
    this.times = latency.totalMs / sum(once.map(({ ms }) => ms));
    this.phases = once.map(({ name }) => name);
  }

  get idleWatts(): number {
    return this.staticWatts + this.linkWatts + this.clockWatts(this.loads);
  }

  get totalMJ(): number {
    return (this.staticWatts + this.linkWatts) * this.totalMs + this.dynamicMJ(this.loads) + this.memoryMJ;
  }

  get memoryMJ(): number {
    return this.times * sum(this.phases.map((phase) => this.memoryIn(phase)));
  }

  /** If a faster or slower host made the job take that long. The card would do the same work, and idle the rest. */
  totalOver(ms: number): number {
    return this.totalMJ + this.idleWatts * (ms - this.totalMs);
  }

  /** No clock is gated. */
  clockWatts(loads: readonly Load[]): number {
    const { power, end } = this;
    const perClock = ({ own }: Load): number =>
      own.registers * power.registerClockPJ[end] +
      own.ramBlocks * power.ramClockPJ[end] +
      own.dsp * power.dspClockPJ[end];
    return WATTS_PER_PJ_MHZ * sum(loads.map((load) => perClock(load) * load.clockMHz));
  }

  switchingMJ(loads: readonly Load[], kinds: readonly (typeof SWITCHING)[number][] = SWITCHING): number {
    return this.times * sum(this.phases.map((phase) => this.switchingIn(phase, loads, kinds)));
  }

  dynamicMJ(loads: readonly Load[]): number {
    return this.clockWatts(loads) * this.totalMs + this.switchingMJ(loads);
  }

  wattsIn(phase: string): number {
    if (REPEATS.includes(phase)) return this.totalMJ / this.totalMs;
    const ms = this.latency.parts.find(({ name }) => name === phase)?.ms;
    return this.idleWatts + (ms ? (this.switchingIn(phase, this.loads, SWITCHING) + this.memoryIn(phase)) / ms : 0);
  }

  private memoryIn(phase: string): number {
    const { cards, memory } = this.boards;
    return memory ? MJ_PER_PJ * cards * memory.bitPJ[this.end] * (memory.bits[phase] ?? 0) : 0;
  }

  private switchingIn(phase: string, loads: readonly Load[], kinds: readonly (typeof SWITCHING)[number][]): number {
    let pJ = 0;
    for (const { own, toggles } of loads) {
      for (const { resource, coefficient } of kinds) {
        const counts = (resource === "ramBlocks" && toggles.reads) || toggles.signals;
        pJ += own[resource] * this.power[coefficient][this.end] * (counts[phase] ?? 0);
      }
    }
    return MJ_PER_PJ * this.rate * pJ;
  }
}
