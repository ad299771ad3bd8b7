/** Counts how often each bit of some signals changes from one sample to the next. Glitches within a cycle are not seen. */
import { countBits, lowestBit } from "../../support/basics/numbers.js";
import { wordsPerLane } from "../../support/numbers/values.js";
import type { Node } from "../netlist/netlist.js";
import type { Probe } from "../simulation/probe.js";

/** One value, however many wires rename it. Bit k of lane n is bit n x width + k, as in the emitted SystemVerilog. */
export class Net {
  readonly bits: number;
  /** Of all its bits together. */
  toggles = 0;
  private readonly last: Uint32Array;
  /** These two have 32 places for each word. */
  private readonly bitToggles: Float64Array | undefined;
  /** The times at which each bit fell, less those at which it rose. */
  private readonly edgeTimes: Float64Array | undefined;

  constructor(
    readonly origin: Node,
    private readonly probe: Probe,
    byBit: boolean,
  ) {
    const { type } = probe;
    this.bits = type.width * type.lanes;
    this.last = new Uint32Array(type.lanes * wordsPerLane(type));
    if (byBit) [this.bitToggles, this.edgeTimes] = [0, 0].map(() => new Float64Array(32 * this.last.length));
  }

  sample(weight: number, time: number): void {
    const { last, bitToggles, edgeTimes } = this;
    const words = this.probe.words();
    let changed = 0;
    for (let k = 0; k < words.length; k++) {
      const word = words[k];
      let differing = word ^ last[k];
      if (differing === 0) continue;
      last[k] = word;
      changed += countBits(differing);
      if (!bitToggles || !edgeTimes) continue;
      for (; differing !== 0; differing &= differing - 1) {
        const bit = lowestBit(differing);
        bitToggles[32 * k + bit] += weight;
        edgeTimes[32 * k + bit] += (1 - 2 * ((word >>> bit) & 1)) * time;
      }
    }
    this.toggles += weight * changed;
  }

  /** Only if it is counted by bit. `highTime` is up to `now`. */
  bit(index: number, now: number): { toggles: number; highTime: number } {
    const { type } = this.probe;
    const place = 32 * wordsPerLane(type) * Math.floor(index / type.width) + (index % type.width);
    const isHigh = (this.last[place >>> 5] >>> (place & 31)) & 1;
    return { toggles: this.bitToggles![place], highTime: this.edgeTimes![place] + isHigh * now };
  }
}

export class ToggleCounter {
  /** By named signal. */
  readonly signals = new Map<Node, Net>();
  readonly nets: readonly Net[];
  /** That the samples stand for, in periods of the main clock. */
  time = 0;

  /** Counting `byBit`, which SAIF needs, takes several times as long. */
  constructor(probes: readonly Probe[], byBit: boolean) {
    const byOrigin = new Map<Node, Net>();
    for (const probe of probes) {
      let origin = probe.node;
      while (origin.kind === "wire" && origin.operands.length > 0) origin = origin.operands[0];
      if (!byOrigin.has(origin)) byOrigin.set(origin, new Net(origin, probe, byBit));
      this.signals.set(probe.node, byOrigin.get(origin)!);
    }
    this.nets = [...byOrigin.values()];
  }

  /** Each change since the last sample counts `weight` times, and the values now hold for `duration`. */
  sample(weight: number, duration: number): void {
    for (const net of this.nets) net.sample(weight, this.time);
    this.time += duration;
  }
}
