import { Coverage, simulate } from "sbm-sim/testbench";
import { BouncingWall } from "./bouncing-wall.js";

const coverage = new Coverage();
const options = { maxCycles: 1000, seed: 7, coverage };

await simulate(BouncingWall, { tePipelines: 2, pb: 1 }, options, async ({ dut, source, sink, random }) => {
  const input = source({ valid: dut.valid_i, data: { x: dut.x_i, p: dut.p_i } }, { stall: 0.3 });
  const output = sink({ valid: dut.valid_o, data: { x: dut.x_o, p: dut.p_o } });

  // Touching the wall is not hitting it.
  input.send({ x: [1, -1], p: 0.5 });
  output.expect({ x: [1, -1], p: 0.5 });

  for (let word = 0; word < 200; word++) {
    const [x, p] = [random.float(-3, 3), random.float()];
    input.send({ x, p });
    output.expect(Math.abs(x) > 1 ? { x: Math.sign(x), p: -p / 2 } : { x, p });
  }
  await output.drained();
  console.log(`${output.received.length} words as expected`);
});

const { points, toggles } = coverage.report();
console.log(`cover points: ${points.hit} of ${points.total}; toggled bits: ${toggles.hit} of ${toggles.total}`);
