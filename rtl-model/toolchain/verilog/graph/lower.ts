/** One module of Yosys's netlist as a graph. */
import { InputError } from "../../../support/errors.js";

import { dependencyOrder } from "../../netlist/graph.js";
import {
  type Attributes,
  bitsIn,
  isBeforeLoad,
  isSet,
  type JsonModule,
  type JsonNet,
  moduleNameOf,
  placeOf,
} from "../yosys/json.js";
import { PROPERTY_STATE } from "../source/reword.js";
import { CHECKS, outputsOf } from "./cell-outputs.js";
import { Cell, numbered, TRI_STATE } from "./cell.js";
import { addFirstCycle, checksOf, markUnreachedConditions, type Surroundings } from "./checks.js";
import { combinationalOutputs, lowerCombinational } from "./combinational.js";
import { claimOutputs, type Driver, twoDrivers } from "./conflicts.js";
import { addRegisters, flipFlopOf, isFlipFlop, isLatch, wordLevel } from "./flip-flops.js";
import { cellsThatKeepUnknown, placeBuffers } from "./frontend-quirks.js";
import { Gates } from "./gates.js";
import {
  type Bit,
  type Bits,
  filled,
  FIRST_NET,
  FLOATING,
  type Graph,
  holdsState,
  isConstant,
  type Net,
  resized,
  UNKNOWN,
} from "./graph.js";
import type { Hierarchy, Role, Roles } from "./hierarchy.js";
import { highestNet } from "./inline.js";
import { keepNets } from "./keep-nets.js";
import { isStub, lowerStub } from "./library-cells.js";
import { memoryNameOf, MemoryPorts } from "./memories.js";

const IGNORED = /^\$(print|scopeinfo|specify[23]|specrule|input_port)$/;
const CROSSING_ATTRIBUTES = /^(sbm_crossing|async_reg)$/i;

function isCrossing(attributes: Attributes = {}): boolean {
  return Object.keys(attributes).some((key) => CROSSING_ATTRIBUTES.test(key) && isSet(attributes[key]));
}

export class Lowering implements Surroundings {
  readonly g: Gates;
  readonly graph: Graph;
  private readonly cells: Cell[];
  private readonly memories = new Map<string, MemoryPorts>();
  /** By the bits of Yosys's netlist. */
  readonly drivers = new Map<Bit, Driver>();
  private readonly initial = new Map<Bit, Bit>();
  /** Clock inputs that are tied to a constant. */
  private readonly still = new Set<Bit>();
  private readonly variables = new Set<string>();

  constructor(
    readonly hierarchy: Hierarchy,
    key: string,
    readonly module: JsonModule,
    roles: Roles,
  ) {
    const g = (this.g = new Gates(highestNet(module) + FIRST_NET + 1, hierarchy.keepsUndefined));
    const source = (g.source = this.sourceOf(module.attributes, hierarchy.file));
    const name = moduleNameOf(key);
    this.graph = {
      name,
      source,
      inputs: [],
      outputs: [],
      nets: [],
      ops: g.ops,
      memories: [],
      checks: [],
      instances: [],
    };
    this.cells = Object.entries(module.cells)
      .filter(([, { type }]) => !IGNORED.test(type))
      .map(([own, json]) => new Cell(own, wordLevel(json), this.sourceOf(json.attributes), g));
    placeBuffers(this.cells);
    this.addPorts(roles);
    this.findDrivers();
    if (g.keepsUndefined) markUnreachedConditions(this);
    this.addNets();
    keepNets(this, hierarchy.kept);
    for (const [own, json] of Object.entries(module.memories ?? {})) {
      const identity = { name: own[0] === "$" ? "table" : own, source: this.sourceOf(json.attributes) };
      this.memories.set(own, new MemoryPorts(g, json, { ...identity, isCrossing: isCrossing(json.attributes) }));
      this.memories
        .get(own)!
        .keepInRegistersIfFixed(
          this.cells.filter(({ parameters }) => parameters.MEMID && memoryNameOf(parameters) === own),
        );
    }
    this.addCells();
    for (const memory of this.memories.values()) memory.addTo(this.graph);
    this.graph.memories.push(...g.tables);
    this.resolveAll();
  }

  /** What a bit is that was given no value. */
  private get unset(): Bit {
    return this.g.keepsUndefined ? UNKNOWN : 0;
  }

  sourceOf(attributes: Attributes | undefined, otherwise = this.graph.source): string {
    const place = placeOf(this.hierarchy.netlist, attributes);
    return place ? `${place.file}:${place.line}` : otherwise;
  }

