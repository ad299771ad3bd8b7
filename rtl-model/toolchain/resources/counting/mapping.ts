import type { Device } from "../devices/schema.js";
import type { Cell, Circuit } from "../graph/cell.js";
import { type Fabric, FABRICS } from "./fabrics.js";

/** What one instance takes, without those below it. Shares of a block add up before they are rounded. */
export class Bill {
  dsp = 0;
  logic = 0;
  registers = 0;
  /** By the device's kinds of RAM block. */
  readonly ramBlocks = [0, 0];
}

const ROUNDING = 1e-9;

/** A circuit being laid on a device: what each instance takes, and how long each cell takes to settle. */
export class Mapping {
  readonly fabric: Fabric;
  readonly bills: Bill[];
  /** These are by cell. */
  readonly delayNs: Float64Array;
  /** The part of that which is spent in a carry chain. */
  readonly carryNs: Float64Array;
  /** Stages of a register or delay line that lie inside a DSP or RAM block. */
  readonly absorbedStages: Uint16Array;
  /** 1 for a read of block RAM, which registers its address. */
  readonly readsBlockRam: Uint8Array;

  constructor(
    { cells, instances }: Circuit,
    readonly device: Device,
  ) {
    this.fabric = FABRICS[device.packing.lutInputs ?? 6];
    this.bills = instances.map(() => new Bill());
    this.delayNs = new Float64Array(cells.length);
    this.carryNs = new Float64Array(cells.length);
    this.absorbedStages = new Uint16Array(cells.length);
    this.readsBlockRam = new Uint8Array(cells.length);
  }

  billOf(cell: Cell): Bill {
    return this.bills[cell.instance.index];
  }

  /** A `smallLut` has at most four inputs; a `carryBit` is a bit of a carry chain that needs no LUT. */
  addLogic(cell: Cell, kind: "fullLut" | "smallLut" | "carryBit" | "looseRegister", count: number): void {
    this.billOf(cell).logic += count * this.device.packing[kind];
  }

  addDelay(cell: Cell, lutLevels: number, carryBits = 0): void {
    const { lutNs, carryBitNs } = this.device.delays;
    this.delayNs[cell.index] += lutLevels * lutNs + carryBits * carryBitNs;
    this.carryNs[cell.index] += carryBits * carryBitNs;
  }

  /** For a tree of gates that would fill this many, were none of their inputs wasted. */
  lutsToFill(filled: number): number {
    return filled <= 1 + ROUNDING ? 1 : Math.max(Math.ceil(filled - ROUNDING), filled * this.fabric.slack);
  }

  /** A LUT picks one of four with six inputs, and one of two with four. */
  muxLevels(choices: number): number {
    return Math.log2(choices) / (this.fabric.inputs / 2 - 1);
  }

  /** A tree of multiplexers that picks one of `choices` words of `bits` bits. */
  addSelector(cell: Cell, choices: number, bits: number): void {
    if (choices <= 1) return;
    this.addLogic(
      cell,
      choices > 2 ? "fullLut" : "smallLut",
      bits * this.lutsToFill((choices - 1) / this.fabric.muxes),
    );
    this.addDelay(cell, this.muxLevels(choices));
  }

  /** Moves up to `stages` of the delay line that alone follows the cell into the cell's block. */
  absorbStages(cell: Cell, stages: number): void {
    let next = cell.onlyReader;
    while (next?.isWiring) next = next.onlyReader;
    if (next?.kind === "delay") this.absorbedStages[next.index] = Math.min(stages, next.part.cycles);
  }
}
