/** The time that a signal takes to reach modules that lie far apart. Nothing is placed: size stands in for distance. */
import { sum } from "../../../support/basics/numbers.js";
import { append } from "../../netlist/graph.js";
import { capacityOf } from "../counting/totals.js";
import type { Device } from "../devices/schema.js";
import type { Cell, Circuit, Instance } from "../graph/cell.js";
import type { Resources } from "../report.js";

/** A module under this part of the size of the largest reader can sit beside the driver. */
const SMALL = 1 / 4;

interface Net {
  readonly delayNs: number;
  /** The innermost instance that holds all the readers. Its children are the modules that lie apart. */
  readonly meeting: Instance;
  readonly largest: number;
}

/**
 * A driver can sit beside one of the large modules that read it. The way to the others grows with the square root of
 * the share of the device that they fill.
 */
export class Wires {
  /** By instance, the share of the device that it fills. */
  private readonly areas: number[];
  /** By cell. */
  private readonly nets: (Net | undefined)[];

  constructor({ cells }: Circuit, totals: readonly Resources[], device: Device) {
    const capacity = capacityOf(device);
    this.areas = totals.map(({ dsp, ramBlocks, logic }) =>
      Math.max(dsp / capacity.dsp, ramBlocks / capacity.ramBlocks, logic / capacity.logic),
    );
    const readers = new Map<Cell, Instance[]>();
    for (const cell of cells) {
      if (!cell.isBuilt) continue;
      for (const operand of cell.operands) {
        if (operand.instance !== cell.instance && operand.readers > 1) append(readers, operand, cell.instance);
      }
    }
    this.nets = new Array<Net | undefined>(cells.length);
    for (const [driver, instances] of readers) this.nets[driver.index] = this.netTo(instances, device);
  }

  private netTo(readers: readonly Instance[], { delays }: Device): Net | undefined {
    if (readers.every((reader) => reader === readers[0])) return undefined;
    const meeting = readers.reduce(commonAncestor);
    const branches = new Set(readers.map((reader) => branchOf(reader, meeting)));
    branches.delete(meeting);
    if (branches.size < 2) return undefined;
    const areas = [...branches].map(({ index }) => this.areas[index]);
    const largest = areas.reduce((a, b) => Math.max(a, b));
    return { delayNs: delays.crossingNs * Math.sqrt(Math.min(1, sum(areas) - largest)), meeting, largest };
  }

  /** To the farthest reader. */
  from(driver: Cell): number {
    return this.nets[driver.index]?.delayNs ?? 0;
  }

  between(driver: Cell, reader: Cell): number {
    const net = this.nets[driver.index];
    if (!net || driver.instance === reader.instance) return 0;
    const branch = branchOf(reader.instance, net.meeting);
    return branch !== net.meeting && this.areas[branch.index] >= SMALL * net.largest ? net.delayNs : 0;
  }
}

function branchOf(instance: Instance, meeting: Instance): Instance {
  while (instance.depth > meeting.depth + 1) instance = instance.parent!;
  return instance;
}

function commonAncestor(a: Instance, b: Instance): Instance {
  while (a !== b) {
    if (a.depth >= b.depth) a = a.parent!;
    else b = b.parent!;
  }
  return a;
}
