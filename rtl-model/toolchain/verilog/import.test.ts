import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { cosimulate } from "../../../testbench/cosim/cosimulate.js";
import { simulate } from "../../../testbench/kit/simulate.js";
import { needProgram } from "../../../testbench/test-support/needs.js";
import { bit, bits, clockDomain, defineModule, elaborate, latencyOf, mainClock, portsOf } from "../hdl/index.js";
import { pathOf } from "../netlist/netlist.js";
import { countResources } from "../resources/netlist-resources.js";
import { emitSystemVerilog } from "../systemverilog/emit.js";
import { recordVcd } from "../waveforms/vcd.js";
import { importVerilog } from "./import.js";
import { FRONTENDS, importText, simulated, using, written, useScratchFolder } from "./test-support/harness.js";

useScratchFolder();

const COUNTER = `module counter #(parameter WIDTH = 4, parameter STEP = 1) (
  input clk, input rst, input up,
  output [WIDTH-1:0] count
);
  reg [WIDTH-1:0] count_q = 0;
  wire [WIDTH-1:0] next = count_q + STEP;
  always @(posedge clk)
    if (rst) count_q <= 0;
    else if (up) count_q <= next;
  assign count = count_q;
endmodule
`;

const PAIR = `module pair (input clk, input rst, input up, output [15:0] product);
  wire [7:0] counts [0:1];
  for (genvar k = 0; k < 2; k++) begin : g
    counter #(.WIDTH(8), .STEP(k + 2)) u (.clk(clk), .rst(rst), .up(up), .count(counts[k]));
  end
  assign product = counts[0] * counts[1];
endmodule
`;

const registersOf = (netlist) => netlist.nodes.filter(({ kind }) => kind === "register");

