// Samples come in on a fast clock, and are summed on the main one.
import { AsyncFifo, bits, clockDomain, countResources, defineModule, elaborate, fires } from "sbm-sim/hdl";
import { simulate } from "sbm-sim/testbench";

const adc = clockDomain("adc", { ratio: 250 / 100, phase: 0.25 });

const Summer = defineModule("summer", (m) => {
  const samples = m.inDomain(adc, () => m.streamIn("samples", bits(12)));
  const { out } = m.instance("fifo", AsyncFifo, { word: bits(12), depth: 8, writeClock: adc }, { in: samples });
  out.ready.drive(1);
  const sum_q = m.register("sum_q", bits(16));
  sum_q.next(sum_q.addWrap(out.data.extend(bits(16))), fires(out));
  return { sum_o: m.output("sum_o", sum_q) };
});

await simulate(Summer, undefined, { maxCycles: 20 }, async ({ dut, clock, clocks, source, waveform }) => {
  source("samples").send(100, 20, 3);
  await clock.until(() => dut.sum_o.get() === 123);
  console.log(`done in cycle ${clock.cycle} of main and ${clocks.adc.cycle} of adc`);
  console.log(waveform(["samples_valid_i", "sum_o"]));
});

const { clock } = countResources(elaborate(Summer), { clockMHz: 100 });
console.log(`${clock.limitedBy} limits the main clock to ${clock.plausibleMHz} MHz`);
