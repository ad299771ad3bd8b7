import { expect, test } from "vitest";
import {
  bfloat16,
  bits,
  createSimulator,
  defineModule,
  elaborate,
  float16,
  float32,
  signed,
  vector,
} from "../../rtl-model/index.js";
import { codeToFloat, floatToCode } from "../../rtl-model/support/numbers/floats.js";
import { describeType, exponentBias } from "../../rtl-model/support/numbers/types.js";
import { lanesToWords } from "../../rtl-model/support/numbers/values.js";
import { Awkward } from "../../rtl-model/toolchain/systemverilog/test-support/awkward.js";
import { Clocks, Extremes } from "../../rtl-model/toolchain/systemverilog/test-support/extremes.js";
import { randomBatch } from "../../rtl-model/toolchain/systemverilog/test-support/batch.js";
import { numbersFrom, randomLane, stimuliFor } from "../../rtl-model/toolchain/test-support/random-netlist.js";
import { needProgram } from "../test-support/needs.js";
import { cosimulate } from "./cosimulate.js";

const PROGRAM = { verilator: "verilator", icarus: "iverilog" };

/** The interpreter is the reference. */
async function replayStimuli(netlist, options, stimuli) {
  const simulator = await createSimulator(netlist, { backend: "interpreter" });
  const result = await cosimulate(simulator, options, () => {
    for (const { inputs, reset } of stimuli) {
      netlist.top.inputs.forEach(({ name, type }, k) => simulator.probe(name).setWords(lanesToWords(type, inputs[k])));
      if (reset) simulator.reset();
      else simulator.tick();
    }
  });
  expect(simulator.cycle).toBeGreaterThanOrEqual(stimuli.length);
  expect(result).toEqual({ cycles: simulator.cycle, signals: netlist.top.outputs.length });
}

test.for([
  ["icarus", "gates", 40],
  ["verilator", "gates", 10],
  ["verilator", "dpi", 6],
])("%s with floats as %s agrees on %i random netlists", async ([tool, floats, count], context) => {
  needProgram(context, PROGRAM[tool]);
  const netlist = randomBatch(count, floats.length);
  const stimuli = [1, 2, 3, 4].flatMap((seed) => stimuliFor(netlist, seed, 20));
  expect(stimuli.some(({ reset }) => reset)).toBe(true);
  await replayStimuli(netlist, { tool, floats }, stimuli);
});

test.for(["icarus", "verilator"])("%s agrees on awkward names and shapes", async (tool, context) => {
  needProgram(context, PROGRAM[tool]);
  const netlist = elaborate(Awkward);
  await replayStimuli(netlist, { tool }, stimuliFor(netlist, 1, 1100));
});

test.for(["icarus", "verilator"])(
  "%s agrees on division, the widest integers and long loops",
  async (tool, context) => {
    needProgram(context, PROGRAM[tool]);
    const netlist = elaborate(Extremes);
    await replayStimuli(netlist, { tool }, stimuliFor(netlist, 1, 40));
  },
);

test.for(["icarus", "verilator"])(
  "%s sees resets that are active at power-up or between two edges",
  async (tool, context) => {
    needProgram(context, PROGRAM[tool]);
    const simulator = await createSimulator(elaborate(Clocks));
    const [clear_n, a, b, cleared, gated] = ["clear_n", "a", "b", "cleared", "gated"].map((name) =>
      simulator.probe(name),
    );
    const result = await cosimulate(simulator, { tool }, () => {
      simulator.step();
      clear_n.set(1);
      a.set(1);
      simulator.tick(20);
      for (const [probe, level] of [
        [clear_n, 0],
        [clear_n, 1],
        [b, 1],
        [a, 0],
      ]) {
        probe.set(level);
      }
      expect([cleared.get(), gated.get()]).toEqual([9, 15]);
      simulator.tick(3);
      simulator.reset();
      simulator.tick(20);
    });
    expect(result).toEqual({ cycles: simulator.cycle, signals: 5 });
  },
);

