import { checkOptionKeys } from "../../support/checks.js";
import { type Check, type Netlist, pathOf, type Scope, type WireNode } from "../netlist/netlist.js";
import { bit, bits, bitsFor, isType, requireWhole, type SignalType } from "../../support/numbers/types.js";
import { encode, type Value } from "../../support/numbers/values.js";
import { Register, Wire } from "./drivable.js";
import { ElaborationError, nameOf, withAuthorsLine } from "./errors.js";
import { Memory, type MemoryOptions } from "./memory.js";
import { mux, type Operand, Signal, signalIn, singleBit, type StateOptions } from "./signal.js";
import { callerLine } from "./source-line.js";
import { StateMachine } from "./state-machine.js";
import { type Stream, type StreamOutput, streamPortNames } from "./stream.js";
import { Workspace } from "./workspace.js";

/** What a module's body returns: its output ports and output streams, under the names its parent will use. */
export type Ports = Record<string, Signal | StreamOutput>;

/** Those ports as the parent sees them. */
export type Outputs<P extends Ports> = { [Name in keyof P]: P[Name] extends Signal ? Signal : Stream };

/** What a parent gives a module, by port name; a stream goes by the name given to `streamIn`. */
export type Connections = Record<string, Operand | Stream>;

export interface ModuleDefinition<Parameters = void, P extends Ports = Ports> {
  readonly name: string;
  readonly body: (m: ModuleBuilder, parameters: Parameters) => P;
}

/** Modules to build in place of others, by the name of the module replaced. They receive its parameters. */
export type Replacements = Readonly<Record<string, ModuleDefinition<never>>>;

export function defineModule<Parameters = void, P extends Ports = Ports>(
  name: string,
  body: (m: ModuleBuilder, parameters: Parameters) => P,
): ModuleDefinition<Parameters, P> {
  if (typeof name !== "string" || name === "" || typeof body !== "function") {
    throw new ElaborationError("defineModule takes a name and a function");
  }
  const source = callerLine();
  const checkedBody: typeof body = (m, parameters) => {
    const ports = body(m, parameters);
    if (!(ports instanceof Promise)) return ports;
    throw new ElaborationError(`the body of ${name} is async, so its circuit would be cut short`, { source });
  };
  return { name, body: checkedBody };
}

export function requireModule(role: string, given: unknown): void {
  if (typeof (given as Partial<ModuleDefinition> | undefined)?.body === "function") return;
  throw new ElaborationError(`${role} is not a module`, { hint: "make one with defineModule(name, body)" });
}

export function newScope(name: string, moduleName: string, parent?: Scope): Scope {
  return { name, moduleName, parent, children: [], inputs: [], outputs: [] };
}

/** What a module's body builds with. */
export class ModuleBuilder {
  /** @internal */
  protected readonly workspace: Workspace;

  /** @internal */
  constructor(
    netlist: Netlist,
    scope: Scope,
    private readonly replacementFor: (moduleName: string) => ModuleDefinition<never> | undefined,
  ) {
    this.workspace = new Workspace(netlist, scope);
  }

  input(name: string, type: SignalType): Signal {
    const node = this.wireNode(name, typeOf(name, type));
    this.workspace.scope.inputs.push(node);
    return new Signal(this.workspace, node);
  }

  /** Given a type instead of a signal, the port is driven later with `drive`. */
  output(name: string, from: Signal | SignalType): Wire {
    const wire = this.wire(name, from);
    this.workspace.scope.outputs.push(wire.node as WireNode);
    return wire;
  }

  /** Names a signal. Given a type instead, the wire is driven later with `drive`. */
  wire(name: string, from: Signal | SignalType): Wire {
    const wire = new Wire(this.workspace, this.wireNode(name, typeOf(name, from)));
    return from instanceof Signal ? wire.drive(from) : wire;
  }

  constant(type: SignalType, value: Value): Signal {
    if (!isType(type)) throw new ElaborationError("a constant takes a type, and then a value");
    return signalIn(this.workspace, value, type);
  }

  /** Given a type instead of a signal, the register is driven later with `next`. */
  register(name: string, from: Signal, options?: StateOptions & { readonly enable?: Signal }): Register;
  register(name: string, type: SignalType, options?: StateOptions): Register;
  register(name: string, from: Signal | SignalType, options: StateOptions & { enable?: Signal } = {}): Register {
    checkOptionKeys("a register", options, ["init", "reset", "enable"], ElaborationError);
    const { init = 0, reset = true, enable } = options;
    const type = typeOf(name, from);
    const start = withAuthorsLine(() => encode(type, init));
    const node = this.workspace.add({ kind: "register", name, type, operands: [], init: start, reset });
    const register = new Register(this.workspace, node);
    if (from instanceof Signal) return register.next(from, enable);
    if (enable) throw new ElaborationError(`give the enable of ${pathOf(node)} to next(), with its value`);
    return register;
  }

  memory(name: string, options: MemoryOptions): Memory {
    return new Memory(this.workspace, name, options);
  }

  stateMachine<const State extends string>(name: string, states: readonly State[]): StateMachine<State> {
    return new StateMachine(this.register(name, bitsFor(states.length - 1)), states);
  }

  /** Ports `name_valid_i`, `name_data_i` and `name_ready_o`. */
  streamIn(name: string, type: SignalType): Stream {
    const ports = streamPortNames(name, "in");
    return {
      valid: this.input(ports.valid, bit),
      data: this.input(ports.data, type),
      ready: this.output(ports.ready, bit),
    };
  }