  private netOf(name: string, net: JsonNet): Net {
    const { attributes, offset = 0 } = this.module.netnames[name] ?? net;
    const bits = numbered(net.bits);
    const driver = this.drivers.get(bits[0]);
    const source = this.sourceOf(attributes, driver instanceof Cell ? driver.source : undefined);
    const isVariable = this.variables.has(name);
    return { name, bits, source, signed: !!net.signed, offset, isVariable, isCrossing: isCrossing(attributes) };
  }

  private addPorts(roles: Roles): void {
    const { g, graph } = this;
    for (const [name, port] of Object.entries(this.module.ports)) {
      const net = this.netOf(name, port);
      g.source = net.source;
      if (port.direction === "inout") throw new InputError(`${net.source}: ${name} is an inout port; ${TRI_STATE}`);
      if (port.direction !== "input" || net.bits.length === 0) continue;
      for (const bit of net.bits) {
        if (isConstant(bit) || this.drivers.has(bit)) {
          throw new InputError(`${net.source}: ${twoDrivers("a signal", this.drivers.get(bit), name)}`);
        }
        this.drivers.set(bit, name);
      }
      const role = roles.get(name);
      if (role?.kind === "clock") g.add("clock", [], net.bits, { clock: role.clock });
      else if (role?.kind === "reset") {
        const reset = g.ops.find(({ kind }) => kind === "reset") ?? g.add("reset", [], g.fresh(1));
        g.define(net.bits, role.activeLow ? g.not(reset.out) : reset.out);
      } else {
        if (role) this.still.add(net.bits[0]);
        graph.inputs.push(net);
        g.add("input", [], net.bits);
      }
    }
  }

  private nameOf(bit: Bit): string {
    const names = Object.entries(this.module.netnames)
      .filter(([name, { bits }]) => name[0] !== "$" && bits.includes(bit - FIRST_NET))
      .map(([name]) => name);
    const isInput = (name: string): boolean => this.module.ports[name]?.direction === "input";
    return (
      names.find((name) => this.variables.has(name)) ?? names.find((name) => !isInput(name)) ?? names[0] ?? "a signal"
    );
  }

  private findDrivers(): void {
    const { g, initial, module } = this;
    for (const name in module.netnames) {
      const { bits, attributes } = module.netnames[name];
      if (attributes?.init !== undefined) {
        const values = numbered(bitsIn(attributes.init));
        numbered(bits).forEach((bit, k) => values[k] <= 1 && initial.set(bit, values[k]));
      }
      if (PROPERTY_STATE.test(name)) for (const bit of numbered(bits)) initial.set(bit, 0);
      // Each frontend names something after the variable that a process assigns.
      const assigned = /^\$0\\(.*)\[\d+:\d+\](?:\$\D(.*))?/.exec(name);
      if (assigned) this.variables.add(assigned[1]);
    }
    for (const cell of this.cells) {
      if (cell.name.startsWith("$driver$")) this.variables.add(cell.name.slice("$driver$".length));
    }
    const outputs = this.cells.flatMap((cell) =>
      outputsOf(cell, this.hierarchy.moduleOf(cell.type)).flatMap((port) => (cell.ports[port] ? { cell, port } : [])),
    );
    const hasSpentInteger = [...this.variables].some((name) => {
      const net = module.netnames[name];
      return net?.signed && net.bits.length === 32 && net.bits.some((bit) => typeof bit === "string");
    });
    claimOutputs(g, outputs, this.drivers, { nameOf: (bit) => this.nameOf(bit), hasSpentInteger });
    if (this.hierarchy.refusesUndriven) this.refuseUndriven();
    const tieOff = (bits: Bits): void => {
      for (const bit of bits) {
        if (!isConstant(bit) && !this.drivers.has(bit)) g.define([bit], [initial.get(bit) ?? this.unset]);
      }
    };
    for (const { bits } of [...Object.values(module.netnames), ...Object.values(module.ports)]) tieOff(numbered(bits));
    for (const { ports } of this.cells) Object.values(ports).forEach(tieOff);
  }

  /** Most such nets are slips of the pen. */
  private refuseUndriven(): void {
    const { g, drivers } = this;
    for (const [name, { bits, attributes }] of Object.entries(this.module.netnames)) {
      const own = numbered(bits);
      const isUndriven = own.length > 0 && own.every((bit) => !isConstant(bit) && !drivers.has(bit));
      if (!isUndriven || name[0] === "$" || own.some((bit) => this.initial.has(bit))) continue;
      g.add("refusal", [], own, { source: this.sourceOf(attributes), cause: `${name} is used, but nothing drives it` });
      for (const bit of own) drivers.set(bit, name);
    }
  }

