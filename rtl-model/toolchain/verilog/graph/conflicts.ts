/** Nets with two drivers. A loop variable that two blocks share is one, and does no harm, since nothing reads it afterwards. */
import { InputError } from "../../../support/errors.js";
import { Cell } from "./cell.js";
import type { Gates } from "./gates.js";
import { type Bit, isConstant } from "./graph.js";

/** A string is an input port. */
export type Driver = Cell | string;

export interface Output {
  readonly cell: Cell;
  readonly port: string;
}

interface Module {
  nameOf(bit: Bit): string;
  /** Whether a block leaves an integer at a constant, which then stands for the other blocks' results too. */
  readonly hasSpentInteger: boolean;
}

export function twoDrivers(name: string, ...drivers: (Driver | undefined)[]): string {
  const describe = (one: Driver | undefined): string =>
    one instanceof Cell ? `the logic at ${one.source}` : one === undefined ? "a constant" : `the input ${one}`;
  return `${name} has two drivers: ${drivers.map(describe).join(" and ")}`;
}

/** Enters each cell as the driver of its outputs. A net that two cells drive is refused only if it is used. */
export function claimOutputs(g: Gates, outputs: readonly Output[], drivers: Map<Bit, Driver>, module: Module): void {
  const contested = new Set<Bit>();
  for (const { cell, port } of outputs) {
    let cause: string | undefined;
    for (const bit of cell.ports[port]) {
      const other = drivers.get(bit);
      const isSpent = isConstant(bit) && module.hasSpentInteger && /^\$(proc|auto\$proc)/.test(cell.name);
      if (isSpent) contested.add(bit);
      else if (isConstant(bit) || typeof other === "string") {
        throw new InputError(`${cell.source}: ${twoDrivers(other ? module.nameOf(bit) : "a signal", other, cell)}`);
      } else if (!other) drivers.set(bit, cell);
      else if (!contested.has(bit)) {
        contested.add(bit);
        g.add("refusal", [], [bit], {
          source: cell.source,
          cause: (cause ??= twoDrivers(module.nameOf(bit), other, cell)),
        });
      }
    }
  }
  for (const { cell, port } of contested.size > 0 ? outputs : []) {
    cell.ports[port] = cell.ports[port].map((bit) => (contested.has(bit) ? g.fresh(1)[0] : bit));
    for (const bit of cell.ports[port]) drivers.set(bit, cell);
  }
}
