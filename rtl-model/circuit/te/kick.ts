import type { Design } from "../../spec/design/design.js";
import { KICK_GUARD_BITS, LARGEST_GAIN_EXPONENT } from "../../spec/design/numerics.js";
import { bit, defineModule, fixed, mux, onlyIf, type Signal, steady, vector } from "../../toolchain/hdl/index.js";
import { arithmeticOf, commonFormat, convert, driveOf, widenDrive } from "../common/arithmetic.js";
import { GAIN_SHIFT } from "../common/buses.js";
import { sizesOf, teSizesOf } from "../common/sizes.js";

/**
 * gain·(J·x − h), the change in p from all other spins and the field, where H_B holds −h. Nothing is narrowed until
 * the two have met. A vector a clock.
 */
export const Kick = defineModule(
  "kick",
  {
    latency: "any",
    inputs(design: Design) {
      const { teLanes, teVector, sum, field, control, isFixed, oneBit } = sizesOf(design);
      return {
        sum_i: vector(teLanes, sum),
        h_i: vector(teLanes, field),
        gain_i: steady(control),
        shift_i: onlyIf(isFixed, steady(GAIN_SHIFT)),
        x_i: onlyIf(oneBit, teVector),
        bipolar_i: onlyIf(oneBit, steady(bit)),
      };
    },
  },
  (m, design, { sum_i, h_i, gain_i, shift_i, x_i, bipolar_i }) => {
    const { addLatency, mulLatency } = design;
    const { teLanes, state, isFixed } = teSizesOf(design);
    const add = (a: Signal, b: Signal): Signal => {
      const [left, right] = isFixed ? commonFormat(a, b) : [a, b];
      return left.add(right).delay(addLatency);
    };

    // A bipolar J has no zero, so its diagonal is stored as −1 and taken back here.
    const offDiagonal =
      x_i && bipolar_i ? add(sum_i, mux(bipolar_i, widenDrive(design, driveOf(design, x_i)), 0)) : sum_i;
    const net = m.wire("net", add(...m.align(offDiagonal, h_i)));
    if (!shift_i) {
      return { dp_o: m.output("dp_o", convert(gain_i.broadcast(teLanes).mul(net), state).delay(mulLatency)) };
    }

    const kept = fixed(state.width + KICK_GUARD_BITS, state.fraction + KICK_GUARD_BITS);
    const fraction = Math.max(net.type.fraction, kept.fraction + LARGEST_GAIN_EXPONENT);
    const width = net.type.width - net.type.fraction + fraction;
    const moved = net.extend(fixed(width, fraction)).shr(shift_i.broadcast(teLanes));
    const shifted = m.wire("shifted", moved.reinterpret(fixed(width, fraction - LARGEST_GAIN_EXPONENT)).saturate(kept));
    return { dp_o: m.output("dp_o", arithmeticOf(design).times(gain_i, shifted.delay(1))) };
  },
);
