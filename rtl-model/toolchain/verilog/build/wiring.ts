/** Turns lists of bits into signals, with no more slices, concatenations and gathers than they call for. */
import { range } from "../../../support/basics/numbers.js";
import {
  bits as unsigned,
  elementOf,
  sameElement,
  signed,
  type SignalType,
  vector,
} from "../../../support/numbers/types.js";
import { concat, Signal } from "../../hdl/signal.js";
import type { Workspace } from "../../hdl/workspace.js";
import { append } from "../../netlist/graph.js";
import type { Pick } from "../../netlist/operators.js";
import { type Bits, type Drivers, isConstant, type Op, partsOf, valueOf } from "../graph/graph.js";

/** Neighbouring bits of one lane of a signal, widened to `width` with zeros or with the highest of them; or a constant. */
interface Run {
  readonly signal?: Signal;
  readonly lane: number;
  readonly low: number;
  readonly length: number;
  readonly width: number;
  readonly repeatsSign: boolean;
  readonly value: bigint;
}

export class Wiring {
  /** What each operation has become. */
  readonly signals = new Map<Op, Signal>();
  private readonly made = new Map<string, Signal>();

  constructor(
    private readonly workspace: Workspace,
    private readonly drivers: Drivers,
  ) {}

  /** The bits in `lanes` equal parts. Without an element type, it is that of their source, if they are its whole lanes. */
  signalOf(bits: Bits, lanes = 1, element?: SignalType): Signal {
    const byShape = new Map<string, { readonly lane: number; readonly runs: Run[] }[]>();
    for (const [lane, part] of partsOf(bits, lanes).entries()) {
      const runs = this.runsOf(part);
      append(byShape, lanes > 1 ? runs.map(shapeOf).join() : "", { lane, runs });
    }
    const groups = [...byShape.values()];
    const wanted = element ?? (groups.length > 1 ? unsigned(bits.length / lanes) : undefined);
    const signals = groups.map((group) =>
      this.alike(
        group.map(({ runs }) => runs),
        wanted,
      ),
    );
    if (groups.length === 1) return signals[0];
    const places: { signal: Signal; lane: number }[] = [];
    groups.forEach((group, k) => group.forEach(({ lane }, own) => (places[lane] = { signal: signals[k], lane: own })));
    return this.gathered(places);
  }

  cast(signal: Signal, element: SignalType, low = 0): Signal {
    const { kind, width, fraction } = element;
    return this.once(`${signal.node.id} ${kind}${width}.${fraction} ${low}`, () =>
      signal.bitsAs(elementOf(element), low),
    );
  }

  private once(key: string, make: () => Signal): Signal {
    return this.made.get(key) ?? this.made.set(key, make()).get(key)!;
  }

  private runsOf(bits: Bits): Run[] {
    const { drivers } = this;
    const runs: Run[] = [];
    for (let first = 0, end = 1; first < bits.length; first = end++) {
      const signal = isConstant(bits[first]) ? undefined : this.signals.get(drivers.op[bits[first]]!)!;
      if (!signal) {
        while (end < bits.length && isConstant(bits[end])) end++;
        const width = end - first;
        runs.push({
          lane: 0,
          low: 0,
          length: width,
          width,
          repeatsSign: false,
          value: valueOf(bits.slice(first, end)),
        });
        continue;
      }
      const offset = drivers.offset[bits[first]];
      const [lane, low] = [Math.floor(offset / signal.type.width), offset % signal.type.width];
      while (low + end - first < signal.type.width && drivers.continues(bits[end - 1], bits[end])) end++;
      const length = end - first;
      const repeatsSign = bits[end] === bits[end - 1];
      if (repeatsSign) while (bits[end] === bits[end - 1]) end++;
      else if (bits.lastIndexOf(0) === bits.length - 1 && bits.findLastIndex((bit) => bit !== 0) < end) {
        end = bits.length;
      }
      runs.push({ signal, lane, low, length, width: end - first, repeatsSign, value: 0n });
    }
    return runs;
  }

  /** Lanes whose runs differ only in where they come from. */
  private alike(lanes: readonly Run[][], element: SignalType | undefined): Signal {
    const [shape] = lanes;
    if (shape.length === 1) {
      return this.column(
        lanes.map(([run]) => run),
        element,
      );
    }
    const joined = (columns: readonly Signal[]): Signal => {
      if (columns.length === 1) return columns[0];
      const half = columns.length >> 1;
      const [low, high] = [joined(columns.slice(0, half)), joined(columns.slice(half))];
      return this.once(`${high.node.id},${low.node.id}`, () => concat(high, low));
    };
    const whole = joined(
      range(shape.length).map((k) =>
        this.column(
          lanes.map((runs) => runs[k]),
          unsigned(shape[k].width),
        ),
      ),
    );
    return element ? this.cast(whole, element) : whole;
  }

  private column(runs: readonly Run[], element: SignalType | undefined): Signal {
    const [{ signal, low, length, width, repeatsSign }] = runs;
    if (!signal) {
      const [type, value] = [vector(runs.length, element ?? unsigned(width)), runs.map((run) => run.value)];
      const key = `${type.kind}${width}.${type.fraction}=${value.join()}`;
      return this.once(
        key,
        () => new Signal(this.workspace, this.workspace.add({ kind: "constant", type, operands: [], value })),
      );
    }
    const source = this.gathered(runs as readonly Required<Run>[]);
    const isWhole = width === source.type.width && length === width;
    const wanted = element ?? (isWhole ? source.type : unsigned(width));
    const isInteger = wanted.kind !== "float";
    if (length === width && (isInteger || isWhole)) return this.cast(source, wanted, low);
    // A slice that reaches past the top of its operand repeats the sign, or adds zeros.
    const reachesTop = low + length === source.type.width && source.type.kind !== "float";
    const widens = reachesTop && (source.type.kind !== "bits") === repeatsSign;
    const field = widens ? source : this.cast(source, repeatsSign ? signed(length) : unsigned(length), low);
    return this.cast(this.cast(field, isInteger ? wanted : unsigned(width), widens ? low : 0), wanted);
  }

  private gathered(places: readonly { readonly signal: Signal; readonly lane: number }[]): Signal {
    const [{ signal: first }] = places;
    const isAll =
      places.length === first.type.lanes && places.every(({ signal, lane }, k) => signal === first && lane === k);
    if (isAll) return first;
    const isAlike = places.every(({ signal }) => sameElement(signal.type, first.type));
    const element = isAlike ? first.type : unsigned(first.type.width);
    return this.once(places.map(({ signal, lane }) => `${signal.node.id}:${lane}`).join(), () => {
      const indices = new Map([...new Set(places.map(({ signal }) => signal))].map((signal, k) => [signal, k]));
      const picks = places.map(({ signal, lane }): Pick => ({ operand: indices.get(signal)!, lane }));
      const operands = [...indices.keys()].map((signal) => this.cast(signal, element).node);
      const type = vector(places.length, element);
      return new Signal(this.workspace, this.workspace.add({ kind: "gather", type, picks, operands }));
    });
  }
}

function shapeOf({ signal, low, length, width, repeatsSign }: Run): string {
  return `${signal?.type.width} ${low} ${length} ${width} ${repeatsSign}`;
}
