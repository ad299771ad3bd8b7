import type { Check, Memory, Node, RegisterNode } from "../netlist/netlist.js";

/** What the simulator asks of a back end. Values are 32-bit words, one or two a lane. */
export interface Backend {
  /** A function that gives the settled value of an observed node. The array it returns may be overwritten later. */
  reader(node: Node): () => Uint32Array;
  /** A function that sets an input of the top module. */
  writer(node: Node): (words: Uint32Array) => void;
  /** Overwrites what an observed register holds. Returns false if the back end does not keep it as a register. */
  deposit(node: RegisterNode, words: Uint32Array): boolean;
  /** Clocks up to `limit` cycles, stopping before the edge of a cycle in which an assertion fails or `until` has a high bit. */
  run(limit: number, until: readonly Node[]): RunOutcome;
  /** Clocks one cycle with reset high. */
  reset(): void;
  readMemory(memory: Memory, first: number, count: number): Uint32Array;
  /** The clock edges so far at which a cover point held. */
  hits(cover: Check): number;
}

export interface RunOutcome {
  readonly cycles: number;
  readonly failed?: Check;
}
