/** From the card's own counters. */
export interface CoreCycles {
  total: number;
  perStep: number;
  macActive: number;
  stalled: number;
  /** Only with J in the board's memory: the cycles in which MM waited for nothing but a tile. */
  memoryStalled?: number;
  /** In a ring: MM waited for its next turn. */
  ringStalled?: number;
}

/** What a job's starts have counted so far. */
export interface Counters {
  readonly cycles: CoreCycles;
  saturations: number;
}

export function emptyCounters(): Counters {
  return { cycles: { total: 0, perStep: 0, macActive: 0, stalled: 0 }, saturations: 0 };
}
