/** The pipeline stage of each signal in the module that is being built. */
import { bit, sameType } from "../../support/numbers/types.js";
import { ALWAYS, type Arrival, type Doubt, outputArrival } from "../latency/arrival.js";
import { spansFrom } from "../latency/spans.js";
import { dependencyOrder } from "../netlist/graph.js";
import { type Node, stagesIn } from "../netlist/netlist.js";
import { ElaborationError, nameOf } from "./errors.js";
import type { Child } from "./instance.js";
import type { Signal } from "./signal.js";

export function refusalOf(doubt: Doubt): ElaborationError {
  const { cause, hint, source } = doubt();
  return new ElaborationError(cause, { hint, source });
}

export class Stages {
  private readonly known = new Map<Node, Arrival>();
  private readonly makers = new Map<Node, { readonly child: Child; readonly name: string }>();
  /** Most modules never ask for a stage, so their instances are only listed. */
  private readonly unread: Child[] = [];

  assume(node: Node, arrival: Arrival): void {
    this.known.set(node, arrival);
  }

  addInstance(child: Child): void {
    this.unread.push(child);
  }

  /** A signal is at the stage of its latest operand, plus its own clocks. Feedback is left out. */
  of(target: Node): Arrival {
    const { known } = this;
    for (const child of this.unread.splice(0)) {
      for (const [name, node] of child.outputs) this.makers.set(node, { child, name });
    }
    for (const node of dependencyOrder([target], (user) => (known.has(user) ? [] : this.operandsOf(user)))) {
      if (!known.has(node)) known.set(node, this.arrivalAt(node));
    }
    return known.get(target)!;
  }

  /** Undefined for a steady signal. */
  stageOf(signal: Signal): number | undefined {
    const { node } = signal;
    const { stage, doubt } = this.of(node);
    if (doubt) throw refusalOf(doubt);
    return stage;
  }

  delayTo(stage: number, signal: Signal): Signal {
    const now = this.stageOf(signal) ?? stage;
    if (now > stage) {
      throw new ElaborationError(`${nameOf(signal.node)} is at stage ${now}, too late for stage ${stage}`);
    }
    return signal.delay(stage - now, { reset: this.of(signal.node).valid });
  }

  /** The instance's inputs, by name, that an output of it follows. */
  private pinsBehind(output: Node): [string, Node][] | undefined {
    const maker = this.makers.get(output);
    return (
      maker && [...maker.child.inputs].filter(([input]) => spansFrom(maker.child.outline(), input).has(maker.name))
    );
  }

  private operandsOf(node: Node): readonly Node[] {
    const pins = this.pinsBehind(node);
    if (pins) return pins.map(([, pin]) => pin);
    if (node.operands.length > 0 || node.kind === "constant") return node.operands;
    throw new ElaborationError(`${nameOf(node)} is not driven yet, so what follows from it has no stage`, {
      hint: "drive it first, or start a pipeline there with m.launch()",
    });
  }

  private arrivalAt(node: Node): Arrival {
    const maker = this.makers.get(node);
    if (maker) {
      const inputs = new Map(this.pinsBehind(node)!.map(([name, pin]) => [name, this.known.get(pin) ?? ALWAYS]));
      return outputArrival(maker.child.outline(), { name: maker.name, type: node.type }, inputs);
    }
    let { stage, valid } = ALWAYS;
    let settled = -Infinity;
    for (const operand of node.operands) {
      const arrival = this.known.get(operand) ?? ALWAYS;
      if (arrival.doubt) return arrival;
      if (arrival.stage !== undefined) stage = Math.max(stage ?? -Infinity, arrival.stage);
      settled = Math.max(settled, arrival.settled);
      valid ||= arrival.valid;
    }
    const clocks = stagesIn(node);
    return {
      stage: stage === undefined ? undefined : stage + clocks,
      settled: settled + clocks,
      valid: valid && sameType(node.type, bit),
    };
  }
}
