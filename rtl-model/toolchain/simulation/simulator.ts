import { checkOptionKeys } from "../../support/checks.js";
import { EXIT, SbmError } from "../../support/errors.js";
import type { CircuitImage } from "../compiler/image.js";
import { findPrecompiled } from "../compiler/precompiled.js";
import { type Check, type Netlist, type Node, pathOf, requireNetlist } from "../netlist/netlist.js";
import { bit, requireWhole, sameType } from "../../support/numbers/types.js";
import type { Backend } from "./backend.js";
import { CompiledCircuit } from "./compiled-circuit.js";
import { Interpreter } from "./interpreter.js";
import { pathMatcher } from "./patterns.js";
import { Probe } from "./probe.js";

export interface SimulatorOptions {
  /** Default `wasm`. */
  readonly backend?: "wasm" | "interpreter";
  /**
   * Patterns of the inner signals to be probed, such as `core.mmte0.*`; the top module's ports always can be.
   * Default: every named signal. What nobody can probe, the compiler may move, fuse or skip.
   */
  readonly probes?: readonly string[];
  /** Whether to count cover points. Default true. */
  readonly cover?: boolean;
  /** @internal Patterns of the registers that hold still in most cycles. A hint for speed: no value depends on it. */
  readonly seldomChanging?: readonly string[];
}

/** An assertion in a module was false. The simulator stays in that cycle, so its signals can be examined. */
export class AssertionFailure extends SbmError {
  override readonly name = "AssertionFailure";
  readonly exitStatus = EXIT.failed;
  readonly path: string;

  constructor(
    check: Check,
    readonly cycle: number,
  ) {
    super(`${String(check.source)}: assertion ${pathOf(check)} failed in cycle ${cycle}`);
    this.path = pathOf(check);
  }
}

/** Sees a cycle's settled values just before its clock edge, or before the assertion that stops it. */
export type CycleListener = (cycle: number, inReset: boolean) => void;

/** Cycles `from` up to but not including `to`. */
export interface CycleWindow {
  readonly from?: number;
  readonly to?: number;
}

interface Watch extends Required<CycleWindow> {
  readonly listener: CycleListener;
}

/** Back ends count cycles in 32 bits. */
const LONGEST_RUN = 2 ** 30;
const MAX_STOP_SIGNALS = 8;

/** @internal The netlist without the checks that are not wanted, the nodes that can be probed, and those hinted at. */
export function whatIsSimulated(
  netlist: Netlist,
  { probes = ["*"], cover = true, seldomChanging = [] }: SimulatorOptions,
): { netlist: Netlist; observed: Node[]; seldomChanging: Node[] } {
  const [wanted, hinted] = [pathMatcher(probes), pathMatcher(seldomChanging)];
  const ports = new Set<Node>([...netlist.top.inputs, ...netlist.top.outputs]);
  return {
    netlist: { ...netlist, checks: netlist.checks.filter((check) => cover || check.kind !== "cover") },
    observed: netlist.nodes.filter((node) => ports.has(node) || (node.name !== undefined && wanted(pathOf(node)))),
    seldomChanging: netlist.nodes.filter((node) => node.kind === "register" && hinted(pathOf(node))),
  };
}

/** Simulators of one netlist share their code, and no state. Compiling takes longer than most benches do. */
const images = new WeakMap<Netlist, Map<string, CircuitImage>>();

export async function createSimulator(circuit: Netlist, options: SimulatorOptions = {}): Promise<Simulator> {
  requireNetlist("createSimulator", circuit);
  const { seldomChanging: hint, ...usersOptions } = options;
  checkOptionKeys("createSimulator", usersOptions, ["backend", "probes", "cover"], RangeError);
  const { backend = "wasm", probes = [] } = options;
  if (!Array.isArray(probes) || probes.some((pattern) => typeof pattern !== "string")) {
    throw new RangeError(`probes must be a list of patterns, not ${JSON.stringify(probes)}`);
  }
  if (backend !== "wasm" && backend !== "interpreter") {
    throw new RangeError(`backend must be "wasm" or "interpreter", not ${JSON.stringify(backend)}`);
  }
  const { netlist, observed, seldomChanging } = whatIsSimulated(circuit, options);
  if (backend === "interpreter") return new Simulator(netlist, new Interpreter(netlist), observed);
  const known = images.get(circuit) ?? new Map<string, CircuitImage>();
  const key = JSON.stringify([options.probes, options.cover, hint]);
  const image =
    known.get(key) ??
    findPrecompiled(netlist, observed) ??
    (await (await import("../compiler/compile.js")).compile(netlist, observed, seldomChanging));
  images.set(circuit, known.set(key, image));
  return new Simulator(netlist, new CompiledCircuit(netlist, image), observed);
}

/** One running circuit. A cycle is: set inputs, read signals, `tick`. */
export class Simulator {
  private readonly observed: Map<string, Node>;
  private readonly probes = new Map<string, Probe>();
  private watches: readonly Watch[] = [];
  private edges = 0;

