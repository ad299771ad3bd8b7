import { checkOptionKeys } from "../../support/checks.js";
import { EXIT, SbmError } from "../../support/errors.js";
import type { Style } from "../compiler/compile.js";
import type { CircuitImage } from "../compiler/image.js";
import { findPrecompiled } from "../compiler/precompiled.js";
import {
  type Check,
  combinationalOperands,
  type Netlist,
  type Node,
  nounOf,
  pathOf,
  requireNetlist,
} from "../netlist/netlist.js";
import { bit, requireWhole, sameType } from "../../support/numbers/types.js";
import type { Backend } from "./backend.js";
import { CompiledCircuit } from "./compiled-circuit.js";
import { Interpreter } from "./interpreter.js";
import { Journal } from "./journal.js";
import { pathMatcher } from "./patterns.js";
import { Probe } from "./probe.js";
import { refuseBlackBoxes } from "../netlist/black-boxes.js";
import { type ClockDomain, clockOf, Timeline } from "../netlist/clocks.js";
import { dependencyOrder } from "../netlist/graph.js";
import { checkMemorySizes } from "./memory-limit.js";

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
  /** @internal Overrules the compiler's choice. */
  readonly style?: Style;
}

/** An assertion or assumption in a module was false. The simulator stays in that cycle, so its signals can be examined. */
export class AssertionFailure extends SbmError {
  override readonly name = "AssertionFailure";
  readonly exitStatus = EXIT.failed;
  readonly path: string;

  constructor(
    check: Check,
    readonly cycle: number,
  ) {
    const ofClock = check.clock ? ` of the clock "${check.clock.name}"` : "";
    super(`${String(check.source)}: ${nounOf(check)} ${pathOf(check)} failed in cycle ${cycle}${ofClock}`);
    this.path = pathOf(check);
  }
}

/**
 * Sees the settled values just before a clock edge, or before the assertion that stops it. With several clocks that is
 * before every edge of any, and `cycle` is the main clock's.
 */
export type CycleListener = (cycle: number, inReset: boolean) => void;

/** Cycles `from` up to but not including `to`. */
export interface CycleWindow {
  readonly from?: number;
  readonly to?: number;
}

/** The next moment at which any clock rises. */
export interface ClockEdge {
  /** In periods of the main clock since power-up. */
  readonly time: number;
  readonly clocks: readonly ClockDomain[];
}

/** @internal A moment to come back to. */
export interface Bookmark {
  /** How much has been done since. */
  readonly position: number;
  /** Goes back, once. Returns a function that does it all again, or as far as a `position`. */
  rewind(): (position?: number) => void;
}

interface Watch extends Required<CycleWindow> {
  readonly listener: CycleListener;
}

/** V8 switches to a WebAssembly function's optimised code only between calls of it. */
const LONGEST_RUN = 2 ** 16;
const MAX_STOP_SIGNALS = 8;
const ANY_CLOCK = -1;
const NO_NODES: readonly Node[] = [];

/** @internal The netlist without the checks that are not wanted, the nodes that can be probed, and those hinted at. */
export function whatIsSimulated(
  netlist: Netlist,
  { probes = ["*"], cover = true, seldomChanging = [] }: SimulatorOptions,
): { netlist: Netlist; observed: Node[]; seldomChanging: Node[] } {
  const [wanted, hinted] = [pathMatcher(probes), pathMatcher(seldomChanging)];
  const ports = new Set<Node>([...netlist.top.inputs, ...netlist.top.outputs, ...(netlist.controls ?? [])]);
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
  refuseBlackBoxes(circuit, "our simulator");
  checkMemorySizes(circuit);
  const { seldomChanging: hint, style, ...usersOptions } = options;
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
  const key = JSON.stringify([options.probes, options.cover, hint, style]);
  const image =
    known.get(key) ??
    findPrecompiled(netlist, observed) ??
    (await (await import("../compiler/compile.js")).compile(netlist, observed, seldomChanging, style));
  images.set(circuit, known.set(key, image));
  return new Simulator(netlist, new CompiledCircuit(netlist, image), observed);
}

/** One running circuit. A cycle is: set inputs, read signals, `tick`. */
export class Simulator {
  private readonly observed: Map<string, Node>;
  private readonly probes = new Map<string, Probe>();
  /** Those that `runUntil` has checked. */
  private readonly awaitable = new Set<Probe>();
  private watches: readonly Watch[] = [];
  /** @internal Sees the inputs whenever asynchronous resets take hold between two edges. */
  onResetsSettle?: (inReset: boolean) => void;
  /** @internal Hears of each inner signal that is changed from outside. */
  onOverride?: (path: string) => void;
  private readonly timeline: Timeline;
  /** By clock. */
  private edges: number[];
  /** What asynchronous resets follow at once. Before an input among these changes, they must take hold. */
  private readonly behindResets: ReadonlySet<Node>;
  /** Those among them that have been set. One that is first set at power-up has never been 0. */
  private wereSet = new Set<Node>();
  /** Kept while there is a bookmark. */
  private journal: Journal | undefined;
  /** @internal For watchers that do not go through `watch`. */
  isUnwatched = false;

