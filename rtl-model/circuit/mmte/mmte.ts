import type { Design } from "../../spec/design/design.js";
import { replicaName } from "../../spec/design/replicas.js";
import { range } from "../../support/basics/numbers.js";
import {
  atStage,
  bit,
  bitsFor,
  type Bus,
  busOut,
  counter,
  defineModule,
  field,
  type Memory,
  mux,
  onlyIf,
  selectLanes,
  type Signal,
  type SignalType,
  steady,
  validBit,
  vector,
} from "../../toolchain/hdl/index.js";
import { driveOf } from "../common/arithmetic.js";
import { coefficientInputs, LOAD_ADDRESS, LOAD_STAGE, loadFormatsOf, SIZE } from "../common/buses.js";
import { assertInStep, eachReplica, joined, replicated, lanesOf } from "../common/replicas.js";
import { sizesOf } from "../common/sizes.js";
import { alignedIfKnown, present } from "../common/timings.js";
import { settlingOf } from "../control/settling.js";
import { MM } from "../mm/mm.js";
import { PartialSums } from "../mm/partial-sums.js";
import { TE } from "../te/te.js";
import { RingStop } from "./ring-stop.js";
import { saturationChainType, SaturationStop } from "./saturation.js";
import { tilesHeldBy } from "../common/memory-ports.js";
import { inBank } from "../common/banks.js";
import { hasBanks } from "../../spec/design/banks.js";

/**
 * One MMTE unit: its rows of J, its spins' X_B, P_B and H_B, and its stop on the ring. All units are alike but for
 * `unit_i`. `feed_valid_i` is high for `beats` clocks from a pass's last tile; the unit delays it to meet the sums.
 * Replicas share J and H_B, and each has all the rest. In a ring of FPGAs, MM's sums are added up over the turns.
 */
