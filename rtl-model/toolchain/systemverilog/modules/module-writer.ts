/** Writes one instance of a module. */
import { append } from "../../netlist/graph.js";
import { type ClockDomain, type Clocked, clockOf } from "../../netlist/clocks.js";
import type { DelayNode, Memory, Node, ReadNode, RegisterNode, Scope } from "../../netlist/netlist.js";
import { describeType } from "../../../support/numbers/types.js";
import type { Lanes } from "../../../support/numbers/values.js";
import { externalInstance } from "../external/instance.js";
import type { UsersFiles } from "../external/users-files.js";
import { floatUnitOf } from "../library/float-units.js";
import type { Library } from "../library/library.js";
import { type ClockNames, ClockPorts } from "../text/clock-ports.js";
import { combinationalLoop } from "../text/loops.js";
import { ModuleText } from "../text/module-text.js";
import type { Net } from "../text/net.js";
import { legalName } from "../text/names.js";
import { indent, instance, literal, onEdge, widthOf } from "../text/syntax.js";
import { writeChecks } from "./checks.js";
import { bitIndex, Expressions } from "./expressions.js";
import { type Cells, MemoryModule, portName, type ReadPort } from "./memory-module.js";
import { type Contents, isZero, ModulePlan, type Operation } from "./plan.js";
import { CROSSING_ATTRIBUTE, SYNCHRONIZER_ATTRIBUTES } from "./synchronizers.js";

/** What a parent needs to know of a module. */
export interface WrittenModule {
  readonly name: string;
  readonly text: ModuleText;
  /** Those that it or an instance in it uses. */
  readonly clocks: ReadonlySet<ClockDomain>;
  /** The net that clears each register with an asynchronous reset. */
  readonly clears: ReadonlyMap<RegisterNode, string>;
  /** What its named signals and its instances are called. */
  readonly names: ReadonlyMap<object, string>;
  readonly nets: ReadonlyMap<Node, Net>;
}

export interface Surroundings {
  readonly library: Library;
  readonly users: UsersFiles;
  readonly written: ReadonlyMap<Scope, WrittenModule>;
  readonly clockNames: ClockNames;
  readonly synchronizers: ReadonlySet<Node>;
  readonly stateNames: ReadonlyMap<Node, readonly string[]>;
  /** Gets each memory that is written. */
  readonly cells: Map<Memory, Cells>;
  /** Files a finished module, and returns the name it goes by. */
  file(wantedName: string, text: ModuleText): string;
}

interface Reader extends ReadPort {
  readonly address: string;
  readonly target: Net;
}

/** The delay that a float unit or a RAM takes in. */
type Pipeline = Clocked & Pick<DelayNode, "cycles">;

const CONSTANT_SELECT = /([\w$]+)\[(\d+)(?::(\d+))?\]/g;

function clocksIn(
  { scope, nodes, memories, checks }: Contents,
  { written, clockNames }: Surroundings,
): Set<ClockDomain> {
  if (!scope.parent) return new Set(clockNames.keys());
  const clocked = nodes.filter((node) => node.kind === "register" || node.kind === "delay" || node.kind === "reset");
  const below = scope.children.flatMap((child) =>
    child.external
      ? [...child.external.clocks.values()].map((clock) => clockOf({ clock }))
      : [...written.get(child)!.clocks],
  );
  return new Set([...[...clocked, ...memories.flatMap(({ writes }) => writes), ...checks].map(clockOf), ...below]);
}

export class ModuleWriter {
  readonly clocks: ReadonlySet<ClockDomain>;
  readonly clears = new Map<RegisterNode, string>();
  readonly text: ModuleText;
  readonly names: Map<object, string>;
  readonly nets = new Map<Node, Net>();
  private readonly plan: ModulePlan;
  private readonly expressions: Expressions;
  private readonly readers = new Map<Memory, Reader[]>();
  private readonly selects = new Map<string, Net>();
  private readonly loopIndex: string;

