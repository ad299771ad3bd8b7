/** One function for each stored vector cell. They take pointers, so that copies of a module share their code. */
import { dependencyOrder } from "../netlist/graph.js";
import { isFloatOperation } from "../netlist/operators.js";
import { describeType, isFloat32 } from "../../support/numbers/types.js";
import { ANY_FLOAT, type Bounds, isTiny, NOT_TINY } from "../wasm/floats.js";
import { scalarOperation } from "../wasm/operations.js";
import { isPackable, lanesPerPack, type Packing } from "../wasm/packing.js";
import { i32 } from "../wasm/units.js";
import { Addressing, loadLane, storeLane } from "./addressing.js";
import { anyOf } from "./branches.js";
import { type Cell, type CellOf, isVector } from "./cells.js";
import { suitsSimd } from "./fuse.js";
import { laneBytes, type Layout, slotBytes } from "./layout.js";
import { isSignBit, SimdBody } from "./simd-body.js";
import { longCall } from "../wasm/long-arithmetic.js";

/** Further operands are found by the kernel itself, since a function's parameters are limited. */
const MAX_POINTERS = 32;

/** A version without flushes is worth having from this many float operations, and this many for each quad it must check. */
const UNFLUSHED_FROM = { operations: 32, perCheckedQuad: 2 };

/** In lines. The call and the constants of so short a kernel cost as much as its work. */
const LONGEST_INLINED = 24;

const FEWEST_LANES_TO_PACK = 128;
/** The sizes of memories that keep a copy of bytes. The halves of a smaller one stay in the nearest caches, and a larger needs its room. */
const WORTH_BYTES = { least: 2 ** 22, most: 2 ** 26 };

/** One lane of a computed cell, given a way to get a lane of an operand. */
function laneCode(cell: Cell, lane: number, laneOf: (operand: Cell, lane: number) => string): string {
  if (cell.kind === "gather") return laneOf(cell.operands[cell.picks[lane].operand], cell.picks[lane].lane);
  const operands = cell.operands.map((operand) => laneOf(operand, isVector(operand) ? lane : 0));
  return cell.kind === "operation" ? scalarOperation(cell, operands) : operands[0];
}

/** A computed cell of one lane. */
export function scalarCode(cell: Cell, at: Addressing): string {
  if (cell.kind === "read") return loadLane(cell.type, at.wordRead(cell));
  return laneCode(cell, 0, (operand, lane) =>
    isVector(operand)
      ? loadLane(operand.type, at.pointer(operand), lane * laneBytes(operand.type))
      : at.scalar(operand),
  );
}

/** A kernel's expression as text that copies of it share, and the stored cells that it reads. */
interface Outline {
  readonly root: Cell;
  readonly key: string;
  readonly leaves: readonly Cell[];
  /** In SIMD instructions. */
  readonly floatOperations: number;
}

/** One version of a kernel. */
interface Kernel {
  readonly name: string;
  /** Those of its result and its operands. */
  readonly pointers: readonly string[];
  readonly locals: readonly string[];
  readonly lines: readonly string[];
  readonly mayInline: boolean;
}

/** The function in which a kernel is to run. */
export interface Caller {
  readonly at: Addressing;
  /** The test for a tiny float in a stored cell. */
  hasTiny(leaf: Cell): string;
  /** Whether it has room for so many more lines. If so, it declares the locals. */
  inlines(lines: number, locals: readonly string[]): boolean;
}

export class Kernels {
  private readonly defined = new Map<string, Kernel>();
  private readonly called = new Set<Kernel>();

  constructor(private readonly fused: ReadonlySet<Cell>) {}

  get functions(): string[] {
    return [...this.called].map(({ name, pointers, locals, lines }) =>
      [`(func ${name}`, ...pointers.map((pointer) => `(param ${pointer} i32)`), ...locals, ...lines, ")"].join("\n"),
    );
  }

  /** The statements that compute a vector cell. */
  call(root: Cell, caller: Caller): string {
    const { at } = caller;
    if (root.kind === "long") {
      const pointers = [root, ...root.operands].map((cell) => at.pointer(cell));
      return longCall(root.routine, pointers, root.digits, root.operands[0].type.lanes);
    }
    const outline = this.outline(root);
    const callOf = (loaded: Bounds, packed: ReadonlyMap<Cell, Packing>): string => {
      const pointers = [root, ...outline.leaves.slice(0, MAX_POINTERS)].map((cell) =>
        cell.kind === "read" ? at.wordRead(cell, packed.get(cell)) : at.pointer(cell),
      );
      return this.run(this.define(outline, at, loaded, packed), pointers, caller);
    };
    const packable = suitsSimd(root) ? outline.leaves.slice(0, MAX_POINTERS).filter(worthPacking) : [];
    const alwaysPacked = new Map<Cell, Packing>(
      packable.filter((leaf) => !isFloat32(leaf.type)).map((leaf) => [leaf, 2]),
    );
    const floatLeaves = outline.leaves.filter(mayBeTiny);
    const checkedQuads = floatLeaves.reduce((sum, leaf) => sum + (countedOnWrite(leaf) ? 0 : leaf.type.lanes / 4), 0);
    const worthwhile = Math.max(UNFLUSHED_FROM.operations, UNFLUSHED_FROM.perCheckedQuad * checkedQuads);
    if (outline.floatOperations < worthwhile || !suitsSimd(root)) return callOf(ANY_FLOAT, alwaysPacked);

    const floats = packable.filter((leaf) => isFloat32(leaf.type));
    const inBytes = floats.every((leaf) => worthBytes(leaf, at.layout));
    const packings: Packing[] = floats.length === 0 ? [] : inBytes ? [2, 4] : [2];
    const tiny = floatLeaves.map((leaf) => caller.hasTiny(leaf));
    // The quickest version is tried first, so that no jump comes before it.
    const unless = (hindrances: string[], then: string, otherwise: string): string =>
      `(if ${i32.apply("eqz", anyOf(hindrances))} (then ${then}) (else ${otherwise}))`;
    return packings.reduce(
      (otherwise, packing) => {
        const long = floats.map(({ memory }) => `(i32.load ${i32.constant(at.layout.longCount(memory, packing))})`);
        const packed = new Map([...alwaysPacked, ...floats.map((leaf) => [leaf, packing] as const)]);
        return unless([...tiny, ...long], callOf(NOT_TINY, packed), otherwise);
      },
      unless(tiny, callOf(NOT_TINY, alwaysPacked), callOf(ANY_FLOAT, alwaysPacked)),
    );
  }

