import type { Register } from "./drivable.js";
import { ElaborationError } from "./errors.js";
import { mux, type Signal, signalIn } from "./signal.js";

/** From a state, when a condition holds, to a state. */
export type Transition<State extends string> = readonly [from: State, when: Signal | true, to: State];

/** A state register with named codes. It starts, and resets, in the first state. */
export class StateMachine<State extends string> {
  private readonly decoded = new Map<State, Signal>();

  /** @internal */
  constructor(
    readonly register: Register,
    private readonly states: readonly State[],
  ) {
    if (new Set(states).size !== states.length) throw new ElaborationError(`a state is listed twice in ${states}`);
    register.workspace.netlist.stateRegisters.push({ register: register.node, states });
  }

  is(state: State): Signal {
    const signal = this.decoded.get(state) ?? this.register.eq(this.codeOf(state));
    this.decoded.set(state, signal);
    return signal;
  }

  /** The first transition that applies is taken; if none does, the state stays. */
  transitions(list: readonly Transition<State>[]): void {
    const { workspace, type } = this.register;
    const next = list.reduceRight<Signal>((otherwise, [from, when, to]) => {
      const taken = when === true ? this.is(from) : this.is(from).and(when);
      return mux(taken, signalIn(workspace, this.codeOf(to), type), otherwise);
    }, this.register);
    this.register.next(next);
  }

  private codeOf(state: State): number {
    const code = this.states.indexOf(state);
    if (code < 0) throw new ElaborationError(`there is no state "${state}" among ${this.states.join(", ")}`);
    return code;
  }
}
