/** Fits arrays into the device's kinds of RAM block. */
import type { Device } from "../devices/schema.js";
import type { Cell } from "../graph/cell.js";
import type { Mapping } from "./mapping.js";

/** A RAM with one write port and one read port. */
export interface RamArray {
  /** Words as wide as the wider port. */
  readonly depth: number;
  readonly laneBits: number;
  readonly lanes: number;
  /** Of the narrower port. */
  readonly portLanes: number;
  /** Whether each lane has a write enable of its own. */
  readonly byLane?: boolean;
  /** Whether the two ports have different clocks. */
  readonly dualClock?: boolean;
}

export interface Tiling {
  readonly blocks: number;
  /** Blocks one above another, between which a read must choose. */
  readonly rows: number;
  /** Parts of the wide word that the narrower port reaches one at a time. */
  readonly banks: number;
}

/**
 * No lane shares a block with part of another, so a block 40 bits wide holds one float32 or two float16. A lane with its
 * own write enable takes whole bytes, or whole blocks if these have no byte enables.
 */
export function tile(
  array: RamArray,
  shape: { depth: number; width: number },
  widthRatio: number,
  byteWidth = shape.width,
): Tiling {
  const { depth, laneBits, lanes, portLanes } = array;
  const bankLanes = Math.min(lanes, portLanes * widthRatio);
  const banks = Math.ceil(lanes / bankLanes);
  const lanesPerBlock = Math.floor(
    shape.width / (array.byLane ? Math.ceil(laneBits / byteWidth) * byteWidth : laneBits),
  );
  const columns =
    lanesPerBlock > 0 ? Math.ceil(bankLanes / lanesPerBlock) : bankLanes * Math.ceil(laneBits / shape.width);
  const rows = Math.ceil(depth / shape.depth);
  return { blocks: banks * columns * rows, rows, banks };
}

/** Blocks of each kind that the shell leaves. */
export function availableBlocks({ ram, shell }: Device): number[] {
  return ram.map(({ count }, kind) => Math.max(0, count - (kind === 0 ? (shell.ramBlocks?.count ?? 0) : 0)));
}

export class RamBlocks {
  private readonly arrays: { cell: Cell; blocksByKind: number[]; kind: number; isPinned: boolean }[] = [];
  private readonly kinds: Device["ramPorts"];

  constructor(private readonly mapping: Mapping) {
    const { ram, ramPorts } = mapping.device;
    this.kinds = ram.map(({ unit }) => ramPorts.find((ports) => ports.unit === unit)!);
  }

  /** Chooses the kind of block of which the array takes the least share. */
  add(cell: Cell, array: RamArray): Tiling {
    const tilings = this.kinds.map(({ shapes, widthRatio, byteWidth }) =>
      shapes
        .map((shape) => tile(array, shape, widthRatio, byteWidth))
        .reduce((best, next) => ((next.blocks - best.blocks || next.rows - best.rows) < 0 ? next : best)),
    );
    const isBarred = this.kinds.map(({ singleClock }) => Boolean(singleClock && array.dualClock));
    const shares = tilings.map(({ blocks }, kind) =>
      isBarred[kind] ? Infinity : blocks / this.mapping.device.ram[kind].count,
    );
    const kind = shares.indexOf(Math.min(...shares));
    this.arrays.push({
      cell,
      blocksByKind: tilings.map(({ blocks }) => blocks),
      kind,
      isPinned: isBarred.includes(true),
    });
    return tilings[kind];
  }

  /** Bills the blocks. All arrays of a kind move the same part of their width to the other kind. */
  bill(): void {
    const moved = this.kinds.map((_, kind) => this.partToMove(kind));
    for (const { cell, blocksByKind, kind, isPinned } of this.arrays) {
      const blocks = blocksByKind[kind];
      const kept = isPinned ? blocks : Math.floor(blocks * (1 - moved[kind]));
      const { ramBlocks } = this.mapping.billOf(cell);
      ramBlocks[kind] += kept;
      if (kept < blocks) ramBlocks[1 - kind] += Math.ceil((blocksByKind[1 - kind] * (blocks - kept)) / blocks);
    }
  }

  /** Enough to bring the kind down to half full, but not so much that the other becomes the fuller. */
  private partToMove(kind: number): number {
    const { device } = this.mapping;
    if (device.ram.length < 2) return 0;
    const shareIn = (placed: number, chosen: number, arrays = this.arrays): number =>
      arrays.reduce((sum, array) => sum + (array.kind === chosen ? array.blocksByKind[placed] : 0), 0) /
      device.ram[placed].count;
    const fullness = availableBlocks(device).map((free, k) => 1 - free / device.ram[k].count + shareIn(k, k));
    const movable = this.arrays.filter(({ isPinned }) => !isPinned);
    const [here, there] = [shareIn(kind, kind, movable), shareIn(1 - kind, kind, movable)];
    if (here === 0) return 0;
    const untilLevel = (fullness[kind] - fullness[1 - kind]) / (here + there);
    return Math.max(0, Math.min(1, untilLevel, (fullness[kind] - 1 / 2) / here));
  }
}