  constructor(
    private readonly contents: Contents,
    private readonly surroundings: Surroundings,
    /** Names that no signal may hide. */
    reserved: readonly string[],
  ) {
    const { scope, nodes, memories, checks } = contents;
    this.clocks = clocksIn(contents, surroundings);
    const clockPorts = new ClockPorts(surroundings.clockNames, this.clocks);
    this.text = new ModuleText(`Module ${legalName(scope.moduleName)}.`, clockPorts, !scope.parent);
    this.text.names.reserve(...reserved);
    const named = nodes.filter(({ name }) => name !== undefined);
    this.names = this.text.names.claimAll<{ name?: string }>([...named, ...scope.children, ...memories, ...checks]);
    this.loopIndex = this.text.names.claim("i");
    this.plan = new ModulePlan(contents);
    this.expressions = new Expressions(this.text, this.plan, this.nets);

    this.declareNets();
    for (const [node, net] of this.nets) this.drive(net, node);
    for (const memory of this.plan.memories) this.instantiateMemory(memory);
    for (const child of scope.children) this.instantiate(child);
    writeChecks(this.text, checks, this.names, this.expressions);
  }

  private declareNets(): void {
    const { text, plan } = this;
    const { scope } = this.contents;
    const stems = this.stems();
    const [inputs, outputs] = [new Set<Node>(scope.inputs), new Set<Node>(scope.outputs)];
    const declared = plan.nodes.filter((node) => !plan.inlined.has(node));
    for (const node of [...inputs, ...outputs]) {
      const direction = inputs.has(node) ? "input" : "output";
      this.nets.set(node, text[direction](this.names.get(node)!, widthOf(node.type), this.noteOn(node)));
    }
    for (const node of declared) {
      if (node.kind === "reset") {
        this.nets.set(node, text.clocks.of(node.clock).rst);
        continue;
      }
      const name = this.names.get(node) ?? text.names.claim(this.nameFor(node, stems.get(node)!));
      const init = node.kind === "register" ? literal(node.type, node.init) : undefined;
      const declaration = { note: this.noteOn(node), init, attributes: this.attributesOf(node) };
      const net = this.nets.get(node) ?? text.declare(name, widthOf(node.type), declaration);
      // Statements keep the order of the source, wherever the ports stand.
      this.nets.delete(node);
      this.nets.set(node, net);
    }
  }

  /** An unnamed node is called after what it feeds, so that an edit elsewhere leaves its name alone. */
  private stems(): Map<Node, string> {
    const stems = new Map<Node, string>();
    const ownName = (node: Node): string | undefined =>
      node.scope === this.contents.scope ? node.name : `${node.scope.name}_${node.name}`;
    for (const node of this.plan.nodes.toReversed()) {
      const user = ownName(node) ?? this.plan.firstUserOf(node);
      stems.set(node, typeof user === "string" ? user : (ownName(user) ?? stems.get(user)!));
    }
    return stems;
  }

  private nameFor(node: Node, stem: string): string {
    if (node.kind === "wire") return stem;
    if (this.plan.constants.has(node)) return `${stem}_constant`;
    if (node.kind === "read") return `${node.memory.name}_data`;
    if (node.kind === "operation") return this.stateTestName(node) ?? `${stem}_${node.operator}`;
    if (node.kind !== "delay") return `${stem}_lanes`;
    const [source] = node.operands;
    if (this.isPipelined(source)) return this.nameFor(source, stem);
    return `${this.nets.get(source)?.name ?? stem}_delay${node.cycles}`;
  }

  private stateTestName({ operator, operands: [register, code] }: Operation): string | undefined {
    const index = operator === "eq" ? this.plan.constants.get(code)?.[0] : undefined;
    const state = index === undefined ? undefined : this.surroundings.stateNames.get(register)?.[Number(index)];
    return state && `${register.name}_is_${state}`;
  }

  private noteOn(node: Node): string | undefined {
    const states = this.surroundings.stateNames.get(node);
    if (states) return `states: ${states.map((state, code) => `${code} ${legalName(state)}`).join(", ")}`;
    return node.type.kind === "bits" && node.type.lanes === 1 ? undefined : describeType(node.type);
  }