const LANES = 16;
const FLOATS = [float32, float16, bfloat16];

const FloatUnits = defineModule("float_units", (m) => {
  for (const type of FLOATS) {
    const name = describeType(type);
    const [a, b] = ["a", "b"].map((side) => m.input(`${name}_${side}`, vector(LANES, type)));
    for (const operator of ["add", "sub", "mul", "eq", "lt", "le"]) m.output(`${name}_${operator}`, a[operator](b));
    if (type !== float32) {
      m.output(`${name}_widened`, a.toFloat());
      continue;
    }
    for (const narrow of [float16, bfloat16]) m.output(`to_${describeType(narrow)}`, b.toFloat(narrow).delay(1));
    for (const integer of [bits(32), signed(32), signed(9)]) {
      m.output(
        `from_${integer.kind}${integer.width}_o`,
        a.slice(0, integer.width).reinterpret(integer).toFloat().delay(2),
      );
    }
  }
  return {};
});

/** Equally many for every type. */
function* floatPairs(type, randomRounds) {
  const { width, fraction } = type;
  const [normal, bias] = [2 ** fraction, exponentBias(type)];
  const exponents = [0, 1, 2, fraction + 1, bias >> 1, (bias >> 1) + 1, bias - fraction - 2, bias - fraction - 1];
  exponents.push(bias - 1, bias, bias + 1, bias + (bias >> 1) + 1, 2 * bias - 1, 2 * bias, 2 * bias + 1);
  const sizes = exponents.flatMap((exponent) => [0, 1, normal / 2, normal - 1].map((low) => exponent * normal + low));
  const edges = sizes.flatMap((size) => [size, size + 2 ** (width - 1)]);
  for (const a of edges) for (const b of edges) yield [a, b];

  const next = numbersFrom(7);
  const near = (word, reach) => ((word + next(2 * reach + 1) - reach) >>> 0) % 2 ** width;
  const sparse = (word) => (word & (-1 << next(fraction + 1))) >>> 0;
  const narrowLimits = [2 ** -14 - 2 ** -25, 2 ** -14, 65520, 2 ** 16].map((value) => floatToCode(type, value));
  for (let round = 0; round < randomRounds; round++) {
    // An odd stride comes to every 16-bit code in turn.
    const codes = [0, 1, 2, 3].map((k) => (Math.imul(4 * round + k, 0x9e3779b1) >>> 0) % 2 ** width);
    const [a] = codes;
    yield [codes[1], next(2 ** width)];
    yield [randomLane(type, next), randomLane(type, next)];
    // Cancellation; every alignment; ties; and products at both ends of the range.
    yield [a, near(a, 2 ** next(fraction + 1))];
    yield [codes[2], near(codes[2], (fraction + 7) * normal)];
    yield [sparse(a), sparse(near(a, (fraction + 7) * normal))];
    for (const product of [2 ** (1 - bias), 2 ** (bias + 1)]) {
      yield [codes[3], near(floatToCode(type, product / codeToFloat(type, codes[3])), 2)];
    }
    yield [a >>> next(width), next(8) ? next(4 * normal) : near(narrowLimits[next(4)], 1)];
  }
}

test.for([
  ["icarus", "gates", 500],
  ["verilator", "gates", 2 ** 14],
  ["verilator", "dpi", 2 ** 14],
])("%s computes every float operator bit for bit as %s", async ([tool, floats, rounds], context) => {
  needProgram(context, PROGRAM[tool]);
  const pairs = FLOATS.map((type) => [...floatPairs(type, rounds)]);
  const stimuli = Array.from({ length: pairs[0].length / LANES }, (_, cycle) => ({
    inputs: pairs.flatMap((ofType) =>
      [0, 1].map((side) => ofType.slice(cycle * LANES, (cycle + 1) * LANES).map((pair) => BigInt(pair[side]))),
    ),
  }));
  await replayStimuli(elaborate(FloatUnits), { tool, floats }, stimuli);
});
