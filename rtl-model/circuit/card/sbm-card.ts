import { createDesign, type DesignSettings } from "../../spec/design/design.js";
import { DmaEngine } from "../dma/dma-engine.js";
import { BEAT, CARD_BEAT, COMPLETION } from "../dma/ports.js";
import { bit, bits, busIn, busOut, defineModule, into, type Signal, type Wire } from "../../toolchain/hdl/index.js";
import { MmioCheck } from "../integrity/mmio-check.js";
import { BEAT_BYTES, REGION_SPAN, regionsOf } from "../../spec/registers/dma-layout.js";
import { REGISTER_LIST } from "../../spec/registers/register-map.js";
import { Core } from "../core/core.js";
import { MMIO_REQUEST, RegisterFile } from "./register-file.js";

/** All the FPGA's logic behind the PCIe block: registers, DMA engine and core. */
export const SbmCard = defineModule("sbm_card", (m, settings: DesignSettings) => {
  const design = createDesign(settings);
  const mmio = busIn(m, MMIO_REQUEST, "mmio_");
  const completion = busIn(m, COMPLETION, "rx_");
  const tx_ready_i = m.input("tx_ready_i", bit);

  const status: Record<string, Wire> = {};
  for (const [register, { fields }] of REGISTER_LIST) {
    for (const [name, { access, width }] of Object.entries(fields)) {
      const fromHardware = access === "read-only" || access === "write-1-to-clear";
      if (fromHardware) status[`${register}_${name}`] = m.wire(`${register}_${name}`, bits(width));
    }
  }
  const locked = m.wire("locked", bit);
  const set = m.instance("registers", RegisterFile, design, {
    ...into(mmio, "mmio_"),
    ...into(status),
    locked_i: locked,
  });
  const { signature_o } = m.instance("mmio_check", MmioCheck, undefined, {
    ...into({ valid: mmio.write, data: mmio.data }, "write_"),
    ...into({ valid: set.reply_valid, data: set.reply_data }, "reply_"),
  });

  const { couplings, fields, results } = regionsOf(design);
  const loadReady = m.wire("load_ready", bit);
  const resultData = m.wire("result_data", BEAT);
  const dma = m.instance(
    "dma",
    DmaEngine,
    { ...design, writable: [couplings, fields], readable: [results], readLatency: design.ramLatency },
    {
      ...into(completion, "rx_"),
      ...into({ base: set.ring_base, slots_log2: set.ring_slotsLog2, tail: set.doorbell_tail }, "ring_"),
      interrupt_enable_i: set.interrupts_dma,
      user_interrupt_i: status.status_done.and(set.interrupts_core),
      tx_ready_i,
      write_ready_i: loadReady,
      read_data_i: resultData,
    },
  );

  const offsetBits = Math.log2(REGION_SPAN / BEAT_BYTES);
  const withinRegion = (beat: Signal): Signal => beat.slice(0, offsetBits).extend(CARD_BEAT);
  const writesTo = ({ address }: { address: number }): Signal =>
    dma.write_valid.and(dma.write_beat.shr(offsetBits).eq(address / REGION_SPAN));
  const core = m.instance("core", Core, design, {
    start_i: set.control_start,
    sweep_i: set.control_sweep,
    ...into({ size: set.problem_size, steps: set.problem_steps, runs: set.runs_count, first_run: set.runs_first }),
    ...into({ key0: set.seed_low, key1: set.seed_high, alpha0: set.ramp_alpha0, slope: set.ramp_slope }),
    ...into({ dt: set.dynamics_dt, eta: set.dynamics_eta, gain: set.coupling_gain, bipolar: set.coupling_bipolar }),
    ...into({ heat: set.variant_heat, chaos: set.variant_chaos }),
    ...into({ couplings: writesTo(couplings), fields: writesTo(fields) }, "load_"),
    ...into({ beat: withinRegion(dma.write_beat), data: dma.write_data }, "load_"),
    result_beat_i: withinRegion(dma.read_beat),
  });
  locked.drive(core.busy.or(set.control_start));
  loadReady.drive(core.load_ready);
  resultData.drive(core.result_data);

  status.status_busy.drive(locked);
  status.status_done.drive(core.done);
  status.status_refused.drive(core.refused);
  status.cycles_count.drive(core.cycles);
  status.macCycles_count.drive(core.mac_cycles);
  status.stallCycles_count.drive(core.stall_cycles);
  status.stepCycles_count.drive(core.step_cycles);
  status.saturations_count.drive(core.saturations);
  status.dmaStatus_head.drive(dma.head);
  status.dmaStatus_fault.drive(dma.fault);
  status.dmaCheck_syndrome.drive(dma.check_syndrome);
  status.dmaCheck_beats.drive(dma.check_beats);
  status.jCheck_syndrome.drive(core.sweep_syndrome);
  status.jCheck_busy.drive(core.sweep_busy);
  status.mmioCheck_signature.drive(signature_o);

  const { rx_ready, tx_valid, tx_kind, tx_address, tx_beats, tx_tag, tx_last, tx_data } = dma;
  return busOut(m, {
    mmio_reply_valid: set.reply_valid,
    mmio_reply_data: set.reply_data,
    ...{ rx_ready, tx_valid, tx_kind, tx_address, tx_beats, tx_tag, tx_last, tx_data },
  });
});
