import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { bit, bits, clockDomain, defineModule, float32, vector } from "../../../rtl-model/toolchain/hdl/index.js";
import { emitSystemVerilog } from "../../../rtl-model/toolchain/systemverilog/emit.js";
import { importVerilog } from "../../../rtl-model/toolchain/verilog/import.js";
import { using, written, useScratchFolder } from "../../../rtl-model/toolchain/verilog/test-support/harness.js";
import { readVcd } from "../../../rtl-model/toolchain/waveforms/test-support/read-vcd.js";
import { Coverage, simulate } from "../../index.js";
import { needProgram } from "../../test-support/needs.js";
import { Random } from "../random.js";
import { Door, failureOf } from "../test-support/modules.js";

useScratchFolder();

const Inner = defineModule("inner", (m, type) => {
  const w = m.wire("w", m.input("a_i", type));
  const held_q = m.register("held_q", w, { enable: m.input("load_i", bit) });
  m.wire("label", w);
  return { held_o: m.output("held_o", held_q), piped_o: m.output("piped_o", m.register("piped_q", w).delay(1)) };
});

const Outer = defineModule("outer", (m, type) => {
  const inner = m.instance("inner", Inner, type, { a_i: m.input("a_i", type), load_i: m.input("load_i", bit) });
  return { held_o: m.output("held_o", inner.held_o), piped_o: m.output("piped_o", inner.piped_o) };
});

const onOuter = (type, options, body) =>
  simulate(Outer, type, { maxCycles: 20, forceable: ["inner.*"], ...options }, async (kit) => body(kit));

describe.each(["wasm", "interpreter"] as const)("on %s", (backend) => {
  test.for([bits(8), bits(200), vector(64, float32)])(
    "a wire lets go at once, and a register when written (%#)",
    (type) =>
      onOuter(type, { backend, probes: [] }, async ({ dut, clock }) => {
        const [w, held, piped] = ["w", "held_q", "piped_q"].map((name) => dut[`inner.${name}`]);
        dut.a_i.set(1);
        w.force(2);
        await clock.tick(2);
        dut.piped_o.expect(2);
        w.release();
        w.expect(1);

        held.force(3);
        dut.load_i.set(1);
        await clock.tick();
        await clock.reset();
        dut.held_o.expect(3);
        dut.load_i.set(0);
        held.release();
        await clock.tick(2);
        dut.held_o.expect(3);
        dut.load_i.set(1);
        await clock.tick();
        dut.held_o.expect(1);

        piped.force(4);
        piped.release();
        await clock.tick();
        dut.piped_o.expect(4);
        piped.expect(1);
      }),
  );

  test("lanes are forced and released one by one", () =>
    onOuter(vector(4, bits(8)), { backend }, async ({ dut, clock }) => {
      const held = dut["inner.held_q"];
      held.force([7, 9], { lanes: [3, 1] });
      held.release({ lanes: [0, 3] });
      dut.held_o.expect([0, 9, 0, 7]);
      dut.a_i.set(1);
      dut.load_i.set(1);
      await clock.tick();
      dut.held_o.expect([1, 9, 1, 1]);
    }));

  test("a released register waits for its own clock, or for its asynchronous reset", () => {
    const slow = clockDomain("slow", { ratio: 1 / 5 });
    const Slow = defineModule("slow", (m) =>
      m.inDomain(slow, () => {
        const q = m.register("q", m.input("d_i", bits(4)), { asyncReset: m.input("clear_i", bit), resetTo: 2 });
        return { q_o: m.output("q_o", q) };
      }),
    );
    return simulate(Slow, undefined, { maxCycles: 20, backend, forceable: ["q"] }, async ({ dut, clock, clocks }) => {
      const upset = () => (dut.q.force(9), dut.q.release());
      upset();
      await clock.tick(4);
      dut.q_o.expect(9);
      await clocks.slow.tick();
      dut.q_o.expect(0);
      upset();
      dut.clear_i.set(1);
      dut.clear_i.set(0);
      dut.q_o.expect(2);
    });
  });
});

test("a forced state reaches assertions, coverage and both waveforms", async () => {
  const [file, coverage] = [written({})("door.vcd"), new Coverage()];
  const bench = (lock) =>
    simulate(Door, undefined, { maxCycles: 5, forceable: ["state_q"], vcd: file, coverage }, async ({ dut, clock }) => {
      await clock.tick();
      dut.state_q.force("open");
      dut.lock_i.set(lock);
      await clock.tick(2);
    });
  await bench(0);
  expect(readVcd(file).column("state_q:name")).toEqual(["shut", "open", "open"]);
  expect(coverage.report().states.hit).toBe(2);
  expect((await failureOf(bench(1))).message).toMatch(/not_locked_open failed[^]*state_q +shut +open/);
});

