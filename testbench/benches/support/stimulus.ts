import { pathOf } from "../../../rtl-model/netlist/netlist.js";
import type { Value } from "../../../rtl-model/netlist/values.js";
import type { Harness } from "../../kit/harness.js";
import type { Port } from "../../kit/port.js";
import type { Random } from "../../kit/random.js";

/** By port name. */
export type Values = Readonly<Record<string, Value>>;

const EDGE_FLOATS = [0, 1, 1 + 2 ** -23, 1 - 2 ** -24, 2 ** -126, 2 ** -127, 2 ** -149, 2 ** 127, Infinity, NaN];

/** A vector is all of one kind, so that a NaN does not hide the rounding of every sum. */
const FLOAT_KINDS: readonly ((random: Random) => number)[] = [
  // Sums that depend on their order.
  (random) => random.float() * 2 ** random.integer(-12, 12),
  // Products of 25 bits, half of which are ties.
  (random) => (random.pick([-1, 1]) * random.integer(4096, 5792)) / 4096,
  // Subnormal products and sums.
  (random) => random.float() * 2 ** -124,
  (random) => random.pick([-1, 1]) * random.pick(EDGE_FLOATS),
];

export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** Each value and its two neighbours, as far as they lie from 1 to `most`. */
export function around(boundaries: readonly number[], most = Infinity): number[] {
  const values = new Set(boundaries.flatMap((boundary) => [boundary - 1, boundary, boundary + 1]));
  return [...values].filter((value) => value >= 1 && value <= most).sort((a, b) => a - b);
}

export function randomWord64(random: Random): bigint {
  return (BigInt(random.word()) << 32n) | BigInt(random.word());
}

export function inputsOf({ dut, simulator }: Harness): Port[] {
  return simulator.netlist.top.inputs.map((input) => dut[pathOf(input)]);
}

/** Sets each port to anything that it can carry. */
export function scramble(ports: readonly Port[], random: Random): void {
  for (const port of ports) {
    const kind = port.type.kind === "float" && random.chance(0.4) ? random.pick(FLOAT_KINDS) : undefined;
    port.set(kind ? range(port.type.lanes).map(() => kind(random)) : random.lanes(port.type));
  }
}

export function drive(dut: Harness["dut"], values: Values): void {
  for (const [name, value] of Object.entries(values)) dut[name].set(value);
}

export function expectPorts(dut: Harness["dut"], values: Values): void {
  for (const [name, value] of Object.entries(values)) dut[name].expect(value);
}
