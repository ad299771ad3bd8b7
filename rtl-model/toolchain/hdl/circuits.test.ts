import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { someOf } from "../../../testbench/test-support/effort.js";
import { createSimulator } from "../simulation/simulator.js";
import * as hdl from "./index.js";
import { withoutSourceLines } from "./source-line.js";

const { bit, bits, defineModule, elaborate, fixed, float32, joinLanes, signed, vector } = hdl;
const BYTE = bits(8);

describe.for(["interpreter", "wasm"])("on the %s back end", (backend) => {
  /** `cycle` sets some inputs, returns the outputs and clocks. */
  async function simulate(body, options?) {
    const netlist = elaborate(defineModule("top", body), undefined, options);
    const simulator = await createSimulator(netlist, { backend, probes: [] });
    const cycle = (inputs = {}) => {
      for (const [name, value] of Object.entries(inputs)) simulator.probe(name).set(value);
      const outputs = netlist.top.outputs.map(({ name }) => [name, simulator.probe(name).get()]);
      simulator.tick();
      return Object.fromEntries(outputs);
    };
    return { simulator, cycle };
  }

  test("registers and delay lines keep to their enable, initial value and reset", async () => {
    const { cycle, simulator } = await simulate((m) => {
      const [a, enable] = [m.input("a", BYTE), m.input("enable", bit)];
      m.output("plain", m.register("plain_q", a, { enable, init: 9 }));
      m.output("kept", m.register("kept_q", a, { reset: false, init: 8 }));
      m.output("late", a.delay(2, { init: 7 }));
      m.output("cleared", a.delay(2, { init: 6, reset: true }));
    });
    const row = (inputs) => Object.values(cycle(inputs));
    expect([row({ a: 1 }), row({ a: 2, enable: 1 }), row({ a: 3 })]).toEqual([
      [9, 8, 7, 6],
      [9, 1, 7, 6],
      [2, 2, 1, 1],
    ]);
    simulator.probe("a").set(4);
    simulator.reset();
    expect([row({ a: 5 }), row({}), row({})]).toEqual([
      [9, 4, 3, 6],
      [5, 5, 4, 6],
      [5, 5, 5, 5],
    ]);
  });

  test("lanes are picked, joined, repacked, selected and reduced in the stated order", async () => {
    const { cycle } = await simulate((m) => {
      const [v, index] = [m.input("v", vector(6, BYTE)), m.input("index", bits(2))];
      const outputs = {
        reversed: v.pickLanes(3, (lane) => 5 - lane),
        joined: joinLanes(v.lanes(4, 2), v.lane(0).broadcast(2)),
        wide: hdl.repack(v, bits(24)),
        narrow: hdl.repack(v.lanes(0, 2), bits(4)),
        selected: hdl.selectLanes(index, v, 2),
        first: hdl.firstOf([1, 2, 3].map((k) => [index.le(k), 10 * k]).slice(1), v.lane(0)),
        sum: v.reduceLanes((a, b) => a.add(b)),
        order: m.input("f", vector(5, float32)).reduceLanes((a, b) => a.add(b)),
        any: v.eq(0xff).anyLane(),
        all: v.eq(0xff).allLanes(),
      };
      for (const [name, signal] of Object.entries(outputs)) m.output(name, signal);
    });
    expect(cycle({ v: [0x21, 0x43, 0x65, 0x87, 0xff, 1], index: 2, f: [2 ** 24, 1, 1, -(2 ** 24), 0.5] })).toEqual({
      reversed: [1, 0xff, 0x87],
      joined: [0xff, 1, 0x21, 0x21],
      wide: [0x654321, 0x01ff87],
      narrow: [1, 2, 3, 4],
      selected: [0xff, 1],
      first: 20,
      sum: 592,
      // Only the first 1 is lost to rounding: from left to right both would be.
      order: 1.5,
      any: 1,
      all: 0,
    });
  });

  test("a field is cut from the bits of any type, with zeros above them", async () => {
    const { cycle } = await simulate((m) => {
      m.output("ofSigned", hdl.field(m.input("s", hdl.signed(8)), 4, 8));
      m.output("ofFixed", hdl.field(m.input("x", hdl.fixed(8, 4)), 0, 8));
    });
    expect(cycle({ s: -1, x: 1.5 })).toEqual({ ofSigned: 0x0f, ofFixed: 0x18 });
  });

  test("plain values go in and come out as the numbers they stand for", async () => {
    const { cycle } = await simulate((m) => {
      const product = m.input("a", fixed(8, 4)).mul(m.input("b", fixed(6, 2)));
      m.output("product", product);
      m.output("rounded", product.round(1));
      m.output("wide", m.input("w", signed(64)).subWrap(1));
      m.output("nearest", m.input("f", float32));
    });
    expect(cycle({ a: -1.5, b: 1.5, w: -(2n ** 62n), f: 0.1 })).toEqual({
      product: -2.25,
      rounded: -2,
      wide: -(2n ** 62n) - 1n,
      nearest: Math.fround(0.1),
    });
  });

  test.for([
    ["old", 0],
    ["old", 1],
    ["old", 3],
    ["new", 1],
    ["new", 2],
  ])("a memory with ports of mixed widths reads %s data after %i clocks", async ([collision, readLatency]) => {
    const [init, widths] = [
      [11, 12, 13],
      [1, 4, 2],
    ];
    const { cycle, simulator } = await simulate((m) => {
      const ram = m.memory("ram", { word: vector(2, BYTE), depth: 4, readLatency, collision, init });
      for (const lanes of widths) {
        const address = m.input(`address${lanes}`, bits(4));
        ram.write(address, m.input(`data${lanes}`, vector(lanes, BYTE)), m.input(`enable${lanes}`, bit));
        m.output(`read${lanes}`, ram.read(address, lanes));
      }
    });
    const contents = [...init, 0, 0, 0, 0, 0];
    const port = (lanes) =>
      fc.tuple(fc.nat(8 / lanes + 1), fc.boolean(), fc.uint8Array({ minLength: lanes, maxLength: lanes }));
    const [seen, expected] = [[], []];
    for (const ports of fc.sample(fc.tuple(...widths.map(port)), 100)) {
      const read = () =>
        ports.flatMap(([at, , data]) => Array.from(data, (_, k) => contents[at * data.length + k] ?? 0));
      const [before, inputs] = [read(), {}];
      for (const [at, enable, data] of ports) {
        const lanes = data.length;
        Object.assign(inputs, { [`address${lanes}`]: at, [`enable${lanes}`]: enable, [`data${lanes}`]: data });
        if (enable && at * lanes < 8) contents.splice(at * lanes, lanes, ...data);
      }
      expected.push(collision === "old" ? before : read());
      seen.push(Object.values(cycle(inputs)).flat());
    }
    expect(seen.slice(readLatency)).toEqual(expected.slice(0, 100 - readLatency));
    for (const lanes of widths) simulator.probe(`enable${lanes}`).set(0);
    simulator.reset();
    expect([...simulator.readMemory("ram")]).toEqual(contents);
  });

  test("a state machine takes the first transition that applies, and resets to its first state", async () => {
    const { cycle, simulator } = await simulate((m) => {
      const [go, fail] = [m.input("go", bit), m.input("fail", bit)];
      const state = m.stateMachine("state_q", ["idle", "busy", "done", "failed"]);
      state.transitions([
        ["idle", go, "busy"],
        ["busy", fail, "failed"],
        ["busy", go, "done"],
        ["done", true, "idle"],
      ]);
      m.output("state", state.register);
    });
    const inputs = [{}, { go: 1 }, { go: 0 }, { go: 1 }, {}, {}, { fail: 1 }, {}, {}];
    expect(inputs.map((values) => cycle(values).state)).toEqual([0, 0, 1, 1, 2, 0, 1, 3, 3]);
    simulator.reset();
    expect(cycle().state).toBe(0);
  });

  test("a counter's clear and a flag's set win", async () => {
    const { cycle } = await simulate((m) => {
      const [set, clear] = [m.input("set", bit), m.input("clear", bit)];
      m.output("count", hdl.counter(m, "count_q", bits(2), { increment: set, clear }));
      m.output("flag", hdl.flag(m, "flag_q", { set, clear }));
    });
    const rows = [{ set: 1 }, {}, {}, {}, {}, { clear: 1 }, { set: 0 }, {}].map((inputs) => cycle(inputs));
    expect(rows.map((row) => row.count)).toEqual([0, 1, 2, 3, 0, 1, 0, 0]);
    expect(rows.map((row) => row.flag)).toEqual([0, 1, 1, 1, 1, 1, 1, 0]);
  });

  const Stage = defineModule("stage", (m, add: number) => {
    const [input, out] = [m.streamIn("in", BYTE), m.streamOut("out", BYTE)];
    input.ready.drive(out.valid.not().or(out.ready));
    out.valid.drive(m.register("valid_q", input.valid, { enable: input.ready }));
    out.data.drive(m.register("data_q", input.data.addWrap(add), { enable: hdl.fires(input) }));
    return { out };
  });

  function twoStages(m) {
    const first = m.instance("first", Stage, 1, { in: m.streamIn("in", BYTE) });
    const { out } = m.instance("second", Stage, 10, { in: first.out });
    m.output("valid", out.valid);
    m.output("data", out.data);
    out.ready.drive(m.input("ready", bit));
  }

  async function streamed(options?) {
    const { cycle } = await simulate(twoStages, options);
    const received = [];
    let sent = 0;
    for (const [offer, ready] of fc.sample(fc.tuple(fc.boolean(), fc.boolean()), 200)) {
      const outputs = cycle({ in_valid_i: offer, in_data_i: sent, ready });
      if (offer && outputs.in_ready_o) sent++;
      if (ready && outputs.valid) received.push(outputs.data);
    }
    return received.slice(0, 30);
  }

  test("streams lose and repeat nothing under back-pressure", async () => {
    expect(await streamed()).toEqual(Array.from({ length: 30 }, (_, k) => k + 11));
  });

  test("a replacement stands in for every instance, gets its parameters and may wrap the original", async () => {
    const Doubled = defineModule("doubled", (m, add: number) => {
      const inner = m.instance("inner", Stage, 2 * add, { in: m.streamIn("in", BYTE) }).out;
      const out = m.streamOut("out", BYTE);
      out.valid.drive(inner.valid);
      out.data.drive(inner.data);
      inner.ready.drive(out.ready);
      return { out };
    });
    expect(await streamed({ replace: { stage: Doubled } })).toEqual(Array.from({ length: 30 }, (_, k) => k + 22));
  });

  test.for([{ valid: 0 }, { data: 2 }])("a stream that changes its offer to %o fails its assertion", async (change) => {
    const { cycle } = await simulate((m) => {
      const out = m.streamOut("out", BYTE);
      out.valid.drive(m.input("valid", bit));
      out.data.drive(m.input("data", BYTE));
    });
    cycle({ valid: 1, data: 1 });
    cycle();
    expect(() => cycle(change)).toThrow("assertion out_held failed in cycle 2");
  });
});

