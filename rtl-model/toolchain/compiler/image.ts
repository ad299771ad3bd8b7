/** All that running a compiled circuit needs besides its netlist. It is plain data, so that it can be saved. */

/** A memory is blocks of `blockLanes` elements, `stride` bytes apart. */
export interface Placement {
  readonly start: number;
  readonly blockLanes: number;
  readonly stride: number;
}

/** The first contents of a constant, a register or a ring. */
export interface InitialState {
  readonly address: number;
  /** Whether reset brings them back. */
  readonly reset: boolean;
  /** The index of its clock. */
  readonly clock: number;
  /** A power of two; 1 unless this is a ring, whose slots follow the cycle. */
  readonly slots: number;
  readonly slotBytes: number;
  /** On the tape, the history lies just before the present slot, and does not wrap round. */
  readonly onTape: boolean;
  /** The words of the values in the cycles before now, the oldest first. */
  readonly history: readonly (readonly number[])[];
}

/** How much of a cycle has been worked out. Each takes in those before it. */
export enum Depth {
  none,
  /** The registers, after any asynchronous reset. */
  state,
  ports,
  all,
}

export interface CircuitImage {
  readonly binary: Uint8Array<ArrayBuffer>;
  readonly stopList: number;
  /** Addresses by node id. */
  readonly probes: Readonly<Record<number, number>>;
  /** What each probe needs, by node id. Absent if settling always works everything out. */
  readonly depths?: Readonly<Record<number, Depth>>;
  readonly state: readonly InitialState[];
  /** In the netlist's order. */
  readonly memories: readonly Placement[];
  /** The addresses of the counts, by the cover point's place among the netlist's checks. */
  readonly covers: Readonly<Record<number, number>>;
}

/** The unbroken runs that some of a memory's elements lie in. */
export function* runsOf(
  { start, blockLanes, stride }: Placement,
  elementBytes: number,
  first: number,
  count: number,
): Generator<{ address: number; first: number; count: number }> {
  for (let element = first; element < first + count;) {
    const within = element % blockLanes;
    const length = Math.min(blockLanes - within, first + count - element);
    yield {
      address: start + Math.floor(element / blockLanes) * stride + within * elementBytes,
      first: element,
      count: length,
    };
    element += length;
  }
}
