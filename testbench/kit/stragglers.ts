/** After a bench's body has ended, clocks on to see whether the circuit has more to say. */
import { count } from "../../rtl-model/support/basics/wording.js";
import { dependencyOrder } from "../../rtl-model/toolchain/netlist/graph.js";
import { driversOf, type Node, pathOf, stagesIn } from "../../rtl-model/toolchain/netlist/netlist.js";
import type { Bookmark, Simulator } from "../../rtl-model/toolchain/simulation/simulator.js";
import { Mismatch, show } from "./expectations.js";
import { checkOf } from "./failure.js";
import { type Domain, isStraight, type Scheduler, type Thread } from "./scheduler.js";
import { pathsOf, type StreamPorts, type StreamSink, type StreamSource } from "./streams.js";

/** In cycles of the slowest clock, beside those that the circuit's depth and pace call for. */
const LEAST_DRAIN_CYCLES = 64;
/** Bounds the default window where one clock is very much slower than another. */
const MOST_FASTER_EDGES = 50_000;
/** A task that has yet to make its check gets this many cycles more, if `maxCycles` leaves them. */
const TASK_CYCLES = 2000;
/** A stream is taken for endless if it is still flowing one window after its first extra word, and before this many. */
const ENDLESS_WINDOWS = 3;

/** The unexpected words at one place. */
interface Extras {
  readonly error: unknown;
  readonly first: number;
  /** Where in the replay the first one comes. */
  readonly position: number | undefined;
  readonly firstWord: string;
  /** Whether a word that only repeats would show a valid bit that is stuck. */
  isStuck: boolean;
  last: number;
}

/** A failure that only clocking on has shown. */
export class Straggler extends Error {
  constructor(
    readonly error: unknown,
    readonly endCycle: number,
  ) {
    super();
  }
}

/** The clocks on the longest path, going round no loop. */
function depthOf(nodes: readonly Node[]): number {
  const depths: number[] = [];
  for (const node of dependencyOrder(nodes, driversOf)) {
    const own = node.kind === "read" ? 1 : stagesIn(node);
    depths[node.id] = own + driversOf(node).reduce((most, { id }) => Math.max(most, depths[id] ?? 0), 0);
  }
  return depths.reduce((most, depth) => Math.max(most, depth), 0);
}

/** Ours and a test framework's alike, but not a watchdog's `throw`. */
function isFailedComparison(error: unknown): boolean {
  const { expected, actual } = Object(error) as { expected?: unknown; actual?: unknown };
  return expected !== undefined || actual !== undefined;
}

export class StragglerWatch {
  readonly sources: StreamSource[] = [];
  readonly sinks: StreamSink[] = [];
  hasScoreboard = false;
  /** The stream whose word a monitor is looking at. */
  private monitored: StreamPorts | undefined;
  private readonly slowest: Domain;
  private lastMove: number | undefined;
  private longestGap = 0;
  private isWatching = false;
  private bookmark: Bookmark | undefined;
  private readonly extras = new Map<object, Extras>();
  private failure: Pick<Extras, "error" | "position"> | undefined;

  constructor(
    private readonly simulator: Simulator,
    private readonly scheduler: Scheduler,
  ) {
    this.slowest = scheduler.domains.reduce((a, b) => (b.clock.ratio < a.clock.ratio ? b : a));
  }

  /** A word has moved on a stream. The pauses between words tell how slow the circuit can be. */
  noteMove(): void {
    const now = this.slowest.cycle;
    this.longestGap = Math.max(this.longestGap, now - (this.lastMove ?? now));
    this.lastMove = now;
  }

  /** Runs a check of a word. After the body's end, what it throws is kept until it is known to be a fault. */
  judge<T>(place: object, ports: StreamPorts | undefined, word: unknown, check: () => T): T | undefined {
    if (!this.isWatching) return check();
    const outer = this.monitored;
    this.monitored = ports ?? outer;
    try {
      return check();
    } catch (error) {
      this.noteExtra(place, show(word), error);
      return undefined;
    } finally {
      this.monitored = outer;
    }
  }

  /** If nothing is found, the simulator is put back as the body left it, and nothing that watches it has seen a cycle more. */
  async run(drainCycles: number | undefined): Promise<void> {
    const { simulator, scheduler, sources, sinks } = this;
    const needsBench =
      this.hasScoreboard || sources.some(({ unsent }) => unsent.length > 0) || scheduler.tasks.some(isStraight);
    if (drainCycles === 0 || !(needsBench || sinks.some(({ expectsWords }) => expectsWords))) return;

    const endCycle = simulator.cycle;
    this.bookmark = simulator.bookmark();
    const watchAgain = this.bookmark && simulator.unwatch();
    this.isWatching = true;
    await this.watch(drainCycles, needsBench);
    const replay = this.bookmark?.rewind();
    watchAgain?.();
    if (!this.failure) return;
    replay?.(this.failure.position);
    throw new Straggler(this.failure.error, endCycle);
  }

