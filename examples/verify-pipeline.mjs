// Benches a pipelined dot product, then a copy whose valid bit is a clock early: node examples/verify-pipeline.mjs
import { bit, defineModule, float32, vector } from "sbm-sim/hdl";
import { Coverage, simulate } from "sbm-sim/testbench";

// Three clocks in the multipliers and three in each level of the adder tree make nine.
const Dot = defineModule("dot", (m, { validDelay }) => {
  const valid_i = m.input("valid_i", bit);
  const products = m.input("j_i", vector(4, float32)).mul(m.input("x_i", vector(4, float32)));
  const sum = products.delay(3).reduceLanes((a, b) => a.add(b).delay(3));
  m.cover("negative_sum", sum.isNegative());
  return { valid_o: m.output("valid_o", valid_i.delay(validDelay, { reset: true })), sum_o: m.output("sum_o", sum) };
});

// The model rounds where the circuit does, so that the two agree in every bit.
function dot(j, x) {
  const [a, b, c, d] = j.map((value, lane) => Math.fround(value * x[lane]));
  return Math.fround(Math.fround(a + b) + Math.fround(c + d));
}

async function bench({ dut, source, sink, random }) {
  const input = source({ valid: dut.valid_i, data: { j: dut.j_i, x: dut.x_i } }, { stall: 0.3 });
  const output = sink({ valid: dut.valid_o, data: dut.sum_o });
  const draw = () => Array.from({ length: 4 }, () => random.float(-1, 1));
  for (let word = 0; word < 500; word++) {
    const [j, x] = [draw(), draw()];
    input.send({ j, x });
    output.expect(dot(j, x));
  }
  await output.drained();
  return `${output.received.length} sums as expected`;
}

const coverage = new Coverage();
for (const validDelay of [9, 8]) {
  const options = { maxCycles: 2000, coverage };
  const verdict = await simulate(Dot, { validDelay }, options, bench).catch((failure) => failure.message);
  console.log(`valid delayed by ${validDelay}: ${verdict}`);
}
const { points, toggles } = coverage.report();
console.log(`cover points: ${points.hit} of ${points.total}; toggled bits: ${toggles.hit} of ${toggles.total}`);
