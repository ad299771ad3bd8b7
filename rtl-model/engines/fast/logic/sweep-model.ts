import type { Design } from "../../../spec/design/design.js";
import { type CardTiming, tilesOf } from "../../../spec/design/timing.js";
import type { DmaMemories } from "./card-memories.js";
import { memoized } from "./memoized.js";
import { tileSupplyOf } from "./tile-supply.js";

/** The cycle in which a sweep reads its last tile. */
const lastStreamed = memoized(({ design, timing, tiles }: { design: Design; timing: CardTiming; tiles: number }) =>
  tileSupplyOf(design, timing, tiles).issue(0, tiles),
);

/** The read-back of J as one transaction. */
export class SweepModel {
  /** That of the core's latest start, whose J is swept. */
  size = 1;
  private lastBusy = -Infinity;
  private found = 0;

  constructor(
    private readonly design: Design,
    private readonly timing: CardTiming,
    private readonly memories: DmaMemories,
  ) {}

  get endsAt(): number {
    return this.lastBusy + 1;
  }

  busy(now: number): boolean {
    return now <= this.lastBusy;
  }

  syndrome(now: number): number {
    return this.busy(now) ? 0 : this.found;
  }

  /** The pulse is high in cycle `now`. */
  start(now: number): void {
    if (this.busy(now)) return;
    const { design, timing } = this;
    const tiles = tilesOf(design, this.size);
    this.lastBusy = now + 1 + (timing.memory ? lastStreamed({ design, timing, tiles }) : tiles - 1) + timing.sweep;
    this.found = this.memories.sweep(tiles * design.pr * design.pc * design.pb);
  }
}
