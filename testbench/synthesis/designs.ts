/** What is synthesized. Every design is small, since Yosys takes seconds for each float operator. */
import { Controller } from "../../rtl-model/circuit/control/controller.js";
import { MM } from "../../rtl-model/circuit/mm/mm.js";
import { RegisterFile } from "../../rtl-model/circuit/card/register-file.js";
import { SbmCard } from "../../rtl-model/circuit/card/sbm-card.js";
import { TE } from "../../rtl-model/circuit/te/te.js";
import { createDesign, type Design, type DesignSettings } from "../../rtl-model/spec/design/design.js";
import { AsyncFifo } from "../../rtl-model/toolchain/cdc/async-fifo.js";
import {
  bfloat16,
  bit,
  bits,
  clockDomain,
  defineModule,
  elaborate,
  float16,
  float32,
  type ModuleDefinition,
  type Signal,
  signed,
  type SignalType,
  vector,
} from "../../rtl-model/toolchain/hdl/index.js";
import type { Netlist } from "../../rtl-model/toolchain/netlist/netlist.js";

export type Designs = Readonly<Record<string, () => Netlist>>;

function operator(type: SignalType, apply: (a: Signal, b: Signal) => Signal): () => Netlist {
  return () =>
    elaborate(
      defineModule("operator", (m) => ({ y: m.output("y_o", apply(m.input("a_i", type), m.input("b_i", type))) })),
    );
}

/** The LUTs for each bit of a float operator or a divider were fitted to these. */
export const FITTED: Designs = {
  "fp32 add": operator(float32, (a, b) => a.add(b)),
  "fp16 add": operator(float16, (a, b) => a.add(b)),
  "fp32 multiply": operator(float32, (a, b) => a.mul(b)),
  "bf16 multiply": operator(bfloat16, (a, b) => a.mul(b)),
  "fp32 compare": operator(float32, (a, b) => a.lt(b)),
  "fp32 to fp16": operator(float32, (a) => a.toFloat(float16)),
  "24 bits to fp32": operator(signed(24), (a) => a.toFloat()),
  "16-bit divide": operator(bits(16), (a, b) => a.div(b)),
  "32-bit divide": operator(bits(32), (a, b) => a.div(b)),
  "16 bits by 4": operator(bits(16), (a, b) => a.div(b.and(15))),
  "16 bits by ten": operator(bits(16), (a) => a.div(10)),
  "32 bits by ten": operator(bits(32), (a) => a.div(10)),
};

function small(definition: ModuleDefinition<Design>, settings: DesignSettings = {}): () => Netlist {
  return () => elaborate(definition, createDesign({ spins: 16, pr: 1, pc: 2, pb: 1, tags: 4 }, settings));
}

const ByteRam = defineModule("byte_ram", (m) => {
  const store = m.memory("store", { word: vector(4, bits(8)), depth: 1024, readLatency: 1 });
  store.write(
    m.input("write_i", bits(10)),
    m.input("data_i", vector(4, bits(8))),
    m.input("enables_i", vector(4, bit)),
  );
  return { data_o: m.output("data_o", store.read(m.input("read_i", bits(10)))) };
});

const WideCounter = defineModule("wide_counter", (m) => {
  const sum_q = m.register("sum_q", bits(300), { asyncReset: m.input("rst_ni", bit), activeLow: true });
  return { sum_o: m.output("sum_o", sum_q.next(sum_q.addWrap(m.input("term_i", bits(300))))) };
});

function fifo(depth: number): () => Netlist {
  return () => elaborate(AsyncFifo, { word: bits(36), depth, readClock: clockDomain("read", { ratio: 0.7 }) });
}

/** No rule or constant of the count was chosen or changed by looking at Yosys's figures for these. */
export const HELD_OUT: Designs = {
  controller: small(Controller, { spins: 2048, pr: 8, pc: 64, pb: 8 }),
  "register file": small(RegisterFile),
  "MM, fp32": small(MM),
  "MM, fixed, 8-bit J": small(MM, { format: "fixed", jBits: 8, pr: 2, pc: 4 }),
  "MM, fixed, 1-bit J": small(MM, { format: "fixed", jBits: 1, pr: 4, pc: 4 }),
  "MM, fixed dSB": small(MM, { format: "fixed", algorithm: "dsb", jBits: 4, pr: 4, pc: 4 }),
  "TE, fp16": small(TE, { format: "fp16" }),
  "TE, bf16": small(TE, { format: "bf16" }),
  "TE, fixed": small(TE, { format: "fixed" }),
  "whole card, fixed": small(SbmCard, { format: "fixed", jBits: 8 }),
  "signed 12-bit remainder": operator(signed(12), (a, b) => a.rem(b)),
  "24 bits modulo 7": operator(bits(24), (a) => a.rem(7)),
  "80 x 80-bit multiply": operator(bits(80), (a, b) => a.mul(b)),
  "300-bit accumulator": () => elaborate(WideCounter),
  "RAM with byte enables": () => elaborate(ByteRam),
  "AsyncFifo, 16 words": fifo(16),
  "AsyncFifo, 1,024 words": fifo(1024),
};