test.for([
  [{ forceable: undefined }, (dut) => dut["inner.w"].force(1), 'give simulate the option forceable: ["inner.w"]'],
  [{ forceable: ["a_i"] }, (dut) => dut.a_i.force(1), "drive it with set(value)"],
  [{}, (dut) => dut["inner.label"].force(1), "no logic reads it by this name, so nothing would change; force w"],
  [{}, (dut) => dut["inner.w"].force(256), "inner.w: 256 does not fit bits(8)"],
  [{}, (dut) => dut["inner.w"].release({ lanes: [1] }), "a lane of inner.w must be a whole number from 0 to 0"],
  [{ forceable: ["inner.held"] }, () => 0, "outer has no signal inner.held; did you mean inner.held_"],
  [{}, (_, { netlist }) => emitSystemVerilog(netlist), "forceable signals cannot be emitted"],
])("a force that cannot work is refused (%#)", ([options, act, cause]) =>
  expect(
    onOuter(bits(8), { backend: "interpreter", ...options }, ({ dut, simulator }) => act(dut, simulator)),
  ).rejects.toThrow(cause),
);

const VERILOG = `
module unit (input clk, input rst, input en, input [3:0] a, output reg signed [3:0] q = 0, output [3:0] sum, output [3:0] z);
  reg [3:0] count = 0;
  wire [3:0] t = a & count;
  assign sum = t + q;
  wire idle = !en;
  wire [3:0] step = a + 1;
  wire [3:0] next = idle ? count : count + step;
  assign z = sum ^ (a & count) ^ {3'b0, idle} ^ (next >> 1);
  always @(posedge clk) begin
    if (rst) q <= 0; else if (en) q <= q + a;
    count <= next;
  end
endmodule
module top (input clk, input rst, input en, input [3:0] a, output [3:0] y, output [3:0] z, output [3:0] q);
  wire [3:0] sum;
  unit u (.clk(clk), .rst(rst), .en(en), .a(a), .q(q), .sum(sum), .z(z));
  assign y = ~sum;
endmodule`;

test.for(["verilog", "slang"])(
  "imported Verilog is forced and released as in Icarus (%s)",
  async (frontend, context) => {
    needProgram(context, "iverilog");
    const random = new Random(1);
    const forceable = ["u.q", "u.count", "u.t", "u.sum", "u.idle", "u.step", "u.next"];
    const steps = Array.from({ length: 400 }, () => ({
      ...{ en: random.integer(0, 1), a: random.integer(0, 15), rst: Number(random.chance(0.05)) },
      ...{ path: random.pick(forceable), value: random.chance(0.25) ? random.integer(0, 7) : undefined },
    })).map((step) => (step.path === "u.idle" && step.value ? { ...step, value: 1 } : step));
    const lines = steps.map(({ en, a, rst, path, value }) => {
      const action = value === undefined ? `release dut.${path}` : `force dut.${path} = ${value}`;
      return `en = ${en}; a = ${a}; rst = ${rst}; ${action}; #1 $display("%0d %0d %0d", y, z, q); clk = 1; #1 clk = 0;`;
    });
    const path = written({
      "top.sv": VERILOG,
      "bench.sv": `module bench; reg clk = 0, rst, en; reg [3:0] a; wire [3:0] y, z, q; top dut (.*);
      initial begin #1; ${lines.join("\n")} end endmodule`,
    });
    const Top = await importVerilog(path("top.sv"), using(context, frontend));
    execFileSync("iverilog", ["-g2012", "-o", path("bench"), path("bench.sv"), path("top.sv")]);
    const expected = execFileSync("vvp", ["-n", path("bench")], { encoding: "utf8" })
      .trim()
      .split("\n");

    for (const backend of ["wasm", "interpreter"] as const) {
      const [seen, coverage] = [[], backend === "wasm" ? undefined : new Coverage()];
      await simulate(
        Top,
        undefined,
        { maxCycles: steps.length, forceable, backend, coverage },
        async ({ dut, clock }) => {
          for (const { en, a, rst, path, value } of steps) {
            dut.en.set(en);
            dut.a.set(a);
            if (value === undefined) dut[path].release();
            else dut[path].force(value);
            seen.push(`${dut.y.get()} ${dut.z.get()} ${dut.q.get()}`);
            await (rst ? clock.reset() : clock.tick());
          }
        },
      );
      expect(seen).toEqual(expected);
    }
  },
);