  /** @internal */
  constructor(
    readonly netlist: Netlist,
    private readonly backend: Backend,
    observed: readonly Node[],
  ) {
    this.observed = new Map(observed.map((node) => [pathOf(node), node]));
    this.timeline = new Timeline(netlist.clocks);
    this.edges = netlist.clocks.map(() => 0);
    const resets = netlist.nodes.flatMap((node) => (node.kind === "register" && node.asyncReset?.signal) || []);
    this.behindResets = new Set(dependencyOrder(resets, combinationalOperands));
  }

  /** The number of the main clock's edges so far, which is also the number of its current cycle. */
  get cycle(): number {
    return this.edges[0];
  }

  /** The main clock first. */
  get clocks(): readonly ClockDomain[] {
    return this.netlist.clocks;
  }

  get nextEdge(): ClockEdge {
    const { time, mask } = this.timeline.after(this.edges);
    return { time, clocks: this.clocks.filter((_, k) => mask & (1 << k)) };
  }

  /** The edges so far of a clock, or of the clock with this name. */
  cycleOf(clock: ClockDomain | string): number {
    return this.edges[this.indexOf(clock)];
  }

  /** The signals that can be probed. */
  get paths(): string[] {
    const controls = new Set(this.netlist.controls);
    return [...this.observed].filter(([, node]) => !controls.has(node)).map(([path]) => path);
  }

  probe(path: string): Probe {
    const probe = this.probes.get(path) ?? this.newProbe(path);
    this.probes.set(path, probe);
    return probe;
  }

  /** Goes through that many edges of a clock, by default the main one, and those of other clocks between them. */
  tick(cycles = 1, clock?: ClockDomain | string): void {
    if (cycles !== 1 || this.watches.length > 0 || this.journal) {
      return void this.advance(NO_NODES, cycles, this.maskOf(clock));
    }
    // A bench that steps from JavaScript spends much of its time here.
    const { cycles: done, failed } = this.backend.run(1, NO_NODES, this.maskOf(clock));
    this.count(done);
    if (failed) throw this.failureOf(failed);
  }

  /** Goes through the next edge of any clock. */
  step(): void {
    this.advance(NO_NODES, 1, ANY_CLOCK);
  }

  /** Clocks until the first cycle, this one included, in which one of some single bits is high, or `limit` times. Returns the count. */
  runUntil(signals: readonly Probe[], limit: number, clock?: ClockDomain | string): number {
    requireWhole("the number of signals to wait for", signals.length, 0, MAX_STOP_SIGNALS);
    return this.advance(signals.map(this.awaited), limit, this.maskOf(clock));
  }

  /**
   * Clocks one cycle with reset high. Assertions and cover points rest during it. With several clocks it lasts until each
   * has risen, and ends with an edge of the main one.
   */
  reset(): void {
    this.journal?.add(this.reset.bind(this));
    this.holdReset(true);
    try {
      for (let waiting = 2 ** this.clocks.length - 1; waiting !== 0;) {
        const { mask } = this.timeline.after(this.edges);
        this.notify(true);
        this.backend.reset();
        this.count(1);
        waiting &= ~mask;
        if (waiting !== 0 || !(mask & 1)) waiting |= 1;
      }
    } finally {
      this.holdReset(false);
    }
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
    this.onOverride?.(path);
    this.journal?.add(this.deposit.bind(this, path), words);
    const node = this.observed.get(path);
    return node?.kind === "register" && this.backend.deposit(node, Uint32Array.from(words));
  }

  /** How often each cover point has held, by path. */
  coverHits(): Map<string, number> {
    const covers = this.netlist.checks.filter((check) => check.kind === "cover");
    return new Map(covers.map((cover) => [pathOf(cover), this.backend.hits(cover)]));
  }

  /** @internal Undefined if the back end cannot go back. Rewind a later bookmark before an earlier one. */
  bookmark(): Bookmark | undefined {
    const restore = this.backend.save?.();
    if (!restore) return undefined;
    const [edges, wereSet, outer] = [[...this.edges], new Set(this.wereSet), this.journal];
    const journal = (this.journal = new Journal());
    return {
      get position() {
        return journal.length;
      },
      rewind: () => {
        restore();
        [this.edges, this.wereSet, this.journal] = [edges, wereSet, outer];
        return (position = journal.length) => journal.replay(position, (error) => error instanceof AssertionFailure);
      },
    };
  }