describe.for(FRONTENDS)("with read_%s", (frontend) => {
  test("hierarchy, names and lines reach probes, waveforms and the longest path", async (context) => {
    const path = written({ "a b;$x/counter.v": `\uFEFF${COUNTER.replaceAll("\n", "\r\n")}`, '-pair "1".sv': PAIR });
    const [counter, pair] = [path("a b;$x/counter.v"), path('-pair "1".sv')];
    const { simulator, get, set } = await simulated(await importVerilog([counter, pair], using(context, frontend)));
    const recorder = recordVcd(simulator, { file: path("out.vcd") });
    set({ up: 1 });
    simulator.tick(3);
    recorder.close();
    expect(["product", "g[0].u.count_q", "g[1].u.next"].map(get)).toEqual([54, 6, 12]);
    expect(readFileSync(path("out.vcd"), "utf8")).toMatch(/\$scope module \S*u \$end[^]*count_q/);

    const { netlist } = simulator;
    expect(netlist.top.children.map(({ moduleName }) => moduleName)).toEqual(["counter", "counter"]);
    const [register] = registersOf(netlist);
    expect([register.reset, register.operands.length, String(register.source)]).toEqual([true, 2, `${counter}:7`]);
    expect(JSON.stringify(countResources(netlist))).toContain(JSON.stringify(`${pair}:6`));
  });

  test("parameters are numbers, bigints and strings, at import or for an instance", async (context) => {
    const text = `module top #(parameter N = 1, parameter BIG = 0, parameter NAME = "", parameter real GAIN = 1.0) (
      output [7:0] n, output [79:0] big, output named, output [7:0] gain);
      localparam integer G = $rtoi(GAIN * 4);
      assign n = N < 0 ? -N : 0, big = BIG, named = NAME == "a \\"b\\"; $c", gain = G;
    endmodule`;
    const parameters = { N: -5, BIG: 2n ** 70n + 3n, NAME: 'a "b"; $c', GAIN: 2.5 };
    const Top = await importText(text, { ...using(context, frontend), parameters });
    expect(["n", "big", "named", "gain"].map((await simulated(Top)).get)).toEqual([5, 2n ** 70n + 3n, 1, 10]);
    const Parent = defineModule("parent", (m) => ({ n: m.output("n", m.instance("u", Top, { N: -9 }, {}).n) }));
    expect((await simulated(Parent)).get("n")).toBe(9);
    expect(() => elaborate(Top, { NAMES: 1 })).toThrow(/top\.sv:1: top has no parameter "NAMES"; did you mean NAME\?/);
  });

  test("assertions fail in their own cycle, with their name and line", async (context) => {
    const text = `module top (input clk, input rst, input [3:0] a, input rst_n);
      always @(posedge clk) begin
        if (a[3]) below: assert (a < 12) else $error("a is %d", a);
        else if (a == 7) $fatal(1, "seven");
        assert (a != 6) $display("fine"); else begin $display("six"); $stop; end
        cover (a == 1);
      end
    \`ifndef SYNTHESIS
      always @* assert (a != 5);
    \`endif
      // synthesis translate_off
      reg q;
      always @(posedge clk or negedge rst_n) if (!rst_n) q <= 0; else begin q <= 1; assume (a != 4); end
      // synthesis translate_on
    endmodule`;
    const Top = await importText(text, using(context, frontend));
    const failure = async (a, rst_n = 1) => {
      const { simulator, set } = await simulated(Top);
      set({ a: 1, rst_n });
      simulator.tick(2);
      set({ a });
      simulator.reset();
      try {
        simulator.tick(3);
        return [...simulator.coverHits()];
      } catch ({ message }) {
        return `${/top\.sv:\d+/.exec(message)} ${/below|ass(?:ert|ume)_\d+/.exec(message)} ${simulator.cycle}`;
      }
    };
    expect(await Promise.all([13, 7, 6, 5, 4].map((a) => failure(a)))).toEqual([
      "top.sv:3 below 3",
      "top.sv:4 assert_4 3",
      "top.sv:5 assert_5 3",
      "top.sv:9 assert_9 3",
      "top.sv:13 assume_13 3",
    ]);
    expect([await failure(11), await failure(4, 0)]).toEqual([[["cover_6", 2]], [["cover_6", 2]]]);
    expect(elaborate(await importText(text, { ...using(context, frontend), assertions: false })).checks).toEqual([]);
  });

  test("a property of one implication is an assertion, and one with sequences is refused", async (context) => {
    const text = (property) => `module top (input clk, input off, input ask, input answer);
      answered: assert property (@(posedge clk) disable iff (off) ${property}) else $error("late");
    endmodule`;
    const failsAt = async (property, steps) => {
      const { simulator, set } = await simulated(await importText(text(property), using(context, frontend)));
      try {
        for (const step of steps.split(" ")) {
          set({ ask: step.includes("?"), answer: step.includes("!"), off: step.includes("0") });
          simulator.tick();
        }
      } catch ({ message }) {
        return message.includes("answered") && simulator.cycle;
      }
    };
    expect(await failsAt("ask |-> answer", "- ?! ?0 ? !")).toBe(3);
    expect(await failsAt("(ask |=> answer)", "? ! ?0 - ? 0 ?! -")).toBe(7);
    expect(await failsAt("$rose(ask) |-> $onehot({ask, answer})", "- ? ?! - ?!")).toBe(4);
    expect(await failsAt("$fell(ask) |-> $stable(answer)", "? - ! ?! ! ? !")).toBe(6);
    expect(await failsAt("!(ask && answer)", "? ! ?!")).toBe(2);
    await expect(failsAt("ask |-> ##[1:2] answer", "-")).rejects.toThrow(/top\.sv:2: Yosys[^]*assertions: false/);
  });

  test("a name in another module is followed or refused, but never taken for 0", async (context) => {
    const text = `module top (input a, output y); leaf u (a);
      assign y = u.inverse; endmodule
      module leaf (input a); wire inverse = !a; endmodule`;
    const imported = importText(text, using(context, frontend));
    if (frontend === "verilog") {
      await expect(imported).rejects.toThrow(/top\.sv:2: read_verilog cannot follow the name u\.inverse/);
    } else expect(["y", "u.inverse"].map((await simulated(await imported)).get)).toEqual([1, 1]);
  });

  test("a RAM with byte enables is one memory with one write port, in a block", async (context) => {
    const text = `module ram (input clk, input [9:0] a, input [3:0] we, input [31:0] d, output reg [31:0] q);
      reg [31:0] words [0:1023];
      always @(posedge clk) begin
        for (int k = 0; k < 4; k++) if (we[k]) words[a][8*k +: 8] <= d[8*k +: 8];
        q <= words[a];
      end
    endmodule`;
    const netlist = elaborate(await importText(text, using(context, frontend)));
    const [{ name, element, size, writes }] = netlist.memories;
    expect([name, element.width, size, writes.map(({ enable }) => enable.type.lanes)]).toEqual(["words", 8, 4096, [4]]);
    const { ramBlocks, registers } = countResources(netlist).resources;
    expect([ramBlocks > 0, registers]).toEqual([true, 0]);
  });

  test("a loop that clears a large memory is left out, unless it undoes something", async (context) => {
    const text = (size, before, value) => `module top (input clk, input [19:0] a, input we, output [7:0] q);
      reg [7:0] words [0:${size - 1}];
      integer k;
      initial begin
        ${before}
        for (k = 0; k < ${size}; k = k + 1) begin words[k] = ${value}; end
        words[1] = 5;
      end
      always @(posedge clk) if (we) words[a] <= 1;
      assign q = words[a];
    endmodule`;
    const startOf = async (...parts) =>
      elaborate(await importText(text(...parts), using(context, frontend))).memories[0].init.slice(0, 2);
    // Yosys would take hours over this one.
    expect(await startOf(2 ** 20, "", "{8{1'b0}}")).toEqual([0n, 5n]);
    expect(await startOf(4, "words[0] = 9;", "8'h00")).toEqual([0n, 5n]);
    expect(await startOf(4, "", "{4'd1, {4{1'b0}}}")).toEqual([16n, 5n]);
  });

  test("a file for $readmem is found by a parameter, or by a name made of parts", async (context) => {
    const text = (name) => `module rom #(parameter FILE = "") (input [1:0] a, output [7:0] q);
      reg [7:0] words [0:3];
      initial $readmemh(${name}, words);
      assign q = words[a];
    endmodule`;
    const path = written({ "whole.v": text("FILE"), "parts.v": text('{"data/", FILE}'), "data/a b.hex": "" });
    for (const [file, FILE] of [
      ["whole.v", path("data/a b.hex")],
      ["parts.v", "a b.hex"],
    ]) {
      for (const word of [0x11, 0x22]) {
        writeFileSync(path("data/a b.hex"), `\uFEFF${word.toString(16)}\r\n0 0 0\r\n`);
        const { get } = await simulated(
          await importVerilog(path(file), { ...using(context, frontend), parameters: { FILE } }),
        );
        expect(get("q")).toBe(word);
      }
    }
  });

  test("a shift register is a pipeline with a latency", async (context) => {
    const text = `module top (input clk, input rst, input v, input [7:0] d, output v_o, output [7:0] q);
      reg [2:0] valid;
      reg [15:0] data;
      reg [7:0] words [0:1];
      always @(posedge clk) begin
        valid <= rst ? 3'b0 : {valid[1:0], v};
        data <= {data[7:0], d + 8'd1};
        for (int k = 0; k < 2; k++) words[k] <= data[15:8] + k;
      end
      assign v_o = valid[2], q = words[0] ^ words[1];
    endmodule`;
    const Top = await importText(text, using(context, frontend));
    expect([latencyOf(Top, undefined), latencyOf(Top, undefined, { from: "v" })]).toEqual([3, 3]);
  });

  test("blocks may share a loop variable, and delays may be ignored", async (context) => {
    const text = `module top (input clk, input [3:0] a, output reg [3:0] p, output reg [3:0] q, output reg [3:0] r);
      integer k;
      always @(posedge clk) for (k = 0; k < 4; k = k + 1) p[k] <= #1 a[3 - k];
      always @(posedge clk) if (a[0]) for (k = 0; k < 3; k = k + 1) q[k] <= !a[k];
      // MORE
    endmodule`;
    for (const more of ["", "always @* for (k = 0; k < 4; k = k + 1) r[k] = a[k];"]) {
      const Top = await importText(text.replace("// MORE", more), { ...using(context, frontend), ignoreDelays: true });
      const { simulator, get, set } = await simulated(Top);
      set({ a: 3 });
      simulator.tick();
      expect(["p", "q", "r"].map(get)).toEqual([12, 4, more ? 3 : 0]);
    }
  });

  test("an interface is connected, or else refused", async (context) => {
    const text = (ports) => `interface bus; logic [3:0] d; modport sink (input d); endinterface
      module leaf (bus.sink b, output [3:0] y); assign y = b.d + 4'd1; endmodule
      module top (input [3:0] a, output [3:0] y); bus u (); assign u.d = a; leaf l (${ports}); endmodule`;
    const sumWith = async (ports) => {
      const { get, set } = await simulated(await importText(text(ports), using(context, frontend)));
      return (set({ a: 3 }), get("y"));
    };
    expect(await sumWith(".b(u), .y(y)")).toBe(4);
    if (frontend === "slang") expect(await sumWith("u, y")).toBe(4);
    else await expect(sumWith("u, y")).rejects.toThrow(/top\.sv:2: read_verilog joins an interface/);
  });

  test("a sum may feed its own higher bits", async (context) => {
    const text = "module top (input [1:0] n, input [3:0] a, output [3:0] y); assign y = {y[1:0], n} + a; endmodule";
    const { get, set } = await simulated(await importText(text, using(context, frontend)));
    set({ n: 3, a: 6 });
    // The low half is 3 + 2, which is 1 and a carry. The high half is then 1 + 1 + 1.
    expect(get("y")).toBe(0b1101);
  });

  test("asynchronous set, clear and load act at once", async (context) => {
    const text = `module top (input clk, input set, clear, load, input [1:0] d, e, output reg [1:0] p, output reg [1:0] q);
      always @(posedge clk or posedge set or posedge clear) if (clear) p <= 0; else if (set) p <= 3; else p <= d;
      always @(posedge clk or posedge load) if (load) q <= e; else q <= d;
    endmodule`;
    // read_slang refuses two asynchronous controls, and read_verilog then takes over.
    const { simulator, get, set } = await simulated(await importText(text, { yosys: using(context, frontend).yosys }));
    const after = (inputs) => (set(inputs), [get("p"), get("q")]);
    expect(after({ d: 1, e: 2, set: 1, load: 1 })).toEqual([3, 2]);
    simulator.tick();
    expect([after({ clear: 1, load: 0 }), after({ clear: 0, set: 0 })]).toEqual([
      [0, 2],
      [3, 2],
    ]);
    simulator.tick();
    expect(after({})).toEqual([1, 1]);
  });

  const ports = "module top (input clk, input a, input b, output reg y, output w);\n";
  test.for([
    ["a latch", "always @* if (a) y = b;", /2: y is a latch/],
    ["a tri-state", "assign w = a ? b : 1'bz;", /2: a tri-state/],
    ["a delay", "always @(posedge clk) y <= #1 a;", /2: a delay/],
    ["a delay in a net", "wire #(2) d = a; assign w = d;", /2: a delay/],
    ["a delay after a label", "always @(posedge clk) begin : name #1ns y <= a; end", /2: a delay/],
    ["a missing module", "absent u (.a(a), .y(w));", /2: .*absent/],
    ["two drivers", "assign w = a & b;\nassign w = a | b;", /[23]: .*(w has two drivers|multiple)/],
    ["two inputs joined", "assign w = a;\nassign w = b;", /\d: .*(two drivers|multiple)/],
    ["a loop", "wire t = w & a;\nassign w = t | b;", /[23]: combinational loop[^]*\bt \(/],
    [
      "a loop through a module",
      "leaf u (w, w);\nendmodule\nmodule leaf (input i, output o); assign o = !i;",
      /\d: combinational loop/,
    ],
    ["a falling edge", "always @(negedge clk) y <= a;", /2: this takes the falling edge of clk/],
    ["a gated clock", "wire gated = clk & a;\nalways @(posedge gated) y <= b;", /3: gated is used as a clock/],
    ["a clock as data", "assign w = clk ^ a;", /2: the clock clk is used as data/],
    [
      "two blocks",
      "always @(posedge clk) y <= a;\nalways @(posedge clk) y <= b;",
      /[23]: .*(y has two drivers|multiple)/,
    ],
    ["a gate with an enable", "bufif1 g (w, a, b);", /2: bufif1 makes a tri-state/],
    ["a random number", "always @(posedge clk) y <= $random;", /2: .*\$random/],
    ["an assertion at the end", "final assert (a);", /2: a final block never runs/],
    ["a misspelt name", "assign w = a & bb;", /2: .*bb/],
    ["a syntax error", "assign w = a +;", /2: Yosys \S+ .*\n {2}near: assign w = a \+;/],
    ["a wrong port", "leaf u (.j(a));\nendmodule\nmodule leaf (input i); wire k = i;", /2: .*\bj\b/],
    ["a failed check of parameters", 'initial if (1) $error("too wide");', /2: .*too wide/],
    ["a black box", "leaf u (a, w);\nendmodule\nmodule leaf (input i, output o);", /2: the module leaf is a black box/],
  ])("%s is refused with its line", async ([, line, message], context) => {
    const refusal = await importText(`${ports}${line}\nendmodule`, { ...using(context, frontend), top: "top" }).catch(
      (error) => error,
    );
    expect(refusal.message).toMatch(new RegExp(`^/\\S+/top\\.sv:${message.source}`));
    expect(refusal.exitStatus).toBe(2);
  });

  test("an inout port is refused, and what no output needs is not", async (context) => {
    const options = using(context, frontend);
    await expect(importText("module top (input a,\ninout pad); wire b = a; endmodule", options)).rejects.toThrow(
      /top\.sv:[12]: .*inout/,
    );
    const text = `module top (input clk, input a, output y);
      reg spare; always @* if (a) spare = 1;
      if (0) begin : never slow u (a); end
      assign y = a;
    endmodule
    module slow (input a); wire #5 b = a; endmodule`;
    expect(Object.keys(portsOf(await importText(text, options), undefined).inputs)).toEqual(["a"]);
  });

  const FIFO = `module top (input wclk, input rclk, input rst, input push, input [7:0] d, output reg [7:0] q, output [1:0] seen);
    reg [7:0] words [0:3];
    reg [1:0] at = 0, gray = 0, first = 0, second = 0, taken = 0;
    always @(posedge wclk) if (push) begin words[at] <= d; at <= at + 1; gray <= (at + 2'd1) ^ ((at + 2'd1) >> 1); end
    always @(posedge rclk) begin
      first <= rst ? 2'd0 : gray;
      second <= first;
      q <= words[0];
      // HERE
    end
    assign seen = second ^ taken;
  endmodule`;

  test("an assertion in a generate block is named after its scope", async (context) => {
    const text = `module top (input clk, input [2:0] a, input b);
      for (genvar i = 2; i >= 1; i--) begin : lane
        always @(posedge clk) if (b) low: assert (!a[i]);
        always @(posedge clk) if (a[i] && a[0]) $error("both"); else if (b) cover (a[i]);
        follows: assert property (@(posedge clk) a[i] && b |=> b);
        always @* begin : known assert (a != 7); end
      end
      always @(posedge clk) outside: assert (a != 7);
    endmodule`;
    const Top = await importText(text, using(context, frontend));
    const { checks, nodes } = elaborate(Top);
    const inLane = (i) => ["assert_4", "cover_4", "follows", "known", "low"].map((name) => `lane[${i}].${name}`);
    expect(checks.map(pathOf).sort()).toEqual([...inLane(1), ...inLane(2), "outside"]);
    expect(nodes.filter(({ name }) => name?.includes("sbm_"))).toEqual([]);
    for (const [inputs, failing] of [
      [{ a: 4, b: 1 }, "lane[2].low"],
      [{ a: 2, b: 1 }, "lane[1].low"],
      [{ a: 3, b: 0 }, "lane[1].assert_4"],
    ]) {
      const { simulator, set } = await simulated(Top);
      simulator.tick(2);
      set(inputs);
      expect(() => simulator.tick()).toThrow(failing);
    }
  });

  test("synchronisers and RAMs cross clocks, and other signals only if they are marked", async (context) => {
    const slow = clockDomain("slow", { ratio: 1 / 2 });
    const options = { ...using(context, frontend), clock: { wclk: slow, rclk: mainClock } };
    const Fifo = await importText(FIFO, options);
    expect(portsOf(Fifo, undefined).inputs.push.clock).toEqual(slow);
    const { simulator, get, set } = await simulated(Fifo);
    set({ push: 1, d: 42 });
    const seen = [1, 2, 3, 4, 5, 6].map(() => (simulator.tick(), get("seen")));
    expect([seen, get("q")]).toEqual([[0, 0, 0, 1, 1, 3], 42]);

    const unsafe = FIFO.replace("// HERE", "taken <= at + second;");
    const built = async (text, more = {}) => elaborate(await importText(text, { ...options, ...more }));
    await expect(built(unsafe)).rejects.toThrow(/top\.sv:5: at .* reaches taken [^]*sbm_crossing/);
    await built(unsafe, { crossings: ["tak*"] });
    await built(unsafe.replace(", taken = 0;", '; (* ASYNC_REG = "TRUE" *) reg [1:0] taken = 0;'));
    await built(
      unsafe
        .replace("at + second", "safe + second")
        .replace("always", "(* sbm_crossing *) wire [1:0] safe = at;\nalways"),
    );
    await expect(importText(FIFO, using(context, frontend))).rejects.toThrow(
      /clocked by wclk and rclk; give each its domain/,
    );
  });
});

test("clock and reset may have other names and levels, or be missing", async (context) => {
  const text = COUNTER.replaceAll("clk", "aclk").replace("if (rst)", "if (!rst)").replaceAll("rst", "aresetn");
  const inputsWith = async (options) => {
    const netlist = elaborate(await importText(text, { ...using(context), ...options }));
    return [netlist.top.inputs.map(({ name }) => name), registersOf(netlist)[0].reset];
  };
  expect(await inputsWith({})).toEqual([["aresetn", "up"], false]);
  expect(await inputsWith({ clock: "aclk", reset: "aresetn" })).toEqual([["up"], true]);
  expect(await inputsWith({ reset: { aresetn: "high" } })).toEqual([["up"], false]);
  await expect(inputsWith({ reset: "resetn" })).rejects.toThrow(/no input "resetn" .*did you mean aresetn/);
});

test("a register without an initial value starts at 0, and x reads as 0", async (context) => {
  const text = `module top (input clk, input rst, input s, output reg [3:0] q, output reg [3:0] y, output [3:0] open);
    localparam [3:0] ANY = 4'bxxxx;
    always @(posedge clk) if (rst) q <= 9;
    always @* if (s) y = 15; else y = ANY;
  endmodule`;
  const { simulator, get } = await simulated(await importText(text, using(context)));
  expect(["q", "y", "open"].map(get)).toEqual([0, 0, 0]);
  simulator.reset();
  expect(get("q")).toBe(9);
});

test("file lists nest, and give folders, macros and libraries", async (context) => {
  const path = written({
    "all.f":
      "// the design\n+incdir+include+other +define+A=2+B\n-F sub/more.f\n/* libraries */ -y $LIBRARY +libext+.vlog\n-v ${LIBRARY}/cells.v # last\n",
    "sub/more.f": '"my top.v"\n-f $(LIBRARY)/empty.f dpi.c',
    "sub/dpi.c": "",
    "sub/my top.v":
      '`include "sizes.vh"\nmodule top (output [7:0] y); wire [7:0] a, b; one u (a); two v (b); assign y = a + b + `SUM(`A, `B) + `C; endmodule',
    "include/sizes.vh": "`define SUM(x, y) ((x) + (y))",
    "lib/one.vlog": "module one (output [7:0] y); assign y = 10; endmodule",
    "lib/cells.v":
      "module two (output [7:0] y); assign y = 20; endmodule\nmodule unused; initial #1 $finish; endmodule",
    "lib/empty.f": "",
    "loop.f": "\n-f loop.f",
    "odd.f": "\n\n-timescale 1ns",
    "gone.f": "\nnothing.v",
  });
  await expect(importVerilog(path("all.f"))).rejects.toThrow(/all\.f:4: the environment variable \$LIBRARY is not set/);
  vi.stubEnv("LIBRARY", path("lib"));
  const { get } = await simulated(await importVerilog(path("all.f"), { ...using(context), defines: { C: 100 } }));
  expect(get("y")).toBe(133);
  await expect(importVerilog(path("loop.f"))).rejects.toThrow(/loop\.f:2: .*includes itself/);
  await expect(importVerilog(path("odd.f"))).rejects.toThrow(/odd\.f:3: unknown switch -timescale/);
  await expect(importVerilog(path("gone.f"))).rejects.toThrow(
    /gone\.f:2: cannot read .*nothing\.v: there is no such file/,
  );
});

test("old names and code for simulators alone are read, but never at the cost of an assertion", async (context) => {
  const old = written({ "old.v": "module top (input bit, output logic); assign logic = !bit; endmodule" });
  expect((await simulated(await importVerilog(old("old.v"), using(context)))).get("logic")).toBe(1);
  const text = (extra) => `module top (input a, output y); assign y = !a;
    \`ifndef SYNTHESIS
      event done; always @(done) wait (a); ${extra}
    \`endif
    endmodule`;
  expect((await simulated(await importText(text(""), using(context)))).get("y")).toBe(1);
  await expect(importText(text("always @* assert (a);"), using(context))).rejects.toThrow(/top\.sv:3: Yosys/);
  const bound =
    "module top (input a); wire b = a; endmodule\nmodule watch (input a); always @* assert (a); endmodule\nbind top watch u (a);";
  await expect(importText(bound, { ...using(context), top: "top" })).rejects.toThrow(
    /top\.sv:3: read_verilog ignores bind/,
  );
  expect(elaborate(await importText(bound, { ...using(context, "slang"), top: "top" })).checks.map(pathOf)).toEqual([
    "u.assert_2",
  ]);
});

test("the same text is read once, and a saved netlist needs no Yosys", async (context) => {
  using(context);
  const path = written({
    "counting-yosys": '#!/bin/sh\ncase "$*" in *read_*) echo >> "$0.log";; esac\nexec yosys "$@"\n',
    "top.v": '`include "value.vh"\nmodule top (output [7:0] y);\n assign y = `VALUE; endmodule',
    "value.vh": "`define VALUE 1",
  });
  chmodSync(path("counting-yosys"), 0o755);
  vi.stubEnv("SBM_YOSYS", path("counting-yosys"));
  const imported = async (options = {}) => {
    const { get } = await simulated(await importVerilog(path("top.v"), options));
    return [get("y"), readFileSync(path("counting-yosys.log"), "utf8").length];
  };
  expect([await imported(), await imported(), await imported({ cache: false })]).toEqual([
    [1, 1],
    [1, 1],
    [1, 2],
  ]);
  writeFileSync(path("value.vh"), "`define VALUE 2");
  expect(await imported({ save: path("top.json") })).toEqual([2, 3]);

  vi.stubEnv("SBM_YOSYS", path("none"));
  await expect(imported()).rejects.toThrow(/cannot be run; install it/);
  const Saved = await importVerilog(path("top.json"));
  expect([(await simulated(Saved)).get("y"), String(Saved.source)]).toEqual([2, `${path("top.v")}:2`]);
  await expect(importVerilog(path("top.json"), { parameters: { N: 1 } })).rejects.toThrow(/already elaborated/);
  writeFileSync(path("top.json"), readFileSync(path("top.json"), "utf8").replace('"version":1', '"version":2'));
  await expect(importVerilog(path("top.json"))).rejects.toThrow(/version 2/);
  writeFileSync(path("top.json"), '{"modules": {"a": {"ports": 1}}}');
  await expect(importVerilog(path("top.json"))).rejects.toThrow(/not a netlist/);
  vi.unstubAllEnvs();
});

test.for([true, false])(
  "an instance is emitted and co-simulated, with passThrough %s",
  async (passThrough, context) => {
    needProgram(context, "iverilog");
    const Counter = await importText(`// My own words.\n${COUNTER}`, { ...using(context), passThrough });
    const Parent = defineModule("parent", (m) => {
      const { count } = m.instance("u", Counter, { WIDTH: 6, STEP: 5 }, { up: m.input("up", bit) });
      return { y: m.output("y", count.extend(bits(8))) };
    });
    const { simulator, set, get } = await simulated(Parent);
    const texts = [...emitSystemVerilog(simulator.netlist).files.values()];
    expect(texts.some((text) => text.includes("My own words"))).toBe(passThrough);
    const result = await cosimulate(simulator, { tool: "icarus" }, () => {
      set({ up: 1 });
      simulator.tick(20);
      simulator.reset();
      simulator.tick(3);
    });
    expect([result, get("y")]).toEqual([{ cycles: 24, signals: 1 }, 15]);
  },
);

test("the bench kit drives an imported module", async (context) => {
  const Counter = await importText(COUNTER, using(context));
  await simulate(Counter, { STEP: 3 }, { maxCycles: 8 }, async ({ dut, clock }) => {
    dut.up.set(1);
    await clock.tick(4);
    expect(dut.count.get()).toBe(12);
  });
});

test("bad options are refused", async () => {
  const path = written({ "two.v": "module a; endmodule module b; endmodule", "empty.v": "" });
  await expect(importVerilog([])).rejects.toThrow(/takes a path/);
  await expect(importVerilog(path("two.v"), { tops: "a" })).rejects.toThrow(/did you mean top/);
  await expect(importVerilog(path("two.v"), { includeDirs: "x" })).rejects.toThrow(/includeDirs must be a list/);
  await expect(importVerilog(path("two.v"))).rejects.toThrow(/could be any of a, b/);
  await expect(importVerilog(path("two.v"), { top: "c; shell" })).rejects.toThrow(/there is no module/);
  await expect(importVerilog(path("empty.v"))).rejects.toThrow(/empty\.v: there is no module to import/);
});
