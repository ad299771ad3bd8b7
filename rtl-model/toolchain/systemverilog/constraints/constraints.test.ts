import { expect, test } from "vitest";
import { Driver } from "../../../../driver/device/driver.js";
import { Sbm } from "../../../../hal/machine/sbm.js";
import { randomCoefficients } from "../../../../testbench/cosim/card.js";
import { NEAR_HOST } from "../../../../testbench/runner/context.js";
import { needProgram } from "../../../../testbench/test-support/needs.js";
import { Card } from "../../../board/card/card.js";
import { CircuitFabric } from "../../../engines/rtl/circuit-fabric.js";
import { cardSimulation } from "../../../engines/rtl/rtl-card.js";
import {
  bit,
  bits,
  clockDomain,
  createDesign,
  createSimulator,
  defineModule,
  elaborate,
  emitSystemVerilog,
  SbmCard,
} from "../../../index.js";
import { inScratchFolder, run, writeFiles } from "../../../support/programs/run.js";
import { dependencyOrder } from "../../netlist/graph.js";
import { combinationalOperands } from "../../netlist/netlist.js";
import { Clocks } from "../test-support/extremes.js";
import { multicyclesOf } from "./exceptions.js";

/** The vendors' commands, on the ports and registers that Yosys has found. A pattern that matches nothing is an error. */
const STUBS = `
proc listed {file} { regsub -all -line {^[^/]*/} [read [open $file]] {} text; return [split [string trim $text] "\\n"] }
proc matching {names pattern} {
  set found [lsearch -all -inline -glob $names $pattern]
  if {![llength $found]} { error "nothing matches $pattern" }
  return $found
}
proc named {separator suffix} { lmap name [listed registers.txt] { string cat [string map [list . $separator] $name] $suffix } }
proc get_ports {name} { matching [listed ports.txt] $name }
proc get_clocks {name} { matching $::clocks $name }
proc get_registers {pattern} { matching [named | {}] $pattern }
proc get_cells {hierarchical filter expression} { matching [named / _reg] [lindex [split $expression] end] }
proc remove_from_collection {all some} { lmap name $all { if {$name in $some} continue; set name } }
proc filter {all expression} { remove_from_collection $all [matching $all [lindex [split $expression] end]] }
proc say {args} { puts "said [join $args]" }
proc create_clock {args} { lappend ::clocks [lindex $args 1]; say create_clock {*}$args }
foreach command {derive_clock_uncertainty set_max_delay set_false_path set_multicycle_path} { interp alias {} $command {} say $command }
`;

/** The commands that each file gives when it is run, with its queries answered. */
async function commandsOf(context, netlist, options) {
  needProgram(context, "yosys");
  const design = emitSystemVerilog(netlist);
  const { top, files } = design;
  const script = [
    ...[
      `read_verilog -sv ${[...files.keys()].join(" ")}`,
      `hierarchy -top ${top}`,
      "proc -noopt",
      "flatten",
      `hierarchy -top ${top}`,
    ],
    ...["select -write registers.txt t:$dff t:$adff %u %x:+[Q] w:* %i", "select -write ports.txt i:*"],
  ];
  const sourced = (extension) => `puts "dialect"; set clocks {}; source ${top}.${extension}\n`;
  const printed = await inScratchFolder(async (folder) => {
    const check = STUBS + sourced("sdc") + sourced("xdc");
    await writeFiles(folder, new Map([...files, ...design.constraints(options), ["check.tcl", check]]));
    return run("yosys", ["-q", "-p", `${script.join("; ")}; tcl check.tcl`], folder);
  });
  const [, sdc, xdc] = printed.split("dialect\n").map((part) => part.match(/(?<=^said ).*/gm));
  return { sdc, xdc };
}

test("each clock has its period and phase, and only clocks with a path between them are bounded", async (context) => {
  const { sdc, xdc } = await commandsOf(context, elaborate(Clocks), { clockMHz: 100 });
  const clocks = [
    "create_clock -name clk -period 10.000 -waveform 0.000 5.000 clk",
    "create_clock -name fast_clk -period 5.000 -waveform 0.000 2.500 fast_clk",
    "create_clock -name slow_side_clk -period 23.333 -waveform 5.833 17.500 slow_side_clk",
  ];
  const path = "-from clk -to slow_side_clk";
  expect(sdc).toEqual([
    ...clocks,
    "derive_clock_uncertainty",
    `set_max_delay ${path} 10.000`,
    `set_false_path -hold ${path}`,
  ]);
  expect(xdc).toEqual([...clocks, `set_max_delay -datapath_only ${path} 10.000`]);
});