  private addNets(): void {
    const { graph, module } = this;
    for (const [name, port] of Object.entries(module.ports)) {
      if (port.direction === "output" && port.bits.length > 0) graph.outputs.push(this.netOf(name, port));
    }
    for (const [name, net] of Object.entries(module.netnames)) {
      const isHidden =
        name[0] === "$" || /\$(func|for_loop|unnamed_block)\$/.test(name) || isSet(net.attributes?.nosync);
      const fits = net.bits.length > 0;
      if (!isHidden && fits && !Object.hasOwn(module.ports, name)) graph.nets.push(this.netOf(name, net));
    }
  }

  private addCells(): void {
    const { g, cells, drivers } = this;
    const isLogic = (cell: Cell | string | undefined): cell is Cell =>
      cell instanceof Cell &&
      (combinationalOutputs(cell.type) !== undefined ||
        isLatch(cell.type) ||
        (cell.type.startsWith("$memrd") && !cell.number("CLK_ENABLE")));
    const logic = new Set<unknown>(cells.filter(isLogic));
    const behind = (cell: Cell): Cell[] => {
      const found: Cell[] = [];
      let last: unknown;
      for (const port in cell.ports) {
        for (const bit of port === "Y" ? [] : cell.ports[port]) {
          const other = drivers.get(bit);
          if (other !== last && other !== cell && logic.has(other)) found.push(other as Cell);
          last = other;
        }
      }
      return found;
    };
    const strict = cellsThatKeepUnknown(this);
    for (const cell of dependencyOrder(logic as Set<Cell>, behind)) {
      g.source = cell.source;
      if (isLatch(cell.type)) this.addLatch(cell);
      else if (cell.type.startsWith("$memrd")) g.define(cell.ports.DATA, this.memoryOf(cell).read(cell));
      else {
        lowerCombinational(
          g,
          cell,
          !!this.hierarchy.netlist.sbm && cell.name.startsWith("$procmux") && !strict.has(cell),
        );
      }
    }
    const rank = (cell: Cell): number => {
      if (!/^\$mem(wr|init)/.test(cell.type)) return Infinity;
      const array = memoryNameOf(cell.parameters);
      const isEarly =
        cell.type.startsWith("$meminit") &&
        isBeforeLoad(this.hierarchy.netlist, this.module, array, cell.json.attributes);
      return cell.number("PORTID") + cell.number("PRIORITY") - (isEarly ? 2 ** 32 : 0);
    };
    const others = cells.filter((cell) => !logic.has(cell)).map((cell) => ({ cell, rank: rank(cell) }));
    for (const { cell } of others.sort((a, b) => a.rank - b.rank || 0)) {
      g.source = cell.source;
      this.addStateful(cell);
    }
  }

  private addLatch(cell: Cell): void {
    const { g } = this;
    const { Q } = cell.ports;
    const [enable] = cell.type === "$dlatch" ? cell.input("EN") : [];
    if (enable === cell.number("EN_POLARITY")) return g.define(Q, cell.input("D"));
    const cause = `${this.nameOf(Q[0])} is a latch, which cannot be simulated; assign it in every branch, or give it a clock`;
    g.define(Q, g.refusal(Q.length, cause));
  }

  private addStateful(cell: Cell): void {
    const { g } = this;
    const { type } = cell;
    const clockOf = (port: Cell): string | undefined =>
      this.clockOf(port, port.input("CLK")[0], port.number("CLK_POLARITY"));
    if (isFlipFlop(type)) {
      const init = cell.ports.Q.map((bit) => this.initial.get(bit) ?? this.unset);
      addRegisters(g, flipFlopOf(g, cell), init, clockOf(cell));
    } else if (type === "$initstate") addFirstCycle(g, cell.ports.Y);
    else if (type.startsWith("$memrd")) this.memoryOf(cell).readClocked(cell, clockOf);
    else if (type.startsWith("$memwr")) this.memoryOf(cell).write(cell, clockOf);
    else if (type.startsWith("$meminit")) this.memoryOf(cell).initialize(cell);
    else if (CHECKS.test(type)) this.graph.checks.push(...checksOf(cell, this));
    else this.addInstance(cell);
  }

  private memoryOf(cell: Cell): MemoryPorts {
    const memory = this.memories.get(memoryNameOf(cell.parameters));
    if (memory) return memory;
    throw cell.refusal(`the netlist lacks the memory ${memoryNameOf(cell.parameters)}`);
  }