  private attributesOf(node: Node): string | undefined {
    if (node.kind === "wire" && node.crossing) return CROSSING_ATTRIBUTE;
    return node.kind === "register" && this.surroundings.synchronizers.has(node) ? SYNCHRONIZER_ATTRIBUTES : undefined;
  }

  private isPipelined(node: Node): boolean {
    return this.plan.inlined.has(node) && (node.kind === "read" || floatUnitOf(node) !== undefined);
  }

  /** Makes the net follow the node, through a pipeline if that is a float operation or a read. */
  private drive(target: Net, node: Node, pipeline: Pipeline = { cycles: 0 }): void {
    const { text, plan, expressions } = this;
    const { library } = this.surroundings;
    const operands = plan.operandsOf(node);
    const values = (): string[] => operands.map((operand) => expressions.valueOf(operand));
    const unit = floatUnitOf(node);
    const { cycles: latency, clock } = pipeline;
    if (unit) return library.float(text, { unit, from: values(), type: operands[0].type, to: target, latency, clock });
    switch (node.kind) {
      case "reset":
        return;
      case "wire":
        if (operands.length === 0) return;
        if (plan.inlined.has(operands[0])) return this.drive(target, operands[0]);
        return text.add([`assign ${target.name} = ${values()[0]};`]);
      case "register":
        return this.writeRegister(target, node);
      case "read":
        return this.addReader(target, node, pipeline);
      case "delay": {
        if (this.isPipelined(operands[0])) return this.drive(target, operands[0], node);
        if (this.surroundings.synchronizers.has(node)) return this.writeSynchronizer(target, node);
        const init = isZero(node.init) ? undefined : literal(node.type, node.init);
        const { cycles, reset } = node;
        return library.delay(text, { from: values()[0], to: target, cycles, init, reset, clock: node.clock });
      }
      default:
        return this.writeLogic(target, node);
    }
  }

  private writeLogic(target: Net, node: Node): void {
    if (this.plan.loopless.has(node)) {
      return this.text.add([`assign ${target.name} = ${this.expressions.definitionOf(node)};`]);
    }
    const { lanes, width } = node.type;
    const i = this.loopIndex;
    const lane = `${target.name}[${bitIndex(width, i)}${width === 1 ? "" : ` +: ${width}`}]`;
    const value = this.withoutConstantSelects(this.expressions.definitionOf(node, i));
    this.text.add(combinationalLoop(i, lanes, `${lane} = ${value};`));
  }

  /** Icarus warns of each in an `always_comb`, so it gets a net of its own. */
  private withoutConstantSelects(expression: string): string {
    return expression.replace(CONSTANT_SELECT, (select, net: string, high: string, low = high) => {
      if (!this.selects.has(select)) {
        const name = this.text.names.claim(`${net}_${high}${low === high ? "" : `_${low}`}`);
        this.selects.set(select, this.text.assigned(name, Number(high) - Number(low) + 1, select));
      }
      return this.selects.get(select)!.all();
    });
  }

  private writeRegister({ name }: Net, node: RegisterNode): void {
    const { text, expressions } = this;
    const { clk, rst } = text.clocks.of(node.clock);
    const [next, enable] = node.operands.map((operand) => expressions.valueOf(operand));
    const update = `${enable ? `if (${enable}) ` : ""}${name} <= ${next};`;
    const unless = (condition: string, value: Lanes): string[] =>
      indent([`if (${condition}) ${name} <= ${literal(node.type, value)};`, `else ${update}`]);
    if (!node.asyncReset) {
      return text.add([onEdge(clk.all()), ...(node.reset ? unless(rst.all(), node.init) : indent([update]))]);
    }
    const { signal, activeLow, value } = node.asyncReset;
    // Synthesis knows an asynchronous reset only by a plain name.
    const given = expressions.valueOf(signal);
    const clear = /^\w+$/.test(given) ? given : text.assigned(text.names.claim(`${name}_reset`), 1, given).all();
    this.clears.set(node, clear);
    const event = `${activeLow ? "negedge" : "posedge"} ${clear}`;
    text.add([onEdge(clk.all(), event), ...unless(activeLow ? `!${clear}` : clear, value)]);
  }

