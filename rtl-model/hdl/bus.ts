/** Groups of ports that travel together. */
import type { SignalType } from "../netlist/types.js";
import type { ModuleBuilder } from "./module.js";
import type { Signal } from "./signal.js";

export type Bus<Name extends string> = Record<Name, Signal>;

/** Declares the inputs `PREFIXname_i`. */
export function busIn<Name extends string>(m: ModuleBuilder, types: Record<Name, SignalType>, prefix = ""): Bus<Name> {
  const ports = Object.entries<SignalType>(types).map(([name, type]) => [name, m.input(`${prefix}${name}_i`, type)]);
  return Object.fromEntries(ports) as Bus<Name>;
}

/** Declares the outputs `name_o`, to be returned under their plain names. */
export function busOut<Name extends string>(m: ModuleBuilder, bus: Bus<Name>): Bus<Name> {
  const ports = Object.entries<Signal>(bus).map(([name, signal]) => [name, m.output(`${name}_o`, signal)]);
  return Object.fromEntries(ports) as Bus<Name>;
}

/** The connections to a child's `busIn`. */
export function into<Name extends string>(bus: Bus<Name>, prefix = ""): Record<string, Signal> {
  return Object.fromEntries(Object.entries<Signal>(bus).map(([name, signal]) => [`${prefix}${name}_i`, signal]));
}