  roleOf(bit: Bit): Role | undefined {
    const { g } = this;
    const [inverse] = g.wholeOf([bit], "not")?.inputs[0] ?? [];
    if (g.wholeOf([inverse ?? bit], "reset")) return { kind: "reset", activeLow: inverse !== undefined };
    if (isConstant(bit) || this.still.has(bit)) return { kind: "still" };
    const clock = g.wholeOf([bit], "clock")?.clock;
    return clock === undefined ? undefined : { kind: "clock", clock };
  }

  /** Undefined for a clock that is tied to a constant. */
  clockOf(cell: Cell, bit: Bit, rises: number): string | undefined {
    const [inverse] = this.g.wholeOf([bit], "not")?.inputs[0] ?? [];
    const role = this.roleOf(inverse ?? bit);
    if (role?.kind === "still") return undefined;
    if (role?.kind !== "clock") {
      const given = cell.ports.CLK ?? cell.ports.clk ?? cell.ports.TRG;
      throw cell.refusal(
        `${this.nameOf(given[0])} is used as a clock, but does not come straight from a clock port of the top module; ` +
          "gated and derived clocks cannot be simulated, so use an enable",
      );
    }
    if ((inverse === undefined) === (rises !== 0)) return role.clock;
    throw cell.refusal(`this takes the falling edge of ${role.clock}, and only rising edges can be simulated`);
  }

  private addInstance(cell: Cell): void {
    const { g, hierarchy } = this;
    const child = hierarchy.moduleOf(cell.type)!;
    if (cell.name.endsWith("_inst_from_top_dummy")) {
      throw cell.refusal(
        `read_verilog joins an interface to ${this.graph.name} only within the design, and by the port's name`,
      );
    }
    if (isSet(child.attributes?.is_interface) && Object.keys(child.cells).length === 0) return;
    if (isStub(child)) {
      const clockOf = (): string | undefined =>
        this.clockOf(cell, cell.ports.clk?.length ? cell.input("clk")[0] : 0, 1);
      return lowerStub(g, cell, moduleNameOf(cell.type), child, clockOf);
    }
    const given = (port: string): Bits => {
      const isOpen = !cell.ports[port] || cell.ports[port].every((bit) => bit === FLOATING);
      const { length } = child.ports[port].bits;
      return isOpen ? filled(length, this.unset) : resized(cell.input(port), length);
    };
    const roles = new Map<string, Role>();
    for (const [port, { direction, bits }] of Object.entries(child.ports)) {
      const role = direction === "input" && bits.length === 1 && this.roleOf(given(port)[0]);
      if (role && (role.kind !== "still" || hierarchy.clockPortsOf(cell.type).includes(port))) roles.set(port, role);
    }
    const graph = hierarchy.graphOf(cell.type, roles, cell.source);
    const inputs = graph.inputs.map(({ name }) => given(name));
    const outputs = graph.outputs.map(({ name, bits }, k) => {
      const followed = inputs.filter((_, input) => hierarchy.follows(graph, k, input));
      const [pin, nets] = [g.add("pin", followed, g.fresh(bits.length)), cell.ports[name] ?? []];
      g.define(nets, resized(pin.out, nets.length));
      return pin;
    });
    this.graph.instances.push({ name: cell.name, source: cell.source, graph, inputs, outputs });
  }

  private resolveAll(): void {
    const { g, graph } = this;
    const zeroed = (bits: Bits): Bits => g.resolve(bits).map((bit) => (bit === UNKNOWN ? 0 : bit));
    const resolved = (bits: Bits): Bits => zeroed(g.freed(g.resolve(bits)));
    for (const net of [...graph.outputs, ...graph.nets]) {
      g.source = net.source;
      net.bits = net.bits.includes(FLOATING)
        ? g.refusal(net.bits.length, TRI_STATE)
        : (graph.outputs.includes(net) ? resolved : zeroed)(net.bits);
    }
    for (const user of [...graph.ops, ...graph.instances]) {
      g.source = user.source;
      const holds = "kind" in user && holdsState(user);
      user.inputs = user.inputs.map((bits, k) =>
        holds && k === 1 ? (g.keepsUndefined && user.kind === "register" ? bits : zeroed(bits)) : resolved(bits),
      );
    }
    for (const check of graph.checks) [check.condition, check.when] = [check.condition, check.when].map(resolved);
    for (const write of graph.memories.flatMap(({ writes }) => writes)) {
      [write.address, write.data, write.enable] = [write.address, write.data, write.enable].map(resolved);
    }
  }
}
