/** A cover group: samples values, and counts the bins that they fall in. */
import { range } from "../../../rtl-model/support/basics/numbers.js";
import { checkBoolean, checkObject, checkOptionKeys } from "../../../rtl-model/support/checks.js";
import { requireWhole } from "../../../rtl-model/support/numbers/types.js";
import type { Simulator } from "../../../rtl-model/toolchain/simulation/simulator.js";
import { addGroup, type GroupCounts } from "../../coverage/groups.js";
import type { Clock } from "../clock.js";
import { isTrue, Mismatch, show } from "../expectations.js";
import { Port } from "../port.js";
import { explained, MOST_BINS, type Sample } from "./bins.js";
import {
  COUNTING_KEYS,
  type CountingOptions,
  type Coverpoint,
  coverpointOf,
  type CoverpointOptions,
  type Cross,
  crossOf,
  type CrossOptions,
  ILLEGAL,
} from "./items.js";

export interface CoverGroupOptions extends CountingOptions {
  /** Samples at each of its edges outside reset. Without it, only `sample` does. */
  readonly clock?: Clock;
  /** A sample counts only while this is not 0. With several lanes, it says so for each. */
  readonly when?: Port | (() => boolean | ArrayLike<boolean>);
  readonly points: Readonly<Record<string, Port | CoverpointOptions>>;
  readonly crosses?: Readonly<Record<string, readonly string[] | CrossOptions>>;
}

interface Counter {
  readonly atLeast: number;
  /** One row, or one for each lane. */
  readonly rows: Float64Array[];
}

function lanesOf(value: unknown): ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value) ? (value as ArrayLike<unknown>) : [value];
}

function read(source: Port | (() => unknown)): unknown {
  return source instanceof Port ? source.get() : source();
}

function counterOf({ options, lanes, bins }: Coverpoint | Cross, defaults: CountingOptions): Counter {
  const { atLeast = defaults.atLeast ?? 1, perLane = defaults.perLane ?? false } = options;
  requireWhole("atLeast", atLeast, 1, Number.MAX_SAFE_INTEGER);
  checkBoolean("perLane", perLane, RangeError);
  if (options.perLane && lanes === 1) throw new RangeError("perLane needs a signal or a type with several lanes");
  const rows = perLane ? lanes : 1;
  if (rows * bins.length > MOST_BINS) {
    throw new RangeError(`it would have ${rows * bins.length} bins, and ${MOST_BINS} is the most`);
  }
  return { atLeast, rows: range(rows).map(() => new Float64Array(bins.length)) };
}

export class CoverGroup {
  private readonly points: Coverpoint[] = [];
  private readonly crosses: Cross[] = [];
  private readonly counters = new Map<Coverpoint | Cross, Counter>();

  /** @internal */
  constructor(
    private readonly simulator: Simulator,
    readonly name: string,
    private readonly options: CoverGroupOptions,
  ) {
    if (typeof name !== "string" || name === "") throw new RangeError(`a cover group needs a name, not ${show(name)}`);
    explained(`cover group ${name}`, () => this.define());
    addGroup(simulator, () => this.counts());
    options.clock?.atEdge(() => this.sample());
  }

  /** Takes a sample now. `values` are for the coverpoints that have no `of`. */
  sample(values: Readonly<Record<string, Sample | ArrayLike<Sample>>> = {}): void {
    // The cycles after the body has ended count for nothing.
    if (this.simulator.isUnwatched) return;
    explained(`cover group ${this.name}`, () => {
      const byHand = this.points.flatMap(({ name, options }) => (options.of ? [] : name));
      if (byHand.length === 0 && Object.keys(values).length > 0) throw new RangeError("sample() takes no values here");
      checkOptionKeys({ key: "value" }, values, byHand, RangeError);
      const missing = byHand.find((name) => values[name] === undefined);
      if (missing) throw new RangeError(`sample() needs a value for ${missing}`);
      const { when } = this.options;
      const enabled = Array.from(lanesOf(when ? read(when) : true), isTrue);
      if (!enabled.includes(true)) return;
      const samples = this.points.map(({ name, options: { of } }) => lanesOf(of ? read(of) : values[name]));
      this.count(new Map(this.points.map((point, k) => [point, samples[k]])), enabled);
    });
  }

