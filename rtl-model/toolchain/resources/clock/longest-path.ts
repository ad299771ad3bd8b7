/** Static timing on the device's assumed delays. The top module's ports count as registers. */
import { type ClockDomain, mainClock } from "../../netlist/clocks.js";
import type { Mapping } from "../counting/mapping.js";
import { followsOperator } from "../counting/registers.js";
import type { Cell, Circuit, Instance } from "../graph/cell.js";
import type { Wires } from "./wires.js";

export interface Hop {
  readonly cell: Cell;
  readonly role: "start" | "wire" | "logic" | "end" | "floor";
  readonly delayNs: number;
  /** The clocks over which the whole delay is spread. */
  readonly stages: number;
}

/** Where a path ends: at `cell`, by way of its operand `last`. */
interface Ending {
  readonly cell: Cell;
  readonly last: Cell;
  readonly delayNs: number;
}

/** The paths that end on one clock. */
interface Group {
  readonly clock: ClockDomain;
  longest: Ending | undefined;
}

export interface Period {
  readonly clock: ClockDomain;
  /** The shortest that its paths allow. */
  readonly delayNs: number;
}

const UNTIMED = -Infinity;

export class Timing {
  /** These are by cell. When its value has settled: */
  private readonly arrival: Float64Array;
  /** When the path that settles last entered the cell's module. */
  private readonly entry: Float64Array;
  private readonly previous: (Cell | undefined)[];
  /** By instance, the multicycle module in which it lies. */
  private readonly steady: (Instance | undefined)[] = [];
  /** By the clock's name. */
  private readonly groups = new Map<string, Group>();

  constructor(
    { cells, outputs, instances }: Circuit,
    private readonly mapping: Mapping,
    private readonly wires: Wires,
    multicycle: readonly string[],
  ) {
    for (const instance of instances) {
      const above = instance.parent && this.steady[instance.parent.index];
      const isListed = multicycle.includes(instance.moduleName) || multicycle.includes(instance.role);
      this.steady.push(above ?? (isListed ? instance : undefined));
    }
    this.arrival = new Float64Array(cells.length).fill(UNTIMED);
    this.entry = new Float64Array(cells.length);
    this.previous = new Array<Cell | undefined>(cells.length);
    const built = cells.filter((cell) => cell.isBuilt);
    for (const cell of built) this.settle(cell);
    for (const cell of built) {
      if (mapping.readsBlockRam[cell.index]) this.endAt(cell, cell.operands[0]);
      else if (cell.holdsState && !this.isAddressRegister(cell)) {
        for (const last of cell.operands) if (!this.isForeignReset(cell, last)) this.endAt(cell, last);
      }
    }
    for (const output of outputs) {
      const arrival = this.arrival[output.index];
      if (arrival !== UNTIMED) this.consider(this.groupOf(this.launcherOf(output).clock), output, output, arrival);
    }
    if (this.groups.size === 0) this.groupOf(mainClock);
  }

  /** Of each clock that drives anything, the one that limits the others first. */
  get periods(): Period[] {
    const { floorNs, registerNs } = this.mapping.device.delays;
    return [...this.groups.values()]
      .map(({ clock, longest }) => ({ clock, delayNs: Math.max(floorNs, registerNs + (longest?.delayNs ?? 0)) }))
      .sort((a, b) => b.delayNs * b.clock.ratio - a.delayNs * a.clock.ratio || (a.clock.name < b.clock.name ? -1 : 1));
  }

  /** A clock's longest path, first hop first. It is empty if nothing varies. */
  hops(clock: ClockDomain): Hop[] {
    const { longest } = this.groupOf(clock);
    if (!longest) return [];
    const { cell: end, last, delayNs } = longest;
    const { registerNs, floorNs } = this.mapping.device.delays;
    const hops: Hop[] = [];
    const add = (cell: Cell, role: Hop["role"], wholeNs: number, stages = 1): void => {
      if (wholeNs > 0 || role === "start" || role === "end") {
        hops.push({ cell, role, delayNs: wholeNs / stages, stages });
      }
    };
    add(end, "floor", floorNs - registerNs - delayNs);
    if (end !== last) add(end, "wire", this.wireAfter(end), this.wireStages(end));
    add(end, "end", 0);
    let stages = this.stagesOf(end, last);
    for (let cell: Cell | undefined = last, reader = end; cell; reader = cell, cell = this.previous[cell.index]) {
      if (cell.instance !== reader.instance) {
        stages = 1;
        add(cell, "wire", this.wires.between(cell, reader), this.wireStages(cell));
      }
      add(cell, "logic", this.ownNs(cell, this.previous[cell.index]), stages);
      if (!this.previous[cell.index]) add(cell, "start", registerNs);
    }
    return hops.reverse();
  }