test("names stay text, and dual-clock memories and asynchronous resets cross too", async (context) => {
  const odd = '} [exit 1] $x "\n';
  const Steady = defineModule(odd, (m) => {
    const d = m.input("d", bit);
    return { kept: m.output("kept", m.register(odd, d)), urgent: m.output("urgent", m.register(`${odd}!`, d).not()) };
  });
  const Top = defineModule(`top${odd}`, (m) => {
    m.constrain({ clockMHz: 50, multicycle: [odd], singleCycle: ["*.urgent"] });
    const { kept, urgent } = m.instance(odd, Steady, undefined, { d: m.input("d", bit) });
    const store = m.memory("store", { word: bit, depth: 2, readLatency: 1, dualClock: true });
    store.write(kept, urgent, kept);
    const read = m.inDomain(clockDomain(odd, { ratio: 2 }), () => m.output("q", store.read(m.input("a", bit))));
    m.inDomain(clockDomain("third", { ratio: 4 }), () =>
      m.output("r", m.register("r_q", m.input("b", bits(2)), { asyncReset: read })),
    );
    return {};
  });
  const { xdc } = await commandsOf(context, elaborate(Top));
  expect(xdc.slice(3, 6)).toEqual([
    "set_max_delay -datapath_only -from clk -to _exit_1_x__clk 10.000",
    "set_max_delay -datapath_only -from _exit_1_x__clk -to third_clk 5.000",
    expect.stringMatching(/^set_multicycle_path -setup -from \w+\/_exit_1_x__reg 2$/),
  ]);
});

test("the card's patterns match its registers, and what acts at once keeps one clock", async (context) => {
  const design = createDesign("tiny", { format: "fixed", algorithm: "gbsb", pb: 1, tags: 2 });
  for (const commands of Object.values(await commandsOf(context, elaborate(SbmCard, design)))) {
    const relaxed = commands.filter((command) => / -setup .* 2$/.test(command)).join(" ");
    for (const name of ["dynamics_dt_q", "coefficients", "chaos_ramp"]) expect(relaxed).toContain(name);
    expect(relaxed).not.toMatch(/control_start|reply_|doorbell|controller/);
  }
});

test("a bad frequency or option is refused", () => {
  const { constraints } = emitSystemVerilog(elaborate(Clocks));
  expect(() => constraints({ clockMHz: 0 })).toThrow("a number from 1 to 2000");
  expect(() => constraints({ clockMhz: 5 })).toThrow("did you mean clockMHz?");
});

/** Makes each output that gets two clocks wrong in the first of them. */
function withSlowPaths(netlist) {
  const { nodes } = netlist;
  for (const { scope, except } of multicyclesOf(netlist, () => true)) {
    for (const port of scope.outputs) {
      const [value] = port.operands;
      if (dependencyOrder([value], combinationalOperands).some((node) => except.includes(node))) continue;
      const add = (fields) =>
        nodes[nodes.push({ id: nodes.length, scope, source: port.source, low: 0, ...fields }) - 1];
      const apply = (operator, type, ...operands) => add({ kind: "operation", operator, type, operands });
      const raw = apply("slice", bits(port.type.width), value);
      const before = add({ kind: "delay", type: raw.type, operands: [raw], cycles: 1, init: [0n], reset: false });
      const seen = apply("mux", raw.type, apply("eq", bit, raw, before), raw, apply("not", raw.type, raw));
      port.operands[0] = apply("slice", port.type, seen);
    }
  }
  return netlist;
}

async function outcomeOf(design, netlist) {
  const simulator = await createSimulator(netlist, { ...cardSimulation(netlist), backend: "wasm" });
  const card = new Card(design, NEAR_HOST, new CircuitFabric(simulator, design));
  const states = [];
  card.probe.onRunEnd = (state) => states.push(structuredClone(state));
  const job = { runs: 2, steps: 3, dt: 0.75, eta: 0.5, seed: 1 };
  return { states, ...(await Sbm.open(new Driver([card])).execute(randomCoefficients(3, 1), job)) };
}

const SMALLEST = { spins: 4, pr: 1, pc: 2, pb: 1, tags: 2 };
const HURRIED = { mulLatency: 1, addLatency: 1, ramLatency: 1, broadcastLatency: 0 };

test.for([
  { ...HURRIED },
  { ...HURRIED, format: "fixed", algorithm: "gbsb" },
  { format: "fp16", algorithm: "heated-bsb" },
])("a job gives the same if every multicycle path takes both its clocks, with %j", async (settings) => {
  const design = createDesign({ ...SMALLEST, ...settings });
  const netlist = elaborate(SbmCard, design);
  expect(multicyclesOf(netlist, () => true).length).toBeGreaterThan(1);
  const expected = await outcomeOf(design, netlist);
  expect(expected.states).toHaveLength(2);
  expect(await outcomeOf(design, withSlowPaths(elaborate(SbmCard, design)))).toEqual(expected);
});

test("a card with no clock to spare has no multicycle path, and would go wrong with them", async () => {
  const tight = { pc: 4, format: "fp16", jBits: 1, algorithm: "heated-dsb", mulLatency: 4, overlap: true };
  const design = createDesign({ ...SMALLEST, ...HURRIED, ...tight });
  const netlist = elaborate(SbmCard, design);
  expect(emitSystemVerilog(netlist).constraints().get("sbm_card.sdc")).not.toContain("multicycle");
  const { states } = await outcomeOf(design, netlist);
  const constraints = { ...netlist.constraints, singleCycle: ["registers.*"] };
  expect((await outcomeOf(design, withSlowPaths({ ...netlist, constraints }))).states).not.toEqual(states);
});
