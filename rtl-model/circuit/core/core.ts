import type { Design } from "../../spec/design/design.js";
import { range } from "../../support/basics/numbers.js";
import { bit, busOut, defineModule, joinLanes, mux, type Signal, bitsFor } from "../../toolchain/hdl/index.js";
import { loadFormatsOf } from "../common/buses.js";
import { fromDma } from "../common/dma-clock.js";
import { memoryInputsOf, tilesHeldBy } from "../common/memory-ports.js";
import { assertInStep, eachReplica, joined, lanesOf } from "../common/replicas.js";
import { sizesOf } from "../common/sizes.js";
import { alignedIfKnown, present } from "../common/timings.js";
import { Controller } from "../control/controller.js";
import { Counters } from "../control/counters.js";
import { RandomStates } from "../control/random-states.js";
import { runOf } from "../control/rounds.js";
import { teCoefficients } from "../control/te-coefficients.js";
import { CARD_BEAT } from "../common/dma-ports.js";
import { SYNDROME } from "../integrity/syndrome.js";
import { Exchange } from "../links/exchange.js";
import { type LinkInputs, linkInputsOf, linkPortsIn } from "../links/pins.js";
import { MMTE } from "../mmte/mmte.js";
import { activeSaturations, SATURATIONS, SaturationTotal } from "../mmte/saturation.js";
import { placeJSource } from "./j-source.js";
import { JSweep } from "./j-sweep.js";
import { Loader } from "./loader.js";
import { COMMANDS, type Load, loadOf, type Settings, settingsOf } from "./ports.js";
import { ResultBuffer } from "./result-buffer.js";
import { XMem } from "./x-mem.js";
import { inBank } from "../common/banks.js";
import { isPaged } from "../../spec/registers/pages.js";

type CoreInputs = typeof COMMANDS & Settings & Load & { result_beat_i: typeof CARD_BEAT };
const inputsOf = (design: Design): CoreInputs & ReturnType<typeof memoryInputsOf> & LinkInputs => ({
  ...{ ...COMMANDS, ...settingsOf(design), ...loadOf(design) },
  result_beat_i: fromDma(design, CARD_BEAT),
  ...memoryInputsOf(design),
  ...linkInputsOf(design),
});

