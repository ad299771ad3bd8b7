import { expect, test } from "vitest";
import * as circuit from "../../../rtl-model/circuit/index.js";
import { bit, bits, counter, defineModule, mux } from "../../../rtl-model/index.js";
import { isThorough, someOf } from "../../test-support/effort.js";
import { judge } from "../../test-support/stand-ins.js";

const { STOCK_MODULES, FW, FP, Threefry, AlphaRamp, Splitter, Fifo } = circuit;

/** A copy of a stock module, whose nodes `edit` then changes. */
const edited = (stock, edit) =>
  defineModule(`broken_${stock.name}`, (m, parameters) => {
    const ports = stock.body(m, parameters);
    const { netlist, scope } = m.workspace;
    edit(
      netlist.nodes.filter((node) => node.scope === scope),
      m,
    );
    return ports;
  });

const deafToReset = (stock) => edited(stock, (nodes) => nodes.forEach((node) => node.reset && (node.reset = false)));

const stuckHigh = (stock, port) =>
  edited(stock, (nodes, m) => {
    const input = nodes.find(({ name }) => name === port);
    // It still follows the input, or elaboration would refuse its latency.
    const operands = [input, m.constant(bit, 1).node];
    const high = m.workspace.add({ kind: "operation", operator: "or", low: 0, type: bit, operands });
    for (const { operands } of m.workspace.netlist.nodes.filter((node) => node !== high)) {
      operands.forEach((operand, k) => operand === input && (operands[k] = high));
    }
  });

const STROBES = {
  ...{ fw: "valid_i", te: "valid_i", random_states: "valid_i", accumulators: "valid_i", mm: "valid_i" },
  ...{ mmte: "feed_valid_i", ring_stop: "valid_i", saturation_stop: "valid_i", saturation_total: "done_i" },
  ...{
    controller: "retire_valid_i",
    counters: "issue_i",
    core: "load_fields_i",
    j_sweep: "start_i",
    loader: "valid_i",
  },
  ...{ result_buffer: "write_i", x_mem: "ring_valid_i", register_file: "mmio_write_i", mmio_check: "write_valid_i" },
  ...{ descriptor_ring: "rx_valid_i", dma_check: "out_valid_i", dma_engine: "rx_valid_i", fifo: "in_valid_i" },
  ...{
    host_reader: "rx_valid_i",
    host_writer: "granted_i",
    splitter: "next_i",
    tag_pool: "free_i",
    transmitter: "read_valid_i",
  },
  ...{
    exchange: "own_valid_i",
    link_queue: "take_i",
    link_receiver: "release_i",
    link_sender: "ready_i",
    turns: "issue_i",
  },
  ...{ j_stream: "want_i", j_prefetcher: "drained_i", j_writer: "valid_i" },
};
/** In the others, reset clears nothing of their own, or nothing that a job could see. */
const WITH_RESET = Object.keys(STROBES).filter((name) => !["accumulators", "mm", "dma_engine"].includes(name));

const fewOf = (rows) => someOf(someOf(rows));

test.for(fewOf(Object.entries(STROBES)))("%s fails its contract if it takes %s for high", async ([name, port]) => {
  const verdict = await judge({ [name]: stuckHigh(STOCK_MODULES[name], port) }, { contract: true, card: true });
  expect(verdict).toHaveProperty("failure");
});

test.for(fewOf(WITH_RESET))("%s fails its contract without its reset", async (name) => {
  const verdict = await judge({ [name]: deafToReset(STOCK_MODULES[name]) }, { contract: true, card: true });
  expect(verdict).toHaveProperty("failure");
});

const outputs = (m, signals) =>
  Object.fromEntries(Object.entries(signals).map(([name, one]) => [name, m.output(name, one)]));

const DIFFERENT = {
  fw: defineModule("elastic", { inputs: FW.inputs }, (m, _, { valid_i, x_i, p_i }) => {
    const p = mux(circuit.beyondWalls(x_i), p_i.neg().saturate(p_i.type), p_i);
    return outputs(m, { valid_o: valid_i.delay(3, { reset: true }), x_o: x_i.delay(3), p_o: p.delay(3) });
  }),
  fp: defineModule("noisy", { inputs: FP.inputs }, (m, design, inputs) => {
    const { dx_o } = m.instance("inner", FP, design, inputs);
    const noise = counter(m, "noise_q", bits(2), { increment: m.constant(bit, 1) });
    return outputs(m, { dx_o: mux(noise.eq(0), 0, dx_o) });
  }),
  threefry: defineModule("weak", { inputs: Threefry.inputs }, (m, _, { counter0_i, counter1_i }) => ({
    random0: m.output("random0_o", counter0_i.shl(28).xor(counter1_i).delay(1)),
    random1: m.output("random1_o", counter0_i.not().delay(1)),
  })),
  alpha_ramp: defineModule("slow_ramp", { inputs: AlphaRamp.inputs }, (m, design, { step_i, ...rest }) =>
    outputs(m, m.instance("inner", AlphaRamp, design, { ...rest, step_i: step_i.shr(1).delay(1) })),
  ),
  splitter: defineModule("small_packets", (m) => Splitter.body(m, { maxBytes: 128 })),
};

test.for(fewOf(Object.keys(DIFFERENT)))("another %s keeps the contract, but not the stock function", async (name) => {
  const replace = { [name]: DIFFERENT[name] };
  expect(await judge(replace, { contract: true, card: isThorough })).toEqual({
    ran: expect.toSatisfy((count) => count > 0),
  });
  expect(await judge(replace)).toHaveProperty("failure");
});

test("a queue may hold more words, but not fewer", async () => {
  const sized = (factor) =>
    defineModule("other_queue", (m, given) => Fifo.body(m, { ...given, depth: factor * given.depth }));
  expect(await judge({ fifo: sized(2) }, { contract: true })).toEqual({ ran: 2 });
  expect((await judge({ fifo: sized(0.5) }, { contract: true })).failure).toMatch(/in_ready_o: expected 1, got 0/);
});

test("a pipeline with no valid bit fails if a word leaks into the next, and a ramp if it drifts", async () => {
  const leaky = defineModule("leaky", { inputs: FP.inputs }, (m, _, { p_i }) => {
    const sticky_q = m.register("sticky_q", p_i.type);
    sticky_q.next(sticky_q.xor(p_i));
    return outputs(m, { dx_o: sticky_q.xor(p_i).delay(2) });
  });
  expect((await judge({ fp: leaky }, { contract: true })).failure).toMatch(/^fp gives the same results.*: dx_o/);
  const drifting = defineModule("drifting", { inputs: AlphaRamp.inputs }, (m, design, inputs) => {
    const { detuning_o } = m.instance("inner", AlphaRamp, design, inputs);
    return outputs(m, {
      detuning_o: mux(counter(m, "age_q", bits(5), { increment: m.constant(bit, 1) }).eq(20), 0, detuning_o),
    });
  });
  expect((await judge({ alpha_ramp: drifting }, { contract: true })).failure).toMatch(
    /^alpha_ramp settles.*: detuning_o/,
  );
});
