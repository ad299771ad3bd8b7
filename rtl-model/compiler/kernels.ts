/** One function for each stored vector cell. They take pointers, so that copies of a module share their code. */
import { ANY_FLOAT, type Bounds, NOT_TINY } from "../wasm/floats.js";
import { scalarOperation } from "../wasm/operations.js";
import { i32 } from "../wasm/units.js";
import { Addressing, loadLane, storeLane } from "./addressing.js";
import { type Cell, isVector } from "./cells.js";
import { suitsSimd } from "./fuse.js";
import { laneBytes, slotBytes } from "./layout.js";
import { SimdBody } from "./simd-body.js";

/** Further operands are found by the kernel itself, since a function's parameters are limited. */
const MAX_POINTERS = 32;

/** A version without flushes is worth having from this many float operations, and this many for each quad it must check. */
const UNFLUSHED_FROM = { operations: 32, perCheckedQuad: 2 };

/** One lane of a computed cell, given a way to get a lane of an operand. */
export function laneCode(cell: Cell, lane: number, laneOf: (operand: Cell, lane: number) => string): string {
  if (cell.kind === "gather") return laneOf(cell.operands[cell.picks[lane].operand], cell.picks[lane].lane);
  const operands = cell.operands.map((operand) => laneOf(operand, isVector(operand) ? lane : 0));
  return cell.kind === "operation" ? scalarOperation(cell, operands) : operands[0];
}

interface Kernel {
  readonly name: string;
  /** The stored cells it reads; the first ones are its parameters. */
  readonly leaves: readonly Cell[];
  readonly floatOperations: number;
}

export class Kernels {
  private readonly namesByCode = new Map<string, string>();

  constructor(private readonly fused: ReadonlySet<Cell>) {}

  get functions(): string[] {
    return [...this.namesByCode].map(([code, name]) => `(func ${name} ${code})`);
  }

  /** The statement that computes a vector cell. `hasTiny` gives the test for a tiny float in a stored cell. */
  call(root: Cell, caller: Addressing, hasTiny: (leaf: Cell) => string): string {
    const callOf = ({ name, leaves }: Kernel): string => {
      const pointers = [root, ...leaves.slice(0, MAX_POINTERS)].map((cell) => caller.pointer(cell));
      return `(call ${name} ${pointers.join(" ")})`;
    };
    const careful = this.define(root, caller, ANY_FLOAT);
    const floatLeaves = careful.leaves.filter((leaf) => leaf.type.kind === "float");
    const checkedQuads = floatLeaves.reduce((sum, leaf) => sum + (countedOnWrite(leaf) ? 0 : leaf.type.lanes / 4), 0);
    const worthwhile = Math.max(UNFLUSHED_FROM.operations, UNFLUSHED_FROM.perCheckedQuad * checkedQuads);
    if (careful.floatOperations < worthwhile) return callOf(careful);
    const anyTiny = floatLeaves.map(hasTiny).reduce((a, b) => i32.apply("or", a, b), i32.constant(0));
    return `(if ${anyTiny} (then ${callOf(careful)}) (else ${callOf(this.define(root, caller, NOT_TINY))}))`;
  }

  private define(root: Cell, caller: Addressing, loaded: Bounds): Kernel {
    const own = caller.elsewhere();
    const leaves = new Map<Cell, number>();
    const pointerTo = (leaf: Cell): string => {
      if (!leaves.has(leaf)) leaves.set(leaf, leaves.size);
      return leaves.get(leaf)! < MAX_POINTERS ? `(local.get $p${leaves.get(leaf)})` : own.pointer(leaf);
    };
    const simd = suitsSimd(root)
      ? new SimdBody(root, { fused: this.fused, pointerTo, loaded, sink: caller.layout.sink })
      : undefined;
    const lines = simd?.lines ?? laneByLane(root, pointerTo);
    const code = [
      "(param $out i32)",
      ...Array.from({ length: Math.min(leaves.size, MAX_POINTERS) }, (_, k) => `(param $p${k} i32)`),
      ...Array.from({ length: simd?.localsUsed ?? 0 }, (_, k) => `(local $v${k} v128)`),
      ...(leaves.size > MAX_POINTERS ? [Addressing.declareNow, Addressing.setNow] : []),
      ...lines,
    ].join("\n");
    const label = root.kind === "operation" ? root.operator : root.kind;
    const name = this.namesByCode.get(code) ?? `$kernel${this.namesByCode.size}_${label}_${root.type.lanes}`;
    this.namesByCode.set(code, name);
    return { name, leaves: [...leaves.keys()], floatOperations: simd?.floatOperations ?? 0 };
  }
}

/** Memories keep a count of their tiny floats, so that reading one needs no check. */
function countedOnWrite(leaf: Cell): boolean {
  return leaf.kind === "read";
}

/** Non-zero if the cell may hold a tiny float. */
export function tinyTest(leaf: Cell, at: Addressing): string {
  if (leaf.kind === "read") return `(i32.load ${i32.constant(at.layout.tinyCount(leaf.memory))})`;
  return `(call ${isVector(leaf) ? "$anyTiny" : "$countTiny"} ${at.pointer(leaf)} ${i32.constant(slotBytes(leaf.type))})`;
}

function laneByLane(root: Cell, pointerTo: (leaf: Cell) => string): string[] {
  const laneOf = (leaf: Cell, lane: number): string =>
    loadLane(leaf.type, pointerTo(leaf), lane * laneBytes(leaf.type));
  return Array.from({ length: root.type.lanes }, (_, lane) =>
    storeLane(root.type, "(local.get $out)", laneCode(root, lane, laneOf), lane * laneBytes(root.type)),
  );
}