  private run(kernel: Kernel, pointers: readonly string[], caller: Caller): string {
    const locals = [...kernel.pointers.map((pointer) => `(local ${pointer} i32)`), ...kernel.locals];
    if (kernel.mayInline && caller.inlines(kernel.lines.length, locals)) {
      return [...pointers.map((value, k) => `(local.set ${kernel.pointers[k]} ${value})`), ...kernel.lines].join("\n");
    }
    this.called.add(kernel);
    return `(call ${kernel.name} ${pointers.join(" ")})`;
  }

  private outline(root: Cell): Outline {
    const isLeaf = (cell: Cell): boolean => cell !== root && !this.fused.has(cell);
    const cells = dependencyOrder([root], (cell) => (isLeaf(cell) ? [] : cell.operands));
    const numbers = new Map(cells.map((cell, k) => [cell, k]));
    const steps = cells.map((cell) => {
      if (isLeaf(cell)) return describeType(cell.type) + (isSignBit(cell) ? " sign" : "");
      const detail = cell.kind === "operation" ? cell.operator + cell.low : cell.kind === "gather" ? cell.wiring : "";
      return `${describeType(cell.type)} ${cell.kind} ${detail} ${cell.operands.map((o) => numbers.get(o)).join()}`;
    });
    const leaves = cells.filter(isLeaf);
    const floatOperations = cells
      .filter((cell) => !isLeaf(cell) && cell.kind === "operation" && isFloatOperation(cell))
      .reduce((sum, cell) => sum + Math.ceil(cell.type.lanes / 4), 0);
    // A kernel that finds some operands by itself serves only this root.
    return { root, leaves, floatOperations, key: leaves.length > MAX_POINTERS ? `${root.id}` : steps.join(";") };
  }

  private define(
    { root, key, leaves }: Outline,
    caller: Addressing,
    loaded: Bounds,
    packed: ReadonlyMap<Cell, Packing>,
  ): Kernel {
    const version = `${loaded.least} ${leaves.map((leaf) => packed.get(leaf) ?? 0).join("")} ${key}`;
    const known = this.defined.get(version);
    if (known) return known;
    const own = caller.elsewhere();
    const parameters = new Map(leaves.slice(0, MAX_POINTERS).map((leaf, k) => [leaf, `$p${k}`]));
    const pointerTo = (leaf: Cell): string =>
      parameters.has(leaf) ? `(local.get ${parameters.get(leaf)})` : own.pointer(leaf);
    const simd = suitsSimd(root)
      ? new SimdBody(root, { fused: this.fused, pointerTo, loaded, packed, sink: caller.layout.sink }).writer
      : undefined;
    const name = `$kernel${this.defined.size}_${root.kind === "operation" ? root.operator : root.kind}_${root.type.lanes}`;
    const findsOperands = leaves.length > MAX_POINTERS;
    const lines = [...(findsOperands ? [Addressing.setNow] : []), ...(simd?.lines ?? laneByLane(root, pointerTo))];
    const kernel = {
      name,
      pointers: ["$out", ...parameters.values()],
      locals: [...(simd?.locals ?? []), ...(findsOperands ? [Addressing.declareNow] : [])],
      lines,
      mayInline: !findsOperands && lines.length <= LONGEST_INLINED,
    };
    this.defined.set(version, kernel);
    return kernel;
  }
}

function worthPacking(leaf: Cell): leaf is CellOf<"read"> {
  if (leaf.kind !== "read" || !isPackable(leaf.type)) return false;
  const { lanes } = leaf.type;
  return lanes % lanesPerPack(2) === 0 && lanes >= FEWEST_LANES_TO_PACK;
}

function worthBytes({ type, memory }: CellOf<"read">, layout: Layout): boolean {
  const bytes = layout.bytesAround(memory);
  return type.lanes % lanesPerPack(4) === 0 && bytes >= WORTH_BYTES.least && bytes <= WORTH_BYTES.most;
}

function mayBeTiny(leaf: Cell): boolean {
  return isFloat32(leaf.type) && (leaf.kind !== "constant" || leaf.value.some((lane) => isTiny(Number(lane))));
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
