import { grouped, sum } from "../../rtl-model/support/basics/numbers.js";
import { InputError } from "../../rtl-model/support/errors.js";
import { requirePrograms } from "../../rtl-model/support/programs/require.js";
import { ProgramFailure } from "../../rtl-model/support/programs/run.js";
import { type Netlist, requireNetlist, scopesOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import { relinked } from "../../rtl-model/toolchain/netlist/relink.js";
import { assess } from "../../rtl-model/toolchain/resources/assess.js";
import { deviceLabel } from "../../rtl-model/toolchain/resources/devices/load.js";
import type { Device } from "../../rtl-model/toolchain/resources/devices/schema.js";
import { templateOf } from "../../rtl-model/toolchain/resources/graph/template.js";
import { targetOf } from "../../rtl-model/toolchain/resources/netlist-resources.js";
import type { Resources } from "../../rtl-model/toolchain/resources/report.js";
import { type EmittedDesign, emitSystemVerilog } from "../../rtl-model/toolchain/systemverilog/emit.js";
import { findYosys, type Yosys } from "../../rtl-model/toolchain/verilog/yosys/program.js";
import { countCells, sideBySide } from "./counts.js";
import { type Flow, flowFor, ICE40 } from "./flows.js";
import { NEXTPNR } from "./nextpnr.js";
import { checkSynthesisOptions, DEFAULT_TIMEOUT, type SynthesisOptions } from "./options.js";
import { Origins } from "./origins.js";
import { type RunOptions, SynthesisError } from "./programs.js";
import type { Synthesis } from "./results.js";
import { routingOf } from "./routing.js";
import { type Mapped, mapToCells } from "./yosys.js";

/** Roughly what Yosys 0.23 gets through in a second. It clears a memory word by word. */
const PER_SECOND = { luts: 150, words: 1000 };
const SECONDS_WORTH_A_WARNING = 60;

/** Runs Yosys on a netlist, and nextpnr too for the iCE40, and sets their figures beside our estimates. */
export async function synthesize(netlist: Netlist, options: SynthesisOptions = {}): Promise<Synthesis> {
  requireNetlist("synthesize", netlist);
  checkSynthesisOptions("synthesize", options);
  const { seed = 1, timeout = DEFAULT_TIMEOUT, cache, device = netlist.constraints?.device } = options;
  const target = targetOf(netlist, device === undefined ? {} : { device });
  const flow = flowFor(target.device);
  const { route = flow === ICE40 } = options;
  if (route && flow !== ICE40) {
    throw new InputError(`only the device ice40-hx8k can be routed, not ${deviceLabel(target.device)}`);
  }
  if (!route && options.seed !== undefined) throw new InputError("a seed is for the placer, but nothing is routed");
  const ours = assess(templateOf(netlist), { ...target, device: flow.device() }).report().modules;
  checkSize(netlist, ours.resources, options);
  const yosys = findYosys("synthesis needs");
  const version = route && (await requirePrograms([NEXTPNR], InputError));

  const limit = AbortSignal.timeout(Math.ceil(1000 * timeout));
  const signal = options.signal ? AbortSignal.any([options.signal, limit]) : limit;
  const outOfTime = (program: string, error: unknown): string => {
    options.signal?.throwIfAborted();
    if (!limit.aborted) throw error;
    return `${program} had not finished when the time limit of ${timeout} s was up`;
  };
  const notes = notesOn(flow, target.device);
  const made = await map(netlist, flow, yosys, { signal, cache }, notes).catch((error) => {
    throw new SynthesisError(outOfTime("Yosys", error));
  });
  const origins = new Origins(made.netlist, made.emitted, made.mapped);
  const theirs = countCells(made.netlist, made.mapped, origins, flow);
  const subject = { ...made, origins, resources: theirs.resources, device: device! };
  const routing =
    version === false
      ? null
      : await routingOf(subject, { version, seed, signal, cache }).catch((error) => outOfTime("nextpnr", error));
  const { name, title, command, units } = flow;
  return {
    version: 1,
    device: target.device.name,
    flow: { name, title, program: /^Yosys \S+/.exec(yosys.version)![0], command, units },
    modules: sideBySide(ours, theirs),
    routing: typeof routing === "string" ? null : routing,
    routingFailure: typeof routing === "string" ? routing : null,
    notes,
  };
}

function checkSize({ memories }: Netlist, { logic }: Resources, options: SynthesisOptions): void {
  const { timeout = DEFAULT_TIMEOUT, onWarning } = options;
  const words = sum(memories.map(({ size, writes }) => size / (writes[0]?.data.type.lanes ?? 1)));
  const seconds = Math.floor(logic / PER_SECOND.luts + words / PER_SECOND.words);
  const size = `about ${grouped(logic)} LUTs and ${grouped(words)} words of memory`;
  const outlook = `with ${size}, Yosys may take ${grouped(seconds)} s`;
  if (seconds > timeout) {
    throw new InputError(
      `${outlook}, and the time limit is ${timeout} s; take one module or a smaller design, or raise the timeout`,
    );
  }
  if (seconds > SECONDS_WORTH_A_WARNING) onWarning?.(outlook);
}

function notesOn(flow: Flow, device: Device): string[] {
  const { logic, ram, title } = flow.device();
  const isAlike = device.logic.unit === logic.unit && device.ram[0].unit === ram[0].unit;
  const standIn = `the ${title} stands in for ${deviceLabel(device)}, whose ${device.logic.unit}, ${device.ram[0].unit} and DSP counts cannot be compared with these`;
  return [...(isAlike ? [] : [standIn]), flow.caveat];
}

/** An import takes more SystemVerilog than Yosys's own reader does, so its circuit can stand in for a user's text. */
async function map(
  netlist: Netlist,
  flow: Flow,
  yosys: Yosys,
  options: RunOptions,
  notes: string[],
): Promise<{ netlist: Netlist; emitted: EmittedDesign; mapped: Mapped }> {
  const emitted = emitSystemVerilog(netlist);
  try {
    return { netlist, emitted, mapped: await mapToCells(emitted, flow, yosys, options) };
  } catch (error) {
    if (!(error instanceof ProgramFailure)) throw error;
    const cause = /^.*ERROR: .*/m.exec(error.printed)?.[0].replace("ERROR: ", "") ?? error.message;
    if (emitted.origins.size === 0) throw new SynthesisError(`Yosys failed: ${cause}`);
    notes.push(`Yosys could not take the Verilog as it is written (${cause}), so it was given the imported circuit`);
    const imported = relinked(netlist, netlist.nodes);
    for (const scope of scopesOf(imported)) scope.external = undefined;
    return map(imported, flow, yosys, options, notes);
  }
}