  /** Ports `name_valid_o`, `name_data_o` and `name_ready_i`, with an assertion that a word once offered is held. */
  streamOut(name: string, type: SignalType): StreamOutput {
    const ports = streamPortNames(name, "out");
    const valid = this.output(ports.valid, bit);
    const data = this.output(ports.data, type);
    const ready = this.input(ports.ready, bit);
    const stalled = valid.and(ready.not());
    const word = data.reinterpret(bits(type.width));
    const offered = this.register(`${name}_offered_q`, word, { enable: stalled, reset: false });
    this.assert(`${name}_held`, valid.and(word.eq(offered).allLanes()), { when: stalled.delay(1, { reset: true }) });
    return { valid, data, ready };
  }

  /** Stops the simulation at a clock edge at which `when` (default: always) is high and the condition is not. */
  assert(name: string, condition: Signal, options: { readonly when?: Signal } = {}): void {
    this.check("assert", name, condition, options);
  }

  /**
   * Asserts that the condition is high in each cycle in which `after` is, or in one of the next `cycles`. One high cycle
   * answers all that are waiting, and reset forgets them.
   */
  assertWithin(name: string, cycles: number, condition: Signal, options: { readonly after: Signal }): void {
    checkOptionKeys("assertWithin", options, ["after"], ElaborationError);
    withAuthorsLine(() => requireWhole("the cycles allowed", cycles, 0, Number.MAX_SAFE_INTEGER));
    const answered = singleBit(this.workspace, condition, "a condition");
    const waited = this.register(`${name}_waited_q`, bitsFor(cycles));
    const waiting = singleBit(this.workspace, options.after, "a condition").or(waited.ne(0));
    waited.next(mux(answered, 0, waited.addWrap(1)), waiting);
    this.assert(name, answered, { when: waiting.and(waited.eq(cycles)) });
  }

  /** Counts the clock edges at which the condition is high. */
  cover(name: string, condition: Signal, options: { readonly when?: Signal } = {}): void {
    this.check("cover", name, condition, options);
  }

  instance<Parameters, P extends Ports>(
    name: string,
    definition: ModuleDefinition<Parameters, P>,
    parameters: NoInfer<Parameters>,
    connections: Connections,
  ): Outputs<P> {
    requireModule(`what "${name}" is to be an instance of`, definition);
    if (typeof connections !== "object" || connections === null) {
      throw new ElaborationError(`the instance "${name}" has no connections`, {
        hint: "call m.instance(name, module, parameters, connections), with undefined for no parameters",
      });
    }
    const { netlist, scope: parent } = this.workspace;
    const built = (this.replacementFor(definition.name) ?? definition) as ModuleDefinition<Parameters>;
    this.workspace.claim(name);
    const scope = newScope(name, built.name, parent);
    parent.children.push(scope);
    // A replacement may wrap the module it replaces.
    const replacementFor: typeof this.replacementFor = (inner) =>
      inner === definition.name ? undefined : this.replacementFor(inner);
    const ports = built.body(new ModuleBuilder(netlist, scope, replacementFor), parameters);
    this.connect(scope, connections);
    return this.outputsOf(scope, ports ?? {}) as Outputs<P>;
  }

  private connect(child: Scope, connections: Connections): void {
    const port = (list: WireNode[], name: string): Wire => {
      const node = list.find((candidate) => candidate.name === name);
      if (node) return new Wire(this.workspace, node);
      throw new ElaborationError(`${pathOf({ scope: child })} has no port "${name}"`, {
        hint: `its inputs are ${child.inputs.map((input) => input.name).join(", ") || "none"}`,
      });
    };
    for (const [name, value] of Object.entries(connections)) {
      if (typeof value === "object" && value !== null && "ready" in value) {
        const names = streamPortNames(name, "in");
        port(child.inputs, names.valid).drive(value.valid);
        port(child.inputs, names.data).drive(value.data);
        value.ready.drive(port(child.outputs, names.ready));
      } else {
        port(child.inputs, name).drive(value);
      }
    }
  }

  private outputsOf(child: Scope, ports: Ports): Record<string, Signal | Stream> {
    const output = ({ node }: Signal): Signal => {
      if (child.outputs.includes(node as WireNode)) return new Signal(this.workspace, node);
      throw new ElaborationError(`${child.moduleName} returns ${nameOf(node)}, which is not one of its outputs`, {
        hint: "return m.output(name, signal)",
      });
    };
    const view = (port: Signal | StreamOutput): Signal | Stream => {
      if (port instanceof Signal) return output(port);
      if (!(port?.valid instanceof Signal && port.data instanceof Signal && port.ready instanceof Signal)) {
        throw new ElaborationError(`${child.moduleName} must return an object of its outputs and output streams`, {
          hint: 'return { y: m.output("y_o", signal) }',
        });
      }
      return { valid: output(port.valid), data: output(port.data), ready: new Wire(this.workspace, port.ready.node) };
    };
    return Object.fromEntries(Object.entries(ports).map(([name, port]) => [name, view(port)]));
  }

  private wireNode(name: string, type: SignalType): WireNode {
    return this.workspace.add({ kind: "wire", name, type, operands: [] });
  }

  private check(kind: Check["kind"], name: string, condition: Signal, options: { readonly when?: Signal }): void {
    checkOptionKeys(kind, options, ["when"], ElaborationError);
    const { workspace } = this;
    workspace.claim(name);
    workspace.netlist.checks.push({
      kind,
      name,
      scope: workspace.scope,
      source: callerLine(),
      condition: singleBit(workspace, condition, "a condition").node,
      when: singleBit(workspace, options.when ?? 1, "a condition").node,
    });
  }
}

function typeOf(name: string, from: Signal | SignalType): SignalType {
  if (from instanceof Signal) return from.type;
  if (isType(from)) return from;
  throw new ElaborationError(`"${name}" needs a signal or a type, not ${String(from)}`);
}
