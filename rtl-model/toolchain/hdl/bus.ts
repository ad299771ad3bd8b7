/** Groups of ports that travel together. */
import type { SignalType } from "../../support/numbers/types.js";
import type { ModuleBuilder } from "./module.js";
import type { Signal } from "./signal.js";

export type Bus<Name extends string> = Record<Name, Signal>;

/** Declares the inputs `PREFIXname_i`. */
export function busIn<Name extends string>(m: ModuleBuilder, types: Record<Name, SignalType>, prefix = ""): Bus<Name> {
  const ports = {} as Bus<Name>;
  for (const name in types) ports[name] = m.input(`${prefix}${name}_i`, types[name]);
  return ports;
}

/** Declares the outputs `name_o`, to be returned under their plain names. */
export function busOut<Name extends string>(m: ModuleBuilder, bus: Bus<Name>): Bus<Name> {
  const ports = {} as Bus<Name>;
  for (const name in bus) ports[name] = m.output(`${name}_o`, bus[name]);
  return ports;
}

/** The connections to a child's `busIn`. */
export function into<Name extends string>(bus: Bus<Name>, prefix = ""): Record<string, Signal> {
  const connections: Record<string, Signal> = {};
  for (const name in bus) connections[`${prefix}${name}_i`] = bus[name];
  return connections;
}
