import type { Design } from "../../spec/design/design.js";
import { KICK_GUARD_BITS, LARGEST_GAIN_EXPONENT } from "../../spec/design/numerics.js";
import {
  bit,
  busIn,
  defineModule,
  fixed,
  mux,
  type Signal,
  type SignalType,
  vector,
} from "../../toolchain/hdl/index.js";
import { aligned, arithmeticOf, convert, driveOf, widenDrive } from "../common/arithmetic.js";
import { GAIN_SHIFT } from "../common/buses.js";
import { sizesOf } from "../common/sizes.js";

export function kickInputs(design: Design): Record<string, SignalType> {
  const { teLanes, teVector, sum, field, control, isFixed, oneBit } = sizesOf(design);
  return {
    ...{ sum: vector(teLanes, sum), h: vector(teLanes, field), gain: control },
    ...(isFixed && { shift: GAIN_SHIFT }),
    ...(oneBit && { x: teVector, bipolar: bit }),
  };
}

/**
 * gain·(J·x − h), the change in p from all other spins and the field, where H_B holds −h. Nothing is narrowed until
 * the two have met. Latency `kickLatency`; a vector a clock.
 */
export const Kick = defineModule("kick", (m, design: Design) => {
  const { addLatency, mulLatency } = design;
  const { teLanes, state, isFixed, oneBit } = sizesOf(design);
  const { sum, h, gain, shift, x, bipolar } = busIn(m, kickInputs(design));
  const add = (a: Signal, b: Signal): Signal => {
    const [left, right] = isFixed ? aligned(a, b) : [a, b];
    return left.add(right).delay(addLatency);
  };

  // A bipolar J has no zero, so its diagonal is stored as −1 and taken back here.
  const offDiagonal = oneBit ? add(sum, mux(bipolar, widenDrive(design, driveOf(design, x)), 0)) : sum;
  const net = m.wire("net", add(offDiagonal, h.delay(oneBit ? addLatency : 0)));
  if (!isFixed) return { dp_o: m.output("dp_o", convert(gain.broadcast(teLanes).mul(net), state).delay(mulLatency)) };

  const kept = fixed(state.width + KICK_GUARD_BITS, state.fraction + KICK_GUARD_BITS);
  const fraction = Math.max(net.type.fraction, kept.fraction + LARGEST_GAIN_EXPONENT);
  const width = net.type.width - net.type.fraction + fraction;
  const moved = net.extend(fixed(width, fraction)).shr(shift.broadcast(teLanes));
  const shifted = m.wire("shifted", moved.reinterpret(fixed(width, fraction - LARGEST_GAIN_EXPONENT)).saturate(kept));
  return { dp_o: m.output("dp_o", arithmeticOf(design).times(gain, shifted.delay(1))) };
});
