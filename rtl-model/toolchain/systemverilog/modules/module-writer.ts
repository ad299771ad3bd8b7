/** Writes one instance of a module. */
import { append } from "../../netlist/graph.js";
import type { Memory, Node, ReadNode, RegisterNode, Scope } from "../../netlist/netlist.js";
import { describeType } from "../../../support/numbers/types.js";
import { externalInstance } from "../external/instance.js";
import type { UsersFiles } from "../external/users-files.js";
import { floatUnitOf } from "../library/float-units.js";
import type { Library } from "../library/library.js";
import { ModuleText, type Net } from "../text/module-text.js";
import { legalName } from "../text/names.js";
import { indent, instance, literal, widthOf } from "../text/syntax.js";
import { bitIndex, Expressions, grouped } from "./expressions.js";
import { type Cells, MemoryModule, portName, type ReadPort } from "./memory-module.js";
import { type Contents, isZero, ModulePlan, type Operation } from "./plan.js";

/** What a parent needs to know of a module. */
export interface WrittenModule {
  readonly name: string;
  readonly text: ModuleText;
  /** What its named signals and its instances are called. */
  readonly names: ReadonlyMap<object, string>;
}

export interface Surroundings {
  readonly library: Library;
  readonly users: UsersFiles;
  readonly written: ReadonlyMap<Scope, WrittenModule>;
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

export class ModuleWriter {
  readonly text: ModuleText;
  readonly names: Map<object, string>;
  private readonly plan: ModulePlan;
  private readonly nets = new Map<Node, Net>();
  private readonly expressions: Expressions;
  private readonly readers = new Map<Memory, Reader[]>();
  private readonly loopIndex: string;

  constructor(
    private readonly contents: Contents,
    private readonly surroundings: Surroundings,
    /** Names that no signal may hide. */
    reserved: readonly string[],
  ) {
    const { scope, nodes, memories, checks } = contents;
    this.text = new ModuleText(`Module ${legalName(scope.moduleName)}.`, !scope.parent);
    this.text.names.reserve(...reserved);
    const named = nodes.filter(({ name }) => name !== undefined);
    this.names = this.text.names.claimAll<{ name?: string }>([...named, ...scope.children, ...memories, ...checks]);
    this.loopIndex = this.text.names.claim("i");
    this.plan = new ModulePlan(contents);
    this.expressions = new Expressions(this.plan, this.nets);

    this.declareNets();
    for (const [node, net] of this.nets) this.drive(net, node);
    for (const memory of this.plan.memories) this.instantiateMemory(memory);
    for (const child of scope.children) this.instantiate(child);
    if (checks.length > 0) this.writeChecks();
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
      const name = this.names.get(node) ?? text.names.claim(this.nameFor(node, stems.get(node)!));
      const init = node.kind === "register" ? literal(node.type, node.init) : undefined;
      const net = this.nets.get(node) ?? text.declare(name, widthOf(node.type), { note: this.noteOn(node), init });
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

  private isPipelined(node: Node): boolean {
    return this.plan.inlined.has(node) && (node.kind === "read" || floatUnitOf(node) !== undefined);
  }

  /** Makes the net follow the node, `latency` clocks later if that is a float operation or a read. */
  private drive(target: Net, node: Node, latency = 0): void {
    const { text, plan, expressions } = this;
    const { library } = this.surroundings;
    const operands = plan.operandsOf(node);
    const values = (): string[] => operands.map((operand) => expressions.valueOf(operand));
    const unit = floatUnitOf(node);
    if (unit) return library.float(text, { unit, from: values(), type: operands[0].type, to: target, latency });
    switch (node.kind) {
      case "wire":
        if (operands.length === 0) return;
        if (plan.inlined.has(operands[0])) return this.drive(target, operands[0]);
        return text.add([`assign ${target.name} = ${values()[0]};`]);
      case "register":
        return this.writeRegister(target, node, values());
      case "read":
        return this.addReader(target, node, latency);
      case "delay": {
        if (this.isPipelined(operands[0])) return this.drive(target, operands[0], node.cycles);
        const init = isZero(node.init) ? undefined : literal(node.type, node.init);
        return library.delay(text, { from: values()[0], to: target, cycles: node.cycles, init, reset: node.reset });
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
    this.text.add([
      "always_comb",
      `  for (int unsigned ${i} = 0; ${i} < ${lanes}; ${i}++)`,
      `    ${lane} = ${this.expressions.definitionOf(node, i)};`,
    ]);
  }

  private writeRegister({ name }: Net, node: RegisterNode, [next, enable]: string[]): void {
    const { clk, rst } = this.text;
    const update = `${enable ? `if (${enable}) ` : ""}${name} <= ${next};`;
    const reset = (): string => `if (${rst.all()}) ${name} <= ${literal(node.type, node.init)};`;
    this.text.add([
      `always_ff @(posedge ${clk.all()})`,
      ...indent(node.reset ? [reset(), `else ${update}`] : [update]),
    ]);
  }

  private addReader(target: Net, node: ReadNode, latency: number): void {
    const [address] = this.plan.operandsOf(node);
    const writeThrough = this.plan.writeThrough.has(node);
    append(this.readers, node.memory, {
      target,
      address: this.expressions.valueOf(address),
      addressWidth: address.type.width,
      lanes: node.type.lanes,
      latency: latency + Number(writeThrough),
      writeThrough,
    });
  }

  private instantiateMemory(memory: Memory): void {
    const readers = this.readers.get(memory) ?? [];
    const { text, cells } = new MemoryModule(memory, readers, this.surroundings.library);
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
    this.text.add(externalInstance(this.text, child.external!, names, ports));
  }

  private addInstance(item: object, moduleName: string, inner: ModuleText, ports: (readonly [string, string])[]): void {
    const { clk, rst, names } = this.text;
    // Lint takes a signal that is called like its own instance to hide it.
    const wanted = this.names.get(item)!;
    if (inner.names.has(wanted)) this.names.set(item, names.claim(`u_${wanted}`, inner.names));
    const clocks = inner.clockPorts.map(({ name }) => [name, (name === clk.name ? clk : rst).all()] as const);
    this.text.add(instance(moduleName, this.names.get(item)!, [...clocks, ...ports]));
  }

  /** Immediate assertions, since Icarus has no concurrent ones. */
  private writeChecks(): void {
    const { clk, rst } = this.text;
    const lines = this.contents.checks.flatMap((check) => {
      const name = this.names.get(check)!;
      const [when, condition] = [check.when, check.condition].map((node) => this.expressions.valueOf(node));
      const failure = check.kind === "assert" ? [`  else $error("assertion ${name} failed");`] : [];
      return [
        `if (!${rst.all()}${when === "1'b1" ? "" : ` && ${grouped(when)}`}) begin : ${name}`,
        ...indent([`${check.kind} (${condition})${failure.length > 0 ? "" : ";"}`, ...failure]),
        "end",
      ];
    });
    this.text.add(["`ifndef SYNTHESIS", `always @(posedge ${clk.all()}) begin`, ...indent(lines), "end", "`endif"]);
  }
}