  /** Stage by stage, as `sbm_delay` could become a shift register in a LUT or a RAM. */
  private writeSynchronizer(target: Net, node: DelayNode): void {
    const { text } = this;
    const { clk, rst } = text.clocks.of(node.clock);
    const init = literal(node.type, node.init);
    let from = this.expressions.valueOf(node.operands[0]);
    for (let k = 0; k < node.cycles; k++) {
      const name = text.names.claim(`${target.name}_stage${k}`);
      text.add([`${onEdge(clk.all())} ${name} <= ${node.reset ? `${rst.all()} ? ${init} : ` : ""}${from};`]);
      from = text.declare(name, target.width, { init, attributes: SYNCHRONIZER_ATTRIBUTES }).all();
    }
    text.add([`assign ${target.name} = ${from};`]);
  }

  private addReader(target: Net, node: ReadNode, pipeline: Pipeline): void {
    const [address] = this.plan.operandsOf(node);
    const writeThrough = this.plan.writeThrough.has(node);
    const { cycles: latency, clock } = writeThrough ? (node.operands[0] as DelayNode) : pipeline;
    append(this.readers, node.memory, {
      target,
      address: this.expressions.valueOf(address),
      addressWidth: address.type.width,
      lanes: node.type.lanes,
      latency,
      clock,
      writeThrough,
    });
  }

  private instantiateMemory(memory: Memory): void {
    const readers = this.readers.get(memory) ?? [];
    const { text, cells } = new MemoryModule(memory, readers, this.surroundings.library, this.surroundings.clockNames);
    this.surroundings.cells.set(memory, cells);
    const value = (node: Node): string => this.expressions.valueOf(node);
    const ports = [
      ...memory.writes.flatMap(({ enable, address, data }, port): [string, string][] => [
        [portName("write", port, "enable_i"), value(enable)],
        [portName("write", port, "address_i"), value(address)],
        [portName("write", port, "data_i"), value(data)],
      ]),
      ...readers.flatMap(({ address, target }, port): [string, string][] => [
        [portName("read", port, "address_i"), address],
        [portName("read", port, "data_o"), target.name],
      ]),
    ];
    const name = this.surroundings.file(`${this.contents.scope.moduleName}_${memory.name}`, text);
    this.addInstance(memory, name, text, ports);
  }

  private instantiate(child: Scope): void {
    if (child.external) return this.instantiateExternal(child);
    const { name, text, names } = this.surroundings.written.get(child)!;
    const ports = [
      ...child.inputs.map((port) => [names.get(port)!, this.expressions.valueOf(port)] as const),
      ...child.outputs.map((port) => [names.get(port)!, this.nets.get(port)!.name] as const),
    ];
    this.addInstance(child, name, text, ports);
  }

  private instantiateExternal(child: Scope): void {
    const ports = [
      ...child.inputs.map((port) => [port.name, this.expressions.valueOf(port)] as const),
      ...child.outputs.map((port) => [port.name, this.nets.get(port)!.name] as const),
    ];
    const names = { module: this.surroundings.users.moduleNameOf(child.external!), instance: this.names.get(child)! };
    this.text.add(externalInstance(this.text, this.surroundings.users.withCopiedData(child.external!), names, ports));
  }

  private addInstance(item: object, moduleName: string, inner: ModuleText, ports: (readonly [string, string])[]): void {
    const { clocks: own, names } = this.text;
    // Lint takes a signal that is called like its own instance to hide it.
    const wanted = this.names.get(item)!;
    if (inner.names.has(wanted)) this.names.set(item, names.claim(`u_${wanted}`, inner.names));
    const clocks = inner.clockPorts.map(({ net, clock, role }) => [net.name, own.of(clock)[role].all()] as const);
    this.text.add(instance(moduleName, this.names.get(item)!, [...clocks, ...ports]));
  }
}
