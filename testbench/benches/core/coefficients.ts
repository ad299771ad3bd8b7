import { range } from "../../../rtl-model/support/basics/numbers.js";
import { AlphaRamp } from "../../../rtl-model/circuit/control/alpha-ramp.js";
import { ChaosRamp } from "../../../rtl-model/circuit/control/chaos-ramp.js";
import { Coefficients } from "../../../rtl-model/circuit/control/coefficients.js";
import type { Design } from "../../../rtl-model/spec/design/design.js";
import { dsp, roundingsOf } from "../../reference/number-formats.js";
import { detuningOf, rateOf } from "../../reference/scalar-update.js";
import type { Bench } from "../../runner/bench.js";
import { NEEDS } from "../needs.js";
import { ITEMS } from "../plan-items.js";
import { checkEachCycle, delayLine, episodeFor, type Pins } from "../support/cycle-model.js";
import { latenciesOf } from "../support/equations.js";
import { confined, mostlyOrdinary, splitGain } from "../support/operands.js";

const STEP_BITS = 24;
/** Where fixed point's coefficients end, and its gain. */
const RANGE_ENDS = [4, 8].flatMap((end) => [end, -end, end * (1 - 2 ** -24), -end * (1 - 2 ** -24)]);
const MOST_STEPS_PLAYED = 4;

interface Place {
  readonly step: number;
  readonly steps: number;
}

/** Plays the controller, a cycle to each `yield`. No step is shorter than λ. Long runs are given up after a few steps. */
function* playSteps({ random, drive }: Pins, loop: number): Generator<Place, never> {
  for (;;) {
    const steps = random.integer(1, 2 ** random.pick([2, random.integer(2, STEP_BITS)]) - 1);
    const hold = function* (step: number, cycles: number, endsStep: boolean): Generator<Place> {
      for (let left = cycles; left > 0; left--) {
        drive({ step_i: step, steps_i: steps, written_back_i: left === 1, step_ends_i: left === 1 && endsStep });
        yield { step, steps };
      }
    };
    yield* hold(0, random.integer(2, 4), false);
    for (const step of range(Math.min(steps, MOST_STEPS_PLAYED))) yield* hold(step, loop + random.integer(0, 2), true);
  }
}

function followChaosRamp(pins: Pins, design: Design): () => void {
  const script = playSteps(pins, latenciesOf(design).loop);
  const untilConverted = delayLine<{ first: number; later?: number }>(design.mulLatency - 1);
  return () => {
    const { step, steps } = script.next().value;
    mostlyOrdinary(pins, { slope_i: [0, 1] });
    const [slope] = confined(pins, "slope_i", dsp);
    const rateAt = (when: number): number => rateOf(design, when, steps, slope);
    const rates = untilConverted({ first: rateAt(0), later: step > 0 ? rateAt(step) : undefined });
    const rate = step === 0 ? rates?.first : rates?.later;
    pins.expectIn(1, { first_step_o: step === 0, ...(rate !== undefined && { rate_o: rate }) });
  };
}

export const COEFFICIENT_BENCHES: readonly Bench[] = [
  {
    name: "the float32 registers become the design's format, and a fixed-point gain a significand and a shift",
    item: ITEMS.coefficients,
    needs: NEEDS.narrow,
    run: (context) => {
      const { design } = context;
      const { coefficient, control } = roundingsOf(design);
      return checkEachCycle(context, Coefficients, design, {
        episodeCycles: 2 * episodeFor(design.mulLatency),
        start:
          ({ dut, random, expectIn }) =>
          () => {
            const [dt, heat, chaos, gain] = [dut.dt_i, dut.heat_i, dut.chaos_i, dut.gain_i].map((port) => {
              if (random.chance(0.1)) port.set(random.pick(RANGE_ENDS));
              return port.number();
            });
            expectIn(0, { bipolar_o: dut.bipolar_i.number() });
            // Only a conversion flushes a subnormal, and in a float format A needs none.
            const chaos_o = design.format === "fixed" ? control(chaos) : chaos;
            expectIn(design.mulLatency, { dt_o: coefficient(dt), heat_o: coefficient(heat), chaos_o });
            if (design.format !== "fixed") return expectIn(0, { gain_o: gain });
            const { significand, shift } = splitGain(gain);
            expectIn(design.mulLatency, { gain_o: significand, ...(shift !== undefined && { shift_o: shift }) });
          },
      });
    },
  },
  {
    name: "the ramp gives step × slope − α0",
    item: ITEMS.coefficients,
    needs: NEEDS.commonRamp,
    run: (context) => {
      const { design } = context;
      const { mulLatency, addLatency } = design;
      const conversion = design.format === "fixed" ? mulLatency : 0;
      return checkEachCycle(context, AlphaRamp, design, {
        episodeCycles: episodeFor(1 + conversion + mulLatency + addLatency),
        start: (pins) => {
          const { dut, random } = pins;
          const steps = 2 ** random.integer(1, STEP_BITS);
          const untilSubtraction = [1 + mulLatency, conversion + mulLatency, conversion].map(delayLine<number>);
          return () => {
            if (random.chance(0.9)) dut.step_i.set(random.integer(0, steps - 1));
            mostlyOrdinary(pins, { slope_i: [0, 2 / steps], alpha0_i: [0, 2] });
            const ports = [dut.step_i, dut.slope_i, dut.alpha0_i];
            const [step, slope, alpha0] = ports.map((port, k) => untilSubtraction[k](port.number()));
            if (step === undefined || slope === undefined || alpha0 === undefined) return;
            pins.expectIn(addLatency, { detuning_o: detuningOf(design, step, slope, alpha0) });
          };
        },
      });
    },
  },
  {
    name: "the divider gives 1 / (steps left) within the shortest step, and the slope in a run's first",
    item: ITEMS.coefficients,
    needs: NEEDS.gbsb,
    run: (context) =>
      checkEachCycle(context, ChaosRamp, context.design, {
        episodeCycles: MOST_STEPS_PLAYED * latenciesOf(context.design).loop,
        episodes: 8,
        start: (pins) => followChaosRamp(pins, context.design),
      }),
  },
];