test.for(
  someOf([
    ["combinational", 1],
    ["combinational", 5],
    ["registered", 1],
    ["registered", 5],
  ]),
)("a %s chain of 50,000 nodes in %i lanes runs on both back ends", async ([kind, lanes]) => {
  const registered = kind === "registered";
  const Chain = defineModule("chain", (m) => {
    const a = m.input("a", vector(lanes, bits(32)));
    let last = a;
    for (let k = 0; k < 25_000; k++) {
      last = last.addWrap(a);
      last = registered ? m.register(`r${k}`, last, { init: k }) : last.not();
    }
    m.output("y", last);
  });
  const netlist = withoutSourceLines(() => elaborate(Chain));
  // Pairs of x ↦ −1 − (x + a) cancel. The registers hand on their initial values, adding a each time.
  const expected = registered ? [24_999, 24_998 + 3, 24_997 + 3 + 4] : [3, 4, 5];
  for (const backend of ["interpreter", "wasm"]) {
    const simulator = await createSimulator(netlist, { backend, probes: [] });
    for (const [cycle, value] of expected.entries()) {
      simulator.probe("a").set(3 + cycle);
      expect([...simulator.probe("y").words()], backend).toEqual(new Array(lanes).fill(value));
      simulator.tick();
    }
  }
});