  /** @internal Hides what follows from all that watch now. Returns a function that ends this. */
  unwatch(): () => void {
    const { watches, onResetsSettle, isUnwatched } = this;
    Object.assign(this, { watches: [], onResetsSettle: undefined, isUnwatched: true });
    return () => void Object.assign(this, { watches, onResetsSettle, isUnwatched });
  }

  private readonly awaited = (probe: Probe): Node => {
    const { node, path, type } = probe;
    if (this.awaitable.has(probe)) return node;
    if (!node || this.observed.get(path) !== node) throw new TypeError("runUntil takes this simulator's own probes");
    if (!sameType(type, bit)) throw new TypeError(`cannot wait for ${path}, which is not a single bit`);
    this.awaitable.add(probe);
    return node;
  };

  private readonly advanceOnce = ([counted]: Uint32Array): void => void this.advance(NO_NODES, 1, counted | 0);

  private indexOf(clock: ClockDomain | string): number {
    const [wanted, names] = [typeof clock === "string" ? clock : clock?.name, this.clocks.map(({ name }) => name)];
    if (names.includes(wanted)) return names.indexOf(wanted);
    throw new RangeError(`${this.netlist.top.name} has no clock "${wanted}"; its clocks are ${names.join(", ")}`);
  }

  private maskOf(clock: ClockDomain | string | undefined): number {
    return clock === undefined ? 1 : 1 << this.indexOf(clock);
  }

  /** Returns how many edges of the clocks in the mask `counted` it went through. */
  private advance(until: readonly Node[], limit: number, counted: number): number {
    requireWhole("a number of cycles", limit, 0, Number.MAX_SAFE_INTEGER);
    if (limit === 1 && until === NO_NODES) this.journal?.add(this.advanceOnce, [counted]);
    else this.journal?.add(this.advance.bind(this, until, limit, counted));
    let done = 0;
    while (done < limit) {
      const unwatched = this.cyclesUntilWatched();
      if (unwatched === 0) {
        if (until.some((node) => this.backend.reader(node)()[0] === 1)) break;
        this.notify(false);
      }
      // A window is in the main clock's cycles, so any other clock could run into it.
      const byInstant = unwatched === 0 || (counted !== 1 && unwatched < LONGEST_RUN);
      const counts = !byInstant || (this.timeline.after(this.edges).mask & counted) !== 0;
      const stretch = byInstant ? 1 : Math.min(limit - done, unwatched);
      const { cycles, failed } = this.backend.run(stretch, until, byInstant ? ANY_CLOCK : counted);
      this.count(cycles);
      if (counts) done += cycles;
      if (failed) throw this.failureOf(failed);
      if (cycles < stretch) break;
    }
    return done;
  }

  private failureOf(check: Check): AssertionFailure {
    return new AssertionFailure(check, this.cycleOf(clockOf(check)));
  }

  private count(cycles: number): void {
    if (this.edges.length === 1) this.edges[0] += cycles;
    else this.edges = this.backend.edgeCounts();
  }

  private settleResets(inReset: boolean): void {
    this.backend.settle();
    this.onResetsSettle?.(inReset);
  }

  private holdReset(high: boolean): void {
    if (this.behindResets.size > 0 && !(high && this.edges.every((count) => count === 0))) this.settleResets(!high);
    this.backend.holdReset(high);
  }

  private writer(node: Node): (words: Uint32Array) => void {
    const write = this.backend.writer(node);
    const isBehindReset = this.behindResets.has(node);
    const drive = (words: Uint32Array): void => {
      this.journal?.add(drive, words);
      if (isBehindReset) {
        if (this.wereSet.has(node) || this.edges.some((count) => count > 0)) this.settleResets(false);
        this.wereSet.add(node);
      }
      write(words);
    };
    return drive;
  }

  private cyclesUntilWatched(): number {
    let cycles = LONGEST_RUN;
    for (const { from, to } of this.watches) if (this.cycle < to) cycles = Math.min(cycles, from - this.cycle);
    return Math.max(0, cycles);
  }

  private notify(inReset: boolean): void {
    for (const { listener, from, to } of this.watches) {
      if (this.cycle >= from && this.cycle < to) listener(this.cycle, inReset);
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
    const isInput = node.kind === "wire" && node.operands.length === 0;
    return new Probe(node, this.backend.reader(node), isInput ? this.writer(node) : undefined);
  }
}
