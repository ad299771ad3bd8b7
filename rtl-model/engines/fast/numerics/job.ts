import type { PathRequest } from "../../../board/card/fabric.js";
import type { Design } from "../../../spec/design/design.js";
import type { Storage } from "../kernels/evolve.js";
import type { Program } from "../program/program.js";

/** What the registers and memories hold when the core starts. Plain data, so that it can go to other threads. */
export interface CoreJob {
  readonly design: Design;
  readonly program: Program;
  readonly storage: Storage;
  readonly size: number;
  /** The rows that TE must update: the problem's, and if its lanes are not independent, the rest of their last vector. */
  readonly rows: number;
  readonly steps: number;
  readonly firstRun: number;
  readonly runs: number;
  readonly key: readonly [low: number, high: number];
  readonly dt: number;
  readonly eta: number;
  readonly gain: number;
  readonly alpha0: number;
  readonly slope: number;
  readonly heat: number;
  readonly chaos: number;
  readonly bipolar: number;
  /** In fixed point: float32 sums J·x exactly while no code of x is above 2 to this power. */
  readonly exactBits: number;
  readonly pathRequest: PathRequest | undefined;
  /** The addresses of J, as float32, and h, both in the order that DMA wrote them. */
  readonly couplings: number;
  readonly fields: number;
  /** The address of the program's tables. */
  readonly tables: number;
}

/** How J·x is computed while the state is regular; `careful` serves otherwise. All give the same bits. */
export type Method =
  | { readonly kind: "careful" | "plain" | "wide" }
  | { readonly kind: "dense"; readonly strips: number; readonly count: number }
  | { readonly kind: "sparse"; readonly additions: number; readonly count: number }
  | TableMethod;

export interface TableMethod {
  readonly kind: "tables";
  readonly values: number;
  /** By block, row and group: how many bytes into the group's table its entry lies, in 16 bits. */
  readonly lookups: number;
  /** By row, the couplings of the group with its diagonal; absent if the diagonal has one of the two values. */
  readonly diagonal: number | undefined;
  /** By block, from 0 to the number of blocks, and row: Σ|J| over that block and all after it. */
  readonly remaining: number;
  readonly skipsPinnedRows: boolean;
}