  private counts(): GroupCounts {
    const bins = [...this.counters].flatMap(([item, { atLeast, rows }]) =>
      rows.flatMap((counts, lane) => {
        const name = rows.length > 1 ? `${item.name}[${lane}]` : item.name;
        return item.bins.map((part, k) => ({ name, part, count: counts[k], atLeast }));
      }),
    );
    const items = [...this.counters].map(([{ name, bins, definition }, { atLeast, rows }]) =>
      JSON.stringify([name, bins, definition, atLeast, rows.length]),
    );
    return { name: this.name, definition: items.sort().join(), bins };
  }

  private define(): void {
    const { options } = this;
    checkOptionKeys("it", options, ["clock", "when", "points", "crosses", ...COUNTING_KEYS], RangeError);
    const { clock, when, points, crosses = {} } = options;
    if (clock !== undefined && typeof clock?.atEdge !== "function") {
      throw new RangeError(`clock must be one of the bench's clocks, not ${show(clock)}`);
    }
    if (when !== undefined && !(when instanceof Port) && typeof when !== "function") {
      throw new RangeError(`when must be a signal or a function, not ${show(when)}`);
    }
    checkObject("points", points, RangeError);
    checkObject("crosses", crosses, RangeError);
    const counted = <Item extends Coverpoint | Cross>(where: string, make: () => Item): Item =>
      explained(where, () => {
        const item = make();
        this.counters.set(item, counterOf(item, options));
        return item;
      });
    for (const [name, given] of Object.entries(points)) {
      this.points.push(counted(`coverpoint ${name}`, () => coverpointOf(name, given)));
    }
    for (const [name, given] of Object.entries(crosses)) {
      this.crosses.push(counted(`cross ${name}`, () => crossOf(name, given, this.points)));
    }
    if (this.points.length === 0) throw new RangeError("it has no coverpoints");
    if (options.perLane && this.points.every(({ lanes }) => lanes === 1)) {
      throw new RangeError("perLane needs a signal or a type with several lanes");
    }
    const byHand = this.points.find((point) => !point.options.of);
    if (clock && byHand) {
      throw new RangeError(`a clock cannot sample ${byHand.name}, which has no signal or function as of`);
    }
  }

  private count(samples: ReadonlyMap<Coverpoint, ArrayLike<unknown>>, enabled: readonly boolean[]): void {
    const hits = new Map<Coverpoint, (number[] | undefined)[]>();
    for (const [point, lanes] of samples) {
      explained(`coverpoint ${point.name}`, () => {
        if (point.lanes > 1) requireLanes(lanes.length, point.lanes);
        if (lanes.length > 1 && enabled.length > 1) requireLanes(lanes.length, enabled.length, "when");
        const found = Array.from(lanes, (value, lane) => {
          if (lanes.length > 1 && enabled.length > 1 && !enabled[lane]) return undefined;
          const bins = point.binsOf(value);
          if (bins === ILLEGAL) throw this.illegal(point, [point], lanes.length > 1 && lane, `value ${show(value)}`);
          this.add(point, lane, bins);
          return bins;
        });
        hits.set(point, found);
      });
    }
    for (const cross of this.crosses) {
      const found = cross.points.map((point) => hits.get(point)!);
      const lanes = Math.max(...found.map(({ length }) => length));
      const misfit = found.find(({ length }) => length > 1 && length !== lanes);
      if (misfit) throw new RangeError(`cross ${cross.name}: ${misfit.length} lanes cannot be paired with ${lanes}`);
      for (let lane = 0; lane < lanes; lane++) {
        const bins = cross.binsOf(found.map((ofLanes) => ofLanes[ofLanes.length > 1 ? lane : 0] ?? []));
        if (typeof bins === "string") throw this.illegal(cross, cross.points, lanes > 1 && lane, `combination ${bins}`);
        this.add(cross, lane, bins);
      }
    }
  }

  private add(item: Coverpoint | Cross, lane: number, bins: readonly number[]): void {
    const { rows } = this.counters.get(item)!;
    for (const bin of bins) rows[rows.length > 1 ? lane : 0][bin]++;
  }

  private illegal(item: Coverpoint | Cross, points: readonly Coverpoint[], lane: number | false, what: string): Error {
    const signals = points.flatMap(({ options: { of } }) => (of instanceof Port ? of.path : []));
    const subject = `${this.name}.${item.name}${lane === false ? "" : `[${lane}]`}`;
    return Object.assign(new Mismatch(subject, undefined, what, signals), { message: `${subject}: illegal ${what}` });
  }
}

function requireLanes(given: number, wanted: number, whose = "its type"): void {
  if (given !== wanted) throw new RangeError(`it has ${given} lanes, but ${whose} has ${wanted}`);
}