  /** @internal */
  constructor(
    readonly netlist: Netlist,
    private readonly backend: Backend,
    observed: readonly Node[],
  ) {
    this.observed = new Map(observed.map((node) => [pathOf(node), node]));
  }

  /** The number of clock edges so far, which is also the number of the current cycle. */
  get cycle(): number {
    return this.edges;
  }

  /** The signals that can be probed. */
  get paths(): string[] {
    return [...this.observed.keys()];
  }

  probe(path: string): Probe {
    const probe = this.probes.get(path) ?? this.newProbe(path);
    this.probes.set(path, probe);
    return probe;
  }

  tick(cycles = 1): void {
    this.runUntil([], cycles);
  }

  /** Clocks until the first cycle, this one included, in which one of some single bits is high, or `limit` times. Returns the count. */
  runUntil(signals: readonly Probe[], limit: number): number {
    requireWhole("a number of cycles", limit, 0, Number.MAX_SAFE_INTEGER);
    requireWhole("the number of signals to wait for", signals.length, 0, MAX_STOP_SIGNALS);
    const until = signals.map(({ node, path, type }) => {
      if (!node || this.observed.get(path) !== node) throw new TypeError("runUntil takes this simulator's own probes");
      if (sameType(type, bit)) return node;
      throw new TypeError(`cannot wait for ${path}, which is not a single bit`);
    });
    let done = 0;
    while (done < limit) {
      const unwatched = this.cyclesUntilWatched();
      if (unwatched === 0) {
        if (signals.some((signal) => signal.number() === 1)) break;
        this.notify(false);
      }
      const stretch = Math.min(limit - done, Math.max(1, unwatched));
      const { cycles, failed } = this.backend.run(stretch, until);
      this.edges += cycles;
      done += cycles;
      if (failed) throw new AssertionFailure(failed, this.edges);
      if (cycles < stretch) break;
    }
    return done;
  }

  /** Clocks one cycle with reset high. Assertions and cover points rest during it. */
  reset(): void {
    this.notify(true);
    this.backend.reset();
    this.edges++;
  }

  /** Calls the listener in each cycle of the window; outside all windows the clock runs at full speed. Returns a function that ends this. */
  watch(listener: CycleListener, window: CycleWindow = {}): () => void {
    checkOptionKeys("watch", window, ["from", "to"], RangeError);
    const { from = 0, to = Infinity } = window;
    for (const cycle of [from, to]) {
      if (!Number.isInteger(cycle) && cycle !== Infinity) throw new RangeError(`${cycle} is not the number of a cycle`);
    }
    const watch = { listener, from, to };
    this.watches = [...this.watches, watch];
    return () => {
      this.watches = this.watches.filter((other) => other !== watch);
    };
  }

  /** A copy of a memory's elements, laid out as `Probe.words` lays out lanes. */
  readMemory(path: string, first = 0, count?: number): Uint32Array {
    const memory = this.netlist.memories.find((candidate) => pathOf(candidate) === path);
    if (!memory) throw new RangeError(`${this.netlist.top.name} has no memory ${path}`);
    requireWhole("the first element", first, 0, memory.size);
    requireWhole("the number of elements", count ?? 0, 0, memory.size - first);
    return this.backend.readMemory(memory, first, count ?? memory.size - first);
  }

  /**
   * @internal Overwrites what a probed register holds, as a particle might. Returns false if there is no such register,
   * or if it has neither an enable nor feedback, so that the compiler has made a delay of it.
   */
  deposit(path: string, words: ArrayLike<number>): boolean {
    const node = this.observed.get(path);
    return node?.kind === "register" && this.backend.deposit(node, Uint32Array.from(words));
  }

  /** How often each cover point has held, by path. */
  coverHits(): Map<string, number> {
    const covers = this.netlist.checks.filter((check) => check.kind === "cover");
    return new Map(covers.map((cover) => [pathOf(cover), this.backend.hits(cover)]));
  }

  private cyclesUntilWatched(): number {
    let cycles = LONGEST_RUN;
    for (const { from, to } of this.watches) if (this.edges < to) cycles = Math.min(cycles, from - this.edges);
    return Math.max(0, cycles);
  }

  private notify(inReset: boolean): void {
    for (const { listener, from, to } of this.watches) {
      if (this.edges >= from && this.edges < to) listener(this.edges, inReset);
    }
  }

  private newProbe(path: string): Probe {
    const node = this.observed.get(path);
    if (!node) {
      const exists = this.netlist.nodes.some((other) => other.name !== undefined && pathOf(other) === path);
      throw new RangeError(
        exists ? `${path} is not among this simulator's probes` : `${this.netlist.top.name} has no signal ${path}`,
      );
    }
    const isInput = this.netlist.top.inputs.some((input) => input === node);
    return new Probe(node, this.backend.reader(node), isInput ? this.backend.writer(node) : undefined);
  }
}
