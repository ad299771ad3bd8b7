import type { PathRequest } from "../../../board/card/fabric.js";
import type { Design } from "../../../spec/design/design.js";
import type { Storage } from "../kernels/evolve.js";
import type { RecipeKind } from "../kernels/recipes.js";
import type { Program } from "../program/program.js";
import type { BitRows } from "./bit-rows.js";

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
  /** The addresses of J and h, both as DMA wrote them. */
  readonly couplings: number;
  readonly fields: number;
  /** The address of the float32 that each code of a narrow J stands for. */
  readonly meanings: number;
  /** The address of the program's tables. */
  readonly tables: number;
}

/** A job before J has been surveyed. */
export type StartedJob = Omit<CoreJob, "exactBits">;

/**
 * How J·x is computed while the state is regular; `careful` serves otherwise. All give the same bits. `floats` is the
 * address of all of J as float32, where there is room for that.
 */
export type Method = SumMethod & { readonly graph?: Graph };

type SumMethod =
  | { readonly kind: "careful" | "plain" | "wide"; readonly floats?: number }
  | { readonly kind: "dense"; readonly floats: number; readonly strips: number; readonly count: number }
  | { readonly kind: "sparse"; readonly additions: number; readonly count: number }
  | TableMethod;

/** For a J that is watched. The method then makes only the steps in which too many spins move for recipes. */
export interface Graph {
  readonly rows: BitRows;
  /** The base wall, 1 or −1. */
  readonly wall: number;
  readonly recipes: RecipeKind | undefined;
  /** Of a step by the method, in the units of `chooseMethod`: whatever the rows, and for each row that is awake. */
  readonly costs: { readonly step: number; readonly row: number };
}

export interface TableMethod {
  readonly kind: "tables";
  readonly values: number;
  /** By block, row and group: how many bytes into the group's table its entry lies, in 16 bits. */
  readonly lookups: number;
  /** By row, the couplings of the group with its diagonal; absent if the diagonal has one of the two values. */
  readonly diagonal: number | undefined;
  /** By block, from 0 to the number of blocks, and row: Σ|J| over that block and all after it. Only block 0 has one, of zeros, unless rows are skipped. */
  readonly remaining: number;
  readonly skipsPinnedRows: boolean;
}