export const MMTE = defineModule(
  "mmte",
  {
    latency: "fixed",
    handshakes: /^(?!ring_)/,
    inputs(design: Design) {
      const { unit, column, stateAddress, countsSaturation, ...sizes } = sizesOf(design);
      const [positions, teVector] = [replicated(design, sizes.positions), replicated(design, sizes.teVector)];
      const { couplings, fields } = loadFormatsOf(design);
      return {
        unit_i: steady(unit),
        ...coefficientInputs(design),
        j_valid_i: atStage(LOAD_STAGE, bit),
        j_unit_i: atStage(LOAD_STAGE, unit),
        j_address_i: atStage(LOAD_STAGE, couplings.address),
        j_data_i: atStage(LOAD_STAGE, couplings.word),
        ...{ h_valid_i: bit, h_unit_i: unit, h_address_i: LOAD_ADDRESS, h_data_i: fields.word },
        h_bank_i: onlyIf(hasBanks(design), steady(bit)),
        ...{ seed_valid_i: bit, seed_unit_i: unit, seed_address_i: LOAD_ADDRESS },
        ...{ seed_data_i: teVector, seed_momenta_i: teVector },
        ...{ mm_valid_i: validBit, mm_first_i: bit, mm_last_i: bit, mm_tile_i: bitsFor(tilesHeldBy(design) - 1) },
        mm_pass_i: onlyIf(design.fpgas > 1, sizes.pass),
        mm_first_turn_i: onlyIf(design.fpgas > 1, bit),
        x_i: atStage(design.ramLatency, positions),
        ...{ feed_valid_i: validBit, feed_address_i: stateAddress, rewind_i: bit },
        ...{ ring_valid_i: bit, ring_word_i: column, ring_data_i: positions },
        saturated_i: onlyIf(countsSaturation, replicated(design, saturationChainType(design))),
        size_i: onlyIf(countsSaturation, SIZE),
      };
    },
  },
  (m, design, inputs) => {
    const { unit_i, rewind_i, dt_i, eta_i, gain_i, shift_i, bipolar_i, heat_i, chaos_i, rate_i, first_step_i } = inputs;
    const { ramLatency } = design;
    const sizes = sizesOf(design);
    const { teVector, teLanes, stateAddress } = sizes;
    const isMine = (valid: Signal, unit: Signal): Signal => valid.and(unit.eq(unit_i));
    const settled = settlingOf(m, design);
    m.settle(settled.constants, ...present(dt_i, eta_i, gain_i, shift_i, bipolar_i, heat_i, chaos_i));
    m.settle(settled.ramp, ...present(inputs.detuning_i, rate_i, first_step_i));

    const stateMemory = (name: string, element: SignalType, banks = 1): Memory =>
      m.memory(name, { word: vector(teLanes, element), depth: banks * sizes.stateWords, readLatency: ramLatency });
    const x_b = eachReplica(design, "x_b", (name) => stateMemory(name, teVector));
    const p_b = eachReplica(design, "p_b", (name) => stateMemory(name, teVector));
    const h_b = stateMemory("h_b", sizes.field, design.jBanks);
    const q_b = sizes.ownDetuning ? eachReplica(design, "q_b", (name) => stateMemory(name, sizes.control)) : [];
    h_b.write(inputs.h_address_i, inputs.h_data_i, isMine(inputs.h_valid_i, inputs.h_unit_i));

    const mm = m.pipeline("mm", MM, design, {
      valid_i: inputs.mm_valid_i,
      first_i: inputs.mm_first_i,
      last_i: inputs.mm_last_i,
      tile_i: inputs.mm_tile_i,
      x_i: inputs.x_i,
      load_valid_i: isMine(inputs.j_valid_i, inputs.j_unit_i),
      load_address_i: inputs.j_address_i,
      load_data_i: inputs.j_data_i,
      bipolar_i,
    });

    const overTurns = (name: string, replica: number): Signal =>
      m.pipeline(name, PartialSums, design, {
        valid_i: inputs.mm_valid_i.and(inputs.mm_last_i),
        first_turn_i: inputs.mm_first_turn_i!,
        pass_i: inputs.mm_pass_i!,
        sums_i: lanesOf(design, mm.sums_o, replica),
      }).sums_o;
    const sums = design.fpgas > 1 ? joined(eachReplica(design, "partial_sums", overTurns)) : mm.sums_o;

    // The memories are read just in time to meet the sums.
    const summed = m.stageOf(inputs.x_i, sums);
    const readAddress = m.wire("read_address", m.delayTo(summed - ramLatency, inputs.feed_address_i));
    const beat = field(m.delayTo(summed, readAddress), 0, Math.log2(sizes.beats));
    const feeding = m.delayTo(summed, inputs.feed_valid_i);
    const h_i = h_b.read(inBank(readAddress, inputs.h_bank_i, Math.log2(sizes.beats)));

    /** One replica's TE and its stop on the ring. */
    const evolve = (
      replica: number,
    ): Bus<"retiring" | "retired_q" | "valid_o" | "word_o" | "data_o"> & { saturated?: Signal } => {
      const named = (name: string): string => replicaName(name, replica);
      const own = (signal: Signal): Signal => lanesOf(design, signal, replica);
      const te = m.pipeline(named("te"), TE, design, {
        valid_i: feeding,
        sum_i: selectLanes(beat, own(sums), teLanes),
        x_i: x_b[replica].read(readAddress),
        p_i: p_b[replica].read(readAddress),
        h_i,
        detuning_i: inputs.detuning_i ?? q_b[replica].read(readAddress),
        ...{ dt_i, eta_i, gain_i, shift_i, bipolar_i, heat_i, chaos_i, rate_i, first_step_i },
      });
      q_b.at(replica)?.write(...m.align(readAddress, te.detuning_o!, feeding));

      // A vector retires when all of its results are there.
      const others = present(te.detuning_o, te.checked_o, te.saturated_o);
      const [retiring, x_new, p_new] = alignedIfKnown(m, [te.valid_o, te.x_o, te.p_o], others);
      const retired_q = counter(m, `${named("retired")}_q`, stateAddress, { increment: retiring, clear: rewind_i });
      const seeded = m.wire(named("seeded"), isMine(inputs.seed_valid_i, inputs.seed_unit_i));
      const writeAddress = m.wire(
        named("write_address"),
        mux(retiring, retired_q, inputs.seed_address_i.truncate(stateAddress)),
      );
      x_b[replica].write(writeAddress, mux(retiring, x_new, own(inputs.seed_data_i)), retiring.or(seeded));
      p_b[replica].write(writeAddress, mux(retiring, p_new, own(inputs.seed_momenta_i)), retiring.or(seeded));
      m.assert(named("one_writer"), inputs.seed_valid_i.not(), { when: retiring });

      const { connect, own_address_o, ...ring } = m.block(named("ring_stop"), RingStop, design);
      connect({
        unit_i,
        valid_i: inputs.ring_valid_i,
        word_i: inputs.ring_word_i,
        data_i: own(inputs.ring_data_i),
        own_i: m.wire(named("own_positions"), driveOf(design, x_b[replica].read(own_address_o, sizes.ringShare))),
      });
      if (!inputs.saturated_i) return { retiring, retired_q, ...ring };

      const [valid_i, lanes_i] = alignedIfKnown(m, [te.checked_o!, te.saturated_o!]);
      const counting = {
        saturated_i: own(inputs.saturated_i),
        size_i: inputs.size_i!,
        unit_i,
        rewind_i,
        valid_i,
        lanes_i,
      };
      const saturated = m.instance(named("saturation_stop"), SaturationStop, design, counting).saturated_o;
      return { retiring, retired_q, ...ring, saturated };
    };

    // The replicas work in step, so the first speaks for all.
    const replicas = range(design.replicas).map(evolve);
    const [first] = replicas;
    assertInStep(
      m,
      "replicas_retire_together",
      replicas.map(({ retiring }) => retiring),
    );
    const saturated = first.saturated && m.output("saturated_o", joined(replicas.map((each) => each.saturated!)));
    return {
      ...(saturated && { saturated }),
      ...busOut(m, {
        syndrome: mm.syndrome_o,
        retire_valid: first.retiring,
        retire_address: first.retired_q,
        ring_valid: first.valid_o,
        ring_word: first.word_o,
        ring_data: joined(replicas.map((each) => each.data_o)),
      }),
    };
  },
);
