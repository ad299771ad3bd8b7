import { grouped } from "../../support/basics/numbers.js";
import { InputError } from "../../support/errors.js";
import { type Netlist, pathOf } from "../netlist/netlist.js";

const MOST_ELEMENTS = 2 ** 28;

/** A larger memory can still be counted and emitted. An element counts once for every 64 bits of its width. */
export function checkMemorySizes({ memories }: Netlist): void {
  for (const memory of memories) {
    const elements = memory.size * Math.ceil(memory.element.width / 64);
    if (elements <= MOST_ELEMENTS) continue;
    throw new InputError(
      `${pathOf(memory)} has ${grouped(elements)} elements, and at most ${grouped(MOST_ELEMENTS)} can be simulated`,
    );
  }
}
