/** Reads and chooses a module's numeric inputs, of which a design's format and algorithm may leave some out. */
import { range } from "../../../rtl-model/support/basics/numbers.js";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { dsp, type Rounding } from "../../reference/number-formats.js";
import { awkwardLanes, nearestIn } from "./awkward-numbers.js";
import type { Pins } from "./cycle-model.js";

/** By port name, the least and the most that a job would put there. */
export type Ranges = Readonly<Record<string, readonly [number, number]>>;

/** Wild values mostly end at a wall, a clamp or NaN, which hide what went before. */
const ORDINARY_SHARE = 0.7;

function has({ inputs }: Pins, port: string): boolean {
  return inputs.includes(port);
}

/** More often than not, replaces the random values on these inputs with ordinary ones. */
export function mostlyOrdinary(pins: Pins, ranges: Ranges): void {
  const { dut, random } = pins;
  if (!random.chance(ORDINARY_SHARE)) return;
  for (const [port, [least, most]] of Object.entries(ranges).filter(([name]) => has(pins, name))) {
    const { type } = dut[port];
    if (random.chance(0.05)) dut[port].set(awkwardLanes(type, random));
    else dut[port].set(range(type.lanes).map(() => nearestIn(type, random.float(least, most))));
  }
}

/** An input by lane, as an operator takes it: `round` flushes a subnormal. A single lane serves all; an absent input is 0. */
export function operand(pins: Pins, port: string, round: Rounding): (lane?: number) => number {
  const values = has(pins, port) ? pins.dut[port].numbers().map(round) : [0];
  return (lane = 0) => values[lane % values.length];
}

/** Narrows an input's random values to those that it can meet in the card. */
export function confined({ dut }: Pins, port: string, confine: Rounding): number[] {
  const values = dut[port].numbers().map(confine);
  dut[port].set(values);
  return values;
}

/** Fixed point's form of a float32 gain: gain = significand × 2^(2 − shift), or 0 outside 2^−126 to 8. */
export function splitGain(gain: number): { significand: number; shift?: number } {
  if (dsp(gain) === 0 || !(Math.abs(gain) < 8)) return { significand: 0 };
  const exponent = Math.floor(Math.log2(Math.abs(gain)));
  return { significand: gain / 2 ** exponent, shift: 2 - exponent };
}

/** Drives a gain for an episode, and gives it with the range of sums for which the kick is about 1. */
export function chooseGain(pins: Pins, { format, jBits }: Design): { gain: number; sums: Ranges } {
  const { dut, random, drive } = pins;
  const size = 2 ** random.integer(-2, format === "fixed" ? jBits + 1 : 12);
  const sums: Ranges = { sum_i: [-size, size], h_i: [-size, size] };
  const ordinary = (random.pick([-1, 1, 1]) * random.pick([1, 1.5, random.float(1, 1.99)])) / size;
  if (format !== "fixed") {
    if (random.chance(0.8)) drive({ gain_i: ordinary });
    return { gain: dut.gain_i.number(), sums };
  }
  const gain = random.chance(0.8) ? ordinary : random.pick([0, 2 ** -126, ordinary * 2 ** -random.integer(1, 40)]);
  const { significand, shift = dut.shift_i.number() } = splitGain(gain);
  drive({ gain_i: significand, shift_i: shift });
  return { gain, sums };
}
