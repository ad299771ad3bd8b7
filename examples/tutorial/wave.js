import { simulate } from "sbm-sim/testbench";
import { BouncingWall } from "./bouncing-wall.js";

await simulate(BouncingWall, { tePipelines: 1, pb: 1 }, { maxCycles: 10 }, async ({ dut, clock }) => {
  dut.valid_i.set(1);
  dut.x_i.set(1.25);
  dut.p_i.set(0.5);
  await clock.tick();
  dut.valid_i.set(0);
  dut.x_i.set(0);
  dut.p_i.set(0);
  await clock.tick();
  dut.p_o.expect(-0.25); // A clock too soon.
}).catch((failure) => console.log(failure.message));