  private async watch(drainCycles: number | undefined, needsBench: boolean): Promise<void> {
    const { simulator, scheduler, sources, sinks, slowest } = this;
    const usual = (): number => LEAST_DRAIN_CYCLES + 2 * Math.max(this.longestGap, depthOf(simulator.netlist.nodes));
    const speedUp = Math.max(...simulator.clocks.map(({ ratio }) => ratio)) / slowest.clock.ratio;
    const cycles = drainCycles ?? usual();
    const window = drainCycles ?? Math.min(cycles, (cycles + MOST_FASTER_EDGES) / speedUp);
    const taskEnd = drainCycles ? 0 : Math.min(scheduler.maxCycles, simulator.cycle + TASK_CYCLES);

    const isHeldBack = sinks.some(({ stall }) => stall >= 1);
    const queues = sources.map((source) => ({
      source,
      end: source.moved + source.unsent.length,
      isMeant: isHeldBack || source.stall >= 1 || source.isKnownToWait,
    }));
    const left = ({ source, end }: (typeof queues)[number]): number =>
      Math.min(source.unsent.length, end - source.moved);
    const allLeft = (): number => queues.reduce((all, queue) => all + Math.max(0, left(queue)), 0);
    for (const stream of [...sources, ...sinks]) stream.finish();

    let [quietFrom, unsent] = [this.now, allLeft()];
    const isOver = (): boolean => {
      if (allLeft() < unsent) [quietFrom, unsent] = [this.now, allLeft()];
      if (this.failure) return true;
      const isUndecided = ({ first, last }: Extras): boolean =>
        last <= first + window && this.now < first + ENDLESS_WINDOWS * window;
      return (
        this.now >= quietFrom + window &&
        ![...this.extras.values()].some(isUndecided) &&
        !(simulator.cycle < taskEnd && scheduler.tasks.some(isStraight))
      );
    };
    try {
      await scheduler.runOn(needsBench, isOver, (task, error) => this.noteTaskFailure(task, error));
    } catch (error) {
      // Inputs that nobody drives any more may well break an assertion. Either way the clock has stopped.
      if (this.isFedByStreamsAlone(error)) this.fail(error);
      return;
    }
    this.failure ??= [...this.extras.values()].find(({ first, last, isStuck }) => last <= first + window || isStuck);
    const stuck = queues.find((queue) => left(queue) > 0 && !queue.isMeant);
    if (!stuck) return;
    const { ports, unsent: words } = stuck.source;
    const subject = `the source of ${ports.valid.path}, with ${count(left(stuck), "word")} still unsent`;
    this.fail(new Mismatch(subject, [], words.slice(0, left(stuck)), pathsOf(ports)));
  }

  /** In periods of the slowest clock. */
  private get now(): number {
    const { simulator, slowest } = this;
    return simulator.clocks.length === 1 ? simulator.cycle : simulator.nextEdge.time * slowest.clock.ratio;
  }

  private fail(error: unknown): void {
    this.failure ??= { error, position: this.bookmark?.position };
  }

  private noteTaskFailure(task: Thread, error: unknown): void {
    // A loop may check against a model that the body no longer updates.
    if (isStraight(task) && isFailedComparison(error)) this.fail(error);
  }

  private noteExtra(place: object, word: string, error: unknown): void {
    const known = this.extras.get(place);
    if (known) {
      known.last = this.now;
      known.isStuck &&= word === known.firstWord;
      return;
    }
    const ports = this.monitored;
    const inputs = ports && this.inputsBehind([this.simulator.probe(ports.valid.path).node]);
    const feeds = ({ moved, ports: { valid } }: StreamSource): boolean =>
      moved > 0 && (inputs?.includes(valid.path) ?? true);
    // Only a stream that no source feeds may be one that runs by itself.
    if (this.sources.some(feeds)) return this.fail(error);
    const causes = inputs?.filter((path) => path !== ports?.ready?.path) ?? [];
    const isIdle = causes.length > 0 && causes.every((path) => !this.simulator.probe(path).words().some(Boolean));
    const [now, position] = [this.now, this.bookmark?.position];
    this.extras.set(place, { error, position, first: now, last: now, firstWord: word, isStuck: isIdle });
  }

  private isFedByStreamsAlone(error: unknown): boolean {
    const check = checkOf(error, this.simulator.netlist);
    if (!check) return false;
    const driven = [...this.sources, ...this.sinks].flatMap(({ ports }) => pathsOf(ports));
    return this.inputsBehind([check.condition, check.when]).every((path) => driven.includes(path));
  }

  /** The top module's inputs that some nodes depend on, however long after. */
  private inputsBehind(nodes: readonly Node[]): string[] {
    const reached = new Set(dependencyOrder(nodes, driversOf));
    return this.simulator.netlist.top.inputs.filter((input) => reached.has(input)).map(pathOf);
  }
}
