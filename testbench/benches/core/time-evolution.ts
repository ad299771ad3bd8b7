import { AlphaRamp } from "../../../rtl-model/circuit/alpha-ramp.js";
import { FP } from "../../../rtl-model/circuit/fp.js";
import { FW } from "../../../rtl-model/circuit/fw.js";
import { FX } from "../../../rtl-model/circuit/fx.js";
import { TE } from "../../../rtl-model/circuit/te.js";
import type { Bench } from "../../runner/bench.js";
import { ITEMS } from "../plan-items.js";
import { checkEachCycle, episodeFor, type Pins } from "../support/cycle-model.js";
import { latenciesOf, plus, times, wall } from "../support/equations.js";
import { range } from "../support/stimulus.js";

const ULP_ABOVE_ONE = 2 ** -23;
const ULP_BELOW_ONE = 2 ** -24;
const AT_THE_WALL = [1, 1 + ULP_ABOVE_ONE, 1 - ULP_BELOW_ONE, 0, Infinity, NaN].flatMap((x) => [x, -x]);

function fxOf({ dut }: Pins): number[] {
  const [dt, eta, detuning] = [dut.dt_i, dut.eta_i, dut.detuning_i].map((port) => port.number());
  const h = dut.h_i.numbers();
  return dut.x_i.numbers().map((x, lane) => times(dt, plus(times(detuning, x), -times(eta, h[lane]))));
}

export const TIME_EVOLUTION_BENCHES: readonly Bench[] = [
  {
    name: "FW passes exactly ±1 and stops one ulp beyond, in every lane",
    item: ITEMS.wall,
    run: (context) =>
      checkEachCycle(context, FW, context.design, {
        episodeCycles: 3 * AT_THE_WALL.length,
        idle: { valid_o: 0 },
        start: ({ dut, drive, expectIn }) => {
          let turn = 0;
          return () => {
            if (turn < AT_THE_WALL.length) {
              const x = range(dut.x_i.type.lanes).map((lane) => AT_THE_WALL[(turn + lane) % AT_THE_WALL.length]);
              drive({ valid_i: 1, x_i: x });
              turn++;
            }
            if (dut.valid_i.number()) expectIn(1, { valid_o: 1, ...wall(dut.x_i.numbers(), dut.p_i.numbers()) });
          };
        },
      }),
  },
  {
    name: "FX gives Δt·((α − α0)·x − η·h), rounded after each operation",
    item: ITEMS.timeEvolution,
    run: (context) => {
      const { fx } = latenciesOf(context.design);
      return checkEachCycle(context, FX, context.design, {
        episodeCycles: episodeFor(fx),
        steady: ["dt_i"],
        start: (pins) => () => pins.expectIn(fx, { dp_o: fxOf(pins) }),
      });
    },
  },
  {
    name: "FP gives Δt·p",
    item: ITEMS.timeEvolution,
    run: (context) => {
      const { mulLatency } = context.design;
      return checkEachCycle(context, FP, context.design, {
        episodeCycles: episodeFor(mulLatency),
        start:
          ({ dut, expectIn }) =>
          () => {
            const dt = dut.dt_i.number();
            expectIn(mulLatency, { dx_o: dut.p_i.numbers().map((p) => times(dt, p)) });
          },
      });
    },
  },
  {
    name: "the ramp gives step × slope − α0",
    item: ITEMS.timeEvolution,
    run: (context) => {
      const latency = 1 + context.design.mulLatency + context.design.addLatency;
      return checkEachCycle(context, AlphaRamp, context.design, {
        episodeCycles: episodeFor(latency),
        steady: ["slope_i", "alpha0_i"],
        start:
          ({ dut, expectIn }) =>
          () => {
            const alpha = times(dut.step_i.number(), dut.slope_i.number());
            expectIn(latency, { detuning_o: plus(alpha, -dut.alpha0_i.number()) });
          },
      });
    },
  },
  {
    name: "TE updates p, then x from the new p, then applies the wall",
    item: ITEMS.timeEvolution,
    run: (context) => {
      const { te } = latenciesOf(context.design);
      return checkEachCycle(context, TE, context.design, {
        episodeCycles: episodeFor(te),
        idle: { valid_o: 0 },
        steady: ["dt_i"],
        start: (pins) => () => {
          const { dut, expectIn } = pins;
          if (!dut.valid_i.number()) return;
          const [dt, gain, sums, fx] = [dut.dt_i.number(), dut.gain_i.number(), dut.sum_i.numbers(), fxOf(pins)];
          const p = dut.p_i.numbers().map((old, lane) => plus(plus(old, times(gain, sums[lane])), fx[lane]));
          const x = dut.x_i.numbers().map((old, lane) => plus(old, times(dt, p[lane])));
          expectIn(te, { valid_o: 1, ...wall(x, p) });
        },
      });
    },
  },
];