/** The SBM core: the MMTE units in a loop with X'mem, and all that feeds and sequences them. */
export const Core = defineModule("core", { inputs: inputsOf, latency: "fixed" }, (m, design: Design, inputs) => {
  const { start_i, sweep_i, size_i, steps_i, runs_i, first_run_i, key0_i, key1_i } = inputs;
  const formats = loadFormatsOf(design);

  const control = m.block("controller", Controller, design);
  const sweep = design.jCheck ? m.block("j_sweep", JSweep, design) : undefined;
  const couplings = placeJSource(m, design, inputs);
  const hLoader = m.block("h_loader", Loader, { design, ...formats.fields });
  const units = range(design.pb).map((unit) => m.block(`mmte${unit}`, MMTE, design));
  const xMems = eachReplica(design, "x_mem", (name) => m.block(name, XMem, design));
  const exchange = design.fpgas > 1 ? m.block("exchange", Exchange, design) : undefined;
  const results = m.block("result_buffer", ResultBuffer, design);
  const counters = m.block("counters", Counters, undefined);

  // The units and the replicas work in step, so the first speaks for all.
  const [first, last, xMem] = [units[0], units[design.pb - 1], xMems[0]];
  const writtenBack = m.wire("written_back", xMem.complete);
  // The last spins reach the result buffer a clock after the controller has finished.
  const done_q = m.register("done_q", control.done);
  const busy = control.busy.or(done_q);

  m.launch(control.seed_valid, control.seed_last, control.seed_index, control.run);
  m.settle(0, key0_i, key1_i, ...present(inputs.first_spin_i));
  const randoms = eachReplica(design, "random_states", (name, replica) =>
    m.pipeline(name, RandomStates, design, {
      valid_i: control.seed_valid,
      last_i: control.seed_last,
      index_i: control.seed_index,
      run_i: runOf(m, design, replica, control, first_run_i),
      key0_i,
      key1_i,
      first_spin_i: inputs.first_spin_i,
    }),
  );
  const [random] = randoms;
  assertInStep(
    m,
    "replicas_seed_together",
    randoms.map(({ valid }) => valid),
  );
  const initial = [joined(randoms.map(({ data }) => data)), joined(randoms.map(({ momenta }) => momenta))];
  const seeds = [random.done, random.valid, random.unit, random.address, ...initial];
  const [seeded, seed_valid_i, seed_unit_i, seed_address_i, seed_data_i, seed_momenta_i] = alignedIfKnown(m, seeds);

  control.connect({
    start_i: sweep ? start_i.and(sweep.busy.not()) : start_i,
    ...{ size_i: inputs.share_i ?? size_i, steps_i, runs_i, first_run_i },
    seeded_i: m.wire("seeded", seeded),
    retire_valid_i: m.wire("retire_valid", first.retire_valid),
    retire_address_i: m.wire("retire_address", first.retire_address),
    written_back_i: writtenBack,
    hold_i: exchange && couplings.hold ? exchange.hold.or(couplings.hold) : (exchange?.hold ?? couplings.hold),
    last_turn_i: exchange?.last_turn,
  });
  const wants = exchange ? control.wants!.and(exchange.hold.not()) : control.wants;
  const sweeps = sweep_i.and(busy.or(start_i).not());
  const tile = couplings.connect({ control, sweep, sweeps, wants });
  const beatOfFields = isPaged(design) ? inputs.load_beat_i.truncate(CARD_BEAT) : inputs.load_beat_i;
  hLoader.connect({ valid_i: inputs.load_fields_i, beat_i: beatOfFields, data_i: inputs.load_data_i });

  // Commands cross the chip beside the positions, so they take as long.
  const broadcast = (signal: Signal, reset = false): Signal => signal.delay(design.broadcastLatency, { reset });
  // A sweep reads the bank of the last start, whatever the register has been given since.
  const [jBank, hBank] = (["j_bank", "h_bank"] as const).map((name) => {
    const bank = inputs[`${name}_i`];
    return bank && m.register(`${name}_q`, bank, { enable: control.accepted });
  });
  const toEveryUnit = {
    ...teCoefficients(m, design, {
      ...inputs,
      step_i: control.step,
      written_back_i: writtenBack,
      step_ends_i: control.step_ends,
    }),
    ...{ h_valid_i: hLoader.valid, h_unit_i: hLoader.unit, h_address_i: hLoader.address, h_data_i: hLoader.data },
    ...{ seed_valid_i, seed_unit_i, seed_address_i, seed_data_i, seed_momenta_i },
    mm_valid_i: broadcast(control.issue, true),
    mm_first_i: broadcast(control.first_column),
    mm_last_i: broadcast(control.final_column),
    mm_tile_i: broadcast(jBank ? inBank(tile, jBank).truncate(bitsFor(tilesHeldBy(design) - 1)) : tile),
    h_bank_i: hBank && broadcast(hBank),
    ...(exchange && { mm_pass_i: broadcast(control.pass!), mm_first_turn_i: broadcast(exchange.own_turn) }),
    x_i: m.wire("x_broadcast", joined(xMems.map(({ x }) => x))),
    feed_valid_i: broadcast(control.feed_valid, true),
    feed_address_i: broadcast(control.feed_address),
    rewind_i: writtenBack,
    size_i: exchange?.owned ?? size_i,
  };
  units.forEach((unit, index) => {
    const before = index > 0 ? units[index - 1] : undefined;
    unit.connect({
      unit_i: index,
      ring_valid_i: before?.ring_valid ?? control.ring_valid,
      ring_word_i: before?.ring_word ?? control.ring_word,
      ring_data_i: before?.ring_data ?? 0,
      saturated_i: before?.saturated ?? 0,
      ...couplings.toUnit(index),
      ...toEveryUnit,
    });
  });
  xMems.forEach(({ connect }, replica) =>
    connect({
      reading_i: control.issue,
      column_i: control.column,
      ring_valid_i: last.ring_valid,
      ring_word_i: last.ring_word,
      ring_data_i: lanesOf(design, last.ring_data, replica),
      last_column_i: control.last_column,
      last_lane_i: control.last_lane,
      ...(exchange && {
        owned_i: exchange.owned,
        own_turn_i: exchange.own_turn,
        others_i: lanesOf(design, exchange.x, replica),
      }),
    }),
  );
  exchange?.connect({
    ...{ size_i, first_spin_i: inputs.first_spin_i!, share_i: inputs.share_i! },
    // No step follows a run's last, so its positions stay here.
    own_valid_i: xMem.written.and(control.final_step.not()),
    own_last_i: xMem.complete,
    own_data_i: joined(xMems.map(({ stored }) => stored!)),
    ...{ clear_i: control.accepted, wants_i: control.wants!, issue_i: control.issue },
    ...{ turn_ends_i: control.turn_ends!, column_i: control.column },
    ...linkPortsIn(inputs),
  });

  sweep?.connect({
    start_i: sweeps,
    hold_i: couplings.hold,
    last_tile_i: control.last_tile,
    syndromes_i: m.wire(
      "syndromes",
      broadcast(joinLanes(first.syndrome, ...units.slice(1).map((unit) => unit.syndrome))),
    ),
  });
  results.connect({
    rewind_i: control.accepted,
    write_i: xMem.written.and(control.final_step),
    signs_i: joined(
      xMems.map(({ signs }, replica) => (replica === 0 ? signs : mux(control.active!.lanes(replica, 1), signs, 0))),
    ),
    beat_i: inputs.result_beat_i,
  });
  counters.connect({
    clear_i: control.accepted,
    busy_i: control.busy,
    issue_i: control.issue,
    stall_i: control.stall,
    written_back_i: writtenBack,
    step_ends_i: control.step_ends,
  });
  const saturations = sizesOf(design).countsSaturation
    ? m.instance("saturation_total", SaturationTotal, design, {
        saturated_i: activeSaturations(design, last.saturated!, control.active),
        clear_i: control.accepted,
        done_i: control.done,
      }).total_o
    : m.constant(SATURATIONS, 0);

  const outputs = busOut(m, {
    cycles: counters.cycles,
    mac_cycles: counters.mac_cycles,
    stall_cycles: counters.stall_cycles,
    step_cycles: counters.step_cycles,
    saturations,
    busy,
    done: done_q,
    refused: sweep ? control.refused.or(start_i.and(sweep.busy)) : control.refused,
    sweep_busy: sweep?.busy.or(sweep_i) ?? m.constant(bit, 0),
    sweep_syndrome: sweep?.syndrome ?? m.constant(SYNDROME, 0),
    load_ready: couplings.loadReady.or(hLoader.ready),
    result_data: results.data_o,
  });
  const ofRing = exchange && { ring_stall_cycles: exchange.stall_cycles, ring_damaged: exchange.damaged };
  return {
    ...outputs,
    ...couplings.outputs(),
    ...(ofRing ? busOut(m, { ...ofRing, ...linkPortsIn<never>(exchange) }) : {}),
  };
});
