import { streamPortNames } from "../../rtl-model/toolchain/hdl/stream.js";
import { pathOf } from "../../rtl-model/toolchain/netlist/netlist.js";
import { pathMatcher } from "../../rtl-model/toolchain/simulation/patterns.js";
import type { Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { Clock } from "./clock.js";
import { CoverGroup, type CoverGroupOptions } from "./cover-groups/group.js";
import { explainFailure } from "./failure.js";
import { Forces } from "./force/forces.js";
import type { ForceSites } from "./force/rewrite.js";
import { Port, refuseAssignment } from "./port.js";
import { Random } from "./random.js";
import { Recorder, type WaveformWindow } from "./recorder.js";
import { Scheduler } from "./scheduler.js";
import { clockFinder } from "./signal-clocks.js";
import { Scoreboard } from "./scoreboard.js";
import { Straggler, StragglerWatch } from "./stragglers.js";
import {
  monitor,
  pathsOf,
  type StallOptions,
  type StreamPorts,
  StreamSink,
  StreamSource,
  type WordRead,
} from "./streams.js";

/** Text waveforms reach back this far. */
const CYCLES_KEPT = 256;

/** What a bench's body is given. */
export interface Harness {
  /** The module's ports and own signals by name, and inner ones by path: `dut["fifo.count_q"]`. */
  readonly dut: Readonly<Record<string, Port>>;
  /** The main clock. */
  readonly clock: Clock;
  /** Every clock by name, `main` among them. */
  readonly clocks: Readonly<Record<string, Clock>>;
  readonly random: Random;
  /** For memories and cover points. Leave the clocking to `clock`. */
  readonly simulator: Simulator;
  /** Drives the stream that the module declared with `streamIn(name)`, or any signals that act as one. */
  source(stream: string | StreamPorts, options?: StallOptions): StreamSource;
  /** Takes the stream that the module declared with `streamOut(name)`, or any signals that act as one. */
  sink(stream: string | StreamPorts, options?: StallOptions): StreamSink;
  /** Calls back with each word that moves on a stream, driving nothing. */
  monitor(stream: string | StreamPorts, onWord: (word: WordRead) => void): void;
  scoreboard<Item = unknown>(name: string): Scoreboard<Item>;
  /** Bins and crosses of signals or of the bench's own values, for the option `coverage`. */
  covergroup(name: string, options: CoverGroupOptions): CoverGroup;
  /** Text for a snapshot. Signals are chosen by pattern (default: the ports); an inner one is known from its first use in `dut`. */
  waveform(signals?: readonly string[], window?: WaveformWindow): string;
}

export type BenchBody<T> = (harness: Harness) => Promise<T>;

export interface BodyOptions {
  /** How long to watch for stragglers once the body has ended, in cycles of the slowest clock; 0 for not at all. */
  readonly drainCycles?: number;
}

/** Runs a body on a fresh simulator. Whatever goes wrong comes out as a `BenchFailure`. */
export async function runBody<T>(
  simulator: Simulator,
  maxCycles: number,
  seed: number,
  body: BenchBody<T>,
  { drainCycles, forceable = new Map() }: BodyOptions & { readonly forceable?: ForceSites } = {},
): Promise<T> {
  const { top, nodes } = simulator.netlist;
  const scheduler = new Scheduler(simulator, maxCycles);
  const clocks = clocksOf(scheduler, top.name);
  const clock = clocks.main;
  const followedBy = clockFinder(simulator);
  const clockOf = (ports: StreamPorts): Clock => {
    if (ports.clock instanceof Clock) return ports.clock;
    if (ports.clock !== undefined) {
      throw new TypeError(`the clock of ${ports.valid.path} must be one of the bench's clocks`);
    }
    const names = followedBy(pathsOf(ports)).map(({ name }) => name);
    if (names.length <= 1) return clocks[names[0] ?? clock.name];
    throw new RangeError(
      `the signals of the stream ${ports.valid.path} follow the clocks ${names.join(" and ")}; choose one with { valid, ready, data, clock }`,
    );
  };
  const random = new Random(seed);
  const recorder = new Recorder(simulator, CYCLES_KEPT);
  const portPaths = [...top.inputs, ...top.outputs].map(pathOf);
  const ownPaths = nodes.filter((node) => node.scope === top && node.name !== undefined).map(pathOf);
  recorder.add([...portPaths, ...simulator.paths.filter((path) => ownPaths.includes(path))]);

  const dut = portsOf(simulator, recorder, new Forces(simulator, forceable));
  const scoreboards: { requireEmpty(): void }[] = [];
  const stragglers = new StragglerWatch(simulator, scheduler);
  const noteMove = (): void => stragglers.noteMove();
  const scoreboard = <Item>(name: string, ports?: StreamPorts): Scoreboard<Item> => {
    const board: Scoreboard<Item> = new Scoreboard(name, ports && pathsOf(ports), (item, check) =>
      stragglers.judge(board, ports, item, check),
    );
    scoreboards.push(board);
    clock.onReset(() => board.forgetPending());
    return board;
  };
  const streamOf = (stream: string | StreamPorts, side: "in" | "out"): StreamPorts => {
    if (typeof stream !== "string") return stream;
    const { valid, ready, data } = streamPortNames(stream, side);
    return { valid: dut[valid], ready: dut[ready], data: dut[data] };
  };
  const sideOf = (stream: string | StreamPorts): "in" | "out" =>
    typeof stream === "string" && portPaths.includes(streamPortNames(stream, "in").valid) ? "in" : "out";
  const harness: Harness = {
    dut,
    clock,
    clocks,
    random,
    simulator,
    source: (stream, options) => {
      const ports = streamOf(stream, "in");
      const source = new StreamSource(clockOf(ports), ports, random.fork(ports.valid.path), noteMove, options);
      stragglers.sources.push(source);
      return source;
    },
    sink: (stream, options) => {
      const ports = streamOf(stream, "out");
      const board = scoreboard<WordRead>((ports.data instanceof Port ? ports.data : ports.valid).path, ports);
      const sink = new StreamSink(clockOf(ports), ports, random.fork(ports.valid.path), noteMove, board, options);
      stragglers.sinks.push(sink);
      return sink;
    },
    monitor: (stream, onWord) => {
      const ports = streamOf(stream, sideOf(stream));
      monitor(clockOf(ports), ports, (word) => {
        noteMove();
        return stragglers.judge(ports, ports, word, () => onWord(word));
      });
    },
    scoreboard: (name) => {
      stragglers.hasScoreboard = true;
      return scoreboard(name);
    },
    covergroup: (name, options) => new CoverGroup(simulator, name, options),
    waveform: (patterns, window) => recorder.render(patterns ? matching(simulator, patterns) : portPaths, window),
  };
  try {
    const result = await scheduler.run(() => body(harness));
    for (const board of scoreboards) board.requireEmpty();
    await stragglers.run(drainCycles);
    return result;
  } catch (error) {
    if (error instanceof Straggler) throw explainFailure(error.error, simulator, recorder, seed, error.endCycle);
    throw explainFailure(error, simulator, recorder, seed);
  }
}

function matching({ paths, netlist }: Simulator, patterns: readonly string[]): string[] {
  const found = patterns.flatMap((pattern) => {
    const fitting = paths.filter(pathMatcher([pattern]));
    if (fitting.length === 0) throw new RangeError(`${netlist.top.name} has no signal ${pattern}`);
    return fitting;
  });
  return [...new Set(found)];
}

function clocksOf(scheduler: Scheduler, module: string): Record<string, Clock> {
  const clocks = Object.fromEntries(
    scheduler.domains.map((domain) => [domain.clock.name, new Clock(scheduler, domain)]),
  );
  return new Proxy(clocks, {
    get: (_, name) => {
      if (typeof name === "string" && Object.hasOwn(clocks, name)) return clocks[name];
      if (typeof name !== "string" || name === "then") return undefined;
      throw new RangeError(`${module} has no clock "${name}"; its clocks are ${Object.keys(clocks).join(", ")}`);
    },
  });
}

/** A misspelt name is an error that says so, not `undefined`. */
function portsOf(simulator: Simulator, recorder: Recorder, forces: Forces): Record<string, Port> {
  const ports = new Map<string, Port>();
  return new Proxy(
    {},
    {
      get: (_, path) => {
        if (typeof path !== "string" || path === "then") return undefined;
        if (!ports.has(path)) {
          recorder.add([path]);
          ports.set(path, new Port(simulator.probe(path), forces));
        }
        return ports.get(path);
      },
      set: (_, path) => refuseAssignment(String(path)),
    },
  );
}
