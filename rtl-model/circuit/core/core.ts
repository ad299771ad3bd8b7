import type { Design } from "../../spec/design/design.js";
import { BEAT, CARD_BEAT } from "../dma/ports.js";
import {
  bit,
  bits,
  type Bus,
  busIn,
  busOut,
  defineModule,
  float32,
  into,
  joinLanes,
  mux,
  type Signal,
  vector,
} from "../../toolchain/hdl/index.js";
import { AlphaRamp } from "../control/alpha-ramp.js";
import { among, coefficientTypes, DYNAMICS, loadFormatsOf } from "../common/buses.js";
import { ChaosRamp } from "../control/chaos-ramp.js";
import { Coefficients } from "../control/coefficients.js";
import { Controller, JOB } from "../control/controller.js";
import { Counters } from "../control/counters.js";
import { JSweep } from "./j-sweep.js";
import { Loader } from "./loader.js";
import { tileSyndromeType } from "../mm/mm.js";
import { MMTE } from "../mmte/mmte.js";
import { RandomStates } from "../control/random-states.js";
import { ResultBuffer } from "./result-buffer.js";
import { SATURATIONS, SaturationTotal, saturationChainType } from "../mmte/saturation.js";
import { sizesOf } from "../common/sizes.js";
import { XMem } from "./x-mem.js";

/** The SBM core: the MMTE units in a loop with X'mem, and all that feeds and sequences them. */
export const Core = defineModule("core", (m, design: Design) => {
  const { pb, broadcastLatency } = design;
  const sizes = sizesOf(design);
  const start_i = m.input("start_i", bit);
  const sweep_i = m.input("sweep_i", bit);
  const job = busIn(m, JOB);
  const key = busIn(m, { key0: bits(32), key1: bits(32) });
  const dynamics = busIn(m, DYNAMICS);
  const ramp = busIn(m, { alpha0: float32, slope: float32 });
  const load = busIn(m, { couplings: bit, fields: bit, beat: CARD_BEAT, data: BEAT }, "load_");
  const result_beat_i = m.input("result_beat_i", CARD_BEAT);

  const seeded = m.wire("seeded", bit);
  const retire = { valid: m.wire("retire_valid", bit), address: m.wire("retire_address", sizes.stateAddress) };
  const writtenBack = m.wire("written_back", bit);
  const sweeping = m.wire("sweeping", bit);
  const control = m.instance("controller", Controller, design, {
    start_i: start_i.and(sweeping.not()),
    ...into({ ...job, seeded, written_back: writtenBack }),
    ...into(retire, "retire_"),
  });

  // The last spins reach the result buffer a clock after the controller has finished.
  const done_q = m.register("done_q", control.done);
  const busy = control.busy.or(done_q);

  const syndromes = m.wire("syndromes", vector(pb, tileSyndromeType(design)));
  const sweep = m.instance("j_sweep", JSweep, design, {
    start_i: sweep_i.and(busy.or(start_i).not()),
    last_tile_i: control.last_tile,
    syndromes_i: syndromes,
  });
  sweeping.drive(sweep.busy);

  const formats = loadFormatsOf(design);
  const beat = { beat_i: load.beat, data_i: load.data };
  const jLoader = m.instance(
    "j_loader",
    Loader,
    { design, ...formats.couplings },
    { ...beat, valid_i: load.couplings },
  );
  const hLoader = m.instance("h_loader", Loader, { design, ...formats.fields }, { ...beat, valid_i: load.fields });
  const { ready: jReady, ...jBus } = jLoader;
  const { ready: hReady, ...hBus } = hLoader;
  const { done: allSeeded, ...seedBus } = m.instance("random_states", RandomStates, design, {
    ...into({ valid: control.seed_valid, last: control.seed_last, index: control.seed_index, run: control.run }),
    ...into(key),
  });
  seeded.drive(allSeeded);

  const steady = design.format === "fp32" ? dynamics : m.instance("coefficients", Coefficients, design, into(dynamics));
  const timing = { step: control.step, steps: job.steps, written_back: writtenBack, step_ends: control.step_ends };
  const ramped: Bus<string> = sizes.chaotic
    ? m.instance("chaos_ramp", ChaosRamp, design, into({ slope: ramp.slope, ...timing }))
    : { detuning: m.instance("alpha_ramp", AlphaRamp, design, into({ ...ramp, step: control.step })).detuning_o };

  // Commands cross the chip beside the positions, so they take as long.
  const far = (signal: Signal): Signal => signal.delay(broadcastLatency);
  const farValid = (signal: Signal): Signal => signal.delay(broadcastLatency, { reset: true });
  const x = m.wire("x_broadcast", sizes.positions);
  const toEveryUnit = {
    ...into(among(coefficientTypes(design), { ...steady, ...ramped })),
    ...into({ x, rewind: writtenBack }),
    ...into(jBus, "j_"),
    ...into(hBus, "h_"),
    ...into(seedBus, "seed_"),
    ...into({ valid: farValid(control.issue), tile: far(mux(sweep.reading, sweep.tile, control.tile)) }, "mm_"),
    ...into({ first: far(control.first_column), last: far(control.final_column) }, "mm_"),
    ...into({ valid: farValid(control.feed_valid), address: far(control.feed_address) }, "feed_"),
  };
  let ring = { valid: control.ring_valid, word: control.ring_word, data: m.constant(sizes.positions, 0) };
  let saturated = sizes.countsSaturation ? m.constant(saturationChainType(design), 0) : undefined;
  const ofUnits: Signal[] = [];
  for (let unit = 0; unit < pb; unit++) {
    const mmte = m.instance(`mmte${unit}`, MMTE, design, {
      ...toEveryUnit,
      unit_i: unit,
      ...into(ring, "ring_"),
      ...(saturated && into({ saturated, size: job.size })),
    });
    ofUnits.push(mmte.syndrome);
    saturated &&= mmte.saturated;
    ring = { valid: mmte.ring_valid, word: mmte.ring_word, data: mmte.ring_data };
    // The units work in step, so the first speaks for all.
    if (unit === 0) {
      retire.valid.drive(mmte.retire_valid);
      retire.address.drive(mmte.retire_address);
    }
  }
  syndromes.drive(far(joinLanes(ofUnits[0], ...ofUnits.slice(1))));
  const xMem = m.instance("x_mem", XMem, design, {
    ...into({ reading: control.issue, column: control.column }),
    ...into(ring, "ring_"),
    ...into({ column: control.last_column, lane: control.last_lane }, "last_"),
  });
  x.drive(xMem.x);
  writtenBack.drive(xMem.complete);

  const results = m.instance("result_buffer", ResultBuffer, design, {
    ...into({ rewind: control.accepted, write: xMem.written.and(control.final_step), signs: xMem.signs }),
    beat_i: result_beat_i,
  });
  const counters = m.instance("counters", Counters, undefined, {
    ...into({ clear: control.accepted, busy: control.busy, issue: control.issue, stall: control.stall }),
    ...into({ written_back: writtenBack, step_ends: control.step_ends }),
  });
  const saturations = saturated
    ? m.instance(
        "saturation_total",
        SaturationTotal,
        design,
        into({ saturated, clear: control.accepted, done: control.done }),
      ).total_o
    : m.constant(SATURATIONS, 0);
  return busOut(m, {
    ...counters,
    saturations,
    busy,
    done: done_q,
    refused: control.refused.or(start_i.and(sweeping)),
    sweep_busy: sweeping.or(sweep_i),
    sweep_syndrome: sweep.syndrome,
    load_ready: jReady.or(hReady),
    result_data: results.data_o,
  });
});
