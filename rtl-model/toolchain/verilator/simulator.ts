/** A simulator whose circuit runs in Verilator, as emitted, with users' own Verilog as it is. */
import { checkOptionKeys } from "../../support/checks.js";
import { DEFAULT_CLOCK_MHZ } from "../netlist/clocks.js";
import { type Netlist, type Node, pathOf, requireNetlist, type Scope } from "../netlist/netlist.js";
import { pathMatcher } from "../simulation/patterns.js";
import { Simulator } from "../simulation/simulator.js";
import { type EmittedDesign, emitWith } from "../systemverilog/emit.js";
import { VerilatorBackend } from "./backend.js";
import { build, requireVerilator } from "./build.js";
import { timeoutSeconds } from "./child.js";
import { readableName } from "./data-files.js";
import { type Access, Harness } from "./harness.js";
import { checkLatencies } from "./latencies.js";
import { checkMemorySizes } from "../simulation/memory-limit.js";

export interface VerilatorOptions {
  /** Patterns of the inner signals and memories to be probed. By default none. Of users' Verilog only the ports can be. */
  readonly probes?: readonly string[];
  /** Of the main clock; by default 100. It matters only to delays in users' Verilog. */
  readonly clockMHz?: number;
  /** Stops the build. */
  readonly signal?: AbortSignal;
}

export class VerilatorSimulator extends Simulator {
  /** @internal */
  constructor(
    netlist: Netlist,
    private readonly process: VerilatorBackend,
    observed: readonly Node[],
    /** @internal With the memories and cover points that cannot be read here. */
    readonly wholeNetlist: Netlist,
  ) {
    super(netlist, process, observed);
  }

  /** Ends the process. */
  close(): Promise<void> {
    return this.process.close();
  }
}

export function emitForVerilator(netlist: Netlist): EmittedDesign {
  return emitWith(netlist, { floats: "dpi" }, readableName);
}

/** The top module's ports, and what matches a pattern and is sure to have a name in the emitted design. */
export function accessTo(netlist: Netlist, design: EmittedDesign, probes: readonly string[]): Access {
  const wanted = pathMatcher(probes);
  const isPortOf = (scope: Scope, node: Node): boolean =>
    [...scope.inputs, ...scope.outputs].some((port) => port === node);
  const isNamed = (node: Node): boolean => {
    const { scope } = node;
    return design.writes(scope) || (scope.parent !== undefined && design.writes(scope.parent) && isPortOf(scope, node));
  };
  const inner = netlist.nodes.filter((node) => node.name !== undefined && wanted(pathOf(node)) && isNamed(node));
  const memories = netlist.memories.filter((memory) => wanted(pathOf(memory)) && design.cellsOf(memory));
  return {
    signals: new Map(
      [...netlist.top.inputs, ...netlist.top.outputs, ...inner].map((node) => [node, design.nameOf(node)]),
    ),
    registers: new Map(),
    memories: new Map(memories.map((memory) => [memory, design.cellsOf(memory)!])),
  };
}

export async function createVerilatorSimulator(
  netlist: Netlist,
  options: VerilatorOptions = {},
): Promise<VerilatorSimulator> {
  requireNetlist("createVerilatorSimulator", netlist);
  checkOptionKeys("createVerilatorSimulator", options, ["probes", "clockMHz", "signal"], RangeError);
  const { probes = [], clockMHz = DEFAULT_CLOCK_MHZ, signal } = options;
  if (!Array.isArray(probes) || probes.some((pattern) => typeof pattern !== "string")) {
    throw new RangeError(`probes must be a list of patterns, not ${JSON.stringify(probes)}`);
  }
  if (!(Number.isFinite(clockMHz) && clockMHz > 0)) throw new RangeError(`clockMHz must be above 0, not ${clockMHz}`);
  const design = emitForVerilator(netlist);
  return startInVerilator(new Harness(netlist, design, accessTo(netlist, design, probes)), clockMHz, signal);
}

/** Checks the latencies of black boxes, builds the program unless it is in the cache, and starts it. */
export async function startInVerilator(
  harness: Harness,
  clockMHz: number,
  signal?: AbortSignal,
): Promise<VerilatorSimulator> {
  timeoutSeconds();
  checkMemorySizes(harness.netlist);
  const versions = await requireVerilator();
  const { netlist, access } = harness;
  await checkLatencies(netlist, async (part) => {
    const design = emitForVerilator(part);
    const alone = new Harness(part, design, accessTo(part, design, []));
    const program = await build(alone, versions, signal);
    return () => new VerilatorBackend(program, alone, { clockMHz, isTrial: true });
  });
  const backend = new VerilatorBackend(await build(harness, versions, signal), harness, { clockMHz });
  const checks = netlist.checks.filter(({ kind }) => kind === "assert");
  const readable = { ...netlist, checks, memories: [...access.memories.keys()] };
  return new VerilatorSimulator(readable, backend, [...access.signals.keys()], netlist);
}