  private settle(cell: Cell): void {
    const { index } = cell;
    if (cell.part.isCrossing) return;
    const starts = cell.holdsState || cell.kind === "input" || this.mapping.readsBlockRam[index] === 1;
    if (starts) {
      this.arrival[index] = this.ownNs(cell);
      return;
    }
    for (const operand of cell.operands) {
      if (operand.kind === "memory" && operand.part.memory!.dualClock) continue;
      const reached = this.arrivalAt(cell, operand);
      const settled = reached + this.ownNs(cell, operand);
      if (settled <= this.arrival[index]) continue;
      this.arrival[index] = settled;
      this.previous[index] = operand;
      this.entry[index] = operand.instance === cell.instance ? this.entry[operand.index] : reached;
    }
  }

  /** A carry chain starts on the low bits while the one that feeds it is still at the high ones. */
  private ownNs(cell: Cell, operand?: Cell): number {
    const { delayNs, carryNs } = this.mapping;
    if (!operand) return delayNs[(this.isAddressRegister(cell) ? cell.operands[0] : cell).index];
    if (carryNs[cell.index] === 0) return delayNs[cell.index];
    while (operand.isWiring && operand.part.low === 0) operand = operand.operands[0];
    const feederNs = operand.kind === "add" || operand.kind === "sub" ? carryNs[operand.index] : 0;
    return delayNs[cell.index] - Math.min(carryNs[cell.index], feederNs);
  }

  /** A block RAM's only stage is at its address, so the access falls in the clock after. */
  private isAddressRegister({ kind, part, operands: [read] }: Cell): boolean {
    if (kind !== "delay" || part.cycles > 1 || !this.mapping.readsBlockRam[read.index]) return false;
    return read.operands[1].part.memory!.readLatency === 1;
  }

  /** Where the path that settles last starts. */
  private launcherOf(cell: Cell): Cell {
    while (this.previous[cell.index]) cell = this.previous[cell.index]!;
    return cell;
  }

  /** An asynchronous reset has a time to meet only if it comes from the register's own clock. */
  private isForeignReset(cell: Cell, operand: Cell): boolean {
    const isReset = cell.part.hasAsyncReset && operand === cell.operands.at(-1);
    return isReset && this.launcherOf(operand).clock.name !== cell.clock.name;
  }

  private groupOf(clock: ClockDomain): Group {
    let group = this.groups.get(clock.name);
    if (!group) this.groups.set(clock.name, (group = { clock, longest: undefined }));
    return group;
  }

  private endAt(cell: Cell, last: Cell): void {
    const group = this.groupOf(cell.clock);
    const arrival = this.arrivalAt(cell, last);
    const entry = last.instance === cell.instance ? this.entry[last.index] : arrival;
    if (arrival === UNTIMED) return;
    const onward = this.wireAfter(cell) / this.wireStages(cell);
    this.consider(group, cell, last, entry + (arrival - entry) / this.stagesOf(cell, last) + onward);
  }

  private consider(group: Group, cell: Cell, last: Cell, delayNs: number): void {
    if (delayNs > (group.longest?.delayNs ?? UNTIMED)) group.longest = { cell, last, delayNs };
  }

  /** The logic in a module before a delay line is a pipelined operator, cut evenly among the line's stages. */
  private stagesOf(end: Cell, last: Cell): number {
    if (end.kind !== "delay" || end === last) return 1;
    return Math.max(1, end.part.cycles - this.mapping.readsBlockRam[last.index]);
  }

  /** The stages of a delay line that pipelines no arithmetic are spaced out along the wire that it drives. */
  private wireStages(cell: Cell): number {
    const { driver } = cell;
    if (driver.kind !== "delay" || (followsOperator(driver) && driver.width > 1)) return 1;
    return driver.part.cycles + 1;
  }

  /** The wire of which the first stretch lies before the delay line's first stage. */
  private wireAfter(cell: Cell): number {
    return this.wireStages(cell) > 1 ? this.wires.from(cell) : 0;
  }

  private arrivalAt(reader: Cell, driver: Cell): number {
    const arrival = this.arrival[driver.index];
    if (driver.instance === reader.instance) return arrival;
    const steady = this.steady[driver.instance.index];
    if (steady && steady !== this.steady[reader.instance.index]) return UNTIMED;
    const wireNs = this.wires.between(driver, reader);
    return wireNs === 0 ? arrival : arrival + wireNs / this.wireStages(driver);
  }
}
